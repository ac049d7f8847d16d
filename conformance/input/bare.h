#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include <dervish/bytes.h>

// DER written as text with no PEM boundaries. Text that stops short gives the bytes that it has,
// so that the caller can say what was cut off.
namespace dervish::conformance {

// A text that is all hexadecimal: plain, with separators, with 0x or \x, a C array, or a listing
// with offsets such as xxd and `hexdump -C` print.
std::optional<Buffer> decode_hex(std::string_view text);

// A text that is all base64.
std::optional<Buffer> decode_bare_base64(std::string_view text);

// Base64 of DER or of PEM among other text, as in SAML metadata, a JWK's x5c, LDIF, S/MIME or a
// Kubernetes secret. Some of what it returns may be neither.
std::vector<Buffer> find_base64(std::string_view text);

}  // namespace dervish::conformance
