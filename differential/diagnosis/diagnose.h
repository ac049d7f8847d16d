#pragma once

// All that is to be said of one library's answer to one case.

#include <optional>
#include <string>
#include <vector>

#include "differential/diagnosis/casebook.h"
#include "differential/peers/stability.h"

namespace dervish::differential {

// What the baseline has of this library and this case.
struct Precedent {
  // Where it was not the expected verdict, or not for the right reason.
  std::optional<Answer> answer;
  Judgement judgement;
  Cause cause;
  std::string shows_nothing;
};

struct Question {
  Reply reply;
  bool compares_readings = false;
  const Precedent* precedent = nullptr;
  bool wants_control = true;  // Whether a rejection is to be checked against its twin.
  bool other_build_answers = false;
  bool unconfirmed = false;  // The answer is in doubt, and there was no time to ask again.
};

// It is made in three steps, so that the causes can be sought when all the answers are in.
struct Examination {
  // What needs no claim.
  Examination(Lab& lab, const Question& question);
  // Finds the behaviour behind the lead. A new one is kept only if `is_confirmed`, given its key.
  // Returns false if it was not.
  bool follow_lead(Lab& lab, Casebook& casebook,
                   const std::function<bool(const std::string&)>& is_confirmed);
  // Gives the lead's divergence its cause.
  void conclude(Casebook& casebook, const Survey& survey);

  std::vector<Divergence> divergences;  // Their implementation is left for the caller.
  // Why a rejection that was expected shows nothing: the library rejects the case without its fault
  // too. Empty if it counts.
  std::string shows_nothing;
  bool cut_short = false;    // Some experiment was not made, so no cause is named.
  std::optional<Lead> lead;  // For the first divergence.

 private:
  void check_verdict(Lab& lab, const Question& question);
  void check_acceptance(Lab& lab, const SharedLook& look);
  void check_rejection(Lab& lab, const Question& question);
  void check_readings(Lab& lab, const Question& question);
  bool recall(const Lab& lab, const Reply& reply, const Precedent& precedent);
  void add(const Cause& cause) { divergences.push_back({cause, 0, cause}); }
  void note_budget(Lab& lab);

  SharedBehaviour behaviour_;
  SharedLook rejected_twin_;
};

// The key of the one cause of all the cases that a library no longer answers, since a worker may
// give up on cases for a reason that is not in them.
inline constexpr std::string_view kUnanswered = "unsupported";

// The one cause of all of a library's answers that did not repeat.
Cause cause_of(const Instability& found);

// The cause of a divergence of Dervish's own.
Cause own_cause(const Judgement& judgement);

}  // namespace dervish::differential
