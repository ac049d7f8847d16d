#include "differential/views/recipes.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <dervish/der/time.h>

#include "differential/peers/protocol.h"
#include "differential/report/reproducer.h"
#include "differential/views/asked.h"
#include "differential/views/programs.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using Command = std::optional<std::string>;

// For a tool that has no option for the time. With -f the clock stands still.
std::string at_time(const Case& test_case) {
  std::string time = der::format_time(test_case.options.time.value_or(0));
  std::ranges::replace(time, 'T', ' ');
  std::erase(time, 'Z');
  return fmt::format("TZ=UTC faketime -f '{}'", time);
}

const char* intermediates_file(const Case& test_case) {
  return test_case.intermediates.empty() ? "" : " intermediates.pem";
}

// For a tool that reads one certificate from each file: NAME-0.pem, NAME-1.pem and so on.
std::string split_file(std::string_view name) {
  return fmt::format(
      "awk '/BEGIN/ {{ file = \"{0}-\" n++ \".pem\" }} {{ print > file }}' {0}.pem\n", name);
}

Command openssl(const Case& test_case) {
  const std::string line = openssl_command(test_case, ".");
  return line.empty() ? Command() : line + "\n";
}

Command certtool(const Case& test_case) {
  const path::Options& options = test_case.options;
  if (!asked::for_plain_chain(options)) return std::nullopt;
  std::string flags;
  for (const Buffer& purpose : purposes_of(options))
    flags += " --verify-purpose " + der::oid_to_string(purpose);
  for (const path::PeerName& name : options.peer_names) {
    if (name.form == x509::NameForm::kIpAddress) return std::nullopt;
    flags += name.form == x509::NameForm::kDnsName ? " --verify-hostname " : " --verify-email ";
    flags += support::shell_word(name.value);
  }
  return fmt::format(
      "cat target.pem{} > chain.pem\n"
      "{} certtool --verify --load-ca-certificate anchors.pem --infile chain.pem{}\n",
      intermediates_file(test_case), at_time(test_case), flags);
}

Command vfychain(const Case& test_case) {
  const path::Options& options = test_case.options;
  const auto usage = asked::by_purpose(options, "1", "1", "0");
  if (!asked::for_plain_chain(options) || !options.peer_names.empty() || !usage)
    return std::nullopt;
  std::string lines = split_file("anchors");
  if (!test_case.intermediates.empty()) lines += split_file("intermediates");
  if (purposes_of(options).empty())
    lines += "# The tool needs a usage and the case has none. -u 1 is an SSL server.\n";
  // Its own -b has no seconds.
  lines += fmt::format("{} vfychain -pp -u {} -a target.pem", at_time(test_case), *usage);
  for (std::size_t index = 0; index < test_case.intermediates.size(); ++index)
    lines += fmt::format(" -a intermediates-{}.pem", index);
  for (std::size_t index = 0; index < test_case.anchors.size(); ++index)
    lines += fmt::format(" -t -a anchors-{}.pem", index);
  return lines + "\n";
}

struct Library {
  std::string_view version;  // How it starts.
  Command (*tool)(const Case&);
  std::optional<Recipe> (*program)(const Implementation&, const Case&);
  bool takes_staple = false;  // The program does.
};

// A library's own tool is preferred, where it has one that can express the case.
constexpr auto kLibraries = std::to_array<Library>({{"OpenSSL ", openssl, nullptr},
                                                    {"GnuTLS ", certtool, program::gnutls},
                                                    {"NSS ", vfychain, program::nss, true},
                                                    {"BoringSSL ", nullptr, program::boringssl},
                                                    {"Mbed TLS ", nullptr, program::mbedtls},
                                                    {"wolfSSL ", nullptr, program::wolfssl, true},
                                                    {"Botan ", nullptr, program::botan, true},
                                                    {"Go ", nullptr, program::go},
                                                    {"Java ", nullptr, program::java, true}});

// Such a name is safe in any language's quotes, and no tool takes it for an option.
bool is_tame(const path::PeerName& name) {
  const auto tame = [](char c) { return c > ' ' && c <= '~' && c != '"' && c != '\\'; };
  return !name.value.empty() && name.value[0] != '-' && std::ranges::all_of(name.value, tame);
}

// Whether the only status that is needed is the target's, from one response.
bool is_stapled(const Case& test_case) {
  return test_case.ocsp_responses.size() == 1 && test_case.crls.empty() &&
         !test_case.options.ocsp_nonce &&
         (test_case.options.revocation == path::Revocation::kLeaf ||
          test_case.intermediates.empty());
}

}  // namespace

std::optional<Recipe> recipe_for(const Implementation& library, Case test_case) {
  path::Options& options = test_case.options;
  if (options.revocation == path::Revocation::kOff) test_case.ocsp_responses.clear();
  const bool has_responses = !test_case.ocsp_responses.empty();
  if (has_responses && !is_stapled(test_case)) return std::nullopt;
  // To a recipe, this setting means CRLs.
  if (has_responses) options.revocation = path::Revocation::kOff;
  if (!options.time || test_case.anchors.empty() || options.key_usage != 0 ||
      !options.signature_algorithms.empty() || !options.initial_permitted_subtrees.empty() ||
      !options.initial_excluded_subtrees.empty() ||
      !std::ranges::all_of(options.peer_names, is_tame))
    return std::nullopt;
  for (const Library& each : kLibraries) {
    if (!library.version.starts_with(each.version) || (has_responses && !each.takes_staple))
      continue;
    if (const Command command =
            each.tool != nullptr && !has_responses ? each.tool(test_case) : std::nullopt)
      return Recipe{"", *command};
    if (each.program != nullptr) return each.program(library, test_case);
  }
  return std::nullopt;
}

}  // namespace dervish::differential
