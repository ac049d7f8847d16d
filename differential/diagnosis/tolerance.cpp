// Causes for accepted faults that are not a verifier's to reject. The acceptance itself shows that
// the library does not look for them, so they are grouped by whose rule they break.
#include <fmt/format.h>

#include "conformance/builder/chain.h"
#include "differential/diagnosis/group.h"
#include "differential/diagnosis/traits/place.h"
#include "differential/diagnosis/traits/scene.h"
#include "support/der_tags.h"

namespace dervish::differential {
namespace {

using Ground = Charge::Ground;

// No decoder could make anything of it.
Buffer garbage() { return build::hex("ff ff ff"); }

bool skips_extension(Lab& lab, Bytes id, path::Role role) {
  const auto [known, fresh] = lab.unread.try_emplace({id.copy(), role});
  if (!fresh) return known->second;
  build::Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  const build::Extension spoilt = build::extension(id, garbage());
  if (role == path::Role::kCrl) {
    chain.add_crls();
    chain.crls[0].extensions.set(spoilt);
    chain.crls[0].revoke(build::integer(7)).extensions.set(spoilt);
  } else {
    chain.at(static_cast<std::size_t>(role)).extensions.set(spoilt);
  }
  return known->second = lab.ask(look_at(chain.to_case())).verdict.answer == Answer::kAccept;
}

// The first element in the OCTET STRING of the place's extension.
Bytes value_in(const Site& place) {
  der::Reader in(place.extension, nullptr);
  der::Reader inside(x509::Extension::read(in, der::kInner).value.content(), nullptr);
  return inside.element(der::kInner).whole();
}

bool follows_value(Bytes object, const Site& place, std::size_t offset) {
  const Bytes value = value_in(place);
  return !value.empty() && object.data() + offset >= value.data() + value.size();
}

// Whether the library accepts garbage in all of the value that holds the fault. Its decoder is then
// not at fault, since it never comes there.
bool is_never_decoded(Lab& lab, const Look& look, const path::PathFinding& finding,
                      const Site& place, std::string_view area) {
  if (lab.spent()) return false;
  if (!place.any.empty()) {
    const Buffer opaque = build::sequence({garbage()});
    const bool tagged = (place.any[0] & 0xc0) != 0;
    conformance::Case made = look.test_case;
    Scene(look).put(
        finding.source, place.any,
        tagged ? build::element(der::Tag::from_octet(place.any[0]), opaque) : opaque)(made);
    if (lab.ask(look_at(std::move(made))).verdict.answer == Answer::kAccept) return true;
  }
  // A library that cannot read a constraint, or a critical extension, has to reject (4.2, 5.2).
  der::Reader in(place.extension, nullptr);
  const bool critical = !place.extension.empty() && x509::Extension::read(in, der::kInner).critical;
  const bool checked = (critical && finding.source.role != path::Role::kAnchor) ||
                       area == area::kConstraints || area == area::kPolicies;
  if (!place.in_value || checked || place.extension_id.empty()) return false;
  if (skips_extension(lab, place.extension_id, finding.source.role)) return true;
  // It may read the start of the value, and pass over the rest.
  const Bytes value = value_in(place);
  const Bytes contents = der::Reader(value, nullptr).element(der::kInner).content();
  if (contents.empty() || (value[0] & tags::kConstructed) == 0 ||
      look.test_case.object(finding.source).data() + finding.offset < contents.data() ||
      follows_value(look.test_case.object(finding.source), place, finding.offset))
    return false;
  conformance::Case made = look.test_case;
  Scene(look).put(finding.source, value,
                  build::element(der::Tag::from_octet(value[0]), garbage()))(made);
  return lab.ask(look_at(std::move(made))).verdict.answer == Answer::kAccept;
}

// Whether, in this very case, it accepts garbage for all that the place's extension holds.
bool accepts_any_value(Lab& lab, const Look& look, path::Source source, const Site& place) {
  if (lab.spent()) return false;
  der::Reader in(place.extension, nullptr);
  conformance::Case made = look.test_case;
  Scene(look).put(source, x509::Extension::read(in, der::kInner).value.whole(),
                  build::octet_string(garbage()))(made);
  return lab.ask(look_at(std::move(made))).verdict.answer == Answer::kAccept;
}

struct Family {
  std::string_view start;  // Of the ids of its rules.
  std::string_view key;
  std::string_view title;
};

// Faults that one piece of a decoder would let through.
constexpr auto kFamilies = std::to_array<Family>({
    {"der.length.", "der.length", "Accepts lengths that are not in DER's form"},
    {"der.tag.not-minimal", "der.tag.not-minimal",
     "Accepts tag numbers that are longer than they need be"},
    {"der.string.", "der.string", "Accepts strings in the constructed form"},
    {"der.boolean.", "der.boolean", "Accepts BOOLEANs that are not in DER's form"},
    {"der.integer.", "der.integer", "Accepts INTEGERs that are empty or padded"},
    {"der.bit-string.", "der.bit-string", "Accepts BIT STRINGs that are not in DER's form"},
    {"der.oid.", "der.oid", "Accepts malformed object identifiers"},
    {"der.set", "der.set", "Accepts SETs that are not sorted"},
    {"der.default.", "der.default",
     "Accepts fields that are encoded although they have their DEFAULT value"},
    {"der.utc-time.", "der.time", "Accepts times that are malformed or not in DER's form"},
    {"der.generalized-time.", "der.time", "Accepts times that are malformed or not in DER's form"},
    {"der.time.", "der.time", "Accepts times that are malformed or not in DER's form"},
});

void name_encoding_fault(const Trait& fault, const Site& place, Cause& cause) {
  const std::string_view id = to_string(*fault.rule);
  for (const Family& family : kFamilies) {
    if (!id.starts_with(family.start)) continue;
    cause.key = family.key;
    cause.title = family.title;
    return;
  }
  const std::string holder = fault.field.substr(0, fault.field.find('.'));
  if (id.ends_with("alphabet") || id.ends_with("string.invalid")) {
    cause.key = "der.characters";
    cause.title = "Accepts strings with characters that their type does not allow";
  } else if (id.starts_with("der.") && !place.extension.empty() && !place.in_value) {
    cause.key = "structure.Extension";
    cause.title = "Accepts a malformed Extension, the SEQUENCE around any extension's value";
    cause.trigger->field = "Extension";
  } else if (id.starts_with("der.") || id == "asn1.integer.negative") {
    // Each structure has its own code.
    cause.key = "structure." + holder;
    cause.title = fmt::format("Accepts a malformed {}", holder);
  } else {
    cause.key = "asn1.bounds";
    cause.title = "Accepts values outside the sizes and types that the ASN.1 module allows";
  }
}

}  // namespace

Diagnosis explain_tolerance(Lab& lab, const SharedLook& look, const Charge& charge) {
  const Trait fault = trait_of(*look, *charge.finding);
  const path::PathFinding& finding = *charge.finding;
  const Site place =
      place_at(look->test_case.object(finding.source), finding.source.role, finding.offset);
  Cause cause{charge, {}, {}, trigger_of(fault)};
  const auto call = [&cause](const char* key, const char* title) {
    cause.key = key;
    cause.title = title;
  };
  if (charge.ground == Ground::kAnchor) {
    call("anchor-unchecked", "Leaves some things in the anchor's own certificate unchecked");
  } else if (charge.ground == Ground::kProfile) {
    call("other-profiles", "Does not enforce the rules of profiles other than RFC 5280");
  } else if (charge.ground == Ground::kLimit) {
    call("beyond-dervish", "Goes past Dervish's own limits and algorithms");
  } else if (finding.kind != Kind::kEncoding) {
    call("issuers-rules", "Does not enforce the rules for issuers");
  } else if (is_never_decoded(lab, *look, finding, place, fault.area)) {
    call("undecoded", "Does not check the encoding of some values that it can do without");
    cause.kind = Class::kLenient;
    cause.explanation = "It never decodes this value, or goes on without it, as a verifier may.";
  } else if (finding.rule == Rule::kDerTrailingData && finding.field.ends_with("extnValue") &&
             follows_value(look->test_case.object(finding.source), place, finding.offset) &&
             !accepts_any_value(lab, *look, finding.source, place)) {
    call("structure.after-extnValue", "Accepts bytes after the value of an extension");
  } else {
    name_encoding_fault(fault, place, cause);
  }
  return {cause, cause, {Symptom::Kind::kAccepts, charge.finding}, look};
}

}  // namespace dervish::differential
