#pragma once

// x509-limbo's words for things, shared by its reader and writer and by the worker protocol.

#include <array>
#include <cstddef>
#include <string_view>

#include <dervish/path/options.h>

namespace dervish::conformance::limbo {

// In the order of the bits.
inline constexpr std::array<std::string_view, 9> kKeyUsages{
    "digitalSignature", "contentCommitment", "keyEncipherment", "dataEncipherment", "keyAgreement",
    "keyCertSign",      "cRLSign",           "encipherOnly",    "decipherOnly"};

// In the order of path::Revocation.
inline constexpr std::array<std::string_view, 3> kRevocations{"off", "leaf", "chain"};

inline constexpr std::array<std::string_view, 3> kPeerKinds{"DNS", "IP", "RFC822"};
inline constexpr std::array kPeerForms{x509::NameForm::kDnsName, x509::NameForm::kIpAddress,
                                       x509::NameForm::kRfc822Name};

// The index into those two.
constexpr std::size_t peer_kind(x509::NameForm form) {
  return form == kPeerForms[0] ? 0 : form == kPeerForms[1] ? 1 : 2;
}

inline constexpr auto kFeatures = std::to_array<std::string_view>(
    {"has-policy-constraints", "has-cert-policies", "no-cert-policies",
     "pedantic-public-suffix-wildcard", "name-constraint-dn", "pedantic-webpki-subscriber-key",
     "pedantic-webpki-eku", "pedantic-serial-number", "max-chain-depth", "pedantic-rfc5280",
     "rfc5280-incompatible-with-webpki", "denial-of-service", "has-crl"});

struct NamedOid {
  std::string_view name;
  std::string_view dotted;
};

inline constexpr auto kPurposes = std::to_array<NamedOid>({
    {"anyExtendedKeyUsage", "2.5.29.37.0"},
    {"serverAuth", "1.3.6.1.5.5.7.3.1"},
    {"clientAuth", "1.3.6.1.5.5.7.3.2"},
    {"codeSigning", "1.3.6.1.5.5.7.3.3"},
    {"emailProtection", "1.3.6.1.5.5.7.3.4"},
    {"timeStamping", "1.3.6.1.5.5.7.3.8"},
    {"OCSPSigning", "1.3.6.1.5.5.7.3.9"},
});

inline constexpr auto kSignatureAlgorithms = std::to_array<NamedOid>({
    {"RSA_WITH_MD5", "1.2.840.113549.1.1.4"},
    {"RSA_WITH_SHA1", "1.2.840.113549.1.1.5"},
    {"RSA_WITH_SHA224", "1.2.840.113549.1.1.14"},
    {"RSA_WITH_SHA256", "1.2.840.113549.1.1.11"},
    {"RSA_WITH_SHA384", "1.2.840.113549.1.1.12"},
    {"RSA_WITH_SHA512", "1.2.840.113549.1.1.13"},
    {"RSA_WITH_SHA3_224", "2.16.840.1.101.3.4.3.13"},
    {"RSA_WITH_SHA3_256", "2.16.840.1.101.3.4.3.14"},
    {"RSA_WITH_SHA3_384", "2.16.840.1.101.3.4.3.15"},
    {"RSA_WITH_SHA3_512", "2.16.840.1.101.3.4.3.16"},
    {"RSASSA_PSS", "1.2.840.113549.1.1.10"},
    {"ECDSA_WITH_SHA1", "1.2.840.10045.4.1"},
    {"ECDSA_WITH_SHA224", "1.2.840.10045.4.3.1"},
    {"ECDSA_WITH_SHA256", "1.2.840.10045.4.3.2"},
    {"ECDSA_WITH_SHA384", "1.2.840.10045.4.3.3"},
    {"ECDSA_WITH_SHA512", "1.2.840.10045.4.3.4"},
    {"ECDSA_WITH_SHA3_224", "2.16.840.1.101.3.4.3.9"},
    {"ECDSA_WITH_SHA3_256", "2.16.840.1.101.3.4.3.10"},
    {"ECDSA_WITH_SHA3_384", "2.16.840.1.101.3.4.3.11"},
    {"ECDSA_WITH_SHA3_512", "2.16.840.1.101.3.4.3.12"},
    {"DSA_WITH_SHA1", "1.2.840.10040.4.3"},
    {"DSA_WITH_SHA224", "2.16.840.1.101.3.4.3.1"},
    {"DSA_WITH_SHA256", "2.16.840.1.101.3.4.3.2"},
    {"DSA_WITH_SHA384", "2.16.840.1.101.3.4.3.3"},
    {"DSA_WITH_SHA512", "2.16.840.1.101.3.4.3.4"},
    {"ED25519", "1.3.101.112"},
    {"ED448", "1.3.101.113"},
    {"GOSTR3411_94_WITH_3410_2001", "1.2.643.2.2.3"},
    {"GOSTR3410_2012_WITH_3411_2012_256", "1.2.643.7.1.1.3.2"},
    {"GOSTR3410_2012_WITH_3411_2012_512", "1.2.643.7.1.1.3.3"},
});

template <class T, class Owner>
struct Member {
  const char* key;
  T Owner::*field;
};

inline constexpr auto kSwitches = std::to_array<Member<bool, path::Options>>({
    {"initial_explicit_policy", &path::Options::initial_explicit_policy},
    {"initial_policy_mapping_inhibit", &path::Options::initial_policy_mapping_inhibit},
    {"initial_any_policy_inhibit", &path::Options::initial_any_policy_inhibit},
    {"anchor_constraints", &path::Options::anchor_constraints},
    {"use_deltas", &path::Options::use_deltas},
});

inline constexpr auto kSubtrees = std::to_array<Member<std::vector<Buffer>, path::Options>>({
    {"initial_permitted_subtrees", &path::Options::initial_permitted_subtrees},
    {"initial_excluded_subtrees", &path::Options::initial_excluded_subtrees},
});

inline constexpr auto kLimits = std::to_array<Member<std::size_t, path::Limits>>({
    {"limit_pool_size", &path::Limits::pool_size},
    {"limit_path_length", &path::Limits::path_length},
    {"limit_search_steps", &path::Limits::search_steps},
    {"limit_signature_checks", &path::Limits::signature_checks},
    {"limit_name_comparisons", &path::Limits::name_comparisons},
    {"limit_policy_work", &path::Limits::policy_work},
    {"limit_crl_signers", &path::Limits::crl_signers},
});

}  // namespace dervish::conformance::limbo
