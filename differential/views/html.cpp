// The page is page.html with its style, its script and the report put in. The script draws it.
#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "conformance/suites/compress.h"
#include "differential/report/gate_result.h"
#include "differential/report/reproducer.h"
#include "differential/views/agenda.h"
#include "differential/views/difference.h"
#include "differential/views/inputs.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"
#include "input/base64.h"
#include "page_text.h"
#include "printing/tree.h"
#include "printing/words.h"
#include "support/json.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using support::Json;

constexpr std::size_t kMostObjects = 6;
constexpr std::size_t kMostFindings = 20;
// Of a large object, only its start and what surrounds a finding go into the page.
constexpr std::size_t kOpeningBytes = 4096;
constexpr std::size_t kSurroundingBytes = 256;
constexpr std::size_t kContextBytes = 6;
constexpr std::size_t kMostMarkedBytes = 48;

// Values that many causes and cases share, each kept once.
class Table {
 public:
  std::size_t index_of(Json value) {
    const auto [found, fresh] = indexes_.emplace(support::to_text(value), values.size());
    if (fresh) values.push_back(std::move(value));
    return found->second;
  }

  Json values = Json::array();

 private:
  std::map<std::string, std::size_t> indexes_;
};

// Each row is [offset, length, depth, name, type, value]; null stands where rows are left out.
Json tree_of(Bytes der, x509::ObjectType type, const std::vector<Finding>& findings) {
  Json rows = Json::array();
  printing::for_each_row(der, type, findings, {}, [&](const printing::TreeRow& row) {
    const auto near = [&row](const Finding& finding) {
      return row.offset < finding.offset + kSurroundingBytes &&
             finding.offset < row.offset + row.length + kSurroundingBytes;
    };
    if (row.offset < kOpeningBytes || std::ranges::any_of(findings, near)) {
      rows.push_back({row.offset, row.length, row.depth, row.name, row.type, row.value});
    } else if (!rows.empty() && !rows.back().is_null()) {
      rows.push_back(nullptr);
    }
  });
  return rows;
}

Json mark_of(const Finding& finding, Bytes der, bool causes) {
  const std::size_t lead = std::min(finding.offset, kContextBytes);
  const bool cut = finding.length > kMostMarkedBytes;
  const Bytes shown = der.take(printing::public_size(der));
  const Bytes from = shown.drop(finding.offset);
  return {{"rule", to_string(finding.rule)},
          {"clause", finding.clause.text()},
          {"message", finding.message},
          {"field", finding.field},
          {"offset", finding.offset},
          {"length", finding.length},
          {"causes", causes},
          {"before", to_hex(shown.drop(finding.offset - lead).take(lead))},
          {"bytes", to_hex(from.take(std::min(finding.length, kMostMarkedBytes)))},
          {"after", cut ? "" : to_hex(from.drop(finding.length).take(kContextBytes))}};
}

// The objects that break the rule, or else those with other faults, or else any.
Json objects_of(const conformance::Case& test_case, std::optional<Rule> rule, Table& trees) {
  std::vector<path::PathFinding> all = findings_behind(test_case, rule);
  const auto causes = [rule](const Finding& each) { return each.rule == rule; };
  const bool caused = std::ranges::any_of(all, causes);
  std::erase_if(all, [&](const Finding& each) {
    return caused ? !causes(each) : each.kind == Kind::kAdvice;
  });
  all.resize(std::min(all.size(), kMostFindings));
  std::vector<path::Source> sources;
  for (const path::PathFinding& finding : all) {
    if (std::ranges::find(sources, finding.source) == sources.end())
      sources.push_back(finding.source);
  }
  if (sources.empty()) sources = test_case.sources();
  if (test_case.parses_only) sources = {sources.back()};
  sources.resize(std::min(sources.size(), kMostObjects));

  Json objects = Json::array();
  for (const path::Source source : sources) {
    const Bytes der = test_case.object(source);
    const auto type = conformance::object_type(source.role);
    std::vector<Finding> findings;
    for (const path::PathFinding& finding : all) {
      if (finding.source == source) findings.push_back(static_cast<const Finding&>(finding));
    }
    std::ranges::stable_sort(findings, {}, &Finding::offset);
    Json marks = Json::array();
    for (const Finding& finding : findings) marks.push_back(mark_of(finding, der, causes(finding)));
    objects.push_back({{"role", to_string(source.role)},
                       {"name", printing::name_in(der, type)},
                       {"tree", trees.index_of(tree_of(der, type, findings))},
                       {"marks", std::move(marks)}});
  }
  return objects;
}

