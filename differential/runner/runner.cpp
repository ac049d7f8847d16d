#include "differential/runner/runner.h"

#include <condition_variable>
#include <ctime>
#include <deque>
#include <map>
#include <mutex>

#include <fmt/format.h>

#include "conformance/dervish_only.h"
#include "differential/diagnosis/own.h"
#include "differential/own/own_verdict.h"
#include "differential/own/remembering_verifier.h"
#include "differential/protocol/not_asked.h"
#include "differential/runner/threads.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// Cuts cases into batches as they come, and has up to `jobs` threads work on those. The sink gets
// the results in the order of the cases, one call at a time.
template <class Result>
class Pipeline {
 public:
  using Work = std::function<std::vector<Result>(Runner&, std::vector<Case>)>;

  Pipeline(const Panel& panel, std::size_t jobs, Work work, std::function<void(Result)> sink)
      : panel_(&panel),
        jobs_(jobs_or_cores(jobs)),
        work_(std::move(work)),
        sink_(std::move(sink)) {}
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() { close(); }

  void add(Case test_case) {
    batch_.push_back(std::move(test_case));
    if (batch_.size() == Runner::kBatch) submit();
  }

  void finish() {
    if (!batch_.empty()) submit();
    close();
    for (std::future<void>& thread : threads_) thread.get();
  }

 private:
  void submit() {
    if (threads_.size() < jobs_) threads_.push_back(start_job([this] { serve(); }));
    const std::lock_guard lock(mutex_);
    queue_.push_back(std::exchange(batch_, {}));
    changed_.notify_one();
  }

  void close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }

  void serve() {
    Runner runner(*panel_);
    for (std::unique_lock lock(mutex_);;) {
      changed_.wait(lock, [this] { return closed_ || !queue_.empty(); });
      if (queue_.empty()) return;
      const std::size_t number = taken_++;
      std::vector<Case> batch = std::move(queue_.front());
      queue_.pop_front();
      lock.unlock();
      std::vector<Result> results = work_(runner, std::move(batch));
      lock.lock();
      waiting_[number] = std::move(results);
      for (; waiting_.contains(delivered_); waiting_.erase(delivered_++)) {
        for (Result& result : waiting_[delivered_]) sink_(std::move(result));
      }
    }
  }

  const Panel* panel_;
  std::size_t jobs_;
  Work work_;
  std::function<void(Result)> sink_;
  std::vector<Case> batch_;

  std::mutex mutex_;  // For all that follows, but the threads.
  std::condition_variable changed_;
  std::deque<std::vector<Case>> queue_;
  bool closed_ = false;
  std::size_t taken_ = 0;
  std::size_t delivered_ = 0;
  std::map<std::size_t, std::vector<Result>> waiting_;
  std::vector<std::future<void>> threads_;  // Last, so that they end before the rest goes.
};

}  // namespace

support::Fallible<Panel> Panel::open(const std::vector<PeerCommand>& peers,
                                     const PeerOptions& options) {
  Panel panel;
  panel.options_ = options;
  panel.now_ = std::time(nullptr);
  panel.implementations_.push_back(dervish_itself());
  for (const PeerCommand& peer : peers) {
    auto introduction = introduce(peer, options);
    if (!introduction) return support::failure(introduction.error());
    panel.implementations_.push_back(introduction->implementation);
    panel.peers_.emplace_back(std::make_unique<Member>())->introduction = std::move(*introduction);
  }
  return panel;
}

std::vector<std::string> Panel::doubts(std::size_t implementation) const {
  const Member& member = *peers_.at(implementation - 1);
  std::vector<std::string> all;
  if (member.stability.instability()) all.emplace_back("gives answers that do not repeat");
  if (const std::string why = member.stability.patience->lost(); !why.empty()) {
    all.push_back(fmt::format("was given up on, since {}", why));
  } else if (member.cut_short) {
    all.emplace_back(
        "ran out of time for experiments, so its causes and scores are incomplete; "
        "give a larger --budget");
  }
  if (member.has_rejected_all && !member.has_accepted)
    all.emplace_back("accepts no chain at all, so its rejections show nothing");
  return all;
}

