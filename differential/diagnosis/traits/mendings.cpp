#include "differential/diagnosis/traits/mendings.h"

#include <algorithm>

#include <dervish/x509/oids.h>

#include "conformance/mutation/flawless.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"
#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"
#include "support/der_tags.h"

namespace dervish::differential {
namespace {

namespace mutation = conformance::mutation;
using conformance::Case;
using conformance::DerTree;
using path::PathFinding;
using path::Role;
using path::Source;
using enum Rule;

// An edit at the finding's place, which is given the tree, the node there and a flawless object.
using Mending = std::function<void(DerTree&, DerTree::Index, const Case&)>;

Edit at_place(const PathFinding& finding, const Mending& mend) {
  return [source = finding.source, offset = finding.offset, mend](Case& made) {
    DerTree tree(made.object(source));
    const DerTree::Index node = mutation::node_at(tree, offset);
    if (node == DerTree::kRoot) return;
    mend(tree, node, made);
    mutation::replace_object(made, source, std::move(tree).take());
  };
}

void sort_set(DerTree& tree, DerTree::Index node, const Case& /*test_case*/) {
  if (tree[node].tag != tags::kSet) node = tree[node].parent;
  if (tree[node].tag != tags::kSet) return;
  std::vector<Bytes> items;
  for (const DerTree::Index child : tree.children(node)) items.push_back(tree.whole(child));
  std::sort(items.begin(), items.end());
  Buffer content;
  for (const Bytes item : items) append(content, item);
  tree.set_content(node, content);
}

Edit toggle_critical(const Scene& scene, Source source, Bytes whole) {
  der::Reader in(whole, nullptr);
  const x509::Extension extension = x509::Extension::read(in, der::kInner);
  return scene.put(
      source, whole,
      build::sequence({extension.id.whole(), extension.critical ? Buffer() : build::boolean(true),
                       extension.value.whole()}));
}

// Takes the field at the finding out of both copies of the signature's algorithm.
Edit without_default(const Scene& scene, const PathFinding& finding) {
  const Bytes object = scene.test.object(finding.source);
  const Bytes algorithm = signature_algorithm_in(object, finding.source.role);
  const Bytes field = object.drop(finding.offset).take(finding.length);
  DerTree tree(algorithm);
  for (DerTree::Index node = 1; node < tree.size(); ++node) {
    if (tree.whole(node) != field) continue;
    tree.erase(node);
    break;
  }
  return everywhere(algorithm, tree.bytes());
}

// The builder's extension with this identifier, or with none all that the object lacks.
Edit model_extensions(Source source, Buffer id, bool one_only) {
  return [source, id = std::move(id), one_only](Case& made) {
    const Buffer model = mutation::flawless_object(made, source);
    const Buffer object = made.object(source);
    Diagnostics ignored;
    const auto extensions_of = [&](Bytes encoded) {
      return source.role == Role::kCrl ? x509::decode_crl(encoded, ignored).extensions
                                       : x509::decode_certificate(encoded, ignored).extensions;
    };
    const x509::Extensions own = extensions_of(object);
    for (const x509::Extension& each : extensions_of(model)) {
      const bool present =
          own.any_of([&](const auto& other) { return other.id == each.id.content(); });
      if (one_only ? each.id.content() != Bytes(id) : present) continue;
      set_extension(
          source,
          build::extension(each.id.content(), each.value.content()).critical(each.critical))(made);
    }
  };
}

// The builder's value for the field of the signed part that has this name.
Edit model_field(Source source, std::string name) {
  return [source, name = std::move(name)](Case& made) {
    const Buffer model = mutation::flawless_object(made, source);
    const auto find = [&](Bytes object, std::string_view wanted) {
      Bytes found;
      x509::for_each_field(object, conformance::object_type(source.role), [&](const auto& field) {
        if (field.name == wanted && found.empty()) found = field.element;
      });
      return found;
    };
    const Bytes object = made.object(source);
    const Bytes fresh = find(model, name);
    const Bytes old = find(object, name);
    const Bytes before = old.empty() && name == "nextUpdate" ? find(object, "thisUpdate") : Bytes();
    DerTree tree(object);
    if (fresh.empty() || tree.size() <= mutation::kTbs + 1) return;
    if (!old.empty()) {
      tree.replace(mutation::node_at(tree, mutation::offset_in(object, old)), fresh);
    } else if (!before.empty()) {
      tree.insert_after(mutation::node_at(tree, mutation::offset_in(object, before)), fresh);
    } else if (name == "version") {
      tree.insert_before(mutation::kTbs + 1, fresh);
    }
    mutation::replace_object(made, source, std::move(tree).take());
  };
}

Buffer plain_value(const Site& place, Bytes element, std::int64_t now) {
  if (place.form && place.any.empty() && !element.empty() && (element[0] & tags::kContext) != 0) {
    const bool base = place.extension_id == oid::kNameConstraints;
    switch (*place.form) {
      case x509::NameForm::kRfc822Name:
        return build::email_name(base ? "example.com" : "a@example.com");
      case x509::NameForm::kUri:
        return build::uri_name(base ? "example.com" : "http://example.com/");
      case x509::NameForm::kIpAddress:
        return build::ip_name(base ? "192.0.2.0/24" : "192.0.2.1");
      case x509::NameForm::kDnsName:
        return build::dns_name("example.com");
      default:
        break;
    }
  }
  const bool ends = place.field.ends_with("notAfter") || place.field.ends_with("nextUpdate");
  return element.empty() ? Buffer()
                         : mutation::plain_element(element[0], ends ? now + 2 * build::kDay : now);
}

}  // namespace

Bytes missing_extension(Rule rule) {
  switch (rule) {
    case kExtAkiMissing:
    case kCrlAkiMissing:
    case kExtAkiNoKeyId:
    case kPathKeyIdMismatch:
    case kPathKeyIdOtherCertificate:
    case kRevocationKeyIdMismatch:
      return oid::kAuthorityKeyIdentifier;
    case kExtSkiMissingInCa:
    case kExtSkiMissingInEndEntity:
      return oid::kSubjectKeyIdentifier;
    case kExtKeyUsageMissingInCa:
    case kRevocationSignerNoKeyUsage:
    case kRevocationSignerNotCertified:
      return oid::kKeyUsage;
    case kPathNotCa:
      return oid::kBasicConstraints;
    case kCrlNumberMissing:
      return oid::kCrlNumber;
    default:
      return {};
  }
}

std::vector<Edit> mendings(const Scene& scene, const PathFinding& finding, const Site& place) {
  const Source source = finding.source;
  const std::string_view id = to_string(finding.rule);
  // Nothing else may change, since a library that this cures is accused.
  if (finding.rule == kSignaturePssDefaultEncoded) return {without_default(scene, finding)};
  std::vector<Edit> all;
  if (finding.kind == Kind::kEncoding) {
    all.emplace_back([source](Case& made) {
      mutation::replace_object(made, source, mutation::reframed(made.object(source)));
    });
    all.push_back(at_place(finding, [](DerTree& tree, DerTree::Index node, const Case& /*made*/) {
      tree.replace(node, mutation::reframed(tree.whole(node)));
    }));
    if (id.ends_with("not-sorted")) all.push_back(at_place(finding, sort_set));
    if (finding.rule == kDerDefaultEncoded || finding.rule == kDerTrailingData) {
      all.push_back(at_place(finding, [](DerTree& tree, DerTree::Index node, const Case& /*made*/) {
        tree.erase(node);
      }));
    }
  }
  if (id.find("critical") != std::string_view::npos && !place.extension.empty()) {
    all.push_back(toggle_critical(scene, source, place.extension));
    return all;
  }
  if (const Bytes missing = missing_extension(finding.rule); !missing.empty()) {
    all.push_back(model_extensions(source, missing.copy(), true));
    return all;
  }
  if (id.find("version") != std::string_view::npos || id.ends_with("-v3")) {
    all.push_back(all_of({model_field(source, "version"), model_extensions(source, {}, false)}));
  }
  if (finding.rule == kCrlNextUpdateMissing) all.push_back(model_field(source, "nextUpdate"));
  if (finding.rule == kPathSignatureInvalid || finding.rule == kRevocationCrlSignature) {
    all.emplace_back(mutation::sign_by_names);
  }
  if (id.find("signature") != std::string_view::npos || place.field.starts_with("signature")) {
    all.emplace_back([source](Case& made) { mutation::sign_plainly(made, source); });
  }
  if (place.field.starts_with("subjectPublicKeyInfo")) {
    // The same key if it is a test key, and otherwise any, where it signs nothing.
    if (const auto key = mutation::key_of(scene.test.object(source)))
      all.push_back(scene.put(source, place.top, key->public_key_info()));
    if (source.role == Role::kTarget)
      all.emplace_back([source](Case& made) { mutation::replace_key(made, source); });
    return all;
  }
  // The validator's verdicts on names and serial numbers are not faults of their values.
  if (finding.kind == Kind::kVerifier && !place.field.ends_with("Update") &&
      !place.field.starts_with("validity")) {
    return all;
  }
  const Bytes element = Bytes(scene.test.object(source)).drop(finding.offset).take(finding.length);
  if (const Buffer plain = plain_value(place, element, scene.now()); !plain.empty()) {
    // Others may refer to a name or a serial number.
    const bool shared = place.extension.empty() && !place.field.starts_with("validity") &&
                        !place.field.ends_with("Update") && place.field != "version";
    if (shared) all.push_back(everywhere(element, plain));
    all.push_back(scene.put(source, element, plain));
  }
  return all;
}

std::vector<Edit> replacements(const Scene& scene, const PathFinding& finding, const Site& place) {
  const Source source = finding.source;
  std::vector<Edit> all;
  if (!place.any.empty() && place.form != x509::NameForm::kX400Address) {
    const bool tagged = (place.any[0] & tags::kContext) != 0;
    all.push_back(scene.put(source, place.any,
                            tagged ? build::tagged(0, {build::utf8("a")}) : build::utf8("a")));
  }
  const bool names = place.field.starts_with("subject.") || place.field.starts_with("issuer.") ||
                     place.field == "subject" || place.field == "issuer";
  if (names && finding.kind != Kind::kVerifier) {
    all.push_back(
        everywhere(place.top, build::named(to_hex(Bytes(crypto::sha256(place.top)).take(2)))));
  }
  if (place.in_value || place.top != place.element || place.field.ends_with("UniqueID") ||
      finding.kind == Kind::kEncoding) {
    all.push_back(scene.drop(source, place.element));
  }
  if (!place.extension.empty()) {
    all.push_back(model_extensions(source, place.extension_id.copy(), true));
    all.push_back(scene.drop(source, place.extension));
  } else if (place.field.starts_with("subjectPublicKeyInfo")) {
    all.emplace_back([source](Case& made) { mutation::replace_key(made, source); });
  } else if (!place.top.empty()) {
    all.push_back(model_field(source, place.field.substr(0, place.field.find('.'))));
  }
  return all;
}

}  // namespace dervish::differential
