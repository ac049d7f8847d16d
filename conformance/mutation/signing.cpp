#include "conformance/mutation/signing.h"

#include <algorithm>
#include <cstring>
#include <map>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>

#include "conformance/builder/extensions.h"
#include "conformance/der_tree/tree.h"
#include "conformance/mutation/objects.h"
#include "input/ber.h"

namespace dervish::conformance::mutation {
namespace {

using build::Key;
using build::KeyKind;
using path::Role;
using path::Source;

using build::kKnownP256Keys;

const std::map<Bytes, Key>& test_keys() {
  static const std::map<Bytes, Key> kKeys = [] {
    std::map<Bytes, Key> keys;
    for (unsigned number = 0; number < build::kKeyKindCount; ++number) {
      const auto kind = static_cast<KeyKind>(number);
      // Other RSA keys would have to be searched for.
      const unsigned count = kind == KeyKind::kP256      ? kKnownP256Keys
                             : kind == KeyKind::kRsa2048 ? 3
                                                         : 1;
      for (unsigned index = 0; index < count; ++index) {
        keys[Key{kind, index}.public_key()] = {kind, index};
      }
    }
    for (const KeyKind kind : build::post_quantum_kinds()) keys[Key{kind}.public_key()] = {kind};
    return keys;
  }();
  return kKeys;
}

// The signed part, the algorithm and the signature. A response has them inside its responseBytes.
std::vector<input::ber::Element> signed_parts(Bytes object) {
  std::vector<input::ber::Element> parts = input::ber::read(object).children(3);
  if (parts[0].tag != tags::kEnumerated || parts[1].tag != input::ber::kContext0) return parts;
  return input::ber::read(parts[1].first_child().children(2)[1].contents).children(3);
}

std::vector<Bytes> included_in(Bytes response) {
  Diagnostics ignored;
  std::vector<Bytes> all;
  for (const der::Element& each : x509::decode_ocsp_response(response, ignored).certs) {
    if (each) all.push_back(each.whole());
  }
  return all;
}

// What an object says of its signing.
struct Claim {
  x509::Signed object;
  x509::Name issuer;
  Bytes key_id;
  x509::Signature signature;
  bool is_response = false;

  Claim(const Case& test_case, Source source) : Claim(test_case.object(source), source.role) {}
  Claim(Bytes encoded, Role role) : is_response(role == Role::kOcspResponse) {
    Diagnostics ignored;
    const auto take = [this](const auto& decoded) {
      object = decoded;
      issuer = decoded.issuer;
      const auto& authority = decoded.authority_key_identifier;
      if (authority) key_id = authority->key_identifier.content();
    };
    if (is_response) {
      const x509::OcspResponse response = x509::decode_ocsp_response(encoded, ignored);
      object = static_cast<const x509::Signed&>(response);
      issuer = response.responder_name;
      key_id = response.responder_key_hash.content();
    } else if (role == Role::kCrl) {
      take(x509::decode_crl(encoded, ignored));
    } else {
      take(x509::decode_certificate(encoded, ignored));
    }
    if (object.intact) signature = x509::decode_signature(object, ignored);
  }

