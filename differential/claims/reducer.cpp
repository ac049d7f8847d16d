#include "differential/claims/reducer.h"

#include <algorithm>
#include <unordered_set>

#include "differential/claims/moves.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// A step that is tried costs about half a millisecond.
constexpr int kMostSteps = 1'200;
constexpr std::size_t kMostCures = 24;
constexpr std::size_t kMostStepsKept = 6;

class Reducer {
 public:
  Reducer(const SharedLook& start, const Symptom& symptom) : symptom_(symptom), found_{start} {
    is_new(start->test_case);
  }

  Reduction run(Reach reach) && {
    while (pass(reach) && steps_ < kMostSteps) {
    }
    if (found_.steps.size() > kMostStepsKept)
      found_.steps.erase(found_.steps.begin(), found_.steps.end() - kMostStepsKept);
    found_.cures = conclusive_cures();
    return std::move(found_);
  }

  std::vector<SharedLook> try_aside() && {
    constexpr std::size_t kMostTried = 400;
    const Editor editor(found_.reproducer->test_case);
    std::vector<Move> moves = moves_aside(editor);
    std::ranges::stable_sort(moves, {}, &Move::size);
    if (moves.size() > kMostTried)
      moves.erase(moves.begin() + kMostTried * 3 / 4, moves.end() - kMostTried / 4);
    for (const Move& move : moves) attempt(move);
    return conclusive_cures();
  }

 private:
  struct Cure {
    std::size_t size;
    SharedLook look;
  };

  bool is_new(const Case& test_case) {
    return taken_.insert(std::hash<std::string>()(write_request(0, test_case, false))).second;
  }

  std::vector<SharedLook> conclusive_cures() {
    std::ranges::stable_sort(cures_, {}, &Cure::size);
    // If it rejects even the reproducer's own twin, no twin can tell anything.
    const bool can_tell = !cures_.empty() && symptom_.is_conclusive(*found_.reproducer);
    std::vector<SharedLook> all;
    for (Cure& cure : cures_) {
      const auto is_same = [&cure](const SharedLook& other) {
        return other->test_case == cure.look->test_case;
      };
      if (all.size() < kMostCures && std::ranges::none_of(all, is_same) &&
          (!can_tell || symptom_.is_conclusive(*cure.look)))
        all.push_back(std::move(cure.look));
    }
    return all;
  }

  // The move's result if the library is still wrong on it.
  SharedLook attempt(const Move& move) {
    Case made = move.make();
    made.expected = found_.reproducer->test_case.expected;
    if (!made.has_subject() || made == found_.reproducer->test_case) return nullptr;
    made.expected = {};
    ++steps_;
    SharedLook next = look_at(std::move(made));
    if (!symptom_.is_kept(*found_.reproducer, *next)) return nullptr;
    const std::optional<bool> is_wrong = symptom_.shows(next);
    // Without an anchor anything is rejected.
    if (is_wrong == false && !(symptom_.rule && next->test_case.anchors.empty()))
      cures_.push_back({move.size, next});
    return is_wrong == true ? next : nullptr;
  }

  [[nodiscard]] std::vector<Move> moves_on(const Editor& editor, Reach reach) const {
    constexpr std::size_t kMostMended = 4;
    std::vector<Move> moves = moves_to_plain(editor, reach == Reach::kValues);
    std::size_t mended = 0;
    for (const path::PathFinding& finding : found_.reproducer->strict().findings) {
      if (finding.rule != symptom_.rule && finding.kind < Kind::kVerifier &&
          ++mended <= kMostMended)
        std::ranges::move(moves_to_mend(editor, finding), std::back_inserter(moves));
    }
    return moves;
  }

  // Tries every move once. After one is taken it goes on from the same place in the new list.
  bool pass(Reach reach) {
    bool progress = false;
    cures_.clear();
    for (std::size_t index = 0;;) {
      const SharedLook current = found_.reproducer;
      const Editor editor(current->test_case);
      const std::vector<Move> moves = moves_on(editor, reach);
      SharedLook next;
      for (; index < moves.size() && steps_ < 2 * kMostSteps; ++index) {
        next = attempt(moves[index]);
        if (next && steps_ < kMostSteps && symptom_.allows(*current, *next) &&
            is_new(next->test_case))
          break;
        next = nullptr;
      }
      if (!next) return progress;
      progress = true;
      cures_.clear();
      found_.steps.push_back(std::exchange(found_.reproducer, next));
    }
  }

  const Symptom& symptom_;
  Reduction found_;
  std::vector<Cure> cures_;  // Of the present reproducer.
  std::unordered_set<std::size_t> taken_;
  int steps_ = 0;
};

}  // namespace

bool Symptom::is_kept(const Look& from, const Look& next) const {
  return (!rule || std::ranges::count(next.faults(), *rule) != 0) && next.is_no_worse_than(from);
}

bool Symptom::is_conclusive(const Look& right) const {
  return !rule || !right.twin() || shows(right.twin()) != false;
}

Reduction reduce(const SharedLook& start, const Symptom& symptom, Reach reach) {
  return Reducer(start, symptom).run(reach);
}

std::vector<SharedLook> cures_aside(const SharedLook& reproducer, const Symptom& symptom) {
  return Reducer(reproducer, symptom).try_aside();
}

}  // namespace dervish::differential