std::optional<Exhibit> Panel::witness(std::size_t implementation, const std::string& key) const {
  Member& member = *peers_.at(implementation - 1);
  const std::lock_guard lock(member.mutex);
  const auto found = member.witnesses.find(key);
  return found == member.witnesses.end() ? std::nullopt : std::optional(found->second);
}

Runner::Runner(const Panel& panel) : panel_(&panel), labs_(panel.peers_.size()) {
  for (const auto& peer : panel.peers_) {
    peers_.push_back(
        std::make_unique<CheckedPeer>(peer->introduction, panel.options_, peer->stability));
  }
}

Lab& Runner::lab(std::size_t implementation) {
  std::unique_ptr<Lab>& lab = labs_.at(implementation - 1);
  if (lab) return *lab;
  Panel::Member& member = *panel_->peers_[implementation - 1];
  CheckedPeer& peer = *peers_[implementation - 1];
  std::call_once(member.surveyed, [&] {
    member.survey = survey(peer, member.introduction.implementation);
    peer.test_memory();
    if (member.stability.flickers() || member.stability.remembers()) {
      member.survey = survey(peer, member.introduction.implementation);
      peer.end_probes();
    }
    member.budget.add(panel_->inquiry.budget);
  });
  lab = std::make_unique<Lab>(peer, member.survey, member.budget);
  return *lab;
}

std::vector<Reply> Runner::ask_fitted(std::size_t implementation,
                                      const std::vector<SharedLook>& looks,
                                      std::vector<Edges>* edges) {
  const Survey& known = lab(implementation).survey;
  std::vector<Reply> replies;
  std::vector<Case> sent;
  sent.reserve(looks.size());
  std::vector<std::size_t> places;  // Of `sent` in `looks`.
  for (const SharedLook& look : looks) {
    if (conformance::is_dervish_only(look->test_case)) {
      replies.push_back({{look}, not_asked("the case is a test of Dervish alone")});
      continue;
    }
    places.push_back(replies.size());
    sent.push_back(
        replies.emplace_back(Reply{fit(look, known.needs, known.library)}).sent.look->test_case);
  }
  std::vector<Edges> reached(sent.size());
  const auto start = std::chrono::steady_clock::now();
  std::vector<Verdict> verdicts =
      peers_[implementation - 1]->screen(sent, edges != nullptr ? &reached : nullptr);
  Panel::Member& member = *panel_->peers_[implementation - 1];
  member.budget.add(std::chrono::steady_clock::now() - start);
  for (std::size_t index = 0; index < sent.size(); ++index) {
    if (verdicts[index].answer == Answer::kAccept) member.has_accepted = true;
    if (verdicts[index].answer == Answer::kReject && known.accepts_nothing)
      member.has_rejected_all = true;
    replies[places[index]].verdict = std::move(verdicts[index]);
    if (edges != nullptr) edges->at(places[index]) = std::move(reached[index]);
  }
  return replies;
}

Examination Runner::examine_reply(const CaseRun& case_run, const SharedLook& look,
                                  std::size_t implementation, Question question) {
  const SharedLook& sent = question.reply.sent.look;
  std::vector<Reading> fitted_readings;
  if (!question.reply.verdict.readings.empty() && !panel_->inquiry.rivals) {
    if (sent != look) fitted_readings = read_objects(sent->test_case);
    question.own_readings = sent == look ? &case_run.verdicts[0].readings : &fitted_readings;
  }
  return examine(lab(implementation), question);
}

