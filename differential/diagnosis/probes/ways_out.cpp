// Changes to the whole of the plainest chain, for a library that rejects that.
#include "differential/diagnosis/probes/table.h"

namespace dervish::differential {
namespace probes {
namespace {

using namespace x509::key_usage;

class Ways {
 public:
  void of_chain(const char* field, const char* what, const std::function<void(Chain&)>& edit) {
    Chain chain;
    chain.options.strictness = Strictness::kVerifier;
    chain.set_intermediates(0);
    edit(chain);
    all.push_back({field, what, chain.to_case()});
    all.back().scenario.id = "probe::way-out";
    all.back().scenario.description = std::string("The plainest chain, ") + what + '.';
  }
  void of_each(const char* field, const char* what, const std::function<void(Certificate&)>& edit) {
    of_chain(field, what, [&edit](Chain& chain) {
      edit(chain.leaf);
      edit(chain.anchor);
    });
  }

  std::vector<WayOut> all;
};

void add_valid_ways(Ways& ways) {
  const auto without = [&ways](const char* field, const char* what, Bytes id) {
    ways.of_each(field, what, [id](Certificate& each) { each.extensions.remove(id); });
  };
  without("keyUsage", "without keyUsage", oid::kKeyUsage);
  without("authorityKeyIdentifier", "without authorityKeyIdentifier", oid::kAuthorityKeyIdentifier);
  without("subjectKeyIdentifier", "without subjectKeyIdentifier", oid::kSubjectKeyIdentifier);
  without("subjectAltName", "without subjectAltName", oid::kSubjectAltName);
  ways.of_chain("basicConstraints.pathLenConstraint", "with a pathLenConstraint", [](Chain& chain) {
    chain.anchor.extensions.set(basic_constraints(true, 3));
    chain.leaf.extensions.set(basic_constraints(true, 2));
  });
  ways.of_chain("basicConstraints", "with basicConstraints in the target",
                [](Chain& chain) { chain.leaf.extensions.set(basic_constraints(false)); });
  ways.of_each("extensions.critical", "with no extension marked critical", [](Certificate& each) {
    for (Extension& extension : each.extensions.list) extension.flag.clear();
  });
  ways.of_each("certificatePolicies", "with certificatePolicies", [](Certificate& each) {
    each.extensions.set(certificate_policies({policy(test_policy(1))}));
  });
  ways.of_each("extKeyUsage", "with extKeyUsage", [](Certificate& each) {
    each.extensions.set(extended_key_usage({oid::kServerAuth}));
  });
  ways.of_each("cRLDistributionPoints", "with cRLDistributionPoints", [](Certificate& each) {
    each.extensions.set(crl_distribution_points(
        {distribution_point(full_name({uri_name("http://example.com/")}))}));
  });
  ways.of_each("nameConstraints", "with nameConstraints", [](Certificate& each) {
    each.extensions.set(name_constraints({dns_name("example.com")}));
  });
  ways.of_each("signatureAlgorithm", "signed with SHA-384 in place of SHA-256",
               [](Certificate& each) { each.signing.hash = crypto::Hash::kSha384; });
  ways.of_each("subjectPublicKeyInfo", "with keys on P-384 in place of P-256",
               [](Certificate& each) { each.key.kind = KeyKind::kP384; });
  ways.of_each("subjectPublicKeyInfo", "with RSA keys and signatures in place of ECDSA",
               [](Certificate& each) { each.key.kind = KeyKind::kRsa2048; });
  ways.of_each("subjectPublicKeyInfo", "with Ed25519 keys and signatures in place of ECDSA",
               [](Certificate& each) { each.key.kind = KeyKind::kEd25519; });
  ways.of_each(
      "subject", "with names in PrintableString in place of UTF8String", [](Certificate& each) {
        each.subject =
            sequence({rdn(oid::kCommonName, printable(each.key.index == 0 ? "Leaf" : "Root"))});
      });
  ways.of_each("validity", "with dates in GeneralizedTime", [](Certificate& each) {
    each.not_before = generalized_time(kNow - 365 * kDay);
    each.not_after = generalized_time(kNow + 365 * kDay);
  });
  ways.of_chain("intermediates", "with an intermediate",
                [](Chain& chain) { chain.set_intermediates(1); });
  ways.of_chain("crls", "with a check against CRLs", [](Chain& chain) { chain.add_crls(); });
  ways.of_chain("max_depth", "with a limit on its depth",
                [](Chain& chain) { chain.options.max_chain_depth = 3; });
  ways.of_chain("strictness", "in its strict mode",
                [](Chain& chain) { chain.options.strictness = Strictness::kStrict; });
  ways.of_chain("anchors", "with an anchor that is not self-signed", [](Chain& chain) {
    chain.anchor.issued_by(Certificate::authority("Absent Root", 9));
  });
}

// These show a comparison that is the wrong way round.
void add_faulty_ways(Ways& ways) {
  ways.of_each("validity.notAfter", "in which every certificate has expired",
               [](Certificate& each) { each.not_after = moment(kNow - 30 * kDay); });
  ways.of_each("validity.notBefore", "in which no certificate is valid yet",
               [](Certificate& each) { each.not_before = moment(kNow + 30 * kDay); });
  ways.of_each("signatureValue", "in which no signature verifies", [](Certificate& each) {
    each.edit_signature = [](Der& value) { value.at(value.size() - 2) ^= 1; };
  });
  ways.of_each("unknownExtension.critical",
               "with an unknown critical extension in every certificate", [](Certificate& each) {
                 each.extensions.add(extension(dotted("2.999.2"), null()).critical());
               });
  ways.of_chain("keyUsage.keyCertSign", "whose issuer lacks keyCertSign",
                [](Chain& chain) { chain.anchor.extensions.set(key_usage(kCrlSign)); });
  ways.of_chain("basicConstraints.cA", "whose issuer is not a CA",
                [](Chain& chain) { chain.anchor.extensions.set(basic_constraints(false)); });
  ways.of_chain("basicConstraints", "whose issuer has no basicConstraints",
                [](Chain& chain) { chain.anchor.extensions.remove(oid::kBasicConstraints); });
  ways.of_each("authorityKeyIdentifier", "whose key identifiers do not match",
               [](Certificate& each) { each.extensions.set(authority_key_id(hex("01 02"))); });
  ways.of_chain("issuer", "whose issuer name is not the issuer's",
                [](Chain& chain) { chain.leaf.issuer = named("Test Toor"); });
  ways.of_each("serialNumber", "with negative serial numbers",
               [](Certificate& each) { each.serial = integer(-1 - std::int64_t{each.key.index}); });
  ways.of_each("signatureAlgorithm", "whose two copies of the signature algorithm differ",
               [](Certificate& each) { each.tbs_algorithm = algorithm(oid::kEcdsaWithSha384); });
  ways.of_each("certificate", "with bytes after each certificate", [](Certificate& each) {
    each.edit_encoded = [](Der& encoded) { append(encoded, null()); };
  });
}

}  // namespace
}  // namespace probes

const std::vector<WayOut>& ways_out() {
  static const std::vector<WayOut> kAll = [] {
    using namespace probes;
    Ways ways;
    add_valid_ways(ways);
    add_faulty_ways(ways);
    // These two change most, so they come last.
    ways.of_each("extensions", "of version 1, without extensions", [](Certificate& each) {
      each.extensions = {};
      each.version.clear();
    });
    ways.of_chain(
        "issuer",
        "whose target is the anchor itself, so that no issuer has to be found and checked",
        [](Chain& chain) { chain.leaf = chain.anchor; });
    return std::move(ways.all);
  }();
  return kAll;
}

}  // namespace dervish::differential
