#include "differential/views/folder.h"

#include <unistd.h>

#include <set>

#include "differential/coverage/lines.h"
#include "differential/report/report_writer.h"
#include "differential/report/reproducer.h"
#include "differential/runner/threads.h"
#include "differential/views/views.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

// None if there is no report that can be read: what is not known to be ours is left alone.
std::set<std::string> stems_in(const std::string& report_file) {
  const auto text = support::read_file(report_file);
  // The cases are most of the text, and nothing here needs them.
  const auto without_cases = [](int depth, auto event, const nlohmann::json& parsed) {
    return depth != 1 || event != nlohmann::json::parse_event_t::key || parsed != "cases";
  };
  const auto json = nlohmann::json::parse(text.value_or(""), without_cases, false);
  std::set<std::string> stems;
  if (!json.contains("schema_version")) return stems;
  for (const std::string list : {"divergences", "causes"}) {
    for (const auto& item : json.value(list, nlohmann::json::array())) {
      const auto id = item.find("id");
      if (id == item.end() || !id->is_string() || !is_safe_id(id->get<std::string>())) continue;
      const ReportedCause cause{id->get<std::string>()};
      if (list == "causes") {
        stems.insert({reproducer_stem(cause), control_stem(cause)});
      } else {
        stems.insert(reproducer_stem(cause.id));
      }
    }
  }
  return stems;
}

}  // namespace

support::Fallible<void> write_report(const Report& report, const std::string& directory) {
  std::set<std::string> stems;
  std::string junit;
  std::vector<ReproducerFile> reproducers;
  const auto add = [&](const conformance::Case& test_case, const std::string& stem) {
    stems.insert(stem);
    std::ranges::move(reproducer_files(test_case, directory + "/" + stem),
                      std::back_inserter(reproducers));
  };
  // This takes about as long as the JSON and the page.
  auto beside = start_job([&] {
    stems = stems_in(directory + "/report.json");
    junit = junit_view(report);
    for (const auto& [id, row] : report.by_rule) add(row.example, reproducer_stem(id));
    for (const auto& [id, reported] : report.causes) {
      add(reported.reproducer.test_case, reproducer_stem(reported));
      if (reported.control) add(reported.control->test_case, control_stem(reported));
    }
  });
  const support::Json json = report_json(report);
  const std::string html = html_view(report, json);
  const std::string markdown = markdown_view(report);
  const std::string text = support::to_text(json, 1);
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
