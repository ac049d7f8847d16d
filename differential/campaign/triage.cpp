#include "differential/campaign/triage.h"

#include <algorithm>
#include <mutex>
#include <set>

#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"
#include "conformance/mutation/simplify.h"
#include "differential/own_verdict.h"
#include "differential/remembering_verifier.h"
#include "differential/threads.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;
using conformance::mutation::octets_in;
using conformance::mutation::Simplification;
using conformance::mutation::simplifications;

// What Dervish alone can tell of a case, which is far cheaper than asking the peers.
struct Look {
  bool accepted = false;
  std::set<Rule> faults;  // Under `strict`.
  std::size_t weight = 0;

  explicit Look(const Case& scenario) {
    path::Options options = scenario.options;
    options.strictness = Strictness::kStrict;
    const path::Outcome strict = path::validate(scenario.inputs(), options, remembering_verifier());
    for (const path::PathFinding& finding : strict.findings) {
      if (finding.rejects) faults.insert(finding.rule);
    }
    accepted = strict.accepted || (options != scenario.options && own_outcome(scenario).accepted);
    // Signatures are left out, as their sizes vary by chance.
    for (const path::Source source : scenario.sources()) {
      weight += 1 + conformance::mutation::tbs_of(scenario.object(source)).size();
    }
  }
};

// A step on the inputs only ever takes one away, so it cannot lead in a circle.
bool is_simpler(const Case& after, const Look& look, const Case& before, const Look& old_look) {
  return std::ranges::includes(old_look.faults, look.faults) &&
         (look.faults.size() < old_look.faults.size() || look.weight < old_look.weight ||
          after.options != before.options);
}

bool same_answer(const Verdict& a, const Verdict& b) {
  return a.answer == b.answer && a.reason == b.reason;
}

bool diverges(const Trial& trial, std::size_t implementation) {
  return std::ranges::any_of(trial.divergences, [implementation](const Divergence& each) {
    return each.implementation == implementation;
  });
}

bool shows(const Trial& trial, const Divergence& wanted) {
  return std::ranges::any_of(trial.divergences, [&wanted](const Divergence& each) {
    return each.id == wanted.id && each.explanation == wanted.explanation;
  });
}

// That would be a sign of a fault which Dervish does not see.
bool loses_acceptance(const Trial& before, const Trial& after) {
  for (std::size_t index = 0; index < before.verdicts.size(); ++index) {
    const bool accepted = before.verdicts[index].answer == Answer::kAccept;
    if (accepted && after.verdicts[index].answer != Answer::kAccept) return true;
  }
  return false;
}

// Where Dervish is the one that diverges, only a peer can vouch that a smaller case should still
// have the expected result.
std::optional<std::size_t> witness_in(const Trial& trial) {
  const bool valid = trial.scenario.expected.verdict == Expected::kAccept;
  const Answer expected = valid ? Answer::kAccept : Answer::kReject;
  for (std::size_t peer = 1; peer < trial.verdicts.size(); ++peer) {
    if (trial.verdicts[peer].answer == expected && trial.verdicts[0].answer != expected)
      return peer;
  }
  return std::nullopt;
}

// What the source said of other things than the cause would hold the case back.
Case with_less_expected(Case scenario, const Cause& cause) {
  const conformance::Expectation old = std::exchange(scenario.expected, {});
  if (old.rule == cause.rule) scenario.expected.rule = old.rule;
  if (old.verdict == Expected::kAccept || old.rule == cause.rule)
    scenario.expected.verdict = old.verdict;
  return scenario;
}

std::string attribution(Runner& runner, const Trial& trial, const Divergence& divergence) {
  if (divergence.implementation == 0) return "none: Dervish departs from what the case expects";
  const std::optional<Repair> repair = find_repair(runner, trial, divergence);
  if (!repair) return "unproved: no single repair makes it agree";
  const bool of_reason = divergence.kind == Class::kWrongReason;
  return fmt::format("proved: it {} after {}", of_reason ? "drops that reason" : "agrees",
                     repair->words);
}

