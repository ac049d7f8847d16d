// lint, dump, verify and rules, run as a user runs them.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "input/base64.h"
#include "input/pem.h"
#include "support/files.h"
#include "support/json.h"
#include "support/testing/scratch.h"

namespace dervish::cli {
namespace {

using namespace conformance::build;
using conformance::Case;
using support::Finished;
using support::Json;
using support::run_dervish;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

std::string pem(const std::vector<Buffer>& objects, std::string_view label = "CERTIFICATE") {
  std::string text;
  for (const Buffer& object : objects) text += input::encode_pem(label, object);
  return text;
}

// Two faults of different kinds in the leaf, neither of which a verifier has to reject.
Chain faulty_chain() {
  Chain chain;
  chain.leaf.serial = integer(-5);
  chain.leaf.extensions.at(oid::kSubjectAltName).flag = boolean(false);
  return chain;
}

const Buffer kSecret(32, 0x5e);
const Buffer kKey = sequence({integer(0), algorithm(oid::kEd25519), octet_string(kSecret)});

class Files : public testing::Test {
 protected:
  std::string write(std::string_view name, Bytes der) { return scratch.write(name, as_text(der)); }

  Finished verify(const Chain& chain, Words words = {}) {
    const Case made = chain.to_case();
    words.insert(words.begin(), {"verify", "--anchor", scratch.write("root.pem", pem(made.anchors)),
                                 "--untrusted", scratch.write("ca.pem", pem(made.intermediates)),
                                 write("leaf.der", made.target)});
    if (std::ranges::find(words, "--at") == words.end())
      words.insert(words.end(), {"--at", "2026-01-01"});
    if (!made.crls.empty()) {
      words.insert(words.end(), {"--crl", scratch.write("crls.pem", pem(made.crls, "X509 CRL"))});
    }
    return run_dervish(words);
  }

  // "accept", or the rule that rejects.
  std::string verdict(const Chain& chain, Words words = {}) {
    words.insert(words.end(), {"--format", "json"});
    const Finished finished = verify(chain, std::move(words));
    if (finished.status == 2) return finished.err;
    const Json json = Json::parse(finished.out);
    EXPECT_EQ(json["verdict"], finished.status == 0 ? "accept" : "reject");
    return finished.status == 0 ? json["verdict"] : json["findings"][0]["rule"];
  }

