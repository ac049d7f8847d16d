#pragma once

#include <dervish/bytes.h>
#include <dervish/diagnostics.h>

#include <string>
#include <string_view>
#include <vector>

namespace dervish::testing {

// Bytes from pairs of hexadecimal digits with any spacing.
inline Buffer hex(std::string_view digits) {
  Buffer bytes;
  std::string pair;
  for (const char digit : digits) {
    if (digit != ' ') pair += digit;
    if (pair.size() < 2) continue;
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(pair, nullptr, 16)));
    pair.clear();
  }
  return bytes;
}

// The ids of the rules in a log, separated by spaces.
inline std::string rule_ids(const Diagnostics& log) {
  std::string ids;
  for (const Fault& fault : log.faults()) {
    ids += (ids.empty() ? "" : " ") + std::string(to_string(fault.rule));
  }
  return ids;
}

}  // namespace dervish::testing