std::string inputs_text(const conformance::Case& test_case) {
  if (test_case.parses_only) return "One object, which is only parsed";
  std::string text =
      fmt::format("{}, {}, 1 target, {}", printing::counted(test_case.anchors.size(), "anchor"),
                  printing::counted(test_case.intermediates.size(), "intermediate"),
                  printing::counted(test_case.crls.size(), "CRL"));
  if (const std::size_t count = test_case.ocsp_responses.size(); count != 0)
    text += ", " + printing::counted(count, "OCSP response");
  for (const Input& input : inputs_of(test_case)) {
    if (!input.value.empty()) text += fmt::format(" · {}: {}", input.name, input.value);
  }
  return text;
}

// Each line is [depth, reproducer, control, marked].
Json differences_of(const ReportedCause& reported) {
  Json all = Json::array();
  if (!reported.control) return all;
  for (const Difference& each :
       differences_between(reported.reproducer.test_case, reported.control->test_case)) {
    Json lines = Json::array();
    for (const DifferenceLine& line : each.lines)
      lines.push_back({line.depth, line.reproducer, line.control, line.marked});
    all.push_back({{"where", each.where}, {"lines", std::move(lines)}, {"more", each.left_out}});
  }
  return all;
}

// Each is its path in the report's folder, and its text.
Json files_of(const ReportedCause& reported) {
  std::vector<ReproducerFile> files =
      reproducer_files(reported.cases_to_replay(), reproducer_stem(reported));
  if (reported.control) {
    std::ranges::move(reproducer_files({&reported.control->test_case, 1}, control_stem(reported)),
                      std::back_inserter(files));
  }
  Json all = Json::array();
  for (ReproducerFile& file : files)
    all.push_back(Json::array({file.path, std::move(file.contents)}));
  return all;
}

Json worklists_of(const Report& report, const std::vector<Worklist>& lists) {
  Json all = Json::array();
  for (const Worklist& list : lists) {
    Json ids = Json::array();
    std::map<Class, std::size_t> counts;
    for (const ReportedCause* reported : list.causes) {
      ids.push_back(reported->id);
      ++counts[reported->cause.kind];
    }
    Json tally = Json::array();
    for (const auto& [kind, count] : counts)
      tally.push_back(Json::array({to_string(kind), class_count(kind, count)}));
    const std::vector<Excuse> excuses = inconclusive_of(report, list.implementation);
    Json reasons = Json::array();
    for (const Excuse& each : excuses) reasons.push_back(Json::array({each.cases, each.why}));
    all.push_back({{"implementation", list.implementation},
                   {"causes", std::move(ids)},
                   {"news", list.news},
                   {"tally", std::move(tally)},
                   {"needs", needs_of(report, list.implementation)},
                   {"inconclusive", inconclusive_text(excuses)},
                   {"inconclusive_because", std::move(reasons)}});
  }
  return all;
}

void add_agenda(Json& data, const Report& report, const Agenda& agenda) {
  data["agenda"] = {{"first", worklists_of(report, agenda.first)},
                    {"others", worklists_of(report, agenda.others)},
                    {"has_precedent", has_precedent(report)},
                    {"next_steps", next_steps(report)}};
  for (std::size_t index = 0; index <= static_cast<std::size_t>(Class::kLenient); ++index) {
    const auto kind = static_cast<Class>(index);
    data["meanings"][std::string(to_string(kind))] = class_meaning(kind);
  }
  data["score_parts"] = part_names(report);
  for (std::size_t index = 0; index < report.suites.size(); ++index) {
    Json& parts = data["summary"]["suites"][index]["parts"];
    for (const Score& score : report.suites[index].scores) parts.push_back(parts_of(score));
  }
}

