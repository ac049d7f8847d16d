// Botan::x509_path_validate(), of Botan 2 or 3, with the default restrictions.
#include <botan/certstor.h>
#include <botan/ocsp.h>
#include <botan/version.h>
#include <botan/x509path.h>

#include <chrono>

#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"

namespace dervish::worker {
namespace {

using Clock = std::chrono::system_clock;

const char* reason_for(Botan::Certificate_Status_Code code) {
  using enum Botan::Certificate_Status_Code;
  switch (code) {
    case SIGNATURE_METHOD_TOO_WEAK:
    case UNTRUSTED_HASH:
    case SIGNATURE_ALGO_UNKNOWN:
      return "algorithm";
    case NO_REVOCATION_DATA:
    case NO_MATCHING_CRLDP:
    case CRL_NOT_YET_VALID:
    case CRL_HAS_EXPIRED:
    case CA_CERT_NOT_FOR_CRL_ISSUER:
    case CRL_BAD_SIGNATURE:
    case OCSP_CERT_NOT_LISTED:
    case OCSP_BAD_STATUS:
    case OCSP_NOT_YET_VALID:
    case OCSP_HAS_EXPIRED:
    case OCSP_SIGNATURE_ERROR:
    case OCSP_ISSUER_NOT_FOUND:
    case OCSP_RESPONSE_MISSING_KEYUSAGE:
    case OCSP_RESPONSE_INVALID:
      return "revocation-unknown";
    case CERT_NOT_YET_VALID:
      return "not-yet-valid";
    case CERT_HAS_EXPIRED:
      return "expired";
    case CERT_ISSUER_NOT_FOUND:
    case CANNOT_ESTABLISH_TRUST:
    case CERT_CHAIN_LOOP:
    case CHAIN_LACKS_TRUST_ROOT:
    case CHAIN_NAME_MISMATCH:
      return "no-path";
    case POLICY_ERROR:
      return "policy";
    case CERT_CHAIN_TOO_LONG:
      return "path-length";
    case NAME_CONSTRAINT_ERROR:
      return "name-constraints";
    case CERT_NAME_NOMATCH:
      return "name-mismatch";
    case UNKNOWN_CRITICAL_EXTENSION:
      return "critical-extension";
    case DUPLICATE_CERT_EXTENSION:
    case EXT_IN_V1_V2_CERT:
    case DUPLICATE_CERT_POLICY:
    case V2_IDENTIFIERS_IN_V1_CERT:
      return "nonconforming";
    case CERT_IS_REVOKED:
      return "revoked";
    case SIGNATURE_ERROR:
      return "signature";
    default:
      // That includes INVALID_USAGE and CA_CERT_NOT_FOR_CERT_ISSUER, which each have two causes.
      return "other";
  }
}

std::optional<Botan::Usage_Type> usage_for(const std::vector<std::string>& purposes) {
  if (purposes.empty()) return Botan::Usage_Type::UNSPECIFIED;
  if (purposes.size() > 1) return std::nullopt;
  if (purposes[0] == kServerAuth) return Botan::Usage_Type::TLS_SERVER_AUTH;
  if (purposes[0] == kClientAuth) return Botan::Usage_Type::TLS_CLIENT_AUTH;
  return std::nullopt;
}

// The library reports what it does not take by throwing.
void take_each(std::span<const Buffer> objects, const auto& take, const auto& refuse) {
  for (const Buffer& der : objects) {
    try {
      take(der);
    } catch (const Botan::Exception& error) {
      refuse(reject("malformed", error.what()));
    }
  }
}

// The response at each place is for the certificate at that place of the path.
auto stapled(const Request& request) {
#if BOTAN_VERSION_MAJOR >= 3
  std::vector<std::optional<Botan::OCSP::Response>> all;
  if (checks_responses(request)) all.emplace_back(std::in_place, request.ocsp_responses[0]);
#else
  std::vector<std::shared_ptr<const Botan::OCSP::Response>> all;
  if (checks_responses(request))
    all.push_back(std::make_shared<Botan::OCSP::Response>(request.ocsp_responses[0]));
#endif
  return all;
}

Response validate(const Request& request, const std::vector<Botan::X509_Certificate>& chain,
                  const Botan::Certificate_Store& store, Botan::Usage_Type usage) try {
  const bool crls = request.revocation != "off";
  const bool all = request.revocation == "chain";
  const std::size_t strength = Botan::Path_Validation_Restrictions().minimum_key_strength();
#if BOTAN_VERSION_CODE >= BOTAN_VERSION_CODE_FOR(3, 11, 0)
  const Botan::Path_Validation_Restrictions restrictions(
      crls, strength, all, std::chrono::seconds::zero(), nullptr, false,
      /*require_self_signed_trust_anchors=*/false);
#else
  const Botan::Path_Validation_Restrictions restrictions(crls, strength, all);
#endif
  // With a timeout of zero, it makes no OCSP request.
  const Botan::Path_Validation_Result result = Botan::x509_path_validate(
      chain, restrictions, store, request.names.empty() ? "" : request.names[0].value, usage,
      Clock::time_point(std::chrono::seconds(request.time)), std::chrono::milliseconds::zero(),
      stapled(request));
  if (!result.successful_validation()) {
    return reject(reason_for(result.result()), result.result_string());
  }
  for (const unsigned bit : request.key_usage) {
    if (!chain[0].allowed_usage(static_cast<Botan::Key_Constraints>(0x8000U >> bit))) {
      return reject("key-usage", "allowed_usage refuses bit " + std::to_string(bit));
    }
  }
  return accept();
} catch (const Botan::Exception& error) {
  return reject("other", error.what());
}

}  // namespace

Greeting greet() {
  return {"Botan " + Botan::short_version_string(),
          {"crls", "crls-required", "dns-name", "key-usage", "purposes", "ocsp", "ocsp-required"},
          {{"entry", "x509_path_validate"},
#if BOTAN_VERSION_CODE >= BOTAN_VERSION_CODE_FOR(3, 11, 0)
           {"require_self_signed_trust_anchors", "off, because an anchor need not be self-signed"},
#endif

           {"restrictions_with_crls",
            "require_rev and ocsp_all_intermediates, because by default no certificate needs a "
            "status. No OCSP request is made"},
           {"crls", "add_crl, which keeps only the latest CRL of each issuer name"},
           {"ocsp", "ocsp_resp, with require_rev, because by default no status is needed"},
           {"key_usage", "allowed_usage after the call, because that has no input for it"},
           {"time", "validation_time"}}};
}

Response verify(const Request& request) {
  const std::optional<Botan::Usage_Type> usage = usage_for(request.purposes);
  if (!usage) return unsupported("the only purposes are serverAuth alone and clientAuth alone");
  if (const char* obstacle = obstacle_to_staple(request)) return unsupported(obstacle);
  if (request.names.size() > 1 || (request.revocation == "leaf" && !checks_responses(request))) {
    return unsupported("it takes one name, and checks CRLs along the whole chain");
  }
  if (request.revocation != "off" && !request.use_deltas) {
    return unsupported("it cannot be told to leave out delta CRLs");
  }
  if (!request.names.empty() && request.names[0].value.empty()) {
    return unsupported("an empty name turns the check off");
  }
  const auto latest = std::chrono::floor<std::chrono::seconds>(Clock::duration::max()).count();
  if (request.time > latest || request.time < -latest) {
    return unsupported("std::chrono::system_clock cannot hold this time");
  }

  std::vector<Botan::X509_Certificate> chain;
  const auto present = [&chain](const Buffer& der) { chain.emplace_back(der); };
  Response malformed;
  take_each({&request.target, 1}, present,
            [&malformed](Response why) { malformed = std::move(why); });
  if (chain.empty()) return malformed;

  Refusals refusals;
  Botan::Certificate_Store_In_Memory store;
  const auto refuse = [&refusals](Response why) { refusals.add_certificate(std::move(why)); };
  take_each(request.intermediates, present, refuse);
  take_each(
      request.anchors,
      [&store](const Buffer& der) { store.add_certificate(Botan::X509_Certificate(der)); }, refuse);
  if (request.revocation != "off") {
    take_each(
        request.crls, [&store](const Buffer& der) { store.add_crl(Botan::X509_CRL(der)); },
        [&refusals](Response why) { refusals.add_crl(std::move(why)); });
  }
  return refusals.settle(validate(request, chain, store, *usage));
}

}  // namespace dervish::worker
