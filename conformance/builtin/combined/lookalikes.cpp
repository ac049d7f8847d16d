// Certificates that share some of a trusted one's fields, but were not made by its issuer.

#include <algorithm>

#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

constexpr Key kForger{KeyKind::kP256, 39};

// The fields that a forgery copies. Its key is always the forger's own.
enum Copied : unsigned { kSubject = 1, kSerial = 2, kKeyId = 4, kSignatureBits = 8 };

// A certificate that claims the issuer of the one at `position`, and is signed by the forger.
Certificate forgery_of(const Chain& chain, std::size_t position, unsigned copied) {
  const Certificate& real = chain.at(position);
  const Certificate& issuer = chain.at(position + 1);
  Certificate forged = real;
  forged.key = kForger;
  forged.signer = kForger;
  if ((copied & kSubject) == 0) forged.subject = named("Forged");
  if ((copied & kSerial) == 0) forged.serial = integer(7000);
  if ((copied & kKeyId) != 0) forged.extensions.set(subject_key_id(real.key.identifier()));
  forged.issuer = issuer.subject;
  forged.extensions.set(authority_key_id(issuer.key.identifier()));
  if ((copied & kSignatureBits) != 0) {
    forged.edit_signature = [value = children_of(real.encode(issuer)).back()](Der& bits) {
      bits = value;
    };
  }
  return forged;
}

void add_forgeries(const Family& family) {
  const Companions dead_ends = {kPathNoIssuer, kPathSerialReused};
  for (const auto& [what, copied] : std::vector<std::pair<std::string, unsigned>>{
           {"name", kSubject},
           {"serial", kSerial},
           {"key-id", kKeyId},
           {"signature", kSignatureBits},
           {"name-and-serial", kSubject | kSerial},
           {"name-and-key-id", kSubject | kKeyId},
           {"all-but-key", kSubject | kSerial | kKeyId | kSignatureBits}}) {
    for (const auto& [whose, position] : {std::pair("-of-ca", 1U), {"-of-anchor", 2U}}) {
      const std::string name = what + whose;
      Chain chain = line_of(1);
      const Certificate forged = forgery_of(chain, position, copied);
      chain.other_intermediates.push_back(forged);
      Case unused = chain.to_case();
      std::ranges::reverse(unused.intermediates);
      family.keeps(kPathSignatureInvalid, name + ".unused", unused);

      chain.leaf.issued_by(forged);
      if ((copied & kKeyId) != 0)
        chain.leaf.extensions.set(authority_key_id(chain.at(position).key.identifier()));
      family.breaks(kPathSignatureInvalid, name + ".issues", chain, dead_ends);

      chain.other_intermediates.clear();
      chain.leaf = forged;
      family.breaks(kPathSignatureInvalid, name + ".is-target", chain, dead_ends);
    }
  }
}

void add_nearly_anchors(const Family& family) {
  const auto target_like_anchor = [](const std::function<void(Certificate&)>& edit) {
    Chain chain = line_of(0);
    chain.leaf = chain.anchor;
    chain.leaf.serial = integer(7000);
    edit(chain.leaf);
    return chain;
  };
  family.keeps(kPathSignatureInvalid, "anchor-issued-again",
               target_like_anchor([](Certificate&) {}));
  family.breaks(kPathExpired, "anchor-issued-again", target_like_anchor(expire));
  family.breaks(kPathNoIssuer, "anchors-key-under-other-name",
                target_like_anchor([](Certificate& c) {
                  c.subject = named("Forged");
                  c.issued_by(c);
                }));

  // A trusted certificate vouches for what its key signs, not for its issuer or its siblings.
  const Case whole = line_of(2).to_case();
  const auto trusting = [&whole](const Der& anchor, const Der& target) {
    Case test = whole;
    test.intermediates.push_back(test.anchors[0]);
    test.anchors = {anchor};
    test.target = target;
    return test;
  };
  family.keeps(kPathNoIssuer, "lower-ca-is-trusted",
               trusting(whole.intermediates[0], whole.target));
  family.keeps(kPathNoIssuer, "upper-ca-is-trusted",
               trusting(whole.intermediates[1], whole.target));
  family.breaks(kPathNoIssuer, "child-is-trusted",
                trusting(whole.intermediates[0], whole.intermediates[1]));
  const Case sibling = line_of(2, [](Chain& c) { c.leaf.key = kForger; }).to_case();
  family.breaks(kPathNoIssuer, "namesake-with-same-serial-is-trusted",
                trusting(sibling.target, whole.target));
}

