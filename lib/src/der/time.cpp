#include <dervish/der/time.h>

#include <fmt/format.h>

#include <chrono>

namespace dervish::der {
namespace {

int full_year(int two_digits) { return two_digits + (two_digits >= 50 ? 1900 : 2000); }

struct Civil {
  int year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0;

  // Nothing for a day or an hour that does not exist. Certificates do not use leap seconds.
  [[nodiscard, gnu::always_inline]] std::optional<std::int64_t> seconds() const {
    const std::chrono::year_month_day date{std::chrono::year{year},
                                           std::chrono::month{static_cast<unsigned>(month)},
                                           std::chrono::day{static_cast<unsigned>(day)}};
    if (!date.ok() || hour > 23 || minute > 59 || second > 59) return std::nullopt;
    const std::int64_t days = std::chrono::sys_days{date}.time_since_epoch().count();
    return ((days * 24 + hour) * 60 + minute) * 60 + second;
  }
};

Civil to_civil(std::int64_t seconds) {
  const auto rest = static_cast<int>((seconds % kSecondsPerDay + kSecondsPerDay) % kSecondsPerDay);
  const std::chrono::year_month_day date{
      std::chrono::sys_days{std::chrono::days{(seconds - rest) / kSecondsPerDay}}};
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          rest / 3600,
          rest / 60 % 60,
          rest % 60};
}

class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  [[nodiscard]] bool done() const { return text_.empty(); }
  bool accept(char expected) {
    if (!text_.starts_with(expected)) return false;
    text_.remove_prefix(1);
    return true;
  }
  bool two_digits(int& value) {
    if (!digit_at(0) || !digit_at(1)) return false;
    value = (text_[0] - '0') * 10 + (text_[1] - '0');
    text_.remove_prefix(2);
    return true;
  }
  bool four_digits(int& value) {
    int century = 0;
    if (!two_digits(century) || !two_digits(value)) return false;
    value += 100 * century;
    return true;
  }
  std::string_view digits() {
    std::size_t count = 0;
    while (digit_at(count)) ++count;
    const std::string_view run = text_.substr(0, count);
    text_.remove_prefix(count);
    return run;
  }
  // A sign, hours and minutes, as seconds east of Greenwich.
  std::optional<int> offset(bool minutes_optional, bool colon_allowed) {
    const int sign = accept('-') ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if ((sign > 0 && !accept('+')) || !two_digits(hours)) return std::nullopt;
    const bool colon = colon_allowed && accept(':');
    if (!two_digits(minutes) && (colon || !minutes_optional)) return std::nullopt;
    if (hours > 23 || minutes > 59) return std::nullopt;
    return sign * (hours * 60 + minutes) * 60;
  }

 private:
  [[nodiscard]] bool digit_at(std::size_t i) const {
    return i < text_.size() && text_[i] >= '0' && text_[i] <= '9';
  }

  std::string_view text_;
};

// What the text says, with the liberties of BER that it takes.
struct Reading {
  Civil civil;
  int offset = 0;
  bool has_seconds = false;
  bool zulu = false;
  bool fractional = false;
  bool loose_fraction = false;
};

bool scan_time(std::string_view text, bool utc, Reading& reading) {
  Scanner in(text);
  Civil& civil = reading.civil;
  if (!(utc ? in.two_digits(civil.year) : in.four_digits(civil.year))) return false;
  if (utc) civil.year = full_year(civil.year);
  if (!in.two_digits(civil.month) || !in.two_digits(civil.day) || !in.two_digits(civil.hour)) {
    return false;
  }
  if (!in.two_digits(civil.minute) && utc) return false;
  reading.has_seconds = in.two_digits(civil.second);
  if (!utc && reading.has_seconds) {
    const bool comma = in.accept(',');
    reading.fractional = comma || in.accept('.');
    if (reading.fractional) {
      const std::string_view fraction = in.digits();
      if (fraction.empty()) return false;
      reading.loose_fraction = comma || fraction.back() == '0';
    }
  }
  reading.zulu = in.accept('Z');
  if (!reading.zulu) {
    const std::optional<int> offset = in.offset(!utc, false);
    if (!offset) return false;
    reading.offset = *offset;
  }
  return in.done();
}

