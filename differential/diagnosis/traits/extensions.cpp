// Extensions other than the builder's own, and the builder's own with other values.
#include <algorithm>

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"
#include "input/ber.h"
#include "input/names.h"
#include "support/der_tags.h"

namespace dervish::differential {
namespace {

using x509::Extension;

constexpr std::size_t kLargeValue = 4096;
constexpr std::size_t kManyItems = 100;

bool is_among(Bytes id, std::initializer_list<Bytes> ids) {
  return std::ranges::count(ids, id) != 0;
}

// 4.2 lists those that have to be recognised.
bool has_to_be_known(Bytes id) {
  return is_among(id, {oid::kKeyUsage, oid::kCertificatePolicies, oid::kSubjectAltName,
                       oid::kBasicConstraints, oid::kNameConstraints, oid::kPolicyConstraints,
                       oid::kExtKeyUsage, oid::kInhibitAnyPolicy});
}

std::string_view area_of(Bytes id, path::Role role) {
  if (role == path::Role::kCrl || is_among(id, {oid::kCrlDistributionPoints, oid::kFreshestCrl}))
    return area::kRevocation;
  if (id == oid::kNameConstraints) return area::kConstraints;
  if (id == oid::kExtKeyUsage) return area::kUsage;
  const bool of_policies = is_among(id, {oid::kCertificatePolicies, oid::kPolicyMappings,
                                         oid::kPolicyConstraints, oid::kInhibitAnyPolicy});
  return of_policies ? area::kPolicies : "";
}

class ExtensionTraits {
 public:
  ExtensionTraits(Scene& scene, path::Source source, const Extension& extension)
      : scene_(scene),
        source_(source),
        extension_(extension),
        id_(extension.id.content()),
        name_(name_or(is_known_extension(id_) ? id_ : Bytes(), "unknownExtension")) {}

  void add_all(bool is_ca) {
    const bool usually_critical = is_among(
        id_, {oid::kKeyUsage, oid::kBasicConstraints, oid::kNameConstraints,
              oid::kPolicyConstraints, oid::kInhibitAnyPolicy, oid::kIssuingDistributionPoint,
              oid::kDeltaCrlIndicator, oid::kCertificateIssuer});
    if (extension_.critical && !usually_critical) {
      Trait& trait =
          add(Stage::kValue, ".critical", fmt::format("a critical {}", name_),
              {scene_.put(source_, whole(),
                          build::sequence({extension_.id.whole(), extension_.value.whole()}))});
      trait.rule = Rule::kExtUnknownCritical;
      if (!has_to_be_known(id_)) trait.duty = unowed("4.2");
      if (source_.role == path::Role::kCrl && name_ == "unknownExtension")
        trait.uses = {"revocation.critical"};
    }
    if (name_ == "unknownExtension") add_unusual_identifier();
    if (name_ == "unknownExtension" && value().size() > kLargeValue) {
      add(Stage::kValue, ".large", "an unknown extension of several kilobytes",
          {scene_.put(source_, value(), build::null())})
          .duty = unowed("6.2");
    }
    if (id_ == oid::kAuthorityKeyIdentifier) return add_authority();
    if (id_ == oid::kKeyUsage) return add_usage(is_ca);
    if (id_ == oid::kBasicConstraints) return add_basic_constraints();
    if (id_ == oid::kSubjectKeyIdentifier || id_ == oid::kCrlNumber) return add_identifier();
    if (!is_among(id_, {oid::kNameConstraints, oid::kCertificatePolicies, oid::kPolicyMappings}))
      add_contents();
    add_uncommon_value();
    // These have traits of their own, which take the extension with them.
    if (is_among(id_, {oid::kNameConstraints, oid::kPolicyMappings, oid::kPolicyConstraints,
                       oid::kInhibitAnyPolicy, oid::kIssuingDistributionPoint,
                       oid::kDeltaCrlIndicator, oid::kCertificateIssuer, oid::kReasonCode})) {
      return;
    }
    // Without it a library need not look for the delta CRL, which would be another cause.
    const auto is_delta = [](const HeldCrl& each) { return each.is_delta(); };
    if (id_ == oid::kFreshestCrl && std::ranges::any_of(scene_.objects.crls, is_delta)) return;
    // The builder's own leaf has names.
    const bool ordinary = id_ == oid::kSubjectAltName && source_.role == path::Role::kTarget;
    Trait& trait = add(ordinary ? Stage::kShape : Stage::kPart, "",
                       name_ == "unknownExtension" ? "an unknown extension"
                                                   : fmt::format("the extension {}", name_),
                       {scene_.drop(source_, whole())});
    trait.uses = {"extension." + name_};
  }

