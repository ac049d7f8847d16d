#pragma once

// The checks behind the profiles' rules. A check reports whatever it sees, and the catalogue
// decides whether a profile has that rule.

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>

#include <dervish/catalogue.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>

namespace dervish::rules {

class Checker {
 public:
  Checker(ProfileSet profiles, Diagnostics& log) : profiles_(profiles), log_(log) {}

  [[nodiscard]] ProfileSet profiles() const { return profiles_; }
  [[nodiscard]] Diagnostics& log() const { return log_; }

  void report(Rule rule, Bytes where, std::string detail = {}) const {
    if (applies(rule, profiles_)) log_.note(rule, where, std::move(detail));
  }
  void report(Rule rule, const der::Element& where, std::string detail = {}) const {
    report(rule, where.whole(), std::move(detail));
  }
  template <class T>
  void if_critical(const x509::Typed<T>& extension, Rule rule) const {
    if (extension.critical) report(rule, extension.whole);
  }
  template <class T>
  void if_not_critical(const x509::Typed<T>& extension, Rule rule) const {
    if (extension.present() && !extension.critical) report(rule, extension.whole);
  }

 private:
  ProfileSet profiles_;
  Diagnostics& log_;
};

// Where a certificate stands, as far as that changes what is asked of it.
enum class Position : std::uint8_t { kAlone, kTarget, kIntermediate, kAnchor };

struct Subject {
  const x509::Certificate& certificate;
  const x509::PublicKey& key;
  const x509::Signature& signature;
  Position position;
  std::function<bool()> self_signed;  // It may check a signature, so it is asked last.

  // Where to report an extension that should be there and is not.
  [[nodiscard]] const der::Element& extensions_or_tbs() const {
    return certificate.extensions ? certificate.extensions : certificate.tbs;
  }
  // Whether basicConstraints is known not to say cA.
  [[nodiscard]] bool end_entity() const {
    return !certificate.is_ca() && !certificate.basic_constraints.unreadable();
  }
};

// The entry points. The object has to be intact.
void check_certificate(const Checker& check, const Subject& subject);
void check_crl(const Checker& check, const x509::Crl& crl, const x509::Signature& signature);
// All that applies to an anchor that is only a name and a key.
void check_key_policy(const Checker& check, const x509::Certificate& certificate,
                      const x509::PublicKey& key);

// Whether the certificate's own key verifies it. Its names have to match.
bool verifies_itself(const x509::Certificate& certificate, const x509::PublicKey& key,
                     const x509::Signature& signature, const crypto::Verifier& verifier);

// Parts of check_certificate().
void check_certificate_extensions(const Checker& check, const Subject& subject);
void check_policy_extensions(const Checker& check, const x509::Certificate& certificate);
void check_name_constraints(const Checker& check, const Subject& subject);
void check_webpki(const Checker& check, const Subject& subject);
void check_qualified(const Checker& check, const Subject& subject);

// Shared by certificates and CRLs.

// Which rule a DirectoryString that is not a UTF8String breaks under RFC 3280's deadline.
enum class Utf8Deadline : std::uint8_t { kNone, kCaName, kEndEntityName };
void check_name(const Checker& check, const x509::Name& name,
                Utf8Deadline deadline = Utf8Deadline::kNone);
void check_rdn(const Checker& check, const x509::RelativeDistinguishedName& rdn,
               Utf8Deadline deadline = Utf8Deadline::kNone);
// The name's emailAddress attributes have to be among the alternative names too.
void check_email_attributes(const Checker& check, const x509::Name& name,
                            const x509::Typed<x509::GeneralNames>& alternatives, Rule rule);
void check_ace(const Checker& check, const der::Element& name, std::string_view domain);
void check_general_name(const Checker& check, const x509::GeneralName& name);
void check_general_names(const Checker& check, const x509::GeneralNames& names);
void check_alternative_names(const Checker& check, const x509::GeneralNames& names);

void check_time(const Checker& check, const der::Time& time, Rule wrong_type);
void check_no_fraction(const Checker& check, const der::Time& time);
void check_signature(const Checker& check, const x509::Signed& object,
                     const x509::Signature& signature, Rule mismatch);

void check_webpki_signature(const Checker& check, const x509::Signed& object,
                            const x509::Signature& signature);

enum class ExtensionHolder : std::uint8_t { kCertificate, kCrl, kCrlEntry };
// Duplicates, and extensions that the profiles do not know.
void check_extension_list(const Checker& check, const x509::Extensions& extensions,
                          ExtensionHolder holder);
void check_authority_key_identifier(const Checker& check,
                                    const x509::Typed<x509::AuthorityKeyIdentifier>& extension);

void check_point_name(const Checker& check, const x509::DistributionPointName& name);
void check_distribution_points(const Checker& check, const x509::DistributionPoints& points,
                               const x509::Name& issuer);
void check_info_access(const Checker& check, const x509::InfoAccess& access);

// Sorts `ids` by their contents, and reports each one that repeats an earlier one.
void report_repeats(const Checker& check, std::span<der::Oid> ids, Rule rule);

}  // namespace dervish::rules
