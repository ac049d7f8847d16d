#include "differential/runner/runner.h"

#include <condition_variable>
#include <ctime>
#include <deque>
#include <map>
#include <mutex>

#include <fmt/format.h>

#include "conformance/dervish_only.h"
#include "conformance/mutation/objects.h"
#include "differential/diagnosis/own.h"
#include "differential/own/own_verdict.h"
#include "differential/own/remembering_verifier.h"
#include "differential/protocol/not_asked.h"
#include "differential/runner/threads.h"
#include "differential/runner/workshop.h"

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
    all.push_back(fmt::format("{} {} at all, so its rejections show nothing", kAcceptsNo,
                              member.survey.library.validates ? "chain" : "object"));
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
    // Even a run of one case then has something to hold its claim against.
    for (const SharedLook& each : member.survey.passed) {
      if (each->valid() == each->own().accepted)
        member.casebook.add_evidence(each, true, panel_->inquiry.most_evidence);
    }
    member.budget.add(panel_->inquiry.budget);
  });
  lab = std::make_unique<Lab>(peer, member.survey, member.budget);
  if (const auto& rivals = panel_->inquiry.rivals;
      rivals && (implementation == rivals->first || implementation == rivals->second))
    lab->other_build = &this->lab(rivals->first + rivals->second - implementation);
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
    if (look->test_case.parses_only == known.library.validates) {
      replies.push_back(
          {{look},
           not_asked(known.library.validates ? "the case is for a parser" : "it only parses")});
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

bool Runner::confirm(Answered& answered, std::size_t implementation) {
  Answered::ByPeer& part = answered.by_peer[implementation - 1];
  Verdict& verdict = part.reply.verdict;
  const Verdict given = std::exchange(
      verdict, peer(implementation).confirm(part.reply.sent.look->test_case, verdict));
  part.is_confirmed = true;
  if (given.answer != verdict.answer) lab(implementation).forget();
  return std::tie(given.answer, given.reason, given.readings) !=
         std::tie(verdict.answer, verdict.reason, verdict.readings);
}

bool Runner::is_witnessed(Answered& answered, std::size_t implementation, const std::string& key) {
  if (panel_->witness(implementation, key)) return true;
  const Answered::ByPeer& part = answered.by_peer[implementation - 1];
  if (!part.is_confirmed && confirm(answered, implementation)) return false;
  Exhibit shown{part.reply.sent.look->test_case, answered.case_run.verdicts};
  shown.verdicts[implementation] = part.reply.verdict;
  Panel::Member& member = *panel_->peers_[implementation - 1];
  const std::lock_guard lock(member.mutex);
  member.witnesses.try_emplace(key, std::move(shown));
  return true;
}

void Runner::examine(Answered& answered, std::size_t implementation, bool unconfirmed) {
  const Inquiry& inquiry = panel_->inquiry;
  Answered::ByPeer& part = answered.by_peer[implementation - 1];
  const Question question{part.reply,
                          !inquiry.rivals,
                          part.precedent ? &*part.precedent : nullptr,
                          inquiry.controls && !inquiry.rivals,
                          inquiry.rivals.has_value(),
                          unconfirmed};
  part.examination.emplace(lab(implementation), question);
}

void Runner::examine_first(Answered& answered, std::size_t implementation) {
  Answered::ByPeer& part = answered.by_peer[implementation - 1];
  const Verdict& verdict = part.reply.verdict;
  if (!was_asked(verdict)) return;
  const Inquiry& inquiry = panel_->inquiry;
  Panel::Member& member = *panel_->peers_[implementation - 1];
  if (inquiry.recall) {
    part.precedent =
        inquiry.recall(panel_->implementations_[implementation].name, answered.look->test_case);
  }
  const bool is_wrong =
      verdict.decided() && (verdict.answer == Answer::kAccept) != part.reply.sent.look->valid();
  part.is_confirmed = verdict.failed();
  bool unconfirmed = false;
  if (!part.is_confirmed && (inquiry.confirms_all || (is_wrong && member.stability.remembers()))) {
    unconfirmed = member.budget.spent();
    const auto start = std::chrono::steady_clock::now();
    if (!unconfirmed) confirm(answered, implementation);
    member.budget.take(std::chrono::steady_clock::now() - start);
    part.is_confirmed = true;
  }
  // What the baseline does not have has to be seen once in a new process.
  const auto is_new_and_odd = [&] {
    if (part.precedent && part.precedent->answer.value_or(verdict.answer) != verdict.answer &&
        !is_witnessed(answered, implementation, "changed"))
      return true;
    return std::ranges::any_of(part.examination->divergences, [&](const Divergence& each) {
      return !each.recalled && !each.cause.key.empty() &&
             !is_witnessed(answered, implementation, each.cause.key);
    });
  };
  do {
    examine(answered, implementation, unconfirmed);
  } while (is_new_and_odd());
}

std::vector<Answered> Runner::answer(std::vector<Case> cases) {
  fix_times(cases);
  std::vector<SharedLook> looks;
  looks.reserve(cases.size());
  for (Case& test_case : cases) looks.push_back(look_at(std::move(test_case)));
  std::vector<std::vector<Reply>> by_peer;
  std::vector<Edges> edges(looks.size());
  for (std::size_t peer = 1; peer <= peers_.size(); ++peer)
    by_peer.push_back(ask_fitted(peer, looks, peer == panel_->inquiry.traced ? &edges : nullptr));

  const auto& rivals = panel_->inquiry.rivals;
  std::vector<Answered> all(looks.size());
  for (std::size_t index = 0; index < looks.size(); ++index) {
    const SharedLook& look = all[index].look = looks[index];
    CaseRun& case_run = all[index].case_run;
    case_run = {{}, look->own().findings, {verdict_of(look->own())}};
    case_run.edges = std::move(edges[index]);

    for (std::vector<Reply>& replies : by_peer) {
      const Verdict& verdict =
          all[index]
              .by_peer.emplace_back(Answered::ByPeer{std::move(replies[index])})
              .reply.verdict;
      case_run.verdicts.push_back({verdict.answer, verdict.reason, verdict.native});
    }
    if (const std::optional<Judgement> own = judge_dervish(*look))
      case_run.divergences.push_back({*own, 0, own_cause(*own)});
    if (rivals &&
        case_run.verdicts[rivals->first].answer == case_run.verdicts[rivals->second].answer)
      continue;
    for (std::size_t peer = 1; peer <= peers_.size(); ++peer) {
      if (!rivals || peer == rivals->first || peer == rivals->second)
        examine_first(all[index], peer);
    }
  }
  return all;
}

std::vector<Runner::Leads> Runner::gather(std::span<Answered> all) {
  std::vector<Leads> lists;
  for (std::size_t peer = 1; peer <= peers_.size(); ++peer) {
    std::array<std::vector<Answered*>, 2> by_kind;
    for (Answered& each : all) {
      const Answered::ByPeer& part = each.by_peer[peer - 1];
      const SharedLook& sent = part.reply.sent.look;
      const bool accepts = part.reply.verdict.answer == Answer::kAccept;
      if (part.examination && part.examination->lead)
        by_kind.at(part.examination->lead->kind == Symptoms::kAccepts).push_back(&each);
      if (part.reply.verdict.decided() && sent->valid() == sent->own().accepted &&
          part.reply.sent.unmet.none() &&
          (!part.examination || part.examination->shows_nothing.empty()))
        panel_->casebook(peer).add_evidence(sent, accepts == sent->valid(),
                                            panel_->inquiry.most_evidence);
    }
    for (std::vector<Answered*>& leads : by_kind) {
      std::ranges::stable_sort(leads, {}, [peer](const Answered* each) {
        const Examination& examination = *each->by_peer[peer - 1].examination;
        const Look& look = *examination.lead->look;
        return std::tuple(!examination.lead->needs_claim, examination.lead->kind,
                          examination.lead->charge.kind, look.test_case.from_corpus,
                          look.faults().size(), !look.strict().accepted,
                          conformance::mutation::octets_in(look.test_case));
      });
      if (!leads.empty()) lists.emplace_back(peer, std::move(leads));
    }
  }
  return lists;
}

void Runner::follow(const Leads& leads) {
  const std::size_t peer = leads.first;
  for (Answered* each : leads.second) {
    std::optional<Examination>& examination = each->by_peer[peer - 1].examination;
    const auto is_confirmed = [&](const std::string& key) {
      return is_witnessed(*each, peer, key);
    };
    while (examination->lead &&
           !examination->follow_lead(lab(peer), panel_->casebook(peer), is_confirmed))
      examine(*each, peer);
  }
}

CaseRun Runner::conclude(Answered answered) {
  CaseRun& case_run = answered.case_run;
  case_run.test_case = answered.look->test_case;
  case_run.shows_nothing.resize(peers_.size() + 1);
  for (std::size_t peer = 1; peer <= peers_.size(); ++peer) {
    Answered::ByPeer& part = answered.by_peer[peer - 1];
    const Answer given = part.reply.verdict.answer;
    case_run.verdicts[peer] = std::move(part.reply.verdict);
    if (!part.examination) continue;
    Panel::Member& member = *panel_->peers_[peer - 1];
    part.examination->conclude(member.casebook, member.survey);
    if (part.examination->cut_short) member.cut_short = true;
    case_run.shows_nothing[peer] = std::move(part.examination->shows_nothing);
    const SharedLook& sent = part.reply.sent.look;
    const std::size_t first = case_run.divergences.size();
    for (Divergence& divergence : part.examination->divergences) {
      divergence.implementation = peer;
      divergence.lost = part.precedent && divergence.of_verdict && part.precedent->answer != given;
      if (sent != answered.look) divergence.sent = {sent, &sent->test_case};
      if (case_run.divergences.size() == first ||
          case_run.divergences.back().class_and_rule() != divergence.class_and_rule())
        case_run.divergences.push_back(std::move(divergence));
    }
  }
  return std::move(case_run);
}

std::vector<CaseRun> Runner::run(std::vector<Case> cases) {
  std::vector<Answered> all = answer(std::move(cases));
  for (const Leads& leads : gather(all)) follow(leads);
  std::vector<CaseRun> case_runs;
  case_runs.reserve(all.size());
  for (Answered& each : all) case_runs.push_back(conclude(std::move(each)));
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
        verdict_of(test_case.parses_only ? own_outcome(test_case)
                   : effort == Effort::kLeast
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
  const std::size_t batches = (cases.size() + Runner::kBatch - 1) / Runner::kBatch;
  Workshop workshop(panel, std::clamp<std::size_t>(batches, 1, jobs_or_cores(jobs)));
  std::vector<Answered> all(cases.size());
  workshop.run(batches, [&](Runner& runner, std::size_t batch) {
    const std::size_t first = batch * Runner::kBatch;
    const auto some =
        std::span(cases).subspan(first, std::min(Runner::kBatch, cases.size() - first));
    std::ranges::move(
        runner.answer({std::move_iterator(some.begin()), std::move_iterator(some.end())}),
        &all[first]);
  });
  std::vector<Runner::Leads> lists;
  workshop.run(1, [&](Runner& runner, std::size_t /*task*/) { lists = runner.gather(all); });
  workshop.run(lists.size(), [&](Runner& runner, std::size_t list) { runner.follow(lists[list]); });
  workshop.run(1, [&](Runner& runner, std::size_t /*task*/) {
    for (Answered& each : all) sink(runner.conclude(std::move(each)));
  });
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
