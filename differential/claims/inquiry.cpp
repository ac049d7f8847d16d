#include "differential/claims/inquiry.h"

#include <algorithm>
#include <deque>

#include "differential/claims/fresh.h"
#include "differential/claims/learner.h"

namespace dervish::differential {
namespace {

constexpr std::size_t kFreshCases = 24;
constexpr std::size_t kFromOutside = 4;
constexpr std::size_t kControls = 12;
constexpr std::size_t kNearMisses = 6;
constexpr std::uint64_t kMostChallenges = 8;

// Every so many of them, so that no family of cases crowds out the others.
std::vector<const Specimen*> spread(const std::vector<const Specimen*>& all, std::size_t most) {
  std::vector<const Specimen*> some;
  const std::size_t count = std::min(all.size(), most);
  for (std::size_t index = 0; index < count; ++index)
    some.push_back(all[index * all.size() / count]);
  return some;
}

std::vector<const Specimen*> meeting(const Claim& claim, const std::vector<const Specimen*>& all) {
  std::vector<const Specimen*> some;
  std::ranges::copy_if(all, std::back_inserter(some),
                       [&claim](const Specimen* each) { return claim.is_met_by(each->facts()); });
  return some;
}

class Trial {
 public:
  Trial(const Lead& lead, const Reduction& reduced, const Evidence& evidence, const Oracle& accepts)
      : reduced_(reduced),
        invariant_(lead.invariant),
        accepts_(accepts),
        claim_{faults_in(reduced.reproducer->own())},
        pair_(reduced.reproducer, reduced.control) {
    right_ = of_kind(evidence.right);
    wrong_ = of_kind(evidence.wrong);
  }

  Explanation run(const Lead& lead) && {
    std::optional<Claim> claim = lead.recalled ? try_again(*lead.recalled) : std::nullopt;
    if (!claim) {
      start_learning(lead);
      claim = learn();
    }
    return {pair_.first, pair_.second, reduced_.right, std::move(claim)};
  }

 private:
  std::optional<Claim> try_again(const Claim& recalled) {
    claim_.conditions = recalled.conditions;
    const auto is_cure_within = [this](const Facts* cure) { return claim_.is_met_by(*cure); };
    if (recalled.faults != claim_.faults || std::ranges::any_of(cures(), is_cure_within) ||
        !claim_.is_met_by(keep(*reduced_.reproducer).facts()) || !meeting(claim_, right_).empty())
      return std::nullopt;
    return challenge(0);
  }

  void start_learning(const Lead& lead) {
    learner_ = std::make_unique<Learner>(*reduced_.reproducer, keep(*lead.start).facts(), cures());
    for (const SharedLook& each : reduced_.right)
      learner_->consider_absence_of(each->test_case, each->own());
    for (const Specimen* each : spread(of_kind(lead.alike), 64)) learner_->add_wrong(each->facts());
    for (const SharedLook& each : reduced_.wrong) learner_->add_wrong(keep(*each).facts());
  }

  std::optional<Claim> learn() {
    std::optional<Claim> survivor;
    for (std::uint64_t round = 0; round < kMostChallenges && fit_to_run(); ++round) {
      if (survivor && survivor->conditions == claim_.conditions) break;
      const std::vector<Condition> guess = claim_.conditions;
      try_without_each_condition(round);
      if (!fit_to_run()) break;
      if (claim_.conditions != guess && round < kMostChallenges / 2) continue;
      if (std::optional<Claim> tested = challenge(round)) survivor = std::move(tested);
    }
    // A later round may have refuted it.
    return survivor && meeting(*survivor, right_).empty() ? survivor : std::nullopt;
  }

  [[nodiscard]] std::vector<const Specimen*> of_kind(
      const std::vector<const Specimen*>& all) const {
    std::vector<const Specimen*> some;
    std::ranges::copy_if(all, std::back_inserter(some),
                         [this](const Specimen* each) { return each->faults == claim_.faults; });
    return some;
  }

  const Specimen& keep(const Look& look) { return made_.emplace_back(look); }

  std::vector<const Facts*> cures() {
    std::vector<const Facts*> all;
    for (const SharedLook& each : reduced_.right) {
      if (faults_in(each->own()) == claim_.faults) all.push_back(&keep(*each).facts());
    }
    return all;
  }

  // Whether the library is wrong on it; nothing if its answer shows nothing.
  std::optional<bool> is_wrong_on(const SharedLook& look) {
    const std::optional<bool> accepted = accepts_(look);
    if (!accepted || (invariant_.rule && !*accepted && !is_conclusive(*look, accepts_)))
      return std::nullopt;
    const bool is_wrong = *accepted != look->own().accepted;
    const Specimen& kept = keep(*look);
    if (kept.faults != claim_.faults) return is_wrong;
    if (!is_wrong) right_.push_back(&kept);
    if (is_wrong && learner_) learner_->add_wrong(kept.facts());
    return is_wrong;
  }

