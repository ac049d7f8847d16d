// CRLs: their entries, scopes, deltas and signers, and the distribution points that lead to them.
#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/mutation/signing.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

using conformance::Case;

// Section 5 makes all but complete CRLs for a whole CA optional, so each trait names its feature.
class CrlTraits {
 public:
  CrlTraits(Scene& scene, path::Source source) : scene_(scene), source_(source) {}

  Trait& add(Stage stage, std::string key, std::string what, std::string field,
             std::string_view feature, Rule rule, Bytes part = {}) {
    Trait trait{.stage = stage,
                .key = std::move(key),
                .what = std::move(what),
                .field = std::move(field),
                .source = source_,
                .area = area::kRevocation,
                .rule = rule,
                .duty = owed("6.3.3")};
    if (!feature.empty()) {
      const std::string id = fmt::format("revocation.{}", feature);
      trait.duty.given = id.substr(0, id.find('.', sizeof "revocation"));
      trait.uses = {trait.duty.given, id};
    }
    if (!part.empty()) trait.undos = {scene_.drop(source_, part)};
    return scene_.add(std::move(trait), part);
  }

  void add_point_name(const x509::DistributionPointName& name, const std::string& field) {
    if (name.relative_name) {
      add(Stage::kValue, "distributionPoint.relative",
          "a distribution point named relative to the CRL's issuer",
          field + ".nameRelativeToCRLIssuer", "scope.relative", Rule::kRevocationOutOfScope);
    }
    scene_.add_items({.stage = Stage::kItem,
                      .key = "distributionPoint.several-names",
                      .what = "a distribution point with several names",
                      .field = field + ".fullName",
                      .source = source_,
                      .area = area::kRevocation,
                      .rule = Rule::kRevocationOutOfScope,
                      .duty = owed("6.3.3", "revocation.scope")},
                     items_of(name.full_name));
  }

 private:
  Scene& scene_;
  path::Source source_;
};

void add_respelt_issuer(Scene& scene, path::Source source, const x509::GeneralNames& names) {
  for (const x509::GeneralName& each : names) {
    if (each.form() != x509::NameForm::kDirectoryName) continue;
    const x509::Name name = each.directory_name();
    for (const HeldCertificate& holder : scene.objects.path) {
      if (name.whole() == holder.issuer.whole() || !same_name(name, holder.issuer)) continue;
      return add_respelling(scene,
                            {.field = "certificateIssuer",
                             .source = source,
                             .area = area::kRevocation,
                             .rule = Rule::kRevocationRevoked,
                             .duty = owed("7.1", "revocation.indirect"),
                             .undos = {scene.put(source, name.whole(), holder.issuer.whole())}},
                            "a certificateIssuer that matches the certificate's issuer", name,
                            holder.issuer);
    }
  }
}

