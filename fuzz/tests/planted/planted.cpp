// A target with two faults put there on purpose, for fuzz/tests/runner-test to find.

#include <algorithm>

#include "fuzz/harness/target.h"

namespace dervish::fuzz {

[[gnu::noinline]] std::uint8_t read_past(const Buffer& copy) {
  const volatile std::uint8_t* octets = copy.data();
  return octets[copy.size()];
}

void check(Bytes input) {
  if (std::getenv("PLANTED_FAULTS_FIXED") != nullptr) return;
  require(std::ranges::count(input, 0xfe) == 0, "no octet is FE");
  if (std::ranges::count(input, '!') > 0) read_past(input.copy());
}

}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
