#pragma once

#include <sys/types.h>

#include <memory>
#include <string>
#include <string_view>

#include "support/descriptor.h"
#include "support/fallible.h"

namespace dervish::support {

// Starts `/bin/sh -c command` on these three streams, as the leader of a new process group.
Fallible<pid_t> spawn_shell(const std::string& command, const Descriptor& input,
                            const Descriptor& output, const Descriptor& errors);

// Clears up after this process however it ends, which a signal handler cannot do for SIGKILL. It is
// a shell command that waits for the end of its input, and only we hold that open. If this object
// is destroyed first, the command goes no further.
class Watchdog {
 public:
  // "read -r _; kill 123"
  static Fallible<std::unique_ptr<Watchdog>> start(const std::string& command);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  // Adds to the command's input.
  void tell(std::string_view text) const;

 private:
  Watchdog() = default;

  pid_t pid_ = 0;
  Descriptor input_;
};

}  // namespace dervish::support
