#pragma once

// From one wrong answer to a claim that has survived testing: reduce, claim, challenge.

#include <optional>
#include <vector>

#include "differential/claims/reducer.h"
#include "differential/claims/specimen.h"

namespace dervish::differential {

// What the run has shown of one library, for nothing.
struct Evidence {
  std::vector<const Specimen*> right;  // Without the rejections that are inconclusive.
  std::vector<const Specimen*> wrong;
};

// Where an inquiry starts.
struct Lead {
  SharedLook start;
  Invariant invariant;
  std::vector<const Specimen*> alike;  // A claim is the better for each of these that it covers.
  std::optional<Claim> recalled;       // An earlier run's. It is tried first.
};

struct Explanation {
  SharedLook reproducer;
  SharedLook control;
  std::vector<SharedLook> cures;  // Single edits of the reproducer on which the library is right.
  std::optional<Claim> claim;     // Absent if none has survived.

  // Whether the claim is short, each of its conditions is undone by some edit that cures, and its
  // controls hold. A claim that is not is true as far as it goes, but may miss the point.
  [[nodiscard]] bool is_convincing() const;
};

Explanation explain(const Lead& lead, const Evidence& evidence, const Oracle& accepts);

}  // namespace dervish::differential
