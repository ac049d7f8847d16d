#pragma once

// The one interface to signature arithmetic. It is given components that Dervish has parsed.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include <dervish/bytes.h>

namespace dervish::crypto {

enum class Hash : std::uint8_t { kNone, kMd2, kMd5, kSha1, kSha224, kSha256, kSha384, kSha512 };

enum class Curve : std::uint8_t {
  kUnknown,
  kP192,
  kP224,
  kP256,
  kP384,
  kP521,
  kSecp256k1,
  kBrainpoolP256r1,
  kBrainpoolP384r1,
  kBrainpoolP512r1,
};

enum class KeyType : std::uint8_t {
  kUnknown,
  kRsa,
  kRsaPss,
  kDsa,
  kEc,
  kEd25519,
  kEd448,
  kX25519,
  kX448,
};

enum class Scheme : std::uint8_t { kUnknown, kRsaPkcs1, kRsaPss, kDsa, kEcdsa, kEd25519, kEd448 };

// Numbers are big-endian magnitudes without leading zeros.
struct DsaParameters {
  Bytes p, q, g;
};

struct PublicKey {
  KeyType type = KeyType::kUnknown;
  Bytes value;  // The RSA modulus, DSA's y, or the encoded point.
  Bytes exponent;
  DsaParameters dsa;
  Curve curve = Curve::kUnknown;
};

struct Signature {
  Scheme scheme = Scheme::kUnknown;
  Hash hash = Hash::kNone;
  Hash mask_hash = Hash::kNone;  // RSASSA-PSS only, as is the salt.
  int salt_length = 0;
  Bytes value;  // All of the signature's octets.
  Bytes r, s;   // DSA and ECDSA.
};

// A key made ready for use. It does not refer to the bytes that it was made from.
class Key {
 public:
  virtual ~Key() = default;
  // The scheme is one that goes with the key's type.
  [[nodiscard]] virtual bool verify(const Signature& signature, Bytes message) const = 0;
};

class Verifier {
 public:
  virtual ~Verifier() = default;
  // Null if the components are not a key, such as a point that is not on its curve.
  [[nodiscard]] virtual std::unique_ptr<Key> load(const PublicKey& key) const = 0;
};

// The implementation on OpenSSL's libcrypto. Any thread may use it.
const Verifier& libcrypto();

std::array<std::uint8_t, 32> sha256(Bytes message);

}  // namespace dervish::crypto
