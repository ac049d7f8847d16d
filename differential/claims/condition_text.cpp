// A condition in words. They say all of it and no more.
#include <algorithm>
#include <cctype>
#include <map>

#include <dervish/der/time.h>
#include <dervish/diagnostics.h>
#include <fmt/format.h>

#include "differential/claims/claim.h"
#include "differential/claims/places.h"
#include "input/names.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using Test = Condition::Test;
using Quantifier = Condition::Quantifier;

struct HolderWords {
  std::string_view one, noun, several;
};

HolderWords words_for(Holders holders) {
  using namespace holder;
  static const std::map<int, HolderWords> kHolders{
      {kTarget, {"the target", "target", "targets"}},
      {kIntermediate, {"an intermediate", "intermediate", "intermediates"}},
      {kAnchor, {"the anchor", "anchor", "anchors"}},
      {kCrl, {"a CRL", "CRL", "CRLs"}},
      {kOcspResponse, {"an OCSP response", "OCSP response", "OCSP responses"}},
      {kUnused,
       {"a certificate off the path", "certificate off the path", "certificates off the path"}},
      {kInput, {"the request", "request", "requests"}},
      {kIssuer, {"its issuer"}},
      {kIssued, {"the certificate that it has issued"}},
      {kIntermediate | kAnchor, {"a CA", "CA", "CAs"}},
      {kTarget | kIntermediate,
       {"a certificate below the anchor", "certificate below the anchor",
        "certificates below the anchor"}}};
  const auto found = kHolders.find(holders);
  return found != kHolders.end()
             ? found->second
             : HolderWords{"a certificate of the path", "certificate of the path",
                           "certificates of the path"};
}

// "dNSName in subjectAltName"
std::string noun_for(std::string_view field) {
  if (own_part(field) != field) return noun_for(own_part(field)) + " of a certificate in certs";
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
  const std::string_view parent = field.substr(0, std::min(dot, field.find(".*.")));
  std::string_view step = field.substr(dot + 1);
  if (step == "uniformResourceIdentifier") step = "URI";
  if (step == "critical") return "critical " + (parent == "*" ? "extension" : noun_for(parent));
  if (parent == "=") return fmt::format("matching {}", step == "userCertificate" ? "entry" : step);
  if (parent == "*" || parent == "!") return std::string(step);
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
  if (own_part(condition.field) == "keyUsage" && index < input::kKeyUsageNames.size())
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
    case kFaultIn:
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
    case kUriPart:
      return "with " + condition.label;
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
    case kContains:
      return "that is longer than, and contains, " + other_place(condition);
    case kBelow:
      return "that is in a domain below " + other_place(condition);
    case kEndsWith:
      return "that is longer than, and ends with, " + other_place(condition);
    case kRespelt:
      return fmt::format("that matches {} only if case, spaces or types of string are ignored",
                         other_place(condition));
    case kPrepared:
      return fmt::format("that matches {} only after Unicode or control characters are prepared",
                         other_place(condition));
    case kRearranged:
      return fmt::format("that has the values of {}, in another order, grouping or type",
                         other_place(condition));
    case kCutShort:
      return "that is only the start of " + other_place(condition);
    case kGreater:
      break;
  }
  const bool is_time = own_part(condition.field).starts_with("validity") ||
                       condition.field.ends_with("date") || condition.field.ends_with("Date") ||
                       condition.field.ends_with("ime") || condition.field == "producedAt";
  return (is_time ? "later than " : "greater than ") + other_place(condition);
}

// Better words for a condition that is already proved. No cause is chosen by them.
struct Words {
  std::string_view steps;
  Measure measure;
  std::string_view label;
  std::string_view key;
  std::string_view noun;  // It follows "has".
};

