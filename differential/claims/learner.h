#pragma once

// Finds the fewest conditions that the reproducer meets and no rightly answered case does.

#include <bitset>
#include <optional>
#include <set>
#include <vector>

#include "differential/claims/claim.h"

namespace dervish::differential {

class Learner {
 public:
  // `origin` is the case that the reproducer was reduced from. A claim has to be true of both.
  // `cures` are single edits of the reproducer on which the library is right.
  Learner(const Look& reproducer, const Facts& origin, std::vector<const Facts*> cures);

  // A claim is the better for each of these that it covers. Past kMostCases they are ignored.
  void add_wrong(const Facts& facts);
  // It may cover none of these. False if there is no room.
  bool add_right(const Facts& facts);
  // Lets a claim say that something is absent which this case has.
  void consider_absence_of(const conformance::Case& test_case, const path::Attempt& attempt);

  // Nothing if no few conditions will do.
  [[nodiscard]] std::optional<std::vector<Condition>> best() const;

 private:
  static constexpr std::size_t kMostCases = 256;
  using Cases = std::bitset<kMostCases>;
  struct Candidate {
    Condition condition;
    std::uint32_t key = 0;
    int cost = 0;  // How much it asks a reader to believe.
    Cases wrong;   // Those that meet it.
    Cases right;
  };
  struct Conjunction;

  void propose(const Measurement& measured);
  void offer(Condition condition);
  [[nodiscard]] std::vector<const Candidate*> distinct() const;

  Facts reproducer_;
  const Facts& origin_;
  std::set<Condition> offered_;
  std::vector<Candidate> candidates_;
  std::vector<const Facts*> wrong_;
  std::vector<const Facts*> right_;
  std::size_t cures_;  // So many of those come first.
};

}  // namespace dervish::differential
