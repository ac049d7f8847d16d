#pragma once

// From one wrong answer to what the library does: reduce, judge, claim.

#include "differential/claims/inquiry.h"
#include "differential/diagnosis/lab.h"

namespace dervish::differential {

enum class Symptoms : std::uint8_t {
  kAccepts,
  kRejects,
  kDoesNotParse,  // A faultless object, in a case whose verdict is right all the same.
  kMisreads,
  kDoesNotAnswer,
  kGivesWrongReason,
  kThrows,
};

// `origin` is a case on which the library has the symptom. Both have to outlive the result.
// `field` is for a misreading in an object that gives no excuse for it.
Symptom symptom_of(Symptoms kind, Lab& lab, const Look& origin, const std::string& field = {});

// Whether each object is as an issuer has to make it, valid or not.
bool is_conforming(const Look& look);

// The definite reason for which the library rejects, if Dervish can rule it out, as its rule.
std::optional<Rule> suspect_reason(const Look& look, Reason reason);

// One claim about a library. It has no reproducer if an earlier run has found it.
struct Behaviour : Explanation {
  Judgement judgement;  // Of its reproducer.
  std::string section;  // As in Cause.
  SharedLook origin;    // What the reproducer was made from.

  [[nodiscard]] bool is_acceptance() const { return !claim.faults.empty(); }
  // Whether the reproducer meets the conditions, and its cures do not.
  [[nodiscard]] bool turns_on(const Claim& other) const;
  // Whether each reproducer turns on what the other does, in whichever certificate.
  [[nodiscard]] bool has_core_of(const Behaviour& other) const;
};

// Whether the claim is met where the anchor's own certificate is left out of account.
bool is_met_below_anchor(Claim claim, const Look& look);

// The result takes over the claim of one that is `known`, if that accounts for the case. An earlier
// run's is put to the test again if `retests`.
Behaviour inquire(Symptoms kind, Lab& lab, const SharedLook& look, const Evidence& evidence,
                  std::span<const Behaviour* const> known, bool retests = false,
                  const std::string& field = {});

}  // namespace dervish::differential
