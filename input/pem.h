#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <dervish/bytes.h>
#include <tl/expected.hpp>

namespace dervish::input {

struct PemBlock {
  std::string label;      // "CERTIFICATE", "X509 CRL", ...
  std::string_view text;  // A block that lacks a boundary reaches as far as its neighbour.
  tl::expected<Buffer, std::string> contents;  // The error never quotes the block's text.
};

// Every block in UTF-8 `text`, damaged ones too, in order. The text around blocks is ignored.
// Beyond RFC 7468's lax form, a block may be quoted (in an e-mail, a comment or a patch) or be the
// string literals of source code. Escapes are for undo_escapes().
std::vector<PemBlock> read_pem(std::string_view text);

// One block in RFC 7468's strict form.
std::string encode_pem(std::string_view label, Bytes der);

}  // namespace dervish::input
