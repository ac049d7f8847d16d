#pragma once

// Places in an object, in a maintainer's words.

#include <cstddef>
#include <string>

#include <dervish/x509/general_name.h>

#include "conformance/case.h"

namespace dervish::differential {

// It has views into the object.
struct Site {
  // "nameConstraints.excludedSubtrees.dNSName", "subject.commonName", "validity.notAfter".
  std::string field;
  Bytes element;    // The innermost that has a name.
  Bytes top;        // The field of the signed part that holds it, such as the whole subject.
  Bytes extension;  // The Extension that holds it.
  Bytes extension_id;
  bool in_value = false;  // Inside that extension's value.
  Bytes any;              // The value that holds it, of a type that the profile leaves open.
  std::optional<x509::NameForm> form;  // Of the GeneralName that holds it.
};

Site place_at(Bytes object, path::Role role, std::size_t offset);

// The AlgorithmIdentifier that follows the signed part.
Bytes signature_algorithm_in(Bytes object, path::Role role);

// Whether a standard or a vendor has defined this extension, so that a library may know it.
bool is_known_extension(Bytes id);

// The identifier's name, or `otherwise` if it has none.
std::string name_or(Bytes id, std::string_view otherwise);

}  // namespace dervish::differential
