// Whatever the builder makes is read as what it is, in every form.
#include <dervish/x509/oids.h>
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "conformance/builder/chain.h"
#include "conformance/der_tree/random.h"
#include "input/base64.h"
#include "input/objects.h"
#include "input/pem.h"

namespace dervish::input {
namespace {

namespace build = conformance::build;
using conformance::Random;

// Bytes that are rich in what other objects and wrappers are known by.
Buffer misleading(Random& random, std::size_t size) {
  Buffer bytes;
  while (bytes.size() < size) {
    bytes.push_back(random.octet());
    append(bytes, build::hex(random.pick<std::string_view>(
                      {"", "3020", "301e", "301e170d", "a003020102", "3082", "0603551d", "1f8b08",
                       "fffe", "0000", "0a2d2d2d2d2d424547494e20"})));
  }
  return Bytes(bytes).drop(bytes.size() - size).copy();
}

build::Der any_serial(Random& random) {
  return build::unsigned_integer(misleading(random, 2 + random.below(18)));
}

void vary(build::Signed& object, Random& random) {
  using build::KeyKind;
  object.signer = {random.pick({KeyKind::kP256, KeyKind::kEd25519, KeyKind::kRsa2048})};
  object.issuer = build::named(std::string(random.pick<std::size_t>({1, 20, 64, 3000}), 'n'));
  object.extensions.add(build::extension(
      build::test_policy(1), build::octet_string(misleading(random, random.below(300)))));
  if (random.one_in(4)) {
    object.version = {};
    object.extensions = {};
  }
}

Buffer any_certificate(Random& random) {
  auto made = random.one_in(2) ? build::Certificate::authority("A CA", 1)
                               : build::Certificate::end_entity("A leaf", 0);
  vary(made, random);
  made.serial = any_serial(random);
  if (random.one_in(3)) made.not_after = build::generalized_time(build::kNow * 2);
  return made.encode(made);
}

Buffer any_crl(Random& random, std::size_t entries) {
  build::Crl made;
  vary(made, random);
  if (random.one_in(4)) made.next_update.clear();
  while (made.entries.size() < entries) {
    const bool with_reason = !made.version.empty() && random.one_in(3);
    made.revoke(any_serial(random),
                with_reason ? std::optional(x509::CrlReason::kSuperseded) : std::nullopt);
  }
  return made.encode(build::Certificate::authority("A CA", 1));
}

std::string in_lines(std::string_view text, std::size_t width, std::string_view end) {
  std::string out;
  for (std::size_t at = 0; at < text.size(); at += width) {
    out.append(text.substr(at, width)).append(end);
  }
  return out;
}

std::string in_pkcs7(Bytes der, unsigned field) {
  using namespace build;
  const Der fields =
      sequence({integer(1), set_of({}), sequence({object_id(dotted("1.2.840.113549.1.7.1"))}),
                tagged(field, {der}), set_of({})});
  return std::string(
      as_text(sequence({object_id(dotted("1.2.840.113549.1.7.2")), tagged(0, {fields})})));
}

std::vector<std::string> every_form(Bytes der, ObjectKind kind) {
  const bool is_crl = kind == ObjectKind::kCrl;
  const std::string raw(as_text(der));
  const std::string block = encode_pem(is_crl ? "X509 CRL" : "CERTIFICATE", der);
  const std::string bare = encode_base64(der);
  const std::string bundle = in_pkcs7(der, is_crl ? 1 : 0);
  std::string escaped;
  for (const char c : block) escaped += c == '\n' ? "\\n" : std::string(1, c);
  std::string listed;
  for (std::size_t at = 0; at < der.size(); at += 16) {
    listed += fmt::format("{:08x}: {}\n", at, in_lines(to_hex(der.drop(at).take(16)), 4, " "));
  }
  std::string store = std::string(4, '\0') + "CERT";
  for (const std::size_t word : {std::size_t{is_crl ? 33U : 32U}, std::size_t{1}, der.size()}) {
    for (unsigned shift = 0; shift < 32; shift += 8) store += static_cast<char>(word >> shift);
  }
  return {raw,
          block,
          encode_pem(is_crl ? "CERTIFICATE" : "X509 CRL", der),
          "\xff\xfe" + in_lines(block, 1, std::string(1, '\0')),
          R"({"pem": ")" + escaped + "\"}",
          "kind: Secret\ndata: " + encode_base64(as_bytes(block)) + "\ntype: Opaque\n",
          bare,
          in_lines(bare, 16, "\r\n"),
          "Subject: test\n\n" + in_lines(bare, 76, "\n") + "\nRegards\n",
          "<X509Data>" + bare + "</X509Data>",
          to_hex(der),
          "der = " + in_lines(to_hex(der), 2, ":") + "\nface = 1\n",
          listed,
          "HTTP/1.1 200 OK\r\n\r\n" + raw,
          bundle,
          in_pkcs7(der, is_crl ? 0 : 1),
          encode_pem("PKCS7", as_bytes(bundle)),
          store + raw + std::string(12, '\0')};
}

void expect_read_as(ObjectKind kind, const Buffer& der) {
  const std::vector<std::string> forms = every_form(der, kind);
  for (std::size_t form = 0; form < forms.size(); ++form) {
    SCOPED_TRACE(fmt::format("form {}", form));
    const InputFile file = read_objects("f", forms[form]);
    ASSERT_EQ(file.errors, std::vector<std::string>{});
    ASSERT_EQ(file.notes, std::vector<std::string>{});
    ASSERT_EQ(file.objects.size(), 1U);
    EXPECT_EQ(file.objects[0].kind, kind);
    EXPECT_TRUE(file.objects[0].der == Bytes(der));
  }
}

TEST(Forms, AnyCertificateOrCrlIsReadAsWhatItIs) {
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    expect_read_as(ObjectKind::kCertificate, any_certificate(random));
    expect_read_as(ObjectKind::kCrl, any_crl(random, random.pick<std::size_t>({0, 1, 2, 40})));
  }
}

TEST(Forms, SoIsACrlOfManyEntries) {
  Random random(1);
  expect_read_as(ObjectKind::kCrl, any_crl(random, 10'000));
}

}  // namespace
}  // namespace dervish::input
