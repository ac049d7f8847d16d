// The functions that take a key's numbers are deprecated in OpenSSL 3, but their successors read
// and write DER on the way. These keep libcrypto's ASN.1 code out of Dervish's verdicts.
#define OPENSSL_SUPPRESS_DEPRECATED

#include <dervish/crypto/verifier.h>
#include <openssl/bn.h>
#include <openssl/dsa.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/obj_mac.h>
#include <openssl/rsa.h>
#include <openssl/sha.h>

namespace dervish::crypto {
namespace {

template <auto Free>
struct Deleter {
  void operator()(auto* handle) const { Free(handle); }
};
template <class T, auto Free>
using Owned = std::unique_ptr<T, Deleter<Free>>;

int size_of(Bytes bytes) { return static_cast<int>(bytes.size()); }

// The set0 functions below take ownership.
BIGNUM* new_number(Bytes magnitude) {
  return BN_bin2bn(magnitude.data(), size_of(magnitude), nullptr);
}

// Leaves the thread's error queue as the application had it.
class ErrorMark {
 public:
  ErrorMark() { ERR_set_mark(); }
  ErrorMark(const ErrorMark&) = delete;
  ErrorMark& operator=(const ErrorMark&) = delete;
  ~ErrorMark() { ERR_pop_to_mark(); }
};

const EVP_MD* algorithm_of(Hash hash) {
  switch (hash) {
    case Hash::kMd5:
      return EVP_md5();
    case Hash::kSha1:
      return EVP_sha1();
    case Hash::kSha224:
      return EVP_sha224();
    case Hash::kSha256:
      return EVP_sha256();
    case Hash::kSha384:
      return EVP_sha384();
    case Hash::kSha512:
      return EVP_sha512();
    default:
      return nullptr;
  }
}

// Empty if the hash is not available.
Buffer digest(Hash hash, Bytes message) {
  if (hash == Hash::kSha256) return Bytes(sha256(message)).copy();
  Buffer value(EVP_MAX_MD_SIZE);
  unsigned size = 0;
  const EVP_MD* algorithm = algorithm_of(hash);
  if (algorithm == nullptr ||
      EVP_Digest(message.data(), message.size(), value.data(), &size, algorithm, nullptr) != 1) {
    return {};
  }
  value.resize(size);
  return value;
}

class RsaKey : public Key {
 public:
  bool load(const PublicKey& key) {
    return rsa_ &&
           RSA_set0_key(rsa_.get(), new_number(key.value), new_number(key.exponent), nullptr) == 1;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    const Buffer hash = digest(signature.hash, message);
    const Bytes value = signature.value;
    if (hash.empty() || value.size() != static_cast<std::size_t>(RSA_size(rsa_.get())))
      return false;
    const EVP_MD* algorithm = algorithm_of(signature.hash);
    if (signature.scheme == Scheme::kRsaPkcs1) {
      return RSA_verify(EVP_MD_type(algorithm), hash.data(), static_cast<unsigned>(hash.size()),
                        value.data(), static_cast<unsigned>(value.size()), rsa_.get()) == 1;
    }
    Buffer encoded(value.size());
    return RSA_public_decrypt(size_of(value), value.data(), encoded.data(), rsa_.get(),
                              RSA_NO_PADDING) == size_of(value) &&
           RSA_verify_PKCS1_PSS_mgf1(rsa_.get(), hash.data(), algorithm,
                                     algorithm_of(signature.mask_hash), encoded.data(),
                                     signature.salt_length) == 1;
  }

 private:
  Owned<RSA, RSA_free> rsa_{RSA_new()};
};

class DsaKey : public Key {
 public:
  bool load(const PublicKey& key) {
    return dsa_ &&
           DSA_set0_pqg(dsa_.get(), new_number(key.dsa.p), new_number(key.dsa.q),
                        new_number(key.dsa.g)) == 1 &&
           DSA_set0_key(dsa_.get(), new_number(key.value), nullptr) == 1;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    const Buffer hash = digest(signature.hash, message);
    const Owned<DSA_SIG, DSA_SIG_free> pair(DSA_SIG_new());
    return !hash.empty() && pair &&
           DSA_SIG_set0(pair.get(), new_number(signature.r), new_number(signature.s)) == 1 &&
           DSA_do_verify(hash.data(), size_of(hash), pair.get(), dsa_.get()) == 1;
  }

