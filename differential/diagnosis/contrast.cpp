#include "differential/diagnosis/contrast.h"

#include <algorithm>
#include <set>

#include "differential/diagnosis/readings.h"
#include "differential/own/own_verdict.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// Far more than any case has traits. It bounds the work on one whose edits undo each other.
constexpr int kMostSteps = 120;

std::size_t identity_of(const Trait& trait) {
  const std::size_t place =
      trait.source ? 1 + static_cast<std::size_t>(trait.source->role) + 8 * trait.source->index : 0;
  return std::hash<std::string>()(trait.key) ^ (trait.mark * 31 + place);
}

std::ptrdiff_t rejections_in(const Look& look) {
  return std::ranges::count_if(look.own().findings, &path::PathFinding::rejects);
}

// To edit only one of the two would take that trait out on the side.
void keep_target_an_anchor(const Case& before, Case& after) {
  const auto same = std::ranges::find(before.anchors, before.target);
  if (same == before.anchors.end() || after.anchors.size() != before.anchors.size()) return;
  Buffer& anchor = after.anchors[static_cast<std::size_t>(same - before.anchors.begin())];
  if (after.target == before.target) {
    after.target = anchor;
  } else {
    anchor = after.target;
  }
}

// Null if the edit changes nothing.
SharedLook edited(const Look& look, const Trait& trait, const Edit& edit) {
  Case made = look.test_case;
  edit(made);
  if (made == look.test_case) return nullptr;
  if (trait.key != kTargetIsAnchor) keep_target_an_anchor(look.test_case, made);
  made.expected = {};
  return look_at(std::move(made));
}

// The first result of the trait's undos that `suits`.
template <class Predicate>
SharedLook undo(const Look& look, const Trait& trait, Predicate suits) {
  for (const Edit& edit : trait.undos) {
    if (SharedLook next = edited(look, trait, edit); next && suits(*next)) return next;
  }
  return nullptr;
}

bool is_pivot(const Look& look, const Trait& trait) {
  return !trait.is_fault && undo(look, trait, [](const Look& next) { return next.own().accepted; });
}

bool keeps_fault(const Look& next, const Look& before, const Symptom& symptom) {
  const path::PathFinding& fault = *symptom.fault;
  const auto is_it = [&fault](const path::PathFinding& each) {
    return each.rejects && each.rule == fault.rule && each.source.role == fault.source.role;
  };
  if (find_finding(next.own(), is_it) == nullptr || rejections_in(next) > rejections_in(before))
    return false;
  // A signature that is wrong in some subtle way would be plainly wrong over other bytes.
  const path::PathFinding* kept = find_finding(next.own(), is_it);
  const path::PathFinding* had = find_finding(before.own(), is_it);
  if (fault.rule == Rule::kPathSignatureInvalid && had != nullptr &&
      next.test_case.object(kept->source) != before.test_case.object(had->source))
    return false;
  return symptom.pivot.empty() || std::ranges::any_of(traits_of(next), [&](const Trait& each) {
           return each.key == symptom.pivot && is_pivot(next, each);
         });
}

bool is_fair_step(const Look& from, const Look& next, const Symptom& symptom) {
  return (!symptom.fault || !next.own().accepted) && next.is_no_worse_than(from) &&
         (!symptom.fault || keeps_fault(next, from, symptom));
}

// Calls `step` with each case that lacks one more trait, until that says to stop. What could not be
// taken out is tried again before anything wide is, since another step may have freed it.
enum class Next : std::uint8_t { kTake, kLeave, kStop, kTryAnotherWay };
template <class Step>
void walk(SharedLook& look, std::vector<Trait>& traits, const Symptom& symptom,
          const TraitFilter& wanted, Step step) {
  std::set<std::size_t> done;
  std::set<std::size_t> stuck;
  bool freed = false;
  traits = traits_of(*look);
  for (std::size_t index = 0, steps = 0; steps < kMostSteps;) {
    if ((index == traits.size() || traits[index].stage >= Stage::kSwitch) && freed) {
      stuck.clear();
      freed = false;
      index = 0;
    }
    if (index == traits.size()) return;
    const Trait& trait = traits[index++];
    const std::size_t identity = identity_of(trait);
    if ((wanted && !wanted(trait)) || done.contains(identity) || stuck.contains(identity)) continue;
    SharedLook next;
    Next choice = Next::kTryAnotherWay;
    for (const Edit& edit : trait.undos) {
      next = edited(*look, trait, edit);
      if (next && is_fair_step(*look, *next, symptom)) choice = step(trait, next);
      if (choice != Next::kTryAnotherWay) break;
    }
    (choice == Next::kTryAnotherWay ? stuck : done).insert(identity);
    if (choice == Next::kStop) return;
    if (choice != Next::kTake) continue;
    look = std::move(next);
    traits = traits_of(*look);
    freed = !stuck.empty();
    index = 0;
    ++steps;
  }
}

}  // namespace

std::optional<bool> Symptom::shown_by(const Reply& reply) const {
  if (kind == Kind::kDoesNotAnswer && reply.verdict.answer == Answer::kUnsupported) return true;
  if (!reply.verdict.decided()) return std::nullopt;
  if (kind == Kind::kDoesNotAnswer) return false;
  if (kind == Kind::kAccepts) {
    // A chain that lacks what the library needs is rejected whatever its faults.
    if (reply.sent.unmet.any() && reply.verdict.answer == Answer::kReject) return std::nullopt;
    return reply.verdict.answer == Answer::kAccept;
  }
  if (kind == Kind::kRejects) return reply.verdict.answer == Answer::kReject;
  const Case& sent = reply.sent.look->test_case;
  const auto find = kind == Kind::kMisreads ? find_misreading : find_misparse;
  const std::optional<Misreading> found = find(sent, read_objects(sent), reply.verdict);
  return found && !found->fault;
}

