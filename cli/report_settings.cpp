#include "cli/report_settings.h"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "cli/long_run.h"
#include "cli/summary.h"
#include "differential/coverage/lines.h"
#include "differential/report/gate_result.h"
#include "differential/report/illustrate.h"
#include "differential/views/folder.h"
#include "support/duration.h"
#include "support/files.h"

namespace dervish::cli {

using differential::Baseline;
using differential::Implementation;
using differential::Report;
using support::failure;

void ReportSettings::describe(std::vector<Argument>& arguments) {
  arguments.insert(
      arguments.end(),
      {{"--out", &out, "Where the report and the reproducers go", {"DIR", {}, true}},
       {"--under-test",
        &under_test,
        "Gate only this implementation. May be repeated (default: all that the baseline knows, or "
        "dervish without one)",
        {"NAME"}},
       {"--baseline",
        &baseline_file,
        "The file of known causes and verdicts: a run that differs from it fails",
        {"FILE"}},
       {"--update-baseline", &update_baseline,
        "Write this run's causes and verdicts to the baseline"},
       {"--against",
        &against,
        "Report only the cases on which the implementation under test and this peer differ",
        {"NAME"}},
       {"--fail-on",
        &fail_on,
        "Gate every implementation, and fail only on new problems, not on improvements",
        {"WHAT", {"new"}}},
       {"--budget",
        &budget,
        "Extra time for finding each peer's causes, on top of as long as its cases took",
        {"T"}},
       {"--all", &list_all, "Print every cause, not only the first ones"}});
}

support::Fallible<void> ReportSettings::check_names(
    const std::vector<Implementation>& implementations) const {
  for (const std::string& name : under_test) {
    if (auto present = check_under_test(name, implementations); !present) return present;
  }
  if (!against) return {};
  if (under_test.size() != 1 || under_test[0] == against ||
      under_test[0] == differential::kDervish || against == differential::kDervish) {
    return failure("--against needs one --under-test, and the two have to be different peers");
  }
  if (baseline_file)
    return failure("--against reports every difference, known or not, so it takes no --baseline");
  return check_under_test(*against, implementations, "--against");
}

support::Fallible<void> ReportSettings::read_baseline() {
  const std::string& file = *baseline_file;
  auto read = update_baseline && !support::file_exists(file) ? Baseline() : Baseline::read(file);
  if (!read) return failure(read.error());
  baseline_ = std::move(*read);
  if (baseline_.form == Baseline::Form::kVersion1 && !update_baseline) {
    return failure(file +
                   ": a baseline of version 1 lists no cases, so it cannot show that nothing has "
                   "got worse. Run once with --update-baseline on a build that you trust; your "
                   "notes are kept");
  }
  if (baseline_.form == Baseline::Form::kReport && update_baseline)
    return failure(file + ": a report can serve as a baseline, but cannot be updated");
  std::error_code ignored;
  if (std::filesystem::equivalent(file, out + "/report.json", ignored)) {
    return failure(file +
                   ": this run would replace its own baseline, and the next would pass "
                   "whatever this one finds; give another --out");
  }
  return update_baseline ? support::check_writable(file) : support::Fallible<void>();
}

support::Fallible<void> ReportSettings::prepare(const std::vector<Implementation>& implementations,
                                                bool with_coverage) {
  if (auto sound = check_names(implementations); !sound) return sound;
  if (!support::parse_duration(budget))
    return failure(fmt::format("--budget: '{}' is not like 90s, 10m or 8h", budget));
  if (out.empty()) return failure("--out: the folder has no name");
  if (update_baseline && !baseline_file) return failure("--update-baseline needs --baseline FILE");
  if (baseline_file) {
    if (auto read = read_baseline(); !read) return read;
  }
  return support::check_writable(out + "/report.json").and_then([&] {
    return differential::check_report_folder(out, with_coverage);
  });
}

void ReportSettings::instruct(differential::Panel& panel) const {
  differential::Inquiry& inquiry = panel.inquiry;
  inquiry.budget = support::parse_duration(budget).value();
  baseline_.teach(panel);
  if (baseline_file) {
    inquiry.recall = [this](const std::string& name, const conformance::Case& test_case) {
      // An update finds the causes afresh if they have no claims.
      return update_baseline && !baseline_.has_claims(name) ? std::nullopt
                                                            : baseline_.recall(name, test_case);
    };
  }
  if (baseline_file && !update_baseline) {
    inquiry.recall_batch = [this](const std::string& name, std::uint64_t digest) {
      return baseline_.recall(name, digest);
    };
  }
  if (!against) return;
  const auto index_of = [&all = panel.implementations()](const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(all, name, &Implementation::name) -
                                    all.begin());
  };
  inquiry.rivals = {index_of(under_test.front()), index_of(*against)};
}

