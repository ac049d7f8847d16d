// Files as the commits in the folders' names wrote them.
#include <filesystem>

#include "cli/tests/altered_openssl.h"
#include "differential/coverage/kept.h"
#include "differential/report/schema.h"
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
  EXPECT_THAT(scratch.read("ec70c91/baseline.json"), HasSubstr("Ticket 12."));
  EXPECT_THAT(shell("tail -n 1 ec70c91/baseline.json | cut -d '\"' -f 4 | base64 -d | xz -d").out,
              HasSubstr("\"batches\""));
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
    ASSERT_EQ(merged["causes"].size(), released["divergences"].size());
    for (const Json& row : released["divergences"]) {
      const Json id = row.value("causes", Json::array({row["id"]}))[0];
      const Json& causes = merged["causes"];
      const auto cause = std::find_if(causes.begin(), causes.end(),
                                      [&id](const Json& each) { return each["id"] == id; });
      ASSERT_NE(cause, causes.end()) << id;
      for (const char* key : {"class", "rule", "summary", "clause", "count"})
        EXPECT_EQ((*cause)["members"][0][key], row[key]) << id;
      if (released.contains("causes")) continue;
      for (const char* key : {"count", "case", "explanation", "known_because", "verdicts"})
        EXPECT_EQ((*cause)[key], row[key]) << id;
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
}

TEST_F(Released, ACheckpointResumes) {
  const std::string campaign = "$D diff --seed 1 --no-shrinking --out out --peer none --peer " +
                               support::shell_word("no=" + worker()) + " ";
  ASSERT_EQ(shell(campaign + "--cases 1").status, 0);
  // As if it had been made with today's seeds and peers, and had two seconds left.
  Json checkpoint = read("30b3a7c/checkpoint.json");
  const Json today = report();
  checkpoint["implementations"] = today["implementations"];
  checkpoint["run"].erase("cases");
  checkpoint["run"].update({{"corpus", today["run"]["corpus"]}, {"duration", "9"}});
  scratch.write("out/checkpoint.json", checkpoint.dump());

  const support::Finished resumed = shell(campaign + "--duration 9s");
  EXPECT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_THAT(resumed.err, HasSubstr("Resuming after " + checkpoint["summary"]["cases"].dump()));
  const std::string causes = report()["causes"].dump();
  for (const Json& row : checkpoint["divergences"])
    EXPECT_THAT(causes, HasSubstr(row["rule"].dump()));
}

TEST_F(Released, ANewReportInTheirFolderLeavesNoReproducerOfTheIndex) {
  ASSERT_EQ(shell("$D merge ec70c91/report --out 30b3a7c/report").status, 0);
  ASSERT_EQ(shell("$D merge ec70c91/report --out ec70c91/report").status, 0);
  EXPECT_EQ(shell("ls */report/reproducers | grep -c _").out, "8\n");
  EXPECT_EQ(shell("ls */report/reproducers | grep _ | grep -v ^cause_").out, "");
}

TEST_F(Released, TheirCasesKeepTheirOwnClassAndRuleAndServeAsABaseline) {
  ASSERT_EQ(shell("$D merge ec70c91/report --out out").status, 0);
  EXPECT_EQ(report()["cases"][0]["causes"][0].dump(),
            R"({"id":"yes_path","class":"accepts-invalid","rule":"path.signature.invalid"})");
  EXPECT_THAT(shell("$D export --report ec70c91/report --cause yes_path").err,
              HasSubstr("none of its 1 case"));

  ASSERT_EQ(shell("$D merge 30b3a7c/report --baseline 30b3a7c/report/report.json --out out").status,
            0);
  EXPECT_EQ(report()["gate"]["outcome"], "passed");
  // Of its 14 divergent cases, 2 are rejects-valid and 5 accepts-malformed.
  EXPECT_EQ(report()["summary"]["suites"][0]["scores"]["openssl"]["allowed"], 7);
}

TEST(Schema1, ACampaignsRowWithSeveralCausesIsSharedOutAsFarAsIsKnown) {
  Json report = Json::parse(R"({"implementations": [],
    "divergences": [{"id": "shared", "causes": ["a", "b"], "count": 9, "case": "x"},
                    {"id": "own", "causes": ["b"], "count": 4, "case": "y"}],
    "causes": [{"id": "a", "divergences": ["shared"], "count": 6, "case": "z"},
               {"id": "b", "divergences": ["shared", "own"], "count": 7, "case": "y"}]})");
  for (Json& row : report["divergences"]) {
    for (const char* key : {"class", "rule", "summary", "clause", "clause_url"}) row[key] = "";
  }
  for (Json& cause : report["causes"])
    cause.update({{"suites", Json::array({"campaign-1-9-corpus"})}, {"verdicts", Json::object()}});
  differential::upgrade_from_schema_1(report);
  std::vector<std::string> members;
  for (const Json& cause : report["causes"]) {
    EXPECT_EQ(cause["from_corpus"], true);
    for (const Json& each : cause["members"])
      members.push_back(each["count"].dump() + each["example"].get<std::string>());
  }
  EXPECT_THAT(members, testing::ElementsAre("6z", "1", "4y"));
}

TEST_F(Released, KeptCasesOpenUnderTheirNames) {
  const std::vector<conformance::Case> kept =
      differential::read_kept(scratch.path("ec70c91/kept")).value();
  ASSERT_EQ(kept.size(), 2U);
  for (const conformance::Case& each : kept) EXPECT_EQ(differential::as_kept(each).id, each.id);
}

}  // namespace
}  // namespace dervish::cli
