// OCSP responses (RFC 6960 4.2 and 4.4).

#include <dervish/x509/oids.h>

#include "rules/checks.h"

namespace dervish::rules {
namespace {

void check_hash_length(const Checker& check, const der::Element& value, crypto::Hash hash) {
  const std::size_t size = value.content().size();
  if (value && size != crypto::digest(hash, {}).size())
    check.report(Rule::kOcspHashLength, value, std::to_string(size) + " octets");
}

void check_cert_id(const Checker& check, const x509::CertId& id) {
  const crypto::Hash hash = id.hash();
  if (hash == crypto::Hash::kNone) return;
  const der::Element& parameters = id.hash_algorithm.parameters;
  if (parameters && parameters.tag() != der::kNull)
    check.report(Rule::kOcspHashParameters, parameters);
  check_hash_length(check, id.issuer_name_hash, hash);
  check_hash_length(check, id.issuer_key_hash, hash);
}

void check_ocsp_extensions(const Checker& check, const x509::Extensions& extensions,
                           ExtensionHolder holder) {
  check_extension_list(check, extensions, holder);
  for (const x509::Extension& extension : extensions) {
    const der::Oid& id = extension.id;
    if (holder == ExtensionHolder::kSingleResponse
            ? id == oid::kOcspNonce || id == oid::kOcspExtendedRevoke
            : id == oid::kOcspCrlId || id == oid::kOcspArchiveCutoff) {
      check.report(Rule::kOcspExtensionMisplaced, extension.element, oid::describe(id.content()));
    } else if (id == oid::kOcspExtendedRevoke && extension.critical) {
      check.report(Rule::kOcspExtendedRevokeCritical, extension.element);
    }
  }
}

// 2.2. Only the date shows that a revocation is of a certificate that was never issued.
void check_non_issued(const Checker& check, const x509::SingleResponse& single, bool is_declared) {
  if (!single.revocation_time.valid || single.revocation_time.seconds != 0) return;
  const bool refers_to_crl = single.extensions.any_of([](const x509::Extension& extension) {
    return extension.id == oid::kOcspCrlId || extension.id == oid::kReasonCode ||
           extension.id == oid::kInvalidityDate || extension.id == oid::kCertificateIssuer;
  });
  if (!is_declared || refers_to_crl || single.reason() != x509::CrlReason::kCertificateHold)
    check.report(Rule::kOcspNonIssued, single.cert_status);
}

void check_single_response(const Checker& check, const x509::SingleResponse& single) {
  check_cert_id(check, single.cert_id);
  for (const der::Time& time : {single.revocation_time, single.this_update, single.next_update})
    check_no_fraction(check, time);
  if (!single.next_update) {
    check.report(Rule::kOcspNextUpdateMissing, single.element);
  } else if (single.next_update.seconds < single.this_update.seconds) {
    check.report(Rule::kOcspNextUpdateReversed, single.next_update);
  }
  check_ocsp_extensions(check, single.extensions, ExtensionHolder::kSingleResponse);
}

void check_basic_response(const Checker& check, const x509::OcspResponse& response,
                          const x509::Signature& signature) {
  constexpr std::size_t kLongestNonce = 32;
  if (response.version_field.clamped() != 0)
    check.report(Rule::kOcspVersionUnknown, response.version_field);
  check_signature_hash(check, response, signature);
  if (check.profiles().has(Profile::kWebpki)) check_webpki_signature(check, response, signature);
  check_name(check, response.responder_name);
  check_hash_length(check, response.responder_key_hash, crypto::Hash::kSha1);
  check_no_fraction(check, response.produced_at);
  check_ocsp_extensions(check, response.extensions, ExtensionHolder::kOcspResponse);
  if (const auto& nonce = response.nonce;
      nonce && (nonce->content().empty() || nonce->content().size() > kLongestNonce)) {
    check.report(Rule::kOcspNonceLength, *nonce,
                 std::to_string(nonce->content().size()) + " octets");
  }
  if (response.responses.empty()) check.report(Rule::kOcspResponsesEmpty, response.responses);
  const bool declares_non_issued = response.extensions.any_of(
      [](const x509::Extension& extension) { return extension.id == oid::kOcspExtendedRevoke; });
  for (const x509::SingleResponse& single : response.responses) {
    check_single_response(check, single);
    check_non_issued(check, single, declares_non_issued);
  }
  if (response.certs && response.certs.empty()) check.report(Rule::kOcspCertsEmpty, response.certs);
}

}  // namespace

void check_ocsp_response(const Checker& check, const x509::OcspResponse& response,
                         const x509::Signature& signature) {
  if (response.is_successful() != bool{response.type}) {
    check.report(response.type ? Rule::kOcspBytesWithError : Rule::kOcspBytesMissing,
                 response.status);
  }
  if (response.tbs) {
    check_basic_response(check, response, signature);
  } else if (response.type) {
    check.report(Rule::kOcspTypeUnknown, response.type, oid::describe(response.type.content()));
  }
}

}  // namespace dervish::rules
