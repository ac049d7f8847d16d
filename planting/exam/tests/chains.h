#pragma once

#include <string>

#include "conformance/builder/chain.h"

namespace dervish::planting::exam {

namespace build = conformance::build;
using Response = build::OcspResponse;

// The plainest chain, after `edit`.
conformance::Case chain_with(const auto& edit) {
  build::Chain chain;
  edit(chain);
  return chain.to_case();
}

// The same with the plainest response, after `edit` of that.
conformance::Case response_with(const auto& edit) {
  return chain_with([&](build::Chain& chain) {
    chain.add_responses();
    edit(chain.responses.at(0));
  });
}

inline conformance::Case with_hosts(std::initializer_list<std::string> hosts) {
  Buffer names;
  for (const std::string& host : hosts) append(names, build::dns_name(host));
  return chain_with(
      [&](build::Chain& chain) { chain.leaf.extensions.set(build::subject_alt_name({names})); });
}

inline conformance::Case with_path_length(std::int64_t length) {
  return chain_with([&](build::Chain& chain) {
    chain.ca().extensions.set(build::basic_constraints(true, length));
  });
}

inline conformance::Case with_serial(std::int64_t serial) {
  return chain_with([&](build::Chain& chain) { chain.leaf.serial = build::integer(serial); });
}

inline conformance::Case valid_until(std::int64_t seconds) {
  return chain_with([&](build::Chain& chain) { chain.leaf.not_after = build::moment(seconds); });
}

}  // namespace dervish::planting::exam
