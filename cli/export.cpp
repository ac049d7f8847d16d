#include <memory>

#include <fmt/format.h>

#include "cli/run_settings.h"
#include "conformance/suites/limbo.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

struct ExportSettings {
  std::string suite = "builtin";
  std::string pkits_directory;
  std::optional<std::string> out;
};

Exit run(const ExportSettings& settings) {
  const auto suite = load_suite_aloud(settings.suite, settings.pkits_directory);
  if (!suite) return complain(suite.error());
  const std::string text = conformance::write_limbo(suite->cases);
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
          .summary = "Write a suite in x509-limbo's format, for other projects",
          .footer = "For example:\n  dervish export --suite builtin --out builtin.json",
          .arguments =
              {{"--suite", &settings->suite, "builtin, pkits or a file", {"SUITE"}},
               pkits_argument(&settings->pkits_directory),
               {"--out", &settings->out, "Where to write (default: standard output)", {"FILE"}}},
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
