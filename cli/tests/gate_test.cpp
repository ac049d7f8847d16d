// The gate, on OpenSSL with some of its answers changed on their way.
#include <map>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "cli/tests/altered_openssl.h"
#include "conformance/suites/load.h"
#include "differential/report/gate_result.h"

namespace dervish::cli {
namespace {

using support::Finished;
using support::Json;
using support::run_dervish;
using testing::HasSubstr;
using testing::Not;

class Gate : public AlteredOpenssl {
 protected:
  static std::string peer(const std::string& name, const char* edit) {
    return name + '=' + editing(edit);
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
  std::vector<std::string> new_or_grown() {
    std::vector<std::string> titles;
    const Json json = report();
    for (const Json& cause : json["causes"]) {
      if (cause["regressed"] != 0) titles.push_back(cause["title"]);
    }
    return titles;
  }
};

TEST_F(Gate, ACaseThatLosesItsVerdictFailsItThoughItsRuleIsKnown) {
  ASSERT_EQ(update(kUnchanged).status, 0);
  const std::string written = scratch.read("known.json");
  // A line for each cause, and four more.
  EXPECT_EQ(std::ranges::count(written, '\n'), Json::parse(written)["causes"].size() + 4);
  EXPECT_EQ(run(kUnchanged).status, 0);
  EXPECT_THAT(new_or_grown(), testing::IsEmpty());
  EXPECT_THAT(run(kUnchanged, {"--only", "::path.name.excluded::"}).out,
              HasSubstr("which this run left out"));

  const Finished worse = run(kIgnoresExcluded);
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, HasSubstr("has lost the expected verdict in"));
  EXPECT_THAT(new_or_grown(), testing::Contains("Ignores excluded subtrees"));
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
  EXPECT_EQ(campaign(kUnchanged, "1", {"--baseline", known, "--fail-on", "new"}).status, 0);

  EXPECT_EQ(campaign(kIgnoresSignatures, "1", {"--baseline", known, "--fail-on", "new"}).status, 1);
  EXPECT_THAT(report()["gate"]["failures"].get<std::vector<std::string>>(),
              testing::ElementsAre(HasSubstr("has lost the expected verdict in")));
  EXPECT_THAT(new_or_grown(), Not(testing::IsEmpty()));

  // The report of a run without a baseline has enough for a later gate.
  campaign(kIgnoresSignatures, "1", {});
  const Finished merged = run_dervish({"merge", scratch.path("out"), "--under-test", "openssl",
                                       "--baseline", known, "--out", scratch.path("all")});
  EXPECT_EQ(merged.status, 1);
  EXPECT_THAT(merged.out, HasSubstr("has lost the expected verdict in"));

