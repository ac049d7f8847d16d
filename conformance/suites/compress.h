#pragma once

#include <string>
#include <string_view>

namespace dervish::conformance {

// As xz, quickly rather than tightly. decompress() undoes it.
std::string compress(std::string_view text);

}  // namespace dervish::conformance
