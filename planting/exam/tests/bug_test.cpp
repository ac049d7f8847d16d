#include "planting/exam/bug.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "differential/peers/protocol.h"
#include "planting/exam/tests/chains.h"
#include "planting/exam/tests/described.h"

namespace dervish::planting::exam {
namespace {

using conformance::Case;

constexpr const char* kAccept = R"({"id":7,"verdict":"accept"})";
constexpr const char* kExpired = R"({"id":7,"verdict":"reject","reason":"expired","native":"old"})";
constexpr const char* kRefused =
    R"({"id":7,"verdict":"reject","reason":"other","native":"certificate verification failed"})";
constexpr const char* kUnsupported = R"({"id":7,"verdict":"unsupported"})";

std::string laid_over(const char* answer, const std::vector<Bug>& bugs, const Case& test_case) {
  return answer_with(bugs, differential::write_request(7, test_case, false),
                     [answer](const std::string& /*request*/) { return answer; });
}

TEST(Bug, FollowsFromItsName) {
  std::set<std::string> descriptions;
  for (std::uint64_t number = 0; number < Bug::kind_count(); ++number) {
    const Bug bug(1, number);
    EXPECT_EQ(Bug::parse(bug.name()).description(), bug.description());
    descriptions.insert({bug.description(), Bug(2, number).description()});
  }
  EXPECT_GT(2 * descriptions.size(), 3 * Bug::kind_count());
  for (const char* name : {"", "1", "1:", "1:2x", "1-2", "-1:2", "ocsp:", "ocsp:1", "crl:1:2"}) {
    EXPECT_THROW(Bug::parse(name), std::runtime_error) << name;
  }
}

TEST(Bug, RejectsExactlyWhereItSays) {
  const auto check = [](const std::string& property, const Case& with, const Case& without) {
    const Bug bug = described("Rejects where " + property + ".");
    EXPECT_EQ(laid_over(kAccept, {bug}, with), kRefused) << property;
    EXPECT_EQ(laid_over(kAccept, {bug}, without), kAccept) << property;
    EXPECT_EQ(laid_over(kExpired, {bug}, with), kExpired) << property;
    EXPECT_EQ(laid_over(kUnsupported, {bug}, with), kUnsupported) << property;
  };
  constexpr std::int64_t kLeapDay = 1'835'395'200;  // Of 2028.
  check("the target has a subjectAltName dNSName with a hyphen", with_hosts({"a-a"}),
        with_hosts({"aaa"}));
  check("the target has a subjectAltName dNSName of more than 64 octets",
        with_hosts({std::string(63, 'a') + ".a"}), with_hosts({std::string(62, 'a') + ".a"}));
  check("the target has a notAfter on 29 February", valid_until(kLeapDay),
        valid_until(kLeapDay - 1));
  check("an intermediate has a pathLenConstraint of 2", with_path_length(2), with_path_length(3));
  check("the target has more than 3 of subjectAltName", with_hosts({"a", "b", "c", "d"}),
        with_hosts({"a", "b", "c"}));
  check("the target has a serialNumber that is positive and has its high bit set", with_serial(128),
        with_serial(127));
}

TEST(Bug, DropsACheckOnlyIfNothingElseIsWrong) {
  const std::vector bugs{
      described("Rejects where an intermediate has a pathLenConstraint of 2."),
      described("Drops the check \"expired\" where the target has a notAfter within 60 s of the "
                "validation time.")};
  EXPECT_EQ(laid_over(kExpired, bugs, valid_until(build::kNow - 60)), kAccept);
  EXPECT_EQ(laid_over(kExpired, bugs, valid_until(build::kNow - 61)), kExpired);
  EXPECT_EQ(laid_over(kRefused, bugs, valid_until(build::kNow - 60)), kRefused);
  Case forged = valid_until(build::kNow - 60);
  forged.target.back() ^= 1;
  EXPECT_EQ(laid_over(kExpired, bugs, forged), kExpired);
}

TEST(Bug, NoneLetsInATargetThatIsCutShort) {
  Case cut = chain_with([](build::Chain& chain) { chain.add_crls(); });
  std::vector<Bug> bugs;
  for (std::uint64_t number = 0; number < 20 * Bug::kind_count(); ++number) {
    bugs.emplace_back(1, number);
  }
  for (const std::size_t size : {100U, 1U, 0U}) {
    cut.target.resize(size);
    cut.crls.front().resize(size);
    EXPECT_EQ(laid_over(kExpired, bugs, cut), kExpired);
    const Request request(cut);
    const auto strikes = [&request](const Bug& bug) { return bug.has_property(request); };
    EXPECT_THAT(std::ranges::count_if(bugs, strikes),
                testing::AllOf(testing::Gt(0), testing::Lt(std::ssize(bugs) / 4)));
  }
}

Case plainest_response() {
  return response_with([](Response& /*response*/) {});
}

TEST(Bug, SeedsKeepTheirMeaning) {
  // As they were before the catalogue had OCSP's rules.
  EXPECT_EQ(Bug::parse("41:47").description(),
            "Drops the check \"algorithm\" where the only fault is webpki.key.rsa-too-small.");
  EXPECT_EQ(Bug::parse("7:12").description(),
            "Drops the check \"name-mismatch\" where a certificate of the path has a subject "
            "organizationName of exactly 8 octets.");
  EXPECT_EQ(
      Bug::parse("41:9").description(),
      "Drops the check \"extended-key-usage\" where the target has a non-critical policyMappings.");
}

TEST(OcspBug, FollowsFromItsNameAndNeedsAResponse) {
  const Request without(chain_with([](build::Chain& chain) { chain.add_crls(); }));
  const Request expired(valid_until(build::kNow - 1));
  for (std::uint64_t number = 0; number < 50 * Bug::kind_count(Scope::kOcsp); ++number) {
    const Bug bug(1, number, Scope::kOcsp);
    EXPECT_EQ(bug.name(), "ocsp:1:" + std::to_string(number));
    EXPECT_EQ(Bug::parse(bug.name()).description(), bug.description());
    EXPECT_FALSE(bug.has_property(without) || bug.has_property(expired)) << bug.description();
  }
}

TEST(OcspBug, RejectsExactlyWhereItSays) {
  const auto check = [](const std::string& property, const Case& with, const Case& without) {
    const Bug bug = described("Rejects where " + property + ".", Scope::kOcsp);
    EXPECT_EQ(laid_over(kAccept, {bug}, with), kRefused) << property;
    EXPECT_EQ(laid_over(kAccept, {bug}, without), kAccept) << property;
  };
  const auto with_nonce = [](std::size_t size) {
    return response_with(
        [=](Response& r) { r.extensions.add(build::ocsp_nonce(Buffer(size, 1))); });
  };
  check("an OCSP response has a nonce of more than 16 octets", with_nonce(17), with_nonce(16));

  const auto by_key = response_with([](Response& r) { r.by_key = true; });
  check("an OCSP response has a responderID key hash", by_key, plainest_response());

  const auto with_sha256_in = [](std::size_t index) {
    return response_with([=](Response& r) {
      r.answers.emplace_back().serial = build::integer(7);
      r.answers.at(index).hash = crypto::Hash::kSha256;
    });
  };
  check("an OCSP answer for the target has a CertID hashAlgorithm that is sha256",
        with_sha256_in(0), with_sha256_in(1));
  check("an OCSP answer has a CertID hashAlgorithm that is sha256", with_sha256_in(1),
        plainest_response());

  const auto delegated = response_with([](Response& r) {
    r.delegate = build::ocsp_responder();
    r.by_key = true;
  });
  const auto bystander =
      response_with([](Response& r) { r.other_certs = {build::ocsp_responder()}; });
  check("an included OCSP responder has an extKeyUsage purpose", delegated, bystander);
  check("a certificate in an OCSP response has an extKeyUsage purpose", bystander, by_key);
  check("an OCSP response names an intermediate as its responder", by_key, delegated);

  const auto lasting = [](std::int64_t seconds) {
    return response_with([=](Response& r) {
      r.answer().this_update = build::generalized_time(build::kNow);
      r.answer().next_update = build::generalized_time(build::kNow + seconds);
    });
  };
  check("an OCSP answer has a nextUpdate more than 3600 s after its thisUpdate", lasting(3'601),
        lasting(3'600));
}

TEST(OcspBug, DropsOneCheckAndNoOtherOfItsReason) {
  constexpr const char* kUnknown = R"({"id":7,"verdict":"reject","reason":"revocation-unknown"})";
  const Bug bug = described(
      "Drops the check \"ocsp.expired\" where an OCSP response has a responderID key hash.",
      Scope::kOcsp);
  const auto answer = [&](bool by_key, bool is_stale, bool is_unknown) {
    return laid_over(kUnknown, {bug}, response_with([=](Response& r) {
                       r.by_key = by_key;
                       if (is_stale)
                         r.answer().next_update = build::generalized_time(build::kNow - 1);
                       if (is_unknown) r.answer().status = build::unknown_status();
                     }));
  };
  EXPECT_EQ(answer(true, true, false), kAccept);
  EXPECT_EQ(answer(false, true, false), kUnknown);
  EXPECT_EQ(answer(true, false, true), kUnknown);
  EXPECT_EQ(answer(true, true, true), kUnknown);
}

TEST(OcspBug, ReadsADamagedResponse) {
  std::vector<Bug> bugs;
  for (std::uint64_t number = 0; number < 10 * Bug::kind_count(Scope::kOcsp); ++number) {
    bugs.emplace_back(1, number, Scope::kOcsp);
  }
  const Case whole = response_with([](Response& r) {
    r.delegate = build::ocsp_responder();
    r.answer().extensions.add(build::invalidity_date(build::kNow));
  });
  for (std::size_t at = 0; at < whole.ocsp_responses.front().size(); at += 3) {
    Case damaged = whole;
    damaged.ocsp_responses.front()[at] ^= 0x55;
    damaged.ocsp_responses.push_back(whole.ocsp_responses.front());
    damaged.ocsp_responses.back().resize(at);
    const Request request(damaged);
    EXPECT_GT(
        std::ranges::count_if(bugs, [&](const Bug& bug) { return bug.has_property(request); }), 0);
  }
}

}  // namespace
}  // namespace dervish::planting::exam
