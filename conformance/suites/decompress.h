#pragma once

#include <cstddef>
#include <string>

#include "support/fallible.h"

namespace dervish::conformance {

inline constexpr std::size_t kLargestSuite = std::size_t{1} << 30;

// Unpacks gzip or xz, up to kLargestSuite. Anything else is returned as it is.
support::Fallible<std::string> decompress(std::string contents);

}  // namespace dervish::conformance
