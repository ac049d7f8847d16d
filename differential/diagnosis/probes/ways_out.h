#pragma once

#include <functional>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"

namespace dervish::differential {

// One change to the whole of a chain. The plainest chain is not neutral: it has some extensions and
// lacks others. So where a library fails even there, the change that makes it work is the trigger.
struct WayOut {
  std::string field;
  std::string what;  // "without keyUsage"
  std::function<void(conformance::build::Chain&)> edit;

  // The result need not be valid.
  [[nodiscard]] conformance::Case applied_to(conformance::build::Chain chain) const;
};

// The smallest change first.
const std::vector<WayOut>& ways_out();

}  // namespace dervish::differential
