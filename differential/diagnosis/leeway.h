#pragma once

// What RFC 5280 lets a verifier refuse. A reduced case has little in it that the rejection does not
// need, so the library is accused only if none of that is optional.

#include <functional>
#include <span>

#include "differential/claims/editor.h"
#include "differential/diagnosis/survey.h"

namespace dervish::differential {

struct Leeway {
  std::string id;
  std::string what;  // It follows "valid chains".
  Duty duty;
  std::function<bool(const Look&, const Editor&)> is_in;
  bool has_many_kinds = false;  // Each would be a cause of its own, though they are one policy.
};

inline constexpr std::string_view kNonconforming = "nonconforming";
inline constexpr std::string_view kOfAnchor = "anchor";

// Null if there is none.
const Leeway* find_leeway(std::string_view id);

// Those in the case that the library has not shown that it can take, the most telling first.
std::vector<const Leeway*> leeways_in(const Look& look, const Survey& survey);

// What excuses the rejection of a reduced case, given its edits that are accepted; null if nothing.
const Leeway* excuse_for_rejecting(const Look& reproducer, std::span<const SharedLook> cures,
                                   const Survey& survey);

// The first finding by which the case does not conform, though a verifier may accept it.
std::optional<path::PathFinding> nonconformity_in(const Look& look);

// Whether two names match only by a type of string or an attribute that 7.1 makes optional.
bool needs_optional_matching(const Editor& editor);

// Whether a standard or a vendor has defined this extension, so that a library may know it.
bool is_known_extension(Bytes id);

}  // namespace dervish::differential
