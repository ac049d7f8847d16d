// Input: an OCSP response. The target `path` has responses in use.

#include <dervish/x509/ocsp.h>

#include "fuzz/harness/properties.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

void check_answers(const x509::OcspResponse& response) {
  for (const x509::SingleResponse& single : response.responses) {
    require(single.cert_id.serial_number && single.cert_status && single.this_update.valid,
            "an answer reads the same without a log");
    require(single.cert_status.tag().number() == static_cast<std::uint64_t>(single.status),
            "a status is the one that its tag gives");
    require(bool{single.revocation_time} == (single.status == x509::CertStatus::kRevoked),
            "a revocation has a time, and nothing else has");
    require(!x509::to_string(single.reason()).empty(), "every reason has a name");
  }
}

void check(Bytes input) {
  const bool flawless = check_lint(input, x509::ObjectType::kOcspResponse, Choices(input));
  if (flawless) check_reencodes(input);

  const Result<x509::OcspResponse> response = x509::parse_ocsp_response(input);
  require(!flawless || response.has_value(), "what lint takes for DER is parsed");
  if (!response) return check_finding(response.error(), input);
  require(response->intact && !response->status_name().empty(),
          "a parsed response has all its fields");
  require(x509::guess_type(input) == x509::ObjectType::kOcspResponse,
          "a response is told from other objects");
  if (!response->tbs) return;
  require(bool{response->responder_name} != bool{response->responder_key_hash},
          "a responder is given in one way");
  // The outer encoding has it as octets.
  if (flawless) check_reencodes(response->tbs.whole());
  check_answers(*response);
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
