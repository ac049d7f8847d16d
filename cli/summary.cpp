#include "cli/summary.h"

#include <algorithm>
#include <cerrno>

#include <fmt/format.h>

#include "cli/command.h"
#include "differential/coverage/lines.h"
#include "differential/report/gate_result.h"
#include "differential/views/agenda.h"
#include "input/text.h"
#include "printing/words.h"

namespace dervish::cli {
namespace {

using differential::Class;
using differential::Report;
using differential::ReportedCause;
using differential::Worklist;
using input::escape_controls;
using support::Colour;
using support::Palette;

constexpr std::size_t kMostListed = 12;
constexpr std::size_t kFewestListed = 3;  // For each implementation.

void print_scores(const Report& report, const Palette& palette) {
  std::vector<std::vector<std::string>> rows{{"implementation", "suite"}};
  for (const std::string_view part : differential::part_names(report)) rows[0].emplace_back(part);
  rows[0].emplace_back("version");
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    const auto& implementation = report.implementations[index];
    const std::size_t start = rows.size();
    for (const auto& suite : report.suites) {
      if (!differential::is_for(suite, index, report)) continue;
      const bool first = rows.size() == start;
      rows.push_back(
          {first ? escape_controls(implementation.name) : "", escape_controls(suite.name)});
      for (const std::uint64_t count : differential::parts_of(suite.scores[index]))
        rows.back().push_back(fmt::format("{:>{}}", count, rows[0][rows.back().size()].size()));
      rows.back().push_back(first ? escape_controls(implementation.version) : "");
    }
  }
  print_table(rows, palette);
  std::uint64_t opinions = 0;
  for (const auto& suite : report.suites) opinions += suite.without_expectation;
  if (opinions != 0) {
    fmt::print(
        "{} cases have no expected verdict, so the peers are compared with Dervish on those.\n",
        opinions);
  }
}

void print_cause(const Report& report, const ReportedCause& reported, const Palette& palette) {
  const differential::Cause& cause = reported.cause;
  const std::string_view standing = differential::standing_of(report, reported);
  const bool is_news = !standing.empty() && reported.regressed() != 0;
  fmt::print("  {} {}{}\n", class_text(cause.kind, palette),
             is_news ? palette.paint(Colour::kBold, fmt::format("{}: ", standing)) : "",
             escape_controls(cause.title));
  std::string facts = clause_of(reported).text();
  if (reported.count != 0) facts += ", " + printing::counted(reported.count, "case");
  if (reported.excused) facts += ", new but allowed";
  if (reported.milder_before) {
    facts += fmt::format(", known as {}", to_string(*reported.milder_before));
  } else if (reported.known)
    facts += reported.worse != 0 ? fmt::format(", {} of them new", reported.worse) : ", known";
  fmt::print("    {}\n",
             palette.paint(Colour::kFaint, escape_controls(facts + "; " + reported.id)));
  if (cause.kind == Class::kUnstable) fmt::print("    {}\n", escape_controls(cause.explanation));
  if (const std::string claim = claim_text(reported); !claim.empty()) {
    const bool is_title =
        !reported.claim->conditions.empty() && cause.title.ends_with(reported.claim->text());
    fmt::print("    Tested: {}\n",
               escape_controls(is_title ? reported.claim->evidence() + "." : claim));
  }
  const differential::Verdict& verdict = reported.reproducer.verdicts.at(reported.implementation);
  if (!verdict.native.empty())
    fmt::print("    It says: {}\n", escape_controls(verdict.native_and_log()));
}

void print_worklist(const Report& report, const Worklist& list, std::size_t most,
                    const Palette& palette) {
  std::string heading = fmt::format("{}: {}", report.implementations[list.implementation].name,
                                    printing::counted(list.causes.size(), "cause"));
  if (differential::has_precedent(report)) heading += fmt::format(", {} new or grown", list.news);
  fmt::print("\n{}\n", palette.paint(Colour::kBold, escape_controls(heading)));
  if (!list.causes.empty()) fmt::print("{}.\n", differential::tally_of(list.causes));
  const std::size_t listed = std::min(list.causes.size(), most);
  for (const ReportedCause* reported : std::span(list.causes).first(listed))
    print_cause(report, *reported, palette);
  if (listed < list.causes.size())
    fmt::print("  ... and {} more; --all prints them.\n", list.causes.size() - listed);
  if (const std::string needs = differential::needs_of(report, list.implementation); !needs.empty())
    fmt::print("{}\n", escape_controls(needs));
  const auto excuses = differential::inconclusive_of(report, list.implementation);
  if (excuses.empty()) return;
  fmt::print("{}. The commonest reason ({}): {}.\n", differential::inconclusive_text(excuses),
             printing::counted(excuses.front().cases, "case"),
             escape_controls(excuses.front().why));
}

void print_causes(const Report& report, const differential::Agenda& agenda, bool list_all,
                  const Palette& palette) {
  if (report.causes.empty()) return fmt::print("\nNo divergences.\n");
  for (const Worklist& list : agenda.first) {
    const std::size_t share = std::max(
        {kFewestListed, kMostListed / agenda.first.size(), std::min(list.news, kMostListed)});
    print_worklist(report, list, list_all ? list.causes.size() : share, palette);
  }
  std::string others;
  for (const Worklist& list : agenda.others) {
    if (list_all) {
      print_worklist(report, list, list.causes.size(), palette);
    } else {
      others += fmt::format("{}{} {}", others.empty() ? "" : ", ",
                            report.implementations[list.implementation].name, list.causes.size());
    }
  }
  if (!others.empty())
    fmt::print("\nCauses in the others: {}; --all prints them.\n", escape_controls(others));
}

// The commands for the first cause.
void print_commands(const Report& report, const differential::Agenda& agenda,
                    const std::string& directory, const std::string& peer_options) {
  const ReportedCause* first = agenda.first_cause();
  if (first == nullptr) return;
  using support::shell_word;
  const std::string program = shell_word(program_invocation_name);
  const std::string file = fmt::format("{}/{}.json", directory, reproducer_stem(*first));
  const std::string gated = " --under-test " + shell_word(report.implementation_of(*first));
  fmt::print("To see one explained: {}\n",
             escape_controls(
                 fmt::format("{} replay {}{}{}", program, shell_word(file), peer_options, gated)));
  fmt::print("To write it up: {}\n",
             escape_controls(fmt::format("{} bug-report {} {}", program, shell_word(directory),
                                         shell_word(first->id))));
}

void print_gate(const Report& report, const Palette& palette) {
  using enum differential::GateOutcome;
  const differential::GateResult gate = differential::gate_result(report);
  const std::string heading = palette.paint(gate.failed()             ? Colour::kRed
                                            : gate.outcome == kPassed ? Colour::kGreen
                                                                      : Colour::kBold,
                                            fmt::format("{}:", gate.heading));
  for (const std::string& note : report.gate.notes) fmt::print("{}\n", escape_controls(note));
  if (gate.is_outdated)
    fmt::print("To update the baseline: {} --update-baseline\n", escape_controls(command_line()));
  const std::vector<std::string> lines = gate.failed() ? gate.failures : std::vector{gate.finding};
  for (const std::string& line : lines) {
    const bool ends = &line == &lines.back() && !gate.ungated.empty();
    fmt::print("{} {}\n", heading, escape_controls(line + (ends ? ". " + gate.ungated : ".")));
  }
}

}  // namespace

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

