#pragma once

#include <gnutls/x509.h>

#include "differential/workers/worker.h"

namespace dervish::worker {

// The status of one certificate, from the request's OCSP responses.
Response status_of(const Request& request, gnutls_x509_crt_t subject, gnutls_x509_crt_t issuer);

}  // namespace dervish::worker
