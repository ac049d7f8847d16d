#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "differential/views/views.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

using support::run_dervish;
using testing::HasSubstr;

TEST(BugReportCommand, WritesUpTheCauseThatTheSummaryNames) {
  const support::Scratch scratch;
  const std::string out = scratch.path("out");
  const auto first =
      run_dervish({"conformance", "--suite", "builtin", "--only", "::path.expired::", "--peer",
                   "openssl", "--under-test", "openssl", "--out", out});
  const differential::Report report = differential::read_report(out).value();
  ASSERT_FALSE(report.causes.empty());
  const differential::ReportedCause& worst = *report.ranked_causes().front();
  EXPECT_THAT(first.out, testing::AllOf(HasSubstr("1 rejects what is valid"),
                                        HasSubstr("bug-report " + out + " " + worst.id + "\n"),
                                        HasSubstr("--baseline known.json --update-baseline")));

  const auto written = run_dervish({"bug-report", out});
  EXPECT_EQ(written.status, 0) << written.err;
  EXPECT_EQ(written.out, bug_report(report, worst));
  EXPECT_THAT(written.out, testing::AllOf(HasSubstr("openssl verify"), HasSubstr("## A control"),
                                          testing::Not(HasSubstr(scratch.path()))));
  EXPECT_EQ(run_dervish({"bug-report", out + "/report.json", worst.id}).out, written.out);
  EXPECT_THAT(run_dervish({"bug-report", out, "--list"}).out, testing::StartsWith(worst.id + "\t"));

  const auto refused = run_dervish({"bug-report", out, "nothing"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("--list"));
}

}  // namespace
}  // namespace dervish::cli
