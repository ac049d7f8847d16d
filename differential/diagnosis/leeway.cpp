#include "differential/diagnosis/leeway.h"

#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/mutation/flawless.h"
#include "differential/diagnosis/ocsp_duties.h"
#include "support/der_tags.h"

namespace dervish::differential {
namespace {

using InCase = std::function<bool(const Look&, const Editor&)>;
using OfPlace = std::function<bool(const Place&)>;
using path::Role;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) != 0;
}

bool any_place(const Editor& editor, const OfPlace& holds) {
  for (std::size_t object = 0; object < editor.sources.size(); ++object) {
    if (std::ranges::any_of(editor.places(object), holds)) return true;
  }
  return false;
}

InCase where(OfPlace holds) {
  return [test = std::move(holds)](const Look& /*look*/, const Editor& editor) {
    return any_place(editor, test);
  };
}

InCase with(std::string steps, OfPlace holds = {}) {
  return where([wanted = std::move(steps), test = std::move(holds)](const Place& place) {
    return has_steps(place.field, wanted) && (!test || test(place));
  });
}

InCase with_text(std::string steps, bool (*holds)(std::string_view)) {
  return with(std::move(steps), [holds](const Place& place) {
    return place.type == ValueType::kText && holds(as_text(place.content));
  });
}

InCase when(std::function<bool(const Look&)> holds) {
  return
      [test = std::move(holds)](const Look& look, const Editor& /*editor*/) { return test(look); };
}

InCase given(std::string input) {
  return when([field = std::move(input)](const Look& look) {
    return std::ranges::count(inputs_in(look.test_case), field, &Place::field) != 0;
  });
}

template <class Item, class Predicate>
bool any_two(const std::vector<Item>& all, Predicate holds) {
  return std::ranges::any_of(all, [&](const Item& a) {
    return std::ranges::any_of(all, [&](const Item& b) { return &a != &b && holds(a, b); });
  });
}

// 7.1 has verifiers compare names however the issuer spelt them.
bool is_respelling(Rule rule) {
  return rule == Rule::kPathIssuerEncodingDiffers || rule == Rule::kPathNameEncodingDiffers;
}

bool is_advice(const path::PathFinding& finding) {
  return finding.kind == Kind::kAdvice && !is_respelling(finding.rule);
}

bool is_required_string(std::uint8_t tag) {
  return tag == tags::kUtf8String || tag == tags::kPrintableString;
}

// 4.1.2.4 lists the attributes that have to be taken.
bool is_required_attribute(std::string_view type) {
  return is_one_of(type,
                   {"countryName", "organizationName", "organizationalUnitName", "dnQualifier",
                    "stateOrProvinceName", "commonName", "serialNumber", "domainComponent"});
}

bool is_attribute_value(const Place& place) {
  const bool in_name = has_steps(place.field, "subject") || has_steps(place.field, "issuer") ||
                       has_steps(place.field, "directoryName");
  return in_name && place.is_choice && place.is_inner && place.last_step() != "directoryName";
}

bool is_optional_attribute(const Place& place) {
  return !is_required_attribute(place.last_step()) ||
         (!is_required_string(place.tag) && place.last_step() != "domainComponent");
}

bool has_unusual_anchor(const Look& look, const Editor& editor) {
  const HeldCertificate& anchor = look.objects().path.back();
  if (anchor.source.role != Role::kAnchor) return false;
  const Buffer encoded = conformance::mutation::flawless_object(look.test_case, anchor.source);
  Diagnostics ignored;
  const x509::Certificate model = x509::decode_certificate(encoded, ignored);
  return anchor.extensions.content() != model.extensions.content() ||
         anchor.issuer.whole() != anchor.subject.whole() ||
         (conformance::mutation::key_of(anchor.encoded) &&
          !editor.signer(editor.spot_of({{}, anchor.source}).object)) ||
         anchor.not_before.whole() != model.not_before.whole() ||
         anchor.not_after.whole() != model.not_after.whole();
}

