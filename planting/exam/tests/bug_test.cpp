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
  for (const char* name : {"", "1", "1:", "1:2x", "1-2", "-1:2"}) {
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

}  // namespace
}  // namespace dervish::planting::exam
