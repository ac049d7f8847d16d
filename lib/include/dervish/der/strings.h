#pragma once

#include <optional>
#include <string>

#include <dervish/bytes.h>
#include <dervish/der/element.h>
#include <dervish/diagnostics.h>

namespace dervish::der {

// Whether every octet is in PrintableString's alphabet, and so valid as UTF-8 too.
bool is_printable(Bytes content);

// Notes contents that are outside the alphabet of `type`. TeletexString and the other types that
// switch character sets can hold any octet.
void check_alphabet(const Element& element, Tag type, Diagnostics& log);

// The characters of a string, or nothing if `type` is no string type or the contents cannot be
// decoded. TeletexString is read as ISO 8859-1, as it is written in practice.
std::optional<std::u32string> decode_string(Tag type, Bytes content);

// The length in characters; in octets if the contents cannot be decoded.
std::size_t character_count(Tag type, Bytes content);

std::string to_utf8(std::u32string_view text);

}  // namespace dervish::der
