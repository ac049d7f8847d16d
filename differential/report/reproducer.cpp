#include "differential/report/reproducer.h"

#include <dervish/x509/oids.h>
#include <fmt/core.h>

#include "conformance/input/pem.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/limbo_names.h"
#include "differential/peers/protocol.h"
#include "support/files.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;

bool tool_can_express(const Case& scenario) {
  const path::Options& options = scenario.options;
  const std::vector<Buffer> purposes = purposes_of(options);
  const bool one_tls_purpose = purposes.size() == 1 && (Bytes(purposes[0]) == oid::kServerAuth ||
                                                        Bytes(purposes[0]) == oid::kClientAuth);
  return !scenario.anchors.empty() && (purposes.empty() || one_tls_purpose) &&
         options.peer_names.size() <= 1 && options.key_usage == 0 &&
         options.signature_algorithms.empty() && options.initial_permitted_subtrees.empty() &&
         options.initial_excluded_subtrees.empty() && options.limits == path::Limits();
}

std::string policy_flags(const path::Options& options) {
  std::string flags = " -policy_check";
  for (const Buffer& policy : options.initial_policy_set) {
    flags += " -policy " + der::oid_to_string(policy);
  }
  if (options.initial_policy_set.empty()) flags += " -policy anyPolicy";
  if (options.initial_explicit_policy) flags += " -explicit_policy";
  if (options.initial_policy_mapping_inhibit) flags += " -inhibit_map";
  if (options.initial_any_policy_inhibit) flags += " -inhibit_any";
  return flags;
}

}  // namespace

support::Fallible<void> write_reproducer(const Case& scenario, const std::string& stem) {
  support::Fallible<void> done =
      support::write_file(stem + ".json", conformance::write_limbo({&scenario, 1}));
  const auto write = [&](const char* name, const char* label, std::span<const Buffer> objects) {
    const std::string path = fmt::format("{}/{}.pem", stem, name);
    std::string text;
    for (const Buffer& object : objects) text += conformance::encode_pem(label, object);
    // An earlier run's example may have had objects that this one lacks.
    if (done && (!text.empty() || support::file_exists(path)))
      done = support::write_file(path, text);
  };
  write("target", "CERTIFICATE", {&scenario.target, 1});
  write("intermediates", "CERTIFICATE", scenario.intermediates);
  write("anchors", "CERTIFICATE", scenario.anchors);
  write("crls", "X509 CRL", scenario.crls);
  return done;
}

std::string openssl_command(const Case& scenario, const std::string& folder) {
  if (!tool_can_express(scenario)) return {};
  const path::Options& options = scenario.options;
  const auto file = [&folder](const char* name) {
    return support::shell_word(
        fmt::format("{}{}/{}.pem", folder.starts_with('-') ? "./" : "", folder, name));
  };
  std::string line = "openssl verify -partial_chain -auth_level 0";
  if (options.time) line += fmt::format(" -attime {}", *options.time);
  if (options.strictness == Strictness::kStrict) line += " -x509_strict";
  line += policy_flags(options);
  for (const Buffer& purpose : purposes_of(options)) {
    line += Bytes(purpose) == oid::kServerAuth ? " -purpose sslserver" : " -purpose sslclient";
  }
  for (const path::PeerName& name : options.peer_names) {
    constexpr std::array kFlags{"-verify_hostname", "-verify_ip", "-verify_email"};
    line += fmt::format(" {} {}", kFlags.at(conformance::limbo::peer_kind(name.form)),
                        support::shell_word(name.value));
  }
  if (options.max_chain_depth) line += fmt::format(" -verify_depth {}", *options.max_chain_depth);
  if (options.revocation != path::Revocation::kOff) {
    line += options.revocation == path::Revocation::kChain ? " -crl_check_all" : " -crl_check";
    line += options.use_deltas ? " -extended_crl -use_deltas" : " -extended_crl";
    if (!scenario.crls.empty()) line += " -CRLfile " + file("crls");
  }
  // With -trusted, the tool would not find the anchor of a separate CRL signer.
  line += " -no-CApath -no-CAstore -CAfile " + file("anchors");
  if (!scenario.intermediates.empty()) line += " -untrusted " + file("intermediates");
  return line + " " + file("target");
}

}  // namespace dervish::differential