  [[nodiscard]] build::Signing how() const {
    const auto known = [](crypto::Hash hash) {
      return hash > crypto::Hash::kMd2 && hash < crypto::Hash::kShake128 ? hash
                                                                         : crypto::Hash::kSha256;
    };
    if (signature.scheme != crypto::Scheme::kRsaPss) return {known(signature.hash)};
    return {known(signature.hash), true, known(signature.mask_hash),
            static_cast<unsigned>(signature.salt_length)};
  }
};

struct Holder {
  x509::Certificate certificate;
  int likelihood = 0;
};

constexpr int kNamed = 2;

// The case's certificates, the likeliest issuers of the claim's object first.
std::vector<Holder> holders(const Case& test_case, const Claim& claim) {
  std::vector<Bytes> certificates;
  if (claim.is_response) certificates = included_in(claim.object.encoded);
  for (const Source source : test_case.sources()) {
    if (is_certificate(source.role)) certificates.emplace_back(test_case.object(source));
  }
  std::vector<Holder> all;
  for (const Bytes encoded : certificates) {
    Diagnostics ignored;
    Holder holder{x509::decode_certificate(encoded, ignored)};
    const x509::Certificate& certificate = holder.certificate;
    const auto& key_id = certificate.subject_key_identifier;
    if (key_id && key_id->content() == claim.key_id)
      holder.likelihood += claim.is_response ? kNamed : 1;
    if (certificate.subject.whole() == claim.issuer.whole() ||
        (certificate.intact && claim.object.intact &&
         names_match(certificate.subject, claim.issuer, x509::NameMatching::kRfc4518))) {
      holder.likelihood += kNamed;
    }
    all.push_back(holder);
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Holder& a, const Holder& b) { return a.likelihood > b.likelihood; });
  return all;
}

// `part` is a view of one element of `object`.
Buffer with_element(Bytes object, Bytes part, Bytes replacement) {
  DerTree tree(object);
  tree.replace(node_at(tree, offset_in(object, part)), replacement);
  return tree.bytes();
}

// The algorithm is the first SEQUENCE in both kinds of signed part.
Buffer signed_afresh(Bytes tbs, Key signer) {
  DerTree tree(tbs);
  for (DerTree::Index index = 2; index < tree.size(); index = tree[index].end) {
    if (tree[index].tag != tags::kSequence) continue;
    tree.replace(index, signer.signature_algorithm());
    break;
  }
  return build::sign_object(tree.bytes(), signer);
}

// The whole object, of any kind, with the key's usual algorithm and its signature.
Buffer signed_plainly(Bytes object, Role role, Key signer) {
  if (role != Role::kOcspResponse) return signed_afresh(tbs_of(object), signer);
  const input::ber::Element algorithm = signed_parts(object)[1];
  if (!algorithm.present()) return object.copy();
  return signed_by(with_element(object, algorithm.whole, signer.signature_algorithm()), {signer});
}

std::optional<Signer> search_for_signer(const Case& test_case, const Claim& claim) {
  const std::vector<input::ber::Element> parts = signed_parts(claim.object.encoded);
  for (const Holder& holder : holders(test_case, claim)) {
    const std::optional<Key> key = key_of(holder.certificate.encoded);
    build::Signing how = claim.how();
    for (const bool is_quick : {false, true}) {
      how.is_quick = is_quick;
      if (key && Bytes(key->sign(parts[0].whole, how)) == parts[2].contents.drop(1))
        return Signer{*key, how};
    }
  }
  return std::nullopt;
}

// Signed again by `signer`, or by the key that has replaced that one.
Buffer signed_again(Bytes object, Role role, const std::optional<Signer>& signer,
                    const std::map<Key, Key>& replaced) {
  if (!signer) return object.copy();
  const auto fresh = replaced.find(signer->key);
  return fresh == replaced.end() ? signed_by(object, *signer)
                                 : signed_plainly(object, role, fresh->second);
}

Buffer sign_included(const Case& test_case, Source source, Buffer edited,
                     const std::map<Key, Key>& replaced) {
  const std::vector<Bytes> old = included_in(test_case.object(source));
  const Buffer given = edited;
  const std::vector<Bytes> now = included_in(given);
  if (now.size() != old.size()) return edited;
  DerTree tree(given);
  // From the end, since an edit leaves earlier indexes as they were.
  std::vector<DerTree::Index> nodes;
  nodes.reserve(now.size());
  for (const Bytes each : now) nodes.push_back(node_at(tree, offset_in(given, each)));
  for (std::size_t index = now.size(); index-- > 0;) {
    const auto is_same = [&](Bytes each) { return tbs_of(each) == tbs_of(now[index]); };
    if ((replaced.empty() && std::ranges::any_of(old, is_same)) ||
        tree.whole(nodes[index]) != now[index])
      continue;
    tree.replace(nodes[index], signed_again(now[index], Role::kIntermediate,
                                            signer_of_included(test_case, old[index]), replaced));
  }
  return std::move(tree).take();
}

}  // namespace

