#include <algorithm>
#include <memory>
#include <set>

#include <dervish/der/time.h>
#include <fmt/format.h>

#include "cli/named_cause.h"
#include "cli/run_settings.h"
#include "cli/summary.h"
#include "conformance/suites/object_cases.h"
#include "differential/diagnosis/cost.h"
#include "differential/diagnosis/readings.h"
#include "differential/report/illustrate.h"
#include "differential/report/reproducer.h"
#include "input/text.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

using namespace differential;
using conformance::Case;
using input::escape_controls;
using support::Colour;
using support::Palette;

struct ReplaySettings {
  std::string file;
  std::optional<std::string> id;
  std::optional<std::string> cause;
  std::string pkits_directory;
  std::vector<std::string> under_test;
  PeerSettings peers;
};

std::string name_of(path::Source source) {
  if (source.role == path::Role::kTarget) return "target";
  return fmt::format("{} {}", to_string(source.role), source.index + 1);
}

void print_case(const Case& test_case, const Palette& palette) {
  fmt::print("{}\n", palette.paint(Colour::kBold, escape_controls(test_case.id)));
  const std::string_view description = test_case.description;
  if (!description.empty()) {
    fmt::print("{}\n", escape_controls(description.substr(0, description.find("\n\n"))));
  }
  const path::Options& options = test_case.options;
  const auto& expected = test_case.expected;
  if (test_case.parses_only)
    return fmt::print("It is only parsed, and the parsers are compared with Dervish.\n\n");
  fmt::print("At {}, under {}, {}; intermediates: {}, anchors: {}, CRLs: {}{}.\nExpected: {}{}\n\n",
             der::format_time(*options.time), to_string(options.profiles.base()),
             to_string(options.strictness), test_case.intermediates.size(),
             test_case.anchors.size(), test_case.crls.size(),
             test_case.ocsp_responses.empty()
                 ? ""
                 : fmt::format(", OCSP responses: {}", test_case.ocsp_responses.size()),
             expected.verdict == conformance::Expected::kUnknown
                 ? "unknown, so the peers are compared with Dervish, which may be the wrong one"
                 : to_string(expected.verdict),
             expected.rule ? fmt::format(" ({})", to_string(*expected.rule)) : "");
}

void print_readings(const CaseRun& case_run, std::size_t peer, const std::string& name) {
  for (const Misreading& each : find_misreadings(case_run.test_case, case_run.verdicts[peer])) {
    if (each.field.empty()) continue;
    fmt::print("  {}: {} reads {} as \"{}\", and Dervish as \"{}\"\n", name_of(each.source), name,
               each.field, escape_controls(each.theirs), each.ours);
  }
}

void print_divergence(const CaseRun& case_run, const Divergence& divergence,
                      const ReportedCause& reported, const std::string& name,
                      const Palette& palette) {
  const Clause where = clause_of(divergence, case_run.test_case.options.profiles);
  const Cause& cause = reported.cause;
  fmt::print("\n{} {}\n  Cause {}: {}\n", class_text(divergence.kind, palette), name, reported.id,
             escape_controls(cause.title));
  if (cause.trigger) fmt::print("  Trigger: {}\n", trigger_text(*cause.trigger));
  if (const std::string claim = claim_text(reported); !claim.empty())
    fmt::print("  Tested: {}\n", escape_controls(claim));
  fmt::print("  {}\n", divergence.explanation);
  if (divergence.rule) {
    fmt::print("  Rule {}: {}\n", to_string(*divergence.rule), info(*divergence.rule).summary);
  }
  fmt::print("  {} {}\n", where.text(), where.url());
  for (const path::PathFinding& finding : findings_behind(case_run.test_case, divergence.rule)) {
    if (finding.rule != divergence.rule) break;
    fmt::print("  {}, {} octets from offset {}: {}: {}\n", name_of(finding.source), finding.length,
               finding.offset, finding.field, finding.message);
  }
  if (!divergence.of_verdict) print_readings(case_run, divergence.implementation, name);
}

// The stock tool's command, if the reproducer's PEM files are beside it.
void print_command(const Case& test_case, std::string stem) {
  if (!stem.ends_with(".json")) return;
  stem.resize(stem.rfind('.'));
  const std::string command = openssl_command(test_case, stem);
  if (command.empty() || !support::file_exists(stem + "/target.pem")) return;
  fmt::print("\nWith OpenSSL's own tool:\n  {}\n", escape_controls(command));
}

