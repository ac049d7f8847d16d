#pragma once

// For source files only: the JSON library is slow to compile.

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "support/fallible.h"

namespace dervish::support {

// Keeps keys in the order in which they are set, which is the order that a person reads.
using Json = nlohmann::ordered_json;

inline constexpr std::size_t kDeepestJson = 64;
inline constexpr std::size_t kMostJsonValues = 10'000'000;
inline constexpr std::size_t kMostJsonKeys = 10'000;  // In one object.

// The items of the list under one key of the outermost object, to be taken as each is read. The
// document is then never whole in memory, and has an empty list there.
struct JsonItems {
  std::string_view key;
  std::function<void(const Json&)> take;
};

// Every JSON file is read with this. `text` is UTF-8. A failure says where the syntax breaks, which
// limit is passed or which key is repeated. It quotes no value, since that could be a private key.
Fallible<Json> parse_json(std::string_view text, const JsonItems& streamed = {});

// Bytes that are not UTF-8 become U+FFFD. With no indent the text is one line.
inline std::string to_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

// The string under `key`; empty if there is none, or if `json` is not an object.
inline std::string text_at(const Json& json, const char* key) {
  const auto found = json.find(key);
  return found != json.end() && found->is_string() ? found->get<std::string>() : std::string();
}

// The library's words without its error code or its quotation.
inline std::string describe(const Json::exception& error) {
  std::string text = error.what();
  text.erase(0, text.find("] ") + 2);
  return text.substr(0, text.find("; last read"));
}

}  // namespace dervish::support
