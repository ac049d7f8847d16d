#pragma once

// Causes for accepted faults that are not a verifier's to reject. The acceptance itself shows that
// the library does not look for them, so they are grouped by whose rule they break.

#include "differential/diagnosis/duty.h"
#include "differential/diagnosis/lab.h"

namespace dervish::differential {

// It takes no experiment, unless the fault is inside a value that the library may never decode.
Cause explain_tolerance(Lab& lab, const Look& look, const Charge& charge);

}  // namespace dervish::differential
