#pragma once

// Keys and signatures as RFC 3279, 4055, 5480, 5758, 8410, 9881, 9909 and 9935 encode them.

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include <dervish/crypto/verifier.h>
#include <dervish/der/reader.h>

namespace dervish::x509 {

struct AlgorithmIdentifier {
  der::Element element;
  der::Oid algorithm;
  der::Element parameters;

  static AlgorithmIdentifier read(der::Reader& in, const char* name);
};

struct SubjectPublicKeyInfo {
  der::Element element;
  AlgorithmIdentifier algorithm;
  der::BitString key;

  static SubjectPublicKeyInfo read(der::Reader& in, const char* name);
};

// What a certificate, a CRL and an OCSP response have in common.
struct Signed {
  Bytes encoded;     // The input.
  der::Element tbs;  // What is signed.
  AlgorithmIdentifier tbs_signature_algorithm;
  AlgorithmIdentifier signature_algorithm;
  der::BitString signature;
  // Whether every field could be found. Faults inside an extension's value do not count.
  bool intact = false;

  // Whether its algorithm says that there is no signature (RFC 9925).
  [[nodiscard]] bool is_unsigned() const;
};

struct PssParameters {
  crypto::Hash hash = crypto::Hash::kSha1;  // kNone for one that is not supported.
  crypto::Hash mask_hash = crypto::Hash::kSha1;
  int salt_length = 20;
};

struct PublicKey : crypto::PublicKey {
  bool well_formed = false;  // Whether the components could be read and are in range.
  std::optional<PssParameters> pss_restriction;
  crypto::Hash prehash = crypto::Hash::kNone;  // Of a key for HashSLH-DSA.

  [[nodiscard]] std::size_t modulus_bits() const;
  // A DSA key without parameters takes those of its issuer's key (RFC 3279 2.3.2).
  [[nodiscard]] bool inherits_parameters() const {
    return type == crypto::KeyType::kDsa && well_formed && dsa.p.empty();
  }
};

struct Signature : crypto::Signature {
  bool well_formed = false;
  std::string_view parameter_set{};  // As in a key.
};

// One identifier of RFC 9881, 9909 or 9935.
struct PostQuantumAlgorithm {
  Bytes id;
  crypto::KeyType type;
  std::string_view parameter_set;
  std::size_t key_size;
  std::size_t signature_size;  // 0 for ML-KEM.
  crypto::Hash prehash = crypto::Hash::kNone;
};
std::span<const PostQuantumAlgorithm> post_quantum_algorithms();

// An unknown algorithm is no fault: the type or scheme is then kUnknown.
PublicKey decode_public_key(const SubjectPublicKeyInfo& key_info, Diagnostics& log);
Signature decode_signature(const Signed& object, Diagnostics& log);

enum class SignatureCheck : std::uint8_t { kValid, kInvalid, kUnsupported, kKeyTooLarge };

// An issuer's key. It is handed to the verifier when it is first needed, and kept.
class IssuerKey {
 public:
  static constexpr std::size_t kMaxRsaBits = 16'384;
  static constexpr std::size_t kMaxRsaExponentBits = 256;
  static constexpr std::size_t kMaxDsaBits = 8'192;

  IssuerKey(const PublicKey& key, const crypto::Verifier& verifier)
      : key_(key), verifier_(&verifier) {}

  SignatureCheck check(const Signature& signature, Bytes message);

 private:
  PublicKey key_;
  const crypto::Verifier* verifier_;
  std::unique_ptr<crypto::Key> loaded_;
};

}  // namespace dervish::x509
