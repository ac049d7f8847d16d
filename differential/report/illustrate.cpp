#include "differential/report/illustrate.h"

#include <algorithm>

#include <fmt/format.h>

#include "differential/report/cause_suite.h"
#include "differential/runner/threads.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

bool is_wrong(const Reply& reply) {
  return !reply.verdict.decided() ||
         (reply.verdict.answer == Answer::kAccept) != reply.sent.look->own().accepted;
}

class Illustrator {
 public:
  Illustrator(const Panel& panel, Runner& runner, bool of_campaign)
      : panel_(panel), runner_(runner), of_campaign_(of_campaign) {}

  void operator()(ReportedCause& reported, bool shrinks) {
    const Class kind = reported.cause.kind;
    if (kind == Class::kCrash || kind == Class::kTimeout || kind == Class::kUnstable) return;
    if (shrinks && !reported.shrunk && !reported.cause.key.starts_with("needs."))
      cut_down(reported);
    if (reported.implementation != 0) confirm(reported);
  }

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

  void cut_down(ReportedCause& reported) {
    // A smaller case of a known cause might be one that was always wrong.
    if (of_campaign_ && reported.known && reported.worse != 0) return;
    if (reported.implementation == 0) return shrink_own(reported);
    Lab& lab = runner_.lab(reported.implementation);
    lab.left_out = 0;
    const Case origin = reported.reproducer.test_case;
    if (reported.cause.key == kUnanswered) return show_silence(lab, reported);
    const Reply first = lab.ask(look_at(origin));
    std::optional<Diagnosis> found =
        lab.spent() ? std::nullopt : diagnose(lab, first, reported.of_verdict);
    if (!found || found->cause.key != reported.cause.key) return;
    if (!other_build_is_right(reported, found->shown)) found->shown = first.sent.look;
    const bool is_probe = take_plainest(lab, reported, *found);
    // The baseline's title has been tested, and so has one that gives a warning.
    const bool keeps_title = reported.recalled || reported.cause.title.ends_with(kNotAlways);
    const std::string title = std::exchange(reported.cause, found->cause).title;

    SharedLook control;
    const auto shrunk = [&](bool afresh) {
      control = found->control;
      return shrink(found->shown, found->symptom, [&](const SharedLook& next) {
        if (lab.spent() || is_probe || !other_build_is_right(reported, next)) return false;
        return afresh ? has_same_cause(lab, reported, next, control)
                      : has_same_trigger(lab, *found, next, control);
      });
    };
    // To ask after the trigger alone is far quicker, but what else the cause needs may get lost.
    SharedLook small = shrunk(found->taken_out.empty());
    if (SharedLook unused; !found->taken_out.empty() && small != found->shown &&
                           !has_same_cause(lab, reported, small, unused))
      small = shrunk(true);
    if (!is_probe) retitle(lab, reported, small);
    if (keeps_title) reported.cause.title = title;
    show(lab, reported, small, control);
  }

 private:
  // Puts these in place of the cause's reproducer and control.
  void show(Lab& lab, ReportedCause& reported, const SharedLook& small, const SharedLook& control) {
    const Case origin = reported.reproducer.test_case;
    const auto exhibit = [&](const SharedLook& look, std::string_view part) {
      const SharedLook sent = fit(look, lab.survey.needs, lab.survey.library).look;
      return Exhibit{derived_from(origin, *sent, reported, part), runner_.ask_everyone(sent)};
    };
    reported.reproducer = exhibit(small, "reproducer");
    if (control) reported.control = exhibit(control, "control");
    reported.shrunk = true;
  }

  bool other_build_is_right(const ReportedCause& reported, const SharedLook& look) {
    const auto& rivals = panel_.inquiry.rivals;
    if (!rivals) return true;
    return !is_wrong(
        runner_.lab(rivals->first == reported.implementation ? rivals->second : rivals->first)
            .ask(look));
  }

