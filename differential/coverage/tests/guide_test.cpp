#include "differential/coverage/guide.h"

#include <filesystem>

#include <dervish/x509/certificate.h>
#include <gmock/gmock.h>

#include "conformance/mutation/mutator.h"
#include "differential/campaign/campaign.h"
#include "differential/campaign/merge.h"
#include "differential/coverage/kept.h"
#include "differential/coverage/tests/toy.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;
using conformance::Random;
using conformance::mutation::Seeds;
using testing::HasSubstr;

const Seeds& stock_seeds() {
  static const Seeds kSeeds;
  return kSeeds;
}

std::size_t extensions_in(const Case& test_case) {
  Diagnostics ignored;
  std::size_t count = 0;
  for ([[maybe_unused]] const x509::Extension& each :
       x509::decode_certificate(test_case.target, ignored).extensions) {
    ++count;
  }
  return count;
}

CaseRun run_of(Case test_case, Edges edges, Answer answer = Answer::kAccept) {
  return {.test_case = std::move(test_case),
          .verdicts = {{Answer::kAccept}, {answer}},
          .edges = std::move(edges)};
}

Case stock_case_at(std::int64_t time) {
  Case test_case = *stock_seeds().all().front();
  test_case.options.time = time;
  return test_case;
}

TEST(Breeding, MutantsAreSignedAndExpectNothing) {
  conformance::build::Chain chain;
  chain.add_crls();
  Case parent = chain.to_case();
  parent.expected = {Expected::kReject, Rule::kPathExpired};
  Random random(1);
  int accepted = 0;
  int rejected = 0;
  for (int round = 0; round < 400; ++round) {
    const Case mutant = conformance::mutation::breed(
                            parent, [&]() -> const Case& { return parent; }, random)
                            .value();
    ASSERT_EQ(mutant.expected, conformance::Expectation()) << mutant.description;
    if (mutant.target == parent.target) continue;
    ++(path::validate(mutant.inputs(), mutant.options).accepted ? accepted : rejected);
  }
  EXPECT_GT(accepted, 20);
  EXPECT_GT(rejected, 20);
}

TEST(Breeding, ObjectsNeedNotBeReadable) {
  Case parent = stock_case_at(0);
  parent.target = {0x30, 0x80, 0x30};
  parent.anchors = {{}, {0x30, 0x00}};
  parent.crls = {{0x30, 0x04, 0x30, 0x02, 0x06, 0x00}};
  Random random(2);
  int changed = 0;
  for (int round = 0; round < 300; ++round) {
    const auto mutant = conformance::mutation::breed(
        parent, [&]() -> const Case& { return parent; }, random);
    if (mutant && mutant->crls != parent.crls) ++changed;
  }
  EXPECT_GT(changed, 0);
}

TEST(Guide, ClimbsWhereEachStepIsANewEdge) {
  // A library with an edge for each count of extensions, or one that shows nothing of them.
  const auto most_extensions = [](bool telling) {
    Guide guide(stock_seeds(), 1, "", {});
    Random random(3);
    std::size_t most = 0;
    for (int round = 0; round < 2'000; ++round) {
      std::optional<Guide::Made> made = guide.make(random);
      if (!made) continue;
      const std::size_t count = extensions_in(made->test_case);
      most = std::max(most, count);
      guide.observe(run_of(std::move(made->test_case), {{telling ? count : 0}}));
    }
    return most;
  };
  EXPECT_GT(most_extensions(true), most_extensions(false) + 4);
}

TEST(Guide, KeepsOnlyWhatIsNewAndTheNextRunGoesOnFromIt) {
  const support::Scratch scratch;
  const std::string folder = scratch.path("kept");
  Guide first(stock_seeds(), 1, folder, read_kept(folder).value());
  first.observe(run_of(stock_case_at(1), {{1}, {2}}));
  first.observe(run_of(stock_case_at(2), {{2}}));
  first.observe(run_of(stock_case_at(3), {{2, 5}}));
  first.observe(run_of(stock_case_at(4), {{2, 6}}));
  first.observe(run_of(stock_case_at(5), {{2}}, Answer::kReject));
  CaseRun with_cause = run_of(stock_case_at(6), {{1}});
  with_cause.divergences.push_back({.implementation = 1});
  first.observe(with_cause);
  with_cause.test_case = stock_case_at(7);
  first.observe(with_cause);
  EXPECT_EQ(first.save(), 4U);
  EXPECT_EQ(first.save(), 0U);

  scratch.write("kept/case-0.json.12-0.tmp", "{ what a run that was killed leaves");
  Guide second(stock_seeds(), 1, folder, read_kept(folder).value());
  Random random(4);
  std::set<std::int64_t> times;
  for (std::uint64_t edge = 0; edge < 4; ++edge) {
    const Case test_case = second.make(random).value().test_case;
    EXPECT_EQ(test_case.expected.verdict, Expected::kUnknown);
    times.insert(test_case.options.time.value());
    second.observe(run_of(test_case, {{edge}}));
  }
  EXPECT_THAT(times, testing::ElementsAre(1, 3, 5, 6));
  EXPECT_EQ(second.save(), 0U);

  const std::string damaged = scratch.write("kept/case-1.json", "{");
  EXPECT_THAT(read_kept(folder).error(), HasSubstr(damaged));
  EXPECT_THAT(read_kept(damaged).error(), HasSubstr(damaged));
}

