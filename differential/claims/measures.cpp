#include "differential/claims/measures.h"

#include <algorithm>
#include <bitset>
#include <chrono>

#include <dervish/diagnostics.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "differential/claims/look.h"
#include "differential/claims/name_relations.h"
#include "differential/claims/places.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using enum Measure;

// FNV-1a. Stored claims depend on it.
std::uint64_t hash_of(std::string_view text, std::uint64_t start) {
  std::uint64_t hash = 0xcbf29ce484222325 + start;
  for (const char c : text) hash = (hash ^ static_cast<std::uint8_t>(c)) * 0x100000001b3;
  return hash ^ hash >> 29;
}

// Small enough for any JSON reader.
std::int64_t value_of(std::string_view text, std::uint64_t start = 0) {
  return static_cast<std::int64_t>(hash_of(text, start) >> 12);
}

std::uint32_t key_from(std::uint64_t field_hash, Measure measure) {
  return static_cast<std::uint32_t>(
      (field_hash + static_cast<std::uint64_t>(measure)) * 0x9e3779b97f4a7c15 >> 32);
}

struct Held {
  const Place* place;
  Holders holder;
  std::uint16_t object;
  std::ptrdiff_t step;  // Its place on the path, from the target; negative if it has none.
};

class Measurer {
 public:
  Measurer(std::int64_t now, const std::function<void(const Measurement&)>& take)
      : now_(now), take_(take) {}

  void measure(const Held& held, const std::vector<Place>& all) {
    const Place& place = *held.place;
    const std::string_view step = place.last_step();
    if (place.field.empty() ||
        ((step == "extnID" || step == "type") && place.field.find("unknown") == std::string::npos))
      return;
    is_last_ = place.is_item && place.item > 1 && all[place.parent].items == place.item;
    measure_as(held, place.field);
    if (place.items > 1) measure_kinds(place, all);
    const std::size_t dot = place.field.rfind('.');
    if (dot == std::string::npos) return;
    const bool is_either_end = step == "notBefore" || step == "notAfter";
    if (place.is_choice || is_either_end) measure_as(held, place.field.substr(0, dot + 1) + '*');
    if (const std::size_t first = place.field.find('.'); place.is_choice && first != dot)
      measure_as(held, place.field.substr(0, first) + ".*" + place.field.substr(dot));
    if (place.is_choice || step == "critical") measure_as(held, '*' + place.field.substr(dot));
  }

  void measure_fault(const Held& held) {
    is_last_ = false;
    measure_as(held, "!." + std::string(held.place->last_step()));
  }

  void relate(const Held& one, const Held& other) {
    const Place& a = *one.place;
    const Place& b = *other.place;
    if (&a == &b) return;
    const auto add = [&](Measure measure) {
      const auto add_for = [&](Holders where) {
        take_({one.holder, one.object, a.field, hash_of(a.field, 0), measure,
               value_of(b.field, where), [&b] { return b.field; }, where});
      };
      if (a.item != 0 && one.object != other.object && measure == kEqual) note_match(one);
      if (b.item != 0 && one.object != other.object && measure == kEndsWith) note_match(other);
      // The same object is told from another in the same role.
      add_for(one.object == other.object ? 0 : other.holder);
      if (other.step == one.step + 1 && one.step >= 0) add_for(holder::kIssuer);
      if (one.step == other.step + 1 && other.step >= 0 && measure >= kContains &&
          measure <= kGreater)
        add_for(holder::kIssued);
    };
    if (is_name(a) || is_name(b)) {
      if (!is_name(a) || !is_name(b)) return;
      for (const Measure measure : relations_between(a, b)) add(measure);
    } else if (a.type == ValueType::kTime || a.type == ValueType::kNumber) {
      if (a.number == b.number && a.content.size() == b.content.size() &&
          (a.content == b.content || a.type == ValueType::kTime))
        add(kEqual);
      if (a.number > b.number && (a.type == ValueType::kTime || a.field == b.field)) add(kGreater);
    } else if (a.content == b.content) {
      add(kEqual);
    } else if (a.type == ValueType::kText && a.content.size() >= b.content.size() &&
               !b.content.empty()) {
      const auto fold = [](std::uint8_t c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; };
      if (std::ranges::equal(a.content.last(b.content.size()), b.content, {}, fold, fold))
        add(a.content.size() == b.content.size() ? kEqualButForCase : kEndsWith);
      const Bytes rest = a.content;
      const auto found = std::search(rest.begin(), rest.end(), b.content.begin(), b.content.end());
      if (found == rest.end()) return;
      add(kContains);
      if (found != rest.begin() && (found[-1] == '.' || *found == '.')) add(kBelow);
    }
  }

