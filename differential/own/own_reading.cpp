#include "differential/own/own_reading.h"

#include <dervish/der/strings.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>

#include "differential/protocol/reading_text.h"

namespace dervish::differential {
namespace {

using Text = std::optional<std::string>;  // Absent where there is no single reading.

std::string number_text(const der::Integer& number) {
  Buffer magnitude = number.content().copy();
  bool carry = true;
  for (auto octet = magnitude.rbegin(); number.negative() && octet != magnitude.rend(); ++octet) {
    *octet = static_cast<std::uint8_t>(~*octet + (carry ? 1 : 0));
    carry = carry && *octet == 0;
  }
  return integer_text(number.negative(), magnitude);
}

std::string dotted(const der::Element& id) { return der::oid_to_string(id.content()); }

Text time_text(const der::Time& time) {
  return !time ? "none" : time.valid ? Text(std::to_string(time.seconds)) : std::nullopt;
}

template <class List, class Describe>
Text list_text(const List& items, Describe describe) {
  std::string list;
  for (const auto& item : items) {
    const Text text = describe(item);
    if (!text) return std::nullopt;
    if (!text->empty()) list += (list.empty() ? "" : ",") + *text;
  }
  return list;
}

Text labelled(std::string_view label, const Text& value) {
  std::string text;
  if (value) add_labelled(text, label, as_bytes(*value));
  return value ? Text(text) : std::nullopt;
}

Text contents_of(const der::Element& value) {
  return std::string(is_text_tag(value.tag().first_octet()) ? value.text() : "");
}

// Outside ASCII, TeletexString is read as T.61 by some and as ISO 8859-1 by others.
Text characters_of(const der::Element& value) {
  const auto is_ascii = [](std::uint8_t octet) { return octet >= ' ' && octet <= '~'; };
  if (!is_text_tag(value.tag().first_octet()) ||
      (value.tag() == der::kTeletexString && !std::ranges::all_of(value.content(), is_ascii)))
    return std::nullopt;
  const auto characters = der::decode_string(value.tag(), value.content());
  return characters ? Text(der::to_utf8(*characters)) : std::nullopt;
}

Text tag_of(const der::Element& value) { return std::to_string(value.tag().number()); }

Text name_text(const x509::Name& name, Text (*describe)(const der::Element&)) {
  return list_text(name, [describe](const x509::RelativeDistinguishedName& rdn) {
    return list_text(rdn, [describe](const x509::AttributeTypeAndValue& each) {
      return labelled(dotted(each.type), describe(each.value));
    });
  });
}

// Empty for any other form.
Text common_name_text(const x509::GeneralName& name) {
  constexpr std::array kLabels{"", "email", "dns", "", "", "", "uri", "ip", ""};
  const std::string_view label = kLabels.at(static_cast<std::size_t>(name.form()));
  return label.empty() ? "" : labelled(label, std::string(name.text()));
}

Text general_name_text(const x509::GeneralName& name) {
  switch (name.form()) {
    case x509::NameForm::kOtherName:
      return labelled("other", dotted(name.other_name().type_id) + ':' +
                                   to_hex(name.other_name().value.whole()));
    case x509::NameForm::kX400Address:
      return "x400=";
    case x509::NameForm::kDirectoryName:
      return labelled("dir", name_text(name.directory_name(), characters_of));
    case x509::NameForm::kEdiPartyName:
      return labelled("edi", characters_of(name.edi_party_name().party_name));
    case x509::NameForm::kRegisteredId:
      return labelled("rid", dotted(name));
    default:
      return common_name_text(name);
  }
}

template <class T, class Describe>
Text extension_text(const x509::Typed<T>& extension, Describe describe) {
  return extension ? Text(describe(*extension)) : extension.present() ? Text() : "none";
}

template <class T, class Describe>
Text items_text(const x509::Typed<T>& extension, Describe describe) {
  return extension_text(extension, [&](const T& items) { return list_text(items, describe); });
}

Text entry_text(const x509::CrlEntry& entry) {
  const x509::Typed<der::Integer> reason = entry.decode_extensions().reason_code;
  if (!entry.revocation_date.valid || reason.unreadable()) return std::nullopt;
  return number_text(entry.serial_number) + '=' + std::to_string(entry.revocation_date.seconds) +
         (reason ? ':' + number_text(*reason) : "");
}

class Teller {
 public:
  explicit Teller(const Reading* like) : like_(like) {}

