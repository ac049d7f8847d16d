// conformance, harness, replay, export and compare, as a user runs them.
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "conformance/suites/limbo.h"
#include "differential/report/report.h"
#include "differential/views/folder.h"
#include "support/files.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

using namespace conformance::build;
using conformance::Case;
using conformance::Expected;
using support::Finished;
using support::Json;
using support::run_dervish;
using support::shell_word;
using testing::HasSubstr;
using testing::Not;

// A worker that gives one answer to everything.
std::string always(const std::string& name, const std::string& fields) {
  return name + R"(=echo '{"protocol":1,"version":"1"}'; while read -r line; do
    id=${line#*:}; printf '{"id":%s,%s}\n' "${id%%,*}" )" +
         shell_word(fields) + "; done";
}

const std::string kYes = always("yes", R"("verdict":"accept")");

class Conformance : public testing::Test {
 protected:
  Conformance() {
    Chain chain;
    add("valid", chain, Expected::kAccept);
    chain.leaf.not_after = moment(kNow - 1);
    add("expired", chain, Expected::kReject);
  }
  void add(const std::string& name, const Chain& chain, Expected expected) {
    Case& test_case = cases.emplace_back(chain.to_case());
    test_case.id = "example::" + name;
    test_case.expected.verdict = expected;
  }
  Finished run(std::vector<std::string> arguments, const std::string& out = "out") {
    arguments.insert(arguments.begin(), {"conformance", "--out", scratch.path(out), "--suite",
                                         scratch.write("suite.json", write_limbo(cases))});
    return run_dervish(arguments);
  }
  Json report() { return Json::parse(scratch.read("out/report.json")); }

  support::Scratch scratch;
  std::vector<Case> cases;
};

TEST_F(Conformance, TheGateFailsWhenDervishGivesAWrongVerdict) {
  EXPECT_EQ(run({}).status, 0);
  cases[1].expected.verdict = Expected::kAccept;
  const Finished finished = run({});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out, HasSubstr("Gate failed: dervish diverges for 1 cause"));
  EXPECT_EQ(report()["gate"]["passed"], false);
}

TEST_F(Conformance, APeerFailsTheGateOnlyWhenAskedTo) {
  EXPECT_EQ(run({"--peer", kYes}).status, 0);
  const Json cause = report()["causes"][0];
  EXPECT_EQ(cause["members"][0]["rule"], "path.expired");
  EXPECT_EQ(cause["members"][0]["example"], "example::expired");
  EXPECT_EQ(cause["findings"][0]["rule"], cause["rule"]);
  EXPECT_EQ(
      report()["cases"][1]["causes"],
      Json::array({{{"id", cause["id"]}, {"class", "accepts-invalid"}, {"rule", "path.expired"}}}));
  EXPECT_EQ(run({"--peer", kYes, "--fail-on", "new"}).status, 1);
  EXPECT_EQ(run({"--peer", kYes, "--under-test", "yes"}).status, 1);
  EXPECT_EQ(run({"--peer", kYes, "--under-test", "openssl"}).status, 0);
  EXPECT_EQ(
      run({"--peer", always("no", R"("verdict":"unsupported")"), "--under-test", "no"}).status, 1);
}

TEST_F(Conformance, TheBaselineMarksKnownAndNoLongerSeenAndKeepsReasons) {
  const std::string file = scratch.write("known.json", R"({"version":2,"causes":[
    {"id":"yes_validity","implementation":"yes","class":"accepts-invalid","reason":"bug 12"},
    {"id":"yes_crash","implementation":"yes","suites":["suite"],"reason":"since mended"},
    {"id":"yes_timeout","implementation":"yes","suites":["campaign"],"reason":"elsewhere"}]})");
  const auto gate = [&](std::vector<std::string> more) {
    more.insert(more.end(), {"--peer", "none", "--peer", kYes, "--baseline", file});
    return run(more).status;
  };
  EXPECT_EQ(gate({"--fail-on", "new"}), 0);
  EXPECT_EQ(report()["causes"][0]["known_because"], "bug 12");
  EXPECT_EQ(report()["no_longer_seen"], Json::array({"yes_crash"}));
  EXPECT_EQ(gate({}), 1);
  EXPECT_EQ(gate({"--update-baseline"}), 0);
  EXPECT_EQ(gate({}), 0);
  EXPECT_THAT(
      scratch.read("known.json"),
      testing::AllOf(HasSubstr("bug 12"), HasSubstr("elsewhere"), Not(HasSubstr("mended"))));
}

