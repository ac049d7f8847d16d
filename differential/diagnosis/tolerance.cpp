#include "differential/diagnosis/tolerance.h"

#include <fmt/format.h>

#include "conformance/mutation/objects.h"
#include "conformance/suites/object_cases.h"
#include "differential/claims/editor.h"
#include "differential/diagnosis/naming.h"
#include "input/ber.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using Ground = Charge::Ground;
namespace build = conformance::build;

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
  } else if (role == path::Role::kOcspResponse) {
    chain.add_responses();
    chain.responses[0].extensions.set(spoilt);
    chain.responses[0].answer().extensions.set(spoilt);
    chain.responses[0].delegate.emplace(build::ocsp_responder()).extensions.set(spoilt);
  } else {
    chain.at(static_cast<std::size_t>(role)).extensions.set(spoilt);
  }
  conformance::Case made = chain.to_case();
  if (!lab.survey.library.validates) made = conformance::object_case(made, {role});
  return known->second = lab.ask(look_at(std::move(made))).verdict.answer == Answer::kAccept;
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

class EncodingFault {
 public:
  EncodingFault(Lab& lab, const Look& look, const path::PathFinding& finding)
      : lab_(lab),
        finding_(finding),
        editor_(look.test_case),
        spot_(editor_.spot_of(finding)),
        extension_(editor_.extension_around(spot_)) {
    const auto parts = extension_ == nullptr ? std::vector<const Place*>()
                                             : editor_.children({spot_.object, extension_});
    if (parts.size() < 2 || parts.back()->tag != tags::kOctetString ||
        finding.offset < parts.back()->offset)
      return;
    wrapper_ = parts.back();
    is_critical_ = parts.size() > 2;
    value_ = input::ber::read(wrapper_->content);
  }

  void describe(Cause& cause) {
    const auto call = [&cause](std::string key, std::string title) {
      std::tie(cause.key, cause.title) = std::tie(key, title);
    };
    const std::string_view id = to_string(finding_.rule);
    const auto family = std::ranges::find_if(
        kFamilies, [id](const Family& each) { return id.starts_with(each.start); });
    if (is_never_decoded() || is_in_unread_bits(family != kFamilies.end())) {
      call("undecoded", "Does not check the encoding of some values that it can do without");
      cause.kind = Class::kLenient;
      cause.explanation = "It never decodes this value, or goes on without it, as a verifier may.";
    } else if (finding_.rule == Rule::kDerTrailingData && follows_value() &&
               !accepts(wrapper_, build::octet_string(garbage()))) {
      call("structure.after-extnValue", "Accepts bytes after the value of an extension");
    } else if (family != kFamilies.end()) {
      call(std::string(family->key), std::string(family->title));
    } else if (id.ends_with("alphabet") || id.ends_with("string.invalid")) {
      call("der.characters", "Accepts strings with characters that their type does not allow");
    } else if (id.starts_with("der.") && extension_ != nullptr && wrapper_ == nullptr) {
      call("structure.Extension",
           "Accepts a malformed Extension, the SEQUENCE around any extension's value");
    } else if (id.starts_with("der.") || id == "asn1.integer.negative") {
      // Each structure has its own code.
      std::string key = "structure." + structure();
      std::ranges::replace(key, ' ', '-');
      call(std::move(key), "Accepts a malformed " + structure());
    } else {
      call("asn1.bounds",
           "Accepts values outside the sizes and types that the ASN.1 module allows");
    }
  }

 private:
  [[nodiscard]] std::string structure() const {
    if (extension_ != nullptr) return std::string(extension_->last_step());
    if (spot_.place != nullptr && !spot_.place->field.empty())
      return std::string(first_step(spot_.place->field));
    if (finding_.field.starts_with("signatureValue")) return "signatureValue";
    return std::string(printing::noun_of(object_type(finding_.source.role)));
  }

  [[nodiscard]] std::size_t offset_of(const std::uint8_t* octet) const {
    return static_cast<std::size_t>(octet - editor_.places(spot_.object).front().element.data());
  }

  [[nodiscard]] bool follows_value() const {
    return value_.present() &&
           finding_.offset >= offset_of(value_.whole.data()) + value_.whole.size();
  }

  // In this very case, with the element in that place.
  bool accepts(const Place* place, const Buffer& element) {
    return !lab_.spent() &&
           lab_.ask(look_at(editor_.changed({{{spot_.object, place}, element}}))).verdict.answer ==
               Answer::kAccept;
  }

