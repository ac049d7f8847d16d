#include "differential/report/illustrate.h"

#include <algorithm>

#include <fmt/format.h>

#include <dervish/der/time.h>
#include <charconv>
#include "differential/diagnosis/cost.h"
#include "differential/diagnosis/naming.h"
#include "differential/diagnosis/readings.h"
#include "differential/own/own_verdict.h"
#include "differential/protocol/not_asked.h"
#include "differential/report/cause_suite.h"
#include "differential/runner/threads.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

// Adds the run's own cases to the claim's counts.
Claim recounted(Claim claim, const Evidence& evidence, Lab* unless_conclusive) {
  const auto is_wrong = [&claim](const SharedLook& each) { return claim.covers(*each); };
  const auto is_exception = [&](const SharedLook& each) {
    return claim.covers(*each) &&
           (unless_conclusive == nullptr || claim.faults.empty() ||
            symptom_of(Symptoms::kAccepts, *unless_conclusive, *each).is_conclusive(*each));
  };
  const auto exceptions = std::max<std::uint64_t>(
      claim.tried - claim.wrong, std::ranges::count_if(evidence.right, is_exception));
  claim.wrong += static_cast<std::uint64_t>(std::ranges::count_if(evidence.wrong, is_wrong));
  claim.tried = claim.wrong + exceptions;
  return claim;
}

void add_claims(ReportedCause& reported, const std::vector<Behaviour>& behaviours) {
  for (const Behaviour& each : behaviours) {
    const auto member = reported.members.find(each.judgement.class_and_rule());
    if (member != reported.members.end() && each.claim.wrong != 0)
      member->second.add({.example = member->second.example, .claims = {each.claim}});
  }
}

std::vector<Behaviour> behaviours_of(const Panel& panel, const ReportedCause& reported) {
  std::vector<Behaviour> all;
  for (const SharedBehaviour& each :
       panel.casebook(reported.implementation).behaviours_of(reported.cause.key))
    all.push_back(*each);
  return all;
}

std::vector<const Behaviour*> addresses_of(const std::vector<Behaviour>& all) {
  std::vector<const Behaviour*> pointers;
  pointers.reserve(all.size());
  for (const Behaviour& each : all) pointers.push_back(&each);
  return pointers;
}

class Illustrator {
 public:
  Illustrator(const Panel& panel, Runner& runner, bool of_campaign)
      : panel_(panel), runner_(runner), of_campaign_(of_campaign) {}

  void operator()(ReportedCause& reported, bool shrinks) {
    const Class kind = reported.cause.kind;
    if (kind == Class::kCrash || kind == Class::kTimeout || kind == Class::kUnstable) return;
    if (reported.implementation == 0)
      return shrinks && !reported.shrunk ? shrink_own(reported) : void();
    if (!reported.shrunk) account_for(reported, shrinks);
    confirm(reported);
  }

 private:
  // Some case of each cause has been confirmed already, but hardly the one that is shown.
  void confirm(ReportedCause& reported) {
    const std::size_t index = reported.implementation;
    const bool unstable = panel_.instability(index).has_value();
    if (!unstable && (is_allowed(reported.cause.kind) || reported.regressed() == 0)) return;
    const auto repeats = [&](const Exhibit& shown) {
      const Verdict& given = shown.verdicts.at(index);
      return runner_.peer(index).confirm(shown.test_case, given).answer == given.answer;
    };
    if (!repeats(reported.reproducer)) {
      reported.reproducer = panel_.witness(index, reported.cause.key).value_or(reported.reproducer);
      reported.shrunk = false;
      reported.control.reset();
    }
    if (unstable && reported.control && !repeats(*reported.control)) reported.control.reset();
  }

