#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <dervish/bytes.h>

namespace dervish::input {

// Whether `c` is in the standard alphabet.
constexpr bool is_base64(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '+' ||
         c == '/';
}

// The characters of either alphabet of RFC 4648 that `text` starts with.
std::string_view base64_prefix(std::string_view text);

// `text` from its first run of so many such characters on; empty if it has none.
inline constexpr std::size_t kLongWord = 24;
std::string_view from_long_base64_word(std::string_view text);

// Decodes either alphabet of RFC 4648. White space is skipped and padding is optional; any other
// character, text after the padding, or a lone character in the last group gives nothing.
std::optional<Buffer> decode_base64(std::string_view text);

// The same for a run of such characters, whose last one may be all that is left of its group.
Buffer decode_base64_word(std::string_view word);

// The standard alphabet, padded, on one line.
std::string encode_base64(Bytes bytes);

}  // namespace dervish::input
