#include "differential/diagnosis/variation.h"

#include <algorithm>

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::build::Chain;

SharedLook varied(const Survey& survey, const WayOut& way, const Chain& chain) {
  return fit(look_at(survey.adapted(way.applied_to(chain))), survey.needs, survey.library).look;
}

// The ways under which the library gives the chain this answer, each with the changed chain. They
// go in one batch, since some peers start a process for each.
std::vector<std::pair<const WayOut*, SharedLook>> ways_to(Answer wanted, Peer& peer,
                                                          const Survey& survey,
                                                          const Chain& chain) {
  std::vector<std::pair<const WayOut*, SharedLook>> all;
  std::vector<Case> cases;
  for (const WayOut& way : ways_out()) {
    if ((way.of_crls && chain.crls.empty()) || (wanted == Answer::kReject && !way.neutral))
      continue;
    cases.push_back(all.emplace_back(&way, varied(survey, way, chain)).second->test_case);
  }
  const std::vector<Verdict> verdicts = peer.verify(cases);
  std::vector<std::pair<const WayOut*, SharedLook>> found;
  for (std::size_t index = 0; index < all.size(); ++index) {
    if (verdicts[index].answer == wanted) found.push_back(all[index]);
  }
  return found;
}

Variation accepted_under(const WayOut* way, const Look& look) {
  return {way, look.own().accepted ? std::optional(look.test_case) : std::nullopt};
}

}  // namespace

std::optional<Variation> vary(Peer& peer, const Survey& survey, const FeatureProbe& probe,
                              const Feature& feature, bool refuses) {
  const auto answers = [&peer](const Look& look, Answer wanted) {
    return peer.verify_one(look.test_case).answer == wanted;
  };
  if (!refuses) {
    for (const auto& [way, invalid] : ways_to(Answer::kReject, peer, survey, probe.chains.back())) {
      if (!Look(way->applied_to(probe.chains.front())).own().accepted || invalid->own().accepted)
        continue;
      if (answers(*varied(survey, *way, probe.chains.front()), Answer::kAccept))
        return Variation{way, invalid->test_case};
    }
    return std::nullopt;
  }
  for (const auto& [way, valid] : ways_to(Answer::kAccept, peer, survey, probe.chains.front())) {
    // A chain that no longer has the feature shows nothing of it.
    const auto is_use = [&feature](const Trait& each) { return each.has_use(feature.id); };
    if (std::ranges::count(valid->test_case.anchors, valid->test_case.target) != 0 ||
        std::ranges::none_of(traits_of(*valid), is_use))
      continue;
    const SharedLook invalid = probe.invalid ? varied(survey, *way, probe.chains.back()) : nullptr;
    if (!invalid || (!invalid->own().accepted && answers(*invalid, Answer::kReject)))
      return accepted_under(way, *valid);
  }
  return std::nullopt;
}

std::optional<Variation> vary_plainest(Peer& peer, const Survey& survey) {
  const auto found = ways_to(Answer::kAccept, peer, survey, plainest_chain());
  if (found.empty()) return std::nullopt;
  return accepted_under(found.front().first, *found.front().second);
}

}  // namespace dervish::differential