void add_entries(Scene& scene, const HeldCrl& crl) {
  CrlTraits traits(scene, crl.source);
  const std::vector<Bytes> items = items_of(crl.entries);
  scene.add_items({.stage = Stage::kItem,
                   .key = "crl.several-entries",
                   .what = "a CRL with several entries",
                   .field = "revokedCertificates",
                   .source = crl.source,
                   .area = area::kRevocation,
                   .rule = Rule::kRevocationRevoked,
                   .duty = owed("6.3.3")},
                  items);
  if (items.size() > Scene::kMostLookedInto) return;
  for (const x509::CrlEntry& entry : crl.entries) {
    const HeldCertificate& top = scene.objects.path.back();
    if (top.source.role == path::Role::kAnchor && entry.serial_number == top.serial_number &&
        same_name(top.issuer, crl.issuer)) {
      traits
          .add(Stage::kValue, "anchor.revoked", "a CRL that lists the anchor",
               "revokedCertificates", "", Rule::kRevocationRevoked, entry.element.whole())
          .duty = unowed("6.2");
    }
    const x509::CrlEntryExtensions extensions = entry.decode_extensions();
    if (entry.serial_number.negative()) {
      Trait& trait =
          traits.add(Stage::kValue, "crl.negative-serial", "an entry with a negative serial number",
                     "revokedCertificates.userCertificate", "", Rule::kRevocationRevoked);
      trait.duty = unowed("4.1.2.2");
      trait.undos = {everywhere(entry.serial_number.whole(), build::integer(0x7001))};
    }
    if (extensions.certificate_issuer) {
      add_respelt_issuer(scene, crl.source, *extensions.certificate_issuer);
      for (const x509::GeneralName& name : *extensions.certificate_issuer) {
        if (name.form() == x509::NameForm::kDirectoryName) continue;
        traits.add(Stage::kValue, "certificateIssuer.other-form",
                   "a certificateIssuer that has a name other than a directoryName",
                   "certificateIssuer", "indirect", Rule::kRevocationRevoked, name.whole());
      }
      traits.add(Stage::kValue, "certificateIssuer", "an entry that names the certificate's issuer",
                 "certificateIssuer", "indirect", Rule::kRevocationRevoked,
                 extensions.certificate_issuer.whole);
    }
    if (extensions.reason_code) {
      const x509::CrlReason reason = extensions.reason();
      const bool special =
          reason == x509::CrlReason::kCertificateHold || reason == x509::CrlReason::kRemoveFromCrl;
      traits.add(Stage::kValue,
                 special ? fmt::format("reasonCode.{}", to_string(reason)) : "reasonCode",
                 special ? fmt::format("an entry with the reason {}", to_string(reason))
                         : "an entry with a reasonCode",
                 "reasonCode", reason == x509::CrlReason::kRemoveFromCrl ? "delta.release" : "",
                 Rule::kRevocationRevoked, extensions.reason_code.whole);
    }
    if (entry.revocation_date.valid && entry.revocation_date.seconds >= scene.now()) {
      Trait& trait = traits.add(Stage::kValue, "revocationDate.future",
                                "a revocationDate that is not in the past",
                                "revokedCertificates.revocationDate", "", Rule::kRevocationRevoked);
      trait.undos = {scene.put(crl.source, entry.revocation_date.whole(),
                               build::moment(scene.now() - 30 * build::kDay))};
    }
    if (items.size() == 1) {
      traits
          .add(Stage::kPart, "crl.entry", "a CRL with an entry", "revokedCertificates", "",
               Rule::kRevocationRevoked, entry.element.whole())
          .uses = {"revocation.entries"};
    }
  }
}

void add_scope(Scene& scene, const HeldCrl& crl) {
  if (!crl.issuing_distribution_point) return;
  const x509::IssuingDistributionPoint& scope = *crl.issuing_distribution_point;
  CrlTraits traits(scene, crl.source);
  traits.add_point_name(scope.name, "issuingDistributionPoint.distributionPoint");
  for (const x509::GeneralName& name : scope.name.full_name) {
    const auto is_alternative = [&name](const HeldCertificate& each) {
      return each.issuer_alt_name && each.issuer_alt_name->any_of([&name](const auto& other) {
        return other.whole() == name.whole();
      });
    };
    const bool own = name.form() == x509::NameForm::kDirectoryName &&
                     same_name(name.directory_name(), crl.issuer);
    if (!own && std::ranges::none_of(scene.objects.path, is_alternative)) continue;
    // The end of 6.3.3 gives every certificate a distribution point with its issuer's names.
    traits.add(
        Stage::kValue,
        own ? "issuingDistributionPoint.issuer-name" : "issuingDistributionPoint.issuerAltName",
        own ? "a CRL whose distribution point is its issuer's name"
            : "a CRL whose distribution point is in the certificate's issuerAltName",
        "issuingDistributionPoint.distributionPoint", "scope.issuer-name",
        Rule::kRevocationOutOfScope);
    // But a verifier need not know issuerAltName, which 4.2.1.7 keeps out of path validation.
    if (!own) scene.traits.back().duty = unowed("4.2.1.7");
    break;
  }
  constexpr auto kFields = std::to_array<std::pair<const char*, const char*>>(
      {{"distributionPoint", "scope.name"},
       {"onlyContainsUserCerts", "scope.users"},
       {"onlyContainsCACerts", "scope.cas"},
       {"onlySomeReasons", "reasons"},
       {"indirectCRL", "indirect"},
       {"onlyContainsAttributeCerts", "scope.attributes"}});
  const std::vector<Bytes> items = items_of(scope.element);
  // The name is the least unusual of them.
  for (auto item = items.rbegin(); item != items.rend(); ++item) {
    const std::size_t number = (*item)[0] & der::Tag::kHighForm;
    if (number >= kFields.size()) continue;
    const auto& [name, feature] = kFields.at(number);
    const std::string field = fmt::format("issuingDistributionPoint.{}", name);
    traits
        .add(Stage::kPart, field,
             fmt::format("a CRL with {} in its issuingDistributionPoint", name), field, feature,
             Rule::kRevocationOutOfScope, *item)
        .uses.emplace_back("revocation.scope");
  }
}