  EXPECT_THAT(campaign(kUnchanged, "2", {"--baseline", known}).out, Not(HasSubstr("has lost")));
  EXPECT_EQ(report()["implementations"][1]["unseen"], 256);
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

TEST_F(Gate, AnUpdateWithSomeCasesRenamesNoCause) {
  ASSERT_EQ(update(kUnchanged, "utf8-mailbox").status, 0);
  const std::string written = scratch.read("known.json");
  for (const char* part : {"field-utf8-mailbox-below", "utf8-mailbox-in-domain"}) {
    EXPECT_THAT(update(kUnchanged, part).out, HasSubstr("The baseline had all of this already"));
    EXPECT_EQ(scratch.read("known.json"), written);
  }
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
  // No case shows it now, but the probes do.
  EXPECT_EQ(run_file(kIgnoresExcluded, {}), 1);
  EXPECT_THAT(report()["gate"]["failures"],
              testing::ElementsAre(
                  testing::ResultOf([](const Json& each) { return each.get<std::string>(); },
                                    HasSubstr("that it used to pass"))));
  EXPECT_EQ(report()["implementations"][1]["lost"], 0);
  EXPECT_THAT(report()["gate"]["notes"].dump(), HasSubstr("now fails a probe of nameConstraints"));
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
           {R"({"version":4})", "version is 4"},
           {R"({"version":3,"causes":[]})", R"(has no "record")"},
           {R"({"version":3,"causes":[],"record":"AAAA"})", "not as Dervish wrote it"},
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
  // OpenSSL gives this reason only where it is right.
  constexpr const char* kIgnoresLength =
      R"(/path length constraint/s/"verdict":"reject"/"verdict":"accept"/)";
  EXPECT_EQ(against(kIgnoresLength, kUnchanged).status, 0);
  EXPECT_EQ(report()["causes"][0]["implementation"], "old");
  EXPECT_EQ(against(kUnchanged, kIgnoresLength).status, 1);
  const Json causes = report()["causes"];
  // The edit also lets through whatever OpenSSL would have found after that fault.
  std::vector<std::string> titles;
  for (const Json& cause : causes) {
    titles.push_back(cause["title"]);
    EXPECT_EQ(cause["implementation"], "new");
    EXPECT_EQ(cause["verdicts"]["old"]["verdict"], "reject");
  }
  EXPECT_THAT(titles, testing::Contains("Ignores pathLenConstraint"));
  EXPECT_EQ(causes[0]["verdicts"]["new"]["verdict"], "accept");
}

// A peer of its own, with few cases.
class Closed : public AlteredOpenssl {
 protected:
  Finished run(const std::string& command, const std::string& more = "") {
    return dervish(
        "conformance --suite builtin --only path.name.excluded:: --only path.expired:: "
        "--out out " +
            more,
        command);
  }
  Finished gate(const std::string& command, const std::string& more = "") {
    return run(command, "--baseline known.json " + more);
  }
  Finished update(const std::string& command, const std::string& more = "") {
    return gate(command, "--update-baseline " + more);
  }
  // Changes one cause's line.
  void edit_baseline(const std::string& id, const Json& keys) {
    Json json = Json::parse(scratch.read("known.json"));
    for (Json& cause : json["causes"]) {
      if (cause["id"] == id) cause.update(keys);
    }
    scratch.write("known.json", json.dump());
  }
  // One that ignoring excluded subtrees gives.
  const std::string kExcluded = "mine_nameConstraints.excluded";
};

TEST_F(Closed, EveryLibraryThatTheBaselineKnowsIsGatedUnlessSomeAreNamed) {
  ASSERT_EQ(update(editing(kUnchanged)).status, 0);
  EXPECT_THAT(gate(editing(kUnchanged)).out, HasSubstr("Gate passed"));
  EXPECT_EQ(report()["gate"]["passed"], true);
  const Finished worse = gate(editing(kIgnoresExcluded));
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(views(worse), Not(testing::ContainsRegex("[Gg]ate passed")));

  const Finished narrowed = gate(editing(kIgnoresExcluded), "--under-test dervish");
  EXPECT_EQ(narrowed.status, 0);
  EXPECT_THAT(narrowed.out, testing::ContainsRegex("Changed, but not gated: mine .worse[^\n]*\n$"));

  const Finished absent = shell(
      "$D conformance --suite pkits --only test-4.1.1 --peer none --baseline known.json --out out");
  EXPECT_EQ(absent.status, 1);
  EXPECT_THAT(absent.out, HasSubstr("mine is gated, but was not in the run"));

  scratch.write("known.json", R"({"version":2,"causes":[]})");
  EXPECT_THAT(gate(editing(kIgnoresExcluded)).out, HasSubstr("dervish is not in the baseline"));
}

TEST_F(Closed, WithNothingToCompareWithNoViewSaysPassed) {
  for (const char* more : {"", "--baseline known.json --update-baseline"}) {
    const Finished finished = run(editing(kIgnoresExcluded), more);
    EXPECT_EQ(finished.status, 0);
    EXPECT_THAT(views(finished),
                Not(testing::ContainsRegex("[Gg]ate passed|othing has got worse")));
    EXPECT_THAT(scratch.read("out/junit.xml"),
                HasSubstr(R"(classname="gate" name="dervish"><skipped)"));
    EXPECT_EQ(report()["gate"]["passed"], false);
  }
}

TEST_F(Closed, AnImprovementFailsUntilItIsRecordedAndAnUpdateSaysWhatItDid) {
  EXPECT_THAT(update(editing(kIgnoresExcluded)).out, HasSubstr("added   " + kExcluded));
  const Finished better = gate(editing(kUnchanged));
  EXPECT_EQ(better.status, 1);
  EXPECT_THAT(better.out, HasSubstr("mine has improved in"));
  EXPECT_THAT(update(editing(kUnchanged)).out,
              testing::ContainsRegex("better  [0-9]+ cases of mine"));
  EXPECT_EQ(gate(editing(kIgnoresExcluded)).status, 1);

  // One case alone, so that no other cause appears from under this one.
  const char* lax = R"(/has expired/s/"verdict":"reject"/"verdict":"accept"/)";
  const auto one = [this](const char* edit, const std::string& more) {
    return dervish(
        "conformance --suite pkits --only test-4.2.6 --baseline one.json --out out " + more,
        editing(edit));
  };
  ASSERT_EQ(one(lax, "--update-baseline").status, 0);
  EXPECT_EQ(one(kUnchanged, "--fail-on new").status, 0);
  const std::string out = one(kUnchanged, "").out;
  const std::string lead = "To update the baseline: ";
  ASSERT_THAT(out, HasSubstr(lead));
  const std::string rest = out.substr(out.find(lead) + lead.size());
  EXPECT_EQ(shell(rest.substr(0, rest.find('\n'))).status, 0);
  EXPECT_EQ(one(kUnchanged, "").status, 0);
  EXPECT_EQ(one(lax, "").status, 1);
}

TEST_F(Closed, AKnownCauseThatANewCaseMakesGraverFailsIt) {
  ASSERT_EQ(update(editing(kIgnoresExcluded)).status, 0);
  edit_baseline(kExcluded, {{"class", "lenient"}});
  const Finished graver =
      dervish("conformance --suite pkits --only test-4.13.7 --baseline known.json --out out",
              editing(kIgnoresExcluded));
  EXPECT_EQ(graver.status, 1);
  EXPECT_THAT(graver.out, HasSubstr("was lenient and is now accepts-invalid: " + kExcluded));
}

TEST_F(Closed, ANewCauseThatIsAllowedFailsOnlyInCasesThatTheBaselineHasSeen) {
  ASSERT_EQ(update(editing(kUnchanged)).status, 0);
  const auto other_cases = [this](const char* edit, const char* more = "") {
    return dervish(std::string("conformance --suite builtin --only cert.serial.negative:: "
                               "--baseline known.json --out out ") +
                       more,
                   editing(edit));
  };
  Json json = Json::parse(scratch.read("known.json"));
  json["causes"] = Json::array();
  scratch.write("known.json", json.dump());
  const Finished unseen = other_cases(kUnchanged);
  EXPECT_EQ(unseen.status, 0) << unseen.out;
  EXPECT_THAT(unseen.out, HasSubstr("new but allowed"));
  EXPECT_THAT(scratch.read("out/junit.xml"), Not(HasSubstr("<failure")));

  ASSERT_EQ(other_cases(kUnchanged, "--update-baseline").status, 0);
  json = Json::parse(scratch.read("known.json"));
  json["causes"] = Json::array();
  scratch.write("known.json", json.dump());
  EXPECT_EQ(other_cases(kUnchanged).status, 1);
}

TEST_F(Closed, ARunThatShowsNothingFailsAndIsNotRecorded) {
  ASSERT_EQ(update(editing(kUnchanged)).status, 0);
  const std::string before = scratch.read("known.json");
  for (const auto& [command, more, words] : std::vector<std::array<std::string, 3>>{
           {R"(echo '{"protocol":1}'; read -r line; exit 3)", "",
            "it answers no case (exited with status 3)"},
           {R"(echo '{"protocol":1}'; sleep 60)", "--timeout 0.05",
            "it answers no case (no answer within"},
           {editing(R"(s/"verdict":"[a-z]*"/"verdict":"unsupported"/)"), "",
            "supports none of the cases"},
           {editing(R"(s/"verdict":"accept"/"verdict":"reject"/)"), "",
            "accepts no chain at all"}}) {
    for (const char* also : {" --update-baseline", ""}) {
      const Finished finished = gate(command, more + also);
      EXPECT_EQ(finished.status, 1) << words << finished.err;
      for (const char* view :
           {"out/report.html", "out/summary.md", "out/junit.xml", "out/report.json"})
        EXPECT_THAT(scratch.read(view),
                    HasSubstr(words.substr(0, words.find(" (")).substr(0, words.find(" --"))))
            << view;
      EXPECT_THAT(finished.out, HasSubstr(words));
    }
    EXPECT_EQ(scratch.read("known.json"), before) << words;
  }
}

TEST_F(Closed, ARunOutOfBudgetNamesNoTriggerAndCannotBeRecorded) {
  using namespace differential;
  Panel panel = Panel::open({{"mine", editing(kIgnoresExcluded)}}).value();
  panel.inquiry.budget = std::chrono::hours(-1);
  Report run(panel.implementations());
  run_all(panel, conformance::load_suite("pkits").value().cases, 1,
          [&run](const CaseRun& each) { run.add("pkits", each); });
  run.add_doubts(panel);
  EXPECT_TRUE(run.causes.contains("mine_unexplained.over-budget"));
  EXPECT_THAT(obstacles_to_recording(run), testing::ElementsAre(HasSubstr("a larger --budget")));
  EXPECT_THAT(gate_result(run).ungated, HasSubstr("mine, which ran out of time"));
  run.gate.under_test = "mine";
  EXPECT_THAT(gate_result(run).failures, testing::Contains(HasSubstr("a larger --budget")));
}

TEST_F(Closed, ANoteOutlivesACauseThatIsOnlyHidden) {
  ASSERT_EQ(update(editing(kIgnoresExcluded)).status, 0);
  edit_baseline(kExcluded, {{"reason", "Ticket 7."}, {"owner", {{"team", "pki"}}}});
  const auto has_note = testing::HasSubstr(R"("reason":"Ticket 7.","owner":{"team":"pki"}})");
  const auto whole = [this](const char* edit) {
    const std::string arguments =
        "conformance --suite pkits --baseline known.json --update-baseline --out out";
    return dervish(arguments, editing(edit)).out;
  };
  ASSERT_THAT(whole(kIgnoresExcluded), HasSubstr("Baseline updated"));
  edit_baseline(kExcluded, {{"suites", {"pkits"}}});
  EXPECT_THAT(
      whole(R"(/excluded subtree/s/"verdict":"reject"/"verdict":"unsupported"/)"),
      testing::AllOf(HasSubstr("removed " + kExcluded), HasSubstr("Its note is kept: Ticket 7.")));
  EXPECT_THAT(scratch.read("known.json"), has_note);
  whole(kIgnoresExcluded);
  EXPECT_THAT(scratch.read("known.json"), testing::AllOf(has_note, Not(HasSubstr("\"notes\""))));
  EXPECT_THAT(whole(kUnchanged), HasSubstr("Its note was: Ticket 7."));
}

TEST_F(Closed, UpdatesAtOnceAndAnEditMadeMeanwhileAreAllKept) {
  ASSERT_EQ(update(editing(kIgnoresExcluded)).status, 0);
  // Each worker's second process waits, by which time both runs have read the file.
  scratch.write("worker", fmt::format(R"(if ! mkdir "first-$1" 2>/dev/null; then
      touch "waits-$1"; until [ -e go ]; do sleep 0.02; done; fi; {})",
                                      worker()));
  const Finished both = shell(R"(for name in a b; do
      $D conformance --suite pkits --only test-4.1.1 --peer none --peer "$name=sh worker $name" \
        --baseline known.json --update-baseline --out "out-$name" >/dev/null & done
    until [ -e waits-a ] && [ -e waits-b ]; do sleep 0.02; done
    sed -i 's/"reason":"/&Edited. /' known.json && touch go && wait)");
  EXPECT_EQ(both.err, "");
  EXPECT_THAT(scratch.read("known.json"),
              testing::AllOf(HasSubstr("Edited."), HasSubstr("\"a\""), HasSubstr("\"b\"")));
}

TEST_F(Closed, ABaselineThatCannotBeWrittenOrWouldBeReplacedIsFoundBeforeTheRun) {
  scratch.write("file", "");
  for (const char* file : {"file/known.json", "/proc/known.json"}) {
    const Finished finished = shell(fmt::format(
        "$D diff --seed 1 --duration 1h --peer none --baseline {} --update-baseline --out out",
        file));
    EXPECT_EQ(finished.status, 2) << file;
  }
  ASSERT_EQ(run(editing(kUnchanged)).status, 0);
  EXPECT_THAT(run(editing(kUnchanged), "--baseline out/report.json").err,
              HasSubstr("would replace its own baseline"));
}

TEST_F(Closed, ReplayAndCompareFailWhereNothingWasShown) {
  const std::string replay = "replay pkits --case pkits::test-4.1.3";
  EXPECT_EQ(dervish(replay, editing(kUnchanged)).status, 0);
  for (const char* edit : {kIgnoresSignatures, R"(/signature failure/s/"reject"/"unsupported"/)",
                           R"(s/"accept"/"reject"/)"}) {
    for (const char* more : {"", " --under-test mine"}) {
      const Finished finished = dervish(replay + more, editing(edit));
      EXPECT_EQ(finished.status, 1) << edit << more;
      EXPECT_THAT(finished.out, Not(HasSubstr("No implementation diverges")));
    }
  }
  ASSERT_EQ(shell(R"(one() { $D conformance --suite pkits --only "$@"; }
    one test-4.1.1 --out two && one test-4.1.1 --peer none --out none && one test-4.1.2 --out other)")
                .status,
            0);
  EXPECT_EQ(shell("$D compare two two").status, 0);
  EXPECT_THAT(shell("$D compare two none").err, HasSubstr("openssl is only in two"));
  EXPECT_EQ(shell("$D compare none two").status, 2);
  const Finished apart = shell("$D compare two other");
  EXPECT_EQ(apart.status, 1);
  EXPECT_THAT(apart.out,
              testing::AllOf(HasSubstr("no case in common"), Not(HasSubstr("No change"))));
}

}  // namespace
}  // namespace dervish::cli
