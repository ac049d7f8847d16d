// The shape of the path, and the certificates beside it.
#include <algorithm>

#include <dervish/x509/oids.h>

#include "conformance/der_tree/tree.h"
#include "conformance/mutation/flawless.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"
#include "differential/diagnosis/features.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

namespace mutation = conformance::mutation;
using conformance::Case;
using conformance::DerTree;
using path::Role;
using path::Source;

// Has the intermediate's own issuer issue what it did. Their CRLs would then be rivals, so one
// goes.
Edit bypass(Source middle, bool keep_its_crls) {
  return [=](Case& made) {
    const Case test_case = made;
    Diagnostics ignored;
    const x509::Certificate removed = x509::decode_certificate(test_case.object(middle), ignored);
    const auto above = mutation::signer_of(test_case, middle);
    const auto own = mutation::key_of(test_case.object(middle));
    if (!removed.intact || !above || !own) return;
    const auto& old_id = removed.subject_key_identifier;
    const auto& new_id = removed.authority_key_identifier;
    std::vector<Source> sources = test_case.sources();
    std::reverse(sources.begin(), sources.end());
    for (const Source source : sources) {
      const auto signer = mutation::signer_of(test_case, source);
      if (!signer) continue;
      if (source == middle ||
          (source.role == Role::kCrl && signer->key == (keep_its_crls ? above->key : *own))) {
        mutation::erase_object(made, source);
      } else if (signer->key == *own) {
        DerTree tree(test_case.object(source));
        bool is_issuer = true;
        for (DerTree::Index index = mutation::kTbs + 1; index < tree.size(); ++index) {
          if (is_issuer && tree.whole(index) == removed.subject.whole()) {
            tree.replace(index, removed.issuer.whole());
            is_issuer = false;
          } else if (old_id && new_id && tree.content(index) == old_id->content()) {
            tree.set_content(index, new_id->key_identifier.content());
          }
        }
        mutation::object_in(made, source) =
            mutation::signed_by(tree.bytes(), {above->key, signer->how});
      }
    }
  };
}

// Adds to an intermediate's subject, and to the issuer of all that it signed but `spared`.
Edit set_apart(const HeldCertificate& middle, std::optional<Source> spared = {}) {
  const Buffer fresh =
      build::sequence({middle.subject.content(), build::rdn(oid::kTitle, build::utf8("Second"))});
  return [own = middle.source, old = middle.subject.whole().copy(), fresh, spared](Case& made) {
    const Case test_case = made;
    const auto key = mutation::key_of(test_case.object(own));
    for (const Source source : test_case.sources()) {
      const auto signer = mutation::signer_of(test_case, source);
      if (!key || !signer || source == spared || (source != own && signer->key != *key)) continue;
      DerTree tree(test_case.object(source));
      std::vector<DerTree::Index> names = tree.children(mutation::kTbs);
      std::erase_if(names, [&](DerTree::Index each) { return tree.whole(each) != Bytes(old); });
      if (names.empty()) continue;
      tree.replace(source == own ? names.back() : names.front(), fresh);
      mutation::object_in(made, source) = mutation::signed_by(tree.bytes(), *signer);
    }
  };
}

Edit replace_by_model(Source source) {
  return [source](Case& made) {
    Buffer model = mutation::flawless_object(made, source);
    mutation::object_in(made, source) = std::move(model);
  };
}

// How a path is found is outside the RFC's scope (6.1).
Trait building_trait(Stage stage, const char* key, std::string what, Source source) {
  return {.stage = stage,
          .key = key,
          .what = std::move(what),
          .field = source.role == Role::kAnchor ? "anchors" : "intermediates",
          .source = source,
          .area = area::kChaining,
          .rule = Rule::kPathNoIssuer,
          .duty = unowed("6.1")};
}

bool delegates_to_itself(const x509::Certificate& signer) {
  const auto is_own = [&signer](const x509::GeneralName& name) {
    return name.form() == x509::NameForm::kDirectoryName &&
           same_name(name.directory_name(), signer.subject);
  };
  return signer.crl_distribution_points &&
         signer.crl_distribution_points->any_of(
             [&](const x509::DistributionPoint& point) { return point.crl_issuer.any_of(is_own); });
}

