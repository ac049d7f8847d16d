#pragma once

// What the decoders of certificates, CRLs and OCSP responses share.

#include <dervish/finding.h>
#include <dervish/x509/algorithm.h>
#include <dervish/x509/crl.h>
#include <dervish/x509/extensions.h>
#include <dervish/x509/fields.h>

namespace dervish::x509 {

// SEQUENCE { tbs, signatureAlgorithm AlgorithmIdentifier, signatureValue BIT STRING }
template <class F>
void read_signed(Bytes input, const char* tbs_name, Signed& object, Diagnostics& log, F read_tbs) {
  const std::size_t losses = log.losses();
  object.encoded = input;
  der::Reader in(input, &log);
  in.sequence(der::kInner, [&](der::Reader& fields) {
    object.tbs = fields.sequence(tbs_name, read_tbs);
    object.signature_algorithm = AlgorithmIdentifier::read(fields, "signatureAlgorithm");
    object.signature = fields.bit_string("signatureValue");
    if (fields.tracing()) decode_signature(object, log);
  });
  object.intact = log.losses() == losses;
  in.finish();
}

// Reads one Extension and hands it to `decode(reader, extension)`.
template <class F>
[[gnu::always_inline]] inline Extension read_extension(der::Reader& in, const char* name,
                                                       F decode) {
  Extension extension;
  extension.element = in.sequence(name, [&](der::Reader& fields) {
    extension.id = fields.oid("extnID");
    extension.critical = fields.flag("critical");
    extension.value = fields.element(der::kOctetString, "extnValue");
  });
  if (extension.value) decode(in, extension);
  return extension;
}

template <class F>
Extensions read_extensions(der::Reader& in, const char* name, F decode) {
  const Extensions extensions(in.sequence(name, [&](der::Reader& list) {
    while (!list.done()) read_extension(list, der::kItem, decode);
  }));
  if (extensions && extensions.empty()) in.note(Rule::kExtListEmpty, extensions);
  return extensions;
}

// Decodes an extension's value with `read(reader, name)`. A second instance is read for its faults
// alone, and a broken value costs nothing but its own view.
template <class T, class F>
void decode_value(const Extension& extension, Diagnostics* log, Typed<T>& slot, F read) {
  const std::size_t losses = log != nullptr ? log->losses() : 0;
  der::Reader in(extension.value.content(), extension.value.whole(), log);
  const T value = read(in, der::kInner);
  in.finish();
  const bool readable = log == nullptr || log->losses() == losses;
  if (!readable) log->restore_losses(losses);
  if (slot.present()) return;
  slot.whole = extension.element.whole();
  slot.critical = extension.critical;
  if (readable) slot.emplace(value);
}

template <class T>
void decode_value(const Extension& extension, Diagnostics* log, Typed<T>& slot) {
  decode_value(extension, log, slot, T::read);
}

// For a SEQUENCE SIZE (1..MAX) OF T.
template <class T>
void decode_list(const Extension& extension, Diagnostics* log, Typed<der::List<T>>& slot,
                 Rule if_empty) {
  decode_value(extension, log, slot, [if_empty](der::Reader& in, const char* name) {
    return in.sequence_of<T>(name, if_empty);
  });
}

// For an INTEGER (0..MAX).
inline void decode_count(const Extension& extension, Diagnostics* log, Typed<der::Integer>& slot) {
  decode_value(extension, log, slot,
               [](der::Reader& in, const char* name) { return in.non_negative(name); });
}

// What an OCSP answer takes from a CRL's entry.
der::Integer read_reason_code(der::Reader& in, const char* name);
CrlReason reason_of(const der::Integer& code);
void decode_entry_extension(const Extension& ext, Diagnostics* log, CrlEntryExtensions& out);

// Shows a tracer the inside of an extension that has no typed view here.
void trace_other_extension(const Extension& extension, Diagnostics& log);

// Shows a tracer the fields of a statement's value, if it is one of ETSI's and well-formed.
void trace_etsi_statement(const der::Oid& id, Bytes info, Tracer* tracer);

// The last arc of an identifier under id-ce (2.5.29), by which the decoders tell most extensions.
constexpr int id_ce_arc(Bytes id) {
  return id.size() == 3 && id[0] == 0x55 && id[1] == 0x1d ? id[2] : -1;
}

template <class Object>
Result<Object> parse_flawless(Bytes input, ObjectType type, Object (*decode)(Bytes, Diagnostics&)) {
  Diagnostics log;
  Result<Object> result = decode(input, log);
  if (!log.faults().empty()) {
    result = tl::unexpected(to_findings(input, type, {log.faults().data(), 1}, {}).front());
  }
  return result;
}

}  // namespace dervish::x509
