#pragma once

// What implementations are, and what they answer.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <dervish/catalogue.h>

namespace dervish::differential {

inline constexpr std::string_view kDervish = "dervish";

enum class Answer : std::uint8_t { kAccept, kReject, kUnsupported, kError, kTimeout, kCrash };

std::string_view to_string(Answer answer);
std::optional<Answer> parse_answer(std::string_view name);

// What an implementation made of one object. docs/protocol.md gives each field's form.
struct Reading {
  bool parsed = false;
  // Names and values, of only those that the implementation can tell.
  std::vector<std::pair<std::string, std::string>> fields;

  // The value of a field, or null.
  [[nodiscard]] const std::string* find(std::string_view name) const;
  friend bool operator==(const Reading&, const Reading&) = default;
};

struct Verdict {
  static constexpr std::size_t kLongestNative = 2000;  // The rest of a peer's words is dropped.

  Answer answer = Answer::kUnsupported;
  Reason reason = Reason::kNone;
  std::string native;  // The implementation's own code and words. Any bytes may be in it.
  // In the order of Case::sources(); empty unless they were asked for and can be given.
  std::vector<Reading> readings;
  // What it wrote in place of an answer, as on standard error. That may hold anything from its
  // environment, so it is for the terminal and goes into no file.
  std::string log;

  // Whether it is a judgement of the case.
  [[nodiscard]] bool decided() const {
    return answer == Answer::kAccept || answer == Answer::kReject;
  }
  // Whether it crashed or timed out.
  [[nodiscard]] bool failed() const { return answer > Answer::kError; }
  // For kError: what sets one exception apart from another. It is the words before the first ": ",
  // without those that are numbers, and can be part of a file's name.
  [[nodiscard]] std::string exception() const;
  [[nodiscard]] std::string native_and_log() const {
    return log.empty() ? native : native + ": " + log;
  }
  friend bool operator==(const Verdict&, const Verdict&) = default;
};

// What a worker may declare in its greeting.
namespace capability {
// Inputs. A case that has one is sent only to workers that declare it.
inline constexpr std::string_view kCrls = "crls";
inline constexpr std::string_view kPolicies = "policies";
inline constexpr std::string_view kSubtrees = "subtrees";
inline constexpr std::string_view kDnsName = "dns-name";
inline constexpr std::string_view kIpName = "ip-name";
inline constexpr std::string_view kEmailName = "email-name";
inline constexpr std::string_view kKeyUsage = "key-usage";
inline constexpr std::string_view kPurposes = "purposes";
inline constexpr std::string_view kMaxDepth = "max-depth";
inline constexpr std::string_view kSignatureAlgorithms = "signature-algorithms";
inline constexpr std::string_view kOcsp = "ocsp";             // Responses, for the target's status.
inline constexpr std::string_view kOcspChain = "ocsp-chain";  // For that of intermediates too.
inline constexpr std::string_view kOcspNonce = "ocsp-nonce";
// Behaviour that the RFC leaves optional. An implementation is held to what it declares.
inline constexpr std::string_view kCrlsRequired = "crls-required";
inline constexpr std::string_view kCrlScopes = "crl-scopes";
inline constexpr std::string_view kDeltaCrls = "delta-crls";
inline constexpr std::string_view kOcspRequired = "ocsp-required";
// It says what it read when asked.
inline constexpr std::string_view kReadings = "readings";

inline constexpr std::array kAll{
    kCrls,         kPolicies,  kSubtrees,    kDnsName,  kIpName,
    kEmailName,    kKeyUsage,  kPurposes,    kMaxDepth, kSignatureAlgorithms,
    kCrlsRequired, kCrlScopes, kDeltaCrls,   kReadings, kOcsp,
    kOcspChain,    kOcspNonce, kOcspRequired};
}  // namespace capability

struct Implementation {
  std::string name;
  std::string version;
  std::map<std::string, std::string> settings;
  std::set<std::string, std::less<>> supports;
  // It was given as NAME=COMMAND. A command may hold secrets, so only the peer's connection has it.
  bool has_own_command = false;
  // Otherwise it is a parser: it gets single objects, and "accepts" those that it parses.
  bool validates = true;

  [[nodiscard]] bool can(std::string_view what) const { return supports.contains(what); }
  friend bool operator==(const Implementation&, const Implementation&) = default;
};

}  // namespace dervish::differential
