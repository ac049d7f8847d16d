// The gate, on OpenSSL with some of its answers changed on their way, and on files of a release.
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "differential/peers/peer.h"
#include "support/files.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

using support::Finished;
using support::Json;
using support::run_dervish;
using testing::HasSubstr;
using testing::Not;

// Edits of the worker's output.
constexpr const char* kUnchanged = "";
constexpr const char* kIgnoresExcluded =
    R"(/excluded subtree/s/"verdict":"reject"/"verdict":"accept"/)";
constexpr const char* kIgnoresSignatures =
    R"(/signature failure/s/"verdict":"reject"/"verdict":"accept"/)";
constexpr const char* kAnswersLess =
    R"(/permitted subtree/s/"verdict":"reject"/"verdict":"unsupported"/)";
constexpr const char* kWasReleased = "cli/tests/released/";

class Gate : public testing::Test {
 protected:
  static std::string peer(const std::string& name, const char* edit) {
    return fmt::format("{}={} | sed -u {}", name,
                       differential::parse_peer("openssl").value().command,
                       support::shell_word(edit));
  }
  Finished run(const char* edit, std::vector<std::string> more = {"--only", "::path.name."}) {
    more.insert(more.begin(), {"conformance", "--suite", "builtin", "--peer", "none", "--peer",
                               peer("openssl", edit), "--under-test", "openssl", "--baseline",
                               scratch.path("known.json"), "--out", scratch.path("out")});
    return run_dervish(more);
  }
  Finished update(const char* edit, const char* only = "::path.name.") {
    return run(edit, {"--only", only, "--update-baseline"});
  }
  Json report() { return Json::parse(scratch.read("out/report.json")); }
  std::vector<std::string> new_or_grown() {
    std::vector<std::string> titles;
    const Json json = report();
    for (const Json& cause : json["causes"]) {
      if (cause["regressed"] != 0) titles.push_back(cause["title"]);
    }
    return titles;
  }

  support::Scratch scratch;
};

TEST_F(Gate, ACaseThatLosesItsVerdictFailsItThoughItsRuleIsKnown) {
  ASSERT_EQ(update(kUnchanged).status, 0);
  const std::string written = scratch.read("known.json");
  EXPECT_THAT(written, HasSubstr("path.name.excluded"));
  EXPECT_EQ(run(kUnchanged).status, 0);
  EXPECT_THAT(new_or_grown(), testing::IsEmpty());

  const Finished worse = run(kIgnoresExcluded);
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, HasSubstr("has lost the expected verdict in"));
  EXPECT_THAT(new_or_grown(), testing::ElementsAre("Ignores excluded subtrees"));
  EXPECT_THAT(scratch.read("out/junit.xml"),
              HasSubstr("<failure message=\"new accepts-invalid: Ignores excluded"));

  ASSERT_EQ(update(kUnchanged).status, 0);
  EXPECT_EQ(scratch.read("known.json"), written);
}

TEST_F(Gate, ACampaignsCaseThatLosesItsVerdictFailsItThoughItsCauseIsKnown) {
  const auto campaign = [this](const char* edit, const char* seed, std::vector<std::string> more) {
    more.insert(more.begin(), {"diff", "--seed", seed, "--cases", "256", "--no-shrinking", "--peer",
                               "none", "--peer", peer("openssl", edit), "--under-test", "openssl",
                               "--out", scratch.path("out")});
    return run_dervish(more);
  };
  const std::string known = scratch.path("known.json");
  // The baseline has the faulty library's causes, and the unchanged one's answers.
  ASSERT_EQ(campaign(kIgnoresSignatures, "1", {"--baseline", known, "--update-baseline"}).status,
            0);
  const Json causes = Json::parse(scratch.read("known.json"))["causes"];
  ASSERT_EQ(campaign(kUnchanged, "1", {"--baseline", known, "--update-baseline"}).status, 0);
  Json both = Json::parse(scratch.read("known.json"));
  both["causes"].insert(both["causes"].end(), causes.begin(), causes.end());
  scratch.write("known.json", both.dump());
  EXPECT_EQ(campaign(kUnchanged, "1", {"--baseline", known}).status, 0);

  EXPECT_EQ(campaign(kIgnoresSignatures, "1", {"--baseline", known}).status, 1);
  EXPECT_THAT(report()["gate"]["failures"].get<std::vector<std::string>>(),
              testing::ElementsAre(HasSubstr("has lost the expected verdict in")));
  EXPECT_THAT(new_or_grown(), Not(testing::IsEmpty()));

  // The report of a run without a baseline has enough for a later gate.
  campaign(kIgnoresSignatures, "1", {});
  const Finished merged = run_dervish({"merge", scratch.path("out"), "--under-test", "openssl",
                                       "--baseline", known, "--out", scratch.path("all")});
  EXPECT_EQ(merged.status, 1);
  EXPECT_THAT(merged.out, HasSubstr("has lost the expected verdict in"));

  EXPECT_THAT(
      campaign(kUnchanged, "2", {"--baseline", known}).out,
      testing::AllOf(HasSubstr("has none of this campaign's cases"), Not(HasSubstr("has lost"))));
}

