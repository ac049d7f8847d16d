#include "differential/claims/specimen.h"

#include <algorithm>

#include "differential/diagnosis/duty.h"

namespace dervish::differential {

Specimen::Specimen(const Look& look)
    : test_case(look.test_case), attempt(look.own()), faults(faults_in(look.own())) {}

const Facts& Specimen::facts() const {
  std::call_once(measured_, [this] { facts_.emplace(test_case, attempt); });
  return *facts_;
}

bool Specimen::has_trait(const std::string& key, const std::string& role) const {
  std::call_once(examined_, [this] {
    const Look look(test_case);
    for (const Trait& trait : traits_of(look)) {
      traits_.emplace_back(trait.key, role_of(trait));
      for (const std::string& feature : trait.uses) traits_.emplace_back(feature, kUse);
    }
  });
  return std::ranges::any_of(traits_, [&](const auto& each) {
    return each.first == key && (role.empty() ? each.second != kUse : each.second == role);
  });
}

void RightCases::offer(const Look& look, std::shared_ptr<const Specimen>& made, std::size_t most) {
  if (most == 0) return;
  const std::size_t place = std::hash<std::string>()(look.test_case.id);
  const std::lock_guard lock(mutex_);
  if (kept_.size() >= most) {
    if (place >= kept_.rbegin()->first) return;
    kept_.erase(std::prev(kept_.end()));
  }
  if (!made) made = std::make_shared<const Specimen>(look);
  kept_.emplace(place, made);
}

std::vector<const Specimen*> RightCases::all() const {
  const std::lock_guard lock(mutex_);
  std::vector<const Specimen*> all;
  all.reserve(kept_.size());
  for (const auto& [place, specimen] : kept_) all.push_back(specimen.get());
  return all;
}

}  // namespace dervish::differential