// One divergence that shrinking has to keep.
struct Goal {
  std::size_t index;
  const Divergence* divergence;
  std::size_t judge;  // The implementation whose answer has to stay.
  bool rule_is_fault = false;

  [[nodiscard]] bool may_hold_in(const Look& look) const {
    return !rule_is_fault || look.faults.contains(*divergence->rule);
  }
  [[nodiscard]] bool holds(const Trial& before, const Trial& after) const {
    return shows(after, *divergence) && diverges(after, 0) == diverges(before, 0) &&
           same_answer(after.verdicts[judge], before.verdicts[judge]) &&
           !loses_acceptance(before, after);
  }
};

// Goals that have taken the same steps so far. Peers often diverge on a case for the same cause,
// and then each step is made and run once for them all.
struct Branch {
  Trial trial;
  Look look;
  std::vector<Goal> goals;
  std::size_t next = 0;  // The step to try first.
};

// Goes once round the steps. Goals that a step suits leave with it, as a branch in `open`.
void try_steps(Runner& runner, Branch& branch, std::vector<Branch>& open) {
  const std::vector<Simplification> steps = simplifications(branch.trial.scenario);
  for (std::size_t tried = 0; tried < steps.size() && !branch.goals.empty(); ++tried) {
    const std::size_t step = (branch.next % steps.size() + tried) % steps.size();
    std::optional<Case> candidate = steps[step].make();
    if (!candidate) continue;
    Look look(*candidate);
    if (look.accepted != branch.look.accepted ||
        !is_simpler(*candidate, look, branch.trial.scenario, branch.look) ||
        std::ranges::none_of(branch.goals,
                             [&](const Goal& goal) { return goal.may_hold_in(look); })) {
      continue;
    }
    Trial after = runner.run(std::move(*candidate));
    const auto leaving =
        std::stable_partition(branch.goals.begin(), branch.goals.end(), [&](const Goal& goal) {
          return !goal.may_hold_in(look) || !goal.holds(branch.trial, after);
        });
    if (leaving == branch.goals.end()) continue;
    open.push_back({std::move(after), std::move(look), {leaving, branch.goals.end()}, step});
    branch.goals.erase(leaving, branch.goals.end());
  }
}

void record(Runner& runner, Entry& entry, Trial trial) {
  entry.notes["attribution"] = attribution(runner, trial, entry.divergence);
  if (trial.scenario == entry.example) return;
  entry.notes["shrunk"] = fmt::format("from {} objects and {} octets to {} and {}",
                                      entry.example.sources().size(), octets_in(entry.example),
                                      trial.scenario.sources().size(), octets_in(trial.scenario));
  entry.example = std::move(trial.scenario);
  entry.example.description += " Then shrunk.";
  entry.verdicts = std::move(trial.verdicts);
}

// The entries have the same example.
void triage_group(Runner& runner, std::vector<Entry*> entries) {
  // Each step would cost a restart or a whole timeout.
  std::erase_if(entries, [](const Entry* entry) {
    return entry->divergence.kind == Class::kCrash || entry->divergence.kind == Class::kTimeout;
  });
  if (entries.empty()) return;
  const Trial trial = runner.run(entries.front()->example);
  std::vector<Entry*> shown;
  std::vector<Divergence> divergences;
  for (Entry* entry : entries) {
    if (shows(trial, entry->divergence)) {
      shown.push_back(entry);
      divergences.push_back(entry->divergence);
    } else {
      entry->notes["attribution"] = "unproved: it did not show again";
    }
  }
  std::vector<Trial> small = shrink(runner, trial, divergences);
  for (std::size_t index = 0; index < shown.size(); ++index)
    record(runner, *shown[index], std::move(small[index]));
}

