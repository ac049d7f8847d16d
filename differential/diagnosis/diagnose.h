#pragma once

// All that is to be said of one library's answer to one case.

#include <optional>
#include <string>
#include <vector>

#include "differential/diagnosis/group.h"
#include "differential/peers/stability.h"

namespace dervish::differential {

// What the baseline has of this library and this case.
struct Precedent {
  // Where it was not the expected verdict, or not for the right reason.
  std::optional<Answer> answer;
  Judgement judgement;
  Cause cause;
  std::string shows_nothing;
  bool binds = true;  // Otherwise it only names the cause of an answer that has not changed.
};

struct Examination {
  std::vector<Divergence> divergences;  // Their implementation and id are left for the caller.
  // Why a rejection that was expected shows nothing: the library rejects the case without its fault
  // too. Empty if it counts.
  std::string shows_nothing;
  bool cut_short = false;  // Some experiment was not made, so no cause is named.
};

struct Question {
  Reply reply;
  const std::vector<Reading>* own_readings = nullptr;  // Dervish's, of the case as it was sent.
  const Precedent* precedent = nullptr;
  bool wants_control = true;  // Whether a rejection is to be checked against its control.
  bool other_build_answers = false;
  bool unconfirmed = false;  // The answer is in doubt, and there was no time to ask again.
};

Examination examine(Lab& lab, const Question& question);

// The experiments behind one of examine()'s divergences, made afresh.
std::optional<Diagnosis> diagnose(Lab& lab, const Reply& reply, bool of_verdict);

// The key of the one cause of all the cases that a library no longer answers. Its trigger is that
// of the plainest, since a worker may give up on cases for a reason that is not in them.
inline constexpr std::string_view kUnanswered = "unsupported";
Diagnosis explain_silence(Lab& lab, const SharedLook& look);

// The one cause of all of a library's answers that did not repeat.
Cause cause_of(const Instability& found);

// The cause of a divergence of Dervish's own.
Cause own_cause(const Judgement& judgement);

}  // namespace dervish::differential
