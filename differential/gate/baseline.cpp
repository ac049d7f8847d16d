#include "differential/gate/baseline.h"

#include <algorithm>

#include <fmt/format.h>

#include "differential/gate/companions.h"
#include "differential/gate/version1.h"
#include "differential/protocol/not_asked.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

std::string whole_suite(std::string name) {
  if (name.ends_with(kPartOfSuite)) name.resize(name.size() - kPartOfSuite.size());
  return name;
}

std::string with_fingerprint(const std::string& id, const std::string& fingerprint) {
  return id + '#' + fingerprint;
}

// The place among the case's divergences of the implementation's first.
std::optional<std::size_t> first_divergence(const Report& report, const CaseResult& result,
                                            std::size_t implementation) {
  for (std::size_t index = 0; index < result.causes.size(); ++index) {
    if (report.causes.at(result.causes[index]).implementation == implementation) return index;
  }
  return std::nullopt;
}

// Dervish is held to more than the verdict.
bool is_right(const Report& report, const CaseResult& result, std::size_t implementation) {
  return result.is_right(implementation) &&
         (implementation != 0 || !first_divergence(report, result, 0));
}

std::optional<Baseline::Record> record_of(const Report& report, const CaseResult& result,
                                          std::size_t implementation) {
  Baseline::Record record{result.verdicts.at(implementation).answer};
  if (const auto why = result.shows_nothing.find(implementation);
      why != result.shows_nothing.end()) {
    record.shows_nothing = why->second;
    return record;
  }
  // Once the baseline has it, a case that is not answered is no regression, and has no cause.
  if (record.answer == Answer::kUnsupported) return record;
  const bool right = is_right(report, result, implementation);
  if (const auto first = first_divergence(report, result, implementation);
      first && (!right || report.by_rule.at(result.divergences[*first]).divergence.kind ==
                              Class::kWrongReason)) {
    record.cause = result.causes[*first];
    record.divergence = result.divergences[*first];
  }
  return right && record.cause.empty() ? std::nullopt : std::optional(record);
}

bool was_right(const Baseline::Record* record, const CaseResult& result,
               std::size_t implementation) {
  if (record == nullptr) return true;
  CaseResult then{.expected = result.expected,
                  .verdicts = {result.verdicts.front(), {record->answer}}};
  return implementation != 0 && then.is_right(1);
}

}  // namespace

bool looked_for(const Report& report, const std::string& implementation,
                const std::set<std::string>& suites) {
  return std::ranges::count(report.implementations, implementation, &Implementation::name) != 0 &&
         std::ranges::any_of(report.suites, [&suites](const SuiteResult& each) {
           return suites.contains(each.name);
         });
}

std::optional<Baseline::Sighting> Baseline::find(const std::string& implementation,
                                                 const std::string& id,
                                                 const std::string& fingerprint) const {
  for (auto run = runs.lower_bound({implementation, ""});
       run != runs.end() && run->first.first == implementation; ++run) {
    // A report from before there were fingerprints knows its cases by their ids.
    if (!run->second.seen.contains(fingerprint) && !run->second.seen.contains(id)) continue;
    const auto& records = run->second.records;
    auto found = records.find(with_fingerprint(id, fingerprint));
    if (found == records.end()) found = records.find(id);
    return Sighting{found == records.end() ? nullptr : &found->second};
  }
  return std::nullopt;
}

std::optional<Precedent> Baseline::recall(const std::string& implementation,
                                          const conformance::Case& test_case) const {
  const std::optional<Sighting> seen =
      runs.empty() ? std::nullopt : find(implementation, test_case.id, fingerprint_of(test_case));
  if (!seen) return std::nullopt;
  if (seen->record == nullptr) return Precedent();
  const Record& record = *seen->record;
  Precedent precedent{.answer = record.answer, .shows_nothing = record.shows_nothing};
  const auto known = causes.find(record.cause);
  const std::optional<Judgement> judgement = parse_divergence_id(implementation, record.divergence);
  if (known == causes.end() || !judgement || record.cause.size() <= implementation.size())
    return precedent;
  precedent.judgement = *judgement;
  // The cause has the class of its gravest case, which is then the one to show it.
  precedent.cause = untraced({std::max(known->second.kind, judgement->kind), judgement->rule},
                             record.cause.substr(implementation.size() + 1), known->second.title);
  return precedent;
}

