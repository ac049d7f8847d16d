#pragma once

// A report as the files of a folder, which may hold an earlier one.

#include <string>

#include "differential/report/report.h"
#include "support/fallible.h"

namespace dervish::differential {

// Writes report.json, its views (report.html, junit.xml and summary.md) and the reproducers. If one
// file cannot be written, none is replaced. Once all are, what only the folder's earlier report had
// is removed.
support::Fallible<void> write_report(const Report& report, const std::string& directory);

// Fails if a report would replace a file in the folder that Dervish did not write.
support::Fallible<void> check_report_folder(const std::string& directory, bool with_coverage);

}  // namespace dervish::differential
