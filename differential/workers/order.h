#pragma once

#include <algorithm>
#include <vector>

namespace dervish::worker {

// For libraries that expect a chain as TLS sends it: keeps the first certificate first, and puts
// after each one those that are named as its issuer. Others follow in their own order.
template <class Certificate, class IsIssuerOf>
void order_as_chain(std::vector<Certificate>& certificates, IsIssuerOf is_issuer_of) {
  if (certificates.empty()) return;
  auto placed = certificates.begin() + 1;
  for (auto child = certificates.begin(); child != placed; ++child) {
    placed = std::stable_partition(placed, certificates.end(), [&](const Certificate& each) {
      return is_issuer_of(each, *child);
    });
  }
}

}  // namespace dervish::worker
