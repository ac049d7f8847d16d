#pragma once

// Cases that cross one table with another: names, constraints, policies and revocation at each
// place of a path or a list.

#include <string>
#include <string_view>
#include <vector>

#include "conformance/builtin/combined/covering_array.h"
#include "conformance/builtin/combined/family.h"
#include "conformance/builtin/revocation.h"

namespace dervish::conformance::builtin::crossing {

using tables::Family;
using tables::line_of;

// A piece of a case's name.
struct Word {
  Word(const char* word) : spelling(word) {}
  Word(std::string_view word) : spelling(word) {}
  Word(std::string word) : spelling(std::move(word)) {}
  Word(std::size_t number) : spelling(std::to_string(number)) {}

  std::string spelling;
};
// The pieces that are not empty, with hyphens between them.
std::string label(std::initializer_list<Word> words);

// Places in a list of three.
inline constexpr std::array<const char*, 3> kListPlaces{"first", "middle", "last"};
using List = std::vector<Der>;
// `others` with `item` inserted at `place`.
List placed(const Der& item, std::size_t place, List others);
Der joined(const List& items);

Der unit_rdn(std::string_view name);
Extension subtrees_of(const List& permitted, const List& excluded);

// A factor of a covering array is the words for its values. They make the name of a row.
using Factors = std::vector<std::vector<const char*>>;
std::vector<std::size_t> levels_of(const Factors& factors);
std::string row_name(const Factors& factors, const Choice& row);

// In the files of these names.
void add_constraints_places(CaseList& v);
void add_constraints_near(CaseList& v);
void add_constraints_ill_formed(CaseList& v);
void add_names_asked(CaseList& v);
void add_names_near(CaseList& v);
void add_policies_places(CaseList& v);
void add_policies_pairs(CaseList& v);
void add_purposes_pairs(CaseList& v);
void add_revocation_lists(CaseList& v);
void add_revocation_unusable(CaseList& v);
void add_revocation_pairs(CaseList& v);
void add_field_shapes(CaseList& v);

}  // namespace dervish::conformance::builtin::crossing
