#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "differential/report/coverage_json.h"
#include "differential/report/report.h"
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
    // Earlier versions added the peer's standard error, which is for the terminal only.
    Verdict& read = verdicts.back();
    if (const std::size_t colon = read.native.find(": ");
        read.answer == Answer::kCrash && colon != std::string::npos) {
      read.log = read.native.substr(colon + 2);
      read.native.resize(colon);
    }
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

Judgement read_judgement(const Json& json) {
  const std::string kind = json.at("class");
  Judgement judgement{known(parse_class(kind), "a class", kind),
                      {},
                      json.at("explanation"),
                      support::text_at(json, "detail")};
  if (const std::string rule = json.at("rule"); !rule.empty()) {
    judgement.rule = known(parse_rule(rule), "a rule of this version of Dervish", rule);
  }
  return judgement;
}

// The folder of the reproducers; absent if they are not wanted.
using Folder = std::optional<std::string>;

// A snapshot has the case under `inside`, and a report has the name of its file under `beside`.
// Only an unstable answer has an `earlier` case.
conformance::Case read_case(const Json& json, const char* inside, const char* beside,
                            const Folder& folder,
                            std::optional<conformance::Case>* earlier = nullptr) {
  if (!folder) return {.id = support::text_at(json, "case")};
  const std::string file = fmt::format("{}/{}", *folder, support::text_at(json, beside));
  auto cases = json.contains(inside)
                   ? conformance::read_limbo(json.at(inside))
                   : conformance::load_suite(file).map([](auto suite) { return suite.cases; });
  if (!cases) throw std::invalid_argument(cases.error());
  if (cases->size() == 2 && earlier != nullptr) {
    *earlier = cases->front();
  } else if (cases->size() != 1) {
    throw std::invalid_argument(file + " is not a suite of one case");
  }
  return std::move(cases->back());
}

bool has_corpus(const std::set<std::string>& suites) {
  return std::ranges::any_of(suites, [](const std::string& name) {
    return name.starts_with("campaign-") && name.find("-corpus") != std::string::npos;
  });
}

RuleSummary read_row(const Report& report, const Json& json, const Folder& folder) {
  RuleSummary row{.divergence = {read_judgement(json),
                                 index_named(report, json.at("implementation")), read_id(json)},
                  .count = json.at("count"),
                  .causes = json.value("causes", std::set<std::string>()),
                  .example = read_case(json, "example", "reproducer", folder),
                  .verdicts = read_verdicts(report, json.at("verdicts")),
                  .known = json.at("known"),
                  .known_because = json.at("known_because")};
  json.at("suites").get_to(row.suites);
  json.at("notes").get_to(row.notes);
  return row;
}

ReportedCause read_cause(const Report& report, const Json& json, const Folder& folder) {
  const std::string name = json.at("implementation");
  std::optional<conformance::Case> earlier;
  ReportedCause reported{.id = read_id(json),
                         .implementation = index_named(report, name),
                         .cause = {read_judgement(json)},
                         .count = json.at("count"),
                         .reproducer = {read_case(json, "example", "reproducer", folder, &earlier),
                                        read_verdicts(report, json.at("verdicts"))},
                         .earlier = earlier,
                         .of_verdict = json.at("shown_by") != "reading",
                         .shrunk = json.at("shrunk"),
                         .undiagnosed = json.at("shown_by") == "earlier-report",
                         .known = json.at("known"),
                         .known_because = json.at("known_because")};
  json.at("suites").get_to(reported.suites);
  reported.companions = json.value("companions", reported.companions);
  // A checkpoint has not been through the gate.
  if (reported.known || (!report.gate.has_baseline && report.gate.against.empty()))
    reported.worse = json.at("regressed");
  reported.excused = report.gate.has_baseline && !reported.known && json.at("regressed") == 0;
  reported.milder_before = parse_class(support::text_at(json, "known_class"));
  // Earlier versions did not say which of such a campaign's cases came from the corpus.
  if (!json.contains("from_corpus"))
    reported.reproducer.test_case.from_corpus = has_corpus(reported.suites);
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
  } else if (clause.starts_with("RFC ") && clause.ends_with(')')) {
    cause.section = clause.substr(0, clause.rfind(" ("));  // An update, without its year.
  }
  return reported;
}

// In a report from before there were causes, each row stands for one until it is diagnosed.
void stand_in_for_causes(Report& report) {
  for (auto& [id, row] : report.by_rule) {
    const Divergence& divergence = row.divergence;
    const std::string key =
        id.substr(std::min(id.size(), report.implementation_of(row).size() + 1));
    report.causes[id] = {
        .id = id,
        .implementation = divergence.implementation,
        .cause = untraced(
            divergence, key,
            divergence.rule ? std::string(info(*divergence.rule).summary) : divergence.explanation),
        .count = row.count,
        .suites = row.suites,
        .reproducer = {row.example, row.verdicts},
        .of_verdict = divergence.detail != kParseOnly,
        .undiagnosed = true,
        .known = row.known,
        .known_because = row.known_because};
    report.causes[id].reproducer.test_case.from_corpus = has_corpus(row.suites);
    row.causes = {id};
  }
}

