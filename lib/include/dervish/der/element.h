#pragma once

// Views of DER elements. They point into the input and are valid as long as it is. A view made by
// default stands for an element that is absent or could not be read, and converts to false.

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>

#include <dervish/bytes.h>

namespace dervish::der {

enum class TagClass : std::uint8_t {
  kUniversal = 0x00,
  kApplication = 0x40,
  kContext = 0x80,
  kPrivate = 0xc0,
};

class Tag {
 public:
  static constexpr std::uint64_t kMaxNumber = (std::uint64_t{1} << 56) - 1;
  static constexpr std::uint8_t kConstructedBit = 0x20;
  static constexpr std::uint8_t kHighForm = 0x1f;

  constexpr Tag() = default;
  constexpr Tag(TagClass tag_class, bool constructed, std::uint64_t number)
      : bits_(static_cast<std::uint64_t>(tag_class) | (constructed ? kConstructedBit : 0U) |
              (number < kHighForm ? number : number << 8 | kHighForm)) {}
  // The tag that a single identifier octet stands for.
  static constexpr Tag from_octet(std::uint8_t octet) {
    Tag tag;
    tag.bits_ = octet;
    return tag;
  }

  [[nodiscard]] constexpr std::uint8_t first_octet() const { return bits_ & 0xff; }
  [[nodiscard]] constexpr TagClass tag_class() const { return TagClass(bits_ & 0xc0); }
  [[nodiscard]] constexpr bool constructed() const { return (bits_ & kConstructedBit) != 0; }
  [[nodiscard]] constexpr std::uint64_t number() const {
    return bits_ > 0xff ? bits_ >> 8 : bits_ & kHighForm;
  }
  [[nodiscard]] constexpr Tag primitive() const { return {tag_class(), false, number()}; }
  friend constexpr bool operator==(Tag, Tag) = default;

 private:
  std::uint64_t bits_ = 0;
};

constexpr Tag context(std::uint64_t number) { return {TagClass::kContext, false, number}; }
constexpr Tag context_constructed(std::uint64_t number) {
  return {TagClass::kContext, true, number};
}

inline constexpr Tag kBoolean = Tag::from_octet(0x01);
inline constexpr Tag kInteger = Tag::from_octet(0x02);
inline constexpr Tag kBitString = Tag::from_octet(0x03);
inline constexpr Tag kOctetString = Tag::from_octet(0x04);
inline constexpr Tag kNull = Tag::from_octet(0x05);
inline constexpr Tag kOid = Tag::from_octet(0x06);
inline constexpr Tag kReal = Tag::from_octet(0x09);
inline constexpr Tag kEnumerated = Tag::from_octet(0x0a);
inline constexpr Tag kUtf8String = Tag::from_octet(0x0c);
inline constexpr Tag kRelativeOid = Tag::from_octet(0x0d);
inline constexpr Tag kNumericString = Tag::from_octet(0x12);
inline constexpr Tag kPrintableString = Tag::from_octet(0x13);
inline constexpr Tag kTeletexString = Tag::from_octet(0x14);
inline constexpr Tag kIa5String = Tag::from_octet(0x16);
inline constexpr Tag kUtcTime = Tag::from_octet(0x17);
inline constexpr Tag kGeneralizedTime = Tag::from_octet(0x18);
inline constexpr Tag kVisibleString = Tag::from_octet(0x1a);
inline constexpr Tag kUniversalString = Tag::from_octet(0x1c);
inline constexpr Tag kBmpString = Tag::from_octet(0x1e);
inline constexpr Tag kSequence = Tag::from_octet(0x30);
inline constexpr Tag kSet = Tag::from_octet(0x31);

// "SEQUENCE", "[3]", "[APPLICATION 1]".
std::string to_string(Tag tag);

class Element {
 public:
  constexpr Element() = default;
  constexpr Element(Tag tag, const std::uint8_t* begin, const std::uint8_t* content,
                    const std::uint8_t* end)
      : begin_(begin), content_(content), end_(end), tag_(tag) {}

  explicit constexpr operator bool() const { return begin_ != nullptr; }
  [[nodiscard]] constexpr Tag tag() const { return tag_; }
  // Identifier, length and contents.
  [[nodiscard]] constexpr Bytes whole() const { return {begin_, end_}; }
  [[nodiscard]] constexpr Bytes content() const { return {content_, end_}; }
  [[nodiscard]] std::string_view text() const { return as_text(content()); }

 private:
  const std::uint8_t* begin_ = nullptr;
  const std::uint8_t* content_ = nullptr;
  const std::uint8_t* end_ = nullptr;
  Tag tag_;
};

// Whether two's complement starts with an octet that only repeats the sign.
constexpr bool has_needless_octet(Bytes value) {
  return value.size() > 1 && value[0] == (value[1] < 0x80 ? 0x00 : 0xff);
}

// An INTEGER or ENUMERATED of any size. It compares by value, however it was padded.
struct Integer : Element {
  [[nodiscard]] bool negative() const { return !content().empty() && content()[0] >= 0x80; }
  [[nodiscard]] bool positive() const { return !negative() && !magnitude().empty(); }
  // Two's complement without needless leading octets.
  [[nodiscard]] Bytes minimal() const {
    Bytes value = content();
    while (has_needless_octet(value)) value = value.drop(1);
    return value;
  }
  // The contents without leading zeros; empty for zero.
  [[nodiscard]] Bytes magnitude() const;
  // The value, or the nearest one that the type can hold.
  [[nodiscard]] std::int64_t clamped() const;

  friend bool operator==(const Integer& a, const Integer& b) { return a.minimal() == b.minimal(); }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b);
};

struct BitString : Element {
  [[nodiscard]] Bytes octets() const { return content().drop(1); }
  [[nodiscard]] unsigned unused_bits() const { return content().empty() ? 0 : content()[0]; }
  // Bit 0 is the first. Unused bits and bits past the end read as zero.
  [[nodiscard]] bool test(std::size_t bit) const;
  [[nodiscard]] bool any() const;
  // The first 16 named bits, with named bit n at 1 << n.
  [[nodiscard]] unsigned mask() const;
};

// A UTCTime or GeneralizedTime. Two-digit years lie in 1950 to 2049 (RFC 5280 4.1.2.5.1).
struct Time : Element {
  std::int64_t seconds = 0;  // Since 1970-01-01T00:00:00Z, without any fraction.
  bool valid = false;        // Whether the contents name a moment.
  bool fractional = false;
};

}  // namespace dervish::der
