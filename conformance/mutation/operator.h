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

#include "conformance/case.h"
#include "conformance/der_tree/random.h"
#include "conformance/mutation/site.h"
#include "conformance/worlds/world.h"

namespace dervish::conformance::mutation {

enum class Family : std::uint8_t {
  kBreaking,  // Breaks a known rule, so the case is to be rejected.
  kNeutral,   // Must not change the verdict.
  kBlind,     // Has no expectation.
};

// "breaking", "neutral" or "blind".
std::string_view to_string(Family family);

// A whole case of any shape.
struct Draft {
  Case& test;
  Random& random;
  std::function<const Case&()> draw_donor;
  std::string where;  // For the operator to fill in.

  // Another seed at each call.
  [[nodiscard]] const Case& donor() const {
    const Case& drawn = draw_donor();
    test.from_corpus = test.from_corpus || drawn.from_corpus;
    return drawn;
  }
};

// What an operator did: broke a rule, or (true) made its edit, or (false) found no use for it.
struct Effect {
  Effect(Rule rule) : applied(true), broken(rule) {}
  Effect(bool done) : applied(done) {}

  bool applied;
  std::optional<Rule> broken;
};

// It has one of the two edits, or else draws from a world. A breaking edit of a Draft is given a
// plain seed's case.
struct Operator {
  std::string_view name;
  Family family;
  unsigned places = 0;
  std::function<Effect(Site&)> on_chain;
  std::function<Effect(Draft&)> on_case;
  const worlds::World* in_world = nullptr;
  std::size_t weight = 0;  // How often breed() draws it.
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
  void blind(std::string_view name, std::size_t weight, std::function<Effect(Draft&)> edit);
};

// Every operator, in an order that does not change within a version.
const std::vector<Operator>& operators();

// One for each file of operators/.
void add_path_operators(Operators& all);
void add_name_constraint_operators(Operators& all);
void add_policy_operators(Operators& all);
void add_revocation_operators(Operators& all);
void add_ocsp_operators(Operators& all);
void add_field_operators(Operators& all);
void add_name_operators(Operators& all);
void add_extension_operators(Operators& all);
void add_update_operators(Operators& all);
void add_key_operators(Operators& all);
void add_encoding_operators(Operators& all);
void add_whole_case_operators(Operators& all);
void add_blind_extension_operators(Operators& all);
void add_blind_name_operators(Operators& all);

}  // namespace dervish::conformance::mutation
