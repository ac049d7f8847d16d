#pragma once

#include <new>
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

// What `read` gives, unless the file needs more memory than this process may have.
template <class Read>
auto within_memory(const std::string& file, Read read) -> decltype(read()) {
  try {
    return read();
  } catch (const std::bad_alloc&) {
    return failure(file + ": there is not enough memory to read it");
  }
}

}  // namespace dervish::support
