#pragma once

// From the probes that a library gets wrong to the fewest features that account for them.

#include <string>

#include "differential/diagnosis/survey.h"

namespace dervish::differential {

// Fills in the standings and the broken features, given the results.
void weigh_features(Peer& peer, Survey& survey);

// Fills in `accepts_nothing` and `way_out`.
void describe_refusal_of_all(Peer& peer, Survey& survey);
// The same for a parser that refuses the plainest certificate.
void describe_refusal_of_parser(Peer& peer, Survey& survey);

}  // namespace dervish::differential
