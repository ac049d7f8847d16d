#pragma once

#include <functional>
#include <string>

#include "differential/report/report.h"
#include "differential/runner/workshop.h"

namespace dervish::differential {

// Puts each peer's causes to the test (claims/regroup.h), and gives them their
// claims, reproducers and controls. Only a report that lists its cases has any moved between
// causes. A cause that `is_known` keeps its id, its title, and the cases that have not changed.
void test_causes(const Panel& panel, Report& report,
                 const std::function<bool(const std::string& id)>& is_known, Workshop& workshop);

}  // namespace dervish::differential
