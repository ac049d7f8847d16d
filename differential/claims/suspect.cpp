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

// How many cases have the trait that diagnosis blames, and are answered rightly all the same.
std::size_t contradictions_of(const Diagnosis& blamed, const Explanation& explained,
                              const Evidence& evidence) {
  const Cause& cause = blamed.cause;
  const Specimen shown(*explained.reproducer);
  const std::size_t plus = cause.key.find('+');
  const std::string role = cause.trigger && cause.trigger->role == "anchor" ? "anchor" : "";
  std::vector<std::pair<std::string, std::string>> traits{
      {blamed.named_by, role}, {plus == std::string::npos ? "" : cause.key.substr(plus + 1), ""}};
  if (cause.plain) traits = {{cause.feature, Specimen::kUse}};
  std::erase_if(traits,
                [&shown](const auto& each) { return !shown.has_trait(each.first, each.second); });
  const auto is_strict = [](const Specimen& each) {
    return each.test_case.options.strictness == Strictness::kStrict;
  };
  const auto contradicts = [&](const Specimen* other) {
    return other->faults == shown.faults && (!is_strict(shown) || is_strict(*other)) &&
           std::ranges::all_of(traits, [other](const auto& each) {
             return other->has_trait(each.first, each.second);
           });
  };
  const auto is_against = [&contradicts](const SharedLook& cure) {
    const Specimen made(*cure);
    return contradicts(&made);
  };
  return static_cast<std::size_t>(std::ranges::count_if(evidence.right, contradicts) +
                                  std::ranges::count_if(explained.cures, is_against));
}

std::string title_of(const Claim& claim, const Look& reproducer, std::optional<Rule> rule) {
  if (!rule)
    return claim.conditions.empty() ? "Rejects every valid chain that was tried"
                                    : "Rejects a valid chain if " + claim.text();
  const path::PathFinding* fault =
      find_finding(reproducer.own(), [rule](const auto& each) { return each.rule == rule; });
  return "Accepts " + accepted_thing(trait_of(reproducer, *fault)) +
         (claim.conditions.empty() ? "" : ", if " + claim.text());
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

// Whether a claim is the better account of a cause whose trait has been contradicted so many times.
bool says_more(const Claim& claim, const Suspect& suspect, std::size_t against) {
  const auto covered = static_cast<std::size_t>(std::ranges::count_if(
      suspect.cases, [&claim](const WrongCase& each) { return each.meets(claim); }));
  // It is too narrow if the library is wrong just outside it.
  if (4 * claim.right < 3 * claim.controls) return false;
  // That a library ignores a feature is false as soon as it is once seen to heed it.
  if (suspect.cause.plain && !claim.faults.empty()) return claim.conditions.size() <= 2;
  const bool is_trait_too_wide = against > 2 * suspect.cases.size();
  return claim.conditions.size() == 1 ? is_trait_too_wide || 2 * covered > suspect.cases.size()
                                      : is_trait_too_wide && claim.conditions.size() == 2;
}

// The reduced case has little else in it, so its class is the surest.
Cause class_of_rejection(const Look& reproducer, const std::optional<Diagnosis>& blamed) {
  if (blamed && blamed->cause.kind != Class::kUnexplained)
    return {blamed->judgement, {}, {}, {}, blamed->cause.section};
  if (!reproducer.strict().accepted)
    return {{Class::kRestrictive, {}, "It refuses an input that does not conform, as it may."}};
  return {
      {Class::kRejectsValid, {}, "The chain conforms, and has nothing that a verifier may lack."}};
}

}  // namespace

bool WrongCase::meets(const Claim& claim) const {
  const Faults& faults = specimen->faults;
  return (claim.faults.empty() ? faults.empty() : std::ranges::includes(faults, claim.faults)) &&
         claim.is_met_by(specimen->facts());
}

bool WrongCase::is_cured_outside(const Claim& claim, Lab& lab) const {
  const Look look(specimen->test_case);
  const SharedLook control = outside_of(claim, look, {invariant_of(*this, lab.survey).rule});
  const Oracle accepts = oracle_for(lab);
  return control && accepts(control) == control->own().accepted &&
         (control->own().accepted || is_conclusive(*control, accepts));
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

void Suspect::take_key_of_claim() {
  if (!is_fixed) cause.key = key_of(*claim(), cause.rule);
}

void Suspect::test(const Evidence& evidence, Lab& lab) {
  const WrongCase& start = plainest(cases);
  origin = start.specimen;
  Lead lead{look_at(origin->test_case), invariant_of(start, lab.survey), {}, recalled};
  const std::optional<Rule> rule = lead.invariant.rule;
  for (const WrongCase& each : cases) lead.alike.push_back(each.specimen);
  lab.left_out = 0;
  explanation = explain(lead, evidence, oracle_for(lab));
  const SharedLook& reproducer = explanation->reproducer;
  lab.wants_titles = true;
  const std::optional<Diagnosis> blamed = diagnose(lab, lab.ask(reproducer), true);
  lab.wants_titles = false;
  finding = Finding::kTraitStands;
  if (lab.left_out != 0) return explanation.reset();

  const bool is_blamed_alike =
      blamed && blamed->cause.key == cause.key && cause.kind != Class::kUnexplained;
  if (is_blamed_alike && blamed->cause.kind == cause.kind && !is_refuted) {
    const std::string title = std::exchange(cause, blamed->cause).title;
    if (is_known) cause.title = title;
  }
  if (is_known) return;
  const std::size_t against =
      is_blamed_alike ? contradictions_of(*blamed, *explanation, evidence) : 0;
  if (is_blamed_alike && against == 0 && !is_refuted) return;
  // A title is shared more widely than a reproducer, and a claim may quote a value.
  if (claim() == nullptr || origin->test_case.from_corpus ||
      (is_blamed_alike && !is_refuted && !says_more(*claim(), *this, against))) {
    finding = Finding::kTraitTooWide;
    // The plainest use of a feature is rejected, whatever else is accepted.
    if ((against != 0 || is_refuted) && (rule || !cause.plain) &&
        !cause.title.ends_with(kNotAlways))
      cause.title += kNotAlways;
    if (!is_blamed_alike) explanation.reset();
    return;
  }
  finding = Finding::kNamedByClaim;
  const bool was_of_feature = std::exchange(cause.plain, false);
  if (!is_fixed && !rule && (!is_blamed_alike || was_of_feature)) {
    const std::string key = std::exchange(cause, class_of_rejection(*reproducer, blamed)).key;
    cause.key = key;
  } else if (!is_fixed && was_of_feature && blamed) {
    static_cast<Judgement&>(cause) = blamed->judgement;
  }
  cause.title = title_of(*claim(), *reproducer, rule);
  cause.trigger.reset();
  if (!is_blamed_alike || was_of_feature) take_key_of_claim();
}

}  // namespace dervish::differential
