#include <stdexcept>

#include <fmt/format.h>

#include "conformance/input/text.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/load.h"
#include "differential/report/report.h"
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
    suite.scores.push_back({score.at("agreed"), score.at("diverged"), score.at("unsupported"),
                            score.at("unanswered")});
  }
  return suite;
}

Divergence read_divergence(const Report& report, const Json& json) {
  Divergence divergence;
  const std::string kind = json.at("class");
  divergence.kind = known(parse_class(kind), "a class", kind);
  if (const std::string rule = json.at("rule"); !rule.empty()) {
    divergence.rule = known(parse_rule(rule), "a rule of this version of Dervish", rule);
  }
  divergence.explanation = json.at("explanation");
  divergence.detail = json.at("detail");
  const std::string name = json.at("implementation");
  std::optional<std::size_t> index;
  for (std::size_t each = 0; each < report.implementations.size(); ++each) {
    if (report.implementations[each].name == name) index = each;
  }
  divergence.implementation = known(index, "one of its implementations", name);
  divergence.id = json.at("id");
  if (!is_divergence_id(divergence.id)) {
    throw std::invalid_argument(fmt::format("\"{}\" is not an id", divergence.id));
  }
  return divergence;
}

Entry read_entry(const Report& report, const Json& json, const std::string& directory) {
  Entry entry{.divergence = read_divergence(report, json),
              .count = json.at("count"),
              .verdicts = read_verdicts(report, json.at("verdicts")),
              .known = json.at("known"),
              .known_because = json.at("known_because")};
  json.at("suites").get_to(entry.suites);
  json.at("notes").get_to(entry.notes);
  const std::string file = fmt::format("{}/{}", directory, support::text_at(json, "reproducer"));
  auto cases = json.contains("example")
                   ? conformance::read_limbo(json.at("example"))
                   : conformance::load_suite(file).map([](auto suite) { return suite.cases; });
  if (!cases) throw std::invalid_argument(cases.error());
  if (cases->size() != 1) throw std::invalid_argument(file + " is not a suite of one case");
  entry.example = std::move(cases->front());
  return entry;
}

Report read(const Json& json, const std::string& directory) {
  if (json.value("schema_version", 0) != 1) {
    throw std::invalid_argument("\"schema_version\" is not 1");
  }
  Report report;
  json.at("run").get_to(report.run);
  report.gate = {json.at("gate").at("under_test"), json.at("gate").at("fail_on_new")};
  for (const Json& each : json.at("implementations")) {
    Implementation& implementation =
        report.implementations.emplace_back(Implementation{each.at("name"), each.at("version")});
    each.at("settings").get_to(implementation.settings);
    each.at("supports").get_to(implementation.supports);
    implementation.command = support::text_at(each, "command");
  }
  for (const Json& suite : json.at("summary").at("suites")) {
    report.suites.push_back(read_suite(report, suite));
  }
  for (const Json& each : json.at("divergences")) {
    Entry entry = read_entry(report, each, directory);
    report.entries[each.at("id")] = std::move(entry);
  }
  json.at("no_longer_seen").get_to(report.no_longer_seen);
  report.lists_cases = json.contains("cases");
  if (!report.lists_cases) return report;
  for (const Json& each : json.at("cases")) {
    const std::string word = each.at("expected");
    const auto expected = support::named<conformance::Expected>(conformance::kExpectedNames, word);
    report.cases.push_back({each.at("id"), each.at("suite"),
                            known(expected, "an expectation", word),
                            read_verdicts(report, each.at("verdicts")),
                            each.at("divergences").get<std::vector<std::string>>()});
    for (const std::string& id : report.cases.back().divergences) {
      if (report.entries.contains(id)) continue;
      throw std::invalid_argument(fmt::format("\"{}\" is not one of its divergences", id));
    }
  }
  return report;
}

}  // namespace

support::Fallible<Report> read_report(const std::string& path) {
  const std::string file = support::is_directory(path) ? path + "/report.json" : path;
  auto contents = support::read_file(file);
  if (!contents) return support::failure(contents.error());
  try {
    return read(Json::parse(conformance::decode_text(std::move(*contents))),
                support::parent_of(file));
  } catch (const Json::exception& error) {
    return support::failure(fmt::format("{}: not a report: {}", file, support::describe(error)));
  } catch (const std::invalid_argument& error) {
    return support::failure(fmt::format("{}: cannot be read as a report: {}", file, error.what()));
  }
}

}  // namespace dervish::differential
