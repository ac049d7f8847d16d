#pragma once

// The single steps that take a case toward a small and flawless one. They need no record of how the
// case was made, and each is signed again. Shrinking takes many of them, and a repair takes one.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "conformance/case.h"

namespace dervish::conformance::mutation {

struct Simplification {
  enum class Reach : std::uint8_t {
    kElement,  // Changes one thing in an object.
    kInput,    // Takes away one object or one of the caller's demands.
    kObject,   // Replaces a whole object.
    kCase,     // Makes it another kind of case.
  };

  Reach reach;
  // "removing tbsCertificate.extensions[2] of the target".
  std::function<std::string()> describe;
  // Nothing if the step changes nothing, or gives an object a fault that it did not have.
  std::function<std::optional<Case>()> make;
};

// The widest first. They hold a copy of the case, which has to have a time.
std::vector<Simplification> simplifications(const Case& scenario);

}  // namespace dervish::conformance::mutation
