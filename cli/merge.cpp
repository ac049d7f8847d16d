#include "differential/campaign/merge.h"

#include <memory>

#include "cli/report_settings.h"

namespace dervish::cli {
namespace {

struct MergeSettings {
  std::vector<std::string> reports;
  bool shrink = false;
  PeerSettings peers;
  ReportSettings report;
};

Exit run_merge(MergeSettings& settings) {
  differential::Merger merger;
  for (const std::string& file : settings.reports) {
    const auto part = differential::read_report(file);
    if (!part) return complain(part.error());
    if (const auto added = merger.add(*part); !added) return complain(file + ": " + added.error());
  }
  differential::Report report = merger.result();
  if (!report.gate.against.empty()) {
    settings.report.under_test = {report.gate.under_test};
    settings.report.against = report.gate.against;
  } else if (settings.report.against) {
    return complain("--against: give it to the runs whose reports are merged");
  }
  if (const auto ready =
          settings.report.prepare(report.implementations, report.coverage.has_value());
      !ready) {
    return complain(ready.error());
  }
  if (!settings.shrink) return settings.report.finish(report, settings.peers, {});
  auto panel = settings.peers.open_panel(true);
  if (!panel) return complain(panel.error());
  // Merging is the test of whether they are the same implementations.
  const auto same = differential::Report(panel->implementations()).merge(report);
  if (!same) return complain("--shrink needs the run's own --peer options; " + same.error());
  settings.report.instruct(*panel);
  panel->inquiry.recall = {};
  remember_claims(*panel, report);
  return settings.report.finish(report, settings.peers, {&*panel, differential::Shrink::kCauses});
}

}  // namespace

Command merge_command() {
  auto settings = std::make_shared<MergeSettings>();
  std::vector<Argument> arguments{
      {"REPORT",
       &settings->reports,
       "A report.json with its reproducers beside it, or its folder",
       {.required = true}},
      {"--shrink", &settings->shrink, "Cut the reproducers down, which needs the peers"}};
  settings->peers.describe(arguments);
  settings->report.describe(arguments);
  return {.name = "merge",
          .summary = "Join the reports of a campaign's shards",
          .footer =
              "Merging all the shards gives the ids and counts of an unsharded run. If one is\n"
              "missing or was interrupted, the gate fails. For example:\n"
              "  dervish merge out/shard-* --out out/all",
          .arguments = std::move(arguments),
          .run = [settings] { return run_merge(*settings); }};
}

}  // namespace dervish::cli