// A library that sorts CRLs by their reasons first may take such a delta for a complete CRL. It
// then misses any fault of the others, so this goes before them all.
void add_delta_reasons(Scene& scene, const HeldCrl& delta) {
  const auto reasons_of = [](const HeldCrl& crl) {
    return crl.issuing_distribution_point.value_or(x509::IssuingDistributionPoint())
        .only_some_reasons.whole();
  };
  if (reasons_of(delta).empty()) return;
  std::vector<Edit> all;
  std::vector<Edit> deltas;
  std::vector<Edit> omissions;
  bool partitioned = false;
  for (const HeldCrl& each : std::vector(scene.objects.crls.rbegin(), scene.objects.crls.rend())) {
    if (reasons_of(each).empty()) continue;
    partitioned = partitioned || reasons_of(each) != reasons_of(delta);
    all.push_back(scene.drop(each.source, reasons_of(each)));
    if (!each.is_delta()) continue;
    deltas.push_back(all.back());
    omissions.push_back(leave_out(each.source));
  }
  Trait& trait =
      CrlTraits(scene, delta.source)
          .add(Stage::kFault, "delta.reasons", "a delta CRL whose scope lists reasons",
               "issuingDistributionPoint.onlySomeReasons", "delta.corner", Rule::kRevocationNoCrl);
  trait.uses.emplace_back("revocation.reasons");
  // Partitions that lost their reasons would become rivals.
  if (!partitioned) trait.undos.push_back(all_of(all));
  trait.undos.insert(trait.undos.end(), {all_of(deltas), all_of(omissions)});
}

