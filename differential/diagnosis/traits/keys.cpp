// Keys and signature algorithms other than P-256 with SHA-256.
#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/mutation/signing.h"
#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// The RFC requires no algorithm at all (section 1). A library that has one owes it, though.
Trait algorithm_trait(path::Source source, const std::string& name, std::string what,
                      const char* field, const std::string& feature) {
  return {.stage = Stage::kValue,
          .key = "algorithm." + name,
          .what = std::move(what),
          .field = field,
          .source = source,
          .area = area::kSignature,
          .rule = Rule::kPathSignatureUnsupported,
          .duty = unowed("1"),
          .uses = {"algorithm." + feature}};
}

std::optional<Trait> key_trait(const HeldCertificate& holder) {
  Diagnostics ignored;
  const x509::PublicKey key = x509::decode_public_key(holder.key_info, ignored);
  const x509::AlgorithmIdentifier& algorithm = holder.key_info.algorithm;
  std::string name = name_or(algorithm.algorithm.content(), "unknown");
  std::string what = fmt::format("a key of type {}", name);
  std::string feature = name;
  // A library has all the parameter sets of one of these, or none.
  for (const char* family : {"ml-dsa", "ml-kem", "slh-dsa"}) {
    if (name.find(family) != std::string::npos) {
      feature = name = family;
      what = fmt::format("a key of type {}", family);
    }
  }
  if (key.type == crypto::KeyType::kEc) {
    feature = name = name_or(algorithm.parameters.content(), "unknown-curve");
    what = fmt::format("a key on {}", name == "unknown-curve" ? "an unknown curve" : name);
    if (!key.value.empty() && key.value[0] != 4) {
      feature = name = "compressed-point";
      what = "an elliptic curve point that is not in the uncompressed form";
    } else if (key.curve == crypto::Curve::kP256) {
      if (conformance::mutation::key_of(holder.encoded)) return std::nullopt;
      what = "a P-256 key that is not one of Dervish's test keys";
    }
  } else if (key.inherits_parameters()) {
    feature = name = "dsa-inherited";
    what = "a DSA key that inherits its parameters";
  } else if (name == "rsaEncryption" && key.well_formed) {
    constexpr std::size_t kUsual = 2048;
    const std::size_t bits = key.modulus_bits();
    const auto unusual = [&](const char* kind, const char* words) {
      feature = name = kind;
      what = words;
    };
    what = "an RSA key";
    if (bits > 2 * kUsual) unusual("rsa-large", "an RSA key of more than 4096 bits");
    if (bits % 8 != 0) unusual("rsa-odd-size", "an RSA key whose size is not whole octets");
    if (key.exponent != Bytes(Buffer{1, 0, 1}))
      unusual("rsa-exponent", "an RSA exponent other than 65537");
    if (bits < kUsual) unusual("rsa-small", "an RSA key of fewer than 2048 bits");
  }
  Trait trait = algorithm_trait(holder.source, name, what, "subjectPublicKeyInfo", feature);
  if (name.starts_with("rsa-")) trait.uses.emplace_back("algorithm.rsaEncryption");
  if (name == "dsa-inherited") trait.uses.emplace_back("algorithm.dsa");
  return trait;
}

std::optional<Trait> signature_trait(const x509::Signed& object, path::Source source) {
  const Bytes id = object.signature_algorithm.algorithm.content();
  const bool follows_from_key =
      id == oid::kEcdsaWithSha256 || id == oid::kSha256WithRsa || id == oid::kDsaWithSha256 ||
      id == oid::kEd25519 || id == oid::kEd448 ||
      std::ranges::count(x509::post_quantum_algorithms(), id, &x509::PostQuantumAlgorithm::id) != 0;
  if (!object.intact || follows_from_key) return std::nullopt;
  // One policy covers a hash under every kind of key.
  std::string name = name_or(id, "unknown-signature");
  for (const char* hash : {"md2", "md5", "sha1", "sha3-", "sha224", "sha384", "sha512"}) {
    if (!name.starts_with("dsa") && x509::lower_case(name).find(hash) != std::string::npos)
      name = hash;
  }
  if (name == "sha3-") name.pop_back();
  return algorithm_trait(source, name, fmt::format("a signature made with {}", name),
                         "signatureAlgorithm", name);
}

