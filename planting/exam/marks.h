#pragma once

// How well a report describes a planted bug.

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "planting/exam/draw.h"
#include "support/json.h"

namespace dervish::planting::exam {

// The name of the planted worker in a report.
inline constexpr const char* kPlanted = "mine";

struct Marks {
  std::string bug;
  std::string description;
  std::size_t lost = 0;           // Cases.
  std::size_t without_cause = 0;  // Of those.
  std::size_t causes = 0;         // That the others fall in.

  // The rest is about the cause that has most of them.
  std::string cause;
  std::string cause_class;
  std::string title;
  bool reproducer_has_bug = false;
  std::optional<bool> control_has_bug;  // Nothing if there is no control.
  bool has_claim = false;
  std::size_t fresh = 0;
  std::size_t fresh_with_bug = 0;

  [[nodiscard]] bool is_one_cause() const { return causes == 1 && without_cause == 0; }
  [[nodiscard]] bool has_true_pair() const {
    return reproducer_has_bug && control_has_bug == false;
  }
  // At least 95% of them have the bug.
  [[nodiscard]] bool has_true_fresh() const {
    return fresh > 0 && 20 * fresh_with_bug >= 19 * fresh;
  }
};

// A run of Dervish on the planted worker.
struct Evidence {
  support::Json report;
  // The cases of a file that the report names.
  std::function<std::vector<Answered>(const std::string& file)> cases_in;
  // New cases that meet a cause's claim; none if Dervish gives none.
  std::function<std::vector<Answered>(const std::string& cause)> fresh_cases;
};

Marks mark(const Drawn& drawn, const Evidence& evidence);

// These have no newline at the end.
std::string to_line(const Marks& marks);
std::string totals_line(std::span<const Marks> all);

// With the keys "bugs" and "totals".
support::Json to_json(std::span<const Marks> all);

}  // namespace dervish::planting::exam
