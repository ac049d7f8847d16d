#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <dervish/bytes.h>

// A forgiving look at BER, for opening wrappers and telling files apart. It judges nothing: the
// library does that, on the very bytes that the file holds.
namespace dervish::conformance::ber {

inline constexpr std::uint8_t kInteger = 0x02;
inline constexpr std::uint8_t kBitString = 0x03;
inline constexpr std::uint8_t kOctetString = 0x04;
inline constexpr std::uint8_t kOid = 0x06;
inline constexpr std::uint8_t kEnumerated = 0x0a;
inline constexpr std::uint8_t kUtcTime = 0x17;
inline constexpr std::uint8_t kGeneralizedTime = 0x18;
inline constexpr std::uint8_t kConstructed = 0x20;
inline constexpr std::uint8_t kSequence = 0x30;
inline constexpr std::uint8_t kContext0 = 0xa0;
inline constexpr std::uint8_t kContext1 = 0xa1;

struct Element {
  std::uint8_t tag = 0;  // The first identifier octet.
  Bytes whole;           // As far as the input goes.
  Bytes contents;
  std::optional<std::size_t> declared_size;  // Of the whole; none for an indefinite length.
  bool complete = false;

  // The first `count` elements of the contents, whatever the tag. Past the last there are absent
  // ones, with the tag 0, so that a shape can be tested without counting.
  [[nodiscard]] std::vector<Element> children(std::size_t count) const;
  [[nodiscard]] Element first_child() const;
  [[nodiscard]] bool present() const { return !whole.empty(); }
};

// The element at the start of `bytes`. Takes no more than one pass, and no stack, at any depth.
Element read(Bytes bytes);

}  // namespace dervish::conformance::ber
