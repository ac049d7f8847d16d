#include "differential/claims/fresh.h"

#include <algorithm>
#include <map>
#include <set>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "conformance/der_tree/random.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/variation.h"
#include "differential/claims/moves.h"
#include "differential/claims/name_relations.h"
#include "input/ber.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Random;
namespace build = conformance::build;
namespace mutation = conformance::mutation;

bool is_about(const Condition& condition, std::string_view field) {
  const bool by_last_step = condition.field.find_first_of("*!=") == 0 &&
                            field.ends_with(std::string_view(condition.field).substr(1));
  // What moves an item is an edit of its list.
  const bool is_of_list = condition.field.starts_with('=') && field.ends_with("[]");
  return condition.measure == Measure::kFinding || by_last_step || is_of_list ||
         first_step(condition.field) == first_step(field) ||
         (condition.measure >= Measure::kEqual && first_step(condition.label) == first_step(field));
}

// A variation, or else a random change that may well leave the verdict as it is. The caller sees
// whether it has.
class RandomEdit {
 public:
  RandomEdit(const Look& of, const Claim& claim, Random& random, bool aims = false)
      : editor_(of.test_case), claim_(claim), random_(random), aims_(aims) {}

  Case make() {
    const auto is_of_order = [](const Condition& each) {
      return each.field.empty() || each.field.ends_with("xtensions") ||
             each.measure == Measure::kPlace;
    };
    const bool aims_at_order = aims_ && std::ranges::any_of(claim_.conditions, is_of_order);
    if (random_.one_in(aims_ && !aims_at_order ? 6 : 2)) {
      std::optional<build::Chain> chain = mutation::chain_of(editor_.test_case);
      if (chain && !mutation::vary(*chain, random_, mutation::Demand::kLittle).empty())
        return chain->to_case();
    }
    return random_.one_in(4) ? add_item() : change_value();
  }

 private:
  // At least half of the time it is a place that the claim is about.
  template <class Wanted>
  std::optional<Spot> pick(Wanted wanted) {
    std::vector<Spot> all;
    std::vector<Spot> claimed;
    for (std::size_t object = 0; object < editor_.sources.size(); ++object) {
      for (const Place& place : editor_.places(object)) {
        if (place.follows_keys() || !wanted(place)) continue;
        all.push_back({object, &place});
        if (std::ranges::any_of(claim_.conditions, [&place](const Condition& each) {
              return is_about(each, place.field);
            }))
          claimed.push_back(all.back());
      }
    }
    if (all.empty()) return std::nullopt;
    return random_.pick(!claimed.empty() && (aims_ || random_.one_in(2)) ? claimed : all);
  }

  std::string word() {
    std::string made(1 + random_.below(random_.one_in(4) ? 24 : 6), 'a');
    for (char& c : made) c = static_cast<char>('a' + random_.below(26));
    if (random_.one_in(4)) made += static_cast<char>('0' + random_.below(10));
    return made;
  }

  Buffer other_text(Bytes old) {
    std::string text(as_text(old));
    const std::size_t at = random_.below(text.size() + 1);
    switch (random_.below(6)) {
      case 3:
        return as_bytes(text.insert(at, random_.pick<const char*>({"a/a", "a.a", "a-a", "1"})))
            .copy();
      case 0:
        return as_bytes(word() +
                        (text.starts_with('.') || text.find('.') == std::string::npos ? "" : ".") +
                        text)
            .copy();
      case 1:
        return as_bytes(text.erase(at, 1 + random_.below(3))).copy();
      case 2:
        for (char& c : text)
          c = c >= 'a' && c <= 'z' && random_.one_in(4) ? static_cast<char>('a' + random_.below(26))
                                                        : c;
        return as_bytes(text).copy();
      default:
        return as_bytes(text.insert(at, word())).copy();
    }
  }

  Buffer other_number(const Place& place) {
    if (place.content.size() < 8 && random_.one_in(2)) {
      const auto step =
          static_cast<std::int64_t>(1 + random_.below(std::size_t{1} << random_.below(12)));
      return input::ber::read(build::integer(place.number + (random_.one_in(3) ? -step : step)))
          .contents.copy();
    }
    Buffer magnitude(random_.one_in(2) ? place.content.size() : 1 + random_.below(19));
    for (std::uint8_t& octet : magnitude) octet = random_.octet();
    return input::ber::read(build::unsigned_integer(magnitude)).contents.copy();
  }

