#pragma once

// Which certificates and reasons a CRL speaks for (RFC 5280 6.3.3 (b) to (d)).

#include <set>
#include <string>
#include <vector>

#include "path/objects.h"
#include "path/session.h"

namespace dervish::path {

// A distribution point, with its names in a form that compares as equal strings.
struct Point {
  std::vector<std::string> crl_issuers;  // Distinguished names in comparison form.
  bool indirect = false;                 // Whether those come from a cRLIssuer field.
  std::set<std::string> names;
  unsigned reasons = x509::kAllReasons;
};

// Those of the certificate, then the one that 6.3.3 assumes for the issuer's other CRLs.
std::vector<Point> distribution_points(const CertificateObject& object,
                                       x509::NameMatching matching);

// The reasons for which `crl`, whose issuer is one of the point's, covers the certificate. Zero if
// the certificate is outside its scope.
unsigned covered_reasons(const CrlObject& crl, const Point& point,
                         const x509::Certificate& certificate, x509::NameMatching matching);

// Whether one of the names is `wanted`, byte for byte.
bool has_encoding_of(const x509::GeneralNames& names, const x509::Name& wanted);

// What the issuers got wrong in tying a certificate to a CRL that covers it.
void check_agreement(const CrlObject& crl, const CertificateObject& object, ProfileSet profiles,
                     Objections& objections);

// Whether `delta` may be combined with `complete`, which has the same issuer (5.2.4, 6.3.3 (c)).
bool updates(const x509::Crl& delta, const x509::Crl& complete);
// Whether its own numbers keep `delta` from going with any complete CRL.
bool updates_nothing(const x509::Crl& delta);
bool same_scope(const x509::Crl& a, const x509::Crl& b);
// Whether the two have the same scope and authority key identifier.
bool same_series(const x509::Crl& delta, const x509::Crl& complete);

}  // namespace dervish::path
