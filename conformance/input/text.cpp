#include "conformance/input/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include <fmt/format.h>

namespace dervish::conformance {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xfffd;
constexpr char32_t kByteOrderMark = 0xfeff;
constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

struct Layout {
  std::string_view mark;
  std::size_t width;
  bool big_endian;
};

// UTF-32 comes first, as its little-endian mark begins with UTF-16's.
constexpr std::array kLayouts = {
    Layout{"\xff\xfe\0\0"sv, 4, false},
    Layout{"\0\0\xfe\xff"sv, 4, true},
    Layout{"\xff\xfe"sv, 2, false},
    Layout{"\xfe\xff"sv, 2, true},
};

char32_t unit_at(Bytes bytes, std::size_t index, const Layout& layout) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < layout.width; ++i) {
    unit = unit << 8 | bytes[index * layout.width + (layout.big_endian ? i : layout.width - 1 - i)];
  }
  return unit;
}

// The texts that we read (PEM, JSON, hex) are mostly ASCII, whatever language stands around them.
bool is_mostly_ascii(Bytes bytes, const Layout& layout) {
  const std::size_t units = bytes.take(4096).size() / layout.width;
  std::size_t ascii = 0;
  for (std::size_t i = 0; i < units; ++i) {
    const char32_t unit = unit_at(bytes, i, layout);
    if (unit == 0) return false;
    ascii += unit < 0x80 ? 1 : 0;
  }
  return ascii * 2 > units;
}

const Layout* find_layout(Bytes bytes) {
  for (const Layout& layout : kLayouts) {
    if (as_text(bytes).starts_with(layout.mark)) return &layout;
  }
  if (as_text(bytes.take(4096)).find('\0') == std::string_view::npos) return nullptr;
  for (const Layout& layout : kLayouts) {
    if (is_mostly_ascii(bytes, layout)) return &layout;
  }
  return nullptr;
}

bool is_character(char32_t point) { return point < 0xd800 || (point > 0xdfff && point < 0x110000); }

void append_utf8(std::string& out, char32_t point) {
  if (point < 0x80) {
    out += static_cast<char>(point);
    return;
  }
  const unsigned trailing = 1U + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
  out += static_cast<char>(0xff80U >> trailing | point >> (6 * trailing));
  for (unsigned i = trailing; i-- > 0;) out += static_cast<char>(0x80 | (point >> (6 * i) & 0x3f));
}

std::string transcode(Bytes bytes, const Layout& layout) {
  const std::size_t units = bytes.size() / layout.width;
  std::string out;
  out.reserve(units);
  for (std::size_t i = 0; i < units; ++i) {
    char32_t point = unit_at(bytes, i, layout);
    if (layout.width == 2 && point >> 10 == 0xd800 >> 10 && i + 1 < units) {
      const char32_t low = unit_at(bytes, i + 1, layout);
      if (low >> 10 == 0xdc00 >> 10) {
        point = 0x10000 + ((point & 0x3ff) << 10 | (low & 0x3ff));
        ++i;
      }
    }
    if (point == kByteOrderMark && out.empty()) continue;
    append_utf8(out, is_character(point) ? point : kReplacement);
  }
  return out;
}

struct Character {
  char32_t point;
  std::size_t size;
};

std::optional<Character> first_character(Bytes bytes) {
  const unsigned lead = bytes[0];
  if (lead < 0x80) return Character{lead, 1};
  const std::size_t size = 2U + (lead >= 0xe0 ? 1 : 0) + (lead >= 0xf0 ? 1 : 0);
  if (lead < 0xc2 || lead > 0xf4 || size > bytes.size()) return std::nullopt;
  char32_t point = lead & (0x7fU >> size);
  for (const std::uint8_t byte : bytes.take(size).drop(1)) {
    if (byte >> 6 != 2) return std::nullopt;
    point = point << 6 | (byte & 0x3fU);
  }
  const bool overlong = (size == 3 && point < 0x800) || (size == 4 && point < 0x10000);
  if (overlong || !is_character(point)) return std::nullopt;
  return Character{point, size};
}

