#include "input/text.h"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include <fmt/format.h>

#include <dervish/bytes.h>

namespace dervish::input {
namespace {

const char* marked_encoding(std::string_view contents, std::int32_t* mark_size) {
  constexpr std::size_t kLongestMark = 5;
  UErrorCode status = U_ZERO_ERROR;
  const auto size = static_cast<std::int32_t>(std::min(contents.size(), kLongestMark));
  return ucnv_detectUnicodeSignature(contents.data(), size, mark_size, &status);
}

// C1 controls, separators and marks that reorder text, and the two points that XML forbids.
bool is_invisible(UChar32 point) {
  return (point >= 0x80 && point < 0xa0) || point == 0x061c || point == 0x200e || point == 0x200f ||
         (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069) ||
         point == 0xfeff || point == 0xfffe || point == 0xffff;
}

struct Escape {
  std::size_t size;
  char character;
  std::size_t times = 1;
};

// The ASCII character whose number is all of `digits`.
std::optional<Escape> numbered(std::string_view digits, int base, std::size_t size) {
  const char* end = std::to_address(digits.end());
  std::uint8_t value = 0;
  if (std::from_chars(digits.data(), end, value, base).ptr != end) return std::nullopt;
  if (value == '\n' || value == '\r' || value == '\t') return Escape{size, '\v'};
  if (value < ' ' || value > '~') return std::nullopt;
  return Escape{size, static_cast<char>(value)};
}

// A string inside a string has its backslashes doubled.
std::optional<Escape> after_backslashes(std::string_view text) {
  constexpr std::size_t kMostBackslashes = 16;
  const std::size_t count = text.substr(0, kMostBackslashes).find_first_not_of('\\');
  if (count == std::string_view::npos) return std::nullopt;
  const char letter = text[count];
  if (letter == 'n' || letter == 'r' || letter == 't') return Escape{count + 1, '\v'};
  if (letter == '/') return Escape{count + 1, '/'};
  if (letter != 'u' || text.size() < count + 5) return std::nullopt;
  return numbered(text.substr(count + 1, 4), 16, count + 5);
}

std::optional<Escape> first_escape(std::string_view text) {
  struct Named {
    std::string_view from;
    char to;
    std::size_t times = 1;
  };
  static constexpr auto kNamed = std::to_array<Named>({
      {"<br>", '\v'},
      {"<br/>", '\v'},
      {"<br />", '\v'},
      {"&nbsp;", ' '},
      {"&plus;", '+'},
      {"&sol;", '/'},
      {"&equals;", '='},
      {"\u00a0", ' '},
      {"\xa0", ' '},
      {"\u200b", ' '},
      {"\u2013", '-', 2},
      {"\u2014", '-', 3},
      {"\u2028", '\v'},
      {"\u202f", ' '},
      {"\ufeff", ' ', 0},
  });
  if (text[0] == '\\') return after_backslashes(text);
  if (text[0] == '%') {
    const std::size_t start = text.starts_with("%25") ? 3 : 1;  // Encoded twice.
    return text.size() < start + 2 ? std::nullopt : numbered(text.substr(start, 2), 16, start + 2);
  }
  if (text.starts_with("&#")) {
    const std::size_t end = text.substr(0, 10).find(';');
    if (end == std::string_view::npos) return std::nullopt;
    const std::size_t start = text[2] == 'x' || text[2] == 'X' ? 3 : 2;
    return numbered(text.substr(start, end - start), start == 3 ? 16 : 10, end + 1);
  }
  for (const auto& [from, to, times] : kNamed) {
    if (text[0] == from[0] && text.starts_with(from)) return Escape{from.size(), to, times};
  }
  return std::nullopt;
}

}  // namespace

std::string decode_text(std::string contents) {
  std::int32_t mark = 0;
  const char* encoding = marked_encoding(contents, &mark);
  if (encoding == nullptr) return contents;
  const std::string_view rest = std::string_view(contents).substr(static_cast<std::size_t>(mark));
  std::string text;
  icu::UnicodeString(rest.data(), static_cast<std::int32_t>(rest.size()), encoding)
      .toUTF8String(text);
  return text;
}

bool has_byte_order_mark(std::string_view contents) {
  return marked_encoding(contents, nullptr) != nullptr;
}

std::string_view undo_escapes(std::string_view text, std::string& buffer) {
  // Where each first byte of an escape next stands. Searching for one byte at a time is fastest.
  constexpr std::string_view kFirsts = "\\%&<\xa0\xc2\xe2\xef";
  std::array<std::size_t, kFirsts.size()> next{};
  std::ranges::transform(kFirsts, next.begin(), [text](char first) { return text.find(first); });
  std::size_t done = 0;
  for (;;) {
    std::size_t& at = *std::ranges::min_element(next);
    if (at == std::string_view::npos) break;
    if (const std::optional<Escape> escape =
            at < done ? std::nullopt : first_escape(text.substr(at))) {
      buffer.append(text, done, at - done).append(escape->times, escape->character);
      done = at + escape->size;
    }
    at = text.find(text[at], at + 1);
  }
  return done == 0 ? text : buffer.append(text, done);
}

std::string escape_controls(std::string_view text) {
  std::string out;
  out.reserve(text.size());
  for (Bytes rest = as_bytes(text); !rest.empty();) {
    std::size_t size = 0;
    UChar32 point = 0;
    U8_NEXT(rest, size, rest.size(), point);
    if (point < 0x20 || point == 0x7f) {
      size = 1;
      out += fmt::format("\\x{:02x}", rest[0]);
    } else if (is_invisible(point)) {
      out += fmt::format("\\u{:04x}", point);
    } else {
      out += as_text(rest.take(size));
    }
    rest = rest.drop(size);
  }
  return out;
}

}  // namespace dervish::input
