#pragma once

// Where RFC 5280 as published and its updates disagree. A library is never faulted for following an
// update, and a cause that rests on one cites it.

#include <optional>
#include <string>

#include "differential/claims/look.h"

namespace dervish::differential {

inline constexpr std::string_view kFollowsUpdate = "An update to RFC 5280 gives this verdict.";

// Whether the case is under the published text, and an update does away with this verifier's
// finding.
bool is_lifted_by_update(const Look& look, const path::PathFinding& finding);

// How a wrong answer stands to an update.
struct Stance {
  enum class Kind : std::uint8_t { kFollows, kAgainst, kPredates };

  Kind kind{};
  Clause update;
  Rule rule{};

  [[nodiscard]] std::string key() const;      // "against.rfc9598"
  [[nodiscard]] std::string section() const;  // "RFC 9598 6"
  [[nodiscard]] std::string dated() const;    // "RFC 9598 (2024)"
};

// These give nothing where the editions agree.
std::optional<Stance> stance_in_accepting(const Look& look, const path::PathFinding& finding);
std::optional<Stance> stance_in_rejecting(const Look& reproducer, const Look* control);

}  // namespace dervish::differential
