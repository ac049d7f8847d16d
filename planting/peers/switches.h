#pragma once

// Works the switches of a planted worker, which obeys DERVISH_FAULT and DERVISH_TRACE.

#include <cstddef>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "conformance/case.h"
#include "differential/diagnosis/fit.h"
#include "differential/peers/peer.h"

namespace dervish::planting::peers {

differential::Introduction introduce_planted(const std::string& command);

// With 0, no fault is live.
std::string command_with_fault(const std::string& command, std::size_t number);
std::unique_ptr<differential::Peer> start_with_fault(differential::Introduction worker,
                                                     std::size_t number);

differential::Answer answer_of(differential::Peer& peer, const conformance::Case& test_case);

// It stops the program if the worker accepts no chain.
differential::Needs needs_of(const differential::Introduction& worker);

struct Trace {
  differential::Answer answer{};
  std::vector<std::size_t> sites;  // Those whose switches were consulted, in rising order.
};

// Asks the worker with no fault live.
class Tracer {
 public:
  // `scratch` is a file.
  Tracer(differential::Introduction worker, const std::string& scratch);

  Trace run(const conformance::Case& test_case);

 private:
  std::unique_ptr<differential::Peer> peer_;
  std::fstream file_;
};

}  // namespace dervish::planting::peers
