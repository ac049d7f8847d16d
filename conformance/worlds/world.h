#pragma once

// A small world is every chain that a few choices can make, such as two subtrees and a name from an
// alphabet of five. A short model of the RFC's text, which shares nothing with the validator, gives
// each its verdict. The suite takes a sample, and campaigns draw from all the rest.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"
#include "conformance/der_tree/random.h"

namespace dervish::conformance::worlds {

struct Factor {
  std::string name;
  std::vector<std::string> values;  // No more than 36. The first is the plainest.
};

// For each factor, the number of its value.
using Choice = std::vector<std::uint8_t>;

struct Ruling {
  Rule rule{};          // The one that is broken, or that the world is about.
  int faults = 0;       // None if the chain is valid.
  bool is_sure = true;  // Otherwise a validator may well name another rule of the same check.

  [[nodiscard]] Expectation expectation() const;
};

struct World {
  std::string name;
  std::vector<Factor> factors;
  // Nothing if the choice makes no sense, repeats another, or has a verdict that is left open.
  std::function<std::optional<Ruling>(const Choice&)> judge;
  std::function<build::Chain(const Choice&)> build;
  std::vector<std::size_t> crossed;  // The sample has every combination of these factors,
  std::size_t pairs = 0;  // and up to so many pairs that one factor tips from valid to invalid.
  bool has_valid_chains = true;

  // Always the same. No chain in it has more than one fault, since each would hide the other.
  [[nodiscard]] std::vector<Choice> sample() const;
  [[nodiscard]] Choice draw(Random& random) const;
  // "0310", and "name: a.example.com; ...".
  [[nodiscard]] static std::string code_of(const Choice& choice);
  [[nodiscard]] std::string describe(const Choice& choice) const;
};

const std::vector<World>& all_worlds();

// Each is in the file of its subject.
std::vector<World> constraint_worlds();
std::vector<World> spelling_worlds();
World host_world();
World policy_world(std::size_t authorities);
World length_world();
World revocation_world();
World ocsp_world();

}  // namespace dervish::conformance::worlds
