#pragma once

// How one host name stands to another.

#include <optional>
#include <string_view>

namespace dervish::differential {

struct Likeness {
  std::string_view key;
  std::string_view words;  // To be followed by what the other is: "ends like".
};

// Case is ignored. Nothing if the two have nothing to do with each other.
std::optional<Likeness> likeness(std::string_view host, std::string_view other);

bool has_capitals(std::string_view text);

// A host that is like no other in any case.
inline constexpr std::string_view kUnrelatedHost = "www.unrelated.test";

}  // namespace dervish::differential
