#pragma once

#include <string>
#include <string_view>

namespace dervish::differential {

// Any bytes as the text of an XML or HTML element or attribute, on one line.
std::string xml_text(std::string_view text);

// Any bytes as plain text in a line or a table cell of Markdown.
std::string markdown_text(std::string_view text);

// Any bytes as the address of a link.
std::string markdown_address(std::string_view text);

// Any bytes as a code span, outside a table. Unlike markdown_text(), it reads well unrendered.
std::string markdown_code(std::string_view text);

// Lines as a fenced block, which none of them can close.
std::string markdown_block(std::string_view language, std::string_view lines);

}  // namespace dervish::differential
