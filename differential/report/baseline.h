#pragma once

// The divergences that somebody has looked at and accepted.

#include <map>
#include <set>
#include <string>

#include "differential/report/report.h"
#include "support/fallible.h"

namespace dervish::differential {

struct Baseline {
  struct Known {
    std::string implementation;
    std::string reason;
    std::set<std::string> suites;  // Where it has been seen.
  };
  std::map<std::string, Known> divergences;  // By id.
  bool is_report = false;  // It was read from a report.json, which must not be written over.

  static support::Fallible<Baseline> read(const std::string& path);
  // Sorted, with one divergence on each line, for a reviewer's sake.
  [[nodiscard]] support::Fallible<void> write(const std::string& path) const;

  // Marks each entry known or new, and lists what is no longer seen: the divergences that this
  // run's implementations and suites used to show.
  void mark(Report& report) const;
  // Takes in what the report shows and forgets what it no longer does. Reasons that are there are
  // kept, and so is all that concerns other implementations or suites.
  void update(const Report& report);
};

}  // namespace dervish::differential
