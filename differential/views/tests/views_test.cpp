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
#include "support/testing/browser.h"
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

  Json in_browser(const std::string& body, const std::string& fragment = "") {
    return support::in_browser(scratch.read("report.html"), body, fragment);
  }

  support::Scratch scratch;
};

TEST_F(Views, ThePageWorksAndMarkupStaysText) {
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(sample(10'000, 200));
  EXPECT_LT(scratch.read("report.html").size(), 300'000U);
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
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(Report({Implementation{"dervish", "1"}}));
  EXPECT_EQ(in_browser(R"(return all("h1, h2").map((each) => each.textContent);)"),
            Json::array({"No cause to fix was found in dervish", "dervish: 0 causes 1",
                         "Cases by verdict", "How this run was made"}));
}

TEST_F(Views, ThePageOpensOnTheWorstCause) {
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  const Report report = first_run();
  write(report);
  const Json seen = in_browser(R"(
      let copied;
      navigator.clipboard.writeText = async (text) => { copied = text; };
      all("details[open] .primary")[0].click();
      const seen = {
        titles: texts("#causes .title"),
        steps: texts(".steps code"),
        marked: texts(".sides .marked").join("|"),
        copied,
        features: all(".state").map((each) => each.className + " " + each.textContent),
        score: texts("#scores tbody tr:last-child .part"),
        red: all("#cases .grave, #cases .serious").length,
        notes: texts(".needs, .inconclusive").join(),
        tags: texts(".line .tag"),
        overlap: all(".line .badge").some((each) =>
          each.getBoundingClientRect().right > each.parentNode.getBoundingClientRect().right + 1),
      };
      all("#causes .chip.allowed")[0].click();
      all("#search .item")[0].reveal();
      seen.rules = texts("#search .rules code");
      type(all("#search select")[1], "");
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
  EXPECT_EQ(seen["copied"], bug_report(report, report.causes.at("mine_c")));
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

// Nine libraries, each with forty causes. The baseline knows all, and one of lib-3's has grown.
Report nine_libraries() {
  std::vector<Implementation> all{{"dervish", "1"}};
  for (int index = 1; index <= 9; ++index) all.push_back({fmt::format("lib-{}", index), "1"});
  Report report(all);
  report.gate = {.under_test = "lib-1",
                 .also_gated = {"lib-3"},
                 .has_baseline = true,
                 .baseline_file = "known.json"};
  CaseRun case_run{Chain().to_case()};
  case_run.test_case.expected.verdict = conformance::Expected::kReject;
  case_run.verdicts.assign(all.size(), {Answer::kReject, Reason::kRevocationUnknown});
  const Judgement judgement{Class::kAcceptsInvalid, Rule::kPathExpired, "Because."};
  for (int number = 0; number < 40; ++number) {
    case_run.test_case.id =
        fmt::format("builtin::path.name.not-permitted::breaks.number-{}", number);
    case_run.divergences.clear();
    for (std::size_t index = 1; index < all.size(); ++index) {
      const std::string feature = number == 39  ? "policies"
                                  : number == 7 ? "nameConstraints.dNSName"
                                                : "";
      case_run.divergences.push_back({judgement,
                                      index,
                                      {judgement,
                                       fmt::format("a+b.{}", number),
                                       fmt::format("Accepts \"{}\", if asked", number),
                                       {},
                                       {},
                                       feature}});
    }
    report.add("builtin", case_run);
  }
  for (auto& [id, reported] : report.causes) reported.known = true;
  report.causes.at("lib-3_a+b.20").worse = 1;
  for (Showing& showing : std::span(report.showings).subspan(1)) {
    for (const Feature& feature : feature_table().features) {
      if (feature.listed) showing.features[feature.id] = Support::kLacks;
    }
  }
  return report;
}

TEST_F(Views, OneSearchFindsEveryCauseOfNineLibraries) {
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(nine_libraries());
  const Json seen = in_browser(R"(
      const [library] = all("#search select");
      const seen = { picker: isInSight(library), terms: texts(".terms")[0] };
      const find = (words) => {
        type(all("#search input")[0], words);
        return all("#search .cause").map((each) => each.dataset.id);
      };
      seen.byId = find("lib-9_a+b.3")[0];
      type(library, "lib-5");
      seen.byTitle = find('Accepts "12", if asked');
      seen.byFeature = find("name constraints");
      type(library, "");
      type(all("#search select").at(-1), "grown");
      seen.grown = find("");
      seen.growth = all("#search .cause")[0].reveal().textContent;
      return seen;)");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["picker"], true);
  EXPECT_EQ(seen["terms"], "Baseline: known.json. Gated: lib-1, lib-3.");
  EXPECT_EQ(seen["byId"], "lib-9_a+b.3");
  EXPECT_EQ(seen["byTitle"], Json::array({"lib-5_a+b.12"}));
  EXPECT_EQ(seen["byFeature"], Json::array({"lib-5_a+b.7"}));
  EXPECT_EQ(seen["grown"], Json::array({"lib-3_a+b.20"}));
  EXPECT_THAT(seen["growth"].get<std::string>(),
              AllOf(HasSubstr("grown"), HasSubstr("1 of its cases did better in the baseline")));
}

TEST_F(Views, TheAddressFollowsTheOpenCauseAndBackReturns) {
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(nine_libraries());
  const Json seen = in_browser(R"(
      const place = () => [location.hash, document.activeElement.parentNode.dataset?.id, isInSight(document.activeElement)];
      const seen = { opened: place() };
      all("#causes .cause > summary")[0].click();
      seen.clicked = location.hash;
      const link = all("#cases tbody tr")[14].querySelectorAll("a")[6];
      link.scrollIntoView({ block: "center" });
      const { top } = link.getBoundingClientRect();
      link.click();
      seen.followed = place();
      await go(-1);
      seen.back = [location.hash, document.activeElement === link, Math.abs(link.getBoundingClientRect().top - top) < 2];
      await go(1);
      seen.forward = place();
      type(all("#search input")[0], "lib-2_");
      all("#features td a")[0].click();
      await go(-1);
      seen.words = all("#search input")[0].value;
      return seen;)",
                               "#cause:lib-9_a+b.38");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["opened"], Json::array({"#cause:lib-9_a+b.38", "lib-9_a+b.38", true}));
  EXPECT_EQ(seen["clicked"], "#cause:lib-1_a%2Bb.0");
  EXPECT_EQ(seen["followed"], Json::array({"#cause:lib-7_a%2Bb.14", "lib-7_a+b.14", true}));
  EXPECT_EQ(seen["back"], Json::array({seen["clicked"], true, true}));
  EXPECT_EQ(seen["forward"], seen["followed"]);
  EXPECT_EQ(seen["words"], "lib-2_");
}

TEST_F(Views, NineLibrariesFitTheTablesAndThePageHasItsFiles) {
  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  write(nine_libraries());
  EXPECT_LT(scratch.read("report.html").size(), 300'000U);
  const Json seen = in_browser(R"(
      const rows = all("#features tbody tr");
      rows.at(-5).scrollIntoView({ block: "end" });
      const seen = {
        header: scrollY > 0 && !isInSight(rows[0]) && isInSight(all("#features thead th")[3]),
        idWidth: all("#cases td")[0].offsetWidth,
        unlinked: all("#features td").filter((cell) => !cell.querySelector("a")).length,
        underGraveParent: rows.find((row) => row.textContent.includes("policy mappings")).cells[1].className,
      };
      const saved = new Map();
      const Original = Blob;
      Blob = function ([text], options) { return Object.assign(new Original([text], options), { contents: text }); };
      URL.createObjectURL = (blob) => (saved.set(`blob:${saved.size}`, blob.contents), `blob:${saved.size - 1}`);
      all("#causes .cause")[0].reveal();
      seen.files = Object.fromEntries(all(".files a").map((link) => [link.download, saved.get(link.href)]));
      return seen;)");
  ASSERT_TRUE(seen.is_object()) << seen;
  EXPECT_EQ(seen["header"], true);
  EXPECT_GT(seen["idWidth"], 250);
  EXPECT_EQ(seen["unlinked"], 0);
  EXPECT_EQ(seen["underGraveParent"], "state grave");
  EXPECT_EQ(seen["files"].size(), 4U);
  EXPECT_EQ(seen["files"]["target.pem"], scratch.read("reproducers/cause_lib-1_a+b.0/target.pem"));
  EXPECT_EQ(seen["files"]["cause_lib-1_a+b.0.json"],
            scratch.read("reproducers/cause_lib-1_a+b.0.json"));
}

TEST(BugReportSize, FitsAnIssueByLeavingOutFiles) {
  Report report = first_run();
  ReportedCause& reported = report.causes.at("mine_c");
  reported.control->test_case.crls = {Buffer(60'000)};
  EXPECT_THAT(bug_report(report, reported),
              AllOf(HasSubstr("cat > target.pem"), HasSubstr("control_mine_c/"),
                    testing::SizeIs(testing::Lt(kLongestBugReport))));
  reported.reproducer.test_case.crls = {Buffer(60'000)};
  EXPECT_THAT(
      bug_report(report, reported),
      AllOf(Not(HasSubstr("BEGIN")), HasSubstr("cause_mine_c/"), HasSubstr("Found by Dervish")));
  report.implementations[1].settings["long"] = std::string(100'000, 'a');
  EXPECT_LE(bug_report(report, reported).size(), kLongestBugReport);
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
