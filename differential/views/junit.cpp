#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "differential/report/gate_result.h"
#include "differential/views/agenda.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"
#include "printing/words.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

enum class Status { kPassed, kFailed, kSkipped };

struct Result {
  Status status = Status::kPassed;
  std::string message;
  std::vector<std::string> details;
};

struct TestSuite {
  std::string cases;
  std::size_t tests = 0;
  std::size_t failures = 0;
  std::size_t skipped = 0;

  void add(std::string_view group, std::string_view name, const Result& result) {
    ++tests;
    cases +=
        fmt::format(R"(  <testcase classname="{}" name="{}")", xml_text(group), xml_text(name));
    if (result.status == Status::kPassed) {
      cases += "/>\n";
      return;
    }
    const bool failed = result.status == Status::kFailed;
    ++(failed ? failures : skipped);
    std::string details;
    for (const std::string& line : result.details) details += xml_text(line) + "\n";
    cases += fmt::format("><{0} message=\"{1}\">{2}</{0}></testcase>\n",
                         failed ? "failure" : "skipped", xml_text(result.message), details);
  }

  [[nodiscard]] std::string counts() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="0" skipped="{}")", tests, failures,
                       skipped);
  }
};

// A cause that does not fail the gate is not a pass either, so it counts as skipped.
Result result_of(const Report& report, const ReportedCause& reported,
                 const std::vector<Verdict>& verdicts, bool worse) {
  const Cause& cause = reported.cause;
  // What is allowed is a failure only where it is a change.
  const bool counts = (worse || (!reported.known && !reported.excused)) &&
                      report.is_gated(reported.implementation) &&
                      report.implementation_of(reported) != report.gate.against &&
                      (has_precedent(report) || !is_allowed(cause.kind));
  const std::string_view standing =
      reported.known && !worse ? "known" : standing_of(report, reported);
  Result result{counts ? Status::kFailed : Status::kSkipped,
                fmt::format("{}{}{}: {} ({})", standing, standing.empty() ? "" : " ",
                            to_string(cause.kind), cause.title, clause_of(reported).text()),
                {cause.explanation}};
  if (std::string claim = claim_text(reported); !claim.empty())
    result.details.push_back(std::move(claim));
  if (cause.trigger) {
    result.details.push_back(fmt::format("Trigger: {} ({}, {})", cause.trigger->change,
                                         cause.trigger->role, cause.trigger->field));
  }
  for (std::size_t index = 0; index < verdicts.size(); ++index) {
    result.details.push_back(fmt::format("{}: {} {}", report.implementations[index].name,
                                         to_string(verdicts[index].answer),
                                         verdicts[index].native));
  }
  result.details.push_back(printing::counted(reported.count, "case") + " with this cause");
  result.details.push_back(replay_command(report, reported));
  result.details.push_back("dervish bug-report . " + support::shell_word(reported.id));
  return result;
}

Result result_of(const Report& report, const CaseResult& outcome, std::size_t implementation) {
  const Verdict& verdict = outcome.verdicts.at(implementation);
  const bool worse = outcome.regressed.contains(implementation);
  if (verdict.answer == Answer::kUnsupported) {
    return {worse ? Status::kFailed : Status::kSkipped, "unsupported: " + verdict.native};
  }
  Result result;
  if (const auto why = outcome.shows_nothing.find(implementation);
      why != outcome.shows_nothing.end()) {
    result = {Status::kSkipped, "the rejection is inconclusive: " + why->second};
  }
  for (const CauseOfCase& cause : outcome.causes) {
    const ReportedCause& reported = report.causes.at(cause.id);
    if (reported.implementation == implementation && result.status != Status::kFailed) {
      result = result_of(report, reported, outcome.verdicts, worse);
    }
  }
  return result;
}

Result result_of_gate(const Report& report) {
  const GateResult gate = gate_result(report);
  if (gate.outcome == GateOutcome::kPassed) return {};
  if (!gate.failed())
    return {Status::kSkipped, fmt::format("{}: {}", gate.heading, gate.finding), {gate.ungated}};
  Result result{Status::kFailed, gate.failures.front(), gate.failures};
  for (const Worklist& list : agenda_of(report).first) {
    if (list.causes.empty()) continue;
    result.details.push_back(report.implementations[list.implementation].name + ": " +
                             tally_of(list.causes));
  }
  std::ranges::copy(next_steps(report), std::back_inserter(result.details));
  return result;
}

}  // namespace

// The implementation under test has a test for each case, where the report lists them. Otherwise
// there is a test for each cause.
std::string junit_view(const Report& report) {
  std::map<std::string, TestSuite> suites;
  suites["gate"].add("gate", report.gate.under_test, result_of_gate(report));
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    if (report.implementations[index].name != report.gate.under_test) continue;
    for (const CaseResult& outcome : report.cases) {
      if (!is_for(*std::ranges::find(report.suites, outcome.suite, &SuiteResult::name), index,
                  report))
        continue;
      const std::string group = report.gate.under_test + "." + outcome.suite;
      suites[group].add(group, outcome.id, result_of(report, outcome, index));
    }
  }
  for (const ReportedCause* reported : report.ranked_causes()) {
    const std::string& name = report.implementation_of(*reported);
    if (report.lists_cases && name == report.gate.under_test) continue;
    const std::string group = name + ".divergences";
    suites[group].add(
        group, reported->id,
        result_of(report, *reported, reported->reproducer.verdicts, reported->worse != 0));
  }

  TestSuite all;
  for (const auto& [name, suite] : suites) {
    all.cases += fmt::format(" <testsuite name=\"{}\" {}>\n{} </testsuite>\n", xml_text(name),
                             suite.counts(), suite.cases);
    all.tests += suite.tests;
    all.failures += suite.failures;
    all.skipped += suite.skipped;
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"dervish\" "
      "{}>\n{}</testsuites>\n",
      all.counts(), all.cases);
}

}  // namespace dervish::differential
