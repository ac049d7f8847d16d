// A condition in words. They say all of it and no more.
#include <algorithm>
#include <map>

#include <dervish/der/time.h>
#include <fmt/format.h>

#include "differential/claims/claim.h"
#include "input/names.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using Test = Condition::Test;
using Quantifier = Condition::Quantifier;

struct HolderWords {
  std::string_view one, noun, several;
};

HolderWords words_for(std::uint8_t holders) {
  using namespace holder;
  static const std::map<int, HolderWords> kWords{
      {kTarget, {"the target", "target", "targets"}},
      {kIntermediate, {"an intermediate", "intermediate", "intermediates"}},
      {kAnchor, {"the anchor", "anchor", "anchors"}},
      {kCrl, {"a CRL", "CRL", "CRLs"}},
      {kUnused, {"an unused certificate", "unused certificate", "unused certificates"}},
      {kInput, {"the request", "request", "requests"}},
      {kIssuer, {"its issuer"}},
      {kIssued, {"the certificate that it has issued"}},
      {kIntermediate | kAnchor, {"a CA", "CA", "CAs"}},
      {kTarget | kIntermediate,
       {"a certificate below the anchor", "certificate below the anchor",
        "certificates below the anchor"}}};
  const auto found = kWords.find(holders);
  return found != kWords.end() ? found->second
                               : HolderWords{"a certificate of the path", "certificate of the path",
                                             "certificates of the path"};
}

// "dNSName in subjectAltName"
std::string noun_for(std::string_view field) {
  if (field.starts_with("validity.")) field.remove_prefix(field.find('.') + 1);
  if (field == "*") return "notBefore or notAfter";
  if (field.ends_with("[]")) {
    field.remove_suffix(2);
    const bool is_name =
        field.ends_with("subject") || field.ends_with("issuer") || field.ends_with("directoryName");
    return fmt::format("{} in {}", is_name ? "RDN" : "item", field);
  }
  const std::size_t dot = field.rfind('.');
  if (dot == std::string_view::npos) return std::string(field);
  const std::string_view parent = field.substr(0, dot);
  const std::string_view step = field.substr(dot + 1);
  if (step == "critical") return "critical " + (parent == "*" ? "extension" : noun_for(parent));
  if (parent == "*") return std::string(step);
  return fmt::format("{} in {}", step == "*" ? "value" : step, parent);
}

std::string with_article(const std::string& noun) {
  const bool vowel = noun.find_first_of("aeioAEIO") == 0 || noun.starts_with("unk") ||
                     noun.starts_with("rfc") || noun.starts_with("RDN") || noun.starts_with('x');
  return (vowel ? "an " : "a ") + noun;
}

// "more than 16", "exactly 2"
std::string bound(const Condition& condition) {
  if (condition.test == Test::kIs) return fmt::format("exactly {}", condition.value);
  return condition.test == Test::kAtLeast ? fmt::format("more than {}", condition.value - 1)
                                          : fmt::format("at most {}", condition.value);
}

// What follows the noun after bound().
std::string_view plural(const Condition& condition) {
  return condition.value == (condition.test == Test::kAtLeast ? 2 : 1) ? "" : "s";
}

// "2 or more", "2"
std::string range(const Condition& condition, std::string_view up = "more",
                  std::string_view down = "less") {
  if (condition.test == Test::kIs) return std::to_string(condition.value);
  return fmt::format("{} or {}", condition.value, condition.test == Test::kAtLeast ? up : down);
}

std::string span_of_time(std::int64_t seconds) {
  const auto count = static_cast<std::uint64_t>(std::abs(seconds));
  const auto day = static_cast<std::uint64_t>(der::kSecondsPerDay);
  if (count < day) return printing::counted(count, "second");
  return printing::counted(count / day, "day") +
         (count % day == 0 ? "" : " and " + printing::counted(count % day, "second"));
}

std::string distance(const Condition& condition) {
  const std::string moment =
      condition.value == 0 ? "the validation time"
                           : fmt::format("{} {} the validation time", span_of_time(condition.value),
                                         condition.value > 0 ? "after" : "before");
  if (condition.test == Test::kIs) return "that is exactly " + moment;
  return fmt::format("no {} than {}", condition.test == Test::kAtLeast ? "earlier" : "later",
                     moment);
}

std::string character(std::int64_t kind) {
  const auto index = static_cast<std::size_t>(kind);
  if (index < kPunctuationMarks.size()) return fmt::format("\"{}\"", kPunctuationMarks[index]);
  return std::string(
      kCharacterGroups.at(std::min(index - kPunctuationMarks.size(), kCharacterGroups.size() - 1)));
}

std::string month(std::int64_t number) {
  constexpr std::array kMonths{"January",   "February", "March",    "April",
                               "May",       "June",     "July",     "August",
                               "September", "October",  "November", "December"};
  return kMonths.at(static_cast<std::size_t>(number - 1) % kMonths.size());
}

std::string bit(const Condition& condition) {
  const auto index = static_cast<std::size_t>(condition.value);
  const bool has = condition.test == Test::kHasBit;
  if (condition.field == "keyUsage" && index < input::kKeyUsageNames.size())
    return fmt::format("{} {}", has ? "with" : "without", input::kKeyUsageNames.at(index));
  return fmt::format("with bit {} {}", index, has ? "set" : "clear");
}

