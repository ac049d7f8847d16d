#pragma once

// A request of the worker protocol, as a bug sees it.

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>

#include <string_view>
#include <vector>

#include "conformance/case.h"

namespace dervish::planting::exam {

// One of these four, and the others are empty. What is in a response has the response's source.
struct Object {
  path::Source source;
  x509::Certificate certificate;
  x509::Crl crl;
  x509::OcspResponse response;
  x509::SingleResponse answer;
};

// Whether responderID has the certificate's subject, as it is encoded, or the hash of its key.
bool names_as_responder(const x509::OcspResponse& response, const x509::Certificate& certificate);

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

  // OCSP. None of these either if revocation is off.
  std::vector<Object> responses;
  std::vector<Object> answers;         // Of all the responses.
  std::vector<Object> target_answers;  // Those that have the target's serial number.
  std::vector<Object> included;        // The certificates in all the responses.
  std::vector<Object> responders;      // Those that their response names.
};

}  // namespace dervish::planting::exam
