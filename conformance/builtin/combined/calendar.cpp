// Dates at which calendars and counters turn over, and each field of a time deciding a comparison.

#include <algorithm>

#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

std::int64_t seconds_at(const std::string& date) { return der::parse_rfc3339(date).value(); }

std::string date_name(std::string date) {
  std::erase(date, ':');
  return date;
}

std::string two_digits(int number) { return (number < 10 ? "0" : "") + std::to_string(number); }

// Valid from 1950 to 9999, and validated at `now`.
Chain timeless(std::int64_t now) {
  Chain chain = line_of(1);
  chain.options.time = now;
  for (const std::size_t position : {0U, 1U, 2U}) {
    chain.at(position).not_before = moment(der::kYear1950);
    chain.at(position).not_after = moment(seconds_at("9999-12-31T23:59:59"));
  }
  return chain;
}

// The leaf starts at `date`, and then ends at it.
void add_both_ends(const Family& family, const std::string& name, std::int64_t now,
                   std::int64_t date) {
  Chain starting = timeless(now);
  starting.leaf.not_before = moment(date);
  Chain ending = timeless(now);
  ending.leaf.not_after = moment(date);
  if (date < now) {
    family.keeps(kPathNotYetValid, name, starting);
    family.breaks(kPathExpired, name, ending);
  } else {
    family.breaks(kPathNotYetValid, name, starting);
    family.keeps(kPathExpired, name, ending);
  }
}

void add_crl_ends(const Family& family, const std::string& name, std::int64_t now,
                  std::int64_t date) {
  Chain chain = timeless(now);
  chain.add_crls();
  for (Crl& crl : chain.crls) {
    crl.this_update = moment(now - 800 * kDay);
    crl.next_update = moment(now + 800 * kDay);
  }
  Chain ending = chain;
  chain.crls[0].this_update = ending.crls[0].next_update = moment(date);
  if (date < now) {
    family.keeps(kRevocationCrlNotYetValid, name, chain);
    family.breaks(kRevocationCrlExpired, name, ending);
  } else {
    family.breaks(kRevocationCrlNotYetValid, name, chain);
    family.keeps(kRevocationCrlExpired, name, ending);
  }
}

// One field is on one side of the validation time's, and all the lesser ones on the other.
void add_deciding_fields(const Family& family) {
  struct Deciding {
    const char* field;
    const char* earlier;
    const char* later;
  };
  for (const std::string decade : {"202", "206"}) {  // UTCTime and GeneralizedTime.
    const std::int64_t now = seconds_at(decade + "6-06-15T12:30:30");
    for (const Deciding& each : {Deciding{"year", "5-07-16T13:31:31", "7-05-14T11:29:29"},
                                 {"month", "6-05-16T13:31:31", "6-07-14T11:29:29"},
                                 {"day", "6-06-14T13:31:31", "6-06-16T11:29:29"},
                                 {"hour", "6-06-15T11:31:31", "6-06-15T13:29:29"},
                                 {"minute", "6-06-15T12:29:31", "6-06-15T12:31:29"},
                                 {"second", "6-06-15T12:30:29", "6-06-15T12:30:31"}}) {
      for (const char* date : {each.earlier, each.later}) {
        const std::string name = each.field + ("-decides-in-" + decade + "6");
        add_both_ends(family, name, now, seconds_at(decade + date));
        if (decade == "202") add_crl_ends(family, name, now, seconds_at(decade + date));
      }
    }
  }
}

// The validation time is the first second after a turn.
void add_turns(const Family& family) {
  std::vector<std::string> turns = {"2000-01-01", "2000-03-01", "2028-02-29",
                                    "2028-03-01", "2029-01-01", "2038-01-19T03:14:08",
                                    "2050-01-01", "2100-03-01", "2106-02-07T06:28:16"};
  for (int month = 1; month <= 12; ++month) turns.push_back("2027-" + two_digits(month) + "-01");
  for (const std::string& turn : turns) {
    const std::int64_t now = seconds_at(turn);
    const std::string name = "turn-" + date_name(turn);
    Chain chain = timeless(now);
    chain.leaf.not_before = moment(now - 1);
    chain.leaf.not_after = moment(now + 1);
    family.keeps(kPathExpired, name, chain);
    chain.leaf.not_after = moment(now - 1);
    chain.leaf.not_before = moment(now - kDay);
    family.breaks(kPathExpired, name, chain);
    chain = timeless(now - 1);
    chain.leaf.not_before = moment(now);
    family.breaks(kPathNotYetValid, name, chain);
  }
}

void add_far_dates(const Family& family) {
  for (const char* date : {"1950-01-01T00:00:01", "1969-12-31T23:59:59", "1970-01-01",
                           "1999-12-31T23:59:59", "2000-02-29", "2038-01-19T03:14:08",
                           "2049-12-31T23:59:59", "2050-01-01", "2106-02-07T06:28:16", "2125-01-01",
                           "2150-01-01", "2262-04-12", "2400-02-29", "9999-12-31T23:59:58"}) {
    add_both_ends(family, "far-" + date_name(date), kNow, seconds_at(date));
  }
}

// Read leniently, each of these is a notAfter in the future.
void add_impossible_dates(const Family& family) {
  const auto ends = [&](Rule rule, const std::string& name, der::Tag type,
                        const std::string& date) {
    Chain chain = line_of(1);
    chain.leaf.not_after = text(type, date);
    family.rejected(rule, name, chain);
  };
  int month = 0;
  for (const int days : {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}) {
    const std::string day = two_digits(++month) + two_digits(days + 1);
    ends(kDerTimeImpossible, "day-" + day, der::kUtcTime, "27" + day + "000000Z");
  }
  for (const char* date :
       {"20600001000000Z", "20601301000000Z", "20600100000000Z", "20600230000000Z",
        "20600101250000Z", "20600101006000Z", "20600101000061Z"}) {
    ends(kDerTimeImpossible, date, der::kGeneralizedTime, date);
  }
  for (const auto& [rule, type, date] :
       {std::tuple(kDerUtcTimeSyntax, der::kUtcTime, "300101010101Z"sv),
        {kDerGeneralizedTimeSyntax, der::kGeneralizedTime, "20600101010101Z"sv}}) {
    // The characters next to the digits, where their values would make a possible date.
    for (std::size_t at = 1; at + 1 < date.size(); at += 2) {
      std::string changed(date);
      changed[at] = ':';
      ends(rule, "colon-at-" + std::to_string(at), type, changed);
    }
    ends(rule, "letter-for-zone", type, std::string(date.substr(0, date.size() - 1)) + "A");
    ends(rule, "nul-after-zone", type, std::string(date) + '\0');
  }
}

}  // namespace

void add_calendar(CaseList& v) {
  const Family family(v, "date");
  add_deciding_fields(family);
  add_turns(family);
  add_far_dates(family);
  add_impossible_dates(family);
}

}  // namespace dervish::conformance::builtin::tables
