#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <dervish/catalogue.h>
#include <dervish/der/reader.h>

namespace dervish::x509 {

struct AttributeTypeAndValue {
  der::Element element;
  der::Oid type;
  der::Element value;

  static AttributeTypeAndValue read(der::Reader& in, const char* name);
};

struct RelativeDistinguishedName : der::List<AttributeTypeAndValue> {
  static RelativeDistinguishedName read(der::Reader& in, const char* name);
};

struct Name : der::List<RelativeDistinguishedName> {
  static Name read(der::Reader& in, const char* name);

  template <class F>
  void for_each_attribute(F visit) const {
    for (const RelativeDistinguishedName& rdn : *this) {
      for (const AttributeTypeAndValue& attribute : rdn) visit(attribute);
    }
  }
  [[nodiscard]] bool has(Bytes attribute_type) const;
};

enum class NameMatching : std::uint8_t {
  kRfc4518,  // RFC 5280 7.1: every DirectoryString type, after string preparation.
  kLegacy,   // RFC 3280 4.1.2.4: PrintableString without case or spacing, the rest as octets.
};

constexpr NameMatching name_matching(ProfileSet profiles) {
  return profiles.legacy() ? NameMatching::kLegacy : NameMatching::kRfc4518;
}

// A form in which two names match exactly if they are equal, and a name lies in a subtree exactly
// if it starts with the subtree's form. A name's form is its RDNs' forms one after another. A
// value that cannot be prepared matches only the same octets; see NameOutline.
std::string comparison_form(const Name& name, NameMatching matching);
std::string comparison_form(const RelativeDistinguishedName& rdn, NameMatching matching);

bool names_match(const Name& a, const Name& b, NameMatching matching);

// What is certain about a name, for where it is the failure to match that lets a certificate pass:
// an excluded subtree, or the issuer of a CRL's entry. RFC 4518 leaves a comparison undefined when
// a value cannot be prepared, so such a value might match any other of its attribute type.
// "O=Acme \u20b9" might match "O=Other", but not "OU=Acme". Names that match also might.
class NameOutline {
 public:
  NameOutline() = default;
  NameOutline(const Name& name, NameMatching matching);

  [[nodiscard]] bool might_match(const NameOutline& other) const;
  [[nodiscard]] bool might_be_within(const NameOutline& subtree) const;

 private:
  struct Attribute {
    std::size_t rdn;
    std::string type;
    std::optional<std::string> value;  // Nothing if it is not known.
  };
  std::vector<Attribute> attributes_;
};

// "C=US, O=Example, CN=Root" in the order of the encoding, as UTF-8. Separators and control
// characters inside a value are escaped as in RFC 4514.
std::string to_string(const Name& name);

}  // namespace dervish::x509
