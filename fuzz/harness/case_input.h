#pragma once

// A whole validation as one fuzzing input. It is a series of DER elements, so the tree mutator can
// edit, repeat and splice objects and options alike:
//
//   [0] target   [1] intermediate   [2] anchor   [3] CRL   [4] OCSP response
//   [APPLICATION n] an option

#include <dervish/bytes.h>

#include "conformance/case.h"

namespace dervish::fuzz {

// Any bytes are a case: what cannot be read is passed over. The time is always set, so that
// the clock decides nothing.
conformance::Case read_case(Bytes input);

// The objects and the options; not the id or the expectation.
Buffer write_case(const conformance::Case& test_case);

}  // namespace dervish::fuzz