TEST_F(Conformance, WrongUsageIsStatus2AndSaysWhy) {
  const std::vector<std::pair<std::vector<std::string>, const char*>> mistakes{
      {{"--under-test", "nobody"}, "nobody is not in the run"},
      {{"--peer", "x=/nowhere"}, "peer x (/nowhere) does not work"},
      {{"--suite", "/nowhere.json"}, "/nowhere.json: No such file"},
      {{"--baseline", "/nowhere.json"}, "/nowhere.json: No such file"},
      {{"--baseline", scratch.write("bad.json", "[")}, "not a baseline"},
      {{"--update-baseline"}, "needs --baseline"},
      {{"--timeout", "soon"}, "--timeout"},
      {{"--jobs", "-1"}, "--jobs"},
      {{"--only", "no-such-case"}, "--only"},
  };
  for (const auto& [arguments, message] : mistakes) {
    const Finished finished = run(arguments);
    EXPECT_EQ(finished.status, 2) << arguments[0];
    EXPECT_THAT(finished.err, HasSubstr(message));
  }
}

TEST_F(Conformance, TheReportFitsItsSchemaAndReadsBackTheSame) {
  const std::string noisy = always("noisy", R"("verdict":"reject","native":"\u001b[2J")");
  const Finished finished = run({"--peer", kYes, "--peer", noisy, "--suite", "pkits"});
  EXPECT_THAT(finished.out, testing::AllOf(HasSubstr("\\x1b[2J"), Not(HasSubstr("\x1b"))));
  const auto validate = [](const std::string& file) {
    return support::run_shell("/usr/bin/jsonschema -i " + shell_word(file) +
                              " differential/report/report.schema.json");
  };
  const Finished validated = validate(scratch.path("out/report.json"));
  EXPECT_EQ(validated.status, 0) << validated.err;
  Json spoiled = report();
  spoiled["causes"][0]["members"][0]["class"] = "naughty";
  EXPECT_EQ(validate(scratch.write("spoiled.json", spoiled.dump())).status, 1);

  const auto again = differential::read_report(scratch.path("out"));
  ASSERT_TRUE(again) << again.error();
  ASSERT_TRUE(write_report(*again, scratch.path("again")));
  EXPECT_TRUE(scratch.read("again/report.json") == scratch.read("out/report.json"));
}

TEST_F(Conformance, AReproducerReplaysAndItsOpensslLineAgreesWithTheWorker) {
  Chain chain;
  chain.add_crls();
  chain.crls[0].revoke(chain.leaf.serial);
  chain.leaf.serial = integer(77);
  chain.leaf.not_before = moment(kNow + 1);
  chain.options.peer_names = {{x509::NameForm::kDnsName, "leaf.example.com"}};
  // The suite is wrong on purpose, so that every version of OpenSSL diverges.
  add("early", chain, Expected::kAccept);
  EXPECT_THAT(run({"--peer", "openssl", "--only", "early"}).out,
              HasSubstr(".json --peer openssl --under-test dervish\n"));
  const Json cause = report()["causes"].back();
  ASSERT_EQ(cause["implementation"], "openssl");

  const Finished replayed =
      run_dervish({"replay", scratch.path("out/" + cause["reproducer"].get<std::string>()),
                   "--under-test", "openssl"});
  EXPECT_EQ(replayed.status, 1);
  EXPECT_THAT(replayed.out, testing::AllOf(HasSubstr(cause["id"].get<std::string>()),
                                           HasSubstr("validity.notBefore")));
  const std::string folder =
      scratch.path("out/reproducers/cause_" + cause["id"].get<std::string>());
  for (const std::string& path : {folder + "/", folder + "/target.pem"}) {
    EXPECT_EQ(run_dervish({"replay", path, "--under-test", "openssl"}).out, replayed.out);
  }
  const Finished stock = support::run_shell("cd " + shell_word(scratch.path("out")) + " && " +
                                            cause["openssl_command"].get<std::string>());
  EXPECT_THAT(stock.err, HasSubstr("error 9 at 0 depth"));
  EXPECT_THAT(cause["verdicts"]["openssl"]["native"].get<std::string>(), HasSubstr("9 at depth 0"));
}

TEST_F(Conformance, HarnessSpeaksLimbosProtocolAndIgnoresTheExpectation) {
  cases[0].expected.verdict = Expected::kReject;
  for (const char* peer : {"dervish", "openssl"}) {
    const Json json = Json::parse(run_dervish({"harness", "--peer", peer}, write_limbo(cases)).out);
    EXPECT_EQ(json["version"], 1);
    EXPECT_THAT(json["harness"].get<std::string>(), testing::StartsWith(peer));
    EXPECT_EQ(json["results"][0]["actual_result"], "SUCCESS");
    EXPECT_EQ(json["results"][1]["actual_result"], "FAILURE");
    EXPECT_EQ(json["results"][1]["id"], "example::expired");
  }
}

TEST_F(Conformance, HarnessChecksTheSignatureOfAWronglyNamedTargetOnlyIfAsked) {
  cases.resize(1);
  cases[0].target.back() ^= 1U;
  cases[0].options.peer_names = {{x509::NameForm::kDnsName, "elsewhere.test"}};
  const std::string suite = write_limbo(cases);
  EXPECT_THAT(run_dervish({"harness"}, suite).out, Not(HasSubstr("path.signature.invalid")));
  EXPECT_THAT(run_dervish({"harness", "--every-signature"}, suite).out,
              HasSubstr("path.signature.invalid"));
  EXPECT_EQ(run_dervish({"harness", "--every-signature", "--peer", "openssl"}, suite).status, 2);
}

TEST_F(Conformance, HarnessKeepsTheOrderAndGivesNoResultsOfAFaultySuite) {
  while (cases.size() < 200) {
    cases.push_back(cases[cases.size() % 3 == 0 ? 0 : 1]);
    cases.back().id = "example::n" + std::to_string(cases.size());
  }
  const std::string suite = write_limbo(cases);
  const Json results = Json::parse(run_dervish({"harness"}, suite).out)["results"];
  ASSERT_EQ(results.size(), cases.size());
  for (std::size_t index = 0; index < cases.size(); ++index) {
    EXPECT_EQ(results[index]["id"], cases[index].id);
    EXPECT_EQ(results[index]["actual_result"], index % 3 == 0 ? "SUCCESS" : "FAILURE");
  }
  const Finished cut = run_dervish({"harness"}, suite.substr(0, suite.size() - 100));
  EXPECT_EQ(cut.status, 2);
  EXPECT_EQ(cut.out, "");
}

TEST_F(Conformance, AnExportedSuiteAndOurOwnHarnessGiveTheSameResults) {
  const std::string file = scratch.path("exported.json");
  ASSERT_EQ(run_dervish({"export", "--suite", "pkits", "--out", file}).status, 0);
  const std::string self = "self=" + shell_word(support::built("dervish")) + " harness";
  EXPECT_EQ(run({"--suite", file, "--peer", "none", "--peer", self, "--fail-on", "new"}).status, 0);
  EXPECT_EQ(report()["summary"]["suites"][1]["scores"]["self"]["agreed"], 249);
}

TEST_F(Conformance, MergeRefusesCasesTwiceAndAReportThatContradictsItself) {
  run({"--peer", kYes});
  const std::string out = scratch.path("out");
  EXPECT_THAT(run_dervish({"merge", out, out, "--out", scratch.path("all")}).err,
              HasSubstr("case example::valid of suite is there twice"));
  Json spoiled = report();
  spoiled["causes"][0]["members"].clear();
  scratch.write("out/report.json", spoiled.dump());
  EXPECT_THAT(run_dervish({"merge", out, "--out", scratch.path("all")}).err,
              HasSubstr("report.json: cannot be read as a report: the causes of the case"));
}

TEST_F(Conformance, CompareSaysWhatANewBuildChanged) {
  run({"--peer", "openssl"}, "old");
  run({"--peer", always("openssl", R"("verdict":"accept")"), "--peer", "none"}, "new");
  const Finished worse = run_dervish({"compare", scratch.path("old"), scratch.path("new")});
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, testing::AllOf(HasSubstr("new     accepts-invalid, path.expired"),
                                        HasSubstr("worse   example::expired")));
  const Finished better = run_dervish({"compare", scratch.path("new"), scratch.path("old")});
  EXPECT_EQ(better.status, 0);
  EXPECT_THAT(better.out, HasSubstr("better  example::expired"));

  run({"--peer", kYes});
  const std::string out = scratch.path("out");
  EXPECT_EQ(run_dervish({"compare", out, out, "--old", "openssl", "--new", "yes"}).status, 1);
  EXPECT_EQ(run_dervish({"compare", out, out, "--old", "nobody"}).status, 2);
}

