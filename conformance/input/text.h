#pragma once

#include <string>
#include <string_view>

#include <dervish/bytes.h>

namespace dervish::conformance {

inline constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

enum class TextEncoding { kUtf8, kUtf16Le, kUtf16Be, kUtf32Le, kUtf32Be };

// The encoding that a byte-order mark declares or, without one, that the places of zero bytes
// show. Everything else counts as UTF-8, which leaves the ASCII in a legacy code page readable.
TextEncoding detect_encoding(Bytes bytes);

// A file's contents as UTF-8 with no byte-order mark. A unit of UTF-16 or UTF-32 that is not a
// character becomes U+FFFD. UTF-8 is neither validated nor copied.
std::string decode_text(std::string contents);

// Undoes what string literals, XML and web pages do to base64 and to the breaks between its lines.
std::string undo_escapes(std::string_view text);

// Undoes percent-encoding, in which proxies pass a client's certificate on.
std::string undo_url_encoding(std::string_view text);

// `text` as one line that is safe on a terminal and valid UTF-8: control characters, direction
// overrides and bytes that are not UTF-8 are spelled out, as \x1b or \u202e.
std::string escape_controls(std::string_view text);

}  // namespace dervish::conformance
