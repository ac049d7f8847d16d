// What conformance, diff and merge do to a folder that holds an earlier report.
#include <gmock/gmock.h>

#include <fmt/format.h>

#include "support/files.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

class Output : public testing::Test {
 protected:
  // In the scratch folder. `yes` runs the suite's cases that $1 picks past a peer that accepts all.
  support::Finished shell(const std::string& script) {
    scratch.write("worker", R"(echo '{"protocol":1,"version":"1","supports":["crls"]}'
      while read -r line; do id=${line#*:}; echo "{\"id\":${id%%,*},\"verdict\":\"accept\"}"; done)");
    return support::run_shell(fmt::format(
        R"(cd {} && D={} && yes() {{
             $D conformance --suite pkits --peer none --peer 'yes=sh worker' --only "$@"
           }} && {})",
        support::shell_word(scratch.path()), support::shell_word(support::built("dervish")),
        script));
  }
  bool exists(const std::string& name) { return support::file_exists(scratch.path(name)); }

  support::Scratch scratch;
};

TEST_F(Output, AFileThatCannotBeWrittenIsNamedAndTheEarlierReportStaysWhole) {
  // The same cause with another example, and further causes.
  ASSERT_EQ(shell("yes test-4.2.5 --out out && cp -r out earlier && "
                  "yes test-4.1.3 --only test-4.2.6 --out other")
                .status,
            0);
  for (const char* command :
       {"yes test-4.1.3 --only test-4.2.6 --out out", "$D merge other --out out",
        "$D diff --seed 1 --cases 3 --peer none --restart --out out"}) {
    // 20 KiB, in blocks of 512 bytes, is room for a reproducer and not for the page.
    const support::Finished full = shell(fmt::format("ulimit -f 40 && {}", command));
    EXPECT_EQ(full.status, 2) << command;
    EXPECT_EQ(full.err, "dervish: out/report.html: File too large\n");
    EXPECT_EQ(shell("diff -r -x checkpoint.json earlier out").out, "") << command;
  }
  const support::Finished blocked =
      shell("rm out/summary.md && mkdir out/summary.md && $D merge other --out out");
  EXPECT_EQ(blocked.err, "dervish: out/summary.md: Is a directory\n");
  EXPECT_EQ(shell("diff -r -x checkpoint.json -x summary.md earlier out").out, "");
}

TEST_F(Output, AFolderThatCannotBeMadeIsNamedBeforeTheRun) {
  ASSERT_EQ(shell("yes test-4.1.2 --out other").status, 0);
  for (const char* command :
       {"yes test-4.1.2", "$D merge other", "$D diff --seed 1 --duration 1h --peer none"}) {
    const support::Finished finished = shell(fmt::format("{} --out worker/out", command));
    EXPECT_EQ(finished.status, 2) << command;
    EXPECT_EQ(finished.err, "dervish: worker/out: Not a directory\n");
  }
}

TEST_F(Output, AnEarlierReportsReproducersGoAndNothingElseDoes) {
  const std::string stem = "out/reproducers/cause_yes_path";
  ASSERT_EQ(shell("yes test-4.1.3 --out out").status, 0);
  ASSERT_TRUE(exists(stem + "/target.pem"));
  ASSERT_TRUE(exists("out/reproducers/cases_yes_path.json.xz"));
  scratch.write(stem + "/notes.txt", "mine");
  scratch.write("out/reproducers/mine.json", "mine");
  ASSERT_EQ(shell("yes test-4.1.1 --out out").status, 0);
  EXPECT_EQ(shell("cd out/reproducers && find . -type f | sort").out,
            "./cause_yes_path/notes.txt\n./mine.json\n");

  scratch.write("kept.json", "mine");
  scratch.write("out/report.json",
                R"({"schema_version":1,"run":{},"divergences":[{"id":"../../kept"},7]})");
  ASSERT_EQ(shell("yes test-4.1.3 --out out").status, 0);
  EXPECT_TRUE(exists("kept.json"));
}

TEST_F(Output, AFileThatDervishDidNotWriteIsNotReplaced) {
  for (const std::string name :
       {"summary.md", "report.json", "report.html", "junit.xml", "checkpoint.json"}) {
    const std::string own = R"({"schema_version": 1, "mine": true})";
    scratch.write("own-" + name + "/" + name, own);
    const support::Finished finished =
        shell("$D diff --seed 1 --duration 1h --peer none --restart --out own-" + name);
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, testing::HasSubstr(name + ": Dervish did not write this file"));
    EXPECT_EQ(scratch.read("own-" + name + "/" + name), own);
  }
}

TEST_F(Output, DraftsGoWhenTheirWriterIsKilled) {
  // A named pipe in the place of the draft stops the writer there.
  const support::Finished killed = shell(R"(mkdir out
    sh -c 'for n in $(seq 0 40); do mkfifo out/summary.md.$$-$n.tmp; done; exec "$@"' - \
      $D conformance --suite pkits --only test-4.1.1 --peer none --out out &
    until ls out | grep -q 'junit.*tmp'; do sleep 0.02; done
    kill -s KILL $!
    for try in $(seq 100); do ls out | grep -q 'junit.*tmp' && sleep 0.05; done
    find out -type f)");
  EXPECT_EQ(killed.out, "");
  // The pipes now look like what is left when a whole machine stops.
  scratch.write("out/mine.999999999-1.tmp", "mine");
  scratch.write("out/reproducers/a/target.pem.999999999-1.tmp", "");
  EXPECT_EQ(shell("yes test-4.1.1 --out out >/dev/null && find out -name '*.tmp'").out,
            "out/mine.999999999-1.tmp\n");
}

TEST_F(Output, NoFileHasAPeersCommandFolderOrStandardError) {
  scratch.write("frail",
                R"(echo '{"protocol":1,"supports":["crls"]}'; while read -r line; do id=${line#*:}
      case $line in *'"crls":[]'*) ;; *) echo "in $PWD with $API_KEY" >&2; $1 ;; esac
      echo "{\"id\":${id%%,*},\"verdict\":\"accept\"}"; done)");
  for (const char* end : {"exit", "printenv API_KEY"}) {
    const support::Finished finished = shell(fmt::format(
        R"(yes test-4.1.1 --peer "frail=API_KEY=hunter2 sh frail '{}'" --under-test frail --out out
           $D bug-report out frail_crash > out/bug.md && ! grep -rlE "hunter2|$PWD" out >&2)",
        end));
    EXPECT_EQ(finished.status, 0) << finished.err;
    EXPECT_THAT(finished.out, testing::ContainsRegex("It says: .*hunter2"));
  }
  EXPECT_THAT(scratch.read("out/junit.xml"), testing::HasSubstr("--peer frail=COMMAND"));
}

TEST_F(Output, JsonPastALimitIsRefusedWithItsName) {
  std::string many = "[";
  while (many.size() < 33'000'000) many += "{},";
  for (const auto& [text, words] : std::map<std::string, std::string>{
           {"{\"causes\":" + std::string(100'000, '['), "nested past the limit of 64"},
           {many, "past the limit of 10000000 JSON values"}}) {
    scratch.write("big.json", text);
    for (const char* command :
         {"yes test-4.1.1 --baseline big.json --out out", "$D merge big.json --out out",
          "$D compare big.json big.json", "$D bug-report big.json", "$D replay big.json"}) {
      const support::Finished finished = shell(command);
      EXPECT_EQ(finished.status, 2) << command;
      EXPECT_THAT(finished.err,
                  testing::AllOf(testing::HasSubstr("big.json: "), testing::HasSubstr(words)));
    }
  }
}

}  // namespace
}  // namespace dervish::cli
