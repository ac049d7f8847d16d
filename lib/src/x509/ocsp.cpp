#include <dervish/x509/certificate.h>
#include <dervish/x509/ocsp.h>
#include <dervish/x509/oids.h>

#include <array>

#include "x509/algorithm_reading.h"
#include "x509/decoding.h"

namespace dervish::x509 {
namespace {

using der::context;
using der::context_constructed;
using der::kInner;
using der::Reader;

// [number] EXPLICIT ... OPTIONAL
template <class F>
der::Element if_tagged(Reader& in, unsigned number, const char* name, F read) {
  if (!in.at(context(number))) return {};
  return in.constructed(context_constructed(number), name, read);
}

der::Element read_null(Reader& in, const char* name, der::Tag tag) {
  const der::Element null = in.element(tag, name);
  if (in.log() != nullptr && !null.content().empty())
    in.log()->lose(Rule::kDerNullNotEmpty, null.whole());
  return null;
}

// CrlID ::= SEQUENCE { crlUrl [0] IA5String, crlNum [1] INTEGER, crlTime [2] GeneralizedTime }
void read_crl_id(Reader& in) {
  if_tagged(in, 0, "crlUrl", [](Reader& inner) { inner.string(der::kIa5String, kInner); });
  if_tagged(in, 1, "crlNum", [](Reader& inner) { inner.integer(kInner); });
  if_tagged(in, 2, "crlTime", [](Reader& inner) { inner.generalized_time(kInner); });
}

// A client need not know any of them (4.4), so a broken value leaves the response readable.
void decode_ocsp_extension(const Extension& ext, Diagnostics& log, Typed<der::Element>& nonce) {
  Diagnostics inside(log.tracer());
  const auto read = [&](auto value) { read_all(ext.value.content(), ext.value, inside, value); };
  if (ext.id == oid::kOcspNonce) {
    decode_value(ext, &inside, nonce,
                 [](Reader& in, const char* name) { return in.string(der::kOctetString, name); });
  } else if (ext.id == oid::kOcspCrlId) {
    read([](Reader& in) { in.sequence(kInner, read_crl_id); });
  } else if (ext.id == oid::kOcspArchiveCutoff) {
    read([](Reader& in) { in.generalized_time(kInner); });
  } else if (ext.id == oid::kOcspExtendedRevoke) {
    read([](Reader& in) { read_null(in, kInner, der::kNull); });
  } else {
    CrlEntryExtensions unused;
    decode_entry_extension(ext, &inside, unused);
  }
  if (inside.faults().empty()) return;
  log.note(Rule::kOcspExtensionSyntax, ext.value.whole(),
           oid::describe(ext.id.content()) + ": " +
               std::string(to_string(inside.faults().front().rule)));
}

Extensions read_ocsp_extensions(Reader& in, const char* name, Typed<der::Element>& nonce) {
  Extensions all;
  if_tagged(in, 1, name, [&](Reader& inner) {
    all = inner.log() == nullptr
              ? inner.sequence_of<Extension>(kInner)
              : read_extensions(inner, kInner, [&](Reader& list, const Extension& ext) {
                  decode_ocsp_extension(ext, *list.log(), nonce);
                });
  });
  return all;
}

// CertStatus ::= CHOICE { good [0] NULL, revoked [1] RevokedInfo, unknown [2] NULL }, all IMPLICIT
void read_cert_status(Reader& in, SingleResponse& out) {
  if (in.at(context(0))) {
    out.status = CertStatus::kGood;
    out.cert_status = read_null(in, "good", context(0));
  } else if (in.at(context(1))) {
    out.status = CertStatus::kRevoked;
    out.cert_status = in.constructed(context_constructed(1), "revoked", [&](Reader& fields) {
      out.revocation_time = fields.generalized_time("revocationTime");
      if_tagged(fields, 0, "revocationReason",
                [&](Reader& inner) { out.revocation_reason = read_reason_code(inner, kInner); });
    });
  } else if (in.at(context(2))) {
    out.cert_status = read_null(in, "unknown", context(2));
  } else {
    in.no_alternative("certStatus");
  }
}

void read_response_data(Reader& in, OcspResponse& out) {
  const der::Element version = if_tagged(
      in, 0, "version", [&](Reader& inner) { out.version_field = inner.integer(kInner); });
  if (!out.version_field.content().empty() && out.version_field.clamped() == 0)
    in.note(Rule::kDerDefaultEncoded, version);
  if (in.at(context(1))) {
    if_tagged(in, 1, "byName",
              [&](Reader& inner) { out.responder_name = Name::read(inner, kInner); });
  } else if (in.at(context(2))) {
    if_tagged(in, 2, "byKey", [&](Reader& inner) {
      out.responder_key_hash = inner.string(der::kOctetString, kInner);
    });
  } else {
    in.no_alternative("responderID");
  }
  out.produced_at = in.generalized_time("producedAt");
  out.responses = in.sequence_of<SingleResponse>("responses");
  out.extensions = read_ocsp_extensions(in, "responseExtensions", out.nonce);
}

void read_basic_response(Reader& in, OcspResponse& out) {
  out.tbs = in.sequence("tbsResponseData", [&](Reader& data) { read_response_data(data, out); });
  out.signature_algorithm = AlgorithmIdentifier::read(in, "signatureAlgorithm");
  out.tbs_signature_algorithm = out.signature_algorithm;
  out.signature = in.bit_string("signature");
  if (in.tracing()) decode_signature(out, *in.log());
  if_tagged(in, 0, "certs",
            [&](Reader& inner) { out.certs = inner.sequence_of<IncludedCertificate>(kInner); });
}

// ResponseBytes ::= SEQUENCE { responseType OBJECT IDENTIFIER, response OCTET STRING }
void read_response_bytes(Reader& in, OcspResponse& out) {
  out.type = in.oid("responseType");
  const der::Element response = in.string(der::kOctetString, "response");
  if (out.type != oid::kOcspBasic) return;
  in.inside(response, [&](Reader& octets) {
    octets.sequence(kInner, [&](Reader& fields) { read_basic_response(fields, out); });
  });
}

}  // namespace

CertId CertId::read(Reader& in, const char* name) {
  CertId id;
  id.element = in.sequence(name, [&](Reader& fields) {
    id.hash_algorithm = AlgorithmIdentifier::read(fields, "hashAlgorithm");
    id.issuer_name_hash = fields.string(der::kOctetString, "issuerNameHash");
    id.issuer_key_hash = fields.string(der::kOctetString, "issuerKeyHash");
    id.serial_number = fields.integer("serialNumber");
  });
  return id;
}

crypto::Hash CertId::hash() const { return hash_named(hash_algorithm.algorithm); }

SingleResponse SingleResponse::read(Reader& in, const char* name) {
  SingleResponse single;
  single.element = in.sequence(name, [&](Reader& fields) {
    single.cert_id = CertId::read(fields, "certID");
    read_cert_status(fields, single);
    single.this_update = fields.generalized_time("thisUpdate");
    if_tagged(fields, 0, "nextUpdate",
              [&](Reader& inner) { single.next_update = inner.generalized_time(kInner); });
    Typed<der::Element> misplaced_nonce;
    single.extensions = read_ocsp_extensions(fields, "singleExtensions", misplaced_nonce);
  });
  return single;
}

CrlReason SingleResponse::reason() const { return reason_of(revocation_reason); }

IncludedCertificate IncludedCertificate::read(Reader& in, const char* name) {
  const der::Element certificate = in.element(der::kSequence, name);
  if (certificate && in.tracing()) {
    Diagnostics traced(in.log()->tracer());
    decode_certificate(certificate.whole(), traced);
  }
  return {certificate};
}

std::string_view OcspResponse::status_name() const {
  static constexpr std::array kNames = {
      "successful", "malformedRequest", "internalError", "tryLater",
      "",           "sigRequired",      "unauthorized"};
  const auto value = static_cast<std::uint64_t>(status.clamped());
  return value < kNames.size() ? kNames[value] : "";
}

OcspResponse decode_ocsp_response(Bytes input, Diagnostics& log) {
  const std::size_t losses = log.losses();
  OcspResponse out;
  out.encoded = input;
  Reader in(input, &log);
  in.sequence(kInner, [&](Reader& fields) {
    out.status = fields.integer("responseStatus", der::kEnumerated);
    if (out.status_name().empty()) fields.note(Rule::kOcspStatusUnlisted, out.status);
    if_tagged(fields, 0, "responseBytes", [&](Reader& inner) {
      inner.sequence(kInner, [&](Reader& bytes) { read_response_bytes(bytes, out); });
    });
  });
  out.intact = log.losses() == losses;
  in.finish();
  return out;
}

Result<OcspResponse> parse_ocsp_response(Bytes input) {
  return parse_flawless(input, ObjectType::kOcspResponse, decode_ocsp_response);
}

}  // namespace dervish::x509