  void account_for(ReportedCause& reported, bool shrinks) {
    Lab& lab = runner_.lab(reported.implementation);
    const Survey& survey = lab.survey;
    lab.left_out = 0;
    if (survey.accepts_nothing && reported.cause.key == survey.accepts_nothing->key) {
      const SharedLook plainest = plainest_for(survey);
      return show(reported, plainest->test_case, plainest,
                  survey.way_out ? look_at(*survey.way_out) : nullptr);
    }
    const Evidence evidence = panel_.casebook(reported.implementation).evidence();
    Lab* const checker = panel_.inquiry.controls ? nullptr : &lab;
    std::vector<Behaviour> all = behaviours_of(panel_, reported);
    // An earlier run's claim that no longer stands is dropped.
    for (Behaviour& each : std::exchange(all, {})) {
      const bool had_survived = each.claim.has_survived();
      each.claim = recounted(std::move(each.claim), evidence, checker);
      if (each.reproducer || had_survived == each.claim.has_survived())
        all.push_back(std::move(each));
    }
    const auto lead = std::ranges::find_if(all, [&reported](const Behaviour& each) {
      return each.reproducer && each.judgement.kind == reported.cause.kind;
    });
    // A smaller case of a known cause might be one that was always wrong.
    const bool is_news = reported.known && reported.worse != 0;
    if (lead != all.end() && !is_news) {
      std::rotate(all.begin(), lead, lead + 1);
      take_words(reported, describe(addresses_of(all), survey));
      show(reported, all.front());
    } else if (shrinks && !(is_news && of_campaign_)) {
      inquire_again(reported, all, evidence, checker);
    }
    add_claims(reported, all);
    count_other_members(reported, evidence);
  }

  static void take_words(ReportedCause& reported, Cause cause) {
    cause.key = reported.cause.key;
    reported.cause = std::move(cause);
  }

  // The reproducer, unless an earlier run's first claim is about other cases of the cause.
  static SharedLook example_of(const ReportedCause& reported, const std::vector<Behaviour>& all) {
    SharedLook example = look_at(reported.reproducer.test_case);
    if (all.empty() || reported.worse != 0 || all.front().claim.covers(*example)) return example;
    for (const auto& each : reported.cases) {
      if (SharedLook look = look_at(*each); all.front().claim.covers(*look)) return look;
    }
    return example;
  }

  static Symptoms symptoms_in(const Reply& reply, const Examination& seen,
                              const Divergence& which) {
    if (!which.of_verdict) {
      const bool is_of_parsing = which.detail == kParseOnly ||
                                 (&which == seen.divergences.data() && which.cause.key.empty());
      return is_of_parsing ? Symptoms::kDoesNotParse : Symptoms::kMisreads;
    }
    if (which.kind == Class::kError) return Symptoms::kThrows;
    if (which.kind == Class::kWrongReason) return Symptoms::kGivesWrongReason;
    return reply.verdict.decided() ? seen.lead->kind : Symptoms::kDoesNotAnswer;
  }

  static void quote_readings(ReportedCause& reported, const Reply& reply) {
    for (Misreading& each : find_misreadings(reply.sent.look->test_case, reply.verdict)) {
      if (each.field != reported.cause.detail) continue;
      // A long list is shown from the item in which the two differ.
      const auto same = static_cast<std::size_t>(std::ranges::mismatch(each.ours, each.theirs).in1 -
                                                 each.ours.begin());
      const std::size_t start = each.ours.substr(0, same).rfind(',') + 1;
      const bool is_time = each.field.starts_with("not_") || each.field.ends_with("_update");
      const auto shown = [&](std::string_view value) {
        constexpr std::size_t kMostDigits = 12;  // Enough for the year 9999.
        std::int64_t seconds = 0;
        const bool is_date =
            is_time && !value.empty() && value.size() <= kMostDigits &&
            std::from_chars(value.begin(), value.end(), seconds).ptr == value.end();
        return is_date ? der::format_time(seconds) : quote(value.substr(start));
      };
      const std::string ours = shown(each.ours);
      const std::string theirs = shown(each.theirs);
      reported.cause.explanation =
          fmt::format("In the reproducer it reads {} where Dervish reads {}.", theirs, ours);
      // The pair is always true, where a condition may only go with the bug.
      constexpr std::size_t kLongest = 80;
      if (ours.size() + theirs.size() <= kLongest)
        reported.cause.title =
            fmt::format("Misreads {}, such as {} as {}", each.field, ours, theirs);
    }
  }

