// Extensions that cannot be read. In the family "value" the extension would allow the path, so a
// parser that overlooks the damage accepts. In "ignored" it would forbid the path, so a verifier
// that drops what it cannot read accepts.

#include "conformance/builtin/combined/shape.h"

namespace dervish::conformance::builtin::tables {
namespace {

Chain chain_for(Place place, const Change& setup) {
  Chain chain = line_of(1);
  if (place >= kCrl) chain.add_crls();
  if (place == kEntry) chain.crls[0].revoke(integer(7));
  if (setup) setup(chain);
  return chain;
}

// For an entry, those of the last.
Extensions& extensions_at(Chain& chain, Place place) {
  return place == kEntry ? chain.crls[0].entries.back().extensions
                         : Spot{chain, place}.extensions();
}

std::string label_of(const Extension& extension, Place place) {
  return oid::describe(extension.id) + (place == kCrl ? "-of-crl" : place == kCa ? "-of-ca" : "");
}

void ask_for_server(Chain& chain) { chain.options.purposes = {oid::kServerAuth.bytes().copy()}; }

void ask_for_host(Chain& chain) {
  chain.options.peer_names = {{x509::NameForm::kDnsName, "leaf.example.com"}};
}

void name_the_point(Chain& chain) {
  chain.add_crls();
  chain.leaf.extensions.set(one_point(http_point()));
}

struct Allowing {
  Place place;
  Extension extension;  // For its identifier and criticality.
  Shape value;
  Change setup;
};

Shape point_name_shape() {
  const Shape full = Shape("fullName", {Shape("uri", uri_name(kCrlUri)).item()}).tagged(0);
  return Shape("distributionPoint", {full}).tagged(0).optional();
}

std::vector<Allowing> allowing_in_certificates() {
  const Chain plain = line_of(1);
  const auto subtrees = [](const std::string& name, std::uint8_t tag, std::string_view host) {
    const Shape subtree(name + "-subtree", {Shape(name + "-base", dns_name(host))});
    return Shape(name, {subtree.item()}).tagged(tag).optional();
  };
  const auto count = [](std::string_view name, std::uint8_t tag) {
    return Shape(name, integer(5)).tagged(tag).optional();
  };
  const Shape other_name("otherName",
                         {{"type-id", object_id(kUnknownId)},
                          Shape("tagged-value", {Shape("any", utf8("A")).any()}).tagged(0)});
  const Shape cps("cps",
                  {{"cps-id", object_id(oid::kCps)}, {"cps-uri", ia5("http://example.com/")}});
  const Shape notice("notice",
                     {{"notice-id", object_id(oid::kUserNotice)},
                      Shape("userNotice", {Shape("explicitText", utf8("A")).optional()})});
  const Shape one_policy("policy", {{"policyIdentifier", object_id(test_policy(1))},
                                    Shape("qualifiers", {cps.item(), notice.item()}).optional()});
  const Shape one_mapping("mapping", {{"issuerDomainPolicy", object_id(test_policy(1))},
                                      {"subjectDomainPolicy", object_id(test_policy(2))}});
  const Shape access("description", {{"accessMethod", object_id(oid::kOcsp)},
                                     {"accessLocation", uri_name("http://ocsp.example.com/")}});
  const Change with_policy = [](Chain& c) { c.ca().extensions.set(policies({1})); };
  return {
      {kCa, basic_constraints(true),
       Shape("value", {Shape("cA", boolean(true)).optional(),
                       Shape("pathLenConstraint", integer(5)).optional()})},
      {kCa, key_usage(0), {"value", named_bits(kKeyCertSign)}},
      {kLeaf, key_usage(0), {"value", named_bits(kDigitalSignature)}},
      {kLeaf, extended_key_usage({}),
       Shape("value", {Shape("first", object_id(oid::kServerAuth)).item(),
                       Shape("second", object_id(oid::kClientAuth)).item()}),
       ask_for_server},
      {kLeaf, subject_alt_name({}),
       Shape("value", {Shape("dNSName", dns_name("leaf.example.com")).item(),
                       Shape("rfc822Name", email_name("a@example.com")).item(),
                       Shape("iPAddress", ip_name("192.0.2.1")).item(),
                       Shape("registeredID", object_id(kUnknownId)).tagged(8).item(),
                       Shape("directoryName", {Shape("name", named("A"))}).tagged(4).item(),
                       other_name.tagged(0).item()}),
       ask_for_host},
      {kCa, subject_key_id(), {"value", octet_string(plain.at(1).key.identifier())}},
      {kLeaf, authority_key_id(),
       Shape(
           "value",
           {Shape("keyIdentifier", octet_string(plain.at(1).key.identifier())).tagged(0).optional(),
            Shape("issuer", {Shape("name", directory_name(plain.anchor.subject)).item()})
                .tagged(1)
                .optional(),
            Shape("serial", plain.at(1).serial).tagged(2).optional()})},
      {kCa, name_constraints({}),
       Shape("value",
             {subtrees("permitted", 0, "example.com"), subtrees("excluded", 1, "example.net")})},
      {kLeaf, policies({}), Shape("value", {one_policy.item()}), with_policy},
      {kCa, mappings({}), Shape("value", {one_mapping.item()}), with_policy},
      {kCa, policy_constraints(0),
       Shape("value", {count("requireExplicitPolicy", 0), count("inhibitPolicyMapping", 1)})},
      {kCa, inhibit_any_policy(0), {"value", integer(5)}},
      {kLeaf, one_point({}), Shape("value", {Shape("point", {point_name_shape()}).item()}),
       [](Chain& c) { c.add_crls(); }},
      {kLeaf, authority_info_access({}), Shape("value", {access.item()})}};
}

std::vector<Allowing> allowing_in_crls() {
  const Der key_id = octet_string(line_of(1).ca().key.identifier());
  return {{kCrl, authority_key_id(),
           Shape("value", {Shape("keyIdentifier", key_id).tagged(0).optional()})},
          {kCrl, crl_number(0), {"value", integer(10)}},
          {kCrl, issuing_distribution_point({}),
           Shape("value",
                 {point_name_shape(),
                  Shape("onlyContainsUserCerts", boolean(true)).tagged(1).optional(),
                  Shape("onlySomeReasons", named_bits(x509::kAllReasons)).tagged(3).optional()}),
           name_the_point},
          {kEntry, reason_code({}), {"value", enumerated(1)}},
          {kEntry, invalidity_date(0), {"value", generalized_time(kNow - 40 * kDay)}},
          {kEntry, certificate_issuer({}),
           Shape("value", {Shape("name", directory_name(named("Other CA"))).item()}),
           scoped({.indirect = true})}};
}

void add_allowing(const Family& family, const Allowing& each) {
  Chain chain = chain_for(each.place, each.setup);
  Extensions& extensions = extensions_at(chain, each.place);
  const std::string label = label_of(each.extension, each.place);
  const Extension whole = each.extension.with_value(each.value.encode());
  extensions.set(whole);
  family.keeps(kDerTagUnexpected, label, chain, {kRevocationPointPartial});
  for (const Damage& damage : damages_of(each.value)) {
    extensions.set(whole.with_value(damage.encoded));
    family.rejected(damage.rule, label + "." + damage.name, chain);
  }
  extensions.set(whole).add(whole);
  family.rejected(kExtDuplicate, label, chain);
}

struct Forbidding {
  Rule rule;
  Place place;
  Extension bad;
  std::optional<Extension> good;  // The same extension with a value that allows the path.
  Change setup;
};

std::vector<Forbidding> forbidding() {
  const auto host = [](std::string_view name) { return subject_alt_name({dns_name(name)}); };
  const auto excluding = [](std::string_view name) {
    return name_constraints({}, {dns_name(name)});
  };
  const auto from = [](std::string_view name) {
    return certificate_issuer({directory_name(named(name))});
  };
  const auto leaf_policy = [](unsigned of_ca, unsigned of_leaf) {
    return [=](Chain& c) {
      c.ca().extensions.set(policies({of_ca})).set(policy_constraints(0));
      c.leaf.extensions.set(policies({of_leaf}));
    };
  };
  return {
      {kPathLengthExceeded, kCa, basic_constraints(true, 0), basic_constraints(true),
       [](Chain& c) { c.leaf.issued_by(add_authority(c, "Lower CA", 21, c.ca())); }},
      {kPathNoCertSign, kCa, key_usage(kCrlSign), key_usage(kKeyCertSign)},
      {kTargetKeyUsage, kLeaf, key_usage(kKeyAgreement), key_usage(kDigitalSignature),
       [](Chain& c) { c.options.key_usage = kDigitalSignature; }},
      {kTargetPurpose, kLeaf, extended_key_usage({oid::kClientAuth}),
       extended_key_usage({oid::kServerAuth}), ask_for_server},
      {kPathNameExcluded, kLeaf, host("a.example.net"), host("leaf.example.com"),
       [=](Chain& c) { c.ca().extensions.set(excluding("example.net")); }},
      {kPathNameExcluded, kCa, excluding("example.com"), excluding("example.net")},
      {kPathPolicyNoneAcceptable, kCa, policy_constraints(0), policy_constraints(5)},
      {kPathPolicyNoneAcceptable, kCa, inhibit_any_policy(0), inhibit_any_policy(5),
       leaf_policy(1, 0)},
      {kPathPolicyNoneAcceptable, kCa, mappings({{1, 2}}), mappings({{1, 1}}), leaf_policy(1, 1)},
      {kPathPolicyNoneAcceptable, kLeaf, policies({2}), policies({1}), leaf_policy(1, 1)},
      {kRevocationOutOfScope, kCrl, issuing_distribution_point({.only_cas = true}),
       issuing_distribution_point({.only_users = true})},
      {kRevocationNoCrl, kCrl, delta_crl_indicator(5)},
      {kRevocationRevoked,
       kEntry,
       reason_code(CrlReason::kKeyCompromise),
       {},
       [](Chain& c) { c.crls[0].revoke(c.leaf.serial); }},
      {kRevocationRevoked, kEntry, from("Test CA 1"), from("Other CA"), [=](Chain& c) {
         scoped({.indirect = true})(c);
         c.crls[0].entries[0].extensions.set(from("Other CA"));
         c.crls[0].revoke(c.leaf.serial);
       }}};
}

void add_forbidding(const Family& family, const Forbidding& each) {
  Chain chain = chain_for(each.place, each.setup);
  Extensions& extensions = extensions_at(chain, each.place);
  const std::string label = label_of(each.bad, each.place);
  extensions.set(each.bad);
  family.breaks(each.rule, label, chain);
  const Bytes value = *each.bad.value;
  const Bytes tag = value.take(1);
  const Bytes content = value.drop(2);
  for (const Damage& damage : std::vector<Damage>{
           {kDerTagUnexpected, "retagged", octet_string(content)},
           {kDerTruncated, "cut", value.take(value.size() - 1).copy()},
           {kDerTrailingData, "followed", join({value, hex("00")})},
           {kDerMissingElement, "empty", {}},
           {kDerLengthIndefinite, "indefinite", join({tag, hex("80"), content, hex("00 00")})},
           {kDerLengthNotMinimal, "long-length", join({tag, hex("81"), value.drop(1)})}}) {
    const Extension damaged = each.bad.with_value(damage.encoded);
    extensions.set(damaged);
    family.rejected(damage.rule, label + "." + damage.name, chain);
    if (damage.rule != kDerTagUnexpected) continue;
    extensions.set(damaged.critical(damaged.flag.empty()));
    family.rejected(damage.rule, label + ".retagged-other-criticality", chain);
  }
  if (!each.good) return;
  extensions.set(*each.good);
  family.keeps(each.rule, label, chain);
  extensions.add(each.bad);
  family.rejected(kExtDuplicate, label + ".forbidding-last", chain);
  extensions.remove(each.bad.id).add(each.bad).add(*each.good);
  family.rejected(kExtDuplicate, label + ".forbidding-first", chain);
}

// A count below zero must not pass for "no limit".
void add_negative_counts(const Family& family) {
  for (const auto& [name, negative] : std::vector<std::pair<const char*, Extension>>{
           {"pathLenConstraint", basic_constraints(true, -1)},
           {"requireExplicitPolicy", policy_constraints(-1)},
           {"inhibitPolicyMapping", policy_constraints({}, -1)},
           {"inhibitAnyPolicy", inhibit_any_policy(-1)}}) {
    Chain chain = line_of(2);
    chain.at(2).extensions.set(negative);
    family.rejected(kAsn1IntegerNegative, name, chain);
  }
}

}  // namespace

void add_extension_values(CaseList& v) {
  const Family values(v, "value");
  for (const Allowing& each : allowing_in_certificates()) add_allowing(values, each);
  for (const Allowing& each : allowing_in_crls()) add_allowing(values, each);
  add_negative_counts(values);
  const Family ignored(v, "ignored");
  for (const Forbidding& each : forbidding()) add_forbidding(ignored, each);
}

}  // namespace dervish::conformance::builtin::tables
