// Why a library refuses what is valid.
#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "conformance/mutation/signing.h"
#include "differential/diagnosis/editions.h"
#include "differential/diagnosis/group.h"
#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

using conformance::Case;

bool uses(const Trait& trait, const std::string& feature) {
  return !trait.is_fault && trait.has_use(feature);
}

bool any_uses(const std::vector<Trait>& traits, const std::string& feature) {
  return std::ranges::any_of(traits, [&feature](const Trait& each) { return uses(each, feature); });
}

bool has_key(const std::vector<Trait>& traits, const std::string& key) {
  return std::ranges::count(traits, key, &Trait::key) != 0;
}

bool is_nonconformity(const path::PathFinding& finding) {
  // 7.1 has verifiers compare names however the issuer spelt them.
  if (finding.rule == Rule::kPathIssuerEncodingDiffers) return false;
  // These two are advice in the catalogue, as no verifier is told to act; but the text forbids
  // them.
  return finding.kind != Kind::kAdvice || finding.rule == Rule::kExtEkuNoConsistentPurpose ||
         finding.rule == Rule::kGeneralNameDnsUnassigned;
}

bool names_its_context(const Cause& cause) {
  return cause.title.find("together with") != std::string::npos ||
         cause.title.find(", where") != std::string::npos;
}

// RFC 4055 3.1 forbids a signer to spell out these defaults, and yet has every verifier take them.
bool has_to_be_taken(const Trait& fault) {
  return fault.rule == Rule::kSignaturePssDefaultEncoded &&
         fault.source->role != path::Role::kAnchor;
}

// A plain chain of test keys, whose target is signed with the same PSS parameters.
SharedLook with_same_parameters(const Look& look, path::Source source) {
  build::Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  chain.ca().key = {build::KeyKind::kRsa2048};
  chain.leaf.claim_algorithm(signature_algorithm_in(look.test_case.object(source), source.role));
  Case made = chain.to_case();
  conformance::mutation::sign_by_names(made);
  return look_at(std::move(made));
}

class Refusal {
 public:
  Refusal(Lab& lab, Symptom::Kind kind) : lab_(lab), survey_(lab.survey), symptom_{kind} {}

  Diagnosis explain(const SharedLook& look) {
    if (symptom_.kind == Symptom::Kind::kRejects) {
      const BrokenFeature* ignored = find_own_clock(survey_, *look);
      if (auto known = ignored == nullptr ? by_broken_feature(look) : std::nullopt)
        return std::move(*known);
      if (ignored == nullptr) ignored = find_ignored(lab_, look, std::nullopt);
      if (ignored != nullptr) return of_ignored(*ignored, look);
    }
    const Contrast found = contrast(lab_, look, symptom_);
    if (!found.trigger || found.trigger->stage == Stage::kObject) return unexplained(found);
    if (const Trait* rival = by_chance(found)) return of_trait(*rival, found);
    if (const Trait* forced = cures_by_force(found)) return of_trait(*forced, found);
    const Trait& named = narrowest(found);
    std::vector<std::string> used = uses_taken_out(found);
    if (!named.is_fault) used.insert(used.end(), named.uses.begin(), named.uses.end());
    // A corner of a feature that never works is that feature.
    used.push_back(named.duty.given);
    const BrokenFeature* broken = symptom_.kind == Symptom::Kind::kRejects
                                      ? find_broken(survey_, used, &Standing::rejects_valid)
                                      : nullptr;
    if (broken != nullptr) return of_feature(*broken, found);
    const std::optional<Trait> fault = fault_taken_out(named, found);
    if (!fault || !has_to_be_taken(*fault)) return of_trait(fault ? *fault : named, found);
    // That it went with the keys is too little for an accusation, and only test keys sign again.
    if (found.trigger->stage != Stage::kForeignKeys) return of_trait(named, found);
    const Reply again = lab_.ask(with_same_parameters(*found.shown, *fault->source));
    return again.sent.look->valid() && symptom_.shown_by(again) == true ? explain(again.sent.look)
                                                                        : of_trait(named, found);
  }

 private:
  // To ignore a feature may be allowed where it accepts, and yet not where it rejects.
  [[nodiscard]] Diagnosis of_ignored(const BrokenFeature& ignored, const SharedLook& look) const {
    const Judgement judgement =
        judge_refusal(survey_, ignored.feature->duty, ignored.feature->rule);
    Cause cause = ignored.cause;
    if (is_allowed(cause.kind) && !is_allowed(judgement.kind)) {
      static_cast<Judgement&>(cause) = judgement;
      cause.title += ", and so rejects a valid path";
      cause.trigger->change = ignored.feature->noun;
      cause.plain = false;
    }
    return {judgement, cause, symptom_, look};
  }

