// How a baseline takes in a run.
#include <algorithm>

#include <fmt/format.h>

#include "differential/gate/baseline.h"
#include "differential/protocol/not_asked.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using Notes = std::map<std::string, Baseline::Note>;

bool is_acceptance(Class kind) {
  return kind == Class::kAcceptsInvalid || kind == Class::kAcceptsMalformed ||
         kind == Class::kLenient;
}

// The causes that have a member for which `holds`, given its implementation's name.
template <class Predicate>
std::set<std::string> causes_with(const Report& report, Predicate holds) {
  std::set<std::string> ids;
  for (const auto& [id, reported] : report.causes) {
    for (const auto& [own, member] : reported.members) {
      if (holds(report.implementation_of(reported), own)) ids.insert(id);
    }
  }
  return ids;
}

// A note of version 1 is on a class and a rule. It goes to the causes that have such cases or, if
// those have another class now, cases of the same rule.
std::set<std::string> heirs_of(const std::string& id, const Report& report) {
  std::set<std::string> heirs =
      causes_with(report, [&id](const std::string& name, const ClassAndRule& own) {
        return divergence_id(name, own) == id;
      });
  if (!heirs.empty()) return heirs;
  return causes_with(report, [&id](const std::string& name, const ClassAndRule& own) {
    const std::optional<Judgement> then = parse_divergence_id(name, id);
    return then && then->rule && then->rule == own.rule &&
           is_acceptance(then->kind) == is_acceptance(own.kind);
  });
}

void pass_on_notes_of_rules(Notes& notes, const Report& report, Baseline& baseline) {
  std::erase_if(notes, [&](const auto& waiting) {
    const auto& [id, note] = waiting;
    std::set<std::string> heirs = heirs_of(id, report);
    std::erase_if(heirs,
                  [&baseline](const std::string& heir) { return !baseline.causes.contains(heir); });
    for (const std::string& heir : heirs) {
      std::string& reason = baseline.causes.at(heir).note.reason;
      if (reason.find(note.reason) != std::string::npos) continue;
      reason += reason.empty() ? note.reason
                               : fmt::format(" {}: {}", id.substr(id.rfind('_') + 1), note.reason);
    }
    return !heirs.empty() && note.extras.empty();
  });
}

void take_claims(const ReportedCause& reported, Baseline::KnownCause& known) {
  const auto take = [&known](const ClassAndRule& own, const Claim& claim) {
    const auto is_same = [&](const auto& each) {
      return each.first == own && each.second.faults == claim.faults &&
             each.second.conditions == claim.conditions;
    };
    if (claim.is_from_experiments && std::ranges::none_of(known.claims, is_same))
      known.claims.emplace_back(own, claim);
  };
  if (reported.claim) take(reported.cause.class_and_rule(), *reported.claim);
  for (const auto& [own, member] : reported.members) {
    for (const Claim& claim : member.claims) take(own, claim);
  }
}

void describe_cases(const Report& marked, std::vector<std::string>& changes) {
  for (std::size_t index = 0; index < marked.implementations.size(); ++index) {
    const Showing::Changes& found = marked.showings[index].changes;
    for (const auto& [word, count] :
         {std::pair("worse", found.lost + found.no_longer_answered + found.newly_wrong),
          {"better", found.better},
          {"added", found.unseen}}) {
      if (count == 0) continue;
      changes.push_back(fmt::format("{:7} {} of {}", word, printing::counted(count, "case"),
                                    marked.implementations[index].name));
    }
  }
}

}  // namespace

// Those with a case that has still not got its verdict, such as one that now ends in a crash.
std::set<std::string> Baseline::unmended_causes(const Report& report) const {
  std::set<std::string> ids;
  for (const CaseResult& result : report.cases) {
    for (std::size_t index = 0; index < report.implementations.size(); ++index) {
      if (!record_of(report, result, index)) continue;
      const auto seen = find(report.implementations[index].name, whole_suite(result.suite),
                             result.id, result.fingerprint);
      if (seen && seen->record != nullptr) ids.insert(seen->record->cause);
    }
  }
  return ids;
}

void Baseline::remove_causes(const Report& report, std::vector<std::string>& changes) {
  const std::set<std::string> unmended = unmended_causes(report);
  for (auto each = causes.begin(); each != causes.end();) {
    auto& [id, known] = *each;
    const bool looked_for = was_looked_for(known, report);
    const bool is_mended = had_cases_of(known, report) && !unmended.contains(id);
    for (const SuiteResult& suite : report.suites) {
      if (looked_for) known.suites.erase(suite.name);
    }
    if (!looked_for || !known.suites.empty() || report.causes.contains(id)) {
      ++each;
      continue;
    }
    changes.push_back(fmt::format("removed {} ({}): {}. Its note {}: {}", id, to_string(known.kind),
                                  known.title, is_mended ? "was" : "is kept", known.note.reason));
    if (!is_mended) waiting_notes[id] = known.note;
    each = causes.erase(each);
  }
}

