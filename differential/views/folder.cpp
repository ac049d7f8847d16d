#include "differential/views/folder.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "conformance/suites/compress.h"
#include "differential/coverage/lines.h"
#include "differential/report/cause_suite.h"
#include "differential/report/report_writer.h"
#include "differential/report/reproducer.h"
#include "differential/runner/threads.h"
#include "differential/views/views.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

namespace fs = std::filesystem;

// What Dervish has written into a folder before.
struct EarlierReport {
  std::set<std::string> stems;
  std::set<std::string> case_files;
  bool has_coverage = false;
};

// Empty if there is no report that can be read: what is not known to be ours is left alone.
EarlierReport earlier_report(const std::string& directory) {
  const auto text = support::read_file(directory + "/report.json");
  // The cases are most of the text, and nothing here needs them.
  const support::Json json =
      support::parse_json(text.value_or(""), {"cases", [](const support::Json& /*each*/) {}})
          .value_or(nullptr);
  EarlierReport earlier;
  if (!json.contains("schema_version")) return earlier;
  earlier.has_coverage = json.contains("coverage");
  for (const support::Json& item : json.value("causes", support::Json::array())) {
    const ReportedCause cause{support::text_at(item, "id")};
    if (!is_safe_id(cause.id)) continue;
    earlier.stems.insert({reproducer_stem(cause), control_stem(cause)});
    earlier.case_files.insert(cases_file(cause));
  }
  // Schema 1 also had a reproducer for each class and rule.
  for (const support::Json& row : json.value("divergences", support::Json::array())) {
    const std::string id = support::text_at(row, "id");
    if (is_safe_id(id)) earlier.stems.insert("reproducers/" + id);
  }
  return earlier;
}

// Each case has one line. They are most of the file, and people read the rest.
std::string report_text(const support::Json& json) {
  support::Json rest = support::Json::object();
  for (const auto& item : json.items()) {
    if (item.key() != "cases") rest[item.key()] = item.value();
  }
  std::string text = support::to_text(rest, 1);
  if (!json.contains("cases")) return text;
  text.erase(text.rfind("\n}")).append(",\n \"cases\": [\n");
  for (const support::Json& each : json["cases"])
    text.append(&each == &json["cases"].front() ? " " : ",").append(support::to_text(each));
  return text + " ]\n}\n";
}

// Each file of a report, and what every version has near its start, white space aside.
constexpr auto kMarks = std::to_array<std::pair<const char*, std::string_view>>({
    {"report.json", R"(,"run":{)"},
    {"checkpoint.json", R"(,"run":{)"},
    {"report.html", "<title>Dervish:"},
    {"junit.xml", R"(<testsuitesname="dervish")"},
    {"summary.md", "##Dervish:"},
});

// Without its white space. It is empty if there is no such file, or nothing in it to lose.
std::string start_of(const std::string& file) {
  constexpr std::size_t kEnough = 400;
  std::error_code ignored;
  std::string start;
  if (!fs::is_regular_file(file, ignored)) return start;
  std::ifstream in(file);
  for (char c = 0; start.size() < kEnough && in >> c;) start += c;
  return start;
}

void remove_abandoned_drafts(const std::string& directory) {
  std::error_code ignored;
  for (const fs::directory_entry& each : fs::directory_iterator(directory, ignored)) {
    const std::string name = support::abandoned_draft_of(each.path().filename()).value_or("");
    const auto is_it = [&name](const auto& mark) { return mark.first == name; };
    if (name == "coverage.info" || std::ranges::any_of(kMarks, is_it)) fs::remove(each, ignored);
  }
  for (const fs::directory_entry& each : fs::recursive_directory_iterator(
           directory + "/reproducers", fs::directory_options::skip_permission_denied, ignored)) {
    if (support::abandoned_draft_of(each.path())) fs::remove(each, ignored);
  }
}

}  // namespace

support::Fallible<void> check_report_folder(const std::string& directory, bool with_coverage) {
  const auto not_ours = [](const std::string& file) {
    return support::failure(file +
                            ": Dervish did not write this file, and will not replace it; move it, "
                            "or give another --out");
  };
  for (const auto& [name, mark] : kMarks) {
    const std::string file = directory + "/" + name;
    const std::string start = start_of(file);
    const bool is_ours = start.find(mark) != std::string::npos &&
                         (!file.ends_with(".json") || start.starts_with(R"({"schema_version":)"));
    if (!start.empty() && !is_ours) return not_ours(file);
  }
  const std::string lcov = directory + "/coverage.info";
  if (with_coverage && !start_of(lcov).empty() && !earlier_report(directory).has_coverage)
    return not_ours(lcov);
  return {};
}

support::Fallible<void> write_report(const Report& report, const std::string& directory) {
  if (auto free = check_report_folder(directory, report.coverage.has_value()); !free) return free;
  remove_abandoned_drafts(directory);
  EarlierReport earlier;
  std::set<std::string>& stems = earlier.stems;
  std::string junit;
  std::vector<ReproducerFile> reproducers;
  const auto add = [&](std::span<const conformance::Case> cases, const std::string& stem) {
    stems.insert(stem);
    std::ranges::move(reproducer_files(cases, directory + "/" + stem),
                      std::back_inserter(reproducers));
  };
  // This takes about as long as the JSON and the page.
  auto beside = start_job([&] {
    earlier = earlier_report(directory);
    junit = junit_view(report);
    for (const auto& [id, reported] : report.causes) {
      add(reported.cases_to_replay(), reproducer_stem(reported));
      if (reported.control) add({&reported.control->test_case, 1}, control_stem(reported));
      if (reported.cases.empty()) continue;
      reproducers.push_back(
          {directory + "/" + cases_file(reported), conformance::compress(cases_text(reported))});
    }
  });
  const support::Json json = report_json(report);
  const std::string html = html_view(report, json);
  const std::string markdown = markdown_view(report);
  const std::string text = report_text(json);
  beside.get();

  std::vector<support::FileContents> files;
  std::set<std::string_view> current;
  for (const ReproducerFile& file : reproducers) {
    files.push_back({file.path, file.contents});
    current.insert(file.path);
  }
  files.insert(files.end(), {{directory + "/report.html", html},
                             {directory + "/junit.xml", junit},
                             {directory + "/summary.md", markdown},
                             {directory + "/report.json", text}});
  const std::string lcov = report.coverage ? lcov_text(*report.coverage) : "";
  if (report.coverage) files.push_back({directory + "/coverage.info", lcov});
  if (auto written = support::write_files(files); !written) return written;

  if (earlier.has_coverage && !report.coverage) ::unlink((directory + "/coverage.info").c_str());
  for (const std::string& file : earlier.case_files) {
    const std::string path = directory + "/" + file;
    if (!current.contains(path)) ::unlink(path.c_str());
  }
  for (const std::string& stem : stems) {
    const std::string folder = directory + "/" + stem;
    for (const std::string& path : reproducer_paths(folder)) {
      if (!current.contains(path)) ::unlink(path.c_str());
    }
    // It stays if somebody has put anything else there.
    if (!current.contains(folder + ".json")) ::rmdir(folder.c_str());
  }
  return {};
}

}  // namespace dervish::differential
