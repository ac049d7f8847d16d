#pragma once

// What diagnosis says of one answer, and of the behaviour behind it.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include <dervish/catalogue.h>

#include "conformance/case.h"

namespace dervish::differential {

// Gravest first.
enum class Class : std::uint8_t {
  kUnstable,  // It puts all the others in doubt.
  kAcceptsInvalid,
  kCrash,
  kTimeout,
  kError,
  kRejectsValid,
  kMisreads,
  kAcceptsMalformed,
  kUnexplained,
  kWrongReason,
  kRestrictive,
  kLenient,
};

std::string_view to_string(Class kind);
std::optional<Class> parse_class(std::string_view name);
// Whether the specification allows what the class describes.
constexpr bool is_allowed(Class kind) { return kind >= Class::kRestrictive; }

// One class that is allowed is no graver than another.
constexpr bool is_graver(Class kind, Class than) { return kind < than && !is_allowed(kind); }

// What sets apart the cases within one cause. Without a rule, a judgement's detail takes its place.
struct ClassAndRule {
  Class kind = Class::kUnexplained;
  std::optional<Rule> rule;
  std::string detail;

  // The rule's id, or the detail.
  [[nodiscard]] std::string_view subject() const {
    return rule ? to_string(*rule) : std::string_view(detail);
  }

  friend bool operator==(const ClassAndRule&, const ClassAndRule&) = default;
  // Gravest class first.
  friend bool operator<(const ClassAndRule& a, const ClassAndRule& b) {
    return std::pair(a.kind, a.subject()) < std::pair(b.kind, b.subject());
  }
};

// How an answer stands to the specification.
struct Judgement {
  Class kind = Class::kUnexplained;
  // For an acceptance, the rule that the input breaks. For a rejection, the rule that governs the
  // trigger. Absent where there is none.
  std::optional<Rule> rule;
  // Why it has this class. It has nothing from the case in it, so there are few different ones.
  std::string explanation;
  // Tells apart those without a rule: the trigger, or the field that was read differently.
  std::string detail;

  [[nodiscard]] ClassAndRule class_and_rule() const { return {kind, rule, rule ? "" : detail}; }

  friend bool operator==(const Judgement&, const Judgement&) = default;
};

// The detail of what shows in an object's parsing, while the verdicts agree.
inline constexpr std::string_view kParseOnly = "parse";

// The one thing that decides whether an implementation goes wrong.
struct Trigger {
  std::string role;    // "target", "intermediate", "anchor", "crl", "ocsp-response" or "input".
  std::string field;   // "nameConstraints.excludedSubtrees.dNSName"
  std::string change;  // "a dNSName that differs in case from the constraint"

  friend bool operator==(const Trigger&, const Trigger&) = default;
};

// One behaviour of one implementation, which any number of cases may show.
struct Cause : Judgement {
  // Follows from the implementation's behaviour, and from nothing that it says.
  std::string key;
  std::string title;
  std::optional<Trigger> trigger;
  std::string section;  // Of RFC 5280 or, as "RFC 9608 4", of an update; if not the rule's.
  std::string feature;  // The id of the feature that it concerns, if any.
  bool plain = false;   // Whether the plainest use of that feature shows it.
};

struct Divergence : Judgement {
  std::size_t implementation = 0;  // An index into the implementations; Dervish is 0.
  Cause cause;
  bool of_verdict = true;  // Otherwise it is in what was read, whatever the verdict.
  bool recalled = false;   // The baseline has this answer, so no experiment was made.
  bool lost = false;       // The baseline has another answer to this case.
  // The case as it was sent, if it had to be fitted to the implementation.
  std::shared_ptr<const conformance::Case> sent;
};

// Where the rule stands, in `profiles` if it is there; RFC 5280 6.1 if there is no rule.
Clause clause_of(const Judgement& judgement, ProfileSet profiles);
// It may have a view into the cause.
Clause clause_of(const Cause& cause, ProfileSet profiles);

// Less is more harmful: by class, then by what an attacker gains, and plain use before a corner.
int harm_of(const Cause& cause);

// How a baseline spells a case's class and rule: "openssl_rejects-valid_path.expired".
std::string divergence_id(std::string_view implementation, const ClassAndRule& of_case);
// "openssl_notAfter.boundary". No class is in it, since a cause can have cases of several.
std::string cause_id(std::string_view implementation, const Cause& cause);

// Whether text from a report is safe to use as an id, which names a file and a folder.
bool is_safe_id(std::string_view text);

}  // namespace dervish::differential
