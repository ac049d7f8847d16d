#include "differential/views/recipes.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include "differential/peers/protocol.h"
#include "differential/report/reproducer.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::Revocation;
using Recipe = std::optional<std::string>;

bool has_policies(const path::Options& options) {
  return !options.initial_policy_set.empty() || options.initial_explicit_policy ||
         options.initial_policy_mapping_inhibit || options.initial_any_policy_inhibit;
}

// Whether it asks for no more than a time, one name and one purpose.
bool is_plain(const path::Options& options) {
  return options.revocation == Revocation::kOff && !has_policies(options) &&
         !options.max_chain_depth && options.peer_names.size() <= 1 &&
         purposes_of(options).size() <= 1;
}

// Chooses by the purpose. Nothing if it is another, or if there are several.
Recipe by_purpose(const path::Options& options, const char* none, const char* server,
                  const char* client) {
  const std::vector<Buffer> purposes = purposes_of(options);
  if (purposes.empty()) return none;
  if (purposes.size() == 1 && Bytes(purposes[0]) == oid::kServerAuth) return server;
  if (purposes.size() == 1 && Bytes(purposes[0]) == oid::kClientAuth) return client;
  return std::nullopt;
}

// For a tool that has no option for the time. With -f the clock stands still.
std::string at_time(const Case& scenario) {
  std::string time = der::format_time(scenario.options.time.value_or(0));
  std::ranges::replace(time, 'T', ' ');
  std::erase(time, 'Z');
  return fmt::format("TZ=UTC faketime -f '{}'", time);
}

const char* intermediates_file(const Case& scenario) {
  return scenario.intermediates.empty() ? "" : " intermediates.pem";
}

// For a tool that reads one certificate from each file: NAME-0.pem, NAME-1.pem and so on.
std::string split_file(std::string_view name) {
  return fmt::format(
      "awk '/BEGIN/ {{ file = \"{0}-\" n++ \".pem\" }} {{ print > file }}' {0}.pem\n", name);
}

Recipe openssl(const Case& scenario) {
  const std::string line = openssl_command(scenario, ".");
  return line.empty() ? Recipe() : line + "\n";
}

Recipe certtool(const Case& scenario) {
  const path::Options& options = scenario.options;
  if (!is_plain(options)) return std::nullopt;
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
      intermediates_file(scenario), at_time(scenario), flags);
}

Recipe vfychain(const Case& scenario) {
  const path::Options& options = scenario.options;
  const Recipe usage = by_purpose(options, "1", "1", "0");
  if (!is_plain(options) || !options.peer_names.empty() || !usage) return std::nullopt;
  std::string lines = split_file("anchors");
  if (!scenario.intermediates.empty()) lines += split_file("intermediates");
  if (purposes_of(options).empty())
    lines += "# The tool needs a usage and the case has none. -u 1 is an SSL server.\n";
  // Its own -b has no seconds.
  lines += fmt::format("{} vfychain -pp -u {} -a target.pem", at_time(scenario), *usage);
  for (std::size_t index = 0; index < scenario.intermediates.size(); ++index)
    lines += fmt::format(" -a intermediates-{}.pem", index);
  for (std::size_t index = 0; index < scenario.anchors.size(); ++index)
    lines += fmt::format(" -t -a anchors-{}.pem", index);
  return lines + "\n";
}

Recipe botan(const Case& scenario) {
  const path::Options& options = scenario.options;
  if (!is_plain(options) || !options.peer_names.empty() || !purposes_of(options).empty())
    return std::nullopt;
  const bool more = !scenario.intermediates.empty();
  return fmt::format("{}{}{} botan cert_verify target.pem{} anchors-*.pem\n", split_file("anchors"),
                     more ? split_file("intermediates") : "", at_time(scenario),
                     more ? " intermediates-*.pem" : "");
}

Recipe go(const Case& scenario) {
  const path::Options& options = scenario.options;
  const Recipe usage = by_purpose(options, "Any", "ServerAuth", "ClientAuth");
  if (!is_plain(options) || !usage) return std::nullopt;
  return fmt::format(
      R"(cat > verify.go <<'EOF'
package main

import ("crypto/x509"; "encoding/pem"; "fmt"; "os"; "time")

func pool(file string) *x509.CertPool {{
    text, _ := os.ReadFile(file)
    pool := x509.NewCertPool()
    pool.AppendCertsFromPEM(text)
    return pool
}}

func main() {{
    text, _ := os.ReadFile("target.pem")
    block, _ := pem.Decode(text)
    target, err := x509.ParseCertificate(block.Bytes)
    if err == nil {{
        _, err = target.Verify(x509.VerifyOptions{{
            Roots: pool("anchors.pem"), Intermediates: pool("intermediates.pem"),
            CurrentTime: time.Unix({}, 0), DNSName: "{}",
            KeyUsages: []x509.ExtKeyUsage{{x509.ExtKeyUsage{}}}}})
    }}
    fmt.Println("accepted:", err == nil, err)
}}
EOF
go run verify.go
)",
      options.time.value_or(0), options.peer_names.empty() ? "" : options.peer_names[0].value,
      *usage);
}

