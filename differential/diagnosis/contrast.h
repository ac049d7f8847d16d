#pragma once

// The experiment: take a case's traits out one after another until the library is right. The two
// cases on either side of that step differ in one thing, the trigger.

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "differential/diagnosis/lab.h"
#include "differential/diagnosis/traits/trait.h"

namespace dervish::differential {

// What the library does wrong.
struct Symptom {
  enum class Kind : std::uint8_t { kAccepts, kRejects, kDoesNotParse, kMisreads, kDoesNotAnswer };

  Kind kind = Kind::kRejects;
  // The fault that it accepts, which every step has to keep.
  std::optional<path::PathFinding> fault;
  // The key of a trait without which the case would be valid. Every step has to keep that so, or it
  // could put a second fault under the same rule beside the first.
  std::string pivot;

  // Nothing if the library did not decide.
  [[nodiscard]] std::optional<bool> shown_by(const Reply& reply) const;
};

// The case without the trait, if that can be had with no new fault and the symptom's own kept.
SharedLook without(const Look& look, const Trait& trait, const Symptom& symptom);

struct Contrast {
  SharedLook shown;           // The library is still wrong here.
  std::vector<Trait> traits;  // Those of `shown`.
  std::optional<Trait> trigger;
  SharedLook control;  // `shown` without the trigger.
  bool out_of_budget = false;
};

using TraitFilter = std::function<bool(const Trait&)>;

// It depends on nothing but the case and the library's answers. With a filter, it takes out only
// the traits that pass.
Contrast contrast(Lab& lab, SharedLook start, const Symptom& symptom,
                  const TraitFilter& wanted = {});

// The features that the case has and its control has not. A step may take more than its trigger.
std::vector<std::string> uses_taken_out(const Contrast& found);

// Takes out every trait that it can while `holds`.
SharedLook shrink(SharedLook start, const Symptom& symptom,
                  const std::function<bool(const SharedLook&)>& holds);

// What else a symptom needs: the traits that are left when all that can go has gone, the trigger
// aside.
struct Context {
  std::vector<Trait> needed;  // The library is right without any one of these.
  std::vector<Trait> stuck;   // These cannot be taken out.
};
Context context_of(Lab& lab, const Contrast& found, const Trait& named, const Symptom& symptom);

// The traits of an invalid case, its faults aside, each of which it would be valid without.
std::vector<Trait> pivots_of(const Look& look, std::string_view area);

// The case as a library sees it that ignores the feature, valid or not. Null if that is no change.
SharedLook stripped_of(const SharedLook& look, const std::string& feature);

// The invalid case without its faults; null if they cannot be taken out.
SharedLook repaired(const SharedLook& look);

}  // namespace dervish::differential
