#pragma once

// A few conditions under which a library is wrong. A program can evaluate it on any case.

#include <cstdint>
#include <string>
#include <vector>

#include "differential/claims/measures.h"

namespace dervish::differential {

// "At least two CAs have permittedSubtrees."
struct Condition {
  enum class Test : std::uint8_t { kIs, kAtLeast, kAtMost, kHasBit, kLacksBit };
  // Of the objects among `holders`, how many pass the test in some place.
  enum class Quantifier : std::uint8_t { kSome, kNotAll, kNone };

  std::uint8_t holders = 0;
  std::string field;
  Measure measure{};
  Test test{};
  std::int64_t value = 0;
  Quantifier quantifier{};
  std::size_t at_least = 1;  // For kSome.
  std::string label;         // These two are as in Measurement.
  std::uint8_t other_holder = 0;

  [[nodiscard]] bool holds(const Facts& facts) const {
    return holds(facts, Facts::key_of(field, measure));
  }
  // For a caller that has the key already.
  [[nodiscard]] bool holds(const Facts& facts, std::uint32_t key) const;
  // "the target has a serialNumber of more than 16 octets"
  // It calls a finding under one of `faults` "that fault".
  [[nodiscard]] std::string text(std::span<const Rule> faults) const;

  friend auto operator<=>(const Condition&,
                          const Condition&) = default;  // NOLINT(modernize-use-nullptr)
};

// The rules under which Dervish rejects, in order; none for a valid case.
using Faults = std::vector<Rule>;
Faults faults_in(const path::Outcome& outcome);

// The library rejects valid cases, or accepts those with exactly these faults, if they meet all the
// conditions.
struct Claim {
  Faults faults;
  std::vector<Condition> conditions;

  // Of the cases that meet it, from the run and from the challenge.
  std::uint64_t tried = 0;
  std::uint64_t wrong = 0;
  // Of their controls. Where the library never makes the check, these are the valid twins.
  std::uint64_t controls = 0;
  std::uint64_t right = 0;

  [[nodiscard]] bool is_met_by(const Facts& facts) const;
  // If the other says the same of other roles, this becomes a claim about all of them.
  void take_in(const Claim& other);
  // "the target has a ..., and a CA has ..."; empty if there is no condition.
  [[nodiscard]] std::string text() const;
  // "It rejects a valid chain if the target has a ...: wrong on 54 of ..."
  [[nodiscard]] std::string sentence() const;
  // "wrong on 54 of 54 such chains, right on all 54 controls"
  [[nodiscard]] std::string evidence() const;
};

}  // namespace dervish::differential