void read_implementation(Report& report, const Json& json) {
  Implementation& implementation =
      report.implementations.emplace_back(Implementation{json.at("name"), json.at("version")});
  json.at("settings").get_to(implementation.settings);
  json.at("supports").get_to(implementation.supports);
  implementation.has_own_command = json.value("own_command", json.contains("command"));
  Showing& showing = report.showings.emplace_back(
      Showing{.needs = json.value("needs", std::vector<std::string>()),
              .doubts = json.value("doubts", std::set<std::string>()),
              .changes = {.unknown = json.value("not_in_baseline", false)}});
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
                    read_verdicts(report, json.at("verdicts")),
                    json.at("divergences").get<std::vector<std::string>>()};
  result.causes = json.value("causes", result.divergences);
  result.fingerprint = support::text_at(json, "fingerprint");
  for (const std::string& id : result.divergences) {
    if (!report.by_rule.contains(id))
      throw std::invalid_argument(fmt::format("\"{}\" is not one of its divergences", id));
  }
  const auto is_cause = [&report](const std::string& id) { return report.causes.contains(id); };
  if (result.causes.size() != result.divergences.size() ||
      !std::ranges::all_of(result.causes, is_cause)) {
    throw std::invalid_argument(
        fmt::format("the causes of the case \"{}\" are not among its own", result.id));
  }
  for (const auto& [name, why] : json.value("inconclusive", std::map<std::string, std::string>())) {
    result.shows_nothing[index_named(report, name)] = why;
  }
  for (const std::string& name : json.value("regressed", std::vector<std::string>()))
    result.regressed.insert(index_named(report, name));
  return result;
}

// An earlier report's scores do not say how many verdicts are allowed, but its cases do.
void count_allowed(Report& report) {
  for (const CaseResult& result : report.cases) {
    const auto suite = std::ranges::find(report.suites, result.suite, &SuiteResult::name);
    if (suite == report.suites.end()) continue;
    for (const std::string& id : result.divergences) {
      const Divergence& divergence = report.by_rule.at(id).divergence;
      Score& score = suite->scores.at(divergence.implementation);
      if (is_allowed(divergence.kind) && divergence.detail != kParseOnly &&
          !result.is_right(divergence.implementation) && score.allowed < score.diverged)
        ++score.allowed;
    }
  }
}

Report read(const Json& json, const Folder& folder) {
  if (json.value("schema_version", 0) != 1) {
    throw std::invalid_argument("\"schema_version\" is not 1");
  }
  Report report;
  json.at("run").get_to(report.run);
  const Json& gate = json.at("gate");
  report.gate = {.under_test = gate.at("under_test"),
                 .also_gated = gate.value("also_gated", std::set<std::string>()),
                 .fail_on_new = gate.at("fail_on_new"),
                 .has_baseline = gate.value("baseline", false),
                 .recorded = support::text_at(gate, "outcome") == "recorded",
                 .against = support::text_at(gate, "against"),
                 .notes = gate.value("notes", std::vector<std::string>())};
  for (const Json& each : json.at("implementations")) read_implementation(report, each);
  for (const Json& suite : json.at("summary").at("suites")) {
    report.suites.push_back(read_suite(report, suite));
  }
  for (const Json& each : json.at("divergences")) {
    RuleSummary row = read_row(report, each, folder);
    report.by_rule[each.at("id")] = std::move(row);
  }
  if (json.contains("causes")) {
    for (const Json& each : json.at("causes")) report.add(read_cause(report, each, folder));
  } else {
    stand_in_for_causes(report);
  }
  json.at("no_longer_seen").get_to(report.no_longer_seen);
  if (json.contains("coverage")) report.coverage = read_coverage(json.at("coverage"));
  report.lists_cases = json.contains("cases");
  if (!report.lists_cases) return report;
  for (const Json& each : json.at("cases")) report.cases.push_back(read_result(report, each));
  const Json::json_pointer allowed("/summary/suites/0/scores/dervish/allowed");
  if (!json.contains(allowed)) count_allowed(report);
  return report;
}

support::Fallible<Report> read_report_file(const std::string& file, Reproducers reproducers) {
  auto contents = support::read_file(file);
  if (!contents) return support::failure(contents.error());
  const auto json = support::parse_json(input::decode_text(std::move(*contents)));
  if (!json) return support::failure(fmt::format("{}: not a report: {}", file, json.error()));
  try {
    return read(
        *json, reproducers == Reproducers::kRead ? Folder(support::parent_of(file)) : std::nullopt);
  } catch (const Json::exception& error) {
    return support::failure(fmt::format("{}: not a report: {}", file, support::describe(error)));
  } catch (const std::invalid_argument& error) {
    return support::failure(fmt::format("{}: cannot be read as a report: {}", file, error.what()));
  }
}

}  // namespace

support::Fallible<Report> read_report(const std::string& path, Reproducers reproducers) {
  const std::string file = support::is_directory(path) ? path + "/report.json" : path;
  return support::within_memory(file, [&] { return read_report_file(file, reproducers); });
}

}  // namespace dervish::differential