constexpr auto kWords = std::to_array<Words>({
    {"issuer", Measure::kEqual, "subject", "self-issued", "its own subject for an issuer"},
    {"subject", Measure::kEqual, "issuer", "self-issued", "its own subject for an issuer"},
    {"responses.good", Measure::kPresent, "", "good", "the status good"},
    {"responses.revoked", Measure::kPresent, "", "revoked", "the status revoked"},
    {"responses.unknown", Measure::kPresent, "", "unknown", "the status unknown"},
    {"byKey", Measure::kPresent, "", "byKey", "a responderID by key"},
    {"byName", Measure::kPresent, "", "byName", "a responderID by name"},
    {"byName", Measure::kEqual, "certs.subject", "delegated",
     "the certificate of its responder in it"},
    {"certs", Measure::kPresent, "", "certs", "certificates in it"},
    {"type-id", Measure::kValue, "SmtpUTF8Mailbox", "utf8-mailbox", "an SmtpUTF8Mailbox"},
});

const Words* words_for(const Condition& condition) {
  const auto found = std::ranges::find_if(kWords, [&condition](const Words& each) {
    return each.measure == condition.measure && each.label == condition.label &&
           condition.other_holder == 0 && condition.field.ends_with(each.steps);
  });
  return found == kWords.end() ? nullptr : &*found;
}

// A request has no fields, but inputs, and those are named as in a suite.
std::string input_text(const Condition& condition) {
  static const std::map<std::string_view, std::string_view> kFlags{
      {"strict", "its strict mode is"},
      {"revocation", "revocation checking is"},
      {"revocation_of_chain", "revocation checking of the whole chain is"},
      {"webpki", "the profile webpki is"}};
  const bool lacks = condition.quantifier != Quantifier::kSome;
  if (const auto flag = kFlags.find(condition.field); flag != kFlags.end())
    return fmt::format("{} {}", flag->second, lacks ? "off" : "on");
  if (condition.measure == Measure::kItems)
    return fmt::format("the input {} has {} item{}", condition.field, bound(condition),
                       plural(condition));
  const std::string rest = quality(condition);
  const bool is_whole = first_step(condition.field) == condition.field;
  return fmt::format("the caller gives {}{}{}{}",
                     lacks      ? "no "
                     : is_whole ? "the "
                                : "",
                     is_whole ? "input " + condition.field
                     : lacks  ? noun_for(condition.field)
                              : with_article(noun_for(condition.field)),
                     rest.empty() ? "" : " ", rest);
}

}  // namespace

std::string rule_text(Rule rule) {
  std::string summary(info(rule).summary);
  summary.pop_back();
  // A word such as "Critical" is not a name.
  if (summary.size() > 1 && (summary[1] == ' ' || std::islower(summary[1]) != 0) &&
      summary.find_first_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1) > summary.find(' '))
    summary[0] = static_cast<char>(std::tolower(summary[0]));
  return summary;
}

std::string Condition::text(bool is_of_object) const {
  if (holders == holder::kInput && !field.empty()) return input_text(*this);
  const HolderWords words =
      !is_of_object ? words_for(holders)
                    : HolderWords{holders == holder::kCrl ? "the CRL" : "the certificate"};
  const bool is_one = is_of_object || holders == holder::kTarget;
  const bool several = quantifier == Quantifier::kSome && at_least > 1;
  std::string who = several ? fmt::format("at least {} {}", at_least, words.several)
                    : quantifier == Quantifier::kNone && !is_one ? "no " + std::string(words.noun)
                                                                 : std::string(words.one);
  const bool lacks =
      quantifier == Quantifier::kNotAll || (quantifier == Quantifier::kNone && is_one);
  if (!beside.empty())
    who += " with " + std::string(std::string_view(beside).substr(beside.rfind('.') + 1));
  if (measure == Measure::kFaultIn)
    return fmt::format("that fault is in {}{}", field.empty() ? "" : "the " + field + " of ", who);
  if (const auto rule = measure == Measure::kFinding ? parse_rule(field) : std::nullopt)
    return quantifier == Quantifier::kSome
               ? fmt::format("{} (in {})", rule_text(*rule), who)
               : fmt::format("{} {} the finding {}", who, lacks ? "lacks" : "has", field);
  if (field.empty() && measure == Measure::kPresent)
    return fmt::format("there {} {}", several ? "are" : "is", who);
  if (field == "!")
    return fmt::format("that fault is {} step{} above the target", bound(*this), plural(*this));
  if (field.empty()) return fmt::format("{} is {} steps above the target", who, bound(*this));
  // In the other forms, it would be unclear whether the words are about it or about the response.
  const bool is_of_included = own_part(field) != field && quantifier == Quantifier::kSome &&
                              !several && (measure < Measure::kEqual || other_holder != 0);
  if (is_of_included) who = "a certificate in " + who;
  std::string noun = with_article(noun_for(is_of_included ? own_part(field) : field));
  if (const std::string rest = quality(*this); !rest.empty()) noun += ' ' + rest;
  if (const Words* better = lacks ? nullptr : words_for(*this)) {
    const std::size_t dot = field.find('.');
    noun = better->noun;
    if (dot > 1 && dot != std::string::npos && better->measure != Measure::kPresent)
      noun += " in " + field.substr(0, dot);
  }
  if (field.starts_with('!') && !lacks) return fmt::format("that fault is at {} of {}", noun, who);
  return fmt::format("{} {} {}", who, several ? "have" : "has",
                     lacks ? "no" + noun.substr(noun.find(' ')) : noun);
}

