#pragma once

// What changed between two builds of an implementation.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "differential/report/report.h"

namespace dervish::differential {

// One implementation of a report.
struct Column {
  const Report* report = nullptr;
  std::size_t index = 0;

  [[nodiscard]] const Implementation& implementation() const {
    return report->implementations.at(index);
  }
};

// It points into the two reports.
struct Comparison {
  // The cases of one class and rule, in all causes.
  struct RuleChange {
    ClassAndRule own;
    std::string clause;
    std::uint64_t before = 0;
    std::uint64_t after = 0;
  };
  // Either may be null: the cause has appeared, or gone.
  struct CauseChange {
    const ReportedCause* before = nullptr;
    const ReportedCause* after = nullptr;

    [[nodiscard]] bool is_of_class() const {
      return before != nullptr && after != nullptr && before->cause.kind != after->cause.kind;
    }
  };
  enum class Turn : std::uint8_t { kWorse, kBetter, kNeither };
  struct CaseChange {
    const CaseResult* result = nullptr;
    const Verdict* before = nullptr;
    const Verdict* after = nullptr;
    Turn turn = Turn::kNeither;
  };

  // Those whose class differs, and then those whose count does. There are no causes unless both
  // reports have theirs.
  std::vector<CauseChange> causes;
  // Those that have appeared or gone or, with no causes to go by, whose count differs.
  std::vector<RuleChange> rules;
  // Whether only one report has causes, and so the two may attribute one answer differently.
  bool across_versions = false;
  std::vector<CaseChange>
      cases;  // Of those in both reports, the ones whose verdict or reason differs.

  std::size_t shared_cases = 0;
  BatchChanges batches;  // A campaign has these in place of cases.

  // Whether a cause, or a class and rule, has appeared, a cause has become graver, or a case has
  // lost its expected verdict.
  [[nodiscard]] bool regressed() const;
};

Comparison compare(Column before, Column after);

// Nothing can be learnt from such a build: it is "right" on every invalid case.
bool accepts_nothing(Column build);

// For each cause, its place in each build, or null. The most harmful come first.
std::vector<std::vector<const ReportedCause*>> causes_by_build(std::span<const Column> builds);

}  // namespace dervish::differential
