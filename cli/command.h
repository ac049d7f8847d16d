#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

// A command describes itself as data, and main.cpp turns that into parsing and help:
//
//   Command greet_command() {
//     auto settings = std::make_shared<Settings>();
//     return {.name = "greet",
//             .summary = "Says hello",
//             .arguments = {{"--loud", &settings->loud, "Shout"},
//                           {"WHO", &settings->who, "Whom to greet", {.required = true}}},
//             .run = [settings] { return greet(*settings); }};
//   }
namespace dervish::cli {

enum class Exit {
  kClean = 0,     // Clean, or accepted.
  kFindings = 1,  // Findings, rejected, or the gate failed.
  kUsage = 2,     // Wrong usage or unreadable input.
};

struct ArgumentForm {
  // What help calls an option's value, such as "FILE".
  std::string value_name;
  // The only values allowed, if there is such a list.
  std::vector<std::string> choices;
  bool required = false;
};

struct Argument {
  // "--name" or "-n,--name" for an option; anything else is positional.
  std::string name;
  // Where the value goes. What is there beforehand is the default. A bool is a flag, and an option
  // that fills a vector may be repeated.
  std::variant<bool*, std::string*, std::optional<std::string>*, std::vector<std::string>*,
               std::uint64_t*, std::optional<std::uint64_t>*>
      target;
  std::string help;
  ArgumentForm form;
};

struct Command {
  std::string name;
  std::string summary;
  // Shown after the options: examples and remarks.
  std::string footer;
  std::vector<Argument> arguments;
  // Keeps the arguments' targets alive.
  std::function<Exit()> run;
};

// Every command, in the order of the help.
std::vector<Command> all_commands();

// This program's own command line, as a shell would take it.
std::string command_line();

// Prints "dervish: MESSAGE" on standard error, escaped line by line, and returns kUsage.
Exit complain(std::string_view message);

}  // namespace dervish::cli
