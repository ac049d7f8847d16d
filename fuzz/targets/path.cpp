// Input: a case (see case.h), validated with the stand-in for signatures.

#include <dervish/path/validate.h>
#include <dervish/rules/lint.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/oids.h>

#include <algorithm>
#include <tuple>

#include "fuzz/harness/case_input.h"
#include "fuzz/harness/properties.h"
#include "fuzz/harness/stand_in.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

// Whether any of the attempt's findings rejects.
bool check_attempt(const path::Attempt& attempt, const conformance::Case& test_case) {
  bool rejected = false;
  for (const path::PathFinding& finding : attempt.findings) {
    check_finding(finding, test_case.object(finding.source));
    require(!path::to_string(finding.source.role).empty(), "a finding names its object");
    rejected |= finding.rejects;
  }
  return rejected;
}

// No candidate comes back to a certificate, or needlessly to a name and key. The target may have
// those of an issuer, and an anchor those of any.
void check_no_loop(const path::Attempt& attempt, const conformance::Case& test_case) {
  std::vector<x509::Certificate> below;
  for (const path::Source source : attempt.path) {
    if (source.role == path::Role::kAnchor) return;
    Diagnostics log;
    const x509::Certificate next = x509::decode_certificate(test_case.object(source), log);
    bool maps = false;
    for (std::size_t i = below.size(); i-- > 0;) {
      maps |= below[i].policy_mappings.present();
      const bool same_holder = below[i].subject.whole() == next.subject.whole() &&
                               below[i].key_info.element.whole() == next.key_info.element.whole();
      require(below[i].encoded != next.encoded && (!same_holder || maps || i == 0),
              "a path has no needless loop");
    }
    below.push_back(next);
  }
}

// As <dervish/path/validate.h> promises them.
void check_outputs(const path::Outcome& outcome, const x509::Certificate& target) {
  const auto rank = [](const path::PathFinding& finding) {
    return std::tuple(!finding.rejects, !rejects(finding.rule, Strictness::kVerifier),
                      info(finding.rule).reason != Reason::kLimit);
  };
  require(std::is_sorted(outcome.findings.begin(), outcome.findings.end(),
                         [&](const auto& a, const auto& b) { return rank(a) < rank(b); }),
          "the gravest findings come first");
  require(outcome.other_attempts.size() < 16, "few other attempts are kept");
  if (!outcome.accepted) return;
  const x509::AlgorithmIdentifier& algorithm = target.key_info.algorithm;
  const bool null = algorithm.parameters.tag() == der::kNull;
  require(outcome.public_key == target.key_info.key.octets() &&
              (algorithm.algorithm == oid::kDsa ||
               outcome.public_key_parameters == (null ? Bytes() : algorithm.parameters.whole())),
          "the key that is given out is the target's");
}

// A path asks of an end entity all that it is asked alone, and gives the same places.
void check_against_lint(const path::Outcome& outcome, Bytes target, ProfileSet profiles) {
  for (const Finding& alone : lint(target, x509::ObjectType::kCertificate, profiles, stand_in())) {
    require(std::any_of(outcome.findings.begin(), outcome.findings.end(),
                        [&](const path::PathFinding& found) {
                          return found.source == path::Source{} && found.rule == alone.rule &&
                                 found.field == alone.field && found.offset == alone.offset;
                        }),
            "a path has the findings of its target");
  }
}

bool has_finding(const path::Outcome& outcome, Reason reason) {
  return std::any_of(outcome.findings.begin(), outcome.findings.end(), [&](const auto& finding) {
    return finding.source == path::Source{} && info(finding.rule).reason == reason;
  });
}

// A target with the wrong name has no path built for it, and keeps its own faults.
void check_quick_findings(const path::Outcome& quick, const path::Outcome& full) {
  if (!has_finding(full, Reason::kNameMismatch)) return;
  require(quick.path.size() == 1 && has_finding(quick, Reason::kNameMismatch) &&
              has_finding(quick, Reason::kExpired) == has_finding(full, Reason::kExpired),
          "decide() stops at a target with the wrong name");
}

void check_thoroughly(const path::Outcome& outcome, const conformance::Case& test_case) {
  Diagnostics log;
  const x509::Certificate target = x509::decode_certificate(test_case.target, log);
  check_outputs(outcome, target);
  check_no_loop(outcome, test_case);
  for (const path::Attempt& other : outcome.other_attempts) check_no_loop(other, test_case);
  const path::Outcome quick = path::decide(test_case.inputs(), test_case.options, stand_in());
  require(quick.accepted == outcome.accepted, "decide() gives the verdict of validate()");
  if (outcome.reason == Reason::kLimit) return;
  check_quick_findings(quick, outcome);
  if (!target.is_ca()) check_against_lint(outcome, test_case.target, test_case.options.profiles);

  path::Inputs twice = test_case.inputs();
  twice.anchors.insert(twice.anchors.end(), test_case.anchors.begin(), test_case.anchors.end());
  const path::Outcome again = path::validate(twice, test_case.options, stand_in());
  require(again.path == outcome.path && again.findings.size() == outcome.findings.size() &&
              again.other_attempts.size() == outcome.other_attempts.size(),
          "a repeated anchor changes nothing");
}

// Whatever else is wrong with a response, one that does not say "good" clears nothing.
void check_cleared(const path::Outcome& outcome, const conformance::Case& test_case) {
  if (!outcome.accepted || !test_case.crls.empty()) return;
  Diagnostics log;
  for (const path::Source source : outcome.status_known) {
    const der::Integer serial =
        x509::decode_certificate(test_case.object(source), log).serial_number;
    const auto clears = [&](const Buffer& encoded) {
      const x509::OcspResponse response = x509::decode_ocsp_response(encoded, log);
      return response.intact && response.is_successful() &&
             response.responses.any_of([&](const x509::SingleResponse& single) {
               return single.status == x509::CertStatus::kGood &&
                      single.cert_id.serial_number == serial &&
                      single.this_update.seconds <= test_case.options.time &&
                      (!single.next_update || single.next_update.seconds > test_case.options.time);
             });
    };
    require(std::ranges::any_of(test_case.ocsp_responses, clears),
            "a status rests on a current answer that is good");
  }
}

// Puts every list in another order. False if none has a second entry.
bool reorder(path::Inputs& inputs) {
  bool changed = false;
  for (std::vector<Bytes>* list :
       {&inputs.anchors, &inputs.intermediates, &inputs.crls, &inputs.ocsp_responses}) {
    std::reverse(list->begin(), list->end());
    changed |= list->size() > 1;
  }
  return changed;
}

void check(Bytes input) {
  conformance::Case test_case = read_case(input);
  path::Inputs inputs = test_case.inputs();
  path::Options& options = test_case.options;

  const path::Outcome outcome = path::validate(inputs, options, stand_in());
  require(check_attempt(outcome, test_case) != outcome.accepted, "a rejection has a finding");
  require((outcome.reason == Reason::kNone) == outcome.accepted, "a rejection has a reason");
  for (const path::Attempt& other : outcome.other_attempts) check_attempt(other, test_case);
  if (outcome.accepted) {
    require(!outcome.path.empty() && (outcome.path.back().role == path::Role::kAnchor ||
                                      std::count(test_case.anchors.begin(), test_case.anchors.end(),
                                                 test_case.target) > 0),
            "an accepted path ends in an anchor");
  }
  check_cleared(outcome, test_case);
  if (Choices(input).thorough) check_thoroughly(outcome, test_case);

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
