// Each pair of the features of policy processing, in a path of four intermediates that has just
// enough of each counter, and the same path with one fault.

#include "conformance/builtin/combined/crossing.h"

namespace dervish::conformance::builtin::crossing {
namespace {

enum class Limit : std::uint8_t { kNone, kInCa, kByCaller };
enum class PolicyFault : std::uint8_t { kNone, kOther, kMissing, kUnwanted, kMapping, kAny };

class PolicyRow {
 public:
  static Factors factors() {
    return {{"", "self3", "self2", "self1"},
            {"", "map3", "map2"},
            {"", "any1", "any0"},
            {"require", "explicit"},
            {"", "mapping-count", "no-mapping"},
            {"", "any-count", "no-any"},
            {"", "wanted", "wanted-of-3"}};
  }

  explicit PolicyRow(const Choice& row)
      : self_issued_(row[0] == 0 ? kNowhere : 4 - row[0]),
        mapper_(row[1] == 0 ? kNowhere : 4 - row[1]),
        any_(row[2] == 0 ? kNowhere : 2 - row[2]),
        required_by_caller_(row[3] == 1),
        mapping_limit_(static_cast<Limit>(row[4])),
        any_limit_(static_cast<Limit>(row[5])),
        wanted_(row[6]) {}

  [[nodiscard]] bool can_have(PolicyFault fault) const {
    if (fault == PolicyFault::kMapping)
      return mapper_ != kNowhere && mapping_limit_ != Limit::kNone;
    if (fault != PolicyFault::kAny) return true;
    return any_ != kNowhere && any_ != self_issued_ && any_limit_ != Limit::kNone;
  }

  [[nodiscard]] Chain build(PolicyFault fault) const {
    Chain chain = line_of(kTop);
    if (self_issued_ != kNowhere) self_issue(chain, kTop, self_issued_);
    assert_policies(chain, fault);
    limit(chain, fault);
    if (wanted_ == 2) chain.options.initial_policy_set = {test_policy(7), test_policy(8)};
    // After a mapping, policy 2 is the leaf's own and still not the one that the anchor knows.
    if (wanted_ != 0 || fault == PolicyFault::kUnwanted) {
      chain.options.initial_policy_set.push_back(
          test_policy(fault == PolicyFault::kUnwanted ? 2 : 1));
    }
    if (fault == PolicyFault::kOther) chain.leaf.extensions.set(policies({8}));
    if (fault == PolicyFault::kMissing) chain.ca().extensions.remove(oid::kCertificatePolicies);
    return chain;
  }

 private:
  static constexpr std::size_t kTop = 4;
  static constexpr std::size_t kNowhere = 9;

  // What the caller inhibits is there all the same, but only the faulty path depends on it.
  void assert_policies(Chain& chain, PolicyFault fault) const {
    const bool may_map = mapping_limit_ != Limit::kByCaller || fault == PolicyFault::kMapping;
    const bool may_use_any =
        any_limit_ != Limit::kByCaller || any_ == self_issued_ || fault == PolicyFault::kAny;
    unsigned current = 1;
    for (std::size_t i = kTop + 1; i-- > 0;) {
      Extensions& extensions = chain.at(i).extensions;
      extensions.set(policies({current}));
      if (i == any_) extensions.set(may_use_any ? policies({0}) : policies({0, current}));
      if (i != mapper_) continue;
      extensions.set(policies({1, 5})).set(may_map ? mappings({{1, 2}}) : mappings({{5, 2}}));
      if (may_map) current = 2;
    }
  }

  // The certificates between the highest CA and `position` that use up a count.
  [[nodiscard]] std::int64_t used_above(std::size_t position) const {
    std::int64_t used = 0;
    for (std::size_t i = position + 1; i < kTop; ++i) used += i == self_issued_ ? 0 : 1;
    return used;
  }

  void limit(Chain& chain, PolicyFault fault) const {
    const auto enough = [&](std::size_t position, PolicyFault shortage) {
      return position == kNowhere ? 0 : used_above(position) + (fault == shortage ? 0 : 1);
    };
    std::optional<std::int64_t> require;
    std::optional<std::int64_t> mapping;
    if (!required_by_caller_) require = used_above(0) + 1;
    if (mapping_limit_ == Limit::kInCa) mapping = enough(mapper_, PolicyFault::kMapping);
    Extensions& top = chain.at(kTop).extensions;
    if (require || mapping) top.set(policy_constraints(require, mapping));
    if (any_limit_ == Limit::kInCa) top.set(inhibit_any_policy(enough(any_, PolicyFault::kAny)));
    chain.options.initial_explicit_policy = required_by_caller_;
    chain.options.initial_policy_mapping_inhibit = mapping_limit_ == Limit::kByCaller;
    chain.options.initial_any_policy_inhibit = any_limit_ == Limit::kByCaller;
  }

  // Positions in the path.
  std::size_t self_issued_;
  std::size_t mapper_;
  std::size_t any_;
  bool required_by_caller_;
  Limit mapping_limit_;
  Limit any_limit_;
  std::size_t wanted_;
};

}  // namespace

void add_policies_pairs(CaseList& v) {
  constexpr std::array kFaultWords{"",         "other-in-leaf", "none-in-ca",
                                   "unwanted", "late-mapping",  "late-any"};
  const Factors factors = PolicyRow::factors();
  const Family t(v, "pairs");
  std::size_t turn = 0;
  for (const Choice& choice : covering_array(levels_of(factors))) {
    const PolicyRow row(choice);
    // The faults in the counters fit few rows. The other three take turns.
    for (const std::size_t i : std::array<std::size_t, 4>{0, 1 + turn++ % 3, 4, 5}) {
      const auto fault = static_cast<PolicyFault>(i);
      if (!row.can_have(fault)) continue;
      t.add(kPathPolicyNoneAcceptable, i != 0,
            label({row_name(factors, choice), kFaultWords.at(i)}), row.build(fault));
    }
  }
}

}  // namespace dervish::conformance::builtin::crossing
