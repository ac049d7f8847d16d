// Each structure of a certificate and a CRL with one element damaged, and then signed. Nothing else
// is wrong with the chain, so a parser that overlooks the damage accepts it.

#include "conformance/builtin/combined/shape.h"

namespace dervish::conformance::builtin::tables {
namespace {

using Install = std::function<void(Chain&, const Der&)>;

void add_damaged(const Family& family, const std::string& name, const Chain& base,
                 const Shape& shape, const std::vector<Damage>& damages, const Install& install) {
  Chain chain = base;
  install(chain, shape.encode());
  family.keeps(kDerTagUnexpected, name, chain);
  for (const Damage& damage : damages) {
    install(chain, damage.encoded);
    family.rejected(damage.rule, name + "." + damage.name, chain);
  }
}

std::function<void(Der&)> becomes(const Der& value) {
  return [value](Der& replaced) { replaced = value; };
}

// The list of extensions as it is, and then one more whose fields are open to damage.
Shape extension_list(const Der& present, const std::string& prefix, bool with_flag) {
  const Shape id(prefix + "extnID",
                 object_id(with_flag ? Bytes(oid::kKeyUsage) : Bytes(kUnknownId)));
  const Shape value(prefix + "extnValue",
                    octet_string(with_flag ? named_bits(kDigitalSignature) : null()));
  const Shape last = with_flag ? Shape(prefix + "extension",
                                       {id, Shape("critical", boolean(true)).optional(), value})
                               : Shape(prefix + "extension", {id, value});
  Shape list(prefix + "extensions", {last.item()});
  for (const Der& each : children_of(present)) append(list.content, each);
  return list;
}

Shape name_shape(std::string_view field) {
  const Shape pair("attribute", {{"type", object_id(oid::kCommonName)},
                                 Shape("value", utf8("Test Leaf")).any()});
  return {field, {Shape("rdn", {pair.item()}).as_set().item()}};
}

Shape signed_shape(std::string_view field, const Der& encoded) {
  const std::vector<Der> parts = children_of(encoded);
  return Shape(field, {{"tbs", parts.at(0)},
                       {"signatureAlgorithm", parts.at(1)},
                       {"signatureValue", parts.at(2)}})
      .item();
}

void add_certificate_structures(const Family& family) {
  Chain chain = line_of(1);
  Certificate& leaf = chain.leaf;
  leaf.extensions.remove(oid::kKeyUsage);
  const Shape tbs(
      "tbs", {Shape("version", {Shape("number", integer(2))}).tagged(0).optional(),
              {"serialNumber", leaf.serial},
              {"signature", chain.ca().key.signature_algorithm()},
              {"issuer", chain.ca().subject},
              Shape("validity", {{"notBefore", leaf.not_before}, {"notAfter", leaf.not_after}}),
              name_shape("subject"),
              {"subjectPublicKeyInfo", leaf.key.public_key_info()},
              Shape("tagged-extensions",
                    {extension_list(leaf.extensions.encode(leaf.key, chain.ca().key), "", true)})
                  .tagged(3)
                  .optional()});
  add_damaged(family, "certificate", chain, tbs, damages_within(tbs),
              [](Chain& c, const Der& value) { c.leaf.edit_tbs = becomes(value); });

  for (const auto& [name, position] : {std::pair("signed-leaf", 0U), {"signed-ca", 1U}}) {
    const Shape whole =
        signed_shape("certificate", chain.at(position).encode(chain.at(position + 1)));
    add_damaged(
        family, name, chain, whole, damages_of(whole),
        [at = position](Chain& c, const Der& value) { c.at(at).edit_encoded = becomes(value); });
  }

  const Der id = bit_string(hex("01 02"));
  for (const Damage& damage : damages_within(Shape("id", id).tagged(2))) {
    leaf.subject_unique_id = damage.encoded;
    family.rejected(damage.rule, "subjectUniqueID." + damage.name, chain);
  }
  leaf.issuer_unique_id = implicit(2, id);
  leaf.subject_unique_id = implicit(1, id);
  family.rejected(kDerTagUnexpected, "unique-ids-swapped", chain);
}

void add_crl_structures(const Family& family) {
  const Chain chain = line_of(0, [](Chain& c) { c.add_crls(); });
  const Crl& crl = chain.crls[0];
  const Key key = chain.anchor.key;
  const Shape entry("entry", {{"userCertificate", integer(7)},
                              {"revocationDate", moment(kNow - 30 * kDay)},
                              extension_list(sequence({}), "entry-", false).optional()});
  // Without thisUpdate, nextUpdate would be read in its place.
  const Shape tbs("tbs", {Shape("version", crl.version).optional(),
                          {"signature", key.signature_algorithm()},
                          {"issuer", chain.anchor.subject},
                          Shape("thisUpdate", crl.this_update).item(),
                          Shape("nextUpdate", crl.next_update).optional(),
                          Shape("revokedCertificates", {entry.item()}).optional(),
                          Shape("tagged-extensions",
                                {extension_list(crl.extensions.encode(key, key), "", false)})
                              .tagged(0)
                              .optional()});
  add_damaged(family, "crl", chain, tbs, damages_within(tbs),
              [](Chain& c, const Der& value) { c.crls[0].edit_tbs = becomes(value); });
  const Shape whole = signed_shape("certificateList", crl.encode(chain.anchor));
  add_damaged(family, "signed-crl", chain, whole, damages_of(whole),
              [](Chain& c, const Der& value) { c.crls[0].edit_encoded = becomes(value); });
}

// Both copies of the algorithm are damaged alike, so that their comparison does not decide.
void add_signature_structures(const Family& family) {
  const Install claim = [](Chain& c, const Der& value) { c.leaf.claim_algorithm(value); };
  const auto identifier = [](const std::string& name, Bytes id) {
    return Shape(name, {{name + "-id", object_id(id)},
                        Shape(name + "-parameters", null()).any().optional()});
  };
  const Shape ecdsa =
      Shape("algorithm", {Shape("id", object_id(oid::kEcdsaWithSha256))}).with_room();
  add_damaged(family, "ecdsa", line_of(1), ecdsa, damages_within(ecdsa), claim);

  Chain chain = line_of(1, issuer_key(KeyKind::kRsa2048));
  const Shape rsa = identifier("algorithm", oid::kSha256WithRsa);
  add_damaged(family, "rsa", chain, rsa, damages_within(rsa), claim);

  chain.leaf.signing.pss = true;
  const Shape mask("mask",
                   {{"mask-id", object_id(oid::kMgf1)}, identifier("mask-hash", oid::kSha256)});
  const Shape pss("parameters",
                  {Shape("tagged-hash", {identifier("hash", oid::kSha256)}).tagged(0).optional(),
                   Shape("tagged-mask", {mask}).tagged(1).optional(),
                   Shape("tagged-salt", {Shape("salt", integer(32))}).tagged(2).optional()});
  add_damaged(family, "pss", chain, pss, damages_within(pss), [](Chain& c, const Der& value) {
    c.leaf.claim_algorithm(algorithm(oid::kRsassaPss, value));
  });

  chain = line_of(1);
  const Der bits = children_of(chain.leaf.encode(chain.ca())).back();
  const std::vector<Der> numbers = children_of(Bytes(bits).drop(3));
  const Shape pair("pair", {{"r", numbers.at(0)}, {"s", numbers.at(1)}});
  add_damaged(family, "ecdsa-value", chain, pair, damages_of(pair), [](Chain& c, const Der& value) {
    c.leaf.edit_signature = becomes(bit_string(value));
  });
}

// In the CA, as a library may read a key only when it needs it.
void add_key_structures(const Family& family) {
  Chain chain = line_of(1);
  // Without its identifier, the curve would be read as an unknown algorithm.
  const Shape info(
      "info", {Shape("algorithm", {Shape("id", object_id(oid::kEcPublicKey)).item(),
                                   Shape("curve", object_id(oid::kSecp256r1)).any().optional()}),
               {"subjectPublicKey", bit_string(chain.ca().key.public_key())}});
  add_damaged(family, "ec-key", chain, info, damages_within(info),
              [](Chain& c, const Der& value) { c.ca().public_key_info = value; });

  const Install publish = [](Chain& c, const Der& value) {
    c.ca().public_key_info = sequence({c.ca().key.public_key_algorithm(), bit_string(value)});
  };
  chain.ca().key = {KeyKind::kRsa2048};
  const std::vector<Der> numbers = children_of(chain.ca().key.public_key());
  const Shape rsa("key", {{"modulus", numbers.at(0)}, {"publicExponent", numbers.at(1)}});
  add_damaged(family, "rsa-key", chain, rsa, damages_of(rsa), publish);
  chain.ca().key = {KeyKind::kDsa};
  const Shape dsa("key", chain.ca().key.public_key());
  add_damaged(family, "dsa-key", chain, dsa, damages_of(dsa), publish);
}

}  // namespace

void add_structures(CaseList& v) {
  const Family family(v, "structure");
  add_certificate_structures(family);
  add_crl_structures(family);
  add_signature_structures(family);
  add_key_structures(family);
}

}  // namespace dervish::conformance::builtin::tables
