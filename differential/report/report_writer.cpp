#include "differential/report/report_writer.h"

#include <algorithm>

#include "conformance/suites/limbo.h"
#include "differential/claims/claim_json.h"
#include "differential/diagnosis/features.h"
#include "differential/report/cause_suite.h"
#include "differential/report/coverage_json.h"
#include "differential/report/gate_result.h"
#include "differential/report/reproducer.h"
#include "differential/report/schema.h"
#include "differential/report/snapshot.h"
#include "printing/finding_json.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

using support::Json;

constexpr std::size_t kMostFindings = 50;

Json verdicts_json(const Report& report, const std::vector<Verdict>& verdicts) {
  Json all = Json::object();
  for (std::size_t index = 0; index < verdicts.size(); ++index) {
    const Verdict& verdict = verdicts[index];
    all[report.implementations[index].name] = {
        {"verdict", to_string(verdict.answer)},
        {"reason", verdict.reason == Reason::kNone ? "" : to_string(verdict.reason)},
        {"native", verdict.native}};
  }
  return all;
}

Json findings_json(const ReportedCause& reported) {
  Json all = Json::array();
  for (const path::PathFinding& finding :
       findings_behind(reported.reproducer.test_case, reported.cause.rule)) {
    if (all.size() == kMostFindings) break;
    Json json = static_cast<const Finding&>(finding);
    json["role"] = to_string(finding.source.role);
    json["index"] = finding.source.index;
    json["rejects"] = finding.rejects;
    all.push_back(std::move(json));
  }
  return all;
}

Json class_and_rule_json(const ClassAndRule& own) {
  Json json = {{"class", to_string(own.kind)}, {"rule", own.rule ? to_string(*own.rule) : ""}};
  if (!own.detail.empty()) json["detail"] = own.detail;
  return json;
}

Json members_json(const ReportedCause& reported) {
  Json all = Json::array();
  for (const auto& [own, member] : reported.members) {
    Json json = class_and_rule_json(own);
    json.update({{"summary", own.rule ? info(*own.rule).summary : ""},
                 {"clause", member.clause},
                 {"clause_url", member.clause_url},
                 {"count", member.count},
                 {"example", member.example},
                 {"claims", Json::array()}});
    for (const Claim& claim : member.claims) json["claims"].push_back(claim_json(claim));
    all.push_back(std::move(json));
  }
  return all;
}

Json cause_json(const Report& report, const ReportedCause& reported) {
  const Cause& cause = reported.cause;
  const Exhibit& shown = reported.reproducer;
  const auto& trigger = cause.trigger;
  return {
      {"id", reported.id},
      {"implementation", report.implementation_of(reported)},
      {"class", to_string(cause.kind)},
      {"title", cause.title},
      {"claim", reported.claim ? claim_json(*reported.claim) : Json()},
      {"trigger",
       trigger
           ? Json{{"role", trigger->role}, {"field", trigger->field}, {"change", trigger->change}}
           : Json()},
      {"rule", cause.rule ? to_string(*cause.rule) : ""},
      {"clause", clause_of(reported).text()},
      {"clause_url", clause_of(reported).url()},
      {"explanation", cause.explanation},
      {"feature", cause.feature},
      {"in_plain_use", cause.plain},
      {"count", reported.count},
      {"suites", reported.suites},
      {"members", members_json(reported)},
      {"known", reported.known},
      {"known_because", reported.known_because},
      {"known_class", reported.milder_before ? Json(to_string(*reported.milder_before)) : Json()},
      {"regressed", report.gate.has_baseline || !report.gate.against.empty() ? reported.regressed()
                                                                             : reported.worse},
      {"reproducer", reproducer_stem(reported) + ".json"},
      {"control", reported.control ? Json(control_stem(reported) + ".json") : Json()},
      {"cases", reported.cases.empty() ? Json() : Json(cases_file(reported))},
      {"cases_kept", reported.cases.size()},
      {"shrunk", reported.shrunk},
      {"from_corpus", reported.is_from_corpus()},
      {"shown_by", reported.undiagnosed  ? "earlier-report"
                   : reported.of_verdict ? "verdict"
                                         : "reading"},
      {"openssl_command", openssl_command(shown.test_case, reproducer_stem(reported))},
      {"case", shown.test_case.id},
      {"expected", to_string(shown.test_case.expected.verdict)},
      {"verdicts", verdicts_json(report, shown.verdicts)},
      {"findings", findings_json(reported)},
      {"control_verdicts",
       reported.control ? verdicts_json(report, reported.control->verdicts) : Json()}};
}

Json implementation_json(const Implementation& each, const Showing& showing) {
  Json features = Json::object();
  for (const auto& [id, support] : showing.features)
    features[id] = kSupportNames.at(static_cast<std::size_t>(support));
  Json json = {{"name", each.name},
               {"version", each.version},
               {"settings", each.settings},
               {"supports", each.supports},
               {"validates", each.validates},
               {"needs", showing.needs},
               {"features", std::move(features)},
               {"own_command", each.has_own_command},
               {"doubts", showing.doubts},
               {"not_in_baseline", showing.changes.unknown}};
  if (showing.failed_probes) json["failed_probes"] = *showing.failed_probes;
  for (const auto& [key, count] : kChangeCounts) json[key] = showing.changes.*count;
  return json;
}