// A library may index certificates by these two, and keep only one.
void add_same_serial(Scene& scene, const HeldCertificate& other) {
  constexpr std::int64_t kFreeSerial = 0x5e71a1;
  if (std::ranges::none_of(scene.objects.path, [&other](const HeldCertificate& each) {
        return each.serial_number == other.serial_number && same_name(each.issuer, other.issuer);
      }))
    return;
  Trait trait = building_trait(
      Stage::kFault, "path.same-serial",
      "a second certificate with the issuer and serial number of one on the path", other.source);
  trait.undos = {scene.put(other.source, other.serial_number.whole(), build::integer(kFreeSerial))};
  scene.add(std::move(trait), other.encoded);
}

void add_others(Scene& scene) {
  const std::vector<HeldCertificate>& others = scene.objects.others;
  if (others.size() > Scene::kMostLookedInto) {
    for (std::size_t first = 0, step = (others.size() + 3) / 4; first < others.size();
         first += step) {
      Trait trait = building_trait(Stage::kFault, "path.many-certificates",
                                   "many certificates off the path", others[first].source);
      std::vector<Edit> edits;
      for (std::size_t index = std::min(first + step, others.size()); index-- > first;)
        edits.push_back(leave_out(others[index].source));
      trait.undos = {all_of(std::move(edits))};
      scene.add(std::move(trait), others[first].encoded).mark += step;
    }
    return;
  }
  for (const HeldCertificate& other : others) {
    const bool rival = std::ranges::any_of(
        scene.objects.path,
        [&other](const HeldCertificate& child) { return same_name(other.subject, child.issuer); });
    if (rival && other.intact) add_same_serial(scene, other);
    // It goes first, so that nothing in it is blamed for what its being there does.
    Trait trait = rival
                      ? building_trait(Stage::kFault, "path.several-issuers",
                                       "a second certificate with the issuer's name", other.source)
                      : building_trait(Stage::kFault, "path.unrelated-certificate",
                                       "a certificate that the path does not need", other.source);
    if (rival) trait.uses = {"path-building"};
    if (rival && other.source.role == Role::kAnchor)
      trait.what = "a second anchor with the issuer's name";
    const auto is_its = [&other](const HeldCrl& crl) {
      return same_name(crl.issuer, other.subject);
    };
    if (!rival && std::ranges::any_of(scene.objects.crls, is_its)) {
      trait.key = "crl.other-issuer";
      trait.what = "a CRL whose issuer is not the certificate's, and that issuer's certificate";
      trait.field = "issuingDistributionPoint.indirectCRL";
      trait.area = area::kRevocation;
      trait.rule = Rule::kRevocationOutOfScope;
      trait.duty = unowed("5");
      if (delegates_to_itself(other)) {
        trait.key = "crl.signer-covers-itself";
        trait.what = "an indirect CRL that also covers its own signer's certificate";
      }
    } else if (!rival && first_fault(scene.test, other.source, false)) {
      trait.key = "path.faulty-bystander";
      trait.what = "a faulty certificate that the path does not need";
    }
    trait.undos = {leave_out(other.source)};
    scene.add(std::move(trait), other.encoded);
  }
}

bool signs_a_delta(const Scene& scene, Source source) {
  return std::ranges::any_of(scene.objects.crls, [&](const HeldCrl& crl) {
    const auto signer = crl.is_delta() ? mutation::signer_of(scene.test, crl.source) : std::nullopt;
    return signer && signer->key == mutation::key_of(scene.test.object(source));
  });
}

// To a path builder that may look like a loop. It only describes: a bypass ends it.
void add_shared_key(Scene& scene) {
  const std::vector<HeldCertificate>& path = scene.objects.path;
  for (std::size_t index = 1; index + 1 < path.size(); ++index) {
    if (path[index].key_info.element.whole() != path[index + 1].key_info.element.whole()) continue;
    Trait trait = building_trait(Stage::kValue, "path.shared-key", "two CAs that have one key",
                                 path[index].source);
    trait.area = area::kIssuers;
    scene.add(std::move(trait));
  }
}