Bytes tbs_of(Bytes object) { return signed_parts(object)[0].whole; }

std::optional<Key> key_of(Bytes certificate) {
  const auto find = [](Bytes octets) -> std::optional<Key> {
    const auto found = test_keys().find(octets);
    return found == test_keys().end() ? std::nullopt : std::optional(found->second);
  };
  Diagnostics ignored;
  const der::BitString key = x509::decode_certificate(certificate, ignored).key_info.key;
  if (key) return find(key.octets());
  // Where the framing is broken, a P-256 point can still be seen.
  constexpr std::size_t kPointSize = 65;
  for (Bytes rest = certificate; rest.size() >= kPointSize; rest = rest.drop(1)) {
    if (const auto found = rest[0] == 4 ? find(rest.take(kPointSize)) : std::nullopt) return found;
  }
  return std::nullopt;
}

std::optional<Signer> signer_of(const Case& test_case, Source source) {
  const std::vector<input::ber::Element> parts = signed_parts(test_case.object(source));
  // This spares the search below, where the object says how it is really signed.
  if (const auto known = build::recent_signer(parts[0].whole, parts[2].contents.drop(1));
      known && known->key.kind == KeyKind::kP256 && known->key.index < kKnownP256Keys &&
      parts[1].whole == Bytes(known->key.signature_algorithm(known->how))) {
    const auto has_key = [key = as_text(known->key.public_key_info())](const Buffer& each) {
      return ::memmem(each.data(), each.size(), key.data(), key.size()) != nullptr;
    };
    if (std::ranges::any_of(test_case.intermediates, has_key) ||
        std::ranges::any_of(test_case.anchors, has_key))
      return known;
  }
  return search_for_signer(test_case, Claim(test_case, source));
}

std::optional<Signer> signer_of_included(const Case& test_case, Bytes certificate) {
  return search_for_signer(test_case, Claim(certificate, Role::kIntermediate));
}

Buffer signed_by(Bytes object, const Signer& signer) {
  const std::vector<input::ber::Element> parts = signed_parts(object);
  const input::ber::Element& old = parts[2];
  if (old.tag != tags::kBitString || !old.complete || old.contents.empty()) return object.copy();
  const Buffer value =
      build::join({old.contents.take(1), signer.key.sign(parts[0].whole, signer.how)});
  DerTree tree(object);
  const DerTree::Index node = node_at(tree, offset_in(object, old.whole));
  if (tree[node].tag != tags::kBitString) return object.copy();
  if (tree.content(node) != Bytes(value)) tree.set_content(node, value);
  return tree.bytes();
}

Buffer with_certs_signed(const Case& test_case, Source source, Buffer edited) {
  if (source.role != Role::kOcspResponse) return edited;
  return sign_included(test_case, source, std::move(edited), {});
}

void update_responses(const Case& before, Case& after) {
  if (before.ocsp_responses.empty()) return;
  std::map<Buffer, Buffer> hashes;
  std::map<Key, Key> keys;
  for (const Source source : before.sources()) {
    if (!is_certificate(source.role) || before.object(source) == after.object(source)) continue;
    Diagnostics ignored;
    const x509::Certificate old = x509::decode_certificate(before.object(source), ignored);
    const x509::Certificate now = x509::decode_certificate(after.object(source), ignored);
    for (const auto& [from, to] : {std::pair(old.issuer.whole(), now.issuer.whole()),
                                   {old.key_info.key.octets(), now.key_info.key.octets()}}) {
      for (const crypto::Hash hash : {crypto::Hash::kSha1, crypto::Hash::kSha256}) {
        if (from != to) hashes[crypto::digest(hash, from)] = crypto::digest(hash, to);
      }
    }
    if (const auto from = key_of(old.encoded), to = key_of(now.encoded); from && to && from != to)
      keys[*from] = *to;
  }
  for (std::size_t index = 0; !hashes.empty() && index < before.ocsp_responses.size(); ++index) {
    const Source source{Role::kOcspResponse, index};
    DerTree tree(after.object(source));
    for (DerTree::Index node = tree.size() - 1; node >= kTbs; --node) {
      const auto found = node < tree.size() ? hashes.find(tree.content(node).copy()) : hashes.end();
      if (found != hashes.end()) tree.set_content(node, found->second);
    }
    object_in(after, source) = signed_again(sign_included(before, source, tree.bytes(), keys),
                                            source.role, signer_of(before, source), keys);
  }
}

