#pragma once

// The same bytes, read in two ways.

#include <optional>
#include <string>
#include <vector>

#include "differential/claims/look.h"
#include "differential/protocol/verdict.h"

namespace dervish::differential {

struct Misreading {
  path::Source source;
  std::string field;                       // Empty if only one of the two parses the object.
  std::optional<path::PathFinding> fault;  // What is wrong with the object, if anything.
};

// An object with broken framing that the library parses, or a faultless one that it does not.
std::optional<Misreading> find_misparse(const conformance::Case& test_case,
                                        const std::vector<Reading>& ours, const Verdict& theirs);

// A field that it reads otherwise than Dervish. What it made of a faulty object matters only if it
// went on to accept, since many parse lazily.
std::optional<Misreading> find_misreading(const conformance::Case& test_case,
                                          const std::vector<Reading>& ours, const Verdict& theirs);

}  // namespace dervish::differential
