// OCSP responses, in the steps of OCSP_resp_find_status(3).
#include "differential/workers/openssl/responses.h"

#if defined(OPENSSL_IS_BORINGSSL) || defined(OPENSSL_IS_AWSLC) || \
    defined(LIBRESSL_VERSION_NUMBER) || defined(OPENSSL_NO_OCSP)

namespace dervish::worker {

bool has_ocsp() { return false; }

Response check_responses(const Request& /*request*/, STACK_OF(X509) * /*chain*/,
                         X509_STORE* /*store*/) {
  return unsupported("the library has no OCSP");
}

}  // namespace dervish::worker

#else

#include <openssl/err.h>
#include <openssl/ocsp.h>

#include <ctime>

#include "differential/workers/statuses.h"

namespace dervish::worker {
namespace {

using Basic = Owned<OCSP_BASICRESP, OCSP_BASICRESP_free>;

Response unusable(const std::string& step) {
  return reject("revocation-unknown", ERR_peek_error() == 0 ? step : step + ": " + take_error());
}

std::optional<std::int64_t> seconds_of(const ASN1_GENERALIZEDTIME* time) {
  std::tm parts{};
  if (time == nullptr || ASN1_TIME_to_tm(time, &parts) != 1) return std::nullopt;
  return timegm(&parts);
}

// OCSP_check_nonce(3): zero is the one result that is always an error.
bool has_other_nonce(const Request& request, OCSP_BASICRESP* basic) {
  if (!request.ocsp_nonce) return false;
  Buffer nonce = *request.ocsp_nonce;
  const Owned<OCSP_REQUEST, OCSP_REQUEST_free> asked(OCSP_REQUEST_new());
  OCSP_request_add1_nonce(asked.get(), nonce.data(), static_cast<int>(nonce.size()));
  return OCSP_check_nonce(asked.get(), basic) == 0;
}

// Null if it is of no use, and then `why` has the reason.
Basic verified(const Request& request, const Buffer& der, STACK_OF(X509) * chain, X509_STORE* store,
               Response& why) {
  const auto refuse = [&why](const std::string& step) {
    why = unusable(step);
    return Basic();
  };
  const std::uint8_t* next = der.data();
  const Owned<OCSP_RESPONSE, OCSP_RESPONSE_free> response(
      d2i_OCSP_RESPONSE(nullptr, &next, static_cast<long>(der.size())));
  if (!response || next != der.data() + der.size()) return refuse("d2i_OCSP_RESPONSE");
  if (const int status = OCSP_response_status(response.get()))
    return refuse(OCSP_response_status_str(status));
  Basic basic(OCSP_response_get1_basic(response.get()));
  if (!basic) return refuse("OCSP_response_get1_basic");
  if (OCSP_basic_verify(basic.get(), chain, store, 0) <= 0) return refuse("OCSP_basic_verify");
  return has_other_nonce(request, basic.get()) ? refuse("OCSP_check_nonce") : std::move(basic);
}

// With no request to go by, the CertID is made with the answer's own hash.
bool is_about(const OCSP_SINGLERESP* single, X509* subject, X509* issuer) {
  auto* given = const_cast<OCSP_CERTID*>(OCSP_SINGLERESP_get0_id(single));
  ASN1_OBJECT* algorithm = nullptr;
  OCSP_id_get0_info(nullptr, &algorithm, nullptr, nullptr, given);
  const EVP_MD* hash = EVP_get_digestbyobj(algorithm);
  const Owned<OCSP_CERTID, OCSP_CERTID_free> wanted(
      hash == nullptr ? nullptr : OCSP_cert_to_id(hash, subject, issuer));
  return wanted && OCSP_id_cmp(wanted.get(), given) == 0;
}

Response read_answer(const Request& request, OCSP_SINGLERESP* single) {
  ASN1_GENERALIZEDTIME* from = nullptr;
  ASN1_GENERALIZEDTIME* until = nullptr;
  const int status = OCSP_single_get0_status(single, nullptr, nullptr, &from, &until);
  const std::optional<std::int64_t> start = seconds_of(from);
  if (!start || (until != nullptr && !seconds_of(until)) ||
      !is_current(request, *start, seconds_of(until)))
    return unusable("the answer is not current");
  if (status == V_OCSP_CERTSTATUS_GOOD) return accept();
  return reject(status == V_OCSP_CERTSTATUS_REVOKED ? "revoked" : "revocation-unknown",
                std::string("OCSP_single_get0_status: ") + OCSP_cert_status_str(status));
}

}  // namespace

bool has_ocsp() { return true; }

Response check_responses(const Request& request, STACK_OF(X509) * chain, X509_STORE* store) {
  // OCSP_basic_verify() validates the responder's certificate with the store's settings.
  X509_STORE_set_flags(store, X509_V_FLAG_PARTIAL_CHAIN);
  X509_VERIFY_PARAM_set_time(X509_STORE_get0_param(store), request.time);
  std::vector<Basic> usable;
  Response refusal;
  for (const Buffer& der : request.ocsp_responses) {
    if (Basic basic = verified(request, der, chain, store, refusal))
      usable.push_back(std::move(basic));
  }
  const int below_anchor = sk_X509_num(chain) - 1;
  for (int depth = 0; depth < below_anchor && (depth == 0 || request.revocation == "chain");
       ++depth) {
    Status status;
    if (!refusal.verdict.empty()) status.take(refusal);
    for (const Basic& basic : usable) {
      for (int index = 0; index < OCSP_resp_count(basic.get()); ++index) {
        OCSP_SINGLERESP* single = OCSP_resp_get0(basic.get(), index);
        if (is_about(single, sk_X509_value(chain, depth), sk_X509_value(chain, depth + 1)))
          status.take(read_answer(request, single));
      }
    }
    if (status.result().verdict != "accept") return status.result();
  }
  return accept();
}

}  // namespace dervish::worker

#endif
