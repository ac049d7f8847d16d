#include "path/objects.h"

#include <algorithm>

#include "rules/checks.h"

namespace dervish::path {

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

CertificateObject::CertificateObject(Bytes input, Source from, const Options& options,
                                     const crypto::Verifier& verifier)
    : Object(from),
      certificate(x509::decode_certificate(input, log)),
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

void CertificateObject::apply_rules(const Options& options, const crypto::Verifier& verifier) {
  const rules::Checker check(options.profiles, log);
  if (is_anchor() && !anchor_is_bound(options)) {
    log = Diagnostics();
    rules::check_key_policy(check, certificate, key);
    return;
  }
  using rules::Position;
  const Position position = is_anchor()                    ? Position::kAnchor
                            : source.role == Role::kTarget ? Position::kTarget
                                                           : Position::kIntermediate;
  const auto self_signed = [&] {
    return subject == issuer &&
           rules::verifies_itself(certificate, key, signature, options.profiles, verifier);
  };
  check_certificate(check, {certificate, key, signature, position, std::cref(self_signed)});
}

CrlObject::CrlObject(Bytes input, Source from, const Options& options)
    : Object(from),
      crl(x509::decode_crl(input, log)),
      issuer_outline(crl.issuer, x509::name_matching(options.profiles)) {
  issuer = comparison_form(crl.issuer, x509::name_matching(options.profiles));
  if (crl.intact) signature = decode_signature(crl, log);
}

void CrlObject::apply_rules(const Options& options, const crypto::Verifier& /*verifier*/) {
  check_crl(rules::Checker(options.profiles, log), crl, signature);
}

}  // namespace dervish::path
