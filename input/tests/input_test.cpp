#include <sys/stat.h>
#include <unistd.h>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "input/base64.h"
#include "input/objects.h"
#include "input/paths.h"
#include "input/pem.h"
#include "input/text.h"
#include "input/trust.h"
#include "support/files.h"
#include "support/testing/scratch.h"

namespace dervish::input {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;
using Strings = std::vector<std::string>;

// The reader goes by shape alone, so skeletons serve.
std::string tlv(int tag, const std::string& contents) {
  std::string out(1, static_cast<char>(tag));
  if (contents.size() >= 0x80) out += {'\x82', static_cast<char>(contents.size() >> 8)};
  return out + static_cast<char>(contents.size()) + contents;
}
std::string seq(const std::string& contents) { return tlv(0x30, contents); }
std::string indefinite(int tag, const std::string& contents) {
  return static_cast<char>(tag) + "\x80"s + contents + "\0\0"s;
}
std::string noise(std::size_t size) {
  std::string out;
  for (std::size_t i = 0; i < size; ++i) out += static_cast<char>(i * i * 31 + i * 7 + 251);
  return out;
}

const std::string kOne = tlv(2, "\x01");
const std::string kAlgorithm = seq(tlv(6, "\x2b\x65\x70"));
const std::string kName = seq(tlv(0x31, seq(tlv(6, "\x55\x04\x03") + tlv(12, "Test"))));
const std::string kTime = tlv(0x17, "250101000000Z");
const std::string kPublicKey = seq(kAlgorithm + tlv(3, noise(33)));
const std::string kSignature = kAlgorithm + tlv(3, noise(200));
const std::string kV1Fields = kOne + kAlgorithm + kName + seq(kTime + kTime) + kName + kPublicKey;
const std::string kParts = seq(tlv(0xa0, tlv(2, "\x02")) + kV1Fields) + kSignature;
const std::string kCertificate = seq(kParts);
const std::string kCrl = seq(seq(kOne + kAlgorithm + kName + kTime) + kSignature);
const std::string kRequest = seq(seq(kOne + kName + kPublicKey + tlv(0xa0, "")) + kSignature);
const std::string kKey = seq(kOne + kAlgorithm + tlv(4, noise(34)));
const std::string kDataType = tlv(6, "\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01");
const std::string kSignedDataType = tlv(6, "\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02");

std::string pkcs7(const std::string& certificates, const std::string& crls, decltype(tlv) wrap) {
  const std::string fields = kOne + tlv(0x31, "") + wrap(0x30, kDataType) +
                             wrap(0xa0, certificates) + wrap(0xa1, crls) + tlv(0x31, "");
  return wrap(0x30, kSignedDataType + wrap(0xa0, wrap(0x30, fields)));
}
std::string pem(const std::string& der, std::string_view label = "CERTIFICATE") {
  return encode_pem(label, as_bytes(der));
}
std::string base64(const std::string& bytes) { return encode_base64(as_bytes(bytes)); }
std::string replace(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}
std::string around_each(std::string_view text, std::string_view before, std::string_view after) {
  std::string out;
  for (const char c : text) out += fmt::format("{}{}{}", before, c, after);
  return out;
}
std::string around_lines(const std::string& text, const std::string& before,
                         const std::string& after = "") {
  return before + replace(text.substr(0, text.size() - 1), "\n", after + "\n" + before) + after;
}
std::string hex(std::string_view der, std::string_view before, std::string_view after) {
  std::string out;
  for (const char c : der) out += fmt::format("{}{:02X}{}", before, c & 0xff, after);
  return out;
}
std::string listing(std::string_view der) {
  std::string out;
  for (std::size_t at = 0; at < der.size(); at += 16) {
    out += fmt::format("{:08x}: {:<48} abcdef..\n", at, hex(der.substr(at, 16), "", " "));
  }
  return out;
}

Strings found_in(const std::string& contents) {
  const InputFile file = read_objects("f", contents);
  Strings found = file.errors;
  for (const InputObject& object : file.objects) found.emplace_back(as_text(object.der));
  return found;
}

TEST(Text, DecodesEachUnicodeForm) {
  const std::string expected = "ab\u20ac\U0001f600cde";
  EXPECT_EQ(decode_text("\xef\xbb\xbf" + expected), expected);
  const std::string little = "a\0b\0\xac\x20\x3d\xd8\x00\xde"s + "c\0d\0e\0"s;
  EXPECT_EQ(decode_text("\xff\xfe" + little), expected);
  EXPECT_EQ(decode_text(little), little);
  EXPECT_EQ(decode_text("\0\0\xfe\xff\0\x01\xf6\x00"s), "\U0001f600");
  EXPECT_EQ(decode_text("\xfe\xff\xd8\x3d\0x"s), "\ufffdx");
}

TEST(Text, EscapesWhatATerminalWouldObey) {
  EXPECT_EQ(escape_controls("a\x1b[2J\n\u00e9\xff\xc0\xaf"), "a\\x1b[2J\\x0a\u00e9\\xff\\xc0\\xaf");
  EXPECT_EQ(escape_controls(std::string{'\xe2', '\x80', '\xae', '\xc2', '\x9b'}), "\\u202e\\u009b");
}

TEST(Base64, MatchesKnownValuesAndRoundTrips) {
  EXPECT_EQ(base64("f") + base64("fo") + base64("foo"), "Zg==Zm8=Zm9v");
  for (std::size_t size = 0; size < 100; ++size) {
    EXPECT_EQ(decode_base64(base64(noise(size))), as_bytes(noise(size)).copy());
  }
  EXPECT_EQ(decode_base64(" Z m\r\n8"), as_bytes("fo").copy());
  for (const char* bad : {"Z", "Zg==Zg==", "Zm9*"}) EXPECT_FALSE(decode_base64(bad)) << bad;
}

TEST(Objects, EveryFormGivesTheSameCertificate) {
  const std::string clean = pem(kCertificate);
  const std::string bare = base64(kCertificate);
  const std::string trust = seq(seq(tlv(6, "\x2b\x06\x01")));
  const std::vector<std::pair<std::string, std::string>> forms = {
      {"DER", kCertificate},
      {"PEM", clean},
      {"CRLF", replace(clean, "\n", "\r\n")},
      {"CR", replace(clean, "\n", "\r")},
      {"one line", replace(clean, "\n", "")},
      {"spaces for line ends", replace(clean, "\n", " ")},
      {"no-break spaces", around_lines(clean, "\u00a0\u00a0")},
      {"dashes", replace(clean, "-----", "\u2014\u2013")},
      {"UTF-8 mark", "\xef\xbb\xbf" + clean},
      {"UTF-16LE", "\xff\xfe" + around_each(clean, "", "\0"s)},
      {"UTF-16BE", "\xfe\xff" + around_each(clean, "\0"s, "")},
      {"UTF-32LE", "\xff\xfe\0\0"s + around_each(clean, "", "\0\0\0"s)},
      {"padded with zeros", clean + std::string(500, '\0')},
      {"form encoding", replace(replace(replace(clean, "+", "%2B"), "\n", "%0A"), " ", "+")},
      {"UTF-16 hex", "\xff\xfe" + around_each(hex(kCertificate, "", ""), "", "\0"s)},
      {"indented", around_lines(clean, "\t  ", " ")},
      {"e-mail", around_lines(clean, "> > ")},
      {"comment", around_lines(clean, "// ")},
      {"patch", around_lines(clean, "+")},
      {"C string", around_lines(clean, "  \"", "\\n\"")},
      {"Java string", "String pem = " + around_lines(clean, "\"", "\\n\" +")},
      {"JSON", R"({"ca": ")" + replace(replace(clean, "\n", "\\r\\n"), "/", "\\/") + "\"}"},
      {"env file", "CA=" + replace(clean, "\n", "\\n")},
      {"URL", replace(replace(clean, "\n", "%0A"), " ", "%20")},
      {"s_client", "0 s:CN = Test\n---\nServer certificate\n" + clean + "subject=CN = Test\n---\n"},
      {"prose", "Copy from -----BEGIN CERTIFICATE----- to -----END CERTIFICATE-----:\n" + clean},
      {"old label", pem(kCertificate, "X509 CERTIFICATE")},
      {"wrong label", pem(kCertificate, "X509 CRL")},
      {"trusted", pem(kCertificate + trust, "TRUSTED CERTIFICATE")},
      {"trusted DER", kCertificate + trust},
      {"base64", bare + "\n"},
      {"base64 in a URL", replace(replace(replace(bare, "+", "%2B"), "/", "%2F"), "=", "%3D")},
      {"HTML", replace(replace(replace(clean, "+", "&#43;"), "/", "&#x2F;"), "=", "&#61;")},
      {"base64 of PEM", "ca.crt: " + base64(clean) + "\nname: x\n"},
      {"XML", "<X509Certificate>" + bare.substr(0, 64) + "&#13;\n" + bare.substr(64) + "</X>"},
      {"LDIF", "userCertificate:: " + bare.substr(0, 40) + "\n " + bare.substr(40) + "\ncn: x"},
      {"hex", hex(kCertificate, "", "")},
      {"hex with colons", hex(kCertificate, "", ":")},
      {"hex with \\x", hex(kCertificate, "\\x", "")},
      {"hex with no-break spaces", hex(kCertificate, "", "\u00a0")},
      {"C array", "unsigned char der[] = {" + hex(kCertificate, " 0x", ",") + "};"},
      {"listing", listing(kCertificate)},
      {"listing among text", "$ xxd leaf.der\n" + listing(kCertificate) + "$ exit\n"},
      {"hex among text", "der = " + hex(kCertificate, "", "") + "\nface = 1\n"},
      {"hex of PEM", hex(clean, "", "")},
      {"base64 three times", "tls.crt: " + base64(base64(base64(clean)))},
      {"base64 of PEM after text", "tls.crt: " + base64("Bag Attributes\n" + clean)},
      {"base64 of UTF-16", "tls.crt: " + base64("\xff\xfe" + around_each(clean, "", "\0"s))},
      {"base64 of PEM in PEM", pem(clean)},
      {"base64url", R"({"x":")" + replace(replace(bare, "+", "-"), "/", "_") + "\"}"},
      {"a token's header", base64(R"({"alg":"ES256","x5c":[")" + bare + "\"]}") + ".e30.c2ln"},
      {"joined literals", "der = \"" + bare.substr(0, 60) + "\" +\n  \"" + bare.substr(60) + "\";"},
      {"URL twice", replace(replace(clean, "\n", "%250A"), " ", "%2520")},
      {"bare in a comment", around_lines(clean.substr(28, clean.size() - 54), "// ")},
      {"DER after headers", "HTTP/1.1 200 OK\r\n\r\n" + kCertificate},
  };
  for (const auto& [form, contents] : forms) {
    EXPECT_EQ(found_in(contents), Strings{kCertificate}) << form;
  }
}

