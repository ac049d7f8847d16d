#pragma once

// Reaching into a case, and into an object, in order to change it.

#include <cstddef>
#include <utility>
#include <vector>

#include "conformance/case.h"
#include "conformance/der_tree/tree.h"
#include "conformance/mutation/signing.h"

namespace dervish::conformance::mutation {

// For any role but the target's, as is erase_object().
inline std::vector<Buffer>& objects_in(Case& test_case, path::Role role) {
  if (role == path::Role::kCrl) return test_case.crls;
  if (role == path::Role::kOcspResponse) return test_case.ocsp_responses;
  return role == path::Role::kAnchor ? test_case.anchors : test_case.intermediates;
}

inline Buffer& object_in(Case& test_case, path::Source source) {
  if (source.role == path::Role::kTarget) return test_case.target;
  return objects_in(test_case, source.role).at(source.index);
}

inline void erase_object(Case& test_case, path::Source source) {
  std::vector<Buffer>& objects = objects_in(test_case, source.role);
  objects.erase(objects.begin() + static_cast<std::ptrdiff_t>(source.index));
}

// The size of all the objects together.
inline std::size_t octets_in(const Case& test_case) {
  std::size_t size = 0;
  for (const path::Source source : test_case.sources()) size += test_case.object(source).size();
  return size;
}

// The node of the signed part in the tree of a certificate or a CRL, after the root and the object
// itself.
inline constexpr DerTree::Index kTbs = 2;

// `part` is a view into `whole`.
inline std::size_t offset_in(Bytes whole, Bytes part) {
  return static_cast<std::size_t>(part.data() - whole.data());
}

// The innermost node that the octet at `offset` belongs to.
inline DerTree::Index node_at(const DerTree& tree, std::size_t offset) {
  DerTree::Index found = DerTree::kRoot;
  for (DerTree::Index index = 1; index < tree.size() && tree[index].offset <= offset; ++index) {
    if (offset < tree[index].offset + tree[index].size) found = index;
  }
  return found;
}

// The node of the signed part in the tree of a whole object. A response has it further in.
inline DerTree::Index tbs_node(const DerTree& tree, path::Role role) {
  const Bytes tbs = role == path::Role::kOcspResponse ? tbs_of(tree.bytes()) : Bytes();
  return tbs.empty() ? kTbs : node_at(tree, offset_in(tree.bytes(), tbs));
}

}  // namespace dervish::conformance::mutation
