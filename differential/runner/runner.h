#pragma once

// Runs cases through Dervish and the peers, and diagnoses the answers.

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "conformance/case.h"
#include "differential/diagnosis/diagnose.h"
#include "differential/peers/stability.h"
#include "differential/protocol/verdict.h"
#include "support/fallible.h"

namespace dervish::differential {

// A case and all that came of it. It owns everything.
struct CaseRun {
  conformance::Case test_case;              // With its time filled in, if it had none.
  std::vector<path::PathFinding> findings;  // Dervish's, those that reject first.
  std::vector<Verdict> verdicts;            // One for each implementation.
  std::vector<Divergence> divergences;
  // For each implementation, why its rejection shows nothing; empty where it counts.
  std::vector<std::string> shows_nothing;
  Edges edges;  // Those that it reached in the implementation that is traced.
};

// A case with every implementation's verdict on it.
struct Exhibit {
  conformance::Case test_case;
  std::vector<Verdict> verdicts;
};

// How far diagnosis goes.
struct Inquiry {
  static constexpr std::chrono::seconds kDefaultBudget{300};

  // The time that each peer may spend on experiments, beyond as much again as its cases take.
  std::chrono::seconds budget = kDefaultBudget;
  // Whether every rejection is checked against its control, which doubles the work.
  bool controls = true;
  // Whether every answer is asked for again in a new process, not only each cause's first.
  bool confirms_all = false;
  // How many of a peer's answers of each kind are kept, for claims to be checked against.
  std::size_t most_evidence = 20'000;
  // What the baseline has of an implementation and a case, if it has seen that case.
  std::function<std::optional<Precedent>(const std::string&, const conformance::Case&)> recall;
  // For a campaign: the bits of the cases in a batch that the baseline has as right.
  std::function<std::uint64_t(const std::string&, std::uint64_t digest)> recall_batch;
  // Two builds of one library. Only the cases on which they differ are then diagnosed.
  std::optional<std::pair<std::size_t, std::size_t>> rivals;
  std::optional<std::size_t> traced;  // The implementation that is asked for its edges.

  // For a run without end. Controls would halve its rate.
  void suit_campaign() {
    recall = {};
    controls = false;
    most_evidence = 1'000;
  }
};

// How the doubt starts that is held of a peer which rejects everything. Reports keep it as text.
inline constexpr std::string_view kAcceptsNo = "accepts no";

// The implementations of a run. Threads may share it.
class Panel {
 public:
  // Meets each peer. One that does not work is a failure, never a silent skip.
  static support::Fallible<Panel> open(const std::vector<PeerCommand>& peers,
                                       const PeerOptions& options = {});

  // Dervish first, then the peers in the order given.
  [[nodiscard]] const std::vector<Implementation>& implementations() const {
    return implementations_;
  }

  [[nodiscard]] bool has_parser() const {
    return !std::ranges::all_of(implementations_, &Implementation::validates);
  }
  // For any implementation but Dervish.
  [[nodiscard]] const Introduction& introduction(std::size_t implementation) const {
    return peers_.at(implementation - 1)->introduction;
  }

  [[nodiscard]] std::unique_ptr<Peer> connect(std::size_t implementation) const {
    return Peer::connect(introduction(implementation), options_);
  }
  [[nodiscard]] std::optional<Instability> instability(std::size_t implementation) const {
    return peers_.at(implementation - 1)->stability.instability();
  }
  // Why the peer's results so far cannot be relied on. Each follows its name in a sentence.
  [[nodiscard]] std::vector<std::string> doubts(std::size_t implementation) const;
  // The case of this cause whose answer a new process has repeated.
  [[nodiscard]] std::optional<Exhibit> witness(std::size_t implementation,
                                               const std::string& key) const;

  [[nodiscard]] Casebook& casebook(std::size_t implementation) const {
    return peers_.at(implementation - 1)->casebook;
  }

  // It is set before any case is run.
  Inquiry inquiry;

 private:
  friend class Runner;
  Panel() = default;

