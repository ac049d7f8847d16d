#include <dervish/rules/lint.h>

#include <algorithm>

#include "rules/checks.h"

namespace dervish {
namespace {

void lint_certificate(const rules::Checker& check, Bytes input, rules::Position position,
                      const crypto::Verifier& verifier) {
  const x509::Certificate certificate = x509::decode_certificate(input, check.log());
  if (!certificate.intact) return;
  const ProfileSet profiles = check.profiles();
  const x509::PublicKey key = decode_public_key(certificate.key_info, check.log());
  const x509::Signature signature = decode_signature(certificate, check.log());
  const auto self_signed = [&] {
    return names_match(certificate.issuer, certificate.subject, x509::name_matching(profiles)) &&
           rules::verifies_itself(certificate, key, signature, profiles, verifier);
  };
  check_certificate(check, {certificate, key, signature, position, std::cref(self_signed)});
}

}  // namespace

void find_faults(Bytes input, x509::ObjectType type, ProfileSet profiles,
                 const crypto::Verifier& verifier, Diagnostics& log) {
  const rules::Checker check(profiles, log);
  if (type == x509::ObjectType::kAnyDer) {
    der::read_document(input, log);
  } else if (type == x509::ObjectType::kCrl) {
    const x509::Crl crl = x509::decode_crl(input, log);
    if (crl.intact) rules::check_crl(check, crl, decode_signature(crl, log));
  } else if (type == x509::ObjectType::kOcspResponse) {
    const x509::OcspResponse response = x509::decode_ocsp_response(input, log);
    if (!response.intact) return;
    check_ocsp_response(check, response, decode_signature(response, log));
    for (const x509::IncludedCertificate& included : response.certs)
      lint_certificate(check, included.whole(), rules::Position::kResponder, verifier);
  } else {
    lint_certificate(check, input, rules::Position::kAlone, verifier);
  }
}

std::vector<Finding> lint(Bytes input, x509::ObjectType type, ProfileSet profiles,
                          const crypto::Verifier& verifier) {
  Diagnostics log;
  find_faults(input, type, profiles, verifier, log);
  std::vector<Finding> findings = x509::to_findings(input, type, log.faults(), profiles);
  std::stable_sort(findings.begin(), findings.end(),
                   [](const Finding& a, const Finding& b) { return a.offset < b.offset; });
  // The parameters of an algorithm are read twice, as ANY and for their meaning.
  const auto same = [](const Finding& a, const Finding& b) {
    return a.rule == b.rule && a.offset == b.offset && a.message == b.message;
  };
  findings.erase(std::unique(findings.begin(), findings.end(), same), findings.end());
  return findings;
}

}  // namespace dervish
