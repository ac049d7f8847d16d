#pragma once

// Finds the planted faults that cost a case its expected verdict, by verdicts alone.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "conformance/case.h"
#include "differential/peers/peer.h"

namespace dervish::planting::peers {

bool is_right(const conformance::Case& test_case, differential::Answer answer);

// For each site, the cases that the unchanged worker gets right and that consult its switch. No
// other case can be lost to that fault.
using Reach = std::map<std::size_t, std::vector<std::size_t>>;

struct Effect {
  bool breaks_worker = false;     // By a crash or a hang, after which nothing more is asked.
  std::vector<std::string> lost;  // Ids of cases.
  bool rejects_most = false;  // Whether most of the valid cases that it accepted are among them.
};

// `worker` obeys DERVISH_FAULT and DERVISH_TRACE.
class Screen {
 public:
  Screen(differential::Introduction worker, std::vector<conformance::Case> cases);

  // `scratch` is a file.
  [[nodiscard]] Reach trace(const std::string& scratch) const;
  [[nodiscard]] Effect try_fault(std::size_t number, const Reach& reach) const;
  // The first case that the fault costs its verdict, in any way, of the first `most` that reach it.
  [[nodiscard]] std::optional<std::size_t> first_lost(std::size_t number, const Reach& reach,
                                                      std::size_t most) const;

 private:
  differential::Introduction worker_;
  std::vector<conformance::Case> cases_;
};

// Those of `make conformance`.
std::vector<conformance::Case> default_cases();
// With what the unchanged worker needs in a chain.
std::vector<conformance::Case> as_sent(std::vector<conformance::Case> cases,
                                       const differential::Introduction& worker);

}  // namespace dervish::planting::peers
