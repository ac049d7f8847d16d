#include <dervish/path/validate.h>
#include <dervish/x509/fields.h>

#include <algorithm>
#include <array>

#include "path/session.h"

namespace dervish::path {
namespace {

// Rejections first. Among them, those that no strictness would pass, limits, and then by kind.
auto rank(const PathFinding& finding) {
  static constexpr std::array kByKind = {1, 2, 0, 3};  // encoding, issuer, verifier, advice
  return std::tuple(!finding.rejects, !rejects(finding.rule, Strictness::kVerifier),
                    info(finding.rule).reason != Reason::kLimit,
                    kByKind[static_cast<std::size_t>(finding.kind)]);
}

Attempt put_into_words(const Candidate& candidate, const Options& options) {
  Attempt attempt;
  for (const CertificateObject* object : candidate.chain) attempt.path.push_back(object->source);
  attempt.status_known = candidate.status_known;

  std::vector<std::pair<const Object*, std::vector<Fault>>> by_object;
  for (const Object* object : candidate.objections.examined) {
    if (!object->log.faults().empty()) by_object.emplace_back(object, object->log.faults());
  }
  for (const Objections::Placed& placed : candidate.objections.faults) {
    auto found = std::find_if(by_object.begin(), by_object.end(),
                              [&](const auto& entry) { return entry.first == placed.object; });
    if (found == by_object.end()) found = by_object.insert(found, {placed.object, {}});
    found->second.push_back(placed.fault);
  }
  for (const auto& [object, faults] : by_object) {
    for (Finding& finding : x509::to_findings(object->input, object_type(object->source.role),
                                              faults, options.profiles)) {
      const bool rejecting = rejects(finding.rule, options.strictness);
      attempt.findings.push_back({std::move(finding), object->source, rejecting});
    }
  }
  std::stable_sort(attempt.findings.begin(), attempt.findings.end(),
                   [](const PathFinding& a, const PathFinding& b) { return rank(a) < rank(b); });
  return attempt;
}

// 6.1.6
void add_outputs(Candidate& candidate, Outcome& outcome) {
  const x509::SubjectPublicKeyInfo& key_info = candidate.chain.front()->certificate.key_info;
  const der::Element& parameters =
      candidate.chain[parameter_source(candidate.chain)]->certificate.key_info.algorithm.parameters;
  outcome.policies = std::move(candidate.policies);
  outcome.public_key = key_info.key.octets();
  outcome.public_key_algorithm = key_info.algorithm.algorithm.content();
  if (parameters.tag() != der::kNull) outcome.public_key_parameters = parameters.whole();
}

std::string limit_of(Rule rule, const Limits& limits) {
  if (rule == Rule::kLimitPoolSize) return std::to_string(limits.pool_size);
  if (rule == Rule::kLimitSignatureChecks) return std::to_string(limits.signature_checks);
  if (rule == Rule::kLimitSearchSteps) return std::to_string(limits.search_steps);
  if (rule == Rule::kLimitCrlSigners) return std::to_string(limits.crl_signers);
  return "in the path of a CRL signer";
}

Pool<CertificateObject> read_anchors(std::span<const Bytes> anchors, const Options& options,
                                     const crypto::Verifier& verifier) {
  return {anchors, Role::kAnchor, &CertificateObject::subject, options, verifier};
}

enum class Wanted : std::uint8_t { kAllFaults, kVerdict };

// The target by itself, if no path could make it what the caller asks for.
std::optional<Candidate> unfit(const Session& session, CertificateObject& target) {
  Candidate alone{{&target}, false, 1, {}, {}};
  if (target.certificate.intact) check_target(session.options, alone.chain, alone.objections);
  if (!alone.objections.gravity.rejected(session.options.strictness)) return std::nullopt;
  session.examine(target, alone.objections);
  check_validity(session, target, alone.objections);
  return alone;
}

Outcome run(const Pool<CertificateObject>& anchors, Bytes target_input,
            std::span<const Bytes> intermediates, std::span<const Bytes> crls,
            std::span<const Bytes> responses, const Options& options,
            const crypto::Verifier& verifier, Wanted wanted = Wanted::kAllFaults) {
  if (options.revocation == Revocation::kOff) crls = responses = {};
  const bool too_many =
      intermediates.size() + crls.size() + responses.size() > options.limits.pool_size;
  if (too_many) intermediates = crls = responses = {};
  Session session(options, verifier, anchors, intermediates, crls, responses);
  if (too_many) session.exhausted = Rule::kLimitPoolSize;

  CertificateObject target(target_input, {Role::kTarget, 0}, options, verifier);
  std::vector<Candidate> candidates;
  if (auto alone = wanted == Wanted::kVerdict ? unfit(session, target) : std::nullopt) {
    candidates.push_back(std::move(*alone));
  } else {
    candidates = search(session, target, {options.strictness, nullptr, anchor_is_bound(options)});
  }
  if (session.exhausted) {
    // An unfinished search has not shown that an issuer is missing.
    if (!candidates.front().complete) candidates = {{{&target}, false, 1, {}, {}}};
    candidates.front().objections.add(target, *session.exhausted, target_input,
                                      limit_of(*session.exhausted, options.limits));
  }
  Candidate& best = candidates.front();
  Outcome outcome;
  static_cast<Attempt&>(outcome) = put_into_words(best, options);
  outcome.accepted = best.complete && !best.objections.gravity.rejected(options.strictness);
  if (outcome.accepted) {
    add_outputs(best, outcome);
  } else {
    outcome.reason = info(outcome.findings.front().rule).reason;
  }
  for (const Candidate& other : std::span(candidates).subspan(1)) {
    outcome.other_attempts.push_back(put_into_words(other, options));
  }
  return outcome;
}

}  // namespace

std::string_view to_string(Role role) {
  static constexpr std::array kNames = {"target", "intermediate", "anchor", "crl", "ocsp-response"};
  return kNames[static_cast<std::size_t>(role)];
}

struct Validator::State {
  State(std::span<const Bytes> inputs, Options given_options,
        const crypto::Verifier& given_verifier)
      : options(std::move(given_options)),
        verifier(given_verifier),
        anchors(read_anchors(inputs, options, verifier)) {}

  Options options;
  const crypto::Verifier& verifier;
  Pool<CertificateObject> anchors;
};

Validator::Validator(std::span<const Bytes> anchors, Options options,
                     const crypto::Verifier& verifier)
    : state_(std::make_unique<State>(anchors, std::move(options), verifier)) {}
Validator::Validator(Validator&& other) noexcept = default;
Validator& Validator::operator=(Validator&& other) noexcept = default;
Validator::~Validator() = default;

Outcome Validator::validate(Bytes target, std::span<const Bytes> intermediates,
                            std::span<const Bytes> crls, std::span<const Bytes> ocsp_responses) {
  return run(state_->anchors, target, intermediates, crls, ocsp_responses, state_->options,
             state_->verifier);
}

Outcome validate(const Inputs& inputs, const Options& options, const crypto::Verifier& verifier) {
  return run(read_anchors(inputs.anchors, options, verifier), inputs.target, inputs.intermediates,
             inputs.crls, inputs.ocsp_responses, options, verifier);
}

Outcome decide(const Inputs& inputs, const Options& options, const crypto::Verifier& verifier) {
  return run(read_anchors(inputs.anchors, options, verifier), inputs.target, inputs.intermediates,
             inputs.crls, inputs.ocsp_responses, options, verifier, Wanted::kVerdict);
}

}  // namespace dervish::path
