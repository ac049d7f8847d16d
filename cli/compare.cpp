#include <algorithm>
#include <array>
#include <memory>

#include <fmt/format.h>

#include "cli/command.h"
#include "cli/summary.h"
#include "differential/gate/baseline.h"
#include "differential/report/comparison.h"
#include "differential/report/gate_result.h"
#include "input/text.h"
#include "printing/words.h"

namespace dervish::cli {
namespace {

using namespace differential;
using input::escape_controls;
using support::Colour;
using support::Palette;
using Pairs = std::vector<std::pair<Column, Column>>;

constexpr std::size_t kMostCases = 30;

struct CompareSettings {
  std::string old_path, new_path;
  std::optional<std::string> old_name, new_name;
  bool list_all = false;
};

std::optional<Column> column_of(const Report& report, const std::string& name) {
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    if (report.implementations[index].name == name) return Column{&report, index};
  }
  return std::nullopt;
}

std::vector<Column> only_in(const Report& report, const Report& other) {
  std::vector<Column> columns;
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    if (!column_of(other, report.implementations[index].name)) columns.push_back({&report, index});
  }
  return columns;
}

support::Fallible<Pairs> pair_up(const CompareSettings& settings, const Report& before,
                                 const Report& after) {
  if (settings.old_name || settings.new_name) {
    const std::string old_name = settings.old_name ? *settings.old_name : *settings.new_name;
    const std::string new_name = settings.new_name.value_or(old_name);
    const auto was = column_of(before, old_name);
    const auto is = column_of(after, new_name);
    if (was && is) return Pairs{{*was, *is}};
    return support::failure(fmt::format("{} has no implementation {}",
                                        was ? settings.new_path : settings.old_path,
                                        was ? new_name : old_name));
  }
  Pairs pairs;
  for (std::size_t index = 0; index < after.implementations.size(); ++index) {
    if (const auto was = column_of(before, after.implementations[index].name)) {
      pairs.emplace_back(*was, Column{&after, index});
    }
  }
  const std::vector<Column> gone = only_in(before, after);
  const std::vector<Column> come = only_in(after, before);
  if (gone.size() == 1 && come.size() == 1) {
    pairs.emplace_back(gone[0], come[0]);
  } else if (!gone.empty() || (!come.empty() && pairs.size() <= 1)) {
    return support::failure(fmt::format(
        "{} is only in {}, so it cannot be compared; --old and --new say which to compare",
        (gone.empty() ? come : gone).front().implementation().name,
        gone.empty() ? settings.new_path : settings.old_path));
  } else {
    for (const Column& each : come)
      fmt::print("{} is new, and is not compared.\n", escape_controls(each.implementation().name));
  }
  return pairs;
}

// A count is absent for what has appeared or gone.
void print_change(std::optional<std::uint64_t> before, std::optional<std::uint64_t> after,
                  const std::string& name, const std::string& clause, const Palette& palette) {
  const std::string word = !before  ? palette.paint(Colour::kRed, "new    ")
                           : !after ? palette.paint(Colour::kGreen, "gone   ")
                                    : "changed";
  fmt::print("  {} {} ({}): cases {} -> {}\n", word, escape_controls(name), escape_controls(clause),
             before.value_or(0), after.value_or(0));
}

void print_causes(const Comparison& comparison, const Palette& palette) {
  const auto count_of = [](const ReportedCause* reported) {
    return reported == nullptr ? std::nullopt : std::optional(reported->count);
  };
  for (const auto& [before, after] : comparison.causes) {
    const ReportedCause& latest = after != nullptr ? *after : *before;
    std::string name = latest.cause.title;
    if (before != nullptr && after != nullptr && before->cause.kind != after->cause.kind)
      name += fmt::format(", from {} to {}", to_string(before->cause.kind),
                          to_string(after->cause.kind));
    print_change(count_of(before), count_of(after), name, clause_of(latest).text(), palette);
  }
}

void print_rules(const Comparison& comparison, const Palette& palette) {
  const auto if_any = [](std::uint64_t count) {
    return count == 0 ? std::nullopt : std::optional(count);
  };
  if (!comparison.causes.empty() && !comparison.rules.empty()) fmt::print("  By rule:\n");
  for (const auto& [own, clause, before, after] : comparison.rules) {
    const std::string name = fmt::format("{}{}{}", to_string(own.kind),
                                         own.subject().empty() ? "" : ", ", own.subject());
    print_change(if_any(before), if_any(after), name, clause, palette);
  }
}

