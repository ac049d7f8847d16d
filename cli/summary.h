#pragma once

#include <string>
#include <vector>

#include "differential/report/report.h"
#include "support/terminal.h"

namespace dervish::cli {

struct SummarySettings {
  std::string directory;
  bool list_all = false;  // Otherwise only the first causes on the agenda are named.
  std::string peer_options;
  std::vector<std::string> baseline_changes;
};

// Scores, the causes, and the gate, on standard output.
void print_summary(const differential::Report& report, const SummarySettings& settings);

// "reject (expired): 10 at depth 0: certificate has expired", safe for a terminal.
std::string verdict_text(const differential::Verdict& verdict);

// "a URI with a port (target, nameConstraints.excludedSubtrees.uniformResourceIdentifier)".
std::string trigger_text(const differential::Trigger& trigger);

// The class, padded to a column and coloured by its gravity.
std::string class_text(differential::Class kind, const support::Palette& palette);

// The first row has the headings.
void print_table(const std::vector<std::vector<std::string>>& rows,
                 const support::Palette& palette);

}  // namespace dervish::cli
