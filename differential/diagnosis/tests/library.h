#pragma once

// Made-up libraries, so that each test says what it is about and depends on nobody's version.

#include <dervish/x509/oids.h>
#include <gmock/gmock.h>

#include "conformance/builder/chain.h"
#include "conformance/suites/load.h"
#include "differential/diagnosis/diagnose.h"
#include "differential/own/own_verdict.h"

namespace dervish::differential {

// Dervish as a minimal verifier that gives no reasons, with a bug: `bug` may overrule it.
class MadeUpLibrary : public Connection {
 public:
  using Bug = std::function<std::optional<Verdict>(const Look&)>;

  MadeUpLibrary(const Implementation& library, Bug bug)
      : Connection({library}, {}), bug_(std::move(bug)) {}

  std::size_t asked = 0;

 private:
  std::vector<Verdict> ask(Batch batch, std::vector<Edges>* /*edges*/) override {
    ++asked;
    const Look look(*batch.front());
    const bool valid = look.minimal(true).accepted;
    return {bug_(look).value_or(valid ? Verdict{Answer::kAccept}
                                      : Verdict{Answer::kReject, Reason::kOther})};
  }

  Bug bug_;
};

// A bug that gives this answer wherever `holds`.
inline MadeUpLibrary::Bug answers(Answer answer, const std::function<bool(const Look&)>& holds) {
  return [=](const Look& look) {
    return holds(look) ? std::optional(Verdict{
                             answer, answer == Answer::kReject ? Reason::kOther : Reason::kNone})
                       : std::nullopt;
  };
}

// A bug that overlooks the findings which `missed` picks.
inline MadeUpLibrary::Bug overlooks(
    const std::function<bool(const Look&, const path::PathFinding&)>& missed) {
  return answers(Answer::kAccept, [=](const Look& look) {
    return std::ranges::all_of(look.minimal(true).findings, [&](const auto& each) {
      return !each.rejects || missed(look, each);
    });
  });
}

inline bool mentions(const Look& look, std::string_view octets) {
  return std::ranges::any_of(look.test_case.sources(), [&](path::Source each) {
    return as_text(look.test_case.object(each)).find(octets) != std::string_view::npos;
  });
}

// One library, surveyed and ready for experiments.
struct Bench {
  Bench(const Implementation& library, MadeUpLibrary::Bug bug)
      : peer(library, std::move(bug)), known(survey(peer, library)) {}

  // As in a run, all the answers are in before any cause is sought.
  std::vector<Examination> examine_all(const std::vector<Question>& questions) {
    std::vector<Examination> all;
    for (const Question& each : questions) {
      const SharedLook& sent = each.reply.sent.look;
      if (all.emplace_back(lab, each).shows_nothing.empty() && each.reply.verdict.decided()) {
        casebook.add_evidence(sent, (each.reply.verdict.answer == Answer::kAccept) == sent->valid(),
                              questions.size());
      }
    }
    for (Examination& each : all) {
      if (each.lead) each.follow_lead(lab, casebook, [](const std::string&) { return true; });
    }
    for (Examination& each : all) each.conclude(casebook, known);
    return all;
  }
  Examination examine(const Question& question) { return examine_all({question}).front(); }
  Examination examine(conformance::Case test_case) {
    return examine(Question{lab.ask(look_at(std::move(test_case)))});
  }

  MadeUpLibrary peer;
  Survey known;
  Budget budget{std::chrono::hours(1)};
  Lab lab{peer, known, budget};
  Casebook casebook;
};

inline Implementation able() {
  Implementation library = dervish_itself();
  library.name = "made-up";
  return library;
}

// The builtin cases whose ids have this text, under what a minimal verifier owes.
inline std::vector<conformance::Case> builtin_cases(std::string_view text) {
  static const std::vector<conformance::Case> kAll =
      conformance::load_suite("builtin").value().cases;
  std::vector<conformance::Case> cases;
  std::ranges::copy_if(kAll, std::back_inserter(cases), [text](const conformance::Case& each) {
    return each.id.find(text) != std::string::npos && each.options.limits == path::Limits();
  });
  return cases;
}

// The causes that RFC 5280 does not allow, by their keys.
inline std::map<std::string, Cause> grave_causes(Bench& bench, std::string_view text) {
  std::vector<Question> questions;
  for (conformance::Case& each : builtin_cases(text))
    questions.push_back({bench.lab.ask(look_at(std::move(each)))});
  std::map<std::string, Cause> all;
  for (const Examination& examination : bench.examine_all(questions)) {
    for (const Divergence& each : examination.divergences) {
      if (!is_allowed(each.cause.kind) && each.cause.kind != Class::kAcceptsMalformed)
        all.emplace(each.cause.key, each.cause);
    }
  }
  return all;
}

inline std::vector<std::string> titles(const std::map<std::string, Cause>& causes) {
  std::vector<std::string> all;
  all.reserve(causes.size());
  for (const auto& [key, cause] : causes) all.push_back(cause.title);
  return all;
}

}  // namespace dervish::differential
