#pragma once

// The versions of report.json, and the way from the earlier one to today's.

#include <nlohmann/json_fwd.hpp>

namespace dervish::differential {

inline constexpr int kSchemaVersion = 2;

// Turns a report or a checkpoint of schema 1 into one of schema 2. It throws what the JSON library
// does, or std::invalid_argument, if that is damaged.
void upgrade_from_schema_1(nlohmann::ordered_json& report);

}  // namespace dervish::differential