// A library may work out an identifier for such an issuer in its own way, and find no match.
void add_unmatched_identifiers(Scene& scene) {
  const std::vector<HeldCertificate>& path = scene.objects.path;
  for (std::size_t index = 0; index + 1 < path.size(); ++index) {
    const auto& wanted = path[index].authority_key_identifier;
    if (!wanted || !wanted->key_identifier || path[index + 1].subject_key_identifier.present())
      continue;
    Trait trait =
        building_trait(Stage::kObject, "authorityKeyIdentifier.unmatched",
                       "an issuer without subjectKeyIdentifier, and an authorityKeyIdentifier",
                       path[index].source);
    trait.field = "authorityKeyIdentifier";
    trait.by_force = scene.drop(path[index].source, wanted.whole);
    scene.add(std::move(trait));
  }
}

// A path builder need not pass one CA twice, even by way of different certificates.
void add_loop(Scene& scene) {
  const std::vector<HeldCertificate>& path = scene.objects.path;
  for (std::size_t lower = 1; lower < path.size(); ++lower) {
    for (std::size_t upper = lower + 2; upper < path.size(); ++upper) {
      if (path[lower].key_info.element.whole() != path[upper].key_info.element.whole() ||
          !same_name(path[lower].subject, path[upper].subject))
        continue;
      Trait trait = building_trait(Stage::kFault, "path.loop",
                                   "one CA's name and key twice on the path", path[lower].source);
      trait.undos = {set_apart(path[lower], path[upper - 1].source)};
      scene.add(std::move(trait));
    }
  }
}

void add_intermediates(Scene& scene) {
  const std::vector<HeldCertificate>& path = scene.objects.path;
  std::vector<Buffer> ordered;
  for (const HeldCertificate& each : path) {
    if (each.source.role == Role::kIntermediate) ordered.push_back(each.encoded.copy());
  }
  if (ordered.size() == scene.test.intermediates.size() && ordered != scene.test.intermediates) {
    Trait trait = building_trait(Stage::kValue, "path.order",
                                 "intermediates that are not in the order of the path",
                                 {Role::kIntermediate, 0});
    trait.undos = {[ordered](Case& made) { made.intermediates = ordered; }};
    scene.add(std::move(trait));
  }
  constexpr std::size_t kLong = 4;
  for (const HeldCertificate& each : path) {
    if (each.source.role != Role::kIntermediate) continue;
    Trait trait =
        building_trait(Stage::kShape, "path.intermediate", "an intermediate", each.source);
    trait.area = area::kIssuers;
    trait.duty = owed("6.1");
    trait.uses = {std::string(area::kIssuers)};
    if (same_name(each.subject, each.issuer)) {
      trait.stage = Stage::kFault;
      trait.key = "self-issued";
      trait.what = "a self-issued certificate";
      trait.field = "issuer";
      trait.uses.emplace_back("self-issued");
      trait.needs_context = true;
      trait.undos = {set_apart(each)};
    } else if (ordered.size() > kLong) {
      trait.key = "path.long";
      trait.what = "more than four intermediates";
      trait.rule = Rule::kPathDepthExceeded;
      trait.duty = unowed("6.2");
    } else if (ordered.size() > 1) {
      trait.key = "path.several-intermediates";
      trait.what = "more than one intermediate";
      trait.uses.emplace_back("intermediates.several");
    }
    trait.undos.push_back(bypass(each.source, false));
    if (!scene.test.crls.empty()) trait.undos.push_back(bypass(each.source, true));
    scene.add(std::move(trait), each.subject.whole());
  }
}