// A reproducer's PEM files are in a folder of the same name, which people give as readily.
std::string suite_meant(const std::string& given) {
  std::string folder = given.ends_with(".pem") ? support::parent_of(given) : given;
  if (folder.ends_with('/')) folder.pop_back();
  const std::string beside = folder + ".json";
  return support::is_directory(folder) && support::file_exists(beside) ? beside : given;
}

// Why the case does not show that the implementation is right, though it does not diverge.
std::string why_not_shown(const CaseRun& case_run, std::size_t implementation) {
  if (case_run.verdicts[implementation].answer == Answer::kUnsupported) return "it gave no verdict";
  const std::string& rejected = case_run.shows_nothing[implementation];
  if (rejected.empty()) return {};
  return "its rejection is inconclusive, since it also rejects the case without its fault:\n  " +
         rejected;
}

// Gives the implementations that are not shown to be right.
std::set<std::string> print_run(const CaseRun& case_run, const CaseResult& result,
                                const Report& report, const Palette& palette) {
  const std::vector<Implementation>& implementations = report.implementations;
  std::set<std::string> failed;
  print_case(case_run.test_case, palette);
  for (std::size_t index = 0; index < implementations.size(); ++index) {
    fmt::print("{:<10} {}\n", implementations[index].name, verdict_text(case_run.verdicts[index]));
  }
  for (std::size_t index = 0; index < result.causes.size(); ++index) {
    const Divergence& divergence = case_run.divergences.at(index);
    const ReportedCause& reported = report.causes.at(result.causes[index].id);
    const std::string& name = implementations[divergence.implementation].name;
    print_divergence(case_run, divergence, reported, name, palette);
    failed.insert(name);
  }
  for (std::size_t index = 0; index < implementations.size(); ++index) {
    // A parser gets the case's objects instead.
    if (!case_run.test_case.parses_only && !implementations[index].validates) continue;
    const std::string why = why_not_shown(case_run, index);
    if (why.empty()) continue;
    fmt::print("\nThis does not show that {} is right: {}\n", implementations[index].name, why);
    failed.insert(implementations[index].name);
  }
  if (failed.empty())
    fmt::print("\nNo implementation diverges on this case. To try others, add them with --peer.\n");
  return failed;
}

// Gives the implementations that there are doubts about.
std::set<std::string> print_doubts(const Panel& panel, const Palette& palette) {
  std::set<std::string> failed;
  for (std::size_t index = 1; index < panel.implementations().size(); ++index) {
    const std::string& name = panel.implementations()[index].name;
    for (const std::string& doubt : panel.doubts(index)) {
      fmt::print("\n{} {}.\n", name, escape_controls(doubt));
      failed.insert(name);
    }
    if (const std::optional<Instability> found = panel.instability(index)) {
      const Cause cause = cause_of(*found);
      fmt::print("{} {}: {}\n  {}\n", class_text(cause.kind, palette), cause_id(name, cause),
                 cause.title, escape_controls(cause.explanation));
    }
  }
  return failed;
}

// With a cause, its library is under test unless others are named.
support::Fallible<std::vector<Case>> cases_to_run(const ReplaySettings& settings,
                                                  std::set<std::string>& gated) {
  if (!settings.cause) {
    return load_suite_aloud(suite_meant(settings.file), settings.pkits_directory)
        .map([](conformance::Suite suite) { return std::move(suite.cases); });
  }
  auto cause = load_cause_aloud(settings.file, *settings.cause, true);
  if (!cause) return support::failure(cause.error());
  if (gated.empty()) gated.insert(cause->implementation);
  return std::move(cause->cases);
}

// A right answer is not enough if it takes far too long.
std::set<std::string> print_costs(const Panel& panel, const Case& test_case,
                                  const Palette& palette) {
  std::set<std::string> failed;
  Runner runner(panel);
  for (std::size_t index = 1; index < panel.implementations().size(); ++index) {
    if (!panel.doubts(index).empty() || !panel.implementations()[index].validates) continue;
    const std::unique_ptr<Peer> peer = panel.connect(index);
    const Stopwatch watch = stopwatch_for(*peer, runner.lab(index).survey);
    const Case sent = watch.prepare(test_case);
    if (const std::optional<std::string> words = watch.excess(sent, watch.time(sent))) {
      const std::string& name = *failed.insert(panel.implementations()[index].name).first;
      fmt::print("\n{} {} takes too long. {}\n", class_text(Class::kTimeout, palette), name,
                 *words);
    }
  }
  return failed;
}

