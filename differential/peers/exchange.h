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

inline Verdict crash_verdict(std::string how, std::string log = {}) {
  return {.answer = Answer::kCrash, .native = std::move(how), .log = std::move(log)};
}

inline Verdict nonsense(std::string what) { return crash_verdict("nonsense", std::move(what)); }

inline Verdict no_answer(Process& process, Process::Silence silence,
                         std::chrono::milliseconds timeout) {
  if (silence == Process::Silence::kEnded) {
    std::string how = process.epitaph();
    return crash_verdict(std::move(how), process.last_errors());
  }
  if (silence == Process::Silence::kFlooded) return nonsense("an answer without end");
  return {.answer = Answer::kTimeout,
          .native = fmt::format("no answer within {} ms", timeout.count())};
}

}  // namespace dervish::differential
