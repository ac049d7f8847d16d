#include "conformance/suites/object_cases.h"

#include <algorithm>

#include <dervish/rules/lint.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"

namespace dervish::conformance {

std::string short_hash(Bytes object) { return to_hex(Bytes(crypto::sha256(object)).take(6)); }

Case object_case(const Case& origin, path::Source source) {
  const Buffer& object = origin.object(source);
  const bool is_crl = source.role == path::Role::kCrl;
  Case made{.id = fmt::format("object::{}-{}", is_crl ? "crl" : "certificate", short_hash(object)),
            .description =
                fmt::format("From {}: {} {}.", origin.id, to_string(source.role), source.index + 1),
            .from_corpus = origin.from_corpus,
            .parses_only = true};
  made.options.time = build::kNow;
  made.options.strictness = Strictness::kVerifier;
  if (is_crl) made.options.revocation = path::Revocation::kLeaf;
  (is_crl ? made.crls.emplace_back() : made.target) = object;
  return made;
}

path::Source object_of(const Case& test_case) {
  return {test_case.crls.empty() ? path::Role::kTarget : path::Role::kCrl};
}

path::Outcome parse_outcome(const Case& test_case, const path::Options& options) {
  const path::Source source = object_of(test_case);
  const bool is_strict = options.strictness == Strictness::kStrict;
  path::Outcome outcome;
  outcome.path.emplace_back();
  for (Finding& each : lint(test_case.object(source), object_type(source.role), options.profiles)) {
    const bool rejects = each.kind == Kind::kEncoding || (is_strict && each.kind != Kind::kAdvice);
    if (rejects || each.kind != Kind::kVerifier)
      outcome.findings.push_back({std::move(each), source, rejects});
  }
  std::ranges::stable_sort(outcome.findings, {}, &Finding::kind);
  outcome.accepted = std::ranges::none_of(outcome.findings, &path::PathFinding::rejects);
  if (!outcome.accepted) outcome.reason = info(outcome.findings.front().rule).reason;
  return outcome;
}

std::vector<Case> DistinctObjects::take(const Case& test_case) {
  std::vector<Case> cases;
  for (const path::Source source : test_case.sources()) {
    const Buffer& object = test_case.object(source);
    if (object.empty() || test_case.parses_only || source.role == path::Role::kOcspResponse)
      continue;
    const std::size_t hash = std::hash<std::string_view>()(as_text(object)) +
                             static_cast<std::size_t>(object_type(source.role));
    std::unique_lock lock(mutex_);
    if (seen_.size() == kMostKept) seen_.clear();
    if (!seen_.insert(hash).second) continue;
    lock.unlock();
    cases.push_back(object_case(test_case, source));
  }
  return cases;
}

}  // namespace dervish::conformance
