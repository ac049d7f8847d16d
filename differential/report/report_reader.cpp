#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "differential/claims/claim_json.h"
#include "differential/report/coverage_json.h"
#include "differential/report/report.h"
#include "differential/report/schema.h"
#include "input/text.h"
#include "support/files.h"
#include "support/json.h"
#include "support/names.h"

namespace dervish::differential {
namespace {

using support::Json;

// Leaves the way that the JSON library's own errors do, and is caught with them.
template <class T>
T known(const std::optional<T>& value, std::string_view what, const std::string& word) {
  if (!value) throw std::invalid_argument(fmt::format("\"{}\" is not {}", word, what));
  return *value;
}

std::vector<Verdict> read_verdicts(const Report& report, const Json& json) {
  std::vector<Verdict> verdicts;
  for (const Implementation& implementation : report.implementations) {
    const Json& verdict = json.at(implementation.name);
    const std::string answer = verdict.at("verdict");
    verdicts.push_back({known(parse_answer(answer), "a verdict", answer),
                        parse_reason(support::text_at(verdict, "reason")).value_or(Reason::kNone),
                        support::text_at(verdict, "native")});
  }
  return verdicts;
}

SuiteResult read_suite(const Report& report, const Json& json) {
  SuiteResult suite{json.at("name"), json.at("cases"), json.at("without_expectation"),
                    json.at("divergent_cases"), json.at("unexplained_cases")};
  for (const Implementation& implementation : report.implementations) {
    const Json& score = json.at("scores").at(implementation.name);
    suite.scores.push_back(
        {score.at("agreed"), score.at("diverged"), score.at("unsupported"), score.at("unanswered"),
         score.value("inconclusive_because", std::map<std::string, std::uint64_t>()),
         std::min<std::uint64_t>(score.value("allowed", std::uint64_t{0}), score.at("diverged")),
         known(parse_batches(support::text_at(score, "batches")), "a list of batches", "batches")});
  }
  return suite;
}

std::size_t index_named(const Report& report, const std::string& name) {
  std::optional<std::size_t> index;
  for (std::size_t each = 0; each < report.implementations.size(); ++each) {
    if (report.implementations[each].name == name) index = each;
  }
  return known(index, "one of its implementations", name);
}

std::string read_id(const Json& json) {
  std::string id = json.at("id");
  if (!is_safe_id(id)) throw std::invalid_argument(fmt::format("\"{}\" is not an id", id));
  return id;
}

ClassAndRule read_class_and_rule(const Json& json) {
  const std::string kind = json.at("class");
  const std::string rule = json.at("rule");
  const Class parsed = known(parse_class(kind), "a class", kind);
  if (rule.empty()) return {parsed, {}, support::text_at(json, "detail")};
  return {parsed, known(parse_rule(rule), "a rule of this version of Dervish", rule)};
}

// Where the report is, and which of the files beside it are wanted.
struct Folder {
  std::string path;
  Reproducers wanted;
};

// A snapshot has the cases under `inside`, and a report has the name of their file under `beside`.
std::vector<conformance::Case> read_cases(const Json& json, const char* inside, const char* beside,
                                          const Folder& folder) {
  const std::string file = fmt::format("{}/{}", folder.path, support::text_at(json, beside));
  auto cases =
      json.contains(inside)
          ? conformance::read_limbo(json.at(inside))
          : conformance::load_suite(file).map([](auto suite) { return std::move(suite.cases); });
  if (!cases) throw std::invalid_argument(cases.error());
  return std::move(*cases);
}

// Only an unstable answer has an `earlier` case.
conformance::Case read_case(const Json& json, const char* inside, const char* beside,
                            const Folder& folder,
                            std::optional<conformance::Case>* earlier = nullptr) {
  if (folder.wanted == Reproducers::kLeave) return {.id = support::text_at(json, "case")};
  std::vector<conformance::Case> cases = read_cases(json, inside, beside, folder);
  if (cases.size() == 2 && earlier != nullptr) {
    *earlier = cases.front();
  } else if (cases.size() != 1) {
    throw std::invalid_argument(support::text_at(json, beside) + " is not a suite of one case");
  }
  return std::move(cases.back());
}

void read_members_and_cases(const Json& json, const Folder& folder, ReportedCause& reported) {
  for (const Json& each : json.at("members")) {
    Member member{each.at("count"), each.at("example"), each.at("clause"), each.at("clause_url")};
    for (const Json& claim : each.value("claims", Json::array()))
      member.claims.push_back(read_claim(claim));
    reported.members[read_class_and_rule(each)].add(member);
  }
  if (folder.wanted != Reproducers::kRead || json.at("cases").is_null()) return;
  for (conformance::Case& each : read_cases(json, "case_examples", "cases", folder))
    reported.keep(std::make_shared<const conformance::Case>(std::move(each)));
}

ReportedCause read_cause(const Report& report, const Json& json, const Folder& folder) {
  const std::string name = json.at("implementation");
  const ClassAndRule own = read_class_and_rule(json);
  std::optional<conformance::Case> earlier;
  ReportedCause reported{.id = read_id(json),
                         .implementation = index_named(report, name),
                         .cause = {{own.kind, own.rule, json.at("explanation"), own.detail}},
                         .count = json.at("count"),
                         .reproducer = {read_case(json, "example", "reproducer", folder, &earlier),
                                        read_verdicts(report, json.at("verdicts"))},
                         .earlier = earlier,
                         .of_verdict = json.at("shown_by") != "reading" &&
                                       support::text_at(json, "detail") != kParseOnly,
                         .shrunk = json.at("shrunk"),
                         .undiagnosed = json.at("shown_by") == "earlier-report",
                         .known = json.at("known"),
                         .known_because = json.at("known_because")};
  json.at("suites").get_to(reported.suites);
  if (const Json claim = json.value("claim", Json()); !claim.is_null())
    reported.claim = read_claim(claim);
  // A checkpoint has not been through the gate.
  if (reported.known || (!report.gate.has_baseline && report.gate.against.empty()))
    reported.worse = json.at("regressed");
  reported.excused = report.gate.has_baseline && !reported.known && json.at("regressed") == 0;
  reported.milder_before = parse_class(support::text_at(json, "known_class"));
  if (json.at("from_corpus").get<bool>() && !reported.is_from_corpus())
    reported.reproducer.test_case.from_corpus = true;
  read_members_and_cases(json, folder, reported);
  if (!json.at("control").is_null()) {
    reported.control = {read_case(json, "control_example", "control", folder),
                        read_verdicts(report, json.at("control_verdicts"))};
  }
  Cause& cause = reported.cause;
  cause.key = reported.id.substr(std::min(reported.id.size(), name.size() + 1));
  cause.title = json.at("title");
  cause.feature = json.at("feature");
  cause.plain = json.at("in_plain_use");
  if (const Json& trigger = json.at("trigger"); !trigger.is_null()) {
    cause.trigger = {trigger.at("role"), trigger.at("field"), trigger.at("change")};
  }
  constexpr std::string_view kRfc = "RFC 5280 ";
  if (const std::string clause = json.at("clause"); clause.starts_with(kRfc)) {
    cause.section = clause.substr(kRfc.size());
  } else if (clause.starts_with("RFC ")) {
    cause.section = clause.substr(0, clause.rfind(" ("));  // Without the year of an update.
  }
  return reported;
}

void read_implementation(Report& report, const Json& json) {
  Implementation& implementation =
      report.implementations.emplace_back(Implementation{json.at("name"), json.at("version")});
  json.at("settings").get_to(implementation.settings);
  json.at("supports").get_to(implementation.supports);
  implementation.has_own_command = json.at("own_command");
  implementation.validates = json.value("validates", true);
  Showing& showing = report.showings.emplace_back(
      Showing{.needs = json.value("needs", std::vector<std::string>()),
              .doubts = json.value("doubts", std::set<std::string>()),
              .changes = {.unknown = json.value("not_in_baseline", false)}});
  if (json.contains("failed_probes"))
    showing.failed_probes = json.at("failed_probes").get<FailedProbes>();
  for (const auto& [key, count] : kChangeCounts)
    showing.changes.*count = json.value(key, std::uint64_t{0});
  for (const auto& [id, word] : json.value("features", std::map<std::string, std::string>())) {
    showing.features[id] =
        known(support::named<Support>(kSupportNames, word), "a feature's state", word);
  }
}

CaseResult read_result(const Report& report, const Json& json) {
  const std::string word = json.at("expected");
  const auto expected = support::named<conformance::Expected>(conformance::kExpectedNames, word);
  CaseResult result{json.at("id"), json.at("suite"), known(expected, "an expectation", word),
                    read_verdicts(report, json.at("verdicts"))};
  if (std::ranges::count(report.suites, result.suite, &SuiteResult::name) == 0)
    throw std::invalid_argument(
        fmt::format("the suite of the case \"{}\" is not in its summary", result.id));
  result.fingerprint = support::text_at(json, "fingerprint");
  for (const Json& each : json.at("causes")) {
    const CauseOfCase& cause =
        result.causes.emplace_back(CauseOfCase{each.at("id"), read_class_and_rule(each)});
    const auto found = report.causes.find(cause.id);
    if (found == report.causes.end() || !found->second.members.contains(cause.own)) {
      throw std::invalid_argument(
          fmt::format("the causes of the case \"{}\" are not among its own", result.id));
    }
  }
  for (const auto& [name, why] : json.value("inconclusive", std::map<std::string, std::string>())) {
    result.shows_nothing[index_named(report, name)] = why;
  }
  for (const std::string& name : json.value("regressed", std::vector<std::string>()))
    result.regressed.insert(index_named(report, name));
  return result;
}

Report read(Json json, const Folder& folder) {
  if (json.value("schema_version", 0) == 1) upgrade_from_schema_1(json);
  if (json.value("schema_version", 0) != kSchemaVersion)
    throw std::invalid_argument("\"schema_version\" is not 1 or 2");
  Report report;
  json.at("run").get_to(report.run);
  const Json& gate = json.at("gate");
  report.gate = {.under_test = gate.at("under_test"),
                 .also_gated = gate.value("also_gated", std::set<std::string>()),
                 .fail_on_new = gate.at("fail_on_new"),
                 .has_baseline = gate.value("baseline", false),
                 .baseline_file = support::text_at(gate, "baseline_file"),
                 .recorded = support::text_at(gate, "outcome") == "recorded",
                 .against = support::text_at(gate, "against"),
                 .notes = gate.value("notes", std::vector<std::string>())};
  for (const Json& each : json.at("implementations")) read_implementation(report, each);
  for (const Json& suite : json.at("summary").at("suites")) {
    report.suites.push_back(read_suite(report, suite));
  }
  for (const Json& each : json.at("causes")) report.add(read_cause(report, each, folder));
  json.at("no_longer_seen").get_to(report.no_longer_seen);
  if (json.contains("coverage")) report.coverage = read_coverage(json.at("coverage"));
  report.lists_cases = json.contains("cases");
  if (!report.lists_cases) return report;
  for (const Json& each : json.at("cases")) report.cases.push_back(read_result(report, each));
  return report;
}

support::Fallible<Report> read_report_file(const std::string& file, Reproducers reproducers) {
  auto contents = support::read_file(file);
  if (!contents) return support::failure(contents.error());
  auto json = support::parse_json(input::decode_text(std::move(*contents)));
  if (!json) return support::failure(fmt::format("{}: not a report: {}", file, json.error()));
  try {
    return read(std::move(*json), {support::parent_of(file), reproducers});
  } catch (const Json::exception& error) {
    return support::failure(fmt::format("{}: not a report: {}", file, support::describe(error)));
  } catch (const std::invalid_argument& error) {
    return support::failure(fmt::format("{}: cannot be read as a report: {}", file, error.what()));
  }
}

}  // namespace

support::Fallible<Report> read_report(const std::string& path, Reproducers reproducers) {
  const std::string file = support::is_directory(path) ? path + "/report.json" : path;
  auto report = support::within_memory(file, [&] { return read_report_file(file, reproducers); });
  if (report) report->path = path;
  return report;
}

}  // namespace dervish::differential
