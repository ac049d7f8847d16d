#include <gtest/gtest.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include <dervish/x509/certificate.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/names.h"
#include "conformance/mutation/flawless.h"
#include "conformance/mutation/mutator.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"
#include "conformance/suites/corpus.h"
#include "conformance/suites/limbo.h"
#include "input/pem.h"
#include "support/testing/scratch.h"

namespace dervish::conformance::mutation {
namespace {

using namespace build;
using path::Role;

const Seeds& seeds() {
  static const Seeds kSeeds = standard_seeds({});
  return kSeeds;
}

path::Outcome judge(const Case& test_case) {
  return path::validate(test_case.inputs(), test_case.options);
}

bool rejects_under(const path::Outcome& outcome, Rule rule) {
  return std::ranges::any_of(
      outcome.findings, [rule](const auto& each) { return each.rejects && each.rule == rule; });
}

// A chain under keys that are not P-256, as a user's would be.
Chain foreign_chain() {
  Chain chain;
  chain.anchor.key = {KeyKind::kRsa2048};
  chain.ca().key = {KeyKind::kP384, 7};
  chain.add_crls();
  return chain;
}

TEST(Operators, EachFindsAPlaceAndDervishMeetsItsExpectation) {
  Random random(1);
  std::set<Rule> broken;
  for (const Operator& each : operators()) {
    for (int round = 0; round < 20; ++round) {
      std::optional<Case> made;
      for (int tries = 0; tries < 20 && !made; ++tries) made = mutate(seeds(), each, random);
      ASSERT_TRUE(made) << each.name;
      SCOPED_TRACE(made->description);
      const Expectation& expected = made->expected;
      const path::Outcome outcome = judge(*made);
      if (each.family == Family::kBlind) {
        EXPECT_EQ(expected, Expectation());
      } else if (each.family == Family::kBreaking) {
        EXPECT_EQ(expected.verdict, Expected::kReject);
        EXPECT_FALSE(outcome.accepted);
        EXPECT_TRUE(!expected.rule || rejects_under(outcome, *expected.rule));
        if (expected.rule) broken.insert(*expected.rule);
      } else {
        EXPECT_EQ(outcome.accepted, expected.verdict == Expected::kAccept);
      }
    }
  }
  EXPECT_GT(broken.size(), 120U);
}

const Operator& operator_named(std::string_view name, Family family) {
  return *std::ranges::find_if(operators(), [&](const Operator& each) {
    return each.name == name && each.family == family;
  });
}

TEST(Operators, ATagThatIsLongAlreadyIsLeftAlone) {
  Chain chain;
  chain.leaf.extensions.set(subject_alt_name({other_name(dotted("2.999"), hex("9f 1f 00"))}));
  chain.set_intermediates(0);
  const Case seed = chain.to_case();
  Random random(1);
  for (int round = 0; round < 400; ++round) {
    Case test = seed;
    Draft draft{test, random};
    ASSERT_TRUE(operator_named("long-tag", Family::kBreaking).on_case(draft).applied);
    EXPECT_FALSE(judge(test).accepted) << draft.where;
  }
}

TEST(Operators, ThoseOfEncodingBreakAResponseToo) {
  Chain chain;
  chain.set_intermediates(0);
  chain.add_responses();
  const Case seed = chain.to_case();
  Random random(1);
  for (const char* name : {"trailing-data", "long-length"}) {
    int in_response = 0;
    for (int round = 0; round < 60; ++round) {
      Case test = seed;
      Draft draft{test, random};
      ASSERT_TRUE(operator_named(name, Family::kBreaking).on_case(draft).applied);
      EXPECT_FALSE(judge(test).accepted) << draft.where;
      in_response += test.ocsp_responses != seed.ocsp_responses ? 1 : 0;
    }
    EXPECT_GT(in_response, 10) << name;
  }
}

TEST(Operators, AKeyAndItsUsageStaySuitedInEitherOrder) {
  const std::array steps{&operator_named("algorithm", Family::kNeutral),
                         &operator_named("required-usage", Family::kNeutral)};
  Random random(1);
  for (std::size_t round = 0; round < 100; ++round) {
    Chain chain;
    Site leaf{chain, random, kLeaf, 0};
    steps[round % 2]->on_chain(leaf);
    steps[1 - round % 2]->on_chain(leaf);
    EXPECT_TRUE(judge(chain.to_case()).accepted) << round;
  }
}

TEST(Operators, HaveNamesOfTheirOwnWithinAFamily) {
  std::set<std::pair<Family, std::string_view>> names;
  for (const Operator& each : operators()) {
    EXPECT_TRUE(names.emplace(each.family, each.name).second) << each.name;
  }
}

TEST(Operators, TheSameNumbersGiveTheSameCase) {
  for (const Operator& each : operators()) {
    Random one(7);
    Random other(7);
    EXPECT_EQ(mutate(seeds(), each, one), mutate(seeds(), each, other)) << each.name;
  }
}

TEST(Signing, AnEditedObjectIsSignedAgainByItsOwnIssuer) {
  Chain chain;
  chain.ca().key = {KeyKind::kRsa2048};
  chain.leaf.signing = {crypto::Hash::kSha384, true};
  Case test_case = chain.to_case();
  replace_everywhere(test_case, utf8("Test CA 1"), utf8("Renamed"));
  EXPECT_NE(test_case.target, chain.to_case().target);
  EXPECT_TRUE(judge(test_case).accepted);
}

TEST(Signing, ABadSignatureStaysBadUnlessNamesDecide) {
  Chain chain;
  chain.leaf.extensions.set(authority_key_id(chain.ca().key.identifier()));
  chain.leaf.signer = kStranger;
  Case test_case = chain.to_case();
  replace_everywhere(test_case, utf8("Test Leaf"), utf8("Renamed"));
  EXPECT_TRUE(rejects_under(judge(test_case), Rule::kPathSignatureInvalid));
  sign_by_names(test_case);
  EXPECT_TRUE(judge(test_case).accepted);
}

TEST(Signing, NewKeysKeepWhoSignedWhat) {
  Chain chain = foreign_chain();
  const Case good = rekey(chain.to_case());
  EXPECT_TRUE(judge(good).accepted);
  for (const path::Source source : good.sources()) {
    ASSERT_TRUE(signer_of(good, source));
    EXPECT_EQ(signer_of(good, source)->key.kind, KeyKind::kP256);
  }
  chain.crls[0].signer = chain.anchor.key;
  EXPECT_TRUE(rejects_under(judge(rekey(chain.to_case())), Rule::kRevocationCrlSignature));
}

TEST(Seeds, ACaseThatNewKeysChangeLosesItsExpectation) {
  Chain chain;
  chain.leaf.public_key_info = sequence({algorithm(oid::kEcPublicKey), bit_string(hex("04"))});
  Case faulty = chain.to_case();
  faulty.id = "own";
  faulty.expected.verdict = Expected::kReject;
  Seeds own;
  ASSERT_EQ(own.add({faulty}, Seeds::Keys::kReplace, 1'000'000), 1U);
  Random random(1);
  const Case& drawn = own.any(random);
  EXPECT_EQ(drawn.id, "own");
  EXPECT_EQ(drawn.expected.verdict, Expected::kUnknown);
  EXPECT_NE(fingerprint(own), fingerprint(Seeds()));
}

TEST(Seeds, TheFingerprintCoversWhatAUsersCaseAsksAndExpects) {
  const auto fingerprint = [](const Case& test_case) {
    Seeds own;
    own.add({test_case}, Seeds::Keys::kReplace, Seeds::kOwnWeight);
    return mutation::fingerprint(own);
  };
  const Case plain = Chain().to_case();
  Case later = plain;
  later.options.time = kNow + 1;
  Case vouched_for = plain;
  vouched_for.expected.verdict = Expected::kAccept;
  EXPECT_EQ(fingerprint(plain), fingerprint(Chain().to_case()));
  EXPECT_NE(fingerprint(plain), fingerprint(later));
  EXPECT_NE(fingerprint(plain), fingerprint(vouched_for));
}

TEST(Corpus, LooseObjectsBecomeValidCases) {
  const Case whole = foreign_chain().to_case();
  const Buffer& ca = whole.intermediates[0];
  const Buffer& root = whole.anchors[0];
  for (const std::vector<Buffer>& given : std::vector<std::vector<Buffer>>{
           {root, whole.target, ca, root}, {whole.target, ca}, {whole.target}, {root}}) {
    const std::vector<Case> cases = assemble(given, whole.crls);
    ASSERT_EQ(cases.size(), 1U);
    EXPECT_EQ(cases[0].expected, Expectation());
    EXPECT_EQ(cases[0].crls.empty(), given.size() == 1 && given[0] == root);
    EXPECT_TRUE(judge(cases[0]).accepted) << given.size();
    EXPECT_TRUE(make_plain(cases[0]));
  }
}

TEST(Seeds, AChainThatTheBuilderWouldChangeIsNotPlain) {
  using namespace build;
  Chain respelt;
  respelt.set_intermediates(2);
  respelt.at(1).subject = named("SAME NAME");
  respelt.at(2).subject = named("same name");
  Chain other_key;
  other_key.leaf.public_key_info =
      sequence({algorithm(dotted("2.999.2")), bit_string(Key{}.public_key())});
  for (const Chain& chain : {respelt, other_key}) {
    ASSERT_TRUE(judge(chain.to_case()).accepted);
    EXPECT_FALSE(make_plain(chain.to_case()));
  }
}

TEST(Corpus, AFolderGivesItsSuitesAndCertificatesAndNamesWhatIsBroken) {
  const support::Scratch scratch;
  std::vector<std::string> warnings;
  EXPECT_EQ(read_corpus(scratch.path("none"), warnings).error().find(scratch.path("none")), 0U);
  Case test_case = Chain().to_case();
  test_case.id = "own::case";
  scratch.write("suite.json", write_limbo({&test_case, 1}));
  scratch.write("leaf.pem", input::encode_pem("CERTIFICATE", test_case.target));
  scratch.write("broken.json", "{");
  EXPECT_EQ(read_corpus(scratch.path(), warnings).value().size(), 2U);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("broken.json"), std::string::npos);
}

TEST(Corpus, SuitesAreFoundThroughLinksAndKeepTheirWarnings) {
  const support::Scratch scratch;
  Case test_case = Chain().to_case();
  test_case.id = "own::case";
  std::string text = write_limbo({&test_case, 1});
  text.replace(text.find("strictness"), 1, "S");
  const std::string suite = scratch.write("elsewhere/suite.json", text);
  scratch.write("corpus/notes.txt", "");
  std::filesystem::create_symlink("../elsewhere", scratch.path("corpus/link"));
  ASSERT_EQ(mkfifo(scratch.path("corpus/pipe.json").c_str(), 0600), 0);
  for (const std::string& path : {scratch.path("corpus"), suite}) {
    std::vector<std::string> warnings;
    EXPECT_EQ(read_corpus(path, warnings).value().size(), 1U);
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_NE(warnings[0].find("pkix.Strictness"), std::string::npos);
  }
}

TEST(Flawless, BerIsFramedAsDer) {
  EXPECT_EQ(reframed(hex("3080 1f02 8101 05 2406 0401aa 0401bb 0000 ffff")),
            hex("3007 020105 0402aabb"));
  EXPECT_EQ(reframed(hex("2408 2403 0401aa 0401bb")), hex("0402 aabb"));
  EXPECT_EQ(reframed(hex("2308 030200aa 030204b0")), hex("0303 04 aab0"));
}

TEST(Flawless, AnObjectFitsItsPlace) {
  Chain chain;
  chain.add_crls();
  chain.leaf.serial = integer(-1);
  chain.ca().extensions.remove(oid::kBasicConstraints);
  chain.crls[1].next_update.clear();
  Case test_case = chain.to_case();
  for (const path::Source source :
       {path::Source{}, path::Source{Role::kIntermediate, 0}, path::Source{Role::kCrl, 1}}) {
    EXPECT_FALSE(judge(test_case).accepted);
    object_in(test_case, source) = flawless_object(test_case, source);
  }
  EXPECT_TRUE(judge(test_case).accepted);
}

}  // namespace
}  // namespace dervish::conformance::mutation
