#include "conformance/builder/der.h"

#include <dervish/der/oid.h>
#include <dervish/der/time.h>
#include <dervish/der/writer.h>

#include <algorithm>
#include <vector>

namespace dervish::conformance::build {
namespace {

template <class F>
Der written(F write) {
  der::Writer out;
  write(out);
  return out.take();
}

Der wide_string(der::Tag tag, int octets, std::u32string_view characters) {
  Buffer content;
  for (const char32_t character : characters) {
    for (int i = octets; i-- > 0;) content.push_back(static_cast<std::uint8_t>(character >> 8 * i));
  }
  return element(tag, content);
}

}  // namespace

Der hex(std::string_view digits) {
  constexpr std::string_view kDigits = "0123456789abcdef0123456789ABCDEF";
  Der out;
  bool second = false;
  for (const char digit : digits) {
    const std::size_t place = kDigits.find(digit);
    if (place == std::string_view::npos) continue;
    if (!second) out.push_back(0);
    out.back() = static_cast<std::uint8_t>(std::size_t{out.back()} << 4 | place % 16);
    second = !second;
  }
  return out;
}

Der join(Parts parts) {
  std::size_t size = 0;
  for (const Bytes part : parts) size += part.size();
  Der out;
  out.reserve(size);
  for (const Bytes part : parts) append(out, part);
  return out;
}

Der element(der::Tag tag, Bytes content) {
  return written([&](der::Writer& out) { out.element(tag, content); });
}

Der text(der::Tag tag, std::string_view content) { return element(tag, as_bytes(content)); }

Der sequence(Parts parts) { return element(der::kSequence, join(parts)); }

Der set_of(Parts parts) {
  std::vector<Bytes> sorted(parts);
  std::sort(sorted.begin(), sorted.end());
  Buffer content;
  for (const Bytes part : sorted) append(content, part);
  return element(der::kSet, content);
}

Der unsorted_set(Parts parts) { return element(der::kSet, join(parts)); }

Der tagged(unsigned number, Parts parts) {
  return element(der::context_constructed(number), join(parts));
}

Der implicit(unsigned number, Bytes encoded) {
  Der out = encoded.copy();
  if (!out.empty()) {
    const bool constructed = der::Tag::from_octet(out[0]).constructed();
    out[0] = der::Tag(der::TagClass::kContext, constructed, number).first_octet();
  }
  return out;
}

Der boolean(bool value) {
  return written([&](der::Writer& out) { out.boolean(value); });
}

Der integer(std::int64_t value) {
  return written([&](der::Writer& out) { out.integer(value); });
}

Der unsigned_integer(Bytes magnitude) {
  return written([&](der::Writer& out) { out.unsigned_integer(magnitude); });
}

Der enumerated(std::int64_t value) {
  return written([&](der::Writer& out) { out.integer(value, der::kEnumerated); });
}

Der null() { return element(der::kNull, {}); }

Der object_id(Bytes content) { return element(der::kOid, content); }

Buffer dotted(std::string_view identifier) {
  return der::oid_from_string(identifier).value_or(Buffer{});
}

Der octet_string(Bytes content) { return element(der::kOctetString, content); }

Der bit_string(Bytes octets, unsigned unused_bits) {
  return written([&](der::Writer& out) { out.bit_string(octets, unused_bits); });
}

Der named_bits(unsigned mask) {
  return written([&](der::Writer& out) { out.named_bits(mask); });
}

Der utf8(std::string_view content) { return text(der::kUtf8String, content); }
Der printable(std::string_view content) { return text(der::kPrintableString, content); }
Der ia5(std::string_view content) { return text(der::kIa5String, content); }
Der bmp(std::u32string_view characters) { return wide_string(der::kBmpString, 2, characters); }
Der universal(std::u32string_view characters) {
  return wide_string(der::kUniversalString, 4, characters);
}

Der moment(std::int64_t seconds) {
  return written([&](der::Writer& out) { out.time(seconds); });
}

Der generalized_time(std::int64_t seconds) {
  return text(der::kGeneralizedTime, der::format_time(seconds, der::kGeneralizedTime));
}

Der algorithm(Bytes id, Bytes parameters) { return sequence({object_id(id), parameters}); }

}  // namespace dervish::conformance::build
