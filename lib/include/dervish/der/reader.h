#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>

#include <dervish/bytes.h>
#include <dervish/catalogue.h>
#include <dervish/der/contents.h>
#include <dervish/der/element.h>
#include <dervish/der/oid.h>
#include <dervish/der/strings.h>
#include <dervish/diagnostics.h>

namespace dervish::der {

inline constexpr int kMaxNesting = 64;

// Field names: kItem is the next entry of a list; kInner adds nothing to its parent's name.
inline constexpr const char* kItem = "[]";
inline constexpr const char* kInner = "";

template <class T>
class List;

// A forward-only reader that copies nothing and enforces X.690's distinguished rules.
//
// Faults go to the log. A reader that loses its place gives absent views from then on, and its
// parent, which knows where the element ends, carries on. So a parser needs no early returns and
// one pass finds every fault. With no log, the reader is for input that was checked before.
//
// `name` is the field's name in the ASN.1 module, and has to be a literal.
class Reader {
 public:
  Reader() = default;
  Reader(Bytes input, Diagnostics* log) : Reader(input, input, log) {}
  // Reads `input`, which lies within `owner`; a missing element is reported against `owner`.
  Reader(Bytes input, Bytes owner, Diagnostics* log)
      : next_(input.data()), end_(input.data() + input.size()), owner_(owner.data()), log_(log) {}

  [[nodiscard]] bool done() const { return next_ == end_; }
  [[nodiscard]] Bytes rest() const { return {next_, end_}; }
  [[nodiscard]] Diagnostics* log() const { return log_; }
  [[nodiscard]] bool tracing() const { return log_ != nullptr && log_->tracer() != nullptr; }
  // Whether the next element has this class and number (below 31), in either form.
  [[nodiscard]] bool at(Tag tag) const {
    return !done() && ((*next_ ^ tag.first_octet()) & ~Tag::kConstructedBit) == 0;
  }

  // The next element, which has to have `tag`. The contents are not looked at.
  [[gnu::always_inline]] Element element(Tag tag, const char* name) {
    Element result;
    if (tag.number() < Tag::kHighForm && read_common(tag, result)) [[likely]] {
      trace(name, result);
      return result;
    }
    return on_a_copy([&](Reader& copy) { return copy.read_expected(tag, name); });
  }
  // The next element, whatever its tag. The contents are not looked at.
  [[gnu::always_inline]] Element element(const char* name) {
    Element result;
    if (!done() && (~*next_ & Tag::kHighForm) != 0 && read_common(Tag::from_octet(*next_), result))
        [[likely]] {
      trace(name, result);
      return result;
    }
    return on_a_copy([&](Reader& copy) { return copy.read_general(name); });
  }
  // ANY: the next element, with everything inside it checked as far as universal tags tell.
  [[gnu::always_inline]] Element any(const char* name) {
    const Element result = element(name);
    if (log_ == nullptr || !result) return result;
    // Nearly every ANY is the text of a name or an algorithm's NULL.
    const bool text = result.tag() == kPrintableString || result.tag() == kUtf8String;
    if (text ? !is_printable(result.content())
             : result.tag() != kNull || !result.content().empty()) {
      Reader(*this).check_any(result, 0);
    }
    return result;
  }
  // Reports that none of a CHOICE's alternatives is next.
  void no_alternative(const char* name);

  // Primitive types. `tag` differs from the default for IMPLICIT tagging.
  [[gnu::always_inline]] Integer integer(const char* name, Tag tag = kInteger) {
    const Element value = element(tag, name);
    if (log_ != nullptr && value) check_integer(value, *log_);
    return {value};
  }
  Integer non_negative(const char* name, Tag tag = kInteger);  // INTEGER (0..MAX)
  [[gnu::always_inline]] Oid oid(const char* name, Tag tag = kOid) {
    const Element value = element(tag, name);
    if (log_ != nullptr && value) check_oid(value, *log_);
    return {value};
  }
  [[gnu::always_inline]] BitString bit_string(const char* name, Tag tag = kBitString) {
    const Element value = element(tag, name);
    if (log_ != nullptr && value) check_bit_string(value, *log_);
    return {value};
  }
  BitString named_bits(const char* name, Tag tag = kBitString);
  Element string(Tag type, const char* name) { return string(type, name, type); }
  Element string(Tag type, const char* name, Tag tag);
  Time time(const char* name);  // UTCTime or GeneralizedTime
  Time generalized_time(const char* name, Tag tag = kGeneralizedTime);
  // BOOLEAN DEFAULT FALSE
  [[gnu::always_inline]] bool flag(const char* name, Tag tag = kBoolean) {
    if (!at(tag)) return false;
    const Element value = element(tag, name);
    const bool single = value.content().size() == 1;
    if (log_ != nullptr && value) check_boolean(value, *log_);
    if (single && value.content()[0] == 0) note(Rule::kDerDefaultEncoded, value);
    return single && value.content()[0] != 0;
  }

  // Has `read_fields` read the contents of `outer`, all of which it has to consume.
  template <class F>
  [[gnu::always_inline]] void inside(const Element& outer, F read_fields) {
    if (!outer) return;
    Reader fields(outer.content(), outer.whole(), log_);
    read_fields(fields);
    fields.finish();
  }
  template <class F>
  [[gnu::always_inline]] Element constructed(Tag tag, const char* name, F read_fields) {
    const Element outer = element(tag, name);
    inside(outer, read_fields);
    return outer;
  }
  template <class F>
  [[gnu::always_inline]] Element sequence(const char* name, F read_fields) {
    return constructed(kSequence, name, read_fields);
  }

