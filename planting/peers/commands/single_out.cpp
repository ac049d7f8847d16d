// Looks briefly for a builtin or PKITS case that each fault costs its verdict, and writes it to
// OUT/NUMBER.json. The gate judges case by case, so one that fails on this case fails on the whole
// suites.

#include <fmt/format.h>

#include "conformance/suites/limbo.h"
#include "planting/or_stop.h"
#include "planting/peers/commands/commands.h"
#include "planting/peers/screen.h"
#include "planting/peers/switches.h"
#include "support/files.h"

namespace dervish::planting::peers::commands {

void single_out(Arguments arguments) {
  const std::string& out = arguments[1];
  constexpr std::size_t kMostTried = 2'000;
  const differential::Introduction worker = introduce_planted(arguments[0]);
  const std::vector<conformance::Case> cases = default_cases();
  const Screen screen(worker, as_sent(cases, worker));
  const Reach reach = screen.trace(out + "/trace");
  for (const std::string& number : arguments.subspan(2)) {
    const auto lost = screen.first_lost(std::stoull(number), reach, kMostTried);
    if (!lost) continue;
    or_stop(support::write_file(fmt::format("{}/{}.json", out, number),
                                conformance::write_limbo({&cases.at(*lost), 1})));
  }
}

}  // namespace dervish::planting::peers::commands