void add_nearly_issuers(const Family& family) {
  // The same TBSCertificate twice, once with a signature that does not verify.
  Chain twice = line_of(1);
  spoil_signature(twice.other_intermediates.emplace_back(twice.ca()));
  twice.other_intermediates[0].issued_by(twice.anchor);
  Case test = twice.to_case();
  family.keeps(kPathSignatureInvalid, "same-tbs-spoiled-last", test);
  std::ranges::reverse(test.intermediates);
  family.keeps(kPathSignatureInvalid, "same-tbs-spoiled-first", test);

  // The leaf names its issuer's certificate exactly, and another key has signed it.
  for (const std::size_t count : {0U, 1U}) {
    Chain chain = line_of(count);
    const std::string name = "named-by-issuer-and-serial-" + std::to_string(count);
    chain.leaf.extensions.set(authority_key_id(
        chain.ca().key.identifier(), directory_name(chain.anchor.subject), chain.ca().serial));
    family.keeps(kPathSignatureInvalid, name, chain);
    chain.leaf.signer = kForger;
    family.breaks(kPathSignatureInvalid, name, chain);
    chain.leaf.signer = chain.leaf.key;
    chain.leaf.subject = chain.ca().subject;
    family.breaks(kPathSignatureInvalid, name + "-self-signed", chain,
                  {kPathKeyIdOtherCertificate});
  }
  family.keeps(kPathNoIssuer, "target-has-issuers-name",
               line_of(1, [](Chain& c) { self_issue(c, 1, 0); }));
  family.keeps(kPathNoIssuer, "target-has-issuers-key",
               line_of(1, [](Chain& c) { c.leaf.key = c.ca().key; }));
  family.keeps(kPathNoIssuer, "two-cas-have-one-key",
               line_of(2, [](Chain& c) { c.at(1).key = c.at(2).key; }));
  family.keeps(kPathNoIssuer, "all-have-one-serial",
               line_of(2, [](Chain& c) { c.leaf.serial = c.at(1).serial = c.at(2).serial; }));
  family.keeps(kPathSignatureInvalid, "anchors-own-signature-spoiled",
               line_of(1, [](Chain& c) { spoil_signature(c.anchor); }));
}

void add_nearly_keys(const Family& family) {
  for (const auto& [whose, position] : {std::pair("-of-ca", 1U), {"-of-anchor", 2U}}) {
    Chain chain = line_of(1);
    Certificate& issuer = chain.at(position);
    const auto publish = [&issuer](Bytes key) {
      issuer.public_key_info = sequence({issuer.key.public_key_algorithm(), bit_string(key)});
    };
    const Bytes point = issuer.key.public_key();
    const bool odd = (point.back() & 1) != 0;
    publish(join({hex(odd ? "03" : "02"), point.drop(1).take(32)}));
    family.keeps(kPathSignatureInvalid, std::string("compressed-point") + whose, chain);
    publish(join({hex(odd ? "02" : "03"), point.drop(1).take(32)}));
    family.breaks(kPathSignatureInvalid, std::string("negated-point") + whose, chain);
    issuer.key = {KeyKind::kRsa2048};
    publish(sequence({children_of(issuer.key.public_key()).front(), integer(65'539)}));
    family.breaks(kPathSignatureInvalid, std::string("other-exponent") + whose, chain);
  }
}

}  // namespace

void add_lookalikes(CaseList& v) {
  const Family family(v, "lookalike");
  add_forgeries(family);
  add_nearly_anchors(family);
  add_nearly_issuers(family);
  add_nearly_keys(family);
}

}  // namespace dervish::conformance::builtin::tables
