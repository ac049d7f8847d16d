#include "differential/diagnosis/survey.h"

#include <algorithm>

#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "conformance/suites/object_cases.h"
#include "differential/diagnosis/broken.h"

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
  return fit(look_at(std::move(made)), needs, library).look->test_case;
}

bool takes_only_whole_chains(Peer& peer, const Survey& survey) {
  const auto probe =
      std::ranges::find(feature_table().probes, path::Revocation::kLeaf,
                        [](const FeatureProbe& each) { return each.valid.options.revocation; });
  const SharedLook sent = fit(look_at(probe->valid), survey.needs, survey.library).look;
  return peer.verify_one(sent->test_case).answer == Answer::kUnsupported;
}

std::vector<ProbeResult> run_probes(Peer& peer, Survey& survey) {
  std::vector<Case> cases;
  std::vector<Fitted> sent;
  for (const FeatureProbe& probe : feature_table().probes) {
    for (const Case* each : {&probe.valid, probe.invalid ? &*probe.invalid : nullptr}) {
      if (each == nullptr) continue;
      // A probe that has CRLs is about them.
      const bool as_it_is = !each->crls.empty() && !survey.library.can(capability::kCrls);
      const SharedLook look = look_at(survey.adapted(*each));
      const Fitted fitted = as_it_is ? Fitted{look} : fit(look, survey.needs, survey.library);
      cases.push_back(fitted.look->test_case);
      sent.push_back(fitted);
    }
  }
  const std::vector<Verdict> verdicts = peer.verify(cases);
  std::vector<ProbeResult> results;
  std::size_t next = 0;
  for (const FeatureProbe& probe : feature_table().probes) {
    const std::size_t first = next;
    const Verdict& of_valid = verdicts[next];
    ProbeResult result{of_valid.decided() && sent[next].unmet.none(),
                       of_valid.answer == Answer::kReject};
    ++next;
    if (probe.invalid) {
      result.answered = result.answered && verdicts[next].decided();
      result.accepts_invalid = verdicts[next++].answer == Answer::kAccept;
    }
    for (std::size_t index = first; index < next && result.answered && !result.wrong(); ++index)
      survey.passed.push_back(sent[index].look);
    results.push_back(result.answered ? result : ProbeResult());
  }
  return results;
}

}  // namespace

Case Survey::adapted(Case probe) const {
  if (whole_chain_only && probe.options.revocation == path::Revocation::kLeaf)
    probe.options.revocation = path::Revocation::kChain;
  return probe;
}

const BrokenFeature* Survey::broken_feature(std::string_view feature) const {
  const auto found = std::ranges::find_if(
      broken, [feature](const BrokenFeature& each) { return each.feature->id == feature; });
  return found == broken.end() ? nullptr : &*found;
}

bool Survey::handles(std::string_view feature) const {
  constexpr auto kDeclared = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"revocation.required", capability::kCrlsRequired},
       {"revocation.scope", capability::kCrlScopes},
       {"revocation.delta", capability::kDeltaCrls}});
  const auto found = standings.find(feature);
  for (const auto& [id, word] : kDeclared) {
    if (id != feature) continue;
    // One that takes a delta for one more complete CRL gets some probes right by chance.
    if (library.can(word)) return true;
    const auto is_wrong_part = [&feature](const auto& each) {
      return each.first.starts_with(feature) && each.second.wrong != 0;
    };
    if (std::ranges::any_of(standings, is_wrong_part)) return false;
  }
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
      const Answer answer = peer.verify_one(chain).answer;
      if (answer == Answer::kAccept) return needs;
      if (answer > Answer::kUnsupported) return std::nullopt;
    }
  }
  return std::nullopt;
}

SharedLook plainest_for(const Survey& survey) {
  if (!survey.library.validates) return look_at(conformance::object_case(plainest_case(), {}));
  return fit(look_at(plainest_case()), survey.needs, survey.library).look;
}

Survey survey(Peer& peer, const Implementation& library) {
  Survey made{library};
  if (!library.validates) {
    const SharedLook plainest = plainest_for(made);
    const Answer answer = peer.verify_one(plainest->test_case).answer;
    if (answer == Answer::kAccept) made.passed = {plainest};
    if (answer == Answer::kReject) describe_refusal_of_parser(peer, made);
    made.results.resize(feature_table().probes.size());
    return made;
  }
  const std::optional<Needs> needs = find_needs(peer, library);
  made.needs = needs.value_or(Needs());
  made.results.resize(feature_table().probes.size());
  if (!needs) {
    // It may answer only where it is given a host, and still reject all.
    const auto answer_with = [&](Needs given) {
      const Case chain = chain_with(given, library, 0);
      return peer.verify_one(chain).answer;
    };
    Answer answer = answer_with({});
    if (answer == Answer::kUnsupported)
      answer = answer_with(made.needs.set(kHostName).set(kUsageInTarget));
    if (answer == Answer::kReject) {
      describe_refusal_of_all(peer, made);
    } else {
      made.needs.reset();
    }
    return made;
  }
  made.whole_chain_only = takes_only_whole_chains(peer, made);
  made.results = run_probes(peer, made);
  weigh_features(peer, made);
  return made;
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
