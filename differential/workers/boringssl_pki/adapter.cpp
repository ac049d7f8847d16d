// BoringSSL's pki library, which is Chrome's verifier: CertPathBuilder, with CheckCRL() or
// CheckOCSP() on each path that it finds. It leaves host names to its caller.

#include <openssl/pool.h>
#include <pki/cert_errors.h>
#include <pki/cert_issuer_source_static.h>
#include <pki/common_cert_errors.h>
#include <pki/crl.h>
#include <pki/encode_values.h>
#include <pki/ocsp.h>
#include <pki/parsed_certificate.h>
#include <pki/path_builder.h>
#include <pki/simple_path_builder_delegate.h>
#include <pki/trust_store_in_memory.h>

#include <openssl/asn1.h>
#include <openssl/obj.h>

#include "differential/workers/refusals.h"
#include "differential/workers/statuses.h"
#include "differential/workers/worker.h"

namespace dervish::worker {
namespace {

namespace errors = bssl::cert_errors;
using bssl::CRLRevocationStatus;

constexpr std::size_t kLeastRsaBits = 1024;

const char* reason_for(const bssl::CertPathErrors& found) {
  for (const auto& [error, reason] :
       std::initializer_list<std::pair<bssl::CertErrorId, const char*>>{
           {errors::kIterationLimitExceeded, "limit"},
           {errors::kTooManyNameConstraintChecks, "limit"},
           {errors::kNoIssuersFound, "no-path"},
           {errors::kUnacceptableSignatureAlgorithm, "algorithm"},
           {errors::kUnacceptablePublicKey, "algorithm"},
           {errors::kFailedParsingSpki, "algorithm"},
           {errors::kVerifySignedDataFailed, "signature"},
           {errors::kSignatureAlgorithmMismatch, "signature"},
           {errors::kValidityFailedNotAfter, "expired"},
           {errors::kValidityFailedNotBefore, "not-yet-valid"},
           {errors::kMissingBasicConstraints, "not-ca"},
           {errors::kBasicConstraintsIndicatesNotCa, "not-ca"},
           {errors::kMaxPathLengthViolated, "path-length"},
           {errors::kKeyCertSignBitNotSet, "key-usage"},
           {errors::kEkuLacksServerAuth, "extended-key-usage"},
           {errors::kEkuLacksClientAuth, "extended-key-usage"},
           {errors::kNotPermittedByNameConstraints, "name-constraints"},
           {errors::kNoValidPolicy, "policy"},
           {errors::kPolicyMappingAnyPolicy, "policy"},
           {errors::kUnconsumedCriticalExtension, "critical-extension"},
           {errors::kCertificateRevoked, "revoked"},
           {errors::kUnableToCheckRevocation, "revocation-unknown"}}) {
    if (found.ContainsError(error)) return reason;
  }
  return "other";
}

// The certificate's own, and then the one that RFC 5280 6.3.3 makes up for any other CRL.
std::vector<bssl::ParsedDistributionPoint> points_of(const bssl::ParsedCertificate& certificate) {
  std::vector<bssl::ParsedDistributionPoint> points;
  bssl::ParsedExtension extension;
  if (certificate.GetExtension(bssl::der::Input(bssl::kCrlDistributionPointsOid), &extension) &&
      !bssl::ParseCrlDistributionPoints(extension.value, &points))
    points.clear();
  points.emplace_back();
  return points;
}

class Delegate : public bssl::SimplePathBuilderDelegate {
 public:
  explicit Delegate(const Request& request)
      : SimplePathBuilderDelegate(kLeastRsaBits, DigestPolicy::kStrong), request_(request) {}

  void CheckPathAfterVerification(const bssl::CertPathBuilder& /*builder*/,
                                  bssl::CertPathBuilderResultPath* path) override {
    if (request_.revocation == "off" || !path->IsValid()) return;
    const std::size_t below_anchor = path->certs.size() - 1;
    const std::size_t count =
        request_.revocation == "leaf" ? std::min<std::size_t>(1, below_anchor) : below_anchor;
    for (std::size_t index = 0; index < count; ++index) {
      const CRLRevocationStatus status = checks_responses(request_) ? answer_for(path->certs, index)
                                                                    : status_of(path->certs, index);
      if (status == CRLRevocationStatus::GOOD) continue;
      path->errors.GetErrorsForCert(index)->AddError(status == CRLRevocationStatus::REVOKED
                                                         ? errors::kCertificateRevoked
                                                         : errors::kUnableToCheckRevocation);
    }
  }

 private:
  // Which CRL to ask is the caller's choice. All are asked, so that their order does not matter.
  [[nodiscard]] CRLRevocationStatus status_of(const bssl::ParsedCertificateList& chain,
                                              std::size_t index) const {
    CRLRevocationStatus best = CRLRevocationStatus::UNKNOWN;
    for (const bssl::ParsedDistributionPoint& point : points_of(*chain[index])) {
      for (const Buffer& crl : request_.crls) {
        const CRLRevocationStatus status =
            bssl::CheckCRL(as_text(crl), chain, index, point, request_.time, std::nullopt);
        if (status == CRLRevocationStatus::REVOKED) return status;
        if (status == CRLRevocationStatus::GOOD) best = status;
      }
    }
    return best;
  }