 private:
  // Where in its list an item is that matches a value of another object.
  void note_match(const Held& held) {
    const std::string_view list = first_step(held.place->own_field());
    if (list == "subject" || list == "issuer" || list == "byName") return;
    const std::string field = "=." + std::string(held.place->last_step());
    take_({held.holder, held.object, field, hash_of(field, 0), kPlace,
           static_cast<std::int64_t>(held.place->item)});
  }

  void measure_as(const Held& held, const std::string& field) {
    const Place& place = *held.place;
    now_at_ = {held.holder, held.object, field, hash_of(field, 0)};
    if (!place.is_inner) add(kPresent, 0);
    if (place.items != 0) add(kItems, place.items);
    if (place.item != 0 && (place.is_item || place.is_choice)) add(kPlace, place.item);
    if (is_last_) add(kLastPlace, 0);
    if (!place.content.empty() || !place.element.empty()) {
      if (place.type != ValueType::kStructure ||
          (!place.is_inner && !place.is_choice && !place.field.ends_with("xtensions") &&
           !place.follows_keys()))
        add(kLength, place.content.size());
    }
    const bool has_choice_of_type = place.type == ValueType::kTime ||
                                    place.type == ValueType::kText ||
                                    place.last_step() == "parameters";
    if (has_choice_of_type && place.tag != 0 && place.tag < 0x40) add(kType, place.tag);
    switch (place.type) {
      case ValueType::kText:
        return measure_text(place);
      case ValueType::kNumber:
        return measure_number(place);
      case ValueType::kTime:
        return measure_time(place);
      case ValueType::kOid:
        return add_value(place, [&place] { return oid::describe(place.content); });
      case ValueType::kBits:
        return measure_bits(place);
      case ValueType::kOctets:
        if (place.content.empty() || place.content.size() > kLongestValue) return;
        add(kHighBit, place.content[0] >= 0x80);
        return add_value(place, [&place] { return quote(to_hex(place.content)); });
      case ValueType::kStructure:
        break;
    }
  }

  void measure_kinds(const Place& list, const std::vector<Place>& all) {
    const auto index = static_cast<std::size_t>(&list - all.data());
    std::bitset<256> tags;
    for (std::size_t next = index + 1; next < all.size() && all[next].parent >= index; ++next) {
      if (all[next].parent == index) tags.set(all[next].tag);
    }
    if (tags.count() > 1) add(kKinds, tags.count());
  }

  void measure_text(const Place& place) {
    add_value(place, [&place] { return quote(as_text(place.content)); });
    if (place.content.empty()) return;
    std::int64_t kinds = 0;
    std::size_t labels = 1;
    std::size_t longest = 0;
    std::size_t run = 0;
    for (const std::uint8_t octet : place.content) {
      kinds |= std::int64_t{1} << kind_of_character(octet);
      run = octet == '.' ? 0 : run + 1;
      labels += octet == '.' ? 1 : 0;
      longest = std::max(longest, run);
    }
    add(kCharacters, kinds);
    measure_punctuation(as_text(place.content));
    if (place.last_step() == "uniformResourceIdentifier") measure_uri(as_text(place.content));
    add(kFirstCharacter, kind_of_character(place.content.front()));
    add(kLastCharacter, kind_of_character(place.content.back()));
    add(kLabels, labels);
    if (labels > 1) add(kLongestLabel, longest);
  }

