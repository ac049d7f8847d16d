// ORAddress, with the upper bounds of RFC 5280 appendix A.1.

#include <dervish/der/strings.h>
#include <dervish/x509/general_name.h>

#include <array>
#include <span>

namespace dervish::x509 {
namespace {

using der::context;
using der::context_constructed;
using der::kInner;
using der::kItem;
using der::kNumericString;
using der::kPrintableString;
using der::kTeletexString;
using der::Reader;
using der::Tag;

struct Size {
  std::size_t least;
  std::size_t most;
};

// A string component of a SEQUENCE or SET.
struct Component {
  const char* name;
  Tag tag;
  Tag type;
  std::size_t most;
};

void check_size(Reader& in, const der::Element& element, std::size_t count, Size size) {
  if (element && (count < size.least || count > size.most)) in.note(Rule::kAsn1Size, element);
}

void read_string(Reader& in, const char* name, Tag type, Size size, Tag tag) {
  const der::Element value = in.string(type, name, tag);
  check_size(in, value, der::character_count(type, value.content()), size);
}

void read_string(Reader& in, Tag type, std::size_t most) {
  read_string(in, kItem, type, {1, most}, type);
}

bool read_optional(Reader& in, const Component& component) {
  if (!in.at(component.tag)) return false;
  read_string(in, component.name, component.type, {1, component.most}, component.tag);
  return true;
}

// CHOICE { NumericString, PrintableString }
void read_code(Reader& in, Size numeric, Size printable) {
  const Tag type = in.at(kNumericString) ? kNumericString : kPrintableString;
  read_string(in, kInner, type, type == kNumericString ? numeric : printable, type);
}

void read_optional_code(Reader& in, const char* name, Tag tag, Size numeric, Size printable) {
  if (!in.at(tag)) return;
  in.constructed(tag, name, [&](Reader& inner) { read_code(inner, numeric, printable); });
}

template <class F>
void read_list(Reader& in, const char* name, Tag tag, std::size_t most, F read_entry) {
  std::size_t count = 0;
  const der::Element list = in.constructed(tag, name, [&](Reader& entries) {
    for (; !entries.done(); ++count) read_entry(entries);
  });
  check_size(in, list, count, {1, most});
}

// A SET of strings, listed in the order of their tags.
void read_set(Reader& in, const char* name, Tag tag, std::span<const Component> components,
              const char* first_required) {
  unsigned seen = 0;
  bool sorted = true;
  const der::Element set = in.constructed(tag, name, [&](Reader& fields) {
    for (std::size_t i = 0; i < components.size();) {
      if ((seen >> i & 1) != 0 || !read_optional(fields, components[i])) {
        ++i;
        continue;
      }
      sorted = sorted && seen >> i == 0;
      seen |= 1U << i;
      i = 0;
    }
    if (first_required != nullptr && (seen & 1) == 0) fields.no_alternative(first_required);
  });
  if (!sorted) in.note(Rule::kDerSetNotSorted, set);
}

void read_personal_name(Reader& in, const char* name, Tag tag, Tag type) {
  const std::array<Component, 4> parts = {{{"surname", context(0), type, 40},
                                           {"given-name", context(1), type, 16},
                                           {"initials", context(2), type, 5},
                                           {"generation-qualifier", context(3), type, 3}}};
  read_set(in, name, tag, parts, "surname");
}

void read_unit_names(Reader& in, const char* name, Tag tag, Tag type) {
  read_list(in, name, tag, 4, [type](Reader& units) { read_string(units, type, 32); });
}

void read_domain_defined(Reader& in, const char* name, Tag type) {
  read_list(in, name, der::kSequence, 4, [type](Reader& attributes) {
    attributes.sequence(kItem, [type](Reader& fields) {
      read_string(fields, "type", type, {1, 8}, type);
      read_string(fields, "value", type, {1, 128}, type);
    });
  });
}

void read_standard_attributes(Reader& in) {
  read_optional_code(in, "country-name", {der::TagClass::kApplication, true, 1}, {3, 3}, {2, 2});
  read_optional_code(in, "administration-domain-name", {der::TagClass::kApplication, true, 2},
                     {0, 16}, {0, 16});
  read_optional(in, {"network-address", context(0), kNumericString, 16});
  read_optional(in, {"terminal-identifier", context(1), kPrintableString, 24});
  read_optional_code(in, "private-domain-name", context_constructed(2), {1, 16}, {1, 16});
  read_optional(in, {"organization-name", context(3), kPrintableString, 64});
  read_optional(in, {"numeric-user-identifier", context(4), kNumericString, 32});
  if (in.at(context(5))) {
    read_personal_name(in, "personal-name", context_constructed(5), kPrintableString);
  }
  if (in.at(context(6))) {
    read_unit_names(in, "organizational-unit-names", context_constructed(6), kPrintableString);
  }
}

void read_unformatted_postal_address(Reader& fields) {
  if (fields.at(der::kSequence)) {
    read_list(fields, "printable-address", der::kSequence, 6,
              [](Reader& lines) { read_string(lines, kPrintableString, 30); });
  }
  read_optional(fields, {"teletex-string", kTeletexString, kTeletexString, 180});
}

void read_e163_4_address(Reader& fields) {
  read_string(fields, "number", kNumericString, {1, 15}, context(0));
  read_optional(fields, {"sub-address", context(1), kNumericString, 40});
}

// INTEGER (0..256)
std::int64_t read_small_integer(Reader& in, const char* name, Tag tag) {
  const der::Integer number = in.non_negative(name, tag);
  if (number.clamped() > 256) in.note(Rule::kAsn1Size, number);
  return number.clamped();
}

void read_extension_value(Reader& in, std::int64_t type) {
  static constexpr std::array<Component, 2> kPdsParameter = {
      {{"printable-string", kPrintableString, kPrintableString, 30},
       {"teletex-string", kTeletexString, kTeletexString, 30}}};
  if (type == 1) return read_string(in, kPrintableString, 64);
  if (type == 2 || type == 3) return read_string(in, kTeletexString, 64);
  if (type == 4) return read_personal_name(in, kInner, der::kSet, kTeletexString);
  if (type == 5) return read_unit_names(in, kInner, der::kSequence, kTeletexString);
  if (type == 6) return read_domain_defined(in, kInner, kTeletexString);
  if (type == 7) return read_string(in, kPrintableString, 16);
  if (type == 8) return read_code(in, {3, 3}, {2, 2});
  if (type == 9) return read_code(in, {1, 16}, {1, 16});
  if (type == 23) {
    read_small_integer(in, kInner, der::kInteger);
  } else if (type == 16) {
    in.constructed(der::kSet, kInner, read_unformatted_postal_address);
  } else if (type >= 10 && type <= 21) {
    read_set(in, kInner, der::kSet, kPdsParameter, nullptr);
  } else if (type == 22 && in.at(der::kSequence)) {
    in.sequence(kInner, read_e163_4_address);
  } else {
    in.any(kInner);
  }
}

struct ExtensionAttribute {
  static ExtensionAttribute read(Reader& in, const char* name) {
    in.sequence(name, [](Reader& fields) {
      const std::int64_t type = read_small_integer(fields, "extension-attribute-type", context(0));
      fields.constructed(context_constructed(1), "extension-attribute-value",
                         [type](Reader& inner) { read_extension_value(inner, type); });
    });
    return {};
  }
};

}  // namespace

X400Address X400Address::read_fields(Reader& in) {
  X400Address address;
  address.standard_attributes =
      in.sequence("built-in-standard-attributes", read_standard_attributes);
  if (in.at(der::kSequence)) {
    address.domain_defined_attributes = Reader(in.rest(), nullptr).element(kInner);
    read_domain_defined(in, "built-in-domain-defined-attributes", kPrintableString);
  }
  if (in.at(der::kSet)) {
    const auto attributes = in.set_of<ExtensionAttribute>("extension-attributes", Rule::kAsn1Size);
    check_size(in, attributes, attributes.count(), {0, 256});
    address.extension_attributes = static_cast<const der::Element&>(attributes);
  }
  return address;
}

}  // namespace dervish::x509