  // SEQUENCE OF T, where T has `static T read(Reader&, const char* name)`.
  template <class T>
  List<T> sequence_of(const char* name, Tag tag = kSequence);
  // The same with SIZE (1..MAX); `if_empty` is the rule that an empty one breaks.
  template <class T>
  List<T> sequence_of(const char* name, Rule if_empty, Tag tag = kSequence);
  // SET SIZE (1..MAX) OF T
  template <class T>
  List<T> set_of(const char* name, Rule if_empty, Tag tag = kSet);

  [[gnu::always_inline]] void note(Rule rule, const Element& where) const {
    if (log_ != nullptr) note_contents(rule, where.whole(), *log_);
  }
  // Reports whatever has not been read.
  [[gnu::always_inline]] void finish() {
    if (!done()) [[unlikely]] {
      Reader(*this).report_rest();
      next_ = end_;
    }
  }

 private:
  // Reads a well-formed header with a one-octet tag and a length below 65,536.
  [[gnu::always_inline]] bool read_common(Tag tag, Element& result) {
    const auto available = static_cast<std::size_t>(end_ - next_);
    if (available < 2 || next_[0] != tag.first_octet()) return false;
    std::size_t header = 2;
    std::size_t length = next_[1];
    if (length >= 0x80) {
      if (available < 0x80) return false;
      if (length == 0x81 && next_[2] >= 0x80) {
        header = 3;
        length = next_[2];
      } else if (length == 0x82 && next_[2] != 0) {
        header = 4;
        length = std::size_t{next_[2]} << 8 | next_[3];
      } else {
        return false;
      }
    }
    if (header + length > available) return false;
    result = Element(tag, next_, next_ + header, next_ + header + length);
    next_ += header + length;
    return true;
  }
  [[gnu::always_inline]] void trace(const char* name, const Element& element) const {
    if (tracing()) [[unlikely]] {
      log_->tracer()->visit(name, element.whole());
    }
  }

  // Rare cases work on copies, so that the common one can keep reader and element in registers.
  template <class F>
  [[gnu::always_inline]] Element on_a_copy(F read) {
    Reader copy = *this;
    const Element found = read(copy);
    next_ = copy.next_;
    lost_ = copy.lost_;
    return {found.tag(), found.whole().data(), found.content().data(),
            found.content().data() + found.content().size()};
  }

  [[gnu::cold]] Element read_general(const char* name);
  [[gnu::cold]] Element read_expected(Tag tag, const char* name);
  bool read_tag(Bytes& header, Tag& tag, bool& minimal, const char* name);
  bool read_length(Bytes& header, std::size_t& length, bool& minimal, const char* name);
  Element lose(Rule rule, Bytes where, std::string detail = {});
  bool give_up(Rule rule, const char* name, std::string detail = {});
  [[gnu::cold]] void report_rest();
  void check_any(Element outer, int depth);

  const std::uint8_t* next_ = nullptr;
  const std::uint8_t* end_ = nullptr;
  const std::uint8_t* owner_ = nullptr;
  Diagnostics* log_ = nullptr;
  bool lost_ = false;
};

// ANY, as an entry of a list.
struct Any : Element {
  static Any read(Reader& in, const char* name) { return {in.any(name)}; }
};

// A SEQUENCE OF or SET OF whose entries are decoded as they are visited.
template <class T>
class List : public Element {
 public:
  class Iterator {
   public:
    using value_type = T;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;
    explicit Iterator(Bytes content) : in_(content, nullptr) { ++*this; }
    const T& operator*() const { return value_; }
    const T* operator->() const { return &value_; }
    Iterator& operator++() {
      ended_ = in_.done();
      if (!ended_) value_ = T::read(in_, kItem);
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return ended_; }

   private:
    Reader in_;
    T value_;
    bool ended_ = true;
  };

  List() = default;
  explicit List(const Element& element) : Element(element) {}

  [[nodiscard]] Iterator begin() const { return Iterator(content()); }
  [[nodiscard]] std::default_sentinel_t end() const { return {}; }
  [[nodiscard]] bool empty() const { return content().empty(); }
  [[nodiscard]] std::size_t count() const {
    std::size_t entries = 0;
    for (Reader in(content(), nullptr); !in.done(); in.element(kItem)) ++entries;
    return entries;
  }
  template <class Predicate>
  [[nodiscard]] bool any_of(Predicate predicate) const {
    auto entry = begin();
    while (entry != end() && !predicate(*entry)) ++entry;
    return entry != end();
  }
};

template <class T>
List<T> Reader::sequence_of(const char* name, Tag tag) {
  const Element list = element(tag, name);
  if (log_ != nullptr) {
    inside(list, [](Reader& entries) {
      while (!entries.done()) T::read(entries, kItem);
    });
  }
  return List<T>(list);
}

template <class T>
List<T> Reader::sequence_of(const char* name, Rule if_empty, Tag tag) {
  const List<T> list = sequence_of<T>(name, tag);
  if (list && list.empty()) note(if_empty, list);
  return list;
}

template <class T>
List<T> Reader::set_of(const char* name, Rule if_empty, Tag tag) {
  const Element list = element(tag, name);
  if (log_ == nullptr || !list) return List<T>(list);
  if (list.content().empty()) note(if_empty, list);
  bool sorted = true;
  Bytes previous;
  for (Reader entries(list.content(), list.whole(), log_); !entries.done();) {
    const std::uint8_t* start = entries.next_;
    T::read(entries, kItem);
    const Bytes current(start, entries.next_);
    if (!previous.empty() && !entries.lost_ && current < previous) sorted = false;
    previous = current;
  }
  if (!sorted) note(Rule::kDerSetOfNotSorted, list);
  return List<T>(list);
}

// Checks that `input` is exactly one element of any type.
Element read_document(Bytes input, Diagnostics& log);

}  // namespace dervish::der