 private:
  [[nodiscard]] Bytes whole() const { return extension_.element.whole(); }
  [[nodiscard]] Bytes value() const { return extension_.value.content(); }

  [[nodiscard]] Trait about(Stage stage, std::string_view suffix, std::string what) const {
    // A library may refuse a critical extension that it does not know, and has to pass the others.
    return {.stage = stage,
            .key = name_ + std::string(suffix),
            .what = std::move(what),
            .field = name_,
            .source = source_,
            .area = area_of(id_, source_.role),
            .duty = extension_.critical && !has_to_be_known(id_) ? unowed("4.2") : owed("4.2")};
  }

  Trait& add(Stage stage, std::string_view suffix, std::string what, std::vector<Edit> undos) {
    Trait& trait = scene_.add(about(stage, suffix, std::move(what)), whole());
    trait.undos = std::move(undos);
    return trait;
  }

  void add_unusual_identifier() {
    const Bytes arc = oid::kKeyUsage.bytes().take(2);
    const bool near = id_.starts_with(arc) || id_.drop(1).starts_with(arc.drop(1));
    const Buffer plain = build::dotted("2.999.2");
    if (id_ == Bytes(plain)) return;
    const auto [key, words] =
        near
            ? std::pair(".near-identifier", "whose identifier resembles those of the standard ones")
        : id_.size() == 1 ? std::pair(".short-identifier", "whose identifier is one octet long")
                          : std::pair(".identifier", "that has one of certain identifiers");
    add(Stage::kValue, key, fmt::format("an unknown extension {}", words),
        {scene_.put(source_, extension_.id.whole(), build::object_id(plain))})
        .field += ".extnID";
  }

  // Before the extension is blamed, the commonest value is tried in place of its own.
  void add_uncommon_value() {
    const Buffer uri = build::uri_name("http://example.com/");
    const auto one_access = [&uri](Bytes method) {
      return build::sequence({build::access_description(method, uri)});
    };
    struct Common {
      Bytes id;
      const char* words;
      Buffer value;
    };
    for (const Common& each :
         {Common{oid::kAuthorityInfoAccess, "one caIssuers URI", one_access(oid::kCaIssuers)},
          Common{oid::kSubjectInfoAccess, "one caRepository URI", one_access(oid::kCaRepository)},
          Common{oid::kSubjectDirectoryAttributes, "one attribute of one value",
                 build::sequence({build::directory_attribute(oid::kTitle, {build::utf8("a")})})}}) {
      if (each.id != id_ || value() == Bytes(each.value)) continue;
      add(Stage::kPart, ".uncommon",
          fmt::format("a {} that holds other than {}", name_, each.words),
          {scene_.put(source_, value(), each.value)});
    }
  }

  void add_authority() {
    der::Reader in(value(), nullptr);
    const auto authority = x509::AuthorityKeyIdentifier::read(in, der::kInner);
    if (!authority.issuer && !authority.serial_number) return;
    Trait& trait =
        add(Stage::kValue, ".issuer-serial",
            "an authorityKeyIdentifier with an issuer and a serial number",
            {scene_.put(source_, value(), build::sequence({authority.key_identifier.whole()}))});
    // It may be used to choose the issuer, and how to build paths is left open.
    trait.duty = unowed("4.2.1.1");
  }

