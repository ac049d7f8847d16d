#include "differential/claims/places.h"

#include <algorithm>
#include <array>
#include <map>

#include <dervish/der/time.h>
#include <dervish/x509/fields.h>
#include <dervish/x509/general_name.h>
#include <dervish/x509/oids.h>

#include "input/ber.h"

namespace dervish::differential {
namespace {

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string joined(std::string_view parent, std::string_view step) {
  if (parent.ends_with("[]")) parent.remove_suffix(2);
  return std::string(parent)
      .append(parent.empty() || step.empty() || step == "[]" ? "" : ".")
      .append(step);
}

std::string_view name_of_identifier(Bytes content, std::string_view unknown) {
  static const std::map<Bytes, std::string_view> kNames = [] {
    std::map<Bytes, std::string_view> names;
    for (const oid::Named& each : oid::all()) names.emplace(each.content, each.name);
    return names;
  }();
  const auto found = kNames.find(content);
  return found == kNames.end() ? unknown : found->second;
}

bool holds_general_names(const Place& list) {
  return is_one_of(list.last_step(),
                   {"subjectAltName", "issuerAltName", "certificateIssuer", "fullName", "cRLIssuer",
                    "authorityCertIssuer", "nameRegistrationAuthorities"});
}

// An IMPLICIT tag hides the type, and then the field has to tell.
ValueType type_of(const Place& leaf) {
  const der::Tag tag = der::Tag::from_octet(leaf.tag);
  if (tag.constructed()) return ValueType::kStructure;
  if (tag == der::kInteger || tag == der::kEnumerated) return ValueType::kNumber;
  if (tag == der::kUtcTime || tag == der::kGeneralizedTime) return ValueType::kTime;
  if (tag == der::kOid) return ValueType::kOid;
  if (tag == der::kBitString) return ValueType::kBits;
  if (tag.tag_class() == der::TagClass::kUniversal)
    return leaf.tag >= der::kUtf8String.first_octet() ? ValueType::kText : ValueType::kOctets;
  const std::string_view step = leaf.last_step();
  if (is_one_of(step, {"dNSName", "rfc822Name", "uniformResourceIdentifier"}))
    return ValueType::kText;
  if (is_one_of(step, {"requireExplicitPolicy", "inhibitPolicyMapping", "minimum", "maximum",
                       "authorityCertSerialNumber"}))
    return ValueType::kNumber;
  if (is_one_of(step, {"reasons", "onlySomeReasons"})) return ValueType::kBits;
  return step == "registeredID" ? ValueType::kOid : ValueType::kOctets;
}

void read_value(Place& leaf) {
  leaf.type = type_of(leaf);
  const der::Tag tag = der::Tag::from_octet(leaf.tag);
  const der::Element element(tag, leaf.element.data(), leaf.content.data(),
                             leaf.content.data() + leaf.content.size());
  if (leaf.type == ValueType::kNumber) leaf.number = der::Integer{element}.clamped();
  if (leaf.type != ValueType::kTime) return;
  const der::Time time = der::decode_time(element, tag, nullptr);
  leaf.number = time.seconds;
  if (!time.valid) leaf.type = ValueType::kOctets;
}

void name_place(Place& place, const Place& parent, std::string_view step) {
  const bool is_form =
      (place.tag & 0xc0U) == 0x80 && (place.tag & 0x1fU) < x509::kNameFormCount &&
      (place.is_item ? holds_general_names(parent) : is_one_of(step, {"base", "accessLocation"}));
  const input::ber::Element first = input::ber::read(place.content);
  const bool has_identifier =
      place.is_item && place.tag == tags::kSequence && first.tag == tags::kOid;
  const std::string_view list = parent.last_step();
  if (is_form) {
    place.field = joined(parent.field, to_string(static_cast<x509::NameForm>(place.tag & 0x1fU)));
    place.is_choice = true;
  } else if (has_identifier && (list == "extensions" || list.ends_with("Extensions"))) {
    const std::size_t holder = parent.field.rfind('.');
    place.field = joined(parent.field.substr(0, holder == std::string::npos ? 0 : holder),
                         name_of_identifier(first.contents, "unknownExtension"));
    place.is_extension = true;
  } else if (has_identifier && list != "extensions" &&
             (parent.tag == tags::kSet || list == "nameRelativeToCRLIssuer")) {
    place.field = joined(parent.field, name_of_identifier(first.contents, "unknownAttribute"));
    place.is_choice = true;
    place.item = parent.item;
  } else if (place.is_item) {
    place.field = joined(parent.field, "[]");
  } else if (is_one_of(step, {"", "extnValue", "value", "tbsCertificate", "tbsCertList",
                              "responseBytes", "response", "tbsResponseData"})) {
    place.field = parent.field;
    place.is_inner = true;
    place.is_choice = parent.is_choice;
  } else {
    place.field = joined(parent.field, step);
  }
}

}  // namespace

bool has_steps(std::string_view field, std::string_view steps) {
  if (field.find(steps.substr(steps.rfind('.') + 1)) == std::string_view::npos) return false;
  const auto drop_step = [](std::string_view& text) {
    text.remove_prefix(std::min(text.find('.'), text.size() - 1) + 1);
  };
  for (; !field.empty() && !steps.empty(); drop_step(field)) {
    if (first_step(field) == first_step(steps)) drop_step(steps);
  }
  return steps.empty();
}

const Place* place_at(const std::vector<Place>& places, std::size_t offset) {
  const Place* found = nullptr;
  for (const Place& place : places) {
    if (place.offset <= offset && offset < place.offset + place.element.size()) found = &place;
  }
  return found;
}

std::vector<Place> places_in(Bytes object, path::Role role) {
  constexpr std::size_t kItemsAtEachEnd = 12;
  std::vector<Place> places;
  places.reserve(std::min<std::size_t>(object.size() / 6, 512));
  std::vector<std::size_t> open;
  // The end of a signature, or of an item in the middle of a long list.
  std::size_t unnamed_until = 0;
  x509::for_each_field(object, conformance::object_type(role), [&](const x509::Field& field) {
    if (field.offset < unnamed_until) return;
    const input::ber::Element element = input::ber::read(field.element);
    if (field.name == "signatureValue" || field.path.ends_with("response.signature")) {
      unnamed_until = field.offset + field.element.size();
      return;
    }
    if (!element.present()) return;
    open.resize(std::min(open.size(), field.depth));
    Place place{.tag = element.tag,
                .element = field.element,
                .content = element.contents,
                .offset = field.offset};
    if (!open.empty()) {
      Place& parent = places[place.parent = open.back()];
      place.is_item = field.name.starts_with('[');
      // What is inside an extension is not in the list of extensions.
      const bool ends_list = field.name == "extnValue" || field.name == "critical";
      place.item = place.is_item ? ++parent.items : ends_list ? 0 : parent.item;
      const auto rest = static_cast<std::size_t>(parent.content.end() - field.element.end());
      if (place.is_item && place.item > kItemsAtEachEnd &&
          rest > kItemsAtEachEnd * field.element.size()) {
        unnamed_until = field.offset + field.element.size();
        return;
      }
      name_place(place, parent, field.name);
    }
    open.push_back(places.size());
    places.push_back(std::move(place));
  });
  for (std::size_t index = 0; index < places.size(); ++index) {
    if (index + 1 == places.size() || places[index + 1].parent != index) read_value(places[index]);
  }
  return places;
}

std::shared_ptr<const Placed> placed(const Buffer& object, path::Role role) {
  thread_local std::vector<std::shared_ptr<const Placed>> recent(1'024);
  const x509::ObjectType type = object_type(role);
  auto& slot = recent[std::hash<std::string_view>()(as_text(object)) % recent.size()];
  if (slot && slot->object == object && slot->type == type) return slot;
  auto made = std::make_shared<Placed>(Placed{object, type});
  made->places = places_in(made->object, role);
  return slot = std::move(made);
}

std::vector<Place> inputs_in(const conformance::Case& test_case) {
  const path::Options& options = test_case.options;
  std::vector<Place> all;
  const auto list = [&all](const char* field, std::size_t items) {
    if (items != 0) all.push_back({.field = field, .items = items});
  };
  const auto values = [&](const char* field, const std::vector<Buffer>& items, ValueType type) {
    list(field, items.size());
    for (std::size_t index = 0; index < items.size(); ++index)
      all.push_back(
          {.field = joined(field, "[]"), .type = type, .content = items[index], .item = index + 1});
  };
  const auto number = [&all](const char* field, ValueType type, auto value) {
    all.push_back({.field = field, .type = type, .number = static_cast<std::int64_t>(value)});
  };
  const auto flag = [&all](const char* field, bool is_set) {
    if (is_set) all.push_back({.field = field});
  };
  list("intermediates", test_case.intermediates.size());
  list("anchors", test_case.anchors.size());
  list("crls", test_case.crls.size());
  list("ocsp_responses", test_case.ocsp_responses.size());
  list("names", options.peer_names.size());
  for (std::size_t index = 0; index < options.peer_names.size(); ++index) {
    const path::PeerName& name = options.peer_names[index];
    all.push_back({.field = joined("names", to_string(name.form)),
                   .type = ValueType::kText,
                   .content = as_bytes(name.value),
                   .item = index + 1,
                   .is_choice = true});
  }
  values("purposes", options.purposes, ValueType::kOid);
  values("signature_algorithms", options.signature_algorithms, ValueType::kOid);
  values("initial_policy_set", options.initial_policy_set, ValueType::kOid);
  values("initial_permitted_subtrees", options.initial_permitted_subtrees, ValueType::kOctets);
  values("initial_excluded_subtrees", options.initial_excluded_subtrees, ValueType::kOctets);
  if (options.time) number("time", ValueType::kTime, *options.time);
  if (options.max_chain_depth) number("max_depth", ValueType::kNumber, *options.max_chain_depth);
  if (options.key_usage != 0) number("key_usage", ValueType::kNumber, options.key_usage);
  flag("initial_explicit_policy", options.initial_explicit_policy);
  flag("initial_policy_mapping_inhibit", options.initial_policy_mapping_inhibit);
  flag("initial_any_policy_inhibit", options.initial_any_policy_inhibit);
  flag("revocation", options.revocation != path::Revocation::kOff);
  flag("revocation_of_chain", options.revocation == path::Revocation::kChain);
  flag("ocsp_nonce", options.ocsp_nonce.has_value());
  flag("no_deltas", !options.use_deltas);
  flag("strict", options.strictness == Strictness::kStrict);
  flag("webpki", options.profiles.has(Profile::kWebpki));
  return all;
}

}  // namespace dervish::differential
