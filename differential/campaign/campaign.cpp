#include "differential/campaign/campaign.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "conformance/mutation/mutator.h"
#include "conformance/suites/corpus.h"
#include "differential/coverage/kept.h"
#include "differential/report/illustrate.h"
#include "differential/report/snapshot.h"
#include "differential/runner/threads.h"

namespace dervish::differential {

using namespace std::chrono_literals;
using std::chrono::duration_cast;
using support::failure;

// The gate compares no later ones by their batches, so that reports and baselines stay small.
constexpr std::uint64_t kMostComparedCases = 250'000;

std::string Plan::name() const {
  return fmt::format("campaign-{}-{}{}{}", seed, duration ? "timed" : std::to_string(cases),
                     own_corpus ? "-corpus" : "", guided ? "-guided" : "");
}

Campaign::Campaign(const Panel& panel, const conformance::mutation::Seeds& seeds, const Plan& plan)
    : panel_(&panel),
      seeds_(&seeds),
      plan_(plan),
      schedule_(plan.shard, plan.cases),
      report_(panel.implementations()) {
  report_.lists_cases = false;
  report_.run = {{"command", "diff"},
                 {"seed", std::to_string(plan.seed)},
                 {"shard", plan.shard.text()},
                 {"corpus", fingerprint(seeds)}};
  if (const auto& rivals = panel.inquiry.rivals)
    report_.run["against"] = panel.implementations()[rivals->second].name;
  if (plan.cases != kEndless) report_.run["cases"] = std::to_string(plan.cases);
  if (plan.duration) report_.run["duration"] = std::to_string(plan.duration->count());
}

support::Fallible<void> Campaign::follow(Coverage coverage, const std::string& folder) {
  report_.run["coverage"] = coverage.implementation;
  if (plan_.guided) {
    auto inherited = read_kept(folder);
    if (!inherited) return failure(inherited.error());
    report_.run["guidance"] = "on";
    coverage.inherited = inherited->size();
    guide_.emplace(*seeds_, panel_->inquiry.traced.value(), folder, std::move(*inherited));
  }
  report_.coverage = std::move(coverage);
  return {};
}

support::Fallible<void> Campaign::resume(const std::string& file) {
  auto saved = read_report(file);
  if (!saved) return failure(saved.error());
  for (const char* key :
       {"seed", "shard", "cases", "duration", "corpus", "against", "coverage", "guidance"}) {
    const std::string wanted = report_.run.contains(key) ? report_.run[key] : "";
    if (saved->run[key] == wanted) continue;
    return failure(fmt::format("{}: it is of another campaign, with {} '{}' and not '{}'", file,
                               key, saved->run[key], wanted));
  }
  if (report_.coverage && !saved->coverage) return failure(file + ": its edges are missing");
  if (!schedule_.restore(saved->run["blocks"])) return failure(file + ": its progress is damaged");
  spent_ = std::chrono::milliseconds(std::atoll(saved->run["milliseconds"].c_str()));
  if (const auto merged = report_.merge(*saved); !merged)
    return failure(file + ": " + merged.error());
  remember_claims(*panel_, report_);
  return {};
}

support::Fallible<void> Campaign::checkpoint(const std::string& file) {
  const support::Fallible<std::size_t> kept = guide_ ? guide_->save() : 0;
  if (!kept) return failure(kept.error());
  std::unique_lock lock(mutex_);
  if (guide_) report_.coverage->kept += *kept;
  Report copy = report_;
  copy.run["blocks"] = schedule_.save();
  copy.run["milliseconds"] =
      std::to_string(duration_cast<std::chrono::milliseconds>(spent_).count());
  lock.unlock();
  copy.add_doubts(*panel_);
  note_claims(*panel_, copy);
  return write_snapshot(copy, file);
}

Report Campaign::report() const {
  const std::lock_guard lock(mutex_);
  Report copy = report_;
  copy.run["complete"] = schedule_.finished() || out_of_time() ? "true" : "false";
  return copy;
}

bool Campaign::out_of_time() const { return plan_.duration && spent_ >= *plan_.duration; }

void Campaign::note_milestone() {
  if (!report_.coverage) return;
  const auto is_traced = [this](const auto& each) {
    return each.second.implementation == panel_->inquiry.traced;
  };
  report_.coverage->note(
      {static_cast<std::uint64_t>(duration_cast<std::chrono::milliseconds>(spent_).count()),
       report_.case_count(), report_.coverage->reached.size(),
       static_cast<std::uint64_t>(std::ranges::count_if(report_.causes, is_traced))});
}

// Returns the batch's digest.
std::uint64_t Campaign::mark_lost(std::span<CaseRun> batch) const {
  const std::uint64_t digest = digest_of(batch);
  const auto& recall = panel_->inquiry.recall_batch;
  for (std::size_t each = 0; recall && each < panel_->implementations().size(); ++each) {
    const std::uint64_t lost =
        recall(panel_->implementations()[each].name, digest) & ~right_in(batch, each);
    for (std::size_t index = 0; index < batch.size(); ++index) {
      std::vector<Divergence>& all = batch[index].divergences;
      const auto first = std::ranges::find(all, each, &Divergence::implementation);
      if ((lost >> index & 1U) != 0 && first != all.end()) first->lost = true;
    }
  }
  return digest;
}

// What an object reaches in a parser counts for the case that first has it.
std::vector<CaseRun> Campaign::run_objects(Runner& runner, std::span<CaseRun> case_runs) {
  if (!panel_->has_parser()) return {};
  std::vector<conformance::Case> objects;
  std::vector<CaseRun*> origins;
  for (CaseRun& each : case_runs) {
    std::ranges::move(objects_.take(each.test_case), std::back_inserter(objects));
    origins.resize(objects.size(), &each);
  }
  std::vector<CaseRun> object_runs = runner.run(std::move(objects));
  for (std::size_t index = 0; index < origins.size(); ++index)
    std::ranges::copy(std::exchange(object_runs[index].edges, {}),
                      std::back_inserter(origins[index]->edges));
  return object_runs;
}

void Campaign::run_block(Runner& runner, const Schedule::Task& task) {
  conformance::Random random(~conformance::Random(plan_.seed).next() + task.block.first +
                             task.done);
  const std::string suite = plan_.name();
  for (std::uint64_t start = task.done; start < task.block.size && !stopping_;
       start += Runner::kBatch) {
    const std::uint64_t end = std::min<std::uint64_t>(start + Runner::kBatch, task.block.size);
    std::vector<conformance::Case> cases;
    std::vector<std::optional<Guide::Origin>> origins;  // None for one that is not the guide's.
    for (std::uint64_t number = task.block.first + start; number < task.block.first + end;
         ++number) {
      std::optional<Guide::Made> guided = guide_ ? guide_->make(random) : std::nullopt;
      origins.push_back(guided ? std::optional(guided->origin) : std::nullopt);
      cases.push_back(guided ? std::move(guided->test_case)
                             : conformance::mutation::campaign_case(*seeds_, plan_.seed, number));
      cases.back().id = fmt::format("campaign::seed-{}::case-{}", plan_.seed, number);
    }
    std::vector<CaseRun> case_runs = runner.run(std::move(cases));
    const std::vector<CaseRun> object_runs = run_objects(runner, case_runs);
    // A guide makes other cases on each run, but the kept ones come again: each is a batch of one.
    std::map<std::uint64_t, std::span<const CaseRun>> batches;
    for (std::size_t index = 0; guide_ && index < case_runs.size(); ++index) {
      const std::span one(&case_runs[index], 1);
      if (guide_->observe(one.front()) || origins[index] == Guide::Origin::kKept)
        batches[mark_lost(one)] = one;
    }

    if (!guide_ && task.block.first + start < kMostComparedCases)
      batches[mark_lost(case_runs)] = case_runs;
    const std::lock_guard lock(mutex_);
    for (const CaseRun& case_run : case_runs) report_.add(suite, case_run);
    for (const CaseRun& each : object_runs)
      report_.add(suite + std::string(conformance::kObjectsOfSuite), each);
    for (const auto& [digest, batch] : batches) report_.add_batch(suite, digest, batch);
    schedule_.advance(task.index, end);
  }
}

void Campaign::work() {
  Runner runner(*panel_);
  while (!stopping_) {
    std::unique_lock lock(mutex_);
    const std::optional<Schedule::Task> task = schedule_.take();
    lock.unlock();
    if (!task) return;
    run_block(runner, *task);
  }
}

bool Campaign::run(std::size_t jobs, const std::function<bool(const Progress&)>& watch) {
  const Clock::time_point start = Clock::now();
  const Clock::duration spent_before = spent_;
  const std::uint64_t cases_before = report_.case_count();
  Progress progress{.total = schedule_.total()};
  const auto look = [&] {
    const std::lock_guard lock(mutex_);
    const Clock::duration elapsed = Clock::now() - start;
    spent_ = spent_before + elapsed;
    progress.cases = report_.case_count();
    progress.causes = report_.causes.size();
    if (report_.coverage) progress.edges = report_.coverage->reached.size();
    note_milestone();
    progress.rate = static_cast<double>(progress.cases - cases_before) /
                    std::chrono::duration<double>(elapsed).count();
    if (plan_.duration) {
      progress.left = std::max(0s, duration_cast<std::chrono::seconds>(*plan_.duration - spent_));
    } else if (progress.total && progress.rate > 0) {
      const auto rest = static_cast<double>(*progress.total - progress.cases);
      progress.left = std::chrono::seconds(std::llround(rest / progress.rate));
    }
    return !out_of_time();
  };

  stopping_ = out_of_time();
  note_milestone();
  std::vector<std::future<void>> threads = start_jobs(jobs, [this] { work(); });
  for (auto& thread : threads) {
    while (thread.wait_for(100ms) != std::future_status::ready) {
      if (!stopping_ && !(look() && watch(progress))) stopping_ = true;
    }
  }
  for (auto& thread : threads) thread.get();
  const std::lock_guard lock(mutex_);
  spent_ = spent_before + (Clock::now() - start);
  note_milestone();
  return schedule_.finished() || out_of_time();
}

}  // namespace dervish::differential
