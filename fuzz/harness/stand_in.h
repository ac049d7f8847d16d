#pragma once

#include <cstddef>

#include <dervish/crypto/verifier.h>

namespace dervish::fuzz {

// How many octets at the end of a signature name its key.
inline constexpr std::size_t kKeyMarkSize = 2;

// Takes the place of signature arithmetic, which no mutation could get past. A signature is good,
// whatever the message, if it ends in the same octets as the key does. So an edited certificate is
// still signed, and by one issuer rather than by all. A key that ends in 00 cannot be loaded.
const crypto::Verifier& stand_in();

}  // namespace dervish::fuzz
