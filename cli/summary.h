#pragma once

#include <string>

#include "differential/report/report.h"
#include "support/terminal.h"

namespace dervish::cli {

// Scores, the causes, and the gate, on standard output. Unless `list_all`, it names only the
// first causes on the agenda.
void print_summary(const differential::Report& report, const std::string& directory, bool list_all,
                   const std::string& peer_options);

// "reject (expired): 10 at depth 0: certificate has expired", safe for a terminal.
std::string verdict_text(const differential::Verdict& verdict);

// "a URI with a port (target, nameConstraints.excludedSubtrees.uniformResourceIdentifier)".
std::string trigger_text(const differential::Trigger& trigger);

// The class, padded to a column and coloured by its gravity.
std::string class_text(differential::Class kind, const support::Palette& palette);

}  // namespace dervish::cli
