#pragma once

#include <string>
#include <string_view>

namespace dervish::differential {

// Any bytes as the text of an XML or HTML element or attribute, on one line.
std::string xml_text(std::string_view text);

// Any bytes as plain text in a line or a table cell of Markdown.
std::string markdown_text(std::string_view text);

}  // namespace dervish::differential
