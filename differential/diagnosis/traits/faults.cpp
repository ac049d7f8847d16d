// Dervish's findings as traits.
#include <algorithm>

#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "differential/diagnosis/traits/mendings.h"
#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"
#include "differential/own/remembering_verifier.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::PathFinding;
using path::Role;
using Features = std::vector<std::string>;

constexpr std::size_t kMostFaults = 12;

// A fault that is found in one line of the table is in one area, and some features should find it.
struct Check {
  Rule rule;
  std::string_view area;
  std::string_view feature;
  std::string_view what;
};

using enum Rule;
constexpr auto kChecks = std::to_array<Check>({
    {kPathSignatureInvalid, area::kSignature, "", "a signature that does not verify"},
    {kPathSignatureUnsupported, area::kSignature, "", "a signature of an unknown algorithm"},
    {kPathSignatureNotAllowed, "", "allowed-algorithms", "an algorithm that the caller forbids"},
    {kPathNoIssuer, area::kChaining, "", "an issuer name that leads to no anchor"},
    {kPathExpired, area::kValidity, "notAfter", "an expired certificate"},
    {kPathNotYetValid, area::kValidity, "notBefore", "a certificate that is not yet valid"},
    {kPathNotCa, area::kIssuers, "cA", "an issuer that is not a CA"},
    {kPathCaNotV3, area::kIssuers, "cA", "an intermediate below version 3"},
    {kPathNoCertSign, area::kIssuers, "keyCertSign", "an issuer without keyCertSign"},
    {kPathLengthExceeded, area::kIssuers, "pathLenConstraint", "an exceeded pathLenConstraint"},
    {kPathDepthExceeded, "", "max-depth", "a path deeper than the caller allows"},
    {kExtUnknownCritical, area::kCritical, "", "an unknown critical extension"},
    {kExtPoliciesCriticalUnknownQualifier, "", "", "critical policies with an unknown qualifier"},
    {kCtPrecertificate, area::kCritical, "", "a precertificate"},
    {kPathSignatureUnsigned, area::kSignature, "", "an unsigned certificate"},
    {kExtNoRevAvailInCa, "", "", "noRevAvail in a CA's certificate"},
    {kExtNoRevAvailWithSource, "", "", "noRevAvail beside a source of revocation"},
    {kKeyEcParametersMissing, "", "", "an elliptic curve key without parameters"},
    {kKeyDsaNothingToInherit, "", "", "a DSA key without parameters to inherit"},
    {kPathNameNotPermitted, area::kConstraints, "", "a name outside the permitted subtrees"},
    {kPathNameExcluded, area::kConstraints, "", "a name in an excluded subtree"},
    {kPathNameUnprocessable, area::kConstraints, "",
     "a name that a constraint cannot be applied to"},
    {kPathNameMalformed, area::kConstraints, "", "a name or constraint too malformed to compare"},
    {kPathPolicyNoneAcceptable, area::kPolicies, "", "a path without the required policy"},
    {kPathPolicyAnyPolicyMapped, area::kPolicies, "anyPolicy-mapped",
     "a mapping to or from anyPolicy"},
    {kTargetNameMismatch, area::kName, "", "a target without the name asked for"},
    {kTargetKeyUsage, area::kUsage, "keyUsage", "a target without the key usage asked for"},
    {kTargetPurpose, area::kUsage, "purpose", "a target without the purpose asked for"},
    {kTargetPurposeKeyUsage, area::kUsage, "purpose", "a keyUsage that does not suit the purpose"},
    {kWebpkiEkuChain, area::kUsage, "purpose", "a CA without the purpose asked for"},
    {kRevocationRevoked, area::kRevocation, "entries", "a revoked certificate"},
    {kRevocationOnHold, area::kRevocation, "entries", "a certificate on hold"},
    {kRevocationNoCrl, area::kRevocation, "required", "a certificate that has no CRL"},
    {kRevocationOutOfScope, area::kRevocation, "", "a CRL whose scope leaves out the certificate"},
    {kRevocationReasonsUncovered, area::kRevocation, "reasons",
     "CRLs that do not cover every reason"},
    {kRevocationCrlExpired, area::kRevocation, "nextUpdate", "an expired CRL"},
    {kRevocationCrlNotYetValid, area::kRevocation, "thisUpdate", "a CRL from the future"},
    {kRevocationCrlSignature, area::kRevocation, "signature",
     "a CRL whose signature does not verify"},
    {kRevocationNoCrlSign, area::kRevocation, "cRLSign", "a CRL from a signer without cRLSign"},
    {kRevocationSignerNotCertified, area::kRevocation, "cRLSign",
     "a CRL from a signer without keyUsage"},
    {kRevocationSignerUntrusted, area::kRevocation, "", "a CRL from a signer without a valid path"},
    {kCrlUnknownCritical, area::kRevocation, "critical.crl",
     "an unknown critical extension of a CRL"},
    {kCrlEntryUnknownCritical, area::kRevocation, "critical.entry",
     "an unknown critical extension of a CRL entry"},
});