TEST(Objects, BundlesKeepOrderAndKind) {
  const std::string both = pkcs7(kCertificate, kCrl, tlv);
  for (const std::string& bundle :
       {pem(kCertificate) + pem(kKey, "PRIVATE KEY") + pem(kCrl, "X509 CRL"),
        replace(pem(kCertificate) + pem(kCrl, "X509 CRL"), "\n", ""), kCertificate + kKey + kCrl,
        kCertificate + pem(kCrl, "X509 CRL"), base64(kCertificate) + "\n" + base64(kCrl), both,
        pkcs7(kCertificate, kCrl, indefinite), pem(both, "PKCS7"), pem(both, "CMS"), pem(both),
        "Content-Type: application/pkcs7-mime\n\n" + base64(both)}) {
    ASSERT_EQ(found_in(bundle), (Strings{kCertificate, kCrl})) << escape_controls(bundle);
    const InputFile file = read_objects("f", bundle);
    EXPECT_EQ(file.objects[0].kind, ObjectKind::kCertificate);
    EXPECT_EQ(file.objects[1].kind, ObjectKind::kCrl);
    EXPECT_EQ(file.name_of(1), "f#2");
  }
}

TEST(Objects, NoBlockIsLostForBeingSavedInAnotherWay) {
  const std::string first = pem(kCertificate);
  const std::string second = pem(kCrl, "X509 CRL");
  const auto wide = [](const std::string& text) { return around_each(text, "", "\0"s); };
  for (const std::string& bundle :
       {replace(first, " ", "\u00a0") + second, first + "\ufeff" + second,
        first + replace(second, " ", "\xa0")}) {
    EXPECT_EQ(found_in(bundle), (Strings{kCertificate, kCrl})) << escape_controls(bundle);
  }
  for (const std::string& bundle :
       {wide(first), first + wide(second), first + "\xff\xfe" + wide(second),
        "\xff\xfe" + wide(first) + second}) {
    EXPECT_THAT(read_objects("f", bundle).errors, ElementsAre(HasSubstr("UTF-16")));
  }
}

