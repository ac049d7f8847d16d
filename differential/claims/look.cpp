#include "differential/claims/look.h"

#include <algorithm>
#include <set>

#include <dervish/rules/lint.h>

#include "differential/claims/moves.h"
#include "differential/own/own_verdict.h"
#include "differential/own/remembering_verifier.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

Profile edition_of(const conformance::Case& test_case) {
  return test_case.options.profiles.updated() ? Profile::kRfc5280Updated : Profile::kRfc5280;
}

template <class Predicate>
std::optional<path::PathFinding> fault_where(const conformance::Case& test_case,
                                             path::Source source, Predicate wanted) {
  for (Finding& finding : lint(test_case.object(source), conformance::object_type(source.role),
                               edition_of(test_case), remembering_verifier())) {
    if (wanted(finding)) return path::PathFinding{std::move(finding), source, true};
  }
  return std::nullopt;
}

bool has_no_more(const path::Attempt& attempt, const path::Attempt& other) {
  return std::ranges::all_of(attempt.findings, [&other](const path::PathFinding& finding) {
    return !finding.rejects || has_finding(other, finding.rule);
  });
}

}  // namespace

const path::Outcome& Look::own() const {
  const std::lock_guard lock(mutex_);
  if (!own_) own_ = own_outcome(test_case);
  return *own_;
}

Profile Look::edition() const { return edition_of(test_case); }

const path::Outcome& Look::minimal(bool use_deltas) const {
  use_deltas = test_case.options.use_deltas && (use_deltas || test_case.crls.size() < 2);
  return validate(minimal_.at(use_deltas ? 1 : 0), edition(), Strictness::kVerifier, use_deltas);
}

const path::Outcome& Look::strict() const {
  return validate(strict_, edition(), Strictness::kStrict, test_case.options.use_deltas);
}

const path::Outcome& Look::otherwise(Strictness strictness) const {
  const Profile other =
      edition() == Profile::kRfc5280 ? Profile::kRfc5280Updated : Profile::kRfc5280;
  return validate(otherwise_.at(static_cast<std::size_t>(strictness)), other, strictness,
                  test_case.options.use_deltas);
}

const path::Outcome& Look::validate(std::optional<Validation>& slot, Profile profile,
                                    Strictness strictness, bool use_deltas) const {
  const std::lock_guard lock(mutex_);
  if (slot) return slot->outcome;
  path::Options options = test_case.options;
  options.purposes = purposes_of(options);
  options.profiles = profile;
  options.strictness = strictness;
  options.anchor_constraints = false;
  options.use_deltas = use_deltas;
  if (options == test_case.options) return own();
  slot = Validation{std::move(options)};
  slot->outcome = own_outcome(test_case, slot->options);
  return slot->outcome;
}

const Objects& Look::objects() const {
  const std::lock_guard lock(mutex_);
  if (objects_) return *objects_;
  Objects& all = objects_.emplace(Objects{});
  Diagnostics ignored;
  std::vector<path::Source> on_path = own().path;
  if (on_path.empty()) on_path.emplace_back();
  for (const path::Source source : on_path) {
    all.path.push_back({x509::decode_certificate(test_case.object(source), ignored), source});
  }
  for (const path::Source source : test_case.sources()) {
    const Bytes object = test_case.object(source);
    if (!is_certificate(source.role) && test_case.options.revocation == path::Revocation::kOff)
      continue;
    if (source.role == path::Role::kOcspResponse) {
      all.responses.push_back({x509::decode_ocsp_response(object, ignored), source});
    } else if (source.role == path::Role::kCrl) {
      all.crls.push_back({x509::decode_crl(object, ignored), source});
    } else if (std::find(on_path.begin(), on_path.end(), source) == on_path.end()) {
      all.others.push_back({x509::decode_certificate(object, ignored), source});
    }
  }
  return all;
}

const Faults& Look::faults() const {
  const std::lock_guard lock(mutex_);
  if (faults_) return *faults_;
  std::set<Rule> rules;
  for (const path::PathFinding& finding : own().findings) {
    if (finding.rejects) rules.insert(finding.rule);
  }
  return faults_.emplace(rules.begin(), rules.end());
}

