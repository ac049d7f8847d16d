#pragma once

// OpenSSL's worker, with its requests or its answers changed on their way.

#include <string>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "differential/peers/peer.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::cli {

// Scripts for sed.
inline constexpr const char* kUnchanged = "";
inline constexpr const char* kIgnoresExcluded =
    R"(/excluded subtree/s/"verdict":"reject"/"verdict":"accept"/)";
inline constexpr const char* kIgnoresSignatures =
    R"(/signature failure/s/"verdict":"reject"/"verdict":"accept"/)";
inline constexpr const char* kAnswersLess =
    R"(/permitted subtree/s/"verdict":"reject"/"verdict":"unsupported"/)";

class AlteredOpenssl : public testing::Test {
 protected:
  static std::string worker() { return differential::parse_peer("openssl").value().command; }
  static std::string editing(const char* edit) {
    return fmt::format("{} | sed -u {}", worker(), support::shell_word(edit));
  }

  // In the scratch folder, with the command as $D and `mine` as the only peer.
  support::Finished dervish(const std::string& arguments, const std::string& command) {
    return shell(
        fmt::format("$D {} --peer none --peer mine={}", arguments, support::shell_word(command)));
  }
  support::Finished shell(const std::string& script) {
    return support::run_shell(fmt::format("cd {} && D={} && {}",
                                          support::shell_word(scratch.path()),
                                          support::shell_word(support::built("dervish")), script));
  }
  support::Json report() { return support::Json::parse(scratch.read("out/report.json")); }
  // All that a person reads of the run.
  std::string views(const support::Finished& finished) {
    return finished.out + scratch.read("out/report.html") + scratch.read("out/summary.md") +
           scratch.read("out/junit.xml");
  }

  support::Scratch scratch;
};

}  // namespace dervish::cli
