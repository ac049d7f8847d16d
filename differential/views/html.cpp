// The page is page.html with its style, its script and the report put in. The script draws it.
#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <dervish/der/time.h>

#include "conformance/explain/tree.h"
#include "conformance/explain/words.h"
#include "differential/views/markup.h"
#include "differential/views/views.h"
#include "page_text.h"
#include "support/json.h"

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

// Values that many entries share, each kept once.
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
  conformance::for_each_row(der, type, findings, {}, [&](const conformance::TreeRow& row) {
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
  const Bytes shown = der.take(conformance::public_size(der));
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

// The objects that break the entry's rule, or else those with other faults, or else any.
Json objects_of(const Entry& entry, Table& trees) {
  std::vector<path::PathFinding> all = findings_behind(entry.example, entry.divergence.rule);
  const auto causes = [&entry](const Finding& each) { return each.rule == entry.divergence.rule; };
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
  if (sources.empty()) sources = entry.example.sources();
  sources.resize(std::min(sources.size(), kMostObjects));

  Json objects = Json::array();
  for (const path::Source source : sources) {
    const Bytes der = entry.example.object(source);
    const auto type = conformance::object_type(source.role);
    std::vector<Finding> findings;
    for (const path::PathFinding& finding : all) {
      if (finding.source == source) findings.push_back(static_cast<const Finding&>(finding));
    }
    std::ranges::stable_sort(findings, {}, &Finding::offset);
    Json marks = Json::array();
    for (const Finding& finding : findings) marks.push_back(mark_of(finding, der, causes(finding)));
    objects.push_back({{"role", to_string(source.role)},
                       {"name", conformance::name_in(der, type)},
                       {"tree", trees.index_of(tree_of(der, type, findings))},
                       {"marks", std::move(marks)}});
  }
  return objects;
}

std::string inputs_of(const conformance::Case& scenario) {
  const path::Options& options = scenario.options;
  return fmt::format("{}, {}, {}, {}; {}, {}, at {}",
                     conformance::counted(scenario.anchors.size(), "anchor"),
                     conformance::counted(scenario.intermediates.size(), "intermediate"),
                     "1 target", conformance::counted(scenario.crls.size(), "CRL"),
                     to_string(options.profiles.base()), to_string(options.strictness),
                     options.time ? der::format_time(*options.time) : "the time of the run");
}

// report.json, with more on each divergence and with its cases packed.
Json page_data(const Report& report, const Json& json) {
  Json data;
  for (const auto& item : json.items()) {
    if (item.key() != "cases") data[item.key()] = item.value();
  }
  Table trees;
  for (Json& divergence : data["divergences"]) {
    const Entry& entry = report.entries.at(divergence["id"].get<std::string>());
    divergence.erase("findings");
    divergence["description"] = entry.example.description;
    divergence["replay_command"] = replay_command(report, reproducer_stem(entry.divergence.id));
    divergence["inputs"] = inputs_of(entry.example);
    divergence["objects"] = objects_of(entry, trees);
  }
  Table verdicts;
  Json cases = Json::array();
  for (std::size_t index = 0; index < report.cases.size(); ++index) {
    const Json& each = json["cases"][index];
    Json answers = Json::array();
    for (const Json& verdict : each["verdicts"]) answers.push_back(verdicts.index_of(verdict));
    cases.push_back(Json::array({each["id"], each["expected"], answers, each["divergences"]}));
  }
  data["trees"] = std::move(trees.values);
  data["verdicts"] = std::move(verdicts.values);
  data["cases"] = std::move(cases);
  return data;
}

// Without a "<", nothing in the data can close its script element or open a comment.
std::string script_text(const Json& data) {
  std::string text;
  for (const char c : support::to_text(data)) {
    if (c == '<') {
      text += "\\u003c";
    } else {
      text += c;
    }
  }
  return text;
}

std::string without_script(const Report& report) {
  std::string text;
  for (const std::string& failure : report.gate_failures())
    text += "<p>" + xml_text(failure) + "</p>";
  text += "<ul>";
  for (const Entry* entry : report.ranked()) {
    text += fmt::format("<li>{} ({}, {})</li>\n", xml_text(entry->divergence.id),
                        clause_of(*entry).text(), entry->known ? "known" : "new");
  }
  return text + "</ul>";
}

}  // namespace

std::string html_view(const Report& report, const Json& json) {
  return fmt::format(fmt::runtime(kPageHtml), fmt::arg("style", kPageCss),
                     fmt::arg("script", kPageJs),
                     fmt::arg("outcome", report.gate_failures().empty() ? "passed" : "failed"),
                     fmt::arg("fallback", without_script(report)),
                     fmt::arg("data", script_text(page_data(report, json))));
}

}  // namespace dervish::differential
