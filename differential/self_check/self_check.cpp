#include "differential/self_check/self_check.h"

#include <algorithm>

#include <fmt/format.h>

#include "conformance/suites/object_cases.h"
#include "differential/diagnosis/survey.h"
#include "differential/own/own_reading.h"
#include "differential/own/own_verdict.h"
#include "differential/self_check/self_check_cases.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using self_check_cases::Probe;
using self_check_cases::Shows;
using Grade = Remark::Grade;

std::string words_of(const Verdict& verdict) {
  return fmt::format("{}{}{}", to_string(verdict.answer), verdict.native.empty() ? "" : ": ",
                     verdict.native_and_log());
}

std::string_view advice_on_crash(const Verdict& verdict) {
  if (verdict.native.starts_with("nonsense")) {
    return "Answer each request with one line; other output belongs on standard error.";
  }
  return "Catch every kind of exception. Reject for those that the library documents, and answer "
         "\"error\" for any other.";
}

Remark grade(const Probe& probe, const Verdict& verdict) {
  using enum Reason;
  const std::string subject(probe.subject);
  const std::string said = words_of(verdict);
  if (verdict.answer == Answer::kUnsupported) return {Grade::kSkipped, subject, verdict.native};
  if (verdict.answer == Answer::kTimeout) {
    return {Grade::kFailed, subject, said + ". End each answer with a newline, and flush it."};
  }
  if (verdict.answer == Answer::kCrash) {
    return {Grade::kFailed, subject, fmt::format("{}. {}", said, advice_on_crash(verdict))};
  }
  if (verdict.answer == Answer::kError) {
    return {probe.reason == kNone && probe.shows != Shows::kNothing && probe.shows != Shows::kDoubt
                ? Grade::kFailed
                : Grade::kAdvice,
            subject,
            said +
                ". That counts as a bug in the library. If this exception is how it says no, "
                "answer \"reject\"."};
  }
  if (probe.shows == Shows::kNothing) return {Grade::kPassed, subject};
  const Answer expected = probe.reason == kNone ? Answer::kAccept : Answer::kReject;
  if (verdict.answer != expected && probe.shows == Shows::kDoubt) {
    return {Grade::kAdvice, subject,
            fmt::format("got {}, which may be the library's own answer. {}", said, probe.hint)};
  }
  if (verdict.answer != expected) {
    return {Grade::kFailed, subject,
            fmt::format("expected {}, got {}. {}", to_string(expected), said, probe.hint)};
  }
  // Many libraries treat an issuer that fails a check as one that was not found.
  const bool reason_fits =
      verdict.reason == probe.reason || verdict.reason == kOther || verdict.reason == kNoPath;
  if (reason_fits && verdict.native.find("(unknown reason") == std::string::npos) {
    return {Grade::kPassed, subject};
  }
  return {Grade::kAdvice, subject,
          fmt::format("the reason should be {}, not {} ({})", to_string(probe.reason),
                      to_string(verdict.reason), verdict.native)};
}

Remark check_settings(const Implementation& implementation) {
  constexpr std::string_view kHow =
      R"(give each that is not the default with its reason, as in "off, because ...")";
  if (implementation.settings.empty() && implementation.validates) {
    return {Grade::kAdvice, "the settings",
            fmt::format(R"(the greeting has no "settings": {})", kHow)};
  }
  for (const auto& [name, value] : implementation.settings) {
    if (value == "off" || value == "false" || value == "disabled") {
      return {Grade::kAdvice, "the settings", fmt::format(R"("{}" is {}: {})", name, value, kHow)};
    }
  }
  return {Grade::kPassed, "the settings"};
}

Remark check_greeting(const Implementation& implementation) {
  for (const std::string& word : implementation.supports) {
    if (std::find(capability::kAll.begin(), capability::kAll.end(), word) ==
        capability::kAll.end()) {
      return {Grade::kFailed, "the greeting", fmt::format("\"{}\" is not a capability", word)};
    }
  }
  if (!implementation.version.empty()) return {Grade::kPassed, "the greeting"};
  return {Grade::kAdvice, "the greeting", "give the library's \"version\": reports record it"};
}

// `if_wrong` is the grade of another value than Dervish's.
Remark check_readings(const std::string& subject, const Case& test_case, const Verdict& verdict,
                      Grade if_wrong = Grade::kFailed) {
  const std::vector<path::Source> sources = test_case.sources();
  if (verdict.readings.size() != sources.size())
    return {Grade::kFailed, subject,
            fmt::format("{} for {} objects", verdict.readings.size(), sources.size())};
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const Reading expected = own_reading(test_case, sources[index]);
    if (expected.parsed && !verdict.readings[index].parsed)
      return {if_wrong, subject, fmt::format("number {} lacks \"parsed\":true", index + 1)};
    for (const auto& [field, value] : verdict.readings[index].fields) {
      const std::string* own = expected.find(field);
      if (own == nullptr)
        return {Grade::kFailed, subject, fmt::format("\"{}\" is not a field", field)};
      if (*own != value)
        return {if_wrong, subject,
                fmt::format(R"(in number {}, "{}" should be "{}", not "{}")", index + 1, field,
                            *own, value)};
    }
  }
  return {Grade::kPassed, subject};
}

