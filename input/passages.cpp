#include "input/passages.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "input/base64.h"
#include "input/hex.h"
#include "input/shape.h"
#include "input/text.h"

namespace dervish::input {
namespace {

constexpr std::size_t kAll = std::string_view::npos;
constexpr std::size_t kHeadCharacters = 512;  // Enough base64 to tell a shape.

// So many random bytes pass for text about once in 300,000 times.
constexpr std::size_t kTextSample = 24;

// Dumps of extension values look a little like certificates, as does chance.
bool is_known(Bytes bytes) {
  const Shape shape = shape_at_start(bytes);
  return is_doubtful(shape) ? find_time(bytes).has_value() : shape != Shape::kUnknown;
}

// What was removed from the front of `before` to leave `after`.
std::string_view taken(std::string_view before, std::string_view after) {
  return before.substr(0, before.size() - after.size());
}

// Removes what stands between two words of one passage: white space, and around a line end the
// marks of a string literal, a comment or a quotation.
bool take_joint(std::string_view& text) {
  constexpr std::string_view kMarks = "\"'\\>#;";
  bool marked = false;
  bool line_ends = false;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char c = text[0];
    if (c == '\r' || c == '\n' || c == '\v') {
      line_ends = true;
    } else if (kMarks.find(c) != kAll || (c == '+' && marked && !line_ends)) {
      marked = true;
    } else if (line_ends && text.starts_with("// ")) {
      text.remove_prefix(2);
    } else if (c != ' ' && c != '\t') {
      break;
    }
  }
  return line_ends || !marked;
}

// Removes and returns the passage's next word; empty if there is none.
std::string_view take_word(std::string_view& text) {
  std::string_view rest = text;
  if (!take_joint(rest)) return {};
  const std::string_view word = base64_prefix(rest);
  rest.remove_prefix(word.size());
  const bool is_key = rest.starts_with(':') || (rest.starts_with('.') && word.size() < 16);
  const bool is_bullet = word == "-" && rest.starts_with(' ');
  if (word.empty() || is_key || is_bullet) return {};
  text = rest;
  return word;
}

// Takes words until they have `wanted` characters. Unless a group of four ends just there, lines
// go on belonging together until one is shorter than the line before it.
Buffer take_base64(std::string_view& text, std::size_t wanted) {
  constexpr std::size_t kWidestLine = 200;
  std::string run(base64_prefix(text));
  text.remove_prefix(run.size());
  std::size_t width = run.size();
  bool full = width <= kWidestLine;
  while (run.size() < wanted || (full && (run.size() > wanted || wanted % 4 != 0))) {
    const std::string_view word = take_word(text);
    if (word.empty()) break;
    run += word;
    full = word.size() >= width && word.size() <= kWidestLine;
    width = word.size();
  }
  text.remove_prefix(std::min(text.find_first_not_of('='), text.size()));
  return decode_base64_word(run);
}

std::optional<Passage> find_base64(std::string_view text) {
  while (!(text = from_long_base64_word(text)).empty()) {
    const Buffer start = decode_base64_word(base64_prefix(text.substr(0, kTextSample / 3 * 4)));
    std::string_view rest = text;
    if (opens_text(start) || shape_of_file(start) != Shape::kUnknown) {
      Buffer decoded = take_base64(rest, 0);
      return Passage{taken(text, rest), std::move(decoded)};
    }
    std::string_view head = text.substr(0, kHeadCharacters);
    if (start[0] == tags::kSequence &&
        shape_at_start(take_base64(head, kHeadCharacters)) != Shape::kUnknown) {
      const std::size_t size = ber::read(start).declared_size.value_or(0);
      Buffer decoded = take_base64(rest, (size * 4 + 2) / 3);
      if (is_known(decoded)) return Passage{taken(text, rest), std::move(decoded)};
    }
    text = rest.substr(base64_prefix(rest).size());
  }
  return std::nullopt;
}

// Tries `take` at each word that begins with `start`, and at each such word after 0x or \x.
template <class Take>
std::optional<Passage> find_word(std::string_view text, std::string_view start, Take take) {
  for (std::size_t at = 0; (at = text.find(start, at)) != kAll;) {
    const std::string_view from = text.substr(at);
    std::string_view rest = from;
    if (at == 0 || !is_base64(text[at - 1]) || text[at - 1] == 'x' || text[at - 1] == 'X') {
      Buffer decoded = take(rest);
      // A signature in OpenSSL's text is a SEQUENCE in hex too.
      const bool wanted = is_known(decoded) ? find_time(decoded).has_value() : opens_text(decoded);
      if (wanted) return Passage{taken(from, rest), std::move(decoded)};
    }
    at += std::max(taken(from, rest).size(), start.size());
  }
  return std::nullopt;
}

std::optional<Passage> find_listing(std::string_view text) {
  return find_word(text, "0000", take_listing);
}

std::optional<Passage> find_hex(std::string_view text) {
  return find_word(text, "30", [](std::string_view& rest) {
    std::string_view ahead = rest;
    const Buffer header = take_hex(ahead, 6);
    if (header.size() < 6 || header[1] < 0x80 || header[1] > 0x84) return Buffer{};
    return take_hex(rest, ber::read(header).declared_size.value_or(kAll));
  });
}

// Each finder gets the text between the passages of the one before it, as hex is valid base64.
void collect(std::string_view text, std::size_t finder, std::vector<Passage>& passages) {
  constexpr std::array kFinders = {find_listing, find_hex, find_base64};
  if (finder == kFinders.size()) return;
  while (std::optional<Passage> passage = kFinders.at(finder)(text)) {
    const auto start = static_cast<std::size_t>(passage->text.data() - text.data());
    collect(text.substr(0, start), finder + 1, passages);
    text.remove_prefix(start + passage->text.size());
    passages.push_back(std::move(*passage));
  }
  collect(text, finder + 1, passages);
}

// All of the text as one passage, if its start shows that it is worth decoding.
template <class Decode>
std::vector<Passage> as_a_whole(std::string_view text, Bytes start, Decode decode) {
  if (!looks_like_sequence(start) && !is_known(start) && !opens_text(start)) return {};
  std::optional<Buffer> decoded = decode(text);
  if (!decoded) return {};
  std::vector<Passage> whole;
  whole.push_back({text, std::move(*decoded)});
  return whole;
}

}  // namespace

std::vector<Passage> find_passages(std::string_view text) {
  constexpr std::size_t kStart = 1 << 14;  // As far as a signature, for DER with the wrong tag.
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  std::string_view start = text.substr(0, kStart);
  std::vector<Passage> passages = as_a_whole(text, take_hex(start, kAll), decode_hex);
  if (passages.empty()) collect(text, 0, passages);
  if (!passages.empty()) return passages;
  start = text.substr(0, kStart);
  return as_a_whole(text, take_base64(start, kStart), decode_base64);
}

bool opens_text(Bytes bytes) {
  if (bytes.size() < kTextSample) return false;
  std::string_view start = as_text(bytes.take(kTextSample));
  std::string decoded;
  if (has_byte_order_mark(start)) start = decoded = decode_text(std::string(start));
  std::size_t beyond_ascii = 0;
  for (const std::uint8_t byte : as_bytes(start)) {
    if (byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r') return false;
    beyond_ascii += byte >> 7;
  }
  return beyond_ascii * 6 <= start.size();
}

}  // namespace dervish::input
