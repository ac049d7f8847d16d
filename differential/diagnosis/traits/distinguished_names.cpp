// What is in distinguished names, and how two that should match are spelt.
#include <algorithm>

#include <dervish/der/strings.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"

namespace dervish::differential {
namespace {

using Attribute = x509::AttributeTypeAndValue;

std::vector<Attribute> attributes_of(const x509::Name& name) {
  std::vector<Attribute> all;
  name.for_each_attribute([&all](const Attribute& each) { all.push_back(each); });
  return all;
}

bool is_required_string(der::Tag tag) {
  return tag == der::kUtf8String || tag == der::kPrintableString;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

std::string without_spaces(std::string_view text) {
  std::string rest(text);
  std::erase(rest, ' ');
  return rest;
}

std::string with_single_spaces(std::string_view text) {
  std::string rest;
  for (const char c : text) {
    if (c != ' ' || (!rest.empty() && rest.back() != ' ')) rest += c;
  }
  if (rest.ends_with(' ')) rest.pop_back();
  return rest;
}

// Without the commoner characters that RFC 4518 2.2 maps to a space or to nothing.
std::string printing(std::string_view text) {
  std::string rest = without_spaces(text);
  std::erase_if(rest, [](char c) { return c >= 0 && (c < ' ' || c == '\x7f'); });
  for (const std::string_view mapped :
       {"\u00a0", "\u00ad", "\u034f", "\u2002", "\u2003", "\u2009", "\u200b", "\u200c", "\u200d",
        "\u2060", "\u3000", "\ufe0f", "\ufeff"}) {
    for (std::size_t at = rest.find(mapped); at != std::string::npos; at = rest.find(mapped))
      rest.erase(at, mapped.size());
  }
  return rest;
}

// 4.1.2.4 lists the attributes that have to be taken.
bool is_required_attribute(Bytes type) {
  return std::ranges::any_of(
      std::initializer_list<Bytes>{oid::kCountryName, oid::kOrganizationName,
                                   oid::kOrganizationalUnitName, oid::kDnQualifier,
                                   oid::kStateOrProvinceName, oid::kCommonName, oid::kSerialNumber,
                                   oid::kDomainComponent},
      [type](Bytes each) { return each == type; });
}

struct Spelling {
  std::string_view key;
  std::string_view how;
  bool owed;
};

// From what asks most of a library to what asks least.
constexpr auto kSpellings = std::to_array<Spelling>({
    {"optional-string", "only as a string type other than UTF8String and PrintableString", false},
    {"optional-attribute", "only once an attribute that need not be known is prepared", false},
    {"unicode", "only after Unicode case folding and normalization", true},
    {"controls", "only once control characters, invisible ones and rare spaces are mapped away",
     true},
    {"order", "only in another order of attributes within one RDN", true},
    {"domain-case", "only if the case of a domainComponent is ignored", true},
    {"spaces", "only if insignificant spaces are ignored", true},
    {"case", "only if case is ignored", true},
    {"string-type", "as a PrintableString against a UTF8String", true},
    {"framing", "but is framed differently", false},
});

const Spelling& spelling(std::string_view key) {
  return *std::ranges::find(kSpellings, key, &Spelling::key);
}

// Where they differ in several ways, the one that asks most of a library.
const Spelling& difference_between(const x509::Name& name, const x509::Name& other) {
  const std::vector<Attribute> ours = attributes_of(name);
  const std::vector<Attribute> theirs = attributes_of(other);
  const Spelling* way = &kSpellings.back();
  for (std::size_t index = 0; index < std::min(ours.size(), theirs.size()); ++index) {
    const der::Element& a = ours[index].value;
    const der::Element& b = theirs[index].value;
    if (ours[index].element.whole() == theirs[index].element.whole()) continue;
    const std::string left = x509::lower_case(a.text());
    const std::string right = x509::lower_case(b.text());
    const Bytes type = ours[index].type.content();
    const char* found = !(theirs[index].type == type)               ? "order"
                        : ours[index].type == oid::kDomainComponent ? "domain-case"
                        : !is_required_string(a.tag()) || !is_required_string(b.tag())
                            ? "optional-string"
                        : !is_required_attribute(type)                  ? "optional-attribute"
                        : printing(left) != printing(right)             ? "unicode"
                        : without_spaces(left) != without_spaces(right) ? "controls"
                        : left != right                                 ? "spaces"
                        : a.text() != b.text()                          ? "case"
                                                                        : "string-type";
    way = std::min(way, &spelling(found));
  }
  return *way;
}

// The issuer's name in an object, against the subject of the certificate that has it.
void add_link(Scene& scene, path::Source source, const x509::Name& issuer) {
  const HeldCertificate* alike = nullptr;
  bool exact = false;
  scene.for_each_certificate([&](const HeldCertificate& each) {
    const bool itself = each.source == source && source.role != path::Role::kAnchor;
    exact = exact || (!itself && each.subject.whole() == issuer.whole());
    if (alike == nullptr && !itself && same_name(each.subject, issuer)) alike = &each;
  });
  if (exact || alike == nullptr) return;
  add_respelling(scene,
                 {.field = "issuer",
                  .source = source,
                  .area = area::kChaining,
                  .rule = Rule::kPathIssuerEncodingDiffers,
                  .undos = {scene.put(source, issuer.whole(), alike->subject.whole())}},
                 "an issuer name that matches the issuer's subject", issuer, alike->subject);
}

// It goes before the certificate does, since a library that compares bytes sees two names here.
void add_self_issued(Scene& scene, const HeldCertificate& holder) {
  if (holder.subject.whole() == holder.issuer.whole() || !same_name(holder.subject, holder.issuer))
    return;
  const std::size_t before = scene.traits.size();
  add_respelling(scene,
                 {.field = "subject",
                  .source = holder.source,
                  .area = area::kChaining,
                  .rule = Rule::kPathIssuerEncodingDiffers,
                  .undos = {everywhere(holder.subject.whole(), holder.issuer.whole())}},
                 "a self-issued certificate whose subject matches its issuer", holder.subject,
                 holder.issuer);
  for (Trait& each : std::span(scene.traits).subspan(before)) each.stage = Stage::kFault;
}

// An issuer name that nobody has, beside one that it could be taken for.
void add_near_miss(Scene& scene) {
  const HeldCertificate& top = scene.objects.path.back();
  if (top.source.role == path::Role::kAnchor || !top.intact) return;
  const std::vector<Attribute> wanted = attributes_of(top.issuer);
  for (const HeldCertificate& other : scene.objects.others) {
    const std::vector<Attribute> had = attributes_of(other.subject);
    const auto same_value = [](const Attribute& a, const Attribute& b) {
      return a.value.text() == b.value.text();
    };
    const auto [ours, theirs] =
        std::mismatch(wanted.begin(), wanted.end(), had.begin(), had.end(), same_value);
    const auto in_had = [&](const Attribute& each) {
      return std::ranges::any_of(had, [&](const Attribute& one) { return same_value(each, one); });
    };
    std::pair<const char*, const char*> way{"value", "in one value"};
    const auto is_alike = [](const Attribute& a, const Attribute& b) {
      return a.type == b.type.content() && without_spaces(x509::lower_case(a.value.text())) ==
                                               without_spaces(x509::lower_case(b.value.text()));
    };
    const auto is_plain = [](const Attribute& each) { return is_ascii(each.value.text()); };
    if (std::ranges::equal(wanted, had, is_alike) && !std::ranges::all_of(had, is_plain)) {
      way = {"spelling",
             "only in case, spaces or type of string, in a value that RFC 4518 cannot prepare"};
    } else if (ours == wanted.end() && theirs == had.end()) {
      way = {"structure", "only in the types or the grouping of its attributes"};
    } else if (ours == wanted.end() || theirs == had.end()) {
      way = {"length", "only by attributes at its end"};
    } else if (wanted.size() == had.size() && std::ranges::all_of(wanted, in_had)) {
      way = {"order", "only in the order of its attributes"};
    } else if (!top.authority_key_identifier || !other.subject_key_identifier ||
               top.authority_key_identifier->key_identifier.content() !=
                   other.subject_key_identifier->content()) {
      continue;
    }
    scene.add({.stage = Stage::kValue,
               .key = fmt::format("issuer.differs-in-{}", way.first),
               .what = fmt::format("an issuer name that differs from the signer's subject {}",
                                   way.second),
               .field = "issuer",
               .source = top.source,
               .area = area::kChaining,
               .rule = Rule::kPathNoIssuer,
               .duty = owed("7.1"),
               .undos = {scene.put(top.source, top.issuer.whole(), build::named("Nobody"))}});
    return;
  }
}

bool is_plain_attribute(Bytes type) {
  return type == oid::kCommonName || type == oid::kOrganizationName || type == oid::kCountryName ||
         type == oid::kOrganizationalUnitName;
}

void add_attribute(Scene& scene, const HeldCertificate& holder, const Attribute& attribute) {
  const Bytes type = attribute.type.content();
  const std::string type_name = name_or(type, "unknownAttribute");
  const der::Tag tag = attribute.value.tag();
  const Bytes whole = attribute.element.whole();
  const std::string word = to_hex(Bytes(crypto::sha256(whole)).take(2));
  const auto add = [&](std::string key, std::string what, Duty duty, Bytes plain_type,
                       Stage stage) {
    const Buffer plain = build::attribute(plain_type, build::utf8(word));
    scene.add({.stage = stage,
               .key = std::move(key),
               .what = std::move(what),
               .field = "subject." + type_name,
               .source = holder.source,
               .duty = std::move(duty),
               // The same octets may stand elsewhere as something that is no attribute.
               .undos = {everywhere(whole, plain), scene.put(holder.source, whole, plain)}},
              whole);
  };
  if (tag == der::kPrintableString) {
    // The type of attribute goes first, since some can hold no other string.
    const auto put = [&](std::string key, std::string what, Duty duty, const Buffer& fresh) {
      add(std::move(key), std::move(what), std::move(duty), type, Stage::kValue);
      scene.traits.back().undos = {everywhere(whole, fresh)};
    };
    if (!is_plain_attribute(type) || type == oid::kCountryName) {
      put("name." + type_name, fmt::format("the attribute {} in a name", type_name),
          is_required_attribute(type) ? owed("4.1.2.4") : unowed("4.1.2.4"),
          build::attribute(oid::kOrganizationalUnitName, attribute.value.whole()));
    }
    put("name.printable", "an attribute that is a PrintableString", owed("4.1.2.4"),
        build::attribute(type, build::utf8(attribute.value.text())));
  }
  const bool ia5_by_type = type == oid::kEmailAddress || type == oid::kDomainComponent;
  if (!is_required_string(tag) && !ia5_by_type) {
    add("name.optional-string",
        fmt::format("an attribute whose value has the type {}", der::to_string(tag)), unowed("7.1"),
        type, Stage::kValue);
    scene.traits.back().rule = Rule::kNameDirectoryStringLegacy;
  } else if (attribute.value.text().find('\0') != std::string_view::npos) {
    add("name.nul", "an attribute with a NUL character", unowed("6.2"), type, Stage::kValue);
  } else if (!is_ascii(attribute.value.text())) {
    add("name.not-ascii", "an attribute with characters outside printable ASCII", owed("7.1"), type,
        Stage::kValue);
  } else if (type == oid::kCommonName && holder.source.role == path::Role::kTarget &&
             attribute.value.text().find_first_of(".:") != std::string_view::npos) {
    add("commonName.host", "a commonName that looks like a host", unowed("4.2.1.10"), type,
        Stage::kValue);
    scene.traits.back().needs_context = true;
  } else if (attribute.value.text().size() > 4096) {
    add("name.huge-value", "a name of several kilobytes", unowed("6.2"), type, Stage::kValue);
  } else if (attribute.value.text().size() > 48) {
    add("name.long-value", "a long value of an attribute", owed("A.1"), type, Stage::kValue);
  }
  if (!is_plain_attribute(type)) {
    add("name." + type_name, fmt::format("the attribute {} in a name", type_name),
        is_required_attribute(type) ? owed("4.1.2.4") : unowed("4.1.2.4"),
        oid::kOrganizationalUnitName, Stage::kPart);
  }
}

void add_subject(Scene& scene, const HeldCertificate& holder) {
  if (!holder.subject) return;
  const Bytes whole = holder.subject.whole();
  const Buffer plain =
      build::named(fmt::format("Name {}", to_hex(Bytes(crypto::sha256(whole)).take(2))));
  Trait trait{.stage = Stage::kValue, .field = "subject", .source = holder.source};
  const auto add = [&](const char* key, const char* what, Duty duty, Edit undo, Bytes part) {
    trait.key = key;
    trait.what = what;
    trait.duty = std::move(duty);
    trait.undos = {std::move(undo)};
    scene.add(trait, part);
  };
  if (holder.subject.empty()) {
    add("subject.empty", "an empty subject", owed("4.1.2.6"),
        scene.put(holder.source, whole, plain), whole);
    return;
  }
  const std::vector<Attribute> attributes = attributes_of(holder.subject);
  constexpr std::size_t kMostAttributes = 12;
  for (const Attribute& each :
       std::span(attributes).first(std::min(attributes.size(), kMostAttributes))) {
    add_attribute(scene, holder, each);
  }
  if (attributes.size() > kMostAttributes) {
    add("name.many-attributes", "a name of more than twelve attributes", unowed("6.2"),
        everywhere(whole, plain), whole);
  }
  for (const x509::RelativeDistinguishedName& rdn : holder.subject) {
    const std::vector<Bytes> items = items_of(rdn);
    if (items.size() < 2) continue;
    add("name.multi-valued", "several attributes in one RDN", owed("7.1"),
        everywhere(rdn.whole(), build::set_of({items.back()})), rdn.whole());
    scene.traits.back().needs_context = true;
  }
  const auto is_mailbox = [](const Attribute& each) { return each.type == oid::kEmailAddress; };
  if (std::ranges::count_if(attributes, is_mailbox) > 1) {
    for (const x509::RelativeDistinguishedName& rdn : holder.subject) {
      if (!rdn.any_of(is_mailbox)) continue;
      add("name.several-mailboxes", "several emailAddress attributes in a name", unowed("4.1.2.6"),
          scene.drop(holder.source, rdn.whole()), rdn.whole());
    }
  }
  if (attributes.size() != 2 || !whole.drop(2).starts_with(Bytes(plain).drop(2).take(8))) {
    trait.stage = Stage::kShape;
    add("name.attributes", "a name of other attributes than an organization and a commonName",
        owed("4.1.2.4"), everywhere(whole, plain), whole);
  }
}

}  // namespace

void add_respelling(Scene& scene, Trait common, std::string_view pair, const x509::Name& name,
                    const x509::Name& other) {
  const Spelling& way = difference_between(name, other);
  common.stage = Stage::kValue;
  // A library has one way of comparing names, wherever it needs to.
  common.uses.emplace_back("name-matching");
  const auto add = [&](const Spelling& spelling) -> Trait& {
    Trait& trait = scene.add(common, name.whole());
    trait.key = fmt::format("name-matching.{}", spelling.key);
    trait.what = fmt::format("{} {}", pair, spelling.how);
    trait.duty = spelling.owed
                     ? owed(spelling.key == "domain-case" ? "7.3" : "7.1", common.duty.given)
                     : unowed("7.1");
    return trait;
  };
  // The type of string goes by itself, so that another difference is not put down to it.
  if (way.key == "optional-string") {
    std::vector<Edit> edits;
    for (const x509::Name* each : {&name, &other}) {
      for (const Attribute& one : attributes_of(*each)) {
        const auto text = der::decode_string(one.value.tag(), one.value.content());
        if (text && !is_required_string(one.value.tag()))
          edits.push_back(everywhere(one.value.whole(), build::utf8(der::to_utf8(*text))));
      }
    }
    common.undos.insert(common.undos.begin(), all_of(std::move(edits)));
    add(way);
    return;
  }
  // Where they also differ in a milder way, that can go by itself.
  using Respell = std::string (*)(std::string_view);
  for (const auto& [key, respell] : {std::pair<std::string_view, Respell>("case", x509::lower_case),
                                     {"spaces", with_single_spaces}}) {
    const Spelling& milder = spelling(key);
    if (&milder <= &way) continue;
    std::vector<Edit> edits;
    const std::vector<Attribute> ours = attributes_of(name);
    const std::vector<Attribute> theirs = attributes_of(other);
    for (const auto& [some, rest] : {std::tie(ours, theirs), std::tie(theirs, ours)}) {
      for (const Attribute& each : some) {
        const auto is_same = [&each](const Attribute& one) {
          return one.value.text() == each.value.text();
        };
        const std::string fresh = respell(each.value.text());
        if (is_required_string(each.value.tag()) && fresh != each.value.text() &&
            std::ranges::none_of(rest, is_same))
          edits.push_back(everywhere(each.value.whole(), build::text(each.value.tag(), fresh)));
      }
    }
    if (!edits.empty()) add(milder).undos = {all_of(std::move(edits))};
  }
  add(way);
}

void add_distinguished_name_traits(Scene& scene) {
  scene.for_each_certificate([&scene](const HeldCertificate& each) {
    if (!each.intact) return;
    add_self_issued(scene, each);
    add_link(scene, each.source, each.issuer);
  });
  for (const HeldCrl& each : scene.objects.crls) {
    if (each.intact) add_link(scene, each.source, each.issuer);
  }
  add_near_miss(scene);
  scene.for_each_certificate([&scene](const HeldCertificate& each) { add_subject(scene, each); });
}

}  // namespace dervish::differential
