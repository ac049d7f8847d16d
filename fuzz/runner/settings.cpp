#include "fuzz/runner/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <thread>

#include "support/duration.h"

namespace dervish::fuzz {
namespace {

using support::failure;
using support::Fallible;

std::optional<unsigned> number(std::string_view text) {
  unsigned value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

void add_words(std::string_view list, std::vector<std::string>& words) {
  while (!list.empty()) {
    const std::string word(list.substr(0, list.find_first_of(", ")));
    if (!word.empty() && std::ranges::count(words, word) == 0) words.push_back(word);
    list.remove_prefix(std::min(word.size() + 1, list.size()));
  }
}

std::string* folder_option(std::string_view name, Settings& settings) {
  if (name == "--out") return &settings.out;
  if (name == "--corpus") return &settings.corpus;
  if (name == "--libfuzzer-build") return &settings.libfuzzer_build;
  if (name == "--afl-build") return &settings.afl_build;
  return name == "--merge-build" ? &settings.merge_build : nullptr;
}

Fallible<void> set(std::string_view name, std::string_view value, Settings& settings) {
  const auto wants = [&](std::string_view what) {
    return failure(fmt::format("{} takes {}, not \"{}\"", name, what, value));
  };
  if (std::string* folder = folder_option(name, settings)) {
    if (value.empty()) return wants("a folder");
    *folder = value;
  } else if (name == "--engine") {
    if (value != kLibFuzzer && value != kAfl && value != "both")
      return wants("libfuzzer, afl or both");
    settings.engines.clear();
    add_words(value == "both" ? "libfuzzer,afl" : value, settings.engines);
  } else if (name == "--targets") {
    if (value.empty()) return wants("names");
    add_words(value, settings.targets);
  } else if (name == "--time") {
    const auto seconds = support::parse_duration(value);
    if (!seconds) return wants("a time such as 90s, 10m or 2h");
    settings.seconds = static_cast<std::uint64_t>(seconds->count());
  } else if (name == "--jobs") {
    settings.jobs = number(value).value_or(0);
    if (settings.jobs == 0 || settings.jobs > 4096) return wants("a number from 1 to 4096");
  } else {
    return failure(fmt::format("unknown option {}; see --help", name));
  }
  return {};
}

}  // namespace

std::string_view usage() {
  return R"(Fuzzes the targets, groups and minimises what fails, and adds new coverage to the corpus.

  --engine NAME      libfuzzer (default), afl or both
  --targets A,B      default: every folder of the corpus
  --time T           for each target under each engine: 90s, 10m, 2h (default 60s)
  --cpu-time         count T in CPU time, for a machine that is shared
  --jobs N           processes at a time (default: all cores)
  --out DIR          the queues, the findings and summary.json (default out/fuzz)
  --corpus DIR       default corpus
  --no-merge         leave the corpus as it is
  --rebuild-corpus   replace the corpus by the fewest inputs with the same coverage
  --libfuzzer-build DIR, --afl-build DIR, --merge-build DIR
                     the builds to use; the last one decides what coverage is new

Ctrl-C stops a run, and the same command resumes it.
Exit status: 0 nothing found, 1 a finding, 2 could not run, 130 interrupted.
)";
}

Fallible<Settings> parse_settings(std::span<const std::string_view> arguments) {
  Settings settings;
  settings.jobs = std::max(1U, std::thread::hardware_concurrency());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string_view name = arguments[i];
    if (name == "--help" || name == "-h") {
      settings.help = true;
    } else if (name == "--cpu-time") {
      settings.cpu_time = true;
    } else if (name == "--no-merge") {
      settings.merge = false;
    } else if (name == "--rebuild-corpus") {
      settings.rebuild_corpus = true;
    } else if (auto done = set(name, ++i < arguments.size() ? arguments[i] : "", settings); !done) {
      return failure(done.error());
    }
  }
  if (settings.merge_build.empty()) settings.merge_build = settings.libfuzzer_build;
  return settings;
}

}  // namespace dervish::fuzz
