#include <algorithm>
#include <set>
#include <stdexcept>

#include <dervish/der/time.h>
#include <dervish/diagnostics.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/dervish_only.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/limbo_derived.h"
#include "conformance/suites/limbo_names.h"
#include "input/base64.h"
#include "input/pem.h"
#include "input/text.h"
#include "support/json.h"

namespace dervish::conformance {
namespace {

using support::Json;

// The JSON parser calls us and can only be left by an exception. It never leaves this file.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A JSON value that knows the key it stands under. Null counts as absent.
class Value {
 public:
  Value(const Json* json, std::string key) : json_(json), key_(std::move(key)) {}

  explicit operator bool() const { return json_ != nullptr && !json_->is_null(); }

  [[noreturn]] void refuse(std::string_view why) const {
    throw Unreadable(key_.empty() ? std::string(why) : fmt::format("key \"{}\": {}", key_, why));
  }

  Value operator[](const char* name) const {
    asked_.insert(name);
    std::string key = key_.empty() ? name : fmt::format("{}.{}", key_, name);
    if (!*this) return {nullptr, std::move(key)};
    expect(json_->is_object(), "an object");
    const auto found = json_->find(name);
    return {found == json_->end() ? nullptr : &*found, std::move(key)};
  }

  [[nodiscard]] const Value& required() const {
    if (!*this) refuse("is missing");
    return *this;
  }
  [[nodiscard]] bool is_list() const { return *this && json_->is_array(); }
  [[nodiscard]] std::vector<Value> items() const {
    std::vector<Value> all;
    if (!*this) return all;
    expect(json_->is_array(), "a list");
    for (const Json& item : *json_)
      all.emplace_back(&item, fmt::format("{}[{}]", key_, all.size()));
    return all;
  }
  [[nodiscard]] const std::string& text() const {
    expect(required().json_->is_string(), "a string");
    return json_->get_ref<const std::string&>();
  }
  [[nodiscard]] bool boolean() const {
    expect(required().json_->is_boolean(), "true or false");
    return json_->get<bool>();
  }
  [[nodiscard]] std::size_t count() const {
    expect(required().json_->is_number_unsigned(), "a whole number that is not negative");
    return json_->get<std::size_t>();
  }
  // The text as `parse` reads it, which gives an optional.
  template <class Parse>
  auto as(std::string_view what, Parse parse) const {
    auto parsed = parse(text());
    if (!parsed) refuse(fmt::format("{} is not {}", quote(text()), what));
    return std::move(*parsed);
  }
  [[nodiscard]] std::size_t one_of(std::span<const std::string_view> words) const {
    const auto found = std::find(words.begin(), words.end(), text());
    if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
    std::string all;
    for (const std::string_view word : words) all += (all.empty() ? "" : ", ") + std::string(word);
    refuse(fmt::format("{} is not one of {}", quote(text()), all));
  }
  [[nodiscard]] std::vector<std::string> keys_not_asked_for() const {
    std::vector<std::string> keys;
    if (!*this) return keys;
    for (const auto& member : json_->items()) {
      if (!asked_.contains(member.key())) keys.push_back(member.key());
    }
    return keys;
  }

 private:
  void expect(bool holds, std::string_view type) const {
    if (!holds) refuse(fmt::format("should be {}, but is of type {}", type, json_->type_name()));
  }

