#include <dervish/der/reader.h>
#include <dervish/der/strings.h>
#include <dervish/der/time.h>
#include <dervish/der/writer.h>
#include <dervish/rules/lint.h>
#include <gtest/gtest.h>

#include <limits>

#include "helpers.h"

namespace dervish::der {
namespace {

using testing::hex;
using testing::rule_ids;

struct Example {
  const char* encoding;
  const char* rules = "";
};

std::string faults_of(Bytes input) {
  Diagnostics log;
  read_document(input, log);
  return rule_ids(log);
}

void expect_faults(std::initializer_list<Example> examples) {
  for (const Example& example : examples) {
    const Buffer input = hex(example.encoding);
    EXPECT_EQ(faults_of(input), example.rules) << example.encoding;
    if (*example.rules == '\0') {
      EXPECT_EQ(reencode(input), input) << example.encoding;
    }
  }
}

Buffer encode(Tag tag, std::string_view text) {
  Writer out;
  out.element(tag, as_bytes(text));
  return out.take();
}

// The worked encodings of Burton Kaliski's Layman's Guide (RSA Laboratories, 1991 and 1993).
TEST(LaymansGuide, DerFormsAreAccepted) {
  expect_faults({
      {"03 04 06 6e 5d c0"},
      {"16 0d 74 65 73 74 31 40 72 73 61 2e 63 6f 6d"},
      {"02 01 00"},
      {"02 01 7f"},
      {"02 02 00 80"},
      {"02 02 01 00"},
      {"02 01 80"},
      {"02 02 ff 7f"},
      {"05 00"},
      {"06 06 2a 86 48 86 f7 0d"},
      {"06 07 2a 86 48 86 f7 0d 01"},
      {"04 08 01 23 45 67 89 ab cd ef"},
      {"13 0b 54 65 73 74 20 55 73 65 72 20 31"},
      {"14 0f 63 6c c2 65 73 20 70 75 62 6c 69 71 75 65 73"},
      {"17 0d 39 31 30 35 30 36 32 33 34 35 34 30 5a"},
      {"30 40 31 0b 30 09 06 03 55 04 06 13 02 55 53 31 20 30 1e 06 03 55 04 0a 13 17 52 53 41 20 "
       "44 61 74 61 20 53 65 63 75 72 69 74 79 2c 20 49 6e 63 2e 31 0f 30 0d 06 03 55 04 0b 13 06 "
       "4e 4f 54 41 52 59"},
  });
}

TEST(LaymansGuide, BerOnlyFormsAreRefused) {
  constexpr const char* kLength = "der.length.not-minimal";
  constexpr const char* kConstructed = "der.string.constructed";
  expect_faults({
      {"03 04 06 6e 5d e0", "der.bit-string.padding-not-zero"},
      {"03 81 04 06 6e 5d c0", kLength},
      {"23 09 03 03 00 6e 5d 03 02 06 c0", kConstructed},
      {"16 81 0d 74 65 73 74 31 40 72 73 61 2e 63 6f 6d", kLength},
      {"36 13 16 05 74 65 73 74 31 16 01 40 16 07 72 73 61 2e 63 6f 6d", kConstructed},
      {"05 81 00", kLength},
      {"04 81 08 01 23 45 67 89 ab cd ef", kLength},
      {"24 0c 04 04 01 23 45 67 04 04 89 ab cd ef", kConstructed},
      {"13 81 0b 54 65 73 74 20 55 73 65 72 20 31", kLength},
      {"33 0f 13 05 54 65 73 74 20 13 06 55 73 65 72 20 31", kConstructed},
      {"14 81 0f 63 6c c2 65 73 20 70 75 62 6c 69 71 75 65 73", kLength},
      {"34 15 14 05 63 6c c2 65 73 14 01 20 14 09 70 75 62 6c 69 71 75 65 73", kConstructed},
      {"17 11 39 31 30 35 30 36 31 36 34 35 34 30 2d 30 37 30 30", "der.utc-time.not-zulu"},
      // The 1991 edition gives its IA5String the tag 12 hexadecimal, which is NumericString's.
      {"12 0d 74 65 73 74 31 40 72 73 61 2e 63 6f 6d", "der.numeric-string.alphabet"},
  });
}

TEST(LaymansGuide, ValuesAreRead) {
  const std::initializer_list<std::pair<const char*, std::int64_t>> integers = {
      {"020100", 0},     {"02017f", 127},  {"02020080", 128},
      {"02020100", 256}, {"020180", -128}, {"0202ff7f", -129}};
  for (const auto& [encoding, value] : integers) {
    const Buffer input = hex(encoding);
    EXPECT_EQ(Reader(input, nullptr).integer("").clamped(), value);
  }
  EXPECT_EQ(oid_to_string(hex("2a 86 48 86 f7 0d")), "1.2.840.113549");
  for (const char* text : {"910506234540Z", "910506164540-0700"}) {
    const Buffer input = encode(kUtcTime, text);
    EXPECT_EQ(format_time(Reader(input, nullptr).time("").seconds), "1991-05-06T23:45:40Z");
  }
  EXPECT_EQ(character_count(kTeletexString, as_bytes("cl\xc2"
                                                     "es")),
            4U);
}

TEST(Reader, Framing) {
  expect_faults({
      {"", "der.missing-element"},
      {"30", "der.truncated"},
      {"30 03 05 00", "der.truncated"},
      {"30 82 01", "der.truncated"},
      {"04 84 ff ff ff ff 00", "der.truncated"},
      {"04 89 01 00 00 00 00 00 00 00 00", "der.truncated"},
      {"30 80 00 00", "der.length.indefinite"},
      {"04 ff", "der.length.reserved"},
      {"05 00 00", "der.trailing-data"},
      {"00 00", "der.tag.reserved"},
      {"10 00", "der.tag.wrong-form"},
      {"22 03 02 01 00", "der.tag.wrong-form"},
      {"9f 1f 00"},
      {"bf 81 00 00"},
      {"df ff ff ff ff ff ff ff 7f 00"},
      {"df 81 80 80 80 80 80 80 80 00 00", "limit.tag-number"},
      {"9f 1e 00", "der.tag.not-minimal"},
      {"9f 80 1f 00", "der.tag.not-minimal"},
      {"9f 81", "der.truncated"},
      {"30 07 02 02 00 01 01 01 01", "der.integer.not-minimal der.boolean.not-canonical"},
      {"30 07 30 02 04 09 01 01 01", "der.truncated der.boolean.not-canonical"},
  });
}

TEST(Reader, LengthsAreMinimalAtEveryBoundary) {
  for (const std::size_t size : {0x7fU, 0x80U, 0xffU, 0x100U, 0xffffU, 0x10000U}) {
    Buffer input = encode(kOctetString, std::string(size, 'x'));
    EXPECT_EQ(faults_of(input), "") << size;
    EXPECT_EQ(faults_of(Bytes(input).take(input.size() - 1)), "der.truncated") << size;
    if (input[1] < 0x80) {
      input.insert(input.begin() + 1, 0x81);
    } else {
      ++input[1];
      input.insert(input.begin() + 2, 0x00);
    }
    EXPECT_EQ(faults_of(input), "der.length.not-minimal") << size;
  }
}

TEST(Reader, Contents) {
  expect_faults({
      {"01 01 ff"},
      {"01 01 00"},
      {"01 00", "der.boolean.length"},
      {"01 02 ff ff", "der.boolean.length"},
      {"02 00", "der.integer.empty"},
      {"02 02 ff 80", "der.integer.not-minimal"},
      {"0a 02 00 7f", "der.integer.not-minimal"},
      {"03 01 00"},
      {"03 00", "der.bit-string.unused-count"},
      {"03 01 01", "der.bit-string.unused-count"},
      {"03 02 08 00", "der.bit-string.unused-count"},
      {"05 01 00", "der.null.not-empty"},
      {"06 00", "der.oid.empty"},
      {"06 02 2a 81", "der.oid.truncated"},
      {"06 03 2a 80 01", "der.oid.not-minimal"},
      {"06 04 2a 81 80 01"},
      {"09 00"},
      {"09 01 40"},
      {"09 03 80 fb 05"},
      {"09 07 03 31 35 2e 45 2d 31"},
      {"09 03 80 fa 0a", "der.real.not-canonical"},
      {"09 04 02 31 2e 35", "der.real.not-canonical"},
      {"31 06 02 01 01 02 01 02"},
      {"31 06 02 01 01 02 01 01"},
      {"31 04 a0 00 81 00"},  // A SET goes by tag number, not by the identifier octet.
      {"31 06 02 01 02 02 01 01", "der.set-of.not-sorted"},
      {"31 04 81 00 80 00", "der.set.not-sorted"},
      {"0c 04 f0 9f 98 80"},
      {"0c 02 c0 80", "der.utf8-string.invalid"},
      {"0c 03 ed a0 80", "der.utf8-string.invalid"},
      {"0c 04 f4 90 80 80", "der.utf8-string.invalid"},
      {"1e 01 00", "der.bmp-string.invalid"},
      {"1e 02 d8 00", "der.bmp-string.invalid"},
      {"1c 04 00 11 00 00", "der.universal-string.invalid"},
      {"16 01 80", "der.ia5-string.alphabet"},
      {"1a 01 7f", "der.visible-string.alphabet"},
  });
}

TEST(Reader, PrintableStringHasSeventyFourCharacters) {
  std::string accepted;
  for (int octet = 0; octet < 256; ++octet) {
    const std::string text(1, static_cast<char>(octet));
    const bool alone = faults_of(encode(kPrintableString, text)).empty();
    if (alone) accepted += text;
    for (std::size_t at = 0; at < 35; ++at) {
      const std::string longer = std::string(at, 'a') + text + std::string(at % 11, 'a');
      ASSERT_EQ(faults_of(encode(kPrintableString, longer)).empty(), alone)
          << octet << " at " << at;
    }
  }
  EXPECT_EQ(accepted, " '()+,-./0123456789:=?ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
}

TEST(Reader, NestingHasALimit) {
  Buffer input = hex("05 00");
  for (int depth = 0; depth < kMaxNesting; ++depth) input = encode(kSequence, as_text(input));
  EXPECT_EQ(faults_of(input), "");
  EXPECT_EQ(faults_of(encode(kSequence, as_text(input))), "limit.nesting");
}

TEST(Reader, NamedBitsAndDefaults) {
  const auto faults = [](const char* encoding, auto read) {
    const Buffer input = hex(encoding);
    Diagnostics log;
    Reader in(input, &log);
    read(in);
    return rule_ids(log);
  };
  const auto bits = [](Reader& in) { in.named_bits(""); };
  EXPECT_EQ(faults("03 02 01 06", bits), "");
  EXPECT_EQ(faults("03 02 00 06", bits), "der.bit-string.trailing-zeros");
  EXPECT_EQ(faults("03 03 07 06 00", bits), "der.bit-string.trailing-zeros");
  EXPECT_EQ(faults("01 01 00", [](Reader& in) { in.flag(""); }), "der.default.encoded");
}

TEST(Findings, GiveOffsetAndField) {
  const Buffer input = hex("30 09 05 00 30 05 05 00 01 01 01");
  const std::vector<Finding> findings = lint(input, x509::ObjectType::kAnyDer);
  ASSERT_EQ(findings.size(), 1U);
  EXPECT_EQ(findings[0].offset, 8U);
  EXPECT_EQ(findings[0].length, 3U);
  EXPECT_EQ(findings[0].text(),
            "[1][1]: TRUE is written as something other than FF. [der.boolean.not-canonical, X.690 "
            "11.1]");
}

TEST(Findings, AFloodHidesNoRule) {
  Diagnostics log;
  for (std::size_t i = 0; i < 2 * Diagnostics::kMaxFaults; ++i)
    log.note(Rule::kDerDefaultEncoded, {});
  log.note(Rule::kDerTruncated, {});
  EXPECT_EQ(log.faults().size(), Diagnostics::kMaxFaults + 2);
  EXPECT_EQ(log.faults().back().rule, Rule::kDerTruncated);
}

TEST(Time, FollowsTheCalendar) {
  const auto utc = [](const char* text) { return faults_of(encode(kUtcTime, text)); };
  const auto general = [](const char* text) { return faults_of(encode(kGeneralizedTime, text)); };
  EXPECT_EQ(utc("000229000000Z"), "");
  EXPECT_EQ(general("24000229235959Z"), "");
  for (const char* text :
       {"21000229000000Z", "20230431000000Z", "20231301000000Z", "20230100000000Z",
        "20230101240000Z", "20230101006000Z", "20230101000060Z"}) {
    EXPECT_EQ(general(text), "der.time.impossible") << text;
  }
  EXPECT_EQ(utc("2301010000Z"), "der.utc-time.no-seconds");
  for (const char* text :
       {"230101000000", "230101000000z", "23010100000Z", "230101000000.5Z", "2301010000 0Z"}) {
    EXPECT_EQ(utc(text), "der.utc-time.syntax") << text;
  }
  EXPECT_EQ(general("20230101000000.5Z"), "");
  EXPECT_EQ(general("20230101000000.50Z"), "der.generalized-time.fraction");
  EXPECT_EQ(general("20230101000000,5Z"), "der.generalized-time.fraction");
  EXPECT_EQ(general("20230101000000.Z"), "der.generalized-time.syntax");
  EXPECT_EQ(general("2023010100+01"),
            "der.generalized-time.no-seconds der.generalized-time.not-zulu");
}

TEST(Time, TwoDigitYearsPivotAtFifty) {
  const Buffer first = encode(kUtcTime, "500101000000Z");
  const Buffer last = encode(kUtcTime, "491231235959Z");
  EXPECT_EQ(Reader(first, nullptr).time("").seconds, kYear1950);
  EXPECT_EQ(Reader(last, nullptr).time("").seconds, kYear2050 - 1);
}

TEST(Time, ReadsRfc3339) {
  EXPECT_EQ(parse_rfc3339("2011-04-15"), 1'302'825'600);
  EXPECT_EQ(parse_rfc3339("2011-04-15T00:00:00.999Z"), 1'302'825'600);
  EXPECT_EQ(parse_rfc3339("2011-04-15 02:00+02:00"), 1'302'825'600);
  for (const char* text :
       {"", "2011-02-30", "15/04/2011", "2011-04-15T", "2011-04-15T00:00:00Zx"}) {
    EXPECT_EQ(parse_rfc3339(text), std::nullopt) << text;
  }
}

TEST(Oid, ArcsHaveAnySize) {
  const std::initializer_list<std::pair<const char*, const char*>> pairs = {
      {"0.0", "00"},
      {"1.39", "4f"},
      {"2.0", "50"},
      {"2.999.3", "88 37 03"},
      {"2.25.340282366920938463463374607431768211455",
       "69 83 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 7f"},
      {"2.18446744073709551616", "82 80 80 80 80 80 80 80 80 50"}};
  for (const auto& [dotted, encoding] : pairs) {
    EXPECT_EQ(oid_from_string(dotted), hex(encoding));
    EXPECT_EQ(oid_to_string(hex(encoding)), dotted);
  }
  for (const char* text : {"", "1", "1.", "3.1", "1.40", "1.2.", "1..2", "1.02", "1.2.x", "10.1"}) {
    EXPECT_EQ(oid_from_string(text), std::nullopt) << text;
  }
}

TEST(Integer, ClampsAndComparesByValue) {
  const Buffer input = hex("02 09 01 00 00 00 00 00 00 00 00  02 03 00 00 05  02 01 05");
  Reader in(input, nullptr);
  EXPECT_EQ(in.integer("").clamped(), std::numeric_limits<std::int64_t>::max());
  const Integer padded = in.integer("");
  EXPECT_TRUE(padded == in.integer(""));
}

}  // namespace
}  // namespace dervish::der
