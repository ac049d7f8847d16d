#pragma once

#include <optional>

#include "differential/claims/look.h"
#include "differential/diagnosis/divergence.h"

namespace dervish::differential {

// Dervish is held to all that the case says, and only the case can explain it. So where a case
// expects nothing, Dervish cannot diverge.
std::optional<Judgement> judge_dervish(const Look& look);

}  // namespace dervish::differential
