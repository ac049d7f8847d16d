#include "differential/report/report.h"

#include <algorithm>
#include <tuple>

#include <dervish/crypto/verifier.h>
#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "conformance/suites/object_cases.h"
#include "differential/own/own_verdict.h"
#include "differential/protocol/not_asked.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

SuiteResult& suite_named(Report& report, const std::string& name) {
  for (SuiteResult& suite : report.suites) {
    if (suite.name == name) return suite;
  }
  return report.suites.emplace_back(
      SuiteResult{.name = name, .scores = std::vector<Score>(report.implementations.size())});
}

// So that "case-9" comes before "case-10".
auto order_of(std::string_view id) { return std::tuple(id.empty(), id.size(), id); }

void keep_only_a_sample(ReportedCause& reported) {
  auto& cases = reported.cases;
  if (cases.size() <= ReportedCause::kSample) return;
  std::set<std::string_view> examples;
  for (const auto& [own, member] : reported.members) examples.insert(member.example);
  cases.erase(std::remove_if(cases.begin() + ReportedCause::kSample, cases.end(),
                             [&](const auto& each) { return !examples.contains(each->id); }),
              cases.end());
}

// Less is plainer. What is news comes first, and then the gravest.
auto plainness(const Cause& cause, bool lost, bool recalled, bool of_verdict,
               const Case& test_case) {
  return std::tuple(!lost, recalled, cause.kind, test_case.from_corpus, !of_verdict,
                    test_case.expected.verdict == Expected::kUnknown,
                    conformance::mutation::octets_in(test_case), std::string_view(test_case.id));
}

auto plainness(const ReportedCause& reported) {
  return plainness(reported.cause, reported.worse != 0, reported.recalled, reported.of_verdict,
                   reported.reproducer.test_case);
}

void count_cause(ReportedCause& reported, const std::string& id, const std::string& suite,
                 const Divergence& divergence, const Case& test_case,
                 const std::vector<Verdict>& verdicts) {
  if (reported.count == 0 || plainness(divergence.cause, divergence.lost, divergence.recalled,
                                       divergence.of_verdict, test_case) < plainness(reported)) {
    reported = {.id = id,
                .implementation = divergence.implementation,
                .cause = divergence.cause,
                .count = reported.count,
                .suites = std::move(reported.suites),
                .reproducer = {test_case, verdicts},
                .of_verdict = divergence.of_verdict,
                .recalled = divergence.recalled,
                .worse = reported.worse,
                .members = std::move(reported.members),
                .cases = std::move(reported.cases)};
  }
  ++reported.count;
  if (divergence.lost) ++reported.worse;
  reported.suites.insert(suite);
}

void add_score(Score& score, const CaseRun& case_run, std::size_t implementation) {
  const Verdict& verdict = case_run.verdicts[implementation];
  if (!was_asked(verdict)) return;
  if (verdict.answer == Answer::kUnsupported) {
    ++score.unsupported;
  } else if (!verdict.decided()) {
    ++score.unanswered;
  } else {
    const Expected expected = case_run.test_case.expected.verdict;
    const bool valid = expected == Expected::kUnknown
                           ? case_run.verdicts[0].answer == Answer::kAccept
                           : expected == Expected::kAccept;
    // Dervish also has to give the expected rule, policies and path.
    const bool flawed = implementation == 0 && !case_run.divergences.empty() &&
                        case_run.divergences.front().implementation == 0;
    const bool agrees = (verdict.answer == Answer::kAccept) == valid && !flawed;
    ++(agrees ? score.agreed : score.diverged);
    const auto excuses = [implementation](const Divergence& each) {
      return each.implementation == implementation && each.of_verdict && is_allowed(each.kind);
    };
    if (!agrees && std::ranges::any_of(case_run.divergences, excuses)) ++score.allowed;
    if (implementation < case_run.shows_nothing.size() &&
        !case_run.shows_nothing[implementation].empty()) {
      ++score.inconclusive[case_run.shows_nothing[implementation]];
    }
  }
}