  void add_usage(bool is_ca) {
    using namespace x509::key_usage;
    const Buffer plain = build::named_bits(is_ca ? kKeyCertSign | kCrlSign : kDigitalSignature);
    if (value() == Bytes(plain) && is_ca && source_.role == path::Role::kTarget) {
      // A worker that has to shake hands cannot take such a target at all.
      add(Stage::kValue, ".only-for-issuing", "a target whose keyUsage allows only issuing",
          {scene_.put(source_, value(),
                      build::named_bits(kKeyCertSign | kCrlSign | kDigitalSignature))})
          .duty = unowed("4.2.1.3");
    }
    if (value() == Bytes(plain)) return;
    const Bytes bits = input::ber::read(value()).contents.drop(1);
    std::vector<std::string_view> set;
    for (std::size_t bit = 0; bit < std::min(input::kKeyUsageNames.size(), 8 * bits.size());
         ++bit) {
      if ((bits[bit / 8] & (0x80U >> bit % 8)) != 0) set.push_back(input::kKeyUsageNames.at(bit));
    }
    const std::string words = set.empty() ? "a keyUsage without any bit that has a name"
                                          : fmt::format("a keyUsage of {}", fmt::join(set, " + "));
    Trait& trait = add(Stage::kPart, ".bits", words, {scene_.put(source_, value(), plain)});
    trait.area = area::kUsage;
    trait.duty = unowed("4.2.1.3");
    trait.needs_context = true;
  }

  void add_basic_constraints() {
    der::Reader in(value(), nullptr);
    const auto constraints = x509::BasicConstraints::read(in, der::kInner);
    if (constraints.ca && !extension_.critical) {
      add(Stage::kValue, ".not-critical", "a basicConstraints that is not critical",
          {set_extension(source_, build::extension(id_, value()).critical(true))});
    }
    if (const der::Integer& length = constraints.path_length) {
      constexpr std::int64_t kLarge = 127;
      const auto add_length = [&](Stage stage, const char* key, const char* what,
                                  Edit undo) -> Trait& {
        Trait& trait = add(stage, key, what, {std::move(undo)});
        trait.field += ".pathLenConstraint";
        trait.area = area::kIssuers;
        trait.rule = Rule::kPathLengthExceeded;
        trait.duty = owed("4.2.1.9");
        return trait;
      };
      if (length.clamped() > INT32_MAX) {
        add_length(Stage::kValue, ".huge-pathLenConstraint", "a pathLenConstraint of 2^31 or more",
                   scene_.put(source_, length.whole(), build::integer(INT32_MAX)))
            .duty = unowed("B");
      }
      if (length.clamped() > kLarge) {
        add_length(Stage::kValue, ".large-pathLenConstraint",
                   "a pathLenConstraint above 127, far larger than any path",
                   scene_.put(source_, length.whole(), build::integer(kLarge)))
            .duty = unowed("B");
      }
      add_length(Stage::kPart, ".pathLenConstraint", "a pathLenConstraint",
                 scene_.drop(source_, length.whole()))
          .uses = {"intermediates.pathLenConstraint"};
    }
    if (source_.role != path::Role::kTarget) return;
    using x509::key_usage::kDigitalSignature;
    Trait& trait = add(
        Stage::kPart, constraints.ca ? ".ca-as-target" : ".in-end-entity",
        constraints.ca ? "a CA's certificate as the target" : "basicConstraints in an end entity",
        {all_of({scene_.drop(source_, whole()),
                 set_extension(source_, build::key_usage(kDigitalSignature))})});
    if (constraints.ca) trait.duty = unowed("6.2");
  }

  void add_identifier() {
    const bool is_key_id = id_ == oid::kSubjectKeyIdentifier;
    const std::size_t size = input::ber::read(value()).contents.size();
    if (is_key_id ? size == 20 : size <= 4) return;
    add(Stage::kValue, ".size", fmt::format("a {} of an unusual size", name_), {}).area =
        is_key_id ? area::kChaining : area::kRevocation;
    if (!is_key_id) scene_.traits.back().undos = {scene_.put(source_, value(), build::integer(10))};
  }

