// dervish-pursue COMMAND NUMBER BASELINE REPORT KEPT
//
// REPORT is of a guided campaign on the unchanged library, and KEPT has the cases that it kept.
// This runs the next night's, of the same length, with the fault NUMBER, and prints whether its
// gate stops the fault: see pursuit.h. Its baseline is BASELINE, updated with REPORT.

#include <fmt/format.h>

#include "conformance/suites/load.h"
#include "planting/or_stop.h"
#include "planting/peers/pursuit.h"
#include "support/json.h"

namespace dervish::planting::peers {
namespace {

void run(const std::string& command, std::size_t number, const std::string& baseline_file,
         const std::string& report_file, const std::string& kept) {
  const differential::Report before =
      or_stop(differential::read_report(report_file, differential::Reproducers::kLeave));
  differential::Baseline baseline = or_stop(differential::Baseline::read(baseline_file));
  baseline.update(before);
  const Pursuit pursuit =
      pursue(command, number, baseline,
             conformance::mutation::standard_seeds(or_stop(conformance::load_suite("pkits")).cases),
             {.seed = std::stoull(before.run.at("seed")) + 1,
              .cases = before.case_count(),
              .guided = true},
             kept);
  support::Json result{{"number", number}, {"cases", pursuit.cases}};
  if (pursuit.cause) result["cause"] = *pursuit.cause;
  fmt::print("{}", support::to_text(result));
}

}  // namespace
}  // namespace dervish::planting::peers

int main(int argc, char** argv) try {
  if (argc != 6)
    throw std::runtime_error("usage: dervish-pursue COMMAND NUMBER BASELINE REPORT KEPT");
  dervish::planting::peers::run(argv[1], std::stoull(argv[2]), argv[3], argv[4], argv[5]);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
