#include "differential/peers/peer.h"

#include <fmt/format.h>

#include "conformance/suites/object_cases.h"
#include "differential/peers/connection.h"
#include "differential/peers/exchange.h"
#include "differential/peers/limbo_harness.h"
#include "differential/peers/process.h"
#include "differential/peers/protocol.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using support::failure;

support::Fallible<Implementation> await_greeting(Process& process, const PeerOptions& options) {
  const auto line = process.read_line(deadline_after(time_to_start(options)));
  if (line) return read_greeting(*line);
  return failure("no greeting: " +
                 no_answer(process, line.error(), time_to_start(options)).native_and_log());
}

// A long-lived process. It is given the whole batch at once, so that it never waits for us.
class Worker : public Connection {
 public:
  Worker(Introduction introduction, const PeerOptions& options, std::shared_ptr<Patience> patience)
      : Connection(std::move(introduction), options, std::move(patience)) {}

 private:
  std::vector<Verdict> ask(Batch batch, std::vector<Edges>* edges) override {
    if (const auto running = ensure_running(); !running)
      return {crash_verdict("could not be started again", running.error())};
    const Implementation& library = introduction_.implementation;
    const bool readings =
        !library.validates || (options_.readings && library.can(capability::kReadings));
    const std::uint64_t first = sent_ + 1;
    const Tracing tracing = edges != nullptr ? Tracing::kEdges : Tracing::kNothing;
    for (const Case* test_case : batch)
      process_->send(write_request(++sent_, *test_case, readings, tracing));

    std::vector<Verdict> verdicts;
    for (std::uint64_t number = first; number <= sent_ && process_; ++number) {
      verdicts.push_back(receive(number, *batch[number - first],
                                 edges != nullptr ? &edges->emplace_back() : nullptr));
      if (verdicts.back().failed()) process_.reset();
    }
    return verdicts;
  }

  support::Fallible<void> ensure_running() {
    if (process_) return {};
    auto started = Process::start(introduction_.command);
    if (!started) return failure(started.error());
    if (const auto greeting = await_greeting(**started, options_); !greeting) {
      return failure(greeting.error());
    }
    process_ = std::move(*started);
    sent_ = 0;
    return {};
  }

  Verdict receive(std::uint64_t number, const Case& asked, Edges* edges) {
    const auto line = process_->read_line(deadline_after(options_.timeout));
    if (!line) return no_answer(*process_, line.error(), options_.timeout);
    auto verdict = read_response(number, *line, edges, &asked);
    return verdict ? std::move(*verdict) : nonsense(verdict.error());
  }

  std::unique_ptr<Process> process_;
  std::uint64_t sent_ = 0;
};

}  // namespace

support::Fallible<Introduction> introduce(const PeerCommand& peer, const PeerOptions& options) {
  // A worker speaks first. A harness waits for the end of its input, and we do not wait for it.
  const auto started = Process::start(peer.command);
  if (!started) return failure(fmt::format("peer {}: {}", peer.name, started.error()));
  (*started)->end_input();
  auto implementation = await_greeting(**started, options);
  Introduction introduction{.command = peer.command};
  if (!implementation) {
    auto harness = describe_harness(peer.command, options);
    if (!harness) {
      return failure(
          fmt::format("peer {} ({}) does not work\nas a worker: {}\nas an x509-limbo "
                      "harness: {}",
                      peer.name, peer.command, implementation.error(), harness.error()));
    }
    implementation = std::move(harness);
    introduction.protocol = Introduction::Protocol::kLimbo;
  }
  introduction.implementation = std::move(*implementation);
  introduction.implementation.name = peer.name;
  introduction.implementation.has_own_command = !peer.shipped;
  return introduction;
}

support::Fallible<SourceMap> ask_for_source_map(const Introduction& peer, const Case& plain) {
  // It may have to disassemble a large library.
  constexpr std::chrono::minutes kLongestWait{5};
  if (peer.protocol == Introduction::Protocol::kLimbo)
    return failure("an x509-limbo harness cannot report edges; that takes a worker");
  const auto started = Process::start(peer.command);
  if (!started) return failure(started.error());
  Process& process = **started;
  if (const auto greeting = await_greeting(process, {}); !greeting)
    return failure(greeting.error());
  const Case asked = peer.implementation.validates ? plain : conformance::object_case(plain, {});
  process.send(write_request(1, asked, asked.parses_only, Tracing::kFunctions));
  const auto line = process.read_line(deadline_after(kLongestWait));
  if (!line) return failure(no_answer(process, line.error(), kLongestWait).native_and_log());
  Edges edges;
  if (const auto verdict = read_response(1, *line, &edges, &asked); !verdict)
    return failure(verdict.error());
  return read_source_map(*line);
}

std::unique_ptr<Peer> Peer::connect(Introduction introduction, const PeerOptions& options,
                                    std::shared_ptr<Patience> patience) {
  if (introduction.protocol == Introduction::Protocol::kLimbo) {
    return connect_harness(std::move(introduction), options, std::move(patience));
  }
  return std::make_unique<Worker>(std::move(introduction), options, std::move(patience));
}

}  // namespace dervish::differential
