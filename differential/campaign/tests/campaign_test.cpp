#include "differential/campaign/campaign.h"

#include <gmock/gmock.h>

#include <dervish/x509/certificate.h>
#include <dervish/x509/oids.h>

#include "differential/campaign/merge.h"
#include "support/testing/scratch.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;
using conformance::mutation::Seeds;
using testing::HasSubstr;

const Panel& panel() {
  static const Panel kPanel = Panel::open(choose_peers({}).value(), {.readings = true}).value();
  return kPanel;
}

const Seeds& seeds() {
  static const Seeds kSeeds;
  return kSeeds;
}

Report run(const Plan& plan, std::size_t jobs) {
  Campaign campaign(panel(), seeds(), plan);
  EXPECT_TRUE(campaign.run(jobs, [](const Progress&) { return true; }));
  return campaign.report();
}

// Which cases each implementation got right, and how often it diverged. The causes can differ.
auto outcome_of(const Report& report) {
  std::map<std::size_t, std::pair<Batches, std::uint64_t>> all;
  for (const auto& [id, reported] : report.causes) {
    all[reported.implementation].first = report.batches_of(reported.implementation);
    for (const auto& [own, member] : reported.members)
      all[reported.implementation].second += member.count;
  }
  return std::pair(report.case_count(), all);
}

constexpr Plan kPlan{.seed = 5, .cases = 700};

const Report& whole() {
  static const Report kReport = run(kPlan, 1);
  return kReport;
}

TEST(Schedule, ShardsTakeEveryCaseOnce) {
  constexpr std::uint64_t kCases = 100'001;
  std::map<std::uint64_t, std::uint64_t> sizes;
  for (std::uint64_t number = 1; number <= 7; ++number) {
    Schedule schedule({number, 7}, kCases);
    std::uint64_t total = 0;
    while (const auto task = schedule.take()) {
      EXPECT_FALSE(schedule.finished());
      EXPECT_TRUE(sizes.emplace(task->block.first, task->block.size).second);
      total += task->block.size;
      schedule.advance(task->index, task->block.size);
    }
    EXPECT_TRUE(schedule.finished());
    EXPECT_EQ(schedule.total(), total);
    EXPECT_LT(schedule.save().size(), 5U);
  }
  std::uint64_t next = 0;
  for (const auto& [first, size] : sizes) EXPECT_EQ(first, std::exchange(next, first + size));
  EXPECT_EQ(next, kCases);
}

TEST(Schedule, GoesOnFromWhatWasSaved) {
  Schedule before({}, 1'000);
  before.advance(0, 64);
  before.advance(1, 256);
  Schedule after({}, 1'000);
  ASSERT_TRUE(after.restore(before.save()));
  EXPECT_EQ(after.take()->done, 64U);
  EXPECT_EQ(after.take()->index, 2U);
  for (const char* damaged : {"", "x", "0 1", "0 0 257", "-1"}) {
    EXPECT_FALSE(Schedule({}, 1'000).restore(damaged)) << damaged;
  }
  for (const char* wrong : {"0/2", "3/2", "1", "1/", "1/2x", "-1/2"})
    EXPECT_FALSE(Shard::parse(wrong));
}

TEST(Campaign, FindsCausesInBothPeersAndNoneInDervish) {
  std::array<std::size_t, 3> members{};
  for (const auto& [id, reported] : whole().causes)
    members.at(reported.implementation) += reported.members.size();
  EXPECT_THAT(members, testing::ElementsAre(0U, testing::Gt(20U), testing::Gt(20U)));
}

TEST(Campaign, KeepsASampleOfEachCauseWithItsMembersExamples) {
  bool has_left_out = false;
  for (const auto& [id, reported] : whole().causes) {
    EXPECT_LE(reported.cases.size(), ReportedCause::kSample + reported.members.size()) << id;
    for (const auto& [own, member] : reported.members)
      EXPECT_EQ(std::ranges::count(reported.cases, member.example, &conformance::Case::id), 1)
          << id;
    has_left_out = has_left_out || reported.cases.size() < reported.count;
  }
  EXPECT_TRUE(has_left_out);
}

TEST(Campaign, JobsAndShardsChangeNoVerdict) {
  EXPECT_EQ(outcome_of(run(kPlan, 3)), outcome_of(whole()));
  Merger merger;
  for (const std::uint64_t number : {4U, 2U, 1U, 3U}) {
    Plan plan = kPlan;
    plan.shard = {number, 4};
    ASSERT_TRUE(merger.add(run(plan, 1)));
    EXPECT_EQ(merger.gaps().empty(), number == 3);
  }
  EXPECT_EQ(outcome_of(merger.result()), outcome_of(whole()));
  EXPECT_THAT(merger.add(whole()).error(), HasSubstr("overlaps"));
}

TEST(Campaign, APeersVerdictDoesNotDependOnEarlierCases) {
  Chain chain;
  chain.add_crls();
  Certificate& signer =
      chain.other_intermediates.emplace_back(Certificate::authority("Test CA 1", 9));
  signer.issued_by(chain.anchor);
  signer.extensions.set(key_usage(x509::key_usage::kKeyCertSign));
  chain.crls[0].issued_by(signer);
  const std::vector<CaseRun> case_runs = Runner(panel()).run({chain.to_case(), chain.to_case()});
  EXPECT_EQ(case_runs[0].verdicts, case_runs[1].verdicts);
}

TEST(Campaign, AReportIsNotMergedTwice) {
  Merger first;
  ASSERT_TRUE(first.add(whole()));
  Merger second;
  ASSERT_TRUE(second.add(first.result()));
  EXPECT_THAT(second.add(whole()).error(), HasSubstr("twice"));
}

TEST(Campaign, ResumesToTheSameResult) {
  const support::Scratch scratch;
  const std::string file = scratch.path("checkpoint.json");
  Campaign stopped(panel(), seeds(), kPlan);
  stopped.run(2, [](const Progress& progress) { return progress.cases == 0; });
  ASSERT_TRUE(stopped.checkpoint(file));

  Campaign resumed(panel(), seeds(), kPlan);
  ASSERT_TRUE(resumed.resume(file));
  EXPECT_GT(resumed.report().case_count(), 0U);
  EXPECT_TRUE(resumed.run(1, [](const Progress&) { return true; }));
  EXPECT_EQ(outcome_of(resumed.report()), outcome_of(whole()));
  EXPECT_THAT(Campaign(panel(), seeds(), {.seed = 6, .cases = 700}).resume(file).error(),
              HasSubstr("seed '5' and not '6'"));
}

}  // namespace
}  // namespace dervish::differential