// A cause that has no note yet takes those of the causes that its cases were in.
void Baseline::inherit_notes(const Report& report) {
  std::map<std::string, std::set<std::string>> forebears;
  for (const CaseResult& result : report.cases) {
    for (const CauseOfCase& each : result.causes) {
      const std::size_t index = report.causes.at(each.id).implementation;
      const auto seen = find(report.implementations[index].name, whole_suite(result.suite),
                             result.id, result.fingerprint);
      if (seen && seen->record != nullptr &&
          seen->record->answer == result.verdicts[index].answer && seen->record->cause != each.id &&
          record_of(report, result, index).value_or(Record()).cause == each.id)
        forebears[each.id].insert(seen->record->cause);
    }
  }
  std::set<std::string> passed_on;
  for (const auto& [id, formers] : forebears) {
    const auto heir = causes.find(id);
    if (heir == causes.end()) continue;
    Note& note = heir->second.note;
    const bool is_blank = note.reason.empty();
    for (const std::string& former : formers) {
      const auto waiting = waiting_notes.find(former);
      const auto living = causes.find(former);
      const bool waits = waiting != waiting_notes.end();
      if (!waits && (!is_blank || living == causes.end())) continue;
      const Note& theirs = waits ? waiting->second : living->second.note;
      if (note.reason.find(theirs.reason) == std::string::npos)
        note.reason += (note.reason.empty() ? "" : " ") + theirs.reason;
      if (note.extras.empty()) note.extras = theirs.extras;
      if (theirs.extras.empty() || theirs.extras == note.extras) passed_on.insert(former);
    }
  }
  for (const std::string& id : passed_on) waiting_notes.erase(id);
}

void Baseline::add_causes(const Report& report, std::vector<std::string>& changes) {
  for (const auto& [id, reported] : report.causes) {
    const Cause& cause = reported.cause;
    if (cause.key == kUnanswered || cause.kind == Class::kUnstable) continue;
    const auto [place, is_new] = causes.try_emplace(id);
    KnownCause& known = place->second;
    if (is_new) {
      changes.push_back(fmt::format("added   {} ({}): {}", id, to_string(cause.kind), cause.title));
      if (auto waiting = waiting_notes.extract(id)) known.note = std::move(waiting.mapped());
    }
    const bool is_as_before =
        reported.recalled && report.showings.at(reported.implementation).changes.better == 0;
    // A campaign may meet only the milder cases of a cause.
    const bool is_in_full =
        report.lists_cases && std::ranges::none_of(reported.suites, [](const std::string& suite) {
          return suite.ends_with(kPartOfSuite);
        });
    if (known.suites.empty() || cause.kind < known.kind ||
        (is_in_full && cause.kind == known.kind)) {
      if (!is_new && known.kind != cause.kind) {
        changes.push_back(fmt::format("changed {} from {} to {}", id, to_string(known.kind),
                                      to_string(cause.kind)));
      }
      std::tie(known.kind, known.title) = std::tie(cause.kind, cause.title);
      if (known.suites.empty() && !is_as_before) known.claims.clear();
    }
    if (!is_as_before) take_claims(reported, known);
    known.implementation = report.implementation_of(reported);
    for (const std::string& suite : reported.suites) known.suites.insert(whole_suite(suite));
  }
  inherit_notes(report);
  pass_on_notes_of_rules(waiting_notes, report, *this);
  for (const auto& [id, reported] : report.causes) {
    const auto known = causes.find(id);
    if (known != causes.end() && known->second.note.reason.empty())
      known->second.note.reason = reported.cause.explanation;
  }
}

void Baseline::take_cases(const Report& report, std::size_t implementation) {
  const std::string& name = report.implementations[implementation].name;
  if (const auto& failed = report.showings.at(implementation).failed_probes)
    failed_probes[name] = *failed;
  for (const SuiteResult& suite : report.suites) {
    // Campaigns of one seed share their first batches, and the newest answers count.
    for (auto& [key, earlier] : runs) {
      if (key.first != name) continue;
      for (const auto& [digest, right] : suite.scores[implementation].batches) {
        if (earlier.batches.contains(digest)) earlier.batches[digest] = right;
      }
    }
    Run& run = runs[{name, whole_suite(suite.name)}];
    if (!suite.name.ends_with(kPartOfSuite)) run = {};
    if (report.lists_cases) continue;
    run.cases = suite.cases;
    run.unsupported = suite.scores[implementation].unsupported;
    run.batches = suite.scores[implementation].batches;
  }
  std::map<std::pair<std::string_view, std::string_view>, int> times;
  for (const CaseResult& result : report.cases) ++times[{result.suite, result.id}];
  for (const CaseResult& result : report.cases) {
    Run& run = runs[{name, whole_suite(result.suite)}];
    if (result.fingerprint.empty() && form != Form::kReport) continue;
    if (!was_asked(result.verdicts.at(implementation))) continue;
    run.seen.insert(result.fingerprint.empty() ? result.id : result.fingerprint);
    const std::string key =
        times[{result.suite, result.id}] > 1 ? result.id + '#' + result.fingerprint : result.id;
    run.records.erase(key);
    if (auto record = record_of(report, result, implementation))
      run.records[key] = std::move(*record);
  }
}

std::vector<std::string> Baseline::update(const Report& report) {
  Report marked = report;
  mark(marked);
  std::vector<std::string> changes;
  remove_causes(report, changes);
  add_causes(marked, changes);
  describe_cases(marked, changes);
  for (std::size_t index = 0; index < report.implementations.size(); ++index)
    take_cases(report, index);
  return changes;
}

}  // namespace dervish::differential
