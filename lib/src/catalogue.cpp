#include <dervish/catalogue.h>

#include <algorithm>

namespace dervish {
namespace {

// What breaking a rule means.
struct Effect {
  Kind kind;
  Reason reason;
  bool rejects_in_verifier;
};

// Broken tags, lengths or structure, or contents that cannot be read.
constexpr Effect framing() { return {Kind::kEncoding, Reason::kMalformed, true}; }
// A fault of the encoding that leaves one reading.
constexpr Effect content() { return {Kind::kEncoding, Reason::kMalformed, false}; }
constexpr Effect issuer() { return {Kind::kIssuer, Reason::kNonconforming, false}; }
// An issuer's fault that leaves no single reading. The RFC does not tell a verifier to reject it,
// but Dervish will not guess.
constexpr Effect ambiguous(Reason reason = Reason::kMalformed) {
  return {Kind::kIssuer, reason, true};
}
constexpr Effect verifier(Reason reason) { return {Kind::kVerifier, reason, true}; }
constexpr Effect advice() { return {Kind::kAdvice, Reason::kNone, false}; }

struct Clauses {
  std::array<Clause, kProfiles.size()> by_profile{};

  [[nodiscard]] constexpr Clauses with(Profile profile, Clause clause) const {
    Clauses result = *this;
    result.by_profile[static_cast<std::size_t>(profile)] = clause;
    return result;
  }
  [[nodiscard]] constexpr Clauses except_webpki() const { return with(Profile::kWebpki, {}); }
  // The clause, or its absence, once RFC 5280 is updated.
  [[nodiscard]] constexpr Clauses updated(const char* document, const char* section) const {
    return with(Profile::kRfc5280Updated, {document, section})
        .with(Profile::kWebpki, {document, section});
  }
  [[nodiscard]] constexpr Clauses withdrawn() const { return updated("", ""); }
  // RFC 2459 has its algorithms in section 7, where its successors refer to other documents.
  [[nodiscard]] constexpr Clauses in2459(const char* section) const {
    return with(Profile::kRfc2459, {"RFC 2459", section});
  }
  [[nodiscard]] constexpr Clauses qualified(const char* in3039, const char* in3739) const {
    return with(Profile::kRfc3039, {"RFC 3039", in3039})
        .with(Profile::kRfc3739, {"RFC 3739", in3739})
        .with(Profile::kEtsi, {"RFC 3739", in3739});
  }
};

// The sections in RFC 5280 (updated or not), RFC 3280 and RFC 2459; "" where one lacks the rule.
constexpr Clauses pkix(const char* in5280, const char* in3280, const char* in2459) {
  return Clauses{}
      .with(Profile::kRfc5280, {"RFC 5280", in5280})
      .updated("RFC 5280", in5280)
      .with(Profile::kRfc3280, {"RFC 3280", in3280})
      .with(Profile::kRfc2459, {"RFC 2459", in2459});
}
constexpr Clauses pkix(const char* section) { return pkix(section, section, section); }
constexpr Clauses since3280(const char* section) { return pkix(section, section, ""); }
constexpr Clauses rfc5280(const char* section) { return pkix(section, "", ""); }

// A clause of a document that every base profile builds on.
constexpr Clauses rfc(const char* document, const char* section) {
  const Clause clause{document, section};
  return Clauses{{clause, clause, clause}}.updated(document, section);
}
// A clause that only the profiles with the updates have.
constexpr Clauses update(const char* document, const char* section) {
  return Clauses{}.updated(document, section);
}
constexpr Clauses x690(const char* section) { return rfc("X.690", section); }
constexpr Clauses x680(const char* section) { return rfc("X.680", section); }
constexpr Clauses ocsp(const char* section) { return rfc("RFC 6960", section); }
constexpr Clauses br(const char* section) {
  return Clauses{}.with(Profile::kWebpki, {"CA/B BR", section});
}
constexpr Clauses qc(const char* in3039, const char* in3739) {
  return Clauses{}.qualified(in3039, in3739);
}

constexpr Clauses etsi(const char* document, const char* section) {
  return Clauses{}.with(Profile::kEtsi, {document, section});
}

constexpr RuleInfo declare(Rule rule, const char* id, Effect effect, const Clauses& clauses,
                           const char* summary) {
  return {rule,
          id,
          effect.kind,
          effect.reason,
          effect.rejects_in_verifier,
          summary,
          clauses.by_profile};
}

constexpr RuleInfo kRules[] = {
#define DERVISH_RULE(name, id, effect, clauses, summary) \
  declare(Rule::name, id, effect, clauses, summary),
#include <dervish/catalogue/all.def>
#undef DERVISH_RULE
};

// Each list is in the order of its enumeration.
constexpr std::array kKindNames = {"encoding", "issuer", "verifier", "advice"};
constexpr std::array kStrictnessNames = {"strict", "verifier"};
constexpr std::array kProfileNames = {"rfc5280", "rfc3280", "rfc2459",         "webpki",
                                      "rfc3039", "rfc3739", "rfc5280-updated", "etsi"};
static_assert(kProfileNames.size() == kProfiles.size());
constexpr std::array kReasonNames = {"none",
                                     "malformed",
                                     "nonconforming",
                                     "no-path",
                                     "signature",
                                     "algorithm",
                                     "expired",
                                     "not-yet-valid",
                                     "not-ca",
                                     "path-length",
                                     "key-usage",
                                     "extended-key-usage",
                                     "name-constraints",
                                     "policy",
                                     "critical-extension",
                                     "revoked",
                                     "revocation-unknown",
                                     "name-mismatch",
                                     "limit",
                                     "other"};
static_assert(kReasonNames.size() == static_cast<std::size_t>(Reason::kOther) + 1);

struct Update {
  std::string_view document;
  int year;
};
constexpr auto kUpdates = std::to_array<Update>({{"RFC 6818", 2013},
                                                 {"RFC 8813", 2020},
                                                 {"RFC 9295", 2022},
                                                 {"RFC 9549", 2024},
                                                 {"RFC 9598", 2024},
                                                 {"RFC 9608", 2024},
                                                 {"RFC 9618", 2024},
                                                 {"RFC 9925", 2026},
                                                 {"RFC 10007", 2026}});

template <class Enum, class Names>
std::optional<Enum> parse_name(const Names& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::optional<int> Clause::year_of_update() const {
  const auto found = std::ranges::find(kUpdates, document, &Update::document);
  return found == kUpdates.end() ? std::nullopt : std::optional(found->year);
}

std::string Clause::text() const {
  const std::optional<int> year = year_of_update();
  return std::string(document) + ' ' + std::string(section) +
         (year ? " (" + std::to_string(*year) + ")" : "");
}

std::string Clause::url() const {
  if (section.empty()) return {};
  if (document.starts_with("X.")) return "https://www.itu.int/rec/T-REC-" + std::string(document);
  if (document.starts_with("ETSI ")) return "https://www.etsi.org/standards-search";
  if (!document.starts_with("RFC ")) {
    return "https://cabforum.org/working-groups/server/baseline-requirements/requirements/";
  }
  return "https://www.rfc-editor.org/rfc/rfc" + std::string(document.substr(4)) +
         (section[0] >= 'A' ? "#appendix-" : "#section-") + std::string(section);
}

std::span<const RuleInfo> catalogue() { return kRules; }

const RuleInfo& info(Rule rule) { return catalogue()[static_cast<std::size_t>(rule)]; }

Clause clause(Rule rule, ProfileSet profiles) {
  const RuleInfo& entry = info(rule);
  if (const Clause in_base = entry.clause(profiles.base())) return in_base;
  for (const Profile profile : kProfiles) {
    if (profiles.has(profile) && entry.clause(profile)) return entry.clause(profile);
  }
  return {};
}

bool rejects(Rule rule, Strictness strictness) {
  return strictness == Strictness::kStrict ? info(rule).kind != Kind::kAdvice
                                           : info(rule).rejects_in_verifier;
}

std::string_view to_string(Rule rule) { return info(rule).id; }
std::string_view to_string(Kind kind) { return kKindNames[static_cast<std::size_t>(kind)]; }
std::string_view to_string(Reason reason) { return kReasonNames[static_cast<std::size_t>(reason)]; }
std::string_view to_string(Strictness strictness) {
  return kStrictnessNames[static_cast<std::size_t>(strictness)];
}
std::string_view to_string(Profile profile) {
  return kProfileNames[static_cast<std::size_t>(profile)];
}

std::optional<Rule> parse_rule(std::string_view id) {
  for (const RuleInfo& entry : kRules) {
    if (entry.id == id) return entry.rule;
  }
  return std::nullopt;
}
std::optional<Reason> parse_reason(std::string_view name) {
  return parse_name<Reason>(kReasonNames, name);
}
std::optional<Strictness> parse_strictness(std::string_view name) {
  return parse_name<Strictness>(kStrictnessNames, name);
}
std::optional<Profile> parse_profile(std::string_view name) {
  return parse_name<Profile>(kProfileNames, name);
}

}  // namespace dervish
