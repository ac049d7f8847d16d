#pragma once

// A trait is one way in which a case departs from the plainest chain: a fault, an unusual value, an
// extension, an input, one more certificate. Each can be named, and most can be taken out. To teach
// diagnosis a new trigger, add a trait in the file of its subject.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "differential/diagnosis/look.h"

namespace dervish::differential {

// A change to a copy of the case in which the trait was found. What it changes is signed again.
using Edit = std::function<void(conformance::Case&)>;

// Traits are taken out in this order. Where two things together make a library go wrong, such as a
// constraint and a capital letter in it, the narrower one is then found first.
enum class Stage : std::uint8_t {
  kForeignKeys,  // Nothing can be edited before it can be signed.
  kFault,        // Mended in place. With them go whole objects that make the path unusual.
  kValue,        // The form of one value.
  kFaultyPart,   // A fault that goes only with all of its field.
  kItem,         // One of several in a list.
  kPart,         // An extension, or a field of one.
  kSwitch,       // What turns a whole area of checks on.
  kShape,        // The path, and ordinary names.
  kObject,       // All else about an object. That is not one thing, so it is never a trigger.
};

// Whether a verifier has to accept a valid path with the trait.
struct Duty {
  bool owed = false;
  std::string_view section;  // Of RFC 5280: what demands it, or what leaves it open.
  // If this feature is named, only a library that handles its plain use owes it.
  std::string given;
};

inline Duty owed(std::string_view section, std::string given = {}) {
  return {true, section, std::move(given)};
}
inline Duty unowed(std::string_view section) { return {false, section}; }

// The areas of checks. Each is also the id of its widest feature.
namespace area {
inline constexpr std::string_view kSignature = "signature";
inline constexpr std::string_view kChaining = "chaining";
inline constexpr std::string_view kValidity = "validity";
inline constexpr std::string_view kIssuers = "intermediates";
inline constexpr std::string_view kCritical = "critical-extensions";
inline constexpr std::string_view kConstraints = "nameConstraints";
inline constexpr std::string_view kPolicies = "policies";
inline constexpr std::string_view kRevocation = "revocation";
inline constexpr std::string_view kName = "name-check";
inline constexpr std::string_view kUsage = "usage";
}  // namespace area

inline constexpr const char* kTargetIsAnchor = "anchor.is-target";

struct Trait {
  Stage stage{};
  std::string key;   // Names a cause, so it has nothing in it that varies between cases.
  std::string what;  // "a dNSName that differs in case from the constraint"
  std::string field;
  std::optional<path::Source> source;  // Absent for an input.
  std::string_view area;
  std::optional<Rule> rule;  // The rule that it breaks, or else the one that governs it.
  Duty duty;
  std::vector<std::string> uses;  // Features.
  // Ways to take it out, the gentlest first. With none, it can only describe what is left.
  std::vector<Edit> undos;
  // For a trait that is two things together, where the undos take out the one: this takes out the
  // other. It is the trigger only if that puts the library right too.
  Edit other_half;
  // For a trait that cannot go without bringing in an issuer's fault: this takes it out all the
  // same. If it went with the trigger of a refusal, and this cures too, it is the narrower trigger.
  Edit by_force;

  bool is_fault = false;
  bool is_sentence = false;  // `what` says that something is so: "keyUsage is not critical".
  // It goes wrong in different ways under different checks, so the check is part of the cause.
  bool needs_context = false;
  std::size_t mark = 0;  // Tells it from others with the same key and source.

  [[nodiscard]] bool has_use(std::string_view feature) const {
    return std::find(uses.begin(), uses.end(), feature) != uses.end();
  }
};

// In the order of their stages.
std::vector<Trait> traits_of(const Look& look);

// A finding as a trait, with the features whose checks should find it. It has no undos.
Trait trait_of(const Look& look, const path::PathFinding& finding);

}  // namespace dervish::differential