  // The first thread that needs a peer's survey makes it.
  struct Member {
    Introduction introduction;
    std::once_flag surveyed;
    Survey survey;
    Budget budget{{}};
    Stability stability;
    Casebook casebook;
    std::atomic<bool> cut_short = false;
    std::atomic<bool> has_accepted = false;
    std::atomic<bool> has_rejected_all = false;  // Some case, and even the plainest chain.
    std::mutex mutex;
    std::map<std::string, Exhibit> witnesses;  // By the key of the cause.
  };

  std::vector<Implementation> implementations_;
  std::vector<std::unique_ptr<Member>> peers_;
  PeerOptions options_;
  std::int64_t now_ = 0;  // One moment for every case that says "now".
};

// How much work Dervish does for a bare verdict.
enum class Effort : std::uint8_t {
  kLeast,           // It builds no path for a target that cannot pass, and remembers signatures.
  kEverySignature,  // It builds every path, and checks each case's signatures afresh.
};

// A case with every answer, whose causes are still to be found.
struct Answered {
  struct ByPeer {
    Reply reply;
    std::optional<Precedent> precedent;
    bool is_confirmed = false;
    std::optional<Examination> examination;  // Absent if the answer is of no interest.
  };

  SharedLook look;
  CaseRun case_run;
  std::vector<ByPeer> by_peer;
};

// One thread's own process for each peer. A thread and its workers take turns, so one Runner keeps
// one core busy. The panel has to outlive it.
class Runner {
 public:
  // Enough cases at a time to make the turns cheap.
  static constexpr std::size_t kBatch = 64;

  explicit Runner(const Panel& panel);

  // A case run for each case, in order.
  std::vector<CaseRun> run(std::vector<conformance::Case> cases);
  CaseRun run(conformance::Case test_case);

  // The steps of run(), for a caller that has all the answers in before it looks for any cause.
  std::vector<Answered> answer(std::vector<conformance::Case> cases);
  // Takes the answers in as evidence. Each list has one peer's wrong acceptances, or its other
  // wrong answers, the plainest first. Different threads may follow different lists.
  using Leads = std::pair<std::size_t, std::vector<Answered*>>;
  std::vector<Leads> gather(std::span<Answered> all);
  void follow(const Leads& leads);
  CaseRun conclude(Answered answered);

  // One implementation's verdicts and nothing else. Cases without a time are given the panel's.
  std::vector<Verdict> ask(std::size_t implementation, std::span<conformance::Case> cases,
                           Effort effort = Effort::kLeast);

  // Every implementation's verdict on the case, fitted to each, and no diagnosis.
  std::vector<Verdict> ask_everyone(const SharedLook& look);
  // For any implementation but Dervish.
  Lab& lab(std::size_t implementation);
  CheckedPeer& peer(std::size_t implementation) { return *peers_.at(implementation - 1); }

 private:
  void fix_times(std::span<conformance::Case> cases) const;
  std::vector<Reply> ask_fitted(std::size_t implementation, const std::vector<SharedLook>& looks,
                                std::vector<Edges>* edges);
  // Returns whether a new process says something else.
  bool confirm(Answered& answered, std::size_t implementation);
  // Whether a new process has given this answer, or that to another case with this key.
  bool is_witnessed(Answered& answered, std::size_t implementation, const std::string& key);
  void examine(Answered& answered, std::size_t implementation, bool unconfirmed = false);
  void examine_first(Answered& answered, std::size_t implementation);

  const Panel* panel_;
  std::vector<std::unique_ptr<CheckedPeer>> peers_;
  std::vector<std::unique_ptr<Lab>> labs_;
};

// Runs `cases` on `jobs` threads (0 for every core). `sink` gets the case runs in the order of the
// cases, when all have been run. They do not depend on the number of threads.
void run_all(const Panel& panel, std::vector<conformance::Case> cases, std::size_t jobs,
             const std::function<void(CaseRun)>& sink);

// Calls its argument with each case in turn.
using CaseSource = std::function<void(const std::function<void(conformance::Case)>&)>;

// One implementation's verdicts with the cases' ids, in the order of the cases. They are worked out
// on every core while `source` is still giving more.
std::vector<std::pair<std::string, Verdict>> ask_all(const Panel& panel, std::size_t implementation,
                                                     const CaseSource& source, Effort effort);

}  // namespace dervish::differential
