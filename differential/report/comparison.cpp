#include "differential/report/comparison.h"

#include <algorithm>
#include <map>

namespace dervish::differential {
namespace {

using conformance::Expected;
using Turn = Comparison::Turn;

bool is_right(const Verdict& verdict, Expected expected) {
  return verdict.decided() &&
         (expected == Expected::kUnknown ||
          (verdict.answer == Answer::kAccept) == (expected == Expected::kAccept));
}

void compare_rules(Column before, Column after, bool diagnosed, Comparison& comparison) {
  using Change = Comparison::RuleChange;
  std::map<ClassAndRule, Change> all;
  const auto collect = [&all](Column column, std::uint64_t Change::*side) {
    for (const auto& [id, reported] : column.report->causes) {
      if (reported.implementation != column.index) continue;
      for (const auto& [own, member] : reported.members)
        all.try_emplace(own, Change{own, member.clause}).first->second.*side += member.count;
    }
  };
  collect(after, &Change::after);
  collect(before, &Change::before);
  for (const auto& [own, change] : all) {
    if (diagnosed ? change.before == 0 || change.after == 0 : change.before != change.after)
      comparison.rules.push_back(change);
  }
}

bool has_causes(const Report& report) {
  return std::ranges::none_of(report.causes,
                              [](const auto& each) { return each.second.undiagnosed; });
}

void compare_causes(Column before, Column after, Comparison& comparison) {
  for (const auto& row : causes_by_build(std::array{before, after})) {
    const Comparison::CauseChange change{row[0], row[1]};
    if (change.before == nullptr || change.after == nullptr || change.is_of_class() ||
        change.before->count != change.after->count)
      comparison.causes.push_back(change);
  }
  std::ranges::stable_sort(comparison.causes, std::greater(),
                           &Comparison::CauseChange::is_of_class);
}

void compare_cases(Column before, Column after, Comparison& comparison) {
  // A suite may repeat an id. Such cases are paired in their order.
  std::multimap<std::string_view, const Verdict*> earlier;
  for (const CaseResult& result : before.report->cases) {
    earlier.emplace(result.id, &result.verdicts.at(before.index));
  }
  for (const CaseResult& result : after.report->cases) {
    const auto found = earlier.lower_bound(result.id);
    if (found == earlier.end() || found->first != result.id) continue;
    const Verdict& was = *found->second;
    const Verdict& is = result.verdicts.at(after.index);
    earlier.erase(found);
    ++comparison.shared_cases;
    if (was.answer == is.answer && was.reason == is.reason) continue;
    const bool right = is_right(is, result.expected);
    const Turn turn = is_right(was, result.expected) == right ? Turn::kNeither
                      : right                                 ? Turn::kBetter
                                                              : Turn::kWorse;
    comparison.cases.push_back({&result, &was, &is, turn});
  }
  std::stable_sort(comparison.cases.begin(), comparison.cases.end(),
                   [](const auto& a, const auto& b) { return a.turn < b.turn; });
}

}  // namespace

bool accepts_nothing(Column build) {
  const Report& report = *build.report;
  const auto says_so = [](const std::string& doubt) { return doubt.starts_with(kAcceptsNo); };
  const auto accepts = [build](const CaseResult& each) {
    return each.verdicts.at(build.index).answer == Answer::kAccept;
  };
  const auto refuses_valid = [build](const CaseResult& each) {
    return each.verdicts.front().answer == Answer::kAccept &&
           each.verdicts.at(build.index).answer == Answer::kReject;
  };
  // A report from before there were doubts has only its cases to go by. A few may all be faults.
  constexpr std::ptrdiff_t kEnough = 50;
  return std::ranges::any_of(report.showings.at(build.index).doubts, says_so) ||
         (std::ranges::none_of(report.cases, accepts) &&
          std::ranges::count_if(report.cases, refuses_valid) >= kEnough);
}

std::vector<std::vector<const ReportedCause*>> causes_by_build(std::span<const Column> builds) {
  std::map<std::string, std::vector<const ReportedCause*>> by_key;
  for (std::size_t index = 0; index < builds.size(); ++index) {
    for (const auto& [id, reported] : builds[index].report->causes) {
      if (reported.implementation == builds[index].index)
        by_key.try_emplace(reported.cause.key, builds.size()).first->second[index] = &reported;
    }
  }
  std::vector<std::vector<const ReportedCause*>> rows;
  rows.reserve(by_key.size());
  for (auto& [key, row] : by_key) rows.push_back(std::move(row));
  std::ranges::stable_sort(rows, {}, [](const std::vector<const ReportedCause*>& row) {
    int harm = std::numeric_limits<int>::max();
    for (const ReportedCause* each : row)
      harm = each == nullptr ? harm : std::min(harm, harm_of(each->cause));
    return harm;
  });
  return rows;
}

bool Comparison::regressed() const {
  const auto is_new = [](const RuleChange& change) { return change.before == 0; };
  const auto is_worse = [](const CauseChange& change) {
    return change.before == nullptr ||
           (change.after != nullptr &&
            is_graver(change.after->cause.kind, change.before->cause.kind));
  };
  return std::ranges::any_of(causes, is_worse) || batches.lost != 0 ||
         (!across_versions && std::ranges::any_of(rules, is_new)) ||
         (!cases.empty() && cases.front().turn == Turn::kWorse);
}

Comparison compare(Column before, Column after) {
  Comparison comparison;
  const bool diagnosed = has_causes(*before.report) && has_causes(*after.report);
  // Without cases to go by, the rules are all that there is.
  comparison.across_versions = has_causes(*before.report) != has_causes(*after.report) &&
                               !before.report->causes.empty() && before.report->lists_cases &&
                               after.report->lists_cases;
  if (diagnosed) compare_causes(before, after, comparison);
  compare_rules(before, after, diagnosed, comparison);
  compare_cases(before, after, comparison);
  comparison.batches = compare_batches(before.report->batches_of(before.index),
                                       after.report->batches_of(after.index));
  return comparison;
}

}  // namespace dervish::differential
