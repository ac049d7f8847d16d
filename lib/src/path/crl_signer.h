#pragma once

#include <optional>

#include "path/session.h"

namespace dervish::path {

// RFC 5280 6.3.3 (f) and (g): the path of whoever signed `crl`, which is to give the status of
// chain[0]. `delegated` says that this certificate names the CRL's issuer as its cRLIssuer.
//
// Whether there is a path does not depend on the strictness; what kStrict has against the signer
// comes with it. If there is none, `why_not` says why.
std::optional<Candidate> find_crl_signer(Session& session, CrlObject& crl, Chain chain,
                                         bool delegated, Objections& why_not);

}  // namespace dervish::path
