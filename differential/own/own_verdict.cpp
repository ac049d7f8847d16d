#include "differential/own/own_verdict.h"

#include "conformance/suites/object_cases.h"
#include "differential/own/remembering_verifier.h"

namespace dervish::differential {
Implementation dervish_itself() {
  return {.name = std::string(kDervish),
          .version = DERVISH_VERSION,
          .settings = {{"profile", "the case's"}, {"strictness", "the case's"}},
          .supports = {capability::kAll.begin(), capability::kAll.end()}};
}

path::Outcome own_outcome(const conformance::Case& test_case, const path::Options& options) {
  return test_case.parses_only
             ? conformance::parse_outcome(test_case, options)
             : path::validate(test_case.inputs(), options, remembering_verifier());
}

Verdict verdict_of(const path::Outcome& outcome) {
  if (outcome.accepted) return {.answer = Answer::kAccept};
  return {.answer = Answer::kReject,
          .reason = outcome.reason,
          .native = outcome.findings.empty() ? "" : outcome.findings.front().text()};
}

}  // namespace dervish::differential
