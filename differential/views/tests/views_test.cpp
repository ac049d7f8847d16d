#include <unistd.h>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "differential/report/report.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;
using support::Json;
using support::run_shell;
using support::shell_word;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const std::string kMarkup =
    R"(</script><!--<img src=x onerror="document.title='ran'">]]>&amp;|[a](b))";

// "mine" is under test. It accepts an encoded DEFAULT in every hundredth case, and has one known
// crash; "theirs" diverges in `kinds` ways. Markup stands wherever outside text can.
Report sample(std::size_t cases, std::size_t kinds) {
  Report report({{"dervish", "1"}, {"mine", kMarkup, {{kMarkup, kMarkup}}}, {"theirs", "2"}});
  report.implementations[1].command = "./mine --strict";
  report.gate.under_test = "mine";
  report.run[kMarkup] = kMarkup;
  report.no_longer_seen = {kMarkup};
  Chain chain;
  chain.leaf.subject = named(kMarkup);
  chain.leaf.extensions.at(oid::kSubjectAltName).flag = boolean(false);
  Trial trial{chain.to_case()};
  trial.scenario.description = kMarkup;
  trial.scenario.expected.verdict = conformance::Expected::kReject;
  const Verdict rejects{Answer::kReject, Reason::kMalformed, "no"};
  const auto diverge = [&trial](std::size_t index, const char* name, const Judgement& judgement) {
    const std::string key = divergence_id("", judgement).substr(1);
    trial.divergences.push_back({judgement, index, divergence_id(name, judgement),
                                 untraced(judgement, key, key + kMarkup)});
  };
  for (std::size_t i = 0; i < cases; ++i) {
    trial.scenario.id = fmt::format("case-{}-{}", i, i == 0 ? kMarkup : "x");
    trial.verdicts = {rejects, rejects, rejects};
    trial.divergences.clear();
    if (i % 100 == 0) {
      trial.verdicts[1] = {Answer::kAccept, Reason::kNone, kMarkup + "\x1b\xff\n"};
      diverge(1, "mine", {Class::kAcceptsMalformed, Rule::kDerDefaultEncoded, kMarkup});
    }
    if (i == 1) diverge(1, "mine", {Class::kCrash, {}, "It stopped."});
    if (i < kinds) diverge(2, "theirs", {Class::kUnexplained, {}, "Who knows.", std::to_string(i)});
    report.add(kMarkup, trial);
  }
  report.gate.has_baseline = true;
  report.entries.at("mine_crash").known = report.causes.at("mine_crash").known = true;
  return report;
}

class Views : public testing::Test {
 protected:
  void write(const Report& report) { ASSERT_TRUE(write_report(report, scratch.path())); }
  static bool has(const std::string& tool) { return run_shell("command -v " + tool).status == 0; }

  std::string xpath(const std::string& query) {
    const auto found = run_shell(fmt::format("xmllint --xpath {} {}", shell_word(query),
                                             shell_word(scratch.path("junit.xml"))));
    EXPECT_EQ(found.err, "");
    return found.out.substr(0, found.out.find('\n'));
  }

  // Opens the page in Chromium, runs the body of a function in it and gives what that returns.
  Json in_browser(const std::string& body, const std::string& fragment = "") {
    const std::string page = scratch.write("probe.html", scratch.read("report.html") + R"(<script>
      const all = (query) => [...document.querySelectorAll(query)];
      const type = (box, text) => { box.value = text; box.dispatchEvent(new Event("input")); };
      let result;
      try { result = (() => {)" + body + R"(})(); } catch (error) { result = String(error); }
      document.documentElement.textContent = JSON.stringify(result);</script>)");
    const std::string dom =
        run_shell(
            fmt::format(
                "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
                "--disable-background-networking --disable-component-update {} --user-data-dir={} "
                "--dump-dom {}",
                geteuid() == 0 ? "--no-sandbox" : "", shell_word(scratch.path("profile")),
                shell_word("file://" + page + fragment)))
            .out;
    const std::size_t start = dom.find('>', dom.find("<html")) + 1;
    return Json::parse(dom.substr(start, dom.find('<', start) - start));
  }

  support::Scratch scratch;
};

