#include "differential/report/testing_causes.h"

#include <algorithm>
#include <deque>

#include "differential/claims/regroup.h"
#include "differential/report/cause_suite.h"

namespace dervish::differential {
namespace {

using conformance::Case;

class CauseTest {
 public:
  CauseTest(const Panel& panel, Report& report, std::size_t implementation)
      : panel_(panel),
        report_(report),
        implementation_(implementation),
        name_(report.implementations.at(implementation).name) {}

  void run(const Acquaintances& known, Workshop& workshop) {
    std::vector<Suspect> suspects =
        report_.lists_cases ? suspects_in_cases(known) : suspects_in_samples(known);
    for (Suspect& each : suspects) {
      if (const auto before = known(cause_id(name_, each.cause))) each.recalled = before->claim;
    }
    Evidence evidence{panel_.right_cases(implementation_)};
    for (const Specimen& each : specimens_) evidence.wrong.push_back(&each);
    suspects = regroup(std::move(suspects), evidence,
                       [&](std::span<const std::function<void(Lab&)>> tasks) {
                         workshop.run(tasks.size(), [&](Runner& runner, std::size_t task) {
                           tasks[task](runner.lab(implementation_));
                         });
                       });
    // A cause's new cases are shown before those that the baseline has.
    std::ranges::stable_sort(suspects, std::greater(), &Suspect::is_fixed);
    for (Suspect& each : suspects) {
      keep_off_known_ids(each, known);
      take(each);
    }
    if (report_.lists_cases) count_again();
    workshop.run(1, [&](Runner& runner, std::size_t /*task*/) {
      for (const Suspect& each : suspects) show(each, runner);
    });
  }

 private:
  [[nodiscard]] bool is_ours(const std::string& id) const {
    return report_.causes.at(id).implementation == implementation_;
  }

  // Nothing where Dervish and the suite disagree, since the experiments go by Dervish.
  std::optional<WrongCase> wrong_case(const Case& sent, Answer answer, const ClassAndRule& own,
                                      std::size_t number) {
    const Look look(sent);
    if (answer != (look.own().accepted ? Answer::kReject : Answer::kAccept) ||
        look.valid() != look.own().accepted)
      return std::nullopt;
    return WrongCase{&specimens_.emplace_back(look), own, number};
  }

  std::vector<Suspect> suspects_in_samples(const Acquaintances& known) {
    std::vector<Suspect> suspects;
    for (const auto& [id, reported] : report_.causes) {
      if (!is_ours(id) || !reported.of_verdict || reported.shrunk) continue;
      const bool is_known = known(id).has_value();
      // A smaller case of a known cause might be one that was always wrong.
      if (is_known && reported.worse != 0) continue;
      Suspect suspect{reported.cause, {}, is_known, true};
      const Exhibit& shown = reported.reproducer;
      if (auto wrong = wrong_case(shown.test_case, shown.verdicts.at(implementation_).answer,
                                  reported.cause.class_and_rule(), 0))
        suspect.cases.push_back(*wrong);
      if (suspect.is_worth_testing()) suspects.push_back(std::move(suspect));
    }
    return suspects;
  }

  std::vector<Suspect> suspects_in_cases(const Acquaintances& known) {
    // Cases of one id stand in the order in which they came.
    std::map<std::pair<std::string, std::string>, std::deque<std::shared_ptr<const Case>>> kept;
    for (const auto& [id, reported] : report_.causes) {
      if (!is_ours(id)) continue;
      for (const auto& each : reported.cases) kept[{id, each->id}].push_back(each);
    }
    std::map<std::pair<std::string, bool>, Suspect> suspects;
    for (std::size_t number = 0; number < report_.cases.size(); ++number) {
      const CaseResult& result = report_.cases[number];
      const std::optional<std::size_t> place = report_.first_cause(result, implementation_);
      if (!place) continue;
      const CauseOfCase& first = result.causes[*place];
      auto& waiting = kept[{first.id, result.id}];
      sent_[number] = waiting.front();
      if (waiting.size() > 1) waiting.pop_front();
      const bool is_fixed = known(first.id) && !result.lost.contains(implementation_);
      const ReportedCause& reported = report_.causes.at(first.id);
      if (is_fixed && reported.cause.kind > Class::kRejectsValid) continue;
      if (auto wrong = wrong_case(*sent_[number], result.verdicts.at(implementation_).answer,
                                  first.own, number)) {
        Suspect& suspect =
            suspects
                .try_emplace({first.id, is_fixed}, Suspect{reported.cause, {}, is_fixed, is_fixed})
                .first->second;
        suspect.cases.push_back(*wrong);
      }
    }
    std::vector<Suspect> all;
    all.reserve(suspects.size());
    for (auto& [key, suspect] : suspects) all.push_back(std::move(suspect));
    return all;
  }

  // A claim's id has its fields and measures but not its values, so another bug may have had it.
  void keep_off_known_ids(Suspect& suspect, const Acquaintances& known) const {
    while (suspect.is_anew) {
      const std::optional<Acquaintance> before = known(cause_id(name_, suspect.cause));
      const auto is_covered = [&before](const WrongCase& each) {
        return each.meets(*before->claim);
      };
      if (!before || (before->claim && std::ranges::all_of(suspect.cases, is_covered))) return;
      suspect.cause.key += "-other";
    }
  }

