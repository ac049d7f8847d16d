// Workers that answer at random, keep state, die or hang.
#include <set>

#include "cli/tests/altered_openssl.h"

namespace dervish::cli {
namespace {

using support::Finished;
using support::Json;
using testing::HasSubstr;

class Unstable : public AlteredOpenssl {
 protected:
  Finished run(const std::string& command, const std::string& more = "") {
    return dervish(
        "conformance --suite builtin --only path.expired:: --only path.no-issuer::breaks "
        "--only path.name.excluded::breaks.uri --out out " +
            more,
        command);
  }
  std::set<std::string> causes() {
    std::set<std::string> ids;
    const Json json = report();
    for (const Json& cause : json["causes"]) ids.insert(cause["id"].get<std::string>());
    return ids;
  }
  // It has the causes of the stable worker, and one more.
  void expect_one_cause(const std::string& command, const char* title) {
    ASSERT_EQ(run(worker(), "--baseline known.json --update-baseline").status, 0);
    std::set<std::string> expected = causes();
    ASSERT_FALSE(expected.empty());
    expected.insert("mine_unstable");
    const std::string baseline = scratch.read("known.json");
    const Finished finished = run(command, "--baseline known.json --update-baseline");
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.out, HasSubstr("mine gives answers that do not repeat"));
    EXPECT_EQ(causes(), expected);
    EXPECT_EQ(report()["causes"][0]["title"], title);
    EXPECT_EQ(scratch.read("known.json"), baseline);
  }
};

TEST_F(Unstable, RandomAnswersAreOneCause) {
  // Every hundredth answer of a process is turned round.
  expect_one_cause(
      editing(
          R"(0~100{s/"verdict":"reject"/"verdict":"accept"/;t;s/"verdict":"accept"/"verdict":"reject"/})"),
      "Gives different answers to the same case");
}

TEST_F(Unstable, ALeakBlamesNoChain) {
  expect_one_cause(editing("150q"), "Crashes or hangs on cases that a new process answers");
}

TEST_F(Unstable, ACacheIsShownWithTheCaseThatFillsIt) {
  // A request without intermediates is given the last that the process saw.
  const std::string caching = R"(sed -uE '/"intermediates":\["/h; /"intermediates":\[\]/{G
      s/"intermediates":\[\](.*)\n.*("intermediates":\[[^]]*\]).*/\2\1/; s/\n$//}' | )" +
                              worker();
  expect_one_cause(caching, "Gives answers that depend on an earlier case");
  const Json cases =
      Json::parse(scratch.read("out/reproducers/cause_mine_unstable.json"))["testcases"];
  ASSERT_EQ(cases.size(), 2U);
  EXPECT_THAT(report()["causes"][0]["explanation"].get<std::string>(),
              HasSubstr(cases[0]["id"].get<std::string>()));
  const Finished replayed = dervish("replay out/reproducers/cause_mine_unstable.json", caching);
  EXPECT_EQ(replayed.status, 1);
  EXPECT_THAT(replayed.out, HasSubstr("depend on an earlier case"));
  EXPECT_THAT(shell("$D merge out --out again; $D bug-report again").out,
              HasSubstr("mkdir earlier"));
}

TEST_F(Unstable, AWorkerThatHasBegunToHangIsGivenUpOn) {
  const std::string hanging = fmt::format(
      R"(if [ -e hangs ]; then echo '{{"protocol":1}}'; sleep 60; else {} | {{ sed -u 600q; [ ! -e first ] || touch hangs; touch first; sleep 60; }}; fi)",
      worker());
  const Finished finished =
      dervish("conformance --suite builtin --timeout 0.2 --under-test mine --out out", hanging);
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out, HasSubstr("mine was given up on"));
}

TEST_F(Unstable, NoWorkerOutlivesDervish) {
  scratch.write("worker", R"(trap '' HUP INT TERM; echo '{"protocol":1}'
    read -r line || exit; sleep 600 & echo $! $$ > pids.new; mv pids.new pids; wait)");
  for (const char* signal : {"KILL", "TERM", "HUP", "SEGV"}) {
    const Finished finished = shell(fmt::format(R"(rm -f pids; ulimit -c 0
      $D conformance --suite pkits --jobs 1 --peer none --peer 'mine=sh worker' --timeout 600 --out out &
      until [ -e pids ]; do sleep 0.02; done
      kill -s {} $!; wait $!
      alive() {{ for pid in $(cat pids); do grep -s '^State:.[RSD]' /proc/$pid/status; done; }}
      for try in $(seq 100); do alive | grep -q . && sleep 0.05; done
      alive)",
                                                signal));
    EXPECT_EQ(finished.out, "") << signal;
  }
}

}  // namespace
}  // namespace dervish::cli
