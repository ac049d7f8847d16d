#include "differential/report/illustrate.h"

#include <algorithm>
#include <mutex>

#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "differential/runner/threads.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

// A case that experiments have made, under the name and the expectation of the one that it came
// from.
Case derived_from(const Case& origin, const Look& look, std::string_view how) {
  if (look.test_case == origin) return origin;
  Case made = look.test_case;
  if (made.id.starts_with("probe::") && made.id != origin.id) return made;
  made.id = origin.id;
  made.description = origin.description + std::string(how);
  made.expected = {};
  if (origin.expected.verdict == Expected::kUnknown) return made;
  // Where Dervish and the suite disagree, the suite has no say in what an edit leads to.
  const bool disputed =
      Look(origin).own().accepted != (origin.expected.verdict == Expected::kAccept);
  made.expected.verdict = disputed              ? origin.expected.verdict
                          : look.own().accepted ? Expected::kAccept
                                                : Expected::kReject;
  const auto is_named = [&origin](const path::PathFinding& each) {
    return each.rejects && each.rule == origin.expected.rule;
  };
  if (made.expected.verdict == Expected::kReject && find_finding(look.own(), is_named) != nullptr)
    made.expected.rule = origin.expected.rule;
  return made;
}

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
    if (shrinks && !reported.cause.key.starts_with("needs.")) cut_down(reported);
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
    reported.cause = found->cause;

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
    reported.reproducer = exhibit(lab, origin, small, " Then shrunk.");
    if (control)
      reported.control = exhibit(lab, origin, control, " Then shrunk, and the trigger taken out.");
    reported.shrunk = true;
  }

  void operator()(RuleSummary& row, const Report& report) {
    const Divergence& divergence = row.divergence;
    if (divergence.implementation == 0 || divergence.kind == Class::kCrash ||
        divergence.kind == Class::kTimeout)
      return;
    Lab& lab = runner_.lab(divergence.implementation);
    const bool of_verdict = divergence.of_verdict && divergence.detail != kParseOnly;
    const auto showing = [&](const SharedLook& look) -> std::optional<Diagnosis> {
      auto found = lab.spent() ? std::nullopt : diagnose(lab, lab.ask(look), of_verdict);
      return found &&
                     divergence_id(report.implementation_of(row), found->judgement) == divergence.id
                 ? found
                 : std::nullopt;
    };
    const SharedLook start = look_at(row.example);
    const std::optional<Diagnosis> found = showing(start);
    const std::optional<Trigger> trigger = found ? found->cause.trigger : std::nullopt;
    row.notes["attribution"] = trigger ? "proved: it turns on " + trigger->change
                               : found ? "unproved: no trigger was found"
                                       : "unproved: it did not show again";
    if (!found) return;
    const SharedLook from = found->shown != start && showing(found->shown) ? found->shown : start;
    const SharedLook small = shrink(
        from, found->symptom, [&](const SharedLook& next) { return showing(next).has_value(); });
    if (small == start) return;
    using conformance::mutation::octets_in;
    row.notes["shrunk"] = fmt::format(
        "from {} objects and {} octets to {} and {}", row.example.sources().size(),
        octets_in(row.example), small->test_case.sources().size(), octets_in(small->test_case));
    Exhibit made = exhibit(lab, row.example, small, " Then shrunk.");
    row.example = std::move(made.test_case);
    row.verdicts = std::move(made.verdicts);
  }

  Exhibit exhibit(Lab& lab, const Case& origin, const SharedLook& look, std::string_view how) {
    const SharedLook sent = fit(look, lab.survey.needs, lab.survey.library).look;
    return {derived_from(origin, *sent, how), runner_.ask_everyone(sent)};
  }

 private:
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
    const Case origin = reported.reproducer.test_case;
    const Diagnosis found = explain_silence(lab, look_at(origin));
    reported.cause = found.cause;
    reported.reproducer = exhibit(lab, origin, found.shown, " Then shrunk.");
    if (found.control)
      reported.control =
          exhibit(lab, origin, found.control, " Then shrunk, and the trigger taken out.");
    reported.shrunk = true;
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
    reported.reproducer = {derived_from(origin, *small, " Then shrunk."),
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
    for (auto& [id, each] : report.by_rule) {
      if (each.causes.erase(before) != 0) each.causes.insert(reported.id);
    }
    for (CaseResult& result : report.cases)
      std::ranges::replace(result.causes, before, reported.id);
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
      for (std::size_t need = 0; need < kNeedCount; ++need) {
        if (survey.needs[need] && !survey.accepts_nothing)
          add_need(runner, report, index, static_cast<Need>(need));
      }
    }
  }).get();
}

void illustrate(const Panel& panel, Report& report, Shrink shrink, std::size_t jobs,
                const std::function<bool(std::size_t, std::size_t)>& watch) {
  std::vector<std::function<void(Illustrator&)>> tasks;
  for (auto& each : report.causes)
    tasks.emplace_back(
        [&each, shrink](Illustrator& work) { work(each.second, shrink != Shrink::kNothing); });
  for (auto& each : report.by_rule) {
    if (shrink == Shrink::kIndexToo)
      tasks.emplace_back([&each, &report](Illustrator& work) { work(each.second, report); });
  }
  std::mutex mutex;
  std::size_t next = 0;
  std::size_t done = 0;
  const auto serve = [&] {
    Runner runner(panel);
    Illustrator work(panel, runner, !report.lists_cases);
    for (std::unique_lock lock(mutex); next < tasks.size() && watch(done, tasks.size()); ++done) {
      const auto& task = tasks[next++];
      lock.unlock();
      task(work);
      lock.lock();
    }
  };
  for (auto& thread : start_jobs(jobs, serve)) thread.get();
  // The baseline does not keep a rejection's explanation.
  for (auto& [id, row] : report.by_rule) {
    if (row.divergence.explanation.empty() && !row.causes.empty()) {
      row.divergence.explanation = report.causes.at(*row.causes.begin()).cause.explanation;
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