  support::Scratch scratch;
};

using Lint = Files;
using Dump = Files;
using Verify = Files;

TEST_F(Lint, CleanObjectsFromStandardInput) {
  Chain chain;
  chain.add_crls();
  const Case made = chain.to_case();
  const Finished lint = run_dervish({"lint", "-"}, pem(made.anchors) + pem(made.crls, "X509 CRL"));
  EXPECT_EQ(lint.status, 0);
  EXPECT_EQ(lint.out, "1 certificate and 2 CRLs: no findings\n");
}

TEST_F(Lint, GivesEveryFindingWithItsPlace) {
  const Buffer der = faulty_chain().to_case().target;
  const std::string file = scratch.write("leaf.txt", pem({der}));
  const Finished lint = run_dervish({"lint", "--format", "json", file});
  EXPECT_EQ(lint.status, 1);
  const Json object = Json::parse(lint.out)["objects"].at(0);
  EXPECT_EQ(object["source"], file);
  EXPECT_EQ(object["sha256"], to_hex(crypto::sha256(der)));
  ASSERT_EQ(object["findings"].size(), 2U);
  const auto bytes = [&](const Json& finding) {
    return to_hex(Bytes(der).drop(finding["offset"]).take(finding["length"]));
  };
  EXPECT_EQ(object["findings"][0]["field"], "tbsCertificate.serialNumber");
  EXPECT_EQ(object["findings"][0]["clause"], "RFC 5280 4.1.2.2");
  EXPECT_EQ(bytes(object["findings"][0]), "0201fb");
  EXPECT_EQ(object["findings"][1]["rule"], "der.default.encoded");
  EXPECT_EQ(bytes(object["findings"][1]), "010100");

  EXPECT_THAT(
      run_dervish({"lint", "--profile", "rfc3280", "--ignore", "der.default.encoded", file}).out,
      AllOf(HasSubstr("CN=Test Leaf"), HasSubstr("RFC 3280 4.1.2.2"), HasSubstr(": 1 finding\n")));
}

TEST_F(Lint, BrokenFramingIsAFindingAndNotAReadError) {
  const Buffer sound = Chain().to_case().target;
  const Bytes contents = Bytes(sound).drop(4);
  const std::vector<std::pair<Buffer, std::string>> faults = {
      {join({hex("3080"), contents, hex("0000")}), "der.length.indefinite"},
      {join({hex("308300"), Bytes(sound).drop(2)}), "der.length.not-minimal"},
      {join({sound, hex("0a")}), "der.trailing-data"},
      {element(der::kSet, contents), "der.tag.unexpected"}};
  for (const auto& [der, rule] : faults) {
    for (const std::string& file : {write("a", der), scratch.write("b", pem({der}))}) {
      const Finished lint = run_dervish({"lint", file});
      EXPECT_EQ(lint.status, 1) << rule;
      EXPECT_THAT(lint.out, HasSubstr(rule));
    }
  }
}

TEST_F(Lint, GoesOnAfterAFileThatItCannotRead) {
  const Finished lint =
      run_dervish({"lint", "--format", "json", scratch.write("empty.pem", ""),
                   write("key.der", kKey), write("ok", Chain().to_case().target)});
  EXPECT_EQ(lint.status, 2);
  EXPECT_THAT(lint.err,
              AllOf(HasSubstr("empty.pem: is empty"), HasSubstr("key.der: holds a private key")));
  EXPECT_EQ(Json::parse(lint.out)["objects"].size(), 1U);
  EXPECT_EQ(Json::parse(lint.out)["errors"].size(), 2U);
}

TEST_F(Dump, NamesFieldsAndMarksFaultsInPlace) {
  EXPECT_EQ(run_dervish({"dump", write("ok", Chain().to_case().target)}).status, 0);
  const Finished dump = run_dervish({"dump", write("leaf", faulty_chain().to_case().target)});
  EXPECT_EQ(dump.status, 1);
  EXPECT_THAT(dump.out,
              testing::ContainsRegex(" 3 +serialNumber: INTEGER -5 \\(fb\\)\n +!! +\\^ issuer"));
  EXPECT_THAT(dump.out,
              testing::ContainsRegex("critical: BOOLEAN FALSE \\(00\\)\n +!! +\\^ encoding"));
  EXPECT_THAT(dump.out,
              AllOf(HasSubstr("subjectAltName (2.5.29.17)"),
                    HasSubstr("dNSName \"leaf.example.com\""), HasSubstr("digitalSignature")));
}

TEST_F(Dump, NeverPrintsAKey) {
  const Buffer leaf = Chain().to_case().target;
  std::vector<std::string> files = {pem({leaf}) + pem({kKey}, "PRIVATE KEY"), pem({kKey}),
                                    pem({join({leaf, kKey})}),
                                    std::string(as_text(join({leaf, kKey})))};
  for (std::size_t at = 0; at < kKey.size() - kSecret.size(); ++at) {
    Buffer damaged = kKey;
    damaged[at] ^= 0x22;
    files.emplace_back(as_text(damaged));
    files.push_back(pem({damaged}));
  }
  for (const std::string& contents : files) {
    const Finished dump = run_dervish({"dump", "--full", "-"}, contents);
    EXPECT_THAT(dump.out + dump.err, AllOf(Not(HasSubstr("5e5e5e")), Not(HasSubstr("^^^"))));
  }
}

TEST_F(Dump, ControlCharactersAreEscaped) {
  Chain chain = faulty_chain();
  chain.leaf.subject = named("a\x1b[2J\u009b");
  const std::string file = write("\x1b]0;name", chain.to_case().target);
  for (const Finished& run : {run_dervish({"dump", file}), run_dervish({"lint", file}),
                              run_dervish({"lint", "--format", "json", file}), verify(chain)}) {
    EXPECT_THAT(run.out, AllOf(HasSubstr("[2J"), Not(HasSubstr("\x1b")), Not(HasSubstr("\u009b"))));
  }
}

TEST_F(Verify, PrintsThePathAndItsPolicies) {
  Chain chain;
  chain.ca().extensions.add(certificate_policies({policy(oid::kAnyPolicy)}));
  chain.leaf.extensions.add(certificate_policies({policy(test_policy(7))}));
  const Finished run = verify(chain);
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out, testing::ContainsRegex(
                           "^accepted.*Test Leaf.*Test CA 1.*Test Root.*policies: 2.999.1.7"));
  EXPECT_EQ(verdict(chain, {"--explicit-policy", "--policy", "2.999.1.7"}), "accept");
  EXPECT_EQ(verdict(chain, {"--explicit-policy", "--policy", "2.999.1.8"}),
            "path.policy.none-acceptable");
  EXPECT_EQ(verdict(chain, {"--explicit-policy", "--inhibit-any-policy"}),
            "path.policy.none-acceptable");

