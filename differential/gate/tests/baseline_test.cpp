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

}  // namespace
}  // namespace dervish::differential