TEST(Objects, FormsMayBeMixedInAnyOrder) {
  const auto forms = [](const std::string& der, std::string_view label) {
    const std::string block = pem(der, label);
    return Strings{block,
                   der,
                   "a: " + base64(der) + "\n",
                   "b: " + base64(base64(block)) + "\n",
                   "{" + hex(der, " 0x", ",") + "};\n",
                   "c=" + replace(replace(block, "\n", "%0A"), " ", "%20") + "\n"};
  };
  for (const std::string& first : forms(kCertificate, "CERTIFICATE")) {
    for (const std::string& second : forms(kCrl, "X509 CRL")) {
      EXPECT_EQ(found_in(first + second), (Strings{kCertificate, kCrl}))
          << escape_controls(first + second);
    }
  }
}

TEST(Objects, WhatCannotBeReadIsAnErrorWithItsLine) {
  const std::string block = pem(kCertificate);
  const std::string bare = base64(kCertificate);
  for (const std::string& lost :
       {bare.substr(1), bare.substr(2), bare.substr(3), bare.substr(64), "*" + bare.substr(1),
        base64(block).substr(1), base64(base64(block).substr(2)),
        base64("\x1f\x8b\x08" + noise(200)), base64(seq(kV1Fields)), base64(kCertificate.substr(4)),
        replace(replace(block, "CERTIFICATE", "PRIVATE KEY"), "MII", "M*I")}) {
    const InputFile file =
        read_objects("f", "one\ntwo\nleaf: " + lost + "\n" + pem(kCrl, "X509 CRL"));
    EXPECT_THAT(file.errors, ElementsAre(StartsWith("line 3: "))) << lost;
    EXPECT_EQ(file.objects.size(), 1U) << lost;
  }
  EXPECT_THAT(read_objects("f", kCertificate + kCertificate.substr(9)).errors,
              ElementsAre(HasSubstr("what looks like a certificate")));
  std::string deep = block;
  for (int layer = 0; layer < 17; ++layer) deep = base64(deep);
  EXPECT_THAT(found_in(deep), ElementsAre(HasSubstr("more than 16 layers")));
}

