#include "input/hex.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace dervish::input {
namespace {

// Removes and returns the next run of characters that are not `separators`.
std::string_view take_word(std::string_view& text, std::string_view separators) {
  text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
  const std::string_view word = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(word.size());
  return word;
}

std::optional<std::size_t> hex_number(std::string_view digits) {
  std::size_t value = 0;
  const char* end = std::to_address(digits.end());
  const auto result = std::from_chars(digits.data(), end, value, 16);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

// A digit's value, or a negative number.
int hex_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  const int letter = c | 0x20;
  return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

void skip_hex_separators(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n\v:,-\\\"'[]"), text.size()));
}

constexpr std::size_t kBytesPerListedLine = 16;

// The bytes of a listing's line, which may go on with the same bytes as characters.
bool append_listed(Buffer& out, std::string_view line) {
  line = line.substr(0, std::min(line.find("   "), line.find('|')));
  const std::size_t before = out.size();
  append(out, take_hex(line, kBytesPerListedLine));
  return out.size() != before;
}

}  // namespace

Buffer take_hex(std::string_view& text, std::size_t most) {
  Buffer out;
  int high = -1;  // A line may break between a byte's two digits.
  for (std::string_view rest = text; out.size() < most;) {
    skip_hex_separators(rest);
    const std::size_t mark = rest.starts_with("0x") || rest.starts_with("0X") ? 2
                             : rest.starts_with('x')                          ? 1
                                                                              : 0;
    rest.remove_prefix(mark);
    if (rest.empty() || hex_value(rest[0]) < 0) break;
    if (mark != 0 && (rest.size() == 1 || hex_value(rest[1]) < 0)) high = 0;
    for (; !rest.empty() && hex_value(rest[0]) >= 0 && out.size() < most; rest.remove_prefix(1)) {
      const int digit = hex_value(rest[0]);
      if (high >= 0) out.push_back(static_cast<std::uint8_t>(high << 4 | digit));
      high = high >= 0 ? -1 : digit;
    }
    text = rest;
  }
  return out;
}

Buffer take_listing(std::string_view& text) {
  constexpr std::size_t kWidestLine = 120;
  constexpr std::size_t kFarthestRepeat = 1 << 12;  // A short text must not ask for gigabytes.
  const std::size_t size = text.size();
  Buffer out;
  bool repeats = false;
  for (std::string_view rest = text;; text = rest) {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
    std::string_view line = rest.substr(0, kWidestLine);
    line = line.substr(0, line.find_first_of("\r\n"));
    if (line.size() == kWidestLine) break;
    rest.remove_prefix(line.size());
    const std::string_view offset = take_word(line, " \t:");
    // "*" says that the line before it is repeated up to the next offset.
    if (offset == "*" && out.size() >= kBytesPerListedLine) {
      repeats = true;
      continue;
    }
    const std::optional<std::size_t> position = hex_number(offset);
    if (std::exchange(repeats, false) && position &&
        *position <= size - rest.size() + kFarthestRepeat) {
      while (out.size() < *position) out.push_back(out[out.size() - kBytesPerListedLine]);
    }
    if (position != out.size()) break;
    if (!append_listed(out, line)) {
      if (line.empty()) text = rest;  // The last line may be the size alone.
      break;
    }
  }
  return out;
}

std::optional<Buffer> decode_hex(std::string_view text) {
  Buffer bytes = take_hex(text, std::string_view::npos);
  skip_hex_separators(text);
  if (!text.empty()) return std::nullopt;
  return bytes;
}

}  // namespace dervish::input