// C1 controls, separators and marks that reorder text, and the two points that XML forbids.
bool is_invisible(char32_t point) {
  return (point >= 0x80 && point < 0xa0) || point == 0x061c || point == 0x200e || point == 0x200f ||
         (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069) ||
         point == kByteOrderMark || point == 0xfffe || point == 0xffff;
}

struct Replacement {
  std::string_view from;
  std::string_view to;
};

constexpr auto kEscapes = std::to_array<Replacement>({
    {R"(\\r)", "\n"}, {R"(\\n)", "\n"}, {"\\r", "\n"},    {"\\n", "\n"},    {"\\t", " "},
    {"\\/", "/"},     {"\\u002b", "+"}, {"\\u002B", "+"}, {"\\u003d", "="}, {"\\u003D", "="},
    {"&#13;", "\n"},  {"&#10;", "\n"},  {"&#xD;", "\n"},  {"&#xd;", "\n"},  {"&#xA;", "\n"},
    {"&#xa;", "\n"},  {"<br>", "\n"},   {"<br/>", "\n"},  {"<br />", "\n"}, {"\u00a0", " "},
    {"\u200b", ""},   {kUtf8Mark, ""},  {"\xa0", " "},    {"\u2028", "\n"}, {"\u202f", " "},
    {"&#43;", "+"},   {"&#x2B;", "+"},  {"&#x2b;", "+"},  {"&#47;", "/"},   {"&#x2F;", "/"},
    {"&#x2f;", "/"},  {"&#61;", "="},   {"&#x3D;", "="},  {"&#x3d;", "="},
});

}  // namespace

std::string decode_text(std::string contents) {
  if (const Layout* layout = find_layout(as_bytes(contents))) {
    return transcode(as_bytes(contents), *layout);
  }
  std::size_t start = 0;
  while (contents.compare(start, kUtf8Mark.size(), kUtf8Mark) == 0) start += kUtf8Mark.size();
  contents.erase(0, start);
  return contents;
}

bool needs_decoding(Bytes bytes) {
  return find_layout(bytes) != nullptr || as_text(bytes).starts_with(kUtf8Mark);
}

std::string undo_escapes(std::string_view text) {
  std::string out;
  out.reserve(text.size());
  while (!text.empty()) {
    const auto* escape = kEscapes.end();
    if (text[0] == '\\' || text[0] == '&' || text[0] == '<' || (text[0] & 0x80) != 0) {
      escape = std::find_if(kEscapes.begin(), kEscapes.end(),
                            [&](const Replacement& each) { return text.starts_with(each.from); });
    }
    const bool escaped = escape != kEscapes.end();
    out += escaped ? escape->to : text.substr(0, 1);
    text.remove_prefix(escaped ? escape->from.size() : 1);
  }
  return out;
}

std::string undo_url_encoding(std::string_view text) {
  // Form encoding writes a space as "+"; other encoders leave base64's own "+" alone.
  const bool form = text.find("BEGIN+") != std::string_view::npos;
  std::string out;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    const char* end = std::to_address(digits.end());
    std::uint8_t value = 0;
    if (text[i] == '%' && digits.size() == 2 &&
        std::from_chars(digits.data(), end, value, 16).ptr == end) {
      out += static_cast<char>(value);
      i += 2;
    } else {
      out += form && text[i] == '+' ? ' ' : text[i];
    }
  }
  return out;
}

std::string escape_controls(std::string_view text) {
  std::string out;
  out.reserve(text.size());
  for (Bytes rest = as_bytes(text); !rest.empty();) {
    const std::optional<Character> next = first_character(rest);
    const std::size_t size = next ? next->size : 1;
    if (!next || next->point < 0x20 || next->point == 0x7f) {
      out += fmt::format("\\x{:02x}", rest[0]);
    } else if (is_invisible(next->point)) {
      out += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(next->point));
    } else {
      out += as_text(rest.take(size));
    }
    rest = rest.drop(size);
  }
  return out;
}

}  // namespace dervish::conformance
