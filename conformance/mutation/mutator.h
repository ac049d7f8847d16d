#pragma once

// Makes mutated cases: draws a seed, stacks operators on it, and works out what to expect.

#include <cstddef>
#include <cstdint>

#include "conformance/mutation/operator.h"
#include "conformance/mutation/seeds.h"

namespace dervish::conformance::mutation {

// These depend on nothing but their arguments. The case's description says how it was made, and its
// id is left for the caller.

// A case whose main operator is `lead`; others may be stacked with it. Nothing if a fair number of
// seeds gave it no place.
std::optional<Case> mutate(const Seeds& seeds, const Operator& lead, Random& random);

// A campaign's case of this number.
Case campaign_case(const Seeds& seeds, std::uint64_t seed, std::uint64_t number);

// A kept case after a few blind edits and variations. Nothing is known of how it was built, so the
// mutant has no expectation. `donor` gives another case at each call.
std::optional<Case> breed(const Case& parent, const std::function<const Case&()>& donor,
                          Random& random);

}  // namespace dervish::conformance::mutation
