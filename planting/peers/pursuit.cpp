#include "planting/peers/pursuit.h"

#include "planting/or_stop.h"
#include "planting/peers/switches.h"

namespace dervish::planting::peers {

Pursuit pursue(const std::string& command, std::size_t number,
               const differential::Baseline& baseline, const conformance::mutation::Seeds& seeds,
               const differential::Plan& plan, const std::string& kept) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t kMine = 1;
  // As `dervish diff` sets it up.
  differential::Panel panel = or_stop(differential::Panel::open(
      {{"mine", command_with_fault(command, number)}}, {.readings = true}));
  panel.inquiry.suit_campaign();
  baseline.teach(panel);
  panel.inquiry.recall_batch = [&baseline](const std::string& name, std::uint64_t digest) {
    return baseline.recall(name, digest);
  };
  differential::Campaign campaign(panel, seeds, plan);
  if (plan.guided) {
    panel.inquiry.traced = kMine;
    or_stop(campaign.follow({.implementation = "mine"}, kept));
  }

  const auto unchanged = start_with_fault(or_stop(differential::introduce({"", command}, {})), 0);
  Pursuit pursuit;
  const auto look = [&] {
    differential::Report report = campaign.report();
    baseline.mark(report);
    pursuit.cases = report.case_count();
    for (const auto& [id, found] : report.causes) {
      if (found.implementation != kMine || found.regressed() == 0) continue;
      const differential::Exhibit& shown = found.reproducer;
      if (answer_of(*unchanged, shown.test_case) != shown.verdicts[kMine].answer)
        pursuit.cause = id;
    }
  };
  Clock::time_point due = Clock::now();
  campaign.run(1, [&](const differential::Progress& /*progress*/) {
    if (Clock::now() < due) return true;
    look();
    due = Clock::now() + std::chrono::seconds(1);
    return !pursuit.cause;
  });
  if (!pursuit.cause) look();
  return pursuit;
}

}  // namespace dervish::planting::peers
