#include "cli/summary.h"

#include <algorithm>
#include <cerrno>

#include <fmt/format.h>

#include "conformance/explain/words.h"
#include "conformance/input/text.h"

namespace dervish::cli {
namespace {

using conformance::escape_controls;
using differential::CauseEntry;
using differential::Class;
using differential::Report;
using support::Colour;
using support::Palette;

constexpr std::size_t kMostListed = 20;

void print_table(const std::vector<std::vector<std::string>>& rows, const Palette& palette) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths[i]);
    line.erase(line.find_last_not_of(' ') + 1);
    fmt::print("{}\n", &row == &rows.front() ? palette.paint(Colour::kBold, line) : line);
  }
}

void print_scores(const Report& report, const Palette& palette) {
  std::vector<std::vector<std::string>> rows{{"implementation"}};
  for (const auto& suite : report.suites) rows[0].push_back(escape_controls(suite.name));
  rows[0].emplace_back("version");
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    const auto& implementation = report.implementations[index];
    rows.push_back({escape_controls(implementation.name)});
    for (const auto& suite : report.suites) {
      const differential::Score& score = suite.scores[index];
      std::string cell = fmt::format("{}/{}", score.agreed - score.shows_nothing(), suite.cases);
      if (score.shows_nothing() != 0)
        cell += fmt::format(", {} show nothing", score.shows_nothing());
      if (score.unsupported != 0) cell += fmt::format(", {} unsupported", score.unsupported);
      if (score.unanswered != 0) cell += fmt::format(", {} unanswered", score.unanswered);
      rows.back().push_back(cell);
    }
    rows.back().push_back(escape_controls(implementation.version));
  }
  print_table(rows, palette);
  std::uint64_t opinions = 0;
  for (const auto& suite : report.suites) opinions += suite.without_expectation;
  if (opinions != 0) {
    fmt::print("{} cases have no expected result; there the peers are compared with Dervish.\n",
               opinions);
  }
}

void print_cause(const Report& report, const CauseEntry& entry, const Palette& palette) {
  const differential::Cause& cause = entry.cause;
  fmt::print("{} {:<10} {}\n", class_text(cause.kind, palette),
             escape_controls(report.implementation_of(entry)), escape_controls(cause.title));
  const std::string standing = !report.gate.has_baseline ? ""
                               : !entry.known            ? ", new"
                               : entry.worse != 0 ? fmt::format(", {} of them new", entry.worse)
                                                  : ", known";
  fmt::print(
      "  {}, {}{}{}\n", escape_controls(clause_of(entry).text()),
      conformance::counted(entry.count, "case"),
      entry.regressed() != 0 ? palette.paint(Colour::kBold, standing) : standing,
      cause.trigger ? palette.paint(Colour::kFaint, "; " + trigger_text(*cause.trigger)) : "");
  const differential::Verdict& verdict = entry.reproducer.verdicts.at(entry.implementation);
  if (!verdict.native.empty()) fmt::print("  It says: {}\n", escape_controls(verdict.native));
}

void print_causes(const Report& report, bool list_all, const Palette& palette) {
  std::vector<const CauseEntry*> entries = report.ranked_causes();
  if (entries.empty()) return fmt::print("\nNo divergences.\n");
  const auto fresh =
      std::stable_partition(entries.begin(), entries.end(),
                            [](const CauseEntry* entry) { return entry->regressed() != 0; });
  std::stable_partition(entries.begin(), fresh, [&report](const CauseEntry* entry) {
    return report.implementation_of(*entry) == report.gate.under_test;
  });
  fmt::print(
      "\n{}{}:\n", conformance::counted(entries.size(), "cause"),
      report.gate.has_baseline ? fmt::format(", {} new or grown", fresh - entries.begin()) : "");
  std::map<Class, std::size_t> rest;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (list_all || index < kMostListed) {
      print_cause(report, *entries[index], palette);
    } else {
      ++rest[entries[index]->cause.kind];
    }
  }
  std::string others;
  for (const auto& [kind, count] : rest) {
    others += fmt::format("{}{} {}", others.empty() ? "" : ", ", count, to_string(kind));
  }
  if (!others.empty()) fmt::print("... and {}; --all prints them.\n", others);
}

}  // namespace

std::string verdict_text(const differential::Verdict& verdict) {
  std::string text(to_string(verdict.answer));
  if (verdict.reason != Reason::kNone) text += fmt::format(" ({})", to_string(verdict.reason));
  if (!verdict.native.empty()) text += ": " + escape_controls(verdict.native);
  return text;
}

std::string trigger_text(const differential::Trigger& trigger) {
  return escape_controls(fmt::format("{} ({}, {})", trigger.change, trigger.role, trigger.field));
}

std::string class_text(Class kind, const Palette& palette) {
  const Colour colour = kind <= Class::kRejectsValid  ? Colour::kRed
                        : kind <= Class::kWrongReason ? Colour::kYellow
                                                      : Colour::kCyan;
  return palette.paint(colour, fmt::format("{:<17}", to_string(kind)));
}

void print_summary(const Report& report, const std::string& directory, bool list_all,
                   const std::string& peer_options) {
  const Palette palette = Palette::for_stream(stdout);
  print_scores(report, palette);
  print_causes(report, list_all, palette);
  for (const std::string& id : report.no_longer_seen) {
    fmt::print("no longer seen: {}\n", escape_controls(id));
  }
  fmt::print("\nReport: {}/report.html, with report.json, junit.xml and summary.md\n",
             escape_controls(directory));
  if (!report.causes.empty()) {
    const std::string first = fmt::format(
        "{}/{}.json", directory, differential::reproducer_stem(*report.ranked_causes().front()));
    fmt::print(
        "To see one explained: {}\n",
        escape_controls(fmt::format("{} replay {}{}", support::shell_word(program_invocation_name),
                                    support::shell_word(first), peer_options)));
  }
  for (const std::string& note : report.gate.notes) fmt::print("{}\n", escape_controls(note));
  const std::vector<std::string> failures = report.gate_failures();
  for (const std::string& failure : failures) {
    fmt::print("{} {}.\n", palette.paint(Colour::kRed, "Gate failed:"), escape_controls(failure));
  }
  if (failures.empty()) {
    fmt::print(
        "{} nothing has got worse in {}.\n", palette.paint(Colour::kGreen, "Gate passed:"),
        report.gate.fail_on_new ? "any implementation" : escape_controls(report.gate.under_test));
  }
}

}  // namespace dervish::cli
