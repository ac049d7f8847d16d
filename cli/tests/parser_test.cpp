// A worker that only parses: OpenSSL's, with its greeting and some of its readings changed.
#include <set>

#include "cli/tests/altered_openssl.h"

namespace dervish::cli {
namespace {

using support::Finished;
using support::Json;
using testing::HasSubstr;

class Parser : public AlteredOpenssl {
 protected:
  static std::string parser(const std::string& edit = {}) {
    return editing((R"(1s/^{/{"validates":false,/; s/"verdict":"[a-z]*",//; )" + edit).c_str());
  }
  Json cause(const std::string& kind) {
    const Json json = report();
    for (const Json& each : json["causes"]) {
      if (each["class"] == kind) return each;
    }
    return {};
  }
  const std::string run =
      "conformance --suite builtin --only ::path.length --only ::crl.next --under-test mine --out "
      "out";
};

TEST_F(Parser, PassesItsOwnChecksUnlessItsReadingsAreWrong) {
  const auto check = [this](const std::string& command) {
    return shell("$D check-peer mine=" + support::shell_word(command));
  };
  EXPECT_THAT(check(parser()).out, HasSubstr(" 0 skipped, 0 with advice, 0 failed"));
  const Finished wrong = check(parser(R"(s/"serial":"/&0/)"));
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(wrong.out, HasSubstr(R"("serial" should be)"));
  EXPECT_THAT(check(parser(R"(s/"readings":\[.*\]/"readings":[]/)")).out,
              HasSubstr(R"(does not have one of "readings")"));
}

TEST_F(Parser, GetsEachObjectOnceAndIsAccusedOfNothingInChains) {
  for (const std::string& command :
       {run, std::string("diff --seed 1 --cases 200 --no-shrinking --out out")}) {
    dervish(command + " --jobs 1", "tee -a requests | (" + parser() + ")");
    const Json json = report();
    const Json& objects = json["summary"]["suites"][1];
    EXPECT_THAT(objects["name"].get<std::string>(), HasSubstr(" objects"));
    EXPECT_GT(objects["scores"]["mine"]["agreed"], 100);
    EXPECT_EQ(json["summary"]["suites"][0]["scores"]["mine"]["agreed"], 0);
    std::set<Json> ids;
    for (const Json& each : json.value("cases", Json::array()))
      EXPECT_TRUE(ids.insert(each["id"]).second);
    EXPECT_EQ(cause("accepts-invalid"), Json());
    EXPECT_EQ(shell(R"(grep -c '"anchors":\["' requests)").out, "0\n");
  }
}

TEST_F(Parser, WhatItRefusesOrMisreadsIsACauseThatTheGateStops) {
  const std::string gated = run + " --baseline known.json";
  ASSERT_EQ(dervish(gated + " --update-baseline", parser()).status, 0);
  EXPECT_EQ(dervish(gated, parser()).status, 0);

  const std::string refuses = parser(R"(/"path_length":"1"/s/"parsed":true/"parsed":false/)");
  EXPECT_EQ(dervish(gated, refuses).status, 1);
  const Json refusal = cause("rejects-valid");
  EXPECT_EQ(refusal["title"],
            "Rejects a valid object if the certificate has a pathLenConstraint in basicConstraints "
            "of 1");
  const std::string replay =
      "replay out/" + refusal["reproducer"].get<std::string>() + " --under-test mine";
  EXPECT_EQ(dervish(replay, refuses).status, 1);
  EXPECT_EQ(dervish(replay, parser()).status, 0);
  EXPECT_THAT(shell("$D bug-report out " + refusal["id"].get<std::string>()).out,
              HasSubstr("Parse the DER in `target.pem`"));

  const std::string misreads = parser(R"(s/"path_length":"1"/"path_length":"2"/)");
  EXPECT_EQ(dervish(gated, misreads).status, 1);
  EXPECT_EQ(cause("misreads")["explanation"],
            R"(In the reproducer it reads "2" where Dervish reads "1".)");
  EXPECT_EQ(cause("misreads")["title"], R"(Misreads path_length, such as "1" as "2")");
  EXPECT_NE(cause("misreads")["control"], Json());

  // A field that is known to be misread in some objects is still watched in the others.
  ASSERT_EQ(dervish(gated + " --update-baseline", misreads).status, 0);
  EXPECT_EQ(dervish(gated, misreads).status, 0);
  EXPECT_EQ(dervish(gated, parser(R"(s/"path_length":"[01]"/"path_length":"2"/)")).status, 1);
}

TEST_F(Parser, OneThatTakesOnlyRsaGetsOneCauseThatSaysSo) {
  // Only with RSA is a plain certificate that long.
  dervish(run, R"(echo '{"protocol":1,"version":"1","validates":false}'; sed -uE '
    s/.*"id":([0-9]+).*"target":"[^"]{900}.*/{"id":\1,"readings":[{"parsed":true}]}/; t
    s/.*"id":([0-9]+).*/{"id":\1,"readings":[{"parsed":false}]}/')");
  EXPECT_EQ(cause("rejects-valid")["title"],
            "Refuses even the plainest certificate, yet parses one with RSA in place of ECDSA");
}

TEST_F(Parser, OneThatParsesNothingCannotBeRecorded) {
  const Finished finished = dervish(run + " --baseline known.json --update-baseline --budget 1s",
                                    parser(R"(s/"parsed":true/"parsed":false/g)"));
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out, HasSubstr("mine accepts no object at all"));
}

}  // namespace
}  // namespace dervish::cli
