#pragma once

// What somebody has looked at and accepted: causes with their reasons, and each case's answer.

#include <map>
#include <optional>
#include <set>
#include <string>

#include "differential/report/report.h"
#include "support/fallible.h"

namespace dervish::differential {

struct Baseline {
  struct KnownCause {
    std::string implementation;
    Class kind = Class::kUnexplained;
    std::string title;
    std::string reason;
    std::set<std::string> suites;  // Where it has been seen.
  };
  // An answer that is not simply right.
  struct Record {
    Answer answer = Answer::kUnsupported;
    std::string cause;  // With `divergence`, ids; empty if the case has none.
    std::string divergence;
    std::string shows_nothing;

    friend auto operator<=>(const Record&,
                            const Record&) = default;  // NOLINT(modernize-use-nullptr)
  };
  // One implementation in one suite. A case that was seen and has no record was right.
  struct Run {
    std::set<std::string> seen;             // Fingerprints.
    std::map<std::string, Record> records;  // By the case's id, and its fingerprint if ids repeat.
    // A campaign lists no cases, and has these instead.
    std::uint64_t cases = 0;
    std::uint64_t unsupported = 0;
    Batches batches;
  };
  // A row of a version 1 baseline: an implementation, a class and a rule.
  struct Former {
    std::string implementation;
    std::string reason;
    std::set<std::string> suites;
  };

  std::map<std::string, KnownCause> causes;                 // By id.
  std::map<std::pair<std::string, std::string>, Run> runs;  // By implementation and suite.
  std::map<std::string, Former> former;  // Those that no update has replaced yet.
  bool is_report = false;  // It was read from a report.json, which must not be written over.

  // Version 1 or 2, or a report.
  static support::Fallible<Baseline> read(const std::string& path);
  // Sorted, with one cause or case on each line, for a reviewer's sake.
  [[nodiscard]] support::Fallible<void> write(const std::string& path) const;

  // Nothing if the case has not been seen. A case that was right has an empty one.
  [[nodiscard]] std::optional<Precedent> recall(const std::string& implementation,
                                                const conformance::Case& test_case) const;

  // The bits of the cases in a campaign's batch that were right; none if it has not been seen.
  [[nodiscard]] std::uint64_t recall(const std::string& implementation, std::uint64_t digest) const;

  // The gate: marks each cause known or new and each case that does worse, and lists the causes
  // that this run's implementations and suites used to show.
  void mark(Report& report) const;
  // Takes in what the report shows and forgets what it no longer does. Reasons that are there are
  // kept, and so is all that concerns other implementations or suites.
  void update(const Report& report);

 private:
  struct Sighting {
    const Record* record;  // Null if the case was right.
  };
  [[nodiscard]] std::optional<Sighting> find(const std::string& implementation,
                                             const std::string& id,
                                             const std::string& fingerprint) const;
  void mark_cases(Report& report, std::size_t implementation) const;
  void mark_batches(Report& report, std::size_t implementation) const;
  void mark_unsupported(Report& report, std::size_t implementation) const;
  void take_cases(const Report& report, std::size_t implementation);
};

// What a suite is called when only some of its cases are run.
inline constexpr std::string_view kPartOfSuite = " (part)";

// Whether the run could have shown again what an implementation showed in these suites.
bool looked_for(const Report& report, const std::string& implementation,
                const std::set<std::string>& suites);

}  // namespace dervish::differential