std::uint64_t Baseline::recall(const std::string& implementation, std::uint64_t digest) const {
  for (const auto& [key, run] : runs) {
    const auto found = run.batches.find(digest);
    if (key.first == implementation && found != run.batches.end()) return found->second;
  }
  return 0;
}

void Baseline::mark_cases(Report& report, std::size_t implementation) const {
  const std::string& name = report.implementations[implementation].name;
  Showing& showing = report.showings.at(implementation);
  std::size_t asked = 0;
  std::size_t unseen = 0;
  for (CaseResult& result : report.cases) {
    result.regressed.erase(implementation);
    if (!was_asked(result.verdicts.at(implementation))) continue;
    ++asked;
    const std::optional<Sighting> seen = find(name, result.id, result.fingerprint);
    unseen += seen ? 0 : 1;
    if (!seen || is_right(report, result, implementation)) continue;
    const Answer then = seen->record == nullptr ? Answer::kAccept : seen->record->answer;
    const Answer now = result.verdicts[implementation].answer;
    if (now == Answer::kUnsupported) {
      if (then == Answer::kUnsupported) continue;
      ++showing.no_longer_answered;
      if (const auto first = first_divergence(report, result, implementation))
        ++report.causes.at(result.causes[*first]).worse;
    } else if (was_right(seen->record, result, implementation) ||
               (now > Answer::kUnsupported && then < Answer::kUnsupported)) {
      ++showing.lost;
      if (seen->record != nullptr && !seen->record->shows_nothing.empty())
        result.right_by_chance.insert(implementation);
      if (const auto first = first_divergence(report, result, implementation)) {
        const auto known = causes.find(result.causes[*first]);
        if (known != causes.end() && known->second.kind == Class::kRejectsValid &&
            now == Answer::kAccept)
          result.right_by_chance.insert(implementation);
        ++report.causes.at(result.causes[*first]).worse;
        report.by_rule.at(result.divergences[*first]).known = false;
      }
    } else {
      continue;
    }
    result.regressed.insert(implementation);
  }
  if (unseen != 0 && unseen != asked && name == report.gate.under_test) {
    report.gate.notes.push_back(
        fmt::format("The baseline has never seen {}. They pass if their causes are known; "
                    "--update-baseline takes them in.",
                    printing::counted(unseen, "case")));
  }
}

// A cause's `worse` stays as the campaign counted it, since only that had the cases.
void Baseline::mark_batches(Report& report, std::size_t implementation) const {
  const std::string& name = report.implementations[implementation].name;
  Batches before;
  for (const auto& [key, run] : runs) {
    if (key.first == name) before.insert(run.batches.begin(), run.batches.end());
  }
  Batches now;
  for (const SuiteResult& suite : report.suites)
    now.insert(suite.scores[implementation].batches.begin(),
               suite.scores[implementation].batches.end());
  const std::uint64_t lost = report.showings.at(implementation).lost = count_lost(before, now);
  for (auto& [id, reported] : report.causes) {
    if (reported.implementation == implementation && lost == 0) reported.worse = 0;
  }
  const auto was_seen = [&before](const auto& batch) { return before.contains(batch.first); };
  if (name == report.gate.under_test && name != kDervish && !now.empty() &&
      std::ranges::none_of(now, was_seen)) {
    report.gate.notes.emplace_back(
        "The baseline has none of this campaign's cases, so they pass if their causes are known. "
        "--update-baseline takes them in.");
  }
}

// The cases need not be those of the baseline, so only a share that is clearly larger counts.
void Baseline::mark_unsupported(Report& report, std::size_t implementation) const {
  constexpr double kLeeway = 0.1;
  constexpr std::uint64_t kEnough = 200;
  std::optional<double> most;
  for (const auto& [key, run] : runs) {
    if (key.first != report.implementations[implementation].name || run.cases < kEnough) continue;
    most = std::max(most.value_or(0),
                    static_cast<double>(run.unsupported) / static_cast<double>(run.cases));
  }
  for (const SuiteResult& suite : report.suites) {
    const auto cases = static_cast<double>(suite.cases);
    const std::uint64_t unsupported = suite.scores[implementation].unsupported;
    if (!most || suite.cases < kEnough ||
        static_cast<double>(unsupported) <= (*most + kLeeway) * cases)
      continue;
    report.showings.at(implementation).no_longer_answered +=
        unsupported - static_cast<std::uint64_t>(*most * cases);
  }
}