const Facts& Look::facts() const {
  const std::lock_guard lock(mutex_);
  return facts_ ? *facts_ : facts_.emplace(test_case, own());
}

const SharedLook& Look::twin() const {
  const std::lock_guard lock(mutex_);
  return twin_ ? *twin_ : twin_.emplace(find_valid_twin(*this));
}

bool same_name(const x509::Name& a, const x509::Name& b) {
  return a.whole() == b.whole() || x509::names_match(a, b, x509::NameMatching::kRfc4518);
}

bool Look::valid() const {
  const conformance::Expected expected = test_case.expected.verdict;
  return expected == conformance::Expected::kUnknown ? own().accepted
                                                     : expected == conformance::Expected::kAccept;
}

bool Look::is_no_worse_than(const Look& other) const {
  return has_no_more(own(), other.own()) && has_no_more(strict(), other.strict());
}

std::vector<SharedLook> with_one_rival_crl(const Look& look) {
  std::vector<SharedLook> all;
  for (const HeldCrl& chosen : look.objects().crls) {
    conformance::Case alone = look.test_case;
    bool has_rival = false;
    for (const HeldCrl& other : look.objects().crls) {
      if (&other == &chosen || other.issuer.whole() != chosen.issuer.whole()) continue;
      const auto& scope = other.issuing_distribution_point;
      const bool overlaps = scope.whole == chosen.issuing_distribution_point.whole ||
                            !scope.present() || !chosen.issuing_distribution_point.present();
      if (!overlaps || (chosen.is_delta() && !other.is_delta())) continue;
      has_rival = has_rival || other.is_delta() == chosen.is_delta();
      alone.crls[other.source.index].clear();
    }
    std::erase(alone.crls, Buffer());
    alone.expected = {};
    if (has_rival) all.push_back(look_at(std::move(alone)));
    // Scopes that differ may still overlap.
    const auto is_rival = [&chosen](const HeldCrl& other) {
      return &other != &chosen && !other.is_delta() &&
             other.issuer.whole() == chosen.issuer.whole();
    };
    if (chosen.is_delta() || std::ranges::none_of(look.objects().crls, is_rival)) continue;
    conformance::Case without = look.test_case;
    without.crls.erase(without.crls.begin() + static_cast<std::ptrdiff_t>(chosen.source.index));
    without.expected = {};
    if (SharedLook rest = look_at(std::move(without)); rest->minimal(true).accepted)
      all.push_back(std::move(rest));
  }
  return all;
}

std::optional<path::PathFinding> framing_fault(const conformance::Case& test_case,
                                               path::Source source) {
  return fault_where(test_case, source, [](const Finding& finding) {
    return finding.kind == Kind::kEncoding && rejects(finding.rule, Strictness::kVerifier) &&
           finding.field.find("extnValue.") == std::string::npos &&
           finding.field.find("parameters[") == std::string::npos;
  });
}

std::optional<path::PathFinding> first_fault(const conformance::Case& test_case,
                                             path::Source source, bool encoding_only) {
  return fault_where(test_case, source, [encoding_only](const Finding& finding) {
    return finding.kind == Kind::kEncoding || (finding.kind == Kind::kIssuer && !encoding_only);
  });
}

std::vector<path::PathFinding> findings_behind(const conformance::Case& test_case,
                                               std::optional<Rule> rule) {
  const Look look(test_case);
  std::vector<path::PathFinding> findings = look.own().findings;
  if (!rule) return findings;
  if (!has_finding(look.own(), *rule)) {
    for (const path::PathFinding& finding : look.strict().findings) {
      if (finding.rule != rule) continue;
      findings.push_back(finding);
      findings.back().rejects = false;
    }
  }
  std::stable_partition(findings.begin(), findings.end(),
                        [rule](const path::PathFinding& each) { return each.rule == rule; });
  return findings;
}

}  // namespace dervish::differential