bool has_unusual_algorithm(const Look& look, const Editor& editor) {
  const conformance::build::Key rsa{conformance::build::KeyKind::kRsa2048};
  const conformance::build::Key usual;
  for (std::size_t object = 0; object < editor.sources.size(); ++object) {
    if (look.test_case.parses_only && editor.places(object).empty()) continue;
    const Place* signature = editor.find(object, "signatureAlgorithm");
    const Place* info = editor.find(object, "subjectPublicKeyInfo");
    const auto key = conformance::mutation::key_of(look.test_case.object(editor.sources[object]));
    // RFC 6960 4.3
    if (editor.sources[object].role == Role::kOcspResponse && signature != nullptr &&
        signature->element == Bytes(rsa.signature_algorithm()))
      continue;
    if (signature == nullptr || signature->element != Bytes(usual.signature_algorithm()) ||
        (is_certificate(editor.sources[object].role) &&
         (!key || key->kind != usual.kind || info == nullptr ||
          info->element != Bytes(key->public_key_info()))))
      return true;
  }
  return false;
}

// Appendix B: arcs below 2^28, at most 20 of them, and at most 100 characters.
bool is_large_identifier(const Place& place) {
  if (place.type != ValueType::kOid) return false;
  std::size_t run = 0;
  std::size_t arcs = 1;
  for (const std::uint8_t octet : place.content) {
    run = octet >= 0x80 ? run + 1 : 0;
    arcs += run == 0 ? 1 : 0;
    if (run >= 4) return true;
  }
  return arcs > 20 || (place.content.size() > 20 && der::oid_to_string(place.content).size() > 100);
}

