#include "differential/diagnosis/duty.h"

#include <algorithm>
#include <set>

#include <dervish/rules/lint.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "differential/diagnosis/editions.h"
#include "differential/diagnosis/leeway.h"
#include "differential/diagnosis/ocsp_duties.h"
#include "support/der_tags.h"

namespace dervish::differential {
namespace {

using path::PathFinding;
using path::Role;
using x509::Certificate;
using x509::NameForm;

using Ground = Charge::Ground;

Judgement lenient(Rule rule, std::string_view why) {
  return {Class::kLenient, rule, std::string(why)};
}

// For a rule that is not a verifier's.
Judgement tolerated(Rule rule) {
  if (info(rule).kind == Kind::kEncoding) {
    return {Class::kAcceptsMalformed, rule, "It accepts what is not DER, or not the ASN.1 type."};
  }
  return lenient(rule, "It accepts what breaks a rule for issuers, as a verifier may.");
}

std::string folded(std::string_view name) {
  if (name.ends_with('.')) name.remove_suffix(1);
  return x509::lower_case(name);
}

// RFC 5280 does not say how names are matched, so wildcards, case, a final dot and a name in the
// subject where subjectAltName has none of its form are all an application's own affair.
bool could_match(const Certificate& target, const path::PeerName& wanted) {
  bool close = wanted.value.starts_with('.');
  const auto compare = [&](std::string_view name) {
    const std::size_t star = name.rfind('*');
    close = close || (star == std::string_view::npos
                          ? folded(name) == folded(wanted.value)
                          : folded(wanted.value).ends_with(folded(name.substr(star + 1))));
  };
  // An IPv4 address and its IPv6 mapping are one host to many.
  const auto last_four = [](Bytes address) {
    const Buffer mapped{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};
    return address.starts_with(mapped) ? address.drop(mapped.size()) : address;
  };
  const Buffer address = x509::parse_ip_address(wanted.value).value_or(Buffer());
  bool has_form = false;
  for (const x509::GeneralName& name : target.subject_alt_name.value_or(x509::GeneralNames())) {
    has_form = has_form || name.form() == wanted.form;
    if (name.form() == NameForm::kIpAddress && wanted.form == NameForm::kIpAddress) {
      close = close || last_four(name.content()) == last_four(address);
    } else if (name.form() == wanted.form || name.form() == NameForm::kDnsName) {
      compare(name.text());
    } else if (const der::Element mailbox = name.utf8_mailbox()) {
      compare(mailbox.text());
    }
  }
  target.subject.for_each_attribute([&](const x509::AttributeTypeAndValue& attribute) {
    if (!has_form) compare(attribute.value.text());
  });
  return close;
}

// A name without what the common ways of comparing overlook: string types, ASCII case and spaces.
std::vector<std::set<std::string>> loose_form(const x509::Name& name) {
  std::vector<std::set<std::string>> form;
  for (const x509::RelativeDistinguishedName& rdn : name) {
    form.emplace_back();
    for (const x509::AttributeTypeAndValue& attribute : rdn) {
      std::string value = folded(attribute.value.text());
      std::erase_if(value, [](char c) { return c >= 0 && c <= ' '; });
      form.back().insert(to_hex(attribute.type.content()) + "=" + value);
    }
  }
  return form;
}

// Whether it both releases and lists one serial number. 6.3.3 does not say which entry is found.
bool contradicts_itself(const x509::Crl& crl) {
  std::set<std::pair<Bytes, bool>> seen;
  return crl.entries.any_of([&seen](const x509::CrlEntry& entry) {
    const bool released = entry.decode_extensions().reason() == x509::CrlReason::kRemoveFromCrl;
    seen.emplace(entry.serial_number.minimal(), released);
    return seen.contains({entry.serial_number.minimal(), !released});
  });
}

// Judges one finding on one path.
class Defence {
 public:
  Defence(const Look& look, const Survey& survey, const path::Attempt& attempt)
      : case_(look.test_case), look_(look), survey_(survey), attempt_(attempt) {}

