#pragma once

// Values for the mutator: near the edges of each ASN.1 type, and in the shapes that X.509 uses.

#include <cstdint>

#include <dervish/bytes.h>

#include "conformance/der_tree/random.h"

namespace dervish::conformance {

// A universal tag or a low context tag, in either form.
std::uint8_t random_tag(Random& random);

// Contents for a primitive element with `tag`: a change to `old`, or something new.
Buffer random_content(std::uint8_t tag, Bytes old, Random& random);

// A whole element, with up to `depth` levels inside it.
Buffer random_element(std::uint8_t tag, Random& random, unsigned depth = 3);

// The element with its text in another string type, or its moment in the other time type. Empty if
// `tag` is neither kind.
Buffer respell(std::uint8_t tag, Bytes content, Random& random);

// The element, written against one of the rules of X.690.
Buffer misencode(Bytes identifier, Bytes content, Random& random);

}  // namespace dervish::conformance
