#pragma once

#include <string>

#include "differential/report/report.h"

namespace dervish::differential {

// Writes the report as one file with its examples inside, so that it is replaced in one step
// however a run ends. read_report() reads it.
support::Fallible<void> write_snapshot(const Report& report, const std::string& path);

}  // namespace dervish::differential
