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
  std::string ours, theirs;
};

// For each field, the first object in which the library reads it otherwise than Dervish. What it
// made of a faulty object matters only if it went on to accept, since many parse lazily.
//
// Before those comes the first object that only one of the two parses, if there is one: the library
// has taken broken framing, or refused what is faultless. A parser's verdict says that already.
std::vector<Misreading> find_misreadings(const conformance::Case& test_case, const Verdict& theirs);

}  // namespace dervish::differential
