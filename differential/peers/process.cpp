#include "differential/peers/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include <fmt/format.h>

namespace dervish::differential {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using support::Descriptor;

constexpr std::size_t kLongestAnswer = 32 << 20;
constexpr std::size_t kErrorsKept = 600;
constexpr std::string_view kBlank = " \t\r\n";

// Both ends stay closed if it fails.
void open_pipe(Descriptor& read_end, Descriptor& write_end) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) return;
  read_end = Descriptor(ends[0]);
  write_end = Descriptor(ends[1]);
}

// Appends what is ready, and closes `source` at its end.
void read_some(Descriptor& source, std::string& into) {
  std::array<char, 1 << 16> block;
  const ssize_t count = ::read(source.get(), block.data(), block.size());
  if (count > 0) {
    into.append(block.data(), static_cast<std::size_t>(count));
  } else if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
    source.close();
  }
}

}  // namespace

support::Fallible<std::unique_ptr<Process>> Process::start(const std::string& command) {
  std::unique_ptr<Process> process(new Process);
  Descriptor output_far_end;
  Descriptor errors_far_end;
  open_pipe(process->input_far_end_, process->input_);
  open_pipe(process->output_, output_far_end);
  open_pipe(process->errors_, errors_far_end);
  const auto pid =
      support::spawn_shell(command, process->input_far_end_, output_far_end, errors_far_end);
  if (!pid) return support::failure(pid.error());
  process->pid_ = *pid;
  auto watchdog = support::Watchdog::start(fmt::format("read -r _; kill -s KILL -- -{}", *pid));
  if (!watchdog) return support::failure(watchdog.error());
  process->watchdog_ = std::move(*watchdog);
  for (const Descriptor* end : {&process->input_, &process->output_, &process->errors_}) {
    ::fcntl(end->get(), F_SETFL, O_NONBLOCK);
  }
  return process;
}

Process::~Process() { stop(200ms); }

tl::expected<std::string, Process::Silence> Process::read_line(Deadline deadline) {
  for (std::size_t searched = 0;;) {
    if (searched == 0) unread_.erase(0, unread_.find_first_not_of(kBlank));
    const std::size_t end = unread_.find('\n', searched);
    if (end != std::string::npos || (!output_ && !unread_.empty())) {
      std::string line = unread_.substr(0, end);
      unread_.erase(0, end);
      return line;
    }
    searched = unread_.size();
    if (!output_) return tl::unexpected(Silence::kEnded);
    if (searched > kLongestAnswer) return tl::unexpected(Silence::kFlooded);
    if (!exchange(deadline)) return tl::unexpected(Silence::kTimedOut);
  }
}

tl::expected<std::string, Process::Silence> Process::read_all(Deadline deadline) {
  while (output_) {
    if (unread_.size() > kLongestAnswer) return tl::unexpected(Silence::kFlooded);
    if (!exchange(deadline)) return tl::unexpected(Silence::kTimedOut);
  }
  return std::exchange(unread_, {});
}

bool Process::exchange(Deadline deadline) {
  // The pipe nearly always has room, and asking first would cost another call.
  if (!unsent_.empty() && sent_ == 0) write_some();
  if (unsent_.empty() && ending_input_) input_.close();
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
  std::array<pollfd, 3> watched{{{unsent_.empty() ? -1 : input_.get(), POLLOUT, 0},
                                 {output_.get(), POLLIN, 0},
                                 {errors_.get(), POLLIN, 0}}};
  ::poll(watched.data(), watched.size(),
         static_cast<int>(std::clamp<std::chrono::milliseconds>(left, 0ms, 60s).count()));
  if (watched[0].revents != 0) write_some();
  if (watched[1].revents != 0) read_some(output_, unread_);
  if (watched[2].revents != 0) read_errors();
  return left > 0ms;
}

void Process::write_some() {
  const ssize_t count = ::write(input_.get(), unsent_.data() + sent_, unsent_.size() - sent_);
  if (count > 0) sent_ += static_cast<std::size_t>(count);
  if (sent_ == unsent_.size()) {
    unsent_.clear();
    sent_ = 0;
  }
}

void Process::read_errors() {
  read_some(errors_, last_errors_);
  if (last_errors_.size() > kErrorsKept) last_errors_.erase(0, last_errors_.size() - kErrorsKept);
}

bool Process::stop(std::chrono::milliseconds grace) {
  if (pid_ == 0) return false;
  input_.close();
  // The leader is left unreaped until its group has been killed, so that its id is still ours.
  const auto has_ended = [this] {
    siginfo_t info{};
    return ::waitid(P_PID, static_cast<id_t>(pid_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
  };
  const Deadline deadline = Clock::now() + grace;
  while (!has_ended() && Clock::now() < deadline) std::this_thread::sleep_for(1ms);
  const bool ended = has_ended();
  ::kill(-pid_, SIGKILL);
  watchdog_.reset();
  while (::waitpid(pid_, &status_, 0) < 0 && errno == EINTR) {
  }
  pid_ = 0;
  return ended;
}

std::string Process::epitaph() {
  std::string text = "closed its output";
  if (stop(1s)) {
    // A shell reports the signal that ended its child as 128 and the signal's number.
    const int code = WIFEXITED(status_) ? WEXITSTATUS(status_) : 128 + WTERMSIG(status_);
    text = code > 128 && code < 160
               ? fmt::format("ended by signal {} ({})", code - 128, ::strsignal(code - 128))
               : fmt::format("exited with status {}", code);
  }
  if (errors_) read_errors();
  last_errors_.erase(last_errors_.find_last_not_of(kBlank) + 1);
  return text;
}

}  // namespace dervish::differential
