#pragma once

#include <sys/types.h>

#include <chrono>
#include <memory>
#include <string>
#include <string_view>

#include "support/descriptor.h"
#include "support/fallible.h"
#include "support/shell.h"

namespace dervish::differential {

// A shell command that we talk to through pipes. No call waits past its deadline, whatever the
// command does. It runs in a process group of its own, so that Ctrl-C reaches only us, and the
// whole group ends with this object, or with us if we are killed.
class Process {
 public:
  using Deadline = std::chrono::steady_clock::time_point;
  enum class Silence { kEnded, kTimedOut, kFlooded };

  static support::Fallible<std::unique_ptr<Process>> start(const std::string& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Queues text for standard input. It is written while we wait for output.
  void send(std::string_view text) { unsent_ += text; }
  // Closes standard input once all that is queued has been written.
  void end_input() { ending_input_ = true; }

  // The next line of standard output that is not blank.
  tl::expected<std::string, Silence> read_line(Deadline deadline);
  // All the rest of standard output.
  tl::expected<std::string, Silence> read_all(Deadline deadline);

  // Ends the process, and says how it ended.
  std::string epitaph();
  // The end of what it has written on standard error.
  [[nodiscard]] const std::string& last_errors() const { return last_errors_; }

 private:
  Process() = default;
  // Waits until some bytes move. False at the deadline.
  bool exchange(Deadline deadline);
  void write_some();
  void read_errors();
  // Gives the process `grace` to end by itself. Returns whether it did.
  bool stop(std::chrono::milliseconds grace);

  pid_t pid_ = 0;
  int status_ = 0;
  std::unique_ptr<support::Watchdog> watchdog_;
  support::Descriptor input_, output_, errors_;
  // Holding the child's end of its input open means that writing never raises SIGPIPE.
  support::Descriptor input_far_end_;
  std::string unsent_, unread_, last_errors_;
  std::size_t sent_ = 0;
  bool ending_input_ = false;
};

}  // namespace dervish::differential
