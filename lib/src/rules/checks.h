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
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/qualified.h>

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
enum class Position : std::uint8_t { kAlone, kTarget, kIntermediate, kAnchor, kResponder };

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
  // Whether it is known not to be a CA's. Below version 3 a CA has no way to say that it is one.
  [[nodiscard]] bool end_entity() const {
    const bool issues = position == Position::kAnchor || position == Position::kIntermediate;
    if (certificate.version() != 3 && !certificate.extensions && (issues || self_signed())) {
      return false;
    }
    return !certificate.is_ca() && !certificate.basic_constraints.unreadable();
  }
  // Whether it is that of an end entity, and not in the place of an issuer.
  [[nodiscard]] bool is_holder() const {
    return (position == Position::kAlone || position == Position::kTarget) && end_entity();
  }
};

// The entry points. The object has to be intact.
void check_certificate(const Checker& check, const Subject& subject);
void check_crl(const Checker& check, const x509::Crl& crl, const x509::Signature& signature);
void check_ocsp_response(const Checker& check, const x509::OcspResponse& response,
                         const x509::Signature& signature);
// All that applies to an anchor that is only a name and a key.
void check_key_policy(const Checker& check, const x509::Certificate& certificate,
                      const x509::PublicKey& key);

// Whether the certificate's own key verifies it. Its names have to match.
bool verifies_itself(const x509::Certificate& certificate, const x509::PublicKey& key,
                     const x509::Signature& signature, ProfileSet profiles,
                     const crypto::Verifier& verifier);

// Whether a purpose has to suit keyUsage too. RFC 2459 4.2.1.13 asks that only if both are
// critical.
inline bool usages_have_to_agree(const x509::Certificate& certificate, ProfileSet profiles) {
  return profiles.base() != Profile::kRfc2459 ||
         (certificate.key_usage.critical && certificate.extended_key_usage.critical);
}

// Parts of check_certificate().
void check_certificate_extensions(const Checker& check, const Subject& subject);
void check_usage_of_key(const Checker& check, const Subject& subject);
void check_updates(const Checker& check, const Subject& subject);
void check_policy_extensions(const Checker& check, const x509::Certificate& certificate);
void check_name_constraints(const Checker& check, const Subject& subject);
void check_webpki(const Checker& check, const Subject& subject);
void check_qualified(const Checker& check, const Subject& subject);

// Says whether the subject is a legal person, to whom the rules for a natural one do not apply.
bool check_etsi(const Checker& check, const Subject& subject,
                const x509::Typed<der::List<x509::QcStatement>>& statements);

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
void check_mail_domain(const Checker& check, const der::Element& name, std::string_view domain);
// `shown`, and why `host` is no host name where its characters do not explain that.
std::string with_host_fault(std::string shown, std::string_view host);
// A name has to have a fully qualified host, while a location may be local.
enum class UriUse : std::uint8_t { kName, kLocation };
void check_uri_host(const Checker& check, const der::Element& where, const x509::Uri& uri,
                    UriUse use = UriUse::kLocation);
void check_general_name(const Checker& check, const x509::GeneralName& name,
                        UriUse use = UriUse::kLocation);
void check_general_names(const Checker& check, const x509::GeneralNames& names);
void check_alternative_names(const Checker& check, const x509::Typed<x509::GeneralNames>& names);

void check_time(const Checker& check, const der::Time& time, Rule wrong_type);
void check_no_fraction(const Checker& check, const der::Time& time);
void check_signature(const Checker& check, const x509::Signed& object,
                     const x509::Signature& signature, Rule mismatch);
void check_signature_hash(const Checker& check, const x509::Signed& object,
                          const x509::Signature& signature);

void check_webpki_signature(const Checker& check, const x509::Signed& object,
                            const x509::Signature& signature);

enum class ExtensionHolder : std::uint8_t {
  kCertificate,
  kCrl,
  kCrlEntry,
  kOcspResponse,
  kSingleResponse,
  kResponder
};
// Duplicates, and extensions that the profiles do not know.
void check_extension_list(const Checker& check, const x509::Extensions& extensions,
                          ExtensionHolder holder);
void check_authority_key_identifier(const Checker& check,
                                    const x509::Typed<x509::AuthorityKeyIdentifier>& extension);

void check_point_name(const Checker& check, const x509::DistributionPointName& name);
void check_distribution_points(const Checker& check,
                               const x509::Typed<x509::DistributionPoints>& points,
                               const x509::Name& issuer);
void check_info_access(const Checker& check, const x509::Typed<x509::InfoAccess>& access);

// How the issuer name or serial number in the extension is not `signer`'s; null if they are.
const char* names_other_certificate(const x509::Typed<x509::AuthorityKeyIdentifier>& extension,
                                    const x509::Certificate& signer, ProfileSet profiles);

// What can still be read of an extension's value, so that a fault in one part does not hide those
// of the others. Any part of the result may be absent.
template <class T, class F>
T remains_of(const x509::Typed<T>& extension, F read) {
  if (!extension.unreadable()) return extension.value_or(T{});
  der::Reader whole(extension.whole, nullptr);
  der::Reader value(x509::Extension::read(whole, der::kInner).value.content(), nullptr);
  return read(value, der::kInner);
}
template <class T>
der::List<T> remains_of(const x509::Typed<der::List<T>>& extension) {
  return remains_of(extension,
                    [](der::Reader& in, const char* name) { return in.sequence_of<T>(name); });
}

// Visits the entries of a list. If it is `damaged`, those that cannot be read are left out.
template <class T, class F>
void for_each_whole(const der::List<T>& list, bool damaged, F visit) {
  for (der::Reader in(list.content(), nullptr); !in.done();) {
    Diagnostics log;
    der::Reader entry(in.element(der::kItem).whole(), damaged ? &log : nullptr);
    if (entry.done()) return;
    const T value = T::read(entry, der::kItem);
    if (log.losses() == 0) visit(value);
  }
}
template <class T, class F>
void for_each_whole(const x509::Typed<der::List<T>>& extension, F visit) {
  for_each_whole(remains_of(extension), extension.unreadable(), visit);
}

// Sorts `ids` by their contents, and reports each one that repeats an earlier one.
void report_repeats(const Checker& check, std::span<der::Oid> ids, Rule rule);

}  // namespace dervish::rules
