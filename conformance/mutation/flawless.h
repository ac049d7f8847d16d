#pragma once

// What an object, or a part of one, would be if nothing were wrong with it.

#include "conformance/case.h"

namespace dervish::conformance::mutation {

// The builder's object for the same place in the case: with the same key and subject, from the same
// issuer, and valid at the case's time.
Buffer flawless_object(const Case& test_case, path::Source source, std::size_t form = 0);
// How many forms it has, the plainest first. A response comes from the CA or from a delegate.
constexpr std::size_t flawless_forms(path::Role role) {
  return role == path::Role::kOcspResponse ? 2 : 1;
}

// The first element with DER's tags and lengths throughout, and its strings in one piece.
Buffer reframed(Bytes element);

// A short and sound element that may stand where one with this tag did; empty if there is none.
Buffer plain_element(std::uint8_t tag, std::int64_t time);

}  // namespace dervish::conformance::mutation
