#pragma once

// Dervish as one of the implementations.

#include <vector>

#include "conformance/case.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential {

Implementation dervish_itself();

// It has views into the case and the options.
path::Outcome own_outcome(const conformance::Case& test_case, const path::Options& options);
inline path::Outcome own_outcome(const conformance::Case& test_case) {
  return own_outcome(test_case, test_case.options);
}

Verdict verdict_of(const path::Outcome& outcome);

}  // namespace dervish::differential
