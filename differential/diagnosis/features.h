#pragma once

// The features of path validation, and the plainest use of each. A library that fails every plain
// use of a feature has one fault there, however many cases show it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/builder/chain.h"
#include "conformance/case.h"

namespace dervish::differential {

// Whether a verifier has to accept a valid path that has something.
struct Duty {
  bool owed = false;
  // Of RFC 5280, or as "RFC 6960 3.2": what demands it or leaves it open.
  std::string_view section;
  // If this feature is named, only a library that handles its plain use owes it.
  std::string given;
};

inline Duty owed(std::string_view section, std::string given = {}) {
  return {true, section, std::move(given)};
}
inline Duty unowed(std::string_view section) { return {false, section}; }

// A way in which to misunderstand a feature that looks, in its probes, like ignoring it.
struct Mistake {
  std::string title;
  conformance::Case accepted;  // A library that makes it accepts this one,
  conformance::Case rejected;  // and rejects this.
};

struct Feature {
  std::string id;    // "nameConstraints.dNSName.excluded"
  std::string noun;  // "excluded dNSName subtrees"
  std::string field;
  Duty duty;
  Rule rule{};
  bool listed = false;  // Whether it has a row in the report's table of features.
  // Other features stand on it. Where it does not work, what they seem to do says nothing.
  bool foundation = false;
  std::optional<Mistake> mistake;
  bool has_own_field = true;  // Otherwise it has that of the feature which it is a part of.
};

// A chain with one feature in it, and nothing else that is unusual.
struct FeatureProbe {
  std::vector<std::string> features;  // Those that cannot work unless it does.
  conformance::Case valid;
  std::optional<conformance::Case> invalid;  // The same chain, with the feature's check failing.
};

struct FeatureTable {
  std::vector<Feature> features;
  std::vector<FeatureProbe> probes;
};

const FeatureTable& feature_table();

// The features that diagnosis itself refers to.
inline constexpr std::string_view kPathFeature = "path";
inline constexpr std::string_view kTimeFeature = "validation-time";

// Null if there is none.
const Feature* find_feature(std::string_view id);

// A target that its anchor issued, with nothing asked of it.
conformance::build::Chain plainest_chain();
conformance::Case plainest_case();

}  // namespace dervish::differential
