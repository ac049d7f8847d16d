// Changes to the whole of a chain, for a library that gets even a plain one wrong.
#include "differential/diagnosis/probes/ways_out.h"

#include <fmt/format.h>

#include "differential/diagnosis/probes/table.h"

namespace dervish::differential {
namespace probes {
namespace {

using namespace x509::key_usage;

constexpr std::int64_t kDecades = 20 * 365 * kDay;

class Ways {
 public:
  void of_chain(std::string field, std::string what, std::function<void(Chain&)> edit) {
    all.push_back({std::move(field), std::move(what), std::move(edit)});
  }
  void of_each(std::string field, std::string what, const std::function<void(Certificate&)>& edit) {
    of_chain(std::move(field), std::move(what), [edit](Chain& chain) {
      edit(chain.leaf);
      for (Certificate& each : chain.intermediates) edit(each);
      edit(chain.anchor);
    });
  }
  std::vector<WayOut> all;
};

Der some_point() { return full_name({uri_name("http://example.com/")}); }

void spoil_signed(Signed& object) {
  object.edit_signature = [](Der& value) { value.at(value.size() - 2) ^= 1; };
}

void add_extension_ways(Ways& ways) {
  for (const Bytes id : {oid::kKeyUsage.bytes(), oid::kAuthorityKeyIdentifier.bytes(),
                         oid::kSubjectKeyIdentifier.bytes(), oid::kSubjectAltName.bytes()}) {
    const std::string name = oid::describe(id);
    ways.of_each(name, "without " + name, [id](Certificate& each) { each.extensions.remove(id); });
  }
  ways.of_chain("basicConstraints", "with basicConstraints in the target",
                [](Chain& chain) { chain.leaf.extensions.set(basic_constraints(false)); });
  ways.of_chain(
      "keyUsage.keyCertSign", "whose target's keyUsage has keyCertSign",
      [](Chain& chain) { chain.leaf.extensions.set(key_usage(kDigitalSignature | kKeyCertSign)); });
  ways.of_chain("basicConstraints.cA", "whose target's basicConstraints says cA",
                [](Chain& chain) { chain.leaf.extensions.set(basic_constraints(true)); });
  ways.of_each("basicConstraints.pathLenConstraint", "with a pathLenConstraint",
               [](Certificate& each) { each.extensions.set(basic_constraints(true, 9)); });
  ways.of_each("extensions.critical", "with no extension marked critical", [](Certificate& each) {
    for (Extension& extension : each.extensions.list) extension.flag.clear();
  });
  for (const Extension& added :
       {subject_alt_name({dns_name("leaf.example.com")}),
        certificate_policies({policy(test_policy(1))}), extended_key_usage({oid::kServerAuth}),
        crl_distribution_points({distribution_point(some_point())}),
        authority_info_access(
            {access_description(oid::kCaIssuers, uri_name("http://example.com/"))}),
        subject_info_access(
            {access_description(oid::kCaRepository, uri_name("http://example.com/"))}),
        issuer_alt_name({dns_name("ca.example.com")}),
        freshest_crl({distribution_point(some_point())}),
        name_constraints({dns_name("example.com")}), policy_constraints(9, 9),
        policy_mappings({mapping(test_policy(8), test_policy(9))}), inhibit_any_policy(9)}) {
    const std::string name = oid::describe(added.id);
    ways.of_each(name, fmt::format("with {} in every certificate", name),
                 [added](Certificate& each) {
                   if (std::ranges::count(each.extensions.list, added.id, &Extension::id) == 0)
                     each.extensions.add(added);
                 });
  }
  ways.of_chain(
      "authorityKeyIdentifier.keyIdentifier",
      "whose authorityKeyIdentifier has an issuer and a serial number, and no keyIdentifier",
      [](Chain& chain) {
        for (std::size_t at = 0; at <= chain.intermediates.size(); ++at) {
          chain.at(at).extensions.set(authority_key_id({}, directory_name(chain.at(at + 2).subject),
                                                       chain.at(at + 1).serial));
        }
      });
}

void add_field_ways(Ways& ways) {
  ways.of_each("signatureAlgorithm", "signed with SHA-384 in place of SHA-256",
               [](Certificate& each) { each.signing.hash = crypto::Hash::kSha384; });
  const auto with_keys = [&ways](const char* field, const char* what, KeyKind kind, bool pss) {
    ways.of_each(field, what, [kind, pss](Certificate& each) {
      // Only the first few RSA keys are at hand without a search for primes.
      if (kind == KeyKind::kRsa2048 && each.key.index > 2) return;
      each.key.kind = kind;
      each.signing.pss = pss;
    });
  };
  with_keys("subjectPublicKeyInfo", "with keys on P-384 in place of P-256", KeyKind::kP384, false);
  with_keys("subjectPublicKeyInfo", "with RSA keys and signatures in place of ECDSA",
            KeyKind::kRsa2048, false);
  with_keys("signatureAlgorithm", "signed with RSASSA-PSS in place of ECDSA", KeyKind::kRsa2048,
            true);
  with_keys("subjectPublicKeyInfo", "with Ed25519 keys and signatures in place of ECDSA",
            KeyKind::kEd25519, false);
  ways.of_each(
      "subject", "with names in PrintableString in place of UTF8String", [](Certificate& each) {
        each.subject =
            sequence({rdn(oid::kCommonName, printable(fmt::format("Name {}", each.key.index)))});
      });
  ways.of_each("validity", "with dates in GeneralizedTime", [](Certificate& each) {
    each.not_before = generalized_time(kNow - 365 * kDay);
    each.not_after = generalized_time(kNow + 365 * kDay);
  });
  ways.of_each("validity", "that is valid for decades before and after the time given",
               [](Certificate& each) {
                 each.not_before = moment(kNow - kDecades);
                 each.not_after = moment(kNow + kDecades);
               });
}

// A library may take an input that is absent for one that does not match.
void add_input_ways(Ways& ways) {
  const auto asking = [&ways](const char* form_name, x509::NameForm form, const char* value,
                              const Der& name) {
    ways.of_chain(fmt::format("subjectAltName.{}", form_name),
                  fmt::format("in which the caller asks for a matching {}", form_name),
                  [form, value, name](Chain& chain) {
                    chain.leaf.extensions.set(subject_alt_name({name}));
                    chain.options.peer_names = {{form, value}};
                  });
  };
  asking("rfc822Name", x509::NameForm::kRfc822Name, "leaf@example.com",
         email_name("leaf@example.com"));
  asking("iPAddress", x509::NameForm::kIpAddress, "192.0.2.1", ip_name("192.0.2.1"));
  ways.of_chain("initial_policy_set",
                "in which the caller asks for a policy that every certificate has",
                [](Chain& chain) {
                  for (std::size_t at = 0; at <= chain.intermediates.size(); ++at)
                    chain.at(at).extensions.set(certificate_policies({policy(test_policy(1))}));
                  chain.options.initial_policy_set = {test_policy(1)};
                  chain.options.initial_explicit_policy = true;
                });
}

void add_shape_ways(Ways& ways) {
  ways.of_chain("intermediates", "with one more intermediate",
                [](Chain& chain) { chain.set_intermediates(chain.intermediates.size() + 1); });
  ways.of_chain("crls", "with a check against CRLs", &Chain::add_crls);
  ways.of_chain("max_depth", "with a limit on its depth",
                [](Chain& chain) { chain.options.max_chain_depth = 9; });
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
  ways.of_each("signatureValue", "in which no signature verifies", spoil_signed);
  ways.of_each("unknownExtension.critical",
               "with an unknown critical extension in every certificate", [](Certificate& each) {
                 each.extensions.add(extension(dotted("2.999.2"), null()).critical());
               });
  ways.of_chain("keyUsage.keyCertSign", "whose issuer lacks keyCertSign",
                [](Chain& chain) { chain.ca().extensions.set(key_usage(kCrlSign)); });
  ways.of_chain("basicConstraints.cA", "whose issuer is not a CA",
                [](Chain& chain) { chain.ca().extensions.set(basic_constraints(false)); });
  ways.of_chain("basicConstraints", "whose issuer has no basicConstraints",
                [](Chain& chain) { chain.ca().extensions.remove(oid::kBasicConstraints); });
  ways.of_each("authorityKeyIdentifier", "whose key identifiers do not match",
               [](Certificate& each) { each.extensions.set(authority_key_id(hex("01 02"))); });
  ways.of_chain("issuer", "whose issuer name is not the issuer's",
                [](Chain& chain) { chain.leaf.issuer = named("Test Toor"); });
  ways.of_chain("serialNumber", "with negative serial numbers", [](Chain& chain) {
    for (std::size_t at = 0; at <= chain.intermediates.size() + 1; ++at)
      chain.at(at).serial = integer(-1 - static_cast<std::int64_t>(at));
  });
  ways.of_each("signatureAlgorithm", "whose two copies of the signature algorithm differ",
               [](Certificate& each) { each.tbs_algorithm = algorithm(oid::kEcdsaWithSha384); });
  ways.of_each("certificate", "with bytes after each certificate", [](Certificate& each) {
    each.edit_encoded = [](Der& encoded) { append(encoded, null()); };
  });
}

// These show a parser that stops at what is well formed, and goes on after an error.
void add_malformed_ways(Ways& ways) {
  for (const auto& [name, field] : {std::pair("validity.notBefore", &Certificate::not_before),
                                    std::pair("validity.notAfter", &Certificate::not_after),
                                    std::pair("serialNumber", &Certificate::serial)}) {
    ways.of_each(name, fmt::format("with a malformed {} in every certificate", name),
                 [member = field](Certificate& each) {
                   each.*member = Der{(each.*member).front(), 0};
                 });
  }
  for (const Bytes id :
       {oid::kKeyUsage.bytes(), oid::kBasicConstraints.bytes(),
        oid::kAuthorityKeyIdentifier.bytes(), oid::kSubjectKeyIdentifier.bytes()}) {
    const std::string name = oid::describe(id);
    ways.of_each(name, fmt::format("with a malformed {} in every certificate", name),
                 [id](Certificate& each) { each.extensions.set(extension(id, hex("ff ff"))); });
  }
}

}  // namespace
}  // namespace probes

conformance::Case WayOut::applied_to(probes::Chain chain) const {
  edit(chain);
  conformance::Case made = chain.to_case();
  made.id = "probe::way-out";
  made.description = "A plain chain, but one " + what + '.';
  return made;
}

const std::vector<WayOut>& ways_out() {
  static const std::vector<WayOut> kAll = [] {
    using namespace probes;
    Ways ways;
    for (const auto add : {add_extension_ways, add_field_ways, add_input_ways, add_shape_ways,
                           add_faulty_ways, add_malformed_ways}) {
      add(ways);
    }
    // These change most, so they come last.
    ways.of_chain("basicConstraints", "whose issuer is version 1, and so needs no basicConstraints",
                  [](Chain& chain) {
                    chain.anchor.extensions = {};
                    chain.anchor.version.clear();
                  });
    ways.of_each("extensions", "of version 1, without extensions", [](Certificate& each) {
      each.extensions = {};
      each.version.clear();
    });
    ways.of_chain("issuer",
                  "that needs no issuer and no signature check, since its target is the anchor",
                  [](Chain& chain) {
                    chain.set_intermediates(0);
                    chain.leaf = chain.anchor;
                  });
    return std::move(ways.all);
  }();
  return kAll;
}

}  // namespace dervish::differential
