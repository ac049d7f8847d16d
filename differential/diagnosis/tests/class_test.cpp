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
    EXPECT_EQ(found.rule, Rule::kSignaturePssDefaultEncoded);
  }
}

TEST_F(PssTrailer, IsNotBlamedForWhatElseTheLibraryLacks) {
  for (const bool foreign : {false, true}) {
    if (foreign) use_foreign_key();
    EXPECT_THAT(refusing(salt), has_class(Class::kRestrictive)) << foreign;
    EXPECT_THAT(refusing(object_id(oid::kRsassaPss)), has_class(Class::kRestrictive)) << foreign;
  }
}

class Classes : public testing::Test {
 protected:
  Classes() { chain.options.strictness = Strictness::kVerifier; }

  Cause cause_under(const MadeUpLibrary::Bug& bug) {
    return Bench(able(), bug).examine(chain.to_case()).divergences.at(0).cause;
  }
  static MadeUpLibrary::Bug refuses(const Der& octets) {
    return answers(Answer::kReject,
                   [octets](const Look& look) { return mentions(look, as_text(octets)); });
  }

  Chain chain;
};

TEST_F(Classes, AnAlgorithmThatWorksIsNotBlamedForAFaultThatGoesWithIt) {
  chain.ca().key.kind = KeyKind::kEd25519;
  const Der with_null = sequence({object_id(oid::kEd25519), null()});
  chain.leaf.tbs_algorithm = with_null;
  chain.leaf.outer_algorithm = with_null;
  EXPECT_EQ(cause_under(refuses(with_null)).key, "refuses-nonconforming");
}

TEST_F(Classes, ARivalCrlExcusesOnlyIfItCoversTheCertificate) {
  chain.add_crls();
  const Crl empty = chain.crls[0];
  chain.crls[0].revoke(chain.leaf.serial);
  Crl& rival = chain.crls.emplace_back(empty);
  rival.extensions.set(crl_number(9));
  rival.this_update = moment(kNow - 20 * kDay);
  const auto takes_the_last =
      answers(Answer::kAccept, [](const Look& look) { return look.test_case.crls.size() > 2; });
  EXPECT_EQ(cause_under(takes_the_last).kind, Class::kLenient);
  chain.crls[0].extensions.set(
      issuing_distribution_point({.name = full_name({directory_name(chain.ca().subject)})}));
  rival.extensions.set(issuing_distribution_point({.only_users = true}));
  EXPECT_EQ(cause_under(takes_the_last).kind, Class::kLenient);
  rival.extensions.set(issuing_distribution_point({.only_cas = true}));
  EXPECT_EQ(cause_under(takes_the_last).kind, Class::kAcceptsInvalid);
}

TEST_F(Classes, GarbageInACriticalExtensionIsNotExcused) {
  chain.add_crls();
  chain.crls[0].extensions.set(issuing_distribution_point({}).with_value(hex("ff ff ff")));
  const auto has_it = [](const Look& look) { return mentions(look, "\xff\xff\xff"); };
  EXPECT_EQ(cause_under(answers(Answer::kAccept, has_it)).kind, Class::kAcceptsMalformed);
}

TEST_F(Classes, ACrlUnderTheOldKeyOfARolloverHasASeparateSigner) {
  chain.set_intermediates(2);
  chain.at(1).subject = chain.at(2).subject;
  chain.add_crls();
  chain.crls.erase(chain.crls.begin());
  const auto lacks_own_crl = [](const Look& look) {
    const auto& wanted = look.objects().path.front().authority_key_identifier;
    return !look.objects().crls.empty() && wanted &&
           std::ranges::none_of(look.objects().crls, [&](const HeldCrl& crl) {
             return !crl.authority_key_identifier ||
                    crl.authority_key_identifier->key_identifier.content() ==
                        wanted->key_identifier.content();
           });
  };
  EXPECT_EQ(cause_under(answers(Answer::kReject, lacks_own_crl)).kind, Class::kRestrictive);
}

TEST_F(Classes, BytesAfterAValueAreNotBlamedWhereTheValueIsNotRead) {
  const Extension counter = inhibit_any_policy(1);
  chain.ca().extensions.set(counter.with_value(join({counter.value.value(), null()})));
  const auto key_if_it_overlooks = [this](const std::function<bool(Rule)>& missed) {
    return cause_under(overlooks([&missed](const Look& /*look*/, const path::PathFinding& each) {
             return missed(each.rule);
           }))
        .key;
  };
  EXPECT_EQ(key_if_it_overlooks([](Rule rule) { return rule == Rule::kDerTrailingData; }),
            "structure.after-extnValue");
  EXPECT_EQ(key_if_it_overlooks([](Rule rule) { return info(rule).kind == Kind::kEncoding; }),
            "structure.inhibitAnyPolicy");
}

}  // namespace
}  // namespace dervish::differential