void replace_object(Case& test_case, Source source, Buffer edited) {
  edited = with_certs_signed(test_case, source, std::move(edited));
  if (tbs_of(edited) != tbs_of(test_case.object(source))) {
    if (std::optional<Signer> signer = signer_of(test_case, source)) {
      signer->how.is_quick = true;
      edited = signed_by(edited, *signer);
    }
  }
  object_in(test_case, source) = std::move(edited);
}

void replace_everywhere(Case& test_case, Bytes element, Bytes replacement) {
  Case edited = test_case;
  for (const Source source : test_case.sources()) {
    DerTree tree(test_case.object(source));
    // From the end, since an edit leaves earlier indexes as they were.
    for (DerTree::Index index = tree.size() - 1; index >= kTbs; --index) {
      if (index < tree.size() && tree.whole(index) == element) tree.replace(index, replacement);
    }
    if (tree.bytes() == test_case.object(source)) continue;
    const std::optional<Signer> signer = signer_of(test_case, source);
    object_in(edited, source) =
        signed_again(with_certs_signed(test_case, source, tree.bytes()), source.role, signer, {});
  }
  update_responses(test_case, edited);
  test_case = std::move(edited);
}

void sign_by_names(Case& test_case) {
  for (const Source source : test_case.sources()) {
    const Claim claim(test_case, source);
    const Holder issuer = holders(test_case, claim).front();
    const std::optional<Key> key = key_of(issuer.certificate.encoded);
    if (!key || issuer.likelihood < kNamed) continue;
    object_in(test_case, source) = signed_by(test_case.object(source), {*key, claim.how()});
  }
}

void sign_plainly(Case& test_case, Source source) {
  std::optional<Key> key;
  if (const std::optional<Signer> signer = signer_of(test_case, source)) {
    key = signer->key;
  } else if (const Holder named = holders(test_case, Claim(test_case, source)).front();
             named.likelihood >= kNamed) {
    key = key_of(named.certificate.encoded);
  }
  if (key)
    object_in(test_case, source) = signed_plainly(test_case.object(source), source.role, *key);
}

void sign_by_itself(Case& test_case, Source source) {
  Diagnostics ignored;
  const Bytes object = test_case.object(source);
  const x509::Certificate own = x509::decode_certificate(object, ignored);
  const std::optional<Key> key = key_of(object);
  if (!own.intact || !key) return;
  Buffer edited = object.copy();
  if (own.authority_key_identifier && own.subject_key_identifier) {
    const build::Extension id = build::authority_key_id(own.subject_key_identifier->content());
    edited =
        with_element(object, own.authority_key_identifier.whole,
                     build::sequence({build::object_id(id.id), build::octet_string(*id.value)}));
  }
  const Bytes issuer = x509::decode_certificate(edited, ignored).issuer.whole();
  if (issuer.empty()) return;
  object_in(test_case, source) =
      signed_afresh(tbs_of(with_element(edited, issuer, own.subject.whole())), *key);
}

