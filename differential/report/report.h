#pragma once

// The outcome of a run, gathered one case run at a time.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "differential/claims/claim.h"
#include "differential/coverage/coverage.h"
#include "differential/report/batches.h"
#include "differential/runner/runner.h"
#include "support/fallible.h"

namespace dervish::differential {

// How one implementation fared in one suite.
struct Score {
  std::uint64_t agreed = 0;  // Gave the expected verdict, or Dervish's where none is expected.
  std::uint64_t diverged = 0;
  std::uint64_t unsupported = 0;
  std::uint64_t unanswered = 0;  // Crashed or timed out.
  // Of `agreed`, the rejections that show nothing, by the title of what is rejected in any case.
  std::map<std::string, std::uint64_t> inconclusive;
  std::uint64_t allowed = 0;  // Of `diverged`, the verdicts that the specification allows too.
  Batches batches;            // Only in a campaign.

  [[nodiscard]] std::uint64_t shows_nothing() const;
  [[nodiscard]] bool is_empty() const { return agreed + diverged + unsupported + unanswered == 0; }
};

struct SuiteResult {
  std::string name;
  std::uint64_t cases = 0;
  std::uint64_t without_expectation = 0;
  std::uint64_t divergent = 0;    // Cases with any divergence.
  std::uint64_t unexplained = 0;  // Cases with an unexplained one.
  std::vector<Score> scores;      // One for each implementation.

  // Whether it has the objects of another suite, for a parser. Those count as no further cases.
  [[nodiscard]] bool is_of_objects() const;
};

// A cause that a case shows. The case's own class and rule need not be the cause's.
struct CauseOfCase {
  std::string id;
  ClassAndRule own;
};

struct CaseResult {
  std::string id;
  std::string suite;
  conformance::Expected expected{};
  std::vector<Verdict> verdicts;
  std::vector<CauseOfCase> causes;  // One for each divergence.
  std::string fingerprint;          // Empty in a report from before there were any.
  std::map<std::size_t, std::string> shows_nothing;  // Why, by implementation.
  std::set<std::size_t> regressed;  // The implementations that do worse than in the baseline.
  // Those whose wrong verdict was not the baseline's when it was given. This is not kept in files.
  std::set<std::size_t> lost;

  // Whether the implementation gave the expected verdict, or Dervish's where none is expected.
  [[nodiscard]] bool is_right(std::size_t implementation) const;
};

// The same for the same objects, id and expectation, whenever the case is run.
std::string fingerprint_of(const conformance::Case& test_case);

// The cases of one cause that have one class and rule.
struct Member {
  std::uint64_t count = 0;
  // The id of the first of them, whatever the order of the case runs. A converted report may have
  // none.
  std::string example;
  std::string clause;  // Under the example's profile.
  std::string clause_url;
  std::vector<Claim> claims;

  void add(const Member& more);
};

// All the cases with one cause.
struct ReportedCause {
  std::string id;
  std::size_t implementation = 0;
  Cause cause;  // As the reproducer shows it.
  std::uint64_t count = 0;
  std::set<std::string> suites;
  Exhibit reproducer;  // A case that the baseline does not have, if there is one.
  std::optional<Exhibit> control;
  std::optional<Claim> claim;
  // For an unstable answer: the case that has to come before the reproducer in the same process.
  std::optional<conformance::Case> earlier;
  bool of_verdict = true;  // These two are the reproducer's, as in Divergence.
  bool recalled = false;
  bool shrunk = false;
  // It stands for one row of a report that had no causes, and has that row's id.
  bool undiagnosed = false;

  bool known = false;
  std::string known_because;
  // Its cases that do worse than in the baseline. If there are any, the reproducer is one of them.
  std::uint64_t worse = 0;
  std::optional<Class> milder_before;  // Its class in the baseline, if it is graver now.
  // It is new, but RFC 5280 allows it, and the baseline has seen none of its cases.
  bool excused = false;

