#pragma once

#include <string>
#include <utility>

#include <tl/expected.hpp>

namespace dervish::support {

// A value, or a message for a person that names what could not be done and why.
template <typename T>
using Fallible = tl::expected<T, std::string>;

inline tl::unexpected<std::string> failure(std::string message) {
  return tl::unexpected<std::string>(std::move(message));
}

}  // namespace dervish::support
