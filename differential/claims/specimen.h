#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "differential/claims/claim.h"

namespace dervish::differential {

// A case as a library was sent it, with what Dervish makes of it. Threads may share it.
class Specimen {
 public:
  explicit Specimen(const Look& look);

  // These two are worked out when they are first asked for.
  [[nodiscard]] const Facts& facts() const;
  // An empty role stands for any. The id of a feature that it uses will do for a key, in the role
  // kUse.
  static constexpr const char* kUse = "use";
  [[nodiscard]] bool has_trait(const std::string& key, const std::string& role) const;

  const conformance::Case test_case;
  const path::Attempt attempt;
  const Faults faults;

 private:
  mutable std::once_flag measured_;
  mutable std::optional<Facts> facts_;
  mutable std::once_flag examined_;
  mutable std::vector<std::pair<std::string, std::string>> traits_;
};

// The cases that a library has got right. Which of them are kept does not depend on the order in
// which they come. Threads may share it.
class RightCases {
 public:
  // `made` is the case's specimen, or null until some library has needed it.
  void offer(const Look& look, std::shared_ptr<const Specimen>& made, std::size_t most);
  [[nodiscard]] std::vector<const Specimen*> all() const;

 private:
  mutable std::mutex mutex_;
  std::multimap<std::size_t, std::shared_ptr<const Specimen>> kept_;  // By a hash of the id.
};

}  // namespace dervish::differential
