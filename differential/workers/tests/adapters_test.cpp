// No adapter decides for its library.
#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "differential/peers/peer.h"

namespace dervish::differential::adapters_test {
namespace {

using namespace conformance::build;
using testing::HasSubstr;

void cut_short(Signed& object) {
  object.edit_encoded = [](Der& der) { der.resize(40); };
}

// One process of a shipped worker. The test is skipped if it was not built.
class Adapter : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const auto command = parse_peer(GetParam());
    if (!command) GTEST_SKIP() << command.error();
    const Introduction introduction = introduce(*command, {}).value();
    has_crls_ = introduction.implementation.can(capability::kCrls);
    peer_ = Peer::connect(introduction, {});
  }

  Verdict ask(const auto& edit) {
    Chain chain;
    edit(chain);
    return peer_->verify(std::vector{chain.to_case()}).front();
  }

  bool has_crls_ = false;
  std::unique_ptr<Peer> peer_;
};

TEST_P(Adapter, NeverAcceptsAfterARefusal) {
  const Verdict needed = ask([](Chain& c) { cut_short(c.anchor); });
  EXPECT_EQ(needed.answer, Answer::kReject);
  EXPECT_EQ(needed.reason, Reason::kMalformed) << needed.native;
  const Verdict spare = ask([](Chain& c) {
    cut_short(c.other_anchors.emplace_back(Certificate::authority("Spare", 9)));
  });
  EXPECT_EQ(spare.answer, Answer::kUnsupported);
  EXPECT_THAT(spare.native, HasSubstr("refuses"));
  if (!has_crls_) return;

  const auto with_bad_crl = [this](bool is_spare, path::Revocation revocation) {
    return ask([&](Chain& c) {
             c.add_crls();
             cut_short(is_spare ? c.crls.emplace_back() : c.crls[0]);
             c.options.revocation = revocation;
           })
        .answer;
  };
  EXPECT_EQ(with_bad_crl(false, path::Revocation::kChain), Answer::kReject);
  EXPECT_EQ(with_bad_crl(true, path::Revocation::kChain), Answer::kUnsupported);
  EXPECT_EQ(with_bad_crl(false, path::Revocation::kOff), Answer::kAccept);
}

TEST_P(Adapter, TrustsNoCrlSignerForBeingInThePool) {
  const Verdict verdict = ask([](Chain& c) {
    c.add_crls();
    Certificate& namesake = c.other_intermediates.emplace_back(Certificate::authority("", 9));
    namesake.subject = c.ca().subject;
    c.crls[0].issued_by(namesake);
  });
  EXPECT_EQ(verdict.answer, has_crls_ ? Answer::kReject : Answer::kUnsupported);
}

INSTANTIATE_TEST_SUITE_P(All, Adapter,
                         testing::Values("openssl", "boringssl", "gnutls", "mbedtls", "go", "java",
                                         "nss", "wolfssl", "botan"),
                         [](const auto& each) { return each.param; });

class Java : public Adapter {};
INSTANTIATE_TEST_SUITE_P(The, Java, testing::Values("java"));

TEST_P(Java, KeepsItsDefaultsAndCatchesUncheckedExceptions) {
  const Verdict qualified = ask([](Chain& c) {
    c.ca().extensions.set(certificate_policies({policy(test_policy(1))}));
    c.leaf.extensions.set(
        certificate_policies({policy(test_policy(1), {cps_qualifier("https://example.com")})})
            .critical());
  });
  EXPECT_EQ(qualified.answer, Answer::kReject);
  const Verdict thrown = ask([](Chain& c) {
    const Der name = other_name(test_policy(1), utf8("name"));
    c.ca().extensions.set(name_constraints({}, {name}));
    c.leaf.extensions.set(subject_alt_name({name}));
  });
  EXPECT_EQ(thrown.answer, Answer::kReject) << thrown.native;
}

class Wolfssl : public Adapter {};
INSTANTIATE_TEST_SUITE_P(The, Wolfssl, testing::Values("wolfssl"));

TEST_P(Wolfssl, IsNotBlamedForWhatAHandshakeNeeds) {
  EXPECT_EQ(
      ask([](Chain& c) { c.leaf.extensions.set(extended_key_usage({test_policy(1)})); }).answer,
      Answer::kUnsupported);
  // More than one record's worth.
  EXPECT_EQ(ask([](Chain& c) {
              c.leaf.extensions.set(extension(test_policy(1), octet_string(Buffer(16'000))));
            }).answer,
            Answer::kAccept);
}

class Nss : public Adapter {};
INSTANTIATE_TEST_SUITE_P(The, Nss, testing::Values("nss"));

TEST_P(Nss, IsNotBlamedForTheUsageThatItsCallNeeds) {
  const auto with_purpose = [this](Bytes purpose) {
    return ask([purpose](Chain& c) { c.leaf.extensions.set(extended_key_usage({purpose})); })
        .answer;
  };
  EXPECT_EQ(with_purpose(oid::kClientAuth), Answer::kAccept);
  EXPECT_EQ(with_purpose(test_policy(1)), Answer::kUnsupported);
  EXPECT_EQ(
      ask([](Chain& c) { c.ca().extensions.set(key_usage(x509::key_usage::kCrlSign)); }).answer,
      Answer::kReject);
}

TEST(AllPeers, AreThoseThatWereBuiltAndEachOnlyOnce) {
  std::vector<std::string> names;
  const auto peers = choose_peers({"all", "openssl", "boringssl=mine"}).value();
  names.reserve(peers.size());
  for (const PeerCommand& peer : peers) names.push_back(peer.name);
  for (const char* name : {"openssl", "boringssl", "gnutls", "botan"}) {
    const bool wanted = name == std::string("boringssl") || parse_peer(name).has_value();
    EXPECT_EQ(std::count(names.begin(), names.end(), name), wanted ? 1 : 0) << name;
  }
}

}  // namespace
}  // namespace dervish::differential::adapters_test
