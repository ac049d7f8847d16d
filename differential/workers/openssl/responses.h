#pragma once

#include "differential/workers/openssl/objects.h"

namespace dervish::worker {

// Whether this library has OpenSSL's functions for OCSP.
bool has_ocsp();

// The statuses that the request asks for, along a chain that X509_verify_cert() has accepted.
Response check_responses(const Request& request, STACK_OF(X509) * chain, X509_STORE* store);

}  // namespace dervish::worker