void Runner::examine_peer(CaseRun& case_run, const SharedLook& look, std::size_t implementation,
                          Reply reply, std::shared_ptr<const Specimen>& specimen) {
  if (!was_asked(reply.verdict)) return;
  const Inquiry& inquiry = panel_->inquiry;
  Panel::Member& member = *panel_->peers_[implementation - 1];
  const std::string& name = panel_->implementations_[implementation].name;
  const SharedLook sent = reply.sent.look;
  const std::optional<Precedent> precedent =
      inquiry.recall ? inquiry.recall(name, look->test_case) : std::nullopt;
  Question question{std::move(reply), nullptr, precedent ? &*precedent : nullptr,
                    inquiry.controls && !inquiry.rivals, inquiry.rivals.has_value()};
  Verdict& verdict = question.reply.verdict;
  // Returns whether the new process has said something else.
  const auto confirm = [&] {
    const Verdict given =
        std::exchange(verdict, peer(implementation).confirm(sent->test_case, verdict));
    case_run.verdicts[implementation] = verdict;
    if (given.answer != verdict.answer) lab(implementation).forget();
    return std::tie(given.answer, given.reason, given.readings) !=
           std::tie(verdict.answer, verdict.reason, verdict.readings);
  };

  const bool is_wrong = verdict.decided() && (verdict.answer == Answer::kAccept) != sent->valid();
  bool confirmed = verdict.failed();
  if (!confirmed && (inquiry.confirms_all || (is_wrong && member.stability.remembers()))) {
    question.unconfirmed = member.budget.spent();
    const auto start = std::chrono::steady_clock::now();
    if (!question.unconfirmed) confirm();
    member.budget.take(std::chrono::steady_clock::now() - start);
    confirmed = true;
  }
  Examination examination = examine_reply(case_run, look, implementation, question);
  // The keys of what the baseline does not have and no new process has shown.
  const auto unwitnessed = [&] {
    std::vector<std::string> keys;
    for (const Divergence& each : examination.divergences) {
      if (!each.recalled) keys.push_back(each.cause.key);
    }
    if (precedent && precedent->answer.value_or(verdict.answer) != verdict.answer)
      keys.emplace_back("changed");
    const std::lock_guard lock(member.mutex);
    std::erase_if(keys,
                  [&member](const std::string& key) { return member.witnesses.contains(key); });
    return keys;
  };
  if (!confirmed && !unwitnessed().empty() && confirm())
    examination = examine_reply(case_run, look, implementation, question);
  for (const std::string& key : unwitnessed()) {
    const std::lock_guard lock(member.mutex);
    member.witnesses.try_emplace(key, Exhibit{sent->test_case, case_run.verdicts});
  }

  if (examination.cut_short) member.cut_short = true;
  if (verdict.decided() && (verdict.answer == Answer::kAccept) == sent->own().accepted &&
      sent->valid() == sent->own().accepted && examination.shows_nothing.empty() &&
      question.reply.sent.unmet.none()) {
    std::shared_ptr<const Specimen> fitted;
    member.right_cases.offer(*sent, sent == look ? specimen : fitted, inquiry.most_evidence);
  }
  case_run.shows_nothing[implementation] = std::move(examination.shows_nothing);
  const std::size_t first = case_run.divergences.size();
  for (Divergence& divergence : examination.divergences) {
    divergence.implementation = implementation;
    divergence.lost = precedent && divergence.of_verdict && precedent->answer != verdict.answer;
    if (sent != look) divergence.sent = {sent, &sent->test_case};
    if (case_run.divergences.size() == first ||
        case_run.divergences.back().class_and_rule() != divergence.class_and_rule()) {
      case_run.divergences.push_back(std::move(divergence));
    }
  }
}

