// The status of a certificate from an OCSP response (RFC 6960 3.2).
#include "conformance/mutation/operators/vocabulary.h"
#include "conformance/mutation/variations/parts.h"

namespace dervish::conformance::mutation {
namespace {

// The edit is given the response for the leaf, which is the only source of a status.
void add_response_twins(Operators& all, std::string_view name,
                        const std::function<Rule(Site&, OcspResponse&, bool broken)>& edit) {
  all.twins(name, kLeaf, [edit](Site& at, bool broken) {
    at.drop_crls();
    at.reset_keys();
    at.issuer().extensions.set(key_usage(x509::key_usage::kDigitalSignature |
                                         x509::key_usage::kKeyCertSign |
                                         x509::key_usage::kCrlSign));
    at.chain.options.revocation = path::Revocation::kLeaf;
    OcspResponse& response = at.chain.responses.emplace_back(new_response(at.chain, 0));
    response.by_key = at.random.one_in(2);
    if (at.random.one_in(3)) response.delegate = new_responder(at.chain, 60);
    return edit(at, response, broken);
  });
}

}  // namespace

void add_ocsp_operators(Operators& all) {
  add_response_twins(all, "ocsp-serial", [](Site& at, OcspResponse& response, bool broken) {
    if (broken) response.answer().serial = other_serial(at.certificate().serial, at.random);
    return kOcspNoAnswer;
  });
  add_response_twins(all, "ocsp-revoked", [](Site& at, OcspResponse& response, bool broken) {
    response.answers.push_back(response.answer());
    OcspAnswer& listed = response.answers[at.random.below(2)];
    listed.status = revoked_status(at.now_or_earlier());
    if (!broken) listed.serial = other_serial(at.certificate().serial, at.random);
    return kOcspRevoked;
  });
  add_response_twins(all, "ocsp-next-update", [](Site& at, OcspResponse& response, bool broken) {
    const std::int64_t time = broken ? at.now_or_earlier() : at.later();
    response.answer().next_update = generalized_time(time);
    if (broken) response.answer().this_update = generalized_time(time - kDay);
    return kOcspExpired;
  });
  add_response_twins(all, "ocsp-responder", [](Site& at, OcspResponse& response, bool broken) {
    response.delegate = new_responder(at.chain, 60);
    response.delegate->not_before = moment(der::kYear1950);
    response.delegate->not_after = moment(broken ? at.earlier() : at.now_or_later());
    return kOcspResponderValidity;
  });
}

}  // namespace dervish::conformance::mutation
