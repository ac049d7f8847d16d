// Checks that certificates and CRLs share: times, signature algorithms and lists of extensions.

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include <algorithm>
#include <array>
#include <vector>

#include "rules/checks.h"

namespace dervish::rules {
namespace {

enum class Since : std::uint8_t {
  kRfc2459,
  kRfc3280,
  kRfc5280,
  kUpdates,
  kQualified,
  kUntilRfc5280
};

struct Known {
  ExtensionHolder holder;
  Bytes id;
  Since since = Since::kRfc2459;
};

constexpr ExtensionHolder kCertificate = ExtensionHolder::kCertificate;
constexpr ExtensionHolder kCrl = ExtensionHolder::kCrl;
constexpr ExtensionHolder kCrlEntry = ExtensionHolder::kCrlEntry;

constexpr auto kKnown = std::to_array<Known>({
    {kCrlEntry, oid::kReasonCode},
    {kCrlEntry, oid::kInvalidityDate},
    {kCrlEntry, oid::kCertificateIssuer},
    {kCrlEntry, oid::kHoldInstructionCode, Since::kUntilRfc5280},
    {kCertificate, oid::kAuthorityKeyIdentifier},
    {kCertificate, oid::kSubjectKeyIdentifier},
    {kCertificate, oid::kKeyUsage},
    {kCertificate, oid::kBasicConstraints},
    {kCertificate, oid::kCertificatePolicies},
    {kCertificate, oid::kSubjectAltName},
    {kCertificate, oid::kExtKeyUsage},
    {kCertificate, oid::kCrlDistributionPoints},
    {kCertificate, oid::kAuthorityInfoAccess},
    {kCertificate, oid::kNameConstraints},
    {kCertificate, oid::kPolicyConstraints},
    {kCertificate, oid::kPolicyMappings},
    {kCertificate, oid::kIssuerAltName},
    {kCertificate, oid::kSubjectDirectoryAttributes},
    {kCertificate, oid::kPrivateKeyUsagePeriod},
    {kCertificate, oid::kInhibitAnyPolicy, Since::kRfc3280},
    {kCertificate, oid::kFreshestCrl, Since::kRfc3280},
    {kCertificate, oid::kSubjectInfoAccess, Since::kRfc3280},
    {kCertificate, oid::kNoRevAvail, Since::kUpdates},
    {kCertificate, oid::kOcspNoCheck, Since::kUpdates},
    {kCertificate, oid::kPrecertificatePoison, Since::kUpdates},
    {kCertificate, oid::kBiometricInfo, Since::kQualified},
    {kCertificate, oid::kQcStatements, Since::kQualified},
    {kCrl, oid::kAuthorityKeyIdentifier},
    {kCrl, oid::kCrlNumber},
    {kCrl, oid::kIssuerAltName},
    {kCrl, oid::kDeltaCrlIndicator},
    {kCrl, oid::kIssuingDistributionPoint},
    {kCrl, oid::kFreshestCrl, Since::kRfc3280},
    {kCrl, oid::kAuthorityInfoAccess, Since::kRfc5280},
    {ExtensionHolder::kOcspResponse, oid::kOcspNonce},
    {ExtensionHolder::kOcspResponse, oid::kOcspExtendedRevoke},
    {ExtensionHolder::kSingleResponse, oid::kOcspCrlId},
    {ExtensionHolder::kSingleResponse, oid::kOcspArchiveCutoff},
    {ExtensionHolder::kResponder, oid::kOcspNoCheck},
});

bool is_known(const der::Oid& id, ExtensionHolder holder, ProfileSet profiles) {
  for (const Known& known : kKnown) {
    if (known.holder != holder || id != known.id) continue;
    if (known.since == Since::kRfc3280) return profiles.base() != Profile::kRfc2459;
    if (known.since == Since::kRfc5280) return !profiles.legacy();
    if (known.since == Since::kUpdates) return profiles.updated();
    if (known.since == Since::kUntilRfc5280) return profiles.legacy();
    return known.since != Since::kQualified || profiles.qualified();
  }
  // RFC 6960 4.4.5. An answer's issuer is the one of its CertID, so no other is heeded.
  if (holder == ExtensionHolder::kSingleResponse)
    return id != oid::kCertificateIssuer && is_known(id, kCrlEntry, profiles);
  return holder == ExtensionHolder::kResponder && is_known(id, kCertificate, profiles);
}

void check_unknown(const Checker& check, const x509::Extension& extension, ExtensionHolder holder) {
  static constexpr std::array kIfCritical = {
      Rule::kExtUnknownCritical,  Rule::kCrlUnknownCritical,        Rule::kCrlEntryUnknownCritical,
      Rule::kOcspUnknownCritical, Rule::kOcspSingleUnknownCritical, Rule::kExtUnknownCritical};
  if (extension.critical) {
    const bool poison = holder == kCertificate && extension.id == oid::kPrecertificatePoison;
    check.report(
        kIfCritical[static_cast<std::size_t>(holder)], extension.element,
        oid::describe(extension.id.content()) + (poison ? ", so this is a precertificate" : ""));
    return;
  }
  // Its syntax is known, and has a rule. Since no timestamp is verified, a critical list is not.
  if (holder == kCertificate && extension.id == oid::kSignedCertificateTimestamps &&
      check.profiles().updated())
    return;
  Diagnostics inside;
  der::read_document(extension.value.content(), inside);
  if (!inside.faults().empty()) {
    check.report(Rule::kExtUnknownNotDer, extension.value,
                 oid::describe(extension.id.content()) + ": " +
                     std::string(to_string(inside.faults().front().rule)));
  }
}

}  // namespace

void report_repeats(const Checker& check, std::span<der::Oid> ids, Rule rule) {
  std::sort(ids.begin(), ids.end(), [](const der::Oid& a, const der::Oid& b) {
    return std::pair(a.content(), a.content().data()) < std::pair(b.content(), b.content().data());
  });
  for (std::size_t i = 1; i < ids.size(); ++i) {
    if (ids[i] == ids[i - 1].content()) check.report(rule, ids[i], oid::describe(ids[i].content()));
  }
}

void check_extension_list(const Checker& check, const x509::Extensions& extensions,
                          ExtensionHolder holder) {
  // A CRL's million entries have one extension each, and need no list of identifiers.
  const std::size_t count = extensions.count();
  std::vector<der::Oid> ids;
  if (count > 1) ids.reserve(count);
  for (const x509::Extension& extension : extensions) {
    if (count > 1) ids.push_back(extension.id);
    if (!is_known(extension.id, holder, check.profiles())) check_unknown(check, extension, holder);
  }
  report_repeats(check, ids, Rule::kExtDuplicate);
}

void check_authority_key_identifier(const Checker& check,
                                    const x509::Typed<x509::AuthorityKeyIdentifier>& extension) {
  check.if_critical(extension, Rule::kExtAkiCritical);
  if (!extension) return;
  if (bool{extension->issuer} != bool{extension->serial_number}) {
    check.report(Rule::kExtAkiIssuerSerialUnpaired, extension.whole);
  }
  check_general_names(check, extension->issuer);
}

const char* names_other_certificate(const x509::Typed<x509::AuthorityKeyIdentifier>& extension,
                                    const x509::Certificate& signer, ProfileSet profiles) {
  if (!extension) return nullptr;
  const auto is_its_issuer = [&](const x509::GeneralName& name) {
    if (name.form() == x509::NameForm::kDirectoryName) {
      return names_match(name.directory_name(), signer.issuer, x509::name_matching(profiles));
    }
    return signer.issuer_alt_name &&
           signer.issuer_alt_name->any_of(
               [&](const x509::GeneralName& other) { return other.whole() == name.whole(); });
  };
  // So many names are enough to tell, and preparing a name for comparison is not cheap.
  std::size_t left = 8;
  const bool other_issuer =
      !extension->issuer.empty() && !extension->issuer.any_of([&](const auto& name) {
        return left-- == 0 || is_its_issuer(name);
      });
  const bool other_serial =
      extension->serial_number && extension->serial_number != signer.serial_number;
  if (other_issuer) return other_serial ? "both differ" : "the issuer name differs";
  return other_serial ? "the serial number differs" : nullptr;
}

void check_no_fraction(const Checker& check, const der::Time& time) {
  if (time.fractional) check.report(Rule::kTimeFractionalSeconds, time, quote(time.text()));
}

void check_time(const Checker& check, const der::Time& time, Rule wrong_type) {
  // A date before 1950 has no UTCTime, so nothing better could have been written.
  if (time.tag() == der::kGeneralizedTime && time.valid && time.seconds >= der::kYear1950 &&
      time.seconds < der::kYear2050) {
    check.report(wrong_type, time, quote(time.text()));
  }
  check_no_fraction(check, time);
}

void check_signature(const Checker& check, const x509::Signed& object,
                     const x509::Signature& signature, Rule mismatch) {
  const x509::AlgorithmIdentifier& inner = object.tbs_signature_algorithm;
  const x509::AlgorithmIdentifier& outer = object.signature_algorithm;
  if (inner.algorithm != outer.algorithm.content()) {
    check.report(mismatch, outer.element,
                 oid::describe(inner.algorithm.content()) + " and " +
                     oid::describe(outer.algorithm.content()));
  } else if (inner.parameters.whole() != outer.parameters.whole()) {
    check.report(mismatch, outer.element, "in their parameters");
  }
  check_signature_hash(check, object, signature);
}

void check_signature_hash(const Checker& check, const x509::Signed& object,
                          const x509::Signature& signature) {
  if (signature.hash == crypto::Hash::kMd2 || signature.hash == crypto::Hash::kMd5) {
    check.report(Rule::kSignatureBrokenHash, object.signature_algorithm.element);
  }
}

}  // namespace dervish::rules
