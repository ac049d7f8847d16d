// What an OCSP response shows by itself.

#include "conformance/builtin/ocsp.h"
#include "conformance/builtin/subjects.h"

namespace dervish::conformance::builtin {
namespace {

void response_extension(const Spot& spot, const Extension& extension) {
  spot.chain.responses.at(0).extensions.add(extension);
}

auto for_whole(const Extension& extension) {
  return [extension](const Spot& spot) { response_extension(spot, extension); };
}

auto for_answer(const Extension& extension) {
  return in_answer([extension](OcspAnswer& answer) { answer.extensions.add(extension); });
}

auto reporting(int status, bool has_bytes) {
  return in_response([=](OcspResponse& response) {
    response.status = enumerated(status);
    if (!has_bytes) response.type.clear();
  });
}

// A second response gives the status.
auto beside_good(const std::function<void(Chain&)>& edit) {
  return [edit](Chain& chain) {
    edit(chain);
    chain.responses.emplace_back(0);
  };
}

void add_response_envelope(CaseList& v) {
  v.rule(kOcspStatusUnlisted)
      .given(with_response)
      .keeps("unauthorized", beside_good(reporting(6, false)))
      .with({kOcspNotSuccessful})
      .breaks("four", reporting(4, false))
      .in("responseStatus")
      .breaks("negative", reporting(-1, false));
  v.rule(kOcspBytesMissing)
      .given(with_response)
      .breaks("successful", reporting(0, false))
      .keeps("try-later", beside_good(reporting(3, false)));
  v.rule(kOcspBytesWithError)
      .given(with_response)
      .keeps("successful")
      .with({kOcspNotSuccessful})
      .breaks("try-later", reporting(3, true));
  v.rule(kOcspVersionUnknown)
      .given(with_response)
      .breaks("two", in_response([](OcspResponse& r) { r.version = tagged(0, {integer(1)}); }))
      .in("responseBytes.response.tbsResponseData.version")
      .keeps("one");
  v.rule(kOcspResponsesEmpty)
      .given(with_response)
      .keeps("one")
      .with({kOcspNoAnswer})
      .breaks("none", in_response([](OcspResponse& r) { r.answers.clear(); }));
  v.rule(kOcspCertsEmpty)
      .given(with_response)
      .breaks("empty",
              in_response([](OcspResponse& r) { r.raw_certs = tagged(0, {sequence({})}); }))
      .keeps("the-ca", [](Chain& c) {
        c.responses[0].raw_certs = tagged(0, {sequence({c.ca().encode(c.anchor)})});
      });
}

void add_response_answers(CaseList& v) {
  v.rule(kOcspHashLength)
      .given(with_response)
      .keeps("sha512", in_answer([](OcspAnswer& a) { a.hash = crypto::Hash::kSha512; }))
      .breaks("of-another-answer", in_response([](OcspResponse& r) {
                OcspAnswer& other = r.answers.emplace_back();
                other.serial = integer(7);
                other.key_hash = octet_string(Buffer(19, 1));
              }))
      .in("responseBytes.response.tbsResponseData.responses[1].certID.issuerKeyHash")
      .with({kOcspResponderNotFound})
      .breaks("of-the-responder", [](Chain& c) {
        c.responses[0].responder_id =
            tagged(2, {octet_string(Bytes(c.ca().key.identifier()).take(8))});
      });
  v.rule(kOcspHashParameters)
      .given(with_response)
      .into([](const Spot& spot, Bytes parameters) {
        spot.chain.responses[0].answer().hash_algorithm = algorithm(oid::kSha1, parameters);
      })
      .breaks({{"integer", integer(1)}})
      .keeps({{"absent", Der()}});
  v.rule(kOcspNextUpdateMissing)
      .given(with_response)
      .breaks("absent", lasting(-kDay, {}))
      .keeps("present");
  v.rule(kOcspNextUpdateReversed)
      .given(with_response)
      .keeps("in-order")
      .with({kOcspExpired})
      .breaks("reversed", lasting(-3 * kDay, -4 * kDay));
  const auto never_issued = [](CrlReason reason, bool is_declared) {
    return in_response([=](OcspResponse& response) {
      OcspAnswer& other = response.answers.emplace_back();
      other.serial = integer(7);
      other.status = revoked_status(0, reason);
      if (is_declared) response.extensions.add(extension(oid::kOcspExtendedRevoke, null()));
    });
  };
  v.rule(kOcspNonIssued)
      .given(with_response)
      .breaks("undeclared", never_issued(CrlReason::kCertificateHold, false))
      .breaks("superseded", never_issued(CrlReason::kSuperseded, true))
      .breaks("with-entry-extension",
              [&](Chain& c) {
                never_issued(CrlReason::kCertificateHold, true)(c);
                c.responses[0].answers[1].extensions.add(invalidity_date(0));
              })
      .keeps("declared", never_issued(CrlReason::kCertificateHold, true));
}

void add_response_extensions(CaseList& v) {
  const Extension crl_id =
      extension(oid::kOcspCrlId, sequence({tagged(0, {ia5(kCrlUri)}), tagged(1, {integer(10)}),
                                           tagged(2, {generalized_time(kNow - kDay)})}));
  const Extension extended_revoke = extension(oid::kOcspExtendedRevoke, null());
  v.rule(kOcspUnknownCritical)
      .given(with_response)
      .keeps("not-critical", for_whole(extension(kUnknownId, null())))
      .keeps("nonce", for_whole(ocsp_nonce(Buffer(16, 1)).critical()));
  v.rule(kOcspSingleUnknownCritical)
      .given(with_response)
      .keeps("not-critical", for_answer(extension(kUnknownId, null())))
      .keeps("of-a-crl-entry", for_answer(invalidity_date(kNow - kDay).critical()))
      .breaks("certificate-issuer",
              for_answer(
                  extension(oid::kCertificateIssuer, sequence({directory_name(named("Other CA"))}))
                      .critical()));
  v.rule(kOcspExtensionSyntax)
      .given(with_response)
      .breaks("bare-nonce", for_whole(extension(oid::kOcspNonce, Buffer(16, 0xee))))
      .breaks("extended-revoke", for_whole(extended_revoke.with_value(boolean(true))))
      .breaks("cutoff", for_answer(extension(oid::kOcspArchiveCutoff, moment(kNow - kDay))))
      .keeps("crl-id", for_answer(crl_id));
  v.rule(kOcspExtensionMisplaced)
      .given(with_response)
      .breaks("extended-revoke", for_answer(extended_revoke))
      .breaks("crl-id", for_whole(crl_id))
      .keeps("extended-revoke", for_whole(extended_revoke));
  v.rule(kOcspExtendedRevokeCritical)
      .given(with_response)
      .breaks("critical", for_whole(extended_revoke.critical()))
      .keeps("not-critical", for_whole(extended_revoke));
  v.rule(kOcspNonceLength)
      .given(with_response)
      .into([](const Spot& spot, Bytes nonce) { response_extension(spot, ocsp_nonce(nonce)); })
      .breaks({{"33-octets", Der(33, 1)}, {"empty", Der()}})
      .keeps({{"one-octet", Der(1, 1)}});
}

// Rules that other objects have too.
void add_response_encoding(CaseList& v) {
  const auto add = [&v](Rule rule, std::string_view name, const ResponseEdit& edit) {
    v.rule(rule).given(with_response).breaks(name, in_response(edit));
  };
  add(kDerDefaultEncoded, "ocsp-version",
      [](OcspResponse& r) { r.version = tagged(0, {integer(0)}); });
  add(kDerNullNotEmpty, "ocsp-good",
      [](OcspResponse& r) { r.answer().status = implicit(0, octet_string(hex("00"))); });
  add(kDerTagUnexpected, "ocsp-status",
      [](OcspResponse& r) { r.answer().status = implicit(3, null()); });
  add(kDerTagUnexpected, "ocsp-responder",
      [](OcspResponse& r) { r.responder_id = named("Test CA 1"); });
  add(kDerTagUnexpected, "ocsp-utc-time",
      [](OcspResponse& r) { r.answer().this_update = moment(kNow - kDay); });
  add(kDerTrailingData, "ocsp-after-basic",
      [](OcspResponse& r) { r.edit_encoded = [](Der& basic) { append(basic, null()); }; });
  add(kTimeFractionalSeconds, "ocsp-produced-at",
      [](OcspResponse& r) { r.produced_at = text(der::kGeneralizedTime, "20251231000000.5Z"); });
  add(kExtDuplicate, "ocsp-nonce", [](OcspResponse& r) {
    r.extensions.add(ocsp_nonce(Buffer(16, 1))).add(ocsp_nonce(Buffer(16, 2)));
  });
}

}  // namespace

void add_ocsp_fields(CaseList& v) {
  add_response_envelope(v);
  add_response_answers(v);
  add_response_extensions(v);
  add_response_encoding(v);
}

}  // namespace dervish::conformance::builtin