std::string other_place(const Condition& condition) {
  const std::string noun = noun_for(condition.label);
  if (condition.other_holder == 0)
    return condition.label == condition.field ? "another of its own" : "its own " + noun;
  const HolderWords other = words_for(condition.other_holder);
  return fmt::format("{} of {}", with_article(noun),
                     condition.other_holder == condition.holders
                         ? "another " + std::string(other.noun)
                         : std::string(other.one));
}

// What follows the field's noun.
std::string quality(const Condition& condition) {
  using enum Measure;
  switch (condition.measure) {
    case kPresent:
    case kFinding:
      return {};
    case kItems:
      return fmt::format("with {} item{}", bound(condition), plural(condition));
    case kKinds:
      return fmt::format("with {} kinds of item", range(condition));
    case kTimes:
      return range(condition) + " times";
    case kTimeOfDay:
      return fmt::format("at {:02}:{:02}:{:02}", condition.value / 3'600, condition.value / 60 % 60,
                         condition.value % 60);
    case kPlace:
      return fmt::format("in place {} of its list", range(condition, "later", "earlier"));
    case kLastPlace:
      return "that is the last of several";
    case kLength:
      return fmt::format("of {} octet{}", bound(condition), plural(condition));
    case kNumber:
      return "of " + range(condition);
    case kValue:
      return "that is " + condition.label;
    case kType:
      return "of the type " +
             der::to_string(der::Tag::from_octet(static_cast<std::uint8_t>(condition.value)));
    case kCharacters:
      return (condition.test == Test::kHasBit ? "that contains " : "that does not contain ") +
             character(condition.value);
    case kFirstCharacter:
      return "that starts with " + character(condition.value);
    case kLastCharacter:
      return "that ends with " + character(condition.value);
    case kPunctuation:
      return "whose punctuation, periods and hyphens aside, starts with " + condition.label;
    case kLabels:
      return fmt::format("of {} parts between periods", bound(condition));
    case kLongestLabel:
      return fmt::format("whose longest part between periods has {} octets", bound(condition));
    case kBits:
      return bit(condition);
    case kHighBit:
      return condition.value != 0 ? "with its high bit set" : "with its high bit clear";
    case kSecondsAhead:
      return distance(condition);
    case kLifetime:
      return fmt::format("that gives it a life of {} {}",
                         condition.test == Test::kIs        ? "exactly"
                         : condition.test == Test::kAtLeast ? "at least"
                                                            : "at most",
                         span_of_time(condition.value));
    case kYear:
      return "in the year " + range(condition, "later", "earlier");
    case kMonth:
      return "in " + month(condition.value);
    case kDayOfMonth:
      return fmt::format("on day {} of a month", range(condition, "later", "earlier"));
    case kDayOfYear:
      return fmt::format("on {} {}", condition.value % 100, month(condition.value / 100));
    case kHour:
    case kMinute:
    case kSecond:
      return fmt::format("whose {} is {}",
                         kMeasureNames.at(static_cast<std::size_t>(condition.measure)),
                         range(condition));
    case kEqual:
      return "equal to " + other_place(condition);
    case kEqualButForCase:
      return "that differs only in case from " + other_place(condition);
    case kEndsWith:
      return "that is longer than, and ends with, " + other_place(condition);
    case kGreater:
      break;
  }
  const bool is_time = condition.field.starts_with("validity") ||
                       condition.field.ends_with("date") || condition.field.ends_with("Date") ||
                       condition.field == "time";
  return (is_time ? "later than " : "greater than ") + other_place(condition);
}

}  // namespace

std::string Condition::text(std::span<const Rule> faults) const {
  const HolderWords words = words_for(holders);
  const bool is_one = holders == holder::kTarget || holders == holder::kInput;
  const bool several = quantifier == Quantifier::kSome && at_least > 1;
  const std::string who = several ? fmt::format("at least {} {}", at_least, words.several)
                          : quantifier == Quantifier::kNone && !is_one
                              ? "no " + std::string(words.noun)
                              : std::string(words.one);
  const bool lacks =
      quantifier == Quantifier::kNotAll || (quantifier == Quantifier::kNone && is_one);
  if (measure == Measure::kFinding && faults.size() == 1 && to_string(faults.front()) == field)
    return fmt::format("that fault is {}in {}", lacks ? "not " : "", who);
  if (measure == Measure::kFinding)
    return fmt::format("{} {} the finding {}", who,
                       lacks     ? "lacks"
                       : several ? "have"
                                 : "has",
                       field);
  if (field.empty() && measure == Measure::kPresent)
    return fmt::format("there {} {}", several ? "are" : "is", who);
  if (field.empty()) return fmt::format("{} is {} steps above the target", who, bound(*this));
  // A request has no fields, but inputs, and those are named as in a suite.
  const bool is_input = holders == holder::kInput && field.find_first_of(".[") == std::string::npos;
  const std::string noun = is_input ? "input " + field : noun_for(field);
  const std::string rest = quality(*this);
  return fmt::format("{} {} {}{}{}", who, several ? "have" : "has",
                     lacks      ? "no " + noun
                     : is_input ? "the " + noun
                                : with_article(noun),
                     rest.empty() ? "" : " ", rest);
}

}  // namespace dervish::differential