  // A case belongs to such a cause if taking the feature out of it puts the library right.
  std::optional<Diagnosis> by_broken_feature(const SharedLook& look) {
    std::optional<std::vector<Trait>> traits;
    for (const BrokenFeature& broken : survey_.broken) {
      if (broken.standing.rejects_valid == 0) continue;
      if (!traits) traits = traits_of(*look);
      const std::string& id = broken.feature->id;
      if (!any_uses(*traits, id)) continue;
      Contrast found = contrast(lab_, look, symptom_, [&id](const Trait& each) {
        return each.stage == Stage::kForeignKeys || uses(each, id);
      });
      // The case cannot be valid without the feature, so all of its area has to go.
      const auto left =
          std::ranges::find_if(found.traits, [&id](const Trait& each) { return uses(each, id); });
      if (!found.trigger && left != found.traits.end()) {
        const std::string_view area = left->area;
        found = contrast(lab_, found.shown, symptom_, [area](const Trait& each) {
          return each.stage == Stage::kSwitch && each.area == area;
        });
      }
      if (found.trigger && any_uses(found.traits, id) &&
          (uses(*found.trigger, id) || found.trigger->stage == Stage::kSwitch)) {
        return of_feature(broken, found);
      }
    }
    return std::nullopt;
  }

  // Which of two rivals a library tries may turn on any octet. If an edit that means nothing cures
  // the case too, the rivalry is the trigger.
  const Trait* by_chance(const Contrast& found) {
    constexpr int kPlacebos = 6;
    const auto rival = std::ranges::find(found.traits, "path.several-issuers", &Trait::key);
    const auto& source = found.trigger->source;
    if (rival == found.traits.end() || found.trigger->key == rival->key || !source ||
        source->role == path::Role::kCrl)
      return nullptr;
    for (int number = 1; number <= kPlacebos; ++number) {
      Case made = found.shown->test_case;
      set_extension(*source,
                    build::extension(build::dotted("2.999.3"), build::integer(number)))(made);
      if (symptom_.shown_by(lab_.ask(look_at(std::move(made)))) == false) return &*rival;
    }
    return nullptr;
  }

  const Trait* cures_by_force(const Contrast& found) {
    for (const Trait& each : found.traits) {
      if (!each.by_force || has_key(traits_of(*found.control), each.key)) continue;
      Case made = found.shown->test_case;
      each.by_force(made);
      if (symptom_.shown_by(lab_.ask(look_at(std::move(made)))) == false) return &each;
    }
    return nullptr;
  }

  // A wide step also takes away what could not go by itself. The first of those is the most
  // unusual, and is named if it is still there when all else that can go has gone.
  const Trait& narrowest(const Contrast& found) {
    const Trait& trigger = *found.trigger;
    if (trigger.stage == Stage::kForeignKeys) {
      const auto lacking = std::ranges::find_if(found.traits, [this](const Trait& each) {
        // Every probe has P-256 keys.
        return each.stage == Stage::kForeignKeys && each.key != "algorithm.secp256r1" &&
               !survey_.handles(each.uses.front());
      });
      return lacking == found.traits.end() ? trigger : *lacking;
    }
    // To take a name out also ends whatever it has to do with a constraint.
    const std::string_view area =
        trigger.key.starts_with("generalName.") ? area::kConstraints : trigger.area;
    if (trigger.stage < Stage::kItem || area.empty()) return trigger;
    const std::vector<Trait> kept = traits_of(*found.control);
    std::optional<Context> left;
    for (const Trait& each : found.traits) {
      if (each.key == trigger.key) break;
      const bool informative = !each.uses.empty() && each.uses.front().starts_with("extension.");
      const bool advice = each.is_fault && info(*each.rule).kind == Kind::kAdvice;
      if (each.area != area || informative || advice) continue;
      if (area != trigger.area && each.stage != Stage::kValue) continue;
      if (trigger.stage == Stage::kSwitch ? each.stage >= Stage::kSwitch : has_key(kept, each.key))
        continue;
      if (!left) left = context_of(lab_, found, trigger, symptom_);
      if (has_key(left->needed, each.key) || has_key(left->stuck, each.key)) return each;
    }
    return trigger;
  }

  // A fault that went with the trigger is as good a reason to refuse, unless the trigger is an
  // algorithm that the library has not been seen to accept.
  [[nodiscard]] std::optional<Trait> fault_taken_out(const Trait& named,
                                                     const Contrast& found) const {
    if (named.is_fault || (named.key.starts_with("algorithm.") && !survey_.handles(named.key)) ||
        named.stage >= Stage::kItem)
      return std::nullopt;
    const path::PathFinding* gone =
        find_finding(found.shown->strict(), [&found](const path::PathFinding& each) {
          return each.kind != Kind::kAdvice && is_nonconformity(each) &&
                 !has_finding(found.control->strict(), each.rule);
        });
    return gone == nullptr ? std::nullopt : std::optional(trait_of(*found.shown, *gone));
  }

