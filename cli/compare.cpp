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

constexpr std::size_t kMostCases = 30;

struct CompareSettings {
  std::vector<std::string> paths;
  std::vector<std::string> builds;
  std::optional<std::string> old_name, new_name;
  bool list_all = false;
};

// One library's builds, the oldest first.
using Series = std::vector<Column>;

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

support::Fallible<Column> named(const Report& report, const std::string& name) {
  if (const auto column = column_of(report, name)) return *column;
  return support::failure(fmt::format("{} has no implementation {}", report.path, name));
}

// Adds to each series its build in the next report. One that has another name there is the only one
// left.
support::Fallible<void> extend(std::vector<Series>& all, const Report& after) {
  const Report& before = *all.front().back().report;
  const std::vector<Column> gone = only_in(before, after);
  const std::vector<Column> come = only_in(after, before);
  const bool is_renamed = gone.size() == 1 && come.size() == 1;
  if (!is_renamed && (!gone.empty() || (!come.empty() && all.size() <= 1))) {
    const Column odd = (gone.empty() ? come : gone).front();
    return support::failure(
        fmt::format("{} is only in {}, so it cannot be compared; --old and --new, or --build, say "
                    "which to compare",
                    odd.implementation().name, odd.report->path));
  }
  for (const Column& each : is_renamed ? Series() : come)
    fmt::print("{} is new, and is not compared.\n", escape_controls(each.implementation().name));
  for (Series& series : all) {
    const auto same = column_of(after, series.back().implementation().name);
    series.push_back(same ? *same : come.front());
  }
  return {};
}

support::Fallible<std::vector<Series>> series_in(const std::vector<Report>& reports,
                                                 const CompareSettings& settings) {
  std::vector<std::string> names = settings.builds;
  if (settings.old_name || settings.new_name) {
    if (!names.empty() || reports.size() > 2)
      return support::failure("--old and --new are for two builds; name more with --build");
    names = {settings.old_name ? *settings.old_name : *settings.new_name,
             settings.new_name ? *settings.new_name : *settings.old_name};
  }
  const std::size_t count = std::max(names.size(), reports.size());
  if (count < 2 || (names.size() > 1 && reports.size() > 1 && names.size() != reports.size()))
    return support::failure(
        "give two reports or more, or one with a --build for each of its builds");
  std::vector<Series> all(names.empty() ? reports.front().implementations.size() : 1);
  for (std::size_t index = 0; index < all.size() && names.empty(); ++index)
    all[index] = {{&reports.front(), index}};
  for (std::size_t index = names.empty() ? 1 : 0; index < count; ++index) {
    const Report& report = reports[index % reports.size()];
    const auto done = names.empty()
                          ? extend(all, report)
                          : named(report, names[index % names.size()]).map([&all](Column each) {
                              all[0].push_back(each);
                            });
    if (!done) return support::failure(done.error());
  }
  return all;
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
  for (const Comparison::CauseChange& change : comparison.causes) {
    const auto& [before, after] = change;
    const ReportedCause& latest = after != nullptr ? *after : *before;
    if (change.is_of_class()) {
      fmt::print("  {} {}: {} -> {}, cases {} -> {}\n    was: {}\n    now: {}\n",
                 palette.paint(Colour::kYellow, "class  "), escape_controls(latest.id),
                 to_string(before->cause.kind), to_string(after->cause.kind), before->count,
                 after->count, escape_controls(before->cause.title),
                 escape_controls(after->cause.title));
      continue;
    }
    print_change(count_of(before), count_of(after), latest.cause.title, clause_of(latest).text(),
                 palette);
    fmt::print("    {}\n", palette.paint(Colour::kFaint,
                                         escape_controls(fmt::format(
                                             "{}; {}", to_string(latest.cause.kind), latest.id))));
  }
}