TEST(Objects, KeysTokensAndSignaturesAreNotTakenForDamage) {
  const std::string text = fmt::format("n: {}\ntoken: {}\nModulus:\n {}\ntls.key: {}\n",
                                       base64(noise(256)), base64(R"({"sub":"a service account"})"),
                                       hex(noise(256), "", ":"), base64(pem(kKey, "PRIVATE KEY")));
  const InputFile file = read_objects("f", text + pem(kCertificate));
  EXPECT_THAT(file.errors, IsEmpty());
  EXPECT_THAT(file.notes, ElementsAre(HasSubstr("a private key (line 5)")));
}

TEST(Objects, DataOfNoKnownKindIsNamed) {
  std::string decimal;
  for (const char c : kCertificate) decimal += fmt::format("{}, ", c & 0xff);
  for (const std::string& data : {base64(noise(400)), decimal, hex(kCertificate, "", "").substr(1),
                                  x509::lower_case(base64(kCertificate))}) {
    const InputFile file = read_objects("f", "\nthing: " + data + "\n" + pem(kCertificate));
    EXPECT_THAT(file.errors, IsEmpty());
    EXPECT_THAT(file.unopened, ElementsAre("data of no known kind (line 2)")) << data;
  }
  std::string entries;
  while (entries.size() < 2'000'000) entries += "    Serial Number: 4F2A\n";
  EXPECT_THAT(read_objects("f", entries + pem(kCrl, "X509 CRL")).notes, IsEmpty());
  const std::string described = "Certificate:\n    Signature Algorithm: ED25519\n" +
                                hex(noise(256), "", ":") + "\n" + pem(kCertificate);
  EXPECT_THAT(read_objects("f", described).notes, IsEmpty());
}

TEST(Objects, TrustSettingsSayWhatAnAnchorIsFor) {
  const auto list = [](int tag, Bytes id) { return tlv(tag, tlv(6, std::string(as_text(id)))); };
  const auto allows = [](const std::string& settings, const std::vector<Buffer>& purposes) {
    const InputFile file =
        read_objects("f", pem(kCertificate + seq(settings), "TRUSTED CERTIFICATE"));
    EXPECT_EQ(as_text(file.objects.at(0).der), kCertificate);
    return allow_purposes(file.objects.at(0).trust_settings, purposes);
  };
  const std::vector<Buffer> server = {oid::kServerAuth.bytes().copy()};
  const std::string clients_only = list(0x30, oid::kClientAuth) + list(0xa0, oid::kServerAuth);
  EXPECT_TRUE(allows("", server));
  EXPECT_TRUE(allows(tlv(12, "an alias"), server));
  EXPECT_TRUE(allows(list(0x30, oid::kAnyExtendedKeyUsage), server));
  EXPECT_TRUE(allows(clients_only, {}));
  EXPECT_FALSE(allows(clients_only, server));
  EXPECT_FALSE(allows(list(0x30, oid::kClientAuth), server));
  EXPECT_FALSE(allows(list(0xa0, oid::kServerAuth), {}));
}

