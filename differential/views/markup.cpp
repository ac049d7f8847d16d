#include "differential/views/markup.h"

#include <fmt/format.h>

#include "conformance/input/text.h"

namespace dervish::differential {
namespace {

// XML, HTML and Markdown all read a numeric reference as the character and never as markup.
std::string with_references(std::string_view text, std::string_view special) {
  std::string out;
  for (const char c : conformance::escape_controls(text)) {
    if (special.find(c) == std::string_view::npos) {
      out += c;
    } else {
      out += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return out;
}

}  // namespace

std::string xml_text(std::string_view text) { return with_references(text, "<>&\"'"); }

std::string markdown_text(std::string_view text) {
  return with_references(text, "<>&\\`*_[]|~$@#!");
}

}  // namespace dervish::differential
