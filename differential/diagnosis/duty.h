#pragma once

// What RFC 5280 demands of a verifier. A library is accused only where the text leaves it no
// excuse, and that a feature is optional excuses only a library that does not have it.

#include <optional>
#include <string>

#include "differential/diagnosis/divergence.h"
#include "differential/diagnosis/survey.h"

namespace dervish::differential {

// What it means that a library accepted a case that should be rejected.
struct Charge : Judgement {
  // Whom the fault concerns.
  enum class Ground : std::uint8_t {
    kVerifier,  // Whether or not there is an excuse in this case.
    kIssuer,
    kEncoding,
    kAnchor,
    kProfile,  // RFC 5280 does not have the rule.
    kLimit,    // Only Dervish's own limits or algorithms do.
    kRivals,   // The status has several sources, and the library may have used any.
  };

  Ground ground = Ground::kVerifier;
  std::optional<path::PathFinding> finding;  // Absent if Dervish finds no fault.

  // Whether the fault is a verifier's to find, and no other fault takes away its meaning.
  [[nodiscard]] bool is_of_verifier() const {
    return (ground == Ground::kVerifier || ground == Ground::kAnchor) && finding &&
           rule == finding->rule;
  }
};

Charge judge_acceptance(const Look& look, const Survey& survey);

// For a library that refuses a conforming path for something to which `duty` applies.
Judgement judge_refusal(const Survey& survey, const Duty& duty, std::optional<Rule> rule);

}  // namespace dervish::differential
