#include "differential/claims/regroup.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

namespace dervish::differential {
namespace {

using enum Suspect::Finding;

class Regrouping {
 public:
  Regrouping(std::vector<Suspect> suspects, const Evidence& evidence, const Workbench& bench)
      : evidence_(evidence), bench_(bench) {
    // The gravest are tested first, in case the time runs out.
    std::ranges::stable_sort(suspects, {}, [](const Suspect& each) { return each.cause.kind; });
    for (Suspect& each : suspects) all_.push_back({each.cause, std::move(each)});
  }

  std::vector<Suspect> run() && {
    constexpr int kMostRounds = 4;
    for (int round = 1; test_new_ones(); ++round) {
      const std::function<void(Lab&)> task = [this](Lab& lab) { gather_all(lab); };
      bench_({&task, 1});
      if (round == kMostRounds) break;
      set_apart();
    }
    std::vector<Suspect> suspects;
    std::map<std::string, int> times;
    for (Entry& entry : all_) {
      Suspect& suspect = suspects.emplace_back(std::move(entry.suspect));
      suspect.former_keys.emplace(entry.diagnosed.key, entry.diagnosed.kind);
      const int before = suspect.is_fixed ? 0 : times[suspect.cause.key]++;
      if (before != 0 && suspect.finding == kNamedByClaim)
        suspect.cause.key += fmt::format("-{}", before + 1);
    }
    return suspects;
  }

 private:
  struct Entry {
    Cause diagnosed;  // What it was before the test.
    Suspect suspect;
    bool has_gathered = false;
  };

  bool test_new_ones() {
    std::vector<std::function<void(Lab&)>> tasks;
    for (Entry& entry : all_) {
      if (entry.suspect.finding == kUntested && entry.suspect.is_worth_testing())
        tasks.emplace_back([this, &entry](Lab& lab) { entry.suspect.test(evidence_, lab); });
    }
    if (!tasks.empty()) bench_(tasks);
    return !tasks.empty();
  }

  // Whether the claim of `into` takes in the other's: the edit that undoes it cures that
  // reproducer.
  static bool is_one_bug(const Suspect& into, const Suspect& from, Lab& lab) {
    const Claim& wide = *into.claim();
    const Claim* own = from.claim();
    if (own == nullptr) return false;
    if (own->conditions == wide.conditions &&
        (own->faults == wide.faults ||
         (!own->faults.empty() && !wide.faults.empty() && !wide.conditions.empty())))
      return true;
    const Specimen theirs(*from.explanation->reproducer);
    if (own->faults.empty() != wide.faults.empty() || !wide.is_met_by(theirs.facts())) return false;
    // Of two different faults, neither may need more than the other does.
    if (own->faults != wide.faults &&
        !own->is_met_by(Specimen(*into.explanation->reproducer).facts()))
      return false;
    return !wide.conditions.empty() &&
           WrongCase{&theirs, from.origin.own}.is_cured_outside(wide, lab).value_or(own->faults ==
                                                                                    wide.faults);
  }

  // What it takes for a case that meets a claim's conditions to go to that claim's cause.
  enum class Bar : std::uint8_t { kNothing, kNoFailedCure, kCure, kTooHigh };

  static Bar bar_for(const WrongCase& wrong, const Suspect& into, const Suspect& from) {
    const Claim& claim = *into.claim();
    const bool is_named = into.finding == kNamedByClaim;
    const bool is_as_grave = wrong.own.kind == into.cause.kind;
    if (is_graver(wrong.own.kind, into.cause.kind) && !(is_named && claim.faults.empty()))
      return Bar::kTooHigh;
    // One broken line can let several faults through, and those need not all be of one class.
    if (!claim.faults.empty() && !(is_as_grave && wrong.has_faults_of(claim))) {
      const bool may_be = wrong.has_faults_of(claim) ||
                          (is_as_grave && from.claim() == nullptr && from.finding != kTraitStands);
      return may_be && !claim.conditions.empty() ? Bar::kCure : Bar::kTooHigh;
    }
    if (from.finding == kTraitStands) return is_named ? Bar::kCure : Bar::kTooHigh;
    if (from.is_of_feature() || (from.finding == kNamedByClaim && wrong.meets(*from.claim())))
      return Bar::kNoFailedCure;
    return is_named || into.has_blamed_traits(*wrong.specimen) ? Bar::kNothing : Bar::kCure;
  }