  // For a cause that no claim of this run has led to: the baseline's, or one that needs none.
  void inquire_again(ReportedCause& reported, std::vector<Behaviour>& all, const Evidence& evidence,
                     Lab* checker) {
    Lab& lab = runner_.lab(reported.implementation);
    const Reply reply = lab.ask(example_of(reported, all));
    const SharedLook& look = reply.sent.look;
    const Examination seen(lab, {reply, true, nullptr, false, true});
    const bool is_misread = reported.cause.kind == Class::kMisreads;
    const auto which = std::ranges::find_if(seen.divergences, [&](const Divergence& each) {
      return is_misread ? each.cause.key == reported.cause.key
                        : each.of_verdict == reported.of_verdict;
    });
    if (which == seen.divergences.end() || seen.cut_short) return;
    if (reported.recalled && which->cause.kind == reported.cause.kind && !which->cause.key.empty())
      take_words(reported, which->cause);
    if (which->of_verdict && reply.verdict.decided() && !seen.lead &&
        which->kind != Class::kWrongReason) {
      if (const BrokenFeature* broken = lab.survey.broken_feature(which->cause.key))
        show(reported, look->test_case, broken->failures.front(), nullptr);
      return;
    }
    Behaviour found = inquire(symptoms_in(reply, seen, *which), lab, look, evidence,
                              addresses_of(all), true, is_misread ? which->detail : "");
    if (lab.left_out != 0) return;
    const bool needs_claim = which->cause.key.empty();
    const bool has_claim = needs_claim || (seen.lead && !is_misread);
    if (has_claim) found.claim = recounted(std::move(found.claim), evidence, checker);
    found.claim.is_from_experiments = needs_claim;
    show(reported, found);
    if (!has_claim) reported.claim.reset();
    Claim core{.conditions = found.core, .is_of_objects = look->test_case.parses_only};
    // These titles have named no fault that a condition could refer to.
    std::erase_if(core.conditions, [](const Condition& each) {
      return each.measure == Measure::kFaultIn || each.field.starts_with('!');
    });
    if ((reported.cause.kind == Class::kError || is_misread) && !core.conditions.empty()) {
      reported.cause.title =
          fmt::format("{}, as in one {} where {}", which->cause.title, core.noun(), core.text());
    }
    if (is_misread && !reported.is_from_corpus())
      quote_readings(reported, lab.ask(found.reproducer));
    if (!needs_claim) return;
    const bool stands =
        0 != std::erase_if(all, [&found](const Behaviour& each) {
          return !each.reproducer &&
                 std::tie(each.claim.faults, each.claim.conditions, each.claim.leeway) ==
                     std::tie(found.claim.faults, found.claim.conditions, found.claim.leeway) &&
                 each.claim.has_survived() == found.claim.has_survived();
        });
    all.insert(all.begin(), std::move(found));
    Cause cause = describe(addresses_of(all), lab.survey);
    if (stands && !reported.cause.title.empty()) cause.title = reported.cause.title;
    // The class is that of the cases.
    if (cause.kind != reported.cause.kind) static_cast<Judgement&>(cause) = reported.cause;
    take_words(reported, std::move(cause));
  }

  // A rule that is not a verifier's gets no experiments, but its cases can be counted.
  static void count_other_members(ReportedCause& reported, const Evidence& evidence) {
    for (auto& [own, member] : reported.members) {
      const auto example = std::ranges::find(reported.cases, member.example, &Case::id);
      if (!member.claims.empty() || example == reported.cases.end()) continue;
      const Look look(**example);
      if (std::ranges::count(look.faults(), own.rule) == 0) continue;
      Claim claim =
          recounted({.faults = look.faults(), .is_of_objects = look.test_case.parses_only},
                    evidence, nullptr);
      if (claim.wrong != 0) member.claims.push_back(std::move(claim));
    }
  }

  void show(ReportedCause& reported, const Behaviour& behaviour) {
    reported.claim = behaviour.claim;
    show(reported, behaviour.origin->test_case, behaviour.reproducer, behaviour.control);
    // What it does not parse, it may well reject once the case is valid.
    const std::vector<Verdict>& verdicts = reported.reproducer.verdicts;
    if (verdicts[0].answer != verdicts[reported.implementation].answer) reported.of_verdict = true;
  }

