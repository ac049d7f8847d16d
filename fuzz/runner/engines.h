#pragma once

// The command lines of libFuzzer and AFL++. Each call works in `scratch`, a folder of its own, and
// leaves there the inputs that failed.

#include <cstdint>
#include <string>
#include <vector>

#include "fuzz/runner/child.h"
#include "fuzz/runner/settings.h"
#include "fuzz/runner/summary.h"

namespace dervish::fuzz {

struct Slice : Ended {
  std::uint64_t executions = 0;
};

// Fuzzes from the target's queue until the time is up; libFuzzer also stops at a failure.
Slice fuzz(const Settings& settings, const Lane& lane, std::uint64_t seconds,
           const std::string& scratch);

// What a slice left behind, even one that was killed. libFuzzer adds to the queue by itself.
std::vector<std::string> discoveries_in(const std::string& scratch);
std::vector<std::string> suspects_in(const std::string& scratch);

// Runs one input under the sanitizers.
Ended replay(const Settings& settings, const std::string& target, const std::string& input,
             const std::string& scratch);

enum class Coverage {
  kWithCounts,  // What the engines steer by: how often each edge is taken.
  kEdges,       // Far fewer inputs, for the corpus that is committed.
};

// Copies into the first folder those inputs of the others that add to its coverage.
Ended merge(const std::string& program, Coverage coverage, const std::vector<std::string>& folders,
            const std::string& scratch);

}  // namespace dervish::fuzz