  static void gather(Suspect& into, Entry& source, Lab& lab) {
    constexpr int kMostFailures = 8;
    const Claim& claim = *into.claim();
    Suspect& from = source.suspect;
    if (from.claim() != nullptr && !is_graver(from.cause.kind, into.cause.kind))
      into.explanation->claim->take_in(*from.claim());
    const bool is_same = !is_graver(from.cause.kind, into.cause.kind) || claim.faults.empty()
                             ? is_one_bug(into, from, lab)
                             : false;
    int failures = 0;
    const auto goes = [&](WrongCase& each) {
      if (claim.faults.empty() != each.specimen->faults.empty()) return false;
      const Bar bar = is_same ? Bar::kNothing : bar_for(each, into, from);
      if (bar == Bar::kTooHigh || failures == kMostFailures ||
          !claim.is_met_by(each.specimen->facts()))
        return false;
      const std::optional<bool> is_cured =
          bar == Bar::kNothing ? std::nullopt : each.is_cured_outside(claim, lab);
      const bool passes = is_cured.value_or(bar != Bar::kCure);
      failures = passes ? 0 : failures + 1;
      if (passes)
        each.ground = is_cured ? WrongCase::Ground::kCured : WrongCase::Ground::kMeetsClaim;
      return passes;
    };
    std::vector<WrongCase> moved;
    for (WrongCase& each : std::exchange(from.cases, {}))
      (goes(each) ? moved : from.cases).push_back(each);
    if (moved.empty()) return;
    const bool loses_origin =
        std::ranges::count(moved, from.origin.specimen, &WrongCase::specimen) != 0;
    into.cases.insert(into.cases.end(), moved.begin(), moved.end());
    const auto fits_title = [&](const WrongCase& each) {
      return each.has_faults_of(claim) && into.has_blamed_traits(*each.specimen);
    };
    const auto fitting = static_cast<std::size_t>(std::ranges::count_if(into.cases, fits_title));
    if (into.finding == kNamedByClaim || 2 * fitting <= into.cases.size())
      into.take_title_of_claim();
    into.former_keys.emplace(source.diagnosed.key, source.diagnosed.kind);
    into.former_keys.insert(from.former_keys.begin(), from.former_keys.end());
    if (!loses_origin) return;
    for (WrongCase& each : from.cases) each.ground = WrongCase::Ground::kDiagnosed;
    source = {source.diagnosed, {.cause = source.diagnosed, .cases = std::move(from.cases)}};
  }

  // The widest claims take their cases first and, of two as wide, the one with a trait's words.
  void gather_all(Lab& lab) {
    const auto breadth = [this](const Entry& entry) {
      const Claim* claim = entry.suspect.claim();
      const auto meets = [claim](const Specimen* each) {
        return claim != nullptr && WrongCase{each}.meets(*claim);
      };
      return std::pair(std::ranges::count_if(evidence_.wrong, meets),
                       entry.suspect.finding == kTraitStands);
    };
    std::vector<std::pair<std::pair<std::ptrdiff_t, bool>, Entry*>> order;
    for (Entry& entry : all_) order.emplace_back(breadth(entry), &entry);
    std::ranges::stable_sort(order, std::greater(), [](const auto& each) { return each.first; });
    for (const auto& [rank, entry] : order) {
      Suspect& into = entry->suspect;
      if (into.claim() == nullptr || !into.is_convincing || into.is_fixed || into.is_of_feature() ||
          std::exchange(entry->has_gathered, true))
        continue;
      for (Entry& from : all_) {
        if (&from != entry && !from.suspect.is_fixed) gather(into, from, lab);
      }
    }
    std::erase_if(all_, [](const Entry& each) { return each.suspect.cases.empty(); });
  }

  // The cases that a claim does not cover go back to the cause that diagnosis gave them.
  void set_apart() {
    std::vector<Entry> more;
    for (Entry& entry : all_) {
      Suspect& suspect = entry.suspect;
      if (!suspect.is_anew) continue;
      std::vector<WrongCase> rest;
      for (const WrongCase& each : std::exchange(suspect.cases, {})) {
        const bool stays = each.ground != WrongCase::Ground::kDiagnosed ||
                           each.specimen == suspect.origin.specimen || each.meets(*suspect.claim());
        (stays ? suspect.cases : rest).push_back(each);
      }
      if (!rest.empty()) more.push_back({entry.diagnosed, {entry.diagnosed, std::move(rest)}});
    }
    std::ranges::move(more, std::back_inserter(all_));
  }

  const Evidence& evidence_;
  const Workbench& bench_;
  std::vector<Entry> all_;
};

}  // namespace

std::vector<Suspect> regroup(std::vector<Suspect> suspects, const Evidence& evidence,
                             const Workbench& bench) {
  return Regrouping(std::move(suspects), evidence, bench).run();
}

}  // namespace dervish::differential
