// dervish-yardstick: the steps of scripts/yardstick and scripts/detection-in-gnutls.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "planting/peers/commands/commands.h"
#include "planting/peers/disguise.h"

namespace dervish::planting::peers::commands {
namespace {

template <auto Answer>
void disguise(Arguments arguments) {
  relay({arguments.begin(), arguments.end()}, Answer);
}

struct Command {
  std::string_view name;
  std::string_view usage;  // A word for each argument. "..." lets the last one repeat.
  void (*run)(Arguments);

  [[nodiscard]] bool takes(std::ptrdiff_t count) const {
    const auto words = std::ranges::count(usage, ' ') + 1;
    return usage.ends_with("...") ? count >= words : count == words;
  }
};

constexpr auto kCommands = std::to_array<Command>({
    {"plant", "FOLDER FILE...", plant},
    {"draw", "COMMAND SITES CACHE SEED COUNT", draw},
    {"sift", "COMMAND FILE SEED MUTANTS SUITE...", sift},
    {"qualify", "COMMAND SITES POOL OUT SEED COUNT", qualify},
    {"single-out", "COMMAND OUT NUMBER...", single_out},
    {"pursue", "COMMAND NUMBER BASELINE REPORT KEPT", pursue},
    {"vague", "WORKER...", disguise<answer_vaguely>},
    {"needy", "WORKER...", disguise<answer_needily>},
});

}  // namespace
}  // namespace dervish::planting::peers::commands

int main(int argc, char** argv) try {
  std::string usage = "usage:";
  for (const auto& command : dervish::planting::peers::commands::kCommands) {
    if (command.takes(argc - 2) && command.name == argv[1]) {
      command.run(std::vector<std::string>(argv + 2, argv + argc));
      return 0;
    }
    usage += fmt::format("\n  dervish-yardstick {} {}", command.name, command.usage);
  }
  throw std::runtime_error(usage);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
