#pragma once

// What the gate says of a report. Every view, and the exit status, has it from here.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "differential/report/report.h"

namespace dervish::differential {

enum class GateOutcome : std::uint8_t {
  kPassed,  // Each gated library was run in full, was stable, and did as its baseline says.
  kFailed,
  kRecorded,     // Nothing failed, and the run became the baseline.
  kNotCompared,  // Nothing failed, but there was no baseline and no other build.
};
inline constexpr std::array<std::string_view, 4> kGateOutcomeNames{"passed", "failed", "recorded",
                                                                   "not-compared"};

struct GateResult {
  GateOutcome outcome = GateOutcome::kFailed;
  std::string_view heading;           // "Gate passed"
  std::string_view in_title;          // "the gate passed"
  std::vector<std::string> failures;  // These and `finding` have no full stop.
  std::string finding;                // What was shown, where nothing failed.
  std::string ungated;                // Sentences on the other libraries; empty if there are none.
  bool is_outdated = false;           // One of the failures is that the baseline needs an update.

  [[nodiscard]] bool failed() const { return outcome == GateOutcome::kFailed; }
};

GateResult gate_result(const Report& report);

// Why the run cannot vouch for an implementation, whatever the baseline says. Each follows its name
// in a sentence.
std::vector<std::string> doubts_about(const Report& report, std::size_t implementation);

// Why the run cannot vouch for all of its implementations; empty if it can become a baseline.
std::vector<std::string> obstacles_to_recording(const Report& report);

// What keeps the run from being whole; empty if nothing does.
std::string gap_in(const Report& report);

}  // namespace dervish::differential
