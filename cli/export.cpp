#include <memory>

#include <fmt/format.h>

#include "cli/named_cause.h"
#include "cli/run_settings.h"
#include "conformance/suites/limbo.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

struct ExportSettings {
  std::optional<std::string> suite;
  std::string pkits_directory;
  std::optional<std::string> report;
  std::optional<std::string> cause;
  bool with_corpus = false;
  std::uint64_t fresh = 0;
  std::uint64_t seed = 1;
  std::optional<std::string> out;
};

support::Fallible<std::vector<conformance::Case>> cases_to_export(const ExportSettings& settings) {
  const auto cases_of = [](auto loaded) { return std::move(loaded.cases); };
  if (!settings.report && !settings.cause && !settings.with_corpus && settings.fresh == 0) {
    return load_suite_aloud(settings.suite.value_or("builtin"), settings.pkits_directory)
        .map(cases_of);
  }
  if (!settings.report || !settings.cause || settings.suite)
    return support::failure("give either --suite SUITE, or both --report DIR and --cause ID");
  if (settings.fresh != 0)
    return fresh_cases_aloud(*settings.report, *settings.cause, settings.with_corpus,
                             settings.fresh, settings.seed);
  return load_cause_aloud(*settings.report, *settings.cause, settings.with_corpus).map(cases_of);
}

Exit run(const ExportSettings& settings) {
  const auto cases = cases_to_export(settings);
  if (!cases) return complain(cases.error());
  const std::string text = conformance::write_limbo(*cases);
  if (!settings.out || settings.out == "-") {
    fmt::print("{}", text);
    return Exit::kClean;
  }
  const auto written = support::write_file(*settings.out, text);
  return written ? Exit::kClean : complain(written.error());
}

}  // namespace

Command export_command() {
  auto settings = std::make_shared<ExportSettings>();
  return {.name = "export",
          .summary = "Write a suite, or a cause's cases, in x509-limbo's format",
          .footer =
              "For example:\n"
              "  dervish export --suite builtin --out builtin.json\n"
              "  dervish export --report out --cause mine_notAfter.boundary --out bug.json\n"
              "  dervish export --report out --cause mine_notAfter.boundary --fresh 100 --out "
              "more.json",
          .arguments =
              {{"--suite", &settings->suite, "builtin (the default), pkits or a file", {"SUITE"}},
               pkits_argument(&settings->pkits_directory),
               {"--report", &settings->report, "A report's folder, in place of --suite", {"DIR"}},
               {"--cause",
                &settings->cause,
                "Write this cause's reproducer, control and cases",
                {"ID"}},
               {"--fresh",
                &settings->fresh,
                "Write N new cases that meet the cause's claim instead, to test a fix",
                {"N"}},
               {"--seed", &settings->seed, "Another seed gives other new cases", {"S"}},
               {"--with-corpus", &settings->with_corpus,
                "Include its cases that were made from your own certificates"},
               {"--out", &settings->out, "Where to write (default: standard output)", {"FILE"}}},
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