// The length of salt with which a PSS signature verifies, if that is not the declared one.
std::optional<int> other_salt(const Scene& scene, const x509::Signed& object) {
  constexpr int kLongestSalt = 64;
  Diagnostics ignored;
  x509::Signature signature = x509::decode_signature(object, ignored);
  if (!signature.well_formed || signature.scheme != crypto::Scheme::kRsaPss) return std::nullopt;
  const int declared = signature.salt_length;
  for (const HeldCertificate& each : scene.objects.path) {
    if (!each.intact) continue;
    const x509::PublicKey components = x509::decode_public_key(each.key_info, ignored);
    const bool is_rsa =
        components.type == crypto::KeyType::kRsa || components.type == crypto::KeyType::kRsaPss;
    const auto key =
        is_rsa && components.well_formed ? crypto::libcrypto().load(components) : nullptr;
    if (!key) continue;
    const auto verifies = [&](int length) {
      signature.salt_length = length;
      return key->verify(signature, conformance::mutation::tbs_of(object.encoded));
    };
    if (verifies(declared)) return std::nullopt;
    for (int length = 0; length <= kLongestSalt; ++length) {
      if (verifies(length)) return length;
    }
  }
  return std::nullopt;
}

// In what way a signature that does not verify is nearly right. These only describe.
void add_near_signatures(Scene& scene) {
  if (!has_finding(scene.look.own(), Rule::kPathSignatureInvalid)) return;
  const std::vector<HeldCertificate>& path = scene.objects.path;
  for (std::size_t index = 0; index + 1 < path.size(); ++index) {
    if (!path[index].intact || !path[index + 1].intact) continue;
    const auto add = [&](const char* name, const char* what, const char* field) {
      Trait trait = algorithm_trait(path[index].source, name, what, field, name);
      trait.rule = Rule::kPathSignatureInvalid;
      scene.add(std::move(trait));
    };
    Diagnostics ignored;
    const x509::Signature signature = x509::decode_signature(path[index], ignored);
    const x509::PublicKey key = x509::decode_public_key(path[index + 1].key_info, ignored);
    using enum crypto::KeyType;
    if ((key.type == kEc) != (signature.scheme == crypto::Scheme::kEcdsa)) {
      add("other-scheme", "a signatureAlgorithm that does not suit the issuer's type of key",
          "signatureAlgorithm");
    } else if (key.type == kRsaPss && signature.scheme == crypto::Scheme::kRsaPkcs1) {
      add("pkcs1-under-pss-key", "a PKCS #1 v1.5 signature whose key is only for RSASSA-PSS",
          "signatureAlgorithm");
    } else if (const der::Element& allowed = path[index + 1].key_info.algorithm.parameters;
               key.type == kRsaPss && allowed &&
               allowed.whole() != path[index].signature_algorithm.parameters.whole()) {
      add("pss-against-key", "a PSS signature with parameters that the issuer's key rules out",
          "signatureAlgorithm.parameters");
    } else if ((key.type == kRsa || key.type == kRsaPss) &&
               signature.value.size() != (key.modulus_bits() + 7) / 8) {
      add("rsa-signature-length", "an RSA signature of another length than the modulus",
          "signatureValue");
    }
  }
}