// "a.b.c" uses "a", "a.b" and itself.
void use_with_parents(Features& uses, const std::string& feature) {
  for (std::size_t dot = feature.find('.'); dot != std::string::npos;
       dot = feature.find('.', dot + 1)) {
    uses.push_back(feature.substr(0, dot));
  }
  uses.push_back(feature);
}

bool concerns_only_intermediates(const Case& test_case) {
  if (test_case.options.revocation != path::Revocation::kChain) return false;
  path::Options options = test_case.options;
  options.revocation = path::Revocation::kLeaf;
  options.strictness = Strictness::kVerifier;
  return path::validate(test_case.inputs(), options, remembering_verifier()).accepted;
}

void refine_constraint(const PathFinding& finding, const Site& place, Trait& trait) {
  const bool in_subject = !place.form;
  // The one update on constraints puts an SmtpUTF8Mailbox under those for rfc822Name.
  const bool international = finding.clause.year_of_update().has_value();
  const x509::NameForm form = international
                                  ? x509::NameForm::kRfc822Name
                                  : place.form.value_or(place.field.ends_with("emailAddress")
                                                            ? x509::NameForm::kRfc822Name
                                                            : x509::NameForm::kDirectoryName);
  const std::string_view list = finding.rule == kPathNameExcluded       ? "excluded"
                                : finding.rule == kPathNameNotPermitted ? "permitted"
                                                                        : "";
  if (international) trait.what += ", where the name is an SmtpUTF8Mailbox";
  trait.uses = constraint_features(form, list);
  const std::string_view where = in_subject ? "subject" : "subjectAltName";
  trait.uses.push_back(fmt::format("nameConstraints.on-{}", where));
  trait.uses.push_back(fmt::format("nameConstraints.{}.on-{}", to_string(form), where));
  if (finding.source.role != Role::kTarget)
    trait.uses.emplace_back("nameConstraints.on-intermediate");
  trait.field = list.empty() ? fmt::format("nameConstraints.{}", to_string(form))
                             : fmt::format("nameConstraints.{}Subtrees.{}", list, to_string(form));
  trait.key +=
      fmt::format(".{}", finding.rule == kPathNameUnprocessable && form != x509::NameForm::kUri
                             ? "rare-form"
                             : to_string(form));
  if (form == x509::NameForm::kIpAddress && place.element.size() > 16)
    trait.uses.emplace_back("nameConstraints.iPAddress.v6");
}

// Says why a CRL's signer is not to be trusted. A library that misses a fault in any certificate
// misses it there too.
void describe_signer(const Look& look, Trait& trait) {
  trait.uses.emplace_back("revocation.signer-path");
  trait.field = "crls";
  const Objects& objects = look.objects();
  if (objects.others.size() > Scene::kMostLookedInto) return;
  for (const HeldCertificate& other : objects.others) {
    const auto is_its = [&other](const HeldCrl& crl) {
      return same_name(crl.issuer, other.subject);
    };
    if (std::ranges::none_of(objects.crls, is_its)) continue;
    Case own = look.test_case;
    own.target = other.encoded.copy();
    own.options.peer_names.clear();
    const Look signer(std::move(own));
    const path::Outcome& outcome = signer.minimal(true);
    const auto is_own = [](const PathFinding& each) {
      return each.rejects && each.rule != kRevocationSignerUntrusted;
    };
    const PathFinding* fault = find_finding(outcome, is_own);
    if (fault != nullptr) {
      const Trait inner = trait_of(signer, *fault);
      trait.key = fmt::format("crl.signer.{}", to_string(fault->rule));
      trait.what = fmt::format("a CRL whose signer's own path has {}", inner.what);
      // What holds for targets alone says nothing of a signer.
      std::ranges::copy_if(inner.uses, std::back_inserter(trait.uses),
                           [](const std::string& id) { return !id.ends_with(".target"); });
    } else if (outcome.path.back() != objects.path.back().source) {
      trait.key = "crl.signer.other-anchor";
      trait.what = "a CRL whose signer is under another anchor than the certificate";
    } else {
      trait.key = "crl.signer.vouches-for-itself";
      trait.what = "a CRL whose signer is covered by no CRL but its own";
    }
  }
}

