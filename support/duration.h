#pragma once

#include <charconv>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

namespace dervish::support {

// "90", "90s", "10m" or "2h". Nothing for other text, for zero and for more than ten years.
inline std::optional<std::chrono::seconds> parse_duration(std::string_view text) {
  using namespace std::chrono_literals;
  std::uint32_t count = 0;
  const char* end = text.data() + text.size();
  const std::string_view unit(std::from_chars(text.data(), end, count).ptr, end);
  const std::chrono::seconds each = unit.empty() || unit == "s" ? 1s
                                    : unit == "m"               ? 1min
                                    : unit == "h"               ? std::chrono::seconds(1h)
                                                                : 0s;
  const std::chrono::seconds total = each * count;
  return total > 0s && total <= std::chrono::years(10) ? std::optional(total) : std::nullopt;
}

}  // namespace dervish::support
