#include "differential/peers/stability.h"

#include <algorithm>
#include <array>

#include "differential/protocol/not_asked.h"

namespace dervish::differential {
namespace {

using conformance::Case;

constexpr std::size_t kLongestHistory = 2'048;
constexpr std::size_t kOneIn = 16;  // So many answers are asked again.
constexpr int kMostSearches = 3;
constexpr int kMostRounds = 12;

bool contradicts(const Verdict& one, const Verdict& other) {
  return was_asked(one) && was_asked(other) && one.answer != other.answer;
}

}  // namespace

std::optional<Instability> Stability::instability() const {
  const std::lock_guard lock(mutex_);
  return instability_;
}

CheckedPeer::CheckedPeer(const Introduction& introduction, const PeerOptions& options,
                         Stability& stability)
    : introduction_(introduction), options_(options), stability_(stability), peer_(new_process()) {}

std::unique_ptr<Peer> CheckedPeer::new_process() const {
  return connect(introduction_, options_, stability_.patience);
}

std::vector<Verdict> CheckedPeer::screen(std::span<const Case> cases, std::vector<Edges>* edges) {
  std::vector<Verdict> verdicts = peer_->verify(cases, edges);
  std::vector<std::size_t> again;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    Verdict& verdict = verdicts[index];
    if (history_.size() == kLongestHistory) history_.pop_front();
    history_.push_back({cases[index], verdict.answer});
    if (verdict.answer == Answer::kTimeout && stability_.hangs_) continue;
    if (verdict.failed()) {
      verdict = confirm(cases[index], verdict);
      if (verdict.answer == Answer::kTimeout) stability_.hangs_ = true;
    } else if (stability_.flickers() || ++asked_ % kOneIn == 0) {
      again.push_back(index);
    }
  }
  repeat(cases, verdicts, std::move(again));
  return verdicts;
}

// Until the same answer has come twice running, or three times from a peer that flickers.
void CheckedPeer::repeat(std::span<const Case> cases, std::vector<Verdict>& verdicts,
                         std::vector<std::size_t> chosen) {
  const int needed = stability_.flickers() ? 2 : 1;
  std::vector<int> streaks(cases.size());
  for (int round = 0; round < kMostRounds && !chosen.empty(); ++round) {
    std::vector<Case> asked;
    asked.reserve(chosen.size());
    for (const std::size_t index : chosen) asked.push_back(cases[index]);
    std::vector<Verdict> answers = peer_->verify(asked);
    stability_.repeated_ += chosen.size();
    for (std::size_t place = 0; place < chosen.size(); ++place) {
      const std::size_t index = chosen[place];
      if (!contradicts(verdicts[index], answers[place])) {
        ++streaks[index];
      } else if (needed == 1) {
        verdicts[index] = settle(cases[index], verdicts[index], answers[place]);
        ++streaks[index];
      } else {
        note({cases[index], std::exchange(verdicts[index], answers[place]), answers[place]});
        streaks[index] = 0;
      }
    }
    std::erase_if(chosen, [&](std::size_t index) { return streaks[index] == needed; });
  }
}

std::vector<Verdict> CheckedPeer::verify(std::span<const Case> cases, std::vector<Edges>* edges) {
  if (!stability_.remembers()) return screen(cases, edges);
  std::vector<Verdict> verdicts;
  verdicts.reserve(cases.size());
  for (const Case& test_case : cases) verdicts.push_back(new_process()->verify_one(test_case));
  return verdicts;
}

Verdict CheckedPeer::confirm(const Case& test_case, const Verdict& given) {
  Verdict fresh = new_process()->verify_one(test_case);
  if (!contradicts(given, fresh)) return was_asked(fresh) ? fresh : given;
  if (!stability_.remembers() || stability_.flickers() || stability_.searches_ < kMostSearches)
    return settle(test_case, given, fresh);
  note({test_case, given, fresh});
  return fresh;
}

