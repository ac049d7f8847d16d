#include "input/base64.h"

#include <algorithm>
#include <array>

namespace dervish::input {
namespace {

constexpr std::string_view kAlphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// A character's value is below 64; these mark the others.
constexpr std::uint8_t kSpace = 64;
constexpr std::uint8_t kPadding = 65;
constexpr std::uint8_t kForeign = 66;

constexpr auto kValues = [] {
  std::array<std::uint8_t, 256> values{};
  values.fill(kForeign);
  for (std::uint8_t i = 0; i < 64; ++i) values[static_cast<std::uint8_t>(kAlphabet[i])] = i;
  for (const char space : std::string_view(" \t\r\n\v\f")) {
    values[static_cast<std::uint8_t>(space)] = kSpace;
  }
  values['-'] = 62;
  values['_'] = 63;
  values['='] = kPadding;
  return values;
}();

bool has_value(char c) { return kValues[static_cast<std::uint8_t>(c)] < kSpace; }

}  // namespace

std::string_view base64_prefix(std::string_view text) {
  return {text.begin(), std::ranges::find_if_not(text, has_value)};
}

// Looking from the far end skips most characters of ordinary text.
std::string_view from_long_base64_word(std::string_view text) {
  while (text.size() >= kLongWord) {
    std::size_t start = kLongWord;
    while (start != 0 && has_value(text[start - 1])) --start;
    if (start == 0) return text;
    text.remove_prefix(start);
  }
  return {};
}

std::optional<Buffer> decode_base64(std::string_view text) {
  const Bytes in = as_bytes(text);
  Buffer buffer(in.size() / 4 * 3 + 3);
  const std::span<std::uint8_t> out(buffer);
  std::size_t written = 0;
  const auto put_group = [&](std::uint32_t bits) {
    out[written] = static_cast<std::uint8_t>(bits >> 16);
    out[written + 1] = static_cast<std::uint8_t>(bits >> 8);
    out[written + 2] = static_cast<std::uint8_t>(bits);
    written += 3;
  };

  std::uint32_t group = 0;
  unsigned held = 0;
  bool padded = false;
  for (std::size_t i = 0; i < in.size();) {
    // Nearly all of the input is whole groups, which need one branch each.
    if (held == 0 && !padded && in.size() - i >= 4) {
      const std::uint32_t a = kValues[in[i]];
      const std::uint32_t b = kValues[in[i + 1]];
      const std::uint32_t c = kValues[in[i + 2]];
      const std::uint32_t d = kValues[in[i + 3]];
      if ((a | b | c | d) < kSpace) {
        put_group(a << 18 | b << 12 | c << 6 | d);
        i += 4;
        continue;
      }
    }
    const std::uint8_t value = kValues[in[i++]];
    if (value == kSpace) continue;
    if (value == kPadding) {
      padded = true;
      continue;
    }
    if (value == kForeign || padded) return std::nullopt;
    group = group << 6 | value;
    if (++held == 4) {
      put_group(group);
      held = 0;
    }
  }
  if (held == 1) return std::nullopt;
  if (held != 0) {
    put_group(group << (6 * (4 - held)));
    written -= 4 - held;
  }
  buffer.resize(written);
  return buffer;
}

Buffer decode_base64_word(std::string_view word) {
  if (word.size() % 4 == 1) word.remove_suffix(1);
  return decode_base64(word).value_or(Buffer{});
}

std::string encode_base64(Bytes bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  const std::span<char> out(text);
  std::size_t written = 0;
  const auto put = [&](std::uint32_t bits, unsigned characters) {
    for (unsigned i = 0; i < characters; ++i) out[written++] = kAlphabet[bits >> (18 - 6 * i) & 63];
  };
  const auto octet = [&bytes](std::size_t index) -> std::uint32_t { return bytes[index]; };
  for (; bytes.size() >= 3; bytes = bytes.drop(3))
    put(octet(0) << 16 | octet(1) << 8 | octet(2), 4);
  if (bytes.size() == 2) put(octet(0) << 16 | octet(1) << 8, 3);
  if (bytes.size() == 1) put(octet(0) << 16, 2);
  return text;
}

}  // namespace dervish::input
