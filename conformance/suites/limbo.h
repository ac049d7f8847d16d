#pragma once

// x509-limbo's format, version 1, with our optional `pkix` object in each case.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "conformance/case.h"
#include "support/fallible.h"

namespace dervish::conformance {

struct LimboReading {
  // A harness is asked for verdicts, and has no use for expected_result.
  bool needs_expected_result = true;
  // Told of what is ignored, such as a key of `pkix` that this version does not know.
  std::vector<std::string>* warnings = nullptr;
};

// `contents` may be UTF-8, or UTF-16 or UTF-32 with a byte-order mark. A failure names the
// case and the key. Private keys are not kept, so nothing that we write can hold one.
support::Fallible<std::vector<Case>> read_limbo(std::string contents, const LimboReading& how = {});

// The same, but each case is handed over as soon as it is read, and so before a later fault is
// seen.
support::Fallible<void> stream_limbo(std::string contents, const LimboReading& how,
                                     const std::function<void(Case)>& take);

struct LimboWriting {
  // Some harnesses need a name in every SERVER case. A case that asks for none is then given one
  // that its target has, or else is written as a CLIENT case.
  bool supplies_peer_names = true;
};

// A suite that read_limbo() reads back as the same cases. The format needs an expected result, so a
// case without one is given Dervish's verdict, and marked. What is added for harnesses
// (limbo_derived.h) is taken off again in reading.
std::string write_limbo(std::span<const Case> cases, const LimboWriting& how = {});

}  // namespace dervish::conformance
