#include "differential/claims/claim.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "printing/words.h"

namespace dervish::differential {

bool Condition::holds(const Facts& facts, std::uint32_t key) const {
  const auto passes = [this](std::int64_t measured) {
    switch (test) {
      case Test::kIs:
        return measured == value;
      case Test::kAtLeast:
        return measured >= value;
      case Test::kAtMost:
        return measured <= value;
      case Test::kHasBit:
      case Test::kLacksBit:
        break;
    }
    return ((measured >> (value & 63) & 1) != 0) == (test == Test::kHasBit);
  };
  std::size_t count = 0;
  int last = -1;
  for (const Facts::Fact& fact : facts.under(key)) {
    if ((fact.holder & holders) == 0 || fact.object == last || !passes(fact.value)) continue;
    last = fact.object;
    ++count;
  }
  if (quantifier == Quantifier::kSome) return count >= at_least;
  return quantifier == Quantifier::kNone ? count == 0 : count < facts.objects_of(holders);
}

Faults faults_in(const path::Outcome& outcome) {
  Faults faults;
  for (const path::PathFinding& finding : outcome.findings) {
    if (finding.rejects && std::ranges::count(faults, finding.rule) == 0)
      faults.push_back(finding.rule);
  }
  std::ranges::sort(faults);
  return faults;
}

bool Claim::is_met_by(const Facts& facts) const {
  return std::ranges::all_of(conditions,
                             [&facts](const Condition& each) { return each.holds(facts); });
}

void Claim::take_in(const Claim& other) {
  if (faults != other.faults || conditions.size() != 1 || other.conditions.size() != 1) return;
  Condition& ours = conditions.front();
  Condition theirs = other.conditions.front();
  const auto both =
      static_cast<std::uint8_t>(ours.holders | std::exchange(theirs.holders, ours.holders));
  // The roles have to be next to each other on the path, for there to be words for them.
  const bool has_words = both < holder::kCrl && (both & holder::kIntermediate) != 0;
  if (theirs == ours && ours.quantifier == Condition::Quantifier::kSome && ours.at_least == 1 &&
      has_words)
    ours.holders = both;
}

std::string Claim::text() const {
  std::string all;
  for (const Condition& each : conditions) all += (all.empty() ? "" : ", and ") + each.text(faults);
  return all;
}

std::string Claim::sentence() const {
  std::string rules;
  for (const Rule rule : faults)
    rules += fmt::format("{}{}", rules.empty() ? "" : " and ", to_string(rule));
  return fmt::format(
      "It {}{}{}: {}.",
      faults.empty() ? "rejects a valid chain" : "accepts a chain that breaks only " + rules,
      conditions.empty() ? "" : " if ", text(), evidence());
}

std::string Claim::evidence() const {
  std::string of_cases =
      fmt::format("wrong on {} of {}", wrong, printing::counted(tried, "such chain"));
  if (controls == 0) return of_cases;
  return fmt::format("{}, right on {} {}", of_cases,
                     right == controls && right > 1 ? "all" : fmt::format("{} of", right),
                     printing::counted(controls, "control"));
}

}  // namespace dervish::differential
