#include "differential/diagnosis/broken.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>
#include <ctime>

#include "conformance/suites/object_cases.h"
#include "differential/diagnosis/probes/ways_out.h"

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

// A part that is refused says nothing where the whole is ignored.
void drop_parts_of_ignored(const Survey& survey, std::vector<Failing>& failing) {
  const std::vector<Failing> all = failing;
  std::erase_if(failing, [&](const Failing& each) {
    return each.only_refused && std::ranges::any_of(all, [&](const Failing& other) {
             return is_part_of(*each.feature, *other.feature) &&
                    standing_of(survey, other.probes).rejects_valid == 0;
           });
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

SharedLook as_sent(const Survey& survey, const Case& probe) {
  return fit(look_at(survey.adapted(probe)), survey.needs, survey.library).look;
}

BrokenFeature describe_broken(Peer& peer, const Survey& survey, const Failing& failing) {
  BrokenFeature broken{failing.feature, standing_of(survey, failing.probes)};
  for (const std::size_t index : failing.probes) {
    const FeatureProbe& probe = feature_table().probes[index];
    if (survey.results[index].rejects_valid)
      broken.failures.push_back(as_sent(survey, probe.valid));
    if (survey.results[index].accepts_invalid)
      broken.failures.push_back(as_sent(survey, *probe.invalid));
  }
  const auto answer = [&](const Case& each) {
    return peer.verify_one(as_sent(survey, each)->test_case).answer;
  };
  const std::optional<Mistake>& mistake = failing.feature->mistake;
  broken.makes_mistake = mistake && answer(mistake->accepted) == Answer::kAccept &&
                         answer(mistake->rejected) == Answer::kReject;
  return broken;
}

// For a title, where no experiment has told why a valid chain is rejected: the library's own words,
// unless it says the same of what is no certificate at all.
std::string saying(Peer& peer, const Survey& survey, const Case& valid) {
  constexpr std::size_t kLongest = 100;
  std::array<Case, 2> cases;
  cases.fill(as_sent(survey, valid)->test_case);
  cases[1].target = {0x30, 0};
  const std::vector<Verdict> verdicts = peer.verify(cases);
  const std::string& words = verdicts[0].native;
  if (words.empty() || words == verdicts[1].native || words.size() > kLongest ||
      std::ranges::any_of(words, [](char each) { return each < ' ' || each > '~'; }))
    return "";
  return fmt::format(", saying \"{}\"", words);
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
  drop_parts_of_ignored(survey, failing);
  leave_out_crossings(failing);
  for (const Failing& each : fewest_features(std::move(failing)))
    survey.broken.push_back(describe_broken(peer, survey, each));
}

void describe_refusal_of_parser(Peer& peer, Survey& survey) {
  conformance::build::Chain chain = plainest_chain();
  chain.leaf.key = {conformance::build::KeyKind::kRsa2048};
  chain.anchor.key = {conformance::build::KeyKind::kRsa2048, 1};
  const Case of_rsa = conformance::object_case(chain.to_case(), {});
  if (peer.verify_one(of_rsa).answer == Answer::kAccept) survey.way_out = of_rsa;
  survey.accepts_nothing = {
      {Class::kRejectsValid,
       {},
       "Most cases have P-256 keys, so the run can tell nothing else of it.",
       "everything"},
      "everything",
      std::string("Refuses even the plainest certificate") +
          (survey.way_out ? ", yet parses one with RSA in place of ECDSA" : ""),
      {},
      "4.1",
      "",
      true};
}

void describe_refusal_of_all(Peer& peer, Survey& survey) {
  Cause& cause = survey.accepts_nothing.emplace();
  cause.kind = Class::kRejectsValid;
  cause.explanation =
      "It rejects a conforming target that its anchor issued, with nothing optional in either.";
  cause.key = cause.detail = "everything";
  cause.title = "Rejects even the plainest valid chain";
  cause.plain = true;
  // They go in one batch, since some peers start a process for each.
  std::vector<Case> cases;
  for (const WayOut& way : ways_out())
    cases.push_back(as_sent(survey, way.applied_to(plainest_chain()))->test_case);
  const std::vector<Verdict> verdicts = peer.verify(cases);
  const auto first = static_cast<std::size_t>(
      std::ranges::find(verdicts, Answer::kAccept, &Verdict::answer) - verdicts.begin());
  if (first == verdicts.size()) {
    cause.title += saying(peer, survey, plainest_case());
    return;
  }
  const WayOut& way = ways_out()[first];
  cause.title += ", yet accepts one " + way.what;
  cause.trigger = {"target", way.field, "any chain but one " + way.what};
  if (Look(cases[first]).own().accepted) survey.way_out = cases[first];
  // The plainest chain may have expired by the library's own clock.
  conformance::build::Chain current = plainest_chain();
  for (conformance::build::Certificate* each : {&current.leaf, &current.anchor}) {
    each->not_before = conformance::build::moment(std::time(nullptr) - der::kSecondsPerDay);
    each->not_after = conformance::build::moment(std::time(nullptr) + der::kSecondsPerDay);
  }
  if (peer.verify_one(as_sent(survey, current.to_case())->test_case).answer != Answer::kAccept)
    return;
  const Feature& time = *find_feature(kTimeFeature);
  cause = {
      {Class::kRejectsValid, time.rule,
       "It goes by its own clock, by which most cases have expired. Give it the request's time."},
      time.id,
      "Ignores " + time.noun,
      {},
      std::string(time.duty.section),
      time.id,
      true};
}

}  // namespace dervish::differential
