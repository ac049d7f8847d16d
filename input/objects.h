#pragma once

#include <memory>
#include <string>
#include <vector>

#include <dervish/bytes.h>

namespace dervish::input {

enum class ObjectKind {
  kCertificate,
  kCrl,
  kOcspResponse,
  kUnknown,  // ASN.1 of no known shape. It could be a damaged key, so its values are not for print.
};

// A certificate, CRL or OCSP response out of its wrapper. The bytes are as the file has them,
// faults included.
struct InputObject {
  ObjectKind kind = ObjectKind::kUnknown;
  Bytes der;
  std::shared_ptr<const void> storage;  // Keeps `der` alive.
  Bytes trust_settings{};               // OpenSSL's (trust.h), if it has them.
};

// What one file holds. The messages are to follow the file's name, and never quote its contents.
struct InputFile {
  std::string name;
  std::vector<InputObject> objects;
  std::vector<std::string> errors;  // What could not be read.
  std::vector<std::string> notes;   // What was passed over: keys, requests and the like.
  // Of those, what may hold a certificate or a revocation: key stores, messages and unknown data.
  std::vector<std::string> unopened;
  // Of those, what is known to be able to hold a revocation: compressed data.
  std::vector<std::string> may_revoke;
  // Whether objects were picked out of a document, such as JSON or YAML, that is about more.
  bool is_document = false;

  // The file's name, with "#2" after it when the file holds several objects.
  [[nodiscard]] std::string name_of(std::size_t index) const;
};

// What to make of a sound file that holds something else, or nothing.
enum class OtherFiles { kAreErrors, kAreSkipped };

// Finds the certificates, CRLs and OCSP responses in a file's contents, in any form that
// docs/commands.md lists. DER is not copied. Unless other files are skipped, the result has an
// object or an error. An object's structure alone decides what it is. A damaged wrapper is an error
// that gives its place.
InputFile read_objects(std::string name, std::string contents,
                       OtherFiles others = OtherFiles::kAreErrors);

}  // namespace dervish::input