std::string roster(const Report& report) {
  std::string text;
  for (const Implementation& each : report.implementations) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", each.name, each.version);
  }
  return text;
}

}  // namespace

bool SuiteResult::is_of_objects() const {
  return name.find(conformance::kObjectsOfSuite) != std::string::npos;
}

std::uint64_t Score::shows_nothing() const {
  std::uint64_t sum = 0;
  for (const auto& [why, count] : inconclusive) sum += count;
  return sum;
}

bool CaseResult::is_right(std::size_t implementation) const {
  const Verdict& verdict = verdicts.at(implementation);
  const bool valid = expected == Expected::kUnknown ? verdicts.front().answer == Answer::kAccept
                                                    : expected == Expected::kAccept;
  return verdict.decided() && (verdict.answer == Answer::kAccept) == valid;
}

void Member::add(const Member& more) {
  const std::uint64_t sum = count + more.count;
  if (count == 0 || order_of(more.example) < order_of(example))
    std::tie(example, clause, clause_url) = std::tie(more.example, more.clause, more.clause_url);
  count = sum;
  for (const Claim& claim : more.claims) {
    const auto is_same = [&claim](const Claim& each) {
      return std::tie(each.faults, each.conditions, each.leeway) ==
             std::tie(claim.faults, claim.conditions, claim.leeway);
    };
    if (std::ranges::none_of(claims, is_same)) claims.push_back(claim);
  }
}

void ReportedCause::keep(std::shared_ptr<const Case> test_case) {
  const auto place = std::ranges::upper_bound(cases, order_of(test_case->id), {},
                                              [](const auto& each) { return order_of(each->id); });
  cases.insert(place, std::move(test_case));
}

std::string fingerprint_of(const Case& test_case) {
  // Stored baselines depend on every detail of this.
  constexpr std::size_t kOctets = 6;
  std::string text =
      fmt::format("{}\n{}\n{}\n", test_case.id, to_string(test_case.expected.verdict),
                  to_string(test_case.options.strictness));
  for (const path::Source source : test_case.sources()) {
    text += fmt::format("{} {}\n", to_string(source.role), test_case.object(source).size());
    text += as_text(test_case.object(source));
  }
  return to_hex(Bytes(crypto::sha256(as_bytes(text))).take(kOctets));
}

void Report::add(const std::string& suite, const CaseRun& case_run) {
  const Case& test_case = case_run.test_case;
  SuiteResult& result = suite_named(*this, suite);
  ++result.cases;
  if (coverage) coverage->add(case_run.edges);
  if (test_case.expected.verdict == Expected::kUnknown) ++result.without_expectation;
  for (std::size_t index = 0; index < implementations.size(); ++index) {
    add_score(result.scores[index], case_run, index);
  }

  CaseResult outcome{test_case.id, suite, test_case.expected.verdict};
  bool unexplained = false;
  for (const Divergence& divergence : case_run.divergences) {
    const Case& sent = divergence.sent ? *divergence.sent : test_case;
    const std::string cause =
        cause_id(implementations[divergence.implementation].name, divergence.cause);
    ReportedCause& reported = causes[cause];
    const Clause clause = clause_of(divergence, sent.options.profiles);
    reported.members[divergence.class_and_rule()].add({1, sent.id, clause.text(), clause.url()});
    if (std::ranges::count(outcome.causes, cause, &CauseOfCase::id) == 0) {
      count_cause(reported, cause, suite, divergence, sent, case_run.verdicts);
      reported.keep(std::make_shared<const Case>(sent));
    }
    outcome.causes.push_back({cause, divergence.class_and_rule()});
    if (divergence.lost) outcome.lost.insert(divergence.implementation);
    unexplained = unexplained || divergence.kind == Class::kUnexplained;
  }
  for (const CauseOfCase& each : outcome.causes) {
    if (!lists_cases) keep_only_a_sample(causes.at(each.id));
  }
  if (!case_run.divergences.empty()) ++result.divergent;
  if (unexplained) ++result.unexplained;

  if (!lists_cases) return;
  outcome.fingerprint = fingerprint_of(test_case);
  for (const Verdict& verdict : case_run.verdicts)
    outcome.verdicts.push_back({verdict.answer, verdict.reason, verdict.native});
  for (std::size_t index = 0; index < case_run.shows_nothing.size(); ++index) {
    if (!case_run.shows_nothing[index].empty())
      outcome.shows_nothing[index] = case_run.shows_nothing[index];
  }
  cases.push_back(std::move(outcome));
}

