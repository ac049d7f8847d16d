#pragma once

// The inputs of a validation once they are read, with what has been worked out about each.

#include <compare>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <dervish/path/validate.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/ocsp.h>

#include "path/name_constraints.h"

namespace dervish::path {

// How many faults would reject under each strictness. Less is better.
struct Gravity {
  std::size_t verifier = 0;
  std::size_t strict = 0;

  void add(Rule rule) {
    verifier += rejects(rule, Strictness::kVerifier) ? 1 : 0;
    strict += rejects(rule, Strictness::kStrict) ? 1 : 0;
  }
  void add(const Gravity& other) {
    verifier += other.verifier;
    strict += other.strict;
  }
  [[nodiscard]] bool rejected(Strictness strictness) const {
    return (strictness == Strictness::kStrict ? strict : verifier) != 0;
  }
  // NOLINTNEXTLINE(modernize-use-nullptr)
  friend auto operator<=>(const Gravity&, const Gravity&) = default;
};

struct Object {
  Object(Bytes whole, Source from) : source(from), input(whole) {}
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  [[nodiscard]] virtual const x509::Signed& parsed() const = 0;
  // Applies the profiles' rules the first time that it is called. Most of a pool never needs it.
  const Gravity& examine(const Options& options, const crypto::Verifier& verifier);
  // After examine().
  [[nodiscard]] Gravity gravity() const { return gravity_.value_or(Gravity{}); }
  // Whether an object too broken to index might have had this name, had it been whole.
  [[nodiscard]] bool might_be_named(const x509::Name& own, const std::string& own_form,
                                    const std::string& wanted_form) const;

  struct Checked {
    Bytes key_info;
    Bytes parameters;  // Its own or inherited.
    x509::SignatureCheck result;
  };

  Source source;
  Bytes input;  // All that `source` names. For a certificate in a response, that is the response.
  Diagnostics log;
  x509::Signature signature;
  std::string issuer;  // In comparison form.
  std::vector<Checked> checked;

 private:
  virtual void apply_rules(const Options& options, const crypto::Verifier& verifier) = 0;

  std::optional<Gravity> gravity_;
};

struct CertificateObject final : Object {
  CertificateObject(Bytes encoded, Source from, const Options& options,
                    const crypto::Verifier& verifier);

  [[nodiscard]] const x509::Signed& parsed() const override { return certificate; }
  [[nodiscard]] bool is_anchor() const { return source.role == Role::kAnchor; }
  // What a CertID has of a name and of a key (RFC 6960 4.1.1). Each is worked out once.
  Bytes issuer_hash(crypto::Hash hash);
  Bytes key_hash(crypto::Hash hash);

  x509::Certificate certificate;
  std::string subject;  // In comparison form.
  bool self_issued = false;
  x509::PublicKey key;
  x509::IssuerKey issuer_key;
  std::optional<Subtrees> subtrees;  // Both are filled when name constraints first need them.
  std::optional<Names> names;

 private:
  void apply_rules(const Options& options, const crypto::Verifier& verifier) override;

  std::map<crypto::Hash, Buffer> issuer_hashes_;
  std::map<crypto::Hash, Buffer> key_hashes_;
};

struct CrlObject final : Object {
  CrlObject(Bytes encoded, Source from, const Options& options);

  [[nodiscard]] const x509::Signed& parsed() const override { return crl; }

  x509::Crl crl;
  x509::NameOutline issuer_outline;

 private:
  void apply_rules(const Options& options, const crypto::Verifier& verifier) override;
};

// Its `issuer` is the responder, if it gives that by name.
struct OcspObject final : Object {
  OcspObject(Bytes encoded, Source from, const Options& options);

  [[nodiscard]] const x509::Signed& parsed() const override { return response; }
  // Those that it includes, which are read when they are first needed.
  const std::vector<std::unique_ptr<CertificateObject>>& certificates(
      const Options& options, const crypto::Verifier& verifier);
  // The responder's name or the hash of its key, for a message.
  [[nodiscard]] const std::string& responder_words() const { return responder_words_; }

  x509::OcspResponse response;

 private:
  void apply_rules(const Options& options, const crypto::Verifier& verifier) override;

  std::string responder_words_;
  std::vector<std::unique_ptr<CertificateObject>> certificates_;
};

// From a certificate up through its issuers.
using Chain = std::span<CertificateObject* const>;

// RFC 2459 6.1 has an algorithm of its own. Its successors share one.
inline bool follows_rfc2459(const Options& options) {
  return options.profiles.base() == Profile::kRfc2459;
}

// Whether more of an anchor counts than its name and key: under either strictness, and under the
// one in force. For RFC 2459 the anchor's certificate is the first of the path.
inline bool anchor_is_always_bound(const Options& options) {
  return options.anchor_constraints || follows_rfc2459(options);
}
inline bool anchor_is_bound(const Options& options) {
  return options.strictness == Strictness::kStrict || anchor_is_always_bound(options);
}

// Whether keyUsage keeps the key from signing what `bit` stands for. RFC 2459 6.1 (m) heeds only a
// critical extension.
inline bool usage_forbids(const x509::Certificate& signer, unsigned bit, const Options& options) {
  return !signer.allows(bit) && (signer.key_usage.critical || !follows_rfc2459(options));
}

}  // namespace dervish::path
