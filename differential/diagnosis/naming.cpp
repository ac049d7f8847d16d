#include "differential/diagnosis/naming.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "conformance/mutation/signing.h"
#include "differential/diagnosis/duty.h"
#include "differential/diagnosis/editions.h"
#include "differential/diagnosis/leeway.h"
#include "differential/diagnosis/ocsp_duties.h"

namespace dervish::differential {
namespace {

bool is_about(const Claim& claim, const Feature& feature) {
  return std::ranges::any_of(claim.conditions, [&feature](const Condition& each) {
    if (each.holders == holder::kOcspResponse) return false;  // No feature is in one.
    if (each.measure == Measure::kRespelt || each.measure == Measure::kPrepared)
      return feature.rule == Rule::kPathIssuerEncodingDiffers;
    return each.measure == Measure::kFinding ? parse_rule(each.field) == feature.rule
                                             : has_steps(each.field, feature.field);
  });
}

// The fields of a case that the plain chain has not got.
std::set<std::string> unusual_fields(const Look& look) {
  std::set<std::string> fields;
  // A reproducer that has kept its responses is about them, and no feature is.
  if (!look.test_case.ocsp_responses.empty()) return fields;
  take_measures(look.test_case, look.own(), [&fields](const Measurement& each) {
    if (each.measure == Measure::kPresent &&
        plain_facts().under(Facts::key_of(each.field, each.measure)).empty())
      fields.emplace(each.field);
  });
  return fields;
}

bool uses(const std::set<std::string>& fields, const Feature& feature) {
  const auto is_its = [&feature](const std::string& field) {
    return has_steps(field, feature.field) &&
           plain_facts().under(Facts::key_of(feature.field, Measure::kPresent)).empty();
  };
  return feature.has_own_field && std::ranges::any_of(fields, is_its);
}

bool covers_probe(const Behaviour& behaviour, const BrokenFeature& broken) {
  const Claim& claim = behaviour.claim;
  return (claim.has_survived() || !claim.conditions.empty()) &&
         std::ranges::any_of(broken.failures,
                             [&claim](const SharedLook& probe) { return claim.covers(*probe); });
}

// ", if ..." only where no case contradicts it.
std::string circumstances(const Behaviour& behaviour, std::string_view before_if) {
  const Claim& claim = behaviour.claim;
  if (claim.has_survived())
    return claim.conditions.empty() ? "" : fmt::format("{} if {}", before_if, claim.text());
  const std::string pair = behaviour.control && !behaviour.cures.empty()
                               ? pair_text(*behaviour.reproducer, *behaviour.control)
                               : "";
  return fmt::format("{}{}{}{}{}", behaviour.is_acceptance() ? " in some chains" : "",
                     claim.conditions.empty() ? "" : " where ", claim.text(),
                     pair.empty() ? "" : ": ", pair);
}

std::string title_of_rejection(const Behaviour& behaviour) {
  const Claim& claim = behaviour.claim;
  if (claim.conditions.empty() && claim.has_survived())
    return fmt::format("Rejects every valid {} that was tried", claim.noun());
  return fmt::format(claim.has_survived() ? fmt::runtime("Rejects a valid {}{}")
                                          : fmt::runtime("Rejects some valid {}s{}"),
                     claim.noun(), circumstances(behaviour, ""));
}

std::optional<Trigger> trigger_of(const Claim& claim) {
  if (claim.conditions.empty()) return std::nullopt;
  const auto fine = std::ranges::find(claim.conditions, false, &Condition::is_coarse);
  const Condition& chief = fine == claim.conditions.end() ? claim.conditions.front() : *fine;
  constexpr std::array kRoles{
      "target", "intermediate", "anchor", "crl", "intermediate", "input", "", "", "ocsp-response"};
  const std::size_t skipped =
      chief.field.find_first_of("*!=") == 0 ? std::min<std::size_t>(2, chief.field.size()) : 0;
  return Trigger{kRoles.at(static_cast<std::size_t>(std::countr_zero(chief.holders))),
                 chief.field.empty() ? "intermediates" : chief.field.substr(skipped),
                 chief.text(claim.is_of_objects)};
}

std::string title_of_feature(const BrokenFeature& broken, std::span<const Behaviour* const> all) {
  const Feature& feature = *broken.feature;
  if (broken.makes_mistake) return feature.mistake->title;
  const auto accepted = std::ranges::find(all, true, &Behaviour::is_acceptance);
  const bool rejects = std::ranges::count(all, false, &Behaviour::is_acceptance) != 0;
  if (broken.standing.accepts_invalid == 0 &&
      (accepted == all.end() || (*accepted)->judgement.kind != Class::kAcceptsInvalid))
    return "Rejects even the plainest path with " + feature.noun;
  if (broken.standing.rejects_valid != 0) {
    return fmt::format(
        "Mishandles {}: accepts {}, and rejects valid paths", feature.noun,
        fault_text(accepted == all.end() ? feature.rule : *(*accepted)->judgement.rule));
  }
  const bool is_always = std::ranges::all_of(all, [](const Behaviour* each) {
    return !each->is_acceptance() ||
           (each->claim.has_survived() && each->claim.conditions.size() < 2);
  });
  return fmt::format(
      "Ignores {}{}{}", feature.noun, is_always ? "" : " even in the plainest chain",
      rejects && !all.front()->is_acceptance() ? ", and so rejects a valid path" : "");
}

// Whether the library rejects the very same signed parts once a signature is plainly spoilt.
bool checks_the_signature(const Behaviour& behaviour) {
  const conformance::Case& wrong = behaviour.reproducer->test_case;
  return std::ranges::any_of(behaviour.cures, [&wrong](const SharedLook& cure) {
    using conformance::mutation::tbs_of;
    const conformance::Case& right = cure->test_case;
    return right.sources() == wrong.sources() && right.options == wrong.options &&
           std::ranges::all_of(wrong.sources(), [&](path::Source each) {
             return tbs_of(right.object(each)) == tbs_of(wrong.object(each));
           });
  });
}

void describe_acceptance(const Behaviour& lead, const Survey& survey, Cause& cause) {
  const Charge charge = judge_acceptance(*lead.reproducer, survey);
  const auto stance = stance_in_accepting(*lead.reproducer, *charge.finding);
  const bool is_subtle =
      charge.finding->rule == Rule::kPathSignatureInvalid && checks_the_signature(lead);
  cause.title = fmt::format(
      "Accepts {}{}",
      is_subtle ? "a real signature that does not fit its stated algorithm, key or encoding"
                : fault_text(charge.finding->rule),
      circumstances(lead, ","));
  cause.plain = lead.claim.conditions.empty() && lead.claim.has_survived();
  const auto says_where = [](const Condition& each) {
    return each.measure == Measure::kFaultIn || each.holders == holder::kInput;
  };
  if (charge.ground == Charge::Ground::kAnchor &&
      (!lead.claim.has_survived() || std::ranges::all_of(lead.claim.conditions, says_where))) {
    cause = anchor_unchecked(cause);
    return;
  }
  if (!stance) return;
  const bool is_corner = !std::ranges::all_of(lead.claim.conditions, &Condition::is_coarse);
  cause.key = stance->key() + (is_corner ? cause.key.substr(cause.key.find('.')) : "");
  cause.section = stance->section();
  const bool follows = stance->kind == Stance::Kind::kFollows;
  cause.title += fmt::format(
      follows ? fmt::runtime(", as {} allows") : fmt::runtime(", against {}"), stance->dated());
  if (cause.kind == Class::kAcceptsInvalid)
    cause.explanation = "It accepts what a verifier has to reject since this update.";
}

// What is allowed may be folded, since each of a cause's members keeps its claim.
void describe_rejection(const Behaviour& lead, Cause& cause) {
  cause.title = title_of_rejection(lead);
  const auto fold = [&cause](std::string key, std::string title) {
    cause = {static_cast<const Judgement&>(cause),
             std::move(key),
             std::move(title),
             {},
             cause.section,
             cause.feature};
  };
  const Leeway* leeway = find_leeway(lead.claim.leeway);
  if (const auto stance = stance_in_rejecting(*lead.reproducer, lead.control.get())) {
    // The verdict is all that was seen: the library need not know of the update.
    fold(stance->key(),
         fmt::format("Refuses some {}s that {} {}", lead.claim.noun(), stance->dated(),
                     stance->kind == Stance::Kind::kFollows ? "forbids" : "allows"));
  } else if (lead.claim.leeway == kNonconforming) {
    if (nonconformity_in(*lead.reproducer)->source.role != path::Role::kAnchor)
      return fold("refuses-nonconforming", "Refuses some inputs that do not conform to RFC 5280");
    fold("holds-anchor-to-rules",
         "Holds the anchor's own certificate to some rules for the certificates of a path");
    cause.explanation = "It applies what the anchor's certificate says, as RFC 5280 6.2 allows.";
  } else if (leeway != nullptr && (leeway->has_many_kinds || !lead.claim.has_survived())) {
    fold(leeway->id, fmt::format("Rejects some valid {}s {}", lead.claim.noun(), leeway->what));
  }
}

}  // namespace

bool is_same_check(std::optional<Rule> one, std::optional<Rule> other) {
  const auto check = [](Rule rule) {
    return info(rule).reason == Reason::kRevoked ? Reason::kRevocationUnknown : info(rule).reason;
  };
  // One reason stands for nearly all of OCSP's rules, though each has code of its own.
  if (one && other && (is_of_ocsp(*one) || is_of_ocsp(*other)))
    return one == other ||
           (is_of_ocsp(*one) == is_of_ocsp(*other) && info(*one).reason == Reason::kRevoked &&
            info(*other).reason == Reason::kRevoked);
  return one && other && check(*one) == check(*other);
}

const Feature* subject_of(const Behaviour& behaviour) {
  const std::set<std::string> fields = unusual_fields(*behaviour.reproducer);
  const std::optional<Rule> rule =
      behaviour.is_acceptance() ? behaviour.judgement.rule : std::nullopt;
  const auto merit = [&](const Feature& each) {
    const bool may_be = each.has_own_field && (!rule || is_same_check(rule, each.rule));
    return std::tuple(may_be && is_about(behaviour.claim, each), may_be && uses(fields, each),
                      may_be && each.rule == rule, may_be * std::ranges::count(each.field, '.'));
  };
  const Feature& best = *std::ranges::max_element(feature_table().features, {}, merit);
  const auto [is_claimed, is_used, has_rule, steps] = merit(best);
  return is_claimed || is_used || has_rule ? &best : nullptr;
}

const BrokenFeature* broken_feature_of(const Behaviour& behaviour, const Survey& survey) {
  if (survey.broken.empty()) return nullptr;
  const Claim& claim = behaviour.claim;
  const std::optional<Rule> rule =
      behaviour.is_acceptance() ? behaviour.judgement.rule : std::nullopt;
  // If it accepts a certificate that has no CRL, nothing shows that it used an unfit one.
  const BrokenFeature* needs_no_crl = survey.broken_feature("revocation.required");
  const bool is_coarse = std::ranges::all_of(claim.conditions, &Condition::is_coarse);
  const std::set<std::string> fields = unusual_fields(*behaviour.reproducer);
  const auto probed = std::ranges::count_if(survey.broken, [&](const BrokenFeature& each) {
    return !each.feature->foundation && covers_probe(behaviour, each);
  });
  const auto merit = [&](const BrokenFeature& each) {
    const Feature& feature = *each.feature;
    const bool is_claimed = is_about(claim, feature);
    const bool is_alike =
        rule ? is_same_check(rule, feature.rule) : each.standing.rejects_valid != 0;
    // A probe has more in it than its feature, and a claim may be about that, or about many.
    const bool is_used =
        (is_claimed || (is_alike && probed == 0)) &&
        (uses(fields, feature) ||
         (!rule && is_alike && has_finding(behaviour.reproducer->strict(), feature.rule)));
    const bool is_its_own = is_claimed || (probed <= 1 && (rule || claim.leeway == "algorithm")) ||
                            claim.conditions.empty();
    const bool has_probe = is_coarse && is_its_own && covers_probe(behaviour, each);
    const bool is_excuse = claim.leeway == feature.id;
    return (is_used && (is_alike || !rule)) || has_probe || is_excuse
               ? 1 + is_claimed + is_used + has_probe
               : 0;
  };
  const BrokenFeature& best = *std::ranges::max_element(survey.broken, {}, merit);
  if (merit(best) != 0) return &best;
  const bool is_unknown =
      rule && info(*rule).reason == Reason::kRevocationUnknown && !is_of_ocsp(*rule);
  return is_unknown && needs_no_crl != nullptr && needs_no_crl->standing.accepts_invalid != 0
             ? needs_no_crl
             : nullptr;
}

std::string key_of(const Behaviour& behaviour) {
  constexpr std::size_t kLongest = 100;
  const std::vector<Condition>& conditions = behaviour.claim.conditions;
  // The others mostly say where the check is made, which differs from case to case.
  const bool has_fine = !std::ranges::all_of(conditions, &Condition::is_coarse);
  std::set<std::string> parts;
  for (const Condition& each : conditions) {
    if (!has_fine || !each.is_coarse()) parts.insert(each.key());
  }
  const std::string key = fmt::format("{}", fmt::join(parts, "+")).substr(0, kLongest);
  if (!behaviour.is_acceptance()) return key.empty() ? "rejects" : key;
  const Rule rule = behaviour.judgement.rule.value_or(behaviour.claim.faults.front());
  const std::vector<Feature>& features = feature_table().features;
  const auto check = std::ranges::find_if(features, [rule](const Feature& each) {
    return !each.foundation && is_same_check(rule, each.rule);
  });
  if (key.empty() || (is_allowed(behaviour.judgement.kind) && !behaviour.claim.has_survived()))
    return std::string(to_string(rule));
  const std::string_view area = check == features.end() ? to_string(rule) : first_step(check->id);
  return key.starts_with(area) ? key + ".accepted" : fmt::format("{}.{}", area, key);
}

std::string fault_text(Rule rule) {
  using enum Rule;
  static const std::map<Rule, std::string_view> kTexts{
      {kPathSignatureInvalid, "a signature that does not verify"},
      {kPathSignatureUnsupported, "a signature of an unknown algorithm"},
      {kPathSignatureNotAllowed, "an algorithm that the caller forbids"},
      {kPathNoIssuer, "an issuer name that leads to no anchor"},
      {kPathExpired, "an expired certificate"},
      {kPathNotYetValid, "a certificate that is not yet valid"},
      {kPathNotCa, "an issuer that is not a CA"},
      {kPathCaNotV3, "an intermediate below version 3"},
      {kPathNoCertSign, "an issuer without keyCertSign"},
      {kPathLengthExceeded, "an exceeded pathLenConstraint"},
      {kPathDepthExceeded, "a path deeper than the caller allows"},
      {kExtUnknownCritical, "an unknown critical extension"},
      {kExtPoliciesCriticalUnknownQualifier, "critical policies with an unknown qualifier"},
      {kCtPrecertificate, "a precertificate"},
      {kPathSignatureUnsigned, "an unsigned certificate"},
      {kExtNoRevAvailInCa, "noRevAvail in a CA's certificate"},
      {kExtNoRevAvailWithSource, "noRevAvail beside a source of revocation"},
      {kKeyEcParametersMissing, "an elliptic curve key without parameters"},
      {kKeyDsaNothingToInherit, "a DSA key without parameters to inherit"},
      {kPathNameNotPermitted, "a name outside the permitted subtrees"},
      {kPathNameExcluded, "a name in an excluded subtree"},
      {kPathNameUnprocessable, "a name that a constraint cannot be applied to"},
      {kPathNameMalformed, "a name or constraint too malformed to compare"},
      {kPathPolicyNoneAcceptable, "a path without the required policy"},
      {kPathPolicyAnyPolicyMapped, "a mapping to or from anyPolicy"},
      {kTargetNameMismatch, "a target without the name asked for"},
      {kTargetKeyUsage, "a target without the key usage asked for"},
      {kTargetPurpose, "a target without the purpose asked for"},
      {kTargetPurposeKeyUsage, "a keyUsage that does not suit the purpose"},
      {kRevocationRevoked, "a revoked certificate"},
      {kRevocationOnHold, "a certificate on hold"},
      {kRevocationNoCrl, "a certificate that has no CRL"},
      {kRevocationOutOfScope, "a CRL whose scope leaves out the certificate"},
      {kRevocationReasonsUncovered, "CRLs that do not cover every reason"},
      {kRevocationCrlExpired, "an expired CRL"},
      {kRevocationCrlNotYetValid, "a CRL from the future"},
      {kRevocationCrlSignature, "a CRL whose signature does not verify"},
      {kRevocationNoCrlSign, "a CRL from a signer without cRLSign"},
      {kRevocationSignerNotCertified, "a CRL from a signer without keyUsage"},
      {kRevocationSignerUntrusted, "a CRL from a signer without a valid path"},
      {kCrlUnknownCritical, "an unknown critical extension of a CRL"},
      {kCrlEntryUnknownCritical, "an unknown critical extension of a CRL entry"},
      {kOcspRevoked, "a certificate that an OCSP response revokes"},
      {kOcspOnHold, "a certificate that an OCSP response puts on hold"},
      {kOcspCertUnknown, "a certificate that its OCSP responder does not know"},
      {kOcspNotYetValid, "an OCSP answer from the future"},
      {kOcspTooOld, "an old OCSP answer without nextUpdate"},
      {kOcspNonceMismatch, "an OCSP response with another nonce"},
      {kOcspResponderRevoked, "an OCSP responder that is revoked"},
      {kOcspUnknownCritical, "an unknown critical extension of an OCSP response"},
      {kOcspSingleUnknownCritical, "an unknown critical extension of an OCSP answer"},
      {kOcspSignature, "an OCSP response whose signature does not verify"},
      {kOcspExpired, "a stale OCSP answer"},
      {kOcspNoAnswer, "an OCSP response about another certificate"},
      {kOcspResponderOtherIssuer,
       "an OCSP responder that the certificate's issuer has not certified"},
      {kOcspResponderPurpose, "an OCSP responder without OCSPSigning"},
      {kOcspResponderValidity, "an OCSP responder outside its validity period"}};
  const auto found = kTexts.find(rule);
  return found == kTexts.end() ? "a path in which " + rule_text(rule) : std::string(found->second);
}

Cause describe_foundation(const Feature& feature, const Judgement& judgement) {
  return {judgement, feature.id, "Ignores " + feature.noun, {}, {}, feature.id, true};
}

Cause anchor_unchecked(const Judgement& judgement) {
  return {judgement, "anchor-unchecked",
          "Leaves some things in the anchor's own certificate unchecked"};
}

Cause describe(std::span<const Behaviour* const> behaviours, const Survey& survey) {
  const Behaviour& lead = *behaviours.front();
  const Feature* subject = subject_of(lead);
  Cause cause{lead.judgement,         key_of(lead), {},
              trigger_of(lead.claim), lead.section, subject == nullptr ? "" : subject->id};
  if (const BrokenFeature* broken = broken_feature_of(lead, survey)) {
    cause.key = cause.feature = broken->feature->id;
    cause.title = title_of_feature(*broken, behaviours);
    cause.plain = true;
  } else if (lead.is_acceptance()) {
    describe_acceptance(lead, survey, cause);
  } else {
    describe_rejection(lead, cause);
  }
  return cause;
}

}  // namespace dervish::differential