  void measure_uri(std::string_view text) {
    const std::optional<x509::Uri> uri = x509::parse_uri(text);
    if (!uri) return;
    const bool has_tail = !uri->query.empty() || !uri->fragment.empty();
    const bool has_domain =
        uri->host.find('.') != std::string_view::npos && !uri->host_is_address();
    for (const auto& [has, part] :
         {std::pair(!uri->user_info.empty(), "user information"),
          {!uri->port.empty(), "a port"},
          {!uri->query.empty(), "a query"},
          {!uri->fragment.empty(), "a fragment"},
          {has_tail && uri->path.empty() && uri->port.empty(),
           "a query or fragment after the host"},
          {uri->path.find(':') != std::string_view::npos && uri->port.empty(),
           "a colon in its path"},
          {!uri->has_authority, "no authority"},
          {uri->host_is_address(), "an address for a host"},
          {!uri->host.empty() && !has_domain, "a host that is no domain name"}}) {
      now_at_.label = [words = part] { return words; };
      if (has) add(kUriPart, value_of(part));
    }
    now_at_.label = nullptr;
  }

  void measure_punctuation(std::string_view text) {
    constexpr std::size_t kMostMarks = 8;
    std::string marks;
    now_at_.label = [&marks] { return quote(marks); };
    for (const char c : text) {
      if (marks.size() == kMostMarks || c == '.' || c == '-' ||
          kPunctuationMarks.find(c) == std::string_view::npos)
        continue;
      marks += c;
      if (marks.size() > 1) add(kPunctuation, value_of(marks));
    }
    now_at_.label = nullptr;
  }

  void measure_number(const Place& place) {
    if (place.content.size() < sizeof(std::int64_t)) add(kNumber, place.number);
    if (place.content.size() >= sizeof(std::int64_t))
      add(kNumber, place.number < 0 ? -kHuge : kHuge);
    const auto first =
        std::ranges::find_if(place.content, [](std::uint8_t octet) { return octet != 0; });
    if (first != place.content.end()) add(kHighBit, *first >= 0x80);
    if (!place.content.empty()) add(kBits, place.content.back() & 1U);
  }

  void measure_bits(const Place& place) {
    if (place.content.empty() || place.content.size() > 4) return;
    std::int64_t bits = 0;
    for (std::size_t bit = 0; bit < 8 * (place.content.size() - 1); ++bit)
      bits |= static_cast<std::int64_t>(place.content[1 + bit / 8] >> (7 - bit % 8) & 1U) << bit;
    add(kBits, bits);
  }

  void measure_time(const Place& place) {
    using namespace std::chrono;
    if (!place.element.empty()) add(kSecondsAhead, place.number - now_);
    const sys_seconds moment{seconds(place.number)};
    const year_month_day date(floor<days>(moment));
    const hh_mm_ss clock(moment - floor<days>(moment));
    add(kYear, static_cast<int>(date.year()));
    add(kMonth, static_cast<unsigned>(date.month()));
    add(kDayOfMonth, static_cast<unsigned>(date.day()));
    add(kDayOfYear, 100 * static_cast<unsigned>(date.month()) + static_cast<unsigned>(date.day()));
    add(kHour, clock.hours().count());
    add(kMinute, clock.minutes().count());
    add(kSecond, clock.seconds().count());
    add(kTimeOfDay, clock.to_duration().count());
    if (place.last_step() == "notBefore" || place.last_step() == "thisUpdate")
      start_ = place.number;
    if (own_part(now_at_.field) == "validity.notAfter" || place.last_step() == "nextUpdate")
      add(kLifetime, place.number - start_);
  }

  template <class Number>
  void add(Measure measure, Number value) {
    now_at_.measure = measure;
    now_at_.value = static_cast<std::int64_t>(value);
    take_(now_at_);
  }

  void add_value(const Place& place, std::function<std::string()> label) {
    now_at_.label = std::move(label);
    add(kValue, value_of(as_text(place.content)));
    now_at_.label = nullptr;
  }

  static constexpr std::size_t kLongestValue = 8;
  static constexpr std::int64_t kHuge = std::int64_t{1} << 55;

  std::int64_t now_;
  const std::function<void(const Measurement&)>& take_;
  Measurement now_at_;
  bool is_last_ = false;
  std::int64_t start_ = 0;
};

