#include "differential/claims/suspect.h"

#include <algorithm>

#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "differential/claims/fresh.h"

namespace dervish::differential {
namespace {

Oracle oracle_for(Lab& lab) {
  return [&lab](const SharedLook& look) -> std::optional<bool> {
    if (lab.spent()) return std::nullopt;
    const Reply reply = lab.ask(look);
    // An answer to a case that had to be fitted is about another case.
    if (reply.sent.look != look || reply.sent.unmet.any() || !reply.verdict.decided())
      return std::nullopt;
    return reply.verdict.answer == Answer::kAccept;
  };
}

Invariant invariant_of(const WrongCase& wrong, const Survey& survey) {
  const Faults& faults = wrong.specimen->faults;
  if (faults.empty()) return {};
  const bool is_named = std::ranges::count(faults, wrong.own.rule) != 0;
  return {is_named ? wrong.own.rule : faults.front(),
          [&survey, kind = wrong.own.kind](const Look& next) {
            return judge_acceptance(next, survey).kind == kind;
          }};
}

const WrongCase& plainest(const std::vector<WrongCase>& cases) {
  return *std::ranges::min_element(cases, {}, [](const WrongCase& each) {
    const conformance::Case& test_case = each.specimen->test_case;
    return std::tuple(each.own.kind, test_case.from_corpus, each.specimen->faults.size(),
                      each.specimen->attempt.findings.size(),
                      conformance::mutation::octets_in(test_case), std::string_view(test_case.id));
  });
}

// What the title says that a case has to have, as far as the reproducer has it.
std::vector<std::pair<std::string, std::string>> traits_in(const Diagnosis& blamed,
                                                           bool is_of_feature,
                                                           const Specimen& shown) {
  const Cause& cause = blamed.cause;
  const std::size_t plus = cause.key.find('+');
  std::vector<std::pair<std::string, std::string>> traits{
      {blamed.named_by, cause.trigger && cause.trigger->role == "anchor" ? "anchor" : ""},
      {plus == std::string::npos ? "" : cause.key.substr(plus + 1), ""}};
  if (is_of_feature) traits = {{cause.feature, Specimen::kUse}};
  std::erase_if(traits,
                [&shown](const auto& each) { return !shown.has_trait(each.first, each.second); });
  return traits;
}

// How many cases have what the title blames, and are answered rightly all the same.
std::size_t contradictions_of(const Suspect& suspect, const Specimen& shown,
                              const Evidence& evidence) {
  const auto is_strict = [](const Specimen& each) {
    return each.test_case.options.strictness == Strictness::kStrict;
  };
  const auto contradicts = [&](const Specimen* other) {
    return other->faults == shown.faults && (!is_strict(shown) || is_strict(*other)) &&
           suspect.has_blamed_traits(*other);
  };
  const auto is_against = [&contradicts](const SharedLook& cure) {
    const Specimen made(*cure);
    return contradicts(&made);
  };
  return static_cast<std::size_t>(std::ranges::count_if(evidence.right, contradicts) +
                                  std::ranges::count_if(suspect.explanation->cures, is_against));
}

// The first step and the last.
std::string shortened(const std::string& field) {
  const std::size_t first = field.find('.');
  return first == std::string::npos ? field
                                    : field.substr(0, first) + field.substr(field.rfind('.'));
}

// "subjectAltName.dNSName.characters"
std::string key_of(const Claim& claim, std::optional<Rule> rule) {
  constexpr std::size_t kLongest = 120;
  std::string key = rule && !claim.faults.empty() ? std::string(to_string(*rule)) : "";
  for (const Condition& each : claim.conditions) {
    key += fmt::format("{}{}{}.{}", key.empty() ? "" : "+",
                       each.quantifier == Condition::Quantifier::kSome ? "" : "no-",
                       each.field.empty()                  ? "object"
                       : each.measure == Measure::kFinding ? each.field
                                                           : shortened(each.field),
                       kMeasureNames.at(static_cast<std::size_t>(each.measure)));
  }
  std::erase_if(key, [](char c) { return c == '[' || c == ']'; });
  std::ranges::replace(key, '*', 'X');
  return key.empty() ? "everything" : key.substr(0, kLongest);
}

// Whether a convincing claim is the better account of a cause whose trait has been contradicted so
// many times.
bool says_more(const Claim& claim, const Suspect& suspect, std::size_t against) {
  const std::size_t all = suspect.cases.size();
  const auto covered = static_cast<std::size_t>(
      std::ranges::count_if(suspect.cases, [&claim](const WrongCase& each) {
        return claim.faults.empty() == each.specimen->faults.empty() &&
               claim.is_met_by(each.specimen->facts());
      }));
  // No condition says that a library goes by another edition of the RFC.
  if (10 * covered < 9 * all || suspect.cause.section.starts_with("RFC ")) return false;
  // That a library ignores a feature is false as soon as it is once seen to heed it.
  return (suspect.is_of_feature() && !claim.faults.empty()) || 2 * against >= all;
}

// The reduced case has little else in it, so a verifier owes it if it owes each thing that it has.
Cause class_of_rejection(const Look& reproducer, const std::optional<Diagnosis>& blamed,
                         const Survey& survey) {
  if (blamed && blamed->cause.kind != Class::kUnexplained && !blamed->cause.plain)
    return {blamed->judgement, {}, {}, {}, blamed->cause.section};
  if (!reproducer.strict().accepted)
    return {{Class::kRestrictive, {}, "It refuses an input that does not conform, as it may."}};
  for (const Trait& trait : traits_of(reproducer)) {
    if (trait.stage != Stage::kObject && !survey.owes(trait.duty))
      return {judge_refusal(survey, trait.duty, trait.rule),
              {},
              {},
              {},
              std::string(trait.duty.section)};
  }
  return {
      {Class::kRejectsValid, {}, "The chain conforms, and has nothing that a verifier may lack."}};
}

}  // namespace

bool WrongCase::has_faults_of(const Claim& claim) const {
  return claim.faults.empty() ? specimen->faults.empty()
                              : std::ranges::includes(specimen->faults, claim.faults);
}

std::optional<bool> WrongCase::is_cured_outside(const Claim& claim, Lab& lab) const {
  const Look look(specimen->test_case);
  const SharedLook control = outside_of(claim, look, {invariant_of(*this, lab.survey).rule});
  const Oracle accepts = oracle_for(lab);
  const std::optional<bool> accepted = control ? accepts(control) : std::nullopt;
  if (!accepted || (!*accepted && !control->own().accepted && !is_conclusive(*control, accepts)))
    return std::nullopt;
  return *accepted == control->own().accepted;
}

bool Suspect::has_blamed_traits(const Specimen& specimen) const {
  return std::ranges::all_of(blamed_traits, [&specimen](const auto& each) {
    return specimen.has_trait(each.first, each.second);
  });
}

bool Suspect::is_worth_testing() const {
  // These gather many triggers, or have none.
  constexpr std::array<std::string_view, 6> kFolds{
      "refuses-nonconforming",  "holds-anchor-to-rules", "needs.", "everything", kUnanswered,
      "unexplained.over-budget"};
  if (cases.empty() || std::ranges::any_of(kFolds, [this](std::string_view key) {
        return cause.key.starts_with(key);
      }))
    return false;
  if (cause.kind == Class::kRestrictive) return !is_known && !cause.plain && cause.trigger;
  return cause.kind == Class::kAcceptsInvalid || cause.kind == Class::kRejectsValid ||
         cause.kind == Class::kUnexplained;
}

void Suspect::take_title_of_claim() {
  const Claim& found = *claim();
  const Look& reproducer = *explanation->reproducer;
  finding = Finding::kNamedByClaim;
  cause.trigger.reset();
  cause.plain = false;
  if (found.faults.empty()) {
    cause.title = found.conditions.empty() ? "Rejects every valid chain that was tried"
                                           : "Rejects a valid chain if " + found.text();
    return;
  }
  const Rule rule =
      std::ranges::count(found.faults, cause.rule) != 0 ? *cause.rule : found.faults.front();
  const path::PathFinding* fault =
      find_finding(reproducer.own(), [rule](const auto& each) { return each.rule == rule; });
  const auto is_alike = [&found](const WrongCase& each) {
    return each.ground == WrongCase::Ground::kDiagnosed || each.has_faults_of(found);
  };
  cause.title = "Accepts " + accepted_thing(trait_of(reproducer, *fault)) +
                (std::ranges::all_of(cases, is_alike) ? "" : ", among other faults") +
                (found.conditions.empty() ? "" : ", if " + found.text());
}

void Suspect::test(const Evidence& evidence, Lab& lab) {
  origin = plainest(cases);
  Lead lead{look_at(origin.specimen->test_case), invariant_of(origin, lab.survey), {}, recalled};
  const bool is_acceptance = lead.invariant.rule.has_value();
  for (const WrongCase& each : cases) lead.alike.push_back(each.specimen);
  lab.left_out = 0;
  explanation = explain(lead, evidence, oracle_for(lab));
  const SharedLook reproducer = explanation->reproducer;
  lab.wants_titles = true;
  const std::optional<Diagnosis> blamed = diagnose(lab, lab.ask(reproducer), true);
  const Specimen shown(*reproducer);
  // A smaller case may be diagnosed otherwise. The blame is cleared only if its trait has gone.
  const bool is_alike = blamed && blamed->cause.key == cause.key;
  const std::optional<Diagnosis> first =
      is_alike ? blamed : diagnose(lab, lab.ask(lead.start), true);
  lab.wants_titles = false;
  finding = Finding::kTraitStands;
  if (lab.left_out != 0) return explanation.reset();
  if (first && first->cause.key == cause.key && first->cause.kind == cause.kind) {
    const std::string title = std::exchange(cause, first->cause).title;
    if (is_known) cause.title = title;
  }
  if (first)
    blamed_traits = traits_in(*first, is_of_feature(), is_alike ? shown : *origin.specimen);
  const bool is_cleared = cause.kind == Class::kUnexplained || !has_blamed_traits(shown);
  // A title is shared more widely than a reproducer, and a claim may quote a value.
  is_convincing = explanation->is_convincing() && !origin.specimen->test_case.from_corpus;
  if (is_known) {
    if (recalled && !recalled->conditions.empty() && cause.title.ends_with(recalled->text()))
      cause.trigger.reset();
    if (is_cleared && !is_convincing) explanation.reset();
    return;
  }
  const std::size_t against = contradictions_of(*this, shown, evidence);
  if (!is_cleared && against == 0) return;
  if (!is_convincing || (!is_cleared && !says_more(*claim(), *this, against))) {
    finding = Finding::kTraitTooWide;
    // A feature's title that tells of a rejection says nothing of every chain.
    const bool is_modest = is_of_feature() && std::ranges::any_of(cases, [](const WrongCase& each) {
                             return each.specimen->faults.empty();
                           });
    if (against != 0 && cause.kind != Class::kUnexplained && !is_modest &&
        cause.title.find(", though not in ") == std::string::npos)
      cause.title += kNotAlways;
    // Its reproducer would not have what the title speaks of.
    if (is_cleared && cause.kind != Class::kUnexplained) explanation.reset();
    return;
  }
  is_anew = is_cleared && !is_fixed;
  if (is_anew && !is_acceptance) {
    cause = class_of_rejection(*reproducer, blamed, lab.survey);
  } else if (is_anew && blamed) {
    static_cast<Judgement&>(cause) = blamed->judgement;
    cause.section.clear();
  }
  take_title_of_claim();
  if (is_anew) cause.key = key_of(*claim(), cause.rule);
}

}  // namespace dervish::differential
