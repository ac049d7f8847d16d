#pragma once

// A few conditions under which a library is wrong. A program can evaluate it on any case.

#include <cstdint>
#include <string>
#include <vector>

#include "differential/claims/look.h"

namespace dervish::differential {

// "At least two CAs have permittedSubtrees."
struct Condition {
  enum class Test : std::uint8_t { kIs, kAtLeast, kAtMost, kHasBit, kLacksBit };
  // Of the objects among `holders`, how many pass the test in some place.
  enum class Quantifier : std::uint8_t { kSome, kNotAll, kNone };

  Holders holders = 0;
  std::string field;
  Measure measure{};
  Test test{};
  std::int64_t value = 0;
  Quantifier quantifier{};
  std::size_t at_least = 1;  // For kSome.
  std::string label;         // These two are as in Measurement.
  Holders other_holder = 0;
  std::string beside;  // If given, only the objects that have this field too are counted.

  [[nodiscard]] bool holds(const Facts& facts) const {
    return holds(facts, Facts::key_of(field, measure));
  }
  // For a caller that has the key already, or the facts under it.
  [[nodiscard]] bool holds(const Facts& facts, std::uint32_t key) const {
    return holds(facts, facts.under(key));
  }
  [[nodiscard]] bool holds(const Facts& facts, std::span<const Facts::Fact> under_key) const;
  // "the target has a serialNumber of more than 16 octets"
  [[nodiscard]] std::string text(bool is_of_object = false) const;
  // "subjectAltName.dNSName.hyphen". It leaves out roles and bounds, which vary with the evidence.
  [[nodiscard]] std::string key() const;
  // Whether it says only that something is there, or is not.
  [[nodiscard]] bool is_coarse() const;
  // Whether any case has some such condition, as it has some length or lacks some field.
  [[nodiscard]] bool may_hold_by_chance() const;

  friend auto operator<=>(const Condition&,
                          const Condition&) = default;  // NOLINT(modernize-use-nullptr)
};

// The rule's summary, as a part of a sentence.
std::string rule_text(Rule rule);

// 'the dNSName "a-a", but not "aaa"', if the two cases differ in a short text; empty otherwise.
std::string pair_text(const Look& wrong, const Look& right);

// The library rejects valid cases, or accepts those with no faults but these, if they meet all the
// conditions.
struct Claim {
  Faults faults;
  std::vector<Condition> conditions;
  std::string leeway;  // The id of what allows such a rejection, if anything does.

  // Of the cases that meet it, from the run and from the challenge.
  std::uint64_t tried = 0;
  std::uint64_t wrong = 0;
  // Of their controls. Where the library never makes the check, these are the valid twins.
  std::uint64_t controls = 0;
  std::uint64_t right = 0;

  // Otherwise it only counts the cases of a rule that is not a verifier's.
  bool is_from_experiments = false;
  bool is_of_objects = false;  // It is about a parser.

  [[nodiscard]] const char* noun() const { return is_of_objects ? "object" : "chain"; }

  // Whether the library has been wrong on every such case.
  [[nodiscard]] bool has_survived() const { return wrong == tried; }
  [[nodiscard]] bool is_met_by(const Facts& facts) const;
  // Whether the case is valid where the claim is about those, or else has no other faults.
  [[nodiscard]] bool is_about(const Look& look) const;
  [[nodiscard]] bool covers(const Look& look) const {
    return is_about(look) && is_met_by(look.facts());
  }
  // "the target has a ..., and a CA has ..."; empty if there is no condition.
  [[nodiscard]] std::string text() const;
  // "It rejects a valid chain if the target has a ...: wrong on 54 of ..."
  [[nodiscard]] std::string sentence() const;
  // "wrong on 54 of 54 such chains, right on all 54 controls"
  [[nodiscard]] std::string evidence() const;
};

}  // namespace dervish::differential
