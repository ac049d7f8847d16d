#pragma once

// The values in a case, under names that are the same wherever the ASN.1 is the same. Measures are
// taken of these and moves are made on them, so neither has to know what a field is for.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/case.h"

namespace dervish::differential {

enum class ValueType : std::uint8_t { kStructure, kText, kNumber, kTime, kOid, kBits, kOctets };

inline std::string_view own_part(std::string_view field) {
  constexpr std::string_view kIncluded = "certs.";
  return field.substr(field.starts_with(kIncluded) ? kIncluded.size() : 0);
}

struct Place {
  // Without indexes, and with an extension, an attribute or a form of name for what holds it:
  // "nameConstraints.excludedSubtrees.dNSName", "subject.commonName", "extKeyUsage[]".
  std::string field;
  ValueType type = ValueType::kStructure;
  std::uint8_t tag = 0;
  Bytes element;  // Empty for an input.
  Bytes content;
  std::size_t offset = 0;
  std::int64_t number = 0;  // The value of a number or a time, or the nearest that fits.

  std::size_t parent = 0;
  std::size_t item = 0;   // Its place in the list that it is in, from 1; 0 if it is in none.
  std::size_t items = 0;  // How many it has, if it is a list.
  bool is_item = false;   // It is itself an item, and not part of one.
  bool is_inner = false;  // It has its parent's field, as an extension's value has.
  bool is_extension = false;
  bool is_choice = false;  // The field's last step is a form of name or a type of attribute.

  [[nodiscard]] std::string_view last_step() const {
    return std::string_view(field).substr(field.rfind('.') + 1);
  }
  // Its field as the innermost object has it: "issuer" for "certs.issuer".
  [[nodiscard]] std::string_view own_field() const { return own_part(field); }
  // Whether it is part of a key, or says how the object is signed.
  [[nodiscard]] bool follows_keys() const {
    return own_field().starts_with("signature") || own_field().starts_with("subjectPublicKeyInfo");
  }
};

inline std::string_view first_step(std::string_view field) {
  return field.substr(0, field.find_first_of(".["));
}

// Whether the field has these steps in this order, as "a.b.c" has "a.c".
bool has_steps(std::string_view field, std::string_view steps);

// The innermost place that the octet belongs to; null if there is none.
const Place* place_at(const std::vector<Place>& places, std::size_t offset);

// Parents first, with views into the object. The signature's value is left out, and
// so are all but about a dozen items at each end of a list.
std::vector<Place> places_in(Bytes object, path::Role role);

// An object with its places. Cases share most of their objects, so each thread keeps recent ones.
struct Placed {
  Buffer object;
  x509::ObjectType type{};
  std::vector<Place> places;
  // For Facts: the keys and values of its own measures, sorted, and the time that they are for.
  mutable std::vector<std::pair<std::uint32_t, std::int64_t>> measures;
  mutable std::optional<std::int64_t> measured_at;
};
std::shared_ptr<const Placed> placed(const Buffer& object, path::Role role);

// What the case asks for, and how many objects it gives. They have views into the case.
std::vector<Place> inputs_in(const conformance::Case& test_case);

}  // namespace dervish::differential
