#include <memory>

#include <fmt/format.h>

#include "cli/command.h"
#include "cli/named_cause.h"
#include "differential/views/agenda.h"
#include "differential/views/views.h"
#include "input/text.h"

namespace dervish::cli {
namespace {

using differential::ReportedCause;

struct BugReportSettings {
  std::string report;
  std::optional<std::string> cause;
  bool list = false;
  bool with_corpus = false;
};

void print_ids(const differential::Agenda& agenda) {
  for (const auto* lists : {&agenda.first, &agenda.others}) {
    for (const differential::Worklist& list : *lists) {
      for (const ReportedCause* reported : list.causes) {
        fmt::print("{}\t{}\t{}\n", input::escape_controls(reported->id),
                   to_string(reported->cause.kind), input::escape_controls(reported->cause.title));
      }
    }
  }
}

Exit run(const BugReportSettings& settings) {
  if (settings.list && settings.cause) return complain("--list takes no CAUSE");
  const auto report = differential::read_report(
      settings.report,
      settings.list ? differential::Reproducers::kLeave : differential::Reproducers::kWithoutCases);
  if (!report) return complain(report.error());
  const differential::Agenda agenda = differential::agenda_of(*report);
  if (settings.list) {
    print_ids(agenda);
    return Exit::kClean;
  }
  const ReportedCause* reported = agenda.first_cause();
  if (settings.cause) {
    const auto found = find_cause(*report, settings.report, *settings.cause);
    if (!found) return complain(found.error());
    reported = *found;
  }
  if (reported == nullptr) return complain(settings.report + ": the report has no causes");
  fmt::print("{}", differential::bug_report(*report, *reported, settings.with_corpus));
  return Exit::kClean;
}

}  // namespace

Command bug_report_command() {
  auto settings = std::make_shared<BugReportSettings>();
  return {.name = "bug-report",
          .summary = "Write one cause up as a bug report, in Markdown",
          .footer =
              "It needs no peer, and sends nothing anywhere. For example:\n"
              "  dervish bug-report out/conformance > bug.md",
          .arguments = {{"REPORT",
                         &settings->report,
                         "A report.json with its reproducers beside it, or its folder",
                         {.required = true}},
                        {"CAUSE", &settings->cause,
                         "A cause's id (default: the first cause in the report)"},
                        {"--list", &settings->list, "Print each cause's id, class and title"},
                        {"--with-corpus", &settings->with_corpus,
                         "Include a reproducer that was made from your own certificates"}},
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
