#include "differential/claims/moves.h"

#include <algorithm>
#include <set>

#include <dervish/x509/oids.h>

#include "conformance/builder/edits.h"
#include "differential/claims/measures.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::Role;
namespace build = conformance::build;

// The plain chain's place with this field, in the object of this role; null if it has none.
const Place* plain_place(Role role, const Place& like) {
  static const Editor kEditor(plain_case());
  // It has a delegate only to show what one is like.
  if (like.field == "certs" || like.field == "certs[]") return nullptr;
  const auto object = std::ranges::find(kEditor.sources, role, &path::Source::role);
  for (const Place& place :
       kEditor.places(static_cast<std::size_t>(object - kEditor.sources.begin()))) {
    if (place.field == like.field && place.is_inner == like.is_inner &&
        (place.type == ValueType::kStructure) == (like.type == ValueType::kStructure))
      return &place;
  }
  return nullptr;
}

bool can_go(const Place& place) {
  const std::string_view step = place.last_step();
  return !place.is_inner && !place.field.empty() && step != "extnID" && step != "type" &&
         (place.is_item || !place.is_choice);
}

class MoveList {
 public:
  MoveList(const Editor& editor, const FieldFilter& wanted) : editor_(editor), wanted_(wanted) {}

  template <class Visit>
  void for_each_spot(Visit visit) {
    for (std::size_t object = 0; object < editor_.sources.size(); ++object) {
      for (const Place& place : editor_.places(object)) {
        if (!place.field.empty() && wanted_(place.field))
          visit(Spot{object, &place}, plain_place(editor_.sources[object].role, place));
      }
    }
  }

  // In every object that has the same element, and then in this one alone.
  void replace(Spot spot, const Buffer& elements) {
    const Place& place = *spot.place;
    if (place.element == Bytes(elements)) return;
    const std::size_t size = std::max(place.element.size(), elements.size());
    const std::vector<Change> all = editor_.everywhere(place.element, elements);
    if (all.size() > 1 && all.front().spot.place == &place && place.type == ValueType::kStructure)
      add(place.field, size * all.size(), all);
    add(place.field, size, {{spot, elements}});
  }

  void halve(Spot spot) {
    for (std::size_t count = spot.place->items / 2; count > 1; count /= 2) {
      for (const std::size_t first : {spot.place->items - count, std::size_t{0}}) {
        moves.push_back(
            {spot.place->field, spot.place->element.size(),
             [&editor = editor_, spot, first, count] {
               build::List items = build::children_of(spot.place->element);
               items.resize(spot.place->items);
               std::fill_n(items.begin() + static_cast<std::ptrdiff_t>(first), count, Buffer());
               return editor.changed({{spot, with_content(*spot.place, build::joined(items))}});
             }});
      }
    }
  }

  void swap_with_next(Spot spot) {
    const std::vector<const Place*> items =
        editor_.children({spot.object, &editor_.places(spot.object)[spot.place->parent]});
    const auto next = std::ranges::find(items, spot.place) + 1;
    if (next >= items.end()) return;
    add(spot.place->field, 2 * spot.place->element.size(),
        {{spot, (*next)->element.copy()}, {{spot.object, *next}, spot.place->element.copy()}});
  }

  // The value that another place of the same kind has.
  void copy_others(Spot spot) {
    constexpr std::size_t kMostValues = 3;
    const Place& place = *spot.place;
    if (place.type == ValueType::kStructure || place.follows_keys() || place.is_inner ||
        place.last_step() == "extnID" || place.last_step() == "type")
      return;
    std::set<Bytes> values{place.content};
    for (std::size_t object = 0; object < editor_.sources.size(); ++object) {
      for (const Place& other : editor_.places(object)) {
        if (other.type == place.type && other.last_step() == place.last_step() &&
            values.size() <= kMostValues && values.insert(other.content).second)
          add(place.field, 3, {{spot, with_content(place, other.content)}});
      }
    }
  }

  // The issuer's name, as the certificate that has the signing key spells it.
  void respell_issuer(Spot spot) {
    for (std::size_t object = 0; object < editor_.sources.size(); ++object) {
      const Place* subject = editor_.find(object, "subject");
      if (subject != nullptr && subject->element == spot.place->element) return;
    }
    for (std::size_t object = 0; editor_.signer(spot.object) && object < editor_.sources.size();
         ++object) {
      const Place* subject = editor_.find(object, "subject");
      if (subject != nullptr && conformance::mutation::key_of(editor_.test_case.object(
                                    editor_.sources[object])) == editor_.signer(spot.object)->key)
        add("issuer", 4, {{spot, subject->element.copy()}});
    }
  }

