// What the library does by default where RFC 5280 would let a doubt pass. These are no cases of the
// suite, since a peer that does otherwise is not wrong.
#include <dervish/path/validate.h>
#include <dervish/x509/oids.h>
#include <gtest/gtest.h>

#include "conformance/builder/chain.h"
#include "conformance/builder/numbers.h"

namespace dervish::conformance::build {
namespace {

using path::Revocation;
using x509::CrlReason;

// "accept", or the rule that rejects.
std::string judged(const Chain& chain, path::Options options = {}) {
  options.time = kNow;
  const Case made = chain.to_case();
  const path::Outcome outcome = path::validate(made.inputs(), options);
  return std::string(outcome.accepted ? "accept" : to_string(outcome.findings.front().rule));
}

Chain covered_chain() {
  Chain chain;
  chain.add_crls();
  return chain;
}

// One more CRL from the leaf's issuer, newer than the other, that lists the leaf.
Crl& add_listing(Chain& chain, CrlReason reason = CrlReason::kKeyCompromise) {
  Crl& crl = chain.crls.emplace_back(0);
  crl.this_update = moment(kNow - 60);
  crl.extensions.set(crl_number(99));
  crl.revoke(chain.leaf.serial, reason);
  return crl;
}

TEST(GivenCrls, CountUnlessRevocationIsOff) {
  Chain chain = covered_chain();
  chain.crls.erase(chain.crls.begin());
  EXPECT_EQ(judged(chain), "accept");
  EXPECT_EQ(judged(chain, {.revocation = Revocation::kChain}), "revocation.no-crl");
  chain.crls.emplace_back(0);
  chain.crls[0].revoke(chain.ca().serial);
  EXPECT_EQ(judged(chain), "revocation.revoked");
  EXPECT_EQ(judged(chain, {.revocation = Revocation::kLeaf}), "revocation.revoked");
  EXPECT_EQ(judged(chain, {.every_crl_counts = false}), "revocation.revoked");
  EXPECT_EQ(judged(chain, {.revocation = Revocation::kOff}), "accept");
}

TEST(GivenCrls, AreNotHiddenByAnOlderOneThatIsEasierToUse) {
  const std::vector<std::pair<std::string, void (*)(Crl&)>> obstacles = {
      {"revocation.revoked", [](Crl& crl) { crl.next_update = moment(kNow - 1); }},
      {"revocation.revoked", [](Crl& crl) { crl.this_update = moment(kNow + 60); }},
      {"revocation.revoked", [](Crl& crl) { crl.extensions.add(delta_crl_indicator(98)); }},
      {"revocation.revoked",
       [](Crl& crl) {
         crl.extensions.add(
             issuing_distribution_point({.name = full_name({uri_name("http://a.test/1.crl")})}));
       }},
      {"revocation.crl-signature", [](Crl& crl) { crl.signer = Key{.index = 9}; }},
      {"crl.unknown-critical",
       [](Crl& crl) { crl.extensions.add(extension(test_policy(1), null()).critical()); }},
      {"der.truncated", [](Crl& crl) { crl.edit_encoded = [](Der& der) { der.resize(150); }; }},
  };
  for (const auto& [expected, obstruct] : obstacles) {
    Chain chain = covered_chain();
    obstruct(add_listing(chain));
    for (const Revocation mode : {Revocation::kGiven, Revocation::kLeaf, Revocation::kChain}) {
      const std::string rule = judged(chain, {.revocation = mode});
      EXPECT_EQ(rule, expected);
      EXPECT_EQ(judged(chain, {.revocation = mode, .every_crl_counts = false}), "accept") << rule;
    }
  }
}

TEST(GivenCrls, DoNotRevokeWhatTheyReleaseOrDateLater) {
  Chain held = covered_chain();
  Crl& stale = add_listing(held, CrlReason::kCertificateHold);
  stale.this_update = moment(kNow - 30 * kDay);
  stale.next_update = moment(kNow - 20 * kDay);
  EXPECT_EQ(judged(held), "accept");
  held.crls.erase(held.crls.begin());
  EXPECT_EQ(judged(held), "revocation.on-hold");

  Chain later = covered_chain();
  Crl& future = add_listing(later);
  future.this_update = future.entries[0].date = moment(kNow + 60);
  EXPECT_EQ(judged(later), "accept");
}

TEST(GivenCrls, CountForACertificateThatNeedsNoStatus) {
  Chain marked = covered_chain();
  marked.leaf.extensions.add(no_rev_avail());
  EXPECT_EQ(judged(marked, {.profiles = Profile::kRfc5280Updated}), "accept");
  add_listing(marked);
  EXPECT_EQ(judged(marked, {.profiles = Profile::kRfc5280Updated}), "revocation.revoked");

  Chain root = covered_chain();
  root.crls[1].revoke(root.anchor.serial);
  EXPECT_EQ(judged(root), "revocation.revoked");
  EXPECT_EQ(judged(root, {.strictness = Strictness::kVerifier}), "accept");

  Chain pinned = covered_chain();
  add_listing(pinned);
  Case made = pinned.to_case();
  made.anchors = {made.target};
  EXPECT_FALSE(path::validate(made.inputs(), {.time = kNow}).accepted);
  made.crls.pop_back();
  EXPECT_TRUE(path::validate(made.inputs(), {.time = kNow}).accepted);
}

TEST(GivenCrls, CountWhenTheIssuersNamesCannotBeCompared) {
  const path::Options options{.strictness = Strictness::kVerifier};
  Chain chain = covered_chain();
  chain.ca().subject = named("Rupee \u20b9 CA");
  // The root's name cannot be told from the CA's either, but its key can.
  chain.crls[1].revoke(chain.leaf.serial);
  EXPECT_EQ(judged(chain, options), "accept");

  Chain respelled = chain;
  add_listing(respelled).issuer = named("RUPEE \u20b9 CA");
  EXPECT_EQ(judged(respelled, options), "revocation.revoked");

  for (const Der& issuer : {directory_name(named("RUPEE \u20b9 CA")), dns_name("ca.test")}) {
    Chain indirect = chain;
    indirect.crls[0].extensions.add(issuing_distribution_point({.indirect = true}));
    indirect.crls[0].revoke(chain.leaf.serial).extensions.add(certificate_issuer({issuer}));
    EXPECT_EQ(judged(indirect, options), "revocation.revoked");
  }
}

TEST(ExcludedNames, DoNotEscapeByBeingIncomparable) {
  const auto unit = [](const Der& value, const Der& below = {}) {
    return test_name({rdn(oid::kOrganizationalUnitName, value), below});
  };
  const auto both_ways = [&](const Der& excluded, const Der& subject) {
    Chain chain;
    chain.leaf.subject = subject;
    path::Options options{.strictness = Strictness::kVerifier};
    options.initial_excluded_subtrees = {directory_name(unit(excluded))};
    std::string verdict = judged(chain, options);
    chain.ca().extensions.set(name_constraints({}, {directory_name(unit(excluded))}));
    EXPECT_EQ(judged(chain, {.strictness = Strictness::kVerifier}), verdict);
    return verdict;
  };
  EXPECT_EQ(both_ways(utf8("Pay \u20b9"), unit(utf8("Pay \u20b9"))), "path.name.excluded");
  EXPECT_EQ(both_ways(utf8("Pay \u20b9"), unit(utf8("PAY \u20b9"))), "path.name.malformed");
  for (const Der& value : {utf8("Pay\u2064"), utf8("Pay\ue000"), bmp(U"pay\u2064"), ia5("PAY"),
                           utf8("Pay" + std::string(40'000, '\t'))}) {
    EXPECT_EQ(both_ways(utf8("Pay"), unit(value)), "path.name.malformed");
    EXPECT_EQ(both_ways(value, unit(utf8("Pay"))), "path.name.malformed");
  }
  EXPECT_EQ(both_ways(utf8("Pay"), unit(utf8("Other"), rdn(oid::kCommonName, utf8("\u20b9")))),
            "accept");
  EXPECT_EQ(both_ways(utf8("Pay \u20b9"), named("Pay \u20b9")), "accept");
}

// An RSA key of many small primes, which are quick to find.
class LongExponentKey {
 public:
  LongExponentKey(int primes, std::size_t exponent_bits) {
    Number order = small_number(1);
    for (int i = 0; i < primes; ++i) {
      const Number factor = prime("factor " + std::to_string(i), 256, small_number(2));
      modulus_ = multiply(modulus_, factor);
      order = multiply(order, subtract(factor, small_number(1)));
    }
    exponent_ = prime("exponent", static_cast<int>(exponent_bits), small_number(2));
    secret_ = inverse(exponent_, order);
  }

  [[nodiscard]] Der info() const {
    return sequence({Key{KeyKind::kRsa2048}.public_key_algorithm(),
                     bit_string(sequence({unsigned_integer(octets(modulus_)),
                                          unsigned_integer(octets(exponent_))}))});
  }

  // RFC 8017 9.2
  void sign(Signed& object) const {
    object.signer = Key{KeyKind::kRsa2048};
    const auto tbs = std::make_shared<Der>();
    object.edit_tbs = [tbs](const Der& made) { *tbs = made; };
    object.edit_signature = [this, tbs](Der& signature) {
      const Der hashed =
          sequence({algorithm(oid::kSha256, null()), octet_string(crypto::sha256(*tbs))});
      const Buffer padding(size_of(modulus_) - hashed.size() - 3, 0xff);
      const Number message = number(join({hex("0001"), padding, hex("00"), hashed}));
      signature = bit_string(octets(power(message, secret_, modulus_), size_of(modulus_)));
    };
  }

 private:
  Number modulus_ = small_number(1);
  Number exponent_;
  Number secret_;
};

TEST(KeyLimits, AnRsaExponentWorksUpToItsLimit) {
  for (const std::size_t bits : {64U, 81U, 256U, 257U}) {
    const LongExponentKey key(16, bits);
    Chain chain;
    chain.ca().public_key_info = key.info();
    key.sign(chain.leaf);
    const path::Options options{.strictness = Strictness::kVerifier};
    EXPECT_EQ(judged(chain, options), bits <= 256 ? "accept" : "limit.key-size") << bits;
    chain.leaf.edit_tbs = nullptr;  // So the signature stays that of the old serial number.
    chain.leaf.serial = integer(77);
    EXPECT_EQ(judged(chain, options), bits <= 256 ? "path.signature.invalid" : "limit.key-size");
  }
}

TEST(KeyLimits, AreReportedAsLimitsForACrlToo) {
  const LongExponentKey key(8, 257);
  Chain chain = covered_chain();
  Certificate& signer = chain.other_intermediates.emplace_back(Certificate::authority("", 7));
  signer.subject = chain.ca().subject;
  signer.issued_by(chain.anchor);
  signer.public_key_info = key.info();
  key.sign(chain.crls[0]);
  EXPECT_EQ(judged(chain, {.revocation = Revocation::kChain}), "limit.key-size");
}

}  // namespace
}  // namespace dervish::conformance::build