TEST_F(Views, ThePageWorksAndMarkupStaysText) {
  if (!has("chromium")) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(sample(10'000, 200));
  EXPECT_LT(scratch.read("report.html").size(), 1'000'000U);
  const Json seen = in_browser(R"(
      const lines = () => all("#divergences .line code").map((each) => each.textContent);
      const opened = all("details[open]")[0];
      const seen = {
        title: document.title,
        failure: all(".reason")[0].textContent,
        firstNew: all("#news .line code")[0].textContent,
        marked: opened.querySelector(".grave mark").textContent,
        row: opened.querySelector(".row.grave").textContent,
        link: opened.querySelector("a").href,
        command: opened.querySelector(".command code").textContent,
      };
      opened.querySelector("button.plain").click();
      seen.markupAsText = opened.textContent.split("<img src=x").length - 1;
      seen.foreign = all("img, [src], link").length;
      seen.elements = all("*").length;
      seen.listed = lines().length;
      all("#divergences .more")[0].click();
      seen.listedAfterMore = lines().length;
      type(all("#divergences input")[0], "THEIRS_unexplained_199");
      seen.searched = lines();
      all("#heat button").find((cell) => cell.textContent === "100").click();
      seen.fromHeatMap = lines();
      type(all("#cases input")[0], "case-9999-");
      seen.cases = all("#cases tbody tr").map((row) => row.firstChild.textContent);
      return seen;)",
                               "#mine_accepts-malformed_der.default.encoded");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["title"], "Dervish: the gate failed");
  EXPECT_THAT(seen["failure"].get<std::string>(), HasSubstr("mine has 1 cause"));
  EXPECT_EQ(seen["firstNew"], "der.default.encoded");
  EXPECT_EQ(seen["marked"], "01 01 00");
  EXPECT_THAT(seen["row"].get<std::string>(), HasSubstr("critical: BOOLEAN FALSE"));
  EXPECT_EQ(seen["link"], "https://www.itu.int/rec/T-REC-X.690");
  EXPECT_EQ(seen["command"],
            "dervish replay reproducers/mine_accepts-malformed_der.default.encoded.json "
            "--peer 'mine=./mine --strict' --peer theirs --under-test mine");
  // The explanation, the case's id and description, the peer's words and the subject's value.
  EXPECT_GE(seen["markupAsText"], 5);
  EXPECT_EQ(seen["foreign"], 0);
  EXPECT_LT(seen["elements"], 2000);
  EXPECT_EQ(seen["listed"], 30);
  EXPECT_EQ(seen["listedAfterMore"], 60);
  EXPECT_EQ(seen["searched"], Json::array({"199"}));
  EXPECT_EQ(seen["fromHeatMap"], Json::array({"der.default.encoded"}));
  EXPECT_EQ(seen["cases"], Json::array({"case-9999-x"}));
}

TEST_F(Views, AnEmptyReportStillGivesAnAnswer) {
  if (!has("chromium")) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(Report({Implementation{"dervish", "1"}}));
  EXPECT_EQ(in_browser(R"(return all("h1, h2").map((each) => each.textContent);)"),
            Json::array({"The gate passed", "What is new", "Cases with the expected verdict",
                         "How this run was made"}));
}

TEST_F(Views, JunitFailsExactlyWithTheGate) {
  if (!has("xmllint")) GTEST_SKIP() << "scripts/setup browser installs xmllint";
  Report report = sample(200, 3);
  write(report);
  EXPECT_EQ(xpath("concat(count(//testcase), ' ', count(//failure), ' ', count(//skipped))"),
            "204 3 4");
  EXPECT_EQ(xpath("concat(/*/@tests, ' ', /*/@failures, ' ', /*/@skipped)"), "204 3 4");
  EXPECT_EQ(xpath("string(//testcase[failure][starts-with(@name, 'case')]/@name)"),
            "case-0-" + kMarkup);

  report.causes.at("mine_accepts-malformed_der.default.encoded").known = true;
  write(report);
  EXPECT_EQ(xpath("count(//failure)"), "0");
  report.gate.fail_on_new = true;
  write(report);
  EXPECT_EQ(xpath("count(//failure)"), "4");
}

TEST_F(Views, MarkdownIsShortAndInert) {
  write(sample(200, 200));
  const std::string summary = scratch.read("summary.md");
  EXPECT_THAT(summary, AllOf(testing::StartsWith("## Dervish: the gate failed"),
                             HasSubstr("| mine | accepts-malformed | accepts-malformed"),
                             HasSubstr("report.html has 176 more"), Not(HasSubstr("crash"))));
  for (const char* live : {"<", "[a]", "\x1b", "\xff", "&amp;"})
    EXPECT_THAT(summary, Not(HasSubstr(live)));
}

}  // namespace
}  // namespace dervish::differential