  void show(ReportedCause& reported, const Case& origin, const SharedLook& reproducer,
            const SharedLook& control) {
    const auto exhibit = [&](const SharedLook& look, std::string_view part) {
      return Exhibit{derived_from(origin, *look, reported, part), runner_.ask_everyone(look)};
    };
    Exhibit shown = exhibit(reproducer, "reproducer");
    reported.control = control ? std::optional(exhibit(control, "control")) : std::nullopt;
    reported.reproducer = std::move(shown);
    reported.shrunk = true;
  }

  // Only a peer can vouch that a smaller case should still have the expected result.
  void shrink_own(ReportedCause& reported) {
    const Case origin = reported.reproducer.test_case;
    const std::vector<Verdict> verdicts = reported.reproducer.verdicts;
    const Answer expected =
        origin.expected.verdict == Expected::kAccept ? Answer::kAccept : Answer::kReject;
    const auto witness = static_cast<std::size_t>(
        std::ranges::find(verdicts, expected, &Verdict::answer) - verdicts.begin());
    if (witness == 0 || witness == verdicts.size()) return;
    Lab& lab = runner_.lab(witness);
    const Symptom disagrees{[&](const SharedLook& next) {
      return next->own().accepted != (expected == Answer::kAccept) &&
             lab.ask(next).verdict.answer == expected;
    }};
    const SharedLook small = reduce(look_at(origin), disagrees).reproducer;
    reported.reproducer = {derived_from(origin, *small, reported, "reproducer"),
                           runner_.ask_everyone(small)};
    reported.shrunk = true;
  }

  const Panel& panel_;
  Runner& runner_;
  bool of_campaign_;
};

void add_features(const Survey& survey, const Report& report, std::size_t implementation,
                  Showing& showing) {
  showing.features.clear();
  for (const Feature& feature : feature_table().features) {
    const auto found = survey.standings.find(feature.id);
    if (!feature.listed || found == survey.standings.end()) continue;
    const Standing& standing = found->second;
    const bool has_fault = std::ranges::any_of(report.causes, [&](const auto& each) {
      const Cause& cause = each.second.cause;
      return each.second.implementation == implementation && !is_allowed(cause.kind) &&
             (cause.feature == feature.id || cause.feature.starts_with(feature.id + "."));
    });
    showing.features[feature.id] = standing.wrong == standing.answered ? Support::kLacks
                                   : standing.wrong != 0 || has_fault  ? Support::kFaulty
                                                                       : Support::kHas;
  }
}

ReportedCause& add_without_cases(Report& report, std::size_t implementation, const Cause& cause) {
  const std::string id = cause_id(report.implementations[implementation].name, cause);
  ReportedCause& reported = report.causes[id];
  reported.id = id;
  reported.implementation = implementation;
  reported.cause = cause;
  reported.shrunk = true;
  return reported;
}

void add_need(Runner& runner, Report& report, std::size_t implementation, Need need) {
  const Survey& survey = runner.lab(implementation).survey;
  report.showings[implementation].needs.emplace_back(kNeedWords.at(need).what);
  if (!report.gate.against.empty()) return;
  ReportedCause& reported = add_without_cases(report, implementation, cause_of(need));
  for (const SuiteResult& suite : report.suites) reported.suites.insert(suite.name);
  // These are sent as they are, since the point is what they lack.
  const auto exhibit = [&](Case test_case) {
    Exhibit made{std::move(test_case)};
    for (std::size_t index = 0; index < report.implementations.size(); ++index) {
      made.verdicts.push_back(runner.ask(index, {&made.test_case, 1}).front());
    }
    return made;
  };
  auto [with, lacking] = show_need(survey, need);
  reported.reproducer = exhibit(std::move(lacking));
  reported.control = exhibit(std::move(with));
}