  std::map<ClassAndRule, Member> members;
  // As they were sent, by the length and then the text of their ids. A campaign keeps only the
  // first kSample, and the members' examples.
  std::vector<std::shared_ptr<const conformance::Case>> cases;
  static constexpr std::size_t kSample = 16;

  void keep(std::shared_ptr<const conformance::Case> test_case);

  [[nodiscard]] bool is_from_corpus() const {
    return reproducer.test_case.from_corpus || (earlier && earlier->from_corpus);
  }
  // Whether the control is valid and the library answers both alike, as it never makes the check.
  [[nodiscard]] bool has_twin() const {
    return control && of_verdict &&
           reproducer.verdicts.at(implementation).answer == Answer::kAccept &&
           control->verdicts.at(implementation).answer == Answer::kAccept;
  }
  // What its reproducer's file holds.
  [[nodiscard]] std::vector<conformance::Case> cases_to_replay() const {
    return earlier ? std::vector{*earlier, reproducer.test_case}
                   : std::vector{reproducer.test_case};
  }
  // How many of its cases count against the gate.
  [[nodiscard]] std::uint64_t regressed() const {
    return known || excused ? worse : std::max<std::uint64_t>(count, 1);
  }
};

enum class Support : std::uint8_t { kHas, kFaulty, kLacks };
inline constexpr std::array<std::string_view, 3> kSupportNames{"has", "faulty", "lacks"};

// How many probes of each feature it gets wrong, where that is any.
using FailedProbes = std::map<std::string, std::uint64_t>;

// What the survey of an implementation showed, and how it stands against the baseline.
struct Showing {
  std::vector<std::string> needs;  // In words.
  std::map<std::string, Support>
      features;  // By id. It lacks those that it could not be asked about.
  std::optional<FailedProbes> failed_probes;  // Absent if it was not surveyed.
  // Why its results cannot be relied on, as Panel::doubts() gives them.
  std::set<std::string> doubts;

  // Against the baseline. Each case counts once at most.
  struct Changes {
    bool unknown = false;    // The baseline has nothing of this implementation.
    std::uint64_t lost = 0;  // Cases that had the expected verdict.
    std::uint64_t no_longer_answered = 0;
    std::uint64_t newly_wrong = 0;  // They were not right, and are now wrong in another way.
    std::uint64_t better = 0;
    std::uint64_t unseen = 0;
    std::uint64_t causes_gone = 0;  // Though all the cases that showed them were run.
    std::uint64_t not_run = 0;      // The baseline's cases that the run did not have.
    std::uint64_t probes_lost = 0;
  } changes;
};

// By their keys in report.json.
inline constexpr auto kChangeCounts =
    std::to_array<std::pair<const char*, std::uint64_t Showing::Changes::*>>({
        {"lost", &Showing::Changes::lost},
        {"no_longer_answered", &Showing::Changes::no_longer_answered},
        {"newly_wrong", &Showing::Changes::newly_wrong},
        {"better", &Showing::Changes::better},
        {"unseen", &Showing::Changes::unseen},
        {"causes_gone", &Showing::Changes::causes_gone},
        {"not_run", &Showing::Changes::not_run},
        {"probes_lost", &Showing::Changes::probes_lost},
    });

struct Gate {
  std::string under_test{kDervish};
  // The others that decide the exit status. It is a failure if one of them was not in the run.
  std::set<std::string> also_gated;
  // Whether every implementation's regressions fail it, and nobody's improvements.
  bool fail_on_new = false;
  bool has_baseline = false;
  std::string baseline_file;  // Without its folder.
  bool recorded = false;      // The baseline was updated with this run.
  // The other build, where the one under test is held to that and not to a baseline.
  std::string against;
  std::vector<std::string> notes;  // What the baseline's keeper should know.
};

struct Report {
  Report() = default;
  explicit Report(std::vector<Implementation> all)
      : implementations(std::move(all)), showings(implementations.size()) {}

