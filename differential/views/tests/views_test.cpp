#include <unistd.h>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "differential/report/report.h"
#include "differential/views/agenda.h"
#include "differential/views/folder.h"
#include "differential/views/views.h"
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
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

const std::string kMarkup =
    R"(</script><!--<img src=x onerror="document.title='ran'">]]>&amp;|[a](b))";

// "mine" is under test. It accepts an encoded DEFAULT in every hundredth case, and has one known
// crash; "theirs" diverges in `kinds` ways. Markup stands wherever outside text can.
Report sample(std::size_t cases, std::size_t kinds) {
  Report report({{"dervish", "1"}, {"mine", kMarkup, {{kMarkup, kMarkup}}}, {"theirs", "2"}});
  report.implementations[1].has_own_command = true;
  report.gate.under_test = "mine";
  report.run[kMarkup] = kMarkup;
  report.no_longer_seen = {kMarkup};
  Chain chain;
  chain.leaf.subject = named(kMarkup);
  chain.leaf.extensions.at(oid::kSubjectAltName).flag = boolean(false);
  CaseRun case_run{chain.to_case()};
  case_run.test_case.description = kMarkup;
  case_run.test_case.expected.verdict = conformance::Expected::kReject;
  const Verdict rejects{Answer::kReject, Reason::kMalformed, "no"};
  const auto diverge = [&case_run](std::size_t index, const Judgement& judgement) {
    const std::string key = divergence_id("", judgement.class_and_rule()).substr(1);
    case_run.divergences.push_back({judgement, index, {judgement, key, key + kMarkup}});
  };
  for (std::size_t i = 0; i < cases; ++i) {
    case_run.test_case.id = fmt::format("case-{}-{}", i, i == 0 ? kMarkup : "x");
    case_run.verdicts = {rejects, rejects, rejects};
    case_run.divergences.clear();
    if (i % 100 == 0) {
      case_run.verdicts[1] = {Answer::kAccept, Reason::kNone, kMarkup + "\x1b\xff\n"};
      diverge(1, {Class::kAcceptsMalformed, Rule::kDerDefaultEncoded, kMarkup});
    }
    if (i == 1) diverge(1, {Class::kCrash, {}, "It stopped."});
    if (i < kinds) diverge(2, {Class::kUnexplained, {}, "Who knows.", std::to_string(i)});
    report.add(kMarkup, case_run);
  }
  report.gate.has_baseline = true;
  report.causes.at("mine_crash").known = true;
  return report;
}

// A first run of "mine", which is wrong in two cases and lenient in three.
Report first_run() {
  Report report({{"dervish", "1"}, {"mine", "2"}});
  report.gate.under_test = "mine";
  report.showings[1] = {{"a host name to check"},
                        {{"validity", Support::kFaulty}, {"path-building", Support::kLacks}}};
  Chain chain;
  CaseRun case_run{chain.to_case()};
  case_run.test_case.expected.verdict = conformance::Expected::kReject;
  const auto add = [&](const std::string& key, Class kind, Rule rule) {
    const Judgement judgement{kind, rule, "Because."};
    case_run.test_case.id = fmt::format("case-{}", report.cases.size());
    case_run.verdicts = {{Answer::kReject}, {Answer::kAccept}};
    case_run.divergences = {{judgement, 1, {judgement, key, "Title " + key}}};
    report.add("suite", case_run);
  };
  add("a", Class::kLenient, Rule::kDerDefaultEncoded);
  add("a", Class::kLenient, Rule::kDerDefaultEncoded);
  add("a", Class::kLenient, Rule::kDerTruncated);
  add("b", Class::kAcceptsMalformed, Rule::kDerTruncated);
  add("c", Class::kAcceptsInvalid, Rule::kPathExpired);
  case_run.divergences.clear();
  case_run.verdicts[1].answer = Answer::kReject;
  case_run.shows_nothing = {"", "Rejects every key"};
  report.add("suite", case_run);

  ReportedCause& worst = report.causes.at("mine_c");
  worst.cause.feature = "validity";
  chain.leaf.subject = named("Another");
  worst.control = {chain.to_case(), case_run.verdicts};
  return report;
}

std::vector<std::string> ids_in(const std::vector<Worklist>& lists) {
  std::vector<std::string> ids;
  for (const Worklist& list : lists) {
    for (const ReportedCause* reported : list.causes) ids.push_back(reported->id);
  }
  return ids;
}

