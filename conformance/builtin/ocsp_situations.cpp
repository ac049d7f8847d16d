// Each rule for an OCSP client at its plainest, as situations.cpp has the others.

#include "conformance/builtin/crossing.h"
#include "conformance/builtin/ocsp.h"

namespace dervish::conformance {

const std::vector<Situation>& ocsp_situations() {
  using namespace builtin;
  const auto by_ca = [](Rule rule, std::function<void(Chain&)> fault) {
    return Situation{rule, "leaf", with_response, std::move(fault)};
  };
  const auto by_delegate = [](Rule rule, std::function<void(Certificate&)> fault) {
    return Situation{rule, "delegate", with_delegate, in_delegate(std::move(fault))};
  };
  const Extension unknown = extension(kUnknownId, null()).critical();
  const Der revoked = revoked_status(kNow - 30 * kDay, CrlReason::kKeyCompromise);
  static const std::vector<Situation> kAll{
      by_ca(kOcspRevoked, saying(revoked)),
      {kOcspRevoked, "ca", [](Chain& c) { c.add_responses(path::Revocation::kChain); },
       [=](Chain& c) { c.responses[1].answer().status = revoked; }},
      by_ca(kOcspOnHold, saying(revoked_status(kNow - 30 * kDay, CrlReason::kCertificateHold))),
      by_ca(kOcspCertUnknown, saying(unknown_status())),
      by_ca(kOcspNotSuccessful, in_response([](OcspResponse& r) {
              r.status = enumerated(3);
              r.type.clear();
            })),
      by_ca(kOcspTypeUnknown, in_response([](OcspResponse& r) { r.type = object_id(kUnknownId); })),
      by_ca(kOcspUnknownCritical, in_response([=](OcspResponse& r) { r.extensions.add(unknown); })),
      by_ca(kOcspSingleUnknownCritical,
            in_answer([=](OcspAnswer& a) { a.extensions.add(unknown); })),
      by_ca(kOcspNoAnswer, in_answer([](OcspAnswer& a) { a.serial = integer(7); })),
      by_ca(kOcspHashUnsupported,
            in_answer([](OcspAnswer& a) { a.hash_algorithm = algorithm(kUnknownId); })),
      by_ca(kOcspSignature, in_response(spoil_signature)),
      by_ca(kOcspNotYetValid, lasting(3 * kDay, 10 * kDay)),
      by_ca(kOcspExpired, lasting(-10 * kDay, -3 * kDay)),
      by_ca(kOcspTooOld, lasting(-30 * kDay, {})),
      by_ca(kOcspResponderNotFound, in_response([](OcspResponse& r) {
              r.issued_by(Certificate::authority("Stranger", 61));
            })),
      {kOcspNonceMismatch, "leaf", with_nonce,
       in_response([](OcspResponse& r) { r.extensions.set(ocsp_nonce(Buffer(32, 2))); })},
      by_delegate(kOcspResponderOtherIssuer, spoil_signature),
      by_delegate(kOcspResponderPurpose,
                  [](Certificate& c) { c.extensions.remove(oid::kExtKeyUsage); }),
      by_delegate(kOcspResponderKeyUsage,
                  [](Certificate& c) { c.extensions.set(key_usage(kKeyAgreement)); }),
      by_delegate(kOcspResponderValidity,
                  [](Certificate& c) { c.not_after = moment(kNow - 3 * kDay); }),
      {kOcspResponderRevoked, "delegate", with_checked_delegate,
       [=](Chain& c) { c.responses[1].answer().status = revoked; }},
      {kOcspResponderStatusUnknown, "delegate", with_announced_delegate,
       [](Chain& c) { c.responses.pop_back(); }}};
  return kAll;
}

}  // namespace dervish::conformance
