#include "differential/diagnosis/divergence.h"

#include <algorithm>

#include <fmt/format.h>

#include "support/names.h"

namespace dervish::differential {
namespace {

constexpr std::array<std::string_view, 12> kClasses{
    "unstable", "accepts-invalid",   "crash",       "timeout",      "error",       "rejects-valid",
    "misreads", "accepts-malformed", "unexplained", "wrong-reason", "restrictive", "lenient"};

// From what lets anybody forge a path, through what lets a holder or a CA exceed its rights, to
// what only misinforms.
constexpr auto kByHarm = std::to_array<Rule>({
    Rule::kPathSignatureInvalid,
    Rule::kPathNoIssuer,
    Rule::kPathNotCa,
    Rule::kTargetNameMismatch,
    Rule::kPathNameNotPermitted,
    Rule::kPathNameExcluded,
    Rule::kRevocationRevoked,
    Rule::kRevocationCrlSignature,
    Rule::kPathExpired,
    Rule::kPathNoCertSign,
    Rule::kPathLengthExceeded,
    Rule::kExtUnknownCritical,
    Rule::kPathNameUnprocessable,
    Rule::kPathCaNotV3,
    Rule::kTargetPurpose,
    Rule::kTargetKeyUsage,
    Rule::kPathSignatureNotAllowed,
    Rule::kRevocationOnHold,
    Rule::kRevocationSignerUntrusted,
    Rule::kRevocationNoCrlSign,
    Rule::kRevocationNoCrl,
    Rule::kRevocationCrlExpired,
    Rule::kRevocationOutOfScope,
    Rule::kRevocationReasonsUncovered,
    Rule::kPathNotYetValid,
    Rule::kPathPolicyNoneAcceptable,
    Rule::kPathDepthExceeded,
    Rule::kPathPolicyAnyPolicyMapped,
    Rule::kCrlUnknownCritical,
    Rule::kCrlEntryUnknownCritical,
});

}  // namespace

std::string_view to_string(Class kind) { return kClasses.at(static_cast<std::size_t>(kind)); }

std::optional<Class> parse_class(std::string_view name) {
  return support::named<Class>(kClasses, name);
}

Clause clause_of(const Judgement& judgement, ProfileSet profiles) {
  if (judgement.rule) {
    if (const Clause own = clause(*judgement.rule, profiles)) return own;
    for (const Clause& other : info(*judgement.rule).clauses) {
      if (other) return other;
    }
  }
  return {"RFC 5280", "6.1"};
}

Clause clause_of(const Cause& cause, ProfileSet profiles) {
  if (const std::string_view both = cause.section; both.starts_with("RFC ")) {
    const std::size_t space = both.rfind(' ');
    return {both.substr(0, space), both.substr(space + 1)};
  }
  if (!cause.section.empty()) return {"RFC 5280", cause.section};
  return clause_of(static_cast<const Judgement&>(cause), profiles);
}

int harm_of(const Cause& cause) {
  // A check that is never made does about as much harm as a corner of one six places graver.
  constexpr int kCorner = 6;
  constexpr int kPerClass = 100;
  const auto place = std::find(kByHarm.begin(), kByHarm.end(), cause.rule) - kByHarm.begin();
  return kPerClass * static_cast<int>(cause.kind) + static_cast<int>(place) +
         (cause.plain ? 0 : kCorner);
}

std::string divergence_id(std::string_view implementation, const ClassAndRule& of_case) {
  const std::string_view subject = of_case.subject();
  return fmt::format("{}_{}{}{}", implementation, to_string(of_case.kind),
                     subject.empty() ? "" : "_", subject);
}

std::string cause_id(std::string_view implementation, const Cause& cause) {
  return fmt::format("{}_{}", implementation, cause.key);
}

bool is_safe_id(std::string_view text) {
  using namespace std::string_view_literals;
  return !text.empty() && text[0] != '.' && text.find_first_of("/\0"sv) == std::string_view::npos;
}

}  // namespace dervish::differential
