#pragma once

#include <nlohmann/json_fwd.hpp>

#include "differential/claims/claim.h"

namespace dervish::differential {

// As report.json has it: the conditions in words, and again as `tests` for a program.
nlohmann::ordered_json claim_json(const Claim& claim);
// Without the words and the counts, which may differ from run to run.
nlohmann::ordered_json tests_json(const Claim& claim);
// It reads either. Throws as the JSON library does, or std::invalid_argument.
Claim read_claim(const nlohmann::ordered_json& json);

}  // namespace dervish::differential
