#include "path/objects.h"

#include <algorithm>

#include <dervish/x509/oids.h>

#include "rules/checks.h"

namespace dervish::path {
namespace {

Bytes remembered_digest(std::map<crypto::Hash, Buffer>& known, crypto::Hash hash, Bytes message) {
  const auto [at, added] = known.try_emplace(hash);
  if (added) at->second = crypto::digest(hash, message);
  return at->second;
}

}  // namespace

const Gravity& Object::examine(const Options& options, const crypto::Verifier& verifier) {
  if (!gravity_) {
    if (parsed().intact) apply_rules(options, verifier);
    gravity_.emplace();
    for (const Fault& fault : log.faults()) gravity_->add(fault.rule);
  }
  return *gravity_;
}

bool Object::might_be_named(const x509::Name& own, const std::string& own_form,
                            const std::string& wanted_form) const {
  const Bytes name = own.whole();
  return !own || own_form == wanted_form ||
         std::any_of(log.faults().begin(), log.faults().end(), [&](const Fault& fault) {
           return fault.where.data() < name.data() + name.size();
         });
}

CertificateObject::CertificateObject(Bytes encoded, Source from, const Options& options,
                                     const crypto::Verifier& verifier)
    : Object(encoded, from),
      certificate(x509::decode_certificate(encoded, log)),
      subject(comparison_form(certificate.subject, x509::name_matching(options.profiles))),
      key(certificate.intact ? decode_public_key(certificate.key_info, log) : x509::PublicKey{}),
      issuer_key(key, verifier) {
  issuer = certificate.issuer.content() == certificate.subject.content()
               ? subject
               : comparison_form(certificate.issuer, x509::name_matching(options.profiles));
  // RFC 3280 6.1 adds that the name is not empty, and RFC 9925 3.2 that there is a signature.
  self_issued = subject == issuer && !(subject.empty() && options.profiles.legacy()) &&
                !(options.profiles.updated() && certificate.is_unsigned());
  if (certificate.intact) signature = decode_signature(certificate, log);
}

Bytes CertificateObject::issuer_hash(crypto::Hash hash) {
  return remembered_digest(issuer_hashes_, hash, certificate.issuer.whole());
}

Bytes CertificateObject::key_hash(crypto::Hash hash) {
  return remembered_digest(key_hashes_, hash, certificate.key_info.key.octets());
}

void CertificateObject::apply_rules(const Options& options, const crypto::Verifier& verifier) {
  const rules::Checker check(options.profiles, log);
  if (is_anchor() && !anchor_is_bound(options)) {
    log = Diagnostics();
    rules::check_key_policy(check, certificate, key);
    return;
  }
  using rules::Position;
  const bool is_responder = source.role == Role::kOcspResponse ||
                            (!certificate.is_ca() && certificate.lists_purpose(oid::kOcspSigning));
  const Position position = is_anchor()                    ? Position::kAnchor
                            : source.role == Role::kTarget ? Position::kTarget
                            : is_responder                 ? Position::kResponder
                                                           : Position::kIntermediate;
  const auto self_signed = [&] {
    return subject == issuer &&
           rules::verifies_itself(certificate, key, signature, options.profiles, verifier);
  };
  check_certificate(check, {certificate, key, signature, position, std::cref(self_signed)});
}

CrlObject::CrlObject(Bytes encoded, Source from, const Options& options)
    : Object(encoded, from),
      crl(x509::decode_crl(encoded, log)),
      issuer_outline(crl.issuer, x509::name_matching(options.profiles)) {
  issuer = comparison_form(crl.issuer, x509::name_matching(options.profiles));
  if (crl.intact) signature = decode_signature(crl, log);
}

void CrlObject::apply_rules(const Options& options, const crypto::Verifier& /*verifier*/) {
  check_crl(rules::Checker(options.profiles, log), crl, signature);
}

OcspObject::OcspObject(Bytes encoded, Source from, const Options& options)
    : Object(encoded, from), response(x509::decode_ocsp_response(encoded, log)) {
  if (!response.intact) return;
  constexpr std::size_t kLongestHash = 32;
  issuer = comparison_form(response.responder_name, x509::name_matching(options.profiles));
  signature = decode_signature(response, log);
  responder_words_ = response.responder_name
                         ? quote(to_string(response.responder_name))
                         : "the responder with the key " +
                               to_hex(response.responder_key_hash.content().take(kLongestHash));
}

const std::vector<std::unique_ptr<CertificateObject>>& OcspObject::certificates(
    const Options& options, const crypto::Verifier& verifier) {
  if (!certificates_.empty()) return certificates_;
  for (const x509::IncludedCertificate& included : response.certs) {
    certificates_.push_back(
        std::make_unique<CertificateObject>(included.whole(), source, options, verifier));
    certificates_.back()->input = input;
  }
  return certificates_;
}

void OcspObject::apply_rules(const Options& options, const crypto::Verifier& /*verifier*/) {
  check_ocsp_response(rules::Checker(options.profiles, log), response, signature);
}

}  // namespace dervish::path