// Unless `list_all`, only the causes that are not the same in every build.
void print_history(const Series& series, bool list_all, const Palette& palette) {
  std::vector<std::vector<std::string>> rows{{"cause"}};
  for (const Column& each : series) {
    const auto has_version = [&each](const Column& other) {
      return other.implementation().version == each.implementation().version;
    };
    const auto has_name = [&each](const Column& other) {
      return other.implementation().name == each.implementation().name;
    };
    rows[0].push_back(escape_controls(
        std::ranges::count_if(series, has_version) == 1 ? each.implementation().version
        : std::ranges::count_if(series, has_name) == 1  ? each.implementation().name
                                                        : each.report->path));
  }
  std::size_t steady = 0;
  for (const auto& causes : causes_by_build(series)) {
    std::vector<std::string> row(1);
    for (const ReportedCause* each : causes) {
      if (each != nullptr) row[0] = escape_controls(each->id);
      row.push_back(
          each == nullptr ? "-" : fmt::format("{} {}", to_string(each->cause.kind), each->count));
    }
    const bool is_steady = std::equal(row.begin() + 2, row.end(), row.begin() + 1);
    if (is_steady && !list_all)
      ++steady;
    else
      rows.push_back(std::move(row));
  }
  if (rows.size() > 1) print_table(rows, palette);
  if (steady != 0)
    fmt::print("The same in every build: {}; --all prints them.\n",
               printing::counted(steady, "cause"));
  if (rows.size() > 1 || steady != 0) fmt::print("\n");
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
std::vector<std::string> doubts_in(Column was, Column is, const Comparison& comparison) {
  std::vector<std::string> all;
  for (const Column& column : {was, is}) {
    const std::string& path = column.report->path;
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
      all.push_back(fmt::format("{} has not run all of {}", is.report->path, suite.name));
  }
  // Campaigns of two seeds still have their causes to go by.
  if ((was.report->lists_cases || is.report->lists_cases) && comparison.shared_cases == 0)
    all.emplace_back("the runs have no case in common");
  return all;
}

// Returns whether the later build is shown to be no worse.
bool print_step(Column was, Column is, bool list_all, const Palette& palette) {
  const Comparison comparison = compare(was, is);
  fmt::print("{}\n", palette.paint(Colour::kBold,
                                   escape_controls(fmt::format(
                                       "{} ({}) -> {} ({})", was.implementation().name,
                                       was.implementation().version, is.implementation().name,
                                       is.implementation().version))));
  const std::vector<std::string> doubts = doubts_in(was, is, comparison);
  for (const std::string& doubt : doubts)
    fmt::print("  Not comparable: {}.\n", escape_controls(doubt));
  if (doubts.empty() && comparison.causes.empty() && comparison.rules.empty() &&
      comparison.cases.empty() && comparison.batches.lost + comparison.batches.gained == 0)
    fmt::print("  No change{}.\n",
               comparison.shared_cases == 0 || comparison.shared_cases == was.report->cases.size()
                   ? ""
                   : fmt::format(" in the {} that both runs have",
                                 printing::counted(comparison.shared_cases, "case")));
  print_causes(comparison, palette);
  print_rules(comparison, palette);
  print_cases(comparison, list_all, palette);
  return !comparison.regressed() && doubts.empty();
}

Exit run(const CompareSettings& settings) {
  std::vector<Report> reports;
  for (const std::string& path : settings.paths) {
    auto report = read_report(path, Reproducers::kLeave);
    if (!report) return complain(report.error());
    reports.push_back(std::move(*report));
  }
  const auto all = series_in(reports, settings);
  if (!all) return complain(all.error());
  for (const Series& series : *all) {
    if (const auto idle = std::ranges::find_if(series, accepts_nothing); idle != series.end()) {
      return complain(
          fmt::format("{}: {} accepts nothing, so it would seem to have mended every wrong "
                      "acceptance; `dervish check-peer` may say why",
                      idle->report->path, idle->implementation().name));
    }
  }
  const Palette palette = Palette::for_stream(stdout);
  Exit status = Exit::kClean;
  for (const Series& series : *all) {
    if (series.size() > 2) print_history(series, settings.list_all, palette);
    // A table's earlier columns may be incomplete too.
    for (std::size_t index = 0; index + 2 < series.size(); ++index) {
      for (const std::string& doubt :
           doubts_in(series[index], series[index + 1], compare(series[index], series[index + 1])))
        fmt::print("Not comparable: {}.\n", escape_controls(doubt));
    }
    if (!print_step(series.end()[-2], series.back(), settings.list_all, palette))
      status = Exit::kFindings;
  }
  return status;
}

}  // namespace

Command compare_command() {
  auto settings = std::make_shared<CompareSettings>();
  return {
      .name = "compare",
      .summary = "Say what changed between builds, in several reports or in one",
      .footer =
          "Three builds or more also get a table of causes by version. The exit status is 1 if\n"
          "in the last build a cause has appeared or become graver, if a case has become worse,\n"
          "or if the runs cannot show that. For example:\n"
          "  dervish compare out/before out/after\n"
          "  dervish compare out/1.0 out/1.1 out/2.0\n"
          "  dervish compare out --build openssl --build openssl-next",
      .arguments =
          {{"REPORT",
            &settings->paths,
            "A report.json or its folder, the oldest first",
            {.required = true}},
           {"--build",
            &settings->builds,
            "Compare only this implementation. Give one for each build if their names differ",
            {"NAME"}},
           {"--old", &settings->old_name, "The same, for the first of two builds", {"NAME"}},
           {"--new", &settings->new_name, "The same, for the second", {"NAME"}},
           {"--all", &settings->list_all,
            "Print every case that changed, and every cause in a table"}},
      .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
