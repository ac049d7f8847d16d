#include "differential/views/local_paths.h"

#include <algorithm>

namespace dervish::differential {
namespace {

constexpr std::string_view kSeparators = " \t\r\n\"'`()[]<>{},;|=:";

// `word` is between `before` and `after`.
bool is_path(std::string_view before, std::string_view word, std::string_view after) {
  if (word.size() < 2 || word.find('/') == std::string_view::npos) return false;
  if (word.starts_with("//")) return before.ends_with("file:");
  // OpenSSL writes a name as /O=Example/CN=Test.
  if (after.starts_with('=') && word.rfind('/') == 0) return false;
  return word.starts_with('/') || word.starts_with("./") || word.starts_with("../") ||
         word.starts_with("~/");
}

// A path in quotes may have spaces in it.
std::size_t end_of_path(std::string_view text, std::size_t start, std::size_t end) {
  if (start == 0 || (text[start - 1] != '\'' && text[start - 1] != '"')) return end;
  const std::size_t closing = text.find(text[start - 1], start);
  return closing == std::string_view::npos ? end : closing;
}

}  // namespace

std::string without_local_paths(std::string_view text) {
  std::string out;
  for (std::size_t start = 0; start < text.size();) {
    std::size_t end = std::min(text.find_first_of(kSeparators, start), text.size());
    const std::string_view word = text.substr(start, end - start);
    if (is_path(text.substr(0, start), word, text.substr(end))) {
      end = end_of_path(text, start, end);
      const std::string_view path = text.substr(start, end - start);
      const std::string_view file = path.substr(path.rfind('/'));
      out += "[path]";
      if (file.find('.') < file.size() - 1) out += file;
    } else {
      end = std::max(end, start + 1);
      out += text.substr(start, end - start);
    }
    start = end;
  }
  return out;
}

}  // namespace dervish::differential
