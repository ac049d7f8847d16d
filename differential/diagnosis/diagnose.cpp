#include "differential/diagnosis/diagnose.h"

#include <algorithm>

#include <fmt/format.h>

#include "differential/diagnosis/readings.h"
#include "differential/own/own_verdict.h"

namespace dervish::differential {
namespace {

Diagnosis without_experiment(const Cause& cause, const SharedLook& look) {
  return {cause, cause, {}, look};
}

std::optional<Need> first_of(Needs needs) {
  for (std::size_t need = 0; need < kNeedCount; ++need) {
    if (needs[need]) return static_cast<Need>(need);
  }
  return std::nullopt;
}

// Why every rejection of this case is to be expected, valid or not.
std::optional<Cause> foregone(const Survey& survey, const Fitted& sent) {
  if (survey.accepts_nothing) return survey.accepts_nothing;
  const std::optional<Need> unmet = first_of(sent.unmet);
  return unmet ? std::optional(cause_of(*unmet)) : std::nullopt;
}

// Libraries stop at different faults and name them loosely, so a reason is suspect only if it is a
// definite one and Dervish got far enough to rule it out. This is the rule that it stands for.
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

Diagnosis wrong_reason(const SharedLook& look, const SharedLook& control, Rule claimed) {
  const Trait fault = trait_of(*look, look->own().findings.front());
  const std::string_view reason = to_string(info(claimed).reason);
  Cause cause{{Class::kWrongReason, claimed,
               "It rejects rightly, but under this rule, which the case does not break."},
              fmt::format("wrong-reason.{}", reason),
              fmt::format("Gives the reason \"{}\" for {}", reason, fault.what),
              trigger_of(fault)};
  return {cause, cause, {}, look, control};
}

struct Checked {
  std::optional<Diagnosis> diagnosis;
  std::string shows_nothing;
};

// A rejection counts as right only if the library accepts the same case without the fault.
Checked check_rejection(Lab& lab, const Reply& reply, bool wants_control) {
  if (const auto cause = foregone(lab.survey, reply.sent)) return {.shows_nothing = cause->title};
  const SharedLook& look = reply.sent.look;
  const std::optional<Rule> claimed = suspect_reason(*look, reply.verdict.reason);
  if ((!wants_control && !claimed) || lab.spent()) return {};
  const SharedLook control = repaired(look);
  if (!control) return {};
  const Reply second = lab.ask(control);
  if (second.verdict.answer == Answer::kReject) {
    const auto cause = foregone(lab.survey, second.sent);
    return {.shows_nothing =
                cause
                    ? cause->title
                    : explain_refusal(lab, second.sent.look, Symptom::Kind::kRejects).cause.title};
  }
  if (!claimed || second.verdict.answer != Answer::kAccept) return {};
  return {wrong_reason(look, control, *claimed)};
}

Checked check_verdict(Lab& lab, const Reply& reply, bool wants_control) {
  const SharedLook& look = reply.sent.look;
  switch (reply.verdict.answer) {
    case Answer::kUnsupported:
      return {};
    case Answer::kCrash:
      return {
          without_experiment(untraced({Class::kCrash, {}, "It ended, or its answer made no sense."},
                                      "crash", "Crashes, or answers nonsense"),
                             look)};
    case Answer::kTimeout:
      return {without_experiment(untraced({Class::kTimeout, {}, "It did not answer in time."},
                                          "timeout", "Does not answer in time"),
                                 look)};
    case Answer::kAccept:
      if (look->valid()) return {};
      if (!lab.survey.accepts_nothing) return {explain_acceptance(lab, look)};
      return {
          Diagnosis{judge_acceptance(*look, lab.survey), *lab.survey.accepts_nothing, {}, look}};
    case Answer::kReject:
      break;
  }
  if (!look->valid()) return check_rejection(lab, reply, wants_control);
  if (const auto cause = foregone(lab.survey, reply.sent))
    return {without_experiment(*cause, look)};
  return {explain_refusal(lab, look, Symptom::Kind::kRejects)};
}

Diagnosis explain_misreading(Lab& lab, const SharedLook& look, const Misreading& found) {
  const bool of_parsing = found.field.empty();
  if (lab.survey.accepts_nothing && !found.fault)
    return without_experiment(*lab.survey.accepts_nothing, look);
  Diagnosis diagnosis;
  if (found.fault) {
    const bool encoding = found.fault->kind == Kind::kEncoding;
    const std::string why =
        of_parsing ? "Its parser takes an object whose framing breaks this rule, whatever the path."
                   : fmt::format(
                         "It reads {} differently from Dervish in an object that breaks this rule.",
                         found.field);
    diagnosis = explain_tolerance(
        lab, look,
        {{encoding ? Class::kAcceptsMalformed : Class::kLenient, found.fault->rule, why},
         encoding ? Charge::Ground::kEncoding : Charge::Ground::kIssuer,
         found.fault});
    diagnosis.symptom = {of_parsing ? Symptom::Kind::kDoesNotParse : Symptom::Kind::kMisreads};
  } else {
    diagnosis = explain_refusal(
        lab, look, of_parsing ? Symptom::Kind::kDoesNotParse : Symptom::Kind::kMisreads);
    if (!of_parsing)
      diagnosis.judgement = {.explanation = diagnosis.cause.explanation, .detail = found.field};
  }
  if (of_parsing && diagnosis.judgement.rule) diagnosis.judgement.detail = kParseOnly;
  return diagnosis;
}

// Whether an object parses is not news where the verdict is wrong already.
std::vector<Diagnosis> check_readings(Lab& lab, const Reply& reply,
                                      const std::vector<Reading>& ours, bool verdict_is_wrong) {
  std::vector<Diagnosis> all;
  const SharedLook& look = reply.sent.look;
  if (auto found =
          verdict_is_wrong ? std::nullopt : find_misparse(look->test_case, ours, reply.verdict)) {
    all.push_back(explain_misreading(lab, look, *found));
  }
  if (auto found = find_misreading(look->test_case, ours, reply.verdict))
    all.push_back(explain_misreading(lab, look, *found));
  return all;
}

Cause silence() {
  return untraced({.explanation = "It answered this case before, or its other build does.",
                   .detail = std::string(kUnanswered)},
                  std::string(kUnanswered), "No longer answers some cases");
}

// What the baseline says, if the library has answered as it did then.
std::optional<Examination> recall(const Lab& lab, const Reply& reply, const Precedent& precedent) {
  const Look& look = *reply.sent.look;
  const Answer answer = reply.verdict.answer;
  const bool rightly_rejected = answer == Answer::kReject && !look.valid();
  const bool suspect = rightly_rejected && suspect_reason(look, reply.verdict.reason);
  if (rightly_rejected && !lab.survey.accepts_nothing &&
      (!suspect || !precedent.shows_nothing.empty())) {
    return Examination{.shows_nothing = precedent.shows_nothing};
  }
  if (precedent.answer != answer || precedent.cause.key.empty() || !reply.verdict.decided())
    return std::nullopt;
  Divergence divergence{precedent.judgement};
  if (answer == Answer::kAccept) {
    const Charge charge = judge_acceptance(look, lab.survey);
    if (charge.kind == divergence.kind) divergence.explanation = charge.explanation;
  }
  divergence.cause = precedent.cause;
  divergence.recalled = true;
  return Examination{{std::move(divergence)}};
}

Examination examine_in_time(Lab& lab, const Question& question) {
  const Reply& reply = question.reply;
  std::optional<Examination> known =
      question.precedent == nullptr ? std::nullopt : recall(lab, reply, *question.precedent);
  Examination examination = known ? std::move(*known) : Examination();
  const auto add = [&examination](Diagnosis diagnosis, bool of_verdict) {
    examination.divergences.push_back(
        {std::move(diagnosis.judgement), 0, std::move(diagnosis.cause), of_verdict});
  };
  if (!known) {
    Checked checked = check_verdict(lab, reply, question.wants_control);
    examination.shows_nothing = std::move(checked.shows_nothing);
    if (checked.diagnosis) add(*checked.diagnosis, true);
  }
  const bool had_answer =
      question.other_build_answers || (question.precedent != nullptr && question.precedent->binds &&
                                       question.precedent->answer != Answer::kUnsupported);
  if (had_answer && reply.verdict.answer == Answer::kUnsupported)
    add(without_experiment(silence(), reply.sent.look), true);
  if (question.own_readings == nullptr) return examination;
  for (Diagnosis& each :
       check_readings(lab, reply, *question.own_readings, !examination.divergences.empty()))
    add(std::move(each), false);
  return examination;
}

}  // namespace

Examination examine(Lab& lab, const Question& question) {
  lab.left_out = question.unconfirmed ? 1 : 0;
  Examination examination = examine_in_time(lab, question);
  if (std::exchange(lab.left_out, 0) == 0) return examination;
  examination = {std::move(examination.divergences), {}, true};
  const Judgement judgement{.explanation = "The experiments that find a cause could not be made.",
                            .detail = "over-budget"};
  for (Divergence& each : examination.divergences) {
    if (each.recalled) continue;
    each = {judgement, 0,
            untraced(judgement, "unexplained.over-budget",
                     "Gives unexpected answers that there was no time to look into"),
            each.of_verdict};
  }
  return examination;
}

std::optional<Diagnosis> diagnose(Lab& lab, const Reply& reply, bool of_verdict) {
  if (of_verdict) return check_verdict(lab, reply, false).diagnosis;
  std::vector<Diagnosis> all =
      check_readings(lab, reply, read_objects(reply.sent.look->test_case), false);
  return all.empty() ? std::nullopt : std::optional(std::move(all.front()));
}

Diagnosis explain_silence(Lab& lab, const SharedLook& look) {
  const Symptom symptom{Symptom::Kind::kDoesNotAnswer};
  const Contrast found = contrast(lab, look, symptom);
  Cause cause = silence();
  if (!found.trigger || found.trigger->stage == Stage::kObject)
    return {cause, cause, symptom, found.shown};
  cause.title += ", such as one " + circumstance(*found.trigger, "with");
  cause.trigger = trigger_of(*found.trigger);
  return {
      cause, cause, symptom, found.shown, found.control, found.trigger->key, found.trigger->key};
}

Cause cause_of(const Instability& found) {
  const std::string seen = fmt::format(
      "A new process answers the reproducer with \"{}\", and one that was in use gave \"{}\".",
      to_string(found.usual.answer), to_string(found.odd.answer));
  const std::string why =
      found.earlier
          ? fmt::format(" So does a new one that is first given the case {}.", found.earlier->id)
          : " No one earlier case was found that brings this about.";
  return untraced({Class::kUnstable, {}, seen + why}, std::string(to_string(Class::kUnstable)),
                  found.earlier        ? "Gives answers that depend on an earlier case"
                  : found.odd.failed() ? "Crashes or hangs on cases that a new process answers"
                                       : "Gives different answers to the same case");
}

Cause own_cause(const Judgement& judgement) {
  const std::string_view subject = judgement.rule ? to_string(*judgement.rule) : judgement.detail;
  return untraced(judgement, fmt::format("{}.{}", to_string(judgement.kind), subject),
                  fmt::format("Departs from what a case expects: {}", subject));
}

}  // namespace dervish::differential
