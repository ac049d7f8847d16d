#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "conformance/builder/chain.h"
#include "differential/views/local_paths.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::differential {
namespace {

using testing::HasSubstr;

// Its one cause has a bad signature, and a control with a good one.
Report with_one_cause(Implementation library) {
  Report report({{"dervish", "1"}, std::move(library)});
  ReportedCause& reported = report.causes["mine_x"] = {.id = "mine_x", .implementation = 1};
  reported.cause.title = "Accepts a bad signature";
  reported.control = {conformance::build::Chain().to_case(),
                      {{Answer::kAccept}, {Answer::kAccept}}};
  reported.reproducer = {reported.control->test_case, {{Answer::kReject}, {Answer::kAccept}}};
  reported.reproducer.test_case.expected.verdict = conformance::Expected::kReject;
  reported.reproducer.test_case.target.back() ^= 1U;
  return report;
}

std::string text_of(const Report& report) { return bug_report(report, report.causes.at("mine_x")); }

std::vector<std::string> scripts_in(const std::string& text) {
  constexpr std::string_view kOpening = "```sh\n";
  std::vector<std::string> scripts;
  for (std::size_t at = text.find(kOpening); at != std::string::npos;
       at = text.find(kOpening, at)) {
    at += kOpening.size();
    scripts.push_back(text.substr(at, text.find("```", at) - at));
  }
  return scripts;
}

TEST(BugReport, ScriptsConfirmKnowsAControlThatIsAValidTwin) {
  const support::Scratch scratch;
  // In place of the tool stands a command that accepts whatever it is given.
  std::string text = text_of(with_one_cause({"mine", "OpenSSL 3"}));
  for (std::size_t at = 0; (at = text.find("openssl verify")) != std::string::npos;)
    text.replace(at, 1, "echo accepted #");
  const std::string dervish = scratch.write(
      "dervish",
      "#!/bin/sh\nif [ \"$3\" = --list ]; then printf 'a\\taccepts-invalid\\tA\\n'; else cat " +
          support::shell_word(scratch.write("bug.md", text)) + "; fi\n");
  const std::string program = support::shell_word(dervish);
  EXPECT_THAT(
      support::run_shell("chmod +x " + program + "; DERVISH=" + program + " scripts/confirm out")
          .out,
      HasSubstr("1 of 1 causes are confirmed"));
}

struct OwnTool {
  const char* version;
  const char* programs;
  const char* accepts;  // What it prints then, and only then.
};

class OwnTools : public testing::TestWithParam<OwnTool> {};

TEST_P(OwnTools, TellTheReproducerFromTheControl) {
  const OwnTool& tool = GetParam();
  if (support::run_shell(
          fmt::format("for p in {}; do command -v $p || exit 1; done", tool.programs))
          .status != 0)
    GTEST_SKIP() << "it needs " << tool.programs;
  Report report = with_one_cause({"mine", tool.version});
  ReportedCause& reported = report.causes.at("mine_x");
  for (Exhibit* each : {&reported.reproducer, &*reported.control}) {
    each->test_case.options.peer_names.clear();
    each->test_case.options.purposes.clear();
  }
  const std::vector<std::string> scripts = scripts_in(text_of(report));
  ASSERT_EQ(scripts.size(), 2U);
  const support::Scratch scratch;
  const auto run = [&scratch](const std::string& script) {
    return support::run_shell(fmt::format("cd {} && sh {} 2>&1",
                                          support::shell_word(scratch.path()),
                                          support::shell_word(scratch.write("run.sh", script))))
        .out;
  };
  EXPECT_THAT(run(scripts[0]), testing::Not(HasSubstr(tool.accepts)));
  EXPECT_THAT(run(scripts[1]), HasSubstr(tool.accepts));
}

INSTANTIATE_TEST_SUITE_P(BugReport, OwnTools,
                         testing::Values(OwnTool{"OpenSSL 3", "openssl", "target.pem: OK"},
                                         OwnTool{"GnuTLS 3", "certtool faketime",
                                                 "verification output: Verified"},
                                         OwnTool{"NSS 3", "vfychain faketime", "Chain is good"},
                                         OwnTool{"Go 1", "go", "accepted"}),
                         [](const auto& each) {
                           const std::string version = each.param.version;
                           return version.substr(0, version.find(' '));
                         });

TEST(BugReport, GivesTheInputsAndTheCallWhereNoToolWillDo) {
  Report report = with_one_cause({"mine", "Go 1", {{"entry", "my_verify"}}});
  report.causes.at("mine_x").reproducer.test_case.options.revocation = path::Revocation::kChain;
  report.causes.at("mine_x").control.reset();
  EXPECT_THAT(
      text_of(report),
      testing::AllOf(testing::StartsWith("# mine: Accepts a bad signature\n"), HasSubstr("`Go 1`"),
                     HasSubstr("[RFC 5280 6.1](https://"),
                     HasSubstr("**Expected:** the chain is rejected"),
                     HasSubstr("**Actual:** it accepts it"),
                     HasSubstr("-----BEGIN CERTIFICATE-----"), HasSubstr("revocation: `by CRL"),
                     HasSubstr("the call: `my_verify`"), testing::Not(HasSubstr("verify.go"))));
}

TEST(BugReport, HasNoLocalPaths) {
  Report report =
      with_one_cause({"mine", "1 (/home/ann/lib)", {{"config", "~/ann/a.cnf"}}, {}, true});
  report.causes.at("mine_x").reproducer.verdicts[1] = {
      Answer::kCrash, Reason::kNone,
      "../ann/worker: '/home/x ann/y' at file:///home/ann/x509.c:12"};
  EXPECT_THAT(text_of(report),
              testing::AllOf(HasSubstr("[path]/x509.c:12"), testing::Not(HasSubstr("ann")),
                             testing::Not(HasSubstr("/home"))));
  for (const char* kept : {"http://example.com/a", "/O=Example/CN=Test", "192.0.2.0/24", "a / b"})
    EXPECT_EQ(without_local_paths(kept), kept);
}

TEST(BugReport, OutsideTextCannotLeaveItsPlace) {
  EXPECT_EQ(markdown_code("a``b\n# c"), "``` a``b\\x0a# c ```");
  EXPECT_EQ(markdown_block("sh", "```\n\x1b"), "````sh\n```\n\\x1b\n````\n");
  Report report = with_one_cause({"<b>", "Go 1"});
  report.causes.at("mine_x").control.reset();
  report.causes.at("mine_x").reproducer.test_case.options.peer_names = {
      {x509::NameForm::kDnsName, "a\"\nEOF"}};
  EXPECT_THAT(text_of(report),
              testing::AllOf(testing::Not(HasSubstr("<b>")), testing::Not(HasSubstr("verify.go"))));
}

}  // namespace
}  // namespace dervish::differential
