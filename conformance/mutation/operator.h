#pragma once

// Mutation operators. One is added by one call in a file of operators/:
//
//   all.twins("not-after", kCertificates, [](Site& at, bool broken) {
//     at.certificate().not_after = moment(broken ? at.earlier() : at.now_or_later());
//     return kPathExpired;
//   });
//
// What an operator expects has to hold on every seed and after every other operator, so it first
// clears away whatever could interfere. Draw from `random` once per statement or braced element:
// the order of a call's arguments differs between compilers.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/builder/chain.h"
#include "conformance/case.h"
#include "conformance/der_tree/random.h"

namespace dervish::conformance::mutation {

enum class Family : std::uint8_t {
  kBreaking,  // Breaks a known rule, so the case is to be rejected.
  kNeutral,   // Must not change the verdict.
  kBlind,     // Has no expectation.
};
inline constexpr std::size_t kFamilyCount = 3;

// "breaking", "neutral" or "blind".
std::string_view to_string(Family family);

enum Place : unsigned { kLeaf = 1, kIntermediate = 2, kAnchor = 4, kCrl = 8, kCrlEntry = 16 };
inline constexpr unsigned kIssuers = kIntermediate | kAnchor;
inline constexpr unsigned kIssued = kLeaf | kIntermediate;
inline constexpr unsigned kCertificates = kLeaf | kIssuers;
inline constexpr unsigned kObjects = kCertificates | kCrl;

// One object of a plain seed's chain.
struct Site {
  // Picks one of `places`; nothing if the chain has none. For a CRL or an entry the chain is given
  // fresh CRLs. The entry is for a certificate that is not in the chain.
  static std::optional<Site> choose(build::Chain& chain, unsigned places, Random& random);

  build::Chain& chain;
  Random& random;
  Place place;
  std::size_t position;  // Of the certificate, or of the one that the CRL covers.

  [[nodiscard]] build::Certificate& certificate() const { return chain.at(position); }
  [[nodiscard]] build::Certificate& issuer() const { return chain.at(position + 1); }
  [[nodiscard]] build::Crl& crl() const { return chain.crls.at(position); }
  [[nodiscard]] build::Signed& object() const;
  [[nodiscard]] build::Extensions& extensions() const;
  [[nodiscard]] std::size_t anchor_position() const { return chain.intermediates.size() + 1; }
  // "intermediate 1", "the leaf's CRL".
  [[nodiscard]] std::string describe() const;

  // Moments on either side of the validation time, often very close to it.
  [[nodiscard]] std::int64_t now() const { return *chain.options.time; }
  [[nodiscard]] std::int64_t earlier() const;
  [[nodiscard]] std::int64_t later() const;
  [[nodiscard]] std::int64_t now_or_earlier() const { return random.one_in(3) ? now() : earlier(); }
  [[nodiscard]] std::int64_t now_or_later() const { return random.one_in(3) ? now() : later(); }

  // Each of these leaves a valid chain valid.
  void remove_everywhere(Bytes extension_id) const;
  void drop_crls() const;
  // Stock subjects, no alternative names, and nothing that constrains or asks for a name.
  void reset_names() const;
  // No policy extensions and no policy inputs.
  void reset_policies() const;
  // P-256 and SHA-256 throughout.
  void reset_keys() const;
  // Sets the leaf's keyUsage, and takes away its purposes and what the caller asks of either.
  void reset_usage(unsigned bits) const;
};

// A whole case of any shape.
struct Draft {
  Case& test;
  Random& random;
  std::function<const Case&()> donor;  // Another seed at each call.
  std::string where;                   // For the operator to fill in.
};

// What an operator did: broke a rule, or (true) made its edit, or (false) found no use for it.
struct Effect {
  Effect(Rule rule) : applied(true), broken(rule) {}
  Effect(bool done) : applied(done) {}

  bool applied;
  std::optional<Rule> broken;
};

// It has one of the two edits. A breaking edit of a Draft is given a plain seed's case.
struct Operator {
  std::string_view name;
  Family family;
  unsigned places = 0;
  std::function<Effect(Site&)> on_chain;
  std::function<Effect(Draft&)> on_case;
};

struct Operators {
  std::vector<Operator> list;

  void breaks(std::string_view name, unsigned places, std::function<Effect(Site&)> edit);
  void keeps(std::string_view name, unsigned places, std::function<void(Site&)> edit);
  // One of each of those families: the edit either breaks the rule that it returns, or just keeps
  // it.
  void twins(std::string_view name, unsigned places,
             const std::function<Effect(Site&, bool broken)>& edit);
  void on_case(std::string_view name, Family family, std::function<Effect(Draft&)> edit);
};

// Every operator, in an order that does not change within a version.
const std::vector<Operator>& operators();

// One for each file of operators/.
void add_path_operators(Operators& all);
void add_name_constraint_operators(Operators& all);
void add_policy_operators(Operators& all);
void add_revocation_operators(Operators& all);
void add_field_operators(Operators& all);
void add_name_operators(Operators& all);
void add_extension_operators(Operators& all);
void add_encoding_operators(Operators& all);
void add_whole_case_operators(Operators& all);

}  // namespace dervish::conformance::mutation
