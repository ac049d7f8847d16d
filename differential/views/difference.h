#pragma once

// How a reproducer differs from its control, laid out to be read side by side.

#include <cstddef>
#include <string>
#include <vector>

#include "conformance/case.h"

namespace dervish::differential {

struct DifferenceLine {
  std::size_t depth = 0;
  std::string reproducer;  // Either is empty where that side has nothing.
  std::string control;
  bool marked = false;  // Otherwise it only says where the marked lines are.
};

struct Difference {
  std::string where;  // "target CN=example.com", or "inputs".
  std::vector<DifferenceLine> lines;
  std::size_t left_out = 0;  // Lines after these, of a long one.
};

// One for each object that differs, and one for the other inputs. Keys, key identifiers and
// signatures change whenever a chain is made again, so they count only if nothing else differs.
std::vector<Difference> differences_between(const conformance::Case& reproducer,
                                            const conformance::Case& control);

}  // namespace dervish::differential
