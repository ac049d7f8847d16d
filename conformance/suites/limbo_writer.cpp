#include <algorithm>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include "conformance/dervish_only.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/limbo_derived.h"
#include "conformance/suites/limbo_names.h"
#include "conformance/suites/object_cases.h"
#include "input/base64.h"
#include "input/pem.h"
#include "support/json.h"

namespace dervish::conformance {
namespace {

using support::Json;

Json pem_list(const std::vector<Buffer>& objects, std::string_view label = "CERTIFICATE") {
  Json list = Json::array();
  for (const Buffer& object : objects) list.push_back(input::encode_pem(label, object));
  return list;
}

Json dotted_list(const std::vector<Buffer>& identifiers) {
  Json list = Json::array();
  for (const Buffer& identifier : identifiers) list.push_back(der::oid_to_string(identifier));
  return list;
}

// x509-limbo has names for some identifiers only. A list with any other goes into `pkix`.
void write_named(const char* key, const std::vector<Buffer>& identifiers,
                 std::span<const limbo::NamedOid> names, Json& out, Json& pkix) {
  Json list = Json::array();
  for (const Buffer& identifier : identifiers) {
    const std::string dotted = der::oid_to_string(identifier);
    for (const limbo::NamedOid& known : names) {
      if (known.dotted == dotted) list.push_back(known.name);
    }
  }
  if (list.size() != identifiers.size()) pkix[key] = dotted_list(identifiers);
  out[key] = std::move(list);
}

Json write_findings(const std::vector<ExpectedFinding>& findings) {
  Json list = Json::array();
  for (const ExpectedFinding& finding : findings) {
    Json& entry = list.emplace_back(Json{{"rule", to_string(finding.rule)}});
    if (finding.optional) entry["optional"] = true;
    if (finding.field) entry["field"] = *finding.field;
    if (finding.words) entry["words"] = *finding.words;
    if (finding.count) entry["count"] = *finding.count;
  }
  return list;
}

Json write_pkix(const Case& test_case) {
  const path::Options& options = test_case.options;
  const path::Options defaults;
  Json profiles = Json::array();
  for (const Profile profile : kProfiles) {
    if (options.profiles.has(profile)) profiles.push_back(to_string(profile));
  }
  Json pkix = {
      {"profile", profiles.size() == 1 ? profiles[0] : profiles},
      {"strictness", to_string(options.strictness)},
      {"revocation", limbo::kRevocations.at(static_cast<std::size_t>(options.revocation))}};
  if (!options.initial_policy_set.empty()) {
    pkix["initial_policy_set"] = dotted_list(options.initial_policy_set);
  }
  for (const auto& member : limbo::kSwitches) {
    if (options.*member.field != defaults.*member.field) pkix[member.key] = options.*member.field;
  }
  for (const auto& member : limbo::kSubtrees) {
    for (const Buffer& name : options.*member.field) {
      pkix[member.key].push_back(input::encode_base64(name));
    }
  }
  for (const auto& member : limbo::kLimits) {
    const std::size_t limit = options.limits.*member.field;
    if (limit != defaults.limits.*member.field) pkix[member.key] = limit;
  }
  for (const Buffer& response : test_case.ocsp_responses)
    pkix["ocsp_responses"].push_back(input::encode_base64(response));
  if (options.ocsp_max_age != defaults.ocsp_max_age) pkix["ocsp_max_age"] = options.ocsp_max_age;
  if (options.every_crl_counts) pkix["every_crl_counts"] = true;
  if (options.ocsp_nonce) pkix["ocsp_nonce"] = input::encode_base64(*options.ocsp_nonce);

  if (is_dervish_only(test_case)) pkix["dervish_only"] = true;
  if (test_case.from_corpus) pkix["from_corpus"] = true;
  if (test_case.parses_only) pkix["parses_only"] = true;

  const Expectation& expected = test_case.expected;
  if (expected.verdict == Expected::kUnknown) pkix["expected_result_is_opinion"] = true;
  if (expected.rule) pkix["expected_rule"] = to_string(*expected.rule);
  if (expected.reason) pkix["expected_reason"] = to_string(*expected.reason);
  if (expected.policy_set) pkix["expected_policy_set"] = dotted_list(*expected.policy_set);
  if (expected.path) pkix["expected_path"] = pem_list(*expected.path);
  if (expected.findings) pkix["expected_findings"] = write_findings(*expected.findings);
  return pkix;
}

std::vector<std::string> all_features(const Case& test_case) {
  std::vector<std::string> features = test_case.features;
  std::erase(features, kDervishOnly);  // x509-limbo's schema has a closed list.
  for (std::string& feature : limbo::derived_features(test_case)) {
    if (std::ranges::count(features, feature) == 0) features.push_back(std::move(feature));
  }
  return features;
}

Json write_peer_name(const path::PeerName& name) {
  return {{"kind", limbo::kPeerKinds.at(limbo::peer_kind(name.form))}, {"value", name.value}};
}

void supply_peer_name(const Case& test_case, Json& out, Json& pkix) {
  if (const std::optional<path::PeerName> name = limbo::name_of_target(test_case)) {
    out["expected_peer_name"] = write_peer_name(*name);
    pkix["peer_name_is_supplied"] = true;
  } else if (test_case.crls.empty()) {
    // The harnesses that need a name skip a case with CRLs by its tag, and the others can run it.
    out["validation_kind"] = "CLIENT";
    pkix["extended_key_usage"] = dotted_list(test_case.options.purposes);
  }
}

Json write_case(const Case& test_case, const LimboWriting& how) {
  const path::Options& options = test_case.options;
  const auto wants = [&options](Bytes purpose) {
    return std::count(options.purposes.begin(), options.purposes.end(), purpose.copy()) != 0;
  };
  const bool client = wants(oid::kClientAuth) && !wants(oid::kServerAuth);
  const bool success = test_case.expected.verdict != Expected::kUnknown
                           ? test_case.expected.verdict == Expected::kAccept
                       : test_case.parses_only
                           ? parse_outcome(test_case, options).accepted
                           : path::validate(test_case.inputs(), options).accepted;
  Json out = {
      {"id", test_case.id},
      {"description", test_case.description},
      {"features", all_features(test_case)},
      {"expected_result", success ? "SUCCESS" : "FAILURE"},
      {"validation_kind", client ? "CLIENT" : "SERVER"},
      {"validation_time", options.time ? Json(der::format_time(*options.time)) : Json()},
      {"expected_peer_name", nullptr},
      {"expected_peer_names", Json::array()},
      {"max_chain_depth", options.max_chain_depth ? Json(*options.max_chain_depth) : Json()},
      {"key_usage", Json::array()},
      {"conflicts_with", Json::array()},
      {"importance", "undetermined"},
  };
  for (const path::PeerName& name : options.peer_names) {
    Json entry = write_peer_name(name);
    if (!client && out["expected_peer_name"].is_null()) {
      out["expected_peer_name"] = std::move(entry);
    } else {
      out["expected_peer_names"].push_back(std::move(entry));
    }
  }
  for (std::size_t bit = 0; bit < limbo::kKeyUsages.size(); ++bit) {
    if ((options.key_usage >> bit & 1U) != 0) out["key_usage"].push_back(limbo::kKeyUsages.at(bit));
  }
  Json pkix = write_pkix(test_case);
  write_named("extended_key_usage", options.purposes, limbo::kPurposes, out, pkix);
  write_named("signature_algorithms", options.signature_algorithms, limbo::kSignatureAlgorithms,
              out, pkix);
  if (limbo::needs_any_purpose(test_case)) {
    out["extended_key_usage"].push_back("anyExtendedKeyUsage");
    pkix["extended_key_usage"] = Json::array();
  }
  if (how.supplies_peer_names && !client && options.peer_names.empty()) {
    supply_peer_name(test_case, out, pkix);
  }
  out["pkix"] = std::move(pkix);
  out["peer_certificate"] = input::encode_pem("CERTIFICATE", test_case.target);
  out["untrusted_intermediates"] = pem_list(test_case.intermediates);
  out["trusted_certs"] = pem_list(test_case.anchors);
  out["crls"] = pem_list(test_case.crls, "X509 CRL");
  return out;
}

}  // namespace

std::string write_limbo(std::span<const Case> cases, const LimboWriting& how) {
  Json suite = {{"version", 1}, {"testcases", Json::array()}};
  for (const Case& test_case : cases) suite["testcases"].push_back(write_case(test_case, how));
  return support::to_text(suite, 1);
}

}  // namespace dervish::conformance
