#include "differential/report/report.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "differential/classify/classifier.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::Expected;

SuiteResult& suite_named(Report& report, const std::string& name) {
  for (SuiteResult& suite : report.suites) {
    if (suite.name == name) return suite;
  }
  return report.suites.emplace_back(
      SuiteResult{.name = name, .scores = std::vector<Score>(report.implementations.size())});
}

// Less is plainer: a verdict rather than a parse, an expectation that does not come from Dervish,
// then one that names the rule, then the fewest bytes.
auto plainness(const Case& scenario, const Cause& cause) {
  return std::tuple(cause.detail == kParseOnly, scenario.expected.verdict == Expected::kUnknown,
                    scenario.expected.rule != cause.rule,
                    conformance::mutation::octets_in(scenario), std::string_view(scenario.id));
}

void offer_example(Entry& entry, const Divergence& divergence, const Case& scenario,
                   const std::vector<Verdict>& verdicts,
                   const std::map<std::string, std::string>& notes = {}) {
  if (entry.count != 0 &&
      plainness(entry.example, entry.divergence) <= plainness(scenario, divergence)) {
    return;
  }
  entry.divergence = divergence;
  entry.example = scenario;
  entry.verdicts = verdicts;
  entry.notes = notes;
}

void add_score(Score& score, const Trial& trial, std::size_t implementation) {
  const Verdict& verdict = trial.verdicts[implementation];
  if (verdict.answer == Answer::kUnsupported) {
    ++score.unsupported;
  } else if (!verdict.decided()) {
    ++score.unanswered;
  } else {
    const Expected expected = trial.scenario.expected.verdict;
    const bool valid = expected == Expected::kUnknown ? trial.verdicts[0].answer == Answer::kAccept
                                                      : expected == Expected::kAccept;
    // Dervish also has to give the expected rule, policies and path.
    const bool flawed = implementation == 0 && !trial.divergences.empty() &&
                        trial.divergences.front().implementation == 0;
    ++((verdict.answer == Answer::kAccept) == valid && !flawed ? score.agreed : score.diverged);
  }
}

std::string roster(const Report& report) {
  std::string text;
  for (const Implementation& each : report.implementations) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", each.name, each.version);
  }
  return text;
}

}  // namespace

void Report::add(const std::string& suite, const Trial& trial) {
  const Case& scenario = trial.scenario;
  SuiteResult& result = suite_named(*this, suite);
  ++result.cases;
  if (scenario.expected.verdict == Expected::kUnknown) ++result.without_expectation;
  for (std::size_t index = 0; index < implementations.size(); ++index) {
    add_score(result.scores[index], trial, index);
  }

  std::vector<std::string> ids;
  bool unexplained = false;
  for (const Divergence& divergence : trial.divergences) {
    Entry& entry = entries[divergence.id];
    offer_example(entry, divergence, scenario, trial.verdicts);
    ++entry.count;
    entry.suites.insert(suite);
    ids.push_back(divergence.id);
    unexplained = unexplained || divergence.kind == Class::kUnexplained;
  }
  if (!ids.empty()) ++result.divergent;
  if (unexplained) ++result.unexplained;

  if (!lists_cases) return;
  cases.push_back({scenario.id, suite, scenario.expected.verdict, trial.verdicts, std::move(ids)});
  for (Verdict& verdict : cases.back().verdicts) verdict.readings = {};
}

support::Fallible<void> Report::merge(const Report& other) {
  if (roster(*this) != roster(other)) {
    return support::failure(fmt::format("the reports are of different implementations: {}; and {}",
                                        roster(*this), roster(other)));
  }
  for (const SuiteResult& more : other.suites) {
    SuiteResult& suite = suite_named(*this, more.name);
    suite.cases += more.cases;
    suite.without_expectation += more.without_expectation;
    suite.divergent += more.divergent;
    suite.unexplained += more.unexplained;
    for (std::size_t index = 0; index < suite.scores.size(); ++index) {
      suite.scores[index].agreed += more.scores[index].agreed;
      suite.scores[index].diverged += more.scores[index].diverged;
      suite.scores[index].unsupported += more.scores[index].unsupported;
      suite.scores[index].unanswered += more.scores[index].unanswered;
    }
  }
  for (const auto& [id, more] : other.entries) {
    Entry& entry = entries[id];
    offer_example(entry, more.divergence, more.example, more.verdicts, more.notes);
    entry.count += more.count;
    entry.suites.insert(more.suites.begin(), more.suites.end());
    if (more.known)
      std::tie(entry.known, entry.known_because) = std::tie(more.known, more.known_because);
  }
  // What one part no longer saw, another may have seen.
  std::erase_if(no_longer_seen, [this](const std::string& id) { return entries.contains(id); });
  lists_cases = lists_cases && other.lists_cases;
  cases.insert(cases.end(), other.cases.begin(), other.cases.end());
  if (!lists_cases) cases.clear();
  return {};
}

std::string replay_command(const Report& report, const Entry& entry) {
  std::string peers;
  for (const Implementation& each : report.implementations) {
    if (each.name == kDervish) continue;
    peers += " --peer " +
             support::shell_word(each.command.empty() ? each.name : each.name + "=" + each.command);
  }
  const auto is_shipped = [](const Implementation& each) {
    return each.name != kDervish && each.command.empty();
  };
  if (std::ranges::none_of(report.implementations, is_shipped)) peers += " --peer none";
  if (peers == " --peer openssl --peer boringssl") peers.clear();
  if (report.gate.under_test != kDervish) {
    peers += " --under-test " + support::shell_word(report.gate.under_test);
  }
  return fmt::format("dervish replay {}{}",
                     support::shell_word(reproducer_stem(entry.divergence.id) + ".json"), peers);
}

std::uint64_t Report::case_count() const {
  std::uint64_t count = 0;
  for (const SuiteResult& suite : suites) count += suite.cases;
  return count;
}

std::vector<const Entry*> Report::ranked() const {
  std::vector<const Entry*> all;
  all.reserve(entries.size());
  for (const auto& [id, entry] : entries) all.push_back(&entry);
  std::stable_sort(all.begin(), all.end(), [](const Entry* a, const Entry* b) {
    return a->divergence.kind < b->divergence.kind;
  });
  return all;
}

std::vector<std::string> Report::gate_failures() const {
  std::vector<std::string> failures;
  for (std::size_t index = 0; index < implementations.size(); ++index) {
    const std::string& name = implementations[index].name;
    if (name != gate.under_test && !gate.fail_on_new) continue;
    const auto fresh = std::count_if(entries.begin(), entries.end(), [index](const auto& entry) {
      return entry.second.divergence.implementation == index && !entry.second.known;
    });
    if (fresh != 0) {
      failures.push_back(fmt::format("{} has {} divergence{} that the baseline does not list", name,
                                     fresh, fresh == 1 ? "" : "s"));
    }
    const auto skipped = [index](const SuiteResult& suite) {
      return suite.scores[index].unsupported == suite.cases;
    };
    if (name == gate.under_test && !suites.empty() &&
        std::all_of(suites.begin(), suites.end(), skipped)) {
      failures.push_back(name +
                         " supports none of the cases, so nothing was tested. The report says what "
                         "each needs: all of pkits needs CRLs, and most of builtin does not");
    }
  }
  return failures;
}

}  // namespace dervish::differential
