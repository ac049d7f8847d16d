#pragma once

// Joins reports, and keeps track of which shards they are.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "differential/report/report.h"

namespace dervish::differential {

class Merger {
 public:
  // Fails if the report has cases that are there already, or if it is a shard that would not add up
  // with the others of its seed. The merger is then of no further use.
  support::Fallible<void> add(const Report& report);

  // What keeps the result from being whole campaigns: "seed 1 lacks shard 3/4".
  [[nodiscard]] std::vector<std::string> gaps() const;

  // It can be merged again. At least one report has to have been added.
  [[nodiscard]] Report result() const;

 private:
  struct Seeded {
    std::string settings;
    std::uint64_t count = 0;
    std::map<std::uint64_t, bool> shards;  // Whether each is complete.
  };
  support::Fallible<void> add_part(const std::string& part);

  support::Fallible<void> check_cases_are_new(const Report& report) const;

  std::optional<Report> merged_;
  bool partly_compared_ = false;
  std::vector<std::string> parts_;
  std::map<std::string, Seeded> campaigns_;  // By seed.
};

}  // namespace dervish::differential
