#include "differential/gate/companions.h"

#include <gmock/gmock.h>

namespace dervish::differential {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

class Companions : public testing::Test {
 protected:
  // A case that has just lost its verdict, for a cause of its own in this area of checks.
  Divergence& lose(const std::string& key, Class kind, const std::string& area,
                   bool known = false) {
    Divergence found{{kind}, 1, {{kind}, key, key}};
    found.area = area;
    found.areas = {area};
    ReportedCause& reported = report.causes["mine_" + key];
    reported.implementation = 1;
    reported.cause = found.cause;
    reported.count = reported.worse = 1;
    reported.known = known;
    reported.members[{kind}] = {1, key};
    reported.keep(std::make_shared<conformance::Case>(conformance::Case{.id = key}));
    const Answer answer = kind == Class::kAcceptsInvalid ? Answer::kAccept : Answer::kReject;
    report.cases.push_back({.id = key,
                            .verdicts = {{}, {answer}},
                            .causes = {{"mine_" + key, {kind}}},
                            .regressed = {1},
                            .diagnosed = {found}});
    return report.cases.back().diagnosed.back();
  }

  std::vector<std::string> left() {
    gather_companions(report, 1);
    std::vector<std::string> keys;
    keys.reserve(report.causes.size());
    for (const auto& [id, reported] : report.causes) keys.push_back(reported.cause.key);
    return keys;
  }

  Report report{{{.name = "dervish"}, {.name = "mine"}}};
};

TEST_F(Companions, TwoCornersOfOneCheckStayTwo) {
  lose("uri.query", Class::kAcceptsInvalid, "nameConstraints");
  lose("uri.port", Class::kAcceptsInvalid, "nameConstraints");
  EXPECT_THAT(left(), UnorderedElementsAre("uri.query", "uri.port"));
}

TEST_F(Companions, AnOrdinaryTriggerGoesWithACornerOfTheSameChecksAlone) {
  lose("several-names", Class::kAcceptsInvalid, "name-check").is_vague = true;
  lose("delta", Class::kAcceptsInvalid, "revocation").is_vague = true;
  lose("suffix", Class::kAcceptsInvalid, "name-check");
  EXPECT_THAT(left(), UnorderedElementsAre("suffix", "delta"));
  EXPECT_THAT(report.causes.at("mine_suffix").companions, ElementsAre("several-names"));
  EXPECT_EQ(report.causes.at("mine_suffix").worse, 2U);
  EXPECT_EQ(report.causes.at("mine_suffix").members.at({Class::kAcceptsInvalid}).count, 2U);
  EXPECT_EQ(report.causes.at("mine_suffix").cases.size(), 2U);
}

TEST_F(Companions, AKnownCauseThatGrowsGoesWithANewOne) {
  lose("own-name", Class::kRejectsValid, "nameConstraints", true);
  lose("case", Class::kRejectsValid, "nameConstraints");
  EXPECT_THAT(left(), ElementsAre("case"));
}

TEST_F(Companions, AnAcceptanceIsNeverListedUnderARejection) {
  lose("case", Class::kRejectsValid, "nameConstraints");
  lose("several-names", Class::kAcceptsInvalid, "nameConstraints").is_vague = true;
  EXPECT_THAT(left(), testing::Contains("several-names"));
}

TEST_F(Companions, AnOptionalFeatureThatHasGoneTakesTheVagueRejections) {
  lose("subtree", Class::kRejectsValid, "nameConstraints").is_vague = true;
  Cause& feature = lose("mailboxes", Class::kRestrictive, "nameConstraints").cause;
  feature.plain = true;
  feature.feature = "nameConstraints.rfc822Name";
  EXPECT_THAT(left(), ElementsAre("mailboxes"));
}

}  // namespace
}  // namespace dervish::differential
