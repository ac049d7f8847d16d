#include "planting/exam/fields.h"

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include <algorithm>

namespace dervish::planting::exam {
namespace {

using x509::Certificate;
using x509::Crl;
using x509::NameForm;

template <class T>
T or_empty(const x509::Typed<T>& extension) {
  return extension.value_or(T());
}

Values one(const der::Element& element) { return element ? Values{element} : Values(); }

// `part` gives one element of an item, or several.
template <class Part = std::identity>
Values each(const auto& list, Part part = {}) {
  Values all;
  for (const auto& item : list) {
    const auto found = std::invoke(part, item);
    if constexpr (std::is_same_v<decltype(found), const Values>) {
      all.insert(all.end(), found.begin(), found.end());
    } else if (found) {
      all.push_back(found);
    }
  }
  return all;
}

Values attributes(const x509::Name& name, auto part) {
  return each(name, [&](const auto& rdn) { return each(rdn, part); });
}

// The GeneralizedTime that is the value of each extension of this type.
Values times_in(const x509::Extensions& extensions, Bytes id) {
  return each(extensions, [id](const x509::Extension& extension) {
    if (extension.id != id) return der::Time();
    Diagnostics log;
    const der::Time time =
        der::Reader(extension.value.content(), &log).generalized_time(der::kInner);
    return time.valid ? time : der::Time();
  });
}

class Table {
 public:
  Table() {
    add_basic_fields();
    add_names();
    add_constraints();
    add_other_extensions();
    add_crl_fields();
    add_crl_entries();
    add_response_fields();
    add_answer_fields();
    for (Field field : fields) {
      if (field.holder == Holder::kCrl) continue;
      field.holder = Holder::kIncluded;
      included_fields.push_back(std::move(field));
    }
  }

  // A field that is added to one of these changes the bugs that seeds name in its scope.
  std::vector<Field> fields;
  std::vector<Field> ocsp_fields;
  std::vector<Field> included_fields;

 private:
  Field& add(std::string name, Type type, Reason check,
             const std::function<Values(const Certificate&)>& read) {
    const auto of_object = [read](const Object& object) { return read(object.certificate); };
    return fields.emplace_back(
        Field{std::move(name), type, Holder::kCertificate, check, of_object});
  }
  void add_to_ca(std::string name, Type type, Reason check,
                 const std::function<Values(const Certificate&)>& read) {
    add(std::move(name), type, check, read).holder = Holder::kCa;
  }
  Field& add_to_crl(std::string name, Type type, const std::function<Values(const Crl&)>& read) {
    const auto of_object = [read](const Object& object) { return read(object.crl); };
    return fields.emplace_back(
        Field{std::move(name), type, Holder::kCrl, Reason::kRevoked, of_object});
  }
  void add_to_response(std::string name, Type type,
                       const std::function<Values(const x509::OcspResponse&)>& read,
                       std::vector<Bytes> usual = {}) {
    const auto of_object = [read](const Object& object) { return read(object.response); };
    ocsp_fields.push_back(
        {std::move(name), type, Holder::kResponse, Reason::kNone, of_object, std::move(usual)});
  }
  // A response has the field too, with the instances of all its answers.
  void add_to_answer(const std::string& name, Type type,
                     const std::function<Values(const x509::SingleResponse&)>& read,
                     const std::vector<Bytes>& usual = {}) {
    const auto of_object = [read](const Object& object) { return read(object.answer); };
    ocsp_fields.push_back({name, type, Holder::kAnswer, Reason::kNone, of_object, usual});
    add_to_response(
        name, type, [read](const auto& r) { return each(r.responses, read); }, usual);
  }
  // For the list of GeneralNames that was added last, a field for each of these forms.
  void add_forms(std::initializer_list<NameForm> forms) {
    const Field list = fields.back();
    for (const NameForm form : forms) {
      Field& field = fields.emplace_back(list);
      field.name = fmt::format("{} {}", list.name, to_string(form));
      field.type = form == NameForm::kIpAddress ? Type::kOctets : Type::kText;
      field.read = [form, read = list.read](const Object& object) {
        return each(read(object), [form](const der::Element& name) {
          return x509::GeneralName{name}.form() == form ? name : der::Element();
        });
      };
    }
  }
  void add_common_forms() {
    add_forms({NameForm::kDnsName, NameForm::kRfc822Name, NameForm::kUri, NameForm::kIpAddress});
  }

