#pragma once

// A request of the worker protocol, as a bug sees it.

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>

#include <string_view>
#include <vector>

#include "conformance/case.h"

namespace dervish::planting::exam {

// A certificate or a CRL. The other of the two is empty.
struct Object {
  path::Source source;
  x509::Certificate certificate;
  x509::Crl crl;
};

// The objects are views into `given`, so it can be moved but not copied.
struct Request {
  explicit Request(std::string_view line);
  // With no more of the case than a worker is told.
  explicit Request(const conformance::Case& test_case);
  Request(Request&&) = default;
  Request(const Request&) = delete;

  [[nodiscard]] const x509::Certificate& target() const { return path.front().certificate; }

  conformance::Case given;
  std::int64_t time = 0;
  // From the target up: the path that Dervish accepts, or the one that came closest.
  std::vector<Object> path;
  std::vector<Object> crls;               // None if revocation is off.
  std::vector<path::PathFinding> faults;  // Those for which Dervish rejects.
};

}  // namespace dervish::planting::exam
