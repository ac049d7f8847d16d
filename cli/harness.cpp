#include <memory>

#include <fmt/format.h>

#include "cli/run_settings.h"
#include "conformance/suites/decompress.h"
#include "conformance/suites/limbo.h"
#include "differential/peers/limbo_results.h"
#include "support/files.h"

namespace dervish::cli {
namespace {

using namespace differential;

struct HarnessSettings {
  std::string peer{kDervish};
  bool every_signature = false;
  PeerSettings peers;
};

support::Fallible<Panel> open_panel(const HarnessSettings& settings) {
  if (settings.peer == kDervish) return Panel::open({});
  const auto options = settings.peers.options();
  if (!options) return support::failure(options.error());
  return parse_peer(settings.peer).and_then([&](const PeerCommand& peer) {
    return Panel::open({peer}, *options);
  });
}

Exit run(const HarnessSettings& settings) {
  if (settings.every_signature && settings.peer != kDervish)
    return complain("--every-signature is for Dervish's own verdicts, so it takes no --peer");
  const auto panel = open_panel(settings);
  if (!panel) return complain(panel.error());
  auto suite = support::read_file("-", conformance::kLargestSuite >> 20);
  if (!suite) return complain(suite.error());

  const std::size_t speaker = panel->implementations().size() - 1;
  const Implementation& who = panel->implementations()[speaker];
  support::Fallible<void> read;
  const CaseSource source = [&](const auto& take) {
    read = support::within_memory("standard input", [&] {
      return conformance::decompress(std::move(*suite))
          .and_then([&](std::string text) {
            return stream_limbo(std::move(text),
                                conformance::LimboReading{.needs_expected_result = false}, take);
          })
          .map_error([](const std::string& why) { return "standard input: " + why; });
    });
  };
  const Effort effort = settings.every_signature ? Effort::kEverySignature : Effort::kLeast;
  const HarnessResults results{fmt::format("{}-{}", who.name, who.version), true,
                               ask_all(*panel, speaker, source, effort)};
  if (!read) return complain(read.error());
  fmt::print("{}", write_harness_results(results));
  return Exit::kClean;
}

}  // namespace

Command harness_command() {
  auto settings = std::make_shared<HarnessSettings>();
  return {.name = "harness",
          .summary = "Act as an x509-limbo harness: read a suite, and print its results",
          .footer = "For example:\n  dervish harness < limbo.json > results.json",
          .arguments =
              {{"--peer", &settings->peer, "Whose verdicts to give", {"NAME[=COMMAND]"}},
               {"--every-signature", &settings->every_signature,
                "Take no short cuts: build every path, and check each case's signatures afresh"},
               settings->peers.timeout_argument()},
          .run = [settings] { return run(*settings); }};
}

}  // namespace dervish::cli
