#include "differential/diagnosis/broken.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>

#include "differential/diagnosis/contrast.h"
#include "differential/diagnosis/duty.h"
#include "differential/diagnosis/variation.h"

namespace dervish::differential {
namespace {

using conformance::Case;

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

// A feature of which the library gets every probe wrong.
struct Failing {
  const Feature* feature;
  ProbeSet probes;
  bool only_refused;  // It accepts no invalid one.
};

bool is_part_of(const Feature& part, const Feature& whole) {
  return part.id.starts_with(whole.id + ".");
}

// A probe uses more than its own feature: policy mappings cannot be tried without a policy
// constraint. A contrast on the probe tells which of them the library refuses.
void drop_refused_for_another(Lab& lab, std::vector<Failing>& failing) {
  const std::vector<Failing> all = failing;
  const auto is_refused_use = [&all](const Trait& trait) {
    return std::ranges::any_of(all, [&trait](const Failing& each) {
      return each.only_refused && trait.has_use(each.feature->id);
    });
  };
  std::map<std::size_t, Contrast> contrasts;
  std::erase_if(failing, [&](const Failing& each) {
    if (!each.only_refused) return false;
    const auto ignores_whole = [&](const Failing& other) {
      return is_part_of(*each.feature, *other.feature) &&
             standing_of(lab.survey, other.probes).rejects_valid == 0;
    };
    if (std::ranges::any_of(all, ignores_whole)) return true;
    const std::size_t first = *each.probes.begin();
    if (!contrasts.contains(first)) {
      contrasts[first] =
          contrast(lab, look_at(lab.survey.adapted(feature_table().probes[first].valid)), {});
    }
    const Contrast& found = contrasts[first];
    if (!found.trigger || found.trigger->has_use(each.feature->id)) return false;
    // The step that cured it may have taken the feature along, if that could not go by itself.
    const auto is_use = [&each](const Trait& trait) { return trait.has_use(each.feature->id); };
    return is_refused_use(*found.trigger) || std::ranges::none_of(found.traits, is_use);
  });
}

// Features cut across each other: a form of name, and a place for names. Where the library refuses
// all of one, that says nothing of the other.
void leave_out_crossings(std::vector<Failing>& failing) {
  for (Failing& each : failing) {
    const ProbeSet whole = each.probes;
    for (const Failing& other : failing) {
      if (each.only_refused || !other.only_refused || std::ranges::includes(whole, other.probes))
        continue;
      for (const std::size_t index : other.probes) each.probes.erase(index);
    }
  }
}

// Takes the feature that accounts for most of what is left, again and again. Of two that account
// for the same, the narrower says more. Foundations come before all, unless their whole fails too.
std::vector<Failing> fewest_features(std::vector<Failing> failing) {
  std::vector<Failing> taken;
  std::ranges::copy_if(failing, std::back_inserter(taken), [&failing](const Failing& each) {
    return each.feature->foundation && !each.probes.empty() &&
           std::ranges::none_of(failing, [&each](const Failing& other) {
             return is_part_of(*each.feature, *other.feature);
           });
  });
  std::erase_if(failing, [](const Failing& each) { return each.feature->foundation; });
  ProbeSet covered;
  const auto merit = [&covered](const Failing& each) {
    const auto is_fresh = [&covered](std::size_t index) { return !covered.contains(index); };
    const auto is_its = [&each](const FeatureProbe& probe) {
      return std::ranges::count(probe.features, each.feature->id) != 0;
    };
    return std::tuple(std::ranges::count_if(each.probes, is_fresh),
                      -std::ranges::count_if(feature_table().probes, is_its), each.feature->listed);
  };
  while (!failing.empty()) {
    const Failing& best = *std::ranges::max_element(failing, {}, merit);
    if (std::get<0>(merit(best)) == 0) break;
    covered.insert(best.probes.begin(), best.probes.end());
    taken.push_back(best);
  }
  return taken;
}

struct Accepted {
  std::size_t probe;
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
    gravest = {index, static_cast<const Judgement&>(charge), trait_of(look, *charge.finding)};
  }
  return gravest;
}

std::string title_of(const Feature& feature, const Standing& standing,
                     const std::optional<Accepted>& accepted) {
  if (!accepted) return fmt::format("Rejects even the plainest path with {}", feature.noun);
  if (standing.rejects_valid == 0) return fmt::format("Ignores {}", feature.noun);
  return mishandles(feature, accepted->fault);
}

// The role of the object in which a probe has the feature.
std::string role_in(const Case& probe, const Feature& feature) {
  for (const Trait& trait : traits_of(Look(probe))) {
    if (trait.has_use(feature.id)) return role_of(trait);
  }
  return "target";
}

// With the place in the table of the probe that is its example.
std::pair<BrokenFeature, std::size_t> describe_broken(const Survey& survey,
                                                      const Failing& failing) {
  const Feature& feature = *failing.feature;
  const Standing standing = standing_of(survey, failing.probes);
  const std::optional<Accepted> accepted = gravest_accepted(survey, failing.probes);
  BrokenFeature broken{&feature, standing};
  Cause& cause = broken.cause;
  const Judgement refusal = judge_refusal(survey, feature.duty, feature.rule);
  std::size_t shown = 0;
  if (accepted && (standing.rejects_valid == 0 || accepted->judgement.kind <= refusal.kind)) {
    static_cast<Judgement&>(cause) = accepted->judgement;
    shown = accepted->probe;
    broken.example = *feature_table().probes[shown].invalid;
    cause.trigger = {
        role_of(accepted->fault),
        standing.rejects_valid != 0 && accepted->fault.field.starts_with("nameConstraints")
            ? accepted->fault.field
            : feature.field,
        accepted->fault.what};
  } else {
    static_cast<Judgement&>(cause) = refusal;
    cause.section = feature.duty.section;
    shown = *std::ranges::find_if(failing.probes, [&survey](std::size_t index) {
      return survey.results[index].rejects_valid;
    });
    broken.example = feature_table().probes[shown].valid;
    cause.trigger = {role_in(broken.example, feature), feature.field, feature.noun};
  }
  broken.example = survey.adapted(broken.example);
  cause.key = cause.feature = feature.id;
  cause.title = feature.id == kTimeFeature ? "Ignores " + feature.noun
                                           : title_of(feature, standing, accepted);
  cause.plain = true;
  return {std::move(broken), shown};
}

Trigger trigger_of(const WayOut& way) {
  return {way.of_crls ? "crl" : "target", way.field, "any chain but one " + way.what};
}

// For a title, where no experiment has told why a valid chain is rejected: the library's own words,
// unless it says the same of what is no certificate at all.
std::string saying(Peer& peer, const Survey& survey, const Case& valid) {
  constexpr std::size_t kLongest = 100;
  std::array<Case, 2> cases;
  cases.fill(fit(look_at(valid), survey.needs, survey.library).look->test_case);
  cases[1].target = {0x30, 0};
  const std::vector<Verdict> verdicts = peer.verify(cases);
  const std::string& words = verdicts[0].native;
  if (words.empty() || words == verdicts[1].native || words.size() > kLongest ||
      std::ranges::any_of(words, [](char each) { return each < ' ' || each > '~'; }))
    return "";
  return fmt::format(", saying \"{}\"", words);
}

bool makes_mistake(Lab& lab, const Feature& feature) {
  const auto answer = [&lab](const Case& each) {
    return lab.ask(look_at(lab.survey.adapted(each))).verdict.answer;
  };
  return feature.mistake && answer(feature.mistake->accepted) == Answer::kAccept &&
         answer(feature.mistake->rejected) == Answer::kReject;
}

// Features that the same change puts right fail for one reason, and so have one cause.
void share_causes(std::vector<BrokenFeature>& broken, const std::vector<const WayOut*>& ways) {
  const std::vector<BrokenFeature> alone = broken;
  for (std::size_t index = 0; index < broken.size(); ++index) {
    std::size_t gravest = index;
    for (std::size_t other = 0; other < broken.size(); ++other) {
      if (ways[index] != nullptr && ways[other] == ways[index] &&
          std::pair(harm_of(alone[other].cause), other) <
              std::pair(harm_of(alone[gravest].cause), gravest))
        gravest = other;
    }
    broken[index].cause = alone[gravest].cause;
    broken[index].example = alone[gravest].example;
    broken[index].control = alone[gravest].control;
  }
}

}  // namespace

