#include "planting/peers/relay.h"

#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <iostream>

#include "support/json.h"

namespace dervish::planting::peers {
namespace {

class Inner {
 public:
  explicit Inner(std::vector<std::string> command) {
    std::vector<char*> words(command.size() + 1);
    std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
    std::array<int, 2> ends{};
    const bool paired = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
    const pid_t child = paired ? fork() : -1;
    if (child == 0) {
      dup2(ends[1], STDIN_FILENO);
      dup2(ends[1], STDOUT_FILENO);
      execvp(words[0], words.data());
    }
    if (child <= 0)
      throw std::runtime_error(fmt::format("{}: {}", command[0], std::strerror(errno)));
    close(ends[1]);
    socket_ = ends[0];
  }

  std::string ask(const std::string& request) {
    const std::string line = request + '\n';
    if (send(socket_, line.data(), line.size(), MSG_NOSIGNAL) < 0) throw std::runtime_error(kEnded);
    return read_line();
  }

  // A worker says nothing more until it is asked again.
  [[nodiscard]] std::string read_line() const {
    std::string line;
    std::array<char, 4096> part{};
    while (!line.ends_with('\n')) {
      const ssize_t size = read(socket_, part.data(), part.size());
      if (size <= 0) throw std::runtime_error(kEnded);
      line.append(part.data(), static_cast<std::size_t>(size));
    }
    line.pop_back();
    return line;
  }

 private:
  static constexpr const char* kEnded = "the worker inside has ended";
  int socket_ = -1;
};

}  // namespace

void relay(std::vector<std::string> command, const Overlay& overlay) {
  std::ios::sync_with_stdio(false);
  Inner inner(std::move(command));
  const Answerer worker = [&inner](const std::string& request) { return inner.ask(request); };
  std::cout << inner.read_line() << '\n' << std::flush;
  for (std::string line; std::getline(std::cin, line);) {
    std::cout << overlay(line, worker) << '\n' << std::flush;
  }
}

std::string as_rejection(const std::string& answer, const char* reason, const char* native) {
  support::Json json = support::Json::parse(answer);
  json["verdict"] = "reject";
  json["reason"] = reason;
  json["native"] = native;
  return json.dump();
}

std::string as_acceptance(const std::string& answer) {
  support::Json json = support::Json::parse(answer);
  json["verdict"] = "accept";
  json.erase("reason");
  json.erase("native");
  return json.dump();
}

}  // namespace dervish::planting::peers