TEST_F(Gate, ACauseHasTheSameClassWhenItIsKnown) {
  const auto classes = [this] {
    std::map<std::string, std::string> all;
    const Json json = report();
    for (const Json& cause : json["causes"]) all[cause["id"]] = cause["class"];
    return all;
  };
  ASSERT_EQ(update(kUnchanged).status, 0);
  const auto found = classes();
  ASSERT_FALSE(found.empty());
  ASSERT_EQ(run(kUnchanged).status, 0);
  EXPECT_EQ(classes(), found);
}

TEST_F(Gate, ACaseThatIsNoLongerAnsweredFailsIt) {
  ASSERT_EQ(update(kUnchanged).status, 0);
  const Finished worse = run(kAnswersLess);
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, HasSubstr("no longer supports"));
}

TEST_F(Gate, ACaseThatItHasNeverSeenPassesIfItsCauseIsKnown) {
  ASSERT_EQ(update(kIgnoresExcluded, "path.name.excluded::breaks.dns").status, 0);
  const Finished more = run(kIgnoresExcluded, {"--only", "path.name.excluded::breaks"});
  EXPECT_EQ(more.status, 0) << more.out;
  EXPECT_THAT(more.out, HasSubstr("has never seen"));
  EXPECT_EQ(run(kIgnoresExcluded, {"--only", "path.expired::keeps"}).status, 1);
}

TEST_F(Gate, ATestOfDervishIsNotSentOrScoredThoughTheBaselineHasIt) {
  ASSERT_EQ(run_dervish({"export", "--suite", "builtin", "--out", scratch.path("all.json")}).status,
            0);
  Json suite = Json::parse(scratch.read("all.json"));
  Json chosen = Json::array();
  for (const Json& each : suite["testcases"]) {
    if (each["id"] == "builtin::path.name.excluded::breaks.shows-host" ||
        each["id"] == "builtin::path.expired::breaks.a-second-ago")
      chosen.push_back(each);
  }
  ASSERT_EQ(chosen.size(), 2U);
  const auto run_file = [&](const char* edit, std::vector<std::string> more) {
    suite["testcases"] = chosen;
    scratch.write("two.json", suite.dump());
    more.insert(more.begin(),
                {"conformance", "--suite", scratch.path("two.json"), "--peer", "none", "--peer",
                 peer("openssl", edit), "--under-test", "openssl", "--baseline",
                 scratch.path("known.json"), "--out", scratch.path("out")});
    return run_dervish(more).status;
  };
  ASSERT_EQ(chosen[1]["pkix"].erase("dervish_only"), 1U);
  ASSERT_EQ(run_file(kUnchanged, {"--update-baseline"}), 0);
  EXPECT_EQ(run_file(kIgnoresExcluded, {}), 1);

  chosen[1]["pkix"]["dervish_only"] = true;
  EXPECT_EQ(run_file(kIgnoresExcluded, {}), 0);
  const Json scores = report()["summary"]["suites"][0]["scores"];
  EXPECT_EQ(scores["dervish"]["agreed"], 2);
  EXPECT_EQ(scores["openssl"]["agreed"], 1);
  EXPECT_EQ(scores["openssl"]["diverged"], 0);
  EXPECT_EQ(scores["openssl"]["unsupported"], 0);
}

TEST_F(Gate, AReportServesAsABaseline) {
  ASSERT_EQ(update(kUnchanged).status, 0);
  scratch.write("known.json", scratch.read("out/report.json"));
  EXPECT_EQ(run(kUnchanged).status, 0);
  EXPECT_THAT(run(kIgnoresExcluded).out, HasSubstr("has lost the expected verdict in"));
}

