#pragma once

// What stands for a peer's verdict on a case that was not put to it: one that is only a test of
// Dervish, or any case once the peer has been given up on. It is in no score and no baseline.

#include <string_view>

#include "differential/protocol/verdict.h"

namespace dervish::differential {

inline constexpr std::string_view kNotAsked = "not asked: ";

inline Verdict not_asked(std::string_view why) {
  return {.answer = Answer::kUnsupported, .native = std::string(kNotAsked).append(why)};
}

inline bool was_asked(const Verdict& verdict) {
  return verdict.answer != Answer::kUnsupported || !verdict.native.starts_with(kNotAsked);
}

}  // namespace dervish::differential
