#include "planting/exam/bug.h"

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <sstream>

#include "differential/peers/protocol.h"
#include "planting/or_stop.h"

namespace dervish::planting::exam {
namespace {

const std::vector<BugKind>& all_kinds() {
  static const std::vector<BugKind> all = [] {
    std::vector<BugKind> kinds;
    for (const auto& more :
         {kinds_of_list(), kinds_of_value(), kinds_of_relation(), kinds_of_case()}) {
      kinds.insert(kinds.end(), more.begin(), more.end());
    }
    return kinds;
  }();
  return all;
}

Reason pick_check(Random& random) {
  return random.pick({Reason::kSignature, Reason::kExpired, Reason::kNotYetValid, Reason::kNotCa,
                      Reason::kPathLength, Reason::kKeyUsage, Reason::kExtendedKeyUsage,
                      Reason::kNameConstraints, Reason::kPolicy, Reason::kCriticalExtension,
                      Reason::kRevoked, Reason::kRevocationUnknown, Reason::kNameMismatch});
}

differential::Verdict verdict_in(const std::string& answer) {
  thread_local simdjson::dom::parser parser;
  return or_stop(differential::read_response(parser.parse(answer)["id"].get_uint64(), answer));
}

}  // namespace

Bug::Bug(std::uint64_t seed, std::uint64_t number) : name_(fmt::format("{}:{}", seed, number)) {
  Random random(Random(seed).next() ^ Random(~number).next());
  property_ = all_kinds()[number % kind_count()](random);
  if (!property_.is_fault && random.one_in(2)) return;
  const bool strays = !property_.is_fault && random.one_in(5);
  dropped_ = strays || property_.check == Reason::kNone ? pick_check(random) : property_.check;
}

Bug Bug::parse(const std::string& name) {
  std::uint64_t seed = 0;
  std::uint64_t number = 0;
  char colon = 0;
  std::istringstream(name) >> seed >> colon >> number;
  Bug bug(seed, number);
  if (bug.name() != name) throw std::runtime_error(name + ": a bug's name is SEED:NUMBER");
  return bug;
}

std::size_t Bug::kind_count() { return all_kinds().size(); }

std::string Bug::description() const {
  if (!accepts()) return fmt::format("Rejects where {}.", property_.text);
  return fmt::format("Drops the check \"{}\" where {}.", to_string(dropped_), property_.text);
}

bool Bug::may_change(const differential::Verdict& verdict) const {
  if (!accepts()) return verdict.answer == differential::Answer::kAccept;
  return verdict.answer == differential::Answer::kReject && verdict.reason == dropped_;
}

bool Bug::changes(const differential::Verdict& verdict, const Request& request) const {
  if (!may_change(verdict)) return false;
  const auto is_dropped = [this](const Finding& fault) {
    return info(fault.rule).reason == dropped_;
  };
  if (accepts() && (request.faults.empty() || !std::ranges::all_of(request.faults, is_dropped))) {
    return false;
  }
  return has_property(request);
}

std::string answer_with(std::span<const Bug> bugs, const std::string& request,
                        const peers::Answerer& worker) {
  std::string answer = worker(request);
  const differential::Verdict verdict = verdict_in(answer);
  if (std::ranges::none_of(bugs, [&](const Bug& bug) { return bug.may_change(verdict); })) {
    return answer;
  }
  const Request read(request);
  if (std::ranges::none_of(bugs, [&](const Bug& bug) { return bug.changes(verdict, read); })) {
    return answer;
  }
  if (verdict.answer == differential::Answer::kReject) return peers::as_acceptance(answer);
  return peers::as_rejection(answer, "other", "certificate verification failed");
}

}  // namespace dervish::planting::exam
