#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/diagnostics.h>
#include <dervish/finding.h>
#include <dervish/x509/algorithm.h>
#include <dervish/x509/extensions.h>
#include <dervish/x509/name.h>

namespace dervish::x509 {

enum class CrlReason : std::uint8_t {
  kUnspecified = 0,
  kKeyCompromise = 1,
  kCaCompromise = 2,
  kAffiliationChanged = 3,
  kSuperseded = 4,
  kCessationOfOperation = 5,
  kCertificateHold = 6,
  kRemoveFromCrl = 8,
  kPrivilegeWithdrawn = 9,
  kAaCompromise = 10,
};

std::string_view to_string(CrlReason reason);

struct CrlEntryExtensions {
  Typed<der::Integer> reason_code;
  Typed<der::Oid> hold_instruction_code;
  Typed<der::Time> invalidity_date;
  Typed<GeneralNames> certificate_issuer;

  // kUnspecified when reasonCode is absent or has an unknown value.
  [[nodiscard]] CrlReason reason() const;
};

struct CrlEntry {
  der::Element element;
  der::Integer serial_number;
  der::Time revocation_date;
  Extensions extensions;

  static CrlEntry read(der::Reader& in, const char* name);
  [[nodiscard]] CrlEntryExtensions decode_extensions() const;
};

// A CRL as views into its DER, valid as long as those bytes are. Its size does not depend on the
// number of entries.
struct Crl : Signed {
  der::Integer version_field;  // Absent in version 1.
  Name issuer;
  der::Time this_update;
  der::Time next_update;
  der::List<CrlEntry> entries;
  Extensions extensions;

  Typed<AuthorityKeyIdentifier> authority_key_identifier;
  Typed<GeneralNames> issuer_alt_name;
  Typed<der::Integer> number;
  Typed<der::Integer> base_number;  // deltaCRLIndicator
  Typed<IssuingDistributionPoint> issuing_distribution_point;
  Typed<DistributionPoints> freshest_crl;
  Typed<InfoAccess> authority_info_access;

  // 1 or 2; 0 for any other.
  [[nodiscard]] int version() const;
  [[nodiscard]] bool is_delta() const { return base_number.present(); }
  [[nodiscard]] bool is_indirect() const {
    return issuing_distribution_point && issuing_distribution_point->indirect_crl;
  }
  // The entry for the certificate with this issuer and serial number (RFC 5280 5.3.3). An entry
  // whose issuer cannot be compared with this one counts.
  [[nodiscard]] std::optional<CrlEntry> find(const Name& certificate_issuer,
                                             const der::Integer& serial_number,
                                             NameMatching matching = NameMatching::kRfc4518) const;
};

// As decode_certificate() and parse_certificate().
Crl decode_crl(Bytes input, Diagnostics& log);
Result<Crl> parse_crl(Bytes input);

}  // namespace dervish::x509