Exit run(const ReplaySettings& settings) {
  std::set<std::string> gated(settings.under_test.begin(), settings.under_test.end());
  auto cases = cases_to_run(settings, gated);
  if (!cases) return complain(cases.error());
  std::erase_if(*cases, [&](const Case& each) { return settings.id && each.id != settings.id; });
  if (cases->empty())
    return complain(fmt::format("{} has no case {}", settings.file, *settings.id));
  auto panel = settings.peers.open_panel(true);
  if (!panel) return complain(panel.error());
  conformance::DistinctObjects objects;
  for (std::size_t index = 0; panel->has_parser() && index < cases->size(); ++index)
    std::ranges::move(objects.take((*cases)[index]), std::back_inserter(*cases));
  panel->inquiry.confirms_all = cases->size() <= Runner::kBatch;
  const std::vector<Implementation>& implementations = panel->implementations();
  for (const std::string& name : gated) {
    if (const auto present = check_under_test(name, implementations); !present)
      return complain(present.error());
  }
  if (gated.empty()) {
    gated.emplace(kDervish);
    if (!settings.peers.peers.empty()) {
      for (const Implementation& each : implementations) gated.insert(each.name);
    }
  }

  const Palette palette = Palette::for_stream(stdout);
  const std::size_t count = cases->size();
  std::multiset<std::string> failed;  // Once for each case.
  Report report(implementations);
  std::vector<CaseRun> case_runs;
  run_all(*panel, std::move(*cases), 1, [&](CaseRun case_run) {
    report.add("replay", case_runs.emplace_back(std::move(case_run)));
  });
  Workshop workshop(*panel, 1);
  illustrate(*panel, report, Shrink::kNothing, workshop);
  for (std::size_t index = 0; index < count; ++index) {
    if (index != 0) fmt::print("\n");
    failed.merge(print_run(case_runs[index], report.cases[index], report, palette));
    if (!settings.cause) print_command(case_runs[index].test_case, suite_meant(settings.file));
  }
  for (const std::string& name : gated) {
    if (count > 1)
      fmt::print("\n{} is right on {} of {} cases.\n", name, count - failed.count(name), count);
  }
  const auto is_decided = [](const Verdict& each) { return !each.failed(); };
  if (count <= 2 && std::ranges::all_of(case_runs.front().verdicts, is_decided))
    failed.merge(print_costs(*panel, case_runs.front().test_case, palette));
  failed.merge(print_doubts(*panel, palette));
  const auto has_failed = [&failed](const std::string& name) { return failed.contains(name); };
  return std::ranges::any_of(gated, has_failed) ? Exit::kFindings : Exit::kClean;
}

}  // namespace

Command replay_command() {
  auto settings = std::make_shared<ReplaySettings>();
  std::vector<Argument> arguments{
      {"FILE",
       &settings->file,
       "A reproducer or any suite; with --cause, a report's folder",
       {.required = true}},
      {"--cause", &settings->cause, "Run this cause's reproducer, control and cases", {"ID"}},
      {"--case", &settings->id, "Run only the case with this id", {"ID"}},
      pkits_argument(&settings->pkits_directory),
      {"--under-test",
       &settings->under_test,
       "Exit with status 1 unless this implementation is right. May be repeated (default: dervish, "
       "and each peer named with --peer; with --cause, that cause's library)",
       {"NAME"}}};
  settings->peers.describe(arguments);
  return {.name = "replay",
          .summary = "Run a reproducer through every implementation and explain the result",
          .footer =
              "A reproducer does not name your worker, so give the run's --peer options again.\n"
              "For example:\n"
              "  dervish replay out/reproducers/cause_openssl_notAfter.boundary.json\n"
              "  dervish replay out --cause openssl_notAfter.boundary\n"
              "  dervish replay pkits --case pkits::test-4.1.5",
          .arguments = std::move(arguments),
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
