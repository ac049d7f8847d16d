#pragma once

#include <functional>
#include <optional>
#include <string>

#include "differential/report/report.h"
#include "differential/runner/workshop.h"

namespace dervish::differential {

// What a baseline has of a cause, under that cause's id or a former one.
struct Acquaintance {
  Class kind = Class::kUnexplained;
  std::string reason;
  std::optional<Claim> claim;
};
using Acquaintances = std::function<std::optional<Acquaintance>(const std::string& id)>;

// Puts each peer's causes to the test (claims/regroup.h), and gives them their claims, reproducers
// and controls. Only a report that lists its cases has any moved between causes, and the panel has
// to have run those. A cause that is `known` keeps its id, its title, and the cases that have not
// changed.
void test_causes(const Panel& panel, Report& report, const Acquaintances& known,
                 Workshop& workshop);

}  // namespace dervish::differential
