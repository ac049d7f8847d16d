#include "differential/claims/reducer.h"

#include <algorithm>
#include <unordered_set>

#include "differential/claims/moves.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// A step that is tried costs about a millisecond.
constexpr int kMostSteps = 1'200;
constexpr std::size_t kMostKept = 24;

class Reducer {
 public:
  Reducer(const SharedLook& start, const Invariant& invariant, const Oracle& accepts,
          bool shrinks_values)
      : invariant_(invariant), accepts_(accepts), shrinks_values_(shrinks_values), found_{start} {
    is_new(start->test_case);
  }

  Reduction run() && {
    while (pass() && steps_ < kMostSteps) {
    }
    if (cures_.empty()) try_aside();
    std::ranges::stable_sort(cures_, {}, &Cure::size);
    for (Cure& cure : cures_) {
      if (found_.right.size() == kMostKept) break;
      if (invariant_.rule && !is_conclusive(*cure.look, accepts_)) continue;
      found_.right.push_back(std::move(cure.look));
    }
    if (!found_.right.empty()) found_.control = found_.right.front();
    if (!found_.control && invariant_.rule) {
      const SharedLook twin = valid_twin(*found_.reproducer);
      if (twin && accepts_(twin) == true) found_.control = twin;
    }
    if (found_.wrong.size() > kMostKept)
      found_.wrong.erase(found_.wrong.begin(), found_.wrong.end() - kMostKept);
    return std::move(found_);
  }

 private:
  struct Cure {
    std::size_t size;
    SharedLook look;
  };

  bool is_new(const Case& test_case) {
    return taken_.insert(std::hash<std::string>()(write_request(0, test_case, false))).second;
  }

  // The move's result if the library is still wrong on it.
  SharedLook attempt(const Move& move) {
    Case made = move.make();
    if (made.target.empty() || made == found_.reproducer->test_case) return nullptr;
    ++steps_;
    SharedLook next = look_at(std::move(made));
    if (!invariant_.is_kept(*found_.reproducer, *next)) return nullptr;
    const std::optional<bool> accepted = accepts_(next);
    if (accepted == invariant_.rule.has_value()) return next;
    if (accepted) cures_.push_back({move.size, std::move(next)});
    return nullptr;
  }

  // Tries every move once. After one is taken it goes on from the same place in the new list.
  bool pass() {
    bool progress = false;
    cures_.clear();
    for (std::size_t index = 0;;) {
      const SharedLook current = found_.reproducer;
      const Editor editor(current->test_case);
      const std::vector<Move> moves = moves_to_plain(editor, shrinks_values_);
      SharedLook next;
      for (; index < moves.size() && steps_ < 2 * kMostSteps; ++index) {
        next = attempt(moves[index]);
        if (next && steps_ < kMostSteps && is_new(next->test_case)) break;
        next = nullptr;
      }
      if (!next) return progress;
      progress = true;
      cures_.clear();
      found_.wrong.push_back(std::exchange(found_.reproducer, next));
    }
  }

  void try_aside() {
    const Editor editor(found_.reproducer->test_case);
    std::vector<Move> moves = moves_aside(editor);
    std::ranges::stable_sort(moves, {}, &Move::size);
    moves.resize(std::min<std::size_t>(moves.size(), kMostSteps / 2));
    for (const Move& move : moves) attempt(move);
  }

  const Invariant& invariant_;
  const Oracle& accepts_;
  bool shrinks_values_;
  Reduction found_;
  std::vector<Cure> cures_;  // Of the present reproducer.
  std::unordered_set<std::size_t> taken_;
  int steps_ = 0;
};

}  // namespace

bool Invariant::is_kept(const Look& from, const Look& next) const {
  const auto is_it = [this](const path::PathFinding& each) {
    return each.rejects && each.rule == rule;
  };
  const bool has_verdict = rule ? find_finding(next.own(), is_it) != nullptr : next.own().accepted;
  return has_verdict && next.is_no_worse_than(from) && also(next);
}

Reduction reduce(const SharedLook& start, const Invariant& invariant, const Oracle& accepts,
                 bool shrinks_values) {
  return Reducer(start, invariant, accepts, shrinks_values).run();
}

SharedLook valid_twin(const Look& look) {
  constexpr std::size_t kMostTried = 150;
  const Editor editor(look.test_case);
  // Those that only have Dervish overlook the fault are no use.
  const auto is_switch = [](const Move& move) {
    return move.field == "strict" || move.field == "webpki" || move.field.starts_with("revocation");
  };
  for (std::vector<Move> moves : {moves_to_plain(editor, false), moves_aside(editor)}) {
    std::erase_if(moves, is_switch);
    std::ranges::stable_sort(moves, {}, &Move::size);
    moves.resize(std::min(moves.size(), kMostTried));
    for (const Move& move : moves) {
      if (SharedLook next = look_at(move.make());
          next->own().accepted && next->is_no_worse_than(look))
        return next;
    }
  }
  return nullptr;
}

bool is_conclusive(const Look& look, const Oracle& accepts) {
  const SharedLook twin = valid_twin(look);
  return !twin || accepts(twin) != false;
}

}  // namespace dervish::differential
