#pragma once

#include <cstddef>
#include <vector>

#include "input/objects.h"

namespace dervish::input {

struct Targets {
  std::vector<std::size_t> indexes;  // Of different certificates; none if the file has none.
  bool are_cas = false;
};

// The certificates at the end of a chain file, in whatever order they stand: those that are not
// CAs before those that are, and then those that issued nothing else there. The first certificate
// is one of them unless it issued another.
Targets find_targets(const InputFile& file);

}  // namespace dervish::input