  bool only_in_strict_mode(const Look& shown) {
    if (shown.test_case.options.strictness != Strictness::kStrict ||
        symptom_.kind != Symptom::Kind::kRejects)
      return false;
    Case relaxed = shown.test_case;
    relaxed.options.strictness = Strictness::kVerifier;
    return lab_.ask(look_at(std::move(relaxed))).verdict.answer == Answer::kAccept;
  }

  // A title should be enough to build the case from. No key or class turns on what this adds.
  void complete_title(const Trait& named, const Contrast& found, Cause& cause) {
    if (!names_its_context(cause)) {
      const Context context = context_of(lab_, found, named, symptom_);
      const auto telling = std::ranges::find_if(context.needed, [&named](const Trait& each) {
        // The dates of CRLs only set their order, and a name only meets its constraint.
        if (each.key == "thisUpdate.near" ||
            (named.area == area::kConstraints && each.key.starts_with("generalName.")))
          return false;
        return each.stage < Stage::kShape && !each.is_fault &&
               (each.area != named.area || each.stage == Stage::kValue);
      });
      if (telling != context.needed.end())
        cause.title += ", " + circumstance(*telling, "together with");
    }
    if (named.key != "strict-mode.asked" && only_in_strict_mode(*found.shown))
      cause.title += ", in its strict mode";
  }

  [[nodiscard]] Diagnosis unexplained(const Contrast& found) const {
    const bool misreads = symptom_.kind == Symptom::Kind::kMisreads;
    const std::string_view key = misreads                                   ? "reads"
                                 : symptom_.kind == Symptom::Kind::kRejects ? "rejects"
                                                                            : kParseOnly;
    const Judgement judgement{.explanation = "No one thing was found whose removal puts it right.",
                              .detail = std::string(key)};
    const char* title =
        misreads ? "Reads a faultless object differently, for a reason that was not found"
                 : "Refuses valid input for a reason that was not found";
    return {judgement, untraced(judgement, fmt::format("unexplained.{}", key), title), symptom_,
            found.shown};
  }

  Diagnosis of_feature(const BrokenFeature& broken, const Contrast& found) {
    Judgement judgement = judge_refusal(survey_, broken.feature->duty, broken.feature->rule);
    if (judgement.kind == Class::kRejectsValid) {
      if (auto excuse = excuse_for(found, *found.trigger)) judgement = std::move(*excuse);
    }
    return {judgement, broken.cause, symptom_, found.shown, found.control};
  }

  // What lets it refuse this case, though it owes the trait.
  std::optional<Judgement> excuse_for(const Contrast& found, const Trait& named) {
    const auto restrictive = [&named](const char* why) {
      return Judgement{Class::kRestrictive, named.rule, why};
    };
    if (named.source && named.source->role == path::Role::kAnchor && !named.duty.owed) {
      return restrictive("Which anchors to trust is the verifier's affair.");
    }
    // A CRL that Dervish sets aside leaves no finding on the path.
    const auto is_faulty = [&found](const HeldCrl& crl) {
      return first_fault(found.shown->test_case, crl.source, false).has_value();
    };
    if (find_finding(found.shown->strict(), is_nonconformity) != nullptr ||
        std::ranges::any_of(found.shown->objects().crls, is_faulty)) {
      return restrictive("It refuses an input that does not conform, as it may.");
    }
    if (only_in_strict_mode(*found.shown))
      return restrictive("It refuses only in its strict mode, which is opted into.");
    return std::nullopt;
  }

  // To refuse what does not conform is one policy, with the rules beneath it.
  static void describe_fault(const Trait& fault, Cause& cause) {
    const bool in_anchor = fault.source->role == path::Role::kAnchor;
    const Kind kind = info(*fault.rule).kind;
    cause.kind = Class::kRestrictive;
    if (in_anchor) {
      cause.key = "holds-anchor-to-rules";
      cause.title =
          "Holds the anchor's own certificate to some rules for the certificates of a path";
      cause.explanation = "It applies what the anchor's certificate says, as RFC 5280 6.2 allows.";
    } else if (has_to_be_taken(fault)) {
      cause.kind = Class::kRejectsValid;
      cause.title = "Rejects a valid path whose RSASSA-PSS parameters spell out a default value";
      cause.explanation =
          "It accepts these parameters without the default, so it has to take both.";
    } else if (kind == Kind::kAdvice) {
      cause.title = "Rejects a valid path " + circumstance(fault, "with");
      cause.explanation = "It refuses what the specifications advise against.";
    } else {
      cause.key = "refuses-nonconforming";
      cause.title = "Refuses some inputs that do not conform to RFC 5280";
      cause.explanation = "It refuses an input that does not conform, as it may.";
    }
  }

