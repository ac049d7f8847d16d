#include "differential/views/inputs.h"

#include <fmt/format.h>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include "differential/peers/protocol.h"
#include "input/names.h"

namespace dervish::differential {
namespace {

std::string listed(const auto& items, const auto& describe) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ", ") + describe(item);
  return text;
}

std::string identifiers(const std::vector<Buffer>& all) {
  return listed(all, [](const Buffer& each) { return oid::describe(each); });
}

std::string subtrees(const std::vector<Buffer>& all) {
  return listed(all, [](const Buffer& each) { return "the GeneralName " + to_hex(each); });
}

std::string usages(unsigned bits) {
  std::vector<std::string_view> names;
  for (std::size_t bit = 0; bit < input::kKeyUsageNames.size(); ++bit) {
    if ((bits >> bit & 1U) != 0) names.push_back(input::kKeyUsageNames.at(bit));
  }
  return listed(names, [](std::string_view name) { return std::string(name); });
}

std::string revocation(const conformance::Case& test_case) {
  const path::Options& options = test_case.options;
  if (options.revocation == path::Revocation::kOff) return {};
  return fmt::format(
      "by {}, for {}{}",
      test_case.ocsp_responses.empty() ? "CRL"
      : test_case.crls.empty()         ? "OCSP"
                                       : "CRL or OCSP",
      options.revocation == path::Revocation::kLeaf ? "the target" : "the whole path",
      options.use_deltas ? "" : ", without delta CRLs");
}

}  // namespace

std::vector<Input> inputs_of(const conformance::Case& test_case) {
  const path::Options& options = test_case.options;
  if (test_case.parses_only) return {};
  const auto flag = [](bool set) { return set ? "set" : ""; };
  return {{"validation time", options.time ? der::format_time(*options.time) : "now"},
          {"name to check", listed(options.peer_names,
                                   [](const path::PeerName& name) {
                                     return fmt::format("{} \"{}\"", to_string(name.form),
                                                        name.value);
                                   })},
          {"purpose", identifiers(purposes_of(options))},
          {"key usage", usages(options.key_usage)},
          {"revocation", revocation(test_case)},
          {"OCSP nonce", options.ocsp_nonce ? to_hex(*options.ocsp_nonce) : ""},
          {"most intermediates",
           options.max_chain_depth ? std::to_string(*options.max_chain_depth) : ""},
          {"user-initial-policy-set", identifiers(options.initial_policy_set)},
          {"initial-explicit-policy", flag(options.initial_explicit_policy)},
          {"initial-policy-mapping-inhibit", flag(options.initial_policy_mapping_inhibit)},
          {"initial-any-policy-inhibit", flag(options.initial_any_policy_inhibit)},
          {"initial-permitted-subtrees", subtrees(options.initial_permitted_subtrees)},
          {"initial-excluded-subtrees", subtrees(options.initial_excluded_subtrees)},
          {"signature algorithms", identifiers(options.signature_algorithms)},
          {"profile",
           options.profiles == ProfileSet() ? "" : std::string(to_string(options.profiles.base()))},
          {"strict checking", flag(options.strictness == Strictness::kStrict)}};
}

}  // namespace dervish::differential
