#include "conformance/worlds/world.h"

#include <algorithm>
#include <set>

namespace dervish::conformance::worlds {
namespace {

// A valid choice, and one that differs from it in one factor and has one fault.
struct Border {
  Choice valid;
  Choice invalid;
  std::size_t factor = 0;
};

// Counts through the crossed factors. False after the last combination.
bool advance(Choice& choice, const World& world) {
  for (const std::size_t index : world.crossed) {
    if (++choice[index] < world.factors[index].values.size()) return true;
    choice[index] = 0;
  }
  return false;
}

std::vector<Border> borders_of(const World& world) {
  constexpr std::size_t kCandidatesForEach = 12;
  constexpr std::size_t kDrawsForEach = 200;
  Random random(world.factors.size());
  std::vector<Border> found;
  for (std::size_t draws = 0;
       draws < kDrawsForEach * world.pairs && found.size() < kCandidatesForEach * world.pairs;
       ++draws) {
    const Choice valid = world.draw(random);
    if (const auto ruling = world.judge(valid); !ruling || ruling->faults != 0) continue;
    for (int tries = 0; tries < 4; ++tries) {
      Border border{valid, valid, random.below(valid.size())};
      border.invalid[border.factor] =
          static_cast<std::uint8_t>(random.below(world.factors[border.factor].values.size()));
      if (const auto ruling = world.judge(border.invalid); ruling && ruling->faults == 1)
        found.push_back(std::move(border));
    }
  }
  return found;
}

// Which values of two factors have met where one of them decides.
class Meetings {
 public:
  explicit Meetings(const World& world) {
    for (const Factor& each : world.factors)
      starts_.push_back(std::exchange(values_, values_ + each.values.size()));
    met_.resize(2 * values_ * values_);
  }

  // How many of the border's are new. They no longer are, if it `keeps` them.
  std::size_t count(const Border& border, bool keeps) {
    std::size_t news = 0;
    for (const bool is_valid : {false, true}) {
      const Choice& choice = is_valid ? border.valid : border.invalid;
      const std::size_t row = 2 * (starts_[border.factor] + choice[border.factor]) + is_valid;
      for (std::size_t other = 0; other < choice.size(); ++other) {
        std::uint8_t& met = met_[row * values_ + starts_[other] + choice[other]];
        news += met == 0 ? 1 : 0;
        if (keeps) met = 1;
      }
    }
    return news;
  }

 private:
  std::vector<std::size_t> starts_;
  std::size_t values_ = 0;
  std::vector<std::uint8_t> met_;
};

}  // namespace

Expectation Ruling::expectation() const {
  if (faults == 0) return {Expected::kAccept};
  return {Expected::kReject, faults == 1 && is_sure ? std::optional(rule) : std::nullopt};
}

std::vector<Choice> World::sample() const {
  std::set<Choice> chosen;
  Choice choice(factors.size());
  do {
    if (const auto ruling = judge(choice); ruling && ruling->faults <= 1) chosen.insert(choice);
  } while (advance(choice, *this));
  // Those that bring the most go first.
  const std::vector<Border> borders = borders_of(*this);
  Meetings meetings(*this);
  std::size_t taken = 0;
  for (std::size_t least = 2 * factors.size(); least > 0; least = least * 3 / 4) {
    for (const Border& border : borders) {
      if (taken == pairs || meetings.count(border, false) < least) continue;
      meetings.count(border, true);
      chosen.insert({border.valid, border.invalid});
      ++taken;
    }
  }
  return {chosen.begin(), chosen.end()};
}

// Sometimes with few factors away from their plainest, and sometimes with most.
Choice World::draw(Random& random) const {
  const std::size_t odds = 1 + random.below(3);
  Choice choice;
  choice.reserve(factors.size());
  for (const Factor& each : factors) {
    const bool is_free = std::ranges::count(crossed, choice.size()) != 0 || random.one_in(odds);
    choice.push_back(is_free ? static_cast<std::uint8_t>(random.below(each.values.size())) : 0);
  }
  return choice;
}

std::string World::code_of(const Choice& choice) {
  std::string code;
  for (const std::uint8_t value : choice)
    code += static_cast<char>(value < 10 ? '0' + value : 'a' + value - 10);
  return code;
}

std::string World::describe(const Choice& choice) const {
  std::string text;
  for (std::size_t index = 0; index < factors.size(); ++index) {
    const std::string& value = factors[index].values[choice[index]];
    if (!value.empty()) text += (text.empty() ? "" : "; ") + factors[index].name + ": " + value;
  }
  return text;
}

const std::vector<World>& all_worlds() {
  static const std::vector<World> kAll = [] {
    std::vector<World> all = constraint_worlds();
    std::ranges::move(spelling_worlds(), std::back_inserter(all));
    all.insert(all.end(), {host_world(), policy_world(1), policy_world(2), policy_world(3),
                           length_world(), revocation_world(), ocsp_world()});
    return all;
  }();
  return kAll;
}

}  // namespace dervish::conformance::worlds
