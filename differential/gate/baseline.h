#pragma once

// What somebody has looked at and accepted: causes with their reasons, and each case's answer.

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "differential/report/report.h"
#include "support/fallible.h"

namespace dervish::differential {

struct Baseline {
  // What a person has written on a cause.
  struct Note {
    std::string reason;
    std::string extras;  // Keys of their own, as the members of a JSON object.
  };
  struct KnownCause {
    std::string implementation;
    Class kind = Class::kUnexplained;
    std::string title;
    Note note;
    std::set<std::string> suites;  // Where it has been seen.
    // The title's first, each with the class and rule of its cases.
    std::vector<std::pair<ClassAndRule, Claim>> claims;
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
  enum class Form : std::uint8_t { kCurrent, kVersion1, kReport };

  std::map<std::string, KnownCause> causes;                 // By id.
  std::map<std::pair<std::string, std::string>, Run> runs;  // By implementation and suite.
  // Notes on what has gone from sight without being mended, and the rows of version 1. They vouch
  // for nothing, and wait for a cause to take them.
  std::map<std::string, Note> waiting_notes;
  std::map<std::string, FailedProbes> failed_probes;  // By implementation.
  std::string extras;
  Form form = Form::kCurrent;

  static support::Fallible<Baseline> read(const std::string& path);
  // For a reviewer's sake each cause has a line, and all the rest is packed into the last one.
  [[nodiscard]] support::Fallible<void> write(const std::string& path) const;

  [[nodiscard]] std::set<std::string> implementations() const;

  [[nodiscard]] bool has_claims(const std::string& implementation) const;
  // Has the panel give a known cause to each case that meets one of its claims.
  void teach(const Panel& panel) const;

  // Nothing if the case has not been seen. A case that was right has an empty one.
  [[nodiscard]] std::optional<Precedent> recall(const std::string& implementation,
                                                const conformance::Case& test_case) const;

  // The bits of the cases in a campaign's batch that were right; none if it has not been seen.
  [[nodiscard]] std::uint64_t recall(const std::string& implementation, std::uint64_t digest) const;

  // Marks each cause known or new, and counts what each implementation does otherwise than here.
  void mark(Report& report) const;
  // Takes in what the report shows and forgets what it no longer does. Notes are kept, and so is
  // all that concerns other implementations or suites. Gives a line for each change.
  std::vector<std::string> update(const Report& report);

 private:
  struct Sighting {
    const Record* record;  // Null if the case was right.
  };
  // It looks in `suite` first.
  [[nodiscard]] std::optional<Sighting> find(const std::string& implementation,
                                             const std::string& suite, const std::string& id,
                                             const std::string& fingerprint) const;
  // Whether the run was of the kind that showed the cause, and went to its end.
  [[nodiscard]] static bool was_looked_for(const KnownCause& known, const Report& report);
  // Whether it also had the very cases, so that the cause cannot be missing by chance.
  [[nodiscard]] bool had_cases_of(const KnownCause& known, const Report& report) const;

  std::set<std::string> mark_cases(Report& report, std::size_t implementation) const;
  void mark_batches(Report& report, std::size_t implementation) const;
  void mark_by_cases(Report& report, std::size_t implementation) const;
  // The gravest cause that has some of the cases which meet the claim. Null if there is none, or if
  // the claim says that the library is wrong where it was right.
  [[nodiscard]] const KnownCause* cause_with_cases_of(const std::string& implementation,
                                                      const Claim& claim,
                                                      std::span<const SharedLook> cases) const;
  void mark_gone(Report& report, std::size_t implementation) const;
  void mark_probes(Report& report, std::size_t implementation) const;
  void mark_unsupported(Report& report, std::size_t implementation) const;
  [[nodiscard]] std::set<std::string> unmended_causes(const Report& report) const;
  void remove_causes(const Report& report, std::vector<std::string>& changes);
  void inherit_notes(const Report& report);
  void add_causes(const Report& report, std::vector<std::string>& changes);
  void take_cases(const Report& report, std::size_t implementation);
};

// What a suite is called when only some of its cases are run.
inline constexpr std::string_view kPartOfSuite = " (part)";
std::string whole_suite(std::string name);

// What the baseline would have of this answer; nothing if it is simply right.
std::optional<Baseline::Record> record_of(const Report& report, const CaseResult& result,
                                          std::size_t implementation);

// Reads what divergence_id() writes for this implementation.
std::optional<Judgement> parse_divergence_id(const std::string& implementation,
                                             const std::string& id);

}  // namespace dervish::differential
