#include "conformance/builder/objects.h"

#include <dervish/x509/extensions.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/names.h"

namespace dervish::conformance::build {
namespace {

Der algorithm_of(const Signed& object, const std::optional<Der>& claimed, Key signer) {
  return claimed ? *claimed : signer.signature_algorithm(object.signing);
}

Der tagged_extensions(unsigned number, Bytes list) {
  return list.empty() ? Der{} : tagged(number, {list});
}

}  // namespace

Der Signed::sign(Der tbs, Key by, Bytes more) const {
  if (edit_tbs) edit_tbs(tbs);
  Der signature = bit_string(by.sign(tbs, signing));
  if (edit_signature) edit_signature(signature);
  Der encoded = sequence({tbs, algorithm_of(*this, outer_algorithm, by), signature, more});
  if (edit_encoded) edit_encoded(encoded);
  return encoded;
}

void Signed::issued_by(const Certificate& authority) {
  issuer = authority.subject;
  signer = authority.key;
}

void Signed::leave_unsigned() {
  claim_algorithm(algorithm(oid::kUnsigned));
  edit_signature = [](Der& bits) { bits = bit_string({}); };
  extensions.remove(oid::kAuthorityKeyIdentifier);
}

Certificate Certificate::end_entity(std::string_view common_name, unsigned number) {
  Certificate made;
  made.version = tagged(0, {integer(2)});
  made.serial = integer(1000 + std::int64_t{number});
  made.not_before = moment(kNow - 365 * kDay);
  made.not_after = moment(kNow + 365 * kDay);
  made.subject = named(common_name);
  made.key = {KeyKind::kP256, number};
  made.extensions.add(authority_key_id()).add(subject_key_id());
  made.extensions.add(key_usage(x509::key_usage::kDigitalSignature));
  return made;
}

Certificate Certificate::authority(std::string_view common_name, unsigned number) {
  Certificate made = end_entity(common_name, number);
  made.extensions.set(key_usage(x509::key_usage::kKeyCertSign | x509::key_usage::kCrlSign));
  made.extensions.add(basic_constraints(true));
  return made;
}

Der Certificate::encode(const Certificate& by) const {
  const Key signing_key = signer.value_or(by.key);
  return sign(
      sequence({version, serial, algorithm_of(*this, tbs_algorithm, signing_key),
                issuer ? *issuer : by.subject, sequence({not_before, not_after}), subject,
                public_key_info ? *public_key_info : key.public_key_info(), issuer_unique_id,
                subject_unique_id, tagged_extensions(3, extensions.encode(key, signing_key))}),
      signing_key);
}

Crl::Crl(std::size_t covered_position)
    : position(covered_position),
      this_update(moment(kNow - 7 * kDay)),
      next_update(moment(kNow + 7 * kDay)) {
  version = integer(1);
  extensions.add(authority_key_id()).add(crl_number(10));
}

CrlEntry& Crl::revoke(Bytes serial, std::optional<x509::CrlReason> reason) {
  entries.push_back({serial.copy(), moment(kNow - 30 * kDay), {}});
  if (reason) entries.back().extensions.add(reason_code(*reason));
  return entries.back();
}

Der Crl::encode(const Certificate& by) const {
  const Key key = signer.value_or(by.key);
  Buffer list;
  for (const CrlEntry& entry : entries) {
    append(list, sequence({entry.serial, entry.date, entry.extensions.encode(key, key)}));
  }
  if (!entries.empty()) list = sequence({list});
  return sign(
      sequence({version, algorithm_of(*this, tbs_algorithm, key), issuer ? *issuer : by.subject,
                this_update, next_update, raw_entries ? *raw_entries : list,
                tagged_extensions(0, extensions.encode(key, key))}),
      key);
}

}  // namespace dervish::conformance::build
