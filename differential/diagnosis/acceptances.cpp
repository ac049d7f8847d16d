// Why a library accepts what is invalid.
#include <algorithm>

#include <fmt/format.h>

#include "differential/diagnosis/broken.h"
#include "differential/diagnosis/editions.h"
#include "differential/diagnosis/group.h"
#include "differential/own/own_verdict.h"

namespace dervish::differential {
namespace {

bool is_self_issued(const Trait& trait) { return trait.key.starts_with("self-issued"); }

class Acceptance {
 public:
  Acceptance(Lab& lab, const SharedLook& look, const Charge& charge)
      : lab_(lab),
        survey_(lab.survey),
        look_(look),
        charge_(charge),
        fault_(trait_of(*look, *charge.finding)),
        symptom_{Symptom::Kind::kAccepts, charge.finding} {}

  Diagnosis explain() {
    if (auto known = by_foundation()) return std::move(*known);
    if (auto known = by_feature(fault_.uses)) return std::move(*known);
    if (auto known = by_needing_no_crl()) return std::move(*known);
    if (auto known = explain_by_edition(lab_, look_, charge_)) return std::move(*known);
    if (auto known = by_another_path()) return std::move(*known);
    if (auto known = against_refusal()) return std::move(*known);
    const bool is_verifiers = charge_.ground == Charge::Ground::kVerifier;
    const bool has_parts = fault_.area == area::kPolicies || fault_.area == area::kRevocation;
    if (!is_verifiers && (!has_parts || charge_.finding->kind != Kind::kVerifier))
      return explain_tolerance(lab_, look_, charge_);

    // One rule stands for many checks here, and the traits that the fault turns on say which.
    SharedLook start = editable(look_);
    const std::vector<Trait> pivots =
        has_parts ? pivots_of(*start, fault_.area) : std::vector<Trait>();
    std::vector<std::string> used;
    for (const Trait& each : pivots) used.insert(used.end(), each.uses.begin(), each.uses.end());
    if (auto known = by_feature(used)) return std::move(*known);
    if (!is_verifiers) return explain_tolerance(lab_, look_, charge_);
    if (const BrokenFeature* ignored = find_ignored(lab_, start, charge_.kind))
      return {charge_, ignored->cause, symptom_, look_};
    if (auto known = by_unfit_rival()) return std::move(*known);
    if (auto known = by_rival_crls(*start)) return std::move(*known);
    if (fault_.key.starts_with("crl.signer.")) return by_signer();
    // Every purpose has other usages that suit it, so none of them is a trigger.
    if (fault_.rule == Rule::kTargetPurposeKeyUsage) return by_fault_alone(look_, charge_);
    if (!pivots.empty() && pivots.front().stage < Stage::kSwitch)
      symptom_.pivot = pivots.front().key;

    // To touch a bad signature or a missing link would only make it another one.
    const bool is_link = fault_.area == area::kSignature || fault_.area == area::kChaining;
    const auto may_go = [&](const Trait& each) {
      // A path that leads nowhere has no use for any CRL or signer, so those can only go together.
      if (fault_.area == area::kChaining && each.area == area::kRevocation)
        return each.stage == Stage::kSwitch;
      return each.stage == Stage::kForeignKeys ||
             (each.is_fault ? each.rule != fault_.rule : !is_link || each.area != fault_.area);
    };
    Contrast found = contrast(lab_, look_, symptom_, may_go);
    if (needs_the_name_asked_for(*found.shown)) {
      found = contrast(lab_, look_, symptom_, [&may_go](const Trait& each) {
        return each.area != area::kName && may_go(each);
      });
    }
    // What excused the case may have been beside the point, and have gone by now.
    const Charge final = judge_acceptance(*found.shown, survey_);
    if (final.rule && final.rule != fault_.rule && info(*final.rule).kind != Kind::kVerifier)
      return by_excuse(found, final);
    const bool traced = found.trigger && found.trigger->stage != Stage::kObject;
    used = traced ? uses_taken_out(found) : std::vector<std::string>();
    // What cannot be taken out of the check that fails is as likely a cause.
    for (const Trait& each : found.traits) {
      if (each.undos.empty() && each.area == fault_.area && !each.is_fault)
        used.insert(used.end(), each.uses.begin(), each.uses.end());
    }
    if (auto known = by_feature(used)) return std::move(*known);
    if (auto known = by_what_was_hidden(found, final)) return std::move(*known);
    return traced ? by_trigger(found, final) : by_what_is_left(found, final);
  }

 private:
  // A wildcard that covers an excluded host is excused once that host is no longer asked for.
  [[nodiscard]] bool needs_the_name_asked_for(const Look& shown) const {
    if (fault_.rule != Rule::kPathNameExcluded || is_allowed(charge_.kind)) return false;
    const Charge left = judge_acceptance(shown, survey_);
    return left.rule == fault_.rule && is_allowed(left.kind);
  }

