#include "differential/campaign/schedule.h"

#include <algorithm>
#include <charconv>
#include <sstream>

#include <fmt/format.h>

namespace dervish::differential {

Block block_at(std::uint64_t index) {
  constexpr std::uint64_t kSmallest = 256;
  constexpr std::uint64_t kLargest = 4096;
  constexpr std::uint64_t kOfEachSize = 16;
  Block block{0, kSmallest};
  for (; index >= kOfEachSize && block.size < kLargest; index -= kOfEachSize) {
    block.first += kOfEachSize * block.size;
    block.size *= 2;
  }
  block.first += index * block.size;
  return block;
}

std::optional<Shard> Shard::parse(std::string_view text) {
  constexpr std::uint64_t kMostShards = 1'000'000;
  Shard shard;
  const char* end = text.data() + text.size();
  const auto first = std::from_chars(text.data(), end, shard.number);
  if (first.ec != std::errc() || first.ptr == end || *first.ptr != '/') return std::nullopt;
  const auto second = std::from_chars(first.ptr + 1, end, shard.count);
  const bool sound = second.ec == std::errc() && second.ptr == end && shard.number >= 1 &&
                     shard.number <= shard.count && shard.count <= kMostShards;
  return sound ? std::optional(shard) : std::nullopt;
}

std::string Shard::text() const { return fmt::format("{}/{}", number, count); }

Schedule::Schedule(Shard shard, std::uint64_t cases)
    : shard_(shard), cases_(cases), open_(shard.number - 1), next_(open_) {}

Block Schedule::block(std::uint64_t index) const {
  const Block whole = block_at(index);
  return {whole.first, whole.first >= cases_ ? 0 : std::min(whole.size, cases_ - whole.first)};
}

std::optional<Schedule::Task> Schedule::take() {
  for (next_ = std::max(next_, open_); block(next_).size != 0;) {
    const Task task{next_, block(next_), done_[next_]};
    next_ += shard_.count;
    if (task.done < task.block.size) return task;
  }
  return std::nullopt;
}

void Schedule::advance(std::uint64_t index, std::uint64_t done) {
  done_[index] = done;
  while (done_.contains(open_) && done_[open_] == block(open_).size) {
    done_.erase(open_);
    open_ += shard_.count;
  }
}

std::optional<std::uint64_t> Schedule::total() const {
  // Beyond any campaign that could end, and slow to count.
  constexpr std::uint64_t kMostCounted = std::uint64_t{1} << 40;
  if (cases_ > kMostCounted) return std::nullopt;
  std::uint64_t total = 0;
  for (std::uint64_t index = shard_.number - 1; block(index).size != 0; index += shard_.count) {
    total += block(index).size;
  }
  return total;
}

std::string Schedule::save() const {
  std::string text = std::to_string(open_);
  for (const auto& [index, done] : done_) text += fmt::format(" {} {}", index, done);
  return text;
}

bool Schedule::restore(const std::string& saved) {
  const auto ours = [this](std::uint64_t index) {
    return index < kEndless / 8192 && index % shard_.count == shard_.number - 1;
  };
  std::istringstream in(saved);
  if (!(in >> open_) || !ours(open_)) return false;
  for (std::uint64_t index = 0, done = 0; in >> index;) {
    if (!(in >> done) || !ours(index) || index < open_ || done > block(index).size) return false;
    done_[index] = done;
  }
  return in.eof();
}

}  // namespace dervish::differential
