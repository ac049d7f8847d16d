#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "conformance/builder/names.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "conformance/suites/pkits.h"
#include "input/pem.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::conformance {
namespace {

using support::Json;
using testing::HasSubstr;
using testing::Not;

Case plain() {
  Case test_case = build::Chain().to_case();
  test_case.id = "example::plain";
  test_case.expected.verdict = Expected::kAccept;
  return test_case;
}

// A suite of one case with no `pkix`, and with `changes` merged into the case.
std::string suite_with(const char* changes) {
  const Case test_case = plain();
  Json suite = Json::parse(write_limbo({&test_case, 1}));
  suite["testcases"][0].erase("pkix");
  suite["testcases"][0].erase("expected_peer_name");
  suite["testcases"][0].merge_patch(Json::parse(changes));
  return suite.dump();
}

Case read_one(const std::string& text) { return read_limbo(text).value().at(0); }

TEST(Limbo, EveryInputAndExpectationSurvivesWritingAndReading) {
  build::Chain chain;
  chain.add_crls();
  Case full = chain.to_case();
  full.id = "example::full";
  full.description = "two\nlines, \"quoted\"";
  full.features = {"has-cert-policies"};
  full.options = {.profiles = {Profile::kRfc3280, Profile::kRfc3039},
                  .strictness = Strictness::kVerifier,
                  .anchor_constraints = true,
                  .time = -86'399,
                  .initial_policy_set = {build::test_policy(1)},
                  .initial_policy_mapping_inhibit = true,
                  .initial_explicit_policy = true,
                  .initial_any_policy_inhibit = true,
                  .initial_permitted_subtrees = {build::dns_name("example.com")},
                  .initial_excluded_subtrees = {build::ip_name("192.0.2.0/24")},
                  .revocation = path::Revocation::kLeaf,
                  .every_crl_counts = false,
                  .use_deltas = false,
                  .max_chain_depth = 0,
                  .peer_names = {{x509::NameForm::kIpAddress, "::1"},
                                 {x509::NameForm::kRfc822Name, "a@example.com"}},
                  .key_usage = 0x101,
                  .purposes = {oid::kClientAuth.bytes().copy(), build::test_policy(7)},
                  .signature_algorithms = {oid::kEd448.bytes().copy()},
                  .limits = {.search_steps = 5}};
  full.expected = {Expected::kReject, Rule::kPathExpired, Reason::kExpired, std::vector<Buffer>(),
                   std::vector{full.target, full.anchors[0]}};
  Case blind = plain();
  blind.target.clear();
  blind.expected.verdict = Expected::kUnknown;
  const std::vector<Case> cases{full, plain(), blind};

  std::vector<std::string> warnings;
  const auto again = read_limbo(write_limbo(cases), {.warnings = &warnings});
  ASSERT_TRUE(again) << again.error();
  EXPECT_TRUE(*again == cases);
  EXPECT_THAT(warnings, testing::IsEmpty());
}

Json written(const Case& test_case) {
  const std::string text = write_limbo({&test_case, 1});
  EXPECT_TRUE(read_one(text) == test_case);
  return Json::parse(text)["testcases"][0];
}

TEST(Limbo, TagsFollowFromTheCase) {
  EXPECT_EQ(written(plain())["features"], Json::array());
  build::Chain chain;
  chain.add_crls();
  chain.options.max_chain_depth = 3;
  chain.ca().extensions.add(build::policy_constraints(5, std::nullopt));
  chain.ca().extensions.add(
      build::name_constraints({build::directory_name(build::named("A"))}, {}));
  Case test_case = chain.to_case();
  test_case.expected = {Expected::kReject, parse_rule("cert.serial.zero")};
  EXPECT_EQ(written(test_case)["features"],
            Json({"has-crl", "max-chain-depth", "has-policy-constraints", "name-constraint-dn",
                  "pedantic-serial-number"}));
}

TEST(Limbo, AServerCaseIsGivenANameOrBecomesAClientCase) {
  EXPECT_EQ(written(plain())["expected_peer_name"]["value"], "leaf.example.com");
  build::Chain chain(Profile::kWebpki);
  chain.leaf.extensions.set(
      build::subject_alt_name({build::dns_name("*.example.com"), build::ip_name("192.0.2.1")}));
  EXPECT_EQ(written(chain.to_case())["expected_peer_name"]["value"], "192.0.2.1");
  chain.leaf.extensions.set(build::subject_alt_name({build::email_name("a@example.com")}));
  EXPECT_EQ(written(chain.to_case())["validation_kind"], "CLIENT");
}

TEST(Limbo, NoPurposeIsSpelledOutWhereServerAuthWouldFail) {
  EXPECT_EQ(written(plain())["extended_key_usage"], Json::array());
  build::Chain chain;
  chain.leaf.extensions.add(build::extended_key_usage({oid::kClientAuth}));
  EXPECT_EQ(written(chain.to_case())["extended_key_usage"], Json({"anyExtendedKeyUsage"}));
}

TEST(Limbo, TheNamespacePicksProfileAndStrictness) {
  const auto defaults = [](const char* changes) {
    const path::Options options = read_one(suite_with(changes)).options;
    return std::pair(options.profiles.base(), options.strictness);
  };
  EXPECT_EQ(defaults(R"({"id":"a::b"})"), std::pair(Profile::kRfc5280, Strictness::kStrict));
  EXPECT_EQ(defaults(R"({"id":"webpki::b"})"), std::pair(Profile::kWebpki, Strictness::kStrict));
  EXPECT_EQ(defaults(R"({"id":"online::b"})"), std::pair(Profile::kWebpki, Strictness::kVerifier));
  EXPECT_EQ(defaults(R"({"id":"bettertls::b","pkix":{"profile":"rfc3280"}})"),
            std::pair(Profile::kRfc3280, Strictness::kVerifier));
}

TEST(Limbo, AFaultNamesTheCaseAndTheKey) {
  const std::vector<std::pair<const char*, const char*>> faults{
      {R"({"peer_certificate":null})",
       R"(case example::plain: key "peer_certificate": is missing)"},
      {R"({"id":7})", R"(case number 1: key "id": should be a string)"},
      {R"({"trusted_certs":["text"]})", R"(key "trusted_certs[0]": has no certificate)"},
      {R"({"expected_result":"MAYBE"})", "is not one of SUCCESS, FAILURE"},
      {R"({"validation_time":"noon"})", R"(key "validation_time")"},
      {R"({"max_chain_depth":-1})", R"(key "max_chain_depth")"},
      {R"({"expected_peer_name":{"kind":"DNS"}})", R"(key "expected_peer_name.value")"},
      {R"({"pkix":{"profile":"rfc1"}})", R"(key "pkix.profile")"},
      {R"({"pkix":{"initial_policy_set":["1.x"]}})", R"(key "pkix.initial_policy_set[0]")"},
      {R"({"pkix":3})", R"(key "pkix": should be an object)"},
  };
  for (const auto& [changes, message] : faults) {
    const auto result = read_limbo(suite_with(changes));
    ASSERT_FALSE(result) << changes;
    EXPECT_THAT(result.error(), HasSubstr(message));
  }
}

TEST(Limbo, RefusesWhatIsNotASuite) {
  for (const char* text :
       {"", "[]", "{}", R"({"version":2,"testcases":[]})", R"({"version":1,"testcases":[1]})",
        R"({"version":1,"testcases":{}})", R"({"version":1,"testcases":[{"id":"cut)"}) {
    EXPECT_FALSE(read_limbo(text)) << text;
  }
}

TEST(Limbo, WarnsOfAnUnknownPkixKey) {
  std::vector<std::string> warnings;
  ASSERT_TRUE(
      read_limbo(suite_with(R"({"pkix":{"strictnes":"verifier"}})"), {.warnings = &warnings}));
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("pkix.strictnes")));
}

