#include "differential/classify/classifier.h"

#include <algorithm>

#include <fmt/format.h>

#include "conformance/explain/unexpected.h"
#include "differential/classify/evidence.h"
#include "differential/own_verdict.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expectation;
using conformance::Expected;
using path::PathFinding;

bool has_reason(const path::Attempt& attempt, Reason reason) {
  return find_finding(attempt, [reason](const PathFinding& finding) {
           return finding.rejects && info(finding.rule).reason == reason;
         }) != nullptr;
}

std::optional<Cause> own_outputs(const Case& scenario, const path::Outcome& outcome) {
  const Expectation& expected = scenario.expected;
  if (expected.policy_set) {
    const auto& found = outcome.policies.user_constrained;
    if (std::set<Bytes>(found.begin(), found.end()) !=
        std::set<Bytes>(expected.policy_set->begin(), expected.policy_set->end())) {
      return Cause{.explanation = "It accepts, with other policies than those expected.",
                   .detail = "policy-set"};
    }
  }
  if (expected.path) {
    std::vector<Buffer> found;
    for (const path::Source source : outcome.path) found.push_back(scenario.object(source));
    if (found != *expected.path) {
      return Cause{.explanation = "It accepts, by another path than the one expected.",
                   .detail = "path"};
    }
  }
  return std::nullopt;
}

std::optional<Cause> own_findings(const Expectation& expected, const path::Outcome& outcome) {
  if (!expected.findings) return std::nullopt;
  auto unexpected = conformance::compare_findings(*expected.findings, outcome.findings);
  if (!unexpected) return std::nullopt;
  return Cause{Class::kWrongReason, unexpected->rule, std::move(unexpected->how)};
}

// Dervish is held to all that the case says, and only the case can explain it.
std::optional<Cause> own_divergence(const Case& scenario, const path::Outcome& outcome) {
  const Expectation& expected = scenario.expected;
  if (expected.verdict == Expected::kUnknown) return std::nullopt;
  const auto has_rule = [&](bool rejecting) {
    return find_finding(outcome, [&](const PathFinding& finding) {
             return finding.rule == expected.rule && (finding.rejects || !rejecting);
           }) != nullptr;
  };
  if (outcome.accepted && expected.verdict == Expected::kReject) {
    if (!expected.rule) {
      return Cause{.explanation = "It accepts what the case says to reject.", .detail = "accepts"};
    }
    const Kind kind = info(*expected.rule).kind;
    return Cause{kind == Kind::kVerifier   ? Class::kAcceptsInvalid
                 : kind == Kind::kEncoding ? Class::kAcceptsMalformed
                                           : Class::kLenient,
                 expected.rule, "It accepts what the case says breaks this rule."};
  }
  if (outcome.accepted) {
    if (expected.rule && !has_rule(false)) {
      return Cause{Class::kLenient, expected.rule, "It accepts, without reporting this rule."};
    }
    const std::optional<Cause> outputs = own_outputs(scenario, outcome);
    return outputs ? outputs : own_findings(expected, outcome);
  }
  const PathFinding& first = outcome.findings.front();
  if (expected.verdict == Expected::kAccept) {
    return Cause{first.kind == Kind::kIssuer ? Class::kRestrictive : Class::kRejectsValid,
                 first.rule, "It rejects under this rule what the case says to accept."};
  }
  if ((expected.rule && !has_rule(true)) ||
      (expected.reason && !has_reason(outcome, *expected.reason))) {
    return Cause{Class::kWrongReason, expected.rule.value_or(first.rule),
                 "It rejects, but not for the cause that the case names."};
  }
  return own_findings(expected, outcome);
}

// Implementations stop at different faults and name them loosely, so a reason is called wrong only
// if it is a definite one, Dervish got far enough to rule it out, and nothing else could explain
// it.
std::optional<Cause> wrong_reason(Evidence& evidence, const Implementation& peer, Reason reason) {
  constexpr std::array kDefinite{Reason::kExpired,        Reason::kNotYetValid,  Reason::kRevoked,
                                 Reason::kPathLength,     Reason::kNameMismatch, Reason::kPolicy,
                                 Reason::kNameConstraints};
  constexpr std::array kCutShort{Reason::kMalformed, Reason::kNoPath, Reason::kSignature,
                                 Reason::kAlgorithm, Reason::kLimit};
  const path::Outcome& outcome = evidence.outcome;
  const auto in_outcome = [&outcome](Reason each) { return has_reason(outcome, each); };
  const auto in_attempt = [reason](const path::Attempt& each) { return has_reason(each, reason); };
  // A CRL that lists the certificate but should not have been used is the case's very fault.
  const bool of_the_case = in_outcome(reason) || evidence.scenario.expected.reason == reason ||
                           (reason == Reason::kRevoked && in_outcome(Reason::kRevocationUnknown));
  if (outcome.accepted || of_the_case ||
      std::find(kDefinite.begin(), kDefinite.end(), reason) == kDefinite.end() ||
      std::any_of(kCutShort.begin(), kCutShort.end(), in_outcome) ||
      std::any_of(outcome.other_attempts.begin(), outcome.other_attempts.end(), in_attempt)) {
    return std::nullopt;
  }
  const Cause cause = explain_rejection(evidence, peer, reason);
  if (cause.kind != Class::kRejectsValid) return std::nullopt;
  return Cause{Class::kWrongReason, cause.rule,
               "It rejects rightly, but under this rule, which the case does not break."};
}

