#pragma once

// A cause as a suite: its reproducer, its control and its cases.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "differential/report/report.h"

namespace dervish::differential {

// The id of a cause's reduced "reproducer" or "control":
// "reduced::openssl-notAfter.boundary::control".
std::string reduced_id(const ReportedCause& reported, std::string_view part);

// The cases that the cause has kept, in x509-limbo's format.
std::string cases_text(const ReportedCause& reported);

struct CauseSuite {
  // The reproducer, the control and then the cause's cases. Their ids are unique, and valid under
  // x509-limbo's schema.
  std::vector<conformance::Case> cases;
  std::size_t withheld = 0;  // How many more were made from the user's corpus.
};

CauseSuite suite_of(const ReportedCause& reported, bool with_corpus);

}  // namespace dervish::differential
