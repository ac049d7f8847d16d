// The functions that take a key's numbers are deprecated in OpenSSL 3, but their successors read
// and write DER on the way. These keep libcrypto's ASN.1 code out of Dervish's verdicts.
#define OPENSSL_SUPPRESS_DEPRECATED

#include <dervish/crypto/verifier.h>
#include <dervish/x509/oids.h>
#include <openssl/bn.h>
#include <openssl/dsa.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/obj_mac.h>
#include <openssl/params.h>
#include <openssl/rsa.h>
#include <openssl/sha.h>

#include <string>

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
    case Hash::kSha3x224:
      return EVP_sha3_224();
    case Hash::kSha3x256:
      return EVP_sha3_256();
    case Hash::kSha3x384:
      return EVP_sha3_384();
    case Hash::kSha3x512:
      return EVP_sha3_512();
    case Hash::kShake128:
      return EVP_shake128();
    case Hash::kShake256:
      return EVP_shake256();
    default:
      return nullptr;
  }
}

// With a modulus above 3,072 bits, libcrypto's RSA refuses an exponent above 64. So a long exponent
// is applied here, and libcrypto gets the key (n, 1), which leaves it only the padding to check.
class RsaKey : public Key {
 public:
  bool load(const PublicKey& key) {
    constexpr std::array<std::uint8_t, 1> kOne = {1};
    const bool is_long = key.exponent.size() * 8 > OPENSSL_RSA_MAX_PUBEXP_BITS;
    if (is_long) long_exponent_.reset(new_number(key.exponent));
    return rsa_ && (!is_long || long_exponent_) &&
           RSA_set0_key(rsa_.get(), new_number(key.value),
                        new_number(is_long ? Bytes(kOne) : key.exponent), nullptr) == 1;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    const Buffer hash = digest(signature.hash, message);
    const Buffer raised = long_exponent_ ? raise(signature.value) : Buffer{};
    const Bytes value = long_exponent_ ? Bytes(raised) : signature.value;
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
  // RSAVP1 of RFC 8017 5.2.2, in as many octets as `value` has. Empty if it is out of range.
  [[nodiscard]] Buffer raise(Bytes value) const {
    const BIGNUM* modulus = RSA_get0_n(rsa_.get());
    const Owned<BN_CTX, BN_CTX_free> context(BN_CTX_new());
    const Owned<BIGNUM, BN_free> base(new_number(value));
    const Owned<BIGNUM, BN_free> power(BN_new());
    Buffer raised(value.size());
    const bool done =
        context && base && power && BN_cmp(base.get(), modulus) < 0 &&
        BN_mod_exp(power.get(), base.get(), long_exponent_.get(), modulus, context.get()) == 1 &&
        BN_bn2binpad(power.get(), raised.data(), size_of(raised)) >= 0;
    return done ? raised : Buffer{};
  }

  Owned<RSA, RSA_free> rsa_{RSA_new()};
  Owned<BIGNUM, BN_free> long_exponent_;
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

// ML-DSA and SLH-DSA. They are asked for by name, so that this builds with any OpenSSL 3 and finds
// them at run time.
class PostQuantumKey : public Key {
 public:
  static bool is_available(const PublicKey& key) {
    const ErrorMark mark;
    const Owned<EVP_KEYMGMT, EVP_KEYMGMT_free> keys(
        EVP_KEYMGMT_fetch(nullptr, std::string(key.parameter_set).c_str(), nullptr));
    return keys != nullptr;
  }

  bool load(const PublicKey& key) {
    key_.reset(EVP_PKEY_new_raw_public_key_ex(nullptr, std::string(key.parameter_set).c_str(),
                                              nullptr, key.value.data(), key.value.size()));
    return key_ != nullptr;
  }

  [[nodiscard]] bool verify(const Signature& signature, Bytes message) const override {
    const ErrorMark mark;
    // libcrypto frames the message only for the pure mode, and otherwise takes it framed.
    int pure = signature.hash == Hash::kNone ? 1 : 0;
    const Buffer framed = pure == 0 ? prehashed_message(signature.hash, message) : Buffer{};
    if (pure == 0 && framed.empty()) return false;
    if (pure == 0) message = framed;
    const std::array parameters = {OSSL_PARAM_construct_int("message-encoding", &pure),
                                   OSSL_PARAM_construct_end()};
    const Owned<EVP_MD_CTX, EVP_MD_CTX_free> context(EVP_MD_CTX_new());
    return context &&
           EVP_DigestVerifyInit_ex(context.get(), nullptr, nullptr, nullptr, nullptr, key_.get(),
                                   parameters.data()) == 1 &&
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
      case KeyType::kMlDsa:
      case KeyType::kSlhDsa:
        return load_as<PostQuantumKey>(key);
      default:
        return nullptr;
    }
  }
  [[nodiscard]] bool supports(const PublicKey& key) const override {
    return key.parameter_set.empty() || PostQuantumKey::is_available(key);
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

Buffer digest(Hash hash, Bytes message) {
  if (hash == Hash::kSha256) return Bytes(sha256(message)).copy();
  const EVP_MD* algorithm = algorithm_of(hash);
  const Owned<EVP_MD_CTX, EVP_MD_CTX_free> context(EVP_MD_CTX_new());
  if (algorithm == nullptr || !context ||
      EVP_DigestInit_ex(context.get(), algorithm, nullptr) != 1 ||
      EVP_DigestUpdate(context.get(), message.data(), message.size()) != 1) {
    return {};
  }
  if (hash == Hash::kShake128 || hash == Hash::kShake256) {
    Buffer value(hash == Hash::kShake128 ? 32 : 64);
    return EVP_DigestFinalXOF(context.get(), value.data(), value.size()) == 1 ? value : Buffer{};
  }
  Buffer value(EVP_MAX_MD_SIZE);
  unsigned size = 0;
  value.resize(EVP_DigestFinal_ex(context.get(), value.data(), &size) == 1 ? size : 0);
  return value;
}

Buffer prehashed_message(Hash hash, Bytes message) {
  const Bytes id = hash == Hash::kSha256     ? oid::kSha256.bytes()
                   : hash == Hash::kSha512   ? oid::kSha512.bytes()
                   : hash == Hash::kShake128 ? oid::kShake128.bytes()
                   : hash == Hash::kShake256 ? oid::kShake256.bytes()
                                             : Bytes{};
  const Buffer value = digest(hash, message);
  if (id.empty() || value.empty()) return {};
  // The mode, the length of the context, and the header of the hash's identifier.
  Buffer framed{1, 0, der::kOid.first_octet(), static_cast<std::uint8_t>(id.size())};
  append(framed, id);
  append(framed, value);
  return framed;
}

}  // namespace dervish::crypto