class GuidedCampaign : public testing::Test {
 protected:
  GuidedCampaign() { panel.inquiry.budget = {}; }

  Report run(Campaign& campaign, const Coverage& start, bool resumes = false) {
    EXPECT_TRUE(campaign.follow(start, scratch.path("kept")));
    if (resumes) {
      EXPECT_TRUE(campaign.resume(checkpoint));
    }
    EXPECT_TRUE(campaign.run(2, [](const Progress&) { return true; }));
    EXPECT_TRUE(campaign.checkpoint(checkpoint));
    return campaign.report();
  }

  support::Scratch scratch;
  std::string checkpoint = scratch.path("checkpoint.json");
  Panel panel = Panel::open({{"toy", toy_command()}}).value();
  Coverage coverage = start_coverage(panel, "toy").value();
};

TEST_F(GuidedCampaign, ResumesWithItsEdgesButNotInAnotherBuild) {
  const Plan plan{.seed = 1, .cases = 300, .guided = true};
  Campaign first(panel, stock_seeds(), plan);
  const Report before = run(first, coverage);
  EXPECT_EQ(before.coverage->kept, read_kept(scratch.path("kept")).value().size());
  EXPECT_EQ(before.coverage->history.back().cases, 300U);
  EXPECT_EQ(before.coverage->history.back().edges, before.coverage->reached.size());

  Campaign second(panel, stock_seeds(), plan);
  const Report after = run(second, coverage, true);
  EXPECT_EQ(after.case_count(), 300U);
  EXPECT_EQ(after.coverage->reached, before.coverage->reached);
  EXPECT_EQ(after.coverage->inherited, 0U);
  EXPECT_GE(after.coverage->history.size(), 2U);

  ++coverage.source.functions.at(0).places.at(0);
  Campaign rebuilt(panel, stock_seeds(), plan);
  ASSERT_TRUE(rebuilt.follow(coverage, scratch.path("kept")));
  EXPECT_THAT(rebuilt.resume(checkpoint).error(), HasSubstr("another build of toy"));
  EXPECT_THAT(Campaign(panel, stock_seeds(), {.seed = 1, .cases = 300}).resume(checkpoint).error(),
              HasSubstr("coverage 'toy'"));
}

TEST_F(GuidedCampaign, AnotherSeedRunsTheKeptCasesAsBatchesThatTheFirstHad) {
  Campaign first(panel, stock_seeds(), {.seed = 1, .cases = 300, .guided = true});
  const Batches before = run(first, coverage).suites.at(0).scores.at(1).batches;
  ASSERT_FALSE(before.empty());
  Campaign second(panel, stock_seeds(), {.seed = 2, .cases = 300, .guided = true});
  EXPECT_THAT(run(second, coverage).suites.at(0).scores.at(1).batches,
              testing::IsSupersetOf(before));
}

TEST_F(GuidedCampaign, UnguidedShardsAddUpToTheWholeAndKeepNothing) {
  const auto shard = [this](Shard part) {
    Campaign campaign(panel, stock_seeds(), {.seed = 2, .cases = 300, .shard = part});
    return run(campaign, coverage);
  };
  Merger merger;
  ASSERT_TRUE(merger.add(shard({1, 2})));
  ASSERT_TRUE(merger.add(shard({2, 2})));
  EXPECT_EQ(merger.result().coverage->reached, shard({1, 1}).coverage->reached);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("kept")));

  Report whole = merger.result();
  ASSERT_TRUE(whole.merge(Report(panel.implementations())));
  EXPECT_FALSE(whole.coverage);
}

}  // namespace
}  // namespace dervish::differential
