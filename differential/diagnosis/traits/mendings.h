#pragma once

// The edits that take a finding of Dervish's out of a case.

#include <vector>

#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {

// The extension that is absent or wrong where this rule is broken; empty for other rules.
Bytes missing_extension(Rule rule);

// Changes that touch nothing but what is wrong.
std::vector<Edit> mendings(const Scene& scene, const path::PathFinding& finding, const Site& place);

// Changes that take away the field or the extension in which the fault is.
std::vector<Edit> replacements(const Scene& scene, const path::PathFinding& finding,
                               const Site& place);

}  // namespace dervish::differential