 private:
  Owned<DSA, DSA_free> dsa_{DSA_new()};
};

// Setting a curve up costs a quarter of a verification, so each is set up once.
const EC_GROUP* group_of(Curve curve) {
  using Group = Owned<EC_GROUP, EC_GROUP_free>;
  static const std::array<Group, 10> kGroups = [] {
    constexpr std::array kNids = {
        NID_undef,           NID_X9_62_prime192v1, NID_secp224r1, NID_X9_62_prime256v1,
        NID_secp384r1,       NID_secp521r1,        NID_secp256k1, NID_brainpoolP256r1,
        NID_brainpoolP384r1, NID_brainpoolP512r1};  // In the order of Curve.
    std::array<Group, kNids.size()> groups;
    for (std::size_t i = 1; i < kNids.size(); ++i) {
      groups[i].reset(EC_GROUP_new_by_curve_name(kNids[i]));
    }
    return groups;
  }();
  return kGroups[static_cast<std::size_t>(curve)].get();
}

class EcKey : public Key {
 public:
  bool load(const PublicKey& key) {
    const EC_GROUP* group = group_of(key.curve);
    return ec_ && group != nullptr && EC_KEY_set_group(ec_.get(), group) == 1 &&
           EC_KEY_oct2key(ec_.get(), key.value.data(), key.value.size(), nullptr) == 1;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    const Buffer hash = digest(signature.hash, message);
    const Owned<ECDSA_SIG, ECDSA_SIG_free> pair(ECDSA_SIG_new());
    return !hash.empty() && pair &&
           ECDSA_SIG_set0(pair.get(), new_number(signature.r), new_number(signature.s)) == 1 &&
           ECDSA_do_verify(hash.data(), size_of(hash), pair.get(), ec_.get()) == 1;
  }

 private:
  Owned<EC_KEY, EC_KEY_free> ec_{EC_KEY_new()};
};

class EdwardsKey : public Key {
 public:
  bool load(const PublicKey& key) {
    const int type = key.type == KeyType::kEd25519 ? EVP_PKEY_ED25519 : EVP_PKEY_ED448;
    key_.reset(EVP_PKEY_new_raw_public_key(type, nullptr, key.value.data(), key.value.size()));
    return key_ != nullptr;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    const Owned<EVP_MD_CTX, EVP_MD_CTX_free> context(EVP_MD_CTX_new());
    return context &&
           EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key_.get()) == 1 &&
           EVP_DigestVerify(context.get(), signature.value.data(), signature.value.size(),
                            message.data(), message.size()) == 1;
  }

 private:
  Owned<EVP_PKEY, EVP_PKEY_free> key_;
};

template <class T>
std::unique_ptr<Key> load_as(const PublicKey& key) {
  const ErrorMark mark;
  auto loaded = std::make_unique<T>();
  if (!loaded->load(key)) return nullptr;
  return loaded;
}

class Libcrypto : public Verifier {
 public:
  [[nodiscard]] std::unique_ptr<Key> load(const PublicKey& key) const override {
    switch (key.type) {
      case KeyType::kRsa:
      case KeyType::kRsaPss:
        return load_as<RsaKey>(key);
      case KeyType::kDsa:
        return load_as<DsaKey>(key);
      case KeyType::kEc:
        return load_as<EcKey>(key);
      case KeyType::kEd25519:
      case KeyType::kEd448:
        return load_as<EdwardsKey>(key);
      default:
        return nullptr;
    }
  }
};

}  // namespace

const Verifier& libcrypto() {
  static const Libcrypto kInstance;
  return kInstance;
}

std::array<std::uint8_t, 32> sha256(Bytes message) {
  std::array<std::uint8_t, 32> value{};
  SHA256_CTX context;
  SHA256_Init(&context);
  SHA256_Update(&context, message.data(), message.size());
  SHA256_Final(value.data(), &context);
  return value;
}

}  // namespace dervish::crypto
