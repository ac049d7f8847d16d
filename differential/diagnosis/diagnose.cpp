#include "differential/diagnosis/diagnose.h"

#include <algorithm>
#include <ctime>

#include <fmt/format.h>

#include "differential/diagnosis/leeway.h"
#include "differential/diagnosis/naming.h"
#include "differential/diagnosis/readings.h"
#include "differential/diagnosis/tolerance.h"

namespace dervish::differential {
namespace {

// Why every rejection of this case is to be expected, valid or not.
std::optional<Cause> foregone(const Survey& survey, const Fitted& sent) {
  if (survey.accepts_nothing) return survey.accepts_nothing;
  for (std::size_t need = 0; need < kNeedCount; ++need) {
    if (sent.unmet[need]) return cause_of(static_cast<Need>(need));
  }
  return std::nullopt;
}

// That the library goes by its own clock, if it does and that gives the case the other verdict.
const BrokenFeature* own_clock(const Survey& survey, const Look& look) {
  const BrokenFeature* broken = survey.broken_feature(kTimeFeature);
  if (broken == nullptr) return nullptr;
  conformance::Case today = look.test_case;
  today.options.time = std::time(nullptr);
  return Look(std::move(today)).minimal(true).accepted != look.minimal(true).accepted ? broken
                                                                                      : nullptr;
}

// A library that needs no path sees only the target.
const BrokenFeature* no_path(const Survey& survey, const path::PathFinding& fault) {
  const BrokenFeature* broken = survey.broken_feature(kPathFeature);
  constexpr std::array kOfTargetAlone{Reason::kMalformed,         Reason::kNonconforming,
                                      Reason::kExpired,           Reason::kNotYetValid,
                                      Reason::kCriticalExtension, Reason::kNameMismatch,
                                      Reason::kExtendedKeyUsage};
  const bool is_seen = fault.source.role == path::Role::kTarget &&
                       std::ranges::count(kOfTargetAlone, info(fault.rule).reason) != 0;
  return broken != nullptr && broken->standing.accepts_invalid != 0 && !is_seen ? broken : nullptr;
}

Cause cause_of_exception(const Verdict& verdict, const Look& look) {
  const bool is_sound = is_conforming(look);
  return {{Class::kError,
           {},
           "An exception escaped that its callers are not told to expect.",
           verdict.exception()},
          fmt::format("error.{}{}", verdict.exception(), is_sound ? ".conforming" : ""),
          fmt::format("Lets an exception escape on {} input ({})",
                      is_sound ? "conforming" : "faulty", verdict.exception()),
          {},
          look.test_case.parses_only ? "4.1" : ""};
}

// The reading of an object that has a fault.
Cause explain_misreading(Lab& lab, const Look& look, const Misreading& found) {
  const bool encoding = found.fault->kind == Kind::kEncoding;
  const std::string why =
      found.field.empty()
          ? "Its parser takes an object whose framing breaks this rule, whatever the path."
          : fmt::format("It reads {} differently from Dervish in an object that breaks this rule.",
                        found.field);
  return explain_tolerance(
      lab, look,
      {{encoding ? Class::kAcceptsMalformed : Class::kLenient, found.fault->rule, why},
       encoding ? Charge::Ground::kEncoding : Charge::Ground::kIssuer,
       found.fault});
}

}  // namespace

Examination::Examination(Lab& lab, const Question& question) {
  lab.left_out = question.unconfirmed ? 1 : 0;
  const Reply& reply = question.reply;
  const Precedent* precedent = question.precedent;
  if (precedent == nullptr || !recall(lab, reply, *precedent)) check_verdict(lab, question);
  const bool had_answer = question.other_build_answers ||
                          (precedent != nullptr && precedent->answer != Answer::kUnsupported);
  if (had_answer && reply.verdict.answer == Answer::kUnsupported) {
    add({{.explanation = "It answered this case before, or its other build does.",
          .detail = std::string(kUnanswered)},
         std::string(kUnanswered),
         "No longer answers some cases"});
  }
  if (question.compares_readings) check_readings(lab, question);
  note_budget(lab);
}

// Takes what the baseline says, if the library has answered as it did then.
bool Examination::recall(const Lab& lab, const Reply& reply, const Precedent& precedent) {
  const Look& look = *reply.sent.look;
  const Answer answer = reply.verdict.answer;
  const bool rightly_rejected = answer == Answer::kReject && !look.valid();
  const bool suspect = rightly_rejected && suspect_reason(look, reply.verdict.reason);
  if (rightly_rejected && !lab.survey.accepts_nothing &&
      (!suspect || !precedent.shows_nothing.empty())) {
    shows_nothing = precedent.shows_nothing;
    return true;
  }
  if (precedent.answer != answer || precedent.cause.key.empty() || !reply.verdict.decided() ||
      precedent.judgement.kind == Class::kMisreads)
    return false;
  Divergence& divergence =
      divergences.emplace_back(Divergence{precedent.judgement, 0, precedent.cause});
  if (answer == Answer::kAccept) {
    const Charge charge = judge_acceptance(look, lab.survey);
    if (charge.kind == divergence.kind) divergence.explanation = charge.explanation;
  }
  divergence.recalled = true;
  return true;
}

void Examination::check_verdict(Lab& lab, const Question& question) {
  const SharedLook& look = question.reply.sent.look;
  switch (question.reply.verdict.answer) {
    case Answer::kUnsupported:
      return;
    case Answer::kError:
      return add(cause_of_exception(question.reply.verdict, *look));
    case Answer::kCrash:
      return add({{Class::kCrash, {}, "It ended, or its answer made no sense."},
                  "crash",
                  "Crashes, or answers nonsense"});
    case Answer::kTimeout:
      return add({{Class::kTimeout, {}, "It did not answer in time."},
                  "timeout",
                  "Does not answer in time"});
    case Answer::kAccept:
      return look->valid() ? void() : check_acceptance(lab, look);
    case Answer::kReject:
      break;
  }
  if (!look->valid()) return check_rejection(lab, question);
  if (const auto cause = foregone(lab.survey, question.reply.sent)) return add(*cause);
  if (const BrokenFeature* clock = own_clock(lab.survey, *look)) {
    const Feature& feature = *clock->feature;
    return add(describe_foundation(feature, judge_refusal(lab.survey, feature.duty, feature.rule)));
  }
  if (!look->own().accepted) {
    return add({{.explanation = "The case should be accepted, but Dervish rejects it too.",
                 .detail = "rejects"},
                "unexplained.rejects",
                "Rejects a case that should be accepted, in which Dervish finds a fault"});
  }
  divergences.emplace_back();
  lead = {look, Symptoms::kRejects};
}

void Examination::check_acceptance(Lab& lab, const SharedLook& look) {
  const Charge charge = judge_acceptance(*look, lab.survey);
  Divergence& divergence = divergences.emplace_back(Divergence{charge});
  if (lab.survey.accepts_nothing) {
    divergence.cause = *lab.survey.accepts_nothing;
    return;
  }
  if (!charge.finding) {
    divergence.cause = {charge, "unexplained.accepts",
                        "Accepts a case that should be rejected, in which Dervish finds no fault"};
    return;
  }
  const BrokenFeature* broken = no_path(lab.survey, *charge.finding);
  if (broken == nullptr) broken = own_clock(lab.survey, *look);
  if (broken != nullptr) {
    divergence.cause = describe_foundation(*broken->feature, charge);
    return;
  }
  lead = {look, Symptoms::kAccepts, {charge.kind, charge.finding->rule}, charge.is_of_verifier()};
  if (lead->needs_claim) return;
  const Cause cause = explain_tolerance(lab, *look, charge);
  divergence = {cause, 0, cause};
}

// A rejection counts as right only if the library accepts the same case without the fault.
void Examination::check_rejection(Lab& lab, const Question& question) {
  const Reply& reply = question.reply;
  if (const auto cause = foregone(lab.survey, reply.sent)) {
    shows_nothing = cause->title;
    return;
  }
  const Look& look = *reply.sent.look;
  const std::optional<Rule> claimed = suspect_reason(look, reply.verdict.reason);
  if ((!question.wants_control && !claimed) || lab.spent() || !look.twin()) return;
  const Reply second = lab.ask(look.twin());
  if (second.verdict.answer == Answer::kReject) {
    const auto cause = foregone(lab.survey, second.sent);
    shows_nothing = cause ? cause->title : "Rejects the case without its fault too";
    if (!cause) rejected_twin_ = second.sent.look;
  }
  if (!claimed || second.verdict.answer != Answer::kAccept) return;
  const std::string_view reason = to_string(info(*claimed).reason);
  add({{Class::kWrongReason, claimed,
        "It rejects rightly, but under this rule, which the case does not break."},
       fmt::format("wrong-reason.{}", reason),
       fmt::format("Gives the reason \"{}\" for {}", reason,
                   fault_text(look.own().findings.front().rule))});
}

// Whether an object parses is not news where the verdict is wrong already.
void Examination::check_readings(Lab& lab, const Question& question) {
  const SharedLook& look = question.reply.sent.look;
  const Verdict& verdict = question.reply.verdict;
  bool has_fault = false;  // The first such object stands for all.
  for (const Misreading& found : find_misreadings(look->test_case, verdict)) {
    if (found.field.empty() ? !divergences.empty() : found.fault && std::exchange(has_fault, true))
      continue;
    if (found.fault) {
      add(explain_misreading(lab, *look, found));
      if (found.field.empty()) divergences.back().detail = kParseOnly;
    } else if (lab.survey.accepts_nothing) {
      add(*lab.survey.accepts_nothing);
    } else if (found.field.empty()) {
      divergences.emplace_back();
      lead = {look, Symptoms::kDoesNotParse};
    } else {
      Cause cause{{Class::kMisreads,
                   {},
                   "It reads a field differently from Dervish, and no rule says why.",
                   found.field},
                  "reads." + found.field,
                  fmt::format("Misreads {} in some objects", found.field)};
      cause.section = found.source.role == path::Role::kCrl ? "5.1" : "4.1";
      add(cause);
    }
    divergences.back().of_verdict = false;
  }
}

void Examination::note_budget(Lab& lab) {
  if (std::exchange(lab.left_out, 0) == 0) return;
  cut_short = true;
  lead.reset();
  rejected_twin_.reset();
  shows_nothing.clear();
  const Cause cause{{.explanation = "The experiments that find a cause could not be made.",
                     .detail = "over-budget"},
                    "unexplained.over-budget",
                    "Gives unexpected answers that there was no time to look into"};
  for (Divergence& each : divergences) {
    if (!each.recalled) each = {cause, 0, cause, each.of_verdict};
  }
}

bool Examination::follow_lead(Lab& lab, Casebook& casebook,
                              const std::function<bool(const std::string&)>& is_confirmed) {
  lab.left_out = 0;
  behaviour_ = casebook.find(*lead, lab);
  if (!behaviour_ && lead->needs_claim) {
    SharedBehaviour found = casebook.inquire_into(*lead, lab);
    const Behaviour* alone = found.get();
    if (lab.left_out == 0) {
      if (!is_confirmed(describe({&alone, 1}, lab.survey).key)) return false;
      casebook.add(behaviour_ = std::move(found));
    }
  }
  note_budget(lab);
  return true;
}

void Examination::conclude(Casebook& casebook, const Survey& survey) {
  if (rejected_twin_) {
    if (const auto why = casebook.covering({rejected_twin_, Symptoms::kRejects}); !why.empty())
      shows_nothing = casebook.cause_of(why.front(), survey).title;
  }
  if (!lead) return;
  // A claim that was made later may account for the case better.
  const std::vector<SharedBehaviour> all = casebook.covering(*lead);
  if (!all.empty()) behaviour_ = all.front();
  if (!behaviour_) return;
  Divergence& divergence = divergences.front();
  divergence.cause = casebook.cause_of(behaviour_, survey);
  if (lead->kind != Symptoms::kAccepts) {
    // A case that a library may reject for one reason is no evidence against it for another.
    const auto excused = std::ranges::find_if(
        all, [](const SharedBehaviour& each) { return is_allowed(each->judgement.kind); });
    static_cast<Judgement&>(divergence) = (excused == all.end() ? behaviour_ : *excused)->judgement;
    if (!divergence.of_verdict && divergence.rule) divergence.detail = kParseOnly;
    const auto fault = is_allowed(divergence.kind) || !divergence.of_verdict
                           ? std::nullopt
                           : nonconformity_in(*lead->look);
    // Of the origin, the reduction has shown that its fault is not the reason.
    if (fault && fault->rule != divergence.rule && lead->look != behaviour_->origin) {
      divergence.kind = Class::kRestrictive;
      divergence.explanation = "It refuses an input that does not conform, as it may.";
    }
  }
  // A cause has the class of its gravest case, which is then the one to show it.
  if (divergence.cause.kind != divergence.kind)
    static_cast<Judgement&>(divergence.cause) = divergence;
}

Cause cause_of(const Instability& found) {
  const std::string seen = fmt::format(
      "A new process answers the reproducer with \"{}\", and one that was in use gave \"{}\".",
      to_string(found.usual.answer), to_string(found.odd.answer));
  const std::string why =
      found.earlier
          ? fmt::format(" So does a new one that is first given the case {}.", found.earlier->id)
          : " No one earlier case was found that brings this about.";
  return {{Class::kUnstable, {}, seen + why},
          std::string(to_string(Class::kUnstable)),
          found.earlier        ? "Gives answers that depend on an earlier case"
          : found.odd.failed() ? "Crashes or hangs on cases that a new process answers"
                               : "Gives different answers to the same case"};
}

Cause own_cause(const Judgement& judgement) {
  const std::string_view subject = judgement.rule ? to_string(*judgement.rule) : judgement.detail;
  return {judgement, fmt::format("{}.{}", to_string(judgement.kind), subject),
          fmt::format("Departs from what a case expects: {}", subject)};
}

}  // namespace dervish::differential