// TLS once used such a key to encrypt, and a library may still demand that it can.
void add_signing_rsa_key(Scene& scene) {
  using namespace x509::key_usage;
  const HeldCertificate& target = scene.target();
  if (scene.options.purposes.empty() && scene.options.profiles.base() != Profile::kWebpki) return;
  if (!target.intact || !(target.key_info.algorithm.algorithm == oid::kRsaEncryption) ||
      !target.key_usage || target.is_ca() || target.asserts(kKeyEncipherment))
    return;
  scene.add({.stage = Stage::kValue,
             .key = "keyUsage.rsa-without-keyEncipherment",
             .what = "an RSA key whose keyUsage lacks keyEncipherment",
             .field = "keyUsage.keyEncipherment",
             .source = target.source,
             .area = area::kUsage,
             .rule = Rule::kTargetPurposeKeyUsage,
             .duty = unowed("4.2.1.12"),
             .undos = {set_extension(target.source,
                                     build::key_usage(kDigitalSignature | kKeyEncipherment))}});
}

// A P-256 key may not have every usage that the old one had.
std::vector<Edit> with_suitable_usage(const Scene& scene, const Edit& new_key) {
  using namespace x509::key_usage;
  if (!scene.target().key_usage.present()) return {new_key};
  const build::Extension usage =
      build::key_usage(scene.target().is_ca() ? kKeyCertSign | kCrlSign : kDigitalSignature);
  return {new_key, all_of({new_key, set_extension({}, usage),
                           [](Case& made) { made.options.key_usage = {}; }})};
}

}  // namespace

void add_key_traits(Scene& scene) {
  const bool foreign = conformance::mutation::has_foreign_issuer(scene.test);
  std::vector<Trait> found;
  const auto add_signature = [&](const x509::Signed& object, path::Source source) {
    if (auto trait = signature_trait(object, source)) {
      const std::optional<int> salt = has_finding(scene.look.own(), Rule::kPathSignatureInvalid)
                                          ? other_salt(scene, object)
                                          : std::nullopt;
      if (salt) {
        trait->key += ".salt-length";
        trait->what = fmt::format(
            "a PSS signature that has a salt of {} octets and declares another length", *salt);
        trait->field = "signatureAlgorithm.parameters.saltLength";
      }
      trait->undos = {[source](Case& made) { conformance::mutation::sign_plainly(made, source); }};
      found.push_back(std::move(*trait));
    }
  };
  add_near_signatures(scene);
  add_signing_rsa_key(scene);
  scene.for_each_certificate(
      [&](const HeldCertificate& each) { add_signature(each, each.source); });
  for (const HeldCrl& each : scene.objects.crls) add_signature(each, each.source);
  scene.for_each_certificate([&](const HeldCertificate& each) {
    if (auto trait = each.intact ? key_trait(each) : std::nullopt) {
      const der::Element& parameters = each.key_info.algorithm.parameters;
      if (!foreign && parameters && each.key_info.algorithm.algorithm == oid::kRsassaPss) {
        Trait& narrower = found.emplace_back(*trait);
        narrower.key += "-parameters";
        narrower.what += " that has parameters";
        narrower.undos = {scene.drop(each.source, parameters.whole())};
      }
      trait->undos = with_suitable_usage(scene, [source = each.source](Case& made) {
        conformance::mutation::replace_key(made, source);
      });
      const auto own = conformance::mutation::key_of(each.encoded);
      if (own && trait->key.ends_with("dsa-inherited"))
        trait->undos = {
            scene.put(each.source, each.key_info.element.whole(), own->public_key_info())};
      found.push_back(std::move(*trait));
    }
  });
  if (foreign) {
    // All keys go in one step, which is named after the first of them that the library lacks.
    std::ranges::stable_sort(found, {}, [](const Trait& each) {
      const bool usual = each.key == "algorithm.rsaEncryption" || each.key == "algorithm.secp256r1";
      return std::tuple(usual, each.field == "signatureAlgorithm",
                        !each.key.ends_with("dsa-inherited"),
                        each.source->role == path::Role::kTarget);
    });
    for (Trait& trait : found) {
      trait.stage = Stage::kForeignKeys;
      trait.undos.clear();
    }
    if (!found.empty()) {
      found.front().undos =
          with_suitable_usage(scene, [](Case& made) { made = conformance::mutation::rekey(made); });
    }
  }
  for (Trait& trait : found) scene.add(std::move(trait));
}

}  // namespace dervish::differential