TEST_F(Gate, AFaultyBaselineIsRefusedWithItsKey) {
  for (const auto& [text, words] : std::map<std::string, std::string>{
           {"", "it is empty"},
           {"[]", "the whole is not an object"},
           {R"({"version":3})", "version is 3"},
           {R"({"version":1})", R"(has no "divergences")"},
           {R"({"version":1,"divergences":[{"id":"a"},{"id":7}]})",
            "divergences[1].id is not a string"},
           {R"({"version":2,"causes":[{"id":"a","class":"bad"}]})", R"(causes[0].class is "bad")"},
           {R"({"version":2,"causes":[],"seen":[{"fingerprints":"AAAA"}]})",
            "seen[0].fingerprints is cut short"},
           {"{\n<<<<<<< HEAD\n", "merge conflict"}}) {
    scratch.write("known.json", text);
    const Finished finished = run(kUnchanged);
    EXPECT_EQ(finished.status, 2) << text;
    EXPECT_THAT(finished.err, testing::AllOf(HasSubstr("known.json"), HasSubstr(words)));
  }
}

TEST_F(Gate, TwoBuildsAreHeldToEachOtherWhateverIsKnown) {
  const auto against = [&](const char* old_edit, const char* new_edit) {
    return run_dervish({"diff", "--seed", "1", "--cases", "2000", "--peer", "none", "--peer",
                        peer("old", old_edit), "--peer", peer("new", new_edit), "--under-test",
                        "new", "--against", "old", "--out", scratch.path("out")});
  };
  EXPECT_EQ(against(kIgnoresExcluded, kUnchanged).status, 0);
  EXPECT_EQ(report()["causes"][0]["implementation"], "old");
  EXPECT_EQ(against(kUnchanged, kIgnoresExcluded).status, 1);
  const Json causes = report()["causes"];
  ASSERT_EQ(causes.size(), 1U);
  EXPECT_EQ(causes[0]["title"], "Ignores excluded subtrees");
  EXPECT_EQ(causes[0]["verdicts"]["old"]["verdict"], "reject");
  EXPECT_EQ(causes[0]["verdicts"]["new"]["verdict"], "accept");
}

TEST_F(Gate, AVersion1BaselineStaysGreenAndKeepsItsReasons) {
  Json former =
      Json::parse(support::read_file(std::string(kWasReleased) + "baseline.json").value());
  for (Json& row : former["divergences"])
    row["reason"] = fmt::format("Ticket for {}.", row["id"].get<std::string>());
  scratch.write("known.json", former.dump());
  std::vector<std::string> only;
  const Json released =
      Json::parse(support::read_file(std::string(kWasReleased) + "report/report.json").value());
  for (const Json& each : released["cases"]) only.insert(only.end(), {"--only", each["id"]});

  const Finished first = run(kUnchanged, only);
  EXPECT_EQ(first.status, 0) << first.out;
  EXPECT_THAT(first.out, HasSubstr("--update-baseline"));
  std::set<std::string> met;
  const Json shown = report();
  for (const Json& row : shown["divergences"]) met.insert(row["known_because"].get<std::string>());
  EXPECT_GE(met.size(), 3U);
  only.emplace_back("--update-baseline");
  ASSERT_EQ(run(kUnchanged, only).status, 0);
  EXPECT_THAT(scratch.read("known.json"),
              testing::AllOf(HasSubstr("\"version\":2"), Not(HasSubstr("\"divergences\""))));
  for (const std::string& reason : met) EXPECT_THAT(scratch.read("known.json"), HasSubstr(reason));
}

TEST_F(Gate, ReleasedReportsAndCheckpointsOpenWhole) {
  for (const char* name : {"report/report.json", "checkpoint.json"}) {
    const std::string file = std::string(kWasReleased) + name;
    const Json released = Json::parse(support::read_file(file).value());
    ASSERT_EQ(run_dervish({"merge", file, "--out", scratch.path("out")}).status, 0) << name;
    const Json merged = report();
    EXPECT_EQ(merged["summary"]["cases"], released["summary"]["cases"]);
    ASSERT_EQ(merged["divergences"].size(), released["divergences"].size());
    for (std::size_t index = 0; index < merged["divergences"].size(); ++index) {
      for (const char* key : {"id", "count", "case", "verdicts", "explanation"}) {
        EXPECT_EQ(merged["divergences"][index][key], released["divergences"][index][key]);
      }
    }
  }
  // With no reproducers beside it.
  const std::string alone =
      scratch.write("alone/report.json",
                    support::read_file(std::string(kWasReleased) + "report/report.json").value());
  const Finished compared = run_dervish({"compare", alone, alone});
  EXPECT_EQ(compared.status, 0) << compared.err;
  EXPECT_THAT(compared.out, HasSubstr("No change."));
}

}  // namespace
}  // namespace dervish::cli
