#include "fuzz/runner/run.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <set>
#include <stdexcept>

#include "fuzz/runner/folders.h"
#include "fuzz/runner/ledger.h"
#include "support/files.h"

namespace dervish::fuzz {
namespace {

using namespace std::chrono_literals;

// A longer run takes turns, so that the engines see each other's discoveries and a run that is
// killed has little time to make up.
constexpr double kLongestSlice = 600;

[[noreturn]] void engine_failed(const std::string& what, const Ended& ended) {
  const std::size_t shown = std::min<std::size_t>(ended.output.size(), 1500);
  throw std::runtime_error(what + " failed:\n" + ended.output.substr(ended.output.size() - shown));
}

class Run {
 public:
  explicit Run(const Settings& settings) : settings_(settings), ledger_(settings) {}

  Summary go() {
    prepare();
    promised_.resize(ledger_.summary().lanes.size());
    in_parallel([this](const std::string& job) {
      while (!stopping() && fuzz_a_slice(job))
        ;
    });
    std::atomic<std::size_t> next = 0;
    in_parallel([&](const std::string& job) {
      for (std::size_t i = 0; !stopping() && (i = next++) < settings_.targets.size();) {
        keep_coverage(settings_.targets[i], job);
      }
    });
    if (!interrupted()) ledger_.complete();
    return ledger_.summary();
  }

 private:
  [[nodiscard]] bool stopping() const { return interrupted() || failed_; }
  [[nodiscard]] std::string jobs_folder() const { return settings_.out + "/jobs"; }
  [[nodiscard]] double time_left(const Lane& lane) const {
    return static_cast<double>(settings_.seconds) -
           (settings_.cpu_time ? lane.cpu_seconds : lane.seconds);
  }

  void prepare() {
    ledger_.retire_fixed(jobs_folder() + "/replay");
    for (const std::string& target : settings_.targets) {
      for (const std::string& path : files_in(settings_.corpus + "/" + target)) {
        add_input(settings_.queue_of(target), load(path));
      }
    }
    // What an interrupted or killed run had no time for.
    for (const std::string& job : folders_in(jobs_folder())) {
      for (const std::string& scratch : folders_in(job)) {
        const std::string target = name_of(scratch);
        // The target may have been mended since, so the engine is the judge of these again.
        for (const std::string& path : suspects_in(scratch)) {
          add_input(settings_.queue_of(target), load(path));
          discard(path);
        }
        harvest(target, scratch);
      }
    }
  }

  // Each job gets a folder of its own.
  template <class F>
  void in_parallel(F work) {
    std::vector<std::future<void>> jobs;
    for (unsigned job = 1; job <= settings_.jobs; ++job) {
      jobs.push_back(std::async(std::launch::async, [this, &work, job] {
        try {
          work(fmt::format("{}/{}", jobs_folder(), job));
        } catch (const std::exception&) {
          failed_ = true;
          throw;
        }
      }));
    }
    for (std::future<void>& job : jobs) {
      while (job.wait_for(30s) == std::future_status::timeout) show_progress();
    }
    for (std::future<void>& job : jobs) job.get();
  }

  void show_progress() {
    const Summary summary = ledger_.summary();
    const std::lock_guard lock(mutex_);
    double left = 0;
    std::string running;
    for (std::size_t i = 0; i < summary.lanes.size(); ++i) {
      const Lane& lane = summary.lanes[i];
      left += std::max(time_left(lane), 0.0);
      if (promised_[i] > 0) running += fmt::format(" {}/{}", lane.engine, lane.target);
    }
    for (const auto& began : began_) {
      left -= std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    }
    fmt::print("about {:.0f} min left, {} findings, {}{}\n",
               std::ceil(std::max(left, 1.0) / settings_.jobs / 60), summary.findings.size(),
               running.empty() ? "merging" : "running", running);
  }

