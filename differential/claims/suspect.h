#pragma once

// One cause of diagnosis's, and what came of testing it.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "differential/claims/inquiry.h"
#include "differential/diagnosis/diagnose.h"

namespace dervish::differential {

struct WrongCase {
  // Why it is in its cause.
  enum class Ground : std::uint8_t { kDiagnosed, kMeetsClaim, kCured };

  const Specimen* specimen = nullptr;
  ClassAndRule own;
  std::size_t number = 0;  // The caller's.
  Ground ground = Ground::kDiagnosed;

  [[nodiscard]] bool has_faults_of(const Claim& claim) const;
  [[nodiscard]] bool meets(const Claim& claim) const {
    return has_faults_of(claim) && claim.is_met_by(specimen->facts());
  }
  // Whether the library is right once one edit has taken the case out of the claim. Nothing if no
  // one edit does that, or if the answer shows nothing.
  [[nodiscard]] std::optional<bool> is_cured_outside(const Claim& claim, Lab& lab) const;
};

struct Suspect {
  enum class Finding : std::uint8_t {
    kUntested,
    kTraitStands,  // No case of the run contradicts the title.
    kTraitTooWide,
    kNamedByClaim,
  };

  Cause cause;
  std::vector<WrongCase> cases;
  bool is_known = false;  // The baseline has it, title and all.
  bool is_fixed = false;  // It keeps its key and its cases.
  std::optional<Claim> recalled;

  Finding finding = Finding::kUntested;
  std::optional<Explanation> explanation;
  bool is_convincing = false;
  bool is_anew = false;  // It has the id and class of its claim, and no cases outside that.
  WrongCase origin;      // What the explanation was made from.
  std::vector<std::pair<std::string, std::string>> blamed_traits;  // Each with its role.
  std::map<std::string, Class> former_keys;  // Of the causes that its cases came from.

  [[nodiscard]] const Claim* claim() const {
    return explanation && explanation->claim ? &*explanation->claim : nullptr;
  }
  // Whether its title speaks of a whole feature.
  [[nodiscard]] bool is_of_feature() const {
    return finding != Finding::kNamedByClaim && (cause.plain || cause.key == cause.feature);
  }
  [[nodiscard]] bool has_blamed_traits(const Specimen& specimen) const;
  // Whether it is of a kind that has one trigger, and matters enough to spend the time on.
  [[nodiscard]] bool is_worth_testing() const;
  void test(const Evidence& evidence, Lab& lab);

  // For one that has a claim.
  void take_title_of_claim();
};

}  // namespace dervish::differential