  // Why the peer may pass over `finding`; nothing if it may not.
  std::optional<Judgement> excuse(const PathFinding& finding) {
    const Rule rule = finding.rule;
    if (is_of_anchor(finding)) return lenient(rule, kAnchor);
    if (is_lifted_by_update(look_, finding)) return lenient(rule, kFollowsUpdate);
    if ((info(rule).reason == Reason::kRevoked || rule == Rule::kPathNameExcluded) &&
        needs_optional_matching(Editor(case_))) {
      return lenient(rule, "It does not match names in a way that RFC 5280 7.1 makes optional.");
    }
    if (is_of_responses(finding)) return for_responses(finding);
    switch (info(rule).reason) {
      case Reason::kLimit:
        return lenient(rule, "It goes on past a limit of Dervish's own.");
      case Reason::kNameMismatch:
        return for_name(rule);
      case Reason::kNameConstraints:
        return for_constraints(finding);
      case Reason::kPolicy:
        return for_policies(rule);
      case Reason::kRevoked:
      case Reason::kRevocationUnknown:
        return for_revocation(finding);
      case Reason::kNoPath:
        return for_chaining(rule);
      case Reason::kSignature:
        return for_unreadable_objects();
      default:
        return for_single_rules(finding);
    }
  }

  [[nodiscard]] bool is_of_anchor(const PathFinding& finding) const {
    return finding.source.role == Role::kAnchor ||
           std::ranges::count(case_.anchors, case_.target) != 0;
  }

  // With responses, a status rests on them whether or not there are CRLs too.
  [[nodiscard]] bool is_of_responses(const PathFinding& finding) const {
    const Reason reason = info(finding.rule).reason;
    return !case_.ocsp_responses.empty() && reason != Reason::kLimit &&
           (finding.source.role == Role::kOcspResponse || reason == Reason::kRevoked ||
            reason == Reason::kRevocationUnknown);
  }

  static constexpr std::string_view kAnchor =
      "It does not check this in the anchor's own certificate, which RFC 5280 6.2 leaves free.";

 private:
  [[nodiscard]] Certificate certificate(path::Source source) const {
    Diagnostics ignored;
    return x509::decode_certificate(case_.object(source), ignored);
  }

  // Whether a CRL's separate signer would be valid, if it were not for its own status.
  [[nodiscard]] bool has_signer_that_covers_itself() const {
    constexpr std::size_t kMostOthers = 8;
    const Objects& objects = look_.objects();
    const auto is_sound_signer = [&](const HeldCertificate& other) {
      const auto is_its = [&other](const HeldCrl& crl) {
        return same_name(crl.issuer, other.subject);
      };
      if (std::ranges::none_of(objects.crls, is_its)) return false;
      conformance::Case own = case_;
      own.target = other.encoded.copy();
      own.options.peer_names.clear();
      const Look signer(std::move(own));
      const path::Outcome& outcome = signer.minimal(true);
      const auto is_own = [](const PathFinding& each) {
        return each.rejects && each.rule != Rule::kRevocationSignerUntrusted;
      };
      return find_finding(outcome, is_own) == nullptr &&
             outcome.path.back() == objects.path.back().source;
    };
    return objects.others.size() <= kMostOthers &&
           std::ranges::any_of(objects.others, is_sound_signer);
  }

  // Whether it is in an extension that a standard or a vendor has defined.
  [[nodiscard]] bool is_in_known_extension(const PathFinding& finding) const {
    const Editor editor(case_);
    const Place* extension = editor.extension_around(editor.spot_of(finding));
    return extension != nullptr && is_known_extension(extension[1].content);
  }

  // The feature for constraints on the name that the finding is about.
  [[nodiscard]] static std::string constraints_on(const PathFinding& finding, Bytes name) {
    const unsigned number = name.empty() ? 0 : name[0] & tags::kNumberMask;
    const bool has_form =
        !name.empty() && (name[0] & tags::kContext) != 0 && number < x509::kNameFormCount;
    // The one update on constraints puts an SmtpUTF8Mailbox under those for rfc822Name.
    const bool is_mailbox = finding.clause.year_of_update() ||
                            (!has_form && !name.empty() && name[0] != tags::kSequence);
    return fmt::format("nameConstraints.{}", to_string(is_mailbox ? NameForm::kRfc822Name
                                                       : has_form ? static_cast<NameForm>(number)
                                                                  : NameForm::kDirectoryName));
  }

  template <class Predicate>
  bool any_intermediate(Predicate holds) const {
    return std::any_of(attempt_.path.begin(), attempt_.path.end(), [&](path::Source source) {
      return source.role == Role::kIntermediate && holds(certificate(source));
    });
  }

