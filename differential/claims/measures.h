#pragma once

// What can be said of a case. Every place offers the same few measures, and two places offer a
// relation. None of them is written for one bug.

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/case.h"

namespace dervish::differential {

// Where a fact is. A condition may allow several.
using Holders = std::uint16_t;
namespace holder {
inline constexpr Holders kTarget = 1;
inline constexpr Holders kIntermediate = 2;  // On the path, as is the anchor.
inline constexpr Holders kAnchor = 4;
inline constexpr Holders kCrl = 8;
inline constexpr Holders kUnused = 16;
inline constexpr Holders kInput = 32;
// Only for the other place of a relation: the next certificate up the path, and the next down.
inline constexpr Holders kIssuer = 64;
inline constexpr Holders kIssued = 128;
// Like a CRL, it is a place of any kind of fact.
inline constexpr Holders kOcspResponse = 256;
}  // namespace holder

enum class Measure : std::uint8_t {
  kPresent,
  kFinding,  // Dervish reports the rule that stands in place of the field.
  kFaultIn,  // A finding that rejects is somewhere in the field.
  kItems,
  kKinds,  // The different tags among its items.
  kTimes,  // How often one object has the field, where that is more than once.
  kPlace,  // In its list, from 1.
  kLastPlace,
  kLength,
  kNumber,
  kValue,
  kType,        // Its tag, where there is a choice.
  kCharacters,  // A bit for each kind.
  kFirstCharacter,
  kLastCharacter,
  kUriPart,      // Each thing that a URI has besides a scheme, a domain name and a path.
  kPunctuation,  // Each start of its punctuation, periods and hyphens aside: ":", ":/", "://",
                 // "://@".
  kLabels,       // The parts between periods.
  kLongestLabel,
  kBits,
  kHighBit,       // Of a number's first octet that is not zero.
  kSecondsAhead,  // Of the validation time.
  kLifetime,      // The seconds from an object's first time to its second.
  kYear,
  kMonth,
  kDayOfMonth,
  kDayOfYear,  // As 229 for 29 February.
  kHour,
  kMinute,
  kSecond,
  kTimeOfDay,
  // The value of each of these stands for the other place.
  kEqual,
  kEqualButForCase,
  kContains,
  kEndsWith,
  kBelow,  // It contains a period and then the other.
  kGreater,
  // Between distinguished names. One may have more RDNs at its end than the other.
  kRespelt,     // They match but for the types of string, ASCII case and spaces.
  kPrepared,    // They match only after the rest of RFC 4518's preparation.
  kRearranged,  // It has all of the other's values, and yet they do not match.
  kCutShort,    // It is only the start of the other.
};
inline constexpr std::array<std::string_view, 41> kMeasureNames{"present",
                                                                "finding",
                                                                "fault-in",
                                                                "items",
                                                                "kinds",
                                                                "times",
                                                                "place",
                                                                "last-place",
                                                                "length",
                                                                "number",
                                                                "value",
                                                                "type",
                                                                "characters",
                                                                "first-character",
                                                                "last-character",
                                                                "uri-part",
                                                                "punctuation",
                                                                "labels",
                                                                "longest-label",
                                                                "bits",
                                                                "high-bit",
                                                                "seconds-ahead",
                                                                "lifetime",
                                                                "year",
                                                                "month",
                                                                "day-of-month",
                                                                "day-of-year",
                                                                "hour",
                                                                "minute",
                                                                "second",
                                                                "time-of-day",
                                                                "equal",
                                                                "equal-but-for-case",
                                                                "contains",
                                                                "ends-with",
                                                                "below",
                                                                "greater",
                                                                "respelt",
                                                                "prepared",
                                                                "rearranged",
                                                                "cut-short"};

// The first 32 kinds of character are these, each by itself. Then come those of kCharacterGroups.
inline constexpr std::string_view kPunctuationMarks = R"(!"#$%&'()*+,-./:;<=>?@[\]^_`{|}~)";
inline constexpr std::array<std::string_view, 6> kCharacterGroups{
    "a small letter", "a capital letter",    "a digit",
    "a space",        "a control character", "an octet outside ASCII"};
unsigned kind_of_character(std::uint8_t octet);

// It is valid during the call that is given it.
struct Measurement {
  Holders holder = 0;
  std::uint16_t object = 0;
  // With "*" for a step where it holds for any: "subjectAltName.*", "*.dNSName". The
  // value that Dervish rejects is also "!.dNSName", and one that matches a value of another object
  // "=.dNSName".
  std::string_view field;
  std::uint64_t field_hash = 0;
  Measure measure{};
  std::int64_t value = 0;
  // In words: a kValue, or the other place of a relation, with that one's holder.
  std::function<std::string()> label;
  Holders other_holder = 0;
};

// `attempt` is Dervish's, and says which certificates are on the path.
void take_measures(const conformance::Case& test_case, const path::Attempt& attempt,
                   const std::function<void(const Measurement&)>& take);

// The holder of each of the case's objects, in the order of Case::sources().
std::vector<Holders> holders_in(const conformance::Case& test_case, const path::Attempt& attempt);

// All the measures of one case, made to be looked up.
class Facts {
 public:
  struct Fact {
    std::uint32_t key;
    std::uint16_t object;
    Holders holder;
    std::int64_t value;
  };

  Facts(const conformance::Case& test_case, const path::Attempt& attempt);

  static std::uint32_t key_of(std::string_view field, Measure measure);
  // In the order of their objects.
  [[nodiscard]] std::span<const Fact> under(std::uint32_t key) const;
  [[nodiscard]] std::span<const Fact> all() const { return facts_; }  // By key.
  [[nodiscard]] std::size_t objects_of(Holders holders) const;

 private:
  std::vector<Fact> facts_;
  std::vector<Holders> holders_;
};

// The builder's plain chain, with its CRLs and a delegate's response.
const conformance::Case& plain_case();
const Facts& plain_facts();

}  // namespace dervish::differential