// YYMMDDHHMMSSZ, which nearly every time is, without a branch for each digit.
std::optional<std::int64_t> read_plain_utc_time(Bytes text) {
  if (text.size() != 13 || text[12] != 'Z') return std::nullopt;
  bool digits = true;
  const auto pair = [&](std::size_t at) {
    const unsigned tens = text[at] - unsigned{'0'};
    const unsigned ones = text[at + 1] - unsigned{'0'};
    digits &= std::max(tens, ones) <= 9;
    return static_cast<int>(tens * 10 + ones);
  };
  const Civil civil{full_year(pair(0)), pair(2), pair(4), pair(6), pair(8), pair(10)};
  return digits ? civil.seconds() : std::nullopt;
}

[[gnu::noinline]] Time decode_any_time(const Element& element, Tag type, Diagnostics* log) {
  Time time{element};
  if (!element) return time;
  const bool utc = type == kUtcTime;
  const auto note = [&](Rule rule) {
    if (log != nullptr) log->note(rule, element.whole(), quote(element.text()));
  };
  Reading reading;
  if (!scan_time(element.text(), utc, reading)) {
    note(utc ? Rule::kDerUtcTimeSyntax : Rule::kDerGeneralizedTimeSyntax);
    return time;
  }
  if (!reading.has_seconds) {
    note(utc ? Rule::kDerUtcTimeNoSeconds : Rule::kDerGeneralizedTimeNoSeconds);
  }
  if (!reading.zulu) note(utc ? Rule::kDerUtcTimeNotZulu : Rule::kDerGeneralizedTimeNotZulu);
  if (reading.loose_fraction) note(Rule::kDerGeneralizedTimeFraction);
  time.fractional = reading.fractional;
  if (const std::optional<std::int64_t> seconds = reading.civil.seconds()) {
    time.seconds = *seconds - reading.offset;
    time.valid = true;
  } else {
    note(Rule::kDerTimeImpossible);
  }
  return time;
}

}  // namespace

Time decode_time(const Element& element, Tag type, Diagnostics* log) {
  const auto seconds = type == kUtcTime ? read_plain_utc_time(element.content()) : std::nullopt;
  return seconds ? Time{element, *seconds, true} : decode_any_time(element, type, log);
}

std::string format_time(std::int64_t seconds) {
  const Civil t = to_civil(seconds);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", t.year, t.month, t.day, t.hour,
                     t.minute, t.second);
}

std::string format_time(std::int64_t seconds, Tag type) {
  const Civil t = to_civil(seconds);
  return fmt::format("{:04}{:02}{:02}{:02}{:02}{:02}Z", t.year, t.month, t.day, t.hour, t.minute,
                     t.second)
      .substr(type == kUtcTime ? 2 : 0);
}

std::optional<std::int64_t> parse_rfc3339(std::string_view text) {
  Scanner in(text);
  Civil civil;
  if (!in.four_digits(civil.year) || !in.accept('-') || !in.two_digits(civil.month) ||
      !in.accept('-') || !in.two_digits(civil.day)) {
    return std::nullopt;
  }
  if (in.done()) return civil.seconds();
  if (!(in.accept('T') || in.accept('t') || in.accept(' ')) || !in.two_digits(civil.hour) ||
      !in.accept(':') || !in.two_digits(civil.minute)) {
    return std::nullopt;
  }
  if (in.accept(':') && (!in.two_digits(civil.second) || (in.accept('.') && in.digits().empty()))) {
    return std::nullopt;
  }
  const std::optional<int> offset =
      in.done() || in.accept('Z') || in.accept('z') ? 0 : in.offset(true, true);
  const std::optional<std::int64_t> seconds = civil.seconds();
  if (!offset || !seconds || !in.done()) return std::nullopt;
  return *seconds - *offset;
}

}  // namespace dervish::der
