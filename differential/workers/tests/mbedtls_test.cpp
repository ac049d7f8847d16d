#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "differential/peers/peer.h"

namespace dervish::differential {
namespace {

TEST(MbedtlsAdapter, ACrlThatTheLibraryRefusesIsNoAcceptance) {
  const auto command = parse_peer("mbedtls");
  if (!command) GTEST_SKIP() << command.error();
  conformance::build::Chain chain;
  chain.add_crls();
  std::vector<conformance::Case> cases(3, chain.to_case());
  cases[1].crls[0].resize(40);
  cases[2].crls[0].resize(40);
  cases[2].options.revocation = path::Revocation::kOff;

  const auto verdicts = Peer::connect(introduce(*command, {}).value(), {})->verify(cases);
  EXPECT_EQ(verdicts[0].answer, Answer::kAccept);
  EXPECT_EQ(verdicts[1].reason, Reason::kMalformed);
  EXPECT_THAT(verdicts[1].native, testing::HasSubstr("mbedtls_x509_crl_parse_der"));
  EXPECT_EQ(verdicts[2].answer, Answer::kAccept);
}

}  // namespace
}  // namespace dervish::differential
