// Certificate extensions (section 4.2), apart from policies and name constraints.

#include <dervish/x509/oids.h>

#include "rules/checks.h"

namespace dervish::rules {
namespace {

using x509::Certificate;
namespace usage = x509::key_usage;

void check_key_identifiers(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  const auto& authority = certificate.authority_key_identifier;
  check_authority_key_identifier(check, authority);
  // RFC 9925 3.3 spares an unsigned certificate as well.
  const auto has_issuer = [&] {
    return !(check.profiles().updated() && certificate.is_unsigned()) && !subject.self_signed();
  };
  if (!authority.present()) {
    if (has_issuer()) check.report(Rule::kExtAkiMissing, subject.extensions_or_tbs());
  } else if (authority && !authority->key_identifier && has_issuer()) {
    check.report(Rule::kExtAkiNoKeyId, authority.whole);
  }
  if (const char* how = names_other_certificate(authority, certificate, check.profiles());
      how != nullptr && subject.self_signed()) {
    check.report(Rule::kPathKeyIdOtherCertificate, authority.whole, how);
  }
  check.if_critical(certificate.subject_key_identifier, Rule::kExtSkiCritical);
  if (certificate.subject_key_identifier.present()) return;
  if (certificate.is_ca()) {
    check.report(Rule::kExtSkiMissingInCa, subject.extensions_or_tbs());
  } else if (subject.end_entity()) {
    check.report(Rule::kExtSkiMissingInEndEntity, subject.extensions_or_tbs());
  }
}

void check_key_usage(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  const auto& key_usage = certificate.key_usage;
  // An anchor is spared: 6.3.3 (f) provides for a CRL issuer without the extension, and roots in
  // wide use have none.
  if (!key_usage.present() && certificate.is_ca() && subject.position != Position::kAnchor) {
    check.report(Rule::kExtKeyUsageMissingInCa, subject.extensions_or_tbs());
  }
  check.if_not_critical(key_usage, Rule::kExtKeyUsageNotCritical);
  if (!key_usage) return;
  if (!key_usage->any()) check.report(Rule::kExtKeyUsageNoBits, *key_usage);
  if (certificate.asserts(usage::kKeyCertSign) && subject.end_entity()) {
    check.report(Rule::kExtKeyUsageCertSignWithoutCa, *key_usage);
  }
  check_usage_of_key(check, subject);
}

void check_basic_constraints(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  const auto& constraints = certificate.basic_constraints;
  if (!constraints) return;
  if (!constraints->ca) check.report(Rule::kExtBasicConstraintsInEndEntity, constraints.whole);
  if (constraints->ca && certificate.key_usage.unreadable()) return;
  if (constraints->ca &&
      (certificate.allows(usage::kKeyCertSign) || check.profiles().base() == Profile::kRfc2459)) {
    check.if_not_critical(constraints, Rule::kExtBasicConstraintsNotCritical);
  }
  // As with a missing keyUsage itself, an anchor is spared.
  const bool signs = subject.position == Position::kAnchor
                         ? certificate.allows(usage::kKeyCertSign)
                         : certificate.asserts(usage::kKeyCertSign);
  if (constraints->path_length && !(constraints->ca && signs)) {
    check.report(Rule::kExtBasicConstraintsStrayPathLength, constraints->path_length,
                 !constraints->ca        ? "cA is not set"
                 : certificate.key_usage ? "keyUsage lacks keyCertSign"
                                         : "there is no keyUsage");
  }
}

void check_private_key_usage_period(const Checker& check, const Certificate& certificate) {
  const auto& period = certificate.private_key_usage_period;
  if (!period) return;
  check.report(Rule::kExtPrivateKeyPeriodDiscouraged, period.whole);
  check.if_critical(period, Rule::kExtPrivateKeyPeriodCritical);
  if (!period->not_before && !period->not_after) {
    check.report(Rule::kExtPrivateKeyPeriodEmpty, period.whole);
  }
  if (!check.profiles().legacy()) return;
  check_no_fraction(check, period->not_before);
  check_no_fraction(check, period->not_after);
}

void check_extended_key_usage(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  const auto& purposes = certificate.extended_key_usage;
  if (!purposes || purposes->empty()) return;
  if (certificate.lists_purpose(oid::kAnyExtendedKeyUsage)) {
    check.if_critical(purposes, Rule::kExtEkuCriticalWithAny);
  }
  // In a CA's certificate the purposes are those of the certificates below it.
  if (!subject.end_entity() || !certificate.key_usage) return;
  if (!usages_have_to_agree(certificate, check.profiles())) return;
  const unsigned bits = certificate.key_usage->mask();
  if (bits != 0 && !purposes->any_of([bits](const der::Oid& purpose) {
        return (bits & usage::suited_to(purpose.content())) != 0;
      })) {
    check.report(Rule::kExtEkuNoConsistentPurpose, *purposes);
  }
}

void check_locations(const Checker& check, const Certificate& certificate) {
  check.if_critical(certificate.crl_distribution_points, Rule::kExtDistributionPointsCritical);
  check.if_critical(certificate.freshest_crl, Rule::kExtFreshestCrlCritical);
  check.if_critical(certificate.authority_info_access, Rule::kExtAiaCritical);
  check.if_critical(certificate.subject_info_access, Rule::kExtSiaCritical);
  check_distribution_points(check, certificate.crl_distribution_points, certificate.issuer);
  if (const auto& points = certificate.crl_distribution_points; points && !points->empty()) {
    if (!points->any_of([](const x509::DistributionPoint& point) {
          return !point.reasons || (point.reasons.mask() & x509::kAllReasons) == x509::kAllReasons;
        })) {
      check.report(Rule::kExtDistributionPointsNoFullCoverage, *points);
    }
  }
  check_distribution_points(check, certificate.freshest_crl, certificate.issuer);
  check_info_access(check, certificate.authority_info_access);
  check_info_access(check, certificate.subject_info_access);
}

}  // namespace

void check_certificate_extensions(const Checker& check, const Subject& subject) {
  const Certificate& certificate = subject.certificate;
  check_extension_list(check, certificate.extensions,
                       subject.position == Position::kResponder ? ExtensionHolder::kResponder
                                                                : ExtensionHolder::kCertificate);
  check_key_identifiers(check, subject);
  check_key_usage(check, subject);
  check_basic_constraints(check, subject);
  check_private_key_usage_period(check, certificate);
  check_policy_extensions(check, certificate);
  check_name_constraints(check, subject);
  check_extended_key_usage(check, subject);
  check_locations(check, certificate);
  check_alternative_names(check, certificate.subject_alt_name);
  check_alternative_names(check, certificate.issuer_alt_name);
  check.if_critical(certificate.issuer_alt_name, Rule::kExtIanCritical);
  check.if_critical(certificate.subject_directory_attributes,
                    Rule::kExtDirectoryAttributesCritical);
}

}  // namespace dervish::rules
