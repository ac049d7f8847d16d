#pragma once

// A peer that answers at random, keeps what earlier cases gave it, or dies of a leak would be
// accused of bugs that it does not have. So its true answer to a case is the one that a new process
// gives, and the others are reported once, as unstable.

#include <atomic>
#include <deque>
#include <mutex>
#include <optional>

#include "differential/peers/connection.h"

namespace dervish::differential {

// An answer that did not repeat.
struct Instability {
  conformance::Case test_case;
  Verdict odd;
  Verdict usual;                             // What a new process says.
  std::optional<conformance::Case> earlier;  // A new process gives the odd answer after this one.
  std::uint64_t count = 0;                   // Of all such answers.
};

// What has been seen of one peer, on all threads.
class Stability {
 public:
  const std::shared_ptr<Patience> patience = std::make_shared<Patience>();

  // One process has given two answers to one case, so every question is asked until they agree.
  [[nodiscard]] bool flickers() const { return flickers_; }
  // An answer has depended on earlier cases, so every experiment is made in a new process.
  [[nodiscard]] bool remembers() const { return remembers_; }
  [[nodiscard]] std::optional<Instability> instability() const;

 private:
  friend class CheckedPeer;

  std::atomic<bool> flickers_ = false;
  std::atomic<bool> remembers_ = false;
  std::atomic<bool> hangs_ = false;  // A timeout has repeated, so the others are believed.
  std::atomic<int> searches_ = 0;    // For an earlier case.
  std::atomic<std::uint64_t> repeated_ = 0;
  mutable std::mutex mutex_;
  std::optional<Instability> instability_;
  bool is_explained_ = false;  // It has an earlier case, and that is one of the run's.
};

// A connection that checks its peer's answers. `stability` has to outlive it.
class CheckedPeer : public Peer {
 public:
  CheckedPeer(const Introduction& introduction, const PeerOptions& options, Stability& stability);

  // From the one long-lived process. A sample is asked again, and so is each crash.
  std::vector<Verdict> screen(std::span<const conformance::Case> cases,
                              std::vector<Edges>* edges = nullptr);
  // The same, unless the peer remembers.
  using Peer::verify;
  std::vector<Verdict> verify(std::span<const conformance::Case> cases,
                              std::vector<Edges>* edges) override;

  // What a new process says, where an older one has said `given`.
  Verdict confirm(const conformance::Case& test_case, const Verdict& given);
  // Looks for a memory of the cases so far, so that it is known before any is diagnosed.
  void test_memory();
  // The cases so far were probes. Those that follow get a process and a search of their own.
  void end_probes();

 private:
  struct Exchange {
    conformance::Case test_case;
    Answer answer;
  };

  [[nodiscard]] std::unique_ptr<Peer> new_process() const;
  void repeat(std::span<const conformance::Case> cases, std::vector<Verdict>& verdicts,
              std::vector<std::size_t> chosen);
  Verdict settle(const conformance::Case& test_case, const Verdict& one, const Verdict& other);
  void note(Instability found);
  [[nodiscard]] std::optional<conformance::Case> find_earlier(const conformance::Case& test_case,
                                                              Answer odd) const;

  Introduction introduction_;
  PeerOptions options_;
  Stability& stability_;
  std::unique_ptr<Peer> peer_;
  std::deque<Exchange> history_;  // The latest.
  std::size_t asked_ = 0;
};

}  // namespace dervish::differential