  Buffer other_content(const Place& place) {
    if (place.type == ValueType::kText) return other_text(place.content);
    if (place.type == ValueType::kNumber) return other_number(place);
    Buffer content = place.content.copy();
    if (place.type == ValueType::kOid)
      content.push_back(static_cast<std::uint8_t>(random_.below(128)));
    if (place.type == ValueType::kOctets && !content.empty())
      content[random_.below(content.size())] = random_.octet();
    if (place.type == ValueType::kBits && content.size() > 1)
      content[1] ^= static_cast<std::uint8_t>(0x80U >> random_.below(5));
    return content;
  }

  // Not what names a type, or is computed from another value.
  static bool is_value(const Place& place) {
    return place.type != ValueType::kStructure && place.own_field() != "version" &&
           place.last_step() != "extnID" && place.last_step() != "type" &&
           place.last_step() != "algorithm" && !place.field.ends_with("Hash") &&
           place.tag != tags::kBoolean;
  }

  Case change_value() {
    const std::optional<Spot> spot = pick(is_value);
    if (!spot) return editor_.test_case;
    const Place& place = *spot->place;
    if (place.type == ValueType::kTime) {
      constexpr std::int64_t kFourYears = 1'461 * der::kSecondsPerDay;
      const auto unit = random_.pick<std::int64_t>({1, 61, 3'607, der::kSecondsPerDay, kFourYears});
      const auto count = static_cast<std::int64_t>(random_.below(unit == kFourYears ? 5 : 60));
      return editor_.changed(
          {{*spot, with_time(place, place.number + unit * (random_.one_in(2) ? count : -count))}});
    }
    const std::string_view text = as_text(place.content);
    if (const std::size_t start = random_.below(text.size());
        place.type == ValueType::kText && random_.one_in(2)) {
      const std::string_view part =
          text.substr(start, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", start) - start);
      if (part.size() > 2) return editor_.with_words(part, word());
    }
    const Buffer content = other_content(place);
    if (place.content.size() > 1 && !random_.one_in(4))
      return editor_.with_contents(place.content, content);
    return editor_.changed({{*spot, with_content(place, content)}});
  }

  // One like an item that is there, with another value in it.
  Case add_item() {
    const std::optional<Spot> spot = pick([](const Place& place) {
      // Nobody would have signed the copy of a certificate.
      return place.is_item && place.field != "certs[]" &&
             (place.field.ends_with("[]") || (place.is_choice && place.tag != tags::kSequence));
    });
    if (!spot) return editor_.test_case;
    const Place& item = *spot->place;
    conformance::DerTree copy(item.element);
    for (const Place& inner : editor_.places(spot->object)) {
      if (inner.offset < item.offset || inner.offset >= item.offset + item.element.size() ||
          !is_value(inner))
        continue;
      copy.replace(mutation::node_at(copy, inner.offset - item.offset),
                   with_content(inner, other_content(inner)));
      break;
    }
    const Buffer both = random_.one_in(2) ? build::join({item.element, copy.bytes()})
                                          : build::join({copy.bytes(), item.element});
    const bool is_name = item.field.ends_with("[]") &&
                         differential::is_name(editor_.places(spot->object)[item.parent]) &&
                         !item.field.ends_with("directoryName[]");
    if (!is_name) return editor_.changed({{*spot, both}});
    const Place& name = editor_.places(spot->object)[item.parent];
    conformance::DerTree whole(name.element);
    whole.replace(mutation::node_at(whole, item.offset - name.offset), both);
    return editor_.changed(editor_.everywhere(name.element, whole.bytes()));
  }

  const Editor editor_;
  const Claim& claim_;
  Random& random_;
  bool aims_;  // At what the claim is about.
};

bool is_alike(const Look& next, const Look& from) {
  return next.faults() == from.faults() && next.is_no_worse_than(from);
}

// Changes what `border` is about until the case is on the other side of it, and still meets `kept`.
std::vector<SharedLook> cross(const Claim& border, bool inwards, const Claim& kept,
                              const SharedLook& start, std::size_t count, Random random) {
  const std::size_t tries_for_each = inwards ? 10 : 5;
  std::vector<SharedLook> made;
  SharedLook current = start;
  for (std::size_t tries = 0; made.size() < count && tries < tries_for_each * count; ++tries) {
    SharedLook next = look_at(RandomEdit(*current, border, random, true).make());
    if (!is_alike(*next, *current) || !kept.is_met_by(next->facts())) continue;
    const bool has_crossed = border.is_met_by(next->facts()) == inwards;
    if (has_crossed) made.push_back(next);
    current = has_crossed || tries % 4 == 3 ? start : next;
  }
  return made;
}

}  // namespace

std::vector<SharedLook> fresh_cases(const Claim& claim, const SharedLook& reproducer,
                                    std::size_t count, std::uint64_t seed) {
  constexpr std::size_t kMostChanges = 4;
  constexpr std::size_t kTriesForEach = 4;
  Random random(seed);
  std::vector<SharedLook> made;
  std::set<Buffer> seen;
  for (std::size_t tries = 0; made.size() < count && tries < kTriesForEach * count; ++tries) {
    SharedLook current = reproducer;
    for (std::size_t changes = 2 + random.below(kMostChanges); changes > 0; --changes) {
      Case varied = RandomEdit(*current, claim, random).make();
      varied.expected = {claim.faults.empty() ? conformance::Expected::kAccept
                                              : conformance::Expected::kReject};
      SharedLook next = look_at(std::move(varied));
      if (is_alike(*next, *current) && claim.is_met_by(next->facts())) current = std::move(next);
    }
    Buffer all;
    for (const path::Source source : current->test_case.sources())
      append(all, current->test_case.object(source));
    if (seen.insert(std::move(all)).second && current != reproducer)
      made.push_back(std::move(current));
  }
  return made;
}

std::vector<SharedLook> near_misses(const Claim& claim, std::size_t condition,
                                    const SharedLook& reproducer, std::size_t count,
                                    std::uint64_t seed) {
  Claim rest = claim;
  rest.conditions.erase(rest.conditions.begin() + static_cast<std::ptrdiff_t>(condition));
  const Claim border{claim.faults, {claim.conditions.at(condition)}};
  Random random(~seed + condition);
  std::vector<SharedLook> made = cross(border, false, rest, reproducer, count / 2 + 1, random);
  const Editor editor(reproducer->test_case);
  const std::vector<Move> moves = moves_aside(
      editor, [&border](std::string_view field) { return is_about(border.conditions[0], field); });
  for (std::size_t tries = 0; !moves.empty() && made.size() < count && tries < 3 * count; ++tries) {
    SharedLook next = look_at(random.pick(moves).make());
    if (is_alike(*next, *reproducer) && rest.is_met_by(next->facts()) &&
        !border.is_met_by(next->facts()))
      made.push_back(std::move(next));
  }
  return made;
}

std::vector<SharedLook> from_outside(const Claim& claim, const SharedLook& control,
                                     std::size_t count, std::uint64_t seed) {
  return cross(claim, true, {}, control, count, Random(seed));
}

SharedLook outside_of(const Claim& claim, const Look& look, const Symptom& symptom) {
  constexpr std::size_t kMostTried = 10;
  if (std::ranges::count(claim.conditions, holder::kUnused, &Condition::holders) != 0) {
    Case bare = look.test_case;
    bare.expected = {};
    const std::vector<HeldCertificate>& others = look.objects().others;
    for (auto each = others.rbegin(); each != others.rend(); ++each)
      mutation::erase_object(bare, each->source);
    if (SharedLook next = look_at(std::move(bare)); symptom.is_kept(look, *next)) return next;
  }
  const Editor editor(look.test_case);
  const FieldFilter is_claimed = [&claim](std::string_view field) {
    return std::ranges::any_of(claim.conditions,
                               [field](const Condition& each) { return is_about(each, field); });
  };
  for (const bool is_aside : {false, true}) {
    std::vector<Move> moves =
        is_aside ? moves_aside(editor, is_claimed) : moves_to_plain(editor, true, is_claimed);
    // Bold moves are the likelier to leave the claim, so one of each size is tried.
    std::ranges::stable_sort(moves, {}, &Move::size);
    const std::size_t stride = moves.size() / kMostTried + 1;
    for (std::size_t index = 0; index < moves.size();
         index += index < kMostTried / 2 ? 1 : stride) {
      SharedLook next = look_at(moves[index].make());
      if (symptom.is_kept(look, *next) && !claim.is_met_by(next->facts())) return next;
    }
  }
  return nullptr;
}

}  // namespace dervish::differential