  // What a certificate or a CRL usually has, and this one lacks.
  void supply_extensions(std::size_t object) {
    const Role role = editor_.sources[object].role;
    const Place* wrapper =
        editor_.find(object, role == Role::kCrl ? "crlExtensions" : "extensions");
    if (wrapper == nullptr || editor_.children({object, wrapper}).empty()) return;
    const Place* list = wrapper + 1;
    const auto supply = [&](const char* field, const Buffer& extension) {
      if (editor_.find(object, field) == nullptr && !extension.empty())
        add(field, extension.size(),
            {{{object, list}, build::sequence({list->content, extension})}});
    };
    const auto holding = [](Bytes id, const build::Extension& made) {
      return build::sequence({build::object_id(id), build::octet_string(*made.value)});
    };
    for (const char* field : {"keyUsage", "basicConstraints", "subjectAltName", "cRLNumber"}) {
      if (const Place* plain = plain_place(role, {.field = field}))
        supply(field, plain->element.copy());
    }
    if (const auto key =
            role == Role::kCrl || editor_.find(object, "subjectKeyIdentifier") != nullptr
                ? std::nullopt
                : conformance::mutation::key_of(editor_.test_case.object(editor_.sources[object])))
      supply("subjectKeyIdentifier",
             holding(oid::kSubjectKeyIdentifier, build::subject_key_id(key->identifier())));
    if (editor_.find(object, "authorityKeyIdentifier") == nullptr && editor_.signer(object))
      supply("authorityKeyIdentifier",
             holding(oid::kAuthorityKeyIdentifier,
                     build::authority_key_id(editor_.signer(object)->key.identifier())));
  }

  std::vector<Move> take() && {
    std::erase_if(moves, [this](const Move& move) { return !wanted_(move.field); });
    return std::move(moves);
  }

  std::vector<Move> moves;

 private:
  void add(const std::string& field, std::size_t size, std::vector<Change> changes) {
    moves.push_back({field, size, [&editor = editor_, all = std::move(changes)] {
                       return editor.changed(all);
                     }});
  }

  const Editor& editor_;
  const FieldFilter& wanted_;
};

// Whether the plain chain's element can stand in for it. Names and identifiers are an object's own.
bool has_plain_form(const Place& place) {
  constexpr std::array<std::string_view, 5> kShared{"keyUsage", "basicConstraints",
                                                    "subjectAltName", "version", "cRLNumber"};
  return !place.is_inner && std::ranges::count(kShared, place.own_field()) != 0;
}

}  // namespace

std::vector<Move> moves_to_plain(const Editor& editor, bool shrinks_values,
                                 const FieldFilter& wanted) {
  MoveList list(editor, wanted);
  add_shape_moves(editor, list.moves);
  list.for_each_spot([&](Spot spot, const Place* plain) {
    const Place& place = *spot.place;
    if (place.follows_keys()) return;
    const std::vector<Place>& all = editor.places(spot.object);
    if (place.items > 3 && plain_place(editor.sources[spot.object].role, place) == nullptr)
      list.halve(spot);
    if (place.items > 6 && plain != nullptr) list.halve(spot);
    const bool is_alone = place.is_item && all[place.parent].items == 1;
    const bool is_repeated =
        place.is_item && std::ranges::count_if(all, [&place](const Place& other) {
                           return other.is_item && other.field == place.field;
                         }) > (place.field.ends_with("[]") && plain != nullptr ? 2 : 1);
    if (can_go(place) && !is_alone && (plain == nullptr || is_repeated)) list.replace(spot, {});
    if (place.field == "responses.revoked" || place.field == "responses.unknown")
      list.replace(spot, build::good_status());
    if (plain != nullptr && has_plain_form(place)) list.replace(spot, plain->element.copy());
    if (place.field == "issuer" && !place.is_inner) list.respell_issuer(spot);
    if (place.field == "subject" && !place.is_inner && plain != nullptr) {
      const std::size_t index = editor.sources[spot.object].index;
      const bool is_ca = editor.sources[spot.object].role == Role::kIntermediate;
      const bool is_plain = as_text(place.content).starts_with(as_text(plain->content.take(24))) &&
                            as_text(place.content).find("Test ") != std::string::npos &&
                            place.content.size() == plain->content.size() &&
                            (is_ca || place.content == plain->content);
      if (!is_plain)
        list.replace(spot, is_ca ? build::named("Test CA " + std::to_string(index + 1))
                                 : plain->element.copy());
    }
  });
  for (std::size_t object = 0; object < editor.sources.size(); ++object)
    list.supply_extensions(object);
  list.for_each_spot([&](Spot spot, const Place* plain) {
    if (!spot.place->follows_keys())
      add_value_moves(editor, spot, plain, shrinks_values, list.moves);
  });
  return std::move(list).take();
}

std::vector<Move> moves_aside(const Editor& editor, const FieldFilter& wanted) {
  MoveList list(editor, wanted);
  list.for_each_spot([&](Spot spot, const Place* /*plain*/) {
    const Place& place = *spot.place;
    if (can_go(place)) list.replace(spot, {});
    if (place.is_item) list.swap_with_next(spot);
    list.copy_others(spot);
    if (place.last_step() == "extnID" && spot.place + 1 != &*editor.places(spot.object).end() &&
        spot.place[1].last_step() != "critical") {
      const std::size_t first = list.moves.size();
      list.replace(spot, build::join({place.element, build::boolean(true)}));
      for (Move& move : std::span(list.moves).subspan(first))
        move.field = editor.places(spot.object)[place.parent].field + ".critical";
    }
    if (!place.field.starts_with("subjectPublicKeyInfo"))
      add_nearby_values(editor, spot, list.moves);
  });
  add_nearby_shapes(editor, list.moves);
  return std::move(list).take();
}

}  // namespace dervish::differential