// Has new processes say which of two answers is the true one, and finds out why there were two.
Verdict CheckedPeer::settle(const Case& test_case, const Verdict& one, const Verdict& other) {
  Verdict usual = new_process()->verify_one(test_case);
  for (int round = 0; round < kMostRounds; ++round) {
    const Verdict last = std::exchange(usual, new_process()->verify_one(test_case));
    if (!contradicts(last, usual)) break;
  }
  if (!was_asked(usual)) return usual;
  Instability found{test_case, one.answer == usual.answer ? other : one, usual};
  if (found.odd.answer != Answer::kTimeout && stability_.searches_++ < kMostSearches)
    found.earlier = find_earlier(test_case, found.odd.answer);
  // A process that has failed is gone, and its successor has nothing to remember.
  if (!found.odd.failed()) {
    const auto is_odd = [&](int /*time*/) {
      return peer_->verify_one(test_case).answer == found.odd.answer;
    };
    const bool lasts = found.earlier || std::ranges::all_of(std::array{1, 2, 3}, is_odd);
    if (lasts || !stability_.remembers())
      (lasts ? stability_.remembers_ : stability_.flickers_) = true;
  }
  note(std::move(found));
  return usual;
}

void CheckedPeer::note(Instability found) {
  // Past this share, three equal answers would too often be chance.
  constexpr std::uint64_t kEnough = 100;
  constexpr std::uint64_t kOddOneIn = 16;
  const std::lock_guard lock(stability_.mutex_);
  std::optional<Instability>& kept = stability_.instability_;
  found.count = kept ? kept->count + 1 : 1;
  if (!kept || (found.earlier && !stability_.is_explained_)) kept = found;
  if (found.earlier) {
    stability_.is_explained_ = true;
    stability_.searches_ = kMostSearches;
  }
  kept->count = found.count;
  if (!stability_.remembers() && stability_.flickers() && found.count >= kEnough &&
      found.count * kOddOneIn > stability_.repeated_) {
    stability_.patience->lose("too many of its answers do not repeat");
  }
}

// Bisects for the shortest start of the history after which a new process gives the odd answer.
std::optional<Case> CheckedPeer::find_earlier(const Case& test_case, Answer odd) const {
  std::vector<Case> before;
  for (const Exchange& each : history_) {
    if (each.answer == odd && each.test_case == test_case) break;
    if (each.answer <= Answer::kReject) before.push_back(each.test_case);
  }
  const auto shows_after = [&](std::span<const Case> earlier) {
    std::vector<Case> cases(earlier.begin(), earlier.end());
    cases.push_back(test_case);
    return new_process()->verify(cases).back().answer == odd;
  };
  const std::span<const Case> all = before;
  if (all.empty() || !shows_after(all)) return std::nullopt;
  const auto is_cause = [&](const Case& each) {
    return shows_after({&each, 1}) && shows_after({&each, 1});
  };
  // Some keep only the last.
  if (is_cause(all.back())) return all.back();
  const auto first = std::ranges::partition_point(all, [&](const Case& last) {
    return !shows_after(all.first(static_cast<std::size_t>(&last - all.data()) + 1));
  });
  return first != all.end() && is_cause(*first) ? std::optional(*first) : std::nullopt;
}

void CheckedPeer::end_probes() {
  peer_ = new_process();
  history_.clear();
  const std::lock_guard lock(stability_.mutex_);
  stability_.is_explained_ = false;
  stability_.searches_ = 0;
}

void CheckedPeer::test_memory() {
  const std::deque<Exchange> seen = history_;
  // What a process is likeliest to keep is an object that it was given.
  for (const auto objects : conformance::kObjectLists) {
    const auto whole = std::ranges::find_if(seen, [objects](const Exchange& each) {
      return each.answer == Answer::kAccept && !(each.test_case.*objects).empty();
    });
    if (whole == seen.end()) continue;
    Case lacking = whole->test_case;
    (lacking.*objects).clear();
    const Verdict verdict = screen({&lacking, 1}).front();
    if (verdict.answer == Answer::kAccept) confirm(lacking, verdict);
  }
  std::vector<Case> backwards;
  std::vector<Verdict> given;
  for (auto each = seen.rbegin(); each != seen.rend(); ++each) {
    if (each->answer > Answer::kReject) continue;
    backwards.push_back(each->test_case);
    given.push_back({each->answer});
  }
  const std::vector<Verdict> again = new_process()->verify(backwards);
  for (std::size_t index = 0; index < again.size(); ++index) {
    if (stability_.flickers() || stability_.remembers()) return;
    if (contradicts(given[index], again[index]))
      settle(backwards[index], given[index], again[index]);
  }
}

}  // namespace dervish::differential