Json features_json() {
  Json all = Json::array();
  for (const Feature& feature : feature_table().features) {
    if (!feature.listed) continue;
    const Clause clause{"RFC 5280", feature.duty.section};
    all.push_back({{"id", feature.id},
                   {"name", feature.noun},
                   {"required", feature.duty.owed && feature.duty.given.empty()},
                   {"clause", clause.text()},
                   {"clause_url", clause.url()}});
  }
  return all;
}

Json case_json(const Report& report, const CaseResult& result) {
  Json causes = Json::array();
  for (const CauseOfCase& each : result.causes) {
    Json cause = {{"id", each.id}};
    cause.update(class_and_rule_json(each.own));
    causes.push_back(std::move(cause));
  }
  Json json = {{"id", result.id},
               {"suite", result.suite},
               {"expected", to_string(result.expected)},
               {"verdicts", verdicts_json(report, result.verdicts)},
               {"causes", std::move(causes)},
               {"fingerprint", result.fingerprint}};
  for (const auto& [index, why] : result.shows_nothing)
    json["inconclusive"][report.implementations[index].name] = why;
  for (const std::size_t index : result.regressed)
    json["regressed"].push_back(report.implementations[index].name);
  return json;
}

Json suite_json(const Report& report, const SuiteResult& suite) {
  Json scores = Json::object();
  for (std::size_t index = 0; index < suite.scores.size(); ++index) {
    const Score& score = suite.scores[index];
    scores[report.implementations[index].name] = {{"agreed", score.agreed},
                                                  {"diverged", score.diverged},
                                                  {"allowed", score.allowed},
                                                  {"unsupported", score.unsupported},
                                                  {"unanswered", score.unanswered},
                                                  {"inconclusive", score.shows_nothing()},
                                                  {"inconclusive_because", score.inconclusive}};
    if (!score.batches.empty())
      scores[report.implementations[index].name]["batches"] = write_batches(score.batches);
  }
  return {{"name", suite.name},
          {"cases", suite.cases},
          {"without_expectation", suite.without_expectation},
          {"divergent_cases", suite.divergent},
          {"unexplained_cases", suite.unexplained},
          {"scores", std::move(scores)}};
}

Json summary_json(const Report& report) {
  Json suites = Json::array();
  SuiteResult total;
  for (const SuiteResult& suite : report.suites) {
    suites.push_back(suite_json(report, suite));
    total.without_expectation += suite.without_expectation;
    total.divergent += suite.divergent;
    total.unexplained += suite.unexplained;
  }
  const auto is_new = [](const auto& each) { return !each.second.known; };
  return {{"cases", report.case_count()},
          {"without_expectation", total.without_expectation},
          {"divergent_cases", total.divergent},
          {"unexplained_cases", total.unexplained},
          {"causes", report.causes.size()},
          {"new_causes", std::count_if(report.causes.begin(), report.causes.end(), is_new)},
          {"suites", std::move(suites)}};
}

Json gate_json(const Report& report) {
  const Gate& gate = report.gate;
  const GateResult result = gate_result(report);
  return {{"passed", result.outcome == GateOutcome::kPassed},
          {"outcome", kGateOutcomeNames.at(static_cast<std::size_t>(result.outcome))},
          {"under_test", gate.under_test},
          {"also_gated", gate.also_gated},
          {"fail_on_new", gate.fail_on_new},
          {"baseline", gate.has_baseline},
          {"baseline_file", gate.baseline_file},
          {"against", gate.against},
          {"failures", result.failures},
          {"finding", result.finding},
          {"ungated", result.ungated},
          {"notes", gate.notes}};
}

}  // namespace

Json report_json(const Report& report) {
  Json implementations = Json::array();
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    implementations.push_back(
        implementation_json(report.implementations[index], report.showings.at(index)));
  }
  Json causes = Json::array();
  for (const ReportedCause* reported : report.ranked_causes())
    causes.push_back(cause_json(report, *reported));
  Json json = {{"schema_version", kSchemaVersion}, {"run", report.run},
               {"gate", gate_json(report)},        {"implementations", std::move(implementations)},
               {"summary", summary_json(report)},  {"causes", std::move(causes)},
               {"features", features_json()},      {"no_longer_seen", report.no_longer_seen}};
  if (report.coverage) json["coverage"] = coverage_json(*report.coverage);
  if (!report.lists_cases) return json;
  Json& cases = json["cases"] = Json::array();
  for (const CaseResult& result : report.cases) cases.push_back(case_json(report, result));
  return json;
}

support::Fallible<void> write_snapshot(const Report& report, const std::string& path) {
  Json json = report_json(report);
  for (Json& each : json["causes"]) {
    const ReportedCause& reported = report.causes.at(each["id"]);
    each["example"] = conformance::write_limbo(reported.cases_to_replay());
    if (reported.control)
      each["control_example"] = conformance::write_limbo({&reported.control->test_case, 1});
    if (!reported.cases.empty()) each["case_examples"] = cases_text(reported);
  }
  return support::write_file(path, support::to_text(json));
}

}  // namespace dervish::differential