void Baseline::mark(Report& report) const {
  report.gate.has_baseline = true;
  report.gate.notes.clear();
  report.no_longer_seen.clear();
  for (auto& [id, reported] : report.causes) {
    const auto found = causes.find(id);
    reported.known = found != causes.end();
    reported.known_because = reported.known ? found->second.reason : "";
    if (report.lists_cases) reported.worse = 0;
    // What an earlier Dervish found cannot be told from its causes without the peers.
    if (!reported.undiagnosed) continue;
    reported.known = std::ranges::any_of(
        causes, [&, kind = reported.cause.kind, index = reported.implementation](const auto& each) {
          return each.second.implementation == report.implementations[index].name &&
                 each.second.kind == kind && is_allowed(kind);
        });
  }
  for (auto& [id, row] : report.by_rule) {
    row.known = std::ranges::all_of(
        row.causes, [&report](const std::string& cause) { return report.causes.at(cause).known; });
    row.known_because =
        row.known && !row.causes.empty() ? report.causes.at(*row.causes.begin()).known_because : "";
  }
  for (Showing& showing : report.showings) showing.lost = showing.no_longer_answered = 0;
  if (!former.empty()) mark_by_version1(former, report);
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    if (report.lists_cases) {
      mark_cases(report, index);
    } else {
      mark_batches(report, index);
      mark_unsupported(report, index);
    }
    gather_companions(report, index);
  }
  for (const auto& [id, known] : causes) {
    if (!report.causes.contains(id) && looked_for(report, known.implementation, known.suites))
      report.no_longer_seen.push_back(id);
  }
}

void Baseline::take_cases(const Report& report, std::size_t implementation) {
  const std::string& name = report.implementations[implementation].name;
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
    if (result.fingerprint.empty() && !is_report) continue;
    if (!was_asked(result.verdicts.at(implementation))) continue;
    run.seen.insert(result.fingerprint.empty() ? result.id : result.fingerprint);
    const std::string key = times[{result.suite, result.id}] > 1
                                ? with_fingerprint(result.id, result.fingerprint)
                                : result.id;
    run.records.erase(key);
    if (auto record = record_of(report, result, implementation))
      run.records[key] = std::move(*record);
  }
}

void Baseline::update(const Report& report) {
  std::erase_if(causes, [&report](auto& each) {
    const KnownCause& known = each.second;
    const auto was_run = [&report](const std::string& suite) {
      return std::ranges::count(report.suites, suite, &SuiteResult::name) != 0;
    };
    return looked_for(report, known.implementation, known.suites) &&
           std::ranges::all_of(known.suites, was_run) && !report.causes.contains(each.first);
  });
  for (auto& [id, known] : causes) {
    if (!looked_for(report, known.implementation, known.suites)) continue;
    for (const SuiteResult& suite : report.suites) known.suites.erase(suite.name);
  }
  const std::map<std::string, std::string> inherited = take_over_from_version1(former, report);
  for (const auto& [id, reported] : report.causes) {
    if (reported.undiagnosed) {
      Former& kept = former[id];
      kept.implementation = report.implementation_of(reported);
      kept.suites.insert(reported.suites.begin(), reported.suites.end());
      if (kept.reason.empty()) kept.reason = reported.cause.explanation;
      continue;
    }
    if (reported.cause.key == kUnanswered) continue;
    KnownCause& known = causes[id];
    // A campaign may meet only the milder cases of a cause.
    if (known.suites.empty() || reported.cause.kind < known.kind)
      std::tie(known.kind, known.title) = std::tie(reported.cause.kind, reported.cause.title);
    known.implementation = report.implementation_of(reported);
    for (const std::string& suite : reported.suites) known.suites.insert(whole_suite(suite));
    if (const auto found = inherited.find(id);
        found != inherited.end() && known.reason.find(found->second) == std::string::npos) {
      known.reason += (known.reason.empty() ? "" : " ") + found->second;
    }
    if (known.reason.empty()) known.reason = reported.cause.explanation;
  }
  for (std::size_t index = 0; index < report.implementations.size(); ++index)
    take_cases(report, index);
}

}  // namespace dervish::differential