  // So are all responses. The library has no input for a nonce.
  [[nodiscard]] CRLRevocationStatus answer_for(const bssl::ParsedCertificateList& chain,
                                               std::size_t index) const {
    CRLRevocationStatus best = CRLRevocationStatus::UNKNOWN;
    for (const Buffer& response : request_.ocsp_responses) {
      bssl::OCSPVerifyResult::ResponseStatus details{};
      const bssl::OCSPRevocationStatus status =
          bssl::CheckOCSP(as_text(response), chain[index].get(), chain[index + 1].get(),
                          request_.time, std::nullopt, &details);
      if (status == bssl::OCSPRevocationStatus::REVOKED) return CRLRevocationStatus::REVOKED;
      if (status == bssl::OCSPRevocationStatus::GOOD) best = CRLRevocationStatus::GOOD;
    }
    return best;
  }

  const Request& request_;
};

std::string on_one_line(std::string words) {
  std::ranges::replace(words, '\n', ' ');
  return words.erase(words.find_last_not_of(' ') + 1);
}

// Null if the library refuses it.
std::shared_ptr<const bssl::ParsedCertificate> parse(const Buffer& der, Response& why) {
  bssl::CertErrors found;
  auto certificate = bssl::ParsedCertificate::Create(
      bssl::UniquePtr<CRYPTO_BUFFER>(CRYPTO_BUFFER_new(der.data(), der.size(), nullptr)), {},
      &found);
  if (!certificate) why = reject("malformed", on_one_line(found.ToDebugString()));
  return certificate;
}

std::optional<bssl::KeyPurpose> purpose_of(const std::vector<std::string>& purposes) {
  if (purposes.empty()) return bssl::KeyPurpose::ANY_EKU;
  if (purposes.size() > 1) return std::nullopt;
  if (purposes[0] == kServerAuth) return bssl::KeyPurpose::SERVER_AUTH;
  if (purposes[0] == kClientAuth) return bssl::KeyPurpose::CLIENT_AUTH;
  return std::nullopt;
}

// The library's own words, without its dump of each certificate's name.
Response verdict_of(const bssl::CertPathBuilder::Result& result) {
  if (result.HasValidPath()) return accept();
  const bssl::CertPathBuilderResultPath* path = result.GetBestPathPossiblyInvalid();
  if (path == nullptr) return reject("no-path", "no path was found");
  std::string words = path->errors.GetOtherErrors()->ToDebugString();
  for (std::size_t depth = 0; depth < path->certs.size(); ++depth) {
    const bssl::CertErrors* own = path->errors.GetErrorsForCert(depth);
    if (own != nullptr && own->ContainsAnyErrorWithSeverity(bssl::CertError::SEVERITY_HIGH))
      words += "at depth " + std::to_string(depth) + ": " + own->ToDebugString();
  }
  return reject(reason_for(path->errors), on_one_line(std::move(words)));
}

}  // namespace

Greeting greet() {
  return {"BoringSSL's pki, API " + std::to_string(BORINGSSL_API_VERSION) +
              " (" DERVISH_PEER_ORIGIN ")",
          {"crls", "crls-required", "policies", "purposes", "ocsp", "ocsp-chain", "ocsp-required"},
          {{"entry", "CertPathBuilder::Run"},
           {"verifier", "pki, which is Chrome's"},
           {"delegate",
            "SimplePathBuilderDelegate with 1024 bits and kStrong, as CertificateVerify has it"},
           {"anchors", "AddTrustAnchor, which takes only the name and the key"},
           {"ocsp",
            "CheckOCSP on every response, with no max_age, because that would also limit answers "
            "that have a nextUpdate"},
           {"crls",
            "CheckCRL on every CRL for each distribution point, because the library leaves the "
            "choice to its caller"}}};
}

Response verify(const Request& request) {
  if (const char* obstacle = obstacle_to_responses(request)) return unsupported(obstacle);
  const std::optional<bssl::KeyPurpose> purpose = purpose_of(request.purposes);
  if (!purpose) return unsupported("the only purposes are serverAuth alone and clientAuth alone");
  bssl::der::GeneralizedTime time{};
  if (!bssl::der::EncodePosixTimeAsGeneralizedTime(request.time, &time))
    return unsupported("the library cannot hold this time");
  std::vector<bssl::UniquePtr<ASN1_OBJECT>> identifiers;
  std::set<bssl::der::Input> policies;
  for (const std::string& dotted : request.initial_policy_set) {
    const ASN1_OBJECT* id = identifiers.emplace_back(OBJ_txt2obj(dotted.c_str(), 1)).get();
    if (id == nullptr) return unsupported("the library does not take this policy");
    policies.emplace(bssl::Span(OBJ_get0_data(id), OBJ_length(id)));
  }
  if (policies.empty()) policies.emplace(bssl::kAnyPolicyOid);

  Response why;
  const auto target = parse(request.target, why);
  if (!target) return why;
  Refusals refusals;
  bssl::TrustStoreInMemory anchors;
  bssl::CertIssuerSourceStatic pool;
  for (const std::vector<Buffer>* list : {&request.anchors, &request.intermediates}) {
    for (const Buffer& der : *list) {
      auto certificate = parse(der, why);
      if (!certificate) {
        refusals.add_certificate(why);
      } else if (list == &request.anchors) {
        anchors.AddTrustAnchor(std::move(certificate));
      } else {
        pool.AddCert(std::move(certificate));
      }
    }
  }
  Delegate delegate(request);
  bssl::CertPathBuilder builder(
      target, &anchors, &delegate, time, *purpose,
      static_cast<bssl::InitialExplicitPolicy>(request.initial_explicit_policy), policies,
      static_cast<bssl::InitialPolicyMappingInhibit>(request.initial_policy_mapping_inhibit),
      static_cast<bssl::InitialAnyPolicyInhibit>(request.initial_any_policy_inhibit));
  builder.AddCertIssuerSource(&pool);
  return refusals.settle(verdict_of(builder.Run()));
}

}  // namespace dervish::worker
