#include <dervish/der/contents.h>
#include <dervish/der/strings.h>
#include <dervish/der/time.h>

namespace dervish::der {
namespace {

// X.690 11.3.1: base 2, no scaling, an odd mantissa, and nothing longer than it needs to be.
bool is_canonical_binary_real(Bytes content) {
  if ((content[0] & 0x3c) != 0) return false;
  std::size_t exponent_size = (content[0] & 0x03U) + 1;
  Bytes rest = content.drop(1);
  if (exponent_size == 4) {
    if (rest.empty() || rest[0] < 4) return false;
    exponent_size = rest[0];
    rest = rest.drop(1);
  }
  const Bytes mantissa = rest.drop(exponent_size);
  return !mantissa.empty() && mantissa[0] != 0 && (mantissa.back() & 1) != 0 &&
         !has_needless_octet(rest.take(exponent_size));
}

// X.690 11.3.2: NR3, with a whole mantissa that neither starts nor ends in zero.
bool is_canonical_decimal_real(std::string_view text) {
  const auto is_number = [](std::string_view number) {
    if (number.starts_with('-')) number.remove_prefix(1);
    return !number.empty() && number[0] != '0' &&
           number.find_first_not_of("0123456789") == std::string_view::npos;
  };
  const std::size_t mark = text.find(".E");
  if (mark == std::string_view::npos) return false;
  const std::string_view exponent = text.substr(mark + 2);
  return is_number(text.substr(0, mark)) && text[mark - 1] != '0' &&
         (exponent == "+0" || is_number(exponent));
}

void check_real(const Element& element, Diagnostics& log) {
  const Bytes content = element.content();
  if (content.empty()) return;  // Zero.
  const bool special = content.size() == 1 && content[0] >= 0x40 && content[0] <= 0x43;
  const bool binary = content[0] >= 0x80 && is_canonical_binary_real(content);
  const bool decimal = content[0] == 0x03 && is_canonical_decimal_real(element.text().substr(1));
  if (!special && !binary && !decimal) log.note(Rule::kDerRealNotCanonical, element.whole());
}

}  // namespace

void note_contents(Rule rule, Bytes element, Diagnostics& log) { log.note(rule, element); }
void lose_contents(Rule rule, Bytes element, Diagnostics& log) { log.lose(rule, element); }

void check_primitive(const Element& element, Diagnostics& log) {
  const Tag type = element.tag();
  if (type == kBoolean) {
    check_boolean(element, log);
  } else if (type == kInteger || type == kEnumerated) {
    check_integer(element, log);
  } else if (type == kBitString) {
    check_bit_string(element, log);
  } else if (type == kNull) {
    if (!element.content().empty()) log.lose(Rule::kDerNullNotEmpty, element.whole());
  } else if (type == kOid || type == kRelativeOid) {
    check_oid(element, log);
  } else if (type == kReal) {
    check_real(element, log);
  } else if (type == kUtcTime || type == kGeneralizedTime) {
    decode_time(element, type, &log);
  } else {
    check_alphabet(element, type, log);
  }
}

Rule wrong_form_rule(Tag type) {
  const std::uint64_t number = type.number();
  const bool string = type == kBitString || type == kOctetString || type == kUtf8String ||
                      number == 7 || type == kBmpString ||
                      (number >= kNumericString.number() && number <= kUniversalString.number());
  return string ? Rule::kDerStringConstructed : Rule::kDerTagWrongForm;
}

}  // namespace dervish::der
