#pragma once

// What Dervish reads in an object, in the forms of docs/protocol.md.

#include "conformance/case.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential {

// A field that has no single reading is left out. So is one that `like` lacks, if that is given.
Reading own_reading(const conformance::Case& test_case, path::Source source,
                    const Reading* like = nullptr);

}  // namespace dervish::differential
