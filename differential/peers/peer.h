#pragma once

// Another implementation, behind a command.

#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "conformance/case.h"
#include "differential/peers/edges.h"
#include "differential/protocol/verdict.h"
#include "support/fallible.h"

namespace dervish::differential {

struct PeerCommand {
  std::string name;
  std::string command;   // For /bin/sh.
  bool shipped = false;  // Whether its name is enough to find it.
};

// Reads the values of --peer: NAME for a worker that comes with Dervish, or NAME=COMMAND. The
// default peers, openssl and boringssl, are kept unless a bare NAME or "none" is among them. A
// default peer that was not built is left out; one that is named is a failure that says why.
// "all" makes every worker a default one.
support::Fallible<std::vector<PeerCommand>> choose_peers(const std::vector<std::string>& values);

// The default peers that choose_peers() leaves out because they were not built, each with why.
std::map<std::string, std::string> absent_defaults(const std::vector<std::string>& values);

// "openssl, boringssl, ...": every worker that comes with Dervish, built or not.
std::string shipped_names();

// One value of --peer, with no defaults.
support::Fallible<PeerCommand> parse_peer(const std::string& value);

struct PeerOptions {
  std::chrono::milliseconds timeout = std::chrono::seconds(10);  // For each case.
  bool readings = false;                                         // Whether to ask for them.
};

// A command that has answered, and what it said of itself.
struct Introduction {
  enum class Protocol : std::uint8_t { kWorker, kLimbo };

  Implementation implementation;
  std::string command;
  Protocol protocol = Protocol::kWorker;
};

// Runs the command to learn whether it is a worker or an x509-limbo harness.
support::Fallible<Introduction> introduce(const PeerCommand& peer, const PeerOptions& options);

// Has the peer validate a plain case, and say where its edges are. It fails if it reports none.
support::Fallible<SourceMap> ask_for_source_map(const Introduction& peer,
                                                const conformance::Case& plain);

class Patience;

// A way to ask a peer, for one thread at a time.
class Peer {
 public:
  // Connections that share their `patience` give up together. By default each has its own.
  static std::unique_ptr<Peer> connect(Introduction introduction, const PeerOptions& options,
                                       std::shared_ptr<Patience> patience = nullptr);
  virtual ~Peer() = default;

  // A verdict for each case, whatever the peer does: a crash, a hang or nonsense costs one case. A
  // case with an input that the peer did not declare is kUnsupported, and is not sent. Unless
  // `edges` is null, it gets those that each case reached.
  virtual std::vector<Verdict> verify(std::span<const conformance::Case> cases,
                                      std::vector<Edges>* edges) = 0;
  std::vector<Verdict> verify(std::span<const conformance::Case> cases) {
    return verify(cases, nullptr);
  }
  Verdict verify_one(const conformance::Case& test_case) {
    return std::move(verify({&test_case, 1}).front());
  }
};

}  // namespace dervish::differential