void add_ends(Scene& scene) {
  const HeldCertificate& target = scene.target();
  const HeldCertificate& top = scene.objects.path.back();
  if (std::ranges::count(scene.test.anchors, scene.test.target) != 0) {
    Trait trait = building_trait(Stage::kValue, kTargetIsAnchor,
                                 "a target that is itself an anchor", {Role::kAnchor, 0});
    trait.duty = unowed("6.2");
    trait.undos = {[](Case& made) { std::erase(made.anchors, made.target); },
                   [](Case& made) {
                     const auto key = mutation::key_of(made.target);
                     if (!key) return;
                     Diagnostics ignored;
                     build::Certificate issuer = build::Certificate::authority("", 0);
                     issuer.subject =
                         x509::decode_certificate(made.target, ignored).subject.whole().copy();
                     issuer.key = *key;
                     made.target = build::Certificate::end_entity("Test Leaf", 0).encode(issuer);
                   }};
    trait.uses = {"anchor.target"};
    scene.add(trait);
    // One that could issue nothing can only give way to another chain, once all else has gone.
    trait.stage = Stage::kShape;
    trait.undos = {[](Case& made) {
      made.intermediates.clear();
      const Case plainest = plainest_case();
      made.target = plainest.target;
      made.anchors = plainest.anchors;
      made.options.time = plainest.options.time;
    }};
    scene.add(std::move(trait)).mark += 1;
  } else if (target.intact && same_name(target.subject, target.issuer)) {
    scene.add(
        {.stage = Stage::kFault,
         .key = "self-issued.target",
         .what = "a self-issued target",
         .field = "subject",
         .source = target.source,
         .rule = Rule::kPathNoIssuer,
         .duty = owed("6.1"),
         .undos = {scene.put(target.source, target.subject.whole(), build::named("Test Leaf"))},
         .needs_context = true});
    // Another value changes least. Another name might also change how it stands to a constraint.
    Bytes last;
    target.subject.for_each_attribute([&last](const auto& each) { last = each.value.whole(); });
    if (!last.empty()) {
      std::vector<Edit>& undos = scene.traits.back().undos;
      undos.insert(undos.begin(), scene.put(target.source, last, build::utf8("Test Leaf")));
    }
    // To a path builder that is the same certificate twice, and so a loop.
    const std::vector<HeldCertificate>& path = scene.objects.path;
    const auto& own_id = target.subject_key_identifier;
    if (path.size() > 1 && (path[1].key_info.element.whole() == target.key_info.element.whole() ||
                            (own_id && path[1].subject_key_identifier &&
                             own_id->content() == path[1].subject_key_identifier->content()))) {
      Trait& twin = scene.traits.back();
      twin.key = "self-issued.twin";
      twin.what = "a target that has its issuer's name and key, or key identifier";
      twin.duty = unowed("6.1");
    }
    // To mend a fault in its subject would end this too, and take the blame.
    std::rotate(scene.traits.begin(), scene.traits.end() - 1, scene.traits.end());
  }
  if (top.source.role == Role::kAnchor && top.intact) {
    const auto signer = mutation::signer_of(scene.test, top.source);
    if (mutation::key_of(top.encoded) && (!signer || signer->key != mutation::key_of(top.encoded) ||
                                          !same_name(top.subject, top.issuer))) {
      Trait trait = building_trait(Stage::kPart, "anchor.not-self-signed",
                                   "an anchor that is not self-signed", top.source);
      trait.duty = unowed("6.2");
      trait.uses = {"anchor.intermediate"};
      trait.undos = {[source = top.source](Case& made) { mutation::sign_by_itself(made, source); }};
      scene.add(std::move(trait));
    }
  }
}

}  // namespace

void add_shape_traits(Scene& scene) {
  const std::size_t before = scene.traits.size();
  add_others(scene);
  // Without its signer a CRL is of no use, which would hide what else is the matter with it.
  const auto signers = std::stable_partition(
      scene.traits.begin() + static_cast<std::ptrdiff_t>(before), scene.traits.end(),
      [&scene](const Trait& each) { return !signs_a_delta(scene, *each.source); });
  std::rotate(scene.traits.begin(), scene.traits.begin() + static_cast<std::ptrdiff_t>(before),
              signers);
  add_shared_key(scene);
  add_loop(scene);
  add_unmatched_identifiers(scene);
  add_intermediates(scene);
  add_ends(scene);
  if (scene.objects.others.size() > Scene::kMostLookedInto) return;
  for (const Source source : scene.test.sources()) {
    scene.add({.stage = Stage::kObject,
               .key = "object",
               .what = "something that Dervish cannot name",
               .field = source.role == Role::kCrl ? "CRL" : "certificate",
               .source = source,
               .undos = {replace_by_model(source)}});
  }
}

}  // namespace dervish::differential
