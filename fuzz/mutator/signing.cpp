#include "fuzz/mutator/signing.h"

#include <array>

#include "conformance/der_tree/random.h"
#include "conformance/der_tree/tree.h"
#include "fuzz/mutator/dervish-mutator.h"
#include "support/der_tags.h"

#pragma weak dervish_sign

namespace dervish::fuzz {
namespace {

using conformance::DerTree;

// Certificates, CRLs and much else start with a signed part, an algorithm and a BIT STRING.
bool is_signed(const DerTree& tree, const std::vector<DerTree::Index>& parts) {
  return parts.size() >= 3 && tree[parts[0]].tag == tags::kSequence &&
         tree[parts[1]].tag == tags::kSequence && tree[parts[2]].tag == tags::kBitString;
}

}  // namespace

Buffer signed_again(Buffer mutant, Bytes original, std::size_t max_size, std::uint64_t seed) {
  if (&dervish_sign == nullptr || conformance::Random(seed + 1).one_in(8)) return mutant;
  DerTree tree(mutant);
  // From the end, since an edit leaves earlier nodes in place, and inner objects are signed first.
  for (DerTree::Index node = tree.size(); node-- > 1;) {
    if (tree[node].tag != tags::kSequence) continue;
    const std::vector<DerTree::Index> parts = tree.children(node);
    if (!is_signed(tree, parts)) continue;
    const Bytes signed_part = tree.whole(parts[0]);
    if (as_text(original).find(as_text(signed_part)) != std::string_view::npos) continue;
    std::array<std::uint8_t, 8'192> bits{};  // The first octet counts the unused bits.
    const std::size_t size =
        dervish_sign(signed_part.data(), signed_part.size(), &bits[1], bits.size() - 1);
    if (size != 0 && size < bits.size()) tree.set_content(parts[2], {bits.data(), size + 1});
  }
  return tree.bytes().size() <= max_size ? std::move(tree).take() : mutant;
}

}  // namespace dervish::fuzz