void weigh_features(Peer& peer, Survey& survey) {
  std::vector<Failing> failing;
  for (const Feature& feature : feature_table().features) {
    const ProbeSet probes = answered_probes(survey, feature);
    if (probes.empty()) continue;
    const Standing& standing = survey.standings[feature.id] = standing_of(survey, probes);
    if (standing.wrong == standing.answered)
      failing.push_back({&feature, probes, standing.accepts_invalid == 0});
  }
  // The table bounds these experiments.
  Budget unlimited(std::chrono::hours(24));
  Lab lab(peer, survey, unlimited);
  drop_refused_for_another(lab, failing);
  leave_out_crossings(failing);
  std::vector<const WayOut*> ways;
  for (const Failing& each : fewest_features(std::move(failing))) {
    auto [broken, probe] = describe_broken(survey, each);
    if (makes_mistake(lab, *each.feature)) broken.cause.title = each.feature->mistake->title;
    const bool refuses = broken.example.expected.verdict == conformance::Expected::kAccept;
    // No change would give a library an optional feature that it does not have.
    const bool expected = !is_allowed(broken.cause.kind) || each.feature->id == "strict-mode";
    std::optional<Variation> found =
        expected && each.feature->id != kTimeFeature
            ? vary(peer, survey, feature_table().probes[probe], *each.feature, refuses)
            : std::nullopt;
    ways.push_back(found ? found->way : nullptr);
    if (found) {
      broken.cause.title =
          broken.standing.accepts_invalid == 0
              ? fmt::format("Rejects valid paths with {}, yet accepts one {}", each.feature->noun,
                            found->way->what)
              : fmt::format("{}, though not in a chain {}", broken.cause.title, found->way->what);
      if (refuses) broken.cause.trigger = trigger_of(*found->way);
      broken.control = std::move(found->control);
    } else if (refuses && expected && broken.standing.accepts_invalid == 0) {
      broken.cause.title += saying(peer, survey, broken.example);
    }
    survey.broken.push_back(std::move(broken));
  }
  share_causes(survey.broken, ways);
}

void describe_refusal_of_all(Peer& peer, Survey& survey) {
  Cause& cause = survey.accepts_nothing.emplace();
  cause.kind = Class::kRejectsValid;
  cause.explanation =
      "It rejects a conforming target that its anchor issued, with nothing optional in either.";
  cause.key = cause.detail = "everything";
  cause.title = "Rejects even the plainest valid chain";
  cause.plain = true;
  if (std::optional<Variation> found = vary_plainest(peer, survey)) {
    cause.title += ", yet accepts one " + found->way->what;
    cause.trigger = trigger_of(*found->way);
    survey.way_out = std::move(found->control);
  } else {
    cause.title += saying(peer, survey, plainest_case());
  }
}

std::string mishandles(const Feature& feature, const Trait& accepted) {
  return fmt::format("Mishandles {}: accepts {}, and rejects valid paths", feature.noun,
                     accepted.what);
}

}  // namespace dervish::differential
