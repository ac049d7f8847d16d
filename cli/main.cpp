// The only file that knows the argument parser.
#include <algorithm>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <exception>
#include <type_traits>

#include <CLI/CLI.hpp>

#include "cli/command.h"
#include "cli/suggestions.h"

namespace dervish::cli {
namespace {

void assign(std::string& target, const std::string& text, const std::string&) { target = text; }

void assign(std::uint64_t& target, const std::string& text, const std::string& name) {
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, target);
  if (parsed.ec != std::errc() || parsed.ptr != end) {
    throw CLI::ValidationError(name, "'" + text + "' is not a whole number");
  }
}

template <typename T>
void assign(std::optional<T>& target, const std::string& text, const std::string& name) {
  assign(target.emplace(), text, name);
}

CLI::Option* bind(CLI::App& app, const Argument& argument, bool* target) {
  return app.add_flag_callback(
      argument.name, [target] { *target = true; }, argument.help);
}

CLI::Option* bind(CLI::App& app, const Argument& argument, std::vector<std::string>* target) {
  // An option takes one value each time, so that it does not swallow the files that follow it.
  return app.add_option(argument.name, *target, argument.help)
      ->allow_extra_args(!argument.name.starts_with('-'));
}

template <typename T>
CLI::Option* bind(CLI::App& app, const Argument& argument, T* target) {
  CLI::Option* option = app.add_option_function<std::string>(
      argument.name,
      [target, name = argument.name](const std::string& text) { assign(*target, text, name); },
      argument.help);
  if constexpr (std::is_same_v<T, std::string>) option->default_str(*target);
  if constexpr (std::is_same_v<T, std::uint64_t>) {
    if (*target != 0) option->default_str(std::to_string(*target));
  }
  return option;
}

void describe(CLI::App& app, const Command& command) {
  CLI::App& subcommand = *app.add_subcommand(command.name, command.summary)->group("Commands");
  subcommand.footer(command.footer);
  for (const Argument& argument : command.arguments) {
    CLI::Option* option = std::visit(
        [&](auto* target) { return cli::bind(subcommand, argument, target); }, argument.target);
    option->required(argument.form.required);
    if (!argument.form.choices.empty()) option->check(CLI::IsMember(argument.form.choices));
    option->type_name(argument.form.value_name);
  }
}

std::string unknown_command(const std::string& word, const std::vector<Command>& commands) {
  std::vector<std::string> names{"help"};
  for (const Command& command : commands) names.push_back(command.name);
  const std::string advice =
      word == "version" ? "; did you mean --version?" : suggestion(word, names);
  return "there is no command '" + word + "'" + advice;
}

// A word that is not known is the likely cause of whatever else the parser objects to.
std::string explain(const CLI::ParseError& error, const CLI::App& app,
                    const std::vector<Command>& commands) {
  const std::vector<std::string> before = app.remaining();
  const auto chosen = app.get_subcommands();
  if (!before.empty() && chosen.empty() && !before.front().starts_with('-')) {
    return unknown_command(before.front(), commands);
  }
  const CLI::App& scope = chosen.empty() ? app : *chosen.front();
  std::vector<std::string> names;
  for (const CLI::Option* option : scope.get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const std::string& word : app.remaining(true)) {
    if (!word.starts_with('-') || word.find_first_not_of('-') == std::string::npos) continue;
    const std::string flag = word.substr(0, word.find('='));
    if (std::ranges::find(names, flag) != names.end()) {
      return std::ranges::find(before, word) != before.end() ? flag + " goes after the command"
                                                             : error.what();
    }
    return "there is no option " + flag + suggestion(flag, names);
  }
  return error.what();
}

// `dervish help [COMMAND]`
Exit help(const CLI::App& app, const std::vector<Command>& commands, const std::string& topic) {
  const bool general = topic.empty() || topic == "help" || topic.starts_with('-');
  if (!general && std::ranges::find(commands, topic, &Command::name) == commands.end()) {
    return complain(unknown_command(topic, commands) + "\nSee `dervish --help`.");
  }
  std::fputs((general ? app.help() : app.get_subcommand(topic)->help("dervish")).c_str(), stdout);
  return Exit::kClean;
}

Exit run(int argc, char** argv) {
  CLI::App app("Finds where X.509 implementations depart from the specification.", "dervish");
  app.set_version_flag("--version", "dervish " DERVISH_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Exit status: 0 clean or accepted; 1 findings, rejected, or the gate failed;\n"
      "2 wrong usage or unreadable input. `dervish help COMMAND` says more.");
  const std::vector<Command> commands = all_commands();
  for (const Command& command : commands) describe(app, command);
  if (argc > 1 && std::string_view(argv[1]) == "help") {
    return help(app, commands, argc > 2 ? argv[2] : "");
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::kClean;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const std::string name = chosen.empty() ? "" : chosen.front()->get_name() + " ";
    return complain(explain(error, app, commands) + "\nSee `dervish " + name + "--help`.");
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  std::fputs(app.help().c_str(), stderr);
  return Exit::kUsage;
}

}  // namespace
}  // namespace dervish::cli

int main(int argc, char** argv) {
  using dervish::cli::complain;
  // A write past `ulimit -f` then fails as any other does. Unlike SIG_IGN, peers do not inherit it.
  std::signal(SIGXFSZ, [](int /*signal*/) {});
  try {
    const dervish::cli::Exit status = dervish::cli::run(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      return static_cast<int>(complain("cannot write to standard output"));
    }
    return static_cast<int>(status);
  } catch (const std::exception& error) {
    return static_cast<int>(complain(error.what()));
  }
}