std::vector<std::vector<Entry*>> group_by_example(Report& report) {
  std::vector<std::vector<Entry*>> groups;
  for (auto& item : report.entries) {
    const auto same = std::ranges::find_if(groups, [&item](const std::vector<Entry*>& group) {
      return group.front()->example == item.second.example;
    });
    (same == groups.end() ? groups.emplace_back() : *same).push_back(&item.second);
  }
  return groups;
}

}  // namespace

std::vector<Trial> shrink(Runner& runner, const Trial& trial,
                          std::span<const Divergence> divergences) {
  std::vector<Branch> open;
  for (std::size_t index = 0; index < divergences.size(); ++index) {
    const Divergence& divergence = divergences[index];
    const bool of_dervish = divergence.implementation == 0;
    const std::optional<std::size_t> judge =
        of_dervish ? witness_in(trial) : divergence.implementation;
    if (!judge) continue;
    Goal goal{index, &divergence, *judge};
    Trial start = of_dervish ? trial : runner.run(with_less_expected(trial.scenario, divergence));
    if (!goal.holds(trial, start)) start = trial;
    const auto same = std::ranges::find_if(
        open, [&start](const Branch& each) { return each.trial.scenario == start.scenario; });
    Branch& branch =
        same != open.end() ? *same : open.emplace_back(Branch{start, Look(start.scenario)});
    goal.rule_is_fault = divergence.rule && branch.look.faults.contains(*divergence.rule);
    branch.goals.push_back(goal);
  }

  std::vector<Trial> smallest(divergences.size(), trial);
  while (!open.empty()) {
    Branch branch = std::move(open.back());
    open.pop_back();
    try_steps(runner, branch, open);
    for (const Goal& goal : branch.goals) smallest[goal.index] = branch.trial;
  }
  return smallest;
}

std::optional<Repair> find_repair(Runner& runner, const Trial& trial,
                                  const Divergence& divergence) {
  using Reach = Simplification::Reach;
  const std::size_t peer = divergence.implementation;
  const bool wrong_reason = divergence.kind == Class::kWrongReason;
  // Then something else that the step took away could have been the cause.
  const bool refused = wrong_reason || divergence.kind == Class::kRestrictive ||
                       trial.verdicts[0].answer == Answer::kAccept;
  std::set<Rule> others = Look(trial.scenario).faults;
  if (divergence.rule) others.erase(*divergence.rule);

  Case open = trial.scenario;
  open.expected = {};
  const std::vector<Simplification> steps = simplifications(open);
  for (const Reach reach : {Reach::kElement, Reach::kInput, Reach::kObject}) {
    if (refused && reach == Reach::kObject) break;
    // The innermost elements come last.
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      std::optional<Case> candidate = step->reach == reach ? step->make() : std::nullopt;
      if (!candidate) continue;
      const Look look(*candidate);
      const bool only_that =
          refused ? look.faults == others : std::ranges::includes(others, look.faults);
      if (look.accepted == wrong_reason || !only_that) continue;
      Trial after = runner.run(std::move(*candidate));
      const Verdict& verdict = after.verdicts[peer];
      const bool agrees =
          wrong_reason
              ? verdict.answer == Answer::kAccept || same_answer(verdict, after.verdicts[0])
              : verdict.answer == Answer::kAccept && !diverges(after, peer);
      if (agrees) return Repair{step->describe(), std::move(after.scenario)};
    }
  }
  return std::nullopt;
}

void triage(const Panel& panel, Report& report, std::size_t jobs,
            const std::function<bool(std::size_t)>& watch) {
  std::mutex mutex;
  const std::vector<std::vector<Entry*>> groups = group_by_example(report);
  auto next = groups.begin();
  std::size_t done = 0;
  const auto work = [&] {
    Runner runner(panel);
    for (std::unique_lock lock(mutex); next != groups.end() && watch(done);) {
      const std::vector<Entry*>& group = *next++;
      lock.unlock();
      triage_group(runner, group);
      lock.lock();
      done += group.size();
    }
  };
  for (auto& thread : start_jobs(jobs, work)) thread.get();
}

}  // namespace dervish::differential
