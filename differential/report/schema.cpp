// Schema 1 had an index by rule, `divergences`: a row for each implementation, class and rule.
#include "differential/report/schema.h"

#include <algorithm>
#include <map>
#include <stdexcept>

#include <fmt/format.h>

#include "differential/diagnosis/divergence.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

using support::Json;
using support::text_at;

using Rows = std::map<std::string, Json>;  // By id.

Json own_class_and_rule(const Json& row) {
  Json json = {{"class", row.at("class")}, {"rule", row.at("rule")}};
  if (text_at(row, "rule").empty()) json["detail"] = text_at(row, "detail");
  return json;
}

// In a report from before there were causes, each row stands for one until it is diagnosed.
void stand_in_for_causes(Json& report) {
  Json causes = Json::array();
  for (Json& row : report.at("divergences")) {
    row["causes"] = Json::array({row.at("id")});
    Json cause = row;
    cause.update({{"title", row.at(text_at(row, "rule").empty() ? "explanation" : "summary")},
                  {"trigger", nullptr},
                  {"feature", ""},
                  {"in_plain_use", false},
                  {"divergences", row["causes"]},
                  {"regressed", 0},
                  {"control", nullptr},
                  {"shrunk", false},
                  {"shown_by", "earlier-report"}});
    causes.push_back(std::move(cause));
  }
  report["causes"] = std::move(causes);
}

// A peer's standard error followed the colon, and may hold secrets.
void drop_standard_error(Json& verdicts) {
  for (Json& verdict : verdicts) {
    const std::string native = text_at(verdict, "native");
    if (text_at(verdict, "verdict") == "crash")
      verdict["native"] = native.substr(0, native.find(": "));
  }
}

const Json& row_named(const Rows& rows, const std::string& id) {
  const auto found = rows.find(id);
  if (found == rows.end())
    throw std::invalid_argument(fmt::format("\"{}\" is not one of its divergences", id));
  return found->second;
}

// The earliest scores do not say how many verdicts are allowed, but the cases do.
void count_if_allowed(Json& suites, const Json& result, const Json& row) {
  const std::string name = row.at("implementation");
  const Json& verdicts = result.at("verdicts");
  const Json& expected = result.at("expected") == "unknown" ? verdicts.at("dervish").at("verdict")
                                                            : result.at("expected");
  if (!is_allowed(parse_class(text_at(row, "class")).value_or(Class::kUnexplained)) ||
      text_at(row, "detail") == kParseOnly || verdicts.at(name).at("verdict") == expected)
    return;
  for (Json& suite : suites) {
    if (suite.at("name") != result.at("suite")) continue;
    Json& score = suite.at("scores").at(name);
    score["allowed"] = score.value("allowed", std::uint64_t{0}) + 1;
  }
}

// The ids of the cases in each cause and row.
using CaseIds = std::map<std::pair<std::string, std::string>, std::vector<std::string>>;

CaseIds upgrade_cases(Json& report, const Rows& rows) {
  CaseIds all;
  if (!report.contains("cases")) return all;
  const bool has_allowed =
      report.contains(Json::json_pointer("/summary/suites/0/scores/dervish/allowed"));
  for (Json& result : report.at("cases")) {
    const std::vector<std::string> row_ids = result.at("divergences");
    const std::vector<std::string> cause_ids = result.value("causes", row_ids);
    Json causes = Json::array();
    for (std::size_t index = 0; index < row_ids.size(); ++index) {
      const Json& row = row_named(rows, row_ids[index]);
      const std::string cause = index < cause_ids.size() ? cause_ids[index] : "";
      causes.push_back(own_class_and_rule(row));
      causes.back()["id"] = cause;
      all[{cause, row_ids[index]}].push_back(result.at("id"));
      if (!has_allowed) count_if_allowed(report.at("summary").at("suites"), result, row);
    }
    result["causes"] = std::move(causes);
    result.erase("divergences");
    drop_standard_error(result.at("verdicts"));
  }
  return all;
}

// A campaign lists no cases. Where one of its rows has several causes and one of those several
// rows, all that is known is that they share a case.
Json member_of(const Json& cause, const Json& row, const CaseIds& case_ids) {
  Json member = own_class_and_rule(row);
  for (const char* key : {"summary", "clause", "clause_url"}) member[key] = row.at(key);
  const auto listed = case_ids.find({text_at(cause, "id"), text_at(row, "id")});
  if (listed != case_ids.end()) {
    member.update({{"count", listed->second.size()}, {"example", listed->second.front()}});
  } else if (row.at("causes").size() == 1) {
    member.update({{"count", row.at("count")}, {"example", row.at("case")}});
  } else if (cause.at("divergences").size() == 1) {
    member.update({{"count", cause.at("count")}, {"example", cause.at("case")}});
  } else {
    member.update({{"count", 1}, {"example", ""}});
  }
  return member;
}

bool is_from_corpus(const std::vector<std::string>& suites) {
  return std::ranges::any_of(suites, [](const std::string& name) {
    return name.starts_with("campaign-") && name.find("-corpus") != std::string::npos;
  });
}

}  // namespace

void upgrade_from_schema_1(Json& report) {
  if (!report.contains("causes")) stand_in_for_causes(report);
  Rows rows;
  for (Json& row : report.at("divergences")) {
    const std::string id = row.at("id");
    rows[id] = std::move(row);
  }
  report.erase("divergences");
  const CaseIds case_ids = upgrade_cases(report, rows);
  for (Json& cause : report.at("causes")) {
    Json members = Json::array();
    for (const std::string& id : cause.at("divergences").get<std::vector<std::string>>())
      members.push_back(member_of(cause, row_named(rows, id), case_ids));
    cause.erase("divergences");
    // It does not say which of such a campaign's cases came from the corpus.
    const bool from_corpus = cause.value("from_corpus", is_from_corpus(cause.at("suites")));
    cause.update(
        {{"members", std::move(members)}, {"cases", nullptr}, {"from_corpus", from_corpus}});
    drop_standard_error(cause.at("verdicts"));
    if (cause.contains("control_verdicts")) drop_standard_error(cause.at("control_verdicts"));
  }
  for (Json& each : report.at("implementations")) {
    const bool own_command = each.value("own_command", each.contains("command"));
    each["own_command"] = own_command;
  }
  report["schema_version"] = kSchemaVersion;
}

}  // namespace dervish::differential
