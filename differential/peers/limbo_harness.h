#pragma once

// An x509-limbo harness as a peer.

#include <memory>
#include <string>

#include "differential/peers/peer.h"

namespace dervish::differential {

// Runs the command on a few suites of our own, to learn whether it is a harness and what it can be
// asked. A failure says what it did instead.
support::Fallible<Implementation> describe_harness(const std::string& command,
                                                   const PeerOptions& options);

std::unique_ptr<Peer> connect_harness(Introduction introduction, const PeerOptions& options,
                                      std::shared_ptr<Patience> patience);

}  // namespace dervish::differential
