// Moves on one value. Steps that halve make the reducer's one loop find a bound by bisection.
#include <algorithm>
#include <bit>
#include <set>

#include <dervish/der/strings.h>
#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "differential/claims/measures.h"
#include "differential/claims/moves.h"
#include "input/ber.h"

namespace dervish::differential {
namespace {

namespace build = conformance::build;

Buffer number_content(std::int64_t value) {
  return input::ber::read(build::integer(value)).contents.copy();
}

class Values {
 public:
  Values(const Editor& editor, Spot spot, std::vector<Move>& moves)
      : editor_(editor), spot_(spot), place_(*spot.place), moves_(moves) {
    for (std::size_t object = 0; object < editor.sources.size(); ++object) {
      for (const Place& other : editor.places(object)) {
        if (&other == &place_ || other.type != place_.type || other.content != place_.content)
          continue;
        is_shared_ = true;
        is_first_ = is_first_ && std::pair(object, &other) > std::pair(spot.object, spot.place);
      }
    }
    is_shared_ =
        is_shared_ || std::ranges::count(editor.test_case.options.peer_names,
                                         as_text(place_.content), &path::PeerName::value) != 0;
    // Such values are often equal by chance.
    is_shared_ = is_shared_ && (place_.type == ValueType::kText || place_.content.size() > 1) &&
                 place_.type != ValueType::kTime && place_.type != ValueType::kBits;
    is_first_ = is_first_ || !is_shared_;
  }

  void toward_plain(const Place* plain, bool shrinks) {
    shrinks_ = shrinks;
    if (place_.type == ValueType::kText) shrink_text(plain);
    if (place_.type == ValueType::kNumber && place_.own_field() != "version") shrink_number(plain);
    if (place_.type == ValueType::kTime) settle_time(plain);
    if (place_.type == ValueType::kBits) clear_bits(plain);
    if (place_.type == ValueType::kOctets && plain == nullptr) shorten(place_.content.size() / 4);
    if (place_.type == ValueType::kOid && place_.field == "extKeyUsage[]")
      set(oid::kServerAuth.bytes().copy(), 8);
  }

  void aside() {
    if (place_.type == ValueType::kTime) {
      for (const std::int64_t step :
           {std::int64_t{1}, der::kSecondsPerDay, 400 * der::kSecondsPerDay}) {
        for (const std::int64_t sign : {1, -1})
          replace(with_time(place_, place_.number + sign * step), weight(step));
      }
    } else if (place_.type == ValueType::kNumber && place_.content.size() < 8) {
      for (const std::int64_t step : {1, -1, 100}) set(number_content(place_.number + step), 1);
    } else if (place_.type == ValueType::kBits && place_.content.size() < 4) {
      for (unsigned bit = 0; bit < 9; ++bit) set_bits(bits() ^ 1U << bit, 1);
    } else if (place_.type != ValueType::kStructure && !place_.content.empty()) {
      for (const std::size_t index : {std::size_t{0}, place_.content.size() - 1}) {
        Buffer content = place_.content.copy();
        content[index] = place_.type == ValueType::kText ? (content[index] == 'a' ? 'b' : 'a')
                                                         : content[index] ^ 1U;
        set(content, 1);
      }
    }
    if (place_.type != ValueType::kText) return;
    for (const char* start : {"a", "a.", "aaaaaaaa.example."})
      set(build::join({as_bytes(start), place_.content}), std::string_view(start).size());
    set(build::join({place_.content, as_bytes("a")}), 1);
  }

 private:
  static std::size_t weight(std::int64_t step) {
    return 1 +
           static_cast<std::size_t>(std::bit_width(static_cast<std::uint64_t>(std::abs(step)))) / 4;
  }

  void shrink_text(const Place* plain) {
    const std::string_view text = as_text(place_.content);
    const der::Tag tag = der::Tag::from_octet(place_.tag);
    if (tag != der::kUtf8String && tag.tag_class() == der::TagClass::kUniversal &&
        place_.is_choice) {
      if (const auto characters = der::decode_string(tag, place_.content)) {
        const Buffer respelt = build::utf8(der::to_utf8(*characters));
        moves_.push_back({place_.field, 2, [&editor = editor_, old = place_.element, respelt] {
                            return editor.changed(editor.everywhere(old, respelt));
                          }});
        replace(respelt, 1);
      }
    }
    if (text.starts_with("Test ") || text == "Dervish Tests") return;
    if (plain != nullptr) set(plain->content.copy(), text.size());
    // Each kind of character in turn gives way to a small letter.
    std::set<unsigned> kinds;
    for (const std::uint8_t octet : place_.content) kinds.insert(kind_of_character(octet));
    kinds.erase(kind_of_character('a'));
    for (const unsigned kind : kinds) {
      Buffer content = place_.content.copy();
      for (std::uint8_t& octet : content) {
        if (kind_of_character(octet) == kind)
          octet = octet >= 'A' && octet <= 'Z' ? octet + 32 : 'a';
      }
      set(content, 1);
    }
    // What is left of an ordinary host is easier to read than its shortest form.
    constexpr std::string_view kDomain = "example.com";
    if (text != kDomain && text != "leaf.example.com") shorten(1);
  }

