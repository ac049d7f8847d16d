#include "differential/gate/baseline.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "differential/protocol/not_asked.h"

namespace dervish::differential {
namespace {

// Dervish is held to more than the verdict.
bool is_right(const Report& report, const CaseResult& result, std::size_t implementation) {
  return result.is_right(implementation) && (implementation != 0 || !report.first_cause(result, 0));
}

bool was_right(const Baseline::Record* record, const CaseResult& result,
               std::size_t implementation) {
  if (record == nullptr) return true;
  CaseResult then{.expected = result.expected,
                  .verdicts = {result.verdicts.front(), {record->answer}}};
  return implementation != 0 && then.is_right(1);
}

// The count that the case goes to; null if it is answered as it was.
std::uint64_t Showing::Changes::*change_in(const Report& report, const CaseResult& result,
                                           std::size_t implementation,
                                           const Baseline::Record* then) {
  using Changes = Showing::Changes;
  const std::optional<Baseline::Record> now = record_of(report, result, implementation);
  const bool had_cause = then != nullptr && !then->cause.empty();
  const bool has_cause = now && !now->cause.empty();
  const bool had_verdict = was_right(then, result, implementation);
  if (is_right(report, result, implementation)) {
    // A cause here is a wrong reason, or a wrong reading.
    if (had_verdict && had_cause == has_cause) return nullptr;
    return had_verdict && has_cause ? &Changes::newly_wrong : &Changes::better;
  }
  const Answer answer = result.verdicts.at(implementation).answer;
  if (!had_verdict && then->answer == answer) return nullptr;
  if (answer == Answer::kUnsupported) return &Changes::no_longer_answered;
  return had_verdict ? &Changes::lost : &Changes::newly_wrong;
}

}  // namespace

std::string whole_suite(std::string name) {
  if (name.ends_with(kPartOfSuite)) name.resize(name.size() - kPartOfSuite.size());
  return name;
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
  if (const auto first = report.first_cause(result, implementation);
      first && (!right || result.causes[*first].own.kind == Class::kWrongReason ||
                result.causes[*first].own.kind == Class::kMisreads)) {
    const CauseOfCase& cause = result.causes[*first];
    record.cause = cause.id;
    record.divergence = divergence_id(report.implementations[implementation].name, cause.own);
  }
  return right && record.cause.empty() ? std::nullopt : std::optional(record);
}

std::optional<Judgement> parse_divergence_id(const std::string& implementation,
                                             const std::string& id) {
  if (!id.starts_with(implementation + '_')) return std::nullopt;
  const std::string rest = id.substr(implementation.size() + 1);
  const std::size_t end = std::min(rest.find('_'), rest.size());
  const std::optional<Class> kind = parse_class(rest.substr(0, end));
  if (!kind) return std::nullopt;
  const std::string subject = rest.substr(std::min(end + 1, rest.size()));
  const std::optional<Rule> rule = parse_rule(subject);
  return Judgement{*kind, rule, {}, rule ? "" : subject};
}

std::set<std::string> Baseline::implementations() const {
  std::set<std::string> names;
  for (const auto& [key, run] : runs) names.insert(key.first);
  for (const auto& [id, known] : causes) names.insert(known.implementation);
  names.erase("");
  return names;
}

bool Baseline::was_looked_for(const KnownCause& known, const Report& report) {
  const auto says = [&report](const char* key, std::string_view absent) {
    return report.run.contains(key) ? std::string_view(report.run.at(key)) : absent;
  };
  // What a campaign reaches in a given time, or by coverage, differs from run to run.
  const bool is_whole =
      report.lists_cases || (report.run.contains("cases") && !report.run.contains("guidance") &&
                             says("shard", "1/1") == "1/1" && says("complete", "") == "true");
  return is_whole && report.has_implementation(known.implementation) &&
         std::ranges::any_of(report.suites, [&known](const SuiteResult& each) {
           return known.suites.contains(each.name);
         });
}

bool Baseline::had_cases_of(const KnownCause& known, const Report& report) const {
  return report.lists_cases || std::ranges::any_of(report.suites, [&](const SuiteResult& suite) {
           const auto run = runs.find({known.implementation, suite.name});
           const Batches& now = suite.scores.front().batches;
           return known.suites.contains(suite.name) && run != runs.end() && !now.empty() &&
                  compare_batches(run->second.batches, now).shared == now.size();
         });
}

std::optional<Baseline::Sighting> Baseline::find(const std::string& implementation,
                                                 const std::string& suite, const std::string& id,
                                                 const std::string& fingerprint) const {
  std::optional<Sighting> sighting;
  for (auto run = runs.lower_bound({implementation, ""});
       run != runs.end() && run->first.first == implementation; ++run) {
    if (sighting && run->first.second != suite) continue;
    // A report from before there were fingerprints knows its cases by their ids.
    if (!run->second.seen.contains(fingerprint) && !run->second.seen.contains(id)) continue;
    const auto& records = run->second.records;
    auto found = records.find(id + '#' + fingerprint);
    if (found == records.end()) found = records.find(id);
    sighting = {found == records.end() ? nullptr : &found->second};
  }
  return sighting;
}

std::optional<Precedent> Baseline::recall(const std::string& implementation,
                                          const conformance::Case& test_case) const {
  const std::optional<Sighting> seen =
      runs.empty() ? std::nullopt
                   : find(implementation, "", test_case.id, fingerprint_of(test_case));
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
  precedent.cause = {{std::max(known->second.kind, judgement->kind), judgement->rule},
                     record.cause.substr(implementation.size() + 1),
                     known->second.title};
  return precedent;
}

std::uint64_t Baseline::recall(const std::string& implementation, std::uint64_t digest) const {
  for (const auto& [key, run] : runs) {
    const auto found = run.batches.find(digest);
    if (key.first == implementation && found != run.batches.end()) return found->second;
  }
  return 0;
}

// Gives the causes that have a case which the baseline has seen.
std::set<std::string> Baseline::mark_cases(Report& report, std::size_t implementation) const {
  const std::string& name = report.implementations[implementation].name;
  Showing::Changes& changes = report.showings.at(implementation).changes;
  std::set<std::string> with_seen_cases;
  for (CaseResult& result : report.cases) {
    if (!was_asked(result.verdicts.at(implementation))) continue;
    const std::optional<Sighting> seen =
        find(name, whole_suite(result.suite), result.id, result.fingerprint);
    if (!seen) {
      ++changes.unseen;
      continue;
    }
    for (const CauseOfCase& each : result.causes) with_seen_cases.insert(each.id);
    const auto count = change_in(report, result, implementation, seen->record);
    if (count == nullptr) continue;
    ++(changes.*count);
    if (count == &Showing::Changes::better) continue;
    result.regressed.insert(implementation);
    if (const auto first = report.first_cause(result, implementation))
      ++report.causes.at(result.causes[*first].id).worse;
  }
  std::set<std::string_view> left;
  for (const auto& [key, run] : runs) {
    if (key.first == name) left.insert(run.seen.begin(), run.seen.end());
  }
  for (const CaseResult& result : report.cases) {
    left.erase(result.fingerprint);
    left.erase(result.id);
  }
  changes.not_run = left.size();
  return with_seen_cases;
}

// A cause's `worse` stays as the campaign counted it, since only that had the cases.
void Baseline::mark_batches(Report& report, std::size_t implementation) const {
  Batches before;
  for (const auto& [key, run] : runs) {
    if (key.first == report.implementations[implementation].name)
      before.insert(run.batches.begin(), run.batches.end());
  }
  const BatchChanges found = compare_batches(before, report.batches_of(implementation));
  Showing::Changes& changes = report.showings.at(implementation).changes;
  changes.lost = found.lost;
  changes.better = found.gained;
  const std::uint64_t seen = found.shared * (report.run.contains("guidance") ? 1 : Runner::kBatch);
  changes.unseen = report.case_count() - std::min(seen, report.case_count());
  for (auto& [id, reported] : report.causes) {
    if (reported.implementation == implementation && found.lost == 0) reported.worse = 0;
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
    report.showings.at(implementation).changes.no_longer_answered +=
        unsupported - static_cast<std::uint64_t>(*most * cases);
  }
}

// A probe that fails changes how cases are judged, though no case of the run need show it.
void Baseline::mark_probes(Report& report, std::size_t implementation) const {
  const std::string& name = report.implementations[implementation].name;
  Showing& showing = report.showings.at(implementation);
  const auto before = failed_probes.find(name);
  if (before == failed_probes.end() || !showing.failed_probes) return;
  for (const auto& [feature, count] : *showing.failed_probes) {
    const auto then = before->second.find(feature);
    const std::uint64_t known = then == before->second.end() ? 0 : then->second;
    if (count <= known) continue;
    showing.changes.probes_lost += count - known;
    if (showing.changes.lost == 0)
      report.gate.notes.push_back(fmt::format("{} now fails a probe of {}.", name, feature));
  }
}

void Baseline::mark_gone(Report& report, std::size_t implementation) const {
  Showing::Changes& changes = report.showings.at(implementation).changes;
  for (const auto& [id, known] : causes) {
    if (known.implementation != report.implementations[implementation].name ||
        report.causes.contains(id) || !was_looked_for(known, report))
      continue;
    // A campaign gives each case to the first claim that fits. If no verdict has changed, those of
    // this cause have only gone to another.
    constexpr std::array kOfVerdicts{Class::kAcceptsInvalid, Class::kRejectsValid,
                                     Class::kAcceptsMalformed, Class::kRestrictive,
                                     Class::kLenient};
    const bool is_of_verdicts =
        !known.claims.empty() && std::ranges::count(kOfVerdicts, known.kind) != 0;
    const bool had_cases = had_cases_of(known, report);
    if (!report.lists_cases && is_of_verdicts && changes.better == 0 && had_cases) continue;
    report.no_longer_seen.push_back(id);
    if (had_cases) ++changes.causes_gone;
  }
}

bool Baseline::has_claims(const std::string& implementation) const {
  return std::ranges::any_of(causes, [&implementation](const auto& each) {
    return each.second.implementation == implementation && !each.second.claims.empty();
  });
}

void Baseline::teach(const Panel& panel) const {
  for (std::size_t index = 1; index < panel.implementations().size(); ++index) {
    const std::string& name = panel.implementations()[index].name;
    for (const auto& [id, known] : causes) {
      if (known.implementation != name || id.size() <= name.size()) continue;
      for (const auto& [own, claim] : known.claims) {
        const Judgement judgement{own.kind, own.rule, {}, own.detail};
        panel.casebook(index).remember({judgement, id.substr(name.size() + 1), known.title},
                                       judgement, claim);
      }
    }
  }
}

void Baseline::mark(Report& report) const {
  report.forget_baseline();
  report.gate.has_baseline = true;
  for (auto& [id, reported] : report.causes) {
    const auto found = causes.find(id);
    reported.known = found != causes.end();
    if (!reported.known) continue;
    const KnownCause& known = found->second;
    reported.known_because = known.note.reason;
    if (is_graver(reported.cause.kind, known.kind)) reported.milder_before = known.kind;
  }
  const std::set<std::string> names = implementations();
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    const std::string& name = report.implementations[index].name;
    Showing::Changes& changes = report.showings.at(index).changes;
    changes.unknown = !names.contains(name);
    std::set<std::string> with_seen_cases;
    if (report.lists_cases) {
      with_seen_cases = mark_cases(report, index);
    } else {
      mark_batches(report, index);
      mark_unsupported(report, index);
    }
    mark_gone(report, index);
    mark_by_cases(report, index);
    mark_probes(report, index);
    for (auto& [id, reported] : report.causes) {
      if (reported.implementation != index) continue;
      // A campaign's bits are for verdicts, so they cannot say which cases were read as before.
      const bool is_unseen = report.lists_cases ? !with_seen_cases.contains(id)
                                                : reported.of_verdict || changes.unseen != 0;
      reported.excused = !reported.known && is_allowed(reported.cause.kind) &&
                         reported.count != 0 && reported.worse == 0 && is_unseen;
      if (reported.milder_before) reported.worse = std::max<std::uint64_t>(reported.worse, 1);
    }
  }
}

}  // namespace dervish::differential
