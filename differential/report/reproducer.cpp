#include "differential/report/reproducer.h"

#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/suites/limbo.h"
#include "conformance/suites/limbo_names.h"
#include "differential/peers/protocol.h"
#include "input/pem.h"
#include "support/terminal.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::Role;

std::string pem_path(const std::string& folder, Role role) {
  return fmt::format("{}/{}{}.pem", folder, to_string(role), role == Role::kTarget ? "" : "s");
}

bool tool_can_express(const Case& test_case) {
  const path::Options& options = test_case.options;
  const std::vector<Buffer> purposes = purposes_of(options);
  const bool one_tls_purpose = purposes.size() == 1 && (Bytes(purposes[0]) == oid::kServerAuth ||
                                                        Bytes(purposes[0]) == oid::kClientAuth);
  return !test_case.anchors.empty() && test_case.ocsp_responses.empty() &&
         (purposes.empty() || one_tls_purpose) && options.peer_names.size() <= 1 &&
         options.key_usage == 0 && options.signature_algorithms.empty() &&
         options.initial_permitted_subtrees.empty() && options.initial_excluded_subtrees.empty() &&
         options.limits == path::Limits();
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

std::vector<ReproducerFile> reproducer_files(std::span<const Case> cases, const std::string& stem) {
  std::vector<ReproducerFile> files = pem_files(cases.back(), stem);
  files.insert(files.begin(), {stem + ".json", conformance::write_limbo(cases)});
  return files;
}

std::vector<ReproducerFile> pem_files(const Case& test_case, const std::string& folder) {
  std::vector<ReproducerFile> files;
  for (const path::Source source : test_case.sources()) {
    if (test_case.parses_only && test_case.object(source).empty()) continue;
    if (source.index == 0) files.push_back({pem_path(folder, source.role)});
    files.back().contents += input::encode_pem(is_certificate(source.role) ? "CERTIFICATE"
                                               : source.role == Role::kCrl ? "X509 CRL"
                                                                           : "OCSP RESPONSE",
                                               test_case.object(source));
  }
  return files;
}

std::vector<std::string> reproducer_paths(const std::string& stem) {
  return {stem + ".json",
          pem_path(stem, Role::kTarget),
          pem_path(stem, Role::kIntermediate),
          pem_path(stem, Role::kAnchor),
          pem_path(stem, Role::kCrl),
          pem_path(stem, Role::kOcspResponse)};
}

std::string openssl_command(const Case& test_case, const std::string& folder) {
  if (!tool_can_express(test_case)) return {};
  const path::Options& options = test_case.options;
  const auto file = [&folder](Role role) {
    return support::shell_word((folder.starts_with('-') ? "./" : "") + pem_path(folder, role));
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
    if (!test_case.crls.empty()) line += " -CRLfile " + file(Role::kCrl);
  }
  // With -trusted, the tool would not find the anchor of a separate CRL signer.
  line += " -no-CApath -no-CAstore -CAfile " + file(Role::kAnchor);
  if (!test_case.intermediates.empty()) line += " -untrusted " + file(Role::kIntermediate);
  return line + " " + file(Role::kTarget);
}

}  // namespace dervish::differential
