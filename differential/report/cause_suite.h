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

// A case that experiments have made for a cause, as its "reproducer" or its "control". It has an id
// of its own, and the expectation of the case that it came from.
conformance::Case derived_from(const conformance::Case& origin, const Look& look,
                               const ReportedCause& reported, std::string_view part);

// The cases that the cause has kept, in x509-limbo's format.
std::string cases_text(const ReportedCause& reported);

struct CauseSuite {
  // The reproducer, the control and then the cause's cases. Their ids are unique, and valid under
  // x509-limbo's schema.
  std::vector<conformance::Case> cases;
  std::size_t withheld = 0;  // How many more were made from the user's corpus.
};

CauseSuite suite_of(const ReportedCause& reported, bool with_corpus);

// Up to `count` new cases that meet the cause's claim; none if it has no claim.
std::vector<conformance::Case> fresh_suite_of(const ReportedCause& reported, std::size_t count,
                                              std::uint64_t seed);

}  // namespace dervish::differential
