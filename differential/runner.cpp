#include "differential/runner.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <ctime>
#include <future>
#include <iterator>
#include <map>
#include <mutex>

#include "differential/classify/classifier.h"
#include "differential/own_verdict.h"
#include "differential/remembering_verifier.h"

namespace dervish::differential {

using conformance::Case;

support::Fallible<Panel> Panel::open(const std::vector<PeerCommand>& peers,
                                     const PeerOptions& options) {
  Panel panel;
  panel.options_ = options;
  panel.now_ = std::time(nullptr);
  panel.implementations_.push_back(dervish_itself());
  for (const PeerCommand& peer : peers) {
    auto introduction = introduce(peer, options);
    if (!introduction) return support::failure(introduction.error());
    panel.implementations_.push_back(introduction->implementation);
    panel.peers_.push_back(std::move(*introduction));
  }
  return panel;
}

Runner::Runner(const Panel& panel) : panel_(&panel) {
  for (const Introduction& peer : panel.peers_)
    peers_.push_back(Peer::connect(peer, panel.options_));
}

std::vector<Trial> Runner::run(std::vector<Case> cases) {
  for (Case& scenario : cases) scenario.options.time = scenario.options.time.value_or(panel_->now_);
  std::vector<std::vector<Verdict>> by_peer;
  by_peer.reserve(peers_.size());
  for (const std::unique_ptr<Peer>& peer : peers_) by_peer.push_back(peer->verify(cases));

  std::vector<Trial> trials(cases.size());
  for (std::size_t index = 0; index < cases.size(); ++index) {
    Trial& trial = trials[index];
    trial.scenario = std::move(cases[index]);
    path::Outcome outcome =
        path::validate(trial.scenario.inputs(), trial.scenario.options, remembering_verifier());
    trial.verdicts.push_back(verdict_of(outcome));
    if (panel_->options_.readings) trial.verdicts[0].readings = read_objects(trial.scenario);
    for (std::vector<Verdict>& verdicts : by_peer) {
      trial.verdicts.push_back(std::move(verdicts[index]));
    }
    trial.divergences = classify(trial.scenario, outcome, panel_->implementations_, trial.verdicts);
    trial.findings = std::move(outcome.findings);
  }
  return trials;
}

Trial Runner::run(Case scenario) {
  std::vector<Case> cases;
  cases.push_back(std::move(scenario));
  return std::move(run(std::move(cases)).front());
}

std::size_t default_jobs() {
  cpu_set_t cores;
  if (::sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return static_cast<std::size_t>(CPU_COUNT(&cores));
}

void run_all(const Panel& panel, std::vector<Case> cases, std::size_t jobs,
             const std::function<void(Trial)>& sink) {
  const std::size_t batches = (cases.size() + Runner::kBatch - 1) / Runner::kBatch;
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::map<std::size_t, std::vector<Trial>> waiting;
  std::size_t delivered = 0;

  const auto work = [&] {
    Runner runner(panel);
    for (std::size_t batch = next++; batch < batches; batch = next++) {
      const auto rest = std::span(cases).subspan(batch * Runner::kBatch);
      const auto part = rest.first(std::min(rest.size(), Runner::kBatch));
      std::vector<Trial> trials = runner.run(std::vector<Case>(
          std::make_move_iterator(part.begin()), std::make_move_iterator(part.end())));
      const std::lock_guard lock(mutex);
      waiting[batch] = std::move(trials);
      for (; waiting.contains(delivered); waiting.erase(delivered++)) {
        for (Trial& trial : waiting[delivered]) sink(std::move(trial));
      }
    }
  };
  std::vector<std::future<void>> threads(std::min(jobs == 0 ? default_jobs() : jobs, batches));
  for (std::future<void>& thread : threads) thread = std::async(std::launch::async, work);
  for (std::future<void>& thread : threads) thread.get();
}

}  // namespace dervish::differential
