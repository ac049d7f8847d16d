#include "differential/diagnosis/cost.h"

#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "conformance/mutation/objects.h"
#include "conformance/stress/cases.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using Seconds = std::chrono::duration<double>;
using AskTimed = std::function<Timed(const Case&)>;

// A case is too slow if it always takes this long, and so many times as long as plain chains of
// the same size in all.
constexpr Seconds kSlow{0.2};
constexpr double kTimesAsLong = 100;
constexpr Seconds kGiveUp{1};  // No larger size is sent after this.

struct Ladder {
  const char* key;
  const char* words;  // With the size.
  std::vector<unsigned> sizes;
  Case (*make)(unsigned size);
  conformance::Expected expected;
};

// Each step is small enough that what has taken a fraction of a second will take a few.
std::vector<Ladder> ladders() {
  using namespace conformance::stress;
  using enum conformance::Expected;
  return {{"self-signed",
           "{} self-signed certificates of one untrusted CA",
           {2, 4, 5, 6, 7, 8, 9, 10, 11, 12},
           [](unsigned size) { return layered_issuers(1, size); },
           kReject},
          {"mesh",
           "{} untrusted CAs that all certify each other",
           {2, 4, 5, 6, 7, 8, 9, 10},
           [](unsigned size) { return cross_signed_mesh(size, Mesh::kUntrusted); },
           kReject},
          {"layers",
           "{} untrusted CAs in a line, each with three certificates",
           {2, 4, 6, 7, 8, 9, 10, 12, 14},
           [](unsigned size) { return layered_issuers(size, 3); },
           kReject},
          {"policies",
           "{} CAs that each map three policies to all three",
           {2, 6, 8, 9, 10, 11, 12, 13, 14},
           [](unsigned size) { return multiplying_policies(size, 3); },
           kAccept},
          {"names",
           "{} names under as many subtrees",
           {2, 128, 256, 512},
           names_against_constraints,
           kAccept},
          {"crls",
           "{} CAs in a line, each with its CRL",
           {1, 3, 4, 5, 6, 7, 8},
           revocation_along,
           kAccept},
          {"crl",
           "a CRL of {} entries",
           {2, 4'000, 12'000, 36'000},
           [](unsigned size) { return long_crl(size); },
           kReject}};
}

// It is measured over as long as a slow case takes, so that a busy machine stretches both alike.
Seconds time_for_each_octet(const AskTimed& ask, const Case& plain) {
  Seconds all{};
  double octets = 0;
  for (; all < kSlow; octets += static_cast<double>(conformance::mutation::octets_in(plain)))
    all += ask(plain).time;
  return all / octets;
}

}  // namespace

Timed Stopwatch::time(const Case& test_case) const {
  Timed timed = ask(test_case);
  // A process may have been starting, or have had to wait.
  for (int again = 0; again < 2 && timed.time >= kSlow && timed.verdict.decided(); ++again)
    timed.time = std::min(timed.time, ask(test_case).time);
  return timed;
}

std::optional<std::string> Stopwatch::excess(const Case& test_case, const Timed& timed) const {
  if (timed.time < kSlow) return std::nullopt;
  const std::size_t octets = conformance::mutation::octets_in(test_case);
  const Seconds usual = time_for_each_octet(ask, prepare(conformance::build::Chain().to_case()));
  const double times = timed.time / (usual * static_cast<double>(octets));
  if (times < kTimesAsLong) return std::nullopt;
  return fmt::format(
      "It took {}{:.1f} s for {} KB, which is {:.0f} times as long as plain chains of that size in "
      "all.",
      timed.verdict.decided() ? "" : "over ", timed.time.count(), (octets + 999) / 1'000, times);
}

std::vector<Explosion> Stopwatch::find_explosions() const {
  std::vector<Explosion> found;
  for (const Ladder& ladder : ladders()) {
    std::optional<std::pair<Case, Verdict>> quick;
    for (const unsigned size : ladder.sizes) {
      Case made = ladder.make(size);
      made.id = fmt::format("cost::{}::size-{}", ladder.key, size);
      made.description = fmt::format(fmt::runtime(ladder.words), size);
      made.options.strictness = Strictness::kVerifier;
      made.expected = {ladder.expected};
      made = prepare(std::move(made));
      Timed timed = time(made);
      const bool has_time = timed.verdict.decided() || timed.verdict.answer == Answer::kTimeout;
      if (!has_time || (!quick && timed.time >= kSlow)) break;
      if (!quick) quick = {made, timed.verdict};
      if (const std::optional<std::string> words = excess(made, timed)) {
        found.push_back({{{Class::kTimeout, {}, *words, ladder.key},
                          fmt::format("cost.{}", ladder.key),
                          "Takes far longer than the size calls for on " +
                              fmt::format(fmt::runtime(ladder.words), "many")},
                         {std::move(made), std::move(timed.verdict)},
                         std::move(*quick)});
        break;
      }
      if (timed.time >= kGiveUp) break;
    }
  }
  return found;
}

Stopwatch stopwatch_for(Peer& peer, const Survey& survey) {
  return {[&peer](const Case& test_case) {
            const auto start = std::chrono::steady_clock::now();
            return Timed{peer.verify_one(test_case), std::chrono::steady_clock::now() - start};
          },
          [&survey](Case made) {
            return fit(look_at(std::move(made)), survey.needs, survey.library).look->test_case;
          }};
}

}  // namespace dervish::differential
