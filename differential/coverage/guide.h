#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "conformance/mutation/seeds.h"
#include "differential/runner/runner.h"
#include "support/fallible.h"

namespace dervish::differential {

// Keeps the cases that reach something new in the traced implementation, and makes more from them.
// All the threads of a campaign share one.
class Guide {
 public:
  // A worker whose edges never run out must not fill the disk.
  static constexpr std::size_t kMostKept = 50'000;

  // `inherited` is what read_kept() gives for the folder. The seeds have to outlive it.
  Guide(const conformance::mutation::Seeds& seeds, std::size_t traced, std::string folder,
        std::vector<conformance::Case> inherited);

  enum class Origin : std::uint8_t { kKept, kSeed, kBred };
  struct Made {
    conformance::Case test_case;  // The id is left for the caller.
    Origin origin;
  };

  // First each kept case that has not been run as it is stored. After those, a seed as it is, a
  // mutant of a kept case, or nothing, which leaves the turn to the campaign's own operators.
  std::optional<Made> make(conformance::Random& random);
  // To be called for every case of the campaign. It is true if the case is new to the folder and
  // is stored just as it was run.
  bool observe(const CaseRun& case_run);

  // Writes the cases that have been kept since the last call, and says how many they are.
  support::Fallible<std::size_t> save();

 private:
  struct Seen {
    std::uint64_t cases = 0;
    std::uint8_t ways = 0;  // A bit for each way in which it has been reached.
  };
  struct Parent {
    conformance::Case test_case;
    std::vector<const Seen*> firsts;  // The edges that it reached in a new way.
    std::uint64_t mutants = 0;
  };

  const Parent& pick_parent(conformance::Random& random);

  const conformance::mutation::Seeds* seeds_;
  std::size_t traced_;
  std::string folder_;

  std::mutex mutex_;  // For all that follows.
  std::deque<conformance::Case> unrun_kept_;
  std::vector<const conformance::Case*> unrun_seeds_;
  std::unordered_map<std::uint64_t, Seen> edges_;
  std::set<std::string> causes_;
  std::deque<Parent> parents_;  // Their cases never change or move.
  std::set<std::string> stored_;
  std::vector<conformance::Case> unsaved_;
};

}  // namespace dervish::differential