Remark check_repetition(Peer& peer, std::vector<Case> cases, const std::vector<Verdict>& verdicts) {
  std::ranges::reverse(cases);
  const std::vector<Verdict> again = peer.verify(cases);
  const auto same = [](const Verdict& a, const Verdict& b) { return a.answer == b.answer; };
  const std::string subject = "the same cases at once, backwards";
  if (std::equal(again.begin(), again.end(), verdicts.rbegin(), same))
    return {Grade::kPassed, subject};
  return {Grade::kFailed, subject,
          "the answers changed. Read line by line, and keep no state between requests."};
}

void check_parser(Peer& peer, std::vector<Remark>& remarks) {
  std::vector<Case> cases;
  std::vector<Verdict> verdicts;
  for (const Probe& probe : self_check_cases::for_parsers()) {
    const Case chain = probe.to_case();
    const Case& sent = cases.emplace_back(conformance::object_case(
        chain, {chain.crls.empty() ? path::Role::kTarget : path::Role::kCrl}));
    const Verdict& verdict = verdicts.emplace_back(peer.verify_one(sent));
    Remark& remark = remarks.emplace_back(grade(probe, verdict));
    if (remark.grade == Grade::kPassed && verdict.answer == Answer::kAccept)
      remark = check_readings(remark.subject, sent, verdict,
                              probe.shows == Shows::kDoubt ? Grade::kAdvice : Grade::kFailed);
  }
  remarks.push_back(check_repetition(peer, std::move(cases), verdicts));
}

Case case_for(const Probe& probe) {
  Case test_case = probe.to_case();
  test_case.id = fmt::format("self-check::probe-{}", &probe - self_check_cases::all().data());
  test_case.expected.verdict = probe.reason == Reason::kNone ? conformance::Expected::kAccept
                                                             : conformance::Expected::kReject;
  return test_case;
}

// Fitting would take away the CRLs that a case is about, where it ought to be skipped.
Fitted fitted_case(const Probe& probe, Needs needs, const Implementation& library) {
  const SharedLook look = look_at(case_for(probe));
  const bool as_it_is = !look->test_case.crls.empty() && !library.can(capability::kCrls);
  return as_it_is ? Fitted{look} : fit(look, needs, library);
}

std::string in_words(Needs needs) {
  std::string words;
  for (std::size_t need = 0; need < kNeedCount; ++need) {
    if (needs[need]) words.append(words.empty() ? "" : ", and ").append(kNeedWords.at(need).what);
  }
  return words;
}

}  // namespace

std::vector<Remark> self_check(const Introduction& peer, PeerOptions options) {
  options.readings = true;
  const std::unique_ptr<Peer> connection = Peer::connect(peer, options);
  const auto ask = [&connection](const Case& test_case) {
    return connection->verify_one(test_case);
  };
  std::vector<Remark> remarks{check_greeting(peer.implementation),
                              check_settings(peer.implementation)};

  if (!peer.implementation.validates) {
    check_parser(*connection, remarks);
    return remarks;
  }
  const Probe& plainest = self_check_cases::all().front();
  Verdict first = ask(case_for(plainest));
  Needs needs;
  if (first.answer == Answer::kReject || first.answer == Answer::kUnsupported) {
    needs = find_needs(*connection, peer.implementation).value_or(Needs());
  }
  if (needs.any()) {
    remarks.push_back(
        {Grade::kAdvice, "what the library needs",
         fmt::format(
             "it accepts a chain only with {} (it said {}). Dervish adds that to cases where it "
             "can. If it is the worker that demands it, and not the library, drop the demand.",
             in_words(needs), words_of(first))});
    first = ask(fitted_case(plainest, needs, peer.implementation).look->test_case);
  }
  if (first.answer != Answer::kAccept) {
    // The rest would only repeat that, and its rejections would show nothing.
    remarks.emplace_back(grade(plainest, first)).grade = Grade::kFailed;
    return remarks;
  }

  std::vector<Case> cases;
  std::vector<Verdict> verdicts;
  for (const Probe& probe : self_check_cases::all()) {
    if (!probe.declared.empty() && !peer.implementation.can(probe.declared)) continue;
    const Fitted fitted = fitted_case(probe, needs, peer.implementation);
    const Verdict& verdict = verdicts.emplace_back(ask(cases.emplace_back(fitted.look->test_case)));
    if (fitted.unmet.any() && verdict.answer == Answer::kReject) {
      remarks.push_back({Grade::kSkipped, std::string(probe.subject),
                         "this case cannot have " + in_words(fitted.unmet)});
    } else {
      remarks.push_back(grade(probe, verdict));
    }
  }
  if (peer.implementation.can(capability::kReadings)) {
    remarks.push_back(check_readings("readings", cases.front(), verdicts.front()));
  }

  remarks.push_back(check_repetition(*connection, std::move(cases), verdicts));
  return remarks;
}

}  // namespace dervish::differential
