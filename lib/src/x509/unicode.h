#pragma once

// What the library asks of ICU.

#include <optional>
#include <string>
#include <string_view>

namespace dervish::x509 {

// RFC 4518 string preparation for caseIgnoreMatch on stored values, as UTF-8. Spaces at the ends
// are dropped and inner runs become one, which matches the same strings as the RFC's own form.
// Nothing if the text has a prohibited character.
std::optional<std::string> prepare_string(std::u32string_view text);

bool is_nfc(std::u32string_view text);

// Whether a label that starts with "xn--" decodes.
bool is_punycode(std::string_view label);

}  // namespace dervish::x509
