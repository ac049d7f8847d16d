#include "differential/campaign/steering.h"

#include <fmt/format.h>
#include "conformance/mutation/objects.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Random;
using conformance::mutation::Family;
using conformance::mutation::octets_in;
using conformance::mutation::operators;

constexpr unsigned kMostGenerations = 3;
// Larger cases are slow to judge, and their offspring no more telling.
constexpr std::size_t kLargestParent = 2'000;

}  // namespace

std::uint64_t combination_of(const CaseRun& case_run) {
  std::uint64_t hash = 0;
  const auto add = [&hash](auto value) {
    hash = Random(hash + static_cast<std::uint64_t>(value)).next();
  };
  for (const Verdict& verdict : case_run.verdicts) {
    add(verdict.answer);
    add(verdict.reason);
  }
  if (!case_run.findings.empty() && case_run.findings[0].kind != Kind::kAdvice)
    add(case_run.findings[0].rule);
  for (const Divergence& divergence : case_run.divergences) {
    add(divergence.implementation);
    // The rest is the same in every run only for an acceptance, which needs no claim to be judged.
    if (case_run.verdicts.size() <= divergence.implementation ||
        case_run.verdicts[divergence.implementation].answer != Answer::kAccept)
      continue;
    add(divergence.kind);
    if (divergence.rule) add(*divergence.rule);
  }
  return hash;
}

std::string case_id(std::uint64_t seed, std::uint64_t number) {
  return fmt::format("campaign::seed-{}::case-{}", seed, number);
}

Steering::Steering(const conformance::mutation::Seeds& seeds, std::uint64_t seed, bool steers)
    : seeds_(&seeds), seed_(seed), steers_(steers), records_(operators().size()) {}

std::size_t Steering::pick_operator(Family family, Random& random) const {
  // Its chance of a novelty, by Laplace's rule. Whole numbers give the same choice everywhere.
  const auto weight = [&](std::size_t index) -> std::size_t {
    const Record& record = records_[index];
    if (operators()[index].family != family) return 0;
    return 1 + 1'000 * (record.novelties + 1) / (record.tries + 2);
  };
  std::size_t total = 0;
  for (std::size_t index = 0; index < records_.size(); ++index) total += weight(index);
  std::size_t chosen = 0;
  for (std::size_t rest = random.below(total); rest >= weight(chosen); ++chosen)
    rest -= weight(chosen);
  return chosen;
}

const Steering::Parent& Steering::pick_parent(Random& random) const {
  const Parent& one = random.pick(parents_);
  const Parent& other = random.pick(parents_);
  return seen_.at(one.combination) <= seen_.at(other.combination) ? one : other;
}

Case Steering::make(std::uint64_t number) {
  Random random(Random(Random(seed_).next() + number).next());
  while (true) {
    const Family family = random.pick(
        {Family::kBreaking, Family::kBreaking, Family::kNeutral, Family::kBlind, Family::kBlind});
    Origin origin{pick_operator(family, random)};
    const conformance::mutation::Operator& lead = operators()[origin.lead];
    std::optional<Case> made;
    if (family != Family::kBreaking && lead.on_case && !parents_.empty() && random.one_in(4)) {
      const Parent& parent = pick_parent(random);
      origin.generation = parent.generation + 1;
      made = mutate_further(*seeds_, parent.test_case, lead, random);
    } else {
      made = mutate(*seeds_, lead, random);
    }
    if (!made) continue;
    made->id = case_id(seed_, number);
    pending_.push_back(origin);
    return std::move(*made);
  }
}

void Steering::observe(const CaseRun& case_run) {
  const Origin origin = pending_.front();
  pending_.pop_front();
  const std::uint64_t combination = combination_of(case_run);
  const bool novel = ++seen_[combination] == 1;
  if (!steers_) return;
  ++records_[origin.lead].tries;
  if (!novel) return;
  ++records_[origin.lead].novelties;
  // Where no parser gets through, a further edit would change nothing.
  const bool readable = std::ranges::any_of(
      case_run.verdicts, [](const Verdict& each) { return each.reason != Reason::kMalformed; });
  if (readable && origin.generation < kMostGenerations &&
      octets_in(case_run.test_case) <= kLargestParent) {
    parents_.push_back({case_run.test_case, combination, origin.generation});
  }
}

}  // namespace dervish::differential
