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

void compare_divergences(Column before, Column after, Comparison& comparison) {
  // By class and then by id, leaving out the implementation's name, which may differ.
  std::map<std::pair<Class, std::string>, Comparison::DivergenceChange> all;
  const auto collect = [&all](Column column, const Entry* Comparison::DivergenceChange::*side) {
    for (const auto& [id, entry] : column.report->entries) {
      if (entry.divergence.implementation != column.index) continue;
      all[{entry.divergence.kind, divergence_id("", entry.divergence)}].*side = &entry;
    }
  };
  collect(before, &Comparison::DivergenceChange::before);
  collect(after, &Comparison::DivergenceChange::after);
  for (const auto& [key, change] : all) {
    if (change.before == nullptr || change.after == nullptr ||
        change.before->count != change.after->count) {
      comparison.divergences.push_back(change);
    }
  }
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

bool Comparison::regressed() const {
  return std::any_of(divergences.begin(), divergences.end(),
                     [](const DivergenceChange& change) { return change.before == nullptr; }) ||
         (!cases.empty() && cases.front().turn == Turn::kWorse);
}

Comparison compare(Column before, Column after) {
  Comparison comparison;
  compare_divergences(before, after, comparison);
  compare_cases(before, after, comparison);
  return comparison;
}

}  // namespace dervish::differential
