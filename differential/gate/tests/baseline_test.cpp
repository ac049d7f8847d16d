// A baseline, when a run has its cases in causes with other ids.
#include "differential/gate/baseline.h"

#include <gmock/gmock.h>

#include "conformance/suites/load.h"
#include "support/testing/scratch.h"

namespace dervish::differential {
namespace {

// Each key has one case, which `mine` rejects.
Report report_with(const std::map<std::string, std::vector<std::string>>& cases_by_key,
                   Class kind = Class::kRejectsValid) {
  Report report({{std::string(kDervish)}, {"mine"}});
  for (const auto& [key, ids] : cases_by_key) {
    for (const std::string& id : ids) {
      CaseRun case_run{{.id = id}, {}, {{Answer::kAccept}, {Answer::kReject}}};
      case_run.test_case.expected.verdict = conformance::Expected::kAccept;
      case_run.divergences.push_back(
          {{kind, {}, "Ours.", key}, 1, {{kind, {}, "Ours."}, key, key}});
      report.add("suite", case_run);
    }
  }
  return report;
}

Baseline gathered() {
  Baseline baseline;
  baseline.update(report_with({{"case", {"a"}}, {"labels", {"b"}}}));
  baseline.causes.at("mine_case").note = {"Ticket 1.", R"(,"owner":"tls")"};
  baseline.causes.at("mine_labels").note.reason = "Ticket 2.";
  baseline.update(report_with({{"hyphen", {"a", "b"}}}));
  const support::Scratch scratch;
  EXPECT_TRUE(baseline.write(scratch.path("known.json")));
  return Baseline::read(scratch.path("known.json")).value();
}

TEST(Notes, FollowTheirCasesIntoOneCause) {
  const Baseline baseline = gathered();
  ASSERT_THAT(baseline.causes, testing::ElementsAre(testing::Key("mine_hyphen")));
  EXPECT_EQ(baseline.causes.at("mine_hyphen").note.reason, "Ticket 1. Ticket 2.");
  EXPECT_EQ(baseline.causes.at("mine_hyphen").note.extras, R"(,"owner":"tls")");
  EXPECT_THAT(baseline.waiting_notes, testing::IsEmpty());
}

// Whether a campaign's cause that accepts whatever has expired is known to a baseline without
// claims, in which the library was right on so many such cases.
bool is_known_after(std::size_t right) {
  const Judgement judgement{Class::kAcceptsInvalid, Rule::kPathExpired};
  const auto answered = [&judgement](conformance::Case test_case, const std::string& key) {
    CaseRun case_run{std::move(test_case), {}, {{Answer::kReject}, {Answer::kReject}}};
    if (key.empty()) return case_run;
    case_run.verdicts[1].answer = Answer::kAccept;
    case_run.divergences.push_back({judgement, 1, {judgement, key, key}});
    return case_run;
  };
  static const conformance::Suite kBuiltin = conformance::load_suite("builtin").value();
  Report before({{std::string(kDervish)}, {"mine"}});
  for (const conformance::Case& each : kBuiltin.cases) {
    if (each.id.starts_with("builtin::path.expired::breaks") &&
        Look(each).faults() == Faults{Rule::kPathExpired})
      before.add("builtin", answered(each, before.cases.size() < right ? "" : "old"));
  }
  Baseline baseline;
  baseline.update(before);

  Report campaign({{std::string(kDervish)}, {"mine"}});
  campaign.lists_cases = false;
  campaign.add("campaign", answered({.id = "unseen"}, "new"));
  campaign.causes.at("mine_new").claim = Claim{{Rule::kPathExpired}};
  baseline.mark(campaign);
  return campaign.causes.at("mine_new").known;
}

TEST(WithoutClaims, ACampaignsCauseIsKnownOnlyIfTheLibraryWasNeverRightOnItsKind) {
  EXPECT_TRUE(is_known_after(0));
  EXPECT_FALSE(is_known_after(1));
}

// A campaign of one case, which has the cause of this key, or else is answered rightly.
Report campaign_with(const std::string& key) {
  const Judgement judgement{Class::kRestrictive};
  CaseRun case_run{
      {.id = "a"}, {}, {{Answer::kAccept}, {key.empty() ? Answer::kAccept : Answer::kReject}}};
  case_run.test_case.expected.verdict = conformance::Expected::kAccept;
  if (!key.empty()) case_run.divergences.push_back({judgement, 1, {judgement, key, key}});
  Report report({{std::string(kDervish)}, {"mine"}});
  report.lists_cases = false;
  report.run = {{"cases", "1"}, {"complete", "true"}};
  report.add("campaign", case_run);
  report.add_batch("campaign", 1, {&case_run, 1});
  return report;
}

TEST(Campaigns, ACauseIsGoneOnlyIfAVerdictHasChanged) {
  Baseline baseline;
  baseline.update(campaign_with("old"));
  baseline.causes.at("mine_old").claims.emplace_back();
  Report regrouped = campaign_with("other");
  baseline.mark(regrouped);
  EXPECT_EQ(regrouped.showings.at(1).changes.causes_gone, 0U);
  Report mended = campaign_with("");
  baseline.mark(mended);
  EXPECT_EQ(mended.showings.at(1).changes.causes_gone, 1U);
}

}  // namespace
}  // namespace dervish::differential