bool is_very_large(const Place& place) {
  const bool is_count = is_one_of(place.last_step(), {"pathLenConstraint", "requireExplicitPolicy",
                                                      "inhibitPolicyMapping", "inhibitAnyPolicy"});
  const bool is_name = is_one_of(place.field, {"subject", "issuer"});
  const std::size_t most_items = is_name ? 12 : place.field.ends_with("xtensions") ? 24 : 100;
  return (is_count && place.number > 127) ||
         (place.items > most_items && place.field != "revokedCertificates") ||
         (place.type != ValueType::kStructure && place.content.size() > 4'096) ||
         is_large_identifier(place);
}

// 4.2 lists the eight that have to be recognised. Those of CRLs go with their features.
bool is_optional_and_critical(const Place& place) {
  if (place.last_step() != "critical") return false;
  return std::ranges::none_of(
      std::initializer_list<std::string_view>{
          "keyUsage", "certificatePolicies", "subjectAltName", "basicConstraints",
          "nameConstraints", "policyConstraints", "extKeyUsage", "inhibitAnyPolicy",
          "issuingDistributionPoint", "deltaCRLIndicator", "certificateIssuer"},
      [&place](std::string_view name) { return has_steps(place.field, name); });
}

bool is_plain_host(std::string_view host) {
  return x509::is_host_name(host) && host.find('.') != std::string_view::npos;
}

// Some libraries want to know the anchor's own status too.
bool leaves_anchor_in_doubt(const Look& look) {
  const Objects& objects = look.objects();
  const HeldCertificate& top = objects.path.back();
  const auto is_its = [&top](const HeldCrl& crl) { return same_name(crl.issuer, top.issuer); };
  const auto lists = [&](const HeldCrl& crl) {
    return is_its(crl) && crl.entries.any_of([&top](const x509::CrlEntry& entry) {
      return entry.serial_number == top.serial_number;
    });
  };
  const auto covers = [&](const HeldCrl& crl) {
    const auto& scope = crl.issuing_distribution_point;
    return is_its(crl) && !crl.is_delta() && (!scope || (scope->only_ca_certs && !scope->name));
  };
  return std::ranges::any_of(objects.crls, lists) ||
         (look.test_case.options.revocation == path::Revocation::kChain &&
          std::ranges::none_of(objects.crls, covers));
}

// An application that matches hosts in the commonName has reason to hold that to the subtrees.
bool constrains_target_without_host(const Look& look, const Editor& editor) {
  const auto is_host = [](const Place& place) { return place.field == "subjectAltName.dNSName"; };
  return std::ranges::none_of(editor.places(0), is_host) &&
         (with("nameConstraints.dNSName")(look, editor) ||
          (editor.find(0, "subjectAltName") == nullptr && with("nameConstraints")(look, editor)));
}

void add_inputs(std::vector<Leeway>& all) {
  for (const auto& [input, what, section] :
       std::initializer_list<std::tuple<const char*, const char*, const char*>>{
           {"strict", "in its strict mode", "6.2"},
           {"webpki", "under another profile than RFC 5280", "6.2"},
           {"purposes", "when it is asked for a purpose", "4.2.1.12"},
           {"key_usage", "when it is asked for a key usage", "4.2.1.3"},
           {"max_depth", "under a limit on their depth", "6.2"},
           {"signature_algorithms", "under a list of allowed algorithms", "6.2"},
           {"no_deltas", "when it is told not to use delta CRLs", "6.3.1"}}) {
    std::string id = input;
    std::ranges::replace(id, '_', '-');
    all.push_back({id, what, unowed(section), given(input)});
  }
}

void add_shapes(std::vector<Leeway>& all) {
  const auto path_has = [](auto holds) {
    return when([holds](const Look& look) { return any_two(look.objects().path, holds); });
  };
  all.insert(
      all.end(),
      {{"target-is-anchor", "whose target is itself an anchor", unowed("6.2"),
        when([](const Look& look) {
          return std::ranges::count(look.test_case.anchors, look.test_case.target) != 0;
        })},
       {"path-building", "that come with certificates which are not on the path", unowed("6.1"),
        when([](const Look& look) { return !look.objects().others.empty(); })},
       {"path.order", "whose intermediates are not in the order of the path", unowed("6.1"),
        path_has([](const HeldCertificate& a, const HeldCertificate& b) {
          return a.source.role == b.source.role && &a < &b && a.source.index > b.source.index;
        })},
       {"path.long", "of more than four intermediates", unowed("6.2"),
        when([](const Look& look) { return look.objects().path.size() > 6; })},
       {"path.shared-key", "in which two certificates have one key or key identifier",
        unowed("6.1"), path_has([](const HeldCertificate& a, const HeldCertificate& b) {
          return a.key_info.element.whole() == b.key_info.element.whole() ||
                 (a.subject_key_identifier &&
                  a.subject_key_identifier.whole == b.subject_key_identifier.whole);
        })},
       {"version.old", "with a certificate below version 3", unowed("4.1.2.1"),
        when([](const Look& look) {
          return std::ranges::any_of(look.objects().path,
                                     [](const auto& each) { return each.version() != 3; });
        })},
       {"target-is-ca", "whose target is a CA's certificate", unowed("6.2"),
        when([](const Look& look) { return look.objects().path.front().is_ca(); })}});
}

// Section 5 makes all but complete CRLs for a whole CA optional.
void add_revocation(std::vector<Leeway>& all) {
  const auto feature = [&all](const char* id, const char* what, const char* steps) {
    all.push_back({id, what, owed("6.3.3", id), with(steps)});
  };
  feature("revocation.delta", "with delta CRLs", "deltaCRLIndicator");
  for (const char* steps : {"onlySomeReasons", "cRLDistributionPoints.reasons"})
    feature("revocation.reasons", "with CRLs for only some reasons", steps);
  for (const char* steps : {"indirectCRL", "cRLIssuer", "certificateIssuer"})
    feature("revocation.indirect", "with indirect CRLs", steps);
  for (const char* steps : {"issuingDistributionPoint", "nameRelativeToCRLIssuer"})
    feature("revocation.scope", "with CRLs of a limited scope", steps);
  const auto crls_have = [](auto holds) {
    return when([holds](const Look& look) { return any_two(look.objects().crls, holds); });
  };
  all.insert(
      all.end(),
      {{"crl.several", "with several CRLs from one issuer", unowed("6.3.3"),
        crls_have([](const HeldCrl& a, const HeldCrl& b) {
          return a.is_delta() == b.is_delta() && same_name(a.issuer, b.issuer);
        })},
       {"delta.unannounced", "with a delta CRL that no freshestCRL points to", unowed("6.3.3"),
        [](const Look& look, const Editor& editor) {
          return with("deltaCRLIndicator")(look, editor) && !with("freshestCRL")(look, editor);
        }},
       {"revocation.signer", "whose CRL is signed with another key than the certificate",
        owed("6.3.3", "revocation.signer"), when([](const Look& look) {
          return std::ranges::any_of(look.objects().crls, [&look](const HeldCrl& crl) {
            return std::ranges::any_of(look.objects().path, [&crl](const HeldCertificate& each) {
              return same_name(each.issuer, crl.issuer) && each.authority_key_identifier &&
                     each.authority_key_identifier.whole != crl.authority_key_identifier.whole;
            });
          });
        })},
       // 6.3.3 (a) says what to do before and after nextUpdate, and nothing of the second itself.
       {"nextUpdate.boundary", "at exactly a CRL's nextUpdate", unowed("6.3.3"),
        when([](const Look& look) {
          return std::ranges::any_of(look.objects().crls, [&look](const HeldCrl& crl) {
            return crl.next_update.valid && crl.next_update.seconds == look.test_case.options.time;
          });
        })},
       {"crl.negative-serial", "whose CRL lists a negative serial number", unowed("4.1.2.2"),
        with("userCertificate", [](const Place& place) { return place.number < 0; })},
       {"anchor.status", "whose anchor is revoked, or covered by no CRL", unowed("6.2"),
        when(leaves_anchor_in_doubt)},
       {"crl.issuerAltName", "whose CRL is tied to the certificate by issuerAltName",
        unowed("4.2.1.7"), [](const Look& look, const Editor& editor) {
          return !look.objects().crls.empty() && with("issuerAltName")(look, editor);
        }}});
}

void add_names(std::vector<Leeway>& all) {
  using enum x509::NameForm;
  for (const x509::NameForm form : {kDnsName, kRfc822Name, kUri, kIpAddress}) {
    const std::string id = fmt::format("nameConstraints.{}", to_string(form));
    all.push_back({id, fmt::format("with constraints on {}", to_string(form)), owed("4.2.1.10", id),
                   with(id)});
  }
  for (const x509::NameForm form : {kOtherName, kX400Address, kEdiPartyName, kRegisteredId}) {
    all.push_back({"generalName.rare-form", "with a form of name that RFC 5280 gives no meaning",
                   unowed("4.2.1.6"), with(std::string(to_string(form)))});
  }
  const auto undefined = [&all](const char* steps, bool (*holds)(std::string_view)) {
    all.push_back({"generalName.undefined",
                   "with a name or a constraint whose meaning RFC 5280 leaves open",
                   unowed("4.2.1.6"), with_text(steps, holds)});
  };
  undefined("nameConstraints", [](std::string_view base) { return base.empty(); });
  all.push_back(all.back());
  all.back().is_in = when([](const Look& look) {
    return has_finding(look.strict(), Rule::kExtNameConstraintsIpHostBits);
  });
  undefined("nameConstraints.dNSName", [](std::string_view base) { return base.starts_with('.'); });
  undefined("dNSName", [](std::string_view host) {
    return host.find('*') != std::string_view::npos || host.ends_with('.');
  });
  undefined("rfc822Name", [](std::string_view mailbox) {
    return mailbox.find_first_of("\"[") != std::string_view::npos;
  });
  undefined("subjectAltName.uniformResourceIdentifier", [](std::string_view text) {
    const auto uri = x509::parse_uri(text);
    return !uri || !x509::is_host_name(uri->host);
  });
  all.insert(
      all.end(),
      {{"name-check.unusual", "when it is asked for an unusual name", unowed("4.2.1.6"),
        when([](const Look& look) {
          return std::ranges::any_of(look.test_case.options.peer_names, [](const auto& asked) {
            const std::string host = asked.value.substr(asked.value.rfind('@') + 1);
            return asked.form != kIpAddress &&
                   (!is_plain_host(host) || host.find("xn--") != std::string::npos ||
                    asked.value.starts_with('"'));
          });
        })},
       {"nameConstraints.no-host", "whose target has no dNSName, below name constraints",
        unowed("4.2.1.10"), constrains_target_without_host},
       {"commonName.host", "with a commonName that looks like a host", unowed("4.2.1.10"),
        with_text("subject.commonName",
                  [](std::string_view name) { return name.find_first_of(".:") != name.npos; })},
       {"name.optional", "with an attribute or a type of string that need not be known",
        unowed("7.1"), where([](const Place& place) {
          return is_attribute_value(place) &&
                 (is_optional_attribute(place) ||
                  (is_required_string(place.tag) && std::ranges::count(place.content, 0) != 0));
        })}});
}

// A CA that may sign OCSP responses needs digitalSignature (4.2.1.3).
bool answers_for_its_own(const Look& look, const HeldCertificate& ca) {
  return !look.objects().responses.empty() &&
         (&ca == look.objects().path.data() + 1 ||
          look.test_case.options.revocation == path::Revocation::kChain);
}

void add_extensions(std::vector<Leeway>& all) {
  const auto usages_are_unusual = [](const Look& look) {
    using namespace x509::key_usage;
    return std::ranges::any_of(look.objects().path, [&look](const HeldCertificate& each) {
      const unsigned of_ca =
          kKeyCertSign | kCrlSign | (answers_for_its_own(look, each) ? kDigitalSignature : 0);
      return each.key_usage && each.key_usage->mask() != (each.is_ca() ? of_ca : kDigitalSignature);
    });
  };
  all.insert(
      all.end(),
      {{"extension.critical", "with a critical extension that need not be recognised",
        unowed("4.2"), where(is_optional_and_critical)},
       {"policies.mappings", "with policy mappings", owed("6.1.4", "policies.mappings"),
        with("policyMappings")},
       {"policies.mappings", "with policy mappings", owed("6.1.4", "policies.mappings"),
        with("inhibitPolicyMapping")},
       {"policies.critical-qualifier", "with qualifiers in critical policies", unowed("4.2.1.4"),
        [](const Look& look, const Editor& editor) {
          return with("certificatePolicies.critical")(look, editor) &&
                 with("policyQualifiers")(look, editor);
        }},
       // It may be used to choose the issuer, and how to build paths is left open.
       {"authorityKeyIdentifier.issuer-serial",
        "that name their issuer's certificate by its number", unowed("4.2.1.1"),
        with("authorityCertSerialNumber")},
       {"keyUsage.unusual", "with an unusual keyUsage", unowed("4.2.1.3"),
        when(usages_are_unusual)},
       {"extKeyUsage.other", "with an extKeyUsage that lacks serverAuth", unowed("4.2.1.12"),
        when([](const Look& look) {
          return std::ranges::any_of(look.objects().path, [](const HeldCertificate& each) {
            return each.extended_key_usage && !each.lists_purpose(oid::kServerAuth);
          });
        })},
       // A parser may know its type, where Dervish cannot tell whether the value is of it.
       {"extension.foreign", "with an extension that another standard defines", unowed("4.2"),
        [](const Look& look, const Editor& editor) {
          const auto is_foreign = [](const Place& place) {
            return place.field.ends_with("unknownExtension.extnID") &&
                   is_known_extension(place.content);
          };
          return look.test_case.parses_only &&
                 (has_finding(look.strict(), Rule::kExtUnknownNotDer) ||
                  any_place(editor, is_foreign));
        },
        true},
       {"size", "with a very large identifier, count, name or list", unowed("B"),
        where(is_very_large), true}});
}

const std::vector<Leeway>& leeways() {
  static const std::vector<Leeway> kAll = [] {
    std::vector<Leeway> all{
        {std::string(kNonconforming), "that do not conform", unowed("6.1"),
         when([](const Look& look) { return nonconformity_in(look).has_value(); })},
        {"advice", "with what the specifications advise against", unowed("6.1"),
         when([](const Look& look) { return find_finding(look.strict(), is_advice) != nullptr; })},
        {"algorithm", "with other keys or signatures than ECDSA on P-256", unowed("1"),
         has_unusual_algorithm, true}};
    for (const auto add :
         {add_shapes, add_revocation, add_ocsp_leeways, add_names, add_extensions, add_inputs})
      add(all);
    all.push_back({std::string(kOfAnchor), "for something in the anchor's own certificate",
                   unowed("6.2"), has_unusual_anchor});
    // Rows of one id are one leeway.
    for (auto each = all.end() - 1; each != all.begin(); --each) {
      Leeway& before = *(each - 1);
      if (before.id != each->id) continue;
      before.is_in = [a = before.is_in, b = each->is_in](const Look& look, const Editor& editor) {
        return a(look, editor) || b(look, editor);
      };
      each = all.erase(each);
    }
    return all;
  }();
  return kAll;
}

}  // namespace

