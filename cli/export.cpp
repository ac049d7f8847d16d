#include <memory>

#include <fmt/format.h>
#include <filesystem>

#include "cli/named_cause.h"
#include "cli/run_settings.h"
#include "conformance/suites/limbo.h"
#include "differential/report/case_files.h"
#include "printing/words.h"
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
  std::string format = "json";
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

Exit write_folder(const std::vector<conformance::Case>& cases, const ExportSettings& settings) {
  const bool is_der = settings.format == "der";
  const auto files = is_der ? differential::seed_files(cases) : differential::case_folders(cases);
  std::vector<support::FileContents> all;
  all.reserve(files.size());
  for (const auto& [path, contents] : files) all.push_back({*settings.out + '/' + path, contents});
  if (const auto written = support::write_files(all); !written) return complain(written.error());
  fmt::print("Wrote {}.\n", printing::counted(files.size(), "file"));
  return Exit::kClean;
}

Exit run(const ExportSettings& settings) {
  if (settings.format != "json" && (settings.out.value_or("").empty() || settings.out == "-"))
    return complain(fmt::format("--format {} needs --out DIR", settings.format));
  // A case that has lost its CRLs would otherwise keep those of an earlier export.
  if (std::error_code error;
      settings.format == "pem" && !std::filesystem::is_empty(*settings.out, error) && !error)
    return complain(*settings.out + ": it is not empty; give a new folder");
  const auto cases = cases_to_export(settings);
  if (!cases) return complain(cases.error());
  if (settings.format != "json") return write_folder(*cases, settings);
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
          .summary = "Write a suite, or a cause's cases, as JSON, PEM folders or a seed corpus",
          .footer =
              "For example:\n"
              "  dervish export --suite builtin --out builtin.json\n"
              "  dervish export --format der --out seeds\n"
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
               {"--format",
                &settings->format,
                "json is x509-limbo's format; pem is a folder for each case; der is each object by "
                "itself",
                {"FORMAT", {"json", "pem", "der"}}},
               {"--out",
                &settings->out,
                "The file, or for pem and der the folder (default: standard output)",
                {"PATH"}}},
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
