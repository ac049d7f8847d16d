#include "differential/diagnosis/lab.h"

#include "differential/peers/protocol.h"
#include "differential/protocol/not_asked.h"

namespace dervish::differential {

Reply Lab::ask(const SharedLook& look) {
  constexpr std::size_t kMostKept = 4096;
  Reply reply{fit(look, survey.needs, survey.library)};
  const conformance::Case& sent = reply.sent.look->test_case;
  const std::size_t key = std::hash<std::string>()(write_request(0, sent, false));
  if (const auto found = recent_.find(key); found != recent_.end()) {
    reply.verdict = found->second;
    return reply;
  }
  const auto start = std::chrono::steady_clock::now();
  reply.verdict = peer_.verify_one(sent);
  if (!was_asked(reply.verdict)) {
    ++left_out;
    return reply;
  }
  budget_.take(std::chrono::steady_clock::now() - start);
  if (recent_.size() == kMostKept) recent_.clear();
  recent_.emplace(key, reply.verdict);
  return reply;
}

}  // namespace dervish::differential
