// The two ways to draw faults from the file SITES.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/builder/chain.h"
#include "conformance/der_tree/random.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "planting/peers/commands/commands.h"
#include "planting/peers/json_files.h"
#include "planting/peers/pool.h"
#include "planting/peers/screen.h"

namespace dervish::planting::peers::commands {
namespace {

using conformance::Case;
using support::Json;

enum class Fate : std::uint8_t { kPassedOver, kDrawn, kBreaksWorker };

// Goes through the sites in the seed's order until `count` are drawn, and prints those, one on a
// line. `try_site` may add to a site, and gives its Fate. `effect` says what a drawn one does.
void draw_sites(Json sites, std::uint64_t seed, std::size_t count, const char* effect,
                const auto& try_site) {
  conformance::Random(seed).shuffle(sites);
  std::size_t tried = 0;
  std::size_t drawn = 0;
  std::size_t set_aside = 0;
  for (; tried < sites.size() && drawn < count; ++tried) {
    const Fate fate = try_site(sites[tried]);
    set_aside += fate == Fate::kBreaksWorker ? 1 : 0;
    if (fate != Fate::kDrawn) continue;
    fmt::print("{}", support::to_text(sites[tried]));
    ++drawn;
  }
  fmt::print(stderr, "Of {} sites, {} were tried: {} {}, and {} crash or hang.\n", sites.size(),
             tried, drawn, effect, set_aside);
}

Json describe(const Effect& effect) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string> examples = effect.lost;
  examples.resize(std::min(examples.size(), kMostNamed));
  return {{"breaks_worker", effect.breaks_worker},
          {"lost", effect.lost.size()},
          {"lost_examples", examples},
          {"rejects_most", effect.rejects_most}};
}

}  // namespace

// Those that cost some builtin or PKITS case its verdict. What is learnt is kept in the folder
// CACHE, which has to be that worker's own.
void draw(Arguments arguments) {
  const differential::Introduction worker = introduce_planted(arguments[0]);
  std::vector<Case> cases = as_sent(default_cases(), worker);
  const std::string folder = fmt::format("{}/{:x}", arguments[2],
                                         std::hash<std::string>()(conformance::write_limbo(cases)));
  const Screen screen(worker, std::move(cases));
  const Reach reach =
      cached(folder + "/reach.json", [&] { return Json(screen.trace(folder + "/trace")); });

  const auto try_site = [&](Json& site) {
    const std::size_t number = site.at("number");
    if (!reach.contains(number)) return Fate::kPassedOver;
    site.update(cached(fmt::format("{}/{}.json", folder, number),
                       [&] { return describe(screen.try_fault(number, reach)); }));
    if (site.at("breaks_worker") == true) return Fate::kBreaksWorker;
    site.erase("breaks_worker");
    return site.at("lost") == 0 ? Fate::kPassedOver : Fate::kDrawn;
  };
  draw_sites(read_json(arguments[1]), std::stoull(arguments[3]), std::stoull(arguments[4]),
             "cost a verdict", try_site);
}

// Those that change the verdict of a case in the file POOL. That case is written to
// OUT/NUMBER.json. What is learnt is kept in OUT, which has to be that worker's and that pool's
// own.
void qualify(Arguments arguments) {
  const std::string& out = arguments[3];
  const differential::Introduction worker = introduce_planted(arguments[0]);
  const differential::Needs needs = needs_of(worker);
  Pool pool(worker, needs, out + "/trace");
  const conformance::Suite suite = or_stop(conformance::load_suite(arguments[2]));
  for (const Case& test_case : suite.cases) pool.offer(test_case);
  const differential::SharedLook plain =
      fit(differential::look_at(conformance::build::Chain().to_case()), needs,
          worker.implementation)
          .look;

  const auto try_fault = [&](std::size_t number) -> Json {
    const Change change = pool.try_fault(number);
    if (change.kind == Change::kNone) return {{"effect", "none"}};
    if (change.kind == Change::kBreaksWorker) return {{"effect", "breaks"}};
    const Case& example = pool.cases().at(change.example);
    or_stop(support::write_file(fmt::format("{}/{}.json", out, number),
                                conformance::write_limbo({&example, 1})));
    return {{"effect", change.kind == Change::kLoses ? "loses" : "mends"},
            {"example", example.id},
            {"rejects_plain", answer_of(*start_with_fault(worker, number), plain->test_case) !=
                                  differential::Answer::kAccept}};
  };

  const auto try_site = [&](Json& site) {
    const std::size_t number = site.at("number");
    site.update(
        cached(fmt::format("{}/tried/{}.json", out, number), [&] { return try_fault(number); }));
    if (site.at("effect") == "breaks") return Fate::kBreaksWorker;
    return site.contains("example") ? Fate::kDrawn : Fate::kPassedOver;
  };
  draw_sites(read_json(arguments[1]), std::stoull(arguments[4]), std::stoull(arguments[5]),
             "change a verdict", try_site);
}

}  // namespace dervish::planting::peers::commands
