// A baseline, when a claim gathers the cases of causes that it has under other ids.
#include "differential/gate/baseline.h"

#include <gmock/gmock.h>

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
  Report later = report_with({{"hyphen", {"a", "b"}}});
  later.causes.at("mine_hyphen").former_ids = {{"mine_case", Class::kRejectsValid},
                                               {"mine_labels", Class::kRestrictive}};
  baseline.update(later);
  const support::Scratch scratch;
  EXPECT_TRUE(baseline.write(scratch.path("known.json")));
  return Baseline::read(scratch.path("known.json")).value();
}

TEST(FormerIds, PassTheirNotesOn) {
  const Baseline baseline = gathered();
  ASSERT_THAT(baseline.causes, testing::ElementsAre(testing::Key("mine_hyphen")));
  EXPECT_EQ(baseline.causes.at("mine_hyphen").note.reason, "Ticket 1. Ticket 2.");
  EXPECT_EQ(baseline.causes.at("mine_hyphen").note.extras, R"(,"owner":"tls")");
  EXPECT_THAT(baseline.waiting_notes, testing::IsEmpty());
}

TEST(FormerIds, AreNotNeededForANoteToFollowItsCases) {
  Baseline baseline = gathered();
  baseline.update(report_with({{"renamed", {"a", "b"}}}));
  EXPECT_EQ(baseline.causes.at("mine_renamed").note.reason, "Ticket 1. Ticket 2.");
  EXPECT_THAT(baseline.waiting_notes, testing::IsEmpty());
}

TEST(FormerIds, KeepTheirClassBesideAMilderCauseOfThatId) {
  Baseline baseline = gathered();
  baseline.causes["mine_case"] = {"mine", Class::kRestrictive};
  EXPECT_EQ(baseline.acquaintance("mine_case").value().kind, Class::kRejectsValid);
}

TEST(FormerIds, AreKnownInOtherCasesUnlessTheyHaveBecomeGraver) {
  Report report = report_with({{"case", {"c"}}, {"labels", {"d"}}, {"other", {"e"}}});
  gathered().mark(report);
  EXPECT_EQ(report.causes.at("mine_case").regressed(), 0U);
  EXPECT_EQ(report.causes.at("mine_labels").milder_before, Class::kRestrictive);
  EXPECT_FALSE(report.causes.at("mine_other").known);
}

}  // namespace
}  // namespace dervish::differential
