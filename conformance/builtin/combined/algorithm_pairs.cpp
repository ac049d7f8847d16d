// The issuer's key, the hash and the subject's key, in pairs; and signatures that are nearly right.

#include "conformance/builder/numbers.h"
#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

using crypto::Hash;

struct NamedKey {
  const char* name;
  KeyKind kind;
  bool pss = false;
};
constexpr auto kIssuerKeys = std::to_array<NamedKey>({{"p256", KeyKind::kP256},
                                                      {"p384", KeyKind::kP384},
                                                      {"p521", KeyKind::kP521},
                                                      {"rsa", KeyKind::kRsa2048},
                                                      {"pss", KeyKind::kRsa2048, true},
                                                      {"rsa-3072", KeyKind::kRsa3072},
                                                      {"ed25519", KeyKind::kEd25519}});

struct NamedHash {
  const char* name;
  Hash hash;
  unsigned size;
};
constexpr auto kSha2 = std::to_array<NamedHash>(
    {{"sha256", Hash::kSha256, 32}, {"sha384", Hash::kSha384, 48}, {"sha512", Hash::kSha512, 64}});

Signing signing_with(const NamedKey& key, const NamedHash& hash) {
  return {hash.hash, key.pss, hash.hash, hash.size};
}

// Only the first RSA key of 3072 bits is quick to derive.
Key key_of_kind(const NamedKey& key, unsigned index) {
  if (key.kind == KeyKind::kRsa3072) return {key.kind};
  return {key.kind, key.kind == KeyKind::kP256 ? 30 + index : index};
}

// The anchor certifies the CA's key. Each two of the three choices meet at least once.
void add_key_pairs(const Family& family) {
  for (std::size_t i = 0; i < kIssuerKeys.size(); ++i) {
    const NamedKey& issuer = kIssuerKeys.at(i);
    for (std::size_t j = 0; j < kIssuerKeys.size(); ++j) {
      const NamedKey& subject = kIssuerKeys.at(j);
      if (i == j && issuer.kind == KeyKind::kRsa3072) continue;
      const NamedHash& hash = kSha2.at((i + j) % kSha2.size());
      Chain chain = line_of(1);
      chain.anchor.key = key_of_kind(issuer, 0);
      chain.ca().key = key_of_kind(subject, 1);
      chain.ca().signing = signing_with(issuer, hash);
      chain.leaf.signing = signing_with(subject, hash);
      const std::string name = std::string(issuer.name) + "-" + hash.name + "-" + subject.name;
      family.keeps(kPathSignatureInvalid, name, chain);
      if (j >= kSha2.size()) continue;
      spoil_signature(chain.ca());
      family.breaks(kPathSignatureInvalid, name, chain);
    }
    Chain chain = line_of(0);
    chain.anchor.key = key_of_kind(issuer, 0);
    chain.add_crls();
    chain.crls[0].signing = signing_with(issuer, kSha2.at(i % kSha2.size()));
    family.keeps(kRevocationCrlSignature, issuer.name, chain);
    spoil_signature(chain.crls[0]);
    family.breaks(kRevocationCrlSignature, issuer.name, chain);
  }
}

// The signature is made in one way, and one or both copies of the algorithm say another.
void add_false_claims(const Family& family) {
  struct Claim {
    const char* name;
    KeyKind kind;
    Signing real, claimed;
  };
  const Signing pss{.pss = true};
  for (const Claim& each : std::vector<Claim>{
           {"ecdsa-hash", KeyKind::kP256, {}, {Hash::kSha512}},
           {"rsa-hash", KeyKind::kRsa2048, {}, {Hash::kSha384}},
           {"rsa-weaker-hash", KeyKind::kRsa2048, {Hash::kSha1}, {}},
           {"pkcs1-called-pss", KeyKind::kRsa2048, {}, pss},
           {"pss-called-pkcs1", KeyKind::kRsa2048, pss, {}},
           {"pss-hash", KeyKind::kRsa2048, pss, {Hash::kSha384, true}},
           {"pss-mask", KeyKind::kRsa2048, pss, {Hash::kSha256, true, Hash::kSha384}},
           {"pss-salt", KeyKind::kRsa2048, pss, {.pss = true, .salt_length = 48}}}) {
    for (const Place place : {kLeaf, kCrl}) {
      Chain chain = line_of(0);
      chain.anchor.key = {each.kind, 1};
      if (place == kCrl) chain.add_crls();
      Signed& object = Spot{chain, place}.object();
      object.signing = each.real;
      const Der claimed = chain.anchor.key.signature_algorithm(each.claimed);
      const Rule mismatch =
          place == kCrl ? kCrlSignatureAlgorithmMismatch : kCertSignatureAlgorithmMismatch;
      object.tbs_algorithm = claimed;
      family.rejected(mismatch, each.name + std::string(".inner"), chain);
      object.outer_algorithm = claimed;
      family.breaks(place == kCrl ? kRevocationCrlSignature : kPathSignatureInvalid,
                    each.name + std::string(".claimed"), chain);
      object.tbs_algorithm.reset();
      family.rejected(mismatch, each.name + std::string(".outer"), chain);
    }
  }
}

