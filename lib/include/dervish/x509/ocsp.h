#pragma once

// OCSP responses (RFC 6960 4.2.1) as views into their DER, valid as long as those bytes are.

#include <cstdint>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/diagnostics.h>
#include <dervish/finding.h>
#include <dervish/x509/algorithm.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/extensions.h>
#include <dervish/x509/name.h>

namespace dervish::x509 {

struct CertId {
  der::Element element;
  AlgorithmIdentifier hash_algorithm;
  der::Element issuer_name_hash;
  der::Element issuer_key_hash;
  der::Integer serial_number;

  static CertId read(der::Reader& in, const char* name);
  // kNone unless it is SHA-1, SHA-2 or SHA-3.
  [[nodiscard]] crypto::Hash hash() const;
};

// In the order of the alternatives' tags.
enum class CertStatus : std::uint8_t { kGood, kRevoked, kUnknown };

// The answer for one certificate.
struct SingleResponse {
  der::Element element;
  CertId cert_id;
  der::Element cert_status;
  CertStatus status = CertStatus::kUnknown;
  der::Time revocation_time;
  der::Integer revocation_reason;
  der::Time this_update;
  der::Time next_update;
  Extensions extensions;

  static SingleResponse read(der::Reader& in, const char* name);
  // kUnspecified when revocationReason is absent or has an unknown value.
  [[nodiscard]] CrlReason reason() const;
};

// One of a response's `certs`, which the signature does not cover. It is for decode_certificate().
struct IncludedCertificate : der::Element {
  static IncludedCertificate read(der::Reader& in, const char* name);
};

// Only a basic response has more than a status and a type. It names its signature's algorithm once,
// so Signed's two views of that are the same.
struct OcspResponse : Signed {
  der::Integer status;
  der::Oid type;

  der::Integer version_field;  // Absent in version 1.
  Name responder_name;         // It has this or the next.
  der::Element responder_key_hash;
  der::Time produced_at;
  der::List<SingleResponse> responses;
  Extensions extensions;
  der::List<IncludedCertificate> certs;

  Typed<der::Element> nonce;

  [[nodiscard]] bool is_successful() const { return status && status.clamped() == 0; }
  // "tryLater"; empty for a value that the type does not list.
  [[nodiscard]] std::string_view status_name() const;
  [[nodiscard]] Bytes responder_id() const {
    return responder_name ? responder_name.whole() : responder_key_hash.whole();
  }
};

// As decode_certificate() and parse_certificate(). Neither looks for faults inside `certs`.
OcspResponse decode_ocsp_response(Bytes input, Diagnostics& log);
Result<OcspResponse> parse_ocsp_response(Bytes input);

}  // namespace dervish::x509
