#include "differential/diagnosis/traits/place.h"

#include <algorithm>

#include <dervish/x509/oids.h>

#include "input/ber.h"

namespace dervish::differential {
namespace {

namespace ber = input::ber;

Bytes leading_id(Bytes element) {
  const ber::Element first = ber::read(element).first_child();
  return first.tag == tags::kOid ? first.contents : Bytes();
}

// Is given the named elements around the place, from the outside in.
class PlaceNamer {
 public:
  void enter(std::string_view name, Bytes element) {
    const bool item = name.starts_with('[');
    const bool in_list_of_extensions =
        item && (last_ == "extensions" || last_.ends_with("Extensions"));
    place.element = element;
    if (last_.starts_with("tbs")) place.top = element;
    if (!place.any.empty()) return;
    if (in_list_of_extensions) {
      place.extension = element;
      place.extension_id = leading_id(element);
      place.field = name_or(place.extension_id, "unknownExtension");
    } else if (name == "extnValue") {
      place.in_value = true;
    } else if (item || name == "base" || name == "accessLocation") {
      enter_item(element);
    } else if (is_open(name)) {
      place.any = element;
      add(name);
    } else if (!name.starts_with("tbs") && name != "value") {
      add(name);
    }
    last_ = name;
  }

  Site place;

 private:
  void add(std::string_view step) {
    place.field.append(place.field.empty() ? "" : ".").append(step);
  }

  void enter_item(Bytes element) {
    const std::uint8_t tag = element.empty() ? 0 : element[0];
    const unsigned number = tag & tags::kNumberMask;
    if ((tag & 0xc0) == tags::kContext && number < x509::kNameFormCount && !place.form &&
        !place.extension.empty()) {
      place.form = static_cast<x509::NameForm>(number);
      add(to_string(*place.form));
      // The RFC gives it no meaning, so libraries keep it as it came.
      if (place.form == x509::NameForm::kX400Address) place.any = element;
    } else if (last_ == "values") {
      place.any = element;
    } else if (const Bytes id = leading_id(element); !id.empty() && in_set_) {
      add(name_or(id, "unknownAttribute"));
    }
    in_set_ = tag == tags::kSet;
  }

  [[nodiscard]] bool is_open(std::string_view name) const {
    return name == "statementInfo" ||
           (name == "value" && (place.form == x509::NameForm::kOtherName ||
                                place.field.ends_with("unknownAttribute")));
  }

  std::string last_;
  bool in_set_ = false;
};

}  // namespace

Bytes signature_algorithm_in(Bytes object, path::Role role) {
  Diagnostics ignored;
  return role == path::Role::kCrl
             ? x509::decode_crl(object, ignored).signature_algorithm.element.whole()
             : x509::decode_certificate(object, ignored).signature_algorithm.element.whole();
}

bool is_known_extension(Bytes id) {
  const std::string dotted = der::oid_to_string(id);
  constexpr std::array<std::string_view, 5> kArcs{"1.3.6.1.5.5.7.1.", "1.3.6.1.5.5.7.48.1.",
                                                  "2.16.840.1.113730.", "1.3.6.1.4.1.11129.2.",
                                                  "1.3.6.1.4.1.311."};
  constexpr std::uint8_t kLastOfX509 = 75;
  return (dotted.starts_with("2.5.29.") && id.size() == 3 && id[2] <= kLastOfX509) ||
         std::any_of(kArcs.begin(), kArcs.end(),
                     [&dotted](std::string_view arc) { return dotted.starts_with(arc); });
}

std::string name_or(Bytes id, std::string_view otherwise) {
  for (const oid::Named& each : oid::all()) {
    if (each.content == id) return std::string(each.name);
  }
  return std::string(otherwise);
}

Site place_at(Bytes object, path::Role role, std::size_t offset) {
  PlaceNamer namer;
  x509::for_each_field(object, conformance::object_type(role), [&](const x509::Field& field) {
    if (!field.name.empty() && field.offset <= offset &&
        offset < field.offset + field.element.size()) {
      namer.enter(field.name, field.element);
    }
  });
  if (namer.place.field.empty())
    namer.place.field = role == path::Role::kCrl ? "CRL" : "certificate";
  return std::move(namer.place);
}

}  // namespace dervish::differential
