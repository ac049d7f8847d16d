#pragma once

#include <string>

#include "conformance/case.h"
#include "support/fallible.h"

namespace dervish::conformance {

// NIST's PKITS: 249 cases named as in "pkits::test-4.1.5". `directory` holds its certs/ and crls/;
// if it is empty, the files come from Debian's python3-cryptography-vectors.
support::Fallible<Suite> load_pkits(const std::string& directory = {});

}  // namespace dervish::conformance