  const Json* json_;
  std::string key_;
  mutable std::set<std::string_view> asked_;
};

// Never empty.
std::vector<Buffer> pem_blocks(const Value& value) {
  std::vector<Buffer> blocks;
  for (input::PemBlock& block : input::read_pem(value.text())) {
    if (block.label.find("PRIVATE KEY") != std::string::npos) continue;
    if (!block.contents) value.refuse(block.contents.error());
    blocks.push_back(std::move(*block.contents));
  }
  if (blocks.empty()) value.refuse("has no certificate or CRL in PEM");
  return blocks;
}

std::vector<Buffer> pem_list(const Value& list) {
  std::vector<Buffer> all;
  for (const Value& item : list.items()) {
    for (Buffer& block : pem_blocks(item)) all.push_back(std::move(block));
  }
  return all;
}

std::vector<Buffer> oid_list(const Value& list, std::span<const limbo::NamedOid> names = {}) {
  const auto parse = [names](std::string_view text) {
    for (const limbo::NamedOid& known : names) {
      if (known.name == text) return oid::parse(known.dotted);
    }
    return oid::parse(text);
  };
  std::vector<Buffer> all;
  for (const Value& item : list.items()) {
    all.push_back(item.as("a known name or a dotted object identifier", parse));
  }
  return all;
}

path::PeerName peer_name(const Value& name) {
  return {limbo::kPeerForms.at(name["kind"].one_of(limbo::kPeerKinds)), name["value"].text()};
}

void read_pkix_inputs(const Value& pkix, path::Options& options) {
  if (const Value profile = pkix["profile"]) {
    options.profiles = {};
    for (const Value& name : profile.is_list() ? profile.items() : std::vector{profile}) {
      options.profiles.add(name.as("a profile", parse_profile));
    }
  }
  if (const Value value = pkix["strictness"]) {
    options.strictness = value.as("strict or verifier", parse_strictness);
  }
  if (const Value value = pkix["revocation"]) {
    options.revocation = static_cast<path::Revocation>(value.one_of(limbo::kRevocations));
  }
  options.initial_policy_set = oid_list(pkix["initial_policy_set"]);
  for (const auto& member : limbo::kSwitches) {
    if (const Value value = pkix[member.key]) options.*member.field = value.boolean();
  }
  for (const auto& member : limbo::kSubtrees) {
    for (const Value& item : pkix[member.key].items()) {
      (options.*member.field).push_back(item.as("base64", input::decode_base64));
    }
  }
  for (const auto& member : limbo::kLimits) {
    if (const Value value = pkix[member.key]) options.limits.*member.field = value.count();
  }
  if (const Value value = pkix["every_crl_counts"]) options.every_crl_counts = value.boolean();
  if (const Value value = pkix["ocsp_max_age"]) options.ocsp_max_age = value.count();
  if (const Value value = pkix["ocsp_nonce"])
    options.ocsp_nonce = value.as("base64", input::decode_base64);
  if (const Value value = pkix["extended_key_usage"]) options.purposes = oid_list(value);
  if (const Value value = pkix["signature_algorithms"]) {
    options.signature_algorithms = oid_list(value);
  }
}

path::Options read_options(const Value& in, const Value& pkix, const Case& test_case) {
  path::Options options = plain_options();
  if (test_case.id.starts_with("online::") || test_case.id.starts_with("bettertls::")) {
    options.profiles = Profile::kWebpki;
    options.strictness = Strictness::kVerifier;
  } else if (test_case.id.starts_with("webpki::")) {
    options.profiles = Profile::kWebpki;
  }
  if (!test_case.ocsp_responses.empty()) options.revocation = path::Revocation::kLeaf;
  if (!test_case.crls.empty()) options.revocation = path::Revocation::kChain;

  if (const Value time = in["validation_time"]) {
    options.time = time.as("a time such as 2030-01-01T00:00:00Z", der::parse_rfc3339);
  }
  const Value supplied = pkix["peer_name_is_supplied"];
  if (const Value name = in["expected_peer_name"]; name && !(supplied && supplied.boolean())) {
    options.peer_names.push_back(peer_name(name));
  }
  for (const Value& name : in["expected_peer_names"].items()) {
    options.peer_names.push_back(peer_name(name));
  }
  for (const Value& usage : in["key_usage"].items()) {
    options.key_usage |= 1U << usage.one_of(limbo::kKeyUsages);
  }
  options.purposes = oid_list(in["extended_key_usage"], limbo::kPurposes);
  options.signature_algorithms = oid_list(in["signature_algorithms"], limbo::kSignatureAlgorithms);
  if (const Value depth = in["max_chain_depth"]) options.max_chain_depth = depth.count();
  read_pkix_inputs(pkix, options);

  // Under webpki no purpose means serverAuth, which is not what a client's certificate is for.
  constexpr std::array<std::string_view, 2> kKinds{"SERVER", "CLIENT"};
  const Value kind = in["validation_kind"];
  if (kind && kind.one_of(kKinds) == 1 && options.purposes.empty() && !pkix["extended_key_usage"] &&
      options.profiles.has(Profile::kWebpki)) {
    options.purposes.push_back(oid::kClientAuth.bytes().copy());
  }
  return options;
}

ExpectedFinding read_finding(const Value& in) {
  ExpectedFinding finding{in["rule"].as("a rule that `dervish rules` lists", parse_rule)};
  if (const Value value = in["optional"]) finding.optional = value.boolean();
  if (const Value value = in["field"]) finding.field = value.text();
  if (const Value value = in["words"]) finding.words = value.text();
  if (const Value value = in["count"]) finding.count = value.count();
  return finding;
}

Expectation read_expectation(const Value& in, const Value& pkix, const LimboReading& how) {
  Expectation expected;
  constexpr std::array<std::string_view, 2> kResults{"SUCCESS", "FAILURE"};
  if (const Value result = in["expected_result"]; result || how.needs_expected_result) {
    expected.verdict = result.one_of(kResults) == 0 ? Expected::kAccept : Expected::kReject;
  }
  if (const Value value = pkix["expected_result_is_opinion"]; value && value.boolean()) {
    expected.verdict = Expected::kUnknown;
  }
  if (const Value value = pkix["expected_rule"]) {
    expected.rule = value.as("a rule that `dervish rules` lists", parse_rule);
  }
  if (const Value value = pkix["expected_reason"]) {
    expected.reason = value.as("a reason", parse_reason);
  }
  if (const Value value = pkix["expected_policy_set"]) expected.policy_set = oid_list(value);
  if (const Value value = pkix["expected_path"]) expected.path = pem_list(value);
  if (const Value value = pkix["expected_findings"]) {
    expected.findings.emplace();
    for (const Value& item : value.items()) expected.findings->push_back(read_finding(item));
  }
  return expected;
}

Case read_case(const Json& json, std::size_t number, const LimboReading& how) {
  const Value in(&json, "");
  Case test_case;
  const auto warn = [&](std::string_view remark) {
    if (how.warnings != nullptr)
      how.warnings->push_back(fmt::format("case {}: {}", test_case.id, remark));
  };
  try {
    test_case.id = in["id"].text();
    if (const Value value = in["description"]) test_case.description = value.text();
    for (const Value& feature : in["features"].items())
      test_case.features.push_back(feature.text());
    std::vector<Buffer> targets = pem_blocks(in["peer_certificate"]);
    if (targets.size() > 1)
      warn("key \"peer_certificate\" has further certificates, which are ignored");
    test_case.target = std::move(targets.front());
    test_case.anchors = pem_list(in["trusted_certs"].required());
    test_case.intermediates = pem_list(in["untrusted_intermediates"]);
    test_case.crls = pem_list(in["crls"]);
    const Value pkix = in["pkix"];
    for (const Value& item : pkix["ocsp_responses"].items())
      test_case.ocsp_responses.push_back(item.as("base64", input::decode_base64));
    test_case.options = read_options(in, pkix, test_case);
    test_case.expected = read_expectation(in, pkix, how);
    if (!test_case.features.empty()) {
      for (const std::string& derived : limbo::derived_features(test_case)) {
        std::erase(test_case.features, derived);
      }
    }
    if (const Value only = pkix["dervish_only"]; only && only.boolean())
      test_case.features.emplace_back(kDervishOnly);
    if (const Value own = pkix["from_corpus"]) test_case.from_corpus = own.boolean();
    if (const Value alone = pkix["parses_only"]) test_case.parses_only = alone.boolean();
    if (test_case.parses_only &&
        (!test_case.has_subject() || test_case.sources().size() != 1 + test_case.crls.size() ||
         test_case.crls.size() > 1))
      pkix["parses_only"].refuse("needs one certificate or one CRL, and nothing else");
    for (const std::string& key : pkix.keys_not_asked_for()) {
      warn(fmt::format("key \"pkix.{}\" is unknown, and ignored", key));
    }
  } catch (const Unreadable& fault) {
    throw Unreadable(fmt::format(
        "case {}: {}", test_case.id.empty() ? fmt::format("number {}", number) : test_case.id,
        fault.what()));
  }
  return test_case;
}

}  // namespace

support::Fallible<void> stream_limbo(std::string contents, const LimboReading& how,
                                     const std::function<void(Case)>& take) {
  std::size_t count = 0;
  const auto take_case = [&](const Json& json) {
    if (!json.is_object()) throw Unreadable("key \"testcases\": has an item that is not an object");
    take(read_case(json, ++count, how));
  };
  contents = input::decode_text(std::move(contents));
  if (contents.find_first_not_of(" \t\r\n") == std::string::npos) {
    return support::failure(
        "is empty; a suite is JSON with the keys \"version\" and \"testcases\"");
  }
  try {
    const auto json = support::parse_json(contents, {"testcases", take_case});
    if (!json) return support::failure(json.error());
    if (!json->is_object() || !json->contains("testcases")) {
      return support::failure("not an x509-limbo suite: key \"testcases\" is missing");
    }
    const Value suite(&*json, "");
    if (suite["version"].count() != 1) suite["version"].refuse("only version 1 can be read");
    static_cast<void>(suite["testcases"].required().items());
  } catch (const Unreadable& fault) {
    return support::failure(fault.what());
  }
  return {};
}

support::Fallible<std::vector<Case>> read_limbo(std::string contents, const LimboReading& how) {
  std::vector<Case> cases;
  const auto keep = [&cases](Case test_case) { cases.push_back(std::move(test_case)); };
  return stream_limbo(std::move(contents), how, keep).map([&cases] { return std::move(cases); });
}

}  // namespace dervish::conformance
