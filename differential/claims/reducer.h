#pragma once

// Cuts down a case on which a library is wrong, and finds the one edit that puts it right.

#include <functional>
#include <optional>
#include <vector>

#include "differential/claims/claim.h"

namespace dervish::differential {

// Whether the library accepts a case. Nothing if it cannot be asked, or there is no time.
using Oracle = std::function<std::optional<bool>(const SharedLook&)>;

// What every step has to keep.
struct Invariant {
  // For a wrong acceptance, the rule under which Dervish has to go on rejecting.
  std::optional<Rule> rule;
  std::function<bool(const Look&)> also = [](const Look& /*next*/) { return true; };

  [[nodiscard]] bool is_kept(const Look& from, const Look& next) const;
};

struct Reduction {
  SharedLook reproducer;
  // Null if none was found. Where the library never makes the check, it is the valid twin.
  SharedLook control;
  // The last steps on the way, and the single edits of the reproducer that cure it.
  std::vector<SharedLook> wrong;
  std::vector<SharedLook> right;
};

// Unless `shrinks_values`, it only takes parts out or puts the plain chain's in their place.
Reduction reduce(const SharedLook& start, const Invariant& invariant, const Oracle& accepts,
                 bool shrinks_values = true);

// The invalid case with the smallest one edit that makes it valid; null if there is none.
SharedLook valid_twin(const Look& look);

// Whether a rejection of the invalid case can be for its fault: the library accepts its twin.
bool is_conclusive(const Look& look, const Oracle& accepts);

}  // namespace dervish::differential
