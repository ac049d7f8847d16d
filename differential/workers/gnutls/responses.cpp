// OCSP responses, in the steps of the manual's "OCSP certificate status checking".
#include "differential/workers/gnutls/responses.h"

#include <gnutls/ocsp.h>

#include "differential/workers/statuses.h"

namespace dervish::worker {
namespace {

// What the library has allocated for its caller.
struct Datum : gnutls_datum_t {
  Datum() : gnutls_datum_t{} {}
  Datum(const Datum&) = delete;
  Datum& operator=(const Datum&) = delete;
  ~Datum() { gnutls_free(data); }

  [[nodiscard]] Bytes bytes() const { return {data, size}; }
};

Response unusable(const std::string& why) { return reject("revocation-unknown", why); }

// gnutls_ocsp_resp_check_crt() is not given the issuer, and so leaves this hash to its caller.
bool has_key_hash(gnutls_x509_crt_t subject, gnutls_x509_crt_t issuer,
                  gnutls_digest_algorithm_t digest, Bytes given) {
  gnutls_ocsp_req_t raw = nullptr;
  gnutls_ocsp_req_init(&raw);
  const Owned<gnutls_ocsp_req_int, gnutls_ocsp_req_deinit> asked(raw);
  Datum wanted;
  return gnutls_ocsp_req_add_cert(raw, digest, issuer, subject) == 0 &&
         gnutls_ocsp_req_get_cert_id(raw, 0, nullptr, nullptr, &wanted, nullptr) == 0 &&
         wanted.bytes() == given;
}

// Why the response as a whole is of no use; empty if it is of some.
std::string objection_to(const Request& request, gnutls_ocsp_resp_t response,
                         gnutls_x509_crt_t issuer) {
  if (const int status = gnutls_ocsp_resp_get_status(response))
    return "gnutls_ocsp_resp_get_status: " + std::to_string(status);
  unsigned flags = 0;
  if (const int error = gnutls_ocsp_resp_verify_direct(response, issuer, &flags, 0))
    return std::string("gnutls_ocsp_resp_verify_direct: ") + gnutls_strerror(error);
  if (flags != 0) return "gnutls_ocsp_resp_verify_direct: status " + std::to_string(flags);
  Datum nonce;
  const int error = gnutls_ocsp_resp_get_nonce(response, nullptr, &nonce);
  if (request.ocsp_nonce && error != GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE &&
      nonce.bytes() != Bytes(*request.ocsp_nonce))
    return "gnutls_ocsp_resp_get_nonce gives another nonce";
  return {};
}

void read_answers(const Request& request, gnutls_ocsp_resp_t response, gnutls_x509_crt_t subject,
                  gnutls_x509_crt_t issuer, Status& status) {
  for (unsigned index = 0;; ++index) {
    gnutls_digest_algorithm_t digest{};
    Datum key_hash;
    unsigned said = 0;
    std::time_t from = 0;
    std::time_t until = 0;
    if (gnutls_ocsp_resp_get_single(response, index, &digest, nullptr, &key_hash, nullptr, &said,
                                    &from, &until, nullptr, nullptr) != 0)
      return;
    if (gnutls_ocsp_resp_check_crt(response, index, subject) != 0 ||
        !has_key_hash(subject, issuer, digest, key_hash.bytes()))
      continue;
    if (!is_current(request, from, until == -1 ? std::nullopt : std::optional(until))) {
      status.take(unusable("the answer is not current"));
    } else if (said == GNUTLS_OCSP_CERT_REVOKED) {
      status.take(reject("revoked", "gnutls_ocsp_resp_get_single: revoked"));
    } else {
      status.take(said == GNUTLS_OCSP_CERT_GOOD ? accept()
                                                : unusable("gnutls_ocsp_resp_get_single: unknown"));
    }
  }
}

}  // namespace

Response status_of(const Request& request, gnutls_x509_crt_t subject, gnutls_x509_crt_t issuer) {
  Status status;
  for (const Buffer& der : request.ocsp_responses) {
    gnutls_ocsp_resp_t raw = nullptr;
    gnutls_ocsp_resp_init(&raw);
    const Owned<gnutls_ocsp_resp_int, gnutls_ocsp_resp_deinit> response(raw);
    const gnutls_datum_t datum{const_cast<std::uint8_t*>(der.data()),
                               static_cast<unsigned>(der.size())};
    if (const int error = gnutls_ocsp_resp_import(raw, &datum)) {
      status.take(unusable(std::string("gnutls_ocsp_resp_import: ") + gnutls_strerror(error)));
    } else if (const std::string why = objection_to(request, raw, issuer); !why.empty()) {
      status.take(unusable(why));
    } else {
      read_answers(request, raw, subject, issuer, status);
    }
  }
  return status.result();
}

}  // namespace dervish::worker
