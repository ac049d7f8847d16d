// Shell scripts stand in for harnesses, each with one habit of the real ones.
#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "differential/peers/limbo_request.h"
#include "differential/peers/limbo_results.h"
#include "differential/peers/peer.h"
#include "support/testing/scratch.h"

namespace dervish::differential {
namespace {

using namespace std::chrono_literals;
namespace build = conformance::build;
using conformance::Case;
using testing::ElementsAre;
using enum Answer;

// Runs `habit` with the suite in $suite, and then gives $result for every case.
std::vector<Verdict> ask_harness(const std::string& habit, const std::vector<Case>& cases,
                                 std::chrono::milliseconds timeout = 10s) {
  const PeerCommand command{"limbo", R"(suite=$(cat); result=SUCCESS; context=
    [ -n "$suite" ] || exit 2
    has() { printf %s "$suite" | grep -q -e "$1"; }
    )" + habit + R"sh(
    results=$(printf %s "$suite" | sed -n 's/^ *\("id": .*\),$/{\1,"actual_result":"'$result'","context":"'"$context"'"}/p' | paste -sd,)
    echo '{"version":1,"harness":"made-up-1.0","results":['"$results"']}')sh"};
  const auto introduction = introduce(command, {});
  EXPECT_EQ(introduction.value().implementation.version, "made-up-1.0");
  return Peer::connect(*introduction, {.timeout = timeout})->verify(cases);
}

Case case_of(const build::Chain& chain, const char* id = "example::plain") {
  Case test_case = chain.to_case();
  test_case.id = id;
  return test_case;
}

auto gives(Answer answer, const char* native = "") {
  return testing::AllOf(testing::Field(&Verdict::answer, answer),
                        testing::Property(&Verdict::native_and_log, testing::HasSubstr(native)));
}

TEST(LimboHarness, ACrashCostsOneCase) {
  const Case good = case_of(build::Chain());
  const Case bad = case_of(build::Chain(), "example::parse-error");
  for (const char* end : {"exit 1", "echo failed to parse >&2; kill -TERM $$",
                          "echo AddressSanitizer: error in parse >&2; exit 1",
                          "echo Evaluating: example::parse-error >&2; exit 1"}) {
    EXPECT_THAT(ask_harness(std::string("if has example::parse; then ") + end + "; fi",
                            {good, good, bad, good}),
                ElementsAre(gives(kAccept), gives(kAccept), gives(kCrash), gives(kAccept)))
        << end;
  }
}

TEST(LimboHarness, OneSlowStartIsNotATimeout) {
  const support::Scratch scratch;
  const std::string habit = "if has example::slow && mkdir " + scratch.path("seen") +
                            " || has example::hangs; then sleep 60; fi";
  EXPECT_THAT(ask_harness(habit, {case_of(build::Chain(), "example::slow")}, 2s),
              ElementsAre(gives(kAccept)));
  EXPECT_THAT(ask_harness(habit, {case_of(build::Chain(), "example::hangs")}, 1s),
              ElementsAre(gives(kTimeout)));
}

TEST(LimboHarness, EachResultHasItsAnswer) {
  const std::vector<Case> cases{case_of(build::Chain())};
  EXPECT_THAT(ask_harness("result=HANG", cases), ElementsAre(gives(kTimeout)));
  EXPECT_THAT(ask_harness("result=SKIPPED", cases), ElementsAre(gives(kUnsupported)));
  EXPECT_THAT(ask_harness("result=FAILURE context=no", cases), ElementsAre(gives(kReject, "no")));
  EXPECT_THAT(ask_harness("result=FAILURE context='worker crashed'", cases),
              ElementsAre(gives(kCrash)));
  EXPECT_THAT(ask_harness("suite=", cases), ElementsAre(gives(kUnsupported, "no result")));
  EXPECT_THAT(write_harness_results({"x", false, {{"a", {.answer = kTimeout}}}}),
              testing::HasSubstr("HANG"));
}

TEST(LimboHarness, GivingUpOnAnObjectIsARejectionOnlyIfThePathNeedsIt) {
  const Buffer junk = as_bytes("junk!!").copy();
  const Case good = case_of(build::Chain());
  Case in_target = good;
  in_target.target = junk;
  Case in_pool = good;
  in_pool.intermediates.push_back(junk);
  const std::vector<Verdict> verdicts =
      ask_harness("if has anVuayEh; then echo Internal error: failed to parse cert >&2; exit 1; fi",
                  {good, in_target, in_pool, good});
  ASSERT_THAT(verdicts, ElementsAre(gives(kAccept), gives(kReject, "failed to parse"),
                                    gives(kUnsupported, "not on the path"), gives(kAccept)));
  EXPECT_EQ(verdicts[1].reason, Reason::kMalformed);
}

TEST(LimboHarness, OneThatNeedsANameIsGivenOne) {
  build::Chain nameless;
  nameless.leaf.extensions.set(build::subject_alt_name({build::uri_name("urn:example:a")}));
  const std::vector<Case> cases{case_of(build::Chain()), case_of(nameless)};
  EXPECT_THAT(ask_harness(R"(if has 'expected_peer_name": null'; then exit 1; fi)", cases),
              ElementsAre(gives(kAccept), gives(kUnsupported, "needs a peer name")));
  EXPECT_THAT(ask_harness("if has CLIENT; then result=SKIPPED; fi", cases),
              ElementsAre(gives(kAccept), gives(kAccept)));
}

TEST(LimboHarness, IsNotAskedWhatItIgnoresOrCannotBeTold) {
  std::vector<build::Chain> chains(5);
  chains[0].options.key_usage = x509::key_usage::kKeyCertSign;
  chains[1].options.signature_algorithms = {oid::kEd448.bytes().copy()};
  chains[2].ca().extensions.add(build::policy_constraints(0, std::nullopt));
  chains[3].options.purposes = {build::test_policy(1)};
  chains[4].add_crls();
  std::vector<Case> cases(chains.size());
  std::ranges::transform(chains, cases.begin(), [](const auto& chain) { return case_of(chain); });
  EXPECT_THAT(ask_harness("if has has-crl; then result=SKIPPED context=tagged; fi", cases),
              ElementsAre(gives(kUnsupported, "key-usage"), gives(kUnsupported, "algorithms"),
                          gives(kUnsupported, "policy"), gives(kUnsupported, "purpose"),
                          gives(kUnsupported, "tagged")));
}

TEST(LimboHarness, IsSentOnlyIdsAndTagsThatTheSchemaAllows) {
  Case first = case_of(build::Chain(), "mine::good");
  first.features = {"my-own", "has-cert-policies"};
  const Case odd = case_of(build::Chain(), "mine::4_2");
  const std::vector<Case> sent = limbo_requests(std::vector<const Case*>{&first, &odd, &first});
  EXPECT_THAT(sent, ElementsAre(testing::Field(&Case::id, "mine::good"),
                                testing::Field(&Case::id, "dervish::case-2"),
                                testing::Field(&Case::id, "dervish::case-3")));
  EXPECT_THAT(sent[0].features, ElementsAre("has-cert-policies"));
}

}  // namespace
}  // namespace dervish::differential