TEST(Limbo, WarnsOfAChainInPlaceOfTheTarget) {
  const Json changes = {
      {"peer_certificate", input::encode_pem("CERTIFICATE", plain().target) +
                               input::encode_pem("CERTIFICATE", plain().anchors[0])}};
  std::vector<std::string> warnings;
  ASSERT_TRUE(read_limbo(suite_with(changes.dump().c_str()), {.warnings = &warnings}));
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("further certificates")));
}

TEST(Limbo, PrivateKeysAreNotCarriedOver) {
  Json changes;
  const std::string key = input::encode_pem("PRIVATE KEY", as_bytes("not for reproducers"));
  changes["peer_certificate_key"] = key;
  changes["peer_certificate"] = key + input::encode_pem("CERTIFICATE", plain().target);
  const Case test_case = read_one(suite_with(changes.dump().c_str()));
  EXPECT_EQ(test_case.target, plain().target);
  EXPECT_THAT(write_limbo({&test_case, 1}), Not(HasSubstr(key.substr(30, 16))));
}

TEST(Load, ReadsByteOrderMarksUtf16AndXz) {
  const support::Scratch scratch;
  const std::string text = suite_with("{}");
  std::string wide = "\xff\xfe";
  for (const char c : text) wide += {c, '\0'};
  const std::string packed = scratch.write("packed.json", text);
  ASSERT_EQ(support::run_shell("xz " + support::shell_word(packed)).status, 0);
  for (const std::string& file : {scratch.write("mark.json", "\xef\xbb\xbf" + text),
                                  scratch.write("wide.json", wide), packed + ".xz"}) {
    const auto suite = load_suite(file);
    ASSERT_TRUE(suite) << suite.error();
    EXPECT_TRUE(suite->cases.at(0) == plain());
  }
  EXPECT_EQ(load_suite(packed + ".xz")->name, "packed");
  const std::string cut = scratch.write("cut.xz", scratch.read("packed.json.xz").substr(0, 200));
  EXPECT_EQ(load_suite(cut).error(), cut + ": the xz stream is damaged or cut off");
}

