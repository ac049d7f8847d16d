#include "differential/claims/claim.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "printing/words.h"

namespace dervish::differential {

bool Condition::holds(const Facts& facts, std::span<const Facts::Fact> under_key) const {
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
  for (const Facts::Fact& fact : under_key) {
    if ((fact.holder & holders) == 0 || fact.object == last || !passes(fact.value)) continue;
    if (!beside.empty() && std::ranges::count(facts.under(Facts::key_of(beside, Measure::kPresent)),
                                              fact.object, &Facts::Fact::object) == 0)
      continue;
    last = fact.object;
    if (++count >= at_least && quantifier == Quantifier::kSome) return true;
  }
  if (quantifier == Quantifier::kSome) return count >= at_least;
  return quantifier == Quantifier::kNone ? count == 0 : count < facts.objects_of(holders);
}

bool Condition::is_coarse() const {
  return measure <= Measure::kFaultIn || (measure == Measure::kValue && !label.starts_with('"'));
}

bool Condition::may_hold_by_chance() const {
  return quantifier != Quantifier::kSome ||
         (!is_coarse() && measure < Measure::kEqual && measure != Measure::kUriPart);
}

bool Claim::is_met_by(const Facts& facts) const {
  return std::ranges::all_of(conditions,
                             [&facts](const Condition& each) { return each.holds(facts); });
}

bool Claim::is_about(const Look& look) const {
  return faults.empty() == look.faults().empty() && std::ranges::includes(faults, look.faults());
}

std::string Claim::text() const {
  std::string all;
  for (const Condition& each : conditions)
    all += (all.empty() ? "" : ", and ") + each.text(is_of_objects);
  return all;
}

std::string Claim::sentence() const {
  std::string rules;
  for (const Rule rule : faults)
    rules += fmt::format("{}{}", rules.empty() ? "" : " and ", to_string(rule));
  const std::string rejected = fmt::format(
      has_survived() ? fmt::runtime("a valid {}") : fmt::runtime("some valid {}s"), noun());
  const std::string accepted =
      has_survived() ? fmt::format("{} that breaks", is_of_objects ? "an object" : "a chain")
                     : fmt::format("some {}s that break", noun());
  const char* const given = has_survived() ? " if " : " where ";
  return fmt::format("It {}{}{}: {}.",
                     faults.empty() ? fmt::format("rejects {}", rejected)
                                    : fmt::format("accepts {} only {}", accepted, rules),
                     conditions.empty() ? "" : given, text(), evidence());
}

std::string Claim::evidence() const {
  std::string of_cases = fmt::format("wrong on {} of {}", wrong,
                                     printing::counted(tried, std::string("such ") + noun()));
  if (controls == 0) return of_cases;
  return fmt::format("{}, right on {} {}", of_cases,
                     right == controls && right > 1 ? "all" : fmt::format("{} of", right),
                     printing::counted(controls, "control"));
}

}  // namespace dervish::differential
