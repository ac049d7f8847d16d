// scripts/baseline, given workers that only greet.
#include <filesystem>

#include <gmock/gmock.h>

#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::worker {
namespace {

support::Finished choose_baseline(const std::string& openssl, const std::string& boringssl) {
  const support::Scratch scratch;
  for (const auto& [name, version] : {std::pair{"openssl", openssl}, {"boringssl", boringssl}}) {
    if (version.empty()) continue;
    std::filesystem::permissions(
        scratch.write(std::string("dervish-worker-") + name,
                      "#!/bin/sh\necho '{\"protocol\":1,\"version\":\"" + version + "\"}'\n"),
        std::filesystem::perms::owner_all);
  }
  return support::run_shell("scripts/baseline " + support::shell_word(scratch.path()));
}

TEST(BaselineChoice, GoesByTheVersionsOfThePeersThatAreThere) {
  const std::string openssl = "OpenSSL 3.0.19 27 Jan 2026";
  const std::string packaged = "BoringSSL API 17 (android-libboringssl-dev 13.0.0+r24-2)";
  EXPECT_EQ(choose_baseline(openssl, packaged).out, "baselines/debian-12.json\n");
  EXPECT_EQ(choose_baseline(openssl, "").out, "baselines/debian-12.json\n");
  for (const support::Finished& none :
       {choose_baseline(openssl, "AWS-LC 5.5.0"), choose_baseline("OpenSSL 3.6.5", packaged)}) {
    EXPECT_EQ(none.status, 0);
    EXPECT_EQ(none.out, "");
    EXPECT_THAT(none.err, testing::HasSubstr("No baseline fits OpenSSL 3."));
  }
}

}  // namespace
}  // namespace dervish::worker
