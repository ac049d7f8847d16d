#pragma once

// A variation is a change that cannot alter a chain's verdict: one more name that is beside the
// point, say, or the pool in another order. Each is written once, in a file of variations/. The
// suite crosses them with every verifier's rule, campaigns stack them, and claims are put to them.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"
#include "conformance/der_tree/random.h"

namespace dervish::conformance::mutation {

// What a variation asks of a library.
enum class Demand : std::uint8_t {
  kLittle,   // Nothing that a verifier may lack.
  kFeature,  // Such as another algorithm, or a second try at a path.
  kSize,     // A list or a value as long as real ones get.
};

struct Variation {
  std::string name;
  // False if the chain has something that the change might bear on. It may then be half edited.
  std::function<bool(build::Chain&)> edit;
  Demand demand = Demand::kFeature;

  // Nothing where it does not apply. It never asks the validator.
  [[nodiscard]] std::optional<build::Chain> of(build::Chain chain) const;
};

// Those for chains without OCSP responses, in an order that does not change within a version.
const std::vector<Variation>& variations();
// All that can be tried on this chain.
const std::vector<Variation>& variations_for(const build::Chain& chain);

// Makes one that applies and demands no more, and seldom one of size. Gives its name, or nothing if
// a few tries found none.
std::string vary(build::Chain& chain, Random& random, Demand most = Demand::kSize);

// A chain that makes these very objects. Nothing if the builder cannot make them, or if no line of
// names or signatures leads to an anchor.
std::optional<build::Chain> chain_of(const Case& test_case);

}  // namespace dervish::conformance::mutation
