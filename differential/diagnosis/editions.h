#pragma once

// Where RFC 5280 as published and its updates disagree. A library is never faulted for following an
// update, and a cause that rests on one cites it.

#include <optional>
#include <string_view>

#include "differential/diagnosis/group.h"

namespace dervish::differential {

inline constexpr std::string_view kFollowsUpdate = "An update to RFC 5280 gives this verdict.";

// Whether the case is under the published text, and an update does away with this verifier's
// finding.
bool is_lifted_by_update(const Look& look, const path::PathFinding& finding);

// The cause of an acceptance that follows an update or falls short of one; nothing for any other.
std::optional<Diagnosis> explain_by_edition(Lab& lab, const SharedLook& look, const Charge& charge);

// Names the update, if the refusal that was found is one on which the editions disagree.
Diagnosis with_editions(Lab& lab, Diagnosis refusal);

}  // namespace dervish::differential
