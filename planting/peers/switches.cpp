#include "planting/peers/switches.h"

#include <fmt/format.h>

#include "differential/diagnosis/survey.h"
#include "planting/or_stop.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::planting::peers {
namespace {

constexpr std::streamsize kMostSites = 1 << 15;
constexpr differential::PeerOptions kImpatient{.timeout = std::chrono::seconds(5)};

}  // namespace

differential::Introduction introduce_planted(const std::string& command) {
  return or_stop(differential::introduce({"mine", command}, {}));
}

std::string command_with_fault(const std::string& command, std::size_t number) {
  return fmt::format("export DERVISH_FAULT={}; {}", number, command);
}

std::unique_ptr<differential::Peer> start_with_fault(differential::Introduction worker,
                                                     std::size_t number) {
  worker.command = command_with_fault(worker.command, number);
  return differential::Peer::connect(std::move(worker), kImpatient);
}

differential::Answer answer_of(differential::Peer& peer, const conformance::Case& test_case) {
  return peer.verify_one(test_case).answer;
}

differential::Needs needs_of(const differential::Introduction& worker) {
  const auto needs = find_needs(*start_with_fault(worker, 0), worker.implementation);
  if (!needs) throw std::runtime_error(worker.command + ": accepts no chain, even with no fault");
  return *needs;
}

Tracer::Tracer(differential::Introduction worker, const std::string& scratch) {
  or_stop(support::write_file(scratch, std::string(kMostSites, '\0')));
  file_.exceptions(std::ios::failbit | std::ios::badbit);
  file_.open(scratch, std::ios::in | std::ios::out | std::ios::binary);
  worker.command =
      fmt::format("export DERVISH_TRACE={}; {}", support::shell_word(scratch), worker.command);
  peer_ = start_with_fault(std::move(worker), 0);
}

Trace Tracer::run(const conformance::Case& test_case) {
  std::string marks(kMostSites, '\0');
  file_.seekp(0).write(marks.data(), kMostSites).flush();
  Trace trace{answer_of(*peer_, test_case)};
  file_.seekg(0).read(marks.data(), kMostSites);
  for (std::size_t at = marks.find('1'); at != std::string::npos; at = marks.find('1', at + 1))
    trace.sites.push_back(at);
  return trace;
}

}  // namespace dervish::planting::peers