void refine(const Look& look, const PathFinding& finding, const Site& place, Trait& trait) {
  const std::string role = finding.source.role == Role::kTarget ? "target" : "intermediate";
  const Case& test_case = look.test_case;
  if (trait.area == area::kConstraints) {
    refine_constraint(finding, place, trait);
  } else if (trait.area == area::kValidity) {
    trait.uses.push_back(trait.uses.back() + "." + role);
    trait.uses.push_back("validity." + role);
  } else if (trait.area == area::kSignature || trait.area == area::kCritical) {
    trait.uses.push_back(fmt::format("{}.{}", trait.area, role));
    if (const std::string name = name_or(place.extension_id, "");
        finding.rule == kExtUnknownCritical && !name.empty()) {
      trait.key += ".named";
      trait.what = fmt::format("a critical {}, which path validation does not process there", name);
    }
  } else if (finding.rule == kPathNotCa) {
    trait.uses.emplace_back(place.extension.empty() ? "intermediates.cA.absent"
                                                    : "intermediates.cA.false");
    trait.field = "basicConstraints";
  } else if (finding.rule == kPathCaNotV3) {
    trait.uses.emplace_back("intermediates.cA.version");
    trait.field = "version";
  } else if (trait.area == area::kName) {
    // The finding's message starts with the form of the name that is missing.
    for (const path::PeerName& asked : test_case.options.peer_names) {
      if (finding.message.find(to_string(asked.form)) == std::string::npos) continue;
      trait.field = fmt::format("subjectAltName.{}", to_string(asked.form));
      trait.uses = name_check_features(asked.form);
    }
  } else if (finding.rule == kRevocationSignerUntrusted) {
    describe_signer(look, trait);
    if (concerns_only_intermediates(test_case)) trait.uses.emplace_back("revocation.intermediates");
  } else if (finding.rule == kRevocationNoCrlSign &&
             std::ranges::count(look.objects().others, finding.source, &HeldCertificate::source) !=
                 0) {
    trait.key = "crl.signer.no-crl-sign";
    trait.what = "a CRL from a separate signer without cRLSign";
  } else if (trait.area == area::kRevocation && concerns_only_intermediates(test_case)) {
    trait.uses.emplace_back("revocation.intermediates");
  } else if (finding.rule == kPathPolicyNoneAcceptable) {
    trait.field = "certificatePolicies";
    trait.uses.emplace_back("policies.matching");
  }
}

// A library that ignores an extension cannot be expected to find its faults.
void use_extension(const PathFinding& finding, const Site& place, Trait& trait) {
  const Bytes id = place.extension_id;
  if (finding.source.role == Role::kCrl) trait.uses.emplace_back(area::kRevocation);
  // One that never looks at the flag cannot find it wrongly set.
  if (finding.source.role != Role::kCrl && to_string(finding.rule).ends_with(".critical"))
    trait.uses.emplace_back(area::kCritical);
  if (id == oid::kExtKeyUsage) trait.uses.emplace_back("usage.purpose");
  if (id == oid::kIssuingDistributionPoint) trait.uses.emplace_back("revocation.scope");
  if (id == oid::kDeltaCrlIndicator) trait.uses.emplace_back("revocation.delta");
  if (id == oid::kNameConstraints) {
    trait.area = area::kConstraints;
    trait.uses =
        place.form ? constraint_features(*place.form, "") : Features{std::string(trait.area)};
  }
  if (id == oid::kPolicyConstraints || id == oid::kPolicyMappings || id == oid::kInhibitAnyPolicy) {
    trait.area = area::kPolicies;
    trait.uses.emplace_back(trait.area);
  }
  if (finding.source.role == Role::kCrl || id == oid::kCrlDistributionPoints)
    trait.area = area::kRevocation;
}

