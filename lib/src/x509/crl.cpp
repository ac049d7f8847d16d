#include <dervish/x509/crl.h>
#include <dervish/x509/oids.h>

#include <array>

#include "x509/decoding.h"

namespace dervish::x509 {
namespace {

using der::Reader;

bool is_known_reason(std::int64_t value) { return value >= 0 && value <= 10 && value != 7; }

}  // namespace

CrlReason reason_of(const der::Integer& code) {
  return is_known_reason(code.clamped()) ? static_cast<CrlReason>(code.clamped())
                                         : CrlReason::kUnspecified;
}

der::Integer read_reason_code(Reader& in, const char* name) {
  const der::Integer code = in.integer(name, der::kEnumerated);
  if (!is_known_reason(code.clamped())) in.note(Rule::kCrlEntryReasonUnknown, code);
  return code;
}

void decode_entry_extension(const Extension& ext, Diagnostics* log, CrlEntryExtensions& out) {
  switch (id_ce_arc(ext.id.content())) {
    case id_ce_arc(oid::kReasonCode):
      return decode_value(ext, log, out.reason_code, read_reason_code);
    case id_ce_arc(oid::kHoldInstructionCode):
      return decode_value(ext, log, out.hold_instruction_code);
    case id_ce_arc(oid::kInvalidityDate):
      return decode_value(ext, log, out.invalidity_date,
                          [](Reader& in, const char* name) { return in.generalized_time(name); });
    case id_ce_arc(oid::kCertificateIssuer):
      return decode_list(ext, log, out.certificate_issuer, Rule::kGeneralNameListEmpty);
    default:
      if (log != nullptr) trace_other_extension(ext, *log);
  }
}

namespace {

void decode_crl_extension(const Extension& ext, Diagnostics* log, Crl& out) {
  switch (id_ce_arc(ext.id.content())) {
    case id_ce_arc(oid::kAuthorityKeyIdentifier):
      return decode_value(ext, log, out.authority_key_identifier);
    case id_ce_arc(oid::kIssuerAltName):
      return decode_list(ext, log, out.issuer_alt_name, Rule::kGeneralNameListEmpty);
    case id_ce_arc(oid::kCrlNumber):
      return decode_count(ext, log, out.number);
    case id_ce_arc(oid::kDeltaCrlIndicator):
      return decode_count(ext, log, out.base_number);
    case id_ce_arc(oid::kIssuingDistributionPoint):
      return decode_value(ext, log, out.issuing_distribution_point);
    case id_ce_arc(oid::kFreshestCrl):
      return decode_value(ext, log, out.freshest_crl, read_distribution_points);
    default:
      break;
  }
  if (ext.id == oid::kAuthorityInfoAccess) {
    decode_value(ext, log, out.authority_info_access, read_info_access);
  } else {
    trace_other_extension(ext, *log);
  }
}

void read_tbs_cert_list(Reader& in, Crl& out) {
  if (in.at(der::kInteger)) out.version_field = in.integer("version");
  out.tbs_signature_algorithm = AlgorithmIdentifier::read(in, "signature");
  out.issuer = Name::read(in, "issuer");
  out.this_update = in.time("thisUpdate");
  if (in.at(der::kUtcTime) || in.at(der::kGeneralizedTime)) out.next_update = in.time("nextUpdate");
  if (in.at(der::kSequence)) out.entries = in.sequence_of<CrlEntry>("revokedCertificates");
  if (in.at(der::context(0))) {
    in.constructed(der::context_constructed(0), "crlExtensions", [&](Reader& inner) {
      out.extensions = read_extensions(inner, der::kInner, [&](Reader& list, const Extension& ext) {
        decode_crl_extension(ext, list.log(), out);
      });
    });
  }
}

}  // namespace

std::string_view to_string(CrlReason reason) {
  static constexpr std::array kNames = {
      "unspecified",   "keyCompromise",        "cACompromise",    "affiliationChanged",
      "superseded",    "cessationOfOperation", "certificateHold", "",
      "removeFromCRL", "privilegeWithdrawn",   "aACompromise"};
  return kNames[static_cast<std::size_t>(reason)];
}

CrlReason CrlEntryExtensions::reason() const {
  return reason_of(reason_code.value_or(der::Integer{}));
}

CrlEntry CrlEntry::read(Reader& in, const char* name) {
  CrlEntry entry;
  entry.element = in.sequence(name, [&](Reader& fields) {
    entry.serial_number = fields.integer("userCertificate");
    entry.revocation_date = fields.time("revocationDate");
    if (fields.done()) return;
    if (fields.log() == nullptr) {
      entry.extensions = fields.sequence_of<Extension>(der::kInner);
      return;
    }
    CrlEntryExtensions checked;
    entry.extensions =
        read_extensions(fields, "crlEntryExtensions", [&](Reader& list, const Extension& ext) {
          decode_entry_extension(ext, list.log(), checked);
        });
  });
  return entry;
}

CrlEntryExtensions CrlEntry::decode_extensions() const {
  CrlEntryExtensions decoded;
  Diagnostics log;  // So that a broken value has no view.
  for (const Extension& extension : extensions) decode_entry_extension(extension, &log, decoded);
  return decoded;
}

int Crl::version() const {
  const std::int64_t value = version_field.clamped();
  return value == 0 || value == 1 ? static_cast<int>(value) + 1 : 0;
}

std::optional<CrlEntry> Crl::find(const Name& certificate_issuer, const der::Integer& serial_number,
                                  NameMatching matching) const {
  const NameOutline wanted(certificate_issuer, matching);
  const auto is_directory = [](const GeneralName& name) {
    return name.form() == NameForm::kDirectoryName;
  };
  const auto names_issuer = [&](const GeneralName& name) {
    return is_directory(name) && NameOutline(name.directory_name(), matching).might_match(wanted);
  };
  const bool indirect = is_indirect();
  bool from_issuer = NameOutline(issuer, matching).might_match(wanted);
  std::optional<CrlEntry> found;
  for (Reader in(entries.content(), nullptr); !in.done();) {
    const der::Element element = in.element(der::kSequence, der::kItem);
    const der::Integer listed{Reader(element.content(), nullptr).element(der::kInteger, "")};
    const bool same_serial = listed == serial_number;
    // Only in an indirect CRL does an entry bear on those after it.
    if (!same_serial && !indirect) continue;
    Reader one(element.whole(), nullptr);
    const CrlEntry entry = CrlEntry::read(one, der::kItem);
    const CrlEntryExtensions decoded = entry.decode_extensions();
    if (indirect && decoded.certificate_issuer) {
      const GeneralNames& names = *decoded.certificate_issuer;
      from_issuer = !names.any_of(is_directory) || names.any_of(names_issuer);
    }
    if (!same_serial || !from_issuer) continue;
    // Of several entries for one certificate, one that releases it does not hide the others.
    if (decoded.reason() != CrlReason::kRemoveFromCrl) return entry;
    found = entry;
  }
  return found;
}

Crl decode_crl(Bytes input, Diagnostics& log) {
  Crl crl;
  read_signed(input, "tbsCertList", crl, log,
              [&](Reader& fields) { read_tbs_cert_list(fields, crl); });
  return crl;
}

Result<Crl> parse_crl(Bytes input) { return parse_flawless(input, ObjectType::kCrl, decode_crl); }

}  // namespace dervish::x509
