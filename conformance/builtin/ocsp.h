#pragma once

// What the cases and the situations of OCSP share.

#include <functional>

#include "conformance/builtin/edits.h"

namespace dervish::conformance::builtin {

using ResponseEdit = std::function<void(OcspResponse&)>;

// Each is an edit of the leaf's response, of its answer, or of the delegate that it has.
inline auto in_response(ResponseEdit edit) {
  return [change = std::move(edit)](Chain& chain) { change(chain.responses.at(0)); };
}
inline auto in_answer(std::function<void(OcspAnswer&)> edit) {
  return in_response([change = std::move(edit)](OcspResponse& r) { change(r.answer()); });
}
inline auto in_delegate(std::function<void(Certificate&)> edit) {
  return in_response([change = std::move(edit)](OcspResponse& r) { change(r.delegate.value()); });
}
inline auto saying(Der status) {
  return in_answer([said = std::move(status)](OcspAnswer& answer) { answer.status = said; });
}
// In seconds from kNow.
inline auto lasting(std::int64_t start, std::optional<std::int64_t> end) {
  return in_response([=](OcspResponse& response) {
    response.produced_at = response.answer().this_update = generalized_time(kNow + start);
    response.answer().next_update = end ? generalized_time(kNow + *end) : Der();
  });
}

inline void with_response(Chain& chain) { chain.add_responses(); }
inline void with_delegate(Chain& chain) {
  chain.add_responses();
  chain.responses[0].delegate = ocsp_responder();
}
// It has no ocsp-nocheck, and a second response, from the CA, says that it is good.
inline void with_checked_delegate(Chain& chain) {
  with_delegate(chain);
  chain.responses[0].delegate->extensions.remove(oid::kOcspNoCheck);
  const Der serial = chain.responses[0].delegate->serial;
  chain.responses.emplace_back(0).answer().serial = serial;
}
// The same where every status is required, and the delegate says where its own is to be had.
inline void with_announced_delegate(Chain& chain) {
  chain.set_intermediates(0);
  with_checked_delegate(chain);
  chain.options.revocation = path::Revocation::kChain;
  chain.responses[0].delegate->extensions.add(chain.leaf.extensions.at(oid::kAuthorityInfoAccess));
}
inline void with_nonce(Chain& chain) {
  chain.add_responses();
  chain.responses[0].extensions.add(ocsp_nonce(chain.options.ocsp_nonce.emplace(32, 1)));
}

}  // namespace dervish::conformance::builtin