  chain.ca().extensions.set(certificate_policies({policy(test_policy(6))}));
  chain.ca().extensions.add(policy_mappings({mapping(test_policy(6), test_policy(7))}));
  EXPECT_EQ(verdict(chain, {"--explicit-policy"}), "accept");
  EXPECT_EQ(verdict(chain, {"--explicit-policy", "--inhibit-policy-mapping"}),
            "path.policy.none-acceptable");
}

TEST_F(Verify, EachFlagReachesTheValidator) {
  Chain chain;
  chain.leaf.extensions.set(
      subject_alt_name({dns_name("leaf.example.com"), ip_name("192.0.2.9"),
                        email_name("a@example.com"), uri_name("https://u.example.com/")}));
  chain.leaf.extensions.add(extended_key_usage({oid::kServerAuth}));
  const std::vector<std::pair<Words, std::string>> runs = {
      {{"--at", "2040-01-01T00:00:00+01:00"}, "path.expired"},
      {{"--at", "@0"}, "path.not-yet-valid"},
      {{"--name", "LEAF.example.com", "--name", "192.0.2.9", "--name", "a@example.com"}, "accept"},
      {{"--name", "ip:192.0.2.8"}, "target.name-mismatch"},
      {{"--purpose", "serverAuth", "--key-usage", "digitalSignature"}, "accept"},
      {{"--purpose", "1.3.6.1.5.5.7.3.3"}, "target.purpose"},
      {{"--key-usage", "keyCertSign"}, "target.key-usage"},
      {{"--signature-algorithm", "ecdsa-with-SHA256"}, "accept"},
      {{"--signature-algorithm", "Ed25519"}, "path.signature.not-allowed"},
      {{"--max-depth", "0"}, "path.depth-exceeded"},
      {{"--limit", "signature-checks=1"}, "limit.signature-checks"},
      {{"--limit", "crl-signers=1"}, "accept"},
      {{"--revocation", "leaf"}, "revocation.no-crl"},
      {{"--permit", "dns:example.com", "--permit", "ip:192.0.2.0/28", "--permit",
        "dn:O=Dervish Tests"},
       "accept"},
      {{"--permit", "ip:192.0.2.0/29"}, "path.name.not-permitted"},
      {{"--permit", "dn:O=Other"}, "path.name.not-permitted"},
      {{"--exclude", "dn:/O=dervish tests/CN=Test Leaf"}, "path.name.excluded"},
      {{"--exclude", "email:example.com"}, "path.name.excluded"},
      {{"--exclude", "uri:.example.com"}, "path.name.excluded"},
      {{"--exclude", "der:8203636f6d"}, "path.name.excluded"},
  };
  for (const auto& [words, expected] : runs) EXPECT_EQ(verdict(chain, words), expected) << words[1];
}

TEST_F(Verify, AWrongValueIsNamed) {
  for (const Words& words : std::vector<Words>{{"--at", "01/02/2026"},
                                               {"--name", "https://example.com"},
                                               {"--policy", "1.x"},
                                               {"--permit", "example.com"},
                                               {"--exclude", "dns:*.example.com"},
                                               {"--exclude", "ip:10.0.0.0/33"},
                                               {"--exclude", "dn:Example"},
                                               {"--exclude", "der:30"},
                                               {"--limit", "time=1"}}) {
    EXPECT_THAT(verdict(Chain(), words), HasSubstr(words[0] + ": '" + words[1] + "'"));
  }
  EXPECT_THAT(verdict(Chain(), {"--crl", scratch.path("ca.pem")}), HasSubstr("there is no CRL"));
  EXPECT_THAT(verdict(Chain(), {"--untrusted", "absent.pem"}),
              HasSubstr("absent.pem: No such file"));
}

TEST_F(Verify, CrlsTurnRevocationOn) {
  Chain chain;
  chain.add_crls();
  chain.crls[1].revoke(chain.ca().serial);
  EXPECT_EQ(verdict(chain), "revocation.revoked");
  EXPECT_EQ(verdict(chain, {"--revocation", "leaf"}), "revocation.revoked");
  EXPECT_EQ(verdict(chain, {"--revocation", "off"}), "accept");
  EXPECT_THAT(verify(chain, {"--revocation", "off"}).err, HasSubstr("2 CRLs not consulted"));
}

TEST_F(Verify, ACrlIsNotTakenForACertificateByItsSerialNumbers) {
  Chain chain;
  chain.add_crls();
  Chain later = chain;
  later.crls[0].revoke(unsigned_integer(hex("0102033020")));
  later.crls[0].revoke(unsigned_integer(hex("010203301e")));
  later.crls[0].revoke(chain.leaf.serial);
  EXPECT_EQ(verdict(chain, {"--crl", write("newer.crl", later.to_case().crls[0])}),
            "revocation.revoked");
}

TEST_F(Verify, ACrlCountsWhereverItStands) {
  Chain chain;
  chain.add_crls();
  const Buffer silent = chain.to_case().crls[0];
  chain.crls[0].revoke(chain.leaf.serial);
  const Case made = chain.to_case();
  const auto run = [&](const Buffer& crl, std::size_t holder, const std::string& format) {
    Words files = {pem({made.target}), pem(made.intermediates), pem(made.anchors)};
    files[holder] += pem({crl}, "X509 CRL");
    return run_dervish({"verify", "--at", "2026-01-01", "--format", format,
                        scratch.write("a", files[0]), "--untrusted", scratch.write("b", files[1]),
                        "--anchor", scratch.write("c", files[2])});
  };
  for (std::size_t holder = 0; holder < 3; ++holder) {
    EXPECT_THAT(run(made.crls[0], holder, "text").out, testing::StartsWith("rejected (revoked)"));
  }
  EXPECT_THAT(run(silent, 0, "text").out,
              testing::ContainsRegex("^accepted.*revocation checked for 1 of 2 certificates"));
  const Json json = Json::parse(run(silent, 0, "json").out);
  EXPECT_EQ(json["revocation"], "given");
  EXPECT_EQ(json["revocation_checked"], false);
  EXPECT_EQ(json["path"][0]["revocation_checked"], true);
  EXPECT_EQ(json["path"][1]["revocation_checked"], false);
}

TEST_F(Verify, JsonSaysWhatWasChecked) {
  Chain chain;
  chain.add_crls();
  const Json json = Json::parse(
      verify(chain, {"--format", "json", "--name", "leaf.example.com", "--purpose", "serverAuth"})
          .out);
  EXPECT_EQ(json["revocation"], "chain");
  EXPECT_EQ(json["revocation_checked"], true);
  EXPECT_EQ(json["profiles"], Json::array({"rfc5280-updated"}));
  EXPECT_EQ(json["strictness"], "strict");
  EXPECT_EQ(json["names"], Json::array({"leaf.example.com"}));
  EXPECT_EQ(json["purposes"], Json::array({"1.3.6.1.5.5.7.3.1"}));
}

TEST_F(Verify, NoFileGoesUnused) {
  Chain chain;
  chain.add_crls();
  const Case made = chain.to_case();
  const std::string crl = pem({made.crls[0]}, "X509 CRL");
  scratch.write("crls/old.crl", crl);
  scratch.write("crls/new.crl.gz", "\x1f\x8b\x08 and what it holds");
  scratch.write("fetched/old.crl", crl);
  scratch.write("fetched/new.crl", "<html>Not found</html>");
  const std::vector<std::pair<Words, std::string>> runs = {
      {{"--crl", scratch.path("fetched")}, "new.crl: is among the CRLs, but is none"},
      {{"--untrusted", scratch.path("crls")}, "could hold a revocation"},
      {{"--crl", write("certificate", made.target)}, "there is no CRL in"},
      {{"--anchor", scratch.write("crl", crl)}, "there is no certificate in"},
      {{"--crl", scratch.path("crls")}, "new.crl.gz: gzip-compressed data cannot be used"},
      {{"--crl", scratch.write("odd", crl + to_hex(made.crls[1]).substr(1))}, "no known kind"},
      {{"--crl", scratch.write("bad", crl + pem({sequence({integer(1)})}))}, "bad#2: is too dam"},
      {{"--untrusted", write("other", sequence({integer(1)}))}, "other: is too damaged"},
  };
  for (const auto& [words, message] : runs) EXPECT_THAT(verdict(chain, words), HasSubstr(message));
}

TEST_F(Verify, ADistrustedAnchorIsNone) {
  const Case made = Chain().to_case();
  const Der rejected = sequence({tagged(0, {object_id(oid::kServerAuth)})});
  const Finished run = run_dervish(
      {"verify", "--at", "2026-01-01", "-", "--anchor",
       scratch.write("root", pem({join({made.anchors[0], rejected})}, "TRUSTED CERTIFICATE"))},
      pem({made.target, made.intermediates[0]}));
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("trust settings"));
  const std::string ca = scratch.write(
      "distrusted", pem({join({made.intermediates[0], rejected})}, "TRUSTED CERTIFICATE"));
  EXPECT_EQ(verdict(Chain(), {"--anchor", ca}), "path.no-issuer");
}

