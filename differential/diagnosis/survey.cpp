#include "differential/diagnosis/survey.h"

#include <algorithm>
#include <set>

#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "differential/diagnosis/duty.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// Without even the names that the builder gives a target.
Case chain_with(Needs needs, const Implementation& library, std::size_t intermediates) {
  conformance::build::Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  chain.set_intermediates(intermediates);
  chain.leaf.extensions.remove(oid::kSubjectAltName);
  Case made = chain.to_case();
  made.id = "probe::needs";
  made.expected.verdict = conformance::Expected::kAccept;
  return fit(look_at(std::move(made)), needs, library).look->scenario;
}

bool takes_only_whole_chains(Peer& peer, const Survey& survey) {
  const auto probe =
      std::ranges::find(feature_table().probes, path::Revocation::kLeaf,
                        [](const FeatureProbe& each) { return each.valid.options.revocation; });
  const SharedLook sent = fit(look_at(probe->valid), survey.needs, survey.library).look;
  return peer.verify({&sent->scenario, 1}).front().answer == Answer::kUnsupported;
}

std::vector<ProbeResult> run_probes(Peer& peer, const Survey& survey) {
  std::vector<Case> cases;
  std::vector<bool> unfit;
  for (const FeatureProbe& probe : feature_table().probes) {
    for (const Case* each : {&probe.valid, probe.invalid ? &*probe.invalid : nullptr}) {
      if (each == nullptr) continue;
      // A probe that has CRLs is about them.
      const bool as_it_is = !each->crls.empty() && !survey.library.can(capability::kCrls);
      const SharedLook look = look_at(survey.adapted(*each));
      const Fitted fitted = as_it_is ? Fitted{look} : fit(look, survey.needs, survey.library);
      cases.push_back(fitted.look->scenario);
      unfit.push_back(fitted.unmet.any());
    }
  }
  const std::vector<Verdict> verdicts = peer.verify(cases);
  std::vector<ProbeResult> results;
  std::size_t next = 0;
  for (const FeatureProbe& probe : feature_table().probes) {
    const Verdict& of_valid = verdicts[next];
    ProbeResult result{of_valid.decided() && !unfit[next], of_valid.answer == Answer::kReject};
    ++next;
    if (probe.invalid) {
      result.answered = result.answered && verdicts[next].decided();
      result.accepts_invalid = verdicts[next++].answer == Answer::kAccept;
    }
    results.push_back(result.answered ? result : ProbeResult());
  }
  return results;
}

using ProbeSet = std::set<std::size_t>;  // Places in the table.

ProbeSet answered_probes(const Survey& survey, const Feature& feature) {
  ProbeSet found;
  const std::vector<FeatureProbe>& probes = feature_table().probes;
  for (std::size_t index = 0; index < probes.size(); ++index) {
    if (survey.results[index].answered &&
        std::ranges::count(probes[index].features, feature.id) != 0)
      found.insert(index);
  }
  return found;
}

Standing standing_of(const Survey& survey, const ProbeSet& probes) {
  Standing standing{probes.size()};
  for (const std::size_t index : probes) {
    const ProbeResult& result = survey.results[index];
    standing.wrong += result.wrong() ? 1 : 0;
    standing.rejects_valid += result.rejects_valid ? 1 : 0;
    standing.accepts_invalid += result.accepts_invalid ? 1 : 0;
  }
  return standing;
}

// Features cut across each other: a form of name, and a place for names. Where the library refuses
// all of one, that says nothing of the other. If the rest is then a narrower feature's, none is
// left.
ProbeSet without_crossing(const Survey& survey, const ProbeSet& probes,
                          const std::map<const Feature*, ProbeSet>& failing) {
  const auto is_refused = [&survey](const ProbeSet& each) {
    return standing_of(survey, each).accepts_invalid == 0;
  };
  if (is_refused(probes)) return probes;
  ProbeSet rest = probes;
  for (const auto& [feature, others] : failing) {
    if (!is_refused(others) || std::ranges::includes(probes, others)) continue;
    for (const std::size_t index : others) rest.erase(index);
  }
  const auto is_narrower = [&](const auto& each) {
    return each.second.size() < probes.size() && std::ranges::includes(each.second, rest);
  };
  return rest != probes && std::ranges::any_of(failing, is_narrower) ? ProbeSet() : rest;
}

