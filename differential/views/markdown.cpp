#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "differential/coverage/lines.h"
#include "differential/report/gate_result.h"
#include "differential/views/agenda.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using printing::counted;

constexpr std::size_t kMostRows = 25;
constexpr std::size_t kFewestRows = 3;  // For each implementation.
constexpr std::size_t kLongestCell = 100;

std::string cell(std::string_view text) {
  return markdown_text(text.substr(0, kLongestCell)) + (text.size() > kLongestCell ? "…" : "");
}

std::string score_table(const Report& report) {
  std::string table = fmt::format("| implementation | suite | {} |\n| --- | --- |",
                                  fmt::join(part_names(report), " | "));
  for (std::size_t part = 0; part < kScoreParts; ++part) table += " ---: |";
  table += "\n";
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    const Implementation& each = report.implementations[index];
    std::string name = fmt::format("**{}** {}", cell(each.name), cell(each.version));
    for (const SuiteResult& suite : report.suites) {
      if (!is_for(suite, index, report)) continue;
      table += fmt::format("| {} | {} | {} |\n", std::exchange(name, ""), cell(suite.name),
                           fmt::join(parts_of(suite.scores[index]), " | "));
    }
  }
  return table;
}

// Beside a baseline only the news has rows, since the rest has been read before.
std::string cause_table(const Report& report, const Worklist& list, std::size_t most) {
  const std::size_t wanted = has_precedent(report) ? list.news : list.causes.size();
  if (wanted == 0) return {};
  std::string table = "\n| class | cause | clause | cases |\n| --- | --- | --- | ---: |\n";
  for (const ReportedCause* reported : std::span(list.causes).first(std::min(wanted, most))) {
    const Clause clause = clause_of(*reported);
    const std::string_view standing = standing_of(report, *reported);
    table += fmt::format(
        "| {} | {}{}{} | [{}]({}) | {} |\n", to_string(reported->cause.kind),
        standing.empty() ? "" : fmt::format("**{}:** ", standing),
        markdown_text(reported->cause.title),
        reported->claim ? fmt::format(" (its claim: {})", reported->claim->evidence()) : "",
        markdown_text(clause.text()), markdown_address(clause.url()), reported->count);
  }
  if (wanted > most) table += fmt::format("\nreport.html has {} more.\n", wanted - most);
  return table;
}

std::string worklist_text(const Report& report, const Worklist& list, std::size_t most) {
  std::string text =
      fmt::format("\n### {}: {}", cell(report.implementations[list.implementation].name),
                  counted(list.causes.size(), "cause"));
  if (has_precedent(report)) text += fmt::format(", {} new or grown", list.news);
  text += "\n";
  if (!list.causes.empty()) text += "\n" + tally_of(list.causes) + ".\n";
  text += cause_table(report, list, most);
  if (const std::string needs = needs_of(report, list.implementation); !needs.empty())
    text += "\n" + markdown_text(needs) + "\n";
  if (const auto excuses = inconclusive_of(report, list.implementation); !excuses.empty()) {
    text += fmt::format("\n{}. The commonest reason ({}): {}.\n", inconclusive_text(excuses),
                        counted(excuses.front().cases, "case"), markdown_text(excuses.front().why));
  }
  return text;
}

}  // namespace

std::string markdown_view(const Report& report) {
  const GateResult gate = gate_result(report);
  const Agenda agenda = agenda_of(report);
  std::string text = fmt::format("## Dervish: {}\n\n**{}**, from {}.\n\n", gate.in_title,
                                 cell(agenda.headline), counted(report.case_count(), "case"));
  for (const std::string& failure : gate.failures) text += "- " + markdown_text(failure) + ".\n";
  if (!gate.failed()) text += fmt::format("- {}: {}.\n", gate.heading, markdown_text(gate.finding));
  if (!gate.ungated.empty()) text += "- " + markdown_text(gate.ungated) + "\n";
  for (const std::string& note : report.gate.notes) text += "- " + markdown_text(note) + "\n";
  for (const Worklist& list : agenda.first)
    text += worklist_text(report, list, std::max(kFewestRows, kMostRows / agenda.first.size()));
  if (const std::vector<std::string> steps = next_steps(report); !steps.empty())
    text += fmt::format("\n### What to do next\n\n1. {}\n", fmt::join(steps, "\n1. "));
  text += "\n### Cases by verdict\n\n" + score_table(report);
  if (report.coverage) text += "\n" + markdown_text(coverage_text(*report.coverage)) + "\n";
  if (!report.no_longer_seen.empty()) {
    text += fmt::format("\nThe baseline lists {} that this run did not show.\n",
                        counted(report.no_longer_seen.size(), "cause"));
  }
  return text;
}

}  // namespace dervish::differential
