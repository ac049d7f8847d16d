#pragma once

#include <string_view>

#include <dervish/bytes.h>

namespace dervish::fuzz {

// The least that is a certificate, for targets whose input is only a part of one. It is valid from
// 1950 to 9999, and the stand-in takes it for signed by any other. `extensions` is Extension
// elements one after another; the names are common names, and an empty one is the empty Name.
Buffer bare_certificate(std::string_view issuer, std::string_view subject, Bytes extensions);

}  // namespace dervish::fuzz
