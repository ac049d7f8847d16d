#include "differential/claims/editor.h"

#include <algorithm>

#include "conformance/mutation/objects.h"

namespace dervish::differential {

using conformance::Case;
namespace mutation = conformance::mutation;

Editor::Editor(const Case& of) : test_case(of), sources(of.sources()), signers_(sources.size()) {
  for (const path::Source source : sources)
    places_.push_back(placed(of.object(source), source.role));
}

const Place* Editor::find(std::size_t object, std::string_view field) const {
  const auto found = std::ranges::find(places(object), field, &Place::field);
  return found == places(object).end() ? nullptr : &*found;
}

Spot Editor::spot_of(const path::PathFinding& finding) const {
  const auto object =
      static_cast<std::size_t>(std::ranges::find(sources, finding.source) - sources.begin());
  return {object, place_at(places(object), finding.offset)};
}

const Place* Editor::parent(Spot spot) const {
  const std::vector<Place>& all = places(spot.object);
  return spot.place == all.data() ? nullptr : &all[spot.place->parent];
}

const Place* Editor::extension_around(Spot spot) const {
  while (spot.place != nullptr && !spot.place->is_extension) spot.place = parent(spot);
  return spot.place;
}

std::vector<const Place*> Editor::children(Spot spot) const {
  const std::vector<Place>& all = places(spot.object);
  const auto index = static_cast<std::size_t>(spot.place - all.data());
  std::vector<const Place*> found;
  for (std::size_t next = index + 1; next < all.size() && all[next].parent >= index; ++next) {
    if (all[next].parent == index) found.push_back(&all[next]);
  }
  return found;
}

const std::optional<mutation::Signer>& Editor::signer(std::size_t object) const {
  auto& known = signers_.at(object);
  if (!known) known = mutation::signer_of(test_case, sources[object]);
  return *known;
}

std::vector<Change> Editor::everywhere(Bytes element, const Buffer& elements) const {
  std::vector<Change> changes;
  for (std::size_t object = 0; object < sources.size(); ++object) {
    for (const Place& place : places(object)) {
      if (place.element == element) changes.push_back({{object, &place}, elements});
    }
  }
  return changes;
}

Case Editor::changed(std::vector<Change> changes) const {
  // From the end, since an edit leaves the elements before it in their order.
  std::ranges::sort(changes, std::greater(), [](const Change& each) {
    return std::pair(each.spot.object, each.spot.place);
  });
  Case made = test_case;
  made.expected = {};
  for (auto change = changes.begin(); change != changes.end();) {
    const std::size_t object = change->spot.object;
    const Buffer& old = test_case.object(sources[object]);
    const conformance::DerTree before(old);
    conformance::DerTree tree = before;
    for (; change != changes.end() && change->spot.object == object; ++change) {
      const auto node = mutation::node_at(before, change->spot.place->offset);
      if (node < tree.size()) tree.replace(node, change->elements);
    }
    Buffer edited = mutation::with_certs_signed(test_case, sources[object], tree.bytes());
    if (signer(object)) edited = mutation::signed_by(edited, *signer(object));
    // A certificate that is there twice, as a target that is its own anchor is, stays one.
    for (const path::Source source : sources) {
      if (test_case.object(source) == old) mutation::object_in(made, source) = edited;
    }
  }
  mutation::update_responses(test_case, made);
  return made;
}

Case Editor::with_extension(std::size_t object,
                            const conformance::build::Extension& extension) const {
  namespace build = conformance::build;
  if (sources[object].role == path::Role::kOcspResponse) return test_case;
  const Buffer id = build::object_id(extension.id);
  const Buffer whole =
      build::sequence({id, extension.flag, build::octet_string(extension.value.value())});
  const bool is_crl = sources[object].role == path::Role::kCrl;
  const Place* wrapper = find(object, is_crl ? "crlExtensions" : "extensions");
  if (wrapper == nullptr) {
    const std::vector<const Place*> fields = places(object).size() < 2
                                                 ? std::vector<const Place*>()
                                                 : children({object, &places(object)[1]});
    if (fields.empty()) return test_case;
    const Buffer added = build::tagged(is_crl ? 0 : 3, {build::sequence({whole})});
    return changed({{{object, fields.back()}, build::join({fields.back()->element, added})}});
  }
  if (children({object, wrapper}).empty()) return test_case;
  const Spot list{object, wrapper + 1};
  for (const Place* each : children(list)) {
    if (each->content.starts_with(id)) return changed({{{object, each}, whole}});
  }
  return changed({{list, build::sequence({list.place->content, whole})}});
}

Case Editor::with_contents(Bytes old, Bytes fresh) const {
  std::vector<Change> changes;
  for (std::size_t object = 0; object < sources.size(); ++object) {
    for (const Place& place : places(object)) {
      if (place.type != ValueType::kStructure && place.content == old)
        changes.push_back({{object, &place}, with_content(place, fresh)});
    }
  }
  Case made = changed(std::move(changes));
  for (path::PeerName& name : made.options.peer_names) {
    if (name.value == as_text(old)) name.value = as_text(fresh);
  }
  for (auto* list : {&made.options.purposes, &made.options.initial_policy_set})
    std::ranges::replace(*list, old.copy(), fresh.copy());
  return made;
}

Case Editor::with_words(std::string_view old, std::string_view fresh) const {
  const auto reworded = [=](std::string text) {
    const std::size_t at = text.find(old);
    return at == std::string::npos ? text : text.replace(at, old.size(), fresh);
  };
  std::vector<Change> changes;
  for (std::size_t object = 0; object < sources.size(); ++object) {
    for (const Place& place : places(object)) {
      if (place.type == ValueType::kText && as_text(place.content).find(old) != std::string::npos)
        changes.push_back(
            {{object, &place},
             with_content(place, as_bytes(reworded(std::string(as_text(place.content)))))});
    }
  }
  Case made = changed(std::move(changes));
  for (path::PeerName& name : made.options.peer_names) name.value = reworded(name.value);
  return made;
}

Buffer with_content(const Place& place, Bytes content) {
  return conformance::encode_element(place.tag, content);
}

}  // namespace dervish::differential
