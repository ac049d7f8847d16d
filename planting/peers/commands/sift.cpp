// Writes a pool to FILE, as a suite: one case for each way through the planted worker that COMMAND
// starts. They come from each SUITE, and then from that many mutants. A third of those are made by
// a campaign's operators, and the rest are bred from the pool itself. Unlike a campaign's, none
// descends from a builtin or PKITS case.

#include <fmt/format.h>

#include <filesystem>

#include "conformance/mutation/mutator.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "planting/or_stop.h"
#include "planting/peers/commands/commands.h"
#include "planting/peers/pool.h"
#include "support/files.h"

namespace dervish::planting::peers::commands {
namespace {

using conformance::Case;
using conformance::Random;
using conformance::mutation::Seeds;

std::optional<Case> mutant(const Pool& pool, const Seeds& seeds, Random& random) {
  if (random.one_in(3))
    return mutate(seeds, random.pick(conformance::mutation::operators()), random);
  const Case& parent = pool.draw(random);
  if (conformance::mutation::octets_in(parent) > Seeds::kMostOctets) return std::nullopt;
  // An edit cannot be signed again under another suite's keys.
  const bool foreign = !conformance::mutation::key_of(parent.target);
  return conformance::mutation::breed(
      foreign ? conformance::mutation::rekey(parent) : parent,
      [&]() -> const Case& { return pool.draw(random); }, random);
}

}  // namespace

void sift(Arguments arguments) {
  const std::string& file = arguments[1];
  const std::uint64_t seed = std::stoull(arguments[2]);
  const std::size_t mutants = std::stoull(arguments[3]);
  const differential::Introduction worker = introduce_planted(arguments[0]);
  Pool pool(worker, needs_of(worker), file + ".trace");
  const auto tell = [&pool](std::size_t count, std::string_view source) {
    fmt::print(stderr, "After {} cases of {}, the pool has {}, which consult {} switches.\n", count,
               source, pool.cases().size(), pool.sites_reached());
  };
  for (const std::string& source : arguments.subspan(4)) {
    const std::vector<Case> cases = or_stop(conformance::load_suite(source)).cases;
    for (const Case& test_case : cases) pool.offer(test_case);
    tell(cases.size(), source);
  }
  Seeds seeds;
  seeds.add(pool.cases(), Seeds::Keys::kReplace, Seeds::kStockWeight);
  Random random(seed);
  for (std::size_t made = 0; made < mutants;) {
    std::optional<Case> next = mutant(pool, seeds, random);
    if (!next) continue;
    next->id = fmt::format("pool::seed-{}::case-{}", seed, made++);
    pool.offer(*next);
  }
  tell(mutants, "mutation");
  or_stop(support::write_file(file, conformance::write_limbo(pool.cases())));
  std::filesystem::remove(file + ".trace");
}

}  // namespace dervish::planting::peers::commands
