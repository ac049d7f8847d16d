// The program itself, over OpenSSL's worker and a few cases.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "conformance/suites/limbo.h"
#include "planting/exam/draw.h"
#include "planting/exam/tests/chains.h"
#include "planting/peers/json_files.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::planting::exam {
namespace {

using support::Json;

std::vector<conformance::Case> few_cases() {
  std::vector<conformance::Case> cases{valid_until(build::kNow - 1),
                                       valid_until(build::kNow + 1),
                                       valid_until(der::kYear2050),
                                       with_hosts({"a-a.example"}),
                                       with_hosts({"a.example", "b.example", "c.example"}),
                                       with_path_length(2),
                                       with_serial(128),
                                       chain_with([](build::Chain& chain) { chain.add_crls(); }),
                                       build::Chain().to_case()};
  for (std::size_t index = 0; index < cases.size(); ++index) {
    cases[index].id = fmt::format("few::case-{}", index);
    cases[index].expected.verdict =
        index == 0 ? conformance::Expected::kReject : conformance::Expected::kAccept;
  }
  return cases;
}

std::unique_ptr<differential::Peer> start(const std::string& peer) {
  return differential::Peer::connect(
      or_stop(differential::introduce(or_stop(differential::parse_peer(peer)), {})), {});
}

class Exam : public testing::Test {
 protected:
  const std::string program_ = support::shell_word(support::built("planting/dervish-exam"));
  const std::vector<conformance::Case> cases_ = few_cases();
  const std::vector<Answered> real_ = ask(*start("openssl"), cases_);
  const std::vector<Three> threes_ = draw(1, 5, real_);
};

TEST_F(Exam, TheWorkerChangesExactlyTheAnswersThatHaveABug) {
  ASSERT_THAT(threes_, testing::ElementsAre(testing::SizeIs(3), testing::SizeIs(2)));
  for (const Three& three : threes_) {
    std::string peer = "mine=" + program_ + " worker";
    for (const Drawn& drawn : three) peer += " " + drawn.bug.name();
    const std::vector<differential::Verdict> planted = start(peer)->verify(cases_);
    for (std::size_t index = 0; index < cases_.size(); ++index) {
      const Answered& real = real_[index];
      const auto bugs =
          std::ranges::count_if(three, [&real](const Drawn& drawn) { return real.has(drawn.bug); });
      EXPECT_TRUE(planted[index].decided());
      EXPECT_EQ(planted[index].answer != real.verdict.answer, bugs > 0) << real.id;
      for (const Drawn& drawn : three) {
        EXPECT_THAT(drawn.lost, testing::Not(testing::IsEmpty()));
        EXPECT_EQ(drawn.lost.contains(real.id), bugs == 1 && real.has(drawn.bug)) << real.id;
      }
    }
    EXPECT_EQ(planted.back().answer, differential::Answer::kAccept);
  }
}

TEST(OcspExam, TheWorkerTakesResponsesAndHasTheBugsThatAreDrawn) {
  std::vector<conformance::Case> cases{
      response_with(
          [](Response& r) { r.answer().status = build::revoked_status(build::kNow - 1); }),
      response_with([](Response& r) { r.by_key = true; }),
      response_with([](Response& r) { r.delegate = build::ocsp_responder(); }),
      response_with([](Response& r) { r.answer().hash = crypto::Hash::kSha256; }),
      response_with([](Response& /*response*/) {})};
  for (std::size_t index = 0; index < cases.size(); ++index) {
    cases[index].id = fmt::format("few::ocsp-{}", index);
    cases[index].expected.verdict =
        index == 0 ? conformance::Expected::kReject : conformance::Expected::kAccept;
  }
  const std::vector<Answered> real = ask(*start("openssl"), cases);
  const Three three = draw(1, 3, real, Scope::kOcsp).at(0);
  std::string peer =
      "mine=" + support::shell_word(support::built("planting/dervish-exam")) + " worker";
  for (const Drawn& drawn : three) {
    EXPECT_THAT(drawn.bug.name(), testing::StartsWith("ocsp:1:"));
    EXPECT_FALSE(real.back().has(drawn.bug));
    peer += " " + drawn.bug.name();
  }
  const differential::Introduction planted =
      or_stop(differential::introduce(or_stop(differential::parse_peer(peer)), {}));
  for (const char* capability : {"ocsp", "ocsp-chain", "ocsp-nonce", "ocsp-required"}) {
    EXPECT_TRUE(planted.implementation.can(capability)) << capability;
  }
  const std::vector<differential::Verdict> verdicts = start(peer)->verify(cases);
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const auto strikes = [&](const Drawn& drawn) { return real[index].has(drawn.bug); };
    EXPECT_TRUE(verdicts[index].decided());
    EXPECT_EQ(verdicts[index].answer != real[index].verdict.answer,
              std::ranges::any_of(three, strikes))
        << index;
  }
}

TEST_F(Exam, RefusesOcspBugsWithoutResponses) {
  const support::Scratch scratch;
  const support::Finished finished = support::run_shell(
      fmt::format("{} run --objects ocsp --suite {} --out {}", program_,
                  support::shell_word(scratch.write("few.json", conformance::write_limbo(cases_))),
                  support::shell_word(scratch.path("out"))));
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.err, testing::HasSubstr("no case has an OCSP response"));
}

TEST_F(Exam, MarksTheThreeThatIsAskedFor) {
  const support::Scratch scratch;
  const support::Finished finished = support::run_shell(
      fmt::format("{} run --seed 1 --bugs 5 --threes 1 --suite {} --out {}", program_,
                  support::shell_word(scratch.write("few.json", conformance::write_limbo(cases_))),
                  support::shell_word(scratch.path("out"))));
  ASSERT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(finished.out, testing::HasSubstr("Of 3 bugs"));

  const Json marks = peers::read_json(scratch.path("out/marks.json")).at("bugs");
  ASSERT_EQ(marks.size(), 3U);
  for (std::size_t index = 0; index < marks.size(); ++index) {
    const Json& mark = marks[index];
    EXPECT_EQ(mark.at("bug"), threes_.front()[index].bug.name());
    EXPECT_EQ(mark.at("without_cause"), 0) << mark;
    EXPECT_EQ(mark.at("reproducer_has_bug"), true) << mark;
    EXPECT_EQ(mark.at("control_has_bug"), false) << mark;
    EXPECT_EQ(mark.at("causes"), 1) << mark;
    EXPECT_GT(mark.at("fresh"), 0) << mark;
    EXPECT_GE(100 * mark.at("fresh_with_bug").get<int>(), 95 * mark.at("fresh").get<int>()) << mark;
  }
}

}  // namespace
}  // namespace dervish::planting::exam
