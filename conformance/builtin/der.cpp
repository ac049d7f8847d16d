// The encoding rules. Each fault stands first in a field that every implementation reads, and its
// other forms inside an otherName, where any type may.

#include "conformance/builtin/group.h"

namespace dervish::conformance::builtin {
namespace {

using der::kGeneralizedTime;
using der::kUtcTime;

void any_value(const Spot& spot, Bytes value) {
  alt_names(spot, join({dns_name("leaf.example.com"), other_name(kUnknownId, sequence({value}))}));
}

void serial(const Spot& spot, Bytes value) {
  if (spot.place == kCrl) {
    spot.crl().revoke(value);
  } else {
    spot.certificate().serial = value.copy();
  }
}

void start_time(const Spot& spot, Bytes value) {
  (spot.place == kCrl ? spot.crl().this_update : spot.certificate().not_before) = value.copy();
}

void end_time(const Spot& spot, Bytes value) {
  (spot.place == kCrl ? spot.crl().next_update : spot.certificate().not_after) = value.copy();
}

void common_name(const Spot& spot, Bytes value) {
  subject_rdns(spot, rdn(oid::kCommonName, value));
}

// The encoded `critical` of an extension that is critical, and of one that is not.
void true_flag(const Spot& spot, Bytes value) {
  if (spot.place == kCrl) {
    spot.extensions().set(issuing_distribution_point({.only_users = true}));
  }
  spot.extensions().list.at(2).flag = value.copy();
}

void false_flag(const Spot& spot, Bytes value) {
  spot.extensions().at(oid::kAuthorityKeyIdentifier).flag = value.copy();
}

void extension_id(const Spot& spot, Bytes content) {
  spot.extensions().add(extension(content, null()));
}

void add_structure(Vectors& v) {
  const Slot any = hex_for(any_value);
  const Slot constraints = hex_for(extension_value(basic_constraints(false)));
  v.rule(kDerTruncated)
      .breaks("last-octet-cut", [](Signed& o) { o.edit_encoded = [](Der& d) { d.pop_back(); }; })
      .at(kObjects)
      .into(hex_for(extension_value(issuer_alt_name({}))))
      .breaks({{"extension-value", "30 04 82 01 61"}})
      .keeps({{"extension-value", "30 03 82 01 61"}})
      .into(any)
      .breaks({{"contents", "04 02 00"},
               {"no-length", "04"},
               {"long-length", "04 82 01"},
               {"high-tag", "9f 81"},
               {"four-gigabytes", "04 84 ff ff ff ff"},
               {"length-wraps-at-64-bits", "04 89 01 00 00 00 00 00 00 00 01 00"}});
  v.rule(kDerTrailingData)
      .breaks("after-the-object",
              [](Signed& o) { o.edit_encoded = [](Der& d) { d.push_back(0); }; })
      .breaks("in-validity", [](Certificate& c) { append(c.not_after, null()); })
      .breaks("in-algorithm",
              [](Signed& o) { o.claim_algorithm(algorithm(kUnknownId, hex("05 00 05 00"))); })
      .at(kObjects)
      .into(hex_for(extension_value(issuer_alt_name({}))))
      .breaks({{"after-extension-value", "30 03 82 01 61 00"}})
      .keeps({{"nothing-after", "30 03 82 01 61"}})
      .into(alt_names)
      .breaks({{"two-names-in-directory-name", directory_name(repeat(named("A"), 2))},
               {"two-values-in-other-name", other_name(kUnknownId, repeat(null(), 2))}});
  v.rule(kDerMissingElement)
      .breaks("not-after", [](Certificate& c) { c.not_after = {}; })
      .breaks("signature", [](Signed& o) { o.edit_signature = [](Der& d) { d.clear(); }; })
      .keeps("optional-fields-absent", basic_constraints(false))
      .at(kObjects)
      .breaks("extension-value-empty", issuer_alt_name({}).with_value({}))
      .breaks("attribute-value", [](const Spot& s) { subject_rdns(s, rdn(oid::kCommonName, {})); })
      .breaks("mapping-target", policy_mappings({sequence({object_id(kUnknownId)})}));
  v.rule(kDerTagUnexpected)
      .into(serial)
      .breaks({{"serial-is-octet-string", octet_string(hex("01"))}})
      .keeps({{"serial-is-integer", integer(1)}})
      .into(end_time)
      .breaks({{"time-is-a-string", printable("270101000000Z")}})
      .at(kObjects)
      .into(alt_names)
      .breaks({{"general-name-9", text(der::context(9), "a")},
               {"general-name-untagged", ia5("example.com")},
               {"party-name-ia5", edi_party_name(ia5("Party"))}})
      .breaks("notice-text-printable",
              certificate_policies({policy(test_policy(1), {notice_qualifier({printable("A")})})}));
  v.rule(kDerTagWrongForm)
      .into(hex_for(serial))
      .breaks({{"constructed-serial", "22 03 02 01 01"}})
      .into(constraints)
      .breaks({{"primitive-sequence", "10 00"}})
      .at(kObjects)
      .into(hex_for(alt_names))
      .breaks({{"primitive-directory-name", "84 02 30 00"}})
      .into(any)
      .breaks({{"primitive-set", "11 00"},
               {"constructed-null", "25 00"},
               {"constructed-oid", "26 00"},
               {"primitive-external", "08 00"},
               {"primitive-embedded-pdv", "0b 00"},
               {"primitive-character-string", "1d 00"},
               {"constructed-relative-oid-iri", "3f 24 00"}})
      .keeps({{"either-form-of-context-tag", "80 00 a0 00"}});
  v.rule(kDerStringConstructed)
      .at(kObjects)
      .into(hex_for(alt_names))
      .breaks({{"dns-name", "a2 03 04 01 61"}})
      .keeps({{"dns-name", "82 01 61"}})
      .into(hex_for(common_name))
      .breaks({{"common-name", "2c 03 04 01 61"}})
      .into(hex_for(extension_value(subject_key_id())))
      .breaks({{"key-identifier", "24 03 04 01 61"}})
      .into(any)
      .breaks({{"bit-string", "23 03 03 01 00"},
               {"object-descriptor", "27 00"},
               {"numeric", "32 00"},
               {"universal", "3c 00"},
               {"bmp", "3e 00"}});
}

void add_headers(Vectors& v) {
  const Slot any = hex_for(any_value);
  v.rule(kDerTagNotMinimal)
      .at(kObjects)
      .into(hex_for(serial))
      .breaks({{"serial", "1f 02 01 05"}})
      .into(any)
      .breaks({{"tag-30", "9f 1e 00"}, {"leading-80", "9f 80 1f 00"}})
      .keeps({{"tag-31", "9f 1f 00"}, {"tag-30", "9e 00"}, {"tag-16384", "9f 81 80 00 00"}});
  v.rule(kDerTagReserved)
      .at(kObjects)
      .into(any)
      .breaks({{"end-of-contents", "00 00"}, {"constructed", "20 00"}})
      .keeps({{"context-0", "80 00"}});
  v.rule(kDerLengthIndefinite)
      .breaks("whole-object",
              [](Signed& o) {
                o.edit_encoded = [](Der& d) {
                  d = join({hex("30 80"), Bytes(d).drop(4), hex("00 00")});
                };
              })
      .at(kObjects)
      .into(hex_for(extension_value(issuer_alt_name({}))))
      .breaks({{"extension-value", "30 80 82 01 61 00 00"}})
      .keeps({{"definite", "30 03 82 01 61"}});
  v.rule(kDerLengthNotMinimal)
      .at(kObjects)
      .into(hex_for(serial))
      .breaks({{"serial", "02 81 01 05"}})
      .breaks("whole-object",
              [](Signed& o) {
                o.edit_encoded = [](Der& d) { d = join({hex("30 83 00"), Bytes(d).drop(2)}); };
              })
      .into(any_value)
      .breaks({{"long-form-127", join({hex("04 81 7f"), Der(127)})},
               {"long-form-0", hex("04 81 00")},
               {"two-octets-255", join({hex("04 82 00 ff"), Der(255)})}})
      .keeps({{"long-form-128", join({hex("04 81 80"), Der(128)})},
              {"short-form-127", join({hex("04 7f"), Der(127)})},
              {"two-octets-256", join({hex("04 82 01 00"), Der(256)})}});
  v.rule(kDerLengthReserved)
      .into(hex_for(serial))
      .breaks({{"serial", "02 ff 01"}})
      .at(kObjects)
      .into(any_value)
      .breaks({{"any", hex("04 ff 01")}})
      .keeps({{"length-255", octet_string(Der(255))}});
}

void add_primitive_numbers(Vectors& v) {
  const Slot any = hex_for(any_value);
  v.rule(kDerBooleanLength)
      .into(hex_for(true_flag))
      .breaks({{"two-octets", "01 02 ff ff"}, {"empty", "01 00"}})
      .keeps({{"one-octet", "01 01 ff"}})
      .at(kObjects)
      .into(any)
      .breaks({{"any", "01 00"}});
  v.rule(kDerBooleanNotCanonical)
      .at(kObjects)
      .into(hex_for(true_flag))
      .breaks({{"critical-01", "01 01 01"}, {"critical-fe", "01 01 fe"}})
      .into(any)
      .breaks({{"any", "01 01 80"}})
      .keeps({{"true-and-false", "01 01 ff 01 01 00"}})
      .at(kIssuers)
      .breaks("ca-01", basic_constraints(true).with_value(hex("30 03 01 01 01")));
  v.rule(kDerIntegerEmpty)
      .into(hex_for(serial))
      .breaks({{"serial", "02 00"}})
      .at(kObjects)
      .into(any)
      .breaks({{"integer", "02 00"}, {"enumerated", "0a 00"}})
      .keeps({{"zero", "02 01 00 0a 01 00"}});
  v.rule(kDerIntegerNotMinimal)
      .at(kObjects)
      .into(hex_for(serial))
      .breaks({{"serial-007f", "02 02 00 7f"}})
      .keeps({{"serial-0080", "02 02 00 80"}})
      .into(any)
      .breaks({{"ff80", "02 02 ff 80"}, {"0000", "02 02 00 00"}, {"enumerated", "0a 02 00 01"}})
      .keeps({{"ff7f", "02 02 ff 7f"}, {"ff", "02 01 ff"}})
      .breaks("version", [](Certificate& c) { c.version = hex("a0 04 02 02 00 02"); });
  v.rule(kAsn1IntegerNegative)
      .at(kIssuers)
      .breaks("path-length", basic_constraints(true, -1))
      .keeps("path-length-1", basic_constraints(true, 1))
      .breaks("require-explicit-policy",
              [](Chain& c) {
                c.leaf.extensions.set(policies({1}));
                c.ca().extensions.set(policies({1})).set(policy_constraints(-1));
              })
      .breaks("inhibit-policy-mapping", policy_constraints({}, -1))
      .breaks("inhibit-any-policy", inhibit_any_policy(-1))
      .at(kCrl)
      .breaks("crl-number", crl_number(-1))
      .keeps("crl-number-0", crl_number(0));
  v.rule(kDerRealNotCanonical)
      .into(hex_for(contents_of(der::kReal, any_value)))
      .breaks({{"even-mantissa", "80 00 02"},
               {"base-8", "90 00 01"},
               {"scaled", "84 00 01"},
               {"no-mantissa", "80 00"},
               {"padded-mantissa", "80 00 00 01"},
               {"padded-exponent", "81 00 01 01"},
               {"counted-short-exponent", "83 03 01 00 00 01"},
               {"no-exponent-count", "83"},
               {"unassigned-special", "44"},
               {"long-special", "40 00"},
               {"unassigned-decimal", "3f"},
               {"nr1", "01 31"},
               {"nr3-under-nr2", "02 31 2e 45 31"}})
      .keeps({{"one", "80 00 01"},
              {"zero", ""},
              {"negative", "c0 ff 03"},
              {"two-octet-exponent", "81 01 00 01"},
              {"counted-exponent", "83 04 01 00 00 00 01"},
              {"infinity", "40"},
              {"minus-zero", "43"}})
      .into(contents_of(der::kReal, any_value))
      .breaks({{"decimal-trailing-zero", "\00310.E1"},
               {"decimal-leading-zero", "\00301.E1"},
               {"decimal-fraction", "\0031.5E1"},
               {"decimal-plus", "\0031.E+1"},
               {"decimal-bare-zero-exponent", "\0031.E0"},
               {"decimal-no-mantissa", "\003.E1"}})
      .keeps({{"decimal", "\00315.E+0"}, {"decimal-negative", "\003-15.E-10"}});
}

void add_bits_and_identifiers(Vectors& v) {
  const Slot any = hex_for(any_value);
  const Slot usage = hex_for(extension_value(key_usage(0)));
  v.rule(kDerBitStringUnusedCount)
      .at(kCertificates)
      .into(usage)
      .breaks({{"eight", "03 03 08 86 00"}, {"no-count", "03 00"}, {"one-of-none", "03 01 01"}})
      .into(any)
      .keeps({{"seven", "03 02 07 80"}, {"none-of-none", "03 01 00"}});
  v.rule(kDerBitStringPaddingNotZero)
      .into(usage)
      .breaks({{"last-bit", "03 02 07 81"}, {"first-unused-bit", "03 02 07 c0"}})
      .keeps({{"both-bits-used", "03 02 06 c0"}})
      .at(kIssuers)
      .breaks({{"key-usage", "03 02 01 07"}});
  v.rule(kDerBitStringTrailingZeros)
      .into(usage)
      .breaks({{"one-bit", "03 02 06 80"}, {"whole-octet", "03 03 00 80 00"}})
      .keeps({{"decipher-only", "03 03 07 08 80"}, {"encipher-only", "03 02 00 09"}})
      .into(any)
      .keeps({{"bits-without-names", "03 02 00 80"}})
      .at(kIssuers)
      .into(usage)
      .breaks({{"key-usage", "03 02 00 06"}});
  v.rule(kDerNullNotEmpty)
      .at(kObjects)
      .into(any)
      .breaks({{"one-octet", "05 01 00"}})
      .keeps({{"empty", "05 00"}});
  v.rule(kDerOidEmpty)
      .into(hex_for(extension_id))
      .breaks({{"extension-id", ""}})
      .keeps({{"one-octet", "78"}})
      .at(kObjects)
      .into(any)
      .breaks({{"any", "06 00"}, {"relative", "0d 00"}});
  v.rule(kDerOidNotMinimal)
      .into(hex_for(extension_id))
      .breaks(
          {{"last-arc", "88 37 80 01"}, {"first-arc", "80 88 37 01"}, {"after-7f", "78 7f 80 01"}})
      .keeps({{"inner-80", "88 37 81 80 80 00"},
              {"arc-past-64-bits", "88 37 82 80 80 80 80 80 80 80 80 00"}})
      .at(kObjects)
      .into(hex_for(alt_names))
      .breaks({{"registered-id", "88 03 78 80 01"}});
  v.rule(kDerOidTruncated)
      .into(hex_for(extension_id))
      .breaks({{"ends-in-81", "88 37 81"}, {"ends-in-80", "88 37 81 80"}})
      .keeps({{"ends-in-7f", "88 37 7f"}})
      .at(kObjects)
      .into(any)
      .breaks({{"any", "06 01 88"}});
}

void add_order_and_defaults(Vectors& v) {
  const Slot any = hex_for(any_value);
  const Der first = attribute(oid::kCommonName, utf8("A"));
  const Der second = attribute(oid::kOrganizationalUnitName, utf8("A"));
  v.rule(kDerSetOfNotSorted)
      .at(kCertificates)
      .into(subject_rdns)
      .breaks({{"rdn", unsorted_set({second, first})},
               {"longer-first", unsorted_set({attribute(oid::kCommonName, utf8("AA")), second})}})
      .keeps({{"rdn", unsorted_set({first, second})}})
      .into(any)
      .breaks({{"any", "31 06 02 01 02 02 01 01"}, {"third", "31 09 020101 020103 020102"}})
      .keeps({{"equal-elements", "31 06 02 01 01 02 01 01"},
              {"sequence-of", "30 06 02 01 02 02 01 01"}})
      .into(extension_value(subject_directory_attributes({})))
      .breaks(
          {{"attribute-values",
            sequence({sequence({object_id(kUnknownId), unsorted_set({utf8("B"), utf8("A")})})})}})
      .keeps({{"equal-attribute-values",
               sequence({directory_attribute(kUnknownId, {utf8("A"), utf8("A")})})}});
  v.rule(kDerSetNotSorted)
      .at(kObjects)
      .into(any)
      .breaks({{"by-number", "31 04 81 00 80 00"}, {"by-class", "31 04 80 00 05 00"}})
      .keeps({{"by-tag-not-encoding", "31 04 a0 00 81 00"},
              {"by-encoding-not-tag", "31 04 81 00 a0 00"}});
  v.rule(kDerDefaultEncoded)
      .at(kObjects)
      .into(hex_for(false_flag))
      .breaks({{"critical-false", "01 01 00"}})
      .keeps({{"critical-absent", ""}})
      .breaks("ca-false", basic_constraints(false).with_value(sequence({boolean(false)})))
      .at(kIssuers)
      .into(hex_for(extension_value(name_constraints({}))))
      .breaks({{"minimum-0", "30 0a a1 08 30 06 82 01 61 80 01 00"}})
      .at(kCrl)
      .into(hex_for(extension_value(issuing_distribution_point({}))))
      .breaks({{"indirect-false", "30 06 81 01 ff 84 01 00"}})
      .at(kLeaf)
      .with({kExtAkiMissing, kExtSkiMissingInEndEntity})
      .breaks("version-1", [](Certificate& c) {
        c.version = tagged(0, {integer(0)});
        c.extensions = {};
      });
}

void add_times(Vectors& v) {
  const Slot utc = contents_of(kUtcTime, start_time);
  const Slot generalized = contents_of(kGeneralizedTime, end_time);
  v.rule(kDerUtcTimeSyntax)
      .at(kObjects)
      .into(utc)
      .breaks({{"no-zone", "250101000000"},
               {"empty", ""},
               {"lower-case-z", "250101000000z"},
               {"after-zone", "250101000000Z0"},
               {"no-minutes", "25010100Z"},
               {"fraction", "250101000000.5Z"},
               {"slash", "25010100000/Z"},
               {"colon", "2501010000:0Z"},
               {"signed-year", "+50101000000Z"},
               {"four-digit-year", "20250101000000Z"},
               {"offset-without-minutes", "250101000000+01"},
               {"offset-with-colon", "250101000000+01:00"},
               {"offset-24-hours", "250101000000+2400"},
               {"offset-60-minutes", "250101000000+0060"}})
      .keeps({{"digits-and-z", "190909090909Z"}});
  v.rule(kDerUtcTimeNoSeconds)
      .at(kObjects)
      .into(utc)
      .breaks({{"minutes", "2501010000Z"}})
      .keeps({{"zero-seconds", "250101000000Z"}});
  v.rule(kDerUtcTimeNotZulu)
      .at(kObjects)
      .into(utc)
      .breaks({{"east-is-now", "260101013000+0130"},
               {"zero-offset", "250101000000+0000"},
               {"largest-offset", "250101000000-2359"}})
      .keeps({{"zulu", "250101000000Z"}})
      .at(kLeaf)
      .into(contents_of(kUtcTime, end_time))
      .breaks({{"west-is-now", "251231223000-0130"}});
  v.rule(kDerGeneralizedTimeSyntax)
      .at(kObjects)
      .into(generalized)
      .breaks({{"no-zone", "20500101000000"},
               {"empty", ""},
               {"letter-in-year", "2o500101000000Z"},
               {"no-hours", "20500101Z"},
               {"empty-fraction", "20500101000000.Z"},
               {"after-zone", "20500101000000ZZ"}})
      .keeps({{"no-expiry", "99991231235959Z"}});
  v.rule(kDerGeneralizedTimeNoSeconds)
      .at(kObjects)
      .into(generalized)
      .breaks({{"minutes", "205001010000Z"}, {"hours", "2050010100Z"}})
      .keeps({{"zero-seconds", "20500101000000Z"}});
  v.rule(kDerGeneralizedTimeNotZulu)
      .at(kObjects)
      .into(generalized)
      .breaks({{"offset", "20510101000000-0130"}, {"hours-offset", "20510101000000+01"}})
      .keeps({{"zulu", "20510101000000Z"}});
  v.rule(kDerGeneralizedTimeFraction)
      .into(contents_of(kGeneralizedTime, any_value))
      .breaks({{"trailing-zero", "20500101000000.50Z"},
               {"zero", "20500101000000.0Z"},
               {"comma", "20500101000000,5Z"}})
      .keeps({{"inner-zero", "20500101000000.05Z"}});
  v.rule(kDerTimeImpossible)
      .at(kObjects)
      .into(utc)
      .breaks({{"february-29-2025", "250229000000Z"},
               {"month-0", "250001000000Z"},
               {"month-13", "241301000000Z"},
               {"day-0", "250100000000Z"},
               {"april-31", "250431000000Z"},
               {"hour-24", "250101240000Z"},
               {"minute-60", "250101006000Z"},
               {"second-60", "250101000060Z"}})
      .keeps({{"february-29-2024", "240229000000Z"},
              {"february-29-2000", "000229000000Z"},
              {"last-second", "241231235959Z"}})
      .into(generalized)
      .breaks({{"february-29-2100", "21000229000000Z"}})
      .keeps({{"february-29-2400", "24000229000000Z"}});
}

void add_strings(Vectors& v) {
  v.rule(kDerNumericStringAlphabet)
      .into(contents_of(der::kNumericString, any_value))
      .breaks({{"letter", "12a"}, {"slash", "/"}, {"colon", ":"}, {"exclamation-mark", "!"}})
      .keeps({{"whole-alphabet", "0123456789 "}});
  Group printable_group = v.rule(kDerPrintableStringAlphabet);
  printable_group.at(kCertificates)
      .into(contents_of(der::kPrintableString, common_name))
      .breaks({{"ampersand", "A & B"},
               {"first-of-four", "_aaa"},
               {"second-of-four", "a_aa"},
               {"fourth-of-four", "aaa_"},
               {"fifth", "aaaa_"}})
      .keeps({{"letters", "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"},
              {"digits-and-marks", "0123456789 '()+,-./:=?"}});
  for (const std::uint8_t& stray : as_bytes("\0\x1f!\"*;<>@[`{\x7f\xe9"sv)) {
    printable_group.breaks({{"octet-" + to_hex({&stray, 1}), Der{'A', stray}}});
  }
  v.rule(kDerVisibleStringAlphabet)
      .into(contents_of(der::kVisibleString, any_value))
      .breaks({{"octet-1f", "a\x1f"}, {"octet-7f", "a\x7f"}, {"octet-80", "a\x80"}})
      .keeps({{"space-and-tilde", " ~"}});
  v.rule(kDerIa5StringAlphabet)
      .into(contents_of(der::kIa5String, any_value))
      .breaks({{"octet-80", "a\x80"}, {"octet-ff", "a\xff"}})
      .keeps({{"octets-00-and-7f", "\0\x7f"sv}})
      .at(kObjects)
      .with({kGeneralNameDnsSyntax})
      .into(alt_names)
      .breaks({{"dns-name-in-utf8", dns_name("b\u00fccher.example.com")}});
  v.rule(kDerUtf8StringInvalid)
      .at(kCertificates)
      .into(hex_for(contents_of(der::kUtf8String, common_name)))
      .breaks({{"latin-1", "41 e9 41"},
               {"overlong", "c0 af"},
               {"overlong-three", "e0 9f bf"},
               {"cut-off", "41 e2 82"},
               {"lone-continuation", "80"},
               {"surrogate", "ed a0 80"},
               {"past-10ffff", "f4 90 80 80"}})
      .keeps({{"each-length", "41 c3 a9 e2 82 ac f0 a0 80 80"}})
      .into(hex_for(contents_of(der::kUtf8String, any_value)))
      .keeps({{"ends-of-ranges", "00 ed 9f bf ee 80 80 f4 8f bf bf"}});
  v.rule(kDerBmpStringInvalid)
      .into(hex_for(contents_of(der::kBmpString, any_value)))
      .breaks(
          {{"odd-length", "0041 00"}, {"d800", "d800"}, {"dfff", "dfff"}, {"pair", "d840 dc00"}})
      .keeps({{"around-the-surrogates", "d7ff e000"}})
      .with({kNameDirectoryStringLegacy})
      .into(hex_for(contents_of(der::kBmpString, common_name)))
      .breaks({{"common-name", "0041 00"}});
  v.rule(kDerUniversalStringInvalid)
      .into(hex_for(contents_of(der::kUniversalString, any_value)))
      .breaks({{"six-octets", "00000041 0041"}, {"past-10ffff", "00110000"}, {"d800", "0000d800"}})
      .keeps({{"last-character", "0010ffff"}});
}

}  // namespace

void add_der(Vectors& v) {
  add_structure(v);
  add_headers(v);
  add_primitive_numbers(v);
  add_bits_and_identifiers(v);
  add_order_and_defaults(v);
  add_times(v);
  add_strings(v);
}

}  // namespace dervish::conformance::builtin
