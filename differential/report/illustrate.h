#pragma once

// The work on a report that needs the peers once the cases have run.

#include "differential/report/report.h"
#include "differential/runner/workshop.h"

namespace dervish::differential {

// Adds a cause for each thing that a peer needs in a chain, and finds the causes of the rows of
// a report that had none.
void complete(const Panel& panel, Report& report);

enum class Shrink : std::uint8_t { kNothing, kCauses };

// Gives a shrunk reproducer and its control to each cause that has none yet, and sees that they
// show in a new process what they are said to. Ids and counts do not change.
void illustrate(const Panel& panel, Report& report, Shrink shrink, Workshop& workshop);

// For a run that is saved and taken up again: copies the claims that the panel has so far into the
// report, and back.
void note_claims(const Panel& panel, Report& report);
void remember_claims(const Panel& panel, const Report& report);

// Says of each peer which features it has, from its survey and its causes.
void rate_features(const Panel& panel, Report& report);

}  // namespace dervish::differential
