#include "conformance/builder/ocsp.h"

#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"

namespace dervish::conformance::build {
namespace {

Der tagged_if_any(unsigned number, Bytes contents) {
  return contents.empty() ? Der{} : tagged(number, {contents});
}

Der certs_of(const OcspResponse& response, const Certificate& authority) {
  if (response.raw_certs) return *response.raw_certs;
  Der list;
  if (response.delegate && response.includes_delegate) list = response.delegate->encode(authority);
  for (const Certificate& other : response.other_certs) append(list, other.encode(authority));
  return list.empty() ? list : tagged(0, {sequence({list})});
}

}  // namespace

Der good_status() { return implicit(0, null()); }

Der revoked_status(std::int64_t since, std::optional<x509::CrlReason> reason) {
  return tagged(1, {generalized_time(since),
                    reason ? tagged(0, {enumerated(static_cast<int>(*reason))}) : Der{}});
}

Der unknown_status() { return implicit(2, null()); }

Extension ocsp_nonce(Bytes nonce) { return extension(oid::kOcspNonce, octet_string(nonce)); }

Certificate ocsp_responder(unsigned number) {
  Certificate made = Certificate::end_entity("Test Responder " + std::to_string(number), number);
  made.extensions.add(extended_key_usage({oid::kOcspSigning})).add(ocsp_no_check());
  return made;
}

OcspAnswer::OcspAnswer(std::size_t subject_position)
    : position(subject_position),
      status(good_status()),
      this_update(generalized_time(kNow - kDay)),
      next_update(generalized_time(kNow + 6 * kDay)) {}

Der OcspAnswer::cert_id(const Chain& chain) const {
  const Certificate& subject = chain.at(position);
  const Certificate& authority = chain.at(position + 1);
  const Der& issuer = subject.issuer && !serial ? *subject.issuer : authority.subject;
  return sequence(
      {hash_algorithm.value_or(build::hash_algorithm(hash)),
       name_hash.value_or(octet_string(crypto::digest(hash, issuer))),
       key_hash.value_or(octet_string(crypto::digest(hash, authority.key.public_key()))),
       serial.value_or(subject.serial)});
}

OcspResponse::OcspResponse(std::size_t subject_position)
    : position(subject_position),
      status(enumerated(0)),
      type(object_id(oid::kOcspBasic)),
      produced_at(generalized_time(kNow - kDay)),
      answers{OcspAnswer(subject_position)} {}

Der OcspResponse::responder(const Chain& chain) const {
  if (responder_id) return *responder_id;
  const Certificate& by = delegate ? *delegate : chain.at(position + 1);
  return by_key ? tagged(2, {octet_string(signer.value_or(by.key).identifier())})
                : tagged(1, {issuer.value_or(by.subject)});
}

Der OcspResponse::encode(const Chain& chain) const {
  const Certificate& authority = chain.at(position + 1);
  const Key key = signer.value_or(delegate ? delegate->key : authority.key);
  Der list;
  for (const OcspAnswer& each : answers) {
    append(list, sequence({each.cert_id(chain), each.status, each.this_update,
                           tagged_if_any(0, each.next_update),
                           tagged_if_any(1, each.extensions.encode(key, key))}));
  }
  const Der basic = sign(sequence({version, responder(chain), produced_at, sequence({list}),
                                   tagged_if_any(1, extensions.encode(key, key))}),
                         key, certs_of(*this, authority));
  return sequence(
      {status, type.empty() ? Der{} : tagged(0, {sequence({type, octet_string(basic)})})});
}

}  // namespace dervish::conformance::build