std::optional<Cause> verdict_divergence(Evidence& evidence, const Implementation& peer,
                                        const Verdict& verdict) {
  const Expected expected = evidence.scenario.expected.verdict;
  const bool valid =
      expected == Expected::kUnknown ? evidence.outcome.accepted : expected == Expected::kAccept;
  switch (verdict.answer) {
    case Answer::kUnsupported:
      return std::nullopt;
    case Answer::kCrash:
      return Cause{.kind = Class::kCrash, .explanation = "It ended, or its answer made no sense."};
    case Answer::kTimeout:
      return Cause{.kind = Class::kTimeout, .explanation = "It did not answer in time."};
    case Answer::kAccept:
      return valid ? std::nullopt : std::optional(explain_acceptance(evidence, peer));
    case Answer::kReject:
      break;
  }
  if (!valid) return wrong_reason(evidence, peer, verdict.reason);
  return explain_rejection(evidence, peer, verdict.reason);
}

// The same bytes, read in two ways.
std::optional<Cause> reading_divergence(const Case& scenario, const Verdict& ours,
                                        const Verdict& theirs) {
  if (theirs.readings.empty() || theirs.readings.size() != ours.readings.size())
    return std::nullopt;
  const std::vector<path::Source> sources = scenario.sources();
  for (std::size_t index = 0; index < sources.size(); ++index) {
    for (const auto& [field, value] : ours.readings[index].fields) {
      const std::string* other = theirs.readings[index].find(field);
      if (other == nullptr || *other == value) continue;
      const Buffer& object = scenario.object(sources[index]);
      const std::string words = fmt::format("It reads {} differently from Dervish", field);
      std::optional<Rule> fault = first_fault(object, sources[index].role, true);
      if (!fault) fault = first_fault(object, sources[index].role, false);
      if (!fault) return Cause{.explanation = words + " in a faultless object.", .detail = field};
      // Many parse lazily. What one made of a faulty object matters only if it went on to use it.
      if (theirs.answer != Answer::kAccept) break;
      return Cause{
          info(*fault).kind == Kind::kEncoding ? Class::kAcceptsMalformed : Class::kLenient, fault,
          words + " in an object that breaks this rule."};
    }
  }
  return std::nullopt;
}

// One parses an object and the other does not. To refuse a faulty one is no divergence.
std::optional<Cause> parse_divergence(Evidence& evidence, const Verdict& ours,
                                      const Verdict& theirs) {
  if (theirs.readings.empty() || theirs.readings.size() != ours.readings.size()) return {};
  const std::vector<path::Source> sources = evidence.scenario.sources();
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (ours.readings[index].parsed == theirs.readings[index].parsed) continue;
    const Buffer& object = evidence.scenario.object(sources[index]);
    std::optional<Cause> cause;
    if (theirs.readings[index].parsed) {
      if (const auto fault = framing_fault(object, sources[index].role)) {
        cause = {Class::kAcceptsMalformed, fault,
                 "Its parser takes an object whose framing breaks this rule, whatever the path."};
      }
    } else if (!first_fault(object, sources[index].role, false)) {
      cause = optional_feature(evidence, Reason::kMalformed, Fit::kVague)
                  .value_or(Cause{.explanation = "It does not parse a faultless object."});
    }
    if (!cause) continue;
    cause->detail = kParseOnly;
    return cause;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Divergence> classify(const Case& scenario, const path::Outcome& outcome,
                                 std::span<const Implementation> implementations,
                                 std::span<const Verdict> verdicts) {
  std::vector<Divergence> divergences;
  const auto add = [&](std::size_t index, const std::optional<Cause>& cause) {
    if (!cause) return;
    std::string id = divergence_id(implementations[index].name, *cause);
    if (divergences.empty() || divergences.back().id != id) {
      divergences.push_back({*cause, index, std::move(id)});
    }
  };
  add(0, own_divergence(scenario, outcome));
  Evidence evidence(scenario, outcome);
  for (std::size_t index = 1; index < verdicts.size(); ++index) {
    const auto cause = verdict_divergence(evidence, implementations[index], verdicts[index]);
    add(index, cause ? cause : parse_divergence(evidence, verdicts[0], verdicts[index]));
    add(index, reading_divergence(scenario, verdicts[0], verdicts[index]));
  }
  return divergences;
}

std::vector<PathFinding> findings_behind(const Case& scenario, const Cause& cause) {
  const path::Outcome outcome = own_outcome(scenario);
  const auto under_rule = [&cause](const PathFinding& each) { return each.rule == cause.rule; };
  std::vector<PathFinding> findings = outcome.findings;
  if (find_finding(outcome, under_rule) == nullptr) {
    Evidence evidence(scenario, outcome);
    for (const PathFinding& finding : evidence.strict().findings) {
      if (!under_rule(finding)) continue;
      findings.push_back(finding);
      findings.back().rejects = false;
    }
  }
  std::stable_partition(findings.begin(), findings.end(), under_rule);
  return findings;
}

}  // namespace dervish::differential
