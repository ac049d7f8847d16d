#include "differential/diagnosis/editions.h"

#include <fmt/format.h>

namespace dervish::differential {
namespace {

using path::PathFinding;

// The update by which a finding of the published text can go.
Clause update_that_lifts(Rule rule) {
  if (rule == Rule::kExtPoliciesTextType) return {"RFC 6818", "3"};
  if (rule == Rule::kExtAkiMissing || rule == Rule::kExtAkiNoKeyId) return {"RFC 9925", "3.3"};
  if (rule == Rule::kTargetNameMismatch) return {"RFC 9598", "5"};
  const Reason reason = info(rule).reason;
  const bool of_status = reason == Reason::kRevoked || reason == Reason::kRevocationUnknown;
  return of_status || rule == Rule::kExtUnknownCritical ? Clause{"RFC 9608", "4"} : Clause{};
}

// The first finding that rejects under the one edition and that the other does not make.
const PathFinding* only_in(const path::Outcome& one, const path::Outcome& other) {
  return find_finding(one, [&other](const PathFinding& finding) {
    return finding.rejects && find_finding(other, [&finding](const PathFinding& each) {
                                return each.rule == finding.rule && each.source == finding.source &&
                                       each.offset == finding.offset;
                              }) == nullptr;
  });
}

}  // namespace

bool is_lifted_by_update(const Look& look, const PathFinding& finding) {
  // To pass over an issuer's fault needs no update.
  if (look.edition() != Profile::kRfc5280 || finding.kind != Kind::kVerifier ||
      !update_that_lifts(finding.rule) || !has_finding(look.minimal(true), finding.rule)) {
    return false;
  }
  const path::Outcome& updated = look.otherwise(Strictness::kVerifier);
  // The updates may object to the same thing under a rule of their own.
  return !has_finding(updated, finding.rule) && !has_reason(updated, info(finding.rule).reason);
}

std::string Stance::key() const {
  constexpr std::array kWords{"follows", "against", "predates"};
  return fmt::format("{}.rfc{}", kWords.at(static_cast<std::size_t>(kind)),
                     update.document.substr(4));
}

std::string Stance::section() const {
  return fmt::format("{} {}", update.document, update.section);
}

std::string Stance::dated() const {
  return fmt::format("{} ({})", update.document, update.year_of_update().value());
}

std::optional<Stance> stance_in_accepting(const Look& look, const PathFinding& finding) {
  if (is_lifted_by_update(look, finding))
    return Stance{Stance::Kind::kFollows, update_that_lifts(finding.rule), finding.rule};
  if (!finding.clause.year_of_update()) return std::nullopt;
  return Stance{Stance::Kind::kAgainst, finding.clause, finding.rule};
}

std::optional<Stance> stance_in_rejecting(const Look& reproducer, const Look* control) {
  const bool published = reproducer.edition() == Profile::kRfc5280;
  const PathFinding* finding =
      only_in(reproducer.otherwise(Strictness::kStrict), reproducer.strict());
  if (finding == nullptr) return std::nullopt;
  const Clause update = published ? finding->clause : update_that_lifts(finding->rule);
  // What breaks one of the update's rules for issuers is not allowed by it.
  if (!update.year_of_update() || (!published && !reproducer.strict().accepted))
    return std::nullopt;
  // If it takes a case on which the editions still disagree so, it refuses for another reason.
  if (control != nullptr && has_finding(control->otherwise(Strictness::kStrict), finding->rule))
    return std::nullopt;
  return Stance{published ? Stance::Kind::kFollows : Stance::Kind::kPredates, update,
                finding->rule};
}

}  // namespace dervish::differential
