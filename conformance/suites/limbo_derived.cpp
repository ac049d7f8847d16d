#include "conformance/suites/limbo_derived.h"

#include <algorithm>

#include <dervish/x509/certificate.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

namespace dervish::conformance::limbo {
namespace {

template <typename Test>
bool any_certificate(const Case& test_case, Test test) {
  return std::ranges::any_of(test_case.sources(), [&](path::Source source) {
    Diagnostics log;
    return is_certificate(source.role) &&
           test(x509::decode_certificate(test_case.object(source), log));
  });
}

bool constrains_policies(const x509::Certificate& certificate) {
  return certificate.policy_constraints.present() || certificate.policy_mappings.present() ||
         certificate.inhibit_any_policy.present();
}

bool constrains_directory_names(const x509::Certificate& certificate) {
  const auto of_directory = [](const x509::GeneralSubtree& subtree) {
    return subtree.base.form() == x509::NameForm::kDirectoryName;
  };
  const auto& constraints = certificate.name_constraints;
  return constraints && (constraints->permitted.any_of(of_directory) ||
                         constraints->excluded.any_of(of_directory));
}

// The tag for the rule that a case is to be rejected under, if it has one.
std::string_view feature_of(const RuleInfo& rule) {
  if (rule.id.starts_with("limit.")) return "denial-of-service";
  if (rule.rejects_in_verifier) return {};
  if (rule.id.starts_with("cert.serial.")) return "pedantic-serial-number";
  if (rule.id == "webpki.san.public-suffix-wildcard") return "pedantic-public-suffix-wildcard";
  if (rule.id.starts_with("webpki.eku.")) return "pedantic-webpki-eku";
  return rule.id.starts_with("webpki.") ? "" : "pedantic-rfc5280";
}

}  // namespace

bool has_policy_constraints(const Case& test_case) {
  const path::Options& options = test_case.options;
  return !options.initial_policy_set.empty() || options.initial_explicit_policy ||
         options.initial_policy_mapping_inhibit || options.initial_any_policy_inhibit ||
         any_certificate(test_case, constrains_policies);
}

std::vector<std::string> derived_features(const Case& test_case) {
  const path::Options& options = test_case.options;
  std::vector<std::string> features;
  if (!test_case.crls.empty() || options.revocation != path::Revocation::kOff) {
    features.emplace_back("has-crl");
  }
  if (options.max_chain_depth) features.emplace_back("max-chain-depth");
  if (has_policy_constraints(test_case)) features.emplace_back("has-policy-constraints");
  if (any_certificate(test_case, constrains_directory_names)) {
    features.emplace_back("name-constraint-dn");
  }
  if (test_case.expected.verdict == Expected::kReject && test_case.expected.rule) {
    const std::string_view feature = feature_of(info(*test_case.expected.rule));
    if (!feature.empty()) features.emplace_back(feature);
  }
  return features;
}

std::optional<path::PeerName> name_of_target(const Case& test_case) {
  Diagnostics log;
  const x509::Certificate target = x509::decode_certificate(test_case.target, log);
  if (!target.subject_alt_name) return std::nullopt;
  std::optional<path::PeerName> address;
  for (const x509::GeneralName& name : *target.subject_alt_name) {
    if (name.form() == x509::NameForm::kDnsName && x509::is_host_name(name.text())) {
      return path::PeerName{name.form(), std::string(name.text())};
    }
    const std::size_t size = name.content().size();
    if (!address && name.form() == x509::NameForm::kIpAddress && (size == 4 || size == 16)) {
      address = path::PeerName{name.form(), x509::format_ip_address(name.content())};
    }
  }
  return address;
}

bool needs_any_purpose(const Case& test_case) {
  return test_case.options.purposes.empty() && !test_case.options.profiles.has(Profile::kWebpki) &&
         any_certificate(test_case, [](const x509::Certificate& certificate) {
           return certificate.extended_key_usage.present() &&
                  !certificate.lists_purpose(oid::kServerAuth);
         });
}

}  // namespace dervish::conformance::limbo
