#pragma once

#include "fuzz/runner/settings.h"
#include "fuzz/runner/summary.h"

namespace dervish::fuzz {

// Fuzzes until every target has had its time under every engine, or until an interrupt, and prints
// its progress. Throws std::runtime_error if an engine cannot run or a file cannot be written.
Summary run_fuzzers(const Settings& settings);

}  // namespace dervish::fuzz
