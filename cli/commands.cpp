#include <cstdio>
#include <sstream>

#include <fmt/format.h>

#include "cli/command.h"
#include "input/text.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::cli {

// Each is defined in the file of its name.
Command conformance_command();
Command diff_command();
Command merge_command();
Command replay_command();
Command bug_report_command();
Command compare_command();
Command check_peer_command();
Command harness_command();
Command export_command();
Command lint_command();
Command verify_command();
Command dump_command();
Command rules_command();
Command manual_command();

std::vector<Command> all_commands() {
  return {conformance_command(), diff_command(),    merge_command(),      replay_command(),
          bug_report_command(),  compare_command(), check_peer_command(), harness_command(),
          export_command(),      lint_command(),    verify_command(),     dump_command(),
          rules_command(),       manual_command()};
}

std::string command_line() {
  std::istringstream words(support::read_file("/proc/self/cmdline").value_or(""));
  std::string line;
  for (std::string word; std::getline(words, word, '\0');)
    line += (line.empty() ? "" : " ") + support::shell_word(word);
  return line;
}

Exit complain(std::string_view message) {
  std::fflush(stdout);
  for (std::string_view lead = "dervish: ";; lead = "  ") {
    const std::size_t end = message.find('\n');
    fmt::print(stderr, "{}{}\n", lead, input::escape_controls(message.substr(0, end)));
    if (end == std::string_view::npos) return Exit::kUsage;
    message.remove_prefix(end + 1);
  }
}

}  // namespace dervish::cli
