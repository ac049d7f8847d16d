#include <dervish/der/strings.h>
#include <dervish/x509/general_name.h>
#include <dervish/x509/name.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

#include "x509/unicode.h"

namespace dervish::x509 {
namespace {

// Appends `part` so that where it ends can be told from what was appended.
void append_delimited(std::string& out, std::string_view part) {
  std::size_t size = part.size();
  for (; size >= 0x80; size >>= 7) out += static_cast<char>(size | 0x80);
  out += static_cast<char>(size);
  out += part;
}

bool is_plain_ascii(Bytes text) {
  return std::all_of(text.begin(), text.end(), [](auto c) { return c >= 0x20 && c <= 0x7e; });
}

// All that string preparation does to plain ASCII.
void append_folded(std::string& out, std::string_view text) {
  std::size_t end = out.size();
  const std::size_t start = end;
  out.resize(start + text.size());
  for (const char character : text) {
    if (character == ' ' && (end == start || out[end - 1] == ' ')) continue;
    out[end++] =
        character >= 'A' && character <= 'Z' ? static_cast<char>(character | 0x20) : character;
  }
  out.resize(end > start && out[end - 1] == ' ' ? end - 1 : end);
}

// Appends the value as text that ignores what the matching rule ignores, if there is such a rule.
bool append_text(std::string& out, const AttributeTypeAndValue& attribute, NameMatching matching) {
  const der::Element& value = attribute.value;
  const der::Tag tag = value.tag();
  const bool modern = matching == NameMatching::kRfc4518;
  if (tag == der::kIa5String) {
    // RFC 5280 4.1.2.6 and 7.3.
    const bool ignores_case =
        attribute.type == oid::kEmailAddress || (modern && attribute.type == oid::kDomainComponent);
    if (ignores_case) out += lower_case(value.text());
    return ignores_case;
  }
  if (modern ? !is_directory_string(tag) : tag != der::kPrintableString) return false;
  if (tag != der::kBmpString && tag != der::kUniversalString && is_plain_ascii(value.content())) {
    append_folded(out, value.text());
    return true;
  }
  if (!modern) return false;
  const std::optional<std::u32string> text = der::decode_string(tag, value.content());
  const std::optional<std::string> prepared = text ? prepare_string(*text) : std::nullopt;
  if (prepared) out += *prepared;
  return prepared.has_value();
}

std::string attribute_form(const AttributeTypeAndValue& attribute, NameMatching matching) {
  std::string form;
  form.reserve(attribute.element.whole().size());
  append_delimited(form, attribute.type.text());
  form += 't';
  if (!append_text(form, attribute, matching)) {
    form.back() = 'b';
    form += as_text(attribute.value.whole());
  }
  return form;
}

void append_rdn(std::string& out, const RelativeDistinguishedName& rdn, NameMatching matching) {
  if (rdn.count() == 1) {
    append_delimited(out, attribute_form(*rdn.begin(), matching));
  } else {
    std::vector<std::string> forms;
    for (const AttributeTypeAndValue& attribute : rdn) {
      forms.push_back(attribute_form(attribute, matching));
    }
    std::sort(forms.begin(), forms.end());
    for (const std::string& form : forms) append_delimited(out, form);
  }
  out += '\0';  // No attribute's form is empty, so this ends the RDN.
}

// A string is prepared whatever its type, since a verifier passes an O that is an IA5String.
std::optional<std::string> known_value(const AttributeTypeAndValue& attribute,
                                       NameMatching matching) {
  if (matching == NameMatching::kLegacy) return attribute_form(attribute, matching);
  const der::Element& value = attribute.value;
  std::string folded;
  if (value.tag() != der::kIa5String && append_text(folded, attribute, matching)) return folded;
  if (is_directory_string(value.tag())) return std::nullopt;
  const std::optional<std::u32string> text = der::decode_string(value.tag(), value.content());
  return text ? prepare_string(*text) : std::nullopt;
}

std::string short_name(const der::Oid& type) {
  static constexpr std::array<oid::Named, 8> kShort = {{{"CN", oid::kCommonName},
                                                        {"C", oid::kCountryName},
                                                        {"L", oid::kLocalityName},
                                                        {"ST", oid::kStateOrProvinceName},
                                                        {"O", oid::kOrganizationName},
                                                        {"OU", oid::kOrganizationalUnitName},
                                                        {"DC", oid::kDomainComponent},
                                                        {"UID", oid::kUserId}}};
  for (const oid::Named& named : kShort) {
    if (type == named.content) return std::string(named.name);
  }
  return oid::describe(type.content());
}

std::string value_to_string(const der::Element& value) {
  const std::optional<std::u32string> text = der::decode_string(value.tag(), value.content());
  if (!text) return '#' + to_hex(value.whole());
  std::string escaped;
  for (const char32_t character : *text) {
    const std::string octets = der::to_utf8({&character, 1});
    if (character < 0x20 || (character >= 0x7f && character <= 0x9f)) {
      for (const std::uint8_t octet : as_bytes(octets)) escaped += '\\' + to_hex({&octet, 1});
      continue;
    }
    if (std::u32string_view(U",+\"\\<>;").find(character) != std::u32string_view::npos ||
        (character == U'#' && escaped.empty())) {
      escaped += '\\';
    }
    escaped += octets;
  }
  return escaped;
}

}  // namespace

AttributeTypeAndValue AttributeTypeAndValue::read(der::Reader& in, const char* name) {
  AttributeTypeAndValue attribute;
  attribute.element = in.sequence(name, [&](der::Reader& fields) {
    attribute.type = fields.oid("type");
    attribute.value = fields.any("value");
  });
  return attribute;
}

RelativeDistinguishedName RelativeDistinguishedName::read(der::Reader& in, const char* name) {
  return {in.set_of<AttributeTypeAndValue>(name, Rule::kNameRdnEmpty)};
}

[[gnu::flatten]] Name Name::read(der::Reader& in, const char* name) {
  return {in.sequence_of<RelativeDistinguishedName>(name)};
}

bool Name::has(Bytes attribute_type) const {
  return any_of([&](const RelativeDistinguishedName& rdn) {
    return rdn.any_of([&](const auto& attribute) { return attribute.type == attribute_type; });
  });
}

std::string comparison_form(const RelativeDistinguishedName& rdn, NameMatching matching) {
  std::string form;
  append_rdn(form, rdn, matching);
  return form;
}

std::string comparison_form(const Name& name, NameMatching matching) {
  std::string form;
  form.reserve(name.content().size());
  for (const RelativeDistinguishedName& rdn : name) append_rdn(form, rdn, matching);
  return form;
}

bool names_match(const Name& a, const Name& b, NameMatching matching) {
  return a.content() == b.content() || comparison_form(a, matching) == comparison_form(b, matching);
}

NameOutline::NameOutline(const Name& name, NameMatching matching) {
  std::size_t index = 0;
  for (const RelativeDistinguishedName& rdn : name) {
    for (const AttributeTypeAndValue& attribute : rdn) {
      attributes_.push_back(
          {index, std::string(attribute.type.text()), known_value(attribute, matching)});
    }
    ++index;
  }
  std::ranges::sort(attributes_, {}, [](const Attribute& each) {
    return std::tie(each.rdn, each.type, each.value);
  });
  // An RDN is a set, so one unknown value leaves the order of all of its type unknown.
  for (std::size_t i = 1; i < attributes_.size(); ++i) {
    const Attribute& before = attributes_[i - 1];
    if (!before.value && before.rdn == attributes_[i].rdn && before.type == attributes_[i].type) {
      attributes_[i].value.reset();
    }
  }
}

bool NameOutline::might_match(const NameOutline& other) const {
  return attributes_.size() == other.attributes_.size() && might_be_within(other);
}

bool NameOutline::might_be_within(const NameOutline& subtree) const {
  const auto [own, theirs] = std::ranges::mismatch(
      attributes_, subtree.attributes_, [](const Attribute& a, const Attribute& b) {
        return a.rdn == b.rdn && a.type == b.type && (!a.value || !b.value || *a.value == *b.value);
      });
  // The subtree has to end where one of the name's RDNs does.
  return theirs == subtree.attributes_.end() &&
         (own == attributes_.begin() || own == attributes_.end() || own->rdn != (own - 1)->rdn);
}

std::string to_string(const Name& name) {
  std::string text;
  for (const RelativeDistinguishedName& rdn : name) {
    const char* separator = text.empty() ? "" : ", ";
    for (const AttributeTypeAndValue& attribute : rdn) {
      text += separator + short_name(attribute.type) + '=' + value_to_string(attribute.value);
      separator = " + ";
    }
  }
  return text;
}

}  // namespace dervish::x509
