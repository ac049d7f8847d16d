#include "cli/run_settings.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include <fmt/format.h>

#include "cli/long_run.h"
#include "cli/summary.h"
#include "conformance/suites/load.h"
#include "differential/coverage/lines.h"
#include "differential/report/illustrate.h"
#include "differential/views/folder.h"
#include "support/duration.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::cli {

using differential::Implementation;
using differential::Report;
using support::failure;

void PeerSettings::describe(std::vector<Argument>& arguments) {
  arguments.push_back(
      {"--peer",
       &peers,
       fmt::format(
           "A library to run. NAME=COMMAND adds your own, through a worker or an x509-limbo "
           "harness. A bare NAME ({}, all or none) replaces the default, which is openssl and "
           "boringssl. May be repeated",
           differential::shipped_names()),
       {"NAME[=COMMAND]"}});
  arguments.push_back(timeout_argument());
}

Argument PeerSettings::timeout_argument() {
  return {"--timeout", &timeout, "How long a peer may take for a case", {"SECONDS"}};
}

support::Fallible<differential::PeerOptions> PeerSettings::options() const {
  char* end = nullptr;
  const double seconds = std::strtod(timeout.c_str(), &end);
  const std::string_view unit = end;
  if (!(seconds >= 0.001 && seconds <= 86'400) || !(unit.empty() || unit == "s")) {
    return failure(fmt::format("--timeout: '{}' is not from 0.001 to 86400 seconds", timeout));
  }
  return differential::PeerOptions{std::chrono::milliseconds(static_cast<long>(seconds * 1000))};
}

support::Fallible<differential::Panel> PeerSettings::open_panel(bool readings) const {
  auto chosen_options = options();
  if (!chosen_options) return failure(chosen_options.error());
  chosen_options->readings = readings;
  const auto chosen = differential::choose_peers(peers);
  if (!chosen) return failure(chosen.error());
  for (const std::string& cause : differential::absent_defaults(peers)) {
    complain("warning: running without a default peer, since " + cause);
  }
  return differential::Panel::open(*chosen, *chosen_options);
}

std::string PeerSettings::repeated() const {
  std::string words;
  for (const std::string& peer : peers) words += " --peer " + support::shell_word(peer);
  return words;
}

void ReportSettings::describe(std::vector<Argument>& arguments) {
  arguments.insert(
      arguments.end(),
      {{"--out", &out, "Where the report and the reproducers go", {"DIR", {}, true}},
       {"--under-test",
        &under_test,
        "The implementation that decides the exit status (default: dervish)",
        {"NAME"}},
       {"--baseline",
        &baseline_file,
        "The file of known causes and verdicts: only what is worse fails the run",
        {"FILE"}},
       {"--update-baseline", &update_baseline,
        "Write this run's causes and verdicts to the baseline"},
       {"--against",
        &against,
        "Report only the cases on which the implementation under test and this peer differ",
        {"NAME"}},
       {"--fail-on",
        &fail_on,
        "Fail if any implementation has got worse, not only the one under test",
        {"WHAT", {"new"}}},
       {"--budget",
        &budget,
        "Extra time for finding each peer's causes, on top of as long as its cases took",
        {"T"}},
       {"--all", &list_all, "Print every cause, not only the first ones"}});
}

support::Fallible<void> ReportSettings::prepare(
    const std::vector<Implementation>& implementations) {
  if (under_test) {
    if (auto present = check_under_test(*under_test, implementations); !present) return present;
  }
  if (against) {
    if (!under_test || under_test == against || under_test == differential::kDervish ||
        against == differential::kDervish) {
      return failure("--against needs --under-test, and the two have to be different peers");
    }
    if (baseline_file)
      return failure("--against reports every difference, known or not, so it takes no --baseline");
    if (auto present = check_under_test(*against, implementations, "--against"); !present)
      return present;
  }
  if (!support::parse_duration(budget))
    return failure(fmt::format("--budget: '{}' is not like 90s, 10m or 8h", budget));
  if (update_baseline && !baseline_file) return failure("--update-baseline needs --baseline FILE");
  if (baseline_file && (!update_baseline || support::file_exists(*baseline_file))) {
    auto read = differential::Baseline::read(*baseline_file);
    if (!read) return failure(read.error());
    baseline_ = std::move(*read);
    if (update_baseline && baseline_.is_report) {
      return failure(*baseline_file + ": a report can serve as a baseline, but cannot be updated");
    }
  }
  if (out.empty()) return failure("--out: the folder has no name");
  if (auto made = support::make_directories(out); !made) return made;
  if (::access(out.c_str(), W_OK) != 0) {
    return failure(fmt::format("{}: {}", out, std::generic_category().message(errno)));
  }
  return {};
}

void ReportSettings::instruct(differential::Panel& panel) const {
  differential::Inquiry& inquiry = panel.inquiry;
  inquiry.budget = support::parse_duration(budget).value();
  // An update looks at everything afresh, since this Dervish may know better than the last.
  if (baseline_file && !update_baseline) {
    inquiry.recall = [this](const std::string& name, const conformance::Case& test_case) {
      return baseline_.recall(name, test_case);
    };
    inquiry.recall_batch = [this](const std::string& name, std::uint64_t digest) {
      return baseline_.recall(name, digest);
    };
  }
  if (!against) return;
  const auto index_of = [&all = panel.implementations()](const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(all, name, &Implementation::name) -
                                    all.begin());
  };
  inquiry.rivals = {index_of(*under_test), index_of(*against)};
}

