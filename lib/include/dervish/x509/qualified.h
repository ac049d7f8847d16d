#pragma once

// Typed views of what RFC 3039 and RFC 3739 add. The base profiles do not know these extensions,
// so they are decoded on request rather than with the certificate.

#include <optional>
#include <vector>

#include <dervish/der/reader.h>
#include <dervish/x509/algorithm.h>
#include <dervish/x509/certificate.h>

namespace dervish::x509 {

struct BiometricData {
  der::Integer predefined_type;  // picture (0) or handwritten-signature (1); or else:
  der::Oid type_id;
  AlgorithmIdentifier hash_algorithm;
  der::Element hash;
  der::Element source_uri;

  static BiometricData read(der::Reader& in, const char* name);
};

struct SemanticsInformation {
  der::Oid identifier;
  GeneralNames registration_authorities;
};

struct QcStatement {
  der::Oid id;
  der::Element info;
  std::optional<SemanticsInformation> semantics;  // For the two pkixQCSyntax statements.

  static QcStatement read(der::Reader& in, const char* name);
};

// The values in subjectDirectoryAttributes, in their order.
struct PersonalData {
  std::vector<der::Element> titles;
  std::vector<der::Time> dates_of_birth;
  std::vector<der::Element> places_of_birth;
  std::vector<der::Element> genders;
  std::vector<der::Element> countries_of_citizenship;
  std::vector<der::Element> countries_of_residence;
};

struct QualifiedExtensions {
  Typed<der::List<BiometricData>> biometric_info;
  Typed<der::List<QcStatement>> statements;
  PersonalData personal_data;
};

QualifiedExtensions decode_qualified(const Certificate& certificate, Diagnostics& log);

}  // namespace dervish::x509
