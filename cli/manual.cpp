// The man page is made from the commands' own descriptions, so it cannot fall behind the help.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.h"

namespace dervish::cli {
namespace {

constexpr std::string_view kOpening = R"(.TH DERVISH 1 "" "Dervish" "User Commands"
.SH NAME
dervish \- find where X.509 implementations depart from the specification
.SH SYNOPSIS
.B dervish
.I COMMAND
.RI [ OPTION ]...
.SH DESCRIPTION
Dervish is a strict DER and X.509 parser and path validator, and a harness that runs other
implementations beside it.
For each divergence it gives the rule, the clause and a reproducer.
It also lints, dumps and verifies certificates and CRLs in DER, PEM, PKCS #7, base64 or hex.
.SH COMMANDS
)";

constexpr std::string_view kClosing = R"(.SH "EXIT STATUS"
.TP
0
Clean, or accepted.
.TP
1
Findings, rejected, or the gate failed.
.TP
2
Wrong usage or unreadable input.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off. There is colour only on a terminal.
.SH "SEE ALSO"
The manual's other pages are in
.I share/doc/dervish
and the schema of report.json is in
.IR share/dervish ,
under the prefix of the installation.
)";

std::string roff(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (c == '.' && (out.empty() || out.back() == '\n')) out += "\\&";
    switch (c) {
      case '\\':
        out += "\\e";
        break;
      case '-':
        out += "\\-";
        break;
      case '\'':
        out += "\\(aq";
        break;
      case '"':
        out += "\\(dq";
        break;
      case '`':
        out += "\\(ga";
        break;
      default:
        out += c;
    }
  }
  return out;
}

void print_command(const Command& command) {
  std::string usage = "dervish " + command.name;
  for (const Argument& argument : command.arguments) {
    if (!argument.name.starts_with('-')) {
      const bool many = std::holds_alternative<std::vector<std::string>*>(argument.target);
      usage += fmt::format(fmt::runtime(argument.form.required ? " {}{}" : " [{}]{}"),
                           argument.name, many ? "..." : "");
    } else if (argument.form.required) {
      usage += fmt::format(" {} {}", argument.name, argument.form.value_name);
    }
  }
  fmt::print(".SS \"{}\"\n{}.\n", roff(usage), roff(command.summary));
  for (const Argument& argument : command.arguments) {
    fmt::print(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n", roff(argument.name),
               roff(argument.form.value_name), roff(argument.help));
    if (!argument.form.choices.empty()) {
      fmt::print("One of {}.\n", roff(fmt::format("{}", fmt::join(argument.form.choices, ", "))));
    }
  }
  if (!command.footer.empty()) fmt::print(".PP\n.nf\n{}\n.fi\n", roff(command.footer));
}

Exit write_manual() {
  fmt::print("{}", kOpening);
  for (const Command& command : all_commands()) print_command(command);
  fmt::print("{}", kClosing);
  return Exit::kClean;
}

}  // namespace

Command manual_command() {
  return {.name = "manual",
          .summary = "Print the man page",
          .footer = "Example:\n  dervish manual | man -l -",
          .run = write_manual};
}

}  // namespace dervish::cli
