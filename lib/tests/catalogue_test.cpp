#include <dervish/catalogue.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

namespace dervish {
namespace {

TEST(Catalogue, EachRuleHasItsOwnIdAndAClause) {
  std::set<std::string_view> ids;
  for (const RuleInfo& entry : catalogue()) {
    EXPECT_TRUE(ids.insert(entry.id).second) << entry.id;
    EXPECT_EQ(parse_rule(entry.id), entry.rule);
    EXPECT_TRUE(entry.summary.ends_with('.')) << entry.id;
    EXPECT_TRUE(std::any_of(kProfiles.begin(), kProfiles.end(), [&](Profile profile) {
      return bool{entry.clause(profile)};
    })) << entry.id;
  }
}

TEST(Catalogue, OverlaysStandOnABase) {
  EXPECT_EQ(clause(Rule::kPathExpired, Profile::kRfc3039).text(), "RFC 5280 6.1.3");
  EXPECT_EQ(clause(Rule::kExtSanNotCritical, {Profile::kRfc3039, Profile::kRfc3280}).text(),
            "RFC 3280 4.2.1.7");
  EXPECT_TRUE(applies(Rule::kQcPoliciesMissing, Profile::kRfc3039));
  EXPECT_FALSE(applies(Rule::kQcPoliciesMissing, {}));
  EXPECT_FALSE(applies(Rule::kExtNameConstraintsNotCritical, Profile::kWebpki));
}

}  // namespace
}  // namespace dervish