  // The items of a value that is a list, and the forms of the names in it.
  void add_contents() {
    const Bytes object = scene_.test.object(source_);
    const std::size_t start = scene_.offset_of(source_, extension_.value.whole());
    const bool lists_names = id_ == oid::kSubjectAltName || id_ == oid::kIssuerAltName;
    std::vector<Bytes> items;
    std::size_t depth = 0;
    std::size_t named = 0;
    x509::for_each_field(
        object, conformance::object_type(source_.role), [&](const x509::Field& field) {
          if (field.offset < start || field.offset >= start + extension_.value.whole().size())
            return;
          const bool item = field.name.starts_with('[');
          if (item && (items.empty() || field.depth == depth)) {
            depth = field.depth;
            items.push_back(field.element);
          }
          if ((item || field.name == "accessLocation") && !field.element.empty() &&
              (field.element[0] & 0xc0) == tags::kContext && ++named <= Scene::kMostLookedInto) {
            add_form(field.element, lists_names);
          }
        });
    if (area_of(id_, source_.role) == area::kRevocation) return;
    const std::vector<Buffer>& asked = scene_.options.purposes;
    const Bytes purpose = asked.empty() ? oid::kServerAuth.bytes() : Bytes(asked.front());
    const Buffer wanted = build::object_id(purpose);
    const bool other_purposes =
        id_ == oid::kExtKeyUsage && std::ranges::count(items, Bytes(wanted)) == 0;
    for (const Bytes item : items) {
      if (id_ != oid::kExtKeyUsage || item != Bytes(build::object_id(oid::kAnyExtendedKeyUsage)))
        continue;
      // 4.2.1.12 lets an application insist on its own purpose.
      add(Stage::kValue, ".any", "anyExtendedKeyUsage", {scene_.put(source_, item, wanted)}).duty =
          unowed("4.2.1.12");
    }

    if (other_purposes) {
      add(Stage::kValue, ".other-purposes",
          asked.empty() ? "an extKeyUsage without serverAuth"
                        : "an extKeyUsage that lacks the purpose asked for",
          {scene_.put(source_, value(), build::sequence({wanted}))})
          .duty = unowed("4.2.1.12");
    }
    Trait several = about(Stage::kItem, ".several", fmt::format("several items in {}", name_));
    if (items.size() > kManyItems) {
      several = about(Stage::kItem, ".many", fmt::format("over {} items in {}", kManyItems, name_));
      several.duty = unowed("B");
    }
    scene_.add_items(several, items, [&](Trait& trait, std::size_t index) {
      // The only name of its form goes as that.
      const auto same_form = [&](Bytes other) { return other[0] == items[index][0]; };
      if (lists_names && items[index][0] != build::dns_name("")[0] &&
          std::ranges::count_if(items, same_form) == 1)
        trait.stage = Stage::kShape;
    });
  }

  // A name that is well formed, but not in the commonest way.
  void add_spelling(Bytes element, x509::NameForm form) {
    const std::string_view text = as_text(input::ber::read(element).contents);
    const auto unusual = [&](const char* key, const char* what, const Buffer& plain, Duty duty) {
      Trait& trait = add(Stage::kPart, "", fmt::format("{} in {}", what, name_),
                         {scene_.put(source_, element, plain)});
      trait.key = fmt::format("generalName.{}.{}", to_string(form), key);
      trait.field += fmt::format(".{}", to_string(form));
      trait.duty = std::move(duty);
    };
    if (form == x509::NameForm::kDnsName && text.find('*') != std::string_view::npos) {
      unusual("wildcard", "a wildcard", build::dns_name("leaf.example.com"), unowed("4.2.1.6"));
    } else if (form == x509::NameForm::kIpAddress && text.size() == 16) {
      unusual("v6", "an IPv6 address", build::ip_name("192.0.2.1"), owed("4.2.1.6"));
    } else if (form == x509::NameForm::kRfc822Name &&
               text.find_first_of("\"[") != std::string_view::npos) {
      unusual("quoted", "a mailbox with a quoted local part or an address for its host",
              build::email_name("a@example.com"), unowed("4.2.1.6"));
    } else if (const auto uri = form == x509::NameForm::kUri ? x509::parse_uri(text) : std::nullopt;
               uri && !x509::is_host_name(uri->host)) {
      unusual("host",
              uri->host.empty()          ? "a URI without a host"
              : uri->host_is_address()   ? "a URI whose host is an address"
              : uri->host.ends_with('.') ? "a URI whose host ends in a period"
                                         : "a URI whose host is not a plain host name",
              build::uri_name("http://example.com/"), unowed("4.2.1.6"));
    }
  }

