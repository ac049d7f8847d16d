// Input: a scenario (see scenario.h), validated with the stand-in for signatures.

#include <dervish/path/validate.h>

#include <algorithm>

#include "fuzz/harness/properties.h"
#include "fuzz/harness/scenario.h"
#include "fuzz/harness/stand_in.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

// Whether any of the attempt's findings rejects.
bool check_attempt(const path::Attempt& attempt, const conformance::Case& scenario) {
  bool rejected = false;
  for (const path::PathFinding& finding : attempt.findings) {
    check_finding(finding, scenario.object(finding.source));
    require(!path::to_string(finding.source.role).empty(), "a finding names its object");
    rejected |= finding.rejects;
  }
  return rejected;
}

// Puts every list in another order. False if none has a second entry.
bool reorder(path::Inputs& inputs) {
  bool changed = false;
  for (std::vector<Bytes>* list : {&inputs.anchors, &inputs.intermediates, &inputs.crls}) {
    std::reverse(list->begin(), list->end());
    changed |= list->size() > 1;
  }
  return changed;
}

void check(Bytes input) {
  conformance::Case scenario = read_scenario(input);
  path::Inputs inputs = scenario.inputs();
  path::Options& options = scenario.options;

  const path::Outcome outcome = path::validate(inputs, options, stand_in());
  require(check_attempt(outcome, scenario) != outcome.accepted, "a rejection has a finding");
  require((outcome.reason == Reason::kNone) == outcome.accepted, "a rejection has a reason");
  for (const path::Attempt& other : outcome.other_attempts) check_attempt(other, scenario);
  if (outcome.accepted) {
    require(!outcome.path.empty() &&
                (outcome.path.back().role == path::Role::kAnchor ||
                 std::count(scenario.anchors.begin(), scenario.anchors.end(), scenario.target) > 0),
            "an accepted path ends in an anchor");
  }

  if (reorder(inputs)) {
    require(path::validate(inputs, options, stand_in()).accepted == outcome.accepted,
            "the order of the pool does not change the verdict");
  }
  if (outcome.accepted && options.strictness == Strictness::kStrict) {
    options.strictness = Strictness::kVerifier;
    require(path::validate(inputs, options, stand_in()).accepted,
            "what strict accepts, verifier accepts");
  }
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