void replace_key(Case& test_case, Source source) {
  Diagnostics ignored;
  const x509::SubjectPublicKeyInfo old =
      x509::decode_certificate(test_case.object(source), ignored).key_info;
  if (!old.element) return;
  const std::vector<Source> sources = test_case.sources();
  Key fresh{KeyKind::kP256, 64};
  while (std::ranges::any_of(sources, [&](Source each) {
    return is_certificate(each.role) && key_of(test_case.object(each)) == fresh;
  })) {
    ++fresh.index;
  }
  const std::optional<Key> old_key = key_of(test_case.object(source));
  Case made = test_case;
  for (const Source each : sources) {
    if (each.role == Role::kOcspResponse) continue;
    Buffer object = test_case.object(each);
    const std::optional<Signer> signer = signer_of(test_case, each);
    if (each.role != Role::kCrl) {
      const der::Element own = x509::decode_certificate(object, ignored).key_info.element;
      if (own.whole() == old.element.whole()) {
        object = with_element(object, own.whole(), fresh.public_key_info());
      }
    }
    if (signer && signer->key == old_key) {
      object = signed_afresh(tbs_of(object), fresh);
    } else if (signer) {
      object = signed_by(object, *signer);
    }
    object_in(made, each) = std::move(object);
  }
  update_responses(test_case, made);
  test_case = std::move(made);
}

bool has_foreign_issuer(const Case& test_case) {
  const std::vector<Source> sources = test_case.sources();
  return std::ranges::any_of(sources, [&test_case](Source each) {
    if (!is_certificate(each.role) || signer_of(test_case, each)) return false;
    const Claim claim(test_case, each);
    if (!claim.object.intact) return false;
    const Holder named = holders(test_case, claim).front();
    return named.likelihood >= kNamed && named.certificate.intact &&
           !key_of(named.certificate.encoded);
  });
}

Case rekey(const Case& test_case) {
  std::map<Bytes, Key> replacements;
  const auto replacement = [&replacements](const x509::Certificate& certificate) {
    const Key next{KeyKind::kP256, static_cast<unsigned>(replacements.size())};
    return replacements.emplace(certificate.key_info.key.whole(), next).first->second;
  };
  Case made = test_case;
  made.expected.path.reset();
  made.expected.findings.reset();
  for (const Source source : test_case.sources()) {
    const Claim claim(test_case, source);
    if (!claim.object.intact || claim.is_response) continue;
    Diagnostics ignored;
    Key signer = kStranger;
    Buffer tbs = claim.object.tbs.whole().copy();
    const auto substitute = [&](const der::Element& old, Bytes fresh) {
      const std::size_t offset = offset_in(claim.object.tbs.whole(), old.whole());
      // The header of the whole may have changed in size since.
      const std::size_t shift = offset_in(tbs, input::ber::read(tbs).contents) -
                                offset_in(claim.object.tbs.whole(), claim.object.tbs.content());
      tbs = with_element(tbs, Bytes(tbs).drop(offset + shift), fresh);
    };
    if (source.role != Role::kCrl) {
      const x509::Certificate own = x509::decode_certificate(test_case.object(source), ignored);
      substitute(own.key_info.element, replacement(own).public_key_info());
    }
    for (const Holder& holder : holders(test_case, claim)) {
      if (!holder.certificate.intact || !claim.signature.well_formed) continue;
      x509::PublicKey key = x509::decode_public_key(holder.certificate.key_info, ignored);
      for (const Holder& other :
           key.inherits_parameters() ? holders(test_case, claim) : std::vector<Holder>()) {
        const x509::PublicKey donor = x509::decode_public_key(other.certificate.key_info, ignored);
        if (!donor.dsa.p.empty()) key.dsa = donor.dsa;
      }
      if (key.well_formed && x509::IssuerKey(key, crypto::libcrypto())
                                     .check(claim.signature, claim.object.tbs.whole()) ==
                                 x509::SignatureCheck::kValid) {
        signer = replacement(holder.certificate);
        break;
      }
    }
    substitute(claim.object.tbs_signature_algorithm.element, signer.signature_algorithm());
    object_in(made, source) = build::sign_object(tbs, signer);
  }
  update_responses(test_case, made);
  return made;
}

}  // namespace dervish::conformance::mutation
