// Certificates as other systems than the web have them, and shapes from interoperability reports.

#include "conformance/builtin/combined/family.h"

namespace dervish::conformance::builtin::tables {
namespace {

void name_only_by(Certificate& certificate, Parts names) {
  certificate.subject = sequence({});
  certificate.extensions.set(subject_alt_name(names).critical());
}

void make_endorsement(Chain& chain) {
  const auto tcg = [](const char* arcs) { return dotted(std::string("2.23.133.") + arcs); };
  chain.leaf.key = {KeyKind::kRsa2048};
  name_only_by(chain.leaf, {directory_name(sequence({rdn(tcg("2.1"), utf8("id:54455354")),
                                                     rdn(tcg("2.2"), utf8("Model 1")),
                                                     rdn(tcg("2.3"), utf8("id:00010002"))}))});
  const Der specification = sequence({utf8("2.0"), integer(0), integer(138)});
  chain.leaf.extensions.set(key_usage(kKeyEncipherment))
      .set(basic_constraints(false))
      .set(extended_key_usage({tcg("8.1")}))
      .set(subject_directory_attributes({directory_attribute(tcg("2.16"), {specification})}));
  chain.leaf.not_after = text(der::kGeneralizedTime, "99991231235959Z");
}

void make_oaep_endorsement(Chain& chain) {
  make_endorsement(chain);
  const Der label = algorithm(oid::kPSpecified, octet_string(as_bytes("TCPA\0"sv)));
  chain.leaf.public_key_info =
      key_with(KeyKind::kRsa2048, oid::kRsaesOaep, sequence({tagged(2, {label})}));
}

void make_smart_card(Chain& chain) {
  const auto microsoft = [](const char* arcs) {
    return dotted(std::string("1.3.6.1.4.1.311.") + arcs);
  };
  const auto in_domain = [](Parts rdns) {
    return sequence({rdn(oid::kDomainComponent, ia5("com")),
                     rdn(oid::kDomainComponent, ia5("example")), join(rdns)});
  };
  const std::string services =
      ",CN=Public%20Key%20Services,CN=Services,CN=Configuration,DC=example,DC=com";
  chain.ca().subject = in_domain({rdn(oid::kCommonName, printable("example-CA"))});
  chain.ca().extensions.add(extension(microsoft("21.1"), integer(0)));
  chain.ca().extensions.add(extension(microsoft("20.2"), bmp(U"SubCA")));
  chain.leaf.subject = in_domain(
      {rdn(oid::kCommonName, printable("Users")), rdn(oid::kCommonName, printable("A User"))});
  chain.leaf.extensions
      .set(subject_alt_name({other_name(microsoft("20.2.3"), utf8("user@example.com"))}))
      .set(extended_key_usage({microsoft("20.2.2"), oid::kClientAuth}))
      .set(extension(
          microsoft("21.7"),
          sequence({object_id(microsoft("21.8.1234567.7654321.1111111.2222222.3333333.99.1.28")),
                    integer(100), integer(4)})))
      .set(extension(microsoft("25.2"),
                     sequence({other_name(microsoft("25.2.1"),
                                          octet_string(as_bytes("S-1-5-21-1-2-3-1104")))})))
      .set(
          one_point(http_point("ldap:///CN=example-CA,CN=CDP" + services +
                               "?certificateRevocationList?base?objectClass=cRLDistributionPoint")))
      .set(authority_info_access({access_description(
          oid::kCaIssuers, uri_name("ldap:///CN=example-CA,CN=AIA" + services +
                                    "?cACertificate?base?objectClass=certificationAuthority"))}));
  chain.options.purposes = {oid::kClientAuth.bytes().copy()};
}

void make_workload(Chain& chain) {
  chain.ca().extensions.set(subject_alt_name({uri_name("spiffe://example.com")}));
  name_only_by(chain.leaf, {uri_name("spiffe://example.com/ns/default/sa/web")});
  chain.leaf.extensions.set(basic_constraints(false))
      .set(key_usage(kDigitalSignature | kKeyAgreement))
      .set(extended_key_usage({oid::kServerAuth, oid::kClientAuth}));
  chain.leaf.not_before = moment(kNow - 10);
  chain.leaf.not_after = moment(kNow + 3600);
}

void make_mail(Chain& chain) {
  chain.leaf.key = {KeyKind::kRsa2048};
  chain.leaf.subject = test_name({rdn(oid::kCommonName, utf8("A User")),
                                  rdn(oid::kEmailAddress, ia5("a.user+tag@example.com"))});
  const Der capabilities = sequence({algorithm(dotted("2.16.840.1.101.3.4.1.42"))});
  chain.leaf.extensions.set(subject_alt_name({email_name("a.user+tag@example.com")}))
      .set(key_usage(kDigitalSignature | kNonRepudiation | kKeyEncipherment))
      .set(extended_key_usage({oid::kClientAuth, oid::kEmailProtection}))
      .set(extension(dotted("1.2.840.113549.1.9.15"), capabilities));
  chain.ca().extensions.set(extended_key_usage({oid::kClientAuth, oid::kEmailProtection}));
  chain.options.purposes = {oid::kEmailProtection.bytes().copy()};
}

void make_code_signer(Chain& chain) {
  chain.leaf.key = {KeyKind::kRsa3072};
  chain.leaf.subject = test_name({rdn(dotted("1.3.6.1.4.1.311.60.2.1.3"), printable("US")),
                                  rdn(dotted("2.5.4.15"), utf8("Private Organization")),
                                  rdn(oid::kSerialNumber, printable("1234567")),
                                  rdn(oid::kCommonName, utf8("Example, Inc."))});
  const Der permanent = other_name(dotted("1.3.6.1.5.5.7.8.3"), sequence({utf8("US-1234567")}));
  chain.leaf.extensions.set(subject_alt_name({permanent}))
      .set(extended_key_usage({oid::kCodeSigning}))
      .set(certificate_policies(
          {policy(dotted("2.23.140.1.3"), {cps_qualifier("https://example.com/cps")})}));
  chain.ca()
      .extensions.set(basic_constraints(true, 0))
      .set(extended_key_usage({oid::kCodeSigning}));
  chain.options.purposes = {oid::kCodeSigning.bytes().copy()};
}

Extension etsi_statements(Bytes compliance_value = {}) {
  const Der location = sequence({ia5("https://example.com/pds"), printable("en")});
  return qc_statements({qc_statement(oid::kQcCompliance, compliance_value),
                        qc_statement(oid::kQcSscd),
                        qc_statement(oid::kQcRetentionPeriod, integer(10)),
                        qc_statement(oid::kQcType, sequence({object_id(oid::kQcTypeEsign)})),
                        qc_statement(oid::kQcPds, sequence({location}))});
}

void make_qualified_signer(Chain& chain) {
  chain.leaf.subject = sequence(
      {rdn(oid::kCountryName, printable("DE")), rdn(oid::kSurname, utf8("M\u00fcller")),
       rdn(oid::kGivenName, utf8("Anna")), rdn(oid::kSerialNumber, printable("IDCDE-123456")),
       rdn(oid::kCommonName, utf8("Anna M\u00fcller"))});
  chain.leaf.extensions.remove(oid::kSubjectAltName)
      .set(key_usage(kNonRepudiation))
      .set(certificate_policies({policy(oid::kQcpNaturalQscd)}))
      .set(etsi_statements());
}

void make_large_server(Chain& chain) {
  Der hosts;
  for (int i = 0; i < 300; ++i)
    append(hosts, dns_name("host-" + std::to_string(i) + ".example.com"));
  chain.leaf.extensions.set(subject_alt_name({hosts}))
      .set(extended_key_usage({oid::kServerAuth, oid::kClientAuth}))
      .set(one_point(http_point()))
      .set(authority_info_access(
          {access_description(oid::kOcsp, uri_name("http://ocsp.example.com")),
           access_description(oid::kCaIssuers, uri_name("http://example.com/ca.cer"))}))
      .set(timestamps({timestamp(kNow - kDay), timestamp(kNow - 2 * kDay)}));
  chain.options.peer_names = {{x509::NameForm::kDnsName, "host-299.example.com"}};
}

void make_old_netscape(Chain& chain) {
  const Buffer type = dotted("2.16.840.1.113730.1.1");
  chain.ca().extensions.add(extension(type, named_bits(0xe0)));
  chain.leaf.extensions.add(extension(type, named_bits(0x03)))
      .add(extension(dotted("2.16.840.1.113730.1.13"), ia5("A comment")))
      .add(issuer_alt_name({email_name("ca@example.com")}));
}

// What is special about each must not keep the path from being checked.
void add_systems(const Family& family) {
  for (const auto& [name, make] :
       std::vector<std::pair<std::string, Change>>{{"tpm", make_endorsement},
                                                   {"tpm-oaep", make_oaep_endorsement},
                                                   {"active-directory", make_smart_card},
                                                   {"spiffe", make_workload},
                                                   {"smime", make_mail},
                                                   {"code-signing", make_code_signer},
                                                   {"eidas", make_qualified_signer},
                                                   {"300-hosts", make_large_server},
                                                   {"netscape", make_old_netscape}}) {
    Chain chain = line_of(1, make);
    family.keeps(kPathSignatureInvalid, name, chain);
    spoil_signature(chain.leaf);
    family.breaks(kPathSignatureInvalid, name, chain);
  }
}

void add_reported_shapes(const Family& family, Strictness strictness) {
  const auto chain_with = [strictness](ProfileSet profiles, const Change& change) {
    Chain chain(profiles);
    chain.options.strictness = strictness;
    change(chain);
    return chain;
  };
  const auto updated = [&](const Change& change) { return chain_with(kRfc5280Updated, change); };
  const auto leaf_key = [&](Bytes id, std::size_t size, unsigned usage) {
    const Der info = sequence({algorithm(id), bit_string(Der(size, 1))});
    return updated([&](Chain& c) { key_for(info, usage)(c.leaf); });
  };
  family.keeps(kKeyMlDsaUsage, "field-signs", leaf_key(oid::kMlDsa65, 1952, kDigitalSignature));
  family.breaks(kKeyMlDsaUsage, "field-enciphers",
                leaf_key(oid::kMlDsa65, 1952, kDigitalSignature | kKeyEncipherment));
  family.keeps(kKeyMlKemUsage, "field-enciphers-keys",
               leaf_key(oid::kMlKem768, 1184, kKeyEncipherment));
  family.breaks(kKeyMlKemUsage, "field-enciphers-data",
                leaf_key(oid::kMlKem768, 1184, kKeyEncipherment | kDataEncipherment));
  family.keeps(kPathSignatureInvalid, "field-ecdsa-sha3-384",
               updated([](Chain& c) { c.leaf.signing.hash = crypto::Hash::kSha3x384; }));
  family.keeps(kPathSignatureInvalid, "field-p521-with-sha256",
               updated(issuer_key(KeyKind::kP521)));
  family.breaks(
      kGeneralNameUtf8MailboxDomain, "field-u-label", updated([](Chain& c) {
        c.leaf.extensions.set(subject_alt_name({utf8_mailbox("\u00e9@\u00e9.example.com")}));
      }));
  family.breaks(kGeneralNameDnsNotIdna2008, "field-emoji-beside-good-name", updated([](Chain& c) {
                  c.leaf.extensions.set(subject_alt_name(
                      {dns_name("xn--ls8h.example.com"), dns_name("leaf.example.com")}));
                  c.options.peer_names = {{x509::NameForm::kDnsName, "leaf.example.com"}};
                }));
  family.keeps(kNameAttributeWrongType, "field-bit-string", updated([](Chain& c) {
                 c.ca().subject = test_name({rdn(dotted("2.5.4.45"), bit_string(hex("01 02")))});
                 c.leaf.subject = test_name({rdn(dotted("2.5.4.45"), bit_string(hex("03 04")))});
               }));
  family.keeps(kCertSubjectEmptyWithoutSan, "field-tpm", updated(make_endorsement));
  family.keeps(kKeyOaepParameters, "field-tpm", updated(make_oaep_endorsement));
  family.keeps(kPathNoIssuer, "field-cross-signed-dead-end-first", updated([](Chain& c) {
                 add_copy(c, 1);
                 const Certificate untrusted = Certificate::authority("Unknown Root", 20);
                 c.ca().issued_by(untrusted);
                 c.other_intermediates.push_back(untrusted);
               }));
  family.breaks(kPathKeyIdOtherCertificate, "field-key-id-right-issuer-wrong",
                updated([](Chain& c) {
                  c.leaf.extensions.set(authority_key_id(
                      c.ca().key.identifier(), directory_name(c.ca().subject), c.ca().serial));
                }));
  family.keeps(kPathExpired, "field-2150", updated([](Chain& c) {
                 c.leaf.not_after = text(der::kGeneralizedTime, "21500101000000Z");
               }));
  const auto stating = [&](const Extension& statements) {
    return chain_with(kEtsi, [&](Chain& c) {
      make_qualified_signer(c);
      c.leaf.extensions.set(statements);
    });
  };
  family.keeps(kEtsiComplianceSyntax, "field-usual", stating(etsi_statements()));
  family.breaks(kEtsiComplianceSyntax, "field-text", stating(etsi_statements(utf8("Qualified"))));
  family.breaks(kEtsiStatementsCritical, "field-usual", stating(etsi_statements().critical()));
}

}  // namespace

void add_deployed(CaseList& v) {
  const Family family = Family(v, "deployed").as_built();
  add_systems(family);
  add_reported_shapes(family, Strictness::kStrict);
  add_reported_shapes(family, Strictness::kVerifier);
}

}  // namespace dervish::conformance::builtin::tables
