#include "differential/peers/connection.h"

#include <algorithm>

#include <fmt/format.h>

#include "conformance/suites/limbo_names.h"
#include "differential/peers/protocol.h"
#include "differential/protocol/not_asked.h"

namespace dervish::differential {
namespace {

using conformance::Case;

bool has_policy_inputs(const path::Options& options) {
  return !options.initial_policy_set.empty() || options.initial_explicit_policy ||
         options.initial_policy_mapping_inhibit || options.initial_any_policy_inhibit;
}

std::vector<std::string_view> needs_of(const Case& test_case) {
  const path::Options& options = test_case.options;
  std::vector<std::string_view> needs;
  if (!test_case.ocsp_responses.empty()) {
    needs.push_back(capability::kOcsp);
    if (options.revocation == path::Revocation::kChain && !test_case.intermediates.empty())
      needs.push_back(capability::kOcspChain);
    if (options.ocsp_nonce) needs.push_back(capability::kOcspNonce);
  }
  if (asks_for_crls(test_case)) needs.push_back(capability::kCrls);
  if (has_policy_inputs(options)) needs.push_back(capability::kPolicies);
  if (!options.initial_permitted_subtrees.empty() || !options.initial_excluded_subtrees.empty()) {
    needs.push_back(capability::kSubtrees);
  }
  constexpr std::array kNames{capability::kDnsName, capability::kIpName, capability::kEmailName};
  for (const path::PeerName& name : options.peer_names) {
    needs.push_back(kNames.at(conformance::limbo::peer_kind(name.form)));
  }
  if (options.key_usage != 0) needs.push_back(capability::kKeyUsage);
  if (!purposes_of(options).empty()) needs.push_back(capability::kPurposes);
  if (options.max_chain_depth) needs.push_back(capability::kMaxDepth);
  if (!options.signature_algorithms.empty()) needs.push_back(capability::kSignatureAlgorithms);
  return needs;
}

}  // namespace

std::string Patience::lost() const {
  const std::lock_guard lock(mutex_);
  return lost_;
}

void Patience::lose(std::string why) {
  const std::lock_guard lock(mutex_);
  lost_ = std::move(why);
}

Connection::Connection(Introduction introduction, const PeerOptions& options,
                       std::shared_ptr<Patience> patience)
    : introduction_(std::move(introduction)),
      options_(options),
      patience_(patience ? std::move(patience) : std::make_shared<Patience>()) {}

std::string Connection::obstacle(const Case& test_case) const {
  if (test_case.parses_only == introduction_.implementation.validates)
    return test_case.parses_only ? "the case is for a parser" : "it only parses";
  if (test_case.options.limits != path::Limits()) return "the case sets Dervish's own limits";
  for (const std::string_view need : needs_of(test_case)) {
    if (!introduction_.implementation.can(need)) return fmt::format("does not support {}", need);
  }
  return {};
}

void Connection::spend_patience(Batch batch, std::span<const Verdict> verdicts,
                                std::chrono::nanoseconds time) {
  std::unique_lock lock(patience_->mutex_);
  for (std::size_t index = 0; index < verdicts.size(); ++index) {
    failures_ = verdicts[index].failed() ? failures_ + 1 : 0;
    if (failures_ == 0 && !patience_->answered_) patience_->answered_ = *batch[index];
  }
  const std::chrono::nanoseconds waited = std::min<std::chrono::nanoseconds>(
      time, options_.timeout * std::ranges::count(verdicts, Answer::kTimeout, &Verdict::answer));
  patience_->spare_ += time - 2 * waited;
  if (-patience_->spare_ >
      std::max<std::chrono::nanoseconds>(Patience::kLongestWait,
                                         Patience::kMostFailures * options_.timeout)) {
    patience_->lost_ = "it keeps timing out; a shorter --timeout makes each hang cost less";
  }
  if (failures_ < Patience::kMostFailures) return;
  failures_ = 0;
  // It is set only once, so it can be read without the lock.
  const Case* answered = patience_->answered_ ? &*patience_->answered_ : nullptr;
  lock.unlock();
  if (answered != nullptr && !ask({&answered, 1}, nullptr).front().failed()) return;
  patience_->lose(fmt::format("it answers no case ({}); `dervish check-peer` may say why",
                              verdicts.back().native));
}

std::vector<Verdict> Connection::verify(std::span<const Case> cases, std::vector<Edges>* edges) {
  std::vector<Verdict> verdicts;
  std::vector<const Case*> pending;
  for (const Case& test_case : cases) {
    verdicts.push_back({.native = obstacle(test_case)});
    if (verdicts.back().native.empty()) pending.push_back(&test_case);
  }
  if (edges != nullptr) edges->assign(cases.size(), {});
  for (Batch rest = pending; !rest.empty();) {
    std::vector<Edges> reached;
    std::vector<Verdict> answers;
    if (const std::string why = patience_->lost(); !why.empty()) {
      answers.assign(rest.size(), not_asked(why));
    } else {
      const auto start = std::chrono::steady_clock::now();
      answers = ask(rest, edges != nullptr ? &reached : nullptr);
      spend_patience(rest, answers, std::chrono::steady_clock::now() - start);
      // A peer cannot take a case out of the gate's sight by its choice of words.
      for (Verdict& answer : answers) {
        if (!was_asked(answer)) answer.native.insert(0, "it says: ");
      }
    }
    for (std::size_t index = 0; index < answers.size(); ++index) {
      const auto place = static_cast<std::size_t>(rest[index] - cases.data());
      verdicts[place] = std::move(answers[index]);
      if (index < reached.size()) (*edges)[place] = std::move(reached[index]);
    }
    rest = rest.subspan(answers.size());
  }
  return verdicts;
}

}  // namespace dervish::differential