  void add_basic_fields();
  void add_names();
  void add_constraints();
  void add_other_extensions();
  void add_crl_fields();
  void add_crl_entries();
  void add_response_fields();
  void add_answer_fields();
};

void Table::add_basic_fields() {
  add("serialNumber", Type::kSerial, Reason::kRevoked,
      [](const Certificate& c) { return one(c.serial_number); });
  add("notBefore", Type::kTime, Reason::kNotYetValid,
      [](const Certificate& c) { return one(c.not_before); });
  add("notAfter", Type::kTime, Reason::kExpired,
      [](const Certificate& c) { return one(c.not_after); });
  add("signature algorithm", Type::kIdentifier, Reason::kSignature, [](const Certificate& c) {
    return one(c.signature_algorithm.algorithm);
  }).usual = {oid::kSha1WithRsa,     oid::kSha256WithRsa,   oid::kSha512WithRsa, oid::kRsassaPss,
              oid::kEcdsaWithSha384, oid::kEcdsaWithSha512, oid::kEd25519};
  add("key algorithm", Type::kIdentifier, Reason::kSignature, [](const Certificate& c) {
    return one(c.key_info.algorithm.algorithm);
  }).usual = {oid::kRsaEncryption, oid::kRsassaPss, oid::kDsa, oid::kEd25519, oid::kEd448};
  add("subjectPublicKey", Type::kOctets, Reason::kSignature,
      [](const Certificate& c) { return one(c.key_info.key); });
  add("subjectUniqueID", Type::kOctets, Reason::kNone,
      [](const Certificate& c) { return one(c.subject_unique_id); });
  add("extension", Type::kIdentifier, Reason::kCriticalExtension, [](const Certificate& c) {
    return each(c.extensions, &x509::Extension::id);
  }).usual = {oid::kBasicConstraints,    oid::kKeyUsage,        oid::kSubjectAltName,
              oid::kExtKeyUsage,         oid::kNameConstraints, oid::kPolicyConstraints,
              oid::kCertificatePolicies, oid::kIssuerAltName,   oid::kCrlDistributionPoints};
}

void Table::add_names() {
  using Attribute = x509::AttributeTypeAndValue;
  add("subject RDN", Type::kStructure, Reason::kNameConstraints,
      [](const Certificate& c) { return each(c.subject); });
  add("subject attribute value", Type::kAttribute, Reason::kNameConstraints,
      [](const Certificate& c) { return attributes(c.subject, &Attribute::value); });
  add("subject attribute type", Type::kIdentifier, Reason::kNameConstraints,
      [](const Certificate& c) { return attributes(c.subject, &Attribute::type); })
      .usual = {oid::kCommonName,   oid::kCountryName,     oid::kOrganizationalUnitName,
                oid::kEmailAddress, oid::kDomainComponent, oid::kSerialNumber};
  for (const Bytes type : {oid::kCommonName.bytes(), oid::kOrganizationName.bytes()}) {
    const auto value = [type](const Attribute& a) {
      return a.type == type ? a.value : der::Element();
    };
    add("subject " + oid::describe(type), Type::kAttribute, Reason::kNameMismatch,
        [value](const Certificate& c) { return attributes(c.subject, value); });
  }
  // Two checks read these, and libraries have more bugs here than anywhere else.
  for (const Reason check : {Reason::kNameMismatch, Reason::kNameConstraints}) {
    add("subjectAltName", Type::kName, check,
        [](const Certificate& c) { return each(or_empty(c.subject_alt_name)); });
    add_common_forms();
  }
  add("issuerAltName", Type::kName, Reason::kNone,
      [](const Certificate& c) { return each(or_empty(c.issuer_alt_name)); });
}

void Table::add_constraints() {
  add_to_ca("permitted subtree", Type::kName, Reason::kNameConstraints, [](const Certificate& c) {
    return each(or_empty(c.name_constraints).permitted, &x509::GeneralSubtree::base);
  });
  add_common_forms();
  add_to_ca("excluded subtree", Type::kName, Reason::kNameConstraints, [](const Certificate& c) {
    return each(or_empty(c.name_constraints).excluded, &x509::GeneralSubtree::base);
  });
  add_common_forms();
  add_to_ca("pathLenConstraint", Type::kNumber, Reason::kPathLength,
            [](const Certificate& c) { return one(or_empty(c.basic_constraints).path_length); });
  add_to_ca("requireExplicitPolicy", Type::kNumber, Reason::kPolicy, [](const Certificate& c) {
    return one(or_empty(c.policy_constraints).require_explicit_policy);
  });
  add_to_ca("inhibitPolicyMapping", Type::kNumber, Reason::kPolicy, [](const Certificate& c) {
    return one(or_empty(c.policy_constraints).inhibit_policy_mapping);
  });
  add_to_ca("inhibitAnyPolicy", Type::kNumber, Reason::kPolicy,
            [](const Certificate& c) { return one(or_empty(c.inhibit_any_policy)); });
  add_to_ca("policy mapping", Type::kStructure, Reason::kPolicy, [](const Certificate& c) {
    return each(or_empty(c.policy_mappings), &x509::PolicyMapping::element);
  });
}

void Table::add_other_extensions() {
  add("keyUsage", Type::kBits, Reason::kKeyUsage,
      [](const Certificate& c) { return one(or_empty(c.key_usage)); });
  add("extKeyUsage purpose", Type::kIdentifier, Reason::kExtendedKeyUsage,
      [](const Certificate& c) { return each(or_empty(c.extended_key_usage)); })
      .usual = {oid::kServerAuth,      oid::kClientAuth,  oid::kCodeSigning,
                oid::kEmailProtection, oid::kOcspSigning, oid::kAnyExtendedKeyUsage};
  add("certificate policy", Type::kIdentifier, Reason::kPolicy, [](const Certificate& c) {
    return each(or_empty(c.policies), &x509::PolicyInformation::policy);
  }).usual = {oid::kAnyPolicy};
  add("policy qualifier", Type::kAttribute, Reason::kPolicy, [](const Certificate& c) {
    return each(or_empty(c.policies), [](const x509::PolicyInformation& policy) {
      return each(policy.qualifiers, [](const x509::PolicyQualifier& each) {
        return each.user_notice ? each.user_notice->explicit_text : each.qualifier;
      });
    });
  });
  add("subjectKeyIdentifier", Type::kOctets, Reason::kNone,
      [](const Certificate& c) { return one(or_empty(c.subject_key_identifier)); });
  add("authorityCertSerialNumber", Type::kSerial, Reason::kSignature,
      [](const Certificate& c) { return one(or_empty(c.authority_key_identifier).serial_number); });
  add("distribution point", Type::kStructure, Reason::kRevoked, [](const Certificate& c) {
    return each(or_empty(c.crl_distribution_points), &x509::DistributionPoint::element);
  });
  add("distribution point name", Type::kName, Reason::kRevocationUnknown, [](const Certificate& c) {
    return each(or_empty(c.crl_distribution_points),
                [](const x509::DistributionPoint& point) { return each(point.name.full_name); });
  });
  add_forms({NameForm::kUri});
  add("authorityInfoAccess location", Type::kName, Reason::kNone, [](const Certificate& c) {
    return each(or_empty(c.authority_info_access), &x509::AccessDescription::location);
  });
  add_forms({NameForm::kUri});
}

void Table::add_crl_fields() {
  add_to_crl("thisUpdate", Type::kTime, [](const Crl& c) { return one(c.this_update); });
  add_to_crl("nextUpdate", Type::kTime, [](const Crl& c) { return one(c.next_update); }).check =
      Reason::kRevocationUnknown;
  add_to_crl("cRLNumber", Type::kSerial, [](const Crl& c) { return one(or_empty(c.number)); });
  add_to_crl("BaseCRLNumber", Type::kNumber,
             [](const Crl& c) { return one(or_empty(c.base_number)); });
  add_to_crl("issuer attribute value", Type::kAttribute, [](const Crl& c) {
    return attributes(c.issuer, &x509::AttributeTypeAndValue::value);
  });
  add_to_crl("extension", Type::kIdentifier,
             [](const Crl& c) { return each(c.extensions, &x509::Extension::id); })
      .usual = {oid::kCrlNumber, oid::kAuthorityKeyIdentifier, oid::kIssuingDistributionPoint,
                oid::kFreshestCrl, oid::kIssuerAltName};
  add_to_crl("onlySomeReasons", Type::kBits, [](const Crl& c) {
    return one(or_empty(c.issuing_distribution_point).only_some_reasons);
  });
  add_to_crl("issuingDistributionPoint name", Type::kName, [](const Crl& c) {
    return each(or_empty(c.issuing_distribution_point).name.full_name);
  }).check = Reason::kRevocationUnknown;
  add_forms({NameForm::kUri});
}

void Table::add_crl_entries() {
  using Entry = x509::CrlEntry;
  const auto add_to_entry = [this](const char* name, Type type, auto part) -> Field& {
    return add_to_crl(name, type, [part](const Crl& c) { return each(c.entries, part); });
  };
  add_to_entry("entry", Type::kStructure, &Entry::element);
  add_to_entry("revoked serial number", Type::kSerial, &Entry::serial_number);
  add_to_entry("revocationDate", Type::kTime, &Entry::revocation_date);
  add_to_entry("reasonCode", Type::kNumber,
               [](const Entry& e) { return or_empty(e.decode_extensions().reason_code); });
  add_to_entry("certificateIssuer", Type::kName, [](const Entry& e) {
    return each(or_empty(e.decode_extensions().certificate_issuer));
  });
  add_to_entry("entry extension", Type::kIdentifier, [](const Entry& e) {
    return each(e.extensions, &x509::Extension::id);
  }).usual = {oid::kReasonCode, oid::kInvalidityDate, oid::kHoldInstructionCode};
}

void Table::add_response_fields() {
  using Response = x509::OcspResponse;
  using Attribute = x509::AttributeTypeAndValue;
  add_to_response("responseStatus", Type::kNumber, [](const Response& r) { return one(r.status); });
  add_to_response("responderID name", Type::kStructure,
                  [](const Response& r) { return one(r.responder_name); });
  add_to_response("responderID RDN", Type::kStructure,
                  [](const Response& r) { return each(r.responder_name); });
  add_to_response("responderID attribute value", Type::kAttribute, [](const Response& r) {
    return attributes(r.responder_name, &Attribute::value);
  });
  add_to_response("responderID attribute type", Type::kIdentifier,
                  [](const Response& r) { return attributes(r.responder_name, &Attribute::type); },
                  {oid::kCommonName, oid::kCountryName, oid::kOrganizationName,
                   oid::kOrganizationalUnitName, oid::kDomainComponent});
  add_to_response("responderID key hash", Type::kOctets,
                  [](const Response& r) { return one(r.responder_key_hash); });
  add_to_response("producedAt", Type::kTime, [](const Response& r) { return one(r.produced_at); });
  add_to_response("answer", Type::kStructure, [](const Response& r) {
    return each(r.responses, &x509::SingleResponse::element);
  });
  add_to_response("responseExtension", Type::kIdentifier,
                  [](const Response& r) { return each(r.extensions, &x509::Extension::id); },
                  {oid::kOcspNonce, oid::kOcspExtendedRevoke});
  add_to_response("responseExtension value", Type::kOctets,
                  [](const Response& r) { return each(r.extensions, &x509::Extension::value); });
  add_to_response("nonce", Type::kOctets, [](const Response& r) { return one(or_empty(r.nonce)); });
  add_to_response("signature algorithm", Type::kIdentifier,
                  [](const Response& r) { return one(r.signature_algorithm.algorithm); },
                  {oid::kSha1WithRsa, oid::kSha256WithRsa, oid::kSha512WithRsa, oid::kRsassaPss,
                   oid::kEcdsaWithSha384, oid::kEcdsaWithSha512, oid::kEd25519});
  add_to_response("certificate", Type::kStructure, [](const Response& r) { return each(r.certs); });
}

void Table::add_answer_fields() {
  using Answer = x509::SingleResponse;
  using x509::CertStatus;
  add_to_answer("CertID hashAlgorithm", Type::kIdentifier,
                [](const Answer& a) { return one(a.cert_id.hash_algorithm.algorithm); },
                {oid::kSha1, oid::kSha224, oid::kSha256, oid::kSha384, oid::kSha512});
  add_to_answer("CertID hash parameter", Type::kStructure,
                [](const Answer& a) { return one(a.cert_id.hash_algorithm.parameters); });
  add_to_answer("CertID issuerNameHash", Type::kOctets,
                [](const Answer& a) { return one(a.cert_id.issuer_name_hash); });
  add_to_answer("CertID issuerKeyHash", Type::kOctets,
                [](const Answer& a) { return one(a.cert_id.issuer_key_hash); });
  add_to_answer("CertID serialNumber", Type::kSerial,
                [](const Answer& a) { return one(a.cert_id.serial_number); });
  const auto add_status = [this](const char* name, CertStatus status) {
    add_to_answer(name, Type::kStructure, [status](const Answer& a) {
      return a.status == status ? one(a.cert_status) : Values();
    });
  };
  add_status("status \"good\"", CertStatus::kGood);
  add_status("status \"revoked\"", CertStatus::kRevoked);
  add_status("status \"unknown\"", CertStatus::kUnknown);
  add_to_answer("revocationTime", Type::kTime,
                [](const Answer& a) { return one(a.revocation_time); });
  add_to_answer("revocationReason", Type::kNumber,
                [](const Answer& a) { return one(a.revocation_reason); });
  add_to_answer("thisUpdate", Type::kTime, [](const Answer& a) { return one(a.this_update); });
  add_to_answer("nextUpdate", Type::kTime, [](const Answer& a) { return one(a.next_update); });
  add_to_answer("singleExtension", Type::kIdentifier,
                [](const Answer& a) { return each(a.extensions, &x509::Extension::id); },
                {oid::kOcspCrlId, oid::kOcspArchiveCutoff, oid::kInvalidityDate, oid::kReasonCode});
  add_to_answer("archive cutoff", Type::kTime,
                [](const Answer& a) { return times_in(a.extensions, oid::kOcspArchiveCutoff); });
  add_to_answer("invalidityDate", Type::kTime,
                [](const Answer& a) { return times_in(a.extensions, oid::kInvalidityDate); });
}

const Table& table() {
  static const Table table;
  return table;
}

const Field& pick_in_scope(Random& random, Scope scope, std::initializer_list<Type> types) {
  while (true) {
    // A certificate has far more fields than a response, and would crowd those out.
    const Field& field = random.pick(scope == Scope::kCertificates ? table().fields
                                     : random.one_in(4)            ? table().included_fields
                                                                   : table().ocsp_fields);
    if (types.size() == 0 || std::ranges::count(types, field.type) != 0) return field;
  }
}

using Objects = std::span<const Object>;

Objects issuers_in(const Request& request) { return Objects(request.path).subspan(1); }

Objects anchor_in(const Request& request) {
  return Objects(request.path).last(request.path.back().source.role == path::Role::kAnchor ? 1 : 0);
}

Objects intermediates_in(const Request& request) {
  return issuers_in(request).first(issuers_in(request).size() - anchor_in(request).size());
}

}  // namespace

const Field& pick_field(Random& random, std::initializer_list<Type> types) {
  return pick_in_scope(random, random.scope, types);
}

const Field& pick_certificate_field(Random& random, std::initializer_list<Type> types) {
  while (true) {
    const Field& field = pick_in_scope(random, Scope::kCertificates, types);
    if (field.holder != Holder::kCrl) return field;
  }
}

const Field& pick_crl_field(Random& random, std::initializer_list<Type> types) {
  while (true) {
    const Field& field = pick_in_scope(random, Scope::kCertificates, types);
    if (field.holder == Holder::kCrl) return field;
  }
}

const Field& pick_field_of(Random& random, Holder holder, std::initializer_list<Type> types) {
  while (true) {
    const Field& field = pick_in_scope(random, Scope::kOcsp, types);
    if (field.holder == holder) return field;
  }
}

Role pick_role(Random& random, Holder holder) {
  if (holder == Holder::kCrl) return {"a CRL", [](const Request& r) { return Objects(r.crls); }};
  if (holder == Holder::kResponse) {
    return {"an OCSP response", [](const Request& r) { return Objects(r.responses); }};
  }
  if (holder == Holder::kAnswer) {
    return random.pick<Role>(
        {{"an OCSP answer", [](const Request& r) { return Objects(r.answers); }},
         {"an OCSP answer for the target",
          [](const Request& r) { return Objects(r.target_answers); }}});
  }
  if (holder == Holder::kIncluded) {
    return random.pick<Role>(
        {{"a certificate in an OCSP response",
          [](const Request& r) { return Objects(r.included); }},
         {"an included OCSP responder", [](const Request& r) { return Objects(r.responders); }}});
  }
  if (holder == Holder::kCa || random.one_in(3)) {
    return random.pick<Role>({{"an intermediate", intermediates_in},
                              {"the anchor", anchor_in},
                              {"an intermediate or the anchor", issuers_in}});
  }
  return random.pick<Role>(
      {{"the target", [](const Request& r) { return Objects(r.path).first(1); }},
       {"a certificate of the path", [](const Request& r) { return Objects(r.path); }}});
}

std::int64_t seconds_of(const der::Element& time) {
  return der::decode_time(time, time.tag(), nullptr).seconds;
}

}  // namespace dervish::planting::exam
