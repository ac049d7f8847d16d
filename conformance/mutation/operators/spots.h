#pragma once

// Finds an element in a case's objects by what surrounds it, however much is wrong with them.

#include <fmt/format.h>

#include "conformance/mutation/operators/vocabulary.h"
#include "support/der_tags.h"

namespace dervish::conformance::mutation {

// An element of one of a case's objects.
struct Spot {
  path::Source source;
  DerTree tree;
  DerTree::Index at = 0;

  [[nodiscard]] Bytes whole() const { return tree.whole(at); }
  // These two are for an extension.
  [[nodiscard]] Bytes id() const { return tree.content(at + 1); }
  [[nodiscard]] DerTree::Index value() const { return tree.children(at).back(); }

  bool commit(Draft& draft) const {
    if (tree.bytes() == draft.test.object(source)) return false;
    draft.where = fmt::format("the {}", to_string(source.role));
    replace_object(draft.test, source, tree.bytes());
    return true;
  }
};

// Of a certificate, a CRL or an entry, however much else is wrong with the object.
inline bool is_extension(const DerTree& tree, DerTree::Index at) {
  if (tree[at].tag != tags::kSequence || tree[at].end < at + 3 || tree[at + 1].tag != tags::kOid)
    return false;
  return tree[tree.children(at).back()].tag == tags::kOctetString;
}

inline bool is_in_extension(const DerTree& tree, DerTree::Index at) {
  for (; at != DerTree::kRoot; at = tree[at].parent) {
    if (tree[at].tag == tags::kOctetString && is_extension(tree, tree[at].parent)) return true;
  }
  return false;
}

// Draws an element of the case by `weight`, which is given the object's role, its tree and a node.
template <class Weight>
std::optional<Spot> pick_spot(const Case& test_case, Random& random, Weight weight) {
  std::optional<Spot> chosen;
  std::size_t total = 0;
  for (const path::Source source : test_case.sources()) {
    DerTree tree(test_case.object(source));
    DerTree::Index found = DerTree::kRoot;
    for (DerTree::Index at = kTbs; at < tree.size(); ++at) {
      const std::size_t share = tree[at].header_size == 0 ? 0 : weight(source.role, tree, at);
      total += share;
      if (share != 0 && random.below(total) < share) found = at;
    }
    if (found != DerTree::kRoot) chosen = Spot{source, std::move(tree), found};
  }
  return chosen;
}

// Mostly into an object of the role that is wanted, and in place of an extension of the same kind.
bool put_extension(Draft& draft, Bytes extension, path::Role wanted);

}  // namespace dervish::conformance::mutation