// The same goes for one that checks no signatures, or does not have an algorithm.
void use_algorithms(const Look& look, const PathFinding& finding, const Site& place, Trait& trait) {
  const bool of_key = place.field.starts_with("subjectPublicKeyInfo");
  if (!of_key && !place.field.starts_with("signature")) return;
  if (finding.source.role == Role::kCrl) {
    trait.uses.emplace_back("revocation.signature");
  } else if (!of_key || finding.source.role != Role::kTarget) {
    trait.uses.emplace_back(area::kSignature);
  }
  Diagnostics ignored;
  const x509::Certificate holder =
      x509::decode_certificate(look.test_case.object(finding.source), ignored);
  trait.uses.push_back(
      "algorithm." +
      name_or((of_key ? holder.key_info.algorithm : holder.signature_algorithm).algorithm.content(),
              "unknown"));
}

// Section 7.1 has verifiers compare such names, so they have traits of their own, with duties.
bool is_respelling(Rule rule) {
  return rule == kPathIssuerEncodingDiffers || rule == kPathNameEncodingDiffers;
}

Trait describe_fault(const Look& look, const PathFinding& finding, const Site& place) {
  std::string summary(info(finding.rule).summary);
  summary.pop_back();
  for (const char* word :
       {"A ", "An ", "The ", "There ", "No ", "Bytes ", "Critical ", "Two ", "More "}) {
    if (summary.starts_with(word)) summary[0] = static_cast<char>(summary[0] - 'A' + 'a');
  }
  Trait trait{.key = std::string(to_string(finding.rule)),
              .what = std::move(summary),
              .field = place.field,
              .source = finding.source,
              .rule = finding.rule,
              .is_fault = true};
  if (const Bytes missing = missing_extension(finding.rule); !missing.empty()) {
    trait.field = oid::describe(missing);
  }
  if (finding.rule == kNameDirectoryStringLegacy) {
    der::Reader in(Bytes(look.test_case.object(finding.source)).drop(finding.offset), nullptr);
    trait.what =
        fmt::format("an attribute's value has the type {}", der::to_string(in.element("").tag()));
  }
  const auto check = std::ranges::find(kChecks, finding.rule, &Check::rule);
  if (check == kChecks.end()) {
    use_extension(finding, place, trait);
    use_algorithms(look, finding, place, trait);

    trait.is_sentence = true;
    return trait;
  }
  trait.what = check->what;
  trait.area = check->area;
  const std::string feature =
      fmt::format("{}{}{}", check->area, check->area.empty() || check->feature.empty() ? "" : ".",
                  check->feature);
  if (!feature.empty()) use_with_parents(trait.uses, feature);
  refine(look, finding, place, trait);
  return trait;
}

}  // namespace

Trait trait_of(const Look& look, const PathFinding& finding) {
  return describe_fault(
      look, finding,
      place_at(look.test_case.object(finding.source), finding.source.role, finding.offset));
}

void add_fault_traits(Scene& scene) {
  std::vector<const PathFinding*> findings;
  for (const path::Outcome* outcome : {&scene.look.strict(), &scene.look.own()}) {
    for (const PathFinding& finding : outcome->findings) {
      const bool repeated = std::ranges::any_of(findings, [&finding](const PathFinding* other) {
        return other->rule == finding.rule && other->source == finding.source &&
               other->offset == finding.offset;
      });
      if (!repeated && !is_respelling(finding.rule) && findings.size() < kMostFaults) {
        findings.push_back(&finding);
      }
    }
  }
  // A fault of the encoding can be the source of the others, and advice is the least suspect.
  std::ranges::stable_sort(findings, {}, &PathFinding::kind);
  for (const PathFinding* finding : findings) {
    const Bytes object = scene.test.object(finding->source);
    const Site place = place_at(object, finding->source.role, finding->offset);
    Trait trait = describe_fault(scene.look, *finding, place);
    const Bytes part = place.element;
    trait.stage = Stage::kFault;
    trait.undos = mendings(scene, *finding, place);
    scene.add(trait, part);
    // To take away what only draws advice is no mending: it has traits of its own.
    if (finding->kind == Kind::kAdvice && !place.extension.empty()) continue;
    trait.stage = Stage::kFaultyPart;
    trait.undos = replacements(scene, *finding, place);
    scene.add(std::move(trait), part).mark += 1;
  }
}

}  // namespace dervish::differential
