#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <dervish/bytes.h>
#include <dervish/catalogue.h>
#include <dervish/x509/general_name.h>

namespace dervish::path {

// Which certificates have to be covered by a usable CRL or OCSP response.
enum class Revocation : std::uint8_t {
  kOff,  // None, and neither is read.
  kLeaf,
  kChain,
  kGiven,  // None, but those that are given are heeded.
};

// A name that the target has to have in its subjectAltName.
struct PeerName {
  x509::NameForm form = x509::NameForm::kDnsName;  // kDnsName, kIpAddress or kRfc822Name.
  std::string value;                               // An address as text; a mailbox in UTF-8.

  friend bool operator==(const PeerName&, const PeerName&) = default;
};

// Bounds on one validation. Past one, the answer is a rejection under the limit's rule.
struct Limits {
  std::size_t pool_size = 20'000;  // Intermediates, CRLs and OCSP responses together.
  std::size_t path_length = 32;    // Certificates, the anchor aside.
  std::size_t search_steps = 100'000;
  std::size_t signature_checks = 1'000;
  std::size_t name_comparisons = std::size_t{1} << 20;
  std::size_t policy_work = std::size_t{1} << 20;
  std::size_t crl_signers = 8;  // Separate signers whose status waits on the next one's CRL.

  friend bool operator==(const Limits&, const Limits&) = default;
};

// The inputs of RFC 5280 6.1.1 and 6.3.1, and what an application adds (6.2). Object identifiers
// are contents octets: see oid::parse().
struct Options {
  ProfileSet profiles;
  Strictness strictness = Strictness::kStrict;
  // Applies the anchor's validity and constraints under kVerifier. kStrict always does, and so
  // does the profile of RFC 2459.
  bool anchor_constraints = false;
  std::optional<std::int64_t> time;  // Seconds since 1970; now if absent.

  std::vector<Buffer> initial_policy_set;  // Empty means anyPolicy.
  bool initial_policy_mapping_inhibit = false;
  bool initial_explicit_policy = false;
  bool initial_any_policy_inhibit = false;
  // Each subtree is the DER of a GeneralName. A form with no permitted subtree is unconstrained;
  // to permit no name of a form, exclude its empty name or the address range /0.
  std::vector<Buffer> initial_permitted_subtrees;
  std::vector<Buffer> initial_excluded_subtrees;

  Revocation revocation = Revocation::kGiven;
  // A CRL of the issuer's that lists a certificate, or is too damaged to search, rejects the path
  // even where 6.3 passes over it: the CRL is stale or out of scope, say, or no status is required.
  // So does such an OCSP response.
  bool every_crl_counts = true;
  bool use_deltas = true;

  std::optional<std::size_t> max_chain_depth;  // Intermediates that are not self-issued.
  std::vector<PeerName> peer_names;            // All have to match.
  unsigned key_usage = 0;                      // x509::key_usage bits, all required.
  std::vector<Buffer> purposes;                // All required. Under webpki, none means serverAuth.
  std::vector<Buffer> signature_algorithms;    // Allowed along the path; empty allows all.

  Limits limits;

  // How many seconds after its thisUpdate an OCSP answer without nextUpdate can still be used.
  std::uint64_t ocsp_max_age = std::uint64_t{7} * 24 * 60 * 60;
  // The nonce that the request had. A response with another cannot be used; one with none is
  // judged by its times (RFC 5019 4).
  std::optional<Buffer> ocsp_nonce{};

  friend bool operator==(const Options&, const Options&) = default;
};

}  // namespace dervish::path