  void take(const Suspect& suspect) {
    const std::string id = cause_id(name_, suspect.cause);
    const auto [place, is_new] =
        report_.causes.try_emplace(id, ReportedCause{.id = id, .implementation = implementation_});
    ReportedCause& reported = place->second;
    if (is_new || suspect.finding != Suspect::Finding::kUntested) reported.cause = suspect.cause;
    for (const auto& [key, kind] : suspect.former_keys) {
      if (key != suspect.cause.key) reported.former_ids.emplace(name_ + '_' + key, kind);
    }
    if (!report_.lists_cases) return;
    for (const WrongCase& each : suspect.cases) {
      CaseResult& result = report_.cases[each.number];
      CauseOfCase& entry = result.causes[*report_.first_cause(result, implementation_)];
      entry.id = id;
      // Its class came from a trait that has been cleared. One that does not conform may be
      // refused.
      if (suspect.finding == Suspect::Finding::kNamedByClaim && each.specimen->faults.empty() &&
          each.ground != WrongCase::Ground::kMeetsClaim && entry.own.kind != Class::kRejectsValid &&
          (entry.own.kind != Class::kRestrictive ||
           Look(each.specimen->test_case).strict().accepted))
        reclass(result, entry, suspect.cause.class_and_rule());
      if (is_graver(entry.own.kind, reported.cause.kind)) {
        reported.cause.kind = entry.own.kind;
        reported.cause.explanation =
            "Some of its cases conform, and have nothing that a verifier may lack.";
      }
    }
  }

  void reclass(const CaseResult& result, CauseOfCase& entry, const ClassAndRule& own) {
    SuiteResult& suite = *std::ranges::find(report_.suites, result.suite, &SuiteResult::name);
    const auto is_unexplained = [&result] {
      return std::ranges::any_of(result.causes, [](const CauseOfCase& each) {
        return each.own.kind == Class::kUnexplained;
      });
    };
    std::uint64_t& allowed = suite.scores.at(implementation_).allowed;
    allowed -= is_allowed(entry.own.kind) ? 1 : 0;
    suite.unexplained -= is_unexplained() ? 1 : 0;
    entry.own = own;
    allowed += is_allowed(entry.own.kind) ? 1 : 0;
    suite.unexplained += is_unexplained() ? 1 : 0;
  }

  // Works out from the cases all that a cause says of them.
  void count_again() {
    if (specimens_.empty()) return;
    std::map<std::string, ReportedCause> counted;
    for (const auto& [number, sent] : sent_) {
      const CaseResult& result = report_.cases[number];
      for (const CauseOfCase& each : result.causes) {
        if (!is_ours(each.id)) continue;
        ReportedCause& sum = counted[each.id];
        const Clause clause =
            clause_of(Judgement{each.own.kind, each.own.rule}, sent->options.profiles);
        sum.members[each.own].add({1, sent->id, clause.text(), clause.url()});
        if (std::ranges::find(result.causes, each.id, &CauseOfCase::id)->own != each.own) continue;
        if (sum.count++ == 0 || is_graver(each.own.kind, sum.cause.kind))
          sum.reproducer = {*sent, result.verdicts};
        sum.cause.kind = sum.count == 1 ? each.own.kind : std::min(sum.cause.kind, each.own.kind);
        sum.suites.insert(result.suite);
        sum.keep(sent);
      }
    }
    std::erase_if(report_.causes, [&](auto& each) {
      const ReportedCause& reported = each.second;
      return reported.implementation == implementation_ && !reported.members.empty() &&
             !counted.contains(each.first);
    });
    for (auto& [id, sum] : counted) {
      ReportedCause& reported = report_.causes.at(id);
      // Its gravest cases have gone to another cause.
      if (sum.count < reported.count)
        reported.cause.kind = std::max(reported.cause.kind, sum.cause.kind);
      const auto is_shown = [&reported](const auto& each) {
        return each->id == reported.reproducer.test_case.id;
      };
      if (!reported.shrunk && std::ranges::none_of(sum.cases, is_shown))
        reported.reproducer = std::move(sum.reproducer);
      std::tie(reported.count, reported.suites, reported.members, reported.cases) =
          std::tie(sum.count, sum.suites, sum.members, sum.cases);
    }
  }

  void show(const Suspect& suspect, Runner& runner) {
    const auto found = report_.causes.find(cause_id(name_, suspect.cause));
    if (!suspect.explanation || found == report_.causes.end()) return;
    ReportedCause& reported = found->second;
    const Explanation& explained = *suspect.explanation;
    // Diagnosis may yet find a control, unless the cause is no longer its own. Its reproducer need
    // not be from the corpus that the claim may quote.
    const bool is_shown = explained.control || suspect.finding == Suspect::Finding::kNamedByClaim;
    if (is_shown || !suspect.origin.specimen->test_case.from_corpus)
      reported.claim = explained.claim;
    if (!is_shown) return;
    const auto exhibit = [&](const SharedLook& look, std::string_view part) {
      return Exhibit{derived_from(suspect.origin.specimen->test_case, *look, reported, part),
                     runner.ask_everyone(look)};
    };
    reported.reproducer = exhibit(explained.reproducer, "reproducer");
    reported.control =
        explained.control ? std::optional(exhibit(explained.control, "control")) : std::nullopt;
    reported.of_verdict = reported.shrunk = true;
  }

  const Panel& panel_;
  Report& report_;
  std::size_t implementation_;
  std::string name_;
  std::deque<Specimen> specimens_;
  std::map<std::size_t, std::shared_ptr<const Case>> sent_;  // By the number of the case.
};

}  // namespace

void test_causes(const Panel& panel, Report& report, const Acquaintances& known,
                 Workshop& workshop) {
  // Where two builds are set against each other, the cases that both get right were not examined.
  if (panel.inquiry.rivals) return;
  for (std::size_t index = 1; index < report.implementations.size(); ++index)
    CauseTest(panel, report, index).run(known, workshop);
}

}  // namespace dervish::differential
