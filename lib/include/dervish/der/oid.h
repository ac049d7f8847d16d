#pragma once

// Object identifiers are handled as the contents octets of their encoding.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/der/element.h>

namespace dervish::der {

class Reader;

struct Oid : Element {
  static Oid read(Reader& in, const char* name);
  friend bool operator==(const Oid& a, Bytes b) { return a.content() == b; }
};

// An identifier encoded at compile time from its dotted form.
class OidConstant {
 public:
  consteval explicit OidConstant(std::string_view dotted) {
    std::uint64_t arc = 40 * static_cast<std::uint64_t>(dotted[0] - '0');
    std::uint64_t digits = 0;
    for (std::size_t i = 2; i <= dotted.size(); ++i) {
      if (i < dotted.size() && dotted[i] != '.') {
        digits = digits * 10 + static_cast<std::uint64_t>(dotted[i] - '0');
        continue;
      }
      arc += digits;
      for (int shift = 56; shift > 0; shift -= 7) {
        if (arc >> shift != 0) octets_.at(size_++) = (arc >> shift & 0x7f) | 0x80;
      }
      octets_.at(size_++) = arc & 0x7f;
      arc = digits = 0;
    }
  }
  [[nodiscard]] constexpr Bytes bytes() const { return {octets_.data(), size_}; }
  constexpr operator Bytes() const { return bytes(); }

 private:
  std::array<std::uint8_t, 15> octets_{};
  std::uint8_t size_ = 0;
};

// "2.5.29.19". Arcs may have any size; one of more than 1,024 octets is given in hexadecimal.
std::string oid_to_string(Bytes content);
// The contents octets for a dotted identifier, or nothing if it is not one.
std::optional<Buffer> oid_from_string(std::string_view dotted);

}  // namespace dervish::der