void ReportSettings::choose_gated(Report& report, const PeerSettings& peers, bool ran) const {
  differential::Gate& gate = report.gate;
  if (against) gate.against = *against;
  if (baseline_file) gate.baseline_file = std::filesystem::path(*baseline_file).filename();
  if (fail_on) gate.fail_on_new = true;
  if (!under_test.empty()) {
    gate.under_test = under_test.front();
    gate.also_gated = {under_test.begin(), under_test.end()};
  } else if (!update_baseline) {
    gate.also_gated.merge(baseline_.implementations());
  }
  if (fail_on && ran) {
    for (const auto& [name, why] : differential::absent_defaults(peers.peers))
      gate.also_gated.insert(name);
  }
  gate.also_gated.erase(gate.under_test);
}

// Gives a line for each change to the file.
support::Fallible<std::vector<std::string>> ReportSettings::record(Report& report) {
  if (!differential::obstacles_to_recording(report).empty()) {
    if (support::file_exists(*baseline_file) && baseline_.form == Baseline::Form::kCurrent)
      baseline_.mark(report);
    for (const Implementation& each : report.implementations)
      report.gate.also_gated.insert(each.name);
    report.gate.notes.emplace_back(
        "The baseline was not updated, since this run cannot be relied on.");
    return {};
  }
  // Another update or an editor may have changed the file since the run began.
  const support::Descriptor lock = support::lock_folder_of(*baseline_file);
  if (auto read = read_baseline(); !read) return failure(read.error());
  std::vector<std::string> changes = baseline_.update(report);
  if (auto written = baseline_.write(*baseline_file); !written) return failure(written.error());
  baseline_.mark(report);
  report.gate.recorded = true;
  if (changes.empty()) changes.emplace_back("The baseline had all of this already.");
  return changes;
}

void ReportSettings::examine(Report& report, const differential::Panel& panel,
                             const Peers& at_hand) const {
  StatusLine status;
  differential::Workshop workshop(panel, at_hand.jobs,
                                  [&status](std::size_t done, std::size_t all) {
                                    status.show(fmt::format("Testing cause {} of {}", done, all));
                                    return !interrupted();
                                  });
  complete(panel, report);
  if (baseline_file && !update_baseline) baseline_.mark(report);
  illustrate(panel, report, at_hand.shrink, workshop);
  if (baseline_file && !update_baseline) baseline_.mark(report);
  rate_features(panel, report);
  report.add_doubts(panel);
}

Exit ReportSettings::finish(Report& report, const PeerSettings& peers, const Peers& at_hand) {
  const bool ran = report.run["command"] != "merge";
  choose_gated(report, peers, ran);
  if (at_hand.panel != nullptr) {
    examine(report, *at_hand.panel, at_hand);
  } else if (baseline_file && !update_baseline) {
    baseline_.mark(report);
  }
  if (interrupted()) report.run["complete"] = "false";
  if (report.coverage && ran) quote_source(*report.coverage);
  support::Fallible<std::vector<std::string>> changes;
  if (update_baseline) changes = record(report);
  // The report is saved even so, for `dervish merge` to make the update from.
  if (const auto saved = write_report(report, out); !saved) return complain(saved.error());
  if (!changes) return complain(changes.error());
  print_summary(report, {out, list_all, peers.repeated(), std::move(*changes)});
  return differential::gate_result(report).failed() ? Exit::kFindings : Exit::kClean;
}

}  // namespace dervish::cli