std::string verdict_text(const differential::Verdict& verdict) {
  std::string text(to_string(verdict.answer));
  if (verdict.reason != Reason::kNone) text += fmt::format(" ({})", to_string(verdict.reason));
  if (!verdict.native.empty()) text += ": " + escape_controls(verdict.native_and_log());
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

void print_summary(const Report& report, const SummarySettings& settings) {
  const Palette palette = Palette::for_stream(stdout);
  print_scores(report, palette);
  const differential::Agenda agenda = differential::agenda_of(report);
  print_causes(report, agenda, settings.list_all, palette);
  for (const std::string& id : report.no_longer_seen) {
    fmt::print("no longer seen: {}\n", escape_controls(id));
  }
  if (report.coverage) fmt::print("\n{}\n", escape_controls(coverage_text(*report.coverage)));
  fmt::print("\nReport: {}/report.html, with report.json, junit.xml and summary.md\n",
             escape_controls(settings.directory));
  if (std::ranges::any_of(report.causes,
                          [](const auto& each) { return each.second.is_from_corpus(); }))
    fmt::print("Some of its reproducers were made from your --corpus, and may have its names.\n");
  print_commands(report, agenda, settings.directory, settings.peer_options);
  const std::vector<std::string> steps = differential::next_steps(report);
  if (!steps.empty()) fmt::print("\nThere is no baseline yet. What to do next:\n");
  for (std::size_t index = 0; index < steps.size(); ++index)
    fmt::print("  {}. {}\n", index + 1, steps[index]);
  for (const std::string& line : settings.baseline_changes)
    fmt::print("{}\n", escape_controls(line));
  print_gate(report, palette);
}

}  // namespace dervish::cli