  [[nodiscard]] std::optional<Judgement> for_name(Rule rule) const {
    const Certificate target = certificate({});
    const auto& names = case_.options.peer_names;
    const auto close = [&target](const path::PeerName& name) { return could_match(target, name); };
    if (!std::all_of(names.begin(), names.end(), close)) return std::nullopt;
    return lenient(rule, "It matches names more freely; RFC 5280 leaves that to the application.");
  }

  // Whether a dNSName is within an excluded subtree, if it is taken letter for letter.
  [[nodiscard]] bool is_excluded(std::string_view host) const {
    const auto holds = [name = folded(host)](const x509::GeneralName& base) {
      if (base.form() != NameForm::kDnsName) return false;
      const std::string domain = x509::lower_case(base.text());
      return domain.empty() || name == domain ||
             x509::is_below(name, std::string_view(domain).substr(domain[0] == '.' ? 1 : 0));
    };
    const auto holds_initially = [&holds](const Buffer& base) {
      der::Reader in(base, nullptr);
      return holds(x509::GeneralName::read(in, ""));
    };
    return std::ranges::any_of(case_.options.initial_excluded_subtrees, holds_initially) ||
           any_intermediate([&holds](const Certificate& each) {
             return each.name_constraints &&
                    each.name_constraints->excluded.any_of(
                        [&holds](const x509::GeneralSubtree& one) { return holds(one.base); });
           });
  }

  // *.example.com is outside a.example.com whether it is one name or stands for many. If that host
  // is excluded, only the second reading is barred; but a library that matches the wildcard with
  // that very host has chosen it.
  [[nodiscard]] bool is_out_in_every_reading(const PathFinding& finding,
                                             std::string_view wildcard) const {
    if (finding.rule == Rule::kPathNameNotPermitted) return true;
    if (finding.rule != Rule::kPathNameExcluded) return false;
    const auto is_read_as = [&](const path::PeerName& asked) {
      const std::string host = folded(asked.value);
      return asked.form == NameForm::kDnsName && is_excluded(host) &&
             host.substr(host.find('.') + 1) == folded(x509::without_wildcard(wildcard));
    };
    return is_excluded(wildcard) ||
           (finding.source.role == Role::kTarget && survey_.handles("name-check.dNSName") &&
            std::ranges::any_of(case_.options.peer_names, is_read_as));
  }

