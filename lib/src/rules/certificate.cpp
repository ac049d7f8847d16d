// The basic fields of a certificate (section 4.1).

#include "rules/checks.h"

namespace dervish::rules {
namespace {

using x509::Certificate;

constexpr std::int64_t kYear2004 = 1'072'915'200;

void check_version(const Checker& check, const Certificate& certificate) {
  const int version = certificate.version();
  if (version == 0) check.report(Rule::kCertVersionUnknown, certificate.version_field);
  if (certificate.extensions && (version == 1 || version == 2)) {
    check.report(Rule::kCertVersionExtensionsNeedV3, certificate.extensions);
  }
  for (const der::BitString& id : {certificate.issuer_unique_id, certificate.subject_unique_id}) {
    if (!id) continue;
    if (version == 1) check.report(Rule::kCertVersionUniqueIdNeedsV2, id);
    check.report(Rule::kCertUniqueIdPresent, id);
    check.report(Rule::kCertUniqueIdDiscouraged, id);
  }
}

void check_serial_number(const Checker& check, const der::Integer& serial) {
  if (!serial.positive()) {
    check.report(serial.negative() ? Rule::kCertSerialNegative : Rule::kCertSerialZero, serial);
  }
  if (const std::size_t size = serial.minimal().size(); size > 20) {
    check.report(Rule::kCertSerialTooLong, serial, std::to_string(size) + " octets");
  }
}

void check_validity(const Checker& check, const Certificate& certificate) {
  check_time(check, certificate.not_before, Rule::kCertValidityWrongTimeType);
  check_time(check, certificate.not_after, Rule::kCertValidityWrongTimeType);
  if (certificate.not_before.valid && certificate.not_after.valid &&
      certificate.not_after.seconds < certificate.not_before.seconds) {
    check.report(Rule::kCertValidityReversed, certificate.not_after);
  }
}

void check_empty_subject(const Checker& check, const Certificate& certificate) {
  if (certificate.is_ca()) {
    check.report(Rule::kCertSubjectEmptyInCa, certificate.subject);
  } else if (certificate.asserts(x509::key_usage::kCrlSign)) {
    check.report(Rule::kCertSubjectEmptyInCrlIssuer, certificate.subject);
  }
  if (!certificate.subject_alt_name.present()) {
    check.report(Rule::kCertSubjectEmptyWithoutSan, certificate.subject);
  }
  check.if_not_critical(certificate.subject_alt_name, Rule::kExtSanNotCritical);
}

void check_names(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  // notBefore stands in for the day of issue. A CA may keep a name from before the deadline.
  Utf8Deadline for_issuer = Utf8Deadline::kNone;
  Utf8Deadline for_subject = Utf8Deadline::kNone;
  if (certificate.not_before.seconds >= kYear2004) {
    for_issuer = Utf8Deadline::kCaName;
    for_subject = subject.end_entity() ? Utf8Deadline::kEndEntityName : Utf8Deadline::kCaName;
  }
  if (certificate.issuer.empty()) check.report(Rule::kCertIssuerEmpty, certificate.issuer);
  check_name(check, certificate.issuer, for_issuer);
  check_name(check, certificate.subject, for_subject);
  if (certificate.subject.empty()) {
    check_empty_subject(check, certificate);
  } else {
    check.if_critical(certificate.subject_alt_name, Rule::kExtSanCritical);
    check_email_attributes(check, certificate.subject, certificate.subject_alt_name,
                           Rule::kCertSubjectEmailNotInSan);
  }
}

}  // namespace

bool verifies_itself(const Certificate& certificate, const x509::PublicKey& key,
                     const x509::Signature& signature, ProfileSet profiles,
                     const crypto::Verifier& verifier) {
  if (certificate.is_unsigned() && profiles.updated()) return false;
  // Where the signature cannot be checked, the matching names get the benefit of the doubt.
  return !key.well_formed || !signature.well_formed ||
         x509::IssuerKey(key, verifier).check(signature, certificate.tbs.whole()) !=
             x509::SignatureCheck::kInvalid;
}

void check_certificate(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  check_version(check, certificate);
  check_serial_number(check, certificate.serial_number);
  check_signature(check, certificate, subject.signature, Rule::kCertSignatureAlgorithmMismatch);
  if (subject.key.inherits_parameters() && subject.signature.scheme != crypto::Scheme::kDsa) {
    check.report(Rule::kKeyDsaNothingToInherit, certificate.key_info.algorithm.element);
  }
  check_validity(check, certificate);
  check_names(check, subject);
  check_certificate_extensions(check, subject);
  if (check.profiles().updated()) check_updates(check, subject);
  // The profiles below are for the certificates of subscribers and their CAs.
  if (subject.position == Position::kResponder)
    return check_key_policy(check, certificate, subject.key);
  if (check.profiles().has(Profile::kWebpki)) check_webpki(check, subject);
  if (check.profiles().qualified()) check_qualified(check, subject);
}

}  // namespace dervish::rules
