#include "planting/peers/screen.h"

#include <algorithm>
#include <set>
#include <span>

#include "conformance/suites/load.h"
#include "planting/or_stop.h"
#include "planting/peers/switches.h"

namespace dervish::planting::peers {

using conformance::Case;
using conformance::Expected;
using differential::Answer;

bool is_right(const Case& test_case, Answer answer) {
  return (test_case.expected.verdict == Expected::kAccept && answer == Answer::kAccept) ||
         (test_case.expected.verdict == Expected::kReject && answer == Answer::kReject);
}

Screen::Screen(differential::Introduction worker, std::vector<Case> cases)
    : worker_(std::move(worker)), cases_(std::move(cases)) {}

Reach Screen::trace(const std::string& scratch) const {
  Reach reach;
  Tracer tracer(worker_, scratch);
  for (std::size_t index = 0; index < cases_.size(); ++index) {
    const Trace trace = tracer.run(cases_[index]);
    if (!is_right(cases_[index], trace.answer)) continue;
    for (const std::size_t number : trace.sites) reach[number].push_back(index);
  }
  return reach;
}

Effect Screen::try_fault(std::size_t number, const Reach& reach) const {
  const auto reached = reach.find(number);
  if (reached == reach.end()) return {};
  std::set<std::size_t> accepted;
  for (const auto& [site, indexes] : reach) {
    for (const std::size_t index : indexes) {
      if (cases_.at(index).expected.verdict == Expected::kAccept) accepted.insert(index);
    }
  }
  const auto peer = start_with_fault(worker_, number);
  Effect effect;
  std::size_t no_longer_accepted = 0;
  for (const std::size_t index : reached->second) {
    const Answer answer = answer_of(*peer, cases_[index]);
    if (answer > Answer::kUnsupported) return {.breaks_worker = true};
    if (is_right(cases_[index], answer)) continue;
    effect.lost.push_back(cases_[index].id);
    no_longer_accepted += accepted.count(index);
  }
  effect.rejects_most = 2 * no_longer_accepted > accepted.size();
  return effect;
}

std::optional<std::size_t> Screen::first_lost(std::size_t number, const Reach& reach,
                                              std::size_t most) const {
  const auto reached = reach.find(number);
  if (reached == reach.end()) return std::nullopt;
  const auto peer = start_with_fault(worker_, number);
  const std::span<const std::size_t> indexes = reached->second;
  for (const std::size_t index : indexes.first(std::min(most, indexes.size()))) {
    if (!is_right(cases_.at(index), answer_of(*peer, cases_.at(index)))) return index;
  }
  return std::nullopt;
}

std::vector<Case> default_cases() {
  std::vector<Case> cases;
  for (const char* name : {"builtin", "pkits"}) {
    conformance::Suite suite = or_stop(conformance::load_suite(name));
    for (Case& test_case : suite.cases) cases.push_back(std::move(test_case));
  }
  return cases;
}

std::vector<Case> as_sent(std::vector<Case> cases, const differential::Introduction& worker) {
  const differential::Needs needs = needs_of(worker);
  for (Case& test_case : cases) {
    test_case = fit(differential::look_at(std::move(test_case)), needs, worker.implementation)
                    .look->test_case;
  }
  return cases;
}

}  // namespace dervish::planting::peers