TEST(Objects, ListsAndStoresAreOpened) {
  const std::string other = seq(seq(kV1Fields) + kSignature);
  const auto entry = [](char type, const std::string& value) {
    const std::string size{static_cast<char>(value.size()), static_cast<char>(value.size() >> 8)};
    return type + "\0\0\0\1\0\0\0"s + size + "\0\0"s + value;
  };
  const std::string store = "\0\0\0\0CERT"s + entry(3, noise(20)) + entry(32, kCertificate) +
                            entry(32, other) + std::string(12, '\0');
  const std::string path = seq(kCertificate + other);
  const std::string pair = seq(tlv(0xa0, kCertificate) + tlv(0xa1, other));
  for (const std::string& bundle :
       {store, path, pair, "sst: " + base64(store), pem(path), pem(pair, "CERTIFICATE PAIR")}) {
    EXPECT_EQ(found_in(bundle), (Strings{kCertificate, other})) << escape_controls(bundle);
  }
  EXPECT_EQ(found_in(seq(tlv(0xa1, other))), Strings{other});
  for (const std::string& bundle : {store, path, pair}) {
    EXPECT_THAT(found_in(bundle.substr(0, bundle.size() - 50)),
                ElementsAre(HasSubstr("cut off"), kCertificate));
  }
}

TEST(Objects, AListingMayLeaveOutRepeatedLines) {
  const std::string der = seq(seq(kV1Fields) + kAlgorithm + tlv(3, std::string(200, 'A')));
  std::string shortened = listing(der);
  const std::size_t start = shortened.find("000000b0");
  shortened.replace(start, shortened.find("00000100") - start, "*\n");
  EXPECT_EQ(found_in(shortened), Strings{der});
  EXPECT_THAT(found_in(replace(shortened, "00000100", "f0000000")),
              ElementsAre(HasSubstr("cut off")));
}

TEST(Objects, FaultyDerIsHandedOnUntouched) {
  for (const std::string& faulty :
       {indefinite(0x30, kParts), "\x30\x83\0"s + kCertificate.substr(2), tlv(0x31, kParts),
        kCertificate + "\0"s, kCertificate + seq(""), "\x30\x84\xff\xff\xff\xff" + kParts,
        seq(tlv(0x31, kV1Fields) + kSignature), seq(seq(kOne) + kSignature), seq(kOne)}) {
    for (const std::string& wrapped : {faulty, pem(faulty), base64(faulty), hex(faulty, "", " ")}) {
      EXPECT_EQ(found_in(wrapped), Strings{faulty}) << escape_controls(wrapped);
    }
  }
  const std::string faulty = indefinite(0x30, kParts);
  EXPECT_EQ(found_in(pkcs7(faulty + kCertificate, "", indefinite)),
            (Strings{faulty, kCertificate}));
  EXPECT_EQ(found_in(pem(kCertificate.substr(0, 99))), Strings{kCertificate.substr(0, 99)});
}

TEST(Objects, PemInsideACertificateIsNotAWrapper) {
  const std::string outer = seq(seq(kV1Fields + tlv(0xa3, "\n" + pem(kCertificate))) + kSignature);
  EXPECT_EQ(found_in(outer), Strings{outer});
}

