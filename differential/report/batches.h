#pragma once

// A campaign has too many cases to list. So that the gate can still compare them one by one, it
// keeps a digest of each batch of cases and a bit for each case that was answered rightly.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "differential/runner/runner.h"

namespace dervish::differential {

// One implementation's bits, by the digest of the batch. The first case has the lowest bit.
using Batches = std::map<std::uint64_t, std::uint64_t>;

// It covers all that a peer is sent and the verdict that is right. Stored baselines depend on it.
std::uint64_t digest_of(std::span<const CaseRun> batch);
// The batch has at most 64 cases.
std::uint64_t right_in(std::span<const CaseRun> batch, std::size_t implementation);

// What became of the cases in the batches that both have.
struct BatchChanges {
  std::size_t shared = 0;  // Batches.
  std::uint64_t lost = 0;
  std::uint64_t gained = 0;
};
BatchChanges compare_batches(const Batches& before, const Batches& now);

// As base64, and back.
std::string write_batches(const Batches& batches);
std::optional<Batches> parse_batches(std::string_view text);

}  // namespace dervish::differential
