#include <algorithm>

#include <fmt/format.h>

#include "conformance/explain/words.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"

namespace dervish::differential {
namespace {

using conformance::counted;

constexpr std::size_t kMostRows = 25;
constexpr std::size_t kLongestCell = 100;

std::string cell(std::string_view text) {
  return markdown_text(text.substr(0, kLongestCell)) + (text.size() > kLongestCell ? "…" : "");
}

std::string score_table(const Report& report) {
  std::string head = "| cases with the expected verdict |";
  std::string rule = "| --- |";
  for (const SuiteResult& suite : report.suites) {
    head += fmt::format(" {} ({}) |", cell(suite.name), suite.cases);
    rule += " ---: |";
  }
  std::string table = head + "\n" + rule + "\n";
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    const Implementation& each = report.implementations[index];
    table += fmt::format("| **{}** {} |", cell(each.name), cell(each.version));
    for (const SuiteResult& suite : report.suites) {
      const Score& score = suite.scores[index];
      table += fmt::format(" {}", score.agreed);
      if (score.unsupported != 0) table += fmt::format(" ({} unsupported)", score.unsupported);
      table += " |";
    }
    table += "\n";
  }
  return table;
}

std::string divergence_table(const Report& report, const std::vector<const Entry*>& entries) {
  std::string table =
      "| implementation | class | rule | clause | cases | its own words |\n"
      "| --- | --- | --- | --- | ---: | --- |\n";
  for (const Entry* entry : std::span(entries).first(std::min(entries.size(), kMostRows))) {
    const Divergence& divergence = entry->divergence;
    const Verdict& verdict = entry->verdicts.at(divergence.implementation);
    const Clause clause = clause_of(*entry);
    table += fmt::format("| {} | {} | {} | [{}]({}) | {} | {} |\n",
                         cell(report.implementation_of(*entry)), to_string(divergence.kind),
                         divergence.rule ? fmt::format("`{}`", to_string(*divergence.rule))
                                         : cell(divergence.detail),
                         clause.text(), clause.url(), entry->count,
                         cell(verdict.native.empty() ? to_string(verdict.answer) : verdict.native));
  }
  if (entries.size() > kMostRows) {
    table += fmt::format("\nreport.html has {} more.\n", entries.size() - kMostRows);
  }
  return table;
}

}  // namespace

std::string markdown_view(const Report& report) {
  const std::vector<std::string> failures = report.gate_failures();
  std::vector<const Entry*> fresh = report.ranked();
  std::erase_if(fresh, [](const Entry* entry) { return entry->known; });
  // A failure's causes must not be crowded out by graver ones that do not count against the gate.
  std::stable_partition(fresh.begin(), fresh.end(), [&report](const Entry* entry) {
    return report.implementation_of(*entry) == report.gate.under_test;
  });

  std::string text =
      fmt::format("## Dervish: the gate {}\n\n", failures.empty() ? "passed" : "failed");
  for (const std::string& failure : failures) text += "- " + markdown_text(failure) + "\n";
  text +=
      fmt::format("{}{} with {} under test: {}, {} new.\n\n{}", failures.empty() ? "" : "\n",
                  counted(report.case_count(), "case"), cell(report.gate.under_test),
                  counted(report.entries.size(), "divergence"), fresh.size(), score_table(report));
  if (!fresh.empty()) text += "\n### New divergences\n\n" + divergence_table(report, fresh);
  if (!report.no_longer_seen.empty()) {
    text += fmt::format("\nThe baseline lists {} that this run did not show.\n",
                        counted(report.no_longer_seen.size(), "divergence"));
  }
  return text;
}

}  // namespace dervish::differential