  [[nodiscard]] std::optional<Judgement> for_constraints(const PathFinding& finding) const {
    const Bytes place =
        Bytes(case_.object(finding.source)).drop(finding.offset).take(finding.length);
    const bool is_uri = !place.empty() && place[0] == der::context(6).first_octet();
    const auto uri =
        is_uri ? x509::parse_uri(der::Reader(place, nullptr).element("").text()) : std::nullopt;
    // 4.2.1.10: under a constraint on URIs, one without a domain name for its host MUST be
    // rejected.
    const bool hostless = uri && (uri->host.empty() || uri->host_is_address());
    // Where a name or a constraint is ill-formed, the RFC gives the comparison no meaning.
    const PathFinding* fault = find_finding(attempt_, [](const PathFinding& other) {
      const std::string_view id = to_string(other.rule);
      if (other.rule == Rule::kExtNameConstraintsIpHostBits ||
          other.rule == Rule::kCertVersionExtensionsNeedV3)
        return true;
      return other.kind != Kind::kAdvice && other.rule != Rule::kExtNameConstraintsNotCritical &&
             (id.starts_with("general-name.") || id.starts_with("ext.name-constraints.") ||
              (other.kind == Kind::kEncoding &&
               other.field.find("extnValue") != std::string::npos));
    });
    if (fault != nullptr) return tolerated(fault->rule);
    if (finding.clause.year_of_update() &&
        has_finding(attempt_, Rule::kExtNameConstraintsOneMailbox)) {
      return lenient(finding.rule, "RFC 9598 leaves open what a constraint on one mailbox covers.");
    }
    if (finding.rule == Rule::kPathNameUnprocessable && !hostless) {
      return lenient(finding.rule, "It decides a comparison that RFC 5280 does not define.");
    }
    const bool is_dns = !place.empty() && place[0] == der::context(2).first_octet();
    if (const std::string_view name = is_dns ? der::Reader(place, nullptr).element("").text() : "";
        name.find('*') != std::string_view::npos && !is_out_in_every_reading(finding, name)) {
      return lenient(finding.rule, "It takes a wildcard literally; RFC 5280 gives it no meaning.");
    }
    if (uri && uri->host.find('%') != std::string_view::npos) {
      return lenient(finding.rule, "It does not decode a URI before it applies constraints.");
    }
    if (uri && uri->host.ends_with('.')) {
      return lenient(finding.rule, "It takes a host's final period literally, as RFC 5280 allows.");
    }
    // Only directoryName has to be understood. What is not critical may be passed over, but 4.2 has
    // it processed by whoever recognises it.
    const std::string form = constraints_on(finding, place);
    if (form != "nameConstraints.directoryName" && !survey_.handles(form) &&
        any_intermediate([](const Certificate& each) {
          return each.name_constraints && !each.name_constraints.critical;
        })) {
      return tolerated(Rule::kExtNameConstraintsNotCritical);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Judgement> for_policies(Rule rule) const {
    const auto optional_mapping = [](const Certificate& each) {
      return each.policy_mappings.present() && !each.policy_mappings.critical;
    };
    if (survey_.handles("policies.mappings") || !any_intermediate(optional_mapping))
      return std::nullopt;
    return lenient(rule, "It may pass over policy mappings that are not critical (RFC 5280 6.1).");
  }

  [[nodiscard]] std::optional<Judgement> for_revocation(const PathFinding& finding) const {
    const Rule rule = finding.rule;
    const bool needs_crls = survey_.handles("revocation.required");
    if (info(rule).reason == Reason::kRevocationUnknown && !needs_crls) {
      return lenient(
          rule, "It does not reject a certificate whose status is unknown, and does not claim to.");
    }
    if (rule == Rule::kRevocationCrlNotYetValid) {
      return lenient(rule, "It uses a CRL from the future, which RFC 5280 6.3.3 does not forbid.");
    }
    if (rule == Rule::kRevocationSignerUntrusted && has_signer_that_covers_itself()) {
      return lenient(rule,
                     "It lets a CRL cover its own signer, on which RFC 5280 6.3.3 is silent.");
    }
    if ((rule == Rule::kCrlUnknownCritical || rule == Rule::kCrlEntryUnknownCritical) &&
        is_in_known_extension(finding)) {
      return lenient(rule, "It may know this extension from another place or standard.");
    }
    // 6.3 binds a verifier only for CRLs that conform.
    const auto& crls = look_.objects().crls;
    for (const HeldCrl& crl : crls) {
      if (const auto fault = first_fault(case_, crl.source, false)) return tolerated(fault->rule);
    }
    const std::vector<const Leeway*> leeways = leeways_in(look_, survey_);
    if (std::ranges::count(leeways, "delta.unannounced", &Leeway::id) != 0 &&
        look_.minimal(false).accepted) {
      return lenient(
          rule,
          "It looks for a delta CRL only where freshestCRL points to one, as RFC 5280 6.3.3 does.");
    }
    const auto is_lacking = [](const Leeway* each) {
      return each->duty.given.starts_with("revocation");
    };
    if (!needs_crls && std::ranges::any_of(leeways, is_lacking)) {
      return lenient(rule, "It passes over a kind of CRL that RFC 5280 5 makes optional.");
    }
    // Of two current CRLs for a certificate, the RFC does not say which has to be used. But the one
    // that is used has to be one that would do by itself.
    const auto would_do = [this](const SharedLook& alone) {
      return alone->minimal(true).accepted || is_allowed(judge_acceptance(*alone, survey_).kind);
    };
    if (info(rule).reason == Reason::kRevoked &&
        std::ranges::any_of(with_one_rival_crl(look_), would_do)) {
      return lenient(rule, "It chose another of several CRLs that cover the certificate.");
    }
    if (info(rule).reason == Reason::kRevoked &&
        std::any_of(crls.begin(), crls.end(), contradicts_itself)) {
      return lenient(rule, "It chose another of several entries for the certificate.");
    }
    return for_unreadable_objects();
  }

  [[nodiscard]] std::optional<Judgement> for_responses(const PathFinding& finding) const {
    if (const auto why = why_status_may_pass(look_, survey_, finding))
      return lenient(finding.rule, *why);
    for (const HeldResponse& each : look_.objects().responses) {
      if (const auto fault = first_fault(case_, each.source, false)) return tolerated(fault->rule);
    }
    if (finding.rule == Rule::kExtUnknownCritical) return for_single_rules(finding);
    return for_unreadable_objects();
  }

  // 7.1 defines no result for a value that cannot be prepared, or for an unfamiliar attribute.
  [[nodiscard]] std::optional<Judgement> for_chaining(Rule rule) const {
    for (const path::Source source : attempt_.path) {
      const x509::Name issuer = certificate(source).issuer;
      for (const Certificate& other : look_.objects().others) {
        if (loose_form(other.subject) == loose_form(issuer) &&
            !x509::names_match(other.subject, issuer, x509::NameMatching::kRfc4518)) {
          return lenient(rule,
                         "It chains names that differ only in case, spaces or type of string.");
        }
      }
    }
    return for_unreadable_objects();
  }

  // What Dervish could not read, it could not use. A more tolerant parser may have found the issuer
  // or verified the signature there.
  [[nodiscard]] std::optional<Judgement> for_unreadable_objects() const {
    for (const path::Source source : case_.sources()) {
      if (const auto fault = first_fault(case_, source, true)) {
        return tolerated(fault->rule);
      }
      if (!is_certificate(source.role)) continue;
      // Nor can a certificate whose fault leaves it without one reading serve Dervish.
      for (const Finding& finding :
           lint(case_.object(source), x509::ObjectType::kCertificate, look_.edition())) {
        if (finding.kind == Kind::kIssuer && rejects(finding.rule, Strictness::kVerifier)) {
          return tolerated(finding.rule);
        }
      }
    }
    const PathFinding* fault = find_finding(attempt_, [](const PathFinding& other) {
      const std::string_view id = to_string(other.rule);
      return other.kind == Kind::kIssuer &&
             (id.starts_with("key.") || id.starts_with("signature."));
    });
    return fault == nullptr ? std::nullopt : std::optional(tolerated(fault->rule));
  }

  [[nodiscard]] std::optional<Judgement> for_single_rules(const PathFinding& finding) const {
    const Rule rule = finding.rule;
    if (rule == Rule::kPathSignatureUnsupported) {
      return lenient(rule, "It verifies with an algorithm or a key that Dervish does not.");
    }
    if (rule == Rule::kExtNoRevAvailInCa || rule == Rule::kExtNoRevAvailWithSource) {
      return lenient(rule, "It may not know noRevAvail, which is not critical.");
    }
    if (rule == Rule::kKeyEcParametersMissing &&
        !(certificate(finding.source).key_info.algorithm.algorithm == oid::kEcPublicKey)) {
      return lenient(rule, "It need not know ecDH or ecMQV keys, nor so what they lack.");
    }
    if (rule == Rule::kKeyDsaNothingToInherit && finding.source.role == Role::kTarget) {
      return lenient(rule, "The application may have the parameters, as RFC 3279 2.3.2 allows.");
    }
    // The bit that is missing may be among those that the encoding calls unused.
    const PathFinding* padding = find_finding(look_.strict(), [&finding](const PathFinding& each) {
      return each.rule == Rule::kDerBitStringPaddingNotZero && each.source == finding.source &&
             each.offset == finding.offset;
    });
    if (padding != nullptr) return tolerated(padding->rule);
    if (rule == Rule::kTargetPurposeKeyUsage) {
      return lenient(rule, "It was asked for a purpose, and not for a key usage to go with it.");
    }
    if (rule == Rule::kExtUnknownCritical && is_in_known_extension(finding))
      return lenient(rule, "It may know this extension, which another standard defines.");
    return std::nullopt;
  }

  const conformance::Case& case_;
  const Look& look_;
  const Survey& survey_;
  const path::Attempt& attempt_;
};

Charge not_a_verifiers(const PathFinding& finding) {
  return {tolerated(finding.rule),
          finding.kind == Kind::kEncoding ? Ground::kEncoding : Ground::kIssuer, finding};
}

// The gravest thing that taking this rejected path would mean.
Charge judge_path(const Look& look, const Survey& survey, const path::Attempt& attempt) {
  // What cannot be read in one way makes Dervish's other findings on the path unsure.
  if (const PathFinding* fault = find_finding(
          attempt, [](const PathFinding& f) { return f.rejects && f.kind != Kind::kVerifier; })) {
    return not_a_verifiers(*fault);
  }
  Defence defence(look, survey, attempt);
  std::optional<Charge> gravest;
  // The peer went another way than into a dead end, and need not have met what lies along it.
  const bool dead_end = has_finding(attempt, Rule::kPathNoIssuer);
  for (const PathFinding& finding : attempt.findings) {
    const bool avoidable =
        dead_end && finding.source.role != Role::kTarget && finding.rule != Rule::kPathNoIssuer;
    if (!finding.rejects || avoidable) continue;
    if (defence.is_of_responses(finding) && has_rival_source(look, survey, attempt)) {
      if (!gravest)
        gravest = {lenient(finding.rule, "It chose another of several sources of the status."),
                   Ground::kRivals, finding};
      continue;
    }
    const bool dervish_only = info(finding.rule).reason == Reason::kLimit ||
                              finding.rule == Rule::kPathSignatureUnsupported;
    Charge charge{
        defence.excuse(finding).value_or(Judgement{
            Class::kAcceptsInvalid, finding.rule, "It accepts what every verifier has to reject."}),
        defence.is_of_anchor(finding) ? Ground::kAnchor
        : dervish_only                ? Ground::kLimit
                                      : Ground::kVerifier,
        finding};
    if (!gravest || charge.kind < gravest->kind ||
        (charge.kind == gravest->kind && charge.rule == look.test_case.expected.rule)) {
      gravest = std::move(charge);
    }
  }
  return gravest.value_or(Charge{});
}

// For a finding that a minimal verifier would not make.
Charge beyond_minimum(const Look& look, const PathFinding& finding) {
  const Rule rule = finding.rule;
  const auto charge = [&](Ground ground, std::string_view why) {
    return Charge{lenient(rule, why), ground, finding};
  };
  if (!applies(rule, look.edition())) {
    return charge(Ground::kProfile, "It holds to RFC 5280, which does not have this rule.");
  }
  if (finding.kind != Kind::kVerifier) return not_a_verifiers(finding);
  if (!look.minimal(true).accepted && look.minimal(false).accepted) {
    return charge(Ground::kVerifier,
                  "It does not use delta CRLs, which RFC 5280 5 makes optional.");
  }
  if (has_finding(look.strict(), rule)) return charge(Ground::kAnchor, Defence::kAnchor);
  return charge(Ground::kProfile, "It holds to RFC 5280, under which the path is valid.");
}

// Of the findings that reject under the case's own settings, the one that says most.
const PathFinding* telling_finding(const Look& look) {
  const auto rank = [&look](const PathFinding& finding) {
    return (finding.kind == Kind::kEncoding ? 2 : 0) +
           (finding.rule == look.test_case.expected.rule ? 1 : 0);
  };
  const PathFinding* best = nullptr;
  for (const PathFinding& finding : look.own().findings) {
    if (finding.rejects && (best == nullptr || rank(finding) > rank(*best))) best = &finding;
  }
  return best;
}

}  // namespace

Charge judge_acceptance(const Look& look, const Survey& survey) {
  const PathFinding* telling = telling_finding(look);
  if (telling == nullptr) {
    return {
        {.explanation = "The case should be rejected, but Dervish finds no rule that it breaks.",
         .detail = "accepts"}};
  }
  const auto is_verifiers = [](const PathFinding& each) { return each.kind == Kind::kVerifier; };
  if (find_finding(look.own(), is_verifiers) == nullptr) return beyond_minimum(look, *telling);
  const path::Outcome& minimal = look.minimal(survey.handles("revocation.delta"));
  if (minimal.accepted) return beyond_minimum(look, *telling);

  // It is accused only if it has no excuse on any path that it could have taken.
  Charge charge = judge_path(look, survey, minimal);
  for (const path::Attempt& attempt : minimal.other_attempts) {
    if (charge.kind != Class::kAcceptsInvalid) break;
    if (attempt.path.empty() || attempt.path.back().role != Role::kAnchor) continue;
    Charge other = judge_path(look, survey, attempt);
    if (other.kind != Class::kAcceptsInvalid && other.rule) charge = std::move(other);
  }
  return charge;
}

Judgement judge_refusal(const Survey& survey, const Duty& duty, std::optional<Rule> rule) {
  if (survey.owes(duty)) {
    return {Class::kRejectsValid, rule,
            duty.given.empty()
                ? "It rejects a conforming path for something that it has to support."
                : "It has this optional feature, and so has to get it right."};
  }
  return {Class::kRestrictive, rule,
          duty.owed ? "It does not have this feature, which RFC 5280 makes optional."
          : duty.section.starts_with("RFC ")
              ? "No RFC requires a verifier to accept this."
              : "RFC 5280 does not require a verifier to accept this."};
}

}  // namespace dervish::differential
