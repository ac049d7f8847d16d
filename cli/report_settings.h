#pragma once

// What the commands that write reports have in common: --out, and the gate's options.

#include <optional>
#include <string>
#include <vector>

#include "cli/run_settings.h"
#include "differential/gate/baseline.h"
#include "differential/report/illustrate.h"

namespace dervish::cli {

class ReportSettings {
 public:
  std::string out;
  std::vector<std::string> under_test;
  std::optional<std::string> baseline_file;
  bool update_baseline = false;
  std::optional<std::string> fail_on;
  std::optional<std::string> against;
  std::string budget = "5m";
  bool list_all = false;

  void describe(std::vector<Argument>& arguments);

  // Finds before a run what would otherwise fail after it, and reads the baseline.
  support::Fallible<void> prepare(const std::vector<differential::Implementation>& implementations,
                                  bool with_coverage);

  // Tells the panel what the baseline knows, and how far experiments go. This has to outlive it.
  void instruct(differential::Panel& panel) const;

  // What finish() may still ask of the peers.
  struct Peers {
    const differential::Panel* panel = nullptr;  // Null if they are not there to be asked.
    differential::Shrink shrink = differential::Shrink::kNothing;
    std::size_t jobs = 0;
  };

  // Shrinks, updates the baseline if asked to, writes the report, prints the summary and gives the
  // gate's status.
  Exit finish(differential::Report& report, const PeerSettings& peers, const Peers& at_hand);

 private:
  [[nodiscard]] support::Fallible<void> check_names(
      const std::vector<differential::Implementation>& implementations) const;
  support::Fallible<void> read_baseline();
  void choose_gated(differential::Report& report, const PeerSettings& peers, bool ran) const;
  void examine(differential::Report& report, const differential::Panel& panel,
               const Peers& at_hand) const;
  support::Fallible<std::vector<std::string>> record(differential::Report& report);

  differential::Baseline baseline_;
};

}  // namespace dervish::cli