void print_cases(const Comparison& comparison, bool list_all, const Palette& palette) {
  // In the order of Comparison::Turn.
  const std::array<std::string, 3> words{palette.paint(Colour::kRed, "worse  "),
                                         palette.paint(Colour::kGreen, "better "), "differs"};
  std::array<std::size_t, 3> counts{};
  std::size_t printed = 0;
  for (const Comparison::CaseChange& change : comparison.cases) {
    const auto turn = static_cast<std::size_t>(change.turn);
    ++counts.at(turn);
    if (!list_all && printed == kMostCases) continue;
    ++printed;
    fmt::print("  {} {}\n    was {}\n    now {}\n", words.at(turn),
               escape_controls(change.result->id), verdict_text(*change.before),
               verdict_text(*change.after));
  }
  if (const BatchChanges& found = comparison.batches; found.lost + found.gained != 0)
    fmt::print("  Cases: {} worse, {} better.\n", found.lost, found.gained);
  if (comparison.cases.empty()) return;
  fmt::print("  Cases: {} worse, {} better, {} otherwise different{}.\n", counts[0], counts[1],
             counts[2], printed < comparison.cases.size() ? "; --all prints them all" : "");
}

// What keeps the two runs from showing that nothing has become worse.
std::vector<std::string> doubts_in(Column was, Column is, const Comparison& comparison,
                                   const CompareSettings& settings) {
  std::vector<std::string> all;
  for (const auto& [column, path] : {std::pair(was, settings.old_path), {is, settings.new_path}}) {
    if (const std::string gap = gap_in(*column.report); !gap.empty())
      all.push_back(fmt::format("in {}, {}", path, gap));
    for (const std::string& doubt : doubts_about(*column.report, column.index))
      all.push_back(fmt::format("in {}, {} {}", path, column.implementation().name, doubt));
  }
  for (const SuiteResult& suite : was.report->suites) {
    const auto has_it = [&suite](const SuiteResult& each) {
      return each.name == suite.name || each.name == whole_suite(suite.name);
    };
    if (was.report->lists_cases && comparison.shared_cases != 0 &&
        comparison.shared_cases < was.report->cases.size() &&
        std::ranges::none_of(is.report->suites, has_it))
      all.push_back(fmt::format("{} has not run all of {}", settings.new_path, suite.name));
  }
  // Campaigns of two seeds still have their causes to go by.
  if ((was.report->lists_cases || is.report->lists_cases) && comparison.shared_cases == 0)
    all.emplace_back("the runs have no case in common");
  return all;
}

Exit run(const CompareSettings& settings) {
  const auto before = read_report(settings.old_path, Reproducers::kLeave);
  if (!before) return complain(before.error());
  const auto after = read_report(settings.new_path, Reproducers::kLeave);
  if (!after) return complain(after.error());
  const auto pairs = pair_up(settings, *before, *after);
  if (!pairs) return complain(pairs.error());
  const Palette palette = Palette::for_stream(stdout);
  Exit status = Exit::kClean;
  for (const auto& [was, is] : *pairs) {
    const Comparison comparison = compare(was, is);
    fmt::print("{}\n", palette.paint(Colour::kBold,
                                     escape_controls(fmt::format(
                                         "{} ({}) -> {} ({})", was.implementation().name,
                                         was.implementation().version, is.implementation().name,
                                         is.implementation().version))));
    const std::vector<std::string> doubts = doubts_in(was, is, comparison, settings);
    for (const std::string& doubt : doubts)
      fmt::print("  Not comparable: {}.\n", escape_controls(doubt));
    if (doubts.empty() && comparison.causes.empty() && comparison.rules.empty() &&
        comparison.cases.empty() && comparison.batches.lost + comparison.batches.gained == 0)
      fmt::print("  No change{}.\n",
                 comparison.shared_cases == 0 || comparison.shared_cases == before->cases.size()
                     ? ""
                     : fmt::format(" in the {} that both runs have",
                                   printing::counted(comparison.shared_cases, "case")));
    print_causes(comparison, palette);
    print_rules(comparison, palette);
    print_cases(comparison, settings.list_all, palette);
    if (comparison.regressed() || !doubts.empty()) status = Exit::kFindings;
  }
  return status;
}

}  // namespace

Command compare_command() {
  auto settings = std::make_shared<CompareSettings>();
  return {
      .name = "compare",
      .summary = "Say what changed between two reports, or two builds in one report",
      .footer =
          "The exit status is 1 if a cause has appeared or become graver, if a case has become\n"
          "worse, or if the runs cannot show that. For example:\n"
          "  dervish compare out/before out/after\n"
          "  dervish compare out out --old openssl --new openssl-next",
      .arguments =
          {{"OLD",
            &settings->old_path,
            "The earlier report.json, or its folder",
            {.required = true}},
           {"NEW",
            &settings->new_path,
            "The later report, or the same one again",
            {.required = true}},
           {"--old", &settings->old_name, "Compare only this implementation of OLD", {"NAME"}},
           {"--new", &settings->new_name, "Compare only this implementation of NEW", {"NAME"}},
           {"--all", &settings->list_all, "Print every case that changed"}},
      .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
