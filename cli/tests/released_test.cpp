// Files as the commits in the folders' names wrote them.
#include <filesystem>

#include "cli/tests/altered_openssl.h"
#include "differential/coverage/kept.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

using support::Json;
using testing::HasSubstr;
using testing::Not;

class Released : public AlteredOpenssl {
 protected:
  Released() {
    std::filesystem::copy("cli/tests/released", scratch.path(),
                          std::filesystem::copy_options::recursive);
  }
  Json read(const std::string& name) { return Json::parse(scratch.read(name)); }
};

TEST_F(Released, AVersion1BaselineIsOnlyConvertedAndLosesNoNote) {
  Json former = read("30b3a7c/baseline.json");
  for (Json& row : former["divergences"])
    row["reason"] = fmt::format("Ticket for {}.", row["id"].get<std::string>());
  scratch.write("known.json", former.dump());
  std::string run = "$D conformance --suite builtin --peer openssl --baseline known.json --out out";
  const Json released = read("30b3a7c/report/report.json");
  for (const Json& each : released["cases"]) run += " --only " + each["id"].get<std::string>();

  const support::Finished refused = shell(run);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, testing::AllOf(HasSubstr("known.json"), HasSubstr("--update-baseline")));
  ASSERT_EQ(shell(run + " --update-baseline").status, 0);
  EXPECT_THAT(read("known.json")["causes"].dump(),
              HasSubstr("Ticket for openssl_rejects-valid_path.expired."));
  for (const Json& row : former["divergences"])
    EXPECT_THAT(scratch.read("known.json"), HasSubstr(row["reason"].get<std::string>()));
  EXPECT_EQ(shell(run).status, 0);
}

TEST_F(Released, AVersion2BaselineGatesAsBeforeAndKeepsItsNote) {
  const std::string yes = R"(yes=echo '{"protocol":1,"supports":["crls"]}'; while read -r line; do
      id=${line#*:}; echo "{\"id\":${id%%,*},\"verdict\":\"accept\"}"; done)";
  const std::string run =
      "$D conformance --suite pkits --only test-4.1.3 --only test-4.1.1 --only test-4.2.5 "
      "--baseline ec70c91/baseline.json --out out --peer none --peer ";
  const support::Finished same = shell(run + support::shell_word(yes));
  EXPECT_EQ(same.status, 0) << same.out;
  EXPECT_EQ(report()["causes"][0]["known_because"], "Ticket 12.");
  EXPECT_THAT(shell(run + support::shell_word("yes=" + worker())).out,
              HasSubstr("has improved in"));
  ASSERT_EQ(shell(run + support::shell_word(yes) + " --update-baseline").status, 0);
  EXPECT_THAT(scratch.read("ec70c91/baseline.json"),
              testing::AllOf(HasSubstr("Ticket 12."), HasSubstr("\"batches\"")));
}

TEST_F(Released, ReportsAndCheckpointsOpenWhole) {
  for (const std::string name :
       {"30b3a7c/report/report.json", "30b3a7c/checkpoint.json", "ec70c91/report/report.json"}) {
    const Json released = read(name);
    // A checkpoint is not a whole run.
    ASSERT_EQ(shell("$D merge --out out " + name).status, name.ends_with("checkpoint.json") ? 1 : 0)
        << name;
    const Json merged = report();
    EXPECT_EQ(merged["summary"]["cases"], released["summary"]["cases"]);
    ASSERT_EQ(merged["divergences"].size(), released["divergences"].size());
    for (std::size_t index = 0; index < merged["divergences"].size(); ++index) {
      for (const char* key : {"id", "count", "case", "explanation"})
        EXPECT_EQ(merged["divergences"][index][key], released["divergences"][index][key]);
      EXPECT_EQ(merged["divergences"][index]["verdicts"]["dervish"],
                released["divergences"][index]["verdicts"]["dervish"]);
    }
    const support::Finished written = shell("$D bug-report " + name);
    EXPECT_THAT(written.out, HasSubstr("-----BEGIN CERTIFICATE-----")) << written.err;
  }
  // That report has a peer's command and standard error.
  EXPECT_EQ(
      shell("$D bug-report ec70c91/report frail_crash > out/bug.md && grep -rl made-up-secret out")
          .out,
      "");
  EXPECT_EQ(shell("$D bug-report 30b3a7c/baseline.json").status, 2);

  const support::Finished compared =
      shell("cp 30b3a7c/report/report.json alone.json && $D compare alone.json alone.json");
  EXPECT_EQ(compared.status, 0) << compared.err;
  EXPECT_THAT(compared.out, HasSubstr("No change."));
  EXPECT_EQ(shell("$D merge ec70c91/report --out 30b3a7c/report").status, 0);
}

TEST_F(Released, KeptCasesOpenUnderTheirNames) {
  const std::vector<conformance::Case> kept =
      differential::read_kept(scratch.path("ec70c91/kept")).value();
  ASSERT_EQ(kept.size(), 2U);
  for (const conformance::Case& each : kept) EXPECT_EQ(differential::as_kept(each).id, each.id);
}

}  // namespace
}  // namespace dervish::cli