  bool refute_with(const Specimen& counterexample) {
    if (absences_++ < 24)
      learner_->consider_absence_of(counterexample.test_case, counterexample.attempt);
    return learner_->add_right(counterexample.facts());
  }

  // The learner sees only the few right cases that have refuted one of its guesses.
  bool fit_to_run() {
    for (;;) {
      std::optional<std::vector<Condition>> conditions = learner_->best();
      if (!conditions) return false;
      claim_.conditions = std::move(*conditions);
      const std::vector<const Specimen*> against = meeting(claim_, right_);
      if (against.empty()) return true;
      for (const Specimen* each : spread(against, 8)) {
        if (!refute_with(*each)) return false;
      }
    }
  }

  // Tries cases that meet all of the claim but one condition. If the library is wrong on those too,
  // the learner finds a wider claim.
  void try_without_each_condition(std::uint64_t seed) {
    for (std::size_t index = 0; index < claim_.conditions.size(); ++index) {
      for (const SharedLook& each :
           near_misses(claim_, index, reduced_.reproducer, kNearMisses, seed, invariant_))
        is_wrong_on(each);
    }
  }

  // Gives the claim with its evidence, unless the library is right on a fresh case that meets it.
  std::optional<Claim> challenge(std::uint64_t seed) {
    std::vector<SharedLook> shown{reduced_.reproducer};
    bool stands = true;
    // An earlier run's claim has been through all of it once.
    const std::size_t share = learner_ ? 1 : 3;
    std::vector<SharedLook> fresh =
        fresh_cases(claim_, reduced_.reproducer, kFreshCases / share, seed, invariant_);
    if (learner_ && !reduced_.right.empty())
      std::ranges::move(
          from_outside(claim_, reduced_.right.front(), kFromOutside, seed, invariant_),
          std::back_inserter(fresh));
    for (const SharedLook& each : fresh) {
      const std::optional<bool> is_wrong = is_wrong_on(each);
      if (is_wrong == true) shown.push_back(each);
      stands = stands && is_wrong != false;
    }
    if (!stands) return std::nullopt;
    Claim tested = claim_;
    pair_ = {reduced_.reproducer, reduced_.control};
    for (const SharedLook& each :
         std::span(shown).first(std::min(shown.size(), kControls / share))) {
      const bool has_one = each == reduced_.reproducer && reduced_.control;
      const SharedLook control =
          has_one || claim_.conditions.empty() ? nullptr : outside_of(claim_, *each, invariant_);
      const std::optional<bool> is_wrong = has_one   ? std::optional(false)
                                           : control ? is_wrong_on(control)
                                                     : std::nullopt;
      tested.controls += is_wrong ? 1 : 0;
      tested.right += is_wrong == false ? 1 : 0;
      if (is_wrong == false && !pair_.second) pair_ = {each, control};
    }
    tested.tried = tested.wrong = shown.size() + meeting(claim_, wrong_).size();
    return tested;
  }

  const Reduction& reduced_;
  const Invariant& invariant_;
  const Oracle& accepts_;
  Claim claim_;
  std::deque<Specimen> made_;
  std::pair<SharedLook, SharedLook> pair_;  // The reproducer and its control, if it has one.
  std::unique_ptr<Learner> learner_;
  std::vector<const Specimen*> right_;  // With the claim's faults.
  std::vector<const Specimen*> wrong_;
  int absences_ = 0;
};

}  // namespace

bool Explanation::is_convincing() const {
  if (!claim || claim->conditions.size() > 2 || 3 * claim->right < 2 * claim->controls)
    return false;
  // A library can be made to reject by spoiling anything that every chain has.
  if (!claim->faults.empty() && !claim->conditions.empty() && claim->is_met_by(plain_facts()))
    return false;
  std::vector<Condition> unproved = claim->conditions;
  std::vector<SharedLook> edits = cures;
  if (control) edits.push_back(control);
  for (const SharedLook& each : edits) {
    if (unproved.empty()) break;
    const Facts facts(each->test_case, each->own());
    std::erase_if(unproved,
                  [&facts](const Condition& condition) { return !condition.holds(facts); });
  }
  return unproved.empty();
}

Explanation explain(const Lead& lead, const Evidence& evidence, const Oracle& accepts) {
  Explanation found;
  // A value that is cut down may meet another bug, and then no claim fits it and the start alike.
  for (const bool shrinks_values : {true, false}) {
    const Reduction reduced = reduce(lead.start, lead.invariant, accepts, shrinks_values);
    Explanation next = Trial(lead, reduced, evidence, accepts).run(lead);
    if (next.claim || !found.control) found = std::move(next);
    if (found.claim) break;
  }
  return found;
}

}  // namespace dervish::differential
