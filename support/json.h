#pragma once

// For source files only: the JSON library is slow to compile.

#include <string>

#include <nlohmann/json.hpp>

namespace dervish::support {

// Keeps keys in the order in which they are set, which is the order that a person reads.
using Json = nlohmann::ordered_json;

// Bytes that are not UTF-8 become U+FFFD. With no indent the text is one line.
inline std::string to_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

// The string under `key`; empty if there is none, or if `json` is not an object.
inline std::string text_at(const Json& json, const char* key) {
  const auto found = json.find(key);
  return found != json.end() && found->is_string() ? found->get<std::string>() : std::string();
}

// The library's words without its error code or its quotation, which could be of a private key.
inline std::string describe(const Json::exception& error) {
  std::string text = error.what();
  text.erase(0, text.find("] ") + 2);
  return text.substr(0, text.find("; last read"));
}

}  // namespace dervish::support
