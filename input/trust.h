#pragma once

#include <span>

#include <dervish/bytes.h>

// What `openssl x509 -trustout` appends to a certificate: a SEQUENCE of the purposes that it is
// trusted for, [0] those that it is rejected for, an alias and a key identifier, each optional.
namespace dervish::input {

bool are_trust_settings(Bytes bytes);

// Whether the settings let an anchor serve for all of `purposes`. With none asked for, it must not
// be rejected outright. No settings restrict nothing.
bool allow_purposes(Bytes settings, std::span<const Buffer> purposes);

}  // namespace dervish::input
