// verify, lint and dump on OCSP responses, most of which `openssl ocsp` makes.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "conformance/builder/chain.h"
#include "input/base64.h"
#include "input/pem.h"
#include "support/json.h"
#include "support/shell.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

using support::Finished;
using testing::AllOf;
using testing::HasSubstr;

// A root, a CA below it, three leaves and two would-be responders. `answer NAME CA SUBJECT SIGNER`
// writes NAME.der.
constexpr std::string_view kOpensslResponses = R"(set -e
issue() {
  name=$1 serial=$2 by=$3; shift 3
  openssl req -config /dev/null -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 30 \
    -keyout $name.key -out $name.pem -subj /CN=$name -set_serial $serial \
    ${by:+-CA $by.pem -CAkey $by.key -addext authorityKeyIdentifier=keyid} \
    -addext subjectKeyIdentifier=hash "$@"
}
ca="-addext basicConstraints=critical,CA:true -addext keyUsage=critical,keyCertSign,cRLSign"
issue root 1 "" $ca
issue ca 2 root $ca
issue good 16 ca; issue bad 17 ca; issue lost 18 ca; issue server 20 ca
issue responder 19 ca -addext extendedKeyUsage=OCSPSigning -addext noCheck=yes
printf 'V\t491231000000Z\t\t%s\tunknown\t/CN=%s\n' 02 ca 10 good >index
printf 'R\t491231000000Z\t200101000000Z,keyCompromise\t11\tunknown\t/CN=bad\n' >>index
answer() {
  name=$1 ca=$2 subject=$3 signer=$4; shift 4
  openssl ocsp $hash -issuer $ca.pem -cert $subject.pem $nonce -reqout request
  openssl ocsp -index index -CA $ca.pem -rsigner $signer.pem -rkey $signer.key -reqin request \
    -respout $name.der "$@"
}
nonce=-no_nonce
answer good ca good ca -ndays 7
answer bad ca bad ca -ndays 7
answer lost ca lost ca -ndays 7
answer ca root ca root -ndays 7 -resp_no_certs
answer delegated ca good responder -ndays 7 -resp_key_id
answer usurped ca good server -ndays 7
answer forged ca good ca -ndays 7 -badsig
answer open ca good ca
hash=-sha256 nonce=-nonce
answer nonce ca good ca -ndays 7
tail -c 16 request | od -An -v -tx1 | tr -d ' \n' >nonce.hex
)";

