// dervish-plant TREE SEED COUNT REPORT
//
// Run from the root of the source. It writes lib/ into TREE, a scratch copy of the rest, with
// every fault behind a switch. Then it turns on one at a time, and records which of the harness's
// three means notices. Run again with the same REPORT, it goes on from where it was.
// scripts/detection-power sets all this up.

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "conformance/der_tree/random.h"
#include "planting/faults.h"
#include "planting/or_stop.h"
#include "planting/source_text.h"
#include "support/files.h"
#include "support/json.h"

namespace dervish::planting {
namespace {

using Json = nlohmann::ordered_json;

struct Site {
  std::size_t number;  // Of its switch.
  Json description;
};

bool succeeds(const char* step, std::size_t fault) {
  const std::string command =
      fmt::format("DERVISH_FAULT={} scripts/parts/planting-step {} >step.log 2>&1", fault, step);
  return std::system(command.c_str()) == 0;
}

Json describe(const std::string& file, const std::string& source, const Fault& fault) {
  return {{"file", file},
          {"line", line_number(source, fault.offset)},
          {"kind", fault.kind},
          {"was", line_at(source, fault.offset)},
          {"became", line_at(fault.planted_in(source), fault.offset)}};
}

std::vector<Site> plant_all(const std::string& tree) {
  std::vector<std::string> files;
  for (const char* folder : {"lib/include", "lib/src"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      const std::string kind = entry.path().extension();
      if (kind == ".cpp" || kind == ".h") files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  std::vector<Site> sites;
  for (const std::string& file : files) {
    const std::string source = or_stop(support::read_file(file));
    const std::vector<Fault> faults = possible_faults(source);
    const std::string planted = with_switches(source, faults, sites.size() + 1);
    const std::string copy = tree + "/" + file;
    if (support::read_file(copy) != planted) or_stop(support::write_file(copy, planted));
    for (const Fault& fault : faults) {
      sites.push_back({sites.size() + 1, describe(file, source, fault)});
    }
  }
  return sites;
}

Json caught_by(std::size_t fault) {
  Json means = Json::array();
  for (const char* step : {"suites", "corpus", "campaign"}) {
    if (!succeeds(step, fault)) means.push_back(step);
  }
  return means;
}

void run(const std::string& tree, std::uint64_t seed, std::size_t count, const std::string& path) {
  std::vector<Site> sites = plant_all(tree);
  conformance::Random(seed).shuffle(sites);

  Json report = {{"seed", seed}, {"sites", sites.size()}, {"faults", Json::array()}};
  if (support::file_exists(path))
    report = or_stop(support::parse_json(or_stop(support::read_file(path))));
  if (report.at("seed") != seed || report.at("sites") != sites.size()) {
    throw std::runtime_error(path + ": is of another seed or source");
  }
  std::filesystem::current_path(tree);
  if (!succeeds("build", 0) || !caught_by(0).empty()) {
    throw std::runtime_error(tree + ": fails with no fault turned on; see step.log there");
  }
  count = std::min(count, sites.size());
  for (std::size_t next = report.at("faults").size(); next < count; ++next) {
    Json& result = report["faults"].emplace_back(sites[next].description);
    result["number"] = sites[next].number;
    result["caught_by"] = caught_by(sites[next].number);
    or_stop(support::write_file(path, report.dump(1) + '\n'));
    fmt::print(stderr, "{}/{} {}:{} {} {}\n", next + 1, count, result["file"].get<std::string>(),
               result["line"].dump(), result["kind"].get<std::string>(),
               result["caught_by"].dump());
  }
}

}  // namespace
}  // namespace dervish::planting

int main(int argc, char** argv) try {
  if (argc != 5) throw std::runtime_error("usage: dervish-plant TREE SEED COUNT REPORT");
  dervish::planting::run(argv[1], std::stoull(argv[2]), std::stoull(argv[3]),
                         std::filesystem::absolute(argv[4]));
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
