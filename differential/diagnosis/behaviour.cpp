#include "differential/diagnosis/behaviour.h"

#include <algorithm>

#include "differential/diagnosis/duty.h"
#include "differential/diagnosis/editions.h"
#include "differential/diagnosis/leeway.h"
#include "differential/diagnosis/naming.h"
#include "differential/diagnosis/readings.h"
#include "differential/own/own_verdict.h"

namespace dervish::differential {
namespace {

std::optional<bool> has_symptom(Symptoms kind, const Reply& reply, std::string_view field = {}) {
  const Verdict& verdict = reply.verdict;
  if (kind == Symptoms::kDoesNotAnswer && verdict.answer == Answer::kUnsupported) return true;
  if (kind == Symptoms::kThrows && verdict.answer == Answer::kError) return true;
  const bool rejects = verdict.answer == Answer::kReject;
  // A chain that lacks what the library needs is rejected whatever else it has.
  if (!verdict.decided() || (rejects && reply.sent.unmet.any())) return std::nullopt;
  const Look& sent = *reply.sent.look;
  switch (kind) {
    case Symptoms::kAccepts:
      return !rejects;
    case Symptoms::kRejects:
      return rejects;
    case Symptoms::kDoesNotAnswer:
    case Symptoms::kThrows:
      return false;
    case Symptoms::kGivesWrongReason:
      return rejects && suspect_reason(sent, verdict.reason);
    case Symptoms::kDoesNotParse:
    case Symptoms::kMisreads:
      break;
  }
  return std::ranges::any_of(find_misreadings(sent.test_case, verdict),
                             [&](const Misreading& each) {
                               return kind == Symptoms::kDoesNotParse ? each.field.empty()
                                      : field.empty()                 ? !each.field.empty()
                                                      : each.field == field && !each.fault;
                             });
}

// The signed part whose signature does not verify; empty if there is none.
Bytes badly_signed_in(const Look& look) {
  const path::PathFinding* fault = find_finding(look.own(), [](const path::PathFinding& each) {
    return each.rule == Rule::kPathSignatureInvalid;
  });
  return fault == nullptr ? Bytes()
                          : conformance::mutation::tbs_of(look.test_case.object(fault->source));
}

void judge_rejection(Behaviour& found, const Survey& survey) {
  const Look& reproducer = *found.reproducer;
  const Leeway* leeway = excuse_for_rejecting(reproducer, found.cures, survey);
  if (leeway == nullptr && !is_met_below_anchor(found.claim, reproducer))
    leeway = find_leeway(kOfAnchor);
  found.claim.leeway = leeway == nullptr ? "" : leeway->id;
  const Feature* subject = subject_of(found);
  std::optional<Rule> rule = subject == nullptr ? std::nullopt : std::optional(subject->rule);
  for (const Condition& each : found.claim.conditions) {
    if (each.measure == Measure::kFinding) rule = parse_rule(each.field);
  }
  const auto fault = nonconformity_in(reproducer);
  if (fault) rule = fault->rule;
  const Duty duty = leeway != nullptr                              ? leeway->duty
                    : !reproducer.test_case.ocsp_responses.empty() ? owed("RFC 6960 3.2")
                    : subject == nullptr || !subject->duty.owed    ? owed("6.1")
                                                                   : owed(subject->duty.section);
  found.judgement = judge_refusal(survey, duty, rule);
  found.section = fault ? "" : duty.section;
  if (reproducer.test_case.parses_only && leeway == nullptr) {
    found.judgement = {
        Class::kRejectsValid, {}, "It refuses an object that is DER and conforms to RFC 5280."};
    found.section = reproducer.test_case.crls.empty() ? "4.1" : "5.1";
  }
  if (fault && leeway != nullptr)
    found.judgement.explanation = "It refuses an input that does not conform, as it may.";
  if (const auto stance = stance_in_rejecting(reproducer, found.control.get());
      stance && broken_feature_of(found, survey) == nullptr) {
    found.judgement = {Class::kRestrictive, stance->rule,
                       std::string(stance->kind == Stance::Kind::kFollows
                                       ? kFollowsUpdate
                                       : "It refuses what RFC 5280 as published refuses.")};
    found.section = stance->section();
  } else if (!found.control && leeway == nullptr && !survey.accepts_nothing &&
             broken_feature_of(found, survey) == nullptr) {
    found.judgement = {.explanation = "No one edit was found that puts it right."};
  }
  if (!found.judgement.rule) found.judgement.detail = key_of(found);
}

// That the library rejects whatever has the reproducer's fault. Most such causes need no more.
std::optional<Claim> claim_of_fault(const Behaviour& found) {
  const auto fault = found.is_acceptance() ? std::nullopt : nonconformity_in(*found.reproducer);
  if (!fault) return std::nullopt;
  const Holders holders = fault->source.role == path::Role::kCrl            ? holder::kCrl
                          : fault->source.role == path::Role::kOcspResponse ? holder::kOcspResponse
                          : fault->source.role == path::Role::kAnchor
                              ? holder::kAnchor
                              : holder::kTarget | holder::kIntermediate;
  return Claim{{}, {{holders, std::string(to_string(fault->rule)), Measure::kFinding}}};
}

Rigour rigour_for(Symptoms kind, const Reduction& reduced, const Survey& survey) {
  if (kind == Symptoms::kAccepts) {
    const Charge charge = judge_acceptance(*reduced.reproducer, survey);
    return charge.kind == Class::kAcceptsInvalid ? Rigour::kFull
           : charge.is_of_verifier()             ? Rigour::kBrief
                                                 : Rigour::kNone;
  }
  if (kind > Symptoms::kDoesNotParse) return Rigour::kNone;
  const Leeway* leeway = excuse_for_rejecting(*reduced.reproducer, reduced.cures, survey);
  return leeway == nullptr              ? Rigour::kFull
         : leeway->id == kNonconforming ? Rigour::kNone
                                        : Rigour::kBrief;
}

}  // namespace

bool is_conforming(const Look& look) {
  return find_finding(look.strict(), [](const path::PathFinding& each) {
           return each.rejects && each.kind != Kind::kVerifier;
         }) == nullptr;
}

// Libraries stop at different faults and name them loosely, so Dervish has to have got far enough.
std::optional<Rule> suspect_reason(const Look& look, Reason reason) {
  constexpr std::array kDefinite{Rule::kPathExpired,         Rule::kPathNotYetValid,
                                 Rule::kRevocationRevoked,   Rule::kPathLengthExceeded,
                                 Rule::kTargetNameMismatch,  Rule::kPathPolicyNoneAcceptable,
                                 Rule::kPathNameNotPermitted};
  constexpr std::array kCutShort{Reason::kMalformed, Reason::kNoPath, Reason::kSignature,
                                 Reason::kAlgorithm, Reason::kLimit};
  const auto claimed =
      std::ranges::find(kDefinite, reason, [](Rule rule) { return info(rule).reason; });
  if (claimed == kDefinite.end()) return std::nullopt;
  const path::Outcome& outcome = look.own();
  const auto in_outcome = [&outcome](Reason each) { return has_reason(outcome, each); };
  const auto in_attempt = [reason](const path::Attempt& each) { return has_reason(each, reason); };
  // A CRL that lists the certificate but should not have been used is the case's very fault.
  const bool of_the_case = in_outcome(reason) || look.test_case.expected.reason == reason ||
                           (reason == Reason::kRevoked && in_outcome(Reason::kRevocationUnknown));
  // What is ill-formed may well fail the check that it belongs to.
  const auto is_ill_formed = [](const path::PathFinding& each) {
    return each.kind != Kind::kVerifier && each.kind != Kind::kAdvice;
  };
  if (outcome.accepted || of_the_case || std::ranges::any_of(kCutShort, in_outcome) ||
      std::ranges::any_of(outcome.other_attempts, in_attempt) ||
      has_reason(look.strict(), reason) || find_finding(outcome, is_ill_formed) != nullptr ||
      !look.objects().others.empty()) {
    return std::nullopt;
  }
  return *claimed;
}

Symptom symptom_of(Symptoms kind, Lab& lab, const Look& origin, const std::string& field) {
  Symptom symptom;
  const std::string exception =
      kind == Symptoms::kThrows ? lab.ask(look_at(origin.test_case)).verdict.exception() : "";
  symptom.shows = [kind, &lab, &origin, exception,
                   field](const SharedLook& look) -> std::optional<bool> {
    if (lab.spent()) return std::nullopt;
    const Reply reply = lab.ask(look);
    if (reply.verdict.answer == Answer::kError && reply.verdict.exception() != exception)
      return std::nullopt;
    // An answer to a case that had to be fitted is about another case.
    const std::optional<bool> shown =
        reply.sent.look == look ? has_symptom(kind, reply, field) : std::nullopt;
    if (shown == true && lab.other_build != nullptr &&
        !look->own().accepted == (kind == Symptoms::kAccepts) &&
        has_symptom(kind, lab.other_build->ask(look)) != false)
      return std::nullopt;
    // A signature that is wrong in some subtle way is plainly wrong over other bytes.
    if (const Bytes tbs = shown == false ? badly_signed_in(*look) : Bytes();
        !tbs.empty() && tbs != badly_signed_in(origin))
      return std::nullopt;
    return shown;
  };
  const Survey& survey = lab.survey;
  if (kind == Symptoms::kAccepts) {
    const Charge charge = judge_acceptance(origin, survey);
    const Faults& faults = origin.faults();
    symptom.rule = std::ranges::count(faults, charge.finding->rule) != 0 ? charge.finding->rule
                                                                         : faults.front();
    symptom.allows = [&survey, charge](const Look& /*from*/, const Look& next) {
      const Charge now = judge_acceptance(next, survey);
      return std::tie(now.kind, now.rule, now.ground) ==
             std::tie(charge.kind, charge.rule, charge.ground);
    };
  } else if (kind == Symptoms::kThrows) {
    symptom.allows = [](const Look& from, const Look& next) {
      return is_conforming(from) == is_conforming(next);
    };
  } else {
    // A smaller case must not give the library an excuse that the larger did not.
    symptom.allows = [&survey, had = leeways_in(origin, survey)](const Look& /*from*/,
                                                                 const Look& next) {
      return std::ranges::includes(had, leeways_in(next, survey));
    };
  }
  return symptom;
}

bool Behaviour::turns_on(const Claim& other) const {
  if (!reproducer || !other.is_met_by(reproducer->facts())) return false;
  if (other.conditions.empty()) return claim.faults == other.faults;
  // No edit can show why a check is never made, unless it is the same check.
  if (cures.empty())
    return claim.faults == other.faults || !claim.conditions.empty() ||
           (is_acceptance() && !other.faults.empty() &&
            info(claim.faults[0]).reason == info(other.faults[0]).reason);
  const auto unexplained = static_cast<std::size_t>(std::ranges::count_if(
      cures, [&other](const SharedLook& cure) { return other.is_met_by(cure->facts()); }));
  // To accept in spite of many rules may take much else, which differs from one to the next.
  const auto is_of_field = [](const Condition& each) {
    return each.is_coarse() && !each.field.empty();
  };
  if (is_acceptance() && !other.has_survived() &&
      std::ranges::all_of(other.conditions, is_of_field))
    return unexplained < cures.size();
  return unexplained <= (other.has_survived() ? 0 : cures.size() / 4);
}

bool Behaviour::has_core_of(const Behaviour& other) const {
  // Which checks the caller asks for, and which objects there are, only sets the scene.
  const auto shares = [](const Behaviour& one, std::vector<Condition> conditions) {
    std::erase_if(conditions, [](const Condition& each) {
      return each.is_coarse() && (each.field.empty() || each.holders == holder::kInput);
    });
    const auto is_its = [&one](Condition each) {
      constexpr Holders kIssued = holder::kTarget | holder::kIntermediate;
      if ((each.holders & kIssued) != 0 && each.quantifier == Condition::Quantifier::kSome)
        each.holders |= kIssued;
      each.beside.clear();
      return each.holds(one.reproducer->facts()) &&
             std::ranges::any_of(
                 one.cures, [&each](const SharedLook& cure) { return !each.holds(cure->facts()); });
    };
    // The same fault may be reached in several ways, each with something of its own.
    const auto count = static_cast<std::size_t>(std::ranges::count_if(conditions, is_its));
    return count != 0 && (one.is_acceptance() ? 2 * count : count) >= conditions.size();
  };
  return reproducer && other.reproducer && claim.faults == other.claim.faults &&
         shares(*this, other.core) && shares(other, core);
}

bool is_met_below_anchor(Claim claim, const Look& look) {
  for (Condition& each : claim.conditions) {
    // That the anchor lacks something, or that there is one, is no doing of its own.
    if (each.quantifier != Condition::Quantifier::kNone && each.measure < Measure::kEqual)
      each.holders &= static_cast<Holders>(~holder::kAnchor);
  }
  return claim.is_met_by(look.facts());
}

Behaviour inquire(Symptoms kind, Lab& lab, const SharedLook& look, const Evidence& evidence,
                  std::span<const Behaviour* const> known, bool retests, const std::string& field) {
  const Symptom symptom = symptom_of(kind, lab, *look, field);
  const bool has_no_claim = kind == Symptoms::kThrows || !field.empty();
  Behaviour found;
  // A value that is cut down may meet another bug, and then no claim fits it and the origin alike.
  for (const Reach reach : {Reach::kValues, Reach::kParts}) {
    Reduction reduced = reduce(look, symptom, reach);
    const Rigour rigour = rigour_for(kind, reduced, lab.survey);
    found = {{{symptom.rule ? reduced.reproducer->faults() : Faults()},
              reduced.reproducer,
              reduced.cures.empty() ? nullptr : reduced.cures.front(),
              reduced.cures}};
    if (has_no_claim || (!retests && rigour != Rigour::kNone)) found.core = core_of(look, reduced);
    // Valid and invalid chains can have one exception or misreading, and no claim is about both.
    if (has_no_claim) break;
    const auto same = std::ranges::find_if(known, [&](const Behaviour* each) {
      if (each->claim.faults != found.claim.faults || !each->claim.is_met_by(look->facts()))
        return false;
      return (!each->claim.has_survived() && each->claim.is_met_by(found.reproducer->facts()) &&
              found.has_core_of(*each)) ||
             (found.turns_on(each->claim) && (each->is_mostly_true() || retests) &&
              (!each->claim.conditions.empty() || found.cures.empty() || retests));
    });
    const std::optional<Claim> likely = same != known.end()       ? (*same)->claim
                                        : rigour == Rigour::kNone ? claim_of_fault(found)
                                                                  : std::nullopt;
    if (same != known.end() && !retests && found.control) {
      std::tie(found.claim, found.breadth) = std::tie((*same)->claim, (*same)->breadth);
    } else {
      static_cast<Explanation&>(found) =
          explain(look, std::move(reduced), symptom, evidence, rigour, likely ? &*likely : nullptr);
    }
    if (rigour == Rigour::kNone || found.claim.is_met_by(look->facts())) break;
  }
  found.origin = look;
  found.claim.is_from_experiments = true;
  found.claim.is_of_objects = look->test_case.parses_only;
  if (kind == Symptoms::kAccepts) {
    found.judgement = judge_acceptance(*found.reproducer, lab.survey);
  } else {
    judge_rejection(found, lab.survey);
  }
  return found;
}

}  // namespace dervish::differential
