// The workers that come with Dervish, and where to find them.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "differential/peers/peer.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

struct Shipped {
  std::string_view name;
  std::string_view package;
  bool by_default;
  bool is_extra;
};

// As differential/workers/CMakeLists.txt declares them.
constexpr auto kShipped = std::to_array<Shipped>({
#include "shipped_peers.inc"
});

support::Fallible<PeerCommand> locate(const Shipped& worker) {
  // Beside the command in a build tree, one folder up for its tests, and as installed.
  for (const char* folder : {"workers", "../workers", DERVISH_INSTALLED_WORKERS}) {
    const std::string path =
        fmt::format("{}/{}/dervish-worker-{}", support::program_directory(), folder, worker.name);
    if (support::file_exists(path)) {
      return PeerCommand{std::string(worker.name), "exec " + support::shell_word(path), true};
    }
    // cmake/attempt leaves these two files.
    if (const auto cause = support::read_file(path + ".absent")) {
      return support::failure(fmt::format(
          "the peer {} was not built: its worker does not compile against the installed library "
          "({}); the whole output is in {}.log",
          worker.name, cause->substr(0, cause->find('\n')), path));
    }
  }
  return support::failure(fmt::format("the peer {} was not built: install {} and run `make` again",
                                      worker.name, worker.package));
}

// The default peers, or with "all" every one, that no value of --peer displaces.
std::vector<Shipped> defaults_beside(const std::vector<std::string>& values) {
  const bool all = std::find(values.begin(), values.end(), "all") != values.end();
  std::vector<Shipped> kept;
  for (const Shipped& worker : kShipped) {
    const auto displaces = [&worker, all](const std::string& value) {
      const std::size_t equals = value.find('=');
      return (!all && equals == std::string::npos) || value.substr(0, equals) == worker.name;
    };
    if ((all || worker.by_default) && std::none_of(values.begin(), values.end(), displaces)) {
      kept.push_back(worker);
    }
  }
  return kept;
}

// A name becomes part of file names and ids.
bool is_name(std::string_view name) {
  return !name.empty() && name.size() <= 64 && name[0] != '.' && name[0] != '-' &&
         name.find_first_not_of(
             "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._+-") ==
             std::string_view::npos;
}

}  // namespace

std::string shipped_names() {
  std::string names;
  for (const Shipped& worker : kShipped) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", worker.name);
  }
  return names;
}

std::map<std::string, std::string> absent_defaults(const std::vector<std::string>& values) {
  std::map<std::string, std::string> causes;
  for (const Shipped& worker : defaults_beside(values)) {
    if (const auto peer = locate(worker); !peer && !worker.is_extra)
      causes.emplace(worker.name, peer.error());
  }
  return causes;
}

support::Fallible<PeerCommand> parse_peer(const std::string& value) {
  const std::size_t equals = value.find('=');
  if (equals == std::string::npos) {
    for (const Shipped& worker : kShipped) {
      if (worker.name == value) return locate(worker);
    }
    return support::failure(
        fmt::format("there is no peer \"{}\": use {}, or NAME=COMMAND", value, shipped_names()));
  }
  PeerCommand peer{value.substr(0, equals), value.substr(equals + 1)};
  if (!is_name(peer.name) || peer.name == kDervish) {
    return support::failure(fmt::format(
        "\"{}\" cannot be a peer's name: use letters, digits and ._+- and not \"dervish\"",
        peer.name));
  }
  if (peer.command.empty()) return support::failure("peer " + peer.name + " has no command");
  return peer;
}

support::Fallible<std::vector<PeerCommand>> choose_peers(const std::vector<std::string>& values) {
  std::vector<PeerCommand> peers;
  for (const Shipped& worker : defaults_beside(values)) {
    if (auto peer = locate(worker)) peers.push_back(std::move(*peer));
  }
  for (const std::string& value : values) {
    if (value == "none" || value == "all" || value == kDervish) continue;
    auto peer = parse_peer(value);
    if (!peer) return support::failure(peer.error());
    for (const PeerCommand& earlier : peers) {
      if (earlier.name == peer->name) return support::failure("two peers are named " + peer->name);
    }
    peers.push_back(std::move(*peer));
  }
  return peers;
}

}  // namespace dervish::differential
