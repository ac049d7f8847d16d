#include "differential/claims/learner.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace dervish::differential {
namespace {

using Test = Condition::Test;
using Quantifier = Condition::Quantifier;
using enum Measure;

constexpr std::size_t kMostConditions = 4;

bool is_ordered(Measure measure) {
  constexpr std::array kOrdered{kItems,  kKinds,      kTimes,        kPlace,        kLength,
                                kNumber, kLabels,     kLongestLabel, kSecondsAhead, kLifetime,
                                kYear,   kDayOfMonth, kHour,         kMinute,       kSecond};
  return std::ranges::count(kOrdered, measure) != 0;
}

// A holder by itself, and the groups that it is in.
std::vector<std::uint8_t> groups_of(std::uint8_t one) {
  using namespace holder;
  std::vector<std::uint8_t> groups{one};
  for (const int group :
       {kIntermediate | kAnchor, kTarget | kIntermediate, kTarget | kIntermediate | kAnchor}) {
    if ((group & one) != 0) groups.push_back(static_cast<std::uint8_t>(group));
  }
  return groups;
}

// Many conditions part a few cases equally well. Those that could do so by chance cost more.
int cost_of(const Condition& condition) {
  static const std::map<Measure, int> kCosts{
      {kPresent, 10},      {kFinding, 14},    {kItems, 12},          {kNumber, 12},
      {kType, 12},         {kCharacters, 12}, {kLength, 16},         {kBits, 14},
      {kSecondsAhead, 13}, {kYear, 14},       {kDayOfYear, 15},      {kEqualButForCase, 14},
      {kEqual, 18},        {kHighBit, 15},    {kFirstCharacter, 15}, {kLastCharacter, 15},
      {kLabels, 17},       {kPlace, 17},      {kLifetime, 17},       {kGreater, 22},
      {kPunctuation, 16},  {kMonth, 22},      {kHour, 24},           {kMinute, 24},
      {kSecond, 24},       {kKinds, 13},      {kTimes, 14},          {kTimeOfDay, 18}};
  const auto found = kCosts.find(condition.measure);
  int cost = found == kCosts.end() ? 20 : found->second;
  if (condition.measure == kValue) cost = condition.label.starts_with('"') ? 24 : 11;
  if (is_ordered(condition.measure) && condition.test != Test::kAtLeast)
    cost += condition.value == 0                                          ? 0
            : condition.test == Test::kIs && condition.measure != kNumber ? 7
                                                                          : 3;
  if (condition.test == Test::kLacksBit) cost += 4;
  if (condition.quantifier != Quantifier::kSome)
    cost += condition.quantifier == Quantifier::kNone ? 5 : 4;
  if (condition.field.empty() && condition.measure == kPresent) cost -= 2;
  if (condition.other_holder >= holder::kIssuer) cost -= 1;
  // A wider condition has to earn its place by the cases that it covers.
  if (condition.field.find('*') != std::string::npos) cost += 2;
  return cost + std::popcount(condition.holders) + (condition.at_least > 1 ? 2 : 0);
}

}  // namespace

struct Learner::Conjunction {
  std::vector<const Candidate*> parts;
  Cases wrong;
  Cases right;
  int cost = 0;
};

Learner::Learner(const Look& reproducer, const Facts& origin, std::vector<const Facts*> cures)
    : reproducer_(reproducer.test_case, reproducer.own()),
      origin_(origin),
      right_(std::move(cures)),
      cures_(right_.size()) {
  take_measures(reproducer.test_case, reproducer.own(),
                [this](const Measurement& each) { propose(each); });
}

void Learner::propose(const Measurement& measured) {
  Condition condition{.field = std::string(measured.field),
                      .measure = measured.measure,
                      .value = measured.value,
                      .label = measured.label ? measured.label() : "",
                      .other_holder = measured.other_holder};
  const auto offer_with = [&](Test test, std::int64_t value) {
    condition.test = test;
    condition.value = value;
    for (const std::uint8_t group : groups_of(measured.holder)) {
      condition.holders = group;
      for (condition.at_least = 1; condition.holds(reproducer_); ++condition.at_least)
        offer(condition);
    }
  };
  if (measured.measure == kCharacters || measured.measure == kBits) {
    const int bits =
        measured.measure == kCharacters ? 38
        : condition.field.find("sage") != std::string::npos || condition.field.ends_with("easons")
            ? 9
            : 1;
    for (int bit = 0; bit < bits; ++bit) {
      const bool has = (measured.value >> bit & 1) != 0;
      if (has || measured.measure == kBits || bit >= 32 ||
          kPunctuationMarks[static_cast<std::size_t>(bit)] == '.')
        offer_with(has ? Test::kHasBit : Test::kLacksBit, bit);
    }
    return;
  }
  offer_with(Test::kIs, measured.value);
  if (!is_ordered(measured.measure)) return;
  offer_with(Test::kAtLeast, measured.value);
  // These two are not taken where they are one, so "at most" would say too much.
  if (measured.measure != kTimes && measured.measure != kKinds)
    offer_with(Test::kAtMost, measured.value);
}

