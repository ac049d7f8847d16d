#include "fuzz/runner/ledger.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "fuzz/engines/sizes.h"
#include "fuzz/runner/folders.h"
#include "fuzz/runner/triage.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::fuzz {
namespace {

constexpr double kSecondsToMinimise = 120;
// No replay can show that such a finding is fixed, so it stays until it is dismissed.
constexpr std::string_view kNotAlone = "failed while fuzzing, but not when run alone";

std::string plan_of(const Settings& settings) {
  return fmt::format("{} on {} for {} {}", fmt::join(settings.engines, ","),
                     fmt::join(settings.targets, ","), settings.seconds,
                     settings.cpu_time ? "CPU s" : "s");
}

Lane* find_lane(Summary& summary, const Lane& like) {
  const auto found = std::ranges::find_if(summary.lanes, [&](const Lane& lane) {
    return lane.engine == like.engine && lane.target == like.target;
  });
  return found == summary.lanes.end() ? nullptr : &*found;
}

// A busy machine makes a sound input look slow. A crash is never put down to that.
bool may_be_a_false_alarm(const std::string& suspect) {
  const std::string name = name_of(suspect);
  return name_of(support::parent_of(suspect)) == "hangs" || name.starts_with("failed-timeout") ||
         name.starts_with("failed-slow");
}

}  // namespace

template <class F>
void Ledger::update(F change) {
  const std::lock_guard lock(mutex_);
  change();
  store(settings_.out + "/summary.json", to_json(summary_));
}

Ledger::Ledger(const Settings& settings) : settings_(settings) {
  const std::string path = settings.out + "/summary.json";
  std::optional<Summary> before =
      support::file_exists(path) ? parse_summary(load(path)) : Summary{};
  if (!before) throw std::runtime_error(path + ": not a fuzzing summary; choose another --out");
  summary_.plan = plan_of(settings);
  if (!before->complete && !before->lanes.empty() &&
      (before->plan.empty() || before->plan == summary_.plan)) {
    fmt::print("Resuming the run in {}\n", settings.out);
    summary_.added_to_corpus = before->added_to_corpus;
  } else {
    before->lanes.clear();
  }
  summary_.findings = before->findings;
  for (const std::string& engine : settings.engines) {
    for (const std::string& target : settings.targets) {
      const Lane fresh{engine, target};
      const Lane* begun = find_lane(*before, fresh);
      summary_.lanes.push_back(begun != nullptr ? *begun : fresh);
    }
  }
  update([] {});
}

Summary Ledger::summary() const {
  const std::lock_guard lock(mutex_);
  return summary_;
}

void Ledger::add_time(const Lane& lane, const Slice& slice) {
  update([&] {
    Lane& total = *find_lane(summary_, lane);
    total.seconds += slice.seconds;
    total.cpu_seconds += slice.cpu_seconds;
    total.executions += slice.executions;
  });
}

void Ledger::add_to_corpus(std::uint64_t inputs) {
  update([&] { summary_.added_to_corpus += inputs; });
}

void Ledger::complete() {
  update([&] { summary_.complete = true; });
}

void Ledger::examine(const std::string& target, const std::string& suspect,
                     const std::string& engine_scratch) {
  const std::string scratch = engine_scratch + "/replay";
  const std::string input = load(suspect);
  const Ended ended = replay(settings_, target, input, scratch);
  if (ended.stopped || (ended.succeeded && may_be_a_false_alarm(suspect))) return;
  const std::string cause = ended.succeeded ? std::string(kNotAlone) : cause_of(ended.output);

  // libFuzzer would fail on it again at every start. It reads only the start of a long input.
  for (const std::string& path : files_in(settings_.queue_of(target))) {
    const std::string queued = support::read_file(path).value_or("");
    if (queued == input || queued.substr(0, max_size_for(target)) == input) discard(path);
  }

  const std::string folder = fmt::format("{}/findings/{}-{}", settings_.out, target, digest(cause));
  const std::string program = program_of(settings_.libfuzzer_build, target);
  Failure failure{target, cause, 1, folder + "/input", folder + "/log.txt"};
  failure.reproduce = support::shell_word(program) + " " + support::shell_word(failure.input);
  bool is_new = false;
  update([&] {
    for (Failure& known : summary_.findings) {
      if (known.input != failure.input) continue;
      ++known.count;
      return;
    }
    is_new = true;
    store(folder + "/original", input);
    store(failure.input, input);
    store(failure.log, ended.succeeded ? support::read_file(engine_scratch + "/log").value_or("")
                                       : ended.output);
    summary_.findings.push_back(failure);
  });
  if (!is_new) return;
  fmt::print("FINDING in {}: {}\n", target, cause);

  double spent = 0;
  store(failure.input, minimise(input, [&](const std::string& smaller) {
          if (ended.succeeded || interrupted() || spent > kSecondsToMinimise) return false;
          const Ended again = replay(settings_, target, smaller, scratch);
          spent += again.seconds;
          return !again.succeeded && !again.stopped && cause_of(again.output) == cause;
        }));
}

void Ledger::retire_fixed(const std::string& scratch) {
  for (const Failure& old : summary().findings) {
    if (std::ranges::count(settings_.targets, old.target) == 0) continue;
    const std::string folder = support::parent_of(old.input);
    // Deleting a finding's folder dismisses it.
    if (support::file_exists(old.input)) {
      if (old.cause == kNotAlone) continue;
      const std::string input = load(old.input);
      const Ended ended = replay(settings_, old.target, input, scratch);
      if (!ended.succeeded || ended.stopped) continue;
      if (settings_.merge) add_input(settings_.corpus + "/" + old.target, input, kRegression);
      // The input as it was found goes round again, in case it shows more than the small one did.
      if (const auto original = support::read_file(folder + "/original")) {
        add_input(settings_.queue_of(old.target), *original);
      }
      fmt::print("No longer fails in {}: {}\n", old.target, old.cause);
    }
    update([&] {
      std::erase_if(summary_.findings,
                    [&](const Failure& known) { return known.input == old.input; });
    });
    discard(fmt::format("{}/findings/{}", settings_.out, name_of(folder)));
  }
}

}  // namespace dervish::fuzz