void add_delta(Scene& scene, const HeldCrl& delta) {
  CrlTraits traits(scene, delta.source);
  const auto describe = [&traits](const char* key, const char* what, const char* field) {
    traits.add(Stage::kValue, fmt::format("delta.{}", key), what, field, "delta.corner",
               Rule::kRevocationNoCrl);
  };
  if (!scene.options.use_deltas) {
    describe("turned-off", "a delta CRL that the caller has asked it not to use",
             "deltaCRLIndicator");
    scene.traits.back().duty = unowed("6.3.1");
  }
  const auto stale = [&scene](const x509::Crl& crl) {
    return crl.next_update.valid && crl.next_update.seconds < scene.now();
  };
  if (const bool early = delta.this_update.seconds > scene.now(); early || stale(delta)) {
    describe("not-current", "a delta CRL that is expired or not yet valid",
             early ? "thisUpdate" : "nextUpdate");
    scene.traits.back().undos = {
        scene.put(delta.source, (early ? delta.this_update : delta.next_update).whole(),
                  build::moment(scene.now() + (early ? -2 : 2) * build::kDay))};
  }
  // A delta that is set aside leaves no finding, so this is not among the faults.
  if (!conformance::mutation::has_foreign_issuer(scene.test) &&
      !conformance::mutation::signer_of(scene.test, delta.source)) {
    Trait& trait =
        traits.add(Stage::kFault, "delta.signature", "a delta CRL whose signature does not verify",
                   "signatureValue", "delta.corner", Rule::kRevocationCrlSignature);
    trait.duty = unowed("6.3.3");
    trait.uses.emplace_back("revocation.signature");
    trait.undos = {
        [source = delta.source](Case& made) { conformance::mutation::sign_plainly(made, source); }};
  }
  bool has_complete = false;
  for (const HeldCrl& other : scene.objects.crls) {
    if (&other == &delta || !same_name(other.issuer, delta.issuer)) continue;
    if (other.is_delta()) {
      // Which of them it takes may turn on anything in either.
      describe("several", "several delta CRLs", "deltaCRLIndicator");
      scene.traits.back().stage = Stage::kFault;
      scene.traits.back().duty = unowed("6.3.3");
      scene.traits.back().undos = {leave_out(delta.source)};
      continue;
    }
    has_complete = true;
    if (stale(other))
      describe("stale-base", "an expired CRL that a delta CRL brings up to date", "nextUpdate");
    if (other.issuing_distribution_point.whole != delta.issuing_distribution_point.whole ||
        other.authority_key_identifier.whole != delta.authority_key_identifier.whole) {
      describe("other-series", "a delta CRL of another scope or key than the complete CRL",
               "issuingDistributionPoint");
    } else if (!other.number || !delta.number || !delta.base_number ||
               *other.number != *delta.base_number || *delta.number <= *other.number) {
      describe("numbers", "a delta CRL whose numbers do not follow straight on the complete CRL's",
               "deltaCRLIndicator");
    }
  }
  if (!has_complete) {
    describe("alone", "a delta CRL without a complete one", "deltaCRLIndicator");
    scene.traits.back().stage = Stage::kPart;
    scene.traits.back().undos = {leave_out(delta.source)};
  }
  const auto announces = [](const auto& object) { return object.freshest_crl.present(); };
  if (has_complete && std::ranges::none_of(scene.objects.path, announces) &&
      std::ranges::none_of(scene.objects.crls, announces)) {
    // 6.3.3 (a) fetches a delta only where freshestCRL points to one.
    describe("unannounced", "a delta CRL that no freshestCRL points to", "freshestCRL");
    scene.traits.back().duty = unowed("6.3.3");
    scene.traits.back().undos = {
        set_extension({}, build::freshest_crl({build::distribution_point(
                              build::full_name({build::uri_name("http://example.com/")}))}))};
  }
  traits
      .add(Stage::kPart, "delta", "a delta CRL", "deltaCRLIndicator", "delta",
           Rule::kRevocationNoCrl)
      .undos = {leave_out(delta.source)};
}

// A valid case in which a CRL lists a certificate of the path, and a later one does not.
void add_superseded_entry(Scene& scene, const HeldCrl& crl) {
  const auto is_rival = [&crl](const HeldCrl& other) {
    return &other != &crl && !other.is_delta() && same_name(other.issuer, crl.issuer);
  };
  if (crl.is_delta() || !scene.look.own().accepted ||
      std::ranges::none_of(scene.objects.crls, is_rival))
    return;
  for (const x509::CrlEntry& entry : crl.entries) {
    const auto is_listed = [&](const HeldCertificate& each) {
      return each.serial_number == entry.serial_number && same_name(each.issuer, crl.issuer);
    };
    if (std::ranges::none_of(scene.objects.path, is_listed)) continue;
    const bool is_tie = std::ranges::any_of(scene.objects.crls, [&](const HeldCrl& other) {
      return is_rival(other) && other.this_update.whole() == crl.this_update.whole();
    });
    CrlTraits(scene, crl.source)
        .add(Stage::kFault, "crl.superseded-entry",
             is_tie ? "a CRL that lists the certificate, beside one with the same thisUpdate and a "
                      "higher number that does not"
                    : "a CRL that lists the certificate, beside the current one that does not",
             "revokedCertificates", "", Rule::kRevocationRevoked, entry.element.whole())
        .duty = unowed("6.3.3");
    return;
  }
}