// Policy mappings cannot be tried without a policy constraint. If the library refuses that, the
// probes say nothing of the mappings. Nor does a part of a feature that it ignores.
bool is_refused_for_another(const Survey& survey, const Feature& feature,
                            const std::map<const Feature*, ProbeSet>& failing) {
  const auto all_use = [](const ProbeSet& probes, const Feature& used) {
    return std::ranges::all_of(probes, [&used](std::size_t index) {
      return std::ranges::any_of(
          traits_of(Look(feature_table().probes[index].valid)),
          [&used](const Trait& each) { return std::ranges::count(each.uses, used.id) != 0; });
    });
  };
  const ProbeSet& own = failing.at(&feature);

  return standing_of(survey, own).accepts_invalid == 0 &&
         std::ranges::any_of(failing, [&](const auto& other) {
           const Standing standing = standing_of(survey, other.second);
           if (standing.rejects_valid == 0) return feature.id.starts_with(other.first->id + ".");
           return !feature.duty.owed && other.first->duty.owed &&
                  other.second.size() > own.size() && standing.accepts_invalid == 0 &&
                  all_use(own, *other.first);
         });
}

struct Accepted {
  const Case* scenario;
  Judgement judgement;
  Trait fault;
};

// Of the invalid probes that the library accepts, the gravest.
std::optional<Accepted> gravest_accepted(const Survey& survey, const ProbeSet& among) {
  std::optional<Accepted> gravest;
  const std::vector<FeatureProbe>& probes = feature_table().probes;
  for (const std::size_t index : among) {
    if (!survey.results[index].accepts_invalid) continue;
    const Look look(*probes[index].invalid);
    const Charge charge = judge_acceptance(look, survey);
    if (!charge.finding || (gravest && gravest->judgement.kind <= charge.kind)) continue;
    gravest = {&*probes[index].invalid, static_cast<const Judgement&>(charge),
               trait_of(look, *charge.finding)};
  }
  return gravest;
}

std::string title_of(const Feature& feature, const Standing& standing,
                     const std::optional<Accepted>& accepted) {
  if (!accepted) return fmt::format("Rejects every path with {}", feature.noun);
  if (standing.rejects_valid == 0) return fmt::format("Ignores {}", feature.noun);
  return mishandles(feature, accepted->fault);
}

BrokenFeature describe_broken(const Survey& survey, const Feature& feature,
                              const ProbeSet& probes) {
  const Standing standing = standing_of(survey, probes);
  const std::optional<Accepted> accepted = gravest_accepted(survey, probes);
  BrokenFeature broken{&feature, standing};
  Cause& cause = broken.cause;
  const Judgement refusal = judge_refusal(survey, feature.duty, feature.rule);
  if (accepted && (standing.rejects_valid == 0 || accepted->judgement.kind <= refusal.kind)) {
    static_cast<Judgement&>(cause) = accepted->judgement;
    broken.example = *accepted->scenario;
    cause.trigger = {
        role_of(accepted->fault),
        standing.rejects_valid != 0 && accepted->fault.field.starts_with("nameConstraints")
            ? accepted->fault.field
            : feature.field,
        accepted->fault.what};
  } else {
    static_cast<Judgement&>(cause) = refusal;
    cause.section = feature.duty.section;
    const auto rejected = std::ranges::find_if(
        probes, [&survey](std::size_t index) { return survey.results[index].rejects_valid; });
    broken.example = feature_table().probes[*rejected].valid;
    std::string role = "target";
    for (const Trait& trait : traits_of(Look(broken.example))) {
      if (std::ranges::count(trait.uses, feature.id) == 0) continue;
      role = role_of(trait);
      break;
    }
    cause.trigger = {role, feature.field, feature.noun};
  }
  broken.example = survey.adapted(broken.example);
  cause.key = cause.feature = feature.id;
  cause.title = title_of(feature, standing, accepted);
  cause.plain = true;
  return broken;
}

Cause nothing_accepted(Peer& peer, Survey& survey) {
  Cause cause;
  cause.kind = Class::kRejectsValid;
  cause.explanation =
      "It rejects a conforming target that its anchor issued, with nothing optional in either.";
  cause.key = cause.detail = "everything";
  cause.title = "Rejects even the plainest valid chain";
  cause.plain = true;
  for (const WayOut& way : ways_out()) {
    const SharedLook sent = fit(look_at(way.scenario), survey.needs, survey.library).look;
    if (peer.verify({&sent->scenario, 1}).front().answer != Answer::kAccept) continue;
    cause.title += ", yet accepts one " + way.what;
    cause.trigger = {"target", way.field, "that the chain is not one " + way.what};
    if (sent->own().accepted) survey.way_out = sent->scenario;
    break;
  }
  return cause;
}

}  // namespace

