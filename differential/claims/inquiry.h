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

struct Explanation {
  SharedLook reproducer;
  SharedLook control;
  bool is_twin = false;
  std::optional<Claim> claim;  // Absent if none has survived.
};

// The claim is the better for each of the cases in `alike` that it covers.
Explanation explain(const SharedLook& start, const Invariant& invariant, const Evidence& evidence,
                    const std::vector<const Specimen*>& alike, const Oracle& accepts);

}  // namespace dervish::differential
