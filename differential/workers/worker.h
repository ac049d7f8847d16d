#pragma once

// The worker's side of the protocol. An adapter defines greet() and verify(); worker.cpp has
// main().

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dervish/bytes.h>

#include "support/owned.h"

namespace dervish::worker {

using support::Owned;

struct Greeting {
  std::string version;
  std::vector<std::string> supports;
  // One that is not the library's default gives its reason: "off, because ...".
  std::map<std::string, std::string> settings;
};

struct Name {
  std::string kind;  // "DNS", "IP" or "RFC822".
  std::string value;
};

inline constexpr std::string_view kServerAuth = "1.3.6.1.5.5.7.3.1";
inline constexpr std::string_view kClientAuth = "1.3.6.1.5.5.7.3.2";

struct Request {
  Buffer target;
  std::vector<Buffer> intermediates, anchors, crls;
  std::int64_t time = 0;
  bool strict = false;
  std::string revocation;  // "off", "leaf" or "chain".
  bool use_deltas = true;
  std::vector<Name> names;
  std::vector<unsigned> key_usage;    // Numbers of bits.
  std::vector<std::string> purposes;  // Dotted, as are the policies.
  std::optional<int> max_depth;
  std::vector<std::string> initial_policy_set;
  bool initial_explicit_policy = false;
  bool initial_policy_mapping_inhibit = false;
  bool initial_any_policy_inhibit = false;
  bool readings = false;
  std::vector<Buffer> ocsp_responses;
  std::uint64_t ocsp_max_age = 0;  // In seconds.
  std::optional<Buffer> ocsp_nonce;
};

// Absent for an object that did not parse.
using Reading = std::optional<std::map<std::string, std::string>>;

struct Response {
  std::string verdict;
  std::string reason;
  std::string native;
  std::vector<Reading> readings;
};

inline Response accept() { return {"accept"}; }
inline Response reject(std::string reason, std::string native) {
  return {"reject", std::move(reason), std::move(native)};
}
inline Response unsupported(std::string why) { return {"unsupported", "", std::move(why)}; }

Greeting greet();  // Called first. It throws if the library cannot be started.
Response verify(const Request& request);

}  // namespace dervish::worker