  std::string path;  // As it was given to read_report().
  std::vector<Implementation> implementations;
  std::vector<Showing> showings;  // One for each.
  // How the run was made: the command's name, a seed, a shard.
  std::map<std::string, std::string> run;
  std::vector<SuiteResult> suites;
  // A campaign turns this off. The report's size then does not depend on the number of cases.
  bool lists_cases = true;
  std::vector<CaseResult> cases;
  std::map<std::string, ReportedCause> causes;  // By id.
  std::vector<std::string> no_longer_seen;
  Gate gate;
  std::optional<Coverage> coverage;

  void add(const std::string& suite, const CaseRun& case_run);
  // For a campaign's cases that have been added: notes which of them each implementation got right.
  void add_batch(const std::string& suite, std::uint64_t digest, std::span<const CaseRun> batch);
  // Counts `more` with the cause of its id, and keeps the plainer of their reproducers.
  void add(const ReportedCause& more);
  // Takes in the panel's doubts about its peers, and a cause for each peer that is unstable.
  void add_doubts(const Panel& panel);
  // Takes off all that a comparison with a baseline has put on.
  void forget_baseline();
  // Adds a report on other cases. The implementations have to be the same, in name and version.
  support::Fallible<void> merge(const Report& other);

  [[nodiscard]] std::uint64_t case_count() const;
  // Of all its campaigns.
  [[nodiscard]] Batches batches_of(std::size_t implementation) const;
  // Most harmful first.
  [[nodiscard]] std::vector<const ReportedCause*> ranked_causes() const;
  [[nodiscard]] const std::string& implementation_of(const ReportedCause& reported) const {
    return implementations.at(reported.implementation).name;
  }
  // The place among the case's causes of this implementation's first.
  [[nodiscard]] std::optional<std::size_t> first_cause(const CaseResult& result,
                                                       std::size_t implementation) const;
  // Whether this implementation decides the exit status.
  [[nodiscard]] bool is_gated(std::size_t implementation) const {
    const std::string& name = implementations.at(implementation).name;
    return gate.fail_on_new || name == gate.under_test || gate.also_gated.contains(name);
  }
  [[nodiscard]] bool has_implementation(const std::string& name) const {
    return std::ranges::count(implementations, name, &Implementation::name) != 0;
  }
};

// It may have a view into the cause.
inline Clause clause_of(const ReportedCause& reported) {
  return clause_of(reported.cause, reported.reproducer.test_case.options.profiles);
}

// Its claim with the evidence; empty if it has none, or if that might quote the user's corpus.
inline std::string claim_text(const ReportedCause& reported) {
  return reported.claim && !reported.is_from_corpus() ? reported.claim->sentence() : "";
}

// Where a cause's files are in the report's folder. A stem is without ".json".
inline std::string reproducer_stem(const ReportedCause& reported) {
  return "reproducers/cause_" + reported.id;
}
inline std::string control_stem(const ReportedCause& reported) {
  return "reproducers/control_" + reported.id;
}
inline std::string cases_file(const ReportedCause& reported) {
  return "reproducers/cases_" + reported.id + ".json.xz";
}

// The command that replays `what`, which is shell text, in the report's folder. It has COMMAND in
// place of a peer's own.
std::string replay_command(const Report& report, const ReportedCause& reported,
                           const std::string& what);
// The same for the cause's reproducer.
std::string replay_command(const Report& report, const ReportedCause& reported);

// Which of the files beside a report are read.
enum class Reproducers : std::uint8_t {
  kRead,
  kWithoutCases,  // Only each cause's reproducer and control.
  kLeave,         // None, so those are empty cases.
};
// Reads a report.json, or the one in a folder.
support::Fallible<Report> read_report(const std::string& path,
                                      Reproducers reproducers = Reproducers::kRead);

}  // namespace dervish::differential