  void add_form(Bytes element, bool lists_names) {
    const unsigned number = element[0] & tags::kNumberMask;
    if (number >= x509::kNameFormCount) return;
    const auto form = static_cast<x509::NameForm>(number);
    using enum x509::NameForm;
    if (lists_names) add_spelling(element, form);

    if (form == (lists_names ? kDnsName : kUri) ||
        (!lists_names && form == kDirectoryName && area_of(id_, source_.role) == area::kRevocation))
      return;
    const Buffer plain =
        lists_names ? build::dns_name("leaf.example.com") : build::uri_name("http://example.com/");
    Trait& trait =
        add(Stage::kPart, "", fmt::format("a name of the form {} in {}", to_string(form), name_),
            {scene_.put(source_, element, plain), scene_.drop(source_, element)});
    trait.key = fmt::format("generalName.{}", to_string(form));
    trait.field += fmt::format(".{}", to_string(form));
    trait.uses = {trait.key};
    trait.mark = std::hash<std::string_view>()(as_text(element));
    // The RFC gives these no meaning.
    if (form == kOtherName || form == kX400Address || form == kEdiPartyName ||
        form == kRegisteredId)
      trait.duty = unowed("4.2.1.6");
  }

  Scene& scene_;
  path::Source source_;
  const Extension& extension_;
  Bytes id_;
  std::string name_;
};

void add_list(Scene& scene, path::Source source, const x509::Extensions& list, bool is_ca) {
  constexpr std::size_t kMany = 24;
  const std::vector<Bytes> items = items_of(list);
  if (items.size() > kMany) {
    scene.add_items({.stage = Stage::kValue,
                     .key = "extensions.many",
                     .what = "very many extensions",
                     .field = "extensions",
                     .source = source,
                     .duty = unowed("4.2")},
                    items);
    return;
  }
  for (const Extension& each : list) {
    if (each.id && each.value) ExtensionTraits(scene, source, each).add_all(is_ca);
  }
}

// A library may act on an extension before it has read whether the certificate is a CA's.
void add_order(Scene& scene, const HeldCertificate& holder) {
  const Bytes constraints = holder.basic_constraints.whole;
  if (!holder.basic_constraints) return;
  for (const Extension& each : holder.extensions) {
    if (each.element.whole() == constraints) return;
    if (area_of(each.id.content(), holder.source.role).empty()) continue;
    const Bytes all = holder.extensions.content();
    const auto start = static_cast<std::size_t>(constraints.data() - all.data());
    const std::string name = name_or(each.id.content(), "");
    scene.add({.stage = Stage::kValue,
               .key = "extensions.order",
               .what = fmt::format("{} before basicConstraints", name),
               .field = name,
               .source = holder.source,
               .duty = owed("4.2"),
               .undos = {scene.put(holder.source, holder.extensions.whole(),
                                   build::sequence({constraints, all.take(start),
                                                    all.drop(start + constraints.size())}))}});
    return;
  }
}

// Those that a conforming certificate may lack, though the builder's has them.
void add_absent(Scene& scene, const HeldCertificate& holder) {
  if (holder.version() != 3 || !holder.intact) return;
  const auto add = [&](const char* name, const build::Extension& extension) {
    scene.add({.stage = Stage::kPart,
               .key = fmt::format("{}.absent", name),
               .what = fmt::format("no {}", name),
               .field = name,
               .source = holder.source,
               .duty = owed("4.2"),
               .undos = {set_extension(holder.source, extension)}});
  };
  using namespace x509::key_usage;
  if (!holder.key_usage.present())
    add("keyUsage", build::key_usage(holder.is_ca() ? kKeyCertSign | kCrlSign : kDigitalSignature));
  if (!holder.authority_key_identifier.present() && holder.subject_key_identifier &&
      holder.issuer.whole() == holder.subject.whole()) {
    add("authorityKeyIdentifier",
        build::authority_key_id(holder.subject_key_identifier->content()));
  }
}

}  // namespace

void add_extension_traits(Scene& scene) {
  scene.for_each_certificate([&scene](const HeldCertificate& each) {
    add_list(scene, each.source, each.extensions,
             each.is_ca() || each.source.role != path::Role::kTarget);
    add_order(scene, each);
    add_absent(scene, each);
  });
  for (const HeldCrl& crl : scene.objects.crls) {
    add_list(scene, crl.source, crl.extensions, false);
    std::size_t looked_into = 0;
    for (const x509::CrlEntry& entry : crl.entries) {
      if (++looked_into > Scene::kMostLookedInto) break;
      add_list(scene, crl.source, entry.extensions, false);
    }
  }
}

}  // namespace dervish::differential