std::string Condition::key() const {
  constexpr std::array kGroups{"small-letter", "capital", "digit", "space", "control", "non-ascii"};
  const std::string_view name = kMeasureNames.at(static_cast<std::size_t>(measure));
  std::string made = field;
  if (field.empty() || field == "!")
    made = field.empty() ? words_for(holders).noun : "fault";
  else if (measure != Measure::kFinding)
    made = field.ends_with(".*") || field.ends_with(".critical")
               ? field.substr(0, field.size() - (field.ends_with('*') ? 2 : 0))
               : field.substr(field.rfind('.') + 1);
  if (const Words* better = words_for(*this)) {
    made = better->key;
  } else if (measure == Measure::kUriPart) {
    made += '.' + label.substr(label.starts_with("a ") ? 2 : 0);
  } else if (measure == Measure::kValue && is_coarse()) {
    made = fmt::format("{}.{}", first_step(field), label);
  } else if (measure == Measure::kSecondsAhead && value == 0) {
    made += ".boundary";
  } else if (const auto kind = static_cast<std::size_t>(value); measure == Measure::kCharacters) {
    made +=
        kind < kPunctuationMarks.size()
            ? fmt::format(".character-{:x}", static_cast<int>(kPunctuationMarks[kind]))
            : fmt::format(".{}", kGroups.at((kind - kPunctuationMarks.size()) % kGroups.size()));
  } else if (measure > Measure::kFinding) {
    made += fmt::format(".{}", name);
  }
  std::ranges::replace_if(
      made, [](char c) { return c == '_' || c == ' '; }, '-');
  std::erase_if(made, [](char c) { return std::isalnum(c) == 0 && c != '.' && c != '-'; });
  return (quantifier == Quantifier::kSome ? "" : "no-") +
         made.substr(made.starts_with('.') ? 1 : 0);
}

std::string pair_text(const Look& wrong, const Look& right) {
  constexpr std::size_t kLongest = 48;
  if (wrong.test_case.from_corpus || wrong.test_case.sources() != right.test_case.sources())
    return {};
  for (const path::Source source : wrong.test_case.sources()) {
    const std::vector<Place> ours = places_in(wrong.test_case.object(source), source.role);
    const std::vector<Place> theirs = places_in(right.test_case.object(source), source.role);
    if (!std::ranges::equal(ours, theirs, {}, &Place::field, &Place::field)) return {};
    for (std::size_t index = 0; index < ours.size(); ++index) {
      const Bytes a = ours[index].content;
      const Bytes b = theirs[index].content;
      if (ours[index].type == ValueType::kText && a != b &&
          std::max(a.size(), b.size()) <= kLongest)
        return fmt::format("the {} {}, but not {}", ours[index].last_step(), quote(as_text(a)),
                           quote(as_text(b)));
    }
  }
  return {};
}

}  // namespace dervish::differential
