#include <dervish/x509/algorithm.h>

#include <bit>

namespace dervish::x509 {
namespace {

using crypto::Hash;
using crypto::KeyType;
using crypto::Scheme;

std::size_t bit_length(Bytes magnitude) {
  return magnitude.empty() ? 0 : (magnitude.size() - 1) * 8 + std::bit_width(magnitude[0]);
}

bool is_supported(const PublicKey& key, const Signature& signature) {
  if (key.type == KeyType::kUnknown || signature.scheme == Scheme::kUnknown) return false;
  if (key.type == KeyType::kEc && key.curve == crypto::Curve::kUnknown) return false;
  if (signature.scheme == Scheme::kRsaPss && signature.well_formed) {
    return signature.hash != Hash::kNone && signature.mask_hash != Hash::kNone;
  }
  return signature.hash != Hash::kMd2;
}

bool key_suits(const PublicKey& key, const Signature& signature) {
  switch (key.type) {
    case KeyType::kRsa:
      return signature.scheme == Scheme::kRsaPkcs1 || signature.scheme == Scheme::kRsaPss;
    case KeyType::kRsaPss: {
      // RFC 4055 3.3: the key's parameters fix the hashes and set the shortest salt.
      const std::optional<PssParameters>& only = key.pss_restriction;
      return signature.scheme == Scheme::kRsaPss &&
             (!only || (signature.hash == only->hash && signature.mask_hash == only->mask_hash &&
                        signature.salt_length >= only->salt_length));
    }
    case KeyType::kDsa:
      return signature.scheme == Scheme::kDsa && !key.inherits_parameters();
    case KeyType::kEc:
      return signature.scheme == Scheme::kEcdsa;
    case KeyType::kEd25519:
      return signature.scheme == Scheme::kEd25519;
    case KeyType::kEd448:
      return signature.scheme == Scheme::kEd448;
    case KeyType::kMlDsa:
    case KeyType::kSlhDsa:
      // One identifier names both the key and its signatures, and with it the mode.
      return signature.parameter_set == key.parameter_set && signature.hash == key.prehash;
    default:
      return false;
  }
}

bool is_too_large(const PublicKey& key) {
  if (key.type == KeyType::kDsa) {
    return std::max({bit_length(key.value), bit_length(key.dsa.p), bit_length(key.dsa.g)}) >
           IssuerKey::kMaxDsaBits;
  }
  return key.modulus_bits() > IssuerKey::kMaxRsaBits ||
         bit_length(key.exponent) > IssuerKey::kMaxRsaExponentBits;
}

// FIPS 186 has three sizes of q, and libcrypto computes with no other. A smaller one is no key.
bool has_odd_subgroup(const PublicKey& key) {
  const std::size_t bits = bit_length(key.dsa.q);
  return key.type == KeyType::kDsa && bits > 160 && bits != 224 && bits != 256;
}

}  // namespace

std::size_t PublicKey::modulus_bits() const {
  const bool rsa = type == KeyType::kRsa || type == KeyType::kRsaPss || type == KeyType::kRsaOaep;
  return rsa ? bit_length(value) : 0;
}

SignatureCheck IssuerKey::check(const Signature& signature, Bytes message) {
  if (!is_supported(key_, signature)) return SignatureCheck::kUnsupported;
  if (!key_.well_formed || !signature.well_formed || !key_suits(key_, signature)) {
    return SignatureCheck::kInvalid;
  }
  if (!verifier_->supports(key_)) return SignatureCheck::kUnsupported;
  if (is_too_large(key_)) return SignatureCheck::kKeyTooLarge;
  if (has_odd_subgroup(key_)) return SignatureCheck::kUnsupported;
  if (!loaded_) loaded_ = verifier_->load(key_);
  return loaded_ && loaded_->verify(signature, message) ? SignatureCheck::kValid
                                                        : SignatureCheck::kInvalid;
}

}  // namespace dervish::x509
