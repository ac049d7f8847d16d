// CERT_PKIXVerifyCert(), as cert.h and certt.h describe it. NSS keeps certificates, CRLs and
// verified chains in stores of the whole process, so each request has a process of its own, whose
// end frees all that is made here.
#include <cert.h>
#include <nss.h>
#include <ocsp.h>
#include <prerror.h>
#include <prnetdb.h>
#include <secerr.h>
#include <secoid.h>
#include <sslerr.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <utility>

#include "differential/workers/nss/apart.h"
#include "differential/workers/nss/clock.h"
#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"

namespace dervish::worker {
namespace {

const char* reason_for(PRErrorCode error) {
  switch (error) {
    case SEC_ERROR_BAD_DER:
    case SEC_ERROR_INVALID_TIME:
    case SEC_ERROR_EXTENSION_VALUE_INVALID:
      return "malformed";
    case SEC_ERROR_UNKNOWN_ISSUER:
    case SEC_ERROR_UNTRUSTED_ISSUER:
    case SEC_ERROR_UNTRUSTED_CERT:
      return "no-path";
    case SEC_ERROR_BAD_SIGNATURE:
      return "signature";
    case SEC_ERROR_CERT_SIGNATURE_ALGORITHM_DISABLED:
    case SEC_ERROR_INVALID_ALGORITHM:
    case SEC_ERROR_UNSUPPORTED_KEYALG:
    case SEC_ERROR_UNSUPPORTED_ELLIPTIC_CURVE:
      return "algorithm";
    case SEC_ERROR_PATH_LEN_CONSTRAINT_INVALID:
      return "path-length";
    case SEC_ERROR_INADEQUATE_KEY_USAGE:
      return "key-usage";
    case SEC_ERROR_CERT_NOT_IN_NAME_SPACE:
      return "name-constraints";
    case SEC_ERROR_POLICY_VALIDATION_FAILED:
      return "policy";
    case SEC_ERROR_UNKNOWN_CRITICAL_EXTENSION:
      return "critical-extension";
    case SSL_ERROR_BAD_CERT_DOMAIN:
      return "name-mismatch";
    default:
      // EXPIRED_CERTIFICATE is also for one not yet valid, and REVOKED_CERTIFICATE for one with no
      // status.
      return "other";
  }
}

Response last_error(const std::string& call) {
  const PRErrorCode error = PR_GetError();
  const char* name = PR_ErrorToName(error);
  return reject(reason_for(error), call + ": " + (name != nullptr ? name : std::to_string(error)));
}

SECItem item_of(const Buffer& der) {
  return {siDERCertBuffer, const_cast<std::uint8_t*>(der.data()),
          static_cast<unsigned>(der.size())};
}

// From then on the library can find it as an issuer.
CERTCertificate* import(const Buffer& der) {
  SECItem item = item_of(der);
  return CERT_NewTempCertificate(CERT_GetDefaultCertDB(), &item, nullptr, PR_FALSE, PR_TRUE);
}

// Its error for what does not parse is often only LIBRARY_FAILURE.
Response import_error(const std::string& what) {
  const bool is_reused = PR_GetError() == SEC_ERROR_REUSED_ISSUER_AND_SERIAL;
  Response response = last_error("importing " + what);
  if (response.reason == "other" && !is_reused) response.reason = "malformed";
  return response;
}

// The cache decodes a CRL's entries only when it uses it, and then says nothing of a failure.
bool cache_crl(const Buffer& der) {
  SECItem item = item_of(der);
  return CERT_DecodeDERCrl(nullptr, &item, SEC_CRL_TYPE) != nullptr &&
         CERT_CacheCRL(CERT_GetDefaultCertDB(), SECITEM_DupItem(&item)) == SECSuccess;
}

// The library validates for one usage. A case without a purpose is valid if it is so for any.
std::vector<SECCertificateUsage> usages_for(const std::vector<std::string>& purposes) {
  if (purposes.empty()) {
    return {certificateUsageSSLServer,    certificateUsageSSLClient,
            certificateUsageEmailSigner,  certificateUsageEmailRecipient,
            certificateUsageObjectSigner, certificateUsageStatusResponder,
            certificateUsageIPsec,        certificateUsageSSLCA};
  }
  if (purposes.size() == 1 && purposes[0] == kServerAuth) return {certificateUsageSSLServer};
  if (purposes.size() == 1 && purposes[0] == kClientAuth) return {certificateUsageSSLClient};
  return {};
}

// SEC_StringToOID() refuses 2.999, the arc of examples.
SECOidTag policy_tag(const std::string& dotted) {
  const char* const end = dotted.data() + dotted.size();
  std::uint64_t carried = 0;
  const char* rest = std::from_chars(dotted.data(), end, carried).ptr;
  Buffer contents;
  for (std::uint64_t arc = 0; rest != end;) {
    const std::from_chars_result read = std::from_chars(rest + 1, end, arc);
    if (read.ec != std::errc()) return SEC_OID_UNKNOWN;
    rest = read.ptr;
    arc += 40 * std::exchange(carried, 0);
    for (int shift = 63; shift > 0; shift -= 7) {
      if (arc >> shift != 0) contents.push_back(static_cast<std::uint8_t>(arc >> shift | 0x80));
    }
    contents.push_back(static_cast<std::uint8_t>(arc & 0x7f));
  }
  const SECOidData entry{item_of(contents), SEC_OID_UNKNOWN, "a policy", CKM_INVALID_MECHANISM,
                         INVALID_CERT_EXTENSION};
  return SECOID_AddEntry(&entry);
}

// Returns what cannot be expressed, or null.
const char* obstacle_in(const Request& request) {
  if (usages_for(request.purposes).empty()) {
    return "the only purposes are serverAuth alone and clientAuth alone";
  }
  if (request.initial_policy_mapping_inhibit || request.initial_any_policy_inhibit ||
      (!request.initial_policy_set.empty() && !request.initial_explicit_policy)) {
    return "the only input for policies is a set of which one is required";
  }
  constexpr PRTime kLatest = std::numeric_limits<PRTime>::max() / PR_USEC_PER_SEC;
  if (request.time == 0 || request.time > kLatest || request.time < -kLatest) {
    return "the library does not take this time";
  }
  for (const Name& name : request.names) {
    PRNetAddr address{};
    const bool is_address = PR_StringToNetAddr(name.value.c_str(), &address) == PR_SUCCESS;
    if (name.value.empty() || name.value.find('\0') != std::string::npos ||
        is_address != (name.kind == "IP")) {
      return "the library does not take this name";
    }
  }
  return obstacle_to_staple(request);
}

Response try_usages(const Request& request, CERTCertificate* target, CERTValInParam* inputs) {
  std::optional<Response> missing_issuer;
  for (const SECCertificateUsage usage : usages_for(request.purposes)) {
    CERTVerifyLog log{PORT_NewArena(DER_DEFAULT_CHUNKSIZE)};
    std::array<CERTValOutParam, 2> outputs{{{cert_po_errorLog}, {cert_po_end}}};
    outputs[0].value.pointer.log = &log;
    if (CERT_PKIXVerifyCert(target, usage, inputs, outputs.data(), nullptr) == SECSuccess) {
      return accept();
    }
    const PRErrorCode error = PR_GetError();
    const bool of_target = log.head == nullptr || log.tail->depth == 0;
    const bool of_usage = error == SEC_ERROR_INADEQUATE_CERT_TYPE ||
                          (error == SEC_ERROR_INADEQUATE_KEY_USAGE && of_target);
    if (of_usage && request.purposes.empty()) continue;
    // An issuer that is not for this usage is one that was not found.
    if (error != SEC_ERROR_UNKNOWN_ISSUER) return last_error("CERT_PKIXVerifyCert");
    missing_issuer = last_error("CERT_PKIXVerifyCert");
  }
  return missing_issuer.value_or(
      unsupported("the call needs a usage, and the chain is for none that it knows"));
}

Response validate(const Request& request, CERTCertificate* target, const CERTCertList* anchors) {
  std::vector<CERTValInParam> inputs;
  const auto input = [&inputs](CERTValParamInType type) -> CERTValParamInValue& {
    return inputs.emplace_back(CERTValInParam{type, {}}).value;
  };
  input(cert_pi_date).scalar.time = request.time * PR_USEC_PER_SEC;
  input(cert_pi_trustAnchors).pointer.chain = anchors;

  // With FORBID_NETWORK_FETCHING, a cached CRL would not count for a certificate that has a
  // distribution point. keep_off_the_network() does that flag's work.
  PRUint64 crl_method =
      CERT_REV_M_TEST_USING_THIS_METHOD | CERT_REV_M_REQUIRE_INFO_ON_MISSING_SOURCE;
  const CERTRevocationTests by_crl{1, &crl_method, 0, nullptr,
                                   CERT_REV_MI_REQUIRE_SOME_FRESH_INFO_AVAILABLE};
  const bool has_crls = request.revocation != "off" && !checks_responses(request);
  const CERTRevocationFlags revocation{
      has_crls ? by_crl : CERTRevocationTests{},
      has_crls && request.revocation == "chain" ? by_crl : CERTRevocationTests{}};
  input(cert_pi_revocationFlags).pointer.revocation = &revocation;

  std::vector<SECOidTag> policies(request.initial_policy_set.size());
  std::transform(request.initial_policy_set.begin(), request.initial_policy_set.end(),
                 policies.begin(), policy_tag);
  if (std::count(policies.begin(), policies.end(), SEC_OID_UNKNOWN) > 0) {
    return unsupported("the library does not take this policy");
  }
  if (request.initial_explicit_policy) {
    if (policies.empty()) policies.push_back(SEC_OID_X509_ANY_POLICY);
    CERTValParamInValue& value = input(cert_pi_policyOID);
    value.array.oids = policies.data();
    value.arraySize = static_cast<int>(policies.size());
  }
  input(cert_pi_end);
  return try_usages(request, target, inputs.data());
}

// As ocsp.h has it for a stapled response. The call verifies the responder against the trust in the
// database, and succeeds only on "good".
Response check_staple(const Request& request, CERTCertificate* target,
                      const CERTCertList* anchors) {
  CERTCertTrust trust{};
  CERT_DecodeTrustString(&trust, "CT,C,C");
  for (const CERTCertListNode* node = CERT_LIST_HEAD(anchors); !CERT_LIST_END(node, anchors);
       node = CERT_LIST_NEXT(node)) {
    if (CERT_ChangeCertTrust(CERT_GetDefaultCertDB(), node->cert, &trust) != SECSuccess)
      return unsupported(last_error("CERT_ChangeCertTrust").native);
  }
  const PRTime now = request.time * PR_USEC_PER_SEC;
  stop_clock_at(now);
  const SECItem response = item_of(request.ocsp_responses[0]);
  if (CERT_CacheOCSPResponseFromSideChannel(CERT_GetDefaultCertDB(), target, now, &response,
                                            nullptr) == SECSuccess)
    return accept();
  const bool is_revoked = PR_GetError() == SEC_ERROR_REVOKED_CERTIFICATE;
  return reject(is_revoked ? "revoked" : "revocation-unknown",
                last_error("CERT_CacheOCSPResponseFromSideChannel").native);
}

// The library registers an HTTP client of its own as it starts, and fetches CRLs through that.
// Should some version have another way, it still cannot open a socket, or any other descriptor.
void keep_off_the_network() {
  const rlimit none{};
  if (SEC_RegisterDefaultHttpClient(nullptr) != SECSuccess || setrlimit(RLIMIT_NOFILE, &none) != 0)
    throw std::runtime_error("NSS cannot be kept off the network");
}

bool limits_usage(const CERTCertificate* certificate) {
  return std::ranges::any_of(
      std::array{SEC_OID_X509_EXT_KEY_USAGE, SEC_OID_NS_CERT_EXT_CERT_TYPE}, [&](SECOidTag tag) {
        SECItem value{};
        return CERT_FindCertExtension(certificate, tag, &value) == SECSuccess;
      });
}

Response answer(const Request& request) {
  keep_off_the_network();
  if (const char* obstacle = obstacle_in(request)) return unsupported(obstacle);
  CERTCertificate* target = import(request.target);
  if (target == nullptr) return import_error("the target");
  Refusals refusals;
  CERTCertList* anchors = CERT_NewCertList();
  for (const Buffer& der : request.anchors) {
    if (CERTCertificate* anchor = import(der)) {
      CERT_AddCertToListTail(anchors, anchor);
    } else {
      refusals.add_certificate(import_error("an anchor"));
    }
  }
  bool issuer_limits_usage = false;
  for (const Buffer& der : request.intermediates) {
    if (const CERTCertificate* intermediate = import(der)) {
      issuer_limits_usage = issuer_limits_usage || limits_usage(intermediate);
    } else {
      refusals.add_certificate(import_error("an intermediate"));
    }
  }
  for (const Buffer& der : request.crls) {
    if (request.revocation != "off" && !cache_crl(der))
      refusals.add_crl(last_error("caching a CRL"));
  }
  Response response = validate(request, target, anchors);
  if (request.purposes.empty() && issuer_limits_usage && response.reason == "no-path") {
    response = unsupported("the call needs a usage, and a CA may be for none that it knows");
  }
  if (response.verdict == "accept" && checks_responses(request))
    response = check_staple(request, target, anchors);
  for (const Name& name : request.names) {
    if (response.verdict == "accept" &&
        CERT_VerifyCertName(target, name.value.c_str()) != SECSuccess) {
      response = last_error("CERT_VerifyCertName");
    }
  }
  return refusals.settle(response);
}

}  // namespace

Greeting greet() {
  // Starting takes longer than most cases, so each request's process inherits a started library.
  // Its token would refuse to work after a fork, lest two processes share random numbers.
  setenv("NSS_STRICT_NOFORK", "DISABLED", 1);
  if (NSS_NoDB_Init(nullptr) != SECSuccess)
    throw std::runtime_error(last_error("NSS_NoDB_Init").native);
  return {std::string("NSS ") + NSS_GetVersion(),
          {"crls", "crls-required", "policies", "dns-name", "ip-name", "purposes", "ocsp",
           "ocsp-required"},
          {{"entry", "CERT_PKIXVerifyCert, and CERT_VerifyCertName"},
           {"database", "none, because only the case's anchors are trusted"},
           {"NSS_STRICT_NOFORK", "DISABLED, because each case has a fork of one started process"},
           {"usage", "any that passes if the case has no purpose, because the call needs one"},
           {"revocation",
            "cached CRLs with fresh information required, because the case gives them all"},
           {"fetching",
            "allowed but with no HTTP client, because if it is forbidden a cached CRL does not "
            "count for a certificate with a distribution point"},
           {"ocsp",
            "CERT_CacheOCSPResponseFromSideChannel after the call, with PR_Now replaced, because "
            "it judges a response by the clock"},
           {"slop", "the default: notBefore may be 24 hours ahead (CERT_SetSlopTime)"},
           {"time", "cert_pi_date"}}};
}

Response verify(const Request& request) { return answer_apart(answer, request); }

}  // namespace dervish::worker
