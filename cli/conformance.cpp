#include <algorithm>
#include <memory>

#include <fmt/format.h>

#include "cli/coverage_settings.h"
#include "cli/report_settings.h"
#include "conformance/suites/object_cases.h"

namespace dervish::cli {
namespace {

struct ConformanceSettings {
  std::vector<std::string> suites;
  std::string pkits_directory;
  std::vector<std::string> only;
  std::uint64_t jobs = 0;
  CoverageSettings coverage;
  PeerSettings peers;
  ReportSettings report;
};

support::Fallible<std::vector<conformance::Suite>> load_suites(
    const ConformanceSettings& settings) {
  const std::vector<std::string> defaults{"builtin", "pkits"};
  std::vector<conformance::Suite> suites;
  for (const std::string& name : settings.suites.empty() ? defaults : settings.suites) {
    auto suite = load_suite_aloud(name, settings.pkits_directory, {settings.only});
    if (!suite) return support::failure(suite.error());
    // A part of a suite is not the suite: what it does not show may still be there.
    if (!settings.only.empty()) suite->name += differential::kPartOfSuite;
    if (!suite->cases.empty()) suites.push_back(std::move(*suite));
  }
  if (suites.empty()) return support::failure("--only: no case's id has that text");
  return suites;
}

void add_objects(std::vector<conformance::Suite>& suites) {
  conformance::DistinctObjects objects;
  for (std::size_t index = 0, count = suites.size(); index < count; ++index) {
    const std::string whole = differential::whole_suite(suites[index].name);
    conformance::Suite more{
        std::string(suites[index].name).insert(whole.size(), conformance::kObjectsOfSuite)};
    for (const conformance::Case& each : suites[index].cases)
      std::ranges::move(objects.take(each), std::back_inserter(more.cases));
    if (!more.cases.empty()) suites.push_back(std::move(more));
  }
}

Exit run(ConformanceSettings& settings) {
  auto suites = load_suites(settings);
  if (!suites) return complain(suites.error());
  auto panel = settings.peers.open_panel(true);
  if (!panel) return complain(panel.error());
  if (const auto ready =
          settings.report.prepare(panel->implementations(), settings.coverage.peer.has_value());
      !ready) {
    return complain(ready.error());
  }
  settings.report.instruct(*panel);
  if (panel->has_parser()) add_objects(*suites);
  differential::Report report(panel->implementations());
  report.run["command"] = "conformance";
  auto coverage = settings.coverage.start(*panel);
  if (!coverage) return complain(coverage.error());
  report.coverage = std::move(*coverage);
  std::vector<conformance::Case> cases;
  std::vector<const std::string*> names;  // Of each case's suite.
  for (conformance::Suite& suite : *suites) {
    std::ranges::move(suite.cases, std::back_inserter(cases));
    names.resize(cases.size(), &suite.name);
  }
  run_all(*panel, std::move(cases), settings.jobs, [&](const differential::CaseRun& case_run) {
    report.add(*names.at(report.cases.size()), case_run);
  });
  return settings.report.finish(report, settings.peers,
                                {&*panel, differential::Shrink::kCauses, settings.jobs});
}

}  // namespace

Command conformance_command() {
  auto settings = std::make_shared<ConformanceSettings>();
  std::vector<Argument> arguments{
      {"--suite",
       &settings->suites,
       "builtin, pkits, or a file in x509-limbo's format. May be repeated (default: builtin and "
       "pkits)",
       {"SUITE"}},
      pkits_argument(&settings->pkits_directory),
      {"--only", &settings->only, "Run only the cases whose id contains TEXT", {"TEXT"}},
      settings->coverage.argument("Report the lines of this peer's source that no case reached"),
      jobs_argument(&settings->jobs)};
  settings->peers.describe(arguments);
  settings->report.describe(arguments);
  return {.name = "conformance",
          .summary = "Run suites through Dervish and its peers, and write a report",
          .footer =
              "A peer is another X.509 library. A cause is one behaviour of a library that makes\n"
              "it give wrong verdicts. A baseline is a file that records what is already known.\n"
              "The gate fails, with exit status 1, unless each library that the baseline knows is\n"
              "run in full, gives stable answers, and does exactly as the baseline says.\n"
              "For example:\n"
              "  dervish conformance --out out\n"
              "  dervish conformance --peer mine=./my-worker --under-test mine --out out",
          .arguments = std::move(arguments),
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