Case Survey::adapted(Case probe) const {
  if (whole_chain_only && probe.options.revocation == path::Revocation::kLeaf)
    probe.options.revocation = path::Revocation::kChain;
  return probe;
}

bool Survey::handles(std::string_view feature) const {
  constexpr auto kDeclared = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"revocation.required", capability::kCrlsRequired},
       {"revocation.scope", capability::kCrlScopes},
       {"revocation.delta", capability::kDeltaCrls}});
  for (const auto& [id, word] : kDeclared) {
    if (id == feature && library.can(word)) return true;
  }
  const auto found = standings.find(feature);
  return found != standings.end() && found->second.wrong < found->second.answered;
}

std::optional<Needs> find_needs(Peer& peer, const Implementation& library) {
  std::vector<Needs> choices;
  for (unsigned bits = 0; bits < 1U << kNeedCount; ++bits) choices.emplace_back(bits);
  std::ranges::stable_sort(choices, {}, [](Needs needs) { return needs.count(); });
  // One that cannot take an intermediate at all still shows what it does with the rest.
  for (const std::size_t intermediates : {1U, 0U}) {
    for (const Needs needs : choices) {
      const Case chain = chain_with(needs, library, intermediates);
      const Answer answer = peer.verify({&chain, 1}).front().answer;
      if (answer == Answer::kAccept) return needs;
      if (answer > Answer::kUnsupported) return std::nullopt;
    }
  }
  return std::nullopt;
}

Survey survey(Peer& peer, const Implementation& library) {
  Survey made{library};
  const std::optional<Needs> needs = find_needs(peer, library);
  made.needs = needs.value_or(Needs());
  made.results.resize(feature_table().probes.size());
  if (!needs) {
    // It may answer only where it is given a host, and still reject all.
    const auto answer_with = [&](Needs given) {
      const Case chain = chain_with(given, library, 0);
      return peer.verify({&chain, 1}).front().answer;
    };
    Answer answer = answer_with({});
    if (answer == Answer::kUnsupported)
      answer = answer_with(made.needs.set(kHostName).set(kUsageInTarget));
    if (answer == Answer::kReject) {
      made.accepts_nothing = nothing_accepted(peer, made);
    } else {
      made.needs.reset();
    }
    return made;
  }
  made.whole_chain_only = takes_only_whole_chains(peer, made);
  made.results = run_probes(peer, made);
  std::map<const Feature*, ProbeSet> failing;
  for (const Feature& feature : feature_table().features) {
    const ProbeSet probes = answered_probes(made, feature);
    if (probes.empty()) continue;
    const Standing& standing = made.standings[feature.id] = standing_of(made, probes);
    if (standing.wrong == standing.answered) failing[&feature] = probes;
  }
  for (const auto& [feature, probes] : failing) {
    const ProbeSet own = without_crossing(made, probes, failing);
    if (!own.empty() && !is_refused_for_another(made, *feature, failing))
      made.broken.push_back(describe_broken(made, *feature, own));
  }
  std::ranges::stable_sort(made.broken, std::greater(),
                           [](const BrokenFeature& each) { return each.standing.answered; });
  return made;
}

std::string mishandles(const Feature& feature, const Trait& accepted) {
  return fmt::format("Mishandles {}: accepts {}, and rejects valid paths", feature.noun,
                     accepted.what);
}

Cause cause_of(Need need) {
  const NeedWords& words = kNeedWords.at(need);
  Cause cause;
  cause.kind = Class::kRestrictive;
  cause.explanation =
      "An application may ask for more than path validation does. Cases are given what it needs.";
  cause.key = cause.detail = fmt::format("needs.{}", words.key);
  cause.title = fmt::format("Accepts no chain without {}", words.what);
  cause.trigger = {std::string(words.role), std::string(words.field),
                   fmt::format("the lack of {}", words.what)};
  cause.section = "6.2";
  cause.plain = true;
  return cause;
}

std::pair<Case, Case> show_need(const Survey& survey, Need need) {
  const std::size_t intermediates = survey.needs[kUsageInIssuers] ? 1 : 0;
  return {chain_with(survey.needs, survey.library, intermediates),
          chain_with(Needs(survey.needs).reset(need), survey.library, intermediates)};
}

}  // namespace dervish::differential