Recipe java(const Case& scenario) {
  const path::Options& options = scenario.options;
  if (!options.peer_names.empty() || !purposes_of(options).empty() ||
      options.revocation == Revocation::kLeaf)
    return std::nullopt;
  std::string more;
  const auto add_if = [&more](bool wanted, std::string_view statement) {
    if (wanted) more += fmt::format("    {};\n", statement);
  };
  const bool crls = options.revocation != Revocation::kOff;
  add_if(!scenario.intermediates.empty(),
         R"(pool.addAll(x509.generateCertificates(new FileInputStream("intermediates.pem"))))");
  add_if(crls && !scenario.crls.empty(),
         R"(pool.addAll(x509.generateCRLs(new FileInputStream("crls.pem"))))");
  std::string policies;
  for (const Buffer& policy : options.initial_policy_set)
    policies += fmt::format("{}\"{}\"", policies.empty() ? "" : ", ", der::oid_to_string(policy));
  add_if(!policies.empty(), "inputs.setInitialPolicies(new HashSet<>(List.of(" + policies + ")))");
  add_if(options.initial_explicit_policy, "inputs.setExplicitPolicyRequired(true)");
  add_if(options.initial_policy_mapping_inhibit, "inputs.setPolicyMappingInhibited(true)");
  add_if(options.initial_any_policy_inhibit, "inputs.setAnyPolicyInhibited(true)");
  constexpr std::size_t kLargestInt = 0x7fff'ffff;
  return fmt::format(
      R"(cat > Verify.java <<'EOF'
import java.io.*;
import java.security.cert.*;
import java.util.*;

public class Verify {{
  public static void main(String[] arguments) throws Exception {{
    var x509 = CertificateFactory.getInstance("X.509");
    var anchors = new HashSet<TrustAnchor>();
    for (var each : x509.generateCertificates(new FileInputStream("anchors.pem")))
      anchors.add(new TrustAnchor((X509Certificate) each, null));
    var target = new X509CertSelector();
    target.setCertificate((X509Certificate) x509.generateCertificate(new FileInputStream("target.pem")));
    var pool = new ArrayList<Object>(List.of(target.getCertificate()));
    var inputs = new PKIXBuilderParameters(anchors, target);
{}    inputs.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(pool)));
    inputs.setDate(new Date({}000L));
    inputs.setRevocationEnabled({});
    inputs.setMaxPathLength({});
    CertPathBuilder.getInstance("PKIX").build(inputs);
    System.out.println("accepted");
  }}
}}
EOF
java -Djdk.net.hosts.file=/dev/null Verify.java
)",
      more, options.time.value_or(0), crls,
      options.max_chain_depth ? std::to_string(std::min(*options.max_chain_depth, kLargestInt))
                              : "-1");
}

struct Tool {
  std::string_view version;  // How the library's version starts.
  Recipe (*recipe)(const Case&);
};

// BoringSSL, Mbed TLS and wolfSSL install no tool that validates a chain from files.
constexpr auto kTools = std::to_array<Tool>({{"OpenSSL ", openssl},
                                             {"GnuTLS ", certtool},
                                             {"NSS ", vfychain},
                                             {"Botan ", botan},
                                             {"Go ", go},
                                             {"Java ", java}});

// Such a name is safe in any language's quotes, and no tool takes it for an option.
bool is_tame(const path::PeerName& name) {
  const auto tame = [](char c) { return c > ' ' && c <= '~' && c != '"' && c != '\\'; };
  return !name.value.empty() && name.value[0] != '-' && std::ranges::all_of(name.value, tame);
}

}  // namespace

Recipe recipe_for(const Implementation& library, const Case& scenario) {
  const path::Options& options = scenario.options;
  if (!options.time || scenario.anchors.empty() || options.key_usage != 0 ||
      !options.signature_algorithms.empty() || !options.initial_permitted_subtrees.empty() ||
      !options.initial_excluded_subtrees.empty() ||
      !std::ranges::all_of(options.peer_names, is_tame))
    return std::nullopt;
  for (const Tool& tool : kTools) {
    if (library.version.starts_with(tool.version)) return tool.recipe(scenario);
  }
  return std::nullopt;
}

}  // namespace dervish::differential