  // Another fault, which has gone by now, may have kept the case from a cause that needs no
  // trigger.
  [[nodiscard]] std::optional<Diagnosis> by_what_was_hidden(const Contrast& found,
                                                            const Charge& final) const {
    if (!final.finding || found.shown == look_) return std::nullopt;
    std::optional<Diagnosis> known = explain_by_edition(lab_, found.shown, final);
    if (!known) known = Acceptance(lab_, found.shown, final).against_refusal();
    if (known) known->judgement = charge_;
    return known;
  }

  [[nodiscard]] SharedLook editable(const SharedLook& look) const {
    const std::vector<Trait> traits = traits_of(*look);
    if (traits.empty() || traits.front().stage != Stage::kForeignKeys) return look;
    const SharedLook rekeyed = without(*look, traits.front(), symptom_);
    return rekeyed ? rekeyed : look;
  }

  [[nodiscard]] std::optional<Diagnosis> by_feature(const std::vector<std::string>& used) const {
    const BrokenFeature* broken = find_broken(survey_, used, &Standing::accepts_invalid);
    if (broken == nullptr) return std::nullopt;
    return Diagnosis{charge_, broken->cause, symptom_, look_};
  }

  // If it accepts a certificate that has no CRL, nothing shows that it used an unfit one.
  [[nodiscard]] std::optional<Diagnosis> by_needing_no_crl() const {
    if (info(*fault_.rule).reason != Reason::kRevocationUnknown) return std::nullopt;
    return by_feature({"revocation.required"});
  }

  // A library that needs no path sees only the target. One that goes by its own clock sees the case
  // as it is today.
  [[nodiscard]] std::optional<Diagnosis> by_foundation() const {
    const bool in_target = fault_.source->role == path::Role::kTarget && fault_.field != "issuer" &&
                           !fault_.has_use(area::kSignature) &&
                           (fault_.area.empty() || fault_.area == area::kValidity ||
                            fault_.area == area::kCritical || fault_.area == area::kName);
    std::vector<std::string> used;
    if (!in_target) used.emplace_back(kPathFeature);
    if (fault_.area == area::kValidity) used.emplace_back(kTimeFeature);
    if (auto known = by_feature(used)) return known;
    const BrokenFeature* clock = find_own_clock(survey_, *look_);
    if (clock == nullptr) return std::nullopt;
    return Diagnosis{charge_, clock->cause, symptom_, look_};
  }

  // It may have taken a path on which it makes no check at all.
  [[nodiscard]] std::optional<Diagnosis> by_another_path() const {
    if (survey_.broken.empty()) return std::nullopt;
    for (const path::Attempt& attempt : look_->own().other_attempts) {
      if (attempt.path.empty() || attempt.path.back().role != path::Role::kAnchor) continue;
      std::optional<Diagnosis> known;
      const bool all_unchecked =
          std::ranges::all_of(attempt.findings, [&](const path::PathFinding& each) {
            if (!each.rejects || each.kind != Kind::kVerifier) return true;
            return (known = by_feature(trait_of(*look_, each).uses)).has_value();
          });
      if (all_unchecked && known) return known;
    }
    return std::nullopt;
  }

  // It may miss a revocation because it takes an unfit CRL, which it would take alone too.
  [[nodiscard]] std::optional<Diagnosis> by_unfit_rival() const {
    if (is_allowed(charge_.kind) || info(*fault_.rule).reason != Reason::kRevoked)
      return std::nullopt;
    for (const SharedLook& alone : with_one_rival_crl(*look_)) {
      if (lab_.spent() || !has_reason(alone->own(), Reason::kRevocationUnknown) ||
          lab_.ask(alone).verdict.answer != Answer::kAccept)
        continue;
      Diagnosis diagnosis = explain_acceptance(lab_, alone);
      diagnosis.judgement = charge_;
      return diagnosis;
    }
    return std::nullopt;
  }

  // Which of them it takes may turn on any octet, so an experiment would find a trigger by chance.
  [[nodiscard]] std::optional<Diagnosis> by_rival_crls(const Look& look) const {
    if (!is_allowed(charge_.kind) || info(*fault_.rule).reason != Reason::kRevoked)
      return std::nullopt;
    for (const Trait& each : traits_of(look)) {
      if (each.key != "crl.several" || each.stage != Stage::kFault) continue;
      Cause cause = cause_with(each, charge_);
      cause.key += fmt::format("+{}", fault_.area);
      return Diagnosis{charge_, cause, symptom_, look_, plain_control()};
    }
    return std::nullopt;
  }