void Learner::consider_absence_of(const conformance::Case& test_case,
                                  const path::Attempt& attempt) {
  take_measures(test_case, attempt, [this](const Measurement& measured) {
    const bool is_identifier = measured.measure == kValue && !measured.label().starts_with('"');
    if (measured.measure != kPresent && measured.measure != kEqual &&
        measured.measure != kFinding && !is_identifier)
      return;
    Condition condition{.holders = measured.holder,
                        .field = std::string(measured.field),
                        .measure = measured.measure,
                        .value = measured.value};
    condition.quantifier = Quantifier::kNotAll;
    const bool some_lack = condition.holds(reproducer_);
    if (!some_lack && reproducer_.objects_of(measured.holder) != 0) return;
    condition.label = measured.label ? measured.label() : "";
    condition.other_holder = measured.other_holder;
    for (const std::uint8_t group : groups_of(measured.holder)) {
      condition.holders = group;
      for (const Quantifier quantifier : {Quantifier::kNotAll, Quantifier::kNone}) {
        condition.quantifier = quantifier;
        if (condition.holds(reproducer_)) offer(condition);
      }
    }
  });
}

void Learner::offer(Condition condition) {
  const std::uint32_t key = Facts::key_of(condition.field, condition.measure);
  if (!condition.holds(origin_, key) || !offered_.insert(condition).second) return;
  Candidate candidate{.key = key, .cost = cost_of(condition)};
  for (std::size_t index = 0; index < wrong_.size(); ++index)
    candidate.wrong[index] = condition.holds(*wrong_[index], key);
  for (std::size_t index = 0; index < right_.size(); ++index)
    candidate.right[index] = condition.holds(*right_[index], key);
  // An experiment has shown that the one matters. The other is true of any chain.
  const bool is_cured = (~candidate.right << (kMostCases - cures_)).any();
  if (!is_cured) candidate.cost += condition.holds(plain_facts(), key) ? 16 : 8;
  candidate.condition = std::move(condition);
  candidates_.push_back(std::move(candidate));
}

void Learner::add_wrong(const Facts& facts) {
  if (wrong_.size() == kMostCases) return;
  for (Candidate& each : candidates_)
    each.wrong[wrong_.size()] = each.condition.holds(facts, each.key);
  wrong_.push_back(&facts);
}

bool Learner::add_right(const Facts& facts) {
  if (right_.size() == kMostCases) return false;
  for (Candidate& each : candidates_)
    each.right[right_.size()] = each.condition.holds(facts, each.key);
  right_.push_back(&facts);
  return true;
}

// Of those that part the cases alike, the cheapest.
std::vector<const Learner::Candidate*> Learner::distinct() const {
  std::unordered_map<std::size_t, const Candidate*> cheapest;
  for (const Candidate& each : candidates_) {
    if (each.right.count() == right_.size()) continue;
    const Candidate*& kept =
        cheapest[std::hash<Cases>()(each.wrong) * 31 + std::hash<Cases>()(each.right)];
    if (kept == nullptr || each.cost < kept->cost) kept = &each;
  }
  std::vector<const Candidate*> all;
  all.reserve(cheapest.size());
  for (const auto& [hash, each] : cheapest) all.push_back(each);
  std::ranges::sort(all);
  return all;
}

// A beam search, which adds one condition at a time.
std::optional<std::vector<Condition>> Learner::best() const {
  constexpr std::size_t kBeam = 24;
  // To leave out half of the wrong cases is about as bad as two more conditions.
  constexpr double kWeightOfCases = 36;
  const auto price = [this](const Cases& wrong, int cost) {
    return cost + kWeightOfCases * std::log2(static_cast<double>(wrong_.size() + 1) /
                                             static_cast<double>(wrong.count() + 1));
  };
  Conjunction start;
  for (std::size_t index = 0; index < wrong_.size(); ++index) start.wrong.set(index);
  for (std::size_t index = 0; index < right_.size(); ++index) start.right.set(index);
  if (right_.empty()) return std::vector<Condition>();
  const std::vector<const Candidate*> candidates = distinct();
  std::optional<Conjunction> found;
  double best_price = HUGE_VAL;
  std::vector<Conjunction> beam{start};
  for (std::size_t size = 0; size < kMostConditions; ++size) {
    std::vector<std::tuple<double, const Conjunction*, const Candidate*>> steps;
    const auto extended = [](Conjunction made, const Candidate* next) {
      made.parts.push_back(next);
      made.wrong &= next->wrong;
      made.right &= next->right;
      made.cost += next->cost;
      return made;
    };
    for (const Conjunction& open : beam) {
      for (const Candidate* next : candidates) {
        const Cases right = open.right & next->right;
        if (right == open.right || open.cost + next->cost >= best_price) continue;
        const double own = price(open.wrong & next->wrong, open.cost + next->cost);
        if (own >= best_price) continue;
        if (right.none()) {
          best_price = own;
          found = extended(open, next);
        } else {
          steps.emplace_back(own + 8 * std::log2(static_cast<double>(right.count() + 1)), &open,
                             next);
        }
      }
    }
    const std::size_t kept = std::min(steps.size(), kBeam);
    std::ranges::partial_sort(steps, steps.begin() + static_cast<std::ptrdiff_t>(kept));
    std::vector<Conjunction> next_beam;
    for (const auto& [rank, open, next] : std::span(steps).first(kept))
      next_beam.push_back(extended(*open, next));
    beam = std::move(next_beam);
  }
  if (!found) return std::nullopt;
  std::vector<Condition> conditions;
  for (const Candidate* part : found->parts) conditions.push_back(part->condition);
  std::ranges::sort(conditions);
  return conditions;
}

}  // namespace dervish::differential
