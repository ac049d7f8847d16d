#include "conformance/mutation/operator.h"

#include <array>
#include <utility>

namespace dervish::conformance::mutation {

std::string_view to_string(Family family) {
  constexpr std::array<std::string_view, 3> kNames{"breaking", "neutral", "blind"};
  return kNames.at(static_cast<std::size_t>(family));
}

void Operators::breaks(std::string_view name, unsigned places, std::function<Effect(Site&)> edit) {
  list.push_back({name, Family::kBreaking, places, std::move(edit)});
}

void Operators::keeps(std::string_view name, unsigned places, std::function<void(Site&)> edit) {
  list.push_back({name, Family::kNeutral, places, [keep = std::move(edit)](Site& at) -> Effect {
                    keep(at);
                    return true;
                  }});
}

void Operators::twins(std::string_view name, unsigned places,
                      const std::function<Effect(Site&, bool)>& edit) {
  breaks(name, places, [edit](Site& at) { return edit(at, true); });
  list.push_back({name, Family::kNeutral, places,
                  [edit](Site& at) -> Effect { return edit(at, false).applied; }});
}

void Operators::on_case(std::string_view name, Family family, std::function<Effect(Draft&)> edit) {
  list.push_back({.name = name, .family = family, .on_case = std::move(edit)});
}

void Operators::blind(std::string_view name, std::size_t weight,
                      std::function<Effect(Draft&)> edit) {
  on_case(name, Family::kBlind, std::move(edit));
  list.back().weight = weight;
}

const std::vector<Operator>& operators() {
  static const Operators kAll = [] {
    Operators all;
    for (const auto add :
         {add_path_operators, add_name_constraint_operators, add_policy_operators,
          add_revocation_operators, add_field_operators, add_name_operators,
          add_extension_operators, add_encoding_operators, add_whole_case_operators,
          add_update_operators, add_key_operators, add_blind_extension_operators,
          add_blind_name_operators, add_ocsp_operators}) {
      add(all);
    }
    for (const worlds::World& world : worlds::all_worlds()) {
      all.list.push_back({.name = world.name, .family = Family::kBreaking, .in_world = &world});
      if (world.has_valid_chains)
        all.list.push_back({.name = world.name, .family = Family::kNeutral, .in_world = &world});
    }
    return all;
  }();
  return kAll.list;
}

}  // namespace dervish::conformance::mutation
