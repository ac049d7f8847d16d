#include "cli/long_run.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include <fmt/format.h>

namespace dervish::cli {

using namespace std::chrono_literals;

namespace {

std::atomic<bool> signalled = false;

}  // namespace

StatusLine::StatusLine()
    : terminal_(::isatty(STDERR_FILENO) != 0), shown_(std::chrono::steady_clock::now() - 9s) {}

StatusLine::~StatusLine() {
  if (terminal_) std::fputs("\r\033[K", stderr);
}

void StatusLine::show(const std::string& text) {
  const auto now = std::chrono::steady_clock::now();
  if (now - shown_ < (terminal_ ? 250ms : 10s)) return;
  shown_ = now;
  std::fputs((terminal_ ? '\r' + text + "\033[K" : text + '\n').c_str(), stderr);
}

std::string duration_text(std::chrono::seconds duration) {
  const auto seconds = duration.count();
  if (duration < 1min) return fmt::format("{}s", seconds);
  if (duration < 1h) return fmt::format("{}m{:02}s", seconds / 60, seconds % 60);
  return fmt::format("{}h{:02}m", seconds / 3600, seconds / 60 % 60);
}

void catch_interruptions() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { signalled = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) ::sigaction(signal, &action, nullptr);
}

bool interrupted() { return signalled; }

}  // namespace dervish::cli
