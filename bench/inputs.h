#pragma once

// The files that every library is measured on. bench-inputs writes them to the current folder.

#include <benchmark/benchmark.h>
#include <dervish/bytes.h>
#include <sys/resource.h>

#include <string>
#include <vector>

#include "support/files.h"

namespace dervish::bench {

inline constexpr long kPkitsTime = 1'302'825'600;  // 2011-04-15

inline std::string input(const std::string& name) { return support::read_file(name).value(); }

// Every certificate that a PKITS case uses.
inline std::vector<std::string> certificates() {
  std::vector<std::string> all;
  for (std::string name;
       support::file_exists(name = "certificate-" + std::to_string(all.size()));) {
    all.push_back(input(name));
  }
  return all;
}

// Calls `parse` on each certificate in turn, one to an iteration.
template <class Parse>
void measure_parsing(benchmark::State& state, Parse parse) {
  const std::vector<std::string> all = certificates();
  double refused = 0;
  for (const std::string& certificate : all) refused += parse(as_bytes(certificate)) ? 0 : 1;
  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(all.size()))) {
    for (const std::string& certificate : all)
      benchmark::DoNotOptimize(parse(as_bytes(certificate)));
  }
  state.counters["certificates"] = static_cast<double>(all.size());
  state.counters["refused"] = refused;
}

// Repeats `work`, which has to succeed.
template <class Work>
void measure(benchmark::State& state, Work work) {
  for ([[maybe_unused]] auto iteration : state) {
    if (!work()) return state.SkipWithError("wrong result");
  }
}

// The process's peak memory as a multiple of a file's size.
inline void report_memory(benchmark::State& state, std::size_t file_size) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["memory/file"] =
      static_cast<double>(usage.ru_maxrss) * 1024 / static_cast<double>(file_size);
}

}  // namespace dervish::bench
