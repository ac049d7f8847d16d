#include "cli/verify_options.h"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include <dervish/x509/oids.h>

#include "cli/objects.h"
#include "input/names.h"
#include "input/times.h"

namespace dervish::cli {
namespace {

using input::kKeyUsageNames;
using support::failure;
using support::Fallible;

template <typename Number>
std::optional<Number> parse_number(std::string_view text) {
  Number number = 0;
  const char* end = std::to_address(text.end());
  const auto parsed = std::from_chars(text.data(), end, number);
  if (parsed.ec != std::errc{} || parsed.ptr != end) return std::nullopt;
  return number;
}

Fallible<Buffer> parse_oid(std::string_view text) {
  if (std::optional<Buffer> content = oid::parse(text)) return std::move(*content);
  return failure("is not a dotted object identifier or a name such as serverAuth");
}

Fallible<Buffer> parse_nonce(std::string_view text) {
  Buffer nonce;
  for (; text.size() >= 2; text.remove_prefix(text.substr(2).starts_with(':') ? 3 : 2)) {
    if (std::from_chars(text.data(), text.data() + 2, nonce.emplace_back(), 16).ptr !=
        text.data() + 2)
      break;
  }
  if (nonce.empty() || !text.empty()) return failure("is not pairs of hexadecimal digits");
  return nonce;
}

struct Limit {
  std::size_t path::Limits::*member;
  std::size_t value;
};

// Each has the name of its rule, after "limit.".
Fallible<Limit> parse_limit(std::string_view text) {
  using path::Limits;
  constexpr auto kLimits = std::to_array<std::pair<std::string_view, std::size_t Limits::*>>({
      {"pool-size=", &Limits::pool_size},
      {"path-length=", &Limits::path_length},
      {"search-steps=", &Limits::search_steps},
      {"signature-checks=", &Limits::signature_checks},
      {"name-comparisons=", &Limits::name_comparisons},
      {"policy-work=", &Limits::policy_work},
      {"crl-signers=", &Limits::crl_signers},
  });
  std::string choices;
  for (const auto& [name, member] : kLimits) {
    choices += fmt::format(" {}N", name);
    if (!text.starts_with(name)) continue;
    if (auto value = parse_number<std::size_t>(text.substr(name.size())))
      return Limit{member, *value};
  }
  return failure("is not one of" + choices);
}

// Parses the values of repeated options, and keeps a line for each that is wrong.
class ValueParser {
 public:
  template <typename T>
  std::vector<T> each(std::string_view option, const std::vector<std::string>& texts,
                      Fallible<T> (*parse)(std::string_view)) {
    std::vector<T> values;
    for (const std::string& text : texts) {
      if (Fallible<T> value = parse(text)) {
        values.push_back(std::move(*value));
      } else {
        errors +=
            fmt::format("{}{}: '{}' {}", errors.empty() ? "" : "\n", option, text, value.error());
      }
    }
    return values;
  }

  std::string errors;
};

}  // namespace

std::vector<Argument> VerifyOptions::arguments() {
  return {
      {"--at",
       &time_,
       "The validation time: RFC 3339, a date, OpenSSL's form or @SECONDS (default now)",
       {"TIME"}},
      {"--name", &names_, "A host name, IP address or mailbox that the target must have", {"NAME"}},
      profile_argument(&profiles_),
      {"--strictness",
       &strictness_,
       "verifier rejects only what a relying party must",
       {"S", {"strict", "verifier"}}},
      {"--anchor-constraints", &flags_.anchor_constraints,
       "Apply the anchor's validity and constraints under verifier too"},
      {"--revocation",
       &revocation_,
       "Who needs a status (default chain with --crl, leaf with only --ocsp, else given: nobody). "
       "Unless it is off, any CRL or response that revokes counts",
       {"R", {kRevocationNames.begin(), kRevocationNames.end()}}},
      {"--no-deltas", &no_deltas_, "Leave delta CRLs aside"},
      {"--ocsp-max-age",
       &ocsp_max_age_,
       "How old an answer without nextUpdate may be (default 604800, a week)",
       {"SECONDS"}},
      {"--ocsp-nonce", &ocsp_nonce_, "The nonce that the request had", {"HEX"}},
      {"--policy",
       &policies_,
       "A policy to accept where one is required; see --explicit-policy",
       {"OID"}},
      {"--explicit-policy", &flags_.initial_explicit_policy, "Require an acceptable policy"},
      {"--inhibit-policy-mapping", &flags_.initial_policy_mapping_inhibit,
       "Allow no policy mapping"},
      {"--inhibit-any-policy", &flags_.initial_any_policy_inhibit, "Let anyPolicy match nothing"},
      {"--permit", &permitted_, "An initial permitted subtree", {"SUBTREE"}},
      {"--exclude", &excluded_, "An initial excluded subtree", {"SUBTREE"}},
      {"--purpose", &purposes_, "A required extended key usage, such as serverAuth", {"OID"}},
      {"--key-usage",
       &key_usages_,
       "A required key usage",
       {"BIT", {kKeyUsageNames.begin(), kKeyUsageNames.end()}}},
      {"--signature-algorithm",
       &algorithms_,
       "An algorithm allowed in the certificates of the path (default all)",
       {"OID"}},
      {"--max-depth", &max_depth_, "The most intermediates that are not self-issued", {"N"}},
      {"--limit", &limits_, "Change a limit on work, as in signature-checks=5000", {"NAME=N"}},
  };
}

Fallible<path::Options> VerifyOptions::parse(bool crls_given, bool responses_given) const {
  path::Options options = flags_;
  options.profiles = to_profiles(profiles_);
  options.strictness = parse_strictness(strictness_).value();
  options.use_deltas = !no_deltas_;
  options.max_chain_depth = max_depth_;
  const std::string revocation = revocation_.value_or(crls_given        ? "chain"
                                                      : responses_given ? "leaf"
                                                                        : "given");
  options.revocation = static_cast<path::Revocation>(
      std::ranges::find(kRevocationNames, revocation) - kRevocationNames.begin());
  for (const std::string& usage : key_usages_) {
    options.key_usage |= 1U << (std::ranges::find(kKeyUsageNames, usage) - kKeyUsageNames.begin());
  }

  ValueParser values;
  for (const std::int64_t time : values.each("--at", {time_.value_or("now")}, input::parse_time)) {
    options.time = time;
  }
  options.ocsp_max_age = ocsp_max_age_.value_or(options.ocsp_max_age);
  if (ocsp_nonce_) {
    for (Buffer& nonce : values.each("--ocsp-nonce", {*ocsp_nonce_}, parse_nonce))
      options.ocsp_nonce = std::move(nonce);
  }
  options.peer_names = values.each("--name", names_, input::parse_peer_name);
  options.initial_policy_set = values.each("--policy", policies_, parse_oid);
  options.initial_permitted_subtrees = values.each("--permit", permitted_, input::parse_subtree);
  options.initial_excluded_subtrees = values.each("--exclude", excluded_, input::parse_subtree);
  options.purposes = values.each("--purpose", purposes_, parse_oid);
  options.signature_algorithms = values.each("--signature-algorithm", algorithms_, parse_oid);
  for (const Limit& limit : values.each("--limit", limits_, parse_limit)) {
    options.limits.*limit.member = limit.value;
  }
  if (!values.errors.empty()) return failure(values.errors);
  return options;
}

}  // namespace dervish::cli
