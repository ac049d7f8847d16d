#pragma once

#include <cstddef>
#include <string>
#include <tl/expected.hpp>

#include <dervish/catalogue.h>

namespace dervish {

// A rule at a place. It owns its text, so it outlives the input.
struct Finding {
  Rule rule{};
  Kind kind{};
  Clause clause;
  std::string message;     // Printable ASCII: text taken from the input is escaped.
  std::string field;       // "tbsCertificate.extensions[2].critical"; never empty.
  std::size_t offset = 0;  // Of the offending element's first octet, from the start of the object.
  std::size_t length = 0;

  // "field: message [rule, clause]"
  [[nodiscard]] std::string text() const;
};

template <class T>
using Result = tl::expected<T, Finding>;

}  // namespace dervish