  // The value around the fault whose type the profile leaves open; null if there is none.
  [[nodiscard]] const Place* open_value() const {
    const Place* found = nullptr;
    for (Spot spot = spot_; spot.place != nullptr; spot.place = editor_.parent(spot)) {
      const Place& place = *spot.place;
      const std::string_view step = place.last_step();
      const bool is_open =
          place.is_inner ? step == "otherName" || step == "unknownAttribute"
                         : step == "x400Address" || step == "statementInfo" || step == "values[]";
      if (is_open) found = &place;
    }
    return found;
  }

  // Whether the library accepts garbage in all of the value that holds the fault. Its decoder is
  // then not at fault, since it never comes there.
  bool is_never_decoded() {
    if (const Place* open = open_value()) {
      const Buffer opaque = build::sequence({garbage()});
      const bool is_tagged = (open->tag & 0xc0) != 0;
      if (accepts(open, is_tagged ? with_content(*open, opaque) : opaque)) return true;
    }
    // A library that cannot read a constraint, or a critical extension, has to reject (4.2, 5.2).
    constexpr std::array<std::string_view, 4> kBinding{"nameConstraints", "policyConstraints",
                                                       "policyMappings", "inhibitAnyPolicy"};
    if (wrapper_ == nullptr || (is_critical_ && finding_.source.role != path::Role::kAnchor) ||
        std::ranges::count(kBinding, extension_->field) != 0 || lab_.spent())
      return false;
    if (skips_extension(lab_, extension_[1].content, finding_.source.role)) return true;
    // It may read the start of the value, and pass over the rest.
    return !value_.contents.empty() && (value_.tag & tags::kConstructed) != 0 &&
           finding_.offset >= offset_of(value_.contents.data()) && !follows_value() &&
           accepts(wrapper_, build::octet_string(
                                 build::element(der::Tag::from_octet(value_.tag), garbage())));
  }

  // A key or a signature is only bits to whoever has no use for it. A fault that any element can
  // have may be the BIT STRING's own.
  bool is_in_unread_bits(bool may_be_own) {
    const Buffer& object = editor_.test_case.object(finding_.source);
    std::optional<std::size_t> start;
    x509::for_each_field(object, object_type(finding_.source.role), [&](const x509::Field& field) {
      if ((field.name == "signatureValue" || field.name == "subjectPublicKey") &&
          finding_.field.starts_with(field.path) && (field.offset < finding_.offset || !may_be_own))
        start = field.offset;
    });
    if (!start || lab_.spent()) return false;
    conformance::DerTree tree(object);
    const auto node = conformance::mutation::node_at(tree, *start);
    if (tree[node].tag != tags::kBitString) return false;
    conformance::Case made = editor_.test_case;
    tree.set_content(node, build::join({build::hex("00"), garbage()}));
    conformance::mutation::replace_object(made, finding_.source, tree.bytes());
    return made.object(finding_.source) != object &&
           lab_.ask(look_at(std::move(made))).verdict.answer == Answer::kAccept;
  }

  Lab& lab_;
  const path::PathFinding& finding_;
  const Editor editor_;
  Spot spot_;
  const Place* extension_;
  const Place* wrapper_ = nullptr;  // The extension's OCTET STRING, if the fault is in that.
  bool is_critical_ = false;
  input::ber::Element value_;
};

// The finding under the rule that excuses the acceptance, which need not be the one that rejects.
path::PathFinding finding_behind(const Look& look, const Charge& charge) {
  const auto is_it = [&charge](const path::PathFinding& each) { return each.rule == charge.rule; };
  if (is_it(*charge.finding)) return *charge.finding;
  if (const path::PathFinding* on_path = find_finding(look.strict(), is_it)) return *on_path;
  for (const path::Source source : look.test_case.sources()) {
    if (const auto other = first_fault(look.test_case, source, true); other && is_it(*other))
      return *other;
  }
  return *charge.finding;
}

}  // namespace

Cause explain_tolerance(Lab& lab, const Look& look, const Charge& charge) {
  switch (charge.ground) {
    case Ground::kAnchor:
      return anchor_unchecked(charge);
    case Ground::kProfile:
      return {charge, "other-profiles",
              "Does not enforce the rules of profiles other than RFC 5280"};
    case Ground::kLimit:
      return {charge, "beyond-dervish", "Goes past Dervish's own limits and algorithms"};
    case Ground::kRivals:
      return {charge, "several-sources",
              "Passes over some OCSP answers or CRLs where a status has several sources"};
    default:
      break;
  }
  Cause cause{charge, "issuers-rules", "Does not enforce the rules for issuers"};
  if (const path::PathFinding finding = finding_behind(look, charge);
      finding.kind == Kind::kEncoding)
    EncodingFault(lab, look, finding).describe(cause);
  return cause;
}

}  // namespace dervish::differential
