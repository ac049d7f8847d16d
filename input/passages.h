#pragma once

#include <string_view>
#include <vector>

#include <dervish/bytes.h>

// What is written as base64 or hex with no PEM boundaries, in text that has no escapes. Text that
// stops short gives the bytes that it has, so that the caller can say what was cut off.
namespace dervish::input {

struct Passage {
  std::string_view text;
  Buffer decoded;
};

// The passages of SAML metadata, a JWK's x5c, LDIF, S/MIME, a Kubernetes secret or source code, in
// order. Each starts with DER of a known shape, a file of a known kind, or more text. A passage
// that is all of the text may also hold DER of no known shape.
std::vector<Passage> find_passages(std::string_view text);

// Whether these decoded bytes are text again.
bool opens_text(Bytes bytes);

}  // namespace dervish::input
