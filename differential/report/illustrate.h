#pragma once

// The work on a report that needs the peers once the cases have run.

#include <cstddef>
#include <functional>

#include "differential/report/report.h"

namespace dervish::differential {

// Adds a cause for each thing that a peer needs in a chain, and finds the causes of the rows of
// a report that had none.
void complete(const Panel& panel, Report& report);

enum class Shrink : std::uint8_t { kNothing, kCauses };

// Gives each cause a shrunk reproducer and its control, on `jobs` threads, and sees that they show
// in a new process what they are said to. Ids and counts do not change. `watch` is told how many
// are done and how many there are, one call at a time, and stops the work by returning false.
void illustrate(const Panel& panel, Report& report, Shrink shrink, std::size_t jobs,
                const std::function<bool(std::size_t done, std::size_t all)>& watch);

// Says of each peer which features it has, from its survey and its causes.
void rate_features(const Panel& panel, Report& report);

}  // namespace dervish::differential