  // The title and the trigger are to fit the case that is shown.
  static void retitle(Lab& lab, ReportedCause& reported, const SharedLook& small) {
    if (lab.spent()) return;
    lab.wants_titles = true;
    const std::optional<Diagnosis> again = diagnose(lab, lab.ask(small), reported.of_verdict);
    lab.wants_titles = false;
    if (!again || again->cause.key != reported.cause.key ||
        again->cause.kind != reported.cause.kind)
      return;
    reported.cause.title = again->cause.title;
    reported.cause.trigger = again->cause.trigger;
  }

  void show_silence(Lab& lab, ReportedCause& reported) {
    const Diagnosis found = explain_silence(lab, look_at(reported.reproducer.test_case));
    reported.cause = found.cause;
    show(lab, reported, found.shown, found.control);
  }

  // A feature that never works is best shown by its probe. Returns whether `found` now has that.
  bool take_plainest(Lab& lab, const ReportedCause& reported, Diagnosis& found) {
    const Survey& survey = lab.survey;
    const auto broken = std::ranges::find(survey.broken, reported.cause.key,
                                          [](const BrokenFeature& each) { return each.cause.key; });
    if (!found.cause.plain || (broken == survey.broken.end() && !survey.accepts_nothing))
      return false;
    const SharedLook probe = look_at(survey.accepts_nothing ? plainest_case() : broken->example);
    if (!other_build_is_right(reported, probe)) return false;
    std::optional<Diagnosis> plain = diagnose(lab, lab.ask(probe), true);
    if (!plain || plain->cause.key != found.cause.key) return false;
    plain->cause = found.cause;
    const std::optional<Case>& way_out = survey.accepts_nothing ? survey.way_out : broken->control;
    if (!plain->control || way_out) plain->shown = probe;
    if (way_out) plain->control = look_at(*way_out);
    plain->symptom = {};
    found = std::move(*plain);
    return true;
  }

  // Where either of these two holds, `control` becomes that of the smaller case.
  static bool has_same_cause(Lab& lab, const ReportedCause& reported, const SharedLook& next,
                             SharedLook& control) {
    const std::optional<Diagnosis> again = diagnose(lab, lab.ask(next), reported.of_verdict);
    if (!again || again->cause.key != reported.cause.key ||
        again->cause.kind != reported.cause.kind || again->cause.rule != reported.cause.rule)
      return false;
    control = again->control;
    return true;
  }

  static bool has_same_trigger(Lab& lab, const Diagnosis& found, const SharedLook& next,
                               SharedLook& control) {
    const Reply reply = lab.ask(next);
    if (found.symptom.shown_by(reply) != true) return false;
    const std::vector<Trait> traits = traits_of(*next);
    if (std::ranges::count(traits, found.named_by, &Trait::key) == 0) return false;
    for (const Trait& trait : traits) {
      const SharedLook cured =
          trait.key == found.taken_out ? without(*next, trait, found.symptom) : nullptr;
      if (!cured || found.symptom.shown_by(lab.ask(cured)) != false) continue;
      control = cured;
      return true;
    }
    return false;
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
    const SharedLook small = shrink(look_at(origin), {}, [&](const SharedLook& next) {
      return next->own().accepted != (expected == Answer::kAccept) &&
             lab.ask(next).verdict.answer == expected;
    });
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

void add_need(Runner& runner, Report& report, std::size_t implementation, Need need) {
  const Survey& survey = runner.lab(implementation).survey;
  report.showings[implementation].needs.emplace_back(kNeedWords.at(need).what);
  if (!report.gate.against.empty()) return;
  const Cause cause = cause_of(need);
  ReportedCause& reported = report.causes[cause_id(survey.library.name, cause)];
  reported.id = cause_id(survey.library.name, cause);
  reported.implementation = implementation;
  reported.cause = cause;
  reported.shrunk = true;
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

void rate_features(const Panel& panel, Report& report) {
  Runner runner(panel);
  for (std::size_t index = 1; index < report.implementations.size(); ++index) {
    add_features(runner.lab(index).survey, report, index, report.showings[index]);
  }
}

}  // namespace dervish::differential