TEST_F(Verify, SaysWhenAVerifierWouldHavePassed) {
  EXPECT_THAT(verify(faulty_chain()).out, HasSubstr("--strictness verifier"));
  EXPECT_THAT(verify(faulty_chain(), {"--name", "x.test"}).out, Not(HasSubstr("--strictness")));
  EXPECT_THAT(verify(faulty_chain(), {"--strictness", "verifier"}).out,
              AllOf(testing::StartsWith("accepted"), HasSubstr("(tolerated)")));
  Chain chain;
  chain.anchor.not_after = moment(kNow - 1);
  EXPECT_EQ(verdict(chain, {"--strictness", "verifier"}), "accept");
  EXPECT_EQ(verdict(chain, {"--strictness", "verifier", "--anchor-constraints"}), "path.expired");
}

TEST_F(Verify, SaysWhyEachCandidateFailed) {
  Chain chain;
  Certificate twin = chain.ca();
  twin.issued_by(chain.anchor);
  twin.not_before = moment(kNow + 1);
  chain.other_intermediates.push_back(twin);
  chain.ca().not_after = moment(kNow - 1);
  EXPECT_THAT(verify(chain).out, AllOf(HasSubstr("candidate 2"), HasSubstr("path.expired"),
                                       HasSubstr("path.not-yet-valid"), HasSubstr("ca.pem#2")));
}

