// No adapter decides for its library.
#include <arpa/inet.h>
#include <dervish/x509/oids.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/socket.h>

#include "conformance/builder/chain.h"
#include "differential/peers/peer.h"
#include "support/descriptor.h"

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
    has_ocsp_ = introduction.implementation.can(capability::kOcsp);
    peer_ = Peer::connect(introduction, {});
  }

  Verdict ask(const auto& edit) {
    Chain chain;
    edit(chain);
    return peer_->verify(std::vector{chain.to_case()}).front();
  }

  bool has_crls_ = false;
  bool has_ocsp_ = false;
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

TEST_P(Adapter, TakesAStatusFromAResponseOrIsNotSentOne) {
  const auto answer_if = [this](const std::function<void(OcspResponse&)>& edit) {
    return ask([&edit](Chain& c) {
             c.add_responses();
             edit(c.responses[0]);
           })
        .answer;
  };
  const Answer good = has_ocsp_ ? Answer::kAccept : Answer::kUnsupported;
  const Answer bad = has_ocsp_ ? Answer::kReject : Answer::kUnsupported;
  EXPECT_EQ(answer_if([](OcspResponse& r) { r.by_key = true; }), good);
  EXPECT_EQ(answer_if([](OcspResponse& r) { r.delegate = ocsp_responder(); }), good);
  EXPECT_EQ(answer_if([](OcspResponse& r) { r.answer().status = revoked_status(kNow - 9 * kDay); }),
            bad);
  EXPECT_EQ(answer_if([](OcspResponse& r) { r.answer().serial = integer(7); }), bad);
  EXPECT_EQ(answer_if([](OcspResponse& r) { r.signer = Key{KeyKind::kP256, 9}; }), bad);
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

TEST_P(Adapter, TrustsNoRevokedCrlSigner) {
  const Verdict verdict = ask([](Chain& c) {
    c.add_crls();
    Certificate& namesake = c.other_intermediates.emplace_back(Certificate::authority("", 9));
    namesake.subject = c.ca().subject;
    namesake.issued_by(c.anchor);
    c.crls[0].issued_by(namesake);
    c.crls[1].revoke(namesake.serial);
  });
  EXPECT_NE(verdict.answer, Answer::kAccept);
}

TEST_P(Adapter, WantsNoCrlForASpareCertificate) {
  const Verdict verdict = ask([](Chain& c) {
    c.add_crls();
    c.other_intermediates.push_back(Certificate::authority("Spare", 9));
    cut_short(c.crls.emplace_back());
  });
  EXPECT_EQ(verdict.answer, Answer::kUnsupported) << verdict.native;
}

TEST_P(Adapter, UsesNoDeltaThatIsTurnedOff) {
  const Verdict verdict = ask([](Chain& c) {
    c.add_crls();
    c.options.use_deltas = false;
    Crl& delta = c.crls.emplace_back();
    delta.this_update = moment(kNow - kDay);
    delta.extensions.set(crl_number(9));
    delta.extensions.set(delta_crl_indicator(1));
    delta.revoke(c.leaf.serial);
  });
  EXPECT_NE(verdict.reason, Reason::kRevoked) << verdict.native;
}

TEST_P(Adapter, GivesOneAnswerForEveryOrderOfARollover) {
  // The root's key has been changed twice, and the pool also has a copy of the root.
  Chain chain;
  chain.set_intermediates(2);
  for (Certificate& each : chain.intermediates) each.subject = chain.anchor.subject;
  conformance::Case test_case = chain.to_case();
  test_case.intermediates.push_back(test_case.anchors[0]);
  const Answer in_order = peer_->verify(std::vector{test_case}).front().answer;
  std::ranges::sort(test_case.intermediates);
  do {
    EXPECT_EQ(peer_->verify(std::vector{test_case}).front().answer, in_order);
  } while (std::ranges::next_permutation(test_case.intermediates).found);
}

TEST_P(Adapter, FetchesNothing) {
  const support::Descriptor server(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = static_cast<sockaddr*>(static_cast<void*>(&address));
  socklen_t size = sizeof address;
  if (bind(server.get(), generic, size) != 0) GTEST_SKIP() << "there is no loopback interface";
  ASSERT_EQ(listen(server.get(), 8), 0);
  ASSERT_EQ(getsockname(server.get(), generic, &size), 0);
  const Der place = uri_name("http://127.0.0.1:" + std::to_string(ntohs(address.sin_port)) + "/a");

  Chain chain;
  chain.leaf.extensions.set(crl_distribution_points({distribution_point(full_name({place}))}));
  chain.leaf.extensions.set(authority_info_access(
      {access_description(oid::kCaIssuers, place), access_description(oid::kOcsp, place)}));
  if (has_crls_) chain.add_crls();
  std::vector cases(3, chain.to_case());
  cases[1].intermediates.clear();
  if (has_crls_) cases[2].crls.erase(cases[2].crls.begin());
  // Nor for a status that the response does not give.
  chain.crls.clear();
  chain.options.revocation = path::Revocation::kLeaf;
  chain.responses.emplace_back().answer().serial = integer(7);
  cases.push_back(chain.to_case());
  EXPECT_EQ(peer_->verify(cases)[1].answer, Answer::kReject);
  pollfd waiting{server.get(), POLLIN};
  EXPECT_EQ(poll(&waiting, 1, 0), 0);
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
  EXPECT_EQ(thrown.answer, Answer::kError);
  EXPECT_THAT(thrown.exception(),
              testing::StartsWith("UnsupportedOperationException-in-sun.security"));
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
  EXPECT_EQ(ask([](Chain& c) {
              c.ca().extensions.set(extended_key_usage({oid::kTimeStamping}));
              c.leaf.extensions.remove(oid::kExtKeyUsage);
              c.options.purposes.clear();
            }).answer,
            Answer::kUnsupported);
}

TEST_P(Nss, UsesTheCachedCrlOfADistributionPoint) {
  for (const bool revoked : {false, true}) {
    const Verdict verdict = ask([revoked](Chain& c) {
      c.add_crls();
      c.leaf.extensions.set(
          crl_distribution_points({distribution_point(full_name({uri_name("urn:example:crl")}))}));
      if (revoked) c.crls[0].revoke(c.leaf.serial);
    });
    EXPECT_EQ(verdict.answer, revoked ? Answer::kReject : Answer::kAccept) << verdict.native;
  }
}

class Mbedtls : public Adapter {};
INSTANTIATE_TEST_SUITE_P(The, Mbedtls, testing::Values("mbedtls"));

TEST_P(Mbedtls, IsGivenItsChainInOrderWhateverTheCaseOfAName) {
  Chain chain;
  chain.set_intermediates(2);
  chain.ca().subject = named("issuer");
  chain.leaf.issuer = named("ISSUER");
  conformance::Case test_case = chain.to_case();
  std::ranges::reverse(test_case.intermediates);
  EXPECT_EQ(peer_->verify(std::vector{test_case}).front().answer, Answer::kAccept);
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
