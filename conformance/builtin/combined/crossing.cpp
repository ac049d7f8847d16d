#include "conformance/builtin/combined/crossing.h"

namespace dervish::conformance::builtin {
namespace crossing {

std::string label(std::initializer_list<Word> words) {
  std::string all;
  for (const Word& word : words) {
    if (!word.spelling.empty()) all += (all.empty() ? "" : "-") + word.spelling;
  }
  return all;
}

List placed(const Der& item, std::size_t place, List others) {
  others.insert(others.begin() + static_cast<std::ptrdiff_t>(place), item);
  return others;
}

Der joined(const List& items) {
  Der all;
  for (const Der& item : items) append(all, item);
  return all;
}

Der unit_rdn(std::string_view name) { return rdn(oid::kOrganizationalUnitName, utf8(name)); }

Extension subtrees_of(const List& permitted, const List& excluded) {
  const auto field = [](unsigned tag, const List& bases) {
    Der all;
    for (const Der& base : bases) append(all, sequence({base}));
    return bases.empty() ? Der{} : tagged(tag, {all});
  };
  return name_constraints({}).with_value(sequence({field(0, permitted), field(1, excluded)}));
}

std::vector<std::size_t> levels_of(const Factors& factors) {
  std::vector<std::size_t> levels;
  levels.reserve(factors.size());
  for (const auto& factor : factors) levels.push_back(factor.size());
  return levels;
}

std::string row_name(const Factors& factors, const Choice& row) {
  std::string name;
  for (std::size_t i = 0; i < factors.size(); ++i) name = label({name, factors[i][row[i]]});
  return name;
}

}  // namespace crossing

void add_crossings(CaseList& v) {
  crossing::add_constraints_places(v);
  crossing::add_constraints_near(v);
  crossing::add_constraints_ill_formed(v);
  crossing::add_names_asked(v);
  crossing::add_names_near(v);
  crossing::add_policies_places(v);
  crossing::add_policies_pairs(v);
  crossing::add_purposes_pairs(v);
  crossing::add_revocation_lists(v);
  crossing::add_revocation_unusable(v);
  crossing::add_revocation_pairs(v);
  crossing::add_field_shapes(v);
}

}  // namespace dervish::conformance::builtin
