#pragma once

namespace dervish::worker {

// Whether the library takes X509_V_FLAG_EXTENDED_CRL_SUPPORT and X509_V_FLAG_USE_DELTAS. Upstream
// BoringSSL has dropped indirect and delta CRLs but keeps the names, so only a trial can tell.
bool has_extended_crls();

}  // namespace dervish::worker
