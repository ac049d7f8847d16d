#pragma once

#include <span>
#include <vector>

#include "conformance/case.h"
#include "differential/classify/divergence.h"
#include "differential/verdict.h"

namespace dervish::differential {

// The detail of a cause that shows in what is parsed, while the verdicts agree.
inline constexpr std::string_view kParseOnly = "parse";

// The divergences among `verdicts`, which are those of `implementations`, Dervish first. `outcome`
// is Dervish's on the case. The expectation is the case's own. Only where it has none are the peers
// compared with Dervish, which then cannot diverge itself.
//
// The two accusations, accepts-invalid and rejects-valid, are made only for what RFC 5280 demands
// of every verifier. docs/conformance.md says what that leaves out.
std::vector<Divergence> classify(const conformance::Case& scenario, const path::Outcome& outcome,
                                 std::span<const Implementation> implementations,
                                 std::span<const Verdict> verdicts);

// Dervish's findings on the case, those under the cause's rule first. If the case's own profile and
// strictness pass over that rule, its findings under strict RFC 5280 are added.
std::vector<path::PathFinding> findings_behind(const conformance::Case& scenario,
                                               const Cause& cause);

}  // namespace dervish::differential