bool could_sign(const x509::Certificate& signer, const x509::Crl& crl) {
  const auto& wanted = crl.authority_key_identifier;
  return same_name(signer.subject, crl.issuer) &&
         (!wanted || !signer.subject_key_identifier ||
          signer.subject_key_identifier->content() == wanted->key_identifier.content());
}

// It is false where the keys are not test keys, since nothing is known then.
bool is_badly_signed(const Scene& scene, const HeldCrl& crl) {
  const auto signer = conformance::mutation::signer_of(scene.test, crl.source);
  bool bad = true;
  scene.for_each_certificate([&](const HeldCertificate& each) {
    if (!same_name(each.subject, crl.issuer)) return;
    const auto key = conformance::mutation::key_of(each.encoded);
    bad = bad && key && (!signer || signer->key != *key);
  });
  return bad;
}

// The certificates that could have signed the CRL, and whether others could stand in for it.
void add_standing(Scene& scene, const HeldCrl& crl) {
  CrlTraits traits(scene, crl.source);
  const auto signs = [&crl](const HeldCertificate& each) { return could_sign(each, crl); };
  const auto& path = scene.objects.path;
  bool by_issuer = true;  // For each certificate that it covers, this CRL or another is.
  bool covers = false;
  for (std::size_t index = 0; index + 1 < path.size(); ++index) {
    if (!same_name(path[index].issuer, crl.issuer)) continue;
    covers = true;
    by_issuer = by_issuer && std::ranges::any_of(scene.objects.crls, [&](const HeldCrl& each) {
                  return could_sign(path[index + 1], each);
                });
  }
  const auto others = std::ranges::count_if(scene.objects.crls, [&crl](const HeldCrl& other) {
    return !other.is_delta() && same_name(other.issuer, crl.issuer);
  });
  if (covers && (!by_issuer || (others > 1 && std::ranges::any_of(scene.objects.others, signs)))) {
    traits.add(Stage::kItem, "crl.separate-signer",
               "a CRL signed with another key than the certificate", "authorityKeyIdentifier",
               "signer", Rule::kRevocationCrlSignature);
  }
  if (crl.is_delta() || (covers && others == 1)) return;
  Trait& trait =
      covers ? traits.add(Stage::kFault, "crl.several", "several CRLs from one issuer", "crls", "",
                          Rule::kRevocationNoCrl)
             : traits.add(Stage::kPart, "crl.unrelated", "a CRL for certificates off the path",
                          "crls", "", Rule::kRevocationNoCrl);
  // The RFC does not say how to choose among them. Those for different scopes are no rivals,
  // though.
  const bool partition = std::ranges::none_of(scene.objects.crls, [&crl](const HeldCrl& other) {
    return &other != &crl && !other.is_delta() && same_name(other.issuer, crl.issuer) &&
           (!other.issuing_distribution_point.present() ||
            !crl.issuing_distribution_point.present() ||
            other.issuing_distribution_point.whole == crl.issuing_distribution_point.whole);
  });
  const auto is_spoilt = [&](const HeldCrl& each) {
    return !each.is_delta() && same_name(each.issuer, crl.issuer) && is_badly_signed(scene, each);
  };
  if (covers && scene.objects.crls.size() <= Scene::kMostLookedInto &&
      std::ranges::any_of(scene.objects.crls, is_spoilt)) {
    trait.what = "a CRL whose signature does not verify, beside another from that issuer";
  }
  if (covers && partition) trait.stage = Stage::kSwitch;
  trait.duty = unowed("6.3.3");
  trait.undos = {leave_out(crl.source)};
  trait.mark = std::hash<std::string_view>()(as_text(crl.encoded));
}

