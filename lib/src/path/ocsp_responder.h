#pragma once

#include "path/session.h"

namespace dervish::path {

// Whoever signed a response.
struct Responder {
  bool is_authorized = false;
  // If it is authorized, what kStrict has against it. If not, why.
  Objections objections;
  // The key of a delegate without ocsp-nocheck, which a status can revoke; empty for any other.
  Bytes revocable_key;
};

// RFC 6960 3.2 (2) to (4) and 4.2.2.2, for answers about the certificates that issuers[0] issued.
// The result does not depend on the strictness.
Responder find_responder(Session& session, OcspObject& response, Chain issuers, Asker asker);

}  // namespace dervish::path
