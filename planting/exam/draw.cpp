#include "planting/exam/draw.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "conformance/builder/chain.h"
#include "planting/peers/screen.h"

namespace dervish::planting::exam {
namespace {

using Ids = std::set<std::string>;

// While a draw is made, `lost` has the cases that bugs share too.
Ids lost_alone(const Drawn& drawn, const Three& three) {
  Ids alone = drawn.lost;
  for (const Drawn& other : three) {
    if (&other == &drawn) continue;
    for (const std::string& id : other.lost) alone.erase(id);
  }
  return alone;
}

conformance::Case plainest_case(Scope scope) {
  conformance::build::Chain chain;
  if (scope == Scope::kOcsp) chain.add_responses();
  return chain.to_case();
}

class Drawing {
 public:
  Drawing(std::uint64_t seed, std::span<const Answered> cases, Scope scope)
      : seed_(seed), cases_(cases), scope_(scope) {}

  // Tries the next bugs of this kind and direction, until one can join the three.
  bool add(std::size_t kind, bool accepts, Three& three) {
    constexpr std::size_t kMostTries = 200;
    for (std::size_t tries = 0; tries < kMostTries; ++tries) {
      const Bug bug(seed_, kind + Bug::kind_count(scope_) * tried_[kind]++, scope_);
      if (bug.accepts() != accepts || bug.has_property(plainest_)) continue;
      if (join(bug, three)) return true;
    }
    return false;
  }

 private:
  bool join(const Bug& bug, Three& three) {
    Ids lost;
    for (const Answered& answered : cases_) {
      if (answered.is_right && answered.has(bug)) lost.insert(answered.id);
    }
    three.push_back({bug, lost});
    const auto shows = [&three](const Drawn& drawn) { return !lost_alone(drawn, three).empty(); };
    if (std::ranges::all_of(three, shows) && taken_.insert(lost).second) return true;
    three.pop_back();
    return false;
  }

  std::uint64_t seed_;
  std::span<const Answered> cases_;
  Scope scope_;
  Request plainest_{plainest_case(scope_)};
  std::vector<std::uint64_t> tried_ = std::vector<std::uint64_t>(Bug::kind_count(scope_));
  std::set<Ids> taken_;
};

}  // namespace

std::vector<Answered> ask(differential::Peer& worker, std::span<const conformance::Case> cases) {
  const std::vector<differential::Verdict> verdicts = worker.verify(cases);
  std::vector<Answered> all;
  all.reserve(cases.size());
  for (const conformance::Case& test_case : cases) {
    const differential::Verdict& verdict = verdicts.at(all.size());
    all.push_back(
        {test_case.id, Request(test_case), verdict, peers::is_right(test_case, verdict.answer)});
  }
  return all;
}

std::vector<Three> draw(std::uint64_t seed, std::size_t count, std::span<const Answered> cases,
                        Scope scope) {
  Random random(seed);
  std::vector<std::size_t> kinds(Bug::kind_count(scope));
  std::iota(kinds.begin(), kinds.end(), 0);
  random.shuffle(kinds);

  Drawing drawing(seed, cases, scope);
  std::vector<Three> threes((count + 2) / 3);
  std::size_t last_success = 0;
  for (std::size_t turn = 0, drawn = 0; drawn < count; ++turn) {
    if (turn > last_success + kinds.size()) {
      throw std::runtime_error(fmt::format("only {} bugs could be drawn", drawn));
    }
    const std::size_t kind = kinds[turn % kinds.size()];
    const bool accepts = random.one_in(2);
    Three& three = threes[drawn / 3];
    if (!drawing.add(kind, accepts, three) && !drawing.add(kind, !accepts, three)) continue;
    last_success = turn;
    ++drawn;
  }
  for (Three& three : threes) {
    Three parted;
    for (const Drawn& drawn : three) parted.push_back({drawn.bug, lost_alone(drawn, three)});
    three = std::move(parted);
  }
  return threes;
}

}  // namespace dervish::planting::exam
