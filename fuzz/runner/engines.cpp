#include "fuzz/runner/engines.h"

#include <fmt/format.h>

#include <cstdlib>

#include "fuzz/engines/sizes.h"
#include "fuzz/runner/folders.h"
#include "support/files.h"

namespace dervish::fuzz {
namespace {

constexpr int kTimeoutSeconds = 25;
// For loading the queue and winding up, which the engines do not count.
constexpr std::chrono::minutes kOvertime(10);

std::uint64_t number_after(const std::string& text, std::string_view label) {
  const std::size_t at = text.rfind(label);
  if (at == std::string::npos) return 0;
  const std::size_t digits = text.find_first_of("0123456789", at + label.size());
  return digits == std::string::npos ? 0 : std::strtoull(text.c_str() + digits, nullptr, 10);
}

Invocation libfuzzer(const std::string& program, const std::string& scratch,
                     std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {program, fmt::format("-timeout={}", kTimeoutSeconds),
                                       "-artifact_prefix=" + scratch + "/failed-"});
  return {.arguments = std::move(arguments),
          .environment = {"UBSAN_OPTIONS=print_stacktrace=1:report_error_type=1",
                          "LLVM_PROFILE_FILE=/dev/null"},
          .log = scratch + "/log"};
}

Invocation afl(const std::string& program, const std::string& queue, std::uint64_t seconds,
               std::size_t max_size, const std::string& scratch) {
  // "-c 0": the program itself is built for CmpLog. Trimming would only break DER's lengths. The
  // size limit is a variable, and not -G, so that the mutator sees it too.
  return {
      .arguments = {"afl-fuzz", "-i", queue, "-o", scratch, "-V", std::to_string(seconds), "-t",
                    "5000", "-x", program + ".dict", "-c", "0", "--", program},
      .environment = {"AFL_CUSTOM_MUTATOR_LIBRARY=" + support::program_directory() +
                          "/mutator/libdervish_afl_mutator.so",
                      fmt::format("AFL_INPUT_LEN_MAX={}", max_size), "AFL_SKIP_CPUFREQ=1",
                      "AFL_NO_AFFINITY=1", "AFL_NO_UI=1", "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1",
                      "AFL_DISABLE_TRIM=1", "AFL_FAST_CAL=1"},
      .log = scratch + "/log"};
}

}  // namespace

Slice fuzz(const Settings& settings, const Lane& lane, std::uint64_t seconds,
           const std::string& scratch) {
  const bool is_afl = lane.engine == kAfl;
  const std::size_t max_size = max_size_for(lane.target);
  // The engines know only the clock on the wall.
  const std::uint64_t wall = settings.cpu_time ? 1000 * seconds : seconds;
  const std::string queue = settings.queue_of(lane.target);
  const std::string program =
      program_of(is_afl ? settings.afl_build : settings.libfuzzer_build, lane.target);
  // libFuzzer goes without its entropic schedule and its search for smaller equals, whose books
  // cost as much as our targets do. The queue is thinned at the end of the run instead.
  // AFL++ gives up if an input goes while it starts, so it gets a copy of the queue.
  const std::string seeds = scratch + "/seeds";
  if (is_afl) link_files(queue, seeds);
  Invocation invocation =
      is_afl ? afl(program, seeds, wall, max_size, scratch)
             : libfuzzer(
                   program, scratch,
                   {fmt::format("-max_total_time={}", wall), fmt::format("-max_len={}", max_size),
                    "-dict=" + program + ".dict", "-print_final_stats=1", "-print_funcs=0",
                    "-entropic=0", "-reduce_inputs=0", "-reload=60", queue});
  // Whole allocation stacks are slow to record, and a replay of the input still has them. The
  // quarantine holds what dozens of executions free, and still fits the processor's cache.
  if (!is_afl) {
    invocation.environment.emplace_back("ASAN_OPTIONS=malloc_context_size=2:quarantine_size_mb=1");
  }
  invocation.deadline = std::chrono::seconds(wall) + kOvertime;
  if (settings.cpu_time) invocation.cpu_limit = static_cast<double>(seconds);
  Slice slice{run(invocation)};
  slice.executions =
      is_afl ? number_after(support::read_file(scratch + "/default/fuzzer_stats").value_or(""),
                            "execs_done")
             : number_after(slice.output, "stat::number_of_executed_units");
  return slice;
}

std::vector<std::string> discoveries_in(const std::string& scratch) {
  std::vector<std::string> found = files_in(scratch + "/default/queue");
  std::erase_if(found, [](const auto& path) { return name_of(path).find("orig:") != path.npos; });
  return found;
}

std::vector<std::string> suspects_in(const std::string& scratch) {
  std::vector<std::string> found;
  for (const char* folder : {"", "/default/crashes", "/default/hangs"}) {
    for (const std::string& path : files_in(scratch + folder)) {
      const std::string name = name_of(path);
      if (name.starts_with("failed-") || name.starts_with("id:")) found.push_back(path);
    }
  }
  return found;
}

Ended replay(const Settings& settings, const std::string& target, const std::string& input,
             const std::string& scratch) {
  store(scratch + "/input", input);
  return run(
      libfuzzer(program_of(settings.libfuzzer_build, target), scratch, {scratch + "/input"}));
}

Ended merge(const std::string& program, Coverage coverage, const std::vector<std::string>& folders,
            const std::string& scratch) {
  std::vector<std::string> arguments{"-merge=1"};
  if (coverage == Coverage::kEdges) arguments = {"-set_cover_merge=1", "-use_counters=0"};
  arguments.insert(arguments.end(), folders.begin(), folders.end());
  Invocation invocation = libfuzzer(program, scratch, arguments);
  invocation.kill_at_once = true;
  return run(invocation);
}

}  // namespace dervish::fuzz
