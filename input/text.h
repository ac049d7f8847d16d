#pragma once

#include <string>
#include <string_view>

namespace dervish::input {

// A file's contents as UTF-8, if they start with a byte-order mark. All others are neither
// validated nor copied, which leaves the ASCII in a legacy code page readable.
std::string decode_text(std::string contents);
bool has_byte_order_mark(std::string_view contents);

// Undoes what string literals, XML, URLs, web pages and word processors do to PEM and base64. An
// escaped line end becomes a vertical tab, so that lines keep their numbers. The result is `text`
// itself, or else a view of `buffer`.
std::string_view undo_escapes(std::string_view text, std::string& buffer);

// `text` as one line that is safe on a terminal and valid UTF-8: control characters, direction
// overrides and bytes that are not UTF-8 are spelled out, as \x1b or \u202e.
std::string escape_controls(std::string_view text);

}  // namespace dervish::input
