#pragma once

// Path building and validation (RFC 5280 section 6).

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <dervish/bytes.h>
#include <dervish/crypto/verifier.h>
#include <dervish/finding.h>
#include <dervish/path/options.h>
#include <dervish/path/policy.h>
#include <dervish/x509/fields.h>

namespace dervish::path {

// DER, in any order. An object that cannot be read matters only if a path needs it, or if it
// could be a CRL or an OCSP response for one of the path's certificates.
struct Inputs {
  Bytes target;
  std::vector<Bytes> anchors;
  std::vector<Bytes> intermediates;  // Separate CRL signers belong here too.
  std::vector<Bytes> crls;
  std::vector<Bytes> ocsp_responses{};
};

enum class Role : std::uint8_t { kTarget, kIntermediate, kAnchor, kCrl, kOcspResponse };
std::string_view to_string(Role role);

constexpr x509::ObjectType object_type(Role role) {
  if (role == Role::kOcspResponse) return x509::ObjectType::kOcspResponse;
  return role == Role::kCrl ? x509::ObjectType::kCrl : x509::ObjectType::kCertificate;
}
constexpr bool is_certificate(Role role) {
  return object_type(role) == x509::ObjectType::kCertificate;
}

// One of the inputs: which list, and where in it.
struct Source {
  Role role = Role::kTarget;
  std::size_t index = 0;

  friend bool operator==(const Source&, const Source&) = default;
};

struct PathFinding : Finding {
  Source source;         // The object that offset and field refer to.
  bool rejects = false;  // Under the strictness in force.
};

// One candidate path and all that is wrong with it.
struct Attempt {
  std::vector<Source> path;  // From the target up; it ends in an anchor if it reached one.
  // Those that reject come first, gravest first: verifier rules, then encoding, then issuer.
  std::vector<PathFinding> findings;
  std::vector<Source> status_known;  // Those of the path whose status is settled.
};

// The accepted path, or else the candidate that came closest. It has views into the inputs and
// the options, and is valid as long as those are.
struct Outcome : Attempt {
  bool accepted = false;
  Reason reason = Reason::kNone;  // Of the first finding, if rejected.
  std::vector<Attempt> other_attempts;

  // The outputs of 6.1.6, if accepted.
  PolicyResult policies;
  Bytes public_key;
  Bytes public_key_algorithm;   // Contents of the object identifier.
  Bytes public_key_parameters;  // The whole element, inherited if need be; empty for none or NULL.
};

// Validates any number of targets against one set of anchors, which it reads once. The anchors'
// bytes and the verifier have to outlive it, and an Outcome is valid no longer than it. It is for
// one thread at a time.
class Validator {
 public:
  Validator(std::span<const Bytes> anchors, Options options,
            const crypto::Verifier& verifier = crypto::libcrypto());
  Validator(Validator&& other) noexcept;
  Validator& operator=(Validator&& other) noexcept;
  ~Validator();

  Outcome validate(Bytes target, std::span<const Bytes> intermediates = {},
                   std::span<const Bytes> crls = {}, std::span<const Bytes> ocsp_responses = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The verdict does not depend on the order of any list, and what kStrict accepts, kVerifier
// accepts. A target that is itself an anchor is trusted directly.
Outcome validate(const Inputs& inputs, const Options& options,
                 const crypto::Verifier& verifier = crypto::libcrypto());

// The verdict of validate(), for callers who need no more than one reason. A target that lacks a
// name, key usage or purpose that is asked for fails on every path, so none is built, and the
// findings are the target's alone.
Outcome decide(const Inputs& inputs, const Options& options,
               const crypto::Verifier& verifier = crypto::libcrypto());

}  // namespace dervish::path
