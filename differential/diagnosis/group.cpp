#include "differential/diagnosis/group.h"

#include <algorithm>
#include <ctime>

namespace dervish::differential {

Cause untraced(Judgement judgement, std::string key, std::string title) {
  return {std::move(judgement), std::move(key), std::move(title)};
}

namespace {

std::string with_place(const Trait& trait) {
  // The words of these say where they are.
  if (!trait.source || trait.field == "intermediates" || trait.field == "anchors" ||
      trait.is_fault || trait.area == area::kRevocation ||
      trait.what.find("target") != std::string::npos || trait.key.starts_with("generalName.")) {
    return trait.what;
  }
  constexpr std::array kPlaces{" in the target", " in an intermediate", " in the anchor",
                               " in a CRL"};
  const bool is_pair =
      trait.stage == Stage::kValue && (trait.area == area::kConstraints ||
                                       trait.area == area::kName || trait.area == area::kChaining);
  if (is_pair || trait.key == "self-issued") {
    return trait.what +
           (trait.source->role == path::Role::kAnchor && trait.area == area::kConstraints
                ? " of the anchor"
                : "");
  }
  // After a clause, the place would seem to belong to that.
  std::size_t clause = trait.what.size();
  for (const char* start : {" that is ", " that has ", " that holds ", " that lacks ", " that a ",
                            " whose ", ", with "})
    clause = std::min(clause, trait.what.find(start));
  return std::string(trait.what)
      .insert(clause, kPlaces.at(static_cast<std::size_t>(trait.source->role)));
}

}  // namespace

std::string circumstance(const Trait& trait, std::string_view preposition) {
  return trait.is_sentence ? "where " + trait.what
                           : std::string(preposition) + ' ' + with_place(trait);
}

std::string accepted_thing(const Trait& fault) {
  return (fault.is_sentence ? "a path in which " : "") + fault.what;
}

Trigger trigger_of(const Trait& trait) { return {role_of(trait), trait.field, trait.what}; }

const BrokenFeature* find_ignored(Lab& lab, const SharedLook& look, std::optional<Class> given) {
  for (const BrokenFeature& broken : lab.survey.broken) {
    if (broken.standing.rejects_valid != 0 || lab.spent()) continue;
    // To take a count out sets it to zero, which is not how a library that ignores it sees it. And
    // no path fails because a constraint on it is ignored.
    if (broken.feature->id.ends_with(".counted") ||
        (!given && broken.feature->id.starts_with(area::kConstraints)))
      continue;
    const SharedLook seen = stripped_of(look, broken.feature->id);
    if (!seen) continue;
    const bool follows =
        !given ? !seen->own().accepted
               : seen->own().accepted || (!is_allowed(*given) && seen->is_no_worse_than(*look) &&
                                          is_allowed(judge_acceptance(*seen, lab.survey).kind));
    if (follows && lab.ask(seen).verdict.answer == (given ? Answer::kAccept : Answer::kReject))
      return &broken;
  }
  return nullptr;
}

const BrokenFeature* find_own_clock(const Survey& survey, const Look& look) {
  const BrokenFeature* broken = find_broken(survey, {std::string(kTimeFeature)}, &Standing::wrong);
  if (broken == nullptr) return nullptr;
  conformance::Case today = look.test_case;
  today.options.time = std::time(nullptr);
  return Look(std::move(today)).minimal(true).accepted != look.minimal(true).accepted ? broken
                                                                                      : nullptr;
}

const BrokenFeature* find_broken(const Survey& survey, const std::vector<std::string>& uses,
                                 std::size_t Standing::*count) {
  const auto found = std::ranges::find_if(survey.broken, [&](const BrokenFeature& each) {
    return each.standing.*count != 0 && std::ranges::count(uses, each.feature->id) != 0;
  });
  return found == survey.broken.end() ? nullptr : &*found;
}

}  // namespace dervish::differential
