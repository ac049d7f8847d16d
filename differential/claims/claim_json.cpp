#include "differential/claims/claim_json.h"

#include <stdexcept>

#include "support/json.h"
#include "support/names.h"

namespace dervish::differential {
namespace {

using support::Json;

constexpr std::array<std::string_view, 5> kTestNames{"is", "at-least", "at-most", "has-bit",
                                                     "lacks-bit"};
constexpr std::array<std::string_view, 3> kQuantifierNames{"some", "not-all", "none"};
// In the order of their bits.
constexpr std::array<std::string_view, 9> kHolderNames{"target", "intermediate", "anchor",
                                                       "crl",    "unused",       "input",
                                                       "issuer", "issued",       "ocsp-response"};

template <class Value, std::size_t kCount>
Value read_word(const std::array<std::string_view, kCount>& names, const Json& json) {
  const auto found = support::named<Value>(names, json.get<std::string>());
  if (!found) throw std::invalid_argument(json.dump() + " is not a word of a claim");
  return *found;
}

Json roles_json(unsigned holders) {
  Json names = Json::array();
  for (std::size_t bit = 0; bit < kHolderNames.size(); ++bit) {
    if ((holders >> bit & 1U) != 0) names.push_back(kHolderNames.at(bit));
  }
  return names;
}

Holders read_roles(const Json& names) {
  unsigned holders = 0;
  for (const Json& name : names) holders |= 1U << read_word<unsigned>(kHolderNames, name);
  return static_cast<Holders>(holders);
}

}  // namespace

Json claim_json(const Claim& claim) {
  Json json = {{"conditions", Json::array()}, {"tried", claim.tried},
               {"wrong", claim.wrong},        {"controls", claim.controls},
               {"right", claim.right},        {"sentence", claim.sentence()}};
  for (const Condition& each : claim.conditions)
    json["conditions"].push_back(each.text(claim.is_of_objects));
  json["from_experiments"] = claim.is_from_experiments;
  json.update(tests_json(claim));
  return json;
}

Json tests_json(const Claim& claim) {
  Json json = {{"faults", Json::array()}, {"tests", Json::array()}};
  if (!claim.leeway.empty()) json["leeway"] = claim.leeway;
  if (!claim.has_survived()) json["has_exceptions"] = true;
  if (claim.is_of_objects) json["of_objects"] = true;
  for (const Rule rule : claim.faults) json["faults"].push_back(to_string(rule));
  for (const Condition& each : claim.conditions) {
    json["tests"].push_back(
        {{"roles", roles_json(each.holders)},
         {"objects", kQuantifierNames.at(static_cast<std::size_t>(each.quantifier))},
         {"at_least", each.at_least},
         {"field", each.field},
         {"measure", kMeasureNames.at(static_cast<std::size_t>(each.measure))},
         {"test", kTestNames.at(static_cast<std::size_t>(each.test))},
         {"value", each.value},
         {"label", each.label},
         {"other_role", roles_json(each.other_holder)}});
    if (!each.beside.empty()) json["tests"].back()["beside"] = each.beside;
  }
  return json;
}

Claim read_claim(const Json& json) {
  const auto count = [&json](const char* key) { return json.value(key, std::uint64_t{0}); };
  Claim claim{
      .leeway = json.value("leeway", ""),
      .tried = std::max<std::uint64_t>(count("tried"), json.value("has_exceptions", false) ? 1 : 0),
      .wrong = count("wrong"),
      .controls = count("controls"),
      .right = count("right"),
      .is_from_experiments = json.value("from_experiments", true),
      .is_of_objects = json.value("of_objects", false)};
  for (const Json& id : json.at("faults")) {
    const std::optional<Rule> rule = parse_rule(id.get<std::string>());
    if (!rule) throw std::invalid_argument(id.dump() + " is not a rule of this version of Dervish");
    claim.faults.push_back(*rule);
  }
  std::ranges::sort(claim.faults);
  for (const Json& each : json.at("tests")) {
    claim.conditions.push_back(
        {.holders = read_roles(each.at("roles")),
         .field = each.at("field"),
         .measure = read_word<Measure>(kMeasureNames, each.at("measure")),
         .test = read_word<Condition::Test>(kTestNames, each.at("test")),
         .value = each.at("value"),
         .quantifier = read_word<Condition::Quantifier>(kQuantifierNames, each.at("objects")),
         .at_least = each.at("at_least"),
         .label = each.at("label"),
         .other_holder = read_roles(each.at("other_role")),
         .beside = each.value("beside", "")});
  }
  return claim;
}

}  // namespace dervish::differential
