#pragma once

// A report in the forms that people and CI systems read. Whatever text an implementation or a
// certificate supplies stays text in each of them.

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "differential/report/report.h"

namespace dervish::differential {

// One page that needs no other file and no network. `json` is what goes into report.json.
std::string html_view(const Report& report, const nlohmann::ordered_json& json);

// It has a failure exactly if the gate fails.
std::string junit_view(const Report& report);

// Short enough for a job summary or a comment on a pull request.
std::string markdown_view(const Report& report);

// The most that GitHub takes in an issue.
inline constexpr std::size_t kLongestBugReport = 65'536;

// One cause as Markdown for its library's tracker. It stands alone, and has no local paths. Unless
// `with_corpus`, it has nothing of a reproducer that was made from the user's own certificates.
std::string bug_report(const Report& report, const ReportedCause& reported,
                       bool with_corpus = false);

}  // namespace dervish::differential