  // The signer's certificate and its anchor are the fault, and cannot be taken out of it. The
  // library may have used a delta CRL in place of theirs, though.
  [[nodiscard]] Diagnosis by_signer() const {
    const Contrast found = contrast(lab_, look_, symptom_, [](const Trait& each) {
      return each.stage == Stage::kForeignKeys || each.key.starts_with("delta");
    });
    return found.trigger && found.trigger->stage != Stage::kForeignKeys
               ? by_trigger(found, charge_)
               : by_fault_alone(found.shown, charge_);
  }

  // A feature whose every valid use is rejected does not work, whatever else comes of it.
  [[nodiscard]] std::optional<Diagnosis> against_refusal() const {
    const BrokenFeature* broken = find_broken(survey_, fault_.uses, &Standing::wrong);
    if (broken == nullptr) return std::nullopt;
    if (charge_.kind != Class::kAcceptsInvalid) {
      // Of the algorithms, it is those that it does not have whose faults it cannot see.
      if (!broken->feature->id.starts_with("algorithm.")) return std::nullopt;
      return Diagnosis{charge_, broken->cause, symptom_, look_};
    }
    // What does not conform may take another way through the library.
    bool not_critical = false;
    const auto is_issuers = [&not_critical](const path::PathFinding& each) {
      const bool of_flag = each.rule == Rule::kExtPolicyConstraintsNotCritical ||
                           each.rule == Rule::kExtNameConstraintsNotCritical;
      not_critical = not_critical || of_flag;
      return !of_flag && (each.kind == Kind::kIssuer || each.kind == Kind::kEncoding);
    };
    if (find_finding(look_->strict(), is_issuers) != nullptr) return std::nullopt;
    Cause cause{
        charge_,
        broken->cause.key,
        not_critical && broken->standing.accepts_invalid == 0
            ? fmt::format("Lacks {}: ignores the extension, or rejects it if it is critical",
                          broken->feature->noun)
            : mishandles(*broken->feature, fault_),
        trigger_of(fault_),
        {},
        broken->feature->id};
    return Diagnosis{charge_, cause, symptom_, look_};
  }

  // The fault cannot be had without something that does not conform, and so has no one meaning.
  Diagnosis by_excuse(const Contrast& found, Charge final) {
    const auto is_it = [&final](const path::PathFinding& each) { return each.rule == final.rule; };
    std::optional<path::PathFinding> excuse;
    if (const path::PathFinding* on_path = find_finding(found.shown->strict(), is_it))
      excuse = *on_path;
    for (const path::Source source : found.shown->test_case.sources()) {
      for (const bool encoding_only : {true, false}) {
        const auto other =
            excuse ? std::nullopt : first_fault(found.shown->test_case, source, encoding_only);
        if (other && is_it(*other)) excuse = other;
      }
    }
    if (!excuse) return by_what_is_left(found, final);
    final.finding = excuse;
    Diagnosis diagnosis = explain_tolerance(lab_, found.shown, final);
    diagnosis.judgement = charge_;
    diagnosis.symptom = symptom_;
    return diagnosis;
  }

  [[nodiscard]] Cause cause_with(const Trait& named, const Charge& final) const {
    Cause cause{final, named.key,
                fmt::format("Accepts {}, {}", accepted_thing(fault_), circumstance(named, "given")),
                trigger_of(named)};
    cause.feature =
        fault_.uses.empty()
            ? ""
            : fault_.uses.at(fault_.area == area::kConstraints ? 1 : fault_.uses.size() - 1);
    if (named.area == fault_.area && !named.duty.given.empty()) cause.feature = named.duty.given;
    if (named.key.starts_with("algorithm.") && survey_.handles(named.key))
      cause.title += kNotAlways;
    if (named.area == area::kConstraints && named.key.ends_with("no-host"))
      cause.section = "4.2.1.10";
    return cause;
  }