TEST_F(Conformance, CompareLeadsWithClassesAndTabulatesSeveralBuilds) {
  run({"--peer", "openssl"}, "v1");
  run({"--peer", always("openssl", R"("verdict":"accept")"), "--peer", "none"});
  Json later = report();
  later["implementations"][1]["version"] = "2";
  later["causes"][0]["class"] = "rejects-valid";
  const std::string id = later["causes"][0]["id"];
  const std::string third = scratch.write("v3.json", later.dump());
  const std::string out = scratch.path("out");
  EXPECT_THAT(run_dervish({"compare", out, third}).out,
              HasSubstr("(2)\n  class   " + id + ": accepts-invalid -> rejects-valid"));
  EXPECT_THAT(run_dervish({"compare", scratch.path("v1"), out, third}).out,
              testing::ContainsRegex("cause +OpenSSL [^\n]* 1 +2\n" + id +
                                     " +- +accepts-invalid 1 +rejects-valid 1\n"));

  run({"--peer", kYes, "--peer", always("no", R"("verdict":"reject")")});
  EXPECT_THAT(
      run_dervish({"compare", out, "--build", "openssl", "--build", "boringssl", "--build", "yes"})
          .out,
      testing::ContainsRegex("\nyes_[^ ]* +- +- +accepts-invalid 1\n"));
  const Finished refused = run_dervish({"compare", out, "--build", "yes", "--build", "no"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.out, "");
  EXPECT_THAT(refused.err, HasSubstr("no accepts nothing"));
  EXPECT_EQ(run_dervish({"compare", out}).status, 2);
}

TEST_F(Conformance, ExportWritesSeedsAndAFolderForEachCase) {
  cases[1].id = "../EXAMPLE::valid";
  cases[1].options.peer_names = {{x509::NameForm::kDnsName, "a\nb"}};
  cases.push_back(cases[1]);
  const auto written = [this](const std::string& format) {
    return run_dervish({"export", "--suite", scratch.write("suite.json", write_limbo(cases)),
                        "--format", format, "--out", scratch.path(format)});
  };
  EXPECT_EQ(written("der").out, "Wrote 4 files.\n");
  const Buffer& target = cases[0].target;
  EXPECT_EQ(
      scratch.read("der/certificate-" + to_hex(crypto::sha256(target)).substr(0, 12) + ".der"),
      as_text(Bytes(target)));

  EXPECT_EQ(written("pem").out, "Wrote 15 files.\n");
  EXPECT_EQ(scratch.read("pem/example_valid/expected.txt"), "accept\n");
  EXPECT_EQ(scratch.read("pem/case.._EXAMPLE_valid/expected.txt"), "reject\n");
  EXPECT_THAT(scratch.read("pem/case.._EXAMPLE_valid/inputs.txt"),
              testing::AllOf(testing::StartsWith("time=" + std::to_string(kNow) + "\n"),
                             HasSubstr("\nnames=DNS:a%0ab\n")));
  EXPECT_THAT(written("pem").err, HasSubstr("it is not empty"));
  EXPECT_EQ(run_dervish({"export", "--format", "der"}).status, 2);
}

}  // namespace
}  // namespace dervish::cli