  // False when no time is left to hand out.
  bool fuzz_a_slice(const std::string& job) {
    std::unique_lock lock(mutex_);
    const std::vector<Lane> lanes = ledger_.summary().lanes;
    const auto unpromised = [&](std::size_t i) { return time_left(lanes[i]) - promised_[i]; };
    std::size_t chosen = 0;
    for (std::size_t i = 1; i < lanes.size(); ++i) {
      if (unpromised(i) > unpromised(chosen)) chosen = i;
    }
    if (unpromised(chosen) <= 0) return false;
    const double jobs_each = std::ceil(settings_.jobs / static_cast<double>(lanes.size()));
    const double share = static_cast<double>(settings_.seconds) / jobs_each;
    const double seconds = std::ceil(std::min({unpromised(chosen), share, kLongestSlice}));
    promised_[chosen] += seconds;
    const auto began = began_.insert(std::chrono::steady_clock::now());
    lock.unlock();

    const Lane& lane = lanes[chosen];
    const std::string scratch = job + "/" + lane.target;
    reset(scratch);
    const Slice slice = fuzz(settings_, lane, static_cast<std::uint64_t>(seconds), scratch);

    lock.lock();
    ledger_.add_time(lane, slice);
    promised_[chosen] -= seconds;
    began_.erase(began);
    lock.unlock();
    if (!slice.succeeded && !slice.stopped && suspects_in(scratch).empty()) {
      engine_failed(lane.engine + " on " + lane.target, slice);
    }
    if (slice.succeeded || slice.stopped) {
      fmt::print("{}/{}: {} executions in {:.0f} s\n", lane.engine, lane.target, slice.executions,
                 slice.seconds);
    }
    harvest(lane.target, scratch);
    return true;
  }

  // The folder goes only once all that is in it has been dealt with.
  void harvest(const std::string& target, const std::string& scratch) {
    for (const std::string& path : discoveries_in(scratch)) {
      add_input(settings_.queue_of(target), load(path));
    }
    for (const std::string& path : suspects_in(scratch)) {
      if (!interrupted()) ledger_.examine(target, path, scratch);
    }
    if (!interrupted()) discard(scratch);
  }

  // The inputs of `base`, and those of `from` that add coverage. Empty after an interrupt.
  std::set<std::string> select(const std::string& build, const std::string& target,
                               Coverage coverage, const std::vector<std::string>& base,
                               const std::string& from, const std::string& job) {
    const std::string scratch = job + "/" + target;
    const std::string chosen = scratch + "/chosen";
    reset(chosen);
    for (const std::string& path : base) add_input(chosen, load(path));
    const Ended ended = merge(program_of(build, target), coverage, {chosen, from}, scratch);
    if (ended.stopped) return {};
    if (!ended.succeeded) engine_failed("merging " + target, ended);
    std::set<std::string> inputs;
    for (const std::string& path : files_in(chosen)) inputs.insert(load(path));
    harvest(target, scratch);
    return inputs;
  }

  // Adds before it removes, so that the folder has all its coverage at every moment.
  static std::uint64_t adopt(std::set<std::string> inputs, const std::string& folder) {
    if (inputs.empty()) return 0;
    std::vector<std::string> unwanted;
    for (const std::string& path : files_in(folder)) {
      if (inputs.erase(load(path)) == 0 && !name_of(path).starts_with(kRegression)) {
        unwanted.push_back(path);
      }
    }
    for (const std::string& input : inputs) add_input(folder, input);
    for (const std::string& path : unwanted) discard(path);
    return inputs.size();
  }

  // Thinning the queue also puts what AFL++ found through the sanitizers.
  void keep_coverage(const std::string& target, const std::string& job) {
    const std::string queue = settings_.queue_of(target);
    const std::string corpus = settings_.corpus + "/" + target;
    const std::set<std::string> thinned =
        select(settings_.libfuzzer_build, target, Coverage::kWithCounts, {}, queue, job);
    if (settings_.merge && !interrupted()) {
      std::vector<std::string> kept = files_in(corpus);
      std::erase_if(kept, [&](const std::string& path) {
        return settings_.rebuild_corpus && !name_of(path).starts_with(kRegression);
      });
      ledger_.add_to_corpus(
          adopt(select(settings_.merge_build, target, Coverage::kEdges, kept, queue, job), corpus));
    }
    if (!interrupted()) adopt(thinned, queue);
  }

  const Settings& settings_;
  Ledger ledger_;
  std::atomic<bool> failed_ = false;

  std::mutex mutex_;
  std::vector<double> promised_;  // For each lane, the seconds given to slices that are running.
  std::multiset<std::chrono::steady_clock::time_point> began_;
};

}  // namespace

Summary run_fuzzers(const Settings& settings) { return Run(settings).go(); }

}  // namespace dervish::fuzz
