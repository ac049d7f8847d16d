#pragma once

// Chooses bugs that cost some case its expected verdict.

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "differential/peers/peer.h"
#include "planting/exam/bug.h"

namespace dervish::planting::exam {

// A case, and what the worker says of it with no bug.
struct Answered {
  std::string id;
  Request request;
  differential::Verdict verdict;
  bool is_right = false;

  [[nodiscard]] bool has(const Bug& bug) const { return bug.changes(verdict, request); }
};

std::vector<Answered> ask(differential::Peer& worker, std::span<const conformance::Case> cases);

struct Drawn {
  Bug bug;
  std::set<std::string>
      lost;  // The ids of the cases that it alone of its three costs their verdict.
};

// Bugs that are planted together. The last three of a draw may be short.
using Three = std::vector<Drawn>;

// Each bug spares the plainest chain (in Scope::kOcsp, with the plainest response), and has a lost
// case that the others of its three have not. No two lose the same cases. Kinds take turns, in
// either direction. A larger draw from the same seed and cases starts with the bugs of a smaller
// one.
std::vector<Three> draw(std::uint64_t seed, std::size_t count, std::span<const Answered> cases,
                        Scope scope = Scope::kCertificates);

}  // namespace dervish::planting::exam