TEST_F(Verify, AChainFileMayBeInEitherOrder) {
  const Case made = Chain().to_case();
  std::vector<Buffer> chain = {made.target, made.intermediates[0], made.anchors[0]};
  for (int turn = 0; turn < 2; ++turn, std::ranges::reverse(chain)) {
    const Finished run = run_dervish({"verify", "--at", "2026-01-01", "--name", "leaf.example.com",
                                      "--anchor", write("root", made.anchors[0]), "-"},
                                     pem(chain));
    EXPECT_EQ(run.status, 0) << run.out;
  }
}

// A leaf that has expired, its CA and its root, and a run on a target file with these contents.
class ExpiredLeaf : public Files {
 protected:
  static Case make() {
    Chain chain;
    chain.leaf.not_after = moment(kNow - 1);
    return chain.to_case();
  }
  Finished run(const std::string& contents, const std::string& format = "text") {
    return run_dervish({"verify", "--at", fmt::format("@{}", kNow), "--format", format, "--anchor",
                        scratch.write("root.pem", root), "--untrusted", scratch.write("ca.pem", ca),
                        scratch.write("target", contents)});
  }
  static std::string base64(std::string_view text) { return input::encode_base64(as_bytes(text)); }

  Case made = make();
  std::string leaf = pem({made.target});
  std::string ca = pem(made.intermediates);
  std::string root = pem(made.anchors);
};

