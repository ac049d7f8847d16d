// dervish-plant TREE SEED COUNT REPORT
//
// Plants one fault at a time in lib/src of TREE, a scratch copy with a build, and records
// which of the harness's three means notices. Run again with the same REPORT, it goes on from
// where it was. scripts/detection-power sets all this up.

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "bench/planting/faults.h"
#include "conformance/der_tree/random.h"
#include "support/files.h"

namespace dervish::planting {
namespace {

using Json = nlohmann::ordered_json;

struct Site {
  std::string file;
  Fault fault;
};

template <class T>
T or_stop(support::Fallible<T> result) {
  if (!result) throw std::runtime_error(result.error());
  if constexpr (!std::is_void_v<T>) return *std::move(result);
}

bool succeeds(const std::string& step) {
  return std::system(("bench/planting/step " + step + " >step.log 2>&1").c_str()) == 0;
}

// Every site, in an order that the seed decides.
std::vector<Site> shuffled_sites(std::uint64_t seed) {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("lib/src")) {
    if (entry.path().extension() == ".cpp") files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  std::vector<Site> sites;
  for (const std::string& file : files) {
    for (Fault& fault : possible_faults(or_stop(support::read_file(file)))) {
      sites.push_back({file, std::move(fault)});
    }
  }
  conformance::Random random(seed);
  for (std::size_t i = sites.size(); i > 1; --i) std::swap(sites[i - 1], sites[random.below(i)]);
  return sites;
}

Json caught_by() {
  Json means = Json::array();
  for (const char* step : {"suites", "corpus", "campaign"}) {
    if (!succeeds(step)) means.push_back(step);
  }
  return means;
}

std::string line_at(const std::string& source, std::size_t offset) {
  const std::size_t start = source.find_first_not_of(' ', source.rfind('\n', offset) + 1);
  return source.substr(start, source.find('\n', offset) - start);
}

// Null if the fault does not compile.
Json try_site(const Site& site) {
  const std::string source = or_stop(support::read_file(site.file));
  const std::string faulty = site.fault.planted_in(source);
  or_stop(support::write_file(site.file, faulty));
  Json result;
  if (succeeds("build")) {
    const std::string_view before = std::string_view(source).substr(0, site.fault.offset);
    result = {{"file", site.file},
              {"line", std::count(before.begin(), before.end(), '\n') + 1},
              {"kind", site.fault.kind},
              {"was", line_at(source, site.fault.offset)},
              {"became", line_at(faulty, site.fault.offset)},
              {"caught_by", caught_by()}};
  }
  or_stop(support::write_file(site.file, source));
  return result;
}

void run(const std::string& tree, std::uint64_t seed, std::size_t count, const std::string& path) {
  Json report = {{"seed", seed}, {"sites_tried", 0}, {"faults", Json::array()}};
  if (support::file_exists(path)) report = Json::parse(or_stop(support::read_file(path)));
  if (report.at("seed") != seed) throw std::runtime_error(path + ": is of another seed");
  std::filesystem::current_path(tree);
  if (!succeeds("build") || !caught_by().empty()) {
    throw std::runtime_error(tree + ": fails with no fault planted; see step.log there");
  }
  const std::vector<Site> sites = shuffled_sites(seed);
  report["sites"] = sites.size();
  for (std::size_t next = report.at("sites_tried");
       next < sites.size() && report.at("faults").size() < count;) {
    const Json result = try_site(sites[next]);
    report["sites_tried"] = ++next;
    if (result.is_null()) continue;
    report["faults"].push_back(result);
    or_stop(support::write_file(path, report.dump(1) + '\n'));
    fmt::print(stderr, "{}/{} {}:{} {} {}\n", report["faults"].size(), count, sites[next - 1].file,
               result["line"].dump(), sites[next - 1].fault.kind, result["caught_by"].dump());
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
