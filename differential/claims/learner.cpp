#include "differential/claims/learner.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "differential/claims/places.h"

namespace dervish::differential {
namespace {

using Test = Condition::Test;
using Quantifier = Condition::Quantifier;
using enum Measure;

constexpr std::size_t kMostConditions = 3;

bool is_among(Measure measure, std::initializer_list<Measure> all) {
  return std::ranges::count(all, measure) != 0;
}

bool is_ordered(Measure measure) {
  return is_among(measure,
                  {kItems, kKinds, kTimes, kPlace, kLength, kNumber, kLabels, kLongestLabel,
                   kSecondsAhead, kLifetime, kYear, kDayOfMonth, kHour, kMinute, kSecond});
}

// What is left in a reduced case is there for a reason, even if no edit can show it. These are the
// measures in which that reason is likely to lie.
bool may_go_unproved(const Condition& condition) {
  return condition.is_coarse() ||
         is_among(condition.measure,
                  {kItems, kTimes, kLength, kNumber, kType, kCharacters, kFirstCharacter, kUriPart,
                   kPunctuation, kSecondsAhead, kEqual, kEqualButForCase, kEndsWith, kBelow,
                   kRespelt, kPrepared, kRearranged, kCutShort});
}

// A holder by itself, and the groups that it is in.
std::vector<Holders> groups_of(Holders one) {
  using namespace holder;
  std::vector<Holders> groups{one};
  for (const int group :
       {kIntermediate | kAnchor, kTarget | kIntermediate, kTarget | kIntermediate | kAnchor}) {
    if ((group & one) != 0) groups.push_back(static_cast<Holders>(group));
  }
  return groups;
}

// Many conditions part a few cases equally well. Those that could do so by chance cost more.
int cost_of(const Condition& condition) {
  static const std::map<Measure, int> kCosts{
      {kPresent, 10},      {kFinding, 13},    {kItems, 12},          {kNumber, 12},
      {kType, 12},         {kCharacters, 12}, {kLength, 16},         {kBits, 14},
      {kSecondsAhead, 13}, {kYear, 14},       {kDayOfYear, 15},      {kEqualButForCase, 12},
      {kEqual, 17},        {kHighBit, 15},    {kFirstCharacter, 15}, {kLastCharacter, 15},
      {kLabels, 17},       {kPlace, 17},      {kLifetime, 17},       {kGreater, 22},
      {kPunctuation, 16},  {kMonth, 22},      {kHour, 24},           {kMinute, 24},
      {kSecond, 24},       {kKinds, 13},      {kTimes, 14},          {kTimeOfDay, 18},
      {kFaultIn, 11},      {kBelow, 15},      {kEndsWith, 16}};
  constexpr std::int64_t kDecades = 631'152'000;
  const auto found = kCosts.find(condition.measure);
  int cost = found == kCosts.end() ? 20 : found->second;
  if (condition.measure >= kRespelt || condition.measure == kUriPart) cost = 11;
  if (condition.measure == kLength && condition.test == Test::kIs && condition.value > 32)
    cost += 12;
  if (condition.measure == kValue) cost = condition.is_coarse() ? 11 : 42;
  if (condition.measure == kEqual && condition.other_holder == 0) cost -= 5;
  if (is_ordered(condition.measure) && condition.test != Test::kAtLeast)
    cost += condition.value == 0                                          ? 0
            : condition.test == Test::kIs && condition.measure != kNumber ? 7
                                                                          : 3;
  if (condition.test == Test::kLacksBit) cost += condition.measure == kCharacters ? 14 : 4;
  // Any text that cannot be cut any further has such a length.
  if (condition.measure == kLength && condition.value > 0 && condition.value < 12) cost += 6;
  if (condition.measure == kLength && condition.test == Test::kAtMost && condition.value > 2)
    cost += 14;
  if (condition.quantifier != Quantifier::kSome)
    cost += condition.quantifier == Quantifier::kNone ? 5 : 4;
  if (condition.field.empty() && condition.measure == kPresent) cost -= 2;
  if (condition.field == "strict") cost -= 5;
  if (condition.measure == kGreater && condition.field == "serialNumber") cost += 10;
  if (condition.field.ends_with("xtensions")) cost += 6;
  if (!condition.beside.empty()) cost += 6;
  if (condition.measure == kPresent && Place{condition.field}.follows_keys()) cost += 8;
  if (condition.measure == kSecondsAhead && std::abs(condition.value) > kDecades) cost += 4;
  if (condition.measure >= kEqual) {
    const std::string_view own = own_part(condition.field);
    const bool is_part_of_name =
        own.starts_with("issuer.") || own.starts_with("subject.") || own.starts_with("byName.");
    cost +=
        (is_part_of_name ? 3 : 0) + (condition.quantifier == Quantifier::kSome ? 0 : 8) +
        (condition.other_holder == condition.holders || condition.other_holder == holder::kUnused
             ? 3
             : 0);
  }
  if (is_among(condition.measure, {kPlace, kLastPlace}) &&
      first_step(condition.field) == condition.field && condition.field.size() > 1)
    cost += 8;
  if (condition.measure == kBits && condition.value == 0 && !has_steps(condition.field, "keyUsage"))
    cost += 8;
  if ((condition.other_holder & (holder::kIssuer | holder::kIssued)) != 0) cost -= 1;
  // A wider condition has to earn its place by the cases that it covers.
  if (condition.field.find_first_of("*!") != std::string::npos) cost += 2;
  if (condition.field.starts_with('=') || condition.field == "!") cost -= 5;
  return cost + std::popcount(condition.holders) + (condition.at_least > 1 ? 2 : 0);
}

std::size_t shared_bits(const std::vector<std::uint64_t>& a, const std::vector<std::uint64_t>& b) {
  std::size_t count = 0;
  for (std::size_t word = 0; word < a.size(); ++word) {
    if (const std::uint64_t both = a[word] & b[word]; both != 0)
      count += static_cast<std::size_t>(std::popcount(both));
  }
  return count;
}

struct Wanted {
  std::uint32_t key;
  bool needs_fact;
  const Condition* condition;
  std::uint64_t* met;
};

void mark(const std::vector<Wanted>& by_key, const Facts& facts, std::size_t index) {
  const Facts::Fact* first = facts.all().data();
  const Facts::Fact* const end = first + facts.all().size();
  const Facts::Fact* last = first;
  for (const Wanted& each : by_key) {
    if (first == last || first->key != each.key) {
      for (first = last; first != end && first->key < each.key;) ++first;
      for (last = first; last != end && last->key == each.key;) ++last;
    }
    if ((first != last || !each.needs_fact) && each.condition->holds(facts, {first, last}))
      each.met[index / 64] |= std::uint64_t{1} << index % 64;
  }
}

double log_of(std::size_t count) { return std::log2(static_cast<double>(count + 1)); }

}  // namespace

struct Learner::Conjunction {
  std::vector<Condition> conditions;
  Bits met;
  int cost = 0;