TEST(Objects, OtherFilesAreNamed) {
  const std::vector<std::pair<std::string, std::string>> files = {
      {"", "is empty"},
      {"\xff\xfe\n\0"s, "is empty"},
      {"0 results\n", "holds no certificate"},
      {"photo: MIIAAAAAAAAAAAAAAAAA\n", "holds no certificate"},
      {base64("thirty characters of some text") + ": a key\n", "holds no certificate"},
      {"\x1f\x8b\x08", "gzip"},
      {kRequest, "certificate request"},
      {pem(kRequest), "certificate request"},
      {seq(seq(seq(seq(seq(kAlgorithm + tlv(4, noise(20)) + tlv(4, noise(20)) + kOne))))),
       "an OCSP request"},
      {seq(tlv(0xa0, tlv(2, "\x02")) + kV1Fields), "a bare TBSCertificate"},
      {pem(seq(kV1Fields)), "a bare TBSCertificate"},
      {seq(kOne + kAlgorithm + kName + kTime), "a bare TBSCertList"},
      {"\xfe\xed\xfe\xed" + kCertificate, "Java key store"},
      {seq(tlv(2, "\x03") + seq(kDataType)), "PKCS #12"},
      {kPublicKey, "a public key"},
      {seq(kAlgorithm + tlv(4, noise(48))), "a private key"},
      {pem(seq(kOne + tlv(4, noise(32)))), "a private key"},
      {pem(kKey.substr(0, 30), "RSA PRIVATE KEY"), "a private key"},
      {pkcs7("", "", tlv), "with nothing in it"},
      {kCertificate.substr(0, 100), "a certificate is cut off (truncated): it declares 342 bytes"},
      {base64(kCrl).substr(0, 101), "a CRL is cut off"},
      {"\n\n" + pem(kCertificate).substr(0, 100), "line 3: the CERTIFICATE block is cut off"},
      {pem(kCertificate).substr(100), "no BEGIN line"},
      {replace(pem(kCertificate), "MII", "M*I"), "not valid base64"},
      {pem(""), "block is empty"},
  };
  for (const auto& [contents, message] : files) {
    EXPECT_THAT(found_in(contents), ElementsAre(HasSubstr(message)));
  }
}

TEST(Objects, ADamagedBlockSparesItsNeighbours) {
  EXPECT_THAT(found_in(pem(kCrl).substr(0, 90) + "\n" + pem(kCertificate)),
              ElementsAre(HasSubstr("cut off"), kCertificate));
}

TEST(Objects, NoPrefixPassesAsWhole) {
  for (const std::string& whole : {kCertificate, pkcs7(kCertificate, kCrl, indefinite), kKey}) {
    for (std::size_t size = 0; size < whole.size(); ++size) {
      EXPECT_THAT(read_objects("f", whole.substr(0, size)).errors, testing::SizeIs(1)) << size;
    }
  }
}

TEST(Objects, DeepNestingNeedsNoStack) {
  std::string deep;
  for (int i = 0; i < 1'000'000; ++i) deep += "\x30\x80";
  EXPECT_THAT(found_in(deep), ElementsAre(HasSubstr("cut off")));
  deep.append(deep.size(), '\0');
  EXPECT_EQ(read_objects("f", deep).objects.size(), 1U);
}

TEST(Paths, ADirectoryIsWalkedOnce) {
  const support::Scratch scratch;
  scratch.write("b.pem", pem(kCertificate));
  scratch.write("notes.txt", "hello");
  scratch.write("sub/c.crl", kCrl);
  ASSERT_EQ(symlink("b.pem", scratch.path("a-link").c_str()), 0);
  ASSERT_EQ(symlink("..", scratch.path("sub/up").c_str()), 0);
  ASSERT_EQ(symlink("loop", scratch.path("loop").c_str()), 0);
  ASSERT_EQ(mkfifo(scratch.path("pipe").c_str(), 0600), 0);
  Strings names;
  std::size_t notes = 0;
  read_paths({scratch.path()}, [&](const InputFile& file) {
    EXPECT_THAT(file.errors, IsEmpty());
    notes += file.notes.size();
    if (!file.objects.empty()) names.push_back(file.name);
  });
  EXPECT_THAT(names, ElementsAre(scratch.path("b.pem"), scratch.path("sub/c.crl")));
  EXPECT_EQ(notes, 3U);
}

TEST(Paths, WhatCannotBeReadSaysWhy) {
  const support::Scratch scratch;
  const support::Scratch empty;
  const std::string huge = scratch.write("huge", "");
  ASSERT_EQ(truncate(huge.c_str(), (off_t{support::kMaxFileMebibytes} << 20) + 1), 0);
  Strings errors;
  read_paths({scratch.path("missing"), huge, empty.path()},
             [&](const InputFile& file) { errors.push_back(file.errors.at(0)); });
  EXPECT_THAT(errors, ElementsAre("No such file or directory", HasSubstr("limit of 256 MiB"),
                                  HasSubstr("directory with no certificate")));
  EXPECT_THAT(support::read_file("/dev/zero", 1).error(), HasSubstr("limit of 1 MiB"));
}

}  // namespace
}  // namespace dervish::input
