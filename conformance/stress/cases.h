#pragma once

// Inputs that make a careless validator work without end, in any size.

#include <cstddef>

#include "conformance/case.h"

namespace dervish::conformance::stress {

enum class Mesh : std::uint8_t {
  kTrusted,    // The root certifies the last CA.
  kUntrusted,  // Nothing leads to the root.
  kForbidden,  // As kTrusted, but the root excludes the leaf's name: every path fails at its end.
};
// Each CA certifies every other, and the first issues the leaf.
Case cross_signed_mesh(unsigned authorities, Mesh kind);

// A line of CAs that leads to no anchor, in which each has `width` certificates from the next. A CA
// that is alone has them from itself.
Case layered_issuers(unsigned depth, unsigned width);
// Certificates for the leaf's issuer, each with another key and none with the right one.
Case impostors(unsigned count);

// The leaf has `count` names, and each is permitted by one of its issuer's `count` constraints.
Case names_against_constraints(unsigned count);

// Each CA maps each of `width` policies to all of them, so the RFC's tree has width^depth leaves.
Case multiplying_policies(unsigned depth, unsigned width);

// A line of CAs, each with its CRL.
Case revocation_along(unsigned authorities);

// The leaf's CRL comes from a signer whose own status comes from the next, round to the first.
Case crl_signer_cycle(unsigned signers);

// The leaf has an otherName of SEQUENCEs nested so deep.
Case deep_nesting(std::size_t depth);

// The leaf's serial number claims a length of 4 GB.
Case huge_length();

// The leaf's issuer has an RSA modulus of this size.
Case huge_key(std::size_t bits);

// The leaf's CRL has so many entries with reason codes. The last one revokes it.
Case long_crl(std::size_t entries);

}  // namespace dervish::conformance::stress
