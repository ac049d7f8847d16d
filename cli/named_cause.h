#pragma once

// For the commands that are given a report and the id of one of its causes.

#include <string>

#include "differential/report/report.h"

namespace dervish::cli {

// `path` is where the report was read from.
support::Fallible<const differential::ReportedCause*> find_cause(const differential::Report& report,
                                                                 const std::string& path,
                                                                 const std::string& id);

struct LoadedCause {
  std::string implementation;
  std::vector<conformance::Case> cases;
};

// Its reproducer, its control and its cases. Standard error says what is and is not among them.
support::Fallible<LoadedCause> load_cause_aloud(const std::string& path, const std::string& id,
                                                bool with_corpus);

// Up to `count` new cases that meet its claim. Standard error says if there are fewer.
support::Fallible<std::vector<conformance::Case>> fresh_cases_aloud(const std::string& path,
                                                                    const std::string& id,
                                                                    bool with_corpus,
                                                                    std::size_t count,
                                                                    std::uint64_t seed);

}  // namespace dervish::cli
