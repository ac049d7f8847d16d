#pragma once

#include <cstddef>
#include <string_view>

namespace dervish::fuzz {

// The most that an engine may make. Larger inputs are slower, and reach nothing more. A path has
// several objects.
constexpr std::size_t max_size_for(std::string_view target) {
  return target == "path" ? 16'384 : 4'096;
}

// What the builder's objects and chains come to, roughly.
constexpr std::size_t usual_size(std::size_t max_size) { return max_size / 8; }

}  // namespace dervish::fuzz