// report.json, with more on each cause and with its cases packed.
Json page_data(const Report& report, const Agenda& agenda, const Json& json) {
  Json data;
  for (const auto& item : json.items()) {
    if (item.key() != "cases") data[item.key()] = item.value();
  }
  if (report.coverage) data["coverage"].erase("raw");
  data["gate"].erase("passed");
  add_agenda(data, report, agenda);
  Table trees;

  for (Json& cause : data["causes"]) {
    const ReportedCause& reported = report.causes.at(cause["id"].get<std::string>());
    const conformance::Case& shown = reported.reproducer.test_case;
    const std::string id = support::shell_word(reported.id);
    cause.erase("findings");
    cause["description"] = shown.description;
    cause["inputs"] = inputs_text(shown);
    cause["objects"] = objects_of(shown, reported.cause.rule, trees);
    cause["standing"] = standing_of(report, reported);
    cause["differences"] = differences_of(reported);
    cause["bug_report"] = bug_report(report, reported);
    cause["files"] = files_of(reported);
    cause["commands"] = Json::array(
        {replay_command(report, reported), cause.at("openssl_command"),
         "dervish bug-report . " + id, replay_command(report, reported, ". --cause " + id),
         "dervish export --report . --cause " + id + " --out suite.json"});
  }
  Table verdicts;
  Table causes_of_cases;
  Json cases = Json::array();
  for (std::size_t index = 0; index < report.cases.size(); ++index) {
    const Json& each = json["cases"][index];
    Json answers = Json::array();
    for (const Json& verdict : each["verdicts"]) answers.push_back(verdicts.index_of(verdict));
    Json causes = Json::array();
    for (const Json& cause : each["causes"]) causes.push_back(causes_of_cases.index_of(cause));
    cases.push_back(Json::array({each["id"], each["expected"], answers, causes}));
  }
  data["causes_of_cases"] = std::move(causes_of_cases.values);
  data["trees"] = std::move(trees.values);

  data["verdicts"] = std::move(verdicts.values);
  data["cases"] = std::move(cases);
  return data;
}

std::string terms_of(const Report& report) {
  std::vector<std::string> gated;
  for (std::size_t index = 0; index < report.implementations.size(); ++index) {
    if (report.is_gated(index)) gated.push_back(report.implementations[index].name);
  }
  const Gate& gate = report.gate;
  return fmt::format("{}. Gated: {}.",
                     !gate.against.empty()         ? "Compared with " + gate.against
                     : !gate.baseline_file.empty() ? "Baseline: " + gate.baseline_file
                     : has_precedent(report)       ? "With a baseline"
                                                   : "No baseline",
                     fmt::join(gated, ", "));
}

std::string gate_lines(const Report& report, const GateResult& gate) {
  std::string text;
  for (const std::string& line : gate.failed() ? gate.failures : std::vector{gate.finding})
    text += "<p class=\"reason\">" + xml_text(line) + ".</p>";
  if (!gate.ungated.empty()) text += "<p>" + xml_text(gate.ungated) + "</p>";
  for (const std::string& note : report.gate.notes) text += "<p>" + xml_text(note) + "</p>";
  return text + "<p class=\"terms\">" + xml_text(terms_of(report)) + "</p>";
}

std::string without_script(const Report& report, const Agenda& agenda) {
  std::string text;
  for (const Worklist& list : agenda.first) {
    text += fmt::format("<h2>{}</h2><p>{}</p><ol>\n",
                        xml_text(report.implementations[list.implementation].name),
                        tally_of(list.causes));
    for (const ReportedCause* reported : list.causes) {
      text += fmt::format("<li>{} {}: {} ({}) {}</li>\n", standing_of(report, *reported),
                          to_string(reported->cause.kind), xml_text(reported->cause.title),
                          xml_text(clause_of(*reported).text()), xml_text(claim_text(*reported)));
    }
    text += "</ol>";
  }
  return text;
}

}  // namespace

std::string html_view(const Report& report, const Json& json) {
  const Agenda agenda = agenda_of(report);
  const GateResult gate = gate_result(report);
  return fmt::format(
      fmt::runtime(kPageHtml), fmt::arg("style", kPageCss), fmt::arg("script", kPageJs),
      fmt::arg("title", gate.in_title), fmt::arg("heading", gate.heading),
      fmt::arg("tone", gate.failed()                          ? "red"
                       : gate.outcome == GateOutcome::kPassed ? "green"
                                                              : "grey"),
      fmt::arg("gate", gate_lines(report, gate)), fmt::arg("headline", xml_text(agenda.headline)),
      fmt::arg("fallback", without_script(report, agenda)),
      fmt::arg("data", input::encode_base64(conformance::deflate(
                           support::to_text(page_data(report, agenda, json))))));
}

}  // namespace dervish::differential
