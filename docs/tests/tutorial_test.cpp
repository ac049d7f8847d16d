// Follows docs/tutorial.md and docs/parsers.md in an empty folder, with the Dervish of this build.
//
// A block after a line that ends in "as `NAME`:" is saved under that name. In a console block, each
// command is run and has to print the lines below it, in which "…" stands for any text. A command
// has to succeed unless "echo $?" follows it. The sh block, which clones and builds, is not run.
#include <gmock/gmock.h>
#include <filesystem>

#include "docs/tests/markdown.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::docs {
namespace {

struct Step {
  std::string command;
  std::vector<std::string> shown;
  int status = 0;
};

std::vector<Step> steps_in(const Block& block) {
  const std::vector<std::string> lines = split(block.text);
  std::vector<Step> steps;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (lines[at] == "$ echo $?") {
      steps.at(steps.size() - 1).status = std::stoi(lines.at(++at));
    } else if (lines[at].starts_with("$ ")) {
      std::string& command = steps.emplace_back(Step{lines[at].substr(2)}).command;
      while (command.ends_with('\\')) command += "\n" + lines.at(++at);
    } else {
      steps.at(steps.size() - 1).shown.push_back(lines[at]);
    }
  }
  return steps;
}

bool fits(std::string_view line, std::string_view shown) {
  constexpr std::string_view kAnything = "…";
  const std::size_t gap = shown.find(kAnything);
  if (gap == std::string_view::npos) return line == shown;
  if (!line.starts_with(shown.substr(0, gap))) return false;
  for (std::size_t at = gap; at <= line.size(); ++at) {
    if (fits(line.substr(at), shown.substr(gap + kAnything.size()))) return true;
  }
  return false;
}

// The lines of `shown` that the output does not have, in that order.
std::vector<std::string> not_printed(const std::vector<std::string>& shown,
                                     const std::string& output) {
  const std::vector<std::string> lines = split(output);
  std::vector<std::string> missing;
  std::size_t next = 0;
  for (const std::string& wanted : shown) {
    if (wanted == "…") continue;
    std::size_t at = next;
    while (at < lines.size() && !fits(lines[at], wanted)) ++at;
    if (at == lines.size()) {
      missing.push_back(wanted);
    } else {
      next = at + 1;
    }
  }
  return missing;
}

// Returns how many of the page's commands are shown to fail.
int follow(const std::string& page, const support::Scratch& folder) {
  // The whole suite would take a minute each time, so a page that runs it gets the part that it
  // shows.
  const std::string dervish = folder.write("bin/dervish", R"(#!/bin/sh
case "$*" in conformance*--only*) ;; conformance*)
  set -- "$@" --only pkits::test-4.9 --only ::path.expired::keeps --only ::ext.unknown-critical::breaks.2 --only ::world.length::keeps.0 ;;
esac
exec )" + support::shell_word(support::built("dervish")) + " \"$@\"\n");
  std::filesystem::permissions(dervish, std::filesystem::perms::owner_all);
  const std::string enter =
      "cd " + support::shell_word(folder.path()) + " && PATH=$PWD/bin:$PATH\n";
  int failures_shown = 0;
  for (const Block& block : read_page(page).blocks) {
    if (block.lead.ends_with("`:") && block.lead.find("as `") != std::string::npos) {
      folder.write(code_spans(block.lead).back(), block.text);
    } else if (block.language == "console") {
      for (const Step& step : steps_in(block)) {
        const support::Finished done = support::run_shell(enter + step.command);
        EXPECT_EQ(done.status, step.status) << step.command << "\n" << done.out << done.err;
        if (done.status != step.status) return 0;
        EXPECT_THAT(not_printed(step.shown, done.out), testing::IsEmpty()) << step.command << "\n"
                                                                           << done.out;
        failures_shown += step.status;
      }
    }
  }
  return failures_shown;
}

TEST(Parsers, ItsCommandsPrintWhatItShows) { EXPECT_EQ(follow("docs/parsers.md", {}), 1); }

TEST(Tutorial, ItsCommandsPrintWhatItShows) {
  const support::Scratch folder;
  const int failures_shown = follow("docs/tutorial.md", folder);
  // It got as far as the gate, both ways.
  EXPECT_THAT(folder.read("known.json"), testing::HasSubstr("mine_notAfter.boundary"));
  EXPECT_GE(failures_shown, 2);
}

TEST(ShownOutput, ALineThatIsNotPrintedOrOutOfOrderIsNoticed) {
  EXPECT_THAT(not_printed({"mine: … causes", "…", "Gate passed", "first"},
                          "first\nmine: 3 causes\nGate failed\n"),
              testing::ElementsAre("Gate passed", "first"));
}

}  // namespace
}  // namespace dervish::docs
