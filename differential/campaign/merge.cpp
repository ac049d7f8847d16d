#include "differential/campaign/merge.h"

#include <algorithm>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "differential/campaign/schedule.h"

namespace dervish::differential {
namespace {

using support::failure;

// Lines of "SEED SHARD COMPLETE SETTINGS". A merged report keeps those of its parts.
std::string parts_of(std::map<std::string, std::string> run) {
  if (run["command"] != "diff") return run["parts"];
  return fmt::format("{} {} {} cases={},corpus={}{}", run["seed"], run["shard"], run["complete"],
                     run["cases"], run["corpus"], run.contains("guidance") ? ",guided" : "");
}

}  // namespace

support::Fallible<void> Merger::add_part(const std::string& part) {
  std::string seed;
  std::string shard_text;
  bool complete = false;
  std::string settings;
  std::istringstream(part) >> seed >> shard_text >> std::boolalpha >> complete >> settings;
  const std::optional<Shard> shard = Shard::parse(shard_text);
  if (!shard) return failure("it does not say which shard it is");
  Seeded& campaign = campaigns_.try_emplace(seed, Seeded{settings, shard->count}).first->second;
  if (campaign.count != shard->count) {
    return failure(
        fmt::format("shard {} of seed {} overlaps those of {}", shard_text, seed, campaign.count));
  }
  if (campaign.settings != settings) {
    return failure(fmt::format("it is of seed {} with {}, and another report is with {}", seed,
                               settings, campaign.settings));
  }
  if (!campaign.shards.emplace(shard->number, complete).second) {
    return failure(fmt::format("shard {} of seed {} is there twice", shard_text, seed));
  }
  parts_.push_back(part);
  return {};
}

support::Fallible<void> Merger::check_cases_are_new(const Report& report) const {
  std::set<std::pair<std::string_view, std::string_view>> counted;
  for (const CaseResult& result : merged_->cases) counted.emplace(result.suite, result.id);
  for (const CaseResult& result : report.cases) {
    if (!counted.contains({result.suite, result.id})) continue;
    return failure(fmt::format("case {} of {} is there twice", result.id, result.suite));
  }
  return {};
}

support::Fallible<void> Merger::add(const Report& report) {
  std::istringstream parts(parts_of(report.run));
  for (std::string part; std::getline(parts, part);) {
    if (auto added = add_part(part); !added) return added;
  }
  if (!merged_) {
    merged_ = report;
    return {};
  }
  if (report.gate.against != merged_->gate.against) {
    return failure("it sets other builds against each other than another report does");
  }
  if (auto fresh = check_cases_are_new(report); !fresh) return fresh;
  // What all the parts say alike, such as the seed, is true of the whole.
  std::erase_if(merged_->run, [&report](const auto& item) {
    return !report.run.contains(item.first) || report.run.at(item.first) != item.second;
  });
  Gate& gate = merged_->gate;
  gate.fail_on_new = gate.fail_on_new || report.gate.fail_on_new;
  gate.also_gated.insert(report.gate.also_gated.begin(), report.gate.also_gated.end());
  if (report.gate.under_test != gate.under_test) gate.also_gated.insert(report.gate.under_test);
  gate.recorded = gate.recorded && report.gate.recorded;
  partly_compared_ = partly_compared_ || gate.has_baseline != report.gate.has_baseline;
  return merged_->merge(report);
}

std::vector<std::string> Merger::gaps() const {
  std::vector<std::string> all;
  for (const auto& [seed, campaign] : campaigns_) {
    std::vector<std::uint64_t> missing;
    for (std::uint64_t number = 1; number <= campaign.count; ++number) {
      const auto found = campaign.shards.find(number);
      if (found == campaign.shards.end()) {
        missing.push_back(number);
      } else if (!found->second) {
        all.push_back(
            fmt::format("shard {}/{} of seed {} was interrupted", number, campaign.count, seed));
      }
    }
    if (missing.empty()) continue;
    all.push_back(fmt::format("seed {} lacks shard {} of {}", seed, fmt::join(missing, ", "),
                              campaign.count));
  }
  return all;
}

Report Merger::result() const {
  Report report = merged_.value();
  std::vector<std::string> parts = parts_;
  std::sort(parts.begin(), parts.end());
  report.run.erase("shard");
  report.run["command"] = "merge";
  report.run["parts"] = fmt::format("{}", fmt::join(parts, "\n"));
  report.run["complete"] = gaps().empty() ? "true" : "false";
  report.run.erase("gaps");
  if (!gaps().empty()) report.run["gaps"] = fmt::format("{}", fmt::join(gaps(), "; "));
  // The baseline says nothing of the parts that were run without it.
  if (partly_compared_) report.forget_baseline();
  return report;
}

}  // namespace dervish::differential
