#pragma once

// What talking to a worker and running a harness have in common.

#include <algorithm>
#include <chrono>
#include <string>

#include <fmt/format.h>

#include "differential/peers/peer.h"
#include "differential/peers/process.h"

namespace dervish::differential {

inline Process::Deadline deadline_after(std::chrono::milliseconds wait) {
  return std::chrono::steady_clock::now() + wait;
}

// A virtual machine may need much longer to start than to answer, above all on a busy machine.
inline std::chrono::milliseconds time_to_start(const PeerOptions& options) {
  return std::max<std::chrono::milliseconds>(options.timeout, std::chrono::seconds(60));
}

inline Verdict crash_verdict(std::string why) {
  return {.answer = Answer::kCrash, .native = std::move(why)};
}

inline Verdict no_answer(Process& process, Process::Silence silence,
                         std::chrono::milliseconds timeout) {
  if (silence == Process::Silence::kEnded) return crash_verdict(process.epitaph());
  if (silence == Process::Silence::kFlooded)
    return crash_verdict("nonsense: an answer without end");
  return {.answer = Answer::kTimeout,
          .native = fmt::format("no answer within {} ms", timeout.count())};
}

}  // namespace dervish::differential
