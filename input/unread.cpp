#include "input/unread.h"

#include <algorithm>

#include "input/base64.h"
#include "input/shape.h"

namespace dervish::input {
namespace {

constexpr std::string_view kSpaces = " \t\r\n\v";

bool has_remains(Bytes bytes) {
  return find_time(bytes) || as_text(bytes).find(" CERTIFICATE-") != std::string_view::npos ||
         as_text(bytes).find("X509 CRL-") != std::string_view::npos;
}

// No encoding of bytes has short runs with small letters beyond those of hex.
bool is_ordinary(std::string_view word) {
  constexpr std::size_t kLongestWord = 24;
  return word.size() <= kLongestWord &&
         std::ranges::any_of(word, [](char c) { return c > 'f' && c <= 'z' && c != 'x'; });
}

}  // namespace

std::optional<std::size_t> find_remains(std::string_view text) {
  if (const std::optional<std::size_t> time = find_time(as_bytes(text))) return time;
  for (std::string_view rest = text; !(rest = from_long_base64_word(rest)).empty();) {
    const std::string_view word = base64_prefix(rest);
    for (std::size_t lost = 0; lost < 4; ++lost) {
      if (has_remains(decode_base64_word(word.substr(lost)))) return text.size() - rest.size();
    }
    rest.remove_prefix(word.size());
  }
  return std::nullopt;
}

std::optional<std::size_t> find_wide_text(std::string_view text) {
  constexpr std::size_t kEnough = 48;
  std::size_t count = 0;
  for (std::size_t at = text.find('\0'); at < text.size(); ++at) {
    if (text[at] == '\0') continue;
    count = text[at - 1] == '\0' && is_base64(text[at]) ? count + 1 : 0;
    if (count == kEnough) return at;
  }
  return std::nullopt;
}

std::optional<std::size_t> find_data(std::string_view text) {
  constexpr std::size_t kEnough = 200;
  // `openssl x509 -text` prints a key and a signature in hex with colons.
  const bool from_openssl = text.find("  Signature Algorithm: ") != std::string_view::npos;
  // Words in other scripts, and padding, count for nothing.
  const auto counts = [](char c) { return c != '\0' && (c & 0x80) == 0; };
  std::size_t start = 0;
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find_first_not_of(kSpaces, at)) < text.size();) {
    const std::string_view word = text.substr(at, text.find_first_of(kSpaces, at) - at);
    if (count == 0) start = at;
    const bool ordinary = is_ordinary(word) || (from_openssl && word.ends_with(':'));
    count = ordinary ? 0 : count + static_cast<std::size_t>(std::ranges::count_if(word, counts));
    if (count >= kEnough) return start;
    at += word.size();
  }
  return std::nullopt;
}

}  // namespace dervish::input
