#include <gtest/gtest.h>

#include <dervish/x509/certificate.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/der.h"
#include "conformance/builtin/suite.h"
#include "fuzz/harness/bare_certificate.h"
#include "fuzz/harness/case_input.h"
#include "fuzz/harness/policy_tree.h"
#include "fuzz/harness/properties.h"
#include "fuzz/harness/stand_in.h"
#include "fuzz/runner/child.h"
#include "fuzz/runner/settings.h"
#include "fuzz/runner/summary.h"
#include "fuzz/runner/triage.h"
#include "fuzz/tools/seeds.h"

namespace dervish::fuzz {
namespace {

using conformance::Case;
using namespace conformance::build;

TEST(CaseInput, KeepsTheBuiltinCasesAndTheirVerdictsUnderTheStandIn) {
  const conformance::Suite suite = conformance::builtin_suite();
  ASSERT_FALSE(suite.cases.empty());
  std::size_t other_verdicts = 0;
  for (const Case& real : suite.cases) {
    const Case marked = signed_for_stand_in(real);
    const Case read = read_case(write_case(marked));
    EXPECT_EQ(read.target, marked.target) << real.id;
    EXPECT_EQ(read.crls, marked.crls) << real.id;
    EXPECT_EQ(read.ocsp_responses, marked.ocsp_responses) << real.id;
    EXPECT_EQ(read.options, marked.options) << real.id;
    const bool accepted = path::validate(read.inputs(), read.options, stand_in()).accepted;
    other_verdicts += accepted == (real.expected.verdict == conformance::Expected::kAccept) ? 0 : 1;
  }
  // The stand-in cannot load one key in 256.
  EXPECT_LE(other_verdicts, suite.cases.size() / 100);
}

TEST(Properties, AFindingOutsideItsInputIsAViolation) {
  Finding finding = x509::parse_certificate(hex("3000")).error();
  check_finding(finding, hex("3000"));
  finding.offset = 3;
  EXPECT_DEATH(check_finding(finding, hex("3000")), "violated: a finding lies inside the input");
  EXPECT_DEATH(check_reencodes(hex("02020001")), "re-encodes byte for byte");
}

TEST(PolicyTree, FollowsAMappingAndReportsTheAnchorsPolicy) {
  const Buffer gold = dotted("2.999.1");
  const Buffer silver = dotted("2.999.2");
  const auto list = [](Bytes id, Bytes entry) {
    return sequence({object_id(id), octet_string(sequence({sequence({entry})}))});
  };
  const Buffer ca = bare_certificate(
      "A", "B",
      join({list(oid::kCertificatePolicies, object_id(gold)),
            list(oid::kPolicyMappings, join({object_id(gold), object_id(silver)}))}));
  const Buffer leaf =
      bare_certificate("B", "C", list(oid::kCertificatePolicies, object_id(silver)));
  const std::array certificates{*x509::parse_certificate(ca), *x509::parse_certificate(leaf)};
  const std::array<path::PolicyStep, 2> steps{{{certificates.data()}, {&certificates[1]}}};

  path::Options options{.initial_explicit_policy = true};
  const auto mapped = process_policy_tree(steps, nullptr, options);
  EXPECT_EQ(mapped->branches, (std::set<PolicyBranch>{{oid::kAnyPolicy, gold, silver}}));
  EXPECT_EQ(mapped->user_constrained, std::set<Bytes>{gold});
  options.initial_policy_mapping_inhibit = true;
  EXPECT_EQ(process_policy_tree(steps, nullptr, options)->status,
            path::PolicyResult::Status::kNoneAcceptable);
}

TEST(Triage, NamesACauseWithoutAddressesOrLines) {
  EXPECT_EQ(
      cause_of("==1==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x6020\n"
               "    #0 0x55 in __asan_memcpy (/a/fuzz_der+0x1)\n"
               "    #1 0x56 in bool dervish::der::(anonymous namespace)::f<int>(int) /b.cpp:1\n"
               "    #2 0x57 in dervish::lint(dervish::Bytes) /c.cpp:3:4\n\n"
               "allocated by thread T0 here:\n"
               "    #0 0x58 in dervish::other() /d.cpp:5:6\n"
               "SUMMARY: AddressSanitizer: heap-buffer-overflow /b.cpp:1:2 in f\n"),
      "AddressSanitizer: heap-buffer-overflow in dervish::der::f < dervish::lint");
  EXPECT_EQ(cause_of("    #0 0x1 in operator[] /usr/bin/../lib/gcc/../include/c++/12/span:278:9\n"
                     "    #1 0x1 in read_common /x/lib/include/dervish/der/reader.h:160:5\n"
                     "    #2 0x1 in operator() /x/lib/src/x509/name.cpp:128:7\n"
                     "    #3 0x1 in dervish::x509::Name::read(char const*) /x/lib/src/name.cpp:1\n"
                     "    #4 0x2 in main (/x/build/fuzz/fuzz_der+0x1)\n"),
            "crash in read_common < dervish::x509::Name::read");
  EXPECT_EQ(cause_of("property violated: p\nSUMMARY: libFuzzer: deadly signal\n"),
            "property violated: p");
  EXPECT_EQ(cause_of("    #0 0x1 in dervish::f()\nSUMMARY: libFuzzer: timeout\n"),
            "libFuzzer: timeout");
  EXPECT_EQ(cause_of("SUMMARY: AddressSanitizer: 7 byte(s) leaked in 1 allocation(s).\n"), "leak");
}

TEST(Triage, MinimisesInsideTheFraming) {
  const Buffer input = sequence({integer(1), sequence({utf8("padding"), integer(7), null()})});
  const std::string small = minimise(std::string(as_text(input)), [](const std::string& text) {
    Diagnostics log;
    der::read_document(as_bytes(text), log);
    return log.faults().empty() && text.starts_with('\x30') && text.ends_with(as_text(null()));
  });
  EXPECT_EQ(to_hex(as_bytes(small)), "300430020500");
}

// As under AFL++: the work is done by a descendant that its parent never waits for.
TEST(Child, CountsTheTimeOfADescendantThatNobodyWaitsFor) {
  const Ended ended =
      run({.arguments = {"bash", "-c", "exec cat < <(ulimit -t 1; while :; do :; done)"},
           .log = "/dev/null"});
  EXPECT_TRUE(ended.succeeded);
  EXPECT_NEAR(ended.cpu_seconds, 1, 0.5);
}

TEST(Settings, ReadsOptionsAndNamesTheWrongOne) {
  const auto parse = [](std::vector<std::string_view> words) { return parse_settings(words); };
  const auto settings = parse({"--engine", "both", "--targets", "der,crl der", "--time", "2m"});
  EXPECT_EQ(settings->engines, (std::vector<std::string>{"libfuzzer", "afl"}));
  EXPECT_EQ(settings->targets, (std::vector<std::string>{"der", "crl"}));
  EXPECT_EQ(settings->seconds, 120U);
  EXPECT_EQ(parse({"--time", "soon"}).error(),
            "--time takes a time such as 90s, 10m or 2h, not \"soon\"");
  EXPECT_FALSE(parse({"--jobs", "0"}));
  EXPECT_FALSE(parse({"--out"}));
}

TEST(Summary, ReadsBackAndRefusesOtherJson) {
  const std::string json = to_json({.lanes = {{"afl", "der", 1.5, 1, 99}}, .findings = {{"der"}}});
  EXPECT_EQ(parse_summary(json)->lanes.at(0).executions, 99U);
  EXPECT_EQ(to_json(*parse_summary(json)), json);
  EXPECT_FALSE(parse_summary("{}"));
}

}  // namespace
}  // namespace dervish::fuzz
