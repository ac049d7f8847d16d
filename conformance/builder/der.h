#pragma once

// DER as expressions: sequence({integer(1), utf8("x")}). Nothing is checked, so that wrong
// encodings are as easy to write as right ones. An empty Der stands for an absent element.

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/der/element.h>

namespace dervish::conformance::build {

using Der = Buffer;
// Views of temporaries: for use as a parameter only.
using Parts = std::initializer_list<Bytes>;

// Bytes from pairs of hexadecimal digits; any other character is skipped.
Der hex(std::string_view digits);
Der join(Parts parts);
Der element(der::Tag tag, Bytes content);
Der text(der::Tag tag, std::string_view content);

Der sequence(Parts parts);
// In the order of the encodings, and in the order given.
Der set_of(Parts parts);
Der unsorted_set(Parts parts);
// [number] around the parts: an explicit tag, or an implicit one on a SEQUENCE.
Der tagged(unsigned number, Parts parts);
// The element with its one identifier octet replaced by [number].
Der implicit(unsigned number, Bytes encoded);

Der boolean(bool value);
Der integer(std::int64_t value);
Der unsigned_integer(Bytes magnitude);
Der enumerated(std::int64_t value);
Der null();
Der object_id(Bytes content);
// The contents octets of a dotted identifier; empty if it is not one.
Buffer dotted(std::string_view identifier);
Der octet_string(Bytes content);
Der bit_string(Bytes octets, unsigned unused_bits = 0);
// Named bit n is 1 << n.
Der named_bits(unsigned mask);

Der utf8(std::string_view content);
Der printable(std::string_view content);
Der ia5(std::string_view content);
Der bmp(std::u32string_view characters);
Der universal(std::u32string_view characters);

// A UTCTime for 1950 to 2049, otherwise a GeneralizedTime.
Der moment(std::int64_t seconds);
Der generalized_time(std::int64_t seconds);

Der algorithm(Bytes id, Bytes parameters = {});

}  // namespace dervish::conformance::build
