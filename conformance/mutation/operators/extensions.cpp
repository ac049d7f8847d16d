// Extensions that are unknown, repeated, missing, empty or wrongly marked.
#include "conformance/mutation/operators/vocabulary.h"

namespace dervish::conformance::mutation {
namespace {

// Extensions that only inform, and the rule against marking each critical.
Wrong<Extension> informative(Random& random) {
  const Der uri = uri_name("http://" + host(random) + "/ca");
  const Der point = distribution_point(full_name({uri}));
  return random.pick<Wrong<Extension>>({
      {kExtAkiCritical, authority_key_id()},
      {kExtSkiCritical, subject_key_id()},
      {kExtAiaCritical, authority_info_access({access_description(oid::kCaIssuers, uri)})},
      {kExtSiaCritical, subject_info_access({access_description(oid::kCaRepository, uri)})},
      {kExtFreshestCrlCritical, freshest_crl({point})},
      {kExtDirectoryAttributesCritical,
       subject_directory_attributes({directory_attribute(oid::kTitle, {utf8(label(random))})})},
  });
}

Wrong<Extension> faulty_extension(const Site& at) {
  Random& random = at.random;
  const Der uri = uri_name("http://" + host(random) + "/ca.crl");
  const Der name = full_name({uri});
  const Buffer& key_id = at.issuer().key.identifier();
  const Der issuer = directory_name(at.issuer().subject);
  const Der above = directory_name(at.chain.at(at.position + 2).subject);
  const auto points = [](Bytes point) { return crl_distribution_points({point}); };
  return random.pick<Wrong<Extension>>({
      {kGeneralNameListEmpty, issuer_alt_name({})},
      {kExtEkuListEmpty, extended_key_usage({})},
      {kExtDistributionPointsListEmpty, crl_distribution_points({})},
      {kExtInfoAccessListEmpty, authority_info_access({})},
      {kExtKeyUsageNoBits, key_usage(0)},
      {kExtAkiIssuerSerialUnpaired, authority_key_id(key_id, above)},
      {kExtAkiIssuerSerialUnpaired, authority_key_id(key_id, {}, at.issuer().serial)},
      {kExtPrivateKeyPeriodEmpty, private_key_usage_period({}, {})},
      {kExtDistributionPointsNoLocation, points(distribution_point({}))},
      {kExtDistributionPointsNoFullCoverage,
       points(distribution_point(name, 2U << random.below(8)))},
      {kExtDistributionPointsIssuerNoDn, points(distribution_point(name, {}, uri))},
      {kExtDistributionPointsOwnIssuer, points(distribution_point(name, {}, issuer))},
      {kAsn1IntegerNegative, basic_constraints(true, -at_least(1, random))},
  });
}

}  // namespace

void add_extension_operators(Operators& all) {
  all.twins("unknown-extension", kObjects | kCrlEntry, [](Site& at, bool broken) {
    Extension unknown = unknown_extension(at.random);
    at.extensions().remove(unknown.id);
    insert_anywhere(at.extensions().list, unknown.critical(broken), at.random);
    return at.place == kCrlEntry ? kCrlEntryUnknownCritical
           : at.place == kCrl    ? kCrlUnknownCritical
                                 : kExtUnknownCritical;
  });
  all.twins("informative-extension", kCertificates, [](Site& at, bool broken) {
    const auto [rule, extension] = informative(at.random);
    at.extensions().set(extension.critical(broken));
    return rule;
  });
  all.breaks("duplicate-extension", kObjects | kCrlEntry, [](Site& at) {
    if (at.extensions().list.empty() || at.random.one_in(4)) {
      at.extensions().add(unknown_extension(at.random));
    }
    const Extension copy = at.random.pick(at.extensions().list);
    insert_anywhere(at.extensions().list, copy, at.random);
    return kExtDuplicate;
  });
  all.breaks("faulty-extension", kCertificates, [](Site& at) {
    at.drop_crls();
    at.certificate().issuer.reset();
    const auto [rule, extension] = faulty_extension(at);
    at.extensions().set(extension);
    return rule;
  });
  all.breaks("no-authority-key-id", kIssued, [](Site& at) {
    at.extensions().remove(oid::kAuthorityKeyIdentifier);
    if (at.random.one_in(2)) return kExtAkiMissing;
    const Der above = directory_name(at.chain.at(at.position + 2).subject);
    at.extensions().add(authority_key_id({}, above, at.issuer().serial));
    return kExtAkiNoKeyId;
  });
  all.breaks("ca-lacks-extension", kIssuers, [](Site& at) {
    const bool usage = at.place == kIntermediate && at.random.one_in(2);
    at.extensions().remove(usage ? oid::kKeyUsage : oid::kSubjectKeyIdentifier);
    return usage ? kExtKeyUsageMissingInCa : kExtSkiMissingInCa;
  });
  all.breaks("basic-constraints-not-critical", kIssuers, [](Site& at) {
    at.extensions().set(basic_constraints(true).noncritical());
    return kExtBasicConstraintsNotCritical;
  });
  all.breaks("leaf-as-ca", kLeaf, [](Site& at) {
    if (at.random.one_in(2)) {
      at.reset_usage(kDigitalSignature | kKeyCertSign);
      at.extensions().remove(oid::kBasicConstraints);
      return kExtKeyUsageCertSignWithoutCa;
    }
    at.extensions().set(basic_constraints(false, at_least(0, at.random)));
    return kExtBasicConstraintsStrayPathLength;
  });
  all.breaks("no-extension-in-list", kLeaf | kCrl | kCrlEntry, [](Site& at) {
    at.extensions().raw = sequence({});
    return kExtListEmpty;
  });
  all.breaks("default-encoded", kObjects, [](Site& at) {
    if (at.place == kLeaf && at.random.one_in(2)) {
      at.extensions().set(basic_constraints(false).with_value(sequence({boolean(false)})));
    } else {
      at.extensions().set(authority_key_id()).at(oid::kAuthorityKeyIdentifier).flag =
          boolean(false);
    }
    return kDerDefaultEncoded;
  });
  all.breaks("key-usage-bits", kIssuers, [](Site& at) {
    // keyCertSign and cRLSign take seven bits.
    const auto [rule, bits] = at.random.pick<Wrong<Der>>(
        {{kDerBitStringTrailingZeros,
          hex(at.random.pick({"03020006", "0303070600", "0303000600"}))},
         {kDerBitStringPaddingNotZero, hex("03020107")},
         {kDerBitStringUnusedCount, hex(at.random.pick({"03020806", "0302ff06", "0300"}))}});
    at.extensions().set(key_usage(0).with_value(bits));
    return rule;
  });
}

}  // namespace dervish::conformance::mutation
