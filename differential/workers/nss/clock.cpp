#include "differential/workers/nss/clock.h"

#include <chrono>
#include <optional>

namespace dervish::worker {
namespace {

std::optional<PRTime> stopped_at;

}  // namespace

void stop_clock_at(PRTime moment) { stopped_at = moment; }

}  // namespace dervish::worker

// The dynamic linker finds the program's definition before NSPR's.
PRTime PR_Now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return dervish::worker::stopped_at.value_or(
      std::chrono::duration_cast<std::chrono::microseconds>(now).count());
}
