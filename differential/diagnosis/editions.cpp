#include "differential/diagnosis/editions.h"

#include <fmt/format.h>

namespace dervish::differential {
namespace {

using path::PathFinding;

// The update by which a finding of the published text can go.
Clause update_that_lifts(Rule rule) {
  if (rule == Rule::kExtPoliciesTextType) return {"RFC 6818", "3"};
  if (rule == Rule::kExtAkiMissing || rule == Rule::kExtAkiNoKeyId) return {"RFC 9925", "3.3"};
  if (rule == Rule::kTargetNameMismatch) return {"RFC 9598", "5"};
  const Reason reason = info(rule).reason;
  const bool of_status = reason == Reason::kRevoked || reason == Reason::kRevocationUnknown;
  return of_status || rule == Rule::kExtUnknownCritical ? Clause{"RFC 9608", "4"} : Clause{};
}

// The first finding that rejects under the one edition and that the other does not make.
const PathFinding* only_in(const path::Outcome& one, const path::Outcome& other) {
  return find_finding(one, [&other](const PathFinding& finding) {
    return finding.rejects && find_finding(other, [&finding](const PathFinding& each) {
                                return each.rule == finding.rule && each.source == finding.source &&
                                       each.offset == finding.offset;
                              }) == nullptr;
  });
}

// One cause for each update and each way of standing to it.
Cause cause_of_update(Judgement judgement, Clause update, std::string_view stance,
                      std::string title) {
  const std::string key = fmt::format("{}.rfc{}", stance, update.document.substr(4));
  Cause cause = untraced(std::move(judgement), key, std::move(title));
  cause.section = fmt::format("{} {}", update.document, update.section);
  return cause;
}

std::string dated(Clause update) {
  return fmt::format("{} ({})", update.document, update.year_of_update().value());
}

// "RFC 9608 (2024) on noRevAvail"
std::string with_subject(Clause update) {
  constexpr auto kSubjects = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"RFC 6818", "the string types of explicitText"},
       {"RFC 8813", "the key usage of elliptic curve keys"},
       {"RFC 9295", "the key usage of Edwards and Montgomery keys"},
       {"RFC 9549", "international names and their constraints"},
       {"RFC 9598", "international mail addresses"},
       {"RFC 9608", "certificates that need no revocation check"},
       {"RFC 9925", "unsigned certificates"},
       {"RFC 10007", "CRL signers without keyUsage"}});
  for (const auto& [document, subject] : kSubjects) {
    if (document == update.document) return fmt::format("{} on {}", dated(update), subject);
  }
  return dated(update);
}

// A library may follow the update, and go wrong only in a corner of it.
void narrow(Lab& lab, const Trait& fault, Diagnosis& diagnosis) {
  const Contrast found =
      contrast(lab, diagnosis.shown, diagnosis.symptom, [&fault](const Trait& each) {
        return !each.is_fault && each.stage == Stage::kValue && each.area == fault.area;
      });
  if (!found.trigger) return;
  Cause& cause = diagnosis.cause;
  cause.key += '.' + found.trigger->key.substr(found.trigger->key.rfind('.') + 1);
  cause.title += ", " + circumstance(*found.trigger, "given");
  cause.trigger = trigger_of(*found.trigger);
  diagnosis.shown = found.shown;
  diagnosis.control = found.control;
}

// Whether it still refuses once the checks that the update is about are turned off.
bool refuses_anyway(Lab& lab, const Diagnosis& refusal, Rule rule) {
  return std::ranges::any_of(traits_of(*refusal.shown), [&](const Trait& each) {
    const SharedLook next =
        each.stage == Stage::kSwitch ? without(*refusal.shown, each, refusal.symptom) : nullptr;
    return next && !has_finding(next->otherwise(Strictness::kStrict), rule) &&
           refusal.symptom.shown_by(lab.ask(next)) == true;
  });
}

}  // namespace

bool is_lifted_by_update(const Look& look, const PathFinding& finding) {
  // To pass over an issuer's fault needs no update.
  if (look.edition() != Profile::kRfc5280 || finding.kind != Kind::kVerifier ||
      !update_that_lifts(finding.rule) || !has_finding(look.minimal(true), finding.rule)) {
    return false;
  }
  const path::Outcome& updated = look.otherwise(Strictness::kVerifier);
  // The updates may object to the same thing under a rule of their own.
  return !has_finding(updated, finding.rule) && !has_reason(updated, info(finding.rule).reason);
}

std::optional<Diagnosis> explain_by_edition(Lab& lab, const SharedLook& look,
                                            const Charge& charge) {
  const PathFinding& finding = *charge.finding;
  Diagnosis diagnosis{charge, {}, {Symptom::Kind::kAccepts, finding}, look};
  const Trait fault = trait_of(*look, finding);
  if (is_lifted_by_update(*look, finding)) {
    const Clause update = update_that_lifts(finding.rule);
    diagnosis.judgement = {Class::kLenient, finding.rule, std::string(kFollowsUpdate)};
    diagnosis.cause = cause_of_update(
        diagnosis.judgement, update, "follows",
        fmt::format("Accepts {}, as {} allows", accepted_thing(fault), dated(update)));
  } else if (finding.clause.year_of_update() && finding.kind == Kind::kVerifier &&
             charge.ground == Charge::Ground::kVerifier && charge.rule == finding.rule) {
    diagnosis.cause = cause_of_update(
        charge, finding.clause, "against",
        fmt::format("Accepts {}, against {}", accepted_thing(fault), dated(finding.clause)));
    if (charge.kind == Class::kAcceptsInvalid)
      diagnosis.cause.explanation = "It accepts what a verifier has to reject since this update.";
    diagnosis.cause.trigger = trigger_of(fault);
    narrow(lab, fault, diagnosis);
    return diagnosis;
  } else {
    return std::nullopt;
  }
  diagnosis.cause.trigger = trigger_of(fault);
  return diagnosis;
}

Diagnosis with_editions(Lab& lab, Diagnosis refusal) {
  if (!refusal.shown || refusal.symptom.kind == Symptom::Kind::kMisreads) return refusal;
  const Look& shown = *refusal.shown;
  const bool published = shown.edition() == Profile::kRfc5280;
  const PathFinding* finding = only_in(shown.otherwise(Strictness::kStrict), shown.strict());
  if (finding == nullptr) return refusal;
  const Clause update = published ? finding->clause : update_that_lifts(finding->rule);
  if (!update.year_of_update()) return refusal;
  // What breaks one of the update's rules for issuers is not allowed by it.
  if (!published && !shown.strict().accepted) return refusal;
  // If it takes a case on which the editions still disagree so, it refuses for another reason.
  if (refusal.control &&
      has_finding(refusal.control->otherwise(Strictness::kStrict), finding->rule)) {
    return refusal;
  }
  // So it does if it refuses the plain use of something, whatever the edition.
  if (refusal.cause.plain || refuses_anyway(lab, refusal, finding->rule)) return refusal;
  refusal.judgement = {
      Class::kRestrictive, finding->rule,
      published ? std::string(kFollowsUpdate) : "It refuses what RFC 5280 as published refuses."};
  const std::optional<Trigger> trigger = refusal.cause.trigger;
  // The verdict is all that was seen: the library need not know of the update.
  std::string title =
      fmt::format("Refuses what {} {}", with_subject(update), published ? "forbids" : "allows");
  refusal.cause = cause_of_update(refusal.judgement, update, published ? "follows" : "predates",
                                  std::move(title));
  refusal.cause.trigger = trigger;
  return refusal;
}

}  // namespace dervish::differential