TEST_F(ExpiredLeaf, IsTheTargetWhereverItStands) {
  for (const std::string& contents :
       {ca + "tls.crt: " + base64(leaf), root + leaf,
        "ca.crt: " + base64(root) + "\ntls.crt: " + base64(base64(leaf + ca)),
        std::string(as_text(sequence({made.intermediates[0], made.target})))}) {
    EXPECT_THAT(run(contents).out, testing::StartsWith("rejected (expired)")) << contents;
  }
}

TEST_F(ExpiredLeaf, GivesNoVerdictWhenItCannotBeRead) {
  const std::string damaged = base64(as_text(made.target)).substr(1);
  const Finished list = run("\n" + damaged + "," + base64(as_text(made.intermediates[0])));
  EXPECT_EQ(list.status, 2);
  EXPECT_EQ(list.out, "");
  EXPECT_THAT(list.err, HasSubstr("target: line 2: what looks like a certificate"));
  const Finished lint = run_dervish({"lint", scratch.path("target")});
  EXPECT_EQ(lint.status, 2);
  EXPECT_THAT(lint.out, HasSubstr("some input could not be read"));

  const std::string store = "keystore.jks: " + base64("\xfe\xed\xfe\xed and what it holds") + "\n";
  const Finished sealed = run(store + ca);
  EXPECT_EQ(sealed.status, 2);
  EXPECT_THAT(sealed.err, HasSubstr("may be in a Java key store (line 1)"));
  EXPECT_EQ(run(store + leaf).status, 1);
}

TEST_F(ExpiredLeaf, DoesNotPassAsItsCaInAnUnknownForm) {
  std::string numbers;
  for (const std::uint8_t byte : made.target) numbers += fmt::format("{}, ", byte);
  EXPECT_THAT(run(ca + numbers).err, HasSubstr("may be in data of no known kind"));
}

TEST_F(ExpiredLeaf, IsNotHiddenByAValidOne) {
  const std::string valid = pem({Chain().to_case().target});
  EXPECT_THAT(run(valid + leaf).out,
              AllOf(testing::StartsWith("rejected (expired)"), HasSubstr("target#2")));
  Chain other;
  other.leaf.serial = integer(77);
  EXPECT_THAT(run(valid + pem({other.to_case().target})).out, HasSubstr("All are accepted"));
}

TEST_F(ExpiredLeaf, IsVerifiedAtTheHeadOfItsFileThoughItSaysThatItIsACa) {
  Chain chain;
  chain.leaf = Certificate::authority("Server", 9);
  chain.leaf.not_after = moment(kNow - 1);
  EXPECT_THAT(run(pem({chain.to_case().target, Chain().to_case().target})).out,
              testing::StartsWith("rejected (expired)"));
}