TEST(Agenda, GoesByHarmAndPutsNewsFirst) {
  Report report = first_run();
  Agenda agenda = agenda_of(report);
  EXPECT_EQ(agenda.headline, "2 causes to fix in mine, and 1 more that RFC 5280 allows");
  EXPECT_THAT(ids_in(agenda.first), ElementsAre("mine_c", "mine_b", "mine_a"));
  EXPECT_EQ(tally_of(agenda.first.at(0).causes),
            "1 accepts what must be rejected, 1 accepts what is malformed, 1 is lenient (allowed)");
  EXPECT_FALSE(next_steps(report).empty());

  report.gate.has_baseline = true;
  for (auto& [id, reported] : report.causes) reported.known = true;
  report.causes.at("mine_a").worse = 1;
  agenda = agenda_of(report);
  EXPECT_EQ(agenda.headline, "1 new or grown cause in mine");
  EXPECT_THAT(ids_in(agenda.first), ElementsAre("mine_a", "mine_c", "mine_b"));
  EXPECT_TRUE(next_steps(report).empty());
}

TEST(Agenda, HasThePeersWhereDervishIsCleanOrTheyFailTheGate) {
  Report report = sample(2, 1);
  EXPECT_THAT(ids_in(agenda_of(report).others), ElementsAre("theirs_unexplained_0"));
  report.gate.fail_on_new = true;
  EXPECT_THAT(ids_in(agenda_of(report).first), testing::Contains("theirs_unexplained_0"));
  report.gate = {};
  EXPECT_EQ(ids_in(agenda_of(report).first).size(), 3U);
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
  EXPECT_LT(scratch.read("report.html").size(), 1'600'000U);
  const Json seen = in_browser(R"(
      const lines = () => all("#search .title").map((each) => each.textContent.split("<")[0]);
      const opened = all("details[open]")[0];
      const seen = {
        title: document.title,
        failure: all(".reason")[0].textContent,
        firstNew: all("#causes .title")[0].textContent,
        marked: opened.querySelector(".grave mark").textContent,
        row: opened.querySelector(".row.grave").textContent,
        link: opened.querySelector(".line a").href,
        command: opened.querySelector("div.command code").textContent,
      };
      opened.querySelector(".rules").reveal();
      opened.querySelector("p > button.plain").click();
      seen.markupAsText = opened.textContent.split("<img src=x").length - 1;
      all("#causes .item")[0].reveal().querySelector(".bug details").reveal();
      seen.foreign = all("img, [src], link").length;
      seen.elements = all("*").length;
      type(all("#search input")[0], "theirs");
      seen.listed = lines().length;
      all("#search .more")[0].click();
      seen.listedAfterMore = lines().length;
      type(all("#search input")[0], "THEIRS_unexplained_199");
      seen.searched = lines();
      all(".heat")[0].reveal();
      all(".heat button").find((cell) => cell.textContent === "100").click();
      seen.fromHeatMap = lines();
      type(all("#cases input")[0], "case-9999-");
      seen.cases = all("#cases tbody tr").map((row) => row.firstChild.textContent);
      return seen;)",
                               "#cause:mine_accepts-malformed_der.default.encoded");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["title"], "Dervish: the gate failed");
  EXPECT_THAT(seen["failure"].get<std::string>(), HasSubstr("mine has 1 cause"));
  EXPECT_THAT(seen["firstNew"].get<std::string>(), testing::StartsWith("accepts-malformed"));
  EXPECT_EQ(seen["marked"], "01 01 00");
  EXPECT_THAT(seen["row"].get<std::string>(), HasSubstr("critical: BOOLEAN FALSE"));
  EXPECT_EQ(seen["link"], "https://www.itu.int/rec/T-REC-X.690");
  EXPECT_EQ(seen["command"],
            "dervish replay reproducers/cause_mine_accepts-malformed_der.default.encoded.json "
            "--peer mine=COMMAND --peer theirs --under-test mine");
  // The explanation, the case's id and description, the peer's words and the subject's value.
  EXPECT_GE(seen["markupAsText"], 5);
  EXPECT_EQ(seen["foreign"], 0);
  EXPECT_LT(seen["elements"], 2000);
  EXPECT_EQ(seen["listed"], 10);
  EXPECT_EQ(seen["listedAfterMore"], 20);
  EXPECT_EQ(seen["searched"], Json::array({"unexplained_199"}));
  EXPECT_EQ(seen["fromHeatMap"], Json::array({"accepts-malformed_der.default.encoded"}));
  EXPECT_EQ(seen["cases"], Json::array({"case-9999-x"}));
}

TEST_F(Views, AnEmptyReportStillGivesAnAnswer) {
  if (!has("chromium")) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(Report({Implementation{"dervish", "1"}}));
  EXPECT_EQ(in_browser(R"(return all("h1, h2").map((each) => each.textContent);)"),
            Json::array({"No cause to fix was found in dervish", "dervish: 0 causes 1",
                         "Cases by verdict", "How this run was made"}));
}

std::string undo_url_encoding(std::string text) {
  for (std::size_t at = 0; (at = text.find('%', at)) != std::string::npos; ++at) {
    text.replace(at, 3, 1, static_cast<char>(std::stoi(text.substr(at + 1, 2), nullptr, 16)));
  }
  return text;
}