void add_explosions(Runner& runner, Report& report, std::size_t implementation,
                    const Panel& panel) {
  const Survey& survey = runner.lab(implementation).survey;
  // A process of its own, since a library that is slow here has not stopped answering.
  const std::unique_ptr<Peer> peer = panel.connect(implementation);
  const auto exhibit = [&](const std::pair<Case, Verdict>& answered) {
    Exhibit made{answered.first,
                 {report.implementations.size(), not_asked("the case is about another's time")}};
    made.verdicts[0] = runner.ask(0, {&made.test_case, 1}).front();
    made.verdicts[implementation] = answered.second;
    return made;
  };
  for (const Explosion& each : stopwatch_for(*peer, survey).find_explosions()) {
    ReportedCause& reported = add_without_cases(report, implementation, each.cause);
    reported.suites = {"builtin"};
    reported.reproducer = exhibit(each.slow);
    reported.control = exhibit(each.quick);
  }
}

// All the cases of such a row are taken to have the cause of its example.
void diagnose_earlier_rows(Runner& runner, Report& report) {
  std::vector<ReportedCause> earlier;
  for (const auto& [id, reported] : report.causes) {
    if (reported.undiagnosed) earlier.push_back(reported);
  }
  for (ReportedCause& reported : earlier) {
    const CaseRun case_run = runner.run(reported.reproducer.test_case);
    const auto found = std::ranges::find(case_run.divergences, reported.implementation,
                                         &Divergence::implementation);
    if (found == case_run.divergences.end()) continue;
    const std::string before =
        std::exchange(reported.id, cause_id(report.implementation_of(reported), found->cause));
    reported.cause = found->cause;
    reported.of_verdict = found->of_verdict;
    reported.undiagnosed = false;
    report.causes.erase(before);
    report.add(reported);
    for (CaseResult& result : report.cases) {
      for (CauseOfCase& each : result.causes) {
        if (each.id == before) each.id = reported.id;
      }
    }
  }
}

}  // namespace

void complete(const Panel& panel, Report& report) {
  start_job([&] {
    Runner runner(panel);
    diagnose_earlier_rows(runner, report);
    for (std::size_t index = 1; index < report.implementations.size(); ++index) {
      const Survey& survey = runner.lab(index).survey;
      report.showings[index].needs.clear();
      FailedProbes& failed = report.showings[index].failed_probes.emplace();
      for (const auto& [feature, standing] : survey.standings) {
        if (standing.wrong != 0) failed[feature] = standing.wrong;
      }
      for (std::size_t need = 0; need < kNeedCount; ++need) {
        if (survey.needs[need] && !survey.accepts_nothing)
          add_need(runner, report, index, static_cast<Need>(need));
      }
      if (std::ranges::count(report.suites, "builtin", &SuiteResult::name) != 0 &&
          report.lists_cases && !survey.accepts_nothing && survey.library.validates &&
          panel.doubts(index).empty() && report.gate.against.empty())
        add_explosions(runner, report, index, panel);
    }
  }).get();
}

void illustrate(const Panel& panel, Report& report, Shrink shrink, Workshop& workshop) {
  std::vector<ReportedCause*> all;
  for (auto& [id, reported] : report.causes) all.push_back(&reported);
  workshop.run(all.size(), [&](Runner& runner, std::size_t task) {
    Illustrator(panel, runner, !report.lists_cases)(*all[task], shrink == Shrink::kCauses);
  });
}

void note_claims(const Panel& panel, Report& report) {
  for (auto& [id, reported] : report.causes) {
    if (reported.implementation != 0) add_claims(reported, behaviours_of(panel, reported));
  }
}

void remember_claims(const Panel& panel, const Report& report) {
  for (const auto& [id, reported] : report.causes) {
    for (const auto& [own, member] : reported.members) {
      for (const Claim& claim : member.claims) {
        if (claim.is_from_experiments && reported.implementation != 0)
          panel.casebook(reported.implementation)
              .remember(reported.cause,
                        {own.kind, own.rule, reported.cause.explanation, own.detail}, claim);
      }
    }
  }
}

void rate_features(const Panel& panel, Report& report) {
  Runner runner(panel);
  for (std::size_t index = 1; index < report.implementations.size(); ++index) {
    add_features(runner.lab(index).survey, report, index, report.showings[index]);
  }
}

}  // namespace dervish::differential
