#include "conformance/builtin/crossing.h"

#include <gtest/gtest.h>

#include <set>

#include <dervish/path/validate.h>

#include <map>
#include "conformance/mutation/variation.h"
#include "conformance/worlds/world.h"

namespace dervish::conformance {
namespace {

std::set<Rule> faults_in(const Case& test) {
  const path::Outcome outcome = path::validate(test.inputs(), test.options);
  std::set<Rule> rules;
  std::vector<path::Attempt> attempts = outcome.other_attempts;
  attempts.push_back(outcome);
  for (const path::Attempt& attempt : outcome.accepted ? std::vector<path::Attempt>() : attempts) {
    for (const path::PathFinding& finding : attempt.findings) {
      if (finding.rejects) rules.insert(finding.rule);
    }
  }
  return rules;
}

std::vector<Situation> all_situations() {
  std::vector<Situation> all = situations();
  all.insert(all.end(), ocsp_situations().begin(), ocsp_situations().end());
  return all;
}

TEST(Crossing, EachVerifiersRuleHasASituationThatFailsOnlyItsCheck) {
  std::set<Rule> crossed;
  for (const Situation& each : all_situations()) {
    crossed.insert(each.rule);
    const std::set<Rule> faults = faults_in(each.chain(true).to_case());
    EXPECT_TRUE(faults.contains(each.rule)) << to_string(each.rule);
    const Case test = each.chain(true).to_case();
    for (const path::PathFinding& finding : path::validate(test.inputs(), test.options).findings)
      EXPECT_TRUE(!finding.rejects || info(finding.rule).reason == info(each.rule).reason)
          << finding.text();
    EXPECT_EQ(faults_in(each.chain(false).to_case()), std::set<Rule>()) << to_string(each.rule);
  }
  for (const RuleInfo& rule : catalogue()) {
    const bool is_owed =
        rule.kind == Kind::kVerifier && rule.reason != Reason::kLimit &&
        (applies(rule.rule, Profile::kRfc5280) || applies(rule.rule, Profile::kRfc5280Updated));
    EXPECT_EQ(crossed.contains(rule.rule), is_owed) << rule.id;
  }
}

TEST(Crossing, TheSuiteHasEveryPairThatCanBeBuilt) {
  std::set<std::size_t> in_suite;
  const auto digest = [](const Case& test) {
    Buffer all;
    for (const path::Source source : test.sources()) append(all, test.object(source));
    return std::hash<std::string_view>()(as_text(all));
  };
  for (const TestVector& each : builtin_case_list({{".with-"}})) in_suite.insert(digest(each.test));
  std::map<std::string, std::size_t> built;
  for (const Situation& each : all_situations()) {
    for (const bool broken : {false, true}) {
      for (const mutation::Variation& variation : mutation::variations_for(each.chain(broken))) {
        built.try_emplace(variation.name);
        std::optional<build::Chain> varied = variation.of(each.chain(broken));
        if (!varied) continue;
        const Case test = varied->quickly().to_case();
        const std::string name = std::string(to_string(each.rule)) + " with " + variation.name;
        EXPECT_TRUE(in_suite.contains(digest(test))) << name;
        EXPECT_NE(test, each.chain(broken).quickly().to_case()) << name;
        const auto is_its = [&each](Rule rule) {
          return info(rule).reason == info(each.rule).reason;
        };
        EXPECT_EQ(std::ranges::any_of(faults_in(test), is_its), broken) << name;
        ++built[variation.name];
      }
    }
  }
  for (const auto& [name, count] : built) EXPECT_GT(count, 0U) << name;
}

TEST(Crossing, ModelsAndValidatorAgreeBeyondTheSample) {
  Random random(1);
  for (const worlds::World& world : worlds::all_worlds()) {
    std::array<int, 2> seen{};
    for (int draws = 0; draws < 20'000 && seen[0] + seen[1] < 400; ++draws) {
      const worlds::Choice choice = world.draw(random);
      const std::optional<worlds::Ruling> ruling = world.judge(choice);
      if (!ruling) continue;
      build::Chain chain = world.build(choice);
      const std::string variation = mutation::vary(chain, random, mutation::Demand::kFeature);
      EXPECT_EQ(faults_in(chain.to_case()).empty(), ruling->faults == 0)
          << world.name << ", " << world.describe(choice) << ", with " << variation;
      ++seen.at(ruling->faults == 0 ? 1 : 0);
    }
    EXPECT_GT(seen[0], 10) << world.name;
  }
}

TEST(Crossing, ACaseIsTheSameWhenItIsSelectedAlone) {
  const std::vector<Case> all = builtin_suite().cases;
  for (std::size_t index = 0; index < all.size(); index += all.size() / 12) {
    const std::vector<Case> some = builtin_suite({{all[index].id}}).cases;
    EXPECT_EQ(std::ranges::count(some, all[index]), 1) << all[index].id;
    EXPECT_LT(some.size(), 20U) << all[index].id;
  }
}

TEST(Crossing, ACaseComesApartIntoTheChainThatMakesIt) {
  for (const Situation& each : all_situations()) {
    const Case test = each.chain(true).to_case();
    std::optional<build::Chain> chain = mutation::chain_of(test);
    ASSERT_TRUE(chain) << to_string(each.rule);
    if (!chain->other_intermediates.empty()) continue;
    // What it has signed follows a CA's new key.
    chain->anchor.key.index = 77;
    EXPECT_EQ(faults_in(chain->to_case()).contains(Rule::kPathSignatureInvalid),
              each.rule == Rule::kPathSignatureInvalid)
        << to_string(each.rule);
  }
}

}  // namespace
}  // namespace dervish::conformance
