#include <dervish/der/element.h>

#include <array>
#include <limits>

namespace dervish::der {

std::string to_string(Tag tag) {
  // X.680 8.6, by tag number.
  static constexpr std::array kUniversal = {"end-of-contents",
                                            "BOOLEAN",
                                            "INTEGER",
                                            "BIT STRING",
                                            "OCTET STRING",
                                            "NULL",
                                            "OBJECT IDENTIFIER",
                                            "ObjectDescriptor",
                                            "EXTERNAL",
                                            "REAL",
                                            "ENUMERATED",
                                            "EMBEDDED PDV",
                                            "UTF8String",
                                            "RELATIVE-OID",
                                            "TIME",
                                            "[UNIVERSAL 15]",
                                            "SEQUENCE",
                                            "SET",
                                            "NumericString",
                                            "PrintableString",
                                            "TeletexString",
                                            "VideotexString",
                                            "IA5String",
                                            "UTCTime",
                                            "GeneralizedTime",
                                            "GraphicString",
                                            "VisibleString",
                                            "GeneralString",
                                            "UniversalString",
                                            "CHARACTER STRING",
                                            "BMPString"};
  static constexpr std::array kClasses = {"[UNIVERSAL ", "[APPLICATION ", "[", "[PRIVATE "};
  if (tag.tag_class() == TagClass::kUniversal && tag.number() < kUniversal.size()) {
    return kUniversal[tag.number()];
  }
  return kClasses[tag.first_octet() >> 6] + std::to_string(tag.number()) + "]";
}

Bytes Integer::magnitude() const {
  Bytes value = content();
  while (!value.empty() && value[0] == 0) value = value.drop(1);
  return value;
}

std::int64_t Integer::clamped() const {
  using Range = std::numeric_limits<std::int64_t>;
  const Bytes value = minimal();
  if (value.size() > sizeof(std::int64_t)) return negative() ? Range::min() : Range::max();
  std::uint64_t bits = negative() ? ~std::uint64_t{0} : 0;
  for (const std::uint8_t octet : value) bits = bits << 8 | octet;
  return static_cast<std::int64_t>(bits);
}

std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
  if (a.negative() != b.negative()) return b.negative() <=> a.negative();
  const Bytes left = a.minimal();
  const Bytes right = b.minimal();
  if (left.size() == right.size()) return left <=> right;
  return a.negative() ? right.size() <=> left.size() : left.size() <=> right.size();
}

bool BitString::test(std::size_t bit) const {
  return bit + unused_bits() < octets().size() * 8 && (octets()[bit / 8] & 0x80 >> bit % 8) != 0;
}

bool BitString::any() const {
  for (std::size_t bit = 0; bit < octets().size() * 8; ++bit) {
    if (test(bit)) return true;
  }
  return false;
}

unsigned BitString::mask() const {
  unsigned bits = 0;
  for (unsigned bit = 0; bit < 16; ++bit) {
    if (test(bit)) bits |= 1U << bit;
  }
  return bits;
}

}  // namespace dervish::der
