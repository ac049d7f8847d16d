#include "differential/diagnosis/probes/table.h"

#include <algorithm>

namespace dervish::differential {
namespace probes {
namespace {

Chain chain_of(const std::function<void(Chain&)>& edit) {
  Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  edit(chain);
  return chain;
}

conformance::Case case_of(const std::string& id, bool broken, const Chain& chain) {
  conformance::Case made = chain.to_case();
  made.id = "probe::" + id + (broken ? "::breaks" : "::keeps");
  made.description = "The plainest use of this feature.";
  made.expected.verdict = broken ? conformance::Expected::kReject : conformance::Expected::kAccept;
  return made;
}

}  // namespace

void Table::row(std::string id, std::string noun, std::string field, Duty duty, Rule rule) {
  last_row_ = features.size();
  features.push_back(
      {std::move(id), std::move(noun), std::move(field), std::move(duty), rule, true});
}

void Table::part(std::string id, std::string noun, const std::string& field,
                 std::optional<Rule> rule) {
  const Feature whole = features.at(last_row_);
  features.push_back({std::move(id), std::move(noun), field.empty() ? whole.field : field,
                      whole.duty, rule.value_or(whole.rule)});
  features.back().has_own_field = !field.empty();
}

void Table::foundation(std::string id, std::string noun, std::string field, Duty duty, Rule rule) {
  features.push_back(
      {std::move(id), std::move(noun), std::move(field), std::move(duty), rule, false, true});
}

void Table::probe(const Ids& ids, const std::function<void(Chain&, bool)>& edit) {
  std::vector<Chain> chains;
  for (const bool broken : {false, true})
    chains.push_back(chain_of([&](Chain& chain) { edit(chain, broken); }));
  FeatureProbe made{.valid = case_of(ids.front(), false, chains[0]),
                    .invalid = case_of(ids.front(), true, chains[1])};
  for (const Feature& feature : features) {
    const auto is_within = [&feature](const std::string& id) {
      return id == feature.id || id.starts_with(feature.id + ".");
    };
    if (std::ranges::any_of(ids, is_within)) made.features.push_back(feature.id);
  }
  probes.push_back(std::move(made));
}

void Table::accepts(const std::string& id, const std::function<void(Chain&)>& edit) {
  const Chain chain = chain_of(edit);
  probes.push_back({{id}, case_of(id, false, chain)});
}

}  // namespace probes

const FeatureTable& feature_table() {
  static const probes::Table kTable = [] {
    using namespace probes;
    Table table;
    for (const auto add : {add_path_features, add_constraint_features, add_policy_features,
                           add_revocation_features, add_target_features}) {
      add(table);
    }
    return table;
  }();
  return kTable;
}

const Feature* find_feature(std::string_view id) {
  const std::vector<Feature>& all = feature_table().features;
  const auto found = std::ranges::find(all, id, &Feature::id);
  return found == all.end() ? nullptr : &*found;
}

probes::Chain plainest_chain() {
  return probes::chain_of([](probes::Chain& chain) { chain.set_intermediates(0); });
}

conformance::Case plainest_case() { return probes::case_of("plainest", false, plainest_chain()); }

}  // namespace dervish::differential
