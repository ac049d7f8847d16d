#include <dervish/der/strings.h>
#include <dervish/der/time.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include <algorithm>

#include "planting/exam/property.h"

namespace dervish::planting::exam {
namespace {

using der::Element;

// `test` takes the value, and may take the request too.
template <class Test>
Property value_where(Random& random, const Field& field, const std::string& what, Test test) {
  return in_some_object(random, field, with_article(field.name) + " " + what,
                        [test](const Values& values, const Request& request) {
                          return std::ranges::any_of(values, [&](const Element& value) {
                            if constexpr (std::is_invocable_v<Test, Element>) {
                              return test(value);
                            } else {
                              return test(value, request);
                            }
                          });
                        });
}

Property too_long(Random& random) {
  const Field& field =
      pick_field(random, {Type::kText, Type::kAttribute, Type::kSerial, Type::kOctets});
  const auto most = random.pick<std::size_t>({4, 8, 16, 19, 20, 32, 48, 63, 64, 128, 200, 255});
  return value_where(random, field, fmt::format("of more than {} octets", most),
                     [most](const Element& value) { return value.content().size() > most; });
}

Property too_short(Random& random) {
  const Field& field = pick_field(random, {Type::kText, Type::kAttribute, Type::kOctets});
  const auto least = random.pick<std::size_t>({1, 2, 4, 8, 20});
  return value_where(random, field, fmt::format("of fewer than {} octets", least),
                     [least](const Element& value) { return value.content().size() < least; });
}

Property exact_length(Random& random) {
  const Field& field =
      pick_field(random, {Type::kText, Type::kAttribute, Type::kSerial, Type::kOctets});
  const auto size = random.pick<std::size_t>({2, 8, 16, 20, 32, 64, 128, 253});
  return value_where(random, field, fmt::format("of exactly {} octets", size),
                     [size](const Element& value) { return value.content().size() == size; });
}

Property exact_number(Random& random) {
  const Field& field = pick_field(random, {Type::kNumber});
  const auto number = random.pick<std::int64_t>({0, 1, 2, 3, 4, 5, 6, 9, 255});
  return value_where(random, field, fmt::format("of {}", number), [number](const Element& value) {
    return der::Integer{value}.clamped() == number;
  });
}

Property large_number(Random& random) {
  const Field& field = pick_field(random, {Type::kNumber, Type::kSerial});
  const auto most =
      random.pick<std::int64_t>({0, 1, 3, 127, 255, 65'535, 0x7fff'ffff, 0xffff'ffff});
  return value_where(random, field, fmt::format("above {}", most),
                     [most](const Element& value) { return der::Integer{value}.clamped() > most; });
}

Property high_bit(Random& random) {
  return value_where(random, pick_field(random, {Type::kSerial}),
                     "that is positive and has its high bit set", [](const Element& value) {
                       const der::Integer number{value};
                       return number.positive() && number.magnitude()[0] >= 0x80;
                     });
}

Property zero_octet(Random& random) {
  return value_where(random, pick_field(random, {Type::kSerial, Type::kAttribute}),
                     "with a zero octet after its first", [](const Element& value) {
                       return value.text().find('\0', 1) != std::string_view::npos;
                     });
}

Property named_bit(Random& random) {
  const Field& field = pick_field(random, {Type::kBits});
  const std::size_t bit = random.below(9);
  const bool set = !random.one_in(3);
  return value_where(random, field, fmt::format("{} bit {}", set ? "with" : "without", bit),
                     [=](const Element& value) { return der::BitString{value}.test(bit) == set; });
}

Property identifier(Random& random) {
  const Field& field = pick_field(random, {Type::kIdentifier});
  const Bytes id = random.pick(field.usual);
  return value_where(random, field, "that is " + oid::describe(id),
                     [id](const Element& value) { return value.content() == id; });
}

Property long_arc(Random& random) {
  const Field& field = pick_field(random, {Type::kIdentifier});
  const auto octets = random.pick<std::ptrdiff_t>({4, 9});
  return value_where(random, field, fmt::format("with an arc of more than {} bits", 7 * octets),
                     [octets](const Element& value) {
                       const Bytes id = value.content();
                       return std::search_n(id.begin(), id.end(), octets, 0x80,
                                            std::greater_equal()) != id.end();
                     });
}

Property string_type(Random& random) {
  const Field& field = pick_field(random, {Type::kAttribute});
  const der::Tag tag = random.pick({der::kPrintableString, der::kUtf8String, der::kTeletexString,
                                    der::kBmpString, der::kUniversalString, der::kIa5String});
  return value_where(random, field, "of the type " + to_string(tag),
                     [tag](const Element& value) { return value.tag() == tag; });
}

Property name_form(Random& random) {
  const Field& field = pick_field(random, {Type::kName});
  const auto form = static_cast<x509::NameForm>(random.below(x509::kNameFormCount));
  return value_where(
      random, field, fmt::format("of the form {}", to_string(form)),
      [form](const Element& value) { return x509::GeneralName{value}.form() == form; });
}

struct Characters {
  const char* name;
  char32_t first;
  char32_t last = first;

  bool operator()(char32_t c) const { return first <= c && c <= last; }
};

Characters pick_characters(Random& random) {
  return random.pick<Characters>({{"a hyphen", '-'},
                                  {"an underscore", '_'},
                                  {"an asterisk", '*'},
                                  {"a space", ' '},
                                  {"a period", '.'},
                                  {"a comma", ','},
                                  {"a percent sign", '%'},
                                  {"a plus sign", '+'},
                                  {"an at sign", '@'},
                                  {"a slash", '/'},
                                  {"a quotation mark", '"'},
                                  {"a digit", '0', '9'},
                                  {"a capital letter", 'A', 'Z'},
                                  {"a character outside ASCII", 0x80, 0x10ffff}});
}

// A GeneralName has an implicit tag, and is read an octet at a time.
std::u32string characters_of(const Element& value) {
  const Bytes octets = value.content();
  return der::decode_string(value.tag(), octets)
      .value_or(std::u32string(octets.begin(), octets.end()));
}

Property character(Random& random) {
  const Field& field = pick_field(random, {Type::kText, Type::kAttribute});
  const Characters kind = pick_characters(random);
  return value_where(
      random, field, fmt::format("with {}", kind.name),
      [kind](const Element& value) { return std::ranges::any_of(characters_of(value), kind); });
}

Property outer_character(Random& random) {
  const Field& field = pick_field(random, {Type::kText, Type::kAttribute});
  const Characters kind = pick_characters(random);
  const bool starts = random.one_in(2);
  return value_where(random, field,
                     fmt::format("that {} with {}", starts ? "starts" : "ends", kind.name),
                     [=](const Element& value) {
                       const std::u32string text = characters_of(value);
                       return !text.empty() && kind(starts ? text.front() : text.back());
                     });
}

Property many_periods(Random& random) {
  const Field& field = pick_field(random, {Type::kText});
  const auto most = random.pick<std::ptrdiff_t>({2, 3, 4, 8});
  return value_where(
      random, field, fmt::format("with more than {} periods", most),
      [most](const Element& value) { return std::ranges::count(value.text(), '.') > most; });
}

Property part_of_date(Random& random) {
  struct Part {
    const char* name;
    std::string_view text;  // As format_time() has it, and nowhere else in that.
  };
  const Field& field = pick_field(random, {Type::kTime});
  const auto part = random.pick<Part>({{"on 29 February", "-02-29T"},
                                       {"on 1 January", "-01-01T"},
                                       {"on the 31st of a month", "-31T"},
                                       {"in February", "-02-"},
                                       {"in December", "-12-"},
                                       {"at midnight", "T00:00:00"},
                                       {"in the last hour of a day", "T23"},
                                       {"in the last second of a minute", ":59Z"}});
  return value_where(random, field, part.name, [part](const Element& value) {
    return der::format_time(seconds_of(value)).find(part.text) != std::string::npos;
  });
}

Property era(Random& random) {
  const Field& field = pick_field(random, {Type::kTime});
  const bool early = random.one_in(3);
  const std::int64_t bound =
      early ? random.pick<std::int64_t>({der::kYear1950, 0, 946'684'800})
            : random.pick<std::int64_t>({1LL << 31, der::kYear2050, 1LL << 32, 9'223'372'037});
  return value_where(random, field, (early ? "before " : "at or after ") + der::format_time(bound),
                     [=](const Element& value) { return (seconds_of(value) < bound) == early; });
}

Property near_validation_time(Random& random) {
  const Field& field = pick_field(random, {Type::kTime});
  const auto most = random.pick<std::int64_t>({0, 1, 60, 300, 3'600, der::kSecondsPerDay});
  return value_where(random, field, fmt::format("within {} s of the validation time", most),
                     [most](const Element& value, const Request& request) {
                       return std::abs(seconds_of(value) - request.time) <= most;
                     });
}

Property far_from_validation_time(Random& random) {
  const Field& field = pick_field(random, {Type::kTime});
  const auto days = random.pick<std::int64_t>({7, 30, 400, 3'653, 24'855, 36'525});
  const std::int64_t sign = random.pick({-1, 1});
  return value_where(
      random, field,
      fmt::format("more than {} days {} the validation time", days, sign > 0 ? "after" : "before"),
      [=](const Element& value, const Request& request) {
        return sign * (seconds_of(value) - request.time) > days * der::kSecondsPerDay;
      });
}

}  // namespace

std::vector<BugKind> kinds_of_value() {
  return {too_long,
          too_short,
          exact_length,
          exact_number,
          large_number,
          high_bit,
          zero_octet,
          named_bit,
          identifier,
          long_arc,
          string_type,
          name_form,
          character,
          outer_character,
          many_periods,
          part_of_date,
          era,
          near_validation_time,
          far_from_validation_time};
}

}  // namespace dervish::planting::exam