  void tell(const x509::Certificate& certificate) {
    const auto& names = certificate.subject_alt_name;
    const auto& basic = certificate.basic_constraints;
    add("alt_names", [&] { return items_text(names, common_name_text); });
    add("ca", [&] { return basic.unreadable() ? Text() : certificate.is_ca() ? "true" : "false"; });
    add_shared(certificate);
    add("key_usage", [&] {
      return extension_text(certificate.key_usage, [](const der::BitString& bits) {
        return key_usage_text([&bits](unsigned bit) { return bits.test(bit); });
      });
    });
    add("not_after", [&] { return time_text(certificate.not_after); });
    add("not_before", [&] { return time_text(certificate.not_before); });
    add("path_length", [&] {
      return extension_text(basic, [](const x509::BasicConstraints& value) {
        return value.path_length ? number_text(value.path_length) : "none";
      });
    });
    add("serial", [&] { return number_text(certificate.serial_number); });
    add_name("subject", certificate.subject);
    add("key_algorithm", [&] { return dotted(certificate.key_info.algorithm.algorithm); });
    add("all_alt_names", [&] { return items_text(names, general_name_text); });
    add("purposes", [&] { return items_text(certificate.extended_key_usage, dotted); });
    add("policies", [&] {
      return items_text(certificate.policies, [](const auto& each) { return dotted(each.policy); });
    });
    add_subtrees("permitted", certificate, &x509::NameConstraints::permitted);
    add_subtrees("excluded", certificate, &x509::NameConstraints::excluded);
  }

  void tell(const x509::Crl& crl) {
    add_shared(crl);
    add("this_update", [&] { return time_text(crl.this_update); });
    add("next_update", [&] { return time_text(crl.next_update); });
    add("crl_number", [&] { return extension_text(crl.number, number_text); });
    add("entries", [&] { return list_text(crl.entries, entry_text); });
  }

  Reading reading{.parsed = true};

 private:
  template <class Read>
  void add(const std::string& field, Read read) {
    if (like_ != nullptr && like_->find(field) == nullptr) return;
    if (Text text = read()) reading.fields.emplace_back(field, std::move(*text));
  }

  void add_name(const std::string& field, const x509::Name& name) {
    add(field, [&] { return name_text(name, contents_of); });
    add(field + "_text", [&] { return name_text(name, characters_of); });
    add(field + "_types", [&] { return name_text(name, tag_of); });
  }

  void add_subtrees(const std::string& field, const x509::Certificate& certificate,
                    der::List<x509::GeneralSubtree> x509::NameConstraints::*list) {
    add(field, [&] {
      return extension_text(certificate.name_constraints, [list](const auto& value) {
        return list_text(value.*list,
                         [](const auto& each) { return general_name_text(each.base); });
      });
    });
  }

  template <class Object>
  void add_shared(const Object& object) {
    add_name("issuer", object.issuer);
    add("version",
        [&] { return object.version() == 0 ? Text() : std::to_string(object.version()); });
    add("signature_algorithm", [&] { return dotted(object.signature_algorithm.algorithm); });
    add("extensions", [&] {
      return list_text(object.extensions, [](const x509::Extension& each) {
        return dotted(each.id) + (each.critical ? "!" : "");
      });
    });
  }

  const Reading* like_;
};

}  // namespace

Reading own_reading(const conformance::Case& test_case, path::Source source, const Reading* like) {
  const auto read = [like](const auto& object) {
    Teller teller(like);
    if (!object.intact) return Reading();
    teller.tell(object);
    return std::move(teller.reading);
  };
  Diagnostics ignored;
  return source.role == path::Role::kCrl
             ? read(x509::decode_crl(test_case.object(source), ignored))
             : read(x509::decode_certificate(test_case.object(source), ignored));
}

}  // namespace dervish::differential
