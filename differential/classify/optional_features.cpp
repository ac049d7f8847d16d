// What a conforming input may have that RFC 5280 does not require a verifier to support.
#include <algorithm>
#include <set>

#include <dervish/x509/oids.h>

#include "differential/classify/evidence.h"
#include "differential/peers/protocol.h"
#include "differential/remembering_verifier.h"

namespace dervish::differential {
namespace {

using x509::Certificate;
using x509::Crl;
using x509::NameForm;

template <class Range, class Predicate>
bool any(const Range& range, Predicate holds) {
  // A der::List ends in a sentinel, which std::any_of does not take.
  for (const auto& item : range) {
    if (holds(item)) return true;
  }
  return false;
}

bool one_of(Bytes id, std::initializer_list<Bytes> ids) {
  return std::find(ids.begin(), ids.end(), id) != ids.end();
}

bool same_name(const x509::Name& a, const x509::Name& b) {
  return x509::names_match(a, b, x509::NameMatching::kRfc4518);
}

struct Scene {
  const std::vector<Certificate>& path;
  const std::vector<Certificate>& others;
  const std::vector<Crl>& crls;
  const path::Options& options;
};

// The RFC requires no algorithm at all (section 1). These few are taken as known to everybody.
bool has_rare_algorithm(const Scene& scene) {
  const auto rare_signature = [](const x509::Signed& object) {
    return !one_of(
        object.signature_algorithm.algorithm.content(),
        {oid::kSha256WithRsa, oid::kSha384WithRsa, oid::kEcdsaWithSha256, oid::kEcdsaWithSha384});
  };
  const auto rare_key = [](const Certificate& certificate) {
    Diagnostics ignored;
    const x509::PublicKey key = x509::decode_public_key(certificate.key_info, ignored);
    // Such as a point off its curve, which matters to Dervish only in an issuer.
    if (!key.well_formed || !remembering_verifier().load(key)) return true;
    if (key.type == crypto::KeyType::kRsa) {
      return key.modulus_bits() < 2048 || key.modulus_bits() > 4096 ||
             key.exponent != Bytes(Buffer{1, 0, 1});
    }
    return key.type != crypto::KeyType::kEc || key.value.empty() || key.value[0] != 4 ||
           (key.curve != crypto::Curve::kP256 && key.curve != crypto::Curve::kP384);
  };
  return any(scene.path, rare_key) || any(scene.path, rare_signature) ||
         any(scene.crls, rare_signature);
}

// 4.2 lists the extensions that have to be recognised.
bool has_optional_critical_extension(const Scene& scene) {
  return any(scene.path, [](const Certificate& certificate) {
    return any(certificate.extensions, [](const x509::Extension& extension) {
      return extension.critical &&
             !one_of(extension.id.content(),
                     {oid::kKeyUsage, oid::kCertificatePolicies, oid::kSubjectAltName,
                      oid::kBasicConstraints, oid::kNameConstraints, oid::kPolicyConstraints,
                      oid::kExtKeyUsage, oid::kInhibitAnyPolicy});
    });
  });
}

// 4.2.1.4 lets a verifier reject a critical extension whose qualifiers it cannot interpret.
bool has_critical_policies(const Scene& scene) {
  return any(scene.path, [](const Certificate& each) { return each.policies.critical; });
}

bool has_policy_mapping(const Scene& scene) {
  return any(scene.path, [](const Certificate& each) {
    return each.policy_mappings.present() ||
           (each.policy_constraints && each.policy_constraints->inhibit_policy_mapping);
  });
}

bool has_optional_constraint(const Scene& scene) {
  const auto optional = [](const x509::GeneralSubtree& subtree) {
    return subtree.base.form() != NameForm::kDirectoryName;
  };
  return any(scene.path, [&](const Certificate& each) {
    return each.name_constraints && (any(each.name_constraints->permitted, optional) ||
                                     any(each.name_constraints->excluded, optional));
  });
}

// Whether the commonName, taken for a host, would break a constraint on dNSName.
bool has_host_in_common_name(const Scene& scene) {
  const auto is_dns = [](const x509::GeneralName& name) {
    return name.form() == NameForm::kDnsName;
  };
  const Certificate& target = scene.path.front();
  std::string_view host;
  target.subject.for_each_attribute([&host](const x509::AttributeTypeAndValue& attribute) {
    if (attribute.type == oid::kCommonName) host = attribute.value.text();
  });
  if (host.find('.') == std::string_view::npos ||
      (target.subject_alt_name && any(*target.subject_alt_name, is_dns))) {
    return false;
  }
  const auto on_dns = [&](const x509::GeneralSubtree& subtree) { return is_dns(subtree.base); };
  const auto covers = [&](const x509::GeneralSubtree& subtree) {
    return on_dns(subtree) && host.ends_with(subtree.base.text());
  };
  return any(scene.path, [&](const Certificate& each) {
    const auto& constraints = each.name_constraints;
    return constraints &&
           (any(constraints->excluded, covers) ||
            (any(constraints->permitted, on_dns) && !any(constraints->permitted, covers)));
  });
}

// 7.1: only PrintableString and UTF8String have to be understood.
bool has_legacy_string(const Scene& scene) {
  bool found = false;
  const auto look = [&found](const x509::AttributeTypeAndValue& attribute) {
    const der::Tag tag = attribute.value.tag();
    found = found ||
            (tag != der::kPrintableString && tag != der::kUtf8String && tag != der::kIa5String);
  };
  for (const Certificate& each : scene.path) each.subject.for_each_attribute(look);
  return found;
}

bool has_rare_name_form(const Scene& scene) {
  const auto rare = [](const x509::GeneralName& name) {
    return name.form() == NameForm::kOtherName || name.form() == NameForm::kX400Address ||
           name.form() == NameForm::kEdiPartyName || name.form() == NameForm::kRegisteredId;
  };
  return any(scene.path, [&](const Certificate& each) {
    return (each.subject_alt_name && any(*each.subject_alt_name, rare)) ||
           (each.issuer_alt_name && any(*each.issuer_alt_name, rare));
  });
}

// Appendix B: arcs below 2^28, at most 20 of them, and at most 100 characters.
bool has_large_identifier(const Scene& scene) {
  const auto large = [](const der::Oid& id) {
    const std::string dotted = der::oid_to_string(id.content());
    std::size_t run = 0;
    return dotted.size() > 100 || std::count(dotted.begin(), dotted.end(), '.') >= 20 ||
           any(id.content(), [&run](std::uint8_t octet) {
             run = octet >= 0x80 ? run + 1 : 0;
             return run >= 4;
           });
  };
  return any(scene.path, [&](const Certificate& each) {
    return any(each.extensions, [&](const x509::Extension& one) { return large(one.id); }) ||
           (each.policies &&
            any(*each.policies, [&](const auto& one) { return large(one.policy); }));
  });
}

// The RFC sets no bound on these, and so no range that has to be supported.
bool has_large_count(const Scene& scene) {
  const auto large = [](const der::Integer& count) { return count && count.clamped() > 255; };
  return any(scene.path, [&](const Certificate& each) {
    return (each.basic_constraints && large(each.basic_constraints->path_length)) ||
           (each.inhibit_any_policy && large(*each.inhibit_any_policy)) ||
           (each.policy_constraints && (large(each.policy_constraints->require_explicit_policy) ||
                                        large(each.policy_constraints->inhibit_policy_mapping)));
  });
}

bool has_old_version(const Scene& scene) {
  return any(scene.path, [](const Certificate& each) { return each.version() != 3; });
}

bool has_delta(const Scene& scene) {
  return any(scene.crls,
             [](const Crl& crl) { return crl.is_delta() || crl.freshest_crl.present(); });
}

template <class Predicate>
bool any_distribution_point(const Scene& scene, Predicate holds) {
  return !scene.crls.empty() && any(scene.path, [&](const Certificate& each) {
    return each.crl_distribution_points && any(*each.crl_distribution_points, holds);
  });
}

bool has_indirect_crl(const Scene& scene) {
  return any(scene.crls, [](const Crl& crl) { return crl.is_indirect(); }) ||
         any_distribution_point(scene, [](const auto& point) { return bool{point.crl_issuer}; });
}

bool has_separate_crl_signer(const Scene& scene) {
  return any(scene.crls, [&](const Crl& crl) {
    std::set<Bytes> keys;
    for (const auto* certificates : {&scene.path, &scene.others}) {
      for (const Certificate& each : *certificates) {
        if (same_name(each.subject, crl.issuer)) keys.insert(each.key_info.element.whole());
      }
    }
    return keys.size() > 1;
  });
}

bool has_ca_that_signs_no_certificates(const Scene& scene) {
  const Certificate& target = scene.path.front();
  return target.is_ca() && !target.basic_constraints.critical;
}

bool has_partition(const Scene& scene) {
  return any(scene.crls, [](const Crl& crl) { return crl.issuing_distribution_point.present(); }) ||
         any_distribution_point(scene, [](const auto& point) { return bool{point.reasons}; });
}

bool has_rival_crls(const Scene& scene) {
  return any(scene.crls, [&](const Crl& one) {
    return any(scene.crls, [&one](const Crl& other) {
      return &one != &other && same_name(one.issuer, other.issuer);
    });
  });
}

bool has_critical_crl_extension(const Scene& scene) {
  const auto critical = [](const x509::Extension& extension) { return extension.critical; };
  return any(scene.crls, [&](const Crl& crl) {
    return any(crl.extensions, critical) ||
           any(crl.entries, [&](const auto& entry) { return any(entry.extensions, critical); });
  });
}

// How a path is found is outside the RFC's scope (6.1).
bool has_choice_of_issuer(const Scene& scene) {
  return any(scene.path, [&](const Certificate& child) {
    const auto could_issue = [&child](const Certificate& each) {
      return &each != &child && same_name(each.subject, child.issuer);
    };
    return any(scene.others, could_issue) ||
           std::count_if(scene.path.begin(), scene.path.end(), could_issue) > 1;
  });
}

bool has_unusual_anchor(const Scene& scene) {
  const Certificate& top = scene.path.back();
  return scene.path.size() == 1 || !same_name(top.subject, top.issuer);
}

bool has_constraints_in_anchor_only(const Scene& scene) {
  const auto constrains = [](const Certificate& each) {
    return each.name_constraints.present() || each.policy_constraints.present() ||
           each.inhibit_any_policy.present();
  };
  return std::find_if(scene.path.begin(), scene.path.end(), constrains) == scene.path.end() - 1;
}

bool has_long_path(const Scene& scene) { return scene.path.size() > 6 || scene.others.size() > 8; }

bool asks_for_depth(const Scene& scene) { return scene.options.max_chain_depth.has_value(); }

bool asks_for_purpose(const Scene& scene) {
  return !purposes_of(scene.options).empty() && !has_choice_of_issuer(scene);
}

bool asks_for_inexact_name(const Scene& scene) {
  const x509::GeneralNames names =
      scene.path.front().subject_alt_name.value_or(x509::GeneralNames());
  return any(scene.options.peer_names, [&names](const path::PeerName& wanted) {
    return wanted.form != NameForm::kIpAddress && !any(names, [&wanted](const auto& name) {
             return name.text() == wanted.value && wanted.value.find('*') == std::string::npos;
           });
  });
}

constexpr unsigned reasons(std::initializer_list<Reason> list) {
  unsigned mask = 0;
  for (const Reason reason : list) mask |= 1U << static_cast<unsigned>(reason);
  return mask;
}

struct Feature {
  bool (*present)(const Scene&);
  Rule rule;
  unsigned named_by;
  unsigned vaguely_by;  // And by Reason::kOther, which fits anything.
  std::string_view explanation;
};

using enum Reason;
constexpr unsigned kUnread = reasons({kMalformed, kNonconforming, kNoPath});
constexpr unsigned kOfCrls = reasons({kRevocationUnknown, kRevoked});
constexpr unsigned kCritical = reasons({kCriticalExtension});

constexpr auto kFeatures = std::to_array<Feature>({
    {has_rare_algorithm, Rule::kPathSignatureUnsupported, reasons({kAlgorithm, kSignature}),
     kUnread | reasons({kRevocationUnknown}),
     "It lacks or refuses an algorithm or a key; RFC 5280 requires none in particular."},
    {asks_for_depth, Rule::kPathDepthExceeded, 0, reasons({kPathLength, kNoPath}),
     "It counts the depth in its own way; RFC 5280 has no such input."},
    {has_choice_of_issuer, Rule::kPathNoIssuer, 0, ~0U,
     "It did not find the valid path among several; RFC 5280 6.1 leaves path building open."},
    {has_host_in_common_name, Rule::kPathNameNotPermitted, reasons({kNameConstraints}), 0,
     "The commonName would break a constraint on dNSName, and it may hold it to that by a policy "
     "of its own."},
    {has_optional_critical_extension, Rule::kExtUnknownCritical, kCritical, kUnread,
     "It does not know a critical extension that RFC 5280 4.2 does not require it to know."},
    {has_optional_constraint, Rule::kPathNameUnprocessable, kCritical | reasons({kNameConstraints}),
     kUnread,
     "It refuses under constraints on a form of name other than directoryName, for which RFC 5280 "
     "4.2.1.10 does not require support."},
    {has_policy_mapping, Rule::kPathPolicyNoneAcceptable, kCritical | reasons({kPolicy}), 0,
     "It fails on policy mappings, which RFC 5280 6.1 makes optional."},
    {has_critical_policies, Rule::kExtPoliciesCriticalUnknownQualifier, kCritical, 0,
     "It refuses critical policies that it cannot interpret, as RFC 5280 4.2.1.4 allows."},
    {has_ca_that_signs_no_certificates, Rule::kExtBasicConstraintsNotCritical, 0,
     reasons({kNonconforming}),
     "Its strict mode wants basicConstraints critical even in a CA that signs no certificates."},
    {has_indirect_crl, Rule::kRevocationSignerUntrusted, kOfCrls, kUnread,
     "It fails on an indirect CRL; RFC 5280 5 makes those optional."},
    {has_delta, Rule::kRevocationNoCrl, kOfCrls, kUnread,
     "It fails on a delta CRL; RFC 5280 5 makes those optional."},
    {has_separate_crl_signer, Rule::kRevocationCrlSignature, kOfCrls, 0,
     "It does not find the CRL's signer where that is not the certificate's own issuer."},
    {has_partition, Rule::kRevocationOutOfScope, kOfCrls, kUnread,
     "It fails on a CRL with a narrower scope than the whole CA; RFC 5280 5 makes those optional."},
    {has_critical_crl_extension, Rule::kCrlUnknownCritical, kOfCrls, kUnread | kCritical,
     "It does not know a critical extension of a CRL; RFC 5280 requires support for none."},
    {has_rival_crls, Rule::kRevocationNoCrl, kOfCrls, 0,
     "It chose another of the issuer's CRLs; RFC 5280 does not say how to choose."},
    {asks_for_purpose, Rule::kTargetPurpose, reasons({kExtendedKeyUsage, kKeyUsage}), 0,
     "It asks more of a purpose than RFC 5280 4.2.1.12 does, as an application may."},
    {asks_for_inexact_name, Rule::kTargetNameMismatch, reasons({kNameMismatch}), 0,
     "It matches names more narrowly; RFC 5280 leaves that to the application."},
    {has_long_path, Rule::kPathDepthExceeded, reasons({kLimit}), reasons({kPathLength, kNoPath}),
     "It has its own bound on the length of a path or the size of a pool."},
    {has_unusual_anchor, Rule::kPathNoIssuer, 0, kUnread | reasons({kNotCa, kRevocationUnknown}),
     "It wants an anchor to be a self-signed CA; RFC 5280 6.2 leaves the choice of anchors to it."},
    {has_constraints_in_anchor_only, Rule::kExtUnknownCritical, 0, kUnread | kCritical,
     "It refuses an anchor with constraints; RFC 5280 6.2 leaves the choice of anchors to it."},
    {has_old_version, Rule::kPathCaNotV3, 0, kUnread | reasons({kNotCa}),
     "It refuses a certificate below version 3; RFC 5280 4.1.2.1 requires only version 3."},
    {has_legacy_string, Rule::kNameDirectoryStringLegacy, 0, kUnread | reasons({kNameConstraints}),
     "It fails on a type of string in a name that RFC 5280 7.1 makes optional."},
    {has_rare_name_form, Rule::kExtNameConstraintsRareForm, 0, kUnread | kCritical,
     "It fails on a form of GeneralName whose meaning RFC 5280 does not give."},
    {has_large_identifier, Rule::kLimitTagNumber, 0, kUnread | reasons({kPolicy}),
     "It refuses an object identifier larger than RFC 5280 appendix B requires it to take."},
    {has_large_count, Rule::kLimitPathLength, 0, kUnread | reasons({kPolicy, kPathLength, kNotCa}),
     "It refuses a count of certificates far larger than any path."},
});

}  // namespace

std::optional<Cause> optional_feature(Evidence& evidence, Reason reason, Fit fit) {
  const Objects& objects = evidence.objects();
  const Scene scene{objects.path, objects.others, objects.crls, evidence.scenario.options};
  for (const Feature& feature : kFeatures) {
    const unsigned fitting =
        fit == Fit::kNamed ? feature.named_by : feature.vaguely_by | reasons({kOther});
    if ((fitting & reasons({reason})) != 0 && feature.present(scene)) {
      return Cause{Class::kRestrictive, feature.rule, std::string(feature.explanation)};
    }
  }
  return std::nullopt;
}

}  // namespace dervish::differential