  // Takes out runs of octets, the longest first, from a few places.
  void shorten(std::size_t least) {
    constexpr std::size_t kMostPlaces = 6;
    const std::size_t size = place_.content.size();
    for (std::size_t run = std::bit_floor(size); shrinks_ && run >= std::max<std::size_t>(least, 1);
         run /= 2) {
      const std::size_t stride = std::max(run, (size - run) / kMostPlaces / (run == 1 ? 2 : 1));
      for (std::size_t first = 0; run < size && first < size - run + stride; first += stride) {
        const std::size_t start = std::min(first, size - run);
        set(build::join({place_.content.take(start), place_.content.drop(start + run)}), run + 1);
      }
    }
  }

  void shrink_number(const Place* plain) {
    const bool is_serial =
        place_.last_step() == "serialNumber" || place_.last_step() == "userCertificate";
    if (is_serial && place_.content.size() == 2 && place_.number >= 1000 && place_.number < 1100)
      return;
    const auto own = static_cast<std::int64_t>(1050 + spot_.object);
    if (is_serial || plain != nullptr)
      set(number_content(is_serial ? own : plain->number), place_.content.size() + 2);
    const std::size_t size = place_.content.size();
    if (!shrinks_) return;
    for (std::size_t run = std::bit_floor((size - 1) | 1U); size > 2 && run > 0; run /= 2)
      set(place_.content.take(size - run).copy(), run + 1);
    if (size >= 8) {
      Buffer low(size);
      low.front() = 1;
      if (place_.content[0] != 1) set(low, 3);
      return;
    }
    for (std::int64_t step = place_.number; step != 0; step /= 2)
      set(number_content(place_.number - step), weight(step));
  }

  void settle_time(const Place* usual) {
    const std::int64_t plain =
        editor_.test_case.options.time.value_or(0) +
        (usual != nullptr ? usual->number - build::kNow : -30 * der::kSecondsPerDay);
    if (Bytes(with_time(place_, place_.number)) != place_.element)
      replace(with_time(place_, place_.number), 1);
    for (std::int64_t part = plain - place_.number; part != 0; part = shrinks_ ? part / 2 : 0)
      replace(with_time(place_, place_.number + part), weight(part));
  }

  [[nodiscard]] unsigned bits() const {
    const der::Element element({}, place_.element.data(), place_.content.data(),
                               place_.content.data() + place_.content.size());
    return der::BitString{element}.mask();
  }

  void set_bits(unsigned mask, std::size_t size) {
    replace(with_content(place_, input::ber::read(build::named_bits(mask)).contents), size);
  }

  void clear_bits(const Place* plain) {
    if (place_.content.size() > 3) return shorten(place_.content.size() / 4);
    const unsigned usual =
        plain == nullptr ? 0 : Values(editor_, {spot_.object, plain}, moves_).bits();
    for (unsigned bit = 0; bit < 16; ++bit) {
      if (((bits() ^ usual) >> bit & 1U) != 0) set_bits(bits() ^ 1U << bit, 1);
    }
  }

  // In all the places that have this value, and then in this one alone.
  void set(Buffer content, std::size_t size) {
    if (Bytes(content) == place_.content) return;
    if (is_shared_ && is_first_)
      moves_.push_back({place_.field, size + 1, [&editor = editor_, old = place_.content, content] {
                          return editor.with_contents(old, content);
                        }});
    // One of two equal values can seldom be cut by itself.
    if (!is_shared_ || content.size() >= place_.content.size() || size >= place_.content.size())
      replace(with_content(place_, content), size);
  }

  void replace(Buffer element, std::size_t size) {
    moves_.push_back(
        {place_.field, size, [&editor = editor_, change = Change{spot_, std::move(element)}] {
           return editor.changed({change});
         }});
  }

  const Editor& editor_;
  Spot spot_;
  const Place& place_;
  std::vector<Move>& moves_;
  bool shrinks_ = true;
  bool is_shared_ = false;
  bool is_first_ = true;  // Of those that share it.
};

}  // namespace

Buffer with_time(const Place& place, std::int64_t seconds) {
  constexpr std::int64_t kYear1 = -62'135'596'800;
  constexpr std::int64_t kEndOf9999 = 253'402'300'799;
  const std::int64_t moment = std::clamp(seconds, kYear1, kEndOf9999);
  // These have the type Time. All others are GeneralizedTime in any year.
  const bool has_choice = place.own_field().starts_with("validity.") ||
                          place.field == "thisUpdate" || place.field == "nextUpdate" ||
                          place.last_step() == "revocationDate";
  return has_choice ? build::moment(moment) : build::generalized_time(moment);
}

void add_value_moves(const Editor& editor, Spot spot, const Place* plain, bool shrinks,
                     std::vector<Move>& moves) {
  if (spot.place->type == ValueType::kStructure ||
      (plain != nullptr && plain->element == spot.place->element))
    return;
  Values(editor, spot, moves).toward_plain(plain, shrinks);
}

void add_nearby_values(const Editor& editor, Spot spot, std::vector<Move>& moves) {
  if (spot.place->type != ValueType::kStructure) Values(editor, spot, moves).aside();
}

}  // namespace dervish::differential