SharedLook without(const Look& look, const Trait& trait, const Symptom& symptom) {
  return undo(look, trait, [&](const Look& next) { return is_fair_step(look, next, symptom); });
}

Contrast contrast(Lab& lab, SharedLook start, const Symptom& symptom, const TraitFilter& wanted) {
  Contrast found{std::move(start)};
  walk(found.shown, found.traits, symptom, wanted, [&](const Trait& trait, const SharedLook& next) {
    found.out_of_budget = lab.spent();
    if (found.out_of_budget) return Next::kStop;
    const std::optional<bool> shown = symptom.shown_by(lab.ask(next));
    if (!shown) return Next::kTryAnotherWay;
    if (*shown) return Next::kTake;
    if (trait.other_half) {
      const SharedLook other = edited(*found.shown, trait, trait.other_half);
      if (!other || !is_fair_step(*found.shown, *other, symptom) ||
          symptom.shown_by(lab.ask(other)) != false)
        return Next::kLeave;
    }
    // A rejection shows nothing if the library rejects that case without its fault too.
    const SharedLook mended = symptom.fault ? repaired(next) : nullptr;
    if (mended && lab.ask(mended).verdict.answer == Answer::kReject) return Next::kTryAnotherWay;
    found.trigger = trait;
    found.control = next;
    return Next::kStop;
  });
  return found;
}

std::vector<std::string> uses_taken_out(const Contrast& found) {
  std::vector<std::string> all;
  if (!found.trigger->is_fault) all = found.trigger->uses;
  const std::vector<Trait> kept = traits_of(*found.control);
  for (const Trait& each : found.traits) {
    if (each.is_fault) continue;
    std::ranges::copy_if(each.uses, std::back_inserter(all), [&kept](const std::string& id) {
      return std::ranges::none_of(kept, [&id](const Trait& other) { return other.has_use(id); });
    });
  }
  return all;
}

SharedLook shrink(SharedLook start, const Symptom& symptom,
                  const std::function<bool(const SharedLook&)>& holds) {
  std::vector<Trait> traits;
  walk(
      start, traits, symptom, [](const Trait& trait) { return trait.stage != Stage::kObject; },
      [&holds](const Trait& /*trait*/, const SharedLook& next) {
        return holds(next) ? Next::kTake : Next::kLeave;
      });
  return start;
}

Context context_of(Lab& lab, const Contrast& found, const Trait& named, const Symptom& symptom) {
  const auto is_other = [&](const Trait& each) {
    return each.key != named.key && each.key != found.trigger->key && each.stage != Stage::kObject;
  };
  SharedLook look = found.shown;
  std::vector<Trait> traits;
  std::set<std::string> needed;
  std::set<std::size_t>
      spare;  // A later step can bring one back, such as the lack of an extension.
  walk(look, traits, symptom, is_other, [&](const Trait& trait, const SharedLook& next) {
    if (lab.spent()) return Next::kStop;
    const std::optional<bool> shown = symptom.shown_by(lab.ask(next));
    // One that holds the trigger takes that with it, which shows nothing.
    if (shown == false && std::ranges::count(traits_of(*next), named.key, &Trait::key) != 0)
      needed.insert(trait.key);
    if (shown == true) spare.insert(identity_of(trait));
    return shown == true ? Next::kTake : Next::kLeave;
  });
  Context context;
  for (Trait& each : traits) {
    if (is_other(each) && (needed.contains(each.key) || !spare.contains(identity_of(each))))
      (needed.contains(each.key) ? context.needed : context.stuck).push_back(std::move(each));
  }
  return context;
}

std::vector<Trait> pivots_of(const Look& look, std::string_view area) {
  std::vector<Trait> traits = traits_of(look);
  std::erase_if(traits,
                [&](const Trait& each) { return each.area != area || !is_pivot(look, each); });
  return traits;
}

SharedLook stripped_of(const SharedLook& look, const std::string& feature) {
  constexpr int kMostUses = 8;
  const auto is_use = [&feature](const Trait& each) {
    // An intermediate, say, is a use of a feature, but holds much else.
    const bool is_part = each.area == area::kRevocation || each.area == area::kPolicies ||
                         each.area == area::kConstraints;
    return is_part && each.stage < Stage::kSwitch && each.has_use(feature);
  };
  SharedLook current = look;
  bool stripped = false;
  for (int steps = 0; steps < kMostUses; ++steps) {
    const std::vector<Trait> traits = traits_of(*current);
    if (std::ranges::none_of(traits, is_use)) break;
    SharedLook next;
    for (const Trait& trait : traits) {
      if (next || (trait.stage != Stage::kForeignKeys && !is_use(trait))) continue;
      next = undo(*current, trait, [](const Look& /*made*/) { return true; });
      stripped = stripped || (next && is_use(trait));
    }
    if (!next) break;
    current = std::move(next);
  }
  return stripped ? current : nullptr;
}

SharedLook repaired(const SharedLook& look) {
  constexpr int kMostRepairs = 6;
  SharedLook current = look;
  for (int repairs = 0; current && !current->own().accepted && repairs < kMostRepairs; ++repairs) {
    SharedLook next;
    for (const Trait& trait : traits_of(*current)) {
      // These would only have Dervish overlook the fault.
      if (trait.field == "strictness" || trait.field == "profile") continue;
      next = undo(*current, trait, [&](const Look& each) {
        const std::ptrdiff_t gained = rejections_in(*current) - rejections_in(each);
        return gained > 0 || (gained == 0 && trait.stage == Stage::kForeignKeys);
      });
      if (next) break;
    }
    current = std::move(next);
  }
  return current && current != look && current->own().accepted ? current : nullptr;
}

}  // namespace dervish::differential
