// One rule of X.690, broken at any element of any object.
#include <dervish/x509/crl.h>
#include <fmt/format.h>

#include "conformance/der_tree/tree.h"
#include "conformance/mutation/operators/vocabulary.h"
#include "support/der_tags.h"

namespace dervish::conformance::mutation {
namespace {

using Index = DerTree::Index;

// Whether the element has a type that every verifier can know. Keys, signatures and the values of
// other extensions are only strings to one that does not use them.
bool is_typed(const DerTree& tree, Index index, Index tbs) {
  for (Index above = tree[index].parent; above > tbs; above = tree[above].parent) {
    if ((tree[above].tag & tags::kConstructed) != 0) continue;
    const Bytes id = tree.content(tree[above].parent + 1);
    const bool known = id == oid::kBasicConstraints || id == oid::kKeyUsage ||
                       id == oid::kAuthorityKeyIdentifier || id == oid::kCrlNumber ||
                       id == oid::kSubjectAltName || id == oid::kExtKeyUsage ||
                       id == oid::kNameConstraints || id == oid::kCertificatePolicies;
    if (!known || tree[above].tag != tags::kOctetString) return false;
  }
  return tree[index].header_size != 0;
}

// Any object but a delta CRL, which a verifier that cannot read it may do without.
path::Source pick_needed(const Draft& draft) {
  while (true) {
    const path::Source source = draft.random.pick(draft.test.sources());
    if (source.role != path::Role::kCrl) return source;
    Diagnostics ignored;
    if (!x509::decode_crl(draft.test.object(source), ignored).is_delta()) return source;
  }
}

struct Element {
  std::uint8_t tag;
  Bytes content;
  Random& random;

  [[nodiscard]] Der with(Bytes other_content) const { return encode_element(tag, other_content); }
};

// Adds an operator that rewrites one element for which `fits` holds.
void misencodes(Operators& all, std::string_view name, Rule rule, bool (*fits)(std::uint8_t tag),
                Der (*rewrite)(const Element&)) {
  all.on_case(name, Family::kBreaking, [=](Draft& draft) -> Effect {
    const path::Source source = pick_needed(draft);
    DerTree tree(draft.test.object(source));
    std::vector<Index> places;
    // The signed part comes first, and the signature is made anew.
    const Index tbs = tbs_node(tree, source.role);
    for (Index index = tbs; index < tree[tbs].end; ++index) {
      // The rewrites know one identifier octet.
      if (tree[index].identifier_size == 1 && fits(tree[index].tag) && is_typed(tree, index, tbs))
        places.push_back(index);
    }
    if (places.empty()) return false;
    const Index index = draft.random.pick(places);
    draft.where = fmt::format("the {} at offset {}", to_string(source.role), tree[index].offset);
    tree.replace(index, rewrite({tree[index].tag, tree.content(index), draft.random}));
    replace_object(draft.test, source, tree.bytes());
    return rule;
  });
}

template <std::uint8_t... kTags>
bool is(std::uint8_t tag) {
  return ((tag == kTags) || ...);
}

bool is_any(std::uint8_t /*tag*/) { return true; }

Der length_of(Bytes content) {
  const Der whole = encode_element(0, content);
  return Bytes(whole).take(whole.size() - content.size()).drop(1).copy();
}

}  // namespace

void add_encoding_operators(Operators& all) {
  using namespace tags;
  misencodes(all, "long-length", kDerLengthNotMinimal, is_any, [](const Element& old) {
    const std::size_t size = old.content.size();
    const std::size_t needed = size < 0x80 ? 1 : size < 0x100 ? 2 : 3;
    const std::size_t octets = needed + old.random.below(2);
    Der header{old.tag, static_cast<std::uint8_t>(0x80 | octets)};
    for (std::size_t i = octets; i-- > 0;) {
      header.push_back(static_cast<std::uint8_t>(size >> 8 * i));
    }
    return join({header, old.content});
  });
  misencodes(all, "indefinite-length", kDerLengthIndefinite, is<kSequence, kSet, 0xa0, 0xa3>,
             [](const Element& old) {
               return join({Der{old.tag, 0x80}, old.content, Der(2)});
             });
  misencodes(all, "long-tag", kDerTagNotMinimal, is_any, [](const Element& old) {
    const Der identifier{static_cast<std::uint8_t>(old.tag | kNumberMask),
                         static_cast<std::uint8_t>(old.tag & kNumberMask)};
    return join({identifier, length_of(old.content), old.content});
  });
  misencodes(all, "constructed-string", kDerStringConstructed,
             is<kOctetString, kUtf8String, kPrintableString, kUtcTime>, [](const Element& old) {
               const std::size_t cut = old.random.below(old.content.size() + 1);
               return encode_element(old.tag | kConstructed,
                                     join({octet_string(old.content.take(cut)),
                                           octet_string(old.content.drop(cut))}));
             });
  misencodes(all, "padded-integer", kDerIntegerNotMinimal, is<kInteger>, [](const Element& old) {
    return old.with(
        join({Der(1 + old.random.below(2), old.content[0] < 0x80 ? 0 : 0xff), old.content}));
  });
  misencodes(all, "empty-integer", kDerIntegerEmpty, is<kInteger>,
             [](const Element& old) { return old.with({}); });
  misencodes(all, "other-true", kDerBooleanNotCanonical, is<kBoolean>, [](const Element& old) {
    return old.with(Der{static_cast<std::uint8_t>(1 + old.random.below(0xfe))});
  });
  misencodes(all, "long-boolean", kDerBooleanLength, is<kBoolean>,
             [](const Element& old) { return old.with(Der(2 * old.random.below(2), 0xff)); });
  misencodes(all, "padded-arc", kDerOidNotMinimal, is<kOid>, [](const Element& old) {
    return old.with(join({hex("80"), old.content}));
  });
  misencodes(all, "unfinished-arc", kDerOidTruncated, is<kOid>, [](const Element& old) {
    return old.with(join({old.content, hex("81")}));
  });
  all.on_case("trailing-data", Family::kBreaking, [](Draft& draft) {
    const path::Source source = pick_needed(draft);
    DerTree tree(draft.test.object(source));
    // After the whole, after the signature, or after the last field of the signed part.
    const Index tbs = tbs_node(tree, source.role);
    const auto holder = draft.random.pick<Index>({DerTree::kRoot, tree[tbs].parent, tbs});
    tree.insert_after(tree.children(holder).back(), draft.random.pick<Der>({null(), hex("8a00")}));
    replace_object(draft.test, source, tree.bytes());
    draft.where = fmt::format("the {}", to_string(source.role));
    return kDerTrailingData;
  });
}

}  // namespace dervish::conformance::mutation
