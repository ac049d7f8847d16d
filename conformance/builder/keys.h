#pragma once

// Test keys. Each is derived from a public label, so none is secret and none may protect anything.

#include <dervish/bytes.h>
#include <dervish/crypto/verifier.h>

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "conformance/builder/der.h"

namespace dervish::conformance::build {

enum class KeyKind : std::uint8_t {
  kP256,  // The cheapest that every peer accepts.
  kP192,
  kP224,
  kP384,
  kP521,
  kSecp256k1,
  kBrainpoolP256r1,
  kBrainpoolP384r1,
  kBrainpoolP512r1,
  kEd25519,
  kEd448,
  kRsa1024,
  kRsa2040,
  kRsa2047,
  kRsa2048,
  kRsa2052,
  kRsa3072,
  kRsaPss,  // 2048 bits under id-RSASSA-PSS, without restrictions.
  kDsa,     // 2048 and 256 bits. All have the same parameters.
  // These need a libcrypto that has them.
  kMlDsa44,
  kMlDsa65,
  kMlDsa87,
  kSlhDsa,           // SHA2-128f.
  kHashSlhDsa,       // SHA2-128f with SHA-256.
  kHashSlhDsaShake,  // SHAKE-128f with SHAKE128.
};
// Of the kinds that every libcrypto has, which come first.
inline constexpr unsigned kKeyKindCount = static_cast<unsigned>(KeyKind::kDsa) + 1;
// The others that this libcrypto has.
const std::vector<KeyKind>& post_quantum_kinds();

// So many P-256 keys are recognised by their public halves, and so can sign an edit again.
inline constexpr unsigned kKnownP256Keys = 128;

// How to sign. A key ignores what its scheme has no use for.
struct Signing {
  crypto::Hash hash = crypto::Hash::kSha256;  // Any but kNone, kMd2 and SHAKE.
  bool pss = false;                           // Implied by KeyKind::kRsaPss.
  crypto::Hash mask_hash = crypto::Hash::kSha256;
  unsigned salt_length = 32;
  // DSA and ECDSA take one of 256 nonces, and then cost a tenth as much. That would give a real key
  // away. Cases whose bytes baselines know do not have it.
  bool is_quick = false;
};

// Names a key, which is made on first use and kept for the life of the process. Any thread may use
// it. Every index gives another key, in about 50 microseconds for P-256. RSA has to search for its
// primes, which is slow, except at index 0 and, for kRsa2048, 1 and 2.
struct Key {
  KeyKind kind = KeyKind::kP256;
  unsigned index = 0;

  // SubjectPublicKeyInfo, and its two parts: the AlgorithmIdentifier and the BIT STRING's octets.
  [[nodiscard]] const Der& public_key_info() const;
  [[nodiscard]] const Der& public_key_algorithm() const;
  [[nodiscard]] const Buffer& public_key() const;
  // The SHA-1 hash of public_key() (RFC 5280 4.2.1.2).
  [[nodiscard]] const Buffer& identifier() const;

  // The AlgorithmIdentifier of sign()'s result. MD5 has one for RSA only, and SHA-3 none for DSA.
  [[nodiscard]] Der signature_algorithm(const Signing& how = {}) const;
  // The octets of signatureValue, which depend on nothing but the key and the arguments.
  [[nodiscard]] Buffer sign(Bytes message, const Signing& how = {}) const;

  friend auto operator<=>(const Key&, const Key&) = default;  // NOLINT(modernize-use-nullptr)
};

struct Signer {
  Key key;
  Signing how;
};

// Who has lately made that very signature in this process, if anyone has. It then need not be
// checked, which takes three times as long as to make it.
std::optional<Signer> recent_signer(Bytes message, Bytes signature);

// A certificate or CRL around a TBSCertificate or TBSCertList, which is taken as it is.
Der sign_object(Bytes tbs, Key signer, const Signing& how = {});

// The AlgorithmIdentifier of a hash, and RSASSA-PSS-params without its defaults (RFC 4055).
Der hash_algorithm(crypto::Hash hash);
Der pss_parameters(const Signing& how);

}  // namespace dervish::conformance::build
