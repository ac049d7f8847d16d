// Distinguished names and general names: sound ones, other spellings, and faulty ones.
#include "conformance/mutation/operators/vocabulary.h"

namespace dervish::conformance::mutation {
namespace {

Der stock_rdn(const Site& at) {
  return rdn(oid::kCommonName, utf8("Test " + std::to_string(at.position)));
}

// A value that string preparation (RFC 4518, by way of RFC 5280 7.1) makes equal to "Test " + word.
Der respelt(const std::string& word, Random& random) {
  const std::string plain = "Test " + word;
  return random.pick<Der>({printable(plain), utf8(recased(plain, random)),
                           printable(recased(plain, random)), utf8("Test   " + word),
                           utf8("  " + plain + ' '), utf8("Test\u00a0" + word),
                           utf8("Te\u00adst " + word), utf8("\uff34est " + word)});
}

Wrong<Der> faulty_rdn(Random& random) {
  const std::string word = label(random);
  const auto unit = [](Bytes value) { return rdn(oid::kOrganizationalUnitName, value); };
  const auto with = [&word](der::Tag tag, Bytes stray) {
    return element(tag, join({as_bytes(word), stray}));
  };
  const Der title = attribute(oid::kTitle, utf8(word));
  const Der longer = attribute(oid::kSurname, utf8(word + word));
  return random.pick<Wrong<Der>>({
      {kNameRdnEmpty, set_of({})},
      {kDerSetOfNotSorted, unsorted_set({longer, title})},
      {kNameAttributeEmpty, unit(utf8(""))},
      {kNameAttributeTooLong, unit(utf8(std::string(65 + random.below(200), 'u')))},
      {kNameAttributeWrongType,
       unit(random.pick<Der>({ia5(word), text(der::kNumericString, "1")}))},
      {kNameAttributeWrongType, rdn(oid::kCountryName, utf8("US"))},
      {kNameCountryLength, rdn(oid::kCountryName, printable(random.pick({"U", "USA"})))},
      {kNameDomainComponentNotALabel, rdn(oid::kDomainComponent, ia5(word + ".example"))},
      {kDerPrintableStringAlphabet, unit(printable(word + random.pick({"@", "*", "_", "&", "!"})))},
      {kDerIa5StringAlphabet, rdn(oid::kDomainComponent, with(der::kIa5String, hex("e9")))},
      {kDerUtf8StringInvalid,
       unit(with(der::kUtf8String, hex(random.pick({"c3", "c0af", "eda080", "ff", "f4908080"}))))},
      {kDerBmpStringInvalid, unit(element(der::kBmpString, hex(random.pick({"004100", "d800"}))))},
      {kDerUniversalStringInvalid, unit(element(der::kUniversalString, hex("0000004100")))},
  });
}

Wrong<Der> faulty_general_name(Random& random) {
  const std::string domain = host(random);
  const Buffer address = random_octets(random.pick<std::size_t>({1, 3, 5, 8, 15, 17, 32}), random);
  return random.pick<Wrong<Der>>({
      {kGeneralNameEmpty, random.pick<Der>({dns_name(""), email_name(""), uri_name("")})},
      {kGeneralNameDnsSyntax,
       dns_name(random.pick({" ", ".", "a..", "-a.", "a b.", "a_b."}) + domain)},
      {kGeneralNameDnsSyntax, dns_name(std::string(64, 'a') + '.' + domain)},
      {kGeneralNameEmailSyntax,
       email_name(random.pick({"", "@", "a@b@", "A <a@", "a b@"}) + domain)},
      {kGeneralNameUriSyntax, uri_name(random.pick({"", "//", "/", "http:// "}) + domain)},
      {kGeneralNameUriHost, uri_name(random.pick({"http://", "http://a..example/"}))},
      {kGeneralNameIpLength, element(der::context(7), address)},
      {kDerIa5StringAlphabet, dns_name("\u00e9" + domain)},
  });
}

}  // namespace

void add_name_operators(Operators& all) {
  all.keeps("subject", kCertificates, [](Site& at) {
    at.reset_names();
    at.certificate().subject =
        sequence({random_rdn(at.random), stock_rdn(at), random_rdn(at.random)});
  });
  all.keeps("alternative-names", kCertificates, [](Site& at) {
    at.reset_names();
    const Der names = sequence({random_general_name(at.random),
                                at.random.one_in(2) ? random_general_name(at.random) : Der{}});
    const bool only_names = at.place == kLeaf && at.random.one_in(4);
    if (only_names) {
      at.certificate().subject = sequence({});
      at.reset_usage(kDigitalSignature);
    }
    const bool of_subject = only_names || !at.random.one_in(4);
    at.extensions().set(extension(of_subject ? oid::kSubjectAltName : oid::kIssuerAltName, names)
                            .critical(only_names));
  });
  // An issuer has to spell its name in one way (4.1.2.6), but a verifier has to match any (7.1).
  all.twins("respelt-issuer", kIssued, [](Site& at, bool broken) {
    at.reset_names();
    const std::string word = label(at.random) + " Issuer";
    at.issuer().subject = named("Test " + word);
    at.certificate().issuer = test_name({rdn(oid::kCommonName, respelt(word, at.random))});
    if (!broken) at.chain.options.strictness = Strictness::kVerifier;
    return kPathIssuerEncodingDiffers;
  });
  all.breaks("faulty-attribute", kCertificates, [](Site& at) {
    at.reset_names();
    const auto [rule, faulty] = faulty_rdn(at.random);
    at.certificate().subject = test_name({faulty, stock_rdn(at)});
    return rule;
  });
  all.breaks("faulty-general-name", kCertificates, [](Site& at) {
    at.reset_names();
    const auto [rule, faulty] = faulty_general_name(at.random);
    const Der before = at.random.one_in(2) ? random_general_name(at.random) : Der{};
    at.extensions().set(at.random.one_in(4) ? issuer_alt_name({before, faulty})
                                            : subject_alt_name({before, faulty}));
    return rule;
  });
  all.breaks("empty-subject", kCertificates, [](Site& at) {
    at.reset_names();
    at.certificate().subject = sequence({});
    if (at.place != kLeaf) return kCertSubjectEmptyInCa;
    if (at.random.one_in(2)) return kCertSubjectEmptyWithoutSan;
    at.extensions().set(subject_alt_name({random_general_name(at.random)}));
    return kExtSanNotCritical;
  });
  all.breaks("email-only-in-subject", kCertificates, [](Site& at) {
    at.reset_names();
    at.certificate().subject = test_name({rdn(oid::kEmailAddress, ia5(mailbox(at.random)))});
    return kCertSubjectEmailNotInSan;
  });
}

}  // namespace dervish::conformance::mutation
