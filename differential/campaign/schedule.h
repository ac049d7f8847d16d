#pragma once

// How a campaign's case numbers are cut into blocks, and which of them are done.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace dervish::differential {

struct Block {
  std::uint64_t first = 0;
  std::uint64_t size = 0;
};

// Early blocks are small, so that a short campaign still spreads over many cores and shards.
// Checkpoints depend on these sizes.
Block block_at(std::uint64_t index);

// Shard I of N, counted from 1, takes every Nth block.
struct Shard {
  std::uint64_t number = 1;
  std::uint64_t count = 1;

  static std::optional<Shard> parse(std::string_view text);  // "2/8"
  [[nodiscard]] std::string text() const;
};

inline constexpr std::uint64_t kEndless = std::uint64_t{1} << 60;

// The blocks of one shard, below `cases`. Its size does not grow with the work that is done.
class Schedule {
 public:
  struct Task {
    std::uint64_t index = 0;
    Block block;             // Cut short at the campaign's end.
    std::uint64_t done = 0;  // Cases at its start that an earlier run has counted.
  };

  Schedule(Shard shard, std::uint64_t cases);

  // The next block that has cases left and has not been handed out.
  std::optional<Task> take();
  void advance(std::uint64_t index, std::uint64_t done);

  [[nodiscard]] bool finished() const { return block(open_).size == 0; }
  // This shard's cases in all; nothing for an endless campaign.
  [[nodiscard]] std::optional<std::uint64_t> total() const;

  // What is done, as text; and back, which is false for other text.
  [[nodiscard]] std::string save() const;
  bool restore(const std::string& saved);

 private:
  [[nodiscard]] Block block(std::uint64_t index) const;

  Shard shard_;
  std::uint64_t cases_;
  std::uint64_t open_;  // The first block that is not complete.
  std::uint64_t next_;
  std::map<std::uint64_t, std::uint64_t> done_;  // For blocks from open_ on.
};

}  // namespace dervish::differential