  // In the units of cost_of(), with one more condition. A sound condition costs less than the
  // exceptions that it leaves out, unless it also leaves out cases that have the same bug.
  [[nodiscard]] double price_with(const Bits& more, int its_cost, std::size_t near, std::size_t kin,
                                  bool by_cures) const {
    const auto count = [&](Sort sort) { return shared_bits(met.at(sort), more.at(sort)); };
    const std::size_t cures = count(kCure);
    const std::size_t exceptions = cures + count(kReducedRight) + count(kOtherRight);
    constexpr int kThirdCondition = 7;
    const double price = cost + its_cost + (conditions.size() > 1 ? kThirdCondition : 0) +
                         14 * log_of(near - count(kNearWrong));
    if (by_cures) return price + 30 * log_of(cures);
    return price + 7 * log_of(kin - count(kKinWrong)) + 18 * log_of(cures) +
           (exceptions == 0 ? -4 * log_of(count(kRunWrong)) : 9 + 6 * log_of(exceptions));
  }
};

void Learner::forget(const SharedLook& look) {
  std::ranges::replace(examples_[kOtherRight], look, SharedLook());
}

void Learner::propose(const Measurement& measured) {
  const Faults& faults = reproducer_->faults();
  if (measured.measure == kFinding && faults.size() == 1 && to_string(faults[0]) == measured.field)
    return;
  Condition condition{.field = std::string(measured.field),
                      .measure = measured.measure,
                      .value = measured.value,
                      .label = measured.label ? measured.label() : "",
                      .other_holder = measured.other_holder};
  const std::uint32_t key = Facts::key_of(condition.field, condition.measure);
  const auto offer_with = [&](Test test, std::int64_t value) {
    condition.test = test;
    condition.value = value;
    for (const Holders group : groups_of(measured.holder)) {
      condition.holders = group;
      for (condition.at_least = 1; condition.holds(reproducer_->facts(), key); ++condition.at_least)
        offer(condition);
    }
    if (reproducer_->facts().objects_of(measured.holder) < 2 &&
        measured.holder != holder::kIntermediate)
      return;
    condition.holders = measured.holder;
    condition.at_least = 1;
    const auto [first, last] = unusual_.equal_range(measured.object);
    for (auto each = first; each != last; ++each) {
      condition.beside = each->second;
      if (first_step(condition.field) != each->second) offer(condition);
    }
    condition.beside.clear();
  };
  if (measured.measure == kCharacters || measured.measure == kBits) {
    const bool is_named =
        has_steps(condition.field, "keyUsage") || condition.field.ends_with("easons");
    for (int bit = 0; bit < (measured.measure == kCharacters ? 38 : is_named ? 9 : 1); ++bit) {
      const bool has = (measured.value >> bit & 1) != 0;
      if (has || measured.measure == kBits || bit >= 32 ||
          kPunctuationMarks[static_cast<std::size_t>(bit)] == '.')
        offer_with(has ? Test::kHasBit : Test::kLacksBit, bit);
    }
    return;
  }
  offer_with(Test::kIs, measured.value);
  if (!is_ordered(measured.measure)) return;
  // A bound is always one that some wrong answer has reached.
  constexpr std::size_t kMostBounds = 5;
  std::set<std::int64_t> bounds{measured.value};
  for (const SharedLook& each : examples_[kNearWrong]) {
    for (const Facts::Fact& fact : each->facts().under(key)) {
      if (fact.holder == measured.holder && bounds.size() < kMostBounds) bounds.insert(fact.value);
    }
  }
  for (const std::int64_t bound : bounds) {
    if (bound <= measured.value) offer_with(Test::kAtLeast, bound);
    // These two are not taken where they are one, so "at most" would say too much.
    if (bound >= measured.value && !is_among(measured.measure, {kTimes, kKinds}))
      offer_with(Test::kAtMost, bound);
  }
}

void Learner::propose_absence(const Measurement& measured) {
  if (!is_among(measured.measure, {kPresent, kValue, kEqual})) return;
  Condition condition{.holders = measured.holder,
                      .field = std::string(measured.field),
                      .measure = measured.measure,
                      .value = measured.value,
                      .quantifier = Quantifier::kNotAll};
  const Facts& facts = reproducer_->facts();
  if (!condition.holds(facts) && facts.objects_of(measured.holder) != 0) return;
  condition.label = measured.label ? measured.label() : "";
  condition.other_holder = measured.other_holder;
  if (measured.measure == kValue && !condition.is_coarse()) return;
  for (const Holders group : groups_of(measured.holder)) {
    condition.holders = group;
    for (const Quantifier quantifier : {Quantifier::kNotAll, Quantifier::kNone}) {
      condition.quantifier = quantifier;
      if (condition.holds(facts)) offer(condition);
    }
  }
}

void Learner::offer(const Condition& condition) {
  // A title is shared more widely than a reproducer.
  if (reproducer_->test_case.from_corpus && condition.measure == kValue &&
      condition.label.find_first_of("\"0123456789") == 0)
    return;
  const std::uint32_t key = Facts::key_of(condition.field, condition.measure);
  const std::optional<int> doubt = doubt_about(condition, key);
  if (!doubt) return;
  Candidate& candidate = candidates_[condition];
  candidate.key = key;
  candidate.cost = cost_of(condition) + *doubt;
}

// A pair proves a condition if the right answer does not meet it, and has not simply lost the field
// or the object that it is about. It proves a bound only if it is just on the other side.
std::optional<int> Learner::doubt_about(const Condition& condition, std::uint32_t key) const {
  constexpr int kUnproved = 14;
  constexpr int kLoose = 7;
  constexpr int kUsual = 5;
  constexpr int kSecondHand = 9;
  Condition alone = condition;
  alone.beside.clear();
  const bool is_plain = alone.holds(plain_facts(), key);
  if (is_plain && !condition.beside.empty()) return std::nullopt;
  const auto places_in = [&condition](const Look& look) {
    return std::ranges::count_if(
        look.facts().under(Facts::key_of(condition.field, kPresent)),
        [&condition](const Facts::Fact& each) { return (each.holder & condition.holders) != 0; });
  };
  std::optional<int> doubt;
  if (!is_plain && condition.quantifier == Quantifier::kSome && may_go_unproved(condition))
    doubt = condition.is_coarse() || condition.measure >= kRespelt || condition.measure == kUriPart
                ? kUnproved / 3
                : kUnproved;
  for (const SharedLook& each : pairs_) {
    const Facts& facts = each->facts();
    if (condition.holds(facts, key)) continue;
    const bool has_objects =
        facts.objects_of(condition.holders) == reproducer_->facts().objects_of(condition.holders);
    const bool is_count = is_among(condition.measure, {kTimes, kPlace, kLastPlace});
    if (condition.is_coarse() ? is_plain && !has_objects && !condition.field.empty()
                              : condition.field.size() > 1 && !(is_count && has_objects) &&
                                    places_in(*each) != places_in(*reproducer_))
      continue;
    const bool is_second_hand =
        std::ranges::count(examples_[kCure], each) == 0 && !condition.is_coarse();
    if (is_plain && is_second_hand && condition.measure < kEqual && condition.field != "!")
      continue;
    const auto is_next = [&condition](const Facts::Fact& fact) {
      return fact.value == condition.value + (condition.test == Test::kAtLeast ? -1 : 1);
    };
    const bool is_loose = (condition.test == Test::kAtLeast || condition.test == Test::kAtMost) &&
                          condition.measure != kTimes &&
                          std::ranges::none_of(facts.under(key), is_next);
    doubt = std::min(
        doubt.value_or(kUnproved + kUsual),
        (is_loose ? kLoose : 0) + (is_plain ? kUsual : 0) + (is_second_hand ? kSecondHand : 0));
    if (!is_loose) break;
  }
  return doubt;
}

// A case has few of the candidates' keys, so the two sorted lists are walked side by side.
void Learner::evaluate() {
  std::vector<std::pair<const Condition*, Candidate*>> sorted;
  for (auto& [condition, each] : candidates_) sorted.emplace_back(&condition, &each);
  std::ranges::sort(sorted, {}, [](const auto& each) { return each.second->key; });
  for (std::size_t sort = 0; sort < kSorts; ++sort) {
    const std::vector<SharedLook>& all = examples_.at(sort);
    std::set<std::size_t> starts;
    for (const auto& [condition, each] : sorted) {
      each->met.at(sort).resize(all.size() / 64 + 1);
      starts.insert(each->seen.at(sort));
    }
    for (const std::size_t start : starts) {
      std::vector<Wanted> behind;
      for (const auto& [condition, each] : sorted) {
        if (each->seen.at(sort) == start)
          behind.push_back({each->key, condition->quantifier == Quantifier::kSome, condition,
                            each->met.at(sort).data()});
      }
      for (std::size_t index = start; index < all.size(); ++index) {
        if (all[index]) mark(behind, all[index]->facts(), index);
      }
    }
    for (const auto& [condition, each] : sorted) each->seen.at(sort) = all.size();
  }
}

Learner::Conjunction Learner::everything() const {
  Conjunction all;
  for (std::size_t sort = 0; sort < kSorts; ++sort) {
    all.met.at(sort).resize(examples_.at(sort).size() / 64 + 1);
    for (std::size_t index = 0; index < examples_.at(sort).size(); ++index) {
      if (examples_.at(sort)[index]) all.met.at(sort)[index / 64] |= std::uint64_t{1} << index % 64;
    }
  }
  return all;
}

// A beam search, which adds one condition at a time.
std::vector<Condition> Learner::search(bool by_cures) {
  constexpr std::size_t kBeam = 12;
  const std::vector<SharedLook>& pairs = pairs_;
  if (pairs.empty() && examples_[kOtherRight].empty()) return {};
  if (!pairs_considered_) {
    take_measures(reproducer_->test_case, reproducer_->own(), [this](const Measurement& each) {
      if (each.measure == kPresent && first_step(each.field) == each.field &&
          plain_facts().under(Facts::key_of(each.field, kPresent)).empty())
        unusual_.emplace(each.object, each.field);
    });
  }
  if (pairs_considered_ != pairs.size()) {
    take_measures(reproducer_->test_case, reproducer_->own(),
                  [this](const Measurement& each) { propose(each); });
    for (const SharedLook& pair : std::span(pairs).subspan(pairs_considered_.value_or(0)))
      take_measures(pair->test_case, pair->own(),
                    [this](const Measurement& each) { propose_absence(each); });
    pairs_considered_ = pairs.size();
  }
  evaluate();
  // Of those that part the cases alike, only the cheapest.
  std::map<Bits, std::pair<const Condition*, int>> distinct;
  for (const auto& [condition, each] : candidates_) {
    // One wrong answer without it might be for another bug.
    const std::vector<std::uint64_t>& met = each.met[kRefuting];
    if (shared_bits(met, met) + 1 < examples_[kRefuting].size() ||
        ruled_out_.contains({condition.field, condition.measure}))
      continue;
    // A count or a length goes down with many cures, and says what none of them is about.
    const bool is_sum = is_among(condition.measure, {kItems, kLength, kPlace, kKinds, kTimes});
    const int cost =
        each.cost + (by_cures && condition.may_hold_by_chance() ? (is_sum ? 40 : 15) : 0);
    auto& kept = distinct.try_emplace(each.met, &condition, cost).first->second;
    if (cost < kept.second) kept = {&condition, cost};
  }
  const std::size_t near = examples_[kNearWrong].size();
  const std::size_t kin = examples_[kKinWrong].size();
  std::vector<Conjunction> beam{everything()};
  std::vector<Condition> found;
  double least = beam[0].price_with(beam[0].met, 0, near, kin, by_cures);
  for (std::size_t size = 0; size < kMostConditions; ++size) {
    std::vector<std::tuple<double, std::size_t, decltype(distinct)::const_pointer>> steps;
    for (std::size_t open = 0; open < beam.size(); ++open) {
      for (const auto& next : distinct) {
        if (std::ranges::count(beam[open].conditions, *next.second.first) == 0)
          steps.emplace_back(
              beam[open].price_with(next.first, next.second.second, near, kin, by_cures), open,
              &next);
      }
    }
    std::ranges::stable_sort(steps, {}, [](const auto& each) { return std::get<0>(each); });
    steps.resize(std::min(steps.size(), kBeam));
    std::vector<Conjunction> longer;
    for (const auto& [price, open, next] : steps) {
      Conjunction& made = longer.emplace_back(beam[open]);
      made.conditions.push_back(*next->second.first);
      made.cost += next->second.second;
      for (std::size_t sort = 0; sort < kSorts; ++sort)
        std::ranges::transform(made.met.at(sort), next->first.at(sort), made.met.at(sort).begin(),
                               std::bit_and());
      if (price < least) std::tie(least, found) = std::tie(price, made.conditions);
    }
    beam = std::move(longer);
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace dervish::differential