TEST(Load, ReadsGzipOfSeveralMembers) {
  const support::Scratch scratch;
  const std::string text = suite_with("{}");
  const std::string packed = support::run_shell("gzip", text.substr(0, 100)).out +
                             support::run_shell("gzip", text.substr(100)).out;
  const auto suite = load_suite(scratch.write("mine.json.gz", packed));
  ASSERT_TRUE(suite) << suite.error();
  EXPECT_EQ(suite->name, "mine");
  EXPECT_TRUE(suite->cases.at(0) == plain());
  const std::string cut = scratch.write("cut.gz", packed.substr(0, packed.size() - 1));
  EXPECT_EQ(load_suite(cut).error(), cut + ": the gzip stream is damaged or cut off");
}

TEST(Load, SaysThatASuiteIsEmpty) {
  const support::Scratch scratch;
  EXPECT_THAT(load_suite(scratch.write("a.json", "\n")).error(), HasSubstr("a.json: is empty"));
  EXPECT_THAT(load_suite(scratch.write("b.json", R"({"version":1,"testcases":[]})")).error(),
              HasSubstr(R"(b.json: key "testcases": is empty)"));
}

TEST(Pkits, HasEveryCaseAndNamesAMissingFile) {
  const auto suite = load_pkits();
  ASSERT_TRUE(suite) << suite.error();
  EXPECT_EQ(suite->cases.size(), 249);
  EXPECT_EQ(std::count_if(suite->cases.begin(), suite->cases.end(),
                          [](const Case& each) { return each.expected.policy_set.has_value(); }),
            45);
  EXPECT_THAT(load_pkits("/nowhere").error(), HasSubstr("/nowhere/certs/TrustAnchorRoot"));
}

}  // namespace
}  // namespace dervish::conformance
