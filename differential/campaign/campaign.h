#pragma once

// Runs mutated cases through a panel on many threads, into one report.

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string>

#include "conformance/mutation/seeds.h"
#include "conformance/suites/object_cases.h"
#include "differential/campaign/schedule.h"
#include "differential/coverage/guide.h"
#include "differential/report/report.h"

namespace dervish::differential {

// With the seeds and the implementations, it decides every case and so every divergence, unless it
// is guided.
struct Plan {
  std::uint64_t seed = 0;
  std::uint64_t cases = kEndless;  // Of all shards together.
  std::optional<std::chrono::seconds> duration;
  Shard shard;

  bool own_corpus = false;
  bool guided = false;  // By the edges of a peer.

  // What the report calls its suite: "campaign-1-50000". A baseline expects a cause to show again
  // only in the suites that showed it, and other cases need not.
  [[nodiscard]] std::string name() const;
};

struct Progress {
  std::uint64_t cases = 0;
  std::size_t causes = 0;
  std::optional<std::size_t> edges;
  double rate = 0;  // Cases a second, since this process began on them.
  std::optional<std::uint64_t> total;
  std::optional<std::chrono::seconds> left;
};

// The panel and the seeds have to outlive it.
class Campaign {
 public:
  Campaign(const Panel& panel, const conformance::mutation::Seeds& seeds, const Plan& plan);

  // Counts the edges of the peer that the panel traces. A guided plan also goes on from the cases
  // in `folder`, and adds to them. It is called before all that follows.
  support::Fallible<void> follow(Coverage coverage, const std::string& folder);

  // Goes on from a checkpoint, which has to be of the same plan, seeds and implementations.
  support::Fallible<void> resume(const std::string& file);
  // All that has been counted so far, in one file that is replaced in one step, and the cases that
  // have been kept. Any thread may call it at any time.
  [[nodiscard]] support::Fallible<void> checkpoint(const std::string& file);

  // Works on `jobs` threads until the plan is done, which gives true, or until `watch` returns
  // false. `watch` is called on this thread several times a second.
  bool run(std::size_t jobs, const std::function<bool(const Progress&)>& watch);

  // Its `run` says whether it is complete.
  [[nodiscard]] Report report() const;

 private:
  using Clock = std::chrono::steady_clock;

  void work();
  std::vector<CaseRun> run_objects(Runner& runner, std::span<CaseRun> case_runs);
  void run_block(Runner& runner, const Schedule::Task& task);
  std::uint64_t mark_lost(std::span<CaseRun> batch) const;
  void note_milestone();
  [[nodiscard]] bool out_of_time() const;

  const Panel* panel_;
  const conformance::mutation::Seeds* seeds_;
  Plan plan_;
  std::optional<Guide> guide_;
  std::atomic<bool> stopping_ = false;

  mutable std::mutex mutex_;  // For all that follows.
  Schedule schedule_;
  conformance::DistinctObjects objects_;
  Report report_;
  Clock::duration spent_{};  // In this run and those that it resumes.
};

}  // namespace dervish::differential