  [[nodiscard]] Diagnosis by_trigger(const Contrast& found, const Charge& final) const {
    const Trait& trigger = *found.trigger;
    // Something more unusual may be there, which could not go because the fault turns on it.
    const std::vector<Trait> kept = traits_of(*found.control);
    const auto went_with_it = [&](const Trait& each) {
      const bool untried =
          each.undos.empty() || (fault_.area == area::kChaining && each.stage == Stage::kValue);
      return untried && !each.is_fault && each.area == fault_.area && !each.area.empty() &&
             (trigger.area != fault_.area ||
              (each.stage == Stage::kValue && trigger.stage >= Stage::kItem)) &&
             std::ranges::count(kept, each.key, &Trait::key) == 0;
    };
    const auto named = std::ranges::find_if(found.traits, [&](const Trait& each) {
      // To edit either of two names that nearly match is to change how near they are.
      const bool is_near_miss =
          each.key.starts_with("issuer.differs-in-") && trigger.key.starts_with("name.");
      return each.key == trigger.key || went_with_it(each) || is_near_miss ||
             (is_self_issued(each) && trigger.stage == Stage::kShape) ||
             (each.stage == Stage::kValue && each.area == fault_.area && !each.area.empty() &&
              trigger.stage == Stage::kShape && trigger.field == "subject") ||
             (each.key == symptom_.pivot && each.stage == Stage::kValue &&
              trigger.stage == Stage::kValue && each.area == trigger.area);
    });
    if (named->key != trigger.key) {
      Cause cause = cause_with(*named, final);
      if (named->needs_context) cause.key += fmt::format("+{}", fault_.area);
      return {charge_, cause, symptom_, found.shown, found.control, named->key, trigger.key};
    }
    Cause cause = cause_with(trigger, final);
    // What is about the check itself has the same cause whichever way the verdict goes wrong.
    const bool of_the_check =
        trigger.area == fault_.area || trigger.key.starts_with("name-matching.");
    if (!of_the_check || trigger.needs_context)
      cause.key += fmt::format("+{}", fault_.area.empty() ? fault_.key : fault_.area);
    return {charge_, cause, symptom_, found.shown, found.control, trigger.key, trigger.key};
  }

  // Nothing more can be taken out, so it is the manner of the fault that the library misses.
  [[nodiscard]] Diagnosis by_what_is_left(const Contrast& found, const Charge& final) const {
    auto left = fault_.area.empty() ? found.traits.end()
                                    : std::ranges::find_if(found.traits, is_self_issued);
    if (left == found.traits.end()) {
      left = std::ranges::find_if(found.traits, [this](const Trait& each) {
        return each.key == symptom_.pivot && each.stage == Stage::kValue;
      });
    }
    if (left == found.traits.end()) {
      left = std::ranges::find_if(found.traits, [this](const Trait& each) {
        return !each.is_fault && each.stage < Stage::kSwitch && each.area == fault_.area &&
               !each.area.empty() &&
               (each.stage == Stage::kValue || each.undos.empty() || each.key == symptom_.pivot);
      });
    }
    if (left == found.traits.end()) {
      // The field may say what it does by breaking an issuer's rule, as an empty keyUsage does.
      left = std::ranges::find_if(found.traits, [this](const Trait& each) {
        return each.is_fault && info(*each.rule).kind == Kind::kIssuer &&
               each.source->role == fault_.source->role && each.field == fault_.field;
      });
    }
    if (left == found.traits.end() || found.out_of_budget) {
      return by_fault_alone(found.shown, final);
    }
    Cause cause = cause_with(*left, final);
    if (left->is_fault)
      cause.key += fmt::format("+{}", fault_.area.empty() ? fault_.key : fault_.area);
    if (left->needs_context) cause.key += fmt::format("+{}", fault_.area);
    return {charge_, cause, symptom_, found.shown, plain_control(), left->key};
  }

  [[nodiscard]] Diagnosis by_fault_alone(const SharedLook& shown, const Charge& final) const {
    Cause cause = cause_with(fault_, final);
    SharedLook control = plain_control();
    const bool always = !control || fault_.key.starts_with("crl.signer.");
    cause.title = fmt::format("Accepts {}{}", accepted_thing(fault_), always ? "" : kNotAlways);
    cause.plain = !control;
    return {charge_, cause, symptom_, shown, std::move(control)};
  }

  // The probe with the same fault that is most like the case, if the library rejects it.
  [[nodiscard]] SharedLook plain_control() const {
    const std::vector<FeatureProbe>& probes = feature_table().probes;
    SharedLook best;
    std::ptrdiff_t most = 0;
    for (std::size_t index = 0; index < probes.size(); ++index) {
      const ProbeResult& result = survey_.results[index];
      if (!probes[index].invalid || !result.answered || result.wrong()) continue;
      const auto shared = std::ranges::count_if(
          probes[index].features, [this](const std::string& id) { return fault_.has_use(id); });
      if (shared <= most) continue;
      SharedLook look = look_at(survey_.adapted(*probes[index].invalid));
      if (!has_finding(look->own(), *fault_.rule)) continue;
      best = std::move(look);
      most = shared;
    }
    return best;
  }

  Lab& lab_;
  const Survey& survey_;
  const SharedLook& look_;
  const Charge& charge_;
  Trait fault_;
  Symptom symptom_;
};

}  // namespace

Diagnosis explain_acceptance(Lab& lab, const SharedLook& look) {
  const Charge charge = judge_acceptance(*look, lab.survey);
  if (charge.finding) return Acceptance(lab, look, charge).explain();
  return {charge,
          untraced(charge, "unexplained.accepts",
                   "Accepts a case that should be rejected, in which Dervish finds no fault"),
          {},
          look};
}

}  // namespace dervish::differential