const Leeway* find_leeway(std::string_view id) {
  const auto found = std::ranges::find(leeways(), id, &Leeway::id);
  return found == leeways().end() ? nullptr : &*found;
}

std::vector<const Leeway*> leeways_in(const Look& look, const Survey& survey) {
  const Editor editor(look.test_case);
  std::vector<const Leeway*> found;
  for (const Leeway& each : leeways()) {
    // Every chain is given what the library needs.
    const bool is_needed = each.id == "purposes" && survey.needs[kPurpose];
    // The others are about what a verifier does with a value, and not about reading it.
    if (look.test_case.parses_only &&
        !is_one_of(each.id, {kNonconforming, "advice", "algorithm", "size", "generalName.rare-form",
                             "name.optional", "extension.foreign"}))
      continue;
    if (!is_needed && !survey.owes(each.duty) && each.is_in(look, editor)) found.push_back(&each);
  }
  return found;
}

const Leeway* excuse_for_rejecting(const Look& reproducer, std::span<const SharedLook> cures,
                                   const Survey& survey) {
  // RFC 4055 3.1 forbids a signer to spell out these defaults, and yet has every verifier take
  // them.
  const auto takes_it_without_default = [](const SharedLook& cure) {
    const auto is_pss = [](const Place& place) { return place.content == oid::kRsassaPss.bytes(); };
    return cure->strict().accepted &&
           with("signature.algorithm", is_pss)(*cure, Editor(cure->test_case));
  };
  if (const auto fault = nonconformity_in(reproducer);
      fault && fault->rule == Rule::kSignaturePssDefaultEncoded &&
      fault->source.role != Role::kAnchor && std::ranges::any_of(cures, takes_it_without_default))
    return nullptr;
  // Advice is given on much. It excuses only if the library is never right in spite of it, and is
  // right once it is followed with nothing taken away.
  const auto extensions_in = [](const Look& look) {
    std::size_t count = 0;
    for (const path::Source source : look.test_case.sources())
      count += static_cast<std::size_t>(std::ranges::count(
          places_in(look.test_case.object(source), source.role), true, &Place::is_extension));
    return count;
  };
  const auto is_heeded = [&](const path::PathFinding& finding) {
    const auto has_it = [&](const SharedLook& cure) {
      return has_finding(cure->strict(), finding.rule);
    };
    const auto is_whole = [&](const SharedLook& cure) {
      return extensions_in(*cure) >= extensions_in(reproducer);
    };
    return is_advice(finding) && std::ranges::none_of(cures, has_it) &&
           std::ranges::any_of(cures, is_whole);
  };
  for (const Leeway* each : leeways_in(reproducer, survey)) {
    if (each->id != "advice" || find_finding(reproducer.strict(), is_heeded) != nullptr)
      return each;
  }
  return nullptr;
}

