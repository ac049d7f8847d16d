// --coverage, as a user runs it.
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "conformance/suites/limbo.h"
#include "differential/coverage/tests/toy.h"
#include "differential/report/report.h"
#include "support/files.h"
#include "support/testing/browser.h"

namespace dervish::differential {
namespace {

using support::Finished;
using support::shell_word;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class CoverageOption : public testing::Test {
 protected:
  Finished dervish(const std::string& arguments, const std::string& worker = toy_command()) {
    return support::run_shell(fmt::format(
        "cd {} && {} {} --peer none --peer toy={} --out out", shell_word(scratch.path()),
        shell_word(support::built("dervish")), arguments, shell_word(worker)));
  }
  Coverage coverage() { return read_report(scratch.path("out")).value().coverage.value(); }

  support::Scratch scratch;
};

TEST_F(CoverageOption, WrongUsageIsNamed) {
  for (const auto& [arguments, words] :
       std::map<std::string, std::string>{{"--keep kept", "--keep needs --coverage"},
                                          {"--no-guidance", "--no-guidance needs --coverage"},
                                          {"--coverage toy --keep ./out/", "another folder"},
                                          {"--coverage dervish", "dervish is not a peer"},
                                          {"--coverage toy", "-fsanitize-coverage"}}) {
    const Finished finished = dervish("diff --seed 1 --cases 1 " + arguments, worker_answering(""));
    EXPECT_EQ(finished.status, 2) << arguments;
    EXPECT_THAT(finished.err, HasSubstr(words));
  }
}

TEST_F(CoverageOption, ASuiteIsMeasuredTooAndLinesAreOptional) {
  conformance::Case test_case = conformance::build::Chain().to_case();
  test_case.id = "one::plain";
  scratch.write("one.json", conformance::write_limbo({&test_case, 1}));
  const Finished finished =
      dervish("conformance --suite one.json --coverage toy",
              worker_answering(R"(,"edges":[1],"no_functions":"it is secret")"));
  EXPECT_THAT(finished.err, HasSubstr("not its lines: it is secret"));
  EXPECT_THAT(finished.out, HasSubstr("The cases reached 1 edge in toy."));

  // The next report takes its coverage.info away, and leaves anybody else's.
  ASSERT_TRUE(support::file_exists(scratch.path("out/coverage.info")));
  dervish("conformance --suite one.json");
  EXPECT_FALSE(support::file_exists(scratch.path("out/coverage.info")));
  scratch.write("out/coverage.info", "SF:mine.c");
  EXPECT_EQ(dervish("conformance --suite one.json --coverage toy").status, 2);
  EXPECT_EQ(dervish("conformance --suite one.json").status, 0);
  EXPECT_EQ(scratch.read("out/coverage.info"), "SF:mine.c");
}

TEST_F(CoverageOption, TheSecondNightGoesOnFromTheFirstAndThePageShowsIt) {
  const std::string night = "diff --cases 150 --coverage toy --no-shrinking --budget 1s --seed ";
  const Finished first = dervish(night + "1");
  ASSERT_EQ(first.status, 0) << first.out << first.err;
  const Coverage before = coverage();
  ASSERT_GT(before.kept, 0U);
  const Finished second = dervish(night + "2");
  EXPECT_THAT(second.out, HasSubstr(fmt::format("went on from {} kept cases", before.kept)));
  const Coverage after = coverage();
  for (const auto& [edge, cases] : before.reached) EXPECT_TRUE(after.reached.contains(edge));
  EXPECT_THAT(scratch.read("out/coverage.info"),
              AllOf(HasSubstr("toy/library.cpp\n"), HasSubstr("DA:15,0\n")));
  const Finished validated =
      support::run_shell("/usr/bin/jsonschema differential/report/report.schema.json -i " +
                         shell_word(scratch.path("out/report.json")));
  EXPECT_EQ(validated.status, 0) << validated.err;

  if (!support::has_browser()) GTEST_SKIP() << "scripts/setup browser installs Chromium";
  const std::string shown = support::in_browser(scratch.read("out/report.html"), R"(
      all("#coverage details")[0].reveal();
      return all("#coverage")[0].innerHTML;)");
  EXPECT_THAT(shown,
              AllOf(HasSubstr(fmt::format("Edges: {} after 150 cases", after.reached.size())),
                    HasSubstr("Causes: "), HasSubstr("<polyline"), HasSubstr("toy_unused"),
                    HasSubstr("Never, &lt;/script&gt;&lt;img"), Not(HasSubstr("<img")),
                    Not(HasSubstr("NaN"))));
}

}  // namespace
}  // namespace dervish::differential
