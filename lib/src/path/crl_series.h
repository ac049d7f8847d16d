#pragma once

// What an issuer's CRLs show only side by side (RFC 5280 5.2.3 to 5.2.5). The verdict does not rest
// on all of them, so these rules are advice.

#include <span>

#include "path/session.h"

namespace dervish::path {

// A complete CRL that can be relied on, with its delta if it has one, and what the two say of one
// certificate.
struct UsableCrl {
  const CrlObject* complete;
  const CrlObject* latest;   // The delta, or else the complete CRL. It dates the two (5.2.4).
  const CrlObject* listing;  // Whichever has the entry that counts; null if neither does.
  x509::CrlReason reason;
  unsigned reasons;  // Those that it covers.
  Objections objections;
};

// `crls` are newest first.
void check_series(std::span<const UsableCrl> crls, ProfileSet profiles, Objections& objections);

}  // namespace dervish::path