void Report::add_batch(const std::string& suite, std::uint64_t digest,
                       std::span<const CaseRun> batch) {
  std::vector<Score>& scores = suite_named(*this, suite).scores;
  for (std::size_t index = 0; index < scores.size(); ++index)
    scores[index].batches[digest] = right_in(batch, index);
}

void Report::add(const ReportedCause& more) {
  const auto [found, fresh] = causes.try_emplace(more.id, more);
  if (fresh) return;
  ReportedCause sum = plainness(more) < plainness(found->second) ? more : found->second;
  sum.count = more.count + found->second.count;
  sum.worse = more.worse + found->second.worse;
  sum.members.clear();
  sum.cases.clear();
  for (const ReportedCause* part : {&more, &std::as_const(found->second)}) {
    for (const auto& [own, member] : part->members) sum.members[own].add(member);
    for (const auto& each : part->cases) sum.keep(each);
    sum.suites.insert(part->suites.begin(), part->suites.end());
    if (part->milder_before) sum.milder_before = part->milder_before;
    sum.excused = sum.excused && part->excused;
    if (part->known)
      std::tie(sum.known, sum.known_because) = std::tie(part->known, part->known_because);
  }
  if (!lists_cases) keep_only_a_sample(sum);
  found->second = std::move(sum);
}

void Report::add_doubts(const Panel& panel) {
  for (std::size_t index = 1; index < implementations.size(); ++index) {
    for (std::string& doubt : panel.doubts(index)) showings[index].doubts.insert(std::move(doubt));
    const std::optional<Instability> found = panel.instability(index);
    if (!found) continue;
    const Cause cause = cause_of(*found);
    ReportedCause reported{.id = cause_id(implementations[index].name, cause),
                           .implementation = index,
                           .cause = cause,
                           .count = found->count,
                           .reproducer = {found->test_case},
                           .earlier = found->earlier};
    for (const SuiteResult& suite : suites) reported.suites.insert(suite.name);
    std::vector<Verdict>& verdicts = reported.reproducer.verdicts;
    verdicts.assign(implementations.size(), not_asked("the case is about another library"));
    verdicts[0] = verdict_of(own_outcome(found->test_case));
    verdicts[index] = found->odd;
    add(reported);
  }
}

void Report::forget_baseline() {
  gate.has_baseline = gate.recorded = false;
  gate.notes.clear();
  no_longer_seen.clear();
  for (Showing& showing : showings) showing.changes = {};
  for (CaseResult& result : cases) result.regressed.clear();
  for (auto& [id, reported] : causes) {
    reported.known = reported.excused = false;
    reported.known_because.clear();
    reported.milder_before.reset();
    // A campaign counts these as it runs, since only then does it have the cases.
    if (lists_cases) reported.worse = 0;
  }
}

