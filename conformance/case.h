#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dervish/bytes.h>
#include <dervish/catalogue.h>
#include <dervish/path/options.h>
#include <dervish/path/validate.h>
#include <dervish/x509/fields.h>

namespace dervish::conformance {

enum class Expected : std::uint8_t {
  kAccept,
  kReject,
  kUnknown,  // Nothing independent of Dervish says, as after a blind edit.
};

inline constexpr std::array<std::string_view, 3> kExpectedNames{"accept", "reject", "unknown"};

constexpr std::string_view to_string(Expected expected) {
  return kExpectedNames.at(static_cast<std::size_t>(expected));
}

using path::object_type;

// What is to be reported under one rule. One finding has to have both the field and the words.
struct ExpectedFinding {
  Rule rule{};
  bool optional = false;
  std::optional<std::string> field;
  std::optional<std::string> words;  // Part of the message.
  std::optional<std::size_t> count;

  friend bool operator==(const ExpectedFinding&, const ExpectedFinding&) = default;
};

// What a case's source says of it. The optional parts are checked when they are present.
struct Expectation {
  Expected verdict = Expected::kUnknown;
  // With kReject, one of the rules that reject. With kAccept, a rule that is reported and passes.
  std::optional<Rule> rule;
  std::optional<Reason> reason;
  // The user-constrained policy set, as contents octets in any order.
  std::optional<std::vector<Buffer>> policy_set;
  // DER, from the target up to and including the anchor.
  std::optional<std::vector<Buffer>> path;
  // All that is to be reported, whether it rejects or not.
  std::optional<std::vector<ExpectedFinding>> findings;

  friend bool operator==(const Expectation&, const Expectation&) = default;
};

// Where a case's options start from. Peers are judged by RFC 5280 6.3 alone, and CRLs play a part
// only in a case that says so.
inline path::Options plain_options() {
  return {.revocation = path::Revocation::kOff, .every_crl_counts = false};
}

// One validation: the objects as DER, the inputs, and the result that is expected.
struct Case {
  // "suite::group::name". For x509-limbo's schema each part starts with a letter and has only
  // letters, digits, '-' and '.'.
  std::string id;
  std::string description;

  Buffer target;
  std::vector<Buffer> intermediates;
  std::vector<Buffer> anchors;
  std::vector<Buffer> crls;
  std::vector<Buffer> ocsp_responses;
  path::Options options = plain_options();

  Expectation expected;
  // x509-limbo's tags, beyond those that follow from the case. No verdict of ours depends on them.
  std::vector<std::string> features;
  // A campaign made it from the user's own certificates, whose names may be private.
  bool from_corpus = false;
  // It is for a parser, and asks only whether one object is DER: the target, or else a CRL.
  bool parses_only = false;

  // Views that are valid until the case changes or goes.
  [[nodiscard]] path::Inputs inputs() const {
    return {.target = target,
            .anchors = {anchors.begin(), anchors.end()},
            .intermediates = {intermediates.begin(), intermediates.end()},
            .crls = {crls.begin(), crls.end()},
            .ocsp_responses = {ocsp_responses.begin(), ocsp_responses.end()}};
  }
  [[nodiscard]] const Buffer& object(path::Source source) const {
    switch (source.role) {
      case path::Role::kIntermediate:
        return intermediates.at(source.index);
      case path::Role::kAnchor:
        return anchors.at(source.index);
      case path::Role::kCrl:
        return crls.at(source.index);
      case path::Role::kOcspResponse:
        return ocsp_responses.at(source.index);
      case path::Role::kTarget:
        break;
    }
    return target;
  }
  // Every object: the target, then the intermediates, the anchors, the CRLs and the responses.
  [[nodiscard]] std::vector<path::Source> sources() const {
    std::vector<path::Source> all{{path::Role::kTarget, 0}};
    const auto add = [&all](path::Role role, std::size_t count) {
      for (std::size_t index = 0; index < count; ++index) all.push_back({role, index});
    };
    add(path::Role::kIntermediate, intermediates.size());
    add(path::Role::kAnchor, anchors.size());
    add(path::Role::kCrl, crls.size());
    add(path::Role::kOcspResponse, ocsp_responses.size());
    return all;
  }

  // Whether an edit has left something to ask about.
  [[nodiscard]] bool has_subject() const {
    return parses_only ? target.empty() == (crls.size() == 1) : !target.empty();
  }

  friend bool operator==(const Case&, const Case&) = default;
};

// A case's objects but for the target.
inline constexpr std::array kObjectLists{&Case::intermediates, &Case::anchors, &Case::crls,
                                         &Case::ocsp_responses};

struct Suite {
  std::string name;
  std::vector<Case> cases;
};

}  // namespace dervish::conformance