TEST(Ocsp, ResponsesOfOpensslGetTheRightVerdicts) {
  const support::Scratch scratch;
  const std::string script = scratch.write("make.sh", kOpensslResponses);
  const Finished made = support::run_shell(fmt::format(
      "cd {} && sh {} && cat nonce.hex >&2", support::shell_word(scratch.path("")), script));
  ASSERT_EQ(made.status, 0) << made.err;
  const std::string nonce = made.err.substr(made.err.size() - 32);
  const auto in_days = [](int days) {
    return fmt::format("@{}", std::time(nullptr) + days * 86'400);
  };
  struct Run {
    std::string target;
    std::vector<std::string> responses;
    std::string rule;  // Empty if it is accepted.
    std::vector<std::string> more{};
  };
  for (const Run& run :
       std::vector<Run>{{"good", {"good"}, ""},
                        {"good", {"delegated"}, ""},
                        {"bad", {"bad"}, "ocsp.revoked"},
                        {"bad", {"bad"}, "ocsp.revoked", {"--at", in_days(8)}},
                        {"bad", {"good"}, "ocsp.no-answer"},
                        {"lost", {"lost"}, "ocsp.cert-unknown"},
                        {"good", {"usurped"}, "ocsp.responder.purpose"},
                        {"good", {"forged"}, "ocsp.signature"},
                        {"good", {"good"}, "ocsp.expired", {"--at", in_days(8)}},
                        {"good", {"open"}, "", {"--at", in_days(6)}},
                        {"good", {"open"}, "ocsp.too-old", {"--at", in_days(8)}},
                        {"good", {"open"}, "", {"--at", in_days(8), "--ocsp-max-age", "900000"}},
                        {"good", {"nonce"}, "", {"--ocsp-nonce", nonce}},
                        {"good", {"nonce"}, "ocsp.nonce.mismatch", {"--ocsp-nonce", "00"}},
                        {"good", {"good"}, "ocsp.no-answer", {"--revocation", "chain"}},
                        {"good", {"good", "ca"}, "", {"--revocation", "chain"}}}) {
    std::vector<std::string> words{"verify",
                                   "--format",
                                   "json",
                                   "--anchor",
                                   scratch.path("root.pem"),
                                   "--untrusted",
                                   scratch.path("ca.pem"),
                                   scratch.path(run.target + ".pem")};
    for (const std::string& name : run.responses)
      words.insert(words.end(), {"--ocsp", scratch.path(name + ".der")});
    words.insert(words.end(), run.more.begin(), run.more.end());
    const Finished result = support::run_dervish(words);
    ASSERT_EQ(result.status, run.rule.empty() ? 0 : 1)
        << run.responses[0] << result.out << result.err;
    const support::Json json = support::Json::parse(result.out);
    if (run.rule.empty()) {
      EXPECT_EQ(json["path"][0]["revocation_checked"], true);
    } else {
      EXPECT_EQ(json["findings"][0]["rule"], run.rule);
      EXPECT_EQ(json["reason"], run.rule == "ocsp.revoked" ? "revoked" : "revocation-unknown");
    }
  }
}

class OcspFiles : public testing::Test {
 protected:
  OcspFiles() {
    using namespace conformance::build;
    Chain chain;
    chain.set_intermediates(0);
    chain.add_responses();
    chain.responses[0].delegate = ocsp_responder();
    chain.responses[0].answer().status = revoked_status(kNow - kDay);
    made = chain.to_case();
    response = as_text(made.ocsp_responses[0]);
  }

  Finished verify(std::vector<std::string> words, const std::string& after_target = "") {
    words.insert(
        words.begin(),
        {"verify", "--at", "2026-01-01", "--anchor",
         scratch.write("root", as_text(made.anchors[0])),
         scratch.write("leaf", input::encode_pem("CERTIFICATE", made.target) + after_target)});
    return support::run_dervish(words);
  }

  support::Scratch scratch;
  conformance::Case made;
  std::string response;
};

TEST_F(OcspFiles, AResponseCountsInAnyFormAndPlace) {
  const std::string armoured = input::encode_pem("OCSP RESPONSE", as_bytes(response));
  for (const std::string& form : {response, armoured, input::encode_base64(as_bytes(response)),
                                  "HTTP/1.1 200 OK\r\n\r\n" + response}) {
    for (const char* flag : {"--ocsp", "--untrusted"})
      EXPECT_THAT(verify({flag, scratch.write("given", form)}).out,
                  HasSubstr("rejected (revoked)"));
  }
  EXPECT_THAT(verify({}, armoured).out, HasSubstr("rejected (revoked)"));
  const Finished off = verify({"--revocation", "off"}, armoured);
  EXPECT_EQ(off.status, 0);
  EXPECT_THAT(off.err, HasSubstr("1 OCSP response not consulted"));
}

TEST_F(OcspFiles, WhatIsNoResponseIsAnError) {
  for (const auto& [contents, words] : std::vector<std::pair<std::string, std::string>>{
           {response.substr(0, 200), "an OCSP response is cut off"},
           {std::string(as_text(made.target)), "--ocsp: there is no OCSP response in"},
           {"<html>Not found</html>", "is a web page"}}) {
    const Finished result = verify({"--ocsp", scratch.write("given", contents)});
    EXPECT_EQ(result.status, 2) << words;
    EXPECT_THAT(result.err, AllOf(HasSubstr("given"), HasSubstr(words)));
  }
  EXPECT_THAT(verify({"--ocsp-nonce", "1g"}).err, HasSubstr("--ocsp-nonce: '1g' is not"));
  EXPECT_THAT(verify({"--ocsp-nonce", "0a:0b"}).err, HasSubstr("no OCSP response is given"));
}

TEST_F(OcspFiles, LintAndDumpReadThem) {
  const std::string file = scratch.write("given", response);
  EXPECT_EQ(support::run_dervish({"lint", file}).out, "1 OCSP response: no findings\n");
  EXPECT_THAT(
      support::run_dervish({"dump", file}).out,
      AllOf(HasSubstr("OCSP response from O=Dervish Tests, CN=Test Responder 60"),
            HasSubstr("revocationTime: GeneralizedTime"), HasSubstr("2025-12-31"),
            HasSubstr("issuerKeyHash"), HasSubstr("0 (successful)"), HasSubstr("tbsCertificate")));
  const Finished faulty =
      support::run_dervish({"lint", scratch.write("bare", "\x30\x03\x0a\x01\x04")});
  EXPECT_EQ(faulty.status, 1);
  EXPECT_THAT(faulty.out, HasSubstr("responseStatus at offset 2 [ocsp.status.unlisted"));
}

}  // namespace
}  // namespace dervish::cli
