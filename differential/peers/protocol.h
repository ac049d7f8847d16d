#pragma once

// The messages of the worker protocol (docs/adding-a-peer.md) and of x509-limbo's harnesses.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/case.h"
#include "differential/verdict.h"
#include "support/fallible.h"

namespace dervish::differential {

inline constexpr int kProtocolVersion = 1;

// The purposes that the case requires, the one that its profile implies included.
std::vector<Buffer> purposes_of(const path::Options& options);

support::Fallible<Implementation> read_greeting(std::string_view line);
// One line, with its newline. It has neither the case's id nor what is expected of it.
std::string write_request(std::uint64_t number, const conformance::Case& scenario, bool readings);
support::Fallible<Verdict> read_response(std::uint64_t number, std::string_view line);

struct HarnessResults {
  std::string harness;
  bool reads_pkix = false;  // Our addition: the harness obeys each case's `pkix` object.
  std::vector<std::pair<std::string, Verdict>> verdicts;  // By the case's id.
};

std::string write_harness_results(const HarnessResults& results);
support::Fallible<HarnessResults> read_harness_results(std::string_view text);

}  // namespace dervish::differential
