#pragma once

// One cause of diagnosis's, and what came of testing it.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "differential/claims/inquiry.h"
#include "differential/diagnosis/diagnose.h"

namespace dervish::differential {

// It ends a title that some right answer contradicts, where no claim says it better.
inline constexpr std::string_view kNotAlways = ", though not in every such chain";

struct WrongCase {
  const Specimen* specimen = nullptr;
  ClassAndRule own;
  std::size_t number = 0;  // The caller's.
  bool is_cured = false;   // It is in its cause because is_cured_outside() that cause's claim.

  [[nodiscard]] bool meets(const Claim& claim) const;
  // Whether the library is right once one edit has taken the case out of the claim.
  [[nodiscard]] bool is_cured_outside(const Claim& claim, Lab& lab) const;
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
  bool is_refuted = false;  // Its title has failed the test on other cases.

  Finding finding = Finding::kUntested;
  std::optional<Explanation> explanation;
  const Specimen* origin = nullptr;          // What the explanation was made from.
  std::map<std::string, Class> former_keys;  // Of the causes that its cases came from.

  [[nodiscard]] const Claim* claim() const {
    return explanation && explanation->claim ? &*explanation->claim : nullptr;
  }
  // Whether it is of a kind that has one trigger, and matters enough to spend the time on.
  [[nodiscard]] bool is_worth_testing() const;
  void test(const Evidence& evidence, Lab& lab);
  // Takes the key that follows from its claim.
  void take_key_of_claim();
};

}  // namespace dervish::differential
