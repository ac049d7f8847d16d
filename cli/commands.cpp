#include <cstdio>

#include <fmt/core.h>

#include "cli/command.h"
#include "conformance/input/text.h"

namespace dervish::cli {

// Each is defined in the file of its name.
Command lint_command();
Command verify_command();
Command dump_command();
Command rules_command();
Command manual_command();

std::vector<Command> all_commands() {
  return {lint_command(), verify_command(), dump_command(), rules_command(), manual_command()};
}

Exit complain(std::string_view message) {
  std::fflush(stdout);
  for (std::string_view lead = "dervish: ";; lead = "  ") {
    const std::size_t end = message.find('\n');
    fmt::print(stderr, "{}{}\n", lead, conformance::escape_controls(message.substr(0, end)));
    if (end == std::string_view::npos) return Exit::kUsage;
    message.remove_prefix(end + 1);
  }
}

}  // namespace dervish::cli
