#pragma once

// Whether a campaign's gate stops a planted fault.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "conformance/mutation/seeds.h"
#include "differential/campaign/campaign.h"
#include "differential/gate/baseline.h"

namespace dervish::planting::peers {

struct Pursuit {
  std::uint64_t cases = 0;           // How many were run.
  std::optional<std::string> cause;  // The id of the one that stopped the fault.
};

// Runs the campaign on one thread with the fault live, as the peer "mine", until it shows a new or
// grown cause whose reproducer the unchanged library answers differently. A rare cause that the
// library has anyway fails the gate too, but says nothing of the fault. A guided campaign goes on
// from the cases in the folder `kept`, and leaves that as it is.
Pursuit pursue(const std::string& command, std::size_t number,
               const differential::Baseline& baseline, const conformance::mutation::Seeds& seeds,
               const differential::Plan& plan, const std::string& kept);

}  // namespace dervish::planting::peers
