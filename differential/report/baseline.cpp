#include "differential/report/baseline.h"

#include <algorithm>

#include <fmt/format.h>

#include "conformance/input/text.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

using support::Json;

// Whether the run could have shown the divergence in the way that it was seen before.
bool looked_for(const Report& report, const Baseline::Known& known) {
  const auto is_it = [&known](const Implementation& each) {
    return each.name == known.implementation;
  };
  const auto had_it = [&known](const SuiteResult& suite) {
    return known.suites.contains(suite.name);
  };
  return std::any_of(report.implementations.begin(), report.implementations.end(), is_it) &&
         std::any_of(report.suites.begin(), report.suites.end(), had_it);
}

}  // namespace

support::Fallible<Baseline> Baseline::read(const std::string& path) {
  auto contents = support::read_file(path);
  if (!contents) return support::failure(contents.error());
  try {
    const Json json = Json::parse(conformance::decode_text(std::move(*contents)));
    // A report has all that a baseline needs, and serves as one.
    if (json.value("version", json.value("schema_version", 0)) != 1) {
      return support::failure(path + ": not a baseline of version 1");
    }
    Baseline baseline{.is_report = json.contains("schema_version")};
    for (const Json& entry : json.at("divergences")) {
      baseline.divergences[entry.at("id").get<std::string>()] = {
          support::text_at(entry, "implementation"), support::text_at(entry, "reason"),
          entry.value("suites", std::set<std::string>())};
    }
    return baseline;
  } catch (const Json::exception& error) {
    return support::failure(fmt::format("{}: not a baseline: {}", path, support::describe(error)));
  }
}

support::Fallible<void> Baseline::write(const std::string& path) const {
  std::string lines;
  for (const auto& [id, known] : divergences) {
    lines += lines.empty() ? "\n" : ",\n";
    lines += support::to_text({{"id", id},
                               {"implementation", known.implementation},
                               {"suites", known.suites},
                               {"reason", known.reason}});
    lines.pop_back();
  }
  return support::write_file(path,
                             fmt::format("{{\"version\":1,\"divergences\":[{}\n]}}\n", lines));
}

void Baseline::mark(Report& report) const {
  for (auto& [id, entry] : report.entries) {
    const auto found = divergences.find(id);
    entry.known = found != divergences.end();
    entry.known_because = entry.known ? found->second.reason : "";
  }
  report.no_longer_seen.clear();
  for (const auto& [id, known] : divergences) {
    if (!report.entries.contains(id) && looked_for(report, known)) {
      report.no_longer_seen.push_back(id);
    }
  }
}

void Baseline::update(const Report& report) {
  for (auto next = divergences.begin(); next != divergences.end();) {
    Known& known = next->second;
    const bool concerned = looked_for(report, known);
    for (const SuiteResult& suite : report.suites) {
      if (concerned) known.suites.erase(suite.name);
    }
    const bool gone = concerned && known.suites.empty() && !report.entries.contains(next->first);
    next = gone ? divergences.erase(next) : std::next(next);
  }
  for (const auto& [id, entry] : report.entries) {
    Known& known = divergences[id];
    known.implementation = report.implementation_of(entry);
    known.suites.insert(entry.suites.begin(), entry.suites.end());
    if (known.reason.empty()) known.reason = entry.divergence.explanation;
  }
}

}  // namespace dervish::differential
