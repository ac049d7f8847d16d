#pragma once

// What a library needs in a chain and which features it has, as experiments made before any case
// show them.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "differential/diagnosis/divergence.h"
#include "differential/diagnosis/features.h"
#include "differential/diagnosis/fit.h"
#include "differential/peers/peer.h"

namespace dervish::differential {

// What came of one probe. It is neither wrong nor right unless it was answered.
struct ProbeResult {
  bool answered = false;
  bool rejects_valid = false;
  bool accepts_invalid = false;

  [[nodiscard]] bool wrong() const { return rejects_valid || accepts_invalid; }
};

// Counts of the probes of one feature.
struct Standing {
  std::size_t answered = 0;
  std::size_t wrong = 0;
  std::size_t rejects_valid = 0;
  std::size_t accepts_invalid = 0;
};

// A feature of which the library gets no plain use right.
struct BrokenFeature {
  const Feature* feature = nullptr;
  Standing standing;
  std::vector<SharedLook> failures;  // The probes' cases that it gets wrong, as they were sent.
  bool makes_mistake = false;        // The feature's.
};

// It does not change once it is made, so threads may share it.
struct Survey {
  Implementation library;
  Needs needs;
  bool whole_chain_only = false;  // It checks the revocation of every certificate, or of none.
  // It rejects the plainest chain, whatever that is given, so no rejection shows anything.
  std::optional<Cause> accepts_nothing;
  std::optional<conformance::Case> way_out;  // A valid chain that it accepts all the same.
  std::vector<ProbeResult> results;          // In the order of the table's probes.
  std::vector<SharedLook> passed;            // Their cases, of each probe on which it is right.
  std::map<std::string, Standing, std::less<>> standings;
  std::vector<BrokenFeature> broken;  // Foundations first, and then the widest.

  // A probe as this library can take it.
  [[nodiscard]] conformance::Case adapted(conformance::Case probe) const;
  // Null if it is not among those.
  [[nodiscard]] const BrokenFeature* broken_feature(std::string_view feature) const;
  // Whether it gets a plain use of the feature right, or says in its greeting that it has it.
  [[nodiscard]] bool handles(std::string_view feature) const;
  [[nodiscard]] bool owes(const Duty& duty) const {
    return duty.owed && (duty.given.empty() || handles(duty.given));
  }
};

// What the plainest chain needs for the library to accept it; nothing if it never does.
std::optional<Needs> find_needs(Peer& peer, const Implementation& library);

Survey survey(Peer& peer, const Implementation& library);

Cause cause_of(Need need);
// The plainest chain with all that the library needs, and that chain without this one thing.
std::pair<conformance::Case, conformance::Case> show_need(const Survey& survey, Need need);

// The plainest case, as this library is sent it.
SharedLook plainest_for(const Survey& survey);

}  // namespace dervish::differential
