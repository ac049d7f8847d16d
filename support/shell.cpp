#include "support/shell.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

namespace dervish::support {
namespace {

tl::unexpected<std::string> cannot_start(int error) {
  return failure("cannot start a process: " + std::generic_category().message(error));
}

}  // namespace

Fallible<pid_t> spawn_shell(const std::string& command, const Descriptor& input,
                            const Descriptor& output, const Descriptor& errors) {
  if (!input || !output || !errors) return cannot_start(errno);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.get(), STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  std::array<std::string, 3> words{"/bin/sh", "-c", command};
  std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
  pid_t pid = 0;
  const int error =
      ::posix_spawn(&pid, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return cannot_start(error);
  return pid;
}

Fallible<std::unique_ptr<Watchdog>> Watchdog::start(const std::string& command) {
  // A socket, unlike a pipe, can be written to without the risk of SIGPIPE.
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    return cannot_start(errno);
  std::unique_ptr<Watchdog> watchdog(new Watchdog);
  watchdog->input_ = Descriptor(ends[0]);
  const Descriptor far_end(ends[1]);
  const Descriptor nowhere(::open("/dev/null", O_WRONLY | O_CLOEXEC));
  return spawn_shell("trap '' HUP INT QUIT TERM; " + command, far_end, nowhere, nowhere)
      .map([&watchdog](pid_t pid) {
        watchdog->pid_ = pid;
        return std::move(watchdog);
      });
}

Watchdog::~Watchdog() {
  if (pid_ == 0) return;
  ::kill(-pid_, SIGKILL);
  while (::waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void Watchdog::tell(std::string_view text) const {
  ::send(input_.get(), text.data(), text.size(), MSG_NOSIGNAL);
}

}  // namespace dervish::support