Exit ReportSettings::finish(Report& report, const PeerSettings& peers, const Peers& at_hand) {
  if (under_test) report.gate.under_test = *under_test;
  if (against) report.gate.against = *against;
  if (fail_on) report.gate.fail_on_new = true;
  if (at_hand.panel != nullptr) complete(*at_hand.panel, report);
  if (update_baseline) baseline_.update(report);
  if (baseline_file) baseline_.mark(report);
  if (at_hand.shrink != Shrink::kNothing) {
    StatusLine status;
    illustrate(*at_hand.panel, report, at_hand.shrink == Shrink::kIndexToo, at_hand.jobs,
               [&status](std::size_t done, std::size_t all) {
                 status.show(fmt::format("Shrinking reproducer {} of {}", done, all));
                 return !interrupted();
               });
  }
  if (at_hand.panel != nullptr) rate_features(*at_hand.panel, report);
  if (report.coverage && report.run["command"] != "merge") quote_source(*report.coverage);
  if (const auto saved = write_report(report, out); !saved) return complain(saved.error());
  if (update_baseline) {
    if (const auto written = baseline_.write(*baseline_file); !written)
      return complain(written.error());
  }
  print_summary(report, out, list_all, peers.repeated());
  return report.gate_failures().empty() ? Exit::kClean : Exit::kFindings;
}

Argument pkits_argument(std::string* directory) {
  return {"--pkits-dir", directory, "The folder with PKITS's certs/ and crls/", {"DIR"}};
}

Argument jobs_argument(std::uint64_t* jobs) {
  return {"-j,--jobs", jobs, "Cases to run at once (default: every core)", {"N"}};
}

support::Fallible<void> check_under_test(const std::string& name,
                                         const std::vector<Implementation>& implementations,
                                         std::string_view option) {
  const auto is_it = [&name](const Implementation& each) { return each.name == name; };
  if (std::any_of(implementations.begin(), implementations.end(), is_it)) return {};
  return failure(fmt::format(
      "{1}: {0} is not in the run; add it with --peer {0} or --peer {0}=COMMAND", name, option));
}

support::Fallible<conformance::Suite> load_suite_aloud(const std::string& name_or_file,
                                                       const std::string& pkits_directory) {
  std::vector<std::string> warnings;
  auto suite = conformance::load_suite(name_or_file, pkits_directory, &warnings);
  constexpr std::size_t kMostShown = 5;
  for (std::size_t index = 0; index < std::min(warnings.size(), kMostShown); ++index) {
    complain("warning: " + warnings[index]);
  }
  if (warnings.size() > kMostShown)
    complain(fmt::format("and {} more", warnings.size() - kMostShown));
  if (suite && suite->cases.empty()) return failure(name_or_file + ": the suite has no cases");
  return suite;
}

}  // namespace dervish::cli