  // A whole area or a whole certificate is no trigger by itself, where its plain use is accepted.
  [[nodiscard]] bool is_too_wide(const Trait& named, const Cause& cause) const {
    const auto handled = [this](const std::string& id) { return survey_.handles(id); };
    return cause.kind == Class::kRejectsValid && symptom_.kind == Symptom::Kind::kRejects &&
           named.stage >= Stage::kSwitch && !named.uses.empty() &&
           std::ranges::all_of(named.uses, handled) && !names_its_context(cause);
  }

  Diagnosis of_trait(const Trait& named, const Contrast& found) {
    Cause cause{judge_refusal(survey_, named.duty, named.rule), named.key, {}, trigger_of(named)};
    cause.feature =
        named.duty.given.empty() && !named.uses.empty() ? named.uses.back() : named.duty.given;
    if (named.is_fault) {
      describe_fault(named, cause);
      if (lab_.wants_titles && cause.key == named.key) complete_title(named, found, cause);
    } else {
      constexpr std::array kDeeds{"", "Rejects a valid path ", "Does not parse a faultless object ",
                                  "Misreads a faultless object "};
      cause.title =
          kDeeds.at(static_cast<std::size_t>(symptom_.kind)) + circumstance(named, "with");
      cause.section = named.duty.section;
      if (cause.kind == Class::kRejectsValid || named.needs_context) {
        if (const BrokenFeature* broken = weigh_context(named, found, cause))
          return of_feature(*broken, found);
      }
      if (cause.kind == Class::kRejectsValid) {
        if (auto excuse = excuse_for(found, named))
          static_cast<Judgement&>(cause) = std::move(*excuse);
      }
      if (is_too_wide(named, cause)) {
        cause.kind = Class::kUnexplained;
        cause.explanation =
            "It accepts other paths that have this, and what sets these apart was not found.";
        cause.title = "Rejects some valid paths " + circumstance(named, "with");
      }
      if (lab_.wants_titles) complete_title(named, found, cause);
    }
    if (symptom_.kind == Symptom::Kind::kMisreads) {
      cause.kind = Class::kUnexplained;
      cause.key = "reads." + cause.key;
      cause.explanation = "It reads a field differently from Dervish, and no rule says why.";
    }
    if (!cause.rule) cause.detail = cause.key;
    return {cause, cause, symptom_, found.shown, found.control, named.key, found.trigger->key};
  }

  // Before it is accused, all else that the rejection needs has to be owed too. If that is a
  // feature which never works, the result is that feature.
  const BrokenFeature* weigh_context(const Trait& named, const Contrast& found, Cause& cause) {
    Context context = context_of(lab_, found, named, symptom_);
    std::vector<Trait>& all = context.needed;
    std::erase_if(all, [](const Trait& each) { return each.key == "strict-mode.asked"; });
    const std::size_t needed = all.size();
    std::set<std::string_view> areas{named.area};
    for (const Trait& each : all) areas.insert(each.area);
    std::ranges::copy_if(context.stuck, std::back_inserter(all), [&](const Trait& each) {
      // To take one thing out can bring in another: the lack of it.
      return areas.contains(each.area) && !each.area.empty() && !each.is_fault &&
             has_key(found.traits, each.key);
    });
    const auto excusing =
        std::ranges::find_if(all, [this](const Trait& each) { return !survey_.owes(each.duty); });
    // Of those that every chain has, it would say nothing to name one.
    const auto telling = std::ranges::find_if(all, [&](const Trait& each) {
      return each.stage < Stage::kShape && !named.other_half &&
             (named.needs_context || each.area != named.area || each.stage < Stage::kSwitch);
    });
    if (excusing != all.end() && cause.kind == Class::kRejectsValid) {
      if (const BrokenFeature* broken = find_broken(survey_, excusing->uses, &Standing::wrong))
        return broken;
      static_cast<Judgement&>(cause) =
          judge_refusal(survey_, excusing->duty, excusing->rule ? excusing->rule : cause.rule);
      cause.key = excusing->key;
      cause.section = excusing->duty.section;
      cause.title += ", " + circumstance(*excusing, "together with");
    } else if (telling - all.begin() < static_cast<std::ptrdiff_t>(needed)) {
      cause.title += ", " + circumstance(*telling, "together with");
      if (!named.needs_context || telling->area.empty()) return nullptr;
      cause.key += fmt::format("+{}", telling->area);
      if (telling->rule) cause.rule = telling->rule;
      if (telling->duty.owed) cause.section.clear();
    }
    return nullptr;
  }

  Lab& lab_;
  const Survey& survey_;
  Symptom symptom_;
};

}  // namespace

Diagnosis explain_refusal(Lab& lab, const SharedLook& look, Symptom::Kind kind) {
  return with_editions(lab, Refusal(lab, kind).explain(look));
}

}  // namespace dervish::differential
