// export and replay, when they are given a cause.
#include "cli/tests/altered_openssl.h"
#include "conformance/builder/chain.h"
#include "conformance/suites/limbo.h"

namespace dervish::cli {
namespace {

using namespace conformance::build;
using conformance::Case;
using testing::HasSubstr;

class OneCause : public AlteredOpenssl {
 protected:
  // A suite of cases that end at the validation time, which `mine` rejects. Its file is then gone.
  void run(const std::vector<std::string>& ids, std::size_t from_corpus) {
    std::vector<Case> cases;
    for (const std::string& id : ids) {
      Chain chain;
      chain.leaf.not_after = moment(kNow);
      chain.leaf.serial = integer(static_cast<std::int64_t>(100 + cases.size()));
      chain.leaf.extensions.set(subject_alt_name({dns_name("a.example"), dns_name("b.example")}));
      Case& made = cases.emplace_back(chain.to_case());
      made.id = id;
      made.expected.verdict = conformance::Expected::kAccept;
      made.from_corpus = cases.size() <= from_corpus;
    }
    scratch.write("suite.json", write_limbo(cases));
    dervish("conformance --suite suite.json --out out", worker());
    ASSERT_EQ(shell("rm suite.json").status, 0);
  }
  std::vector<std::string> exported(const std::string& more = "") {
    const support::Finished finished = shell(kExport + more);
    EXPECT_EQ(finished.status, 0) << finished.err;
    std::vector<std::string> ids;
    const std::vector<Case> cases = conformance::read_limbo(finished.out).value();
    for (const Case& each : cases) {
      EXPECT_EQ(each.expected.verdict, conformance::Expected::kAccept) << each.id;
      ids.push_back(each.id);
    }
    return ids;
  }

  static constexpr const char* kExport = "$D export --report out --cause mine_notAfter.boundary";
  static constexpr const char* kReproducer = "reduced::mine-notAfter.boundary::reproducer";
  static constexpr const char* kControl = "reduced::mine-notAfter.boundary::control";
};

TEST_F(OneCause, IsExportedWithIdsThatAreUniqueAndValid) {
  run({"twice", "twice", "a::9 lives"}, 0);
  EXPECT_THAT(exported(), testing::ElementsAre(kReproducer, kControl, "twice", "twice-2",
                                               "case-a::case-9-lives"));
  EXPECT_EQ(report()["causes"][0]["case"], kReproducer);
  EXPECT_THAT(scratch.read("out/reproducers/control_mine_notAfter.boundary.json"),
              testing::AllOf(HasSubstr(kControl), HasSubstr("A control made from ")));
  ASSERT_EQ(shell("$D merge out --out again && rm -r out && mv again out").status, 0);
  EXPECT_EQ(exported().size(), 5U);
}

TEST_F(OneCause, HasItsClaimInEveryViewAndGivesFreshCases) {
  run({"one"}, 0);
  const support::Json claim = report()["causes"][0]["claim"];
  EXPECT_EQ(report()["causes"][0]["members"][0]["claims"][0]["conditions"], claim["conditions"]);
  EXPECT_THAT(claim["conditions"].dump(),
              HasSubstr("has a notAfter that is exactly the validation time"));
  const std::string evidence =
      fmt::format("wrong on {0} of {0} such chains", claim["tried"].get<int>());
  for (const char* view : {"out/report.html", "out/summary.md", "out/junit.xml"})
    EXPECT_THAT(scratch.read(view), HasSubstr(evidence)) << view;
  EXPECT_THAT(shell("$D bug-report out mine_notAfter.boundary").out, HasSubstr(evidence));

  EXPECT_EQ(exported(" --fresh 10").size(), 10U);
  const std::string first = shell(kExport + std::string(" --fresh 10 --seed 2 | tee new.json")).out;
  EXPECT_EQ(shell(kExport + std::string(" --fresh 10 --seed 2")).out, first);
  EXPECT_NE(shell(kExport + std::string(" --fresh 10 --seed 3")).out, first);
  const support::Finished replayed = dervish("replay new.json", worker());
  EXPECT_EQ(replayed.status, 1);
  EXPECT_THAT(replayed.out, testing::AllOf(HasSubstr("mine is right on 0 of 10 cases"),
                                           HasSubstr("dervish is right on 10 of 10 cases")));
}

TEST_F(OneCause, KeepsTheCorpusToItselfUnlessAsked) {
  run({"private", "public"}, 1);
  EXPECT_THAT(exported(), testing::ElementsAre(kReproducer, kControl, "public"));
  EXPECT_THAT(shell(kExport).err, HasSubstr("Left out: 1 case"));
  EXPECT_THAT(exported(" --with-corpus"), testing::Contains("private"));

  run({"private"}, 1);
  const support::Finished refused = shell(kExport);
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.out, "");
}

TEST_F(OneCause, IsReplayedUntilItsLibraryIsRight) {
  run({"one", "two"}, 0);
  const std::string replay = "replay out --cause mine_notAfter.boundary";
  const support::Finished wrong = dervish(replay, worker());
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(wrong.out, HasSubstr("mine is right on 1 of 4 cases"));
  const std::string mended = support::shell_word(support::built("dervish")) + " harness";
  EXPECT_EQ(dervish(replay, mended).status, 0);
  EXPECT_THAT(dervish(replay + " --case two", worker()).out, testing::StartsWith("two\n"));
  EXPECT_THAT(shell("$D " + replay).err, HasSubstr("mine is not in the run"));
}

TEST_F(OneCause, OfACampaignIsASample) {
  dervish("diff --seed 1 --cases 600 --no-shrinking --out out", worker());
  const support::Finished finished = shell("$D export --report out --cause mine_issuers-rules");
  EXPECT_EQ(finished.status, 0);
  EXPECT_THAT(finished.err, HasSubstr("a sample of "));
}

TEST_F(OneCause, WrongUsageAndDamageAreNamed) {
  run({"one"}, 0);
  scratch.write("out/reproducers/cases_mine_notAfter.boundary.json.xz", "damaged");
  for (const auto& [command, words] : std::map<std::string, std::string>{
           {"$D export --report out", "--cause ID"},
           {"$D export --cause x --suite pkits --report out", "either"},
           {"$D export --report nowhere --cause x", "nowhere"},
           {kExport, "cases_mine_notAfter.boundary.json.xz"}}) {
    const support::Finished finished = shell(command);
    EXPECT_EQ(finished.status, 2) << command;
    EXPECT_THAT(finished.err, HasSubstr(words));
  }
}

}  // namespace
}  // namespace dervish::cli
