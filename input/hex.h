#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include <dervish/bytes.h>

namespace dervish::input {

// These two remove what they can read from the front of `text`.

// Digits that are plain, or have separators, 0x or \x among them, up to `most` bytes.
Buffer take_hex(std::string_view& text, std::size_t most);
// A listing with offsets from zero, such as xxd and `hexdump -C` print.
Buffer take_listing(std::string_view& text);

// A text that is all such digits.
std::optional<Buffer> decode_hex(std::string_view text);

}  // namespace dervish::input
