#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/fallible.h"

namespace dervish::fuzz {

inline constexpr std::string_view kLibFuzzer = "libfuzzer";
inline constexpr std::string_view kAfl = "afl";

struct Settings {
  std::vector<std::string> engines{std::string(kLibFuzzer)};
  std::vector<std::string> targets;  // Empty for every folder of the corpus.
  std::uint64_t seconds = 60;        // For each target under each engine.
  bool cpu_time = false;
  unsigned jobs = 1;
  std::string out = "out/fuzz";
  std::string corpus = "corpus";
  bool merge = true;
  bool rebuild_corpus = false;
  std::string libfuzzer_build = "build-libfuzzer";
  std::string afl_build = "build-afl";
  std::string merge_build;  // The libFuzzer build if empty.
  bool help = false;

  [[nodiscard]] std::string queue_of(const std::string& target) const {
    return out + "/queue/" + target;
  }
};

// The target's program in a build folder. Its dictionary is the same path with ".dict".
inline std::string program_of(const std::string& build, const std::string& target) {
  return build + "/fuzz/fuzz_" + target;
}

std::string_view usage();
support::Fallible<Settings> parse_settings(std::span<const std::string_view> arguments);

}  // namespace dervish::fuzz
