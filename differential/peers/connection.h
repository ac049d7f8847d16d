#pragma once

// What a worker and a harness have in common: which cases they are sent, and when they are given up
// on.

#include <chrono>
#include <mutex>
#include <optional>
#include <string>

#include "differential/peers/peer.h"

namespace dervish::differential {

// Whether one peer is still worth asking. Threads may share it.
class Patience {
 public:
  // Timeouts may add up to this, and to as long again as the answers have taken.
  static constexpr std::chrono::minutes kLongestWait{2};
  // After this many crashes and timeouts in a row, it has to answer a case that it answered before.
  static constexpr int kMostFailures = 8;

  // Why the peer has been given up on; empty if it has not.
  [[nodiscard]] std::string lost() const;
  void lose(std::string why);

 private:
  friend class Connection;

  mutable std::mutex mutex_;
  std::string lost_;
  std::optional<conformance::Case> answered_;
  std::chrono::nanoseconds spare_{};  // The time for answers, less that for timeouts.
};

class Connection : public Peer {
 public:
  using Peer::verify;
  std::vector<Verdict> verify(std::span<const conformance::Case> cases,
                              std::vector<Edges>* edges) final;

 protected:
  Connection(Introduction introduction, const PeerOptions& options,
             std::shared_ptr<Patience> patience = nullptr);

  using Batch = std::span<const conformance::Case* const>;
  // Verdicts for one or more cases from the start of `batch`, which is not empty. Unless `edges` is
  // null, it may add theirs.
  virtual std::vector<Verdict> ask(Batch batch, std::vector<Edges>* edges) = 0;
  // Why the peer cannot be given this case; empty if it can.
  [[nodiscard]] virtual std::string obstacle(const conformance::Case& test_case) const;

  Introduction introduction_;
  PeerOptions options_;

 private:
  void spend_patience(Batch batch, std::span<const Verdict> verdicts,
                      std::chrono::nanoseconds time);

  std::shared_ptr<Patience> patience_;
  int failures_ = 0;  // In a row.
};

}  // namespace dervish::differential