void add_points(Scene& scene, const HeldCertificate& holder) {
  if (!holder.crl_distribution_points) return;
  CrlTraits traits(scene, holder.source);
  const std::vector<Bytes> items = items_of(*holder.crl_distribution_points);
  scene.add_items({.stage = Stage::kItem,
                   .key = "cRLDistributionPoints.several",
                   .what = "several distribution points",
                   .field = "cRLDistributionPoints",
                   .source = holder.source,
                   .area = area::kRevocation,
                   .rule = Rule::kRevocationOutOfScope,
                   .duty = owed("6.3.3", "revocation.scope")},
                  items);
  if (items.size() > Scene::kMostLookedInto) return;
  for (const x509::DistributionPoint& point : *holder.crl_distribution_points) {
    traits.add_point_name(point.name, "cRLDistributionPoints.distributionPoint");
    if (point.crl_issuer && !point.name) {
      traits.add(Stage::kValue, "cRLDistributionPoints.only-cRLIssuer",
                 "a distribution point that has only a cRLIssuer",
                 "cRLDistributionPoints.cRLIssuer", "indirect.unnamed",
                 Rule::kRevocationOutOfScope);
    }
    if (point.reasons) {
      traits.add(Stage::kPart, "cRLDistributionPoints.reasons",
                 "a distribution point for only some reasons", "cRLDistributionPoints.reasons",
                 "reasons", Rule::kRevocationReasonsUncovered, point.reasons.whole());
    }
    if (point.crl_issuer) {
      traits.add(Stage::kPart, "cRLDistributionPoints.cRLIssuer",
                 "a distribution point with a cRLIssuer", "cRLDistributionPoints.cRLIssuer",
                 "indirect", Rule::kRevocationSignerUntrusted, point.crl_issuer.whole());
    }
  }
}

// How the points of a certificate stand to that of a CRL from its issuer.
void add_pairing(Scene& scene, const HeldCertificate& holder, const HeldCrl& crl) {
  const x509::IssuingDistributionPoint scope =
      crl.issuing_distribution_point.value_or(x509::IssuingDistributionPoint());
  const Buffer elsewhere = build::full_name({build::uri_name("http://example.net/elsewhere.crl")});
  const auto add = [&](path::Source source, const char* key, const char* what, const char* field,
                       Edit undo) {
    CrlTraits(scene, source)
        .add(Stage::kValue, key, what, field, "scope.pairing", Rule::kRevocationOutOfScope)
        .undos = {std::move(undo)};
  };
  if (!holder.crl_distribution_points.present() && scope.name && !scene.look.own().accepted) {
    add(holder.source, "cRLDistributionPoints.absent",
        "a certificate without cRLDistributionPoints, whose CRL names a distribution point",
        "cRLDistributionPoints",
        set_extension(holder.source,
                      build::crl_distribution_points({build::distribution_point(elsewhere)})));
  }
  if (!holder.crl_distribution_points) return;
  for (const x509::DistributionPoint& point : *holder.crl_distribution_points) {
    for (const x509::GeneralName& name : point.name.full_name) {
      if (!crl.issuing_distribution_point.present() && !crl.is_delta()) {
        add(crl.source, "issuingDistributionPoint.absent",
            "a CRL without issuingDistributionPoint, for a certificate that names a distribution "
            "point",
            "issuingDistributionPoint",
            set_extension(crl.source, build::issuing_distribution_point(
                                          {.name = build::full_name({name.whole()})})));
        scene.traits.back().duty.given.clear();
        scene.traits.back().uses.clear();
        return;
      }
      const auto is_near = [&name](const x509::GeneralName& other) {
        return other.whole() != name.whole() &&
               x509::equal_ignoring_case(as_text(other.whole()), as_text(name.whole()));
      };
      if (!scope.name.full_name.any_of(is_near)) continue;
      add(holder.source, "distributionPoint.case",
          "distribution points in the certificate and the CRL that differ only in case",
          "cRLDistributionPoints.distributionPoint",
          scene.put(holder.source, name.whole(),
                    scene.look.own().accepted
                        ? scope.name.full_name.begin()->whole().copy()
                        : build::text(name.tag(), "other" + std::string(name.text()))));
      scene.traits.back().duty = unowed("6.3.3");
    }
  }
}

