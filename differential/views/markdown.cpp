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

std::string cause_table(const Report& report, const std::vector<const CauseEntry*>& entries) {
  std::string table =
      "| implementation | class | cause | clause | cases |\n"
      "| --- | --- | --- | --- | ---: |\n";
  for (const CauseEntry* entry : std::span(entries).first(std::min(entries.size(), kMostRows))) {
    const Clause clause = clause_of(*entry);
    table +=
        fmt::format("| {} | {} | {} | [{}]({}) | {} |\n", cell(report.implementation_of(*entry)),
                    to_string(entry->cause.kind), markdown_text(entry->cause.title),
                    markdown_text(clause.text()), markdown_text(clause.url()), entry->count);
  }
  if (entries.size() > kMostRows) {
    table += fmt::format("\nreport.html has {} more.\n", entries.size() - kMostRows);
  }
  return table;
}

}  // namespace

std::string markdown_view(const Report& report) {
  const std::vector<std::string> failures = report.gate_failures();
  std::vector<const CauseEntry*> fresh = report.ranked_causes();
  std::erase_if(fresh, [](const CauseEntry* entry) { return entry->regressed() == 0; });
  // A failure's causes must not be crowded out by graver ones that do not count against the gate.
  std::stable_partition(fresh.begin(), fresh.end(), [&report](const CauseEntry* entry) {
    return report.implementation_of(*entry) == report.gate.under_test;
  });

  std::string text =
      fmt::format("## Dervish: the gate {}\n\n", failures.empty() ? "passed" : "failed");
  for (const std::string& failure : failures) text += "- " + markdown_text(failure) + "\n";
  text += fmt::format("{}{} with {} under test: {}, {} new or grown.\n\n{}",
                      failures.empty() ? "" : "\n", counted(report.case_count(), "case"),
                      cell(report.gate.under_test), counted(report.causes.size(), "cause"),
                      fresh.size(), score_table(report));
  if (!fresh.empty()) text += "\n### New or grown\n\n" + cause_table(report, fresh);
  if (!report.no_longer_seen.empty()) {
    text += fmt::format("\nThe baseline lists {} that this run did not show.\n",
                        counted(report.no_longer_seen.size(), "cause"));
  }
  return text;
}

}  // namespace dervish::differential
