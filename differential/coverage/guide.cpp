#include "differential/coverage/guide.h"

#include <algorithm>
#include <utility>

#include "conformance/mutation/mutator.h"
#include "conformance/mutation/objects.h"
#include "differential/coverage/kept.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Random;
using conformance::mutation::octets_in;
using conformance::mutation::Seeds;

// Each pair of verdicts is a way to reach an edge, since a check that is wrong shows only in a case
// that nothing else rejects. So is each of once, twice, up to four times, and more often.
std::uint8_t ways_of(const Edge& edge, bool accepted, bool accepted_by_dervish) {
  const unsigned times = edge.hits <= 1 ? 0 : edge.hits == 2 ? 1 : edge.hits <= 4 ? 2 : 3;
  const unsigned verdicts = (accepted ? 1U : 0U) + (accepted_by_dervish ? 2U : 0U);
  return static_cast<std::uint8_t>(1U << times | 16U << verdicts);
}

}  // namespace

Guide::Guide(const Seeds& seeds, std::size_t traced, std::string folder,
             std::vector<Case> inherited)
    : seeds_(&seeds), traced_(traced), folder_(std::move(folder)), unrun_seeds_(seeds.all()) {
  for (Case& test_case : inherited) {
    stored_.insert(as_kept(test_case).id);
    unrun_kept_.push_back(std::move(test_case));
  }
  // They are taken from the back, so that of two alike the smaller is kept.
  std::ranges::stable_sort(unrun_seeds_, std::greater(),
                           [](const Case* each) { return octets_in(*each); });
}

// The best of a few: small, seldom mutated, and with an edge that few cases reach.
const Guide::Parent& Guide::pick_parent(Random& random) {
  constexpr std::size_t kRivals = 4;
  const auto cost = [](const Parent& parent) {
    std::uint64_t rarest = UINT32_MAX;
    for (const Seen* edge : parent.firsts) rarest = std::min(rarest, edge->cases);
    return (rarest + parent.mutants) * octets_in(parent.test_case);
  };
  Parent* best = &parents_[random.below(parents_.size())];
  for (std::size_t rival = 1; rival < kRivals; ++rival) {
    Parent* other = &parents_[random.below(parents_.size())];
    if (cost(*other) < cost(*best)) best = other;
  }
  ++best->mutants;
  return *best;
}

std::optional<Guide::Made> Guide::make(Random& random) {
  std::unique_lock lock(mutex_);
  std::optional<Made> ready;
  if (!unrun_kept_.empty()) {
    ready = {std::move(unrun_kept_.front()), Origin::kKept};
    unrun_kept_.pop_front();
  } else if (!unrun_seeds_.empty() && random.one_in(2)) {
    ready = {*unrun_seeds_.back(), Origin::kSeed};
    unrun_seeds_.pop_back();
  }
  if (ready) {
    ready->test_case.description = "From " + ready->test_case.id + '.';
    return ready;
  }
  if (parents_.empty() || random.one_in(3)) return std::nullopt;
  const Case& parent = pick_parent(random).test_case;
  lock.unlock();
  const auto donor = [&]() -> const Case& {
    if (random.one_in(4)) return seeds_->any(random);
    const std::lock_guard held(mutex_);
    return parents_[random.below(parents_.size())].test_case;
  };
  std::optional<Case> bred = conformance::mutation::breed(parent, donor, random);
  if (!bred) return std::nullopt;
  return Made{std::move(*bred), Origin::kBred};
}

bool Guide::observe(const CaseRun& case_run) {
  const bool accepted = case_run.verdicts[traced_].answer == Answer::kAccept;
  const bool accepted_by_dervish = case_run.verdicts[0].answer == Answer::kAccept;
  const std::lock_guard lock(mutex_);
  std::vector<const Seen*> firsts;
  for (const Edge& edge : case_run.edges) {
    Seen& seen = edges_[edge.number];
    const std::uint8_t ways = ways_of(edge, accepted, accepted_by_dervish);
    ++seen.cases;
    if ((ways & ~seen.ways) != 0) firsts.push_back(&seen);
    seen.ways |= ways;
  }
  bool new_cause = false;
  for (const Divergence& divergence : case_run.divergences) {
    if (divergence.implementation == traced_ && causes_.insert(divergence.cause.key).second)
      new_cause = true;
  }
  if ((firsts.empty() && !new_cause) || parents_.size() >= kMostKept) return false;
  Case kept = as_kept(case_run.test_case);
  const bool is_new = stored_.size() < kMostKept && stored_.insert(kept.id).second;
  if (is_new) unsaved_.push_back(kept);
  // What a case expects can decide how it is fitted to a library, and a kept case expects nothing.
  const bool as_run =
      kept.expected == case_run.test_case.expected && kept.features == case_run.test_case.features;
  if (is_new && !as_run) unrun_kept_.push_back(kept);
  const bool small =
      kept.sources().size() <= Seeds::kMostObjects && octets_in(kept) <= Seeds::kMostOctets;
  if (small && !firsts.empty()) parents_.push_back({std::move(kept), std::move(firsts)});
  return is_new && as_run;
}

support::Fallible<std::size_t> Guide::save() {
  std::unique_lock lock(mutex_);
  const std::vector<Case> cases = std::exchange(unsaved_, {});
  lock.unlock();
  return write_kept(folder_, cases).map([&cases] { return cases.size(); });
}

}  // namespace dervish::differential
