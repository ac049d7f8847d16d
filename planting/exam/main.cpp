// dervish-exam: generated bugs, and how well Dervish's causes describe them (docs/yardstick.md).

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "planting/exam/run.h"
#include "support/files.h"

int main(int argc, char** argv) try {
  namespace exam = dervish::planting::exam;
  exam::Settings settings{.dervish = dervish::support::program_directory() + "/../dervish"};
  std::vector<std::string> names;
  std::string objects = "certificates";

  CLI::App app("Lays generated bugs over a worker, and marks the causes that Dervish finds");
  app.require_subcommand(1);
  CLI::App* worker = app.add_subcommand("worker", "Be a worker that has these bugs");
  worker->add_option("BUG", names, "[ocsp:]SEED:NUMBER, as `run` prints it");
  worker->callback([&] { exam::serve(settings.over, names); });

  CLI::App* run = app.add_subcommand("run", "Draw bugs, plant them three at a time, and mark");
  run->add_option("--seed", settings.seed, "Decides the draw")->capture_default_str();
  run->add_option("--bugs", settings.bugs, "How many to draw")->capture_default_str();
  run->add_option("--objects", objects, "What the bugs are about. CRLs go with certificates")
      ->check(CLI::IsMember({"certificates", "ocsp"}))
      ->capture_default_str();
  run->add_option("--out", settings.out, "Where the reports and marks.json go")->required();
  run->add_option("--threes", settings.threes, "Run only these, as in 1,4,5")->delimiter(',');
  run->add_option("--suite", settings.suites, "In place of builtin and pkits. May be repeated");
  run->add_option("--dervish", settings.dervish, "The program to examine");
  run->callback([&] {
    if (objects == "ocsp") settings.scope = exam::Scope::kOcsp;
    exam::run(settings);
  });

  for (CLI::App* command : {worker, run}) {
    command->add_option("--over", settings.over, "The real worker: NAME or NAME=COMMAND")
        ->capture_default_str();
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
