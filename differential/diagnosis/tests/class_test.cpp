// Causes whose class turns on more than the rule that they concern.
#include "differential/diagnosis/tests/library.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;
using conformance::Case;

// The library holds no wildcard to any constraint.
Divergence with_wildcard(const Extension& constraints, const std::string& asked = "") {
  Bench bench(able(), overlooks([](const Look& look, const path::PathFinding& finding) {
                return info(finding.rule).reason == Reason::kNameConstraints &&
                       mentions(look, "*.example.com");
              }));
  Chain chain;
  chain.ca().extensions.set(constraints);
  chain.leaf.extensions.set(subject_alt_name({dns_name("*.example.com")}));
  if (!asked.empty()) chain.options.peer_names = {{x509::NameForm::kDnsName, asked}};
  return bench.examine(chain.to_case()).divergences.at(0);
}

auto has_class(Class kind) {
  return testing::AllOf(testing::Field(&Divergence::kind, kind),
                        testing::Field(&Divergence::cause, testing::Field(&Cause::kind, kind)));
}

TEST(Wildcards, NoReadingPutsOneInsideANarrowerSubtree) {
  EXPECT_THAT(with_wildcard(name_constraints({dns_name("a.example.com")})),
              has_class(Class::kAcceptsInvalid));
}

TEST(Wildcards, NoReadingTakesOneOutOfAWiderExcludedSubtree) {
  EXPECT_THAT(with_wildcard(name_constraints({}, {dns_name("example.com")})),
              has_class(Class::kAcceptsInvalid));
}

TEST(Wildcards, OneThatCoversAnExcludedHostMayBeLiteralUnlessThatHostIsAskedFor) {
  const Extension excluding = name_constraints({}, {dns_name("a.example.com")});
  EXPECT_THAT(with_wildcard(excluding), has_class(Class::kLenient));
  EXPECT_THAT(with_wildcard(excluding, "b.example.com"), has_class(Class::kLenient));
  EXPECT_THAT(with_wildcard(excluding, "a.example.com"), has_class(Class::kAcceptsInvalid));
}

class PssTrailer : public testing::Test {
 protected:
  PssTrailer() {
    const Der hash = hash_algorithm(crypto::Hash::kSha256);
    chain.options.strictness = Strictness::kVerifier;
    chain.ca().key = {KeyKind::kRsa2048};
    chain.leaf.signing = {.pss = true, .salt_length = 33};
    chain.leaf.claim_algorithm(algorithm(
        oid::kRsassaPss,
        sequence({tagged(0, {hash}), tagged(1, {algorithm(oid::kMgf1, hash)}), salt, trailer})));
  }
  // Of a library that rejects whatever has these octets.
  Divergence refusing(const Der& octets) {
    Bench bench(able(), answers(Answer::kReject, [&octets](const Look& look) {
                  return mentions(look, as_text(octets));
                }));
    return bench.examine(chain.to_case()).divergences.at(0);
  }
  // A key that is none of those with which experiments can sign.
  void use_foreign_key() { chain.ca().key = {KeyKind::kRsa2048, 1000}; }

  const Der salt = tagged(2, {integer(33)});
  const Der trailer = tagged(3, {integer(1)});
  Chain chain;
};

TEST_F(PssTrailer, AVerifierHasToTakeOneThatIsSpeltOut) {
  for (const bool foreign : {false, true}) {
    if (foreign) use_foreign_key();
    const Divergence found = refusing(trailer);
    EXPECT_THAT(found, has_class(Class::kRejectsValid)) << foreign;
    EXPECT_EQ(found.cause.key, "signature.pss.default-encoded");
  }
}

TEST_F(PssTrailer, IsNotBlamedForWhatElseTheLibraryLacks) {
  for (const bool foreign : {false, true}) {
    if (foreign) use_foreign_key();
    EXPECT_THAT(refusing(salt), has_class(Class::kRestrictive)) << foreign;
    EXPECT_THAT(refusing(object_id(oid::kRsassaPss)), has_class(Class::kRestrictive)) << foreign;
  }
}

}  // namespace
}  // namespace dervish::differential
