#pragma once

// What every view opens on: whose causes come first, in which order, and the words for them.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "differential/report/report.h"

namespace dervish::differential {

struct Worklist {
  std::size_t implementation = 0;
  std::vector<const ReportedCause*> causes;  // New or grown ones first, and then by harm.
  std::size_t news = 0;                      // How many are new or grown.
};

// It has pointers into the report.
struct Agenda {
  // The implementation under test, or each peer if that is Dervish and it has no cause; and
  // whichever else fails the gate.
  std::vector<Worklist> first;
  std::vector<Worklist> others;
  std::string headline;  // "6 causes to fix in mine"

  // Null if the report has no cause.
  [[nodiscard]] const ReportedCause* first_cause() const;
};

Agenda agenda_of(const Report& report);

// Whether there is a baseline or another build. Without one, nothing is new and nothing is known.
bool has_precedent(const Report& report);

// "new", "new, allowed", "grown" or "known"; empty without a precedent.
std::string_view standing_of(const Report& report, const ReportedCause& reported);

// What `count` causes of a class do: "4 accept what must be rejected".
std::string class_count(Class kind, std::size_t count);
// What one does: "accepts what must be rejected".
std::string_view class_meaning(Class kind);
// "4 accept what must be rejected, 2 reject what is valid"
std::string tally_of(std::span<const ReportedCause* const> causes);

// What the implementation needs in a chain, as a sentence; empty if nothing.
std::string needs_of(const Report& report, std::size_t implementation);

struct Excuse {
  std::string why;  // The title of what it rejects in any case.
  std::uint64_t cases = 0;
};
// Why rejections show nothing, over all suites, the commonest first.
std::vector<Excuse> inconclusive_of(const Report& report, std::size_t implementation);
// "13 rejections show nothing, because ..."; empty if there are none.
std::string inconclusive_text(std::span<const Excuse> excuses);

// A parser has no score in a suite of chains, and a verifier none in one of objects.
bool is_for(const SuiteResult& suite, std::size_t implementation, const Report& report);

// A score in parts that add up to the suite's cases.
inline constexpr std::size_t kScoreParts = 6;
std::array<std::uint64_t, kScoreParts> parts_of(const Score& score);
std::array<std::string_view, kScoreParts> part_names(const Report& report);

// What to do after a first run, a sentence for each step; none after any other run.
std::vector<std::string> next_steps(const Report& report);

}  // namespace dervish::differential
