#include <dervish/der/reader.h>
#include <dervish/der/strings.h>
#include <dervish/der/time.h>

#include <limits>
#include <utility>

namespace dervish::der {
namespace {

// The form in which DER has a universal type; nothing for a number that X.680 does not assign.
std::optional<bool> is_constructed_type(std::uint64_t number) {
  if (number == 15 || number > 36) return std::nullopt;
  return number == 8 || number == 11 || number == 16 || number == 17 || number == 29;
}

// Under a SET tag, ANY cannot tell a SET from a SET OF, so either order will do.
class SetOrder {
 public:
  void add(const Element& next) {
    if (previous_) {
      const auto rank = [](Tag tag) { return std::pair(tag.tag_class(), tag.number()); };
      by_tag_ = by_tag_ && rank(previous_.tag()) < rank(next.tag());
      by_encoding_ = by_encoding_ && previous_.whole() <= next.whole();
      repeats_tag_ = repeats_tag_ || previous_.tag() == next.tag();
    }
    previous_ = next;
  }
  [[nodiscard]] bool sorted() const { return by_tag_ || by_encoding_; }
  [[nodiscard]] Rule rule() const {
    return repeats_tag_ ? Rule::kDerSetOfNotSorted : Rule::kDerSetNotSorted;
  }

 private:
  Element previous_;
  bool by_tag_ = true;
  bool by_encoding_ = true;
  bool repeats_tag_ = false;
};

}  // namespace

Element Reader::lose(Rule rule, Bytes where, std::string detail) {
  if (log_ != nullptr && !lost_) log_->lose(rule, where, std::move(detail));
  lost_ = true;
  next_ = end_;
  return {};
}

// For a header that does not say where its element ends.
bool Reader::give_up(Rule rule, const char* name, std::string detail) {
  if (tracing()) log_->tracer()->visit(name, rest());
  lose(rule, rest(), std::move(detail));
  return false;
}

bool Reader::read_tag(Bytes& header, Tag& tag, bool& minimal, const char* name) {
  tag = Tag::from_octet(header[0]);
  header = header.drop(1);
  if (tag.number() != Tag::kHighForm) return true;
  std::uint64_t number = 0;
  for (bool more = true; more; header = header.drop(1)) {
    if (header.empty()) return give_up(Rule::kDerTruncated, name, "the tag is cut off");
    if (number > Tag::kMaxNumber >> 7) return give_up(Rule::kLimitTagNumber, name, "56 bits");
    number = number << 7 | (header[0] & 0x7fU);
    more = header[0] >= 0x80;
    if (number == 0) minimal = false;
  }
  if (number < Tag::kHighForm) minimal = false;
  tag = Tag(tag.tag_class(), tag.constructed(), number);
  return true;
}

bool Reader::read_length(Bytes& header, std::size_t& length, bool& minimal, const char* name) {
  if (header.empty()) return give_up(Rule::kDerTruncated, name, "the length is missing");
  length = header[0];
  header = header.drop(1);
  if (length == 0x80) return give_up(Rule::kDerLengthIndefinite, name);
  if (length == 0xff) return give_up(Rule::kDerLengthReserved, name);
  if (length > 0x80) {
    const std::size_t count = length - 0x80;
    if (count > header.size()) return give_up(Rule::kDerTruncated, name, "the length is cut off");
    length = 0;
    for (const std::uint8_t octet : header.take(count)) {
      if (length > std::numeric_limits<std::size_t>::max() >> 8) {
        return give_up(Rule::kDerTruncated, name, "no input is that long");
      }
      length = length << 8 | octet;
    }
    minimal = header[0] != 0 && length >= 0x80;
    header = header.drop(count);
  }
  if (length <= header.size()) return true;
  return give_up(Rule::kDerTruncated, name,
                 "its length is " + std::to_string(length) + " and " +
                     std::to_string(header.size()) + " octets are left");
}

Element Reader::read_general(const char* name) {
  if (done()) {
    const bool named = name[0] != '\0' && name[0] != '[';
    return lose(Rule::kDerMissingElement, {owner_, end_}, named ? name : "");
  }
  Bytes header = rest();
  Tag tag;
  std::size_t length = 0;
  bool minimal_tag = true;
  bool minimal_length = true;
  if (!read_tag(header, tag, minimal_tag, name) ||
      !read_length(header, length, minimal_length, name)) {
    return {};
  }
  const Element result(tag, next_, header.data(), header.data() + length);
  next_ = header.data() + length;
  trace(name, result);
  if (!minimal_tag) note(Rule::kDerTagNotMinimal, result);
  if (!minimal_length) note(Rule::kDerLengthNotMinimal, result);
  return result;
}

Element Reader::read_expected(Tag tag, const char* name) {
  const Element result = read_general(name);
  if (!result || result.tag() == tag) return result;
  if (result.tag().primitive() != tag.primitive()) {
    return lose(Rule::kDerTagUnexpected, result.whole(),
                "expected " + to_string(tag) + ", found " + to_string(result.tag()));
  }
  const bool universal = tag.tag_class() == TagClass::kUniversal;
  return lose(universal ? wrong_form_rule(tag) : Rule::kDerTagWrongForm, result.whole(),
              to_string(tag));
}

void Reader::no_alternative(const char* name) {
  if (const Element found = element(name)) {
    lose(Rule::kDerTagUnexpected, found.whole(), "found " + to_string(found.tag()));
  }
}

void Reader::report_rest() {
  // at() has passed over an optional field whose low tag number is in the long form.
  const Bytes left = rest();
  if (left.size() > 1 && (~left[0] & Tag::kHighForm) == 0 && left[1] < Tag::kHighForm) {
    lose(Rule::kDerTagNotMinimal, left);
    return;
  }
  lose(Rule::kDerTrailingData, rest(), std::to_string(rest().size()) + " octets");
}

Integer Reader::non_negative(const char* name, Tag tag) {
  const Integer value = integer(name, tag);
  if (value.negative()) note(Rule::kAsn1IntegerNegative, value);
  return value;
}

Oid Oid::read(Reader& in, const char* name) { return in.oid(name); }

BitString Reader::named_bits(const char* name, Tag tag) {
  const BitString value = bit_string(name, tag);
  if (!value.octets().empty() && value.unused_bits() < 8 &&
      (value.octets().back() >> value.unused_bits() & 1) == 0) {
    note(Rule::kDerBitStringTrailingZeros, value);
  }
  return value;
}

Element Reader::string(Tag type, const char* name, Tag tag) {
  if (!done() && *next_ == (tag.first_octet() | Tag::kConstructedBit)) {
    const Element found = element(name);
    return lose(Rule::kDerStringConstructed, found.whole(), to_string(type));
  }
  const Element value = element(tag, name);
  if (log_ != nullptr) check_alphabet(value, type, *log_);
  return value;
}

Time Reader::time(const char* name) {
  if (at(kGeneralizedTime)) return generalized_time(name);
  return decode_time(element(kUtcTime, name), kUtcTime, log_);
}

Time Reader::generalized_time(const char* name, Tag tag) {
  return decode_time(element(tag, name), kGeneralizedTime, log_);
}

void Reader::check_any(Element outer, int depth) {
  const Tag tag = outer.tag();
  if (tag.tag_class() == TagClass::kUniversal) {
    if (tag.number() == 0) {
      log_->lose(Rule::kDerTagReserved, outer.whole());
      return;
    }
    if (is_constructed_type(tag.number()).value_or(tag.constructed()) != tag.constructed()) {
      log_->lose(wrong_form_rule(tag.primitive()), outer.whole(), to_string(tag));
      return;
    }
  }
  if (!tag.constructed()) {
    check_primitive(outer, *log_);
    return;
  }
  if (depth == kMaxNesting) {
    log_->lose(Rule::kLimitNesting, outer.whole(), std::to_string(kMaxNesting) + " levels");
    return;
  }
  SetOrder order;
  for (Reader children(outer.content(), log_); !children.done();) {
    if (const Element child = children.element(kItem)) {
      check_any(child, depth + 1);
      if (tag == kSet) order.add(child);
    }
  }
  if (!order.sorted()) note(order.rule(), outer);
}

Element read_document(Bytes input, Diagnostics& log) {
  Reader in(input, &log);
  const Element document = in.any(kInner);
  in.finish();
  return document;
}

}  // namespace dervish::der
