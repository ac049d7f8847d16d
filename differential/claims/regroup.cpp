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

  enum class Tie : std::uint8_t { kNone, kIfCured, kMeets };

  static Tie tie_between(const WrongCase& wrong, const Suspect& into, const Suspect& from) {
    const Claim& claim = *into.claim();
    const bool is_named = into.finding == kNamedByClaim;
    if (claim.faults.empty() != wrong.specimen->faults.empty() ||
        !claim.is_met_by(wrong.specimen->facts()))
      return Tie::kNone;
    const bool is_as_grave = wrong.own.kind == into.cause.kind;
    // One broken line can let several faults through, and those need not all be of one class.
    if (!claim.faults.empty() && !(is_as_grave && wrong.meets(claim))) {
      return is_named && !claim.conditions.empty() && (is_as_grave || wrong.meets(claim)) &&
                     !is_graver(wrong.own.kind, into.cause.kind)
                 ? Tie::kIfCured
                 : Tie::kNone;
    }
    if (!is_named && is_graver(wrong.own.kind, into.cause.kind)) return Tie::kNone;
    const Claim* own = from.claim();
    if (own != nullptr && own->conditions == claim.conditions && own->faults == claim.faults)
      return Tie::kMeets;
    // A trait that stands gives way only to a claim that no trait accounts for.
    if (from.finding == kTraitStands) return is_named ? Tie::kIfCured : Tie::kNone;
    const bool is_explained =
        from.cause.plain || (from.finding == kNamedByClaim && wrong.meets(*own));
    return is_explained ? Tie::kIfCured : Tie::kMeets;
  }

  static void gather(Suspect& into, Entry& source, Lab& lab) {
    constexpr int kMostFailures = 8;
    Suspect& from = source.suspect;
    int failures = 0;
    const auto stays = [&](WrongCase& each) {
      const Tie tie = tie_between(each, into, from);
      if (tie != Tie::kIfCured) return tie == Tie::kNone;
      if (failures == kMostFailures) return true;
      const bool is_cured = each.is_cured_outside(*into.claim(), lab);
      each.is_cured = each.is_cured || is_cured;
      failures = is_cured ? 0 : failures + 1;
      return !is_cured;
    };
    std::vector<WrongCase> moved;
    for (WrongCase& each : std::exchange(from.cases, {}))
      (stays(each) ? from.cases : moved).push_back(each);
    if (moved.empty()) return;
    const bool loses_origin = std::ranges::count(moved, from.origin, &WrongCase::specimen) != 0;
    into.cases.insert(into.cases.end(), moved.begin(), moved.end());
    into.former_keys.emplace(source.diagnosed.key, source.diagnosed.kind);
    into.former_keys.insert(from.former_keys.begin(), from.former_keys.end());
    if (loses_origin) source = {source.diagnosed, {source.diagnosed, std::move(from.cases)}};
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
      if (into.claim() == nullptr || into.is_fixed || into.cause.plain ||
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
      if (suspect.finding != kNamedByClaim || suspect.is_fixed) continue;
      const auto rest =
          std::ranges::stable_partition(suspect.cases, [&suspect](const WrongCase& each) {
            return each.is_cured || each.meets(*suspect.claim());
          });
      if (rest.empty() || rest.size() == suspect.cases.size()) continue;
      more.push_back({entry.diagnosed,
                      {.cause = entry.diagnosed,
                       .cases = {rest.begin(), rest.end()},
                       .is_refuted = entry.diagnosed.plain}});
      suspect.cases.erase(rest.begin(), rest.end());
      if (suspect.cause.key == entry.diagnosed.key) suspect.take_key_of_claim();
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