TEST_F(ExpiredLeaf, DoesNotPassAsItsCaInADirectory) {
  scratch.write("site/leaf.pem", "");
  scratch.write("site/ca.pem", ca);
  const Finished finished = run_dervish({"verify", "--at", "2026-01-01", "--anchor",
                                         scratch.write("root.pem", root), scratch.path("site")});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.err, HasSubstr("to verify one, name its file"));
}

TEST_F(ExpiredLeaf, IsMissedAloudWhenItIsAbsent) {
  EXPECT_THAT(run(ca).out, HasSubstr("\nnote: The target is a CA"));
  EXPECT_THAT(run("# A root\n" + root).out, HasSubstr("trust anchor itself"));
  EXPECT_THAT(run("tls.crt:\nca.crt: " + base64(root)).err, HasSubstr("may be missing"));
  EXPECT_THAT(run(leaf + ca + leaf + root).out, Not(HasSubstr("note:")));
  const Json json = Json::parse(run(ca, "json").out);
  EXPECT_EQ(json["target_is_ca"], true);
  EXPECT_EQ(json["target_is_anchor"], false);
}

TEST(Usage, AMisspeltWordGetsASuggestion) {
  const std::vector<std::pair<Words, std::string>> slips = {
      {{"verfiy", "a.pem"}, "no command 'verfiy'; did you mean verify?"},
      {{"help", "lnt"}, "did you mean lint?"},
      {{"verify", "--ancor", "root.pem", "a.pem"}, "no option --ancor; did you mean --anchor?"},
      {{"verify", "-untrusted", "ca.pem"}, "did you mean --untrusted?"},
      {{"lint", "--fromat=json", "a.pem"}, "did you mean --format?"},
      {{"lint", "--zebra", "a.pem"}, "no option --zebra\n"},
      {{"--profile", "webpki", "lint", "a.pem"}, "--profile goes after the command"},
  };
  for (const auto& [words, message] : slips) {
    const Finished run = run_dervish(words);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr(message));
  }
}

TEST(Usage, HelpIsACommandToo) {
  EXPECT_EQ(run_dervish({"help", "lint"}).out, run_dervish({"lint", "--help"}).out);
  const Finished help = run_dervish({"help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.out, HasSubstr("conformance"));
}

TEST(Rules, JsonHasTheWholeCatalogue) {
  const Json rules = Json::parse(run_dervish({"rules", "--format", "json"}).out)["rules"];
  ASSERT_EQ(rules.size(), catalogue().size());
  const Json& rule = rules[static_cast<std::size_t>(Rule::kPathNameUnprocessable)];
  EXPECT_EQ(rule["id"], "path.name.unprocessable");
  EXPECT_EQ(rule["kind"], "verifier");
  EXPECT_EQ(rule["clauses"]["rfc3280"], "RFC 3280 4.2.1.11");
}

TEST(Rules, CanBeNarrowed) {
  EXPECT_THAT(run_dervish({"rules", "der.integer"}).out,
              AllOf(HasSubstr("der.integer.empty"), Not(HasSubstr("path."))));
  EXPECT_EQ(run_dervish({"rules", "--profile", "rfc2459", "any-policy-mapped"}).status, 2);
}

TEST(Rules, ThePageIsCurrent) {
  EXPECT_TRUE(run_dervish({"rules", "--format", "markdown"}).out ==
              support::read_file("docs/rules.md"))
      << "Run: build/dervish rules --format markdown > docs/rules.md";
}

TEST(Manual, IsMadeFromTheCommands) {
  const std::string page = run_dervish({"manual"}).out;
  EXPECT_THAT(page,
              AllOf(testing::StartsWith(".TH DERVISH 1"), HasSubstr(".SS \"dervish verify"),
                    HasSubstr("\\-\\-inhibit\\-any\\-policy"), HasSubstr("strict, verifier")));
}

}  // namespace
}  // namespace dervish::cli
