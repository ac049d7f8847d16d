#pragma once

// For a fuzz target that checks signatures. If the program defines this function, Dervish's mutator
// calls it for each signed part that it has changed, such as a TBSCertificate.
//
// It writes the octets of the signature's BIT STRING, at most `room` of them, and returns how many.
// With 0 the old signature stays.

#include <stddef.h>  // NOLINT(modernize-deprecated-headers)
#include <stdint.h>  // NOLINT(modernize-deprecated-headers)

#ifdef __cplusplus
extern "C" {
#endif

size_t dervish_sign(const uint8_t* signed_part, size_t size, uint8_t* signature, size_t room);

#ifdef __cplusplus
}
#endif
