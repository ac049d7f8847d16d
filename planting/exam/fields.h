#pragma once

// Where a bug may look: the fields of certificates, CRLs and OCSP responses, and the roles that
// have them.

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "conformance/der_tree/random.h"
#include "planting/exam/request.h"

namespace dervish::planting::exam {

// The objects that a bug is about.
enum class Scope : std::uint8_t { kCertificates /* and CRLs */, kOcsp };

// The choices that make one bug. Its fields are picked from within `scope`.
struct Random : conformance::Random {
  using conformance::Random::Random;

  Scope scope = Scope::kCertificates;
};

// Every instance of a field in one object, in the order of the encoding.
using Values = std::vector<der::Element>;

enum class Type : std::uint8_t {
  kText,       // An IA5String, such as a host name.
  kAttribute,  // A string of any type.
  kNumber,
  kSerial,  // A number that may be large.
  kTime,
  kOctets,
  kBits,
  kIdentifier,
  kName,  // A GeneralName.
  kStructure,
};

enum class Holder : std::uint8_t {
  kCertificate,
  kCa,
  kCrl,
  kResponse,
  kAnswer,
  kIncluded,  // A certificate in a response.
};

struct Field {
  std::string name;
  Type type{};
  Holder holder{};
  Reason check{};  // The one that reads it, or kNone.
  std::function<Values(const Object&)> read;
  std::vector<Bytes> usual{};  // For an identifier, some that it may be.
};

// Of the scope. With no types, of any type.
const Field& pick_field(Random& random, std::initializer_list<Type> types = {});
// Whatever the scope, only of certificates, or only of CRLs.
const Field& pick_certificate_field(Random& random, std::initializer_list<Type> types = {});
const Field& pick_crl_field(Random& random, std::initializer_list<Type> types = {});
// In Scope::kOcsp, only of this holder.
const Field& pick_field_of(Random& random, Holder holder, std::initializer_list<Type> types = {});

struct Role {
  std::string name;  // "an intermediate"
  std::span<const Object> (*objects)(const Request&) = nullptr;
};

Role pick_role(Random& random, Holder holder);

// The moment of a field of Type::kTime.
std::int64_t seconds_of(const der::Element& time);

}  // namespace dervish::planting::exam
