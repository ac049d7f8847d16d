#pragma once

// Cuts down a case on which a library is wrong, and finds the one edit that puts it right.

#include <functional>
#include <optional>
#include <vector>

#include "differential/claims/look.h"

namespace dervish::differential {

// What a library does wrong.
struct Symptom {
  // Whether it does so on this case. Nothing if its answer shows nothing, or there is no time.
  std::function<std::optional<bool>(const SharedLook&)> shows;
  // For a wrong acceptance, the rule under which Dervish has to go on rejecting.
  std::optional<Rule> rule;
  // Whether a smaller case on which it is still wrong may take the place of the larger.
  std::function<bool(const Look& from, const Look& next)> allows =
      [](const Look& /*from*/, const Look& /*next*/) { return true; };

  // Whether an edit has brought no new fault, and has left the one that matters or none.
  [[nodiscard]] bool is_kept(const Look& from, const Look& next) const;
  // A right rejection can be for the case's fault only if the library accepts its valid twin.
  [[nodiscard]] bool is_conclusive(const Look& right) const;
};

struct Reduction {
  SharedLook reproducer;
  std::vector<SharedLook> steps;  // The last ones on the way to it.
  std::vector<SharedLook> cures;  // Its single edits that do not show the symptom, smallest first.
};

enum class Reach : std::uint8_t {
  kParts,   // It only takes parts out, or puts the plain chain's in their place.
  kValues,  // It shrinks values too.
};

Reduction reduce(const SharedLook& start, const Symptom& symptom, Reach reach = Reach::kValues);

// Cures that lead away from the plain chain, for a reproducer that has no others.
std::vector<SharedLook> cures_aside(const SharedLook& reproducer, const Symptom& symptom);

}  // namespace dervish::differential
