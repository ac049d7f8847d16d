#include <dervish/der/strings.h>

#include <unicode/utf8.h>

#include <array>
#include <bit>
#include <climits>

namespace dervish::der {
namespace {

// Which alphabets each octet is in.
constexpr std::uint8_t kInNumeric = 1;
constexpr std::uint8_t kInPrintable = 2;
constexpr std::uint8_t kInVisible = 4;
constexpr std::uint8_t kInIa5 = 8;

constexpr std::array<std::uint8_t, 256> kAlphabets = [] {
  std::array<std::uint8_t, 256> table{};
  const auto add = [&table](std::uint8_t alphabets, std::size_t first, std::size_t last) {
    for (std::size_t octet = first; octet <= last; ++octet) table[octet] |= alphabets;
  };
  add(kInIa5, 0x00, 0x7f);
  add(kInVisible, 0x20, 0x7e);
  add(kInPrintable | kInNumeric, '0', '9');
  add(kInPrintable | kInNumeric, ' ', ' ');
  add(kInPrintable, 'A', 'Z');
  add(kInPrintable, 'a', 'z');
  for (const char mark : std::string_view("'()+,-./:=?")) {
    table[static_cast<std::uint8_t>(mark)] |= kInPrintable;
  }
  return table;
}();

bool all_in(unsigned alphabet, Bytes content) {
  for (const std::uint8_t octet : content) alphabet &= kAlphabets[octet];
  return alphabet != 0;
}

template <class F>
bool decode_utf8(Bytes content, F emit) {
  if (content.size() > INT_MAX) return false;
  const auto length = static_cast<std::int32_t>(content.size());
  const std::uint8_t* octets = content.data();
  for (std::int32_t i = 0; i < length;) {
    UChar32 character = 0;
    U8_NEXT(octets, i, length, character);  // NOLINT(bugprone-*): the inside of ICU's macro
    if (character < 0) return false;
    emit(static_cast<char32_t>(character));
  }
  return true;
}

// Big-endian characters of `width` octets each.
template <class F>
bool decode_fixed(Bytes content, std::size_t width, F emit) {
  if (content.size() % width != 0) return false;
  for (; !content.empty(); content = content.drop(width)) {
    char32_t character = 0;
    for (const std::uint8_t octet : content.take(width)) character = character << 8 | octet;
    if (character > 0x10ffff || (character >= 0xd800 && character <= 0xdfff)) return false;
    emit(character);
  }
  return true;
}

template <class F>
bool decode(Tag type, Bytes content, F emit) {
  if (type == kUtf8String) return decode_utf8(content, emit);
  if (type == kBmpString) return decode_fixed(content, 2, emit);
  if (type == kUniversalString) return decode_fixed(content, 4, emit);
  const bool ascii = type == kPrintableString || type == kIa5String || type == kVisibleString ||
                     type == kNumericString;
  return (type == kTeletexString || (ascii && all_in(kInIa5, content))) &&
         decode_fixed(content, 1, emit);
}

[[gnu::cold]] void note_stray(Rule rule, std::uint8_t alphabet, const Element& element,
                              Diagnostics& log) {
  Bytes stray = element.content();
  while (all_in(alphabet, stray.take(1))) stray = stray.drop(1);
  log.note(rule, element.whole(), quote(as_text(stray.take(1))) + " in " + quote(element.text()));
}

void check_decodes(Rule rule, const Element& element, Tag type, Diagnostics& log) {
  if (!decode(type, element.content(), [](char32_t) {})) {
    log.note(rule, element.whole(), quote(element.text()));
  }
}

}  // namespace

bool is_printable(Bytes content) {
  // Most of a certificate's text passes here, so it goes in blocks, the last of which may overlap.
  using Block = std::uint8_t __attribute__((vector_size(16)));
  using Halves = std::uint64_t __attribute__((vector_size(16)));
  constexpr std::size_t kHalf = sizeof(std::uint64_t);
  if (content.size() < kHalf) return all_in(kInPrintable, content);
  const auto load = [&content](std::size_t at) {
    std::uint64_t half = 0;
    std::memcpy(&half, &content[std::min(at, content.size() - kHalf)], kHalf);
    return half;
  };
  Halves good = ~Halves{};
  for (std::size_t i = 0; i < content.size(); i += 2 * kHalf) {
    const auto c = std::bit_cast<Block>(Halves{load(i), load(i + kHalf)});
    good &=
        std::bit_cast<Halves>(((c | 0x20) - 'a' < 26) | ((c - '\'' <= ':' - '\'') & (c != '*')) |
                              (c == ' ') | (c == '=') | (c == '?'));
  }
  return ~(good[0] & good[1]) == 0;
}

void check_alphabet(const Element& element, Tag type, Diagnostics& log) {
  const auto check = [&](std::uint8_t alphabet, Rule rule) {
    if (!all_in(alphabet, element.content())) note_stray(rule, alphabet, element, log);
  };
  if (type == kPrintableString) {
    check(kInPrintable, Rule::kDerPrintableStringAlphabet);
  } else if (type == kUtf8String) {
    if (all_in(kInIa5, element.content())) return;
    check_decodes(Rule::kDerUtf8StringInvalid, element, type, log);
  } else if (type == kIa5String) {
    check(kInIa5, Rule::kDerIa5StringAlphabet);
  } else if (type == kVisibleString) {
    check(kInVisible, Rule::kDerVisibleStringAlphabet);
  } else if (type == kNumericString) {
    check(kInNumeric, Rule::kDerNumericStringAlphabet);
  } else if (type == kBmpString) {
    check_decodes(Rule::kDerBmpStringInvalid, element, type, log);
  } else if (type == kUniversalString) {
    check_decodes(Rule::kDerUniversalStringInvalid, element, type, log);
  }
}

std::optional<std::u32string> decode_string(Tag type, Bytes content) {
  std::u32string text;
  if (!decode(type, content, [&text](char32_t character) { text += character; })) {
    return std::nullopt;
  }
  return text;
}

std::size_t character_count(Tag type, Bytes content) {
  std::size_t count = 0;
  if (type == kTeletexString) {
    // In T.61 an accent (C1 to CF) and the letter after it are one character.
    for (const std::uint8_t octet : content) count += octet >= 0xc1 && octet <= 0xcf ? 0 : 1;
    return count;
  }
  return decode(type, content, [&count](char32_t) { ++count; }) ? count : content.size();
}

std::string to_utf8(std::u32string_view text) {
  Buffer octets(text.size() * U8_MAX_LENGTH);
  std::size_t length = 0;
  for (const char32_t character : text) U8_APPEND_UNSAFE(octets, length, character);
  return std::string(as_text(Bytes(octets).take(length)));
}

}  // namespace dervish::der