support::Fallible<void> Report::merge(const Report& other) {
  if (roster(*this) != roster(other)) {
    return support::failure(fmt::format("the reports are of different implementations: {}; and {}",
                                        roster(*this), roster(other)));
  }
  // What the other's cases reached is not known unless it says.
  if (!other.coverage) coverage.reset();
  if (coverage) {
    if (auto merged = coverage->merge(*other.coverage); !merged) return merged;
  }
  for (const SuiteResult& more : other.suites) {
    SuiteResult& suite = suite_named(*this, more.name);
    suite.cases += more.cases;
    suite.without_expectation += more.without_expectation;
    suite.divergent += more.divergent;
    suite.unexplained += more.unexplained;
    for (std::size_t index = 0; index < suite.scores.size(); ++index) {
      suite.scores[index].agreed += more.scores[index].agreed;
      suite.scores[index].diverged += more.scores[index].diverged;
      suite.scores[index].allowed += more.scores[index].allowed;
      suite.scores[index].unsupported += more.scores[index].unsupported;
      suite.scores[index].unanswered += more.scores[index].unanswered;
      suite.scores[index].batches.insert(more.scores[index].batches.begin(),
                                         more.scores[index].batches.end());
      for (const auto& [why, count] : more.scores[index].inconclusive)
        suite.scores[index].inconclusive[why] += count;
    }
  }
  lists_cases = lists_cases && other.lists_cases;
  for (const auto& [id, more] : other.causes) add(more);
  for (std::size_t index = 0; index < showings.size(); ++index) {
    Showing& showing = showings[index];
    const Showing& more = other.showings[index];
    if (showing.features.empty())
      std::tie(showing.needs, showing.features) = std::tie(more.needs, more.features);
    if (!showing.failed_probes) showing.failed_probes = more.failed_probes;
    showing.doubts.insert(more.doubts.begin(), more.doubts.end());
    showing.changes.unknown = showing.changes.unknown || more.changes.unknown;
    for (const auto& [key, count] : kChangeCounts) showing.changes.*count += more.changes.*count;
  }
  // What one part no longer saw, another may have seen.
  std::erase_if(no_longer_seen, [this](const std::string& id) { return causes.contains(id); });
  cases.insert(cases.end(), other.cases.begin(), other.cases.end());
  if (!lists_cases) cases.clear();
  return {};
}

std::string replay_command(const Report& report, const ReportedCause& reported,
                           const std::string& what) {
  std::string peers;
  for (const Implementation& each : report.implementations) {
    if (each.name == kDervish) continue;
    peers +=
        " --peer " + support::shell_word(each.has_own_command ? each.name + "=COMMAND" : each.name);
  }
  const auto is_shipped = [](const Implementation& each) {
    return each.name != kDervish && !each.has_own_command;
  };
  if (std::ranges::none_of(report.implementations, is_shipped)) peers += " --peer none";
  if (peers == " --peer openssl --peer boringssl") peers.clear();
  peers += " --under-test " + support::shell_word(report.implementation_of(reported));
  return fmt::format("dervish replay {}{}", what, peers);
}

std::string replay_command(const Report& report, const ReportedCause& reported) {
  return replay_command(report, reported, support::shell_word(reproducer_stem(reported) + ".json"));
}

std::uint64_t Report::case_count() const {
  std::uint64_t count = 0;
  for (const SuiteResult& suite : suites) {
    if (!suite.is_of_objects()) count += suite.cases;
  }
  return count;
}

std::optional<std::size_t> Report::first_cause(const CaseResult& result,
                                               std::size_t implementation) const {
  for (std::size_t index = 0; index < result.causes.size(); ++index) {
    if (causes.at(result.causes[index].id).implementation == implementation) return index;
  }
  return std::nullopt;
}

Batches Report::batches_of(std::size_t implementation) const {
  Batches all;
  for (const SuiteResult& suite : suites) {
    const Batches& more = suite.scores.at(implementation).batches;
    all.insert(more.begin(), more.end());
  }
  return all;
}

std::vector<const ReportedCause*> Report::ranked_causes() const {
  std::vector<const ReportedCause*> all;
  all.reserve(causes.size());
  for (const auto& [id, reported] : causes) all.push_back(&reported);
  std::ranges::stable_sort(all, {},
                           [](const ReportedCause* reported) { return harm_of(reported->cause); });
  return all;
}

}  // namespace dervish::differential
