// dervish-fuzz: the part of `make fuzz` and scripts/nightly that runs the engines.

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <stdexcept>

#include "fuzz/runner/child.h"
#include "fuzz/runner/folders.h"
#include "fuzz/runner/run.h"
#include "support/descriptor.h"
#include "support/files.h"

namespace dervish::fuzz {
namespace {

void choose_targets(Settings& settings) {
  std::vector<std::string> known;
  std::string list;
  for (const std::string& folder : folders_in(settings.corpus)) {
    if (files_in(folder).empty()) continue;
    known.push_back(name_of(folder));
    list += " " + known.back();
  }
  if (known.empty()) throw std::runtime_error(settings.corpus + ": no folders of inputs");
  if (settings.targets.empty()) settings.targets = known;

  std::vector<std::string> builds{settings.libfuzzer_build, settings.merge_build};
  if (settings.engines.back() == kAfl) builds.push_back(settings.afl_build);
  for (const std::string& target : settings.targets) {
    if (std::ranges::count(known, target) == 0) {
      throw std::runtime_error(fmt::format("no target \"{}\"; there are:{}", target, list));
    }
    for (const std::string& build : builds) {
      const std::string program = program_of(build, target);
      if (!support::file_exists(program)) {
        throw std::runtime_error(program + " is not built; `make fuzz` builds it");
      }
    }
  }
}

support::Descriptor lock_folder(const std::string& folder) {
  if (const auto made = support::make_directories(folder); !made) {
    throw std::runtime_error(made.error());
  }
  support::Descriptor lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (!lock || flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
    throw std::runtime_error(folder + " is in use by another run");
  }
  return lock;
}

void print(const Summary& summary, const Settings& settings) {
  fmt::print("\n{:<10}{:<14}{:>8}{:>8}{:>13}{:>11}\n", "engine", "target", "time", "CPU",
             "executions", "per CPU s");
  for (const Lane& lane : summary.lanes) {
    fmt::print("{:<10}{:<14}{:>6.0f} s{:>6.0f} s{:>13}{:>11.0f}\n", lane.engine, lane.target,
               lane.seconds, lane.cpu_seconds, lane.executions,
               static_cast<double>(lane.executions) / std::max(lane.cpu_seconds, 0.001));
  }
  for (const Failure& finding : summary.findings) {
    fmt::print("\n{}: {} (seen {} times)\n  {}\n", finding.target, finding.cause, finding.count,
               finding.reproduce);
  }
  fmt::print("\nFindings: {}. Added to {}: {}. Summary: {}/summary.json\n", summary.findings.size(),
             settings.corpus, summary.added_to_corpus, settings.out);
  if (!summary.complete) fmt::print("Interrupted. The same command resumes the run.\n");
}

int run_command(std::span<const std::string_view> arguments) {
  support::Fallible<Settings> settings = parse_settings(arguments);
  if (!settings) throw std::runtime_error(settings.error());
  if (settings->help) {
    fmt::print("{}", usage());
    return 0;
  }
  choose_targets(*settings);
  const support::Descriptor lock = lock_folder(settings->out);
  catch_interrupts();
  const Summary summary = run_fuzzers(*settings);
  print(summary, *settings);
  if (!summary.complete) return 130;
  return summary.findings.empty() ? 0 : 1;
}

}  // namespace
}  // namespace dervish::fuzz

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    return dervish::fuzz::run_command(std::vector<std::string_view>(argv + 1, argv + argc));
  } catch (const std::exception& error) {
    fmt::print(stderr, "dervish-fuzz: {}\n", error.what());
    return 2;
  }
}
