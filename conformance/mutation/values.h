#pragma once

// Generated values that conform to RFC 5280, for operators to use as they are or to spoil.

#include <cstddef>
#include <string>
#include <string_view>

#include "conformance/builder/extensions.h"
#include "conformance/der_tree/random.h"

namespace dervish::conformance::mutation {

Buffer random_octets(std::size_t count, Random& random);
// A positive INTEGER whose contents take exactly `octets`.
Buffer positive_integer(std::size_t octets, Random& random);
// A serial number that is close to `serial` in some way, and not equal to it.
Buffer other_serial(Bytes serial, Random& random);
// The contents of an identifier that no standard defines.
Buffer unknown_id(Random& random);
build::Extension unknown_extension(Random& random);

// A DNS label that starts and ends with a letter, and a host of two or three labels under .example.
std::string label(Random& random);
std::string host(Random& random);
std::string mailbox(Random& random);
// An http or https URI for this host, with any of the other parts that RFC 3986 allows.
std::string uri_at(std::string_view host_name, Random& random);
// The text with the case of some ASCII letters changed; of at least one, if it has any.
std::string recased(std::string_view text, Random& random);

// A relative distinguished name of one or two attributes.
Buffer random_rdn(Random& random);
// A GeneralName of any form but x400Address.
Buffer random_general_name(Random& random);

}  // namespace dervish::conformance::mutation
