#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

// What is left of a file once its objects are taken out. Nothing here decides what an object is.
// Each function gives the position of the first thing of its kind.
namespace dervish::input {

// The remains of a certificate or CRL: a time in DER, as it is or in base64 that has lost its
// start, or a PEM boundary in such base64.
std::optional<std::size_t> find_remains(std::string_view text);

// PEM, base64 or hex with a zero byte beside each character.
std::optional<std::size_t> find_wide_text(std::string_view text);

// Anything that is long enough for a certificate and has no ordinary word in it, whatever its
// encoding. It could as well be a key or a token.
std::optional<std::size_t> find_data(std::string_view text);

}  // namespace dervish::input
