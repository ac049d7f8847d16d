#pragma once

// Single faults that can be planted in C++ source, found from its text alone. The text has to be
// as clang-format leaves it, with spaces around comparisons and none around template brackets.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace dervish::planting {

struct Fault {
  std::string_view kind;  // "flipped", "off-by-one" or "dropped"
  std::size_t offset = 0;
  std::size_t length = 0;
  std::string replacement;

  [[nodiscard]] std::string planted_in(std::string source) const {
    return source.replace(offset, length, replacement);
  }
};

// Comments, literals and preprocessor lines are left alone.
std::vector<Fault> possible_faults(std::string_view source);

}  // namespace dervish::planting
