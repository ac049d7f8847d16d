#pragma once

#include <prtime.h>

namespace dervish::worker {

// From now on, PR_Now() gives this moment to the whole process. The library judges the times of an
// OCSP response by that function, whatever time it is asked about.
void stop_clock_at(PRTime moment);

}  // namespace dervish::worker