// Some libraries want to know the anchor's own status too, as 6.2 allows.
void add_uncovered_anchor(Scene& scene) {
  if (!scene.look.own().accepted) return;
  const HeldCertificate& top = scene.objects.path.back();
  const bool is_target = std::ranges::count(scene.test.anchors, scene.test.target) != 0;
  const auto covers = [&top](const HeldCrl& crl) {
    const auto& scope = crl.issuing_distribution_point;
    return same_name(crl.issuer, top.issuer) && !crl.is_delta() &&
           (!scope || (scope->only_ca_certs && items_of(scope->element).size() == 1));
  };
  const path::Revocation asked = scene.options.revocation;
  if (is_target ? asked == path::Revocation::kOff
                : asked != path::Revocation::kChain || top.source.role != path::Role::kAnchor ||
                      std::ranges::any_of(scene.objects.crls, covers))
    return;
  scene.add({.stage = Stage::kFault,
             .key = "anchor.no-crl",
             .what = "no CRL that it can use for the anchor itself",
             .field = "crls",
             .area = area::kRevocation,
             .rule = Rule::kRevocationNoCrl,
             .duty = unowed("6.2"),
             .undos = {[is_target](Case& made) {
               made.options.revocation =
                   is_target ? path::Revocation::kOff : path::Revocation::kLeaf;
               if (is_target) made.crls.clear();
             }}});
}

void add_switches(Scene& scene) {
  Trait trait{.stage = Stage::kSwitch,
              .key = "revocation.of-intermediates",
              .what = "CRLs for the intermediates",
              .field = "revocation",
              .area = area::kRevocation,
              .rule = Rule::kRevocationNoCrl,
              .duty = owed("6.3"),
              .uses = {"revocation.intermediates"},
              .undos = {[](Case& made) { made.options.revocation = path::Revocation::kLeaf; }}};
  if (scene.options.revocation == path::Revocation::kChain) scene.add(trait);
  trait.key = "revocation.checked";
  trait.what = "a check against CRLs";
  trait.uses = {"revocation.plain", std::string(area::kRevocation)};
  trait.undos = {[](Case& made) {
    made.crls.clear();
    made.options.revocation = path::Revocation::kOff;
    made.options.use_deltas = true;
  }};
  if (scene.options.revocation != path::Revocation::kOff || !scene.test.crls.empty())
    scene.add(trait);
}

}  // namespace

void add_revocation_traits(Scene& scene) {
  for (const HeldCrl& crl : scene.objects.crls) {
    if (crl.is_delta()) add_delta_reasons(scene, crl);
    add_superseded_entry(scene, crl);
  }
  for (const HeldCrl& crl : scene.objects.crls) {
    for (const HeldCertificate& each : scene.objects.path) {
      if (each.source.role != path::Role::kAnchor && same_name(each.issuer, crl.issuer))
        add_pairing(scene, each, crl);
    }
    if (crl.is_delta()) add_delta(scene, crl);
    add_entries(scene, crl);
    add_standing(scene, crl);
  }
  scene.for_each_certificate([&scene](const HeldCertificate& each) { add_points(scene, each); });
  for (const HeldCrl& crl : scene.objects.crls) add_scope(scene, crl);
  add_uncovered_anchor(scene);
  add_switches(scene);
}

}  // namespace dervish::differential