std::optional<path::PathFinding> nonconformity_in(const Look& look) {
  // These two are advice in the catalogue, as no verifier is told to act; but the text forbids
  // them.
  const path::PathFinding* found = find_finding(look.strict(), [](const path::PathFinding& each) {
    return !is_respelling(each.rule) &&
           (each.kind != Kind::kAdvice || each.rule == Rule::kExtEkuNoConsistentPurpose ||
            each.rule == Rule::kGeneralNameDnsUnassigned);
  });
  if (found != nullptr) return *found;
  // A CRL or a response that Dervish sets aside leaves no finding on the path.
  for (const path::Source source : look.test_case.sources()) {
    if (is_certificate(source.role) || look.test_case.options.revocation == path::Revocation::kOff)
      continue;
    if (auto fault = first_fault(look.test_case, source, false)) return fault;
  }
  return std::nullopt;
}

bool needs_optional_matching(const Editor& editor) {
  std::vector<std::pair<const Place*, std::string>> values;
  any_place(editor, [&values](const Place& place) {
    if (!is_attribute_value(place)) return false;
    const auto text = der::decode_string(der::Tag::from_octet(place.tag), place.content);
    std::string loose = text ? x509::lower_case(der::to_utf8(*text)) : "";
    std::erase_if(loose, [](char c) { return c <= ' ' || c > '~'; });
    values.emplace_back(&place, std::move(loose));
    return values.size() > 64;
  });
  return any_two(values, [](const auto& a, const auto& b) {
    return is_optional_attribute(*a.first) && a.first->last_step() == b.first->last_step() &&
           a.first->element != b.first->element && a.second == b.second;
  });
}

bool is_known_extension(Bytes id) {
  const std::string dotted = der::oid_to_string(id);
  constexpr std::array<std::string_view, 5> kArcs{"1.3.6.1.5.5.7.1.", "1.3.6.1.5.5.7.48.1.",
                                                  "2.16.840.1.113730.", "1.3.6.1.4.1.11129.2.",
                                                  "1.3.6.1.4.1.311."};
  constexpr std::uint8_t kLastOfX509 = 75;
  return (dotted.starts_with("2.5.29.") && id.size() == 3 && id[2] <= kLastOfX509) ||
         std::ranges::any_of(kArcs,
                             [&dotted](std::string_view arc) { return dotted.starts_with(arc); });
}

}  // namespace dervish::differential
