#pragma once

// What Dervish alone can tell of a case. Each validation is made when it is first asked for.

#include <array>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>

#include "conformance/case.h"
#include "differential/claims/measures.h"

namespace dervish::differential {

struct HeldCertificate : x509::Certificate {
  path::Source source;
};

struct HeldCrl : x509::Crl {
  path::Source source;
};

struct HeldResponse : x509::OcspResponse {
  path::Source source;
};

// The case's objects, decoded.
struct Objects {
  std::vector<HeldCertificate> path;    // Dervish's best, from the target up.
  std::vector<HeldCertificate> others;  // Intermediates and anchors that are not on it.
  std::vector<HeldCrl> crls;            // None if revocation is off.
  std::vector<HeldResponse> responses;  // Nor of these.
};

// The rules under which Dervish rejects, in order; none for a valid case.
using Faults = std::vector<Rule>;

class Look;
using SharedLook = std::shared_ptr<const Look>;

// Threads may share it. All that it gives is valid as long as it is.
class Look {
 public:
  explicit Look(conformance::Case of) : test_case(std::move(of)) {}
  Look(const Look&) = delete;
  Look& operator=(const Look&) = delete;

  // Under the case's own settings.
  [[nodiscard]] const path::Outcome& own() const;
  // The edition of RFC 5280 that the case stands on: as published, or with its updates.
  [[nodiscard]] Profile edition() const;
  // Under that edition and only what that demands of every verifier.
  [[nodiscard]] const path::Outcome& minimal(bool use_deltas) const;
  // Under all of that edition. What it finds no fault with is conforming.
  [[nodiscard]] const path::Outcome& strict() const;
  // Under the other edition.
  [[nodiscard]] const path::Outcome& otherwise(Strictness strictness) const;
  [[nodiscard]] const Objects& objects() const;
  [[nodiscard]] const Faults& faults() const;
  [[nodiscard]] const Facts& facts() const;
  // The invalid case with the smallest edit for each fault that makes it valid; null if there is
  // none.
  [[nodiscard]] const SharedLook& twin() const;

  // What the case expects, or Dervish's verdict where it expects nothing.
  [[nodiscard]] bool valid() const;
  // Whether this breaks no rule, advice aside, that `other` keeps.
  [[nodiscard]] bool is_no_worse_than(const Look& other) const;

  const conformance::Case test_case;

 private:
  struct Validation {
    path::Options options;
    path::Outcome outcome;  // Has views into the options.
  };
  const path::Outcome& validate(std::optional<Validation>& slot, Profile profile,
                                Strictness strictness, bool use_deltas) const;

  mutable std::recursive_mutex mutex_;
  mutable std::optional<path::Outcome> own_;
  mutable std::array<std::optional<Validation>, 2> minimal_;
  mutable std::optional<Validation> strict_;
  mutable std::array<std::optional<Validation>, 2> otherwise_;
  mutable std::optional<Objects> objects_;
  mutable std::optional<Faults> faults_;
  mutable std::optional<Facts> facts_;
  mutable std::optional<SharedLook> twin_;
};

inline SharedLook look_at(conformance::Case test_case) {
  return std::make_shared<const Look>(std::move(test_case));
}

// The first finding that `wanted` picks, or null.
template <class Predicate>
const path::PathFinding* find_finding(const path::Attempt& attempt, Predicate wanted) {
  for (const path::PathFinding& finding : attempt.findings) {
    if (wanted(finding)) return &finding;
  }
  return nullptr;
}

inline bool has_finding(const path::Attempt& attempt, Rule rule) {
  return find_finding(attempt, [rule](const auto& each) { return each.rule == rule; }) != nullptr;
}

inline bool has_reason(const path::Attempt& attempt, Reason reason) {
  return find_finding(attempt, [reason](const path::PathFinding& finding) {
           return finding.rejects && info(finding.rule).reason == reason;
         }) != nullptr;
}

// Whether they match under RFC 5280 7.1.
bool same_name(const x509::Name& a, const x509::Name& b);

// The first fault that an object has whether or not it is on a path, advice aside.
std::optional<path::PathFinding> first_fault(const conformance::Case& test_case,
                                             path::Source source, bool encoding_only);

// The fault that keeps Dervish from finding the object's fields.
std::optional<path::PathFinding> framing_fault(const conformance::Case& test_case,
                                               path::Source source);

// Dervish's findings on the case, those under `rule` first. If the case's own profile and
// strictness pass over that rule, its findings under strict RFC 5280 are added.
std::vector<path::PathFinding> findings_behind(const conformance::Case& test_case,
                                               std::optional<Rule> rule);

// For each CRL that has rivals from its issuer, the case as a library sees it that takes only that
// one, and as one that takes only the others if those suffice.
std::vector<SharedLook> with_one_rival_crl(const Look& look);

}  // namespace dervish::differential
