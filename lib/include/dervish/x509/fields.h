#pragma once

// Names for places in an object. They cost a second pass, so only findings and dumps pay for them.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include <dervish/bytes.h>
#include <dervish/diagnostics.h>
#include <dervish/finding.h>

namespace dervish::x509 {

enum class ObjectType : std::uint8_t { kCertificate, kCrl, kAnyDer, kOcspResponse };

// Tells the kinds of object apart by their shapes. What is too broken to tell is a certificate.
ObjectType guess_type(Bytes input);

struct Field {
  std::string_view path;  // "tbsCertificate.extensions[2].critical"; valid during the call.
  std::string_view name;  // The last step, "critical" or "[2]"; empty for a mere wrapper's inside.
  Bytes element;          // Identifier to contents; all that is left if the header is unreadable.
  std::size_t offset = 0;
  std::size_t depth = 0;
};

// Visits the elements in the order of the input, parents first. That includes those inside
// extension values, keys and signatures.
void for_each_field(Bytes input, ObjectType type, const std::function<void(const Field&)>& visit);

// Puts faults of `input` into words, keeping their order.
std::vector<Finding> to_findings(Bytes input, ObjectType type, std::span<const Fault> faults,
                                 ProfileSet profiles);

}  // namespace dervish::x509
