#pragma once

// For commands that take long: a line of progress, and Ctrl-C.

#include <chrono>
#include <string>

#include "cli/command.h"

namespace dervish::cli {

// One line on standard error that says how far the work has come. A terminal has it redrawn in
// place; a log gets a new one every ten seconds.
class StatusLine {
 public:
  StatusLine();
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine();

  void show(const std::string& text);

 private:
  bool terminal_;
  std::chrono::steady_clock::time_point shown_;
};

// "45s", "3m20s", "2h05m".
std::string duration_text(std::chrono::seconds duration);

// From here on the first SIGINT or SIGTERM only sets interrupted(). A second ends the program.
void catch_interruptions();
bool interrupted();
// As a shell reports a program that SIGINT ended.
inline constexpr Exit kInterrupted{130};

}  // namespace dervish::cli
