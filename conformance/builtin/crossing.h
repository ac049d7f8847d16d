#pragma once

// The cases that nobody writes: each verifier's rule under every variation, and the small worlds.

#include <functional>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"
#include "conformance/builtin/suite.h"

namespace dervish::conformance {

// A plain chain in which a rule comes into play, and the one edit that breaks the rule there.
struct Situation {
  Rule rule;
  std::string name;
  std::function<void(build::Chain&)> setup;
  std::function<void(build::Chain&)> fault;

  [[nodiscard]] build::Chain chain(bool broken) const;
};

// One or more for each rule that RFC 5280 and its updates address to verifiers.
const std::vector<Situation>& situations();
// Those for RFC 6960. They are a list of their own, since the stacked cases draw from the first by
// number.
const std::vector<Situation>& ocsp_situations();

std::vector<TestVector> crossed_cases(const Selection& selection);
// Several variations at once, so that most pairs of them meet.
std::vector<TestVector> stacked_cases(const Selection& selection);
std::vector<TestVector> cases_of_worlds(const Selection& selection);

}  // namespace dervish::conformance