void add_near_signatures(const Family& family) {
  const auto changed = [](KeyKind kind, const std::function<Der(Bytes)>& change) {
    Chain chain = line_of(0);
    chain.anchor.key = {kind, 1};
    chain.leaf.edit_signature = [change](Der& bits) {
      bits = bit_string(change(Bytes(bits).drop(bits.size() > 255 ? 5 : 3)));
    };
    return chain;
  };
  const auto breaks = [&](const std::string& name, KeyKind kind,
                          const std::function<Der(Bytes)>& change) {
    family.breaks(kPathSignatureInvalid, name, changed(kind, change));
  };
  const Number order =
      number(hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551"));
  const auto with_s = [](Bytes pair, const std::function<Number(const Number&)>& change) {
    const std::vector<Der> numbers = children_of(pair);
    return sequence(
        {numbers.at(0), unsigned_integer(octets(change(number(Bytes(numbers.at(1)).drop(2)))))});
  };
  // (r, n - s) verifies whenever (r, s) does.
  family.keeps(kPathSignatureInvalid, "ecdsa-s-negated", changed(KeyKind::kP256, [&](Bytes pair) {
                 return with_s(pair, [&](const Number& s) { return subtract(order, s); });
               }));
  breaks("ecdsa-s-plus-order", KeyKind::kP256,
         [&](Bytes pair) { return with_s(pair, [&](const Number& s) { return add(order, s); }); });
  breaks("ecdsa-swapped", KeyKind::kP256, [](Bytes pair) {
    const std::vector<Der> numbers = children_of(pair);
    return sequence({numbers.at(1), numbers.at(0)});
  });
  breaks("ecdsa-both-the-order", KeyKind::kP256,
         [&](Bytes) { return sequence({repeat(unsigned_integer(octets(order)), 2)}); });
  breaks("rsa-zero", KeyKind::kRsa2048, [](Bytes value) { return Der(value.size()); });
  breaks("rsa-octet-after", KeyKind::kRsa2048, [](Bytes value) {
    return join({value, hex("00")});
  });
  breaks("rsa-octet-short", KeyKind::kRsa2048, [](Bytes value) { return value.take(255).copy(); });
  breaks("ed25519-zero", KeyKind::kEd25519, [](Bytes value) { return Der(value.size()); });
  Chain chain = changed(KeyKind::kRsa2048, [](Bytes) { return Der(); });
  family.breaks(kPathSignatureInvalid, "rsa-empty", chain, {kSignatureValue});

  // The signature is over a TBSCertificate that differs in its last octet alone.
  for (const std::size_t size : {1U, 5000U}) {
    chain = line_of(0);
    chain.leaf.extensions.add(extension(kUnknownId, octet_string(Der(size))));
    chain.leaf.edit_encoded = [](Der& whole) {
      std::vector<Der> parts = children_of(whole);
      parts.at(0).back() = 1;
      whole = sequence({parts.at(0), parts.at(1), parts.at(2)});
    };
    family.breaks(kPathSignatureInvalid, "last-of-" + std::to_string(size) + "-octets-changed",
                  chain);
  }
}

// The target's key verifies nothing, so a product of test moduli can stand for a large one.
void add_rare_subject_keys(const Family& family) {
  const auto modulus = [](KeyKind kind, unsigned index) {
    return number(Bytes(children_of(Key{kind, index}.public_key()).front()).drop(4));
  };
  const auto keeps = [&](const std::string& name, const Number& n, std::int64_t exponent) {
    Chain chain = line_of(1);
    chain.leaf.public_key_info =
        sequence({algorithm(oid::kRsaEncryption, null()),
                  bit_string(sequence({unsigned_integer(octets(n)), integer(exponent)}))});
    family.keeps(kKeyRsaInvalid, name, chain);
  };
  const Number two = multiply(modulus(KeyKind::kRsa2048, 0), modulus(KeyKind::kRsa2048, 1));
  keeps("subject-rsa-4096", two, 65'537);
  keeps("subject-rsa-8192",
        multiply(two, multiply(modulus(KeyKind::kRsa2048, 2), modulus(KeyKind::kRsaPss, 0))),
        65'537);
  for (const std::int64_t exponent : {17L, 0x7fff'ffffL, 0x1'0000'0001L}) {
    keeps("subject-exponent-" + std::to_string(exponent), modulus(KeyKind::kRsa2048, 0), exponent);
  }
  for (const NamedKey& key : {NamedKey{"p224", KeyKind::kP224},
                              {"p521", KeyKind::kP521},
                              {"secp256k1", KeyKind::kSecp256k1},
                              {"brainpool-256", KeyKind::kBrainpoolP256r1},
                              {"ed448", KeyKind::kEd448},
                              {"rsa-2052", KeyKind::kRsa2052},
                              {"pss", KeyKind::kRsaPss},
                              {"dsa", KeyKind::kDsa}}) {
    Chain chain = line_of(1);
    chain.leaf.key = {key.kind};
    family.keeps(kPathSignatureUnsupported, std::string("subject-") + key.name, chain);
  }
}

}  // namespace

void add_algorithm_pairs(CaseList& v) {
  const Family family(v, "algorithms");
  add_key_pairs(family);
  add_false_claims(family);
  add_near_signatures(family);
  add_rare_subject_keys(family);
}

}  // namespace dervish::conformance::builtin::tables