// Whole names, keys and algorithms are compared as they are, and all else value by value.
bool is_worth_relating(const Place& place) {
  const std::string_view step = place.last_step();
  if (place.type == ValueType::kStructure)
    return is_name(place) ||
           (!place.is_inner && (step == "subjectPublicKeyInfo" || step == "signature"));
  if (place.type == ValueType::kOctets) return place.content.size() > 1;
  return place.type != ValueType::kBits && !place.follows_keys() && step != "extnID" &&
         step != "type" && step != "version" && step != "time";
}

}  // namespace

unsigned kind_of_character(std::uint8_t octet) {
  constexpr unsigned kGroups = kPunctuationMarks.size();
  if (octet >= 'a' && octet <= 'z') return kGroups;
  if (octet >= 'A' && octet <= 'Z') return kGroups + 1;
  if (octet >= '0' && octet <= '9') return kGroups + 2;
  if (octet == ' ') return kGroups + 3;
  if (octet >= 0x80) return kGroups + 5;
  const std::size_t place = kPunctuationMarks.find(static_cast<char>(octet));
  return place == std::string_view::npos ? kGroups + 4 : static_cast<unsigned>(place);
}

std::vector<Holders> holders_in(const Case& test_case, const path::Attempt& attempt) {
  constexpr std::array kByRole{holder::kTarget, holder::kIntermediate, holder::kAnchor,
                               holder::kCrl, holder::kOcspResponse};
  std::vector<Holders> holders;
  for (const path::Source source : test_case.sources()) {
    const bool is_used = source.role == path::Role::kTarget || !is_certificate(source.role) ||
                         std::ranges::count(attempt.path, source) != 0;
    holders.push_back(is_used ? kByRole.at(static_cast<std::size_t>(source.role))
                              : holder::kUnused);
  }
  return holders;
}

namespace {

using Take = std::function<void(const Measurement&)>;

void note(const Take& take, const Held& at, std::string_view field, Measure measure,
          std::int64_t value) {
  take({at.holder, at.object, field, hash_of(field, 0), measure, value});
}

// What the places show by themselves.
void measure_places(Held held, const std::vector<Place>& places, std::int64_t now,
                    const Take& take) {
  Measurer measurer(now, take);
  std::vector<std::string_view> listed;
  for (const Place& place : places) {
    held.place = &place;
    measurer.measure(held, places);
    if (place.is_item && !place.field.ends_with("[]")) listed.push_back(place.field);
  }
  std::ranges::sort(listed);
  for (auto first = listed.begin(), last = first; first != listed.end(); first = last) {
    last = std::upper_bound(first, listed.end(), *first);
    if (last - first > 1) note(take, held, *first, kTimes, last - first);
  }
}

// `take_object` stands for measure_places() on each object, and `take` gets all the rest.
void measure_case(const Case& test_case, const path::Attempt& attempt,
                  const std::function<void(const Held&, const Placed&)>& take_object,
                  const Take& take) {
  constexpr std::size_t kMostRelated = 160;  // Relations cost the square of this.
  constexpr std::size_t kMostUnused = 6;     // Further ones are only counted.
  const std::vector<path::Source> sources = test_case.sources();
  const std::vector<Holders> holders = holders_in(test_case, attempt);
  Measurer measurer(test_case.options.time.value_or(0), take);
  std::vector<std::shared_ptr<const Placed>> objects;
  std::vector<Held> related;
  const auto relate = [&related](Held held, const std::vector<Place>& places) {
    for (const Place& place : places) {
      held.place = &place;
      if (related.size() < kMostRelated && is_worth_relating(place)) related.push_back(held);
    }
  };
  const std::vector<Place> inputs = inputs_in(test_case);
  const Held caller{nullptr, holder::kInput, static_cast<std::uint16_t>(sources.size()), -1};
  measure_places(caller, inputs, test_case.options.time.value_or(0), take);
  relate(caller, inputs);
  for (std::size_t index = 0, unused = 0; index < sources.size(); ++index) {
    const auto on_path = std::ranges::find(attempt.path, sources[index]);
    const Held held{nullptr, holders[index], static_cast<std::uint16_t>(index),
                    on_path == attempt.path.end() ? -1 : on_path - attempt.path.begin()};
    note(take, held, "", kPresent, 0);
    if (held.holder == holder::kUnused && ++unused > kMostUnused) continue;
    const Placed& object =
        *objects.emplace_back(placed(test_case.object(sources[index]), sources[index].role));
    take_object(held, object);
    relate(held, object.places);
    if (held.step >= 0) note(take, held, "", kPlace, held.step);
    for (const path::PathFinding& finding : attempt.findings) {
      if (finding.source != sources[index]) continue;
      note(take, held, to_string(finding.rule), kFinding, 0);
      if (finding.rejects) note(take, held, "", kFaultIn, 0);
      if (finding.rejects && held.step >= 0) note(take, held, "!", kPlace, held.step);
      Held at_fault = held;
      at_fault.place = finding.rejects ? place_at(object.places, finding.offset) : nullptr;
      if (at_fault.place == nullptr || at_fault.place->field.empty()) continue;
      note(take, held, first_step(at_fault.place->field), kFaultIn, 0);
      if (at_fault.place->is_choice) measurer.measure_fault(at_fault);
    }
  }
  for (const Held& one : related) {
    for (const Held& other : related) {
      if (one.place->type == other.place->type) measurer.relate(one, other);
    }
  }
}

}  // namespace

