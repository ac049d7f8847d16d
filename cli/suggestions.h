#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dervish::cli {

// "; did you mean --anchor?" for the known words that `typed` is nearest to. Empty if none is near.
std::string suggestion(std::string_view typed, const std::vector<std::string>& known);

}  // namespace dervish::cli