TEST_F(Views, ThePageOpensOnTheWorstCause) {
  if (!has("chromium")) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  const Report report = first_run();
  write(report);
  const Json seen = in_browser(R"(
      const texts = (query) => all(query).map((each) => each.textContent);
      let copied;
      navigator.clipboard.writeText = async (text) => { copied = text; };
      all("details[open] .primary")[0].click();
      const seen = {
        titles: texts("#causes .title"),
        steps: texts(".steps code"),
        marked: texts(".sides .marked").join("|"),
        copied: encodeURIComponent(copied),
        features: all(".state").map((each) => each.className + " " + each.textContent),
        score: texts("#scores tbody tr:last-child .part"),
        red: all("#cases .grave, #cases .serious").length,
        notes: texts(".needs, .inconclusive").join(),
        tags: texts(".line .tag"),
        overlap: all(".line .badge").some((each) =>
          each.getBoundingClientRect().right > each.parentNode.getBoundingClientRect().right + 1),
      };
      all("#causes .chip.allowed")[0].click();
      all("#causes .item")[0].reveal();
      seen.rules = texts("#causes .rules code");
      type(all("#search input")[0], "der.truncated");
      seen.found = texts("#search .title");
      all("#search .item")[1].reveal();
      seen.matching = texts("#search .rules[open] li").join();
      seen.listsHidden = all("#causes")[0].offsetHeight === 0;
      return seen;)",
                               "#cause:mine_c");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["titles"], Json::array({"Title c", "Title b", "Title a"}));
  EXPECT_EQ(seen["steps"][0], "--baseline known.json --update-baseline");
  EXPECT_THAT(seen["marked"].get<std::string>(),
              AllOf(HasSubstr("Another"), Not(HasSubstr("signatureValue"))));
  EXPECT_EQ(undo_url_encoding(seen["copied"].get<std::string>()),
            bug_report(report, report.causes.at("mine_c")));
  EXPECT_EQ(seen["features"], Json::array({"state grave with faults", "state allowed lacks it"}));
  EXPECT_EQ(seen["score"], Json::array({"3 allowed", "2 wrong", "1 inconclusive"}));
  EXPECT_EQ(seen["red"], 2);
  EXPECT_THAT(seen["notes"].get<std::string>(),
              AllOf(HasSubstr("a host name to check"), HasSubstr("1 rejection is inconclusive")));
  EXPECT_EQ(seen["tags"], Json::array());
  EXPECT_EQ(seen["overlap"], false);
  EXPECT_EQ(seen["rules"], Json::array({"der.default.encoded", "der.truncated"}));
  EXPECT_EQ(seen["found"], Json::array({"Title b", "Title a"}));
  EXPECT_THAT(seen["matching"].get<std::string>(),
              AllOf(HasSubstr("1 case, such as case-2"), Not(HasSubstr("der.default.encoded"))));
  EXPECT_EQ(seen["listsHidden"], true);
}

TEST_F(Views, WhatIsAllowedIsNoFailure) {
  write(first_run());
  const Json json = Json::parse(scratch.read("report.json"));
  const Json& scores = json["summary"]["suites"][0]["scores"];
  EXPECT_EQ(scores["mine"]["diverged"], 5);
  EXPECT_EQ(scores["mine"]["allowed"], 3);
  EXPECT_THAT(scratch.read("summary.md"),
              AllOf(HasSubstr("| suite | 0 | 3 | 2 | 1 | 0 | 0 |"), HasSubstr("--update-baseline"),
                    HasSubstr("Rejects every key"), Not(HasSubstr("new"))));
  EXPECT_THAT(scratch.read("junit.xml"),
              AllOf(HasSubstr("<skipped message=\"lenient: Title a"),
                    HasSubstr("<failure message=\"accepts-invalid: Title c")));

  Report rivals = first_run();
  rivals.gate.against = "before";
  EXPECT_THAT(markdown_view(rivals), HasSubstr("| allowed | unexpected |"));

  Report twice = read_report(scratch.path()).value();
  ASSERT_TRUE(twice.merge(first_run()));
  EXPECT_EQ(twice.suites.at(0).scores.at(1).allowed, 6U);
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
  Report report = sample(200, 200);
  report.gate.fail_on_new = true;
  write(report);
  const std::string summary = scratch.read("summary.md");
  EXPECT_THAT(summary, AllOf(testing::StartsWith("## Dervish: the gate failed"),
                             HasSubstr("| accepts-malformed | **new:** accepts-malformed"),
                             HasSubstr("1 crashes, 1 accepts what is malformed"),
                             HasSubstr("report.html has 188 more"), Not(HasSubstr("| crash"))));
  for (const char* live : {"<", "[a]", "\x1b", "\xff", "&amp;"})
    EXPECT_THAT(summary, Not(HasSubstr(live)));
}

}  // namespace
}  // namespace dervish::differential
