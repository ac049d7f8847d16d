#pragma once

#include <string>

#include "conformance/case.h"
#include "support/fallible.h"

namespace dervish::differential {

// Writes the case as the suite STEM.json, and its objects as PEM files in the folder STEM/.
support::Fallible<void> write_reproducer(const conformance::Case& scenario,
                                         const std::string& stem);

// A stock `openssl verify` command for the PEM files in `folder`, with the settings of our OpenSSL
// worker. Empty if the tool cannot express the case.
std::string openssl_command(const conformance::Case& scenario, const std::string& folder);

}  // namespace dervish::differential
