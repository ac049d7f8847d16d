#include <dervish/der/writer.h>
#include <dervish/x509/name.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <gtest/gtest.h>

namespace dervish::x509 {
namespace {

using namespace std::string_view_literals;

struct Value {
  std::string_view text;
  der::Tag tag = der::kUtf8String;
  Bytes type = oid::kCommonName;
};

// One RDN of these attributes, in the order given.
Buffer encode(std::initializer_list<Value> values) {
  der::Writer out;
  out.sequence([&] {
    out.nested(der::kSet, [&] {
      for (const Value& value : values) {
        out.sequence([&] {
          out.oid(value.type);
          out.element(value.tag, as_bytes(value.text));
        });
      }
    });
  });
  return out.take();
}

Name read(Bytes encoded) {
  der::Reader in(encoded, nullptr);
  return Name::read(in, "");
}

bool match(const Value& a, const Value& b, NameMatching matching = NameMatching::kRfc4518) {
  return names_match(read(encode({a})), read(encode({b})), matching);
}

TEST(NameMatching, FollowsRfc4518) {
  EXPECT_TRUE(match({"  Test   CA "}, {"test ca", der::kPrintableString}));
  EXPECT_TRUE(match({"Stra\u00dfe"}, {"STRASSE"}));
  EXPECT_TRUE(match({"e\u0301"}, {"\u00c9"}));
  EXPECT_TRUE(match({"\ufb01\u00adn\u200b"}, {"fin"}));
  EXPECT_TRUE(match({"a\tb\u00a0\u3000c"}, {"a b c"}));
  EXPECT_TRUE(match({"\0A\0\xe9"sv, der::kBmpString}, {"a\u00e9"}));
  EXPECT_TRUE(match({"\0\0\0A"sv, der::kUniversalString}, {"a", der::kTeletexString}));
  EXPECT_FALSE(match({"a b"}, {"ab"}));
  EXPECT_FALSE(match({"\u00e9"}, {"e"}));
  EXPECT_FALSE(match({" \u0301"}, {"\u0301"}));
  EXPECT_FALSE(match({"a"}, {"a", der::kUtf8String, oid::kTitle}));
  EXPECT_FALSE(match({"a"}, {"a", der::kOctetString}));
}

TEST(NameMatching, ProhibitedCharactersLeaveOnlyTheSameOctets) {
  for (const std::string odd : {"\ue000", "\ufffd", "\U0001f600", "\xff"}) {
    EXPECT_TRUE(match({"a" + odd}, {"a" + odd}));
    EXPECT_FALSE(match({"a" + odd}, {"A" + odd}));
  }
}

TEST(NameMatching, OnlySomeIa5AttributesIgnoreCase) {
  const auto same = [](Bytes type) {
    return match({"Example", der::kIa5String, type}, {"eXAMPLE", der::kIa5String, type});
  };
  EXPECT_TRUE(same(oid::kDomainComponent));
  EXPECT_TRUE(same(oid::kEmailAddress));
  EXPECT_FALSE(same(oid::kUserId));
}

TEST(NameMatching, LegacyRulesPrepareOnlyPrintableString) {
  constexpr NameMatching kLegacy = NameMatching::kLegacy;
  EXPECT_TRUE(match({" A  b", der::kPrintableString}, {"a B ", der::kPrintableString}, kLegacy));
  EXPECT_FALSE(match({"A"}, {"a"}, kLegacy));
  EXPECT_FALSE(match({"a"}, {"a", der::kPrintableString}, kLegacy));
}

TEST(NameMatching, AnRdnIsASet) {
  const Buffer one = encode({{"a"}, {"B"}});
  EXPECT_TRUE(names_match(read(one), read(encode({{"b"}, {"A"}})), NameMatching::kRfc4518));
  const std::string part = comparison_form(read(encode({{"a"}})), NameMatching::kRfc4518);
  EXPECT_FALSE(comparison_form(read(one), NameMatching::kRfc4518).starts_with(part));
}

TEST(NameOutline, AValueThatCannotBePreparedMightBeAnyOfItsType) {
  const auto might = [](std::initializer_list<Value> a, std::initializer_list<Value> b) {
    const NameOutline first(read(encode(a)), NameMatching::kRfc4518);
    const NameOutline second(read(encode(b)), NameMatching::kRfc4518);
    EXPECT_EQ(first.might_match(second), second.might_be_within(first));
    return first.might_match(second);
  };
  EXPECT_TRUE(might({{"a\u20b9"}}, {{"b"}}));
  EXPECT_TRUE(might({{"A "}}, {{"a", der::kVisibleString}}));
  EXPECT_TRUE(might({{"a"}, {"\u20b9"}}, {{"a"}, {"z"}}));
  EXPECT_FALSE(might({{"a\u20b9"}}, {{"a\u20b9", der::kUtf8String, oid::kTitle}}));
  EXPECT_FALSE(might({{"a"}}, {{"b", der::kVisibleString}}));
  EXPECT_FALSE(might({{"\u20b9"}}, {{"a"}, {"b"}}));
}

TEST(NameText, EscapesSeparatorsAndControls) {
  EXPECT_EQ(to_string(read(encode({{"a,b\x1b[0m"}, {"\x01", der::kInteger, oid::kTitle}}))),
            "CN=a\\,b\\1b[0m + title=#020101");
}

void expect_grammar(bool (*accepts)(std::string_view), std::initializer_list<std::string_view> good,
                    std::initializer_list<std::string_view> bad) {
  for (const std::string_view text : good) EXPECT_TRUE(accepts(text)) << text;
  for (const std::string_view text : bad) EXPECT_FALSE(accepts(text)) << text;
}

TEST(NameSyntax, Hosts) {
  expect_grammar(is_host_name,
                 {"a", "1a.example", "1.example", "a--b.EXAMPLE", std::string(63, 'a')},
                 {"", ".", "a.", ".a", "a..b", "-a.b", "a-.b", "a_b.c", "192.0.2.1", "*.a", "a b",
                  "a\0.b"sv, std::string(64, 'a')});
  expect_grammar(has_valid_ace_labels,
                 {"xn--bcher-kva.example", "XN--628h.example", "ab--c.example"},
                 {"xn--0.example", "a.xn--99999999999999999999"});
}

TEST(NameSyntax, Mailboxes) {
  expect_grammar(
      [](std::string_view text) { return parse_mailbox(text).has_value(); },
      {"a@b", "a.b+*@example.com", R"("a @\"b"@example.com)", "a@[192.0.2.1]", "a@[IPv6:::1]"},
      {"", "a", "@b", "a@", "a@b@c", "a..b@c", "<a@b>", "a b@c", R"("a\"@b)", "a@[::1]"});
  EXPECT_EQ(parse_mailbox("\"a\"@B"), parse_mailbox("a@b"));
  EXPECT_NE(parse_mailbox("A@b"), parse_mailbox("a@b"));
}

TEST(NameSyntax, Uris) {
  expect_grammar(
      [](std::string_view text) { return parse_uri(text).has_value(); },
      {"http://a", "urn:x:y", "ldap:///cn=a%20b?c;binary", "x+y://u:p@[::1]:80/a?b#c"},
      {"", "/a", "//a", "1a://b", "http://a b", "http://a/%2", "http://a/%-1", "http://a:b",
       "http://[::1", "http://[a]", "http://a@b@c", "http://a/#b#c", "http://a\\b"});
  EXPECT_EQ(parse_uri("https://good.example@bad.example:1/x@y")->host, "bad.example");
  EXPECT_EQ(normalize_uri("HTTP://Ex%41mple.COM:80"), "http://example.com/");
  EXPECT_EQ(normalize_uri("ldap://a:389/B/./c/../%7e%2f/.."), "ldap://a/B/");
  EXPECT_EQ(normalize_uri("http://B%C3%BCcher.example/"), "http://xn--bcher-kva.example/");
  EXPECT_EQ(normalize_uri("http://a%2Fb/"), "http://a%2fb/");
  EXPECT_EQ(normalize_uri("https://a:80/%7e%2f"), "https://a:80/~%2F");
  EXPECT_EQ(normalize_uri("http:/a/..//b/c"), "http:/.//b/c");
}

TEST(NameSyntax, AddressesAreWrittenAsInRfc5952) {
  for (const char* text : {"192.0.2.1", "::", "2001:db8::1", "2001:db8:0:1:1:1:1:1",
                           "2001:db8::1:0:0:1", "::ffff:c000:201"}) {
    EXPECT_EQ(format_ip_address(parse_ip_address(text).value()), text);
  }
  EXPECT_EQ(parse_ip_address("192.0.2.01"), std::nullopt);
}

}  // namespace
}  // namespace dervish::x509