std::vector<CaseRun> Runner::run(std::vector<Case> cases) {
  fix_times(cases);
  std::vector<SharedLook> looks;
  looks.reserve(cases.size());
  for (Case& test_case : cases) looks.push_back(look_at(std::move(test_case)));
  std::vector<std::vector<Reply>> by_peer;
  std::vector<Edges> edges(looks.size());
  for (std::size_t peer = 1; peer <= peers_.size(); ++peer)
    by_peer.push_back(ask_fitted(peer, looks, peer == panel_->inquiry.traced ? &edges : nullptr));

  const auto& rivals = panel_->inquiry.rivals;
  std::vector<CaseRun> case_runs(looks.size());
  for (std::size_t index = 0; index < looks.size(); ++index) {
    const SharedLook& look = looks[index];
    CaseRun& case_run = case_runs[index];
    case_run = {look->test_case, look->own().findings, {verdict_of(look->own())}};
    case_run.edges = std::move(edges[index]);
    case_run.shows_nothing.resize(peers_.size() + 1);
    if (panel_->options_.readings) case_run.verdicts[0].readings = read_objects(case_run.test_case);
    for (const std::vector<Reply>& replies : by_peer)
      case_run.verdicts.push_back(replies[index].verdict);
    if (const std::optional<Judgement> own = judge_dervish(*look)) {
      case_run.divergences.push_back({*own, 0, own_cause(*own)});
    }
    if (conformance::is_dervish_only(look->test_case)) continue;
    if (rivals &&
        case_run.verdicts[rivals->first].answer == case_run.verdicts[rivals->second].answer)
      continue;
    std::shared_ptr<const Specimen> specimen;
    for (std::size_t peer = 1; peer <= peers_.size(); ++peer) {
      if (rivals && peer != rivals->first && peer != rivals->second) continue;
      examine_peer(case_run, look, peer, std::move(by_peer[peer - 1][index]), specimen);
    }
  }
  return case_runs;
}

std::vector<Verdict> Runner::ask_everyone(const SharedLook& look) {
  std::vector<Verdict> verdicts{verdict_of(look->own())};
  for (std::size_t peer = 1; peer <= peers_.size(); ++peer) {
    verdicts.push_back(lab(peer).ask(look).verdict);
    verdicts.back().readings.clear();
  }
  return verdicts;
}

CaseRun Runner::run(Case test_case) {
  std::vector<Case> cases;
  cases.push_back(std::move(test_case));
  return std::move(run(std::move(cases)).front());
}

std::vector<Verdict> Runner::ask(std::size_t implementation, std::span<Case> cases, Effort effort) {
  fix_times(cases);
  if (implementation != 0) return peer(implementation).verify(cases);
  std::vector<Verdict> verdicts;
  verdicts.reserve(cases.size());
  for (const Case& test_case : cases) {
    verdicts.push_back(
        verdict_of(effort == Effort::kLeast
                       ? path::decide(test_case.inputs(), test_case.options, remembering_verifier())
                       : path::validate(test_case.inputs(), test_case.options)));
  }
  return verdicts;
}

void Runner::fix_times(std::span<Case> cases) const {
  for (Case& test_case : cases)
    test_case.options.time = test_case.options.time.value_or(panel_->now_);
}

void run_all(const Panel& panel, std::vector<Case> cases, std::size_t jobs,
             const std::function<void(CaseRun)>& sink) {
  Pipeline<CaseRun> pipeline(
      panel, jobs,
      [](Runner& runner, std::vector<Case> batch) { return runner.run(std::move(batch)); }, sink);
  for (Case& test_case : cases) pipeline.add(std::move(test_case));
  pipeline.finish();
}

std::vector<std::pair<std::string, Verdict>> ask_all(const Panel& panel, std::size_t implementation,
                                                     const CaseSource& source, Effort effort) {
  std::vector<std::string> ids;
  std::vector<std::pair<std::string, Verdict>> results;
  Pipeline<Verdict> pipeline(
      panel, 0,
      [implementation, effort](Runner& runner, std::vector<Case> batch) {
        return runner.ask(implementation, batch, effort);
      },
      [&results](Verdict verdict) { results.emplace_back("", std::move(verdict)); });
  source([&](Case test_case) {
    ids.push_back(test_case.id);
    pipeline.add(std::move(test_case));
  });
  pipeline.finish();
  for (std::size_t index = 0; index < ids.size(); ++index)
    results[index].first = std::move(ids[index]);
  return results;
}

}  // namespace dervish::differential
