// A library that lets exceptions escape, or is right but far too slow.

#include <gmock/gmock.h>

#include "cli/tests/altered_openssl.h"

namespace dervish::cli {
namespace {

using Exceptions = AlteredOpenssl;

constexpr const char* kThrows =
    R"(/has expired/s/"verdict":"reject"/"verdict":"error"/; s/"native":"[^"]*has expired[^"]*"/"native":"Key..Error\/ 12: <b>"/)";
constexpr const char* kOnExpiry =
    "conformance --suite builtin --only path.expired::breaks.a-second-ago --only "
    "world.length::keeps.00 --out out";

TEST_F(Exceptions, AreACauseOfTheirOwnEvenWhereTheCaseIsInvalid) {
  ASSERT_EQ(dervish(fmt::format("{} --baseline known.json --update-baseline", kOnExpiry), worker())
                .status,
            0);
  const support::Finished finished =
      dervish(fmt::format("{} --baseline known.json", kOnExpiry), editing(kThrows));
  EXPECT_EQ(finished.status, 1) << finished.out;
  const support::Json cause = report()["causes"][0];
  EXPECT_EQ(cause["id"], "mine_error.Key..Error.conforming");
  EXPECT_EQ(cause["class"], "error");
  EXPECT_FALSE(cause["control"].is_null());
  EXPECT_THAT(finished.out, testing::HasSubstr("Lets an exception escape"));

  ASSERT_EQ(dervish(fmt::format("{} --baseline known.json --update-baseline", kOnExpiry),
                    editing(kThrows))
                .status,
            0);
  EXPECT_EQ(dervish(fmt::format("{} --baseline known.json", kOnExpiry), editing(kThrows)).status,
            0);
}

TEST_F(Exceptions, AreNamedByCheckPeer) {
  const support::Finished finished =
      shell("$D check-peer mine=" + support::shell_word(editing(kThrows)));
  EXPECT_THAT(finished.out, testing::HasSubstr("counts as a bug in the library"));
}

using Slowness = AlteredOpenssl;

TEST_F(Slowness, FailsAReplayThoughTheVerdictIsRight) {
  ASSERT_EQ(shell("$D export --suite pkits --out all.json").status, 0);
  const std::string replay = "replay all.json --case pkits::test-4.1.1 --under-test mine";
  // Only PKITS's cases are validated at this time.
  const std::string slow = R"(sed -u '/"time":13028/e sleep 1.5' | )" + worker();
  EXPECT_EQ(dervish(replay, worker()).status, 0);
  const support::Finished finished = dervish(replay, slow);
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out, testing::HasSubstr("mine takes too long"));
}

using OwnClock = AlteredOpenssl;

TEST_F(OwnClock, IsNamedThoughThePlainestChainHasExpiredByIt) {
  const std::string today =
      fmt::format(R"(sed -u 's/"time":[0-9]*/"time":{}/' | {})", std::time(nullptr), worker());
  EXPECT_EQ(dervish(std::string(kOnExpiry) + " --under-test mine", today).status, 1);
  EXPECT_EQ(report()["causes"][0]["title"], "Ignores the time at which it is asked to validate");
}

}  // namespace
}  // namespace dervish::cli