void take_measures(const Case& test_case, const path::Attempt& attempt, const Take& take) {
  const auto take_object = [&](const Held& held, const Placed& object) {
    measure_places(held, object.places, test_case.options.time.value_or(0), take);
  };
  measure_case(test_case, attempt, take_object, take);
}

const Case& plain_case() {
  static const Case kPlain = [] {
    conformance::build::Chain chain;
    chain.add_crls();
    chain.options.strictness = Strictness::kVerifier;
    chain.responses.emplace_back(0).delegate = conformance::build::ocsp_responder();
    return chain.to_case();
  }();
  return kPlain;
}

const Facts& plain_facts() {
  static const Look kPlain(plain_case());
  return kPlain.facts();
}

Facts::Facts(const Case& test_case, const path::Attempt& attempt)
    : holders_(holders_in(test_case, attempt)) {
  holders_.push_back(holder::kInput);
  facts_.reserve(2'048);
  const auto order = [](const Fact& fact) { return std::uint64_t{fact.key} << 16 | fact.object; };
  const auto merge_from = [&](std::ptrdiff_t start) {
    std::ranges::inplace_merge(facts_, facts_.begin() + start, {}, order);
  };
  const std::int64_t now = test_case.options.time.value_or(0);
  const auto take_object = [&](const Held& held, const Placed& object) {
    if (std::exchange(object.measured_at, now) != now) {
      object.measures.clear();
      measure_places(held, object.places, now, [&object](const Measurement& each) {
        object.measures.emplace_back(key_from(each.field_hash, each.measure), each.value);
      });
      std::ranges::sort(object.measures);
    }
    const std::ptrdiff_t start = std::ssize(facts_);
    for (const auto& [key, value] : object.measures)
      facts_.push_back({key, held.object, held.holder, value});
    merge_from(start);
  };
  std::vector<Fact> rest;
  measure_case(test_case, attempt, take_object, [&rest](const Measurement& each) {
    rest.push_back({key_from(each.field_hash, each.measure), each.object, each.holder, each.value});
  });
  std::ranges::sort(rest, {}, order);
  facts_.insert(facts_.end(), rest.begin(), rest.end());
  merge_from(std::ssize(facts_) - std::ssize(rest));
  facts_.shrink_to_fit();
}

std::uint32_t Facts::key_of(std::string_view field, Measure measure) {
  return key_from(hash_of(field, 0), measure);
}

std::span<const Facts::Fact> Facts::under(std::uint32_t key) const {
  const auto first = std::ranges::lower_bound(facts_, key, {}, &Fact::key);
  return {first,
          std::find_if(first, facts_.end(), [key](const Fact& fact) { return fact.key != key; })};
}

std::size_t Facts::objects_of(Holders holders) const {
  return static_cast<std::size_t>(
      std::ranges::count_if(holders_, [holders](Holders each) { return (each & holders) != 0; }));
}

}  // namespace dervish::differential
