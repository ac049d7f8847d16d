#pragma once

// From one wrong answer to its cause. The cause follows from the case and from the library's
// answers to experiments, and never from its words or from other cases of the run.

#include <optional>
#include <string>

#include "differential/diagnosis/contrast.h"
#include "differential/diagnosis/divergence.h"
#include "differential/diagnosis/duty.h"

namespace dervish::differential {

// It ends a title that some right answer contradicts, where no claim says it better.
inline constexpr std::string_view kNotAlways = ", though not in every such chain";

struct Diagnosis {
  Judgement judgement;  // Of this case.
  Cause cause;
  Symptom symptom;
  SharedLook shown;    // The library goes wrong here,
  SharedLook control;  // and right here, if there is such a case.
  // The keys of the trait that names the cause, and of the one that the control lacks.
  std::string named_by;
  std::string taken_out;
};

Diagnosis explain_acceptance(Lab& lab, const SharedLook& look);

// For a valid case, or a faultless object, that the library rejects, does not parse or misreads.
Diagnosis explain_refusal(Lab& lab, const SharedLook& look, Symptom::Kind kind);

// The cause of accepting a fault that is no verifier's affair. It takes no experiment on the case,
// unless the fault is inside a value that the library may never decode.
Diagnosis explain_tolerance(Lab& lab, const SharedLook& look, const Charge& charge);

// For what has no trigger.
Cause untraced(Judgement judgement, std::string key, std::string title);

// "with a long serial number in an intermediate", or "where keyUsage is not critical".
std::string circumstance(const Trait& trait, std::string_view preposition);
// The same for a fault that is accepted: "an expired certificate", "a path in which ...".
std::string accepted_thing(const Trait& fault);
Trigger trigger_of(const Trait& trait);

// A feature that the library ignores, and without which its answer to the case would be right or
// allowed; null if there is none. `given` is the class of that answer, if it is an acceptance.
const BrokenFeature* find_ignored(Lab& lab, const SharedLook& look, std::optional<Class> given);

// That the library goes by its own clock, if it does and that gives the case the other verdict.
const BrokenFeature* find_own_clock(const Survey& survey, const Look& look);

// The widest feature among `uses` that the library gets wrong throughout, in the way that `count`
// counts; null if there is none.
const BrokenFeature* find_broken(const Survey& survey, const std::vector<std::string>& uses,
                                 std::size_t Standing::*count);

}  // namespace dervish::differential
