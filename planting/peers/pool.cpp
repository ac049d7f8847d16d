#include "planting/peers/pool.h"

#include <algorithm>
#include <ctime>
#include <iterator>
#include <stdexcept>

namespace dervish::planting::peers {

using conformance::Case;
using conformance::Random;
using differential::Answer;

Pool::Pool(differential::Introduction worker, differential::Needs needs, const std::string& scratch)
    : worker_(std::move(worker)), needs_(needs), tracer_(worker_, scratch) {}

void Pool::offer(const Case& test_case) {
  Case timed = test_case;
  timed.options.time = timed.options.time.value_or(std::time(nullptr));
  const differential::SharedLook look =
      fit(differential::look_at(timed), needs_, worker_.implementation).look;
  const Trace trace = tracer_.run(look->test_case);
  if (trace.sites.empty() || trace.answer > Answer::kUnsupported) return;
  const Answer wanted = look->valid() ? Answer::kAccept : Answer::kReject;
  std::uint64_t way = 2 * static_cast<std::uint64_t>(trace.answer) + (look->valid() ? 1 : 0);
  for (const std::size_t number : trace.sites) way = Random(way).next() + number;
  if (!ways_.insert(way).second) return;
  for (const std::size_t number : trace.sites) reach_[number].push_back(sent_.size());
  sent_.push_back({look->test_case, trace.answer, trace.answer == wanted});
  offered_.push_back(std::move(timed));
}

const Case& Pool::draw(Random& random) const {
  if (reach_.empty()) throw std::runtime_error(worker_.command + ": no case consults a switch");
  const auto among = [&]() -> const std::vector<std::size_t>& {
    return std::next(reach_.begin(), static_cast<std::ptrdiff_t>(random.below(reach_.size())))
        ->second;
  };
  const std::vector<std::size_t>& one = among();
  const std::vector<std::size_t>& other = among();
  return offered_[random.pick(one.size() <= other.size() ? one : other)];
}

Change Pool::try_fault(std::size_t number) const {
  const auto reached = reach_.find(number);
  if (reached == reach_.end()) return {};
  std::vector<std::size_t> indexes = reached->second;
  Random(number).shuffle(indexes);
  indexes.resize(std::min(indexes.size(), kMostTried));

  const auto peer = start_with_fault(worker_, number);
  Change change;
  for (const std::size_t index : indexes) {
    const Sent& sent = sent_[index];
    const Answer answer = answer_of(*peer, sent.test_case);
    if (answer > Answer::kUnsupported) return {Change::kBreaksWorker, index};
    if (answer == sent.answer) continue;
    if (sent.is_right) return {Change::kLoses, index};
    change = {Change::kMends, index};
  }
  return change;
}

}  // namespace dervish::planting::peers
