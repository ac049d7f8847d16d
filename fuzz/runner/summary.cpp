#include "fuzz/runner/summary.h"

#include "support/json.h"

namespace dervish::fuzz {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Lane, engine, target, seconds, cpu_seconds, executions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Failure, target, cause, count, input, log, reproduce)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Summary, plan, complete, lanes, findings, added_to_corpus)

std::string to_json(const Summary& summary) {
  return nlohmann::json(summary).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) +
         "\n";
}

std::optional<Summary> parse_summary(const std::string& json) {
  try {
    nlohmann::json parsed = support::parse_json(json).value_or(nullptr);
    parsed.emplace("plan", "");  // It may have none.
    return parsed.get<Summary>();
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace dervish::fuzz
