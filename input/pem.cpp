#include "input/pem.h"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "input/base64.h"

namespace dervish::input {
namespace {

constexpr std::size_t kLongestPrefix = 200;

// A line such as "-----BEGIN CERTIFICATE-----", as positions in the text.
struct Boundary {
  bool begins;
  std::size_t start;
  std::size_t end;
  std::string label;
};

bool is_label_character(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == ' ' || c == '#' || c == '.' ||
         c == '+';  // Form encoding writes a space so.
}

std::string_view trim(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t");
  if (start == std::string_view::npos) return {};
  return text.substr(start, text.find_last_not_of(" \t") + 1 - start);
}

std::string single_spaced(std::string_view words) {
  std::string out;
  for (const char c : words) {
    if (c != ' ' && c != '+') {
      out += c;
    } else if (!out.ends_with(' ')) {
      out += ' ';
    }
  }
  return std::string(trim(out));
}

// What stands on its line before the position `at`.
std::string_view line_prefix(std::string_view text, std::size_t at) {
  const std::string_view before =
      text.substr(at - std::min(at, kLongestPrefix)).substr(0, std::min(at, kLongestPrefix));
  return trim(before.substr(before.find_last_of("\r\n") + 1));
}

// A boundary in the middle of a sentence, with no base64 beside it, is only being talked about.
bool is_mention(std::string_view text, const Boundary& boundary) {
  constexpr std::size_t kNearby = 100;
  constexpr std::size_t kLongerThanAWord = 24;
  const std::string_view prefix = line_prefix(text, boundary.start);
  const auto is_small_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  if (prefix.find('\v') != std::string_view::npos || prefix.find(' ') == std::string_view::npos ||
      std::none_of(prefix.begin(), prefix.end(), is_small_letter)) {
    return false;
  }
  const std::string_view after = text.substr(boundary.end, kNearby);
  const std::string_view beside = boundary.begins ? after.substr(0, after.find("--")) : prefix;
  return std::search_n(beside.begin(), beside.end(), kLongerThanAWord, true,
                       [](char c, bool wanted) { return is_base64(c) == wanted; }) == beside.end();
}

std::optional<Boundary> find_boundary(std::string_view text, std::size_t from) {
  constexpr std::size_t kDashes = 5;
  const auto skip_dashes = [text](std::size_t at) {
    return std::min(text.find_first_not_of('-', at), text.size());
  };
  for (std::size_t start = from; (start = text.find("---", start)) != std::string_view::npos;) {
    const std::size_t first = skip_dashes(start);
    const std::string_view rest = text.substr(first);
    const auto size = std::ranges::find_if_not(rest, is_label_character) - rest.begin();
    const std::size_t last = first + static_cast<std::size_t>(size);
    const std::string words = single_spaced(text.substr(first, last - first));
    const bool begins = words.starts_with("BEGIN ");
    // With no line breaks, the next boundary's dashes follow at once.
    const std::size_t end = std::min(skip_dashes(last), last + kDashes);
    if ((begins || words.starts_with("END ")) && (end != last || end == text.size())) {
      Boundary boundary{begins, start, end, words.substr(words.find(' ') + 1)};
      if (!is_mention(text, boundary)) return boundary;
    }
    start = last;
  }
  return std::nullopt;
}

bool is_quote(char c) { return c == '"' || c == '\''; }

// One line without the marks that quote it. A "+" or "/" is dropped only as part of `prefix` or
// outside a string literal's quotes, as both are base64 too.
std::string_view unquote(std::string_view line, std::string_view prefix) {
  line = trim(line);
  if (line.starts_with(prefix)) line.remove_prefix(prefix.size());
  line.remove_prefix(std::min(line.find_first_not_of("> \t"), line.size()));
  if (line.ends_with('\\')) line.remove_suffix(1);
  const std::size_t open = line.find_first_not_of("+ ");
  if (open != std::string_view::npos && is_quote(line[open])) line.remove_prefix(open + 1);
  const std::size_t close = line.find_last_not_of("+,. ");
  if (close != std::string_view::npos && is_quote(line[close])) line = line.substr(0, close);
  return line;
}

std::string plain_base64(std::string_view body, std::string_view prefix) {
  std::string out;
  out.reserve(body.size());
  while (!body.empty()) {
    const std::string_view raw = body.substr(0, body.find_first_of("\r\n"));
    body.remove_prefix(std::min(raw.size() + 1, body.size()));
    const std::string_view line = unquote(raw, prefix);
    // RFC 1421 puts headers, such as "Proc-Type: 4,ENCRYPTED", before the data.
    if (out.empty() && line.find(": ") != std::string_view::npos) continue;
    out += line;
  }
  return out;
}

tl::expected<Buffer, std::string> decode_body(std::string_view text, const Boundary& begin,
                                              const Boundary& end) {
  if (begin.label != end.label) {
    return tl::unexpected(
        fmt::format("the {} block is cut off: the next END line is not its own", begin.label));
  }
  const std::string_view body = text.substr(begin.end, end.start - begin.end);
  std::string_view prefix = line_prefix(text, end.start);
  if (!line_prefix(text, begin.start).ends_with(prefix)) prefix = {};
  std::optional<Buffer> der = prefix.empty() ? decode_base64(body) : std::nullopt;
  if (!der) der = decode_base64(plain_base64(body, prefix));
  if (!der) return tl::unexpected(fmt::format("the {} block is not valid base64", begin.label));
  return std::move(*der);
}

}  // namespace

std::vector<PemBlock> read_pem(std::string_view text) {
  std::vector<PemBlock> blocks;
  std::size_t end = 0;
  for (std::optional<Boundary> boundary = find_boundary(text, 0); boundary;) {
    const std::size_t start = boundary->begins ? boundary->start : end;
    PemBlock block{boundary->label, {}, {}};
    std::optional<Boundary> following = find_boundary(text, boundary->end);
    if (boundary->begins && following && !following->begins) {
      block.contents = decode_body(text, *boundary, *following);
      end = following->end;
      following = find_boundary(text, end);
    } else {
      block.contents = tl::unexpected(fmt::format("the {} block is cut off: it has no {} line",
                                                  block.label, boundary->begins ? "END" : "BEGIN"));
      const std::size_t next = following ? following->start : text.size();
      end = boundary->begins ? next : boundary->end;
    }
    block.text = text.substr(start, end - start);
    blocks.push_back(std::move(block));
    boundary = std::move(following);
  }
  return blocks;
}

std::string encode_pem(std::string_view label, Bytes der) {
  constexpr std::size_t kBytesPerLine = 48;
  std::string text = fmt::format("-----BEGIN {}-----\n", label);
  for (; !der.empty(); der = der.drop(kBytesPerLine)) {
    text += encode_base64(der.take(kBytesPerLine));
    text += '\n';
  }
  return text + fmt::format("-----END {}-----\n", label);
}

}  // namespace dervish::input
