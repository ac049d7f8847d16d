// Blind edits of extensions. An edit at any place would seldom meet one, or leave it readable.
#include <algorithm>
#include <array>

#include "conformance/der_tree/mutator.h"
#include "conformance/der_tree/values.h"
#include "conformance/mutation/operators/spots.h"

namespace dervish::conformance::mutation {
namespace {

using path::Role;

// Those that every chain has are seldom why a case was kept.
std::size_t extension_weight(Role /*role*/, const DerTree& tree, DerTree::Index at) {
  constexpr std::array<Bytes, 5> kUsual{oid::kAuthorityKeyIdentifier, oid::kSubjectKeyIdentifier,
                                        oid::kBasicConstraints, oid::kKeyUsage, oid::kCrlNumber};
  if (!is_extension(tree, at)) return 0;
  return std::ranges::find(kUsual, tree.content(at + 1)) != kUsual.end() ? 1 : 12;
}

std::optional<Spot> pick_extension(const Case& test_case, Random& random) {
  return pick_spot(test_case, random, extension_weight);
}

// The value of the same extension in another case, or else of any.
Buffer value_like(Bytes id, Draft& draft) {
  constexpr int kMostDonors = 6;
  const auto same = [id](Role /*role*/, const DerTree& tree, DerTree::Index at) -> std::size_t {
    return is_extension(tree, at) && tree.content(at + 1) == id ? 1 : 0;
  };
  std::optional<Spot> found;
  for (int tries = 0; tries < kMostDonors && !found; ++tries)
    found = pick_spot(draft.donor(), draft.random, same);
  if (!found) found = pick_extension(draft.test, draft.random);
  return found ? found->tree.content(found->value()).copy() : Buffer();
}

bool edit_in_extension(Draft& draft) {
  using enum TreeEdit;
  std::optional<Spot> spot = pick_extension(draft.test, draft.random);
  if (!spot) return false;
  const TreeEdit edit =
      draft.random.pick({kValue, kValue, kValue, kValue, kValue, kSplice, kSplice, kSplice, kErase,
                         kErase, kDuplicate, kRetag, kRetag, kSwap, kCopy, kInsert, kRespell});
  const Buffer donor = edit == kSplice ? value_like(spot->id(), draft) : Buffer();
  DerTree value(spot->tree.content(spot->value()));
  if (!apply_edit(edit, value, draft.random, {.donor = donor, .max_size = 2048})) return false;
  spot->tree.set_content(spot->value(), value.bytes());
  return spot->commit(draft);
}

bool take_extension(Draft& draft, const Case& from) {
  const std::optional<Spot> given = pick_extension(from, draft.random);
  return given && put_extension(draft, given->whole(), given->source.role);
}

bool borrow_extension(Draft& draft) { return take_extension(draft, draft.donor()); }

bool spread_extension(Draft& draft) { return take_extension(draft, draft.test); }

std::optional<Spot> pick_any_extension(Draft& draft) {
  return pick_spot(draft.test, draft.random,
                   [](Role /*role*/, const DerTree& tree, DerTree::Index at) {
                     return std::size_t{is_extension(tree, at)};
                   });
}

bool drop_extension(Draft& draft) {
  std::optional<Spot> spot = pick_any_extension(draft);
  if (!spot) return false;
  spot->tree.erase(spot->at);
  return spot->commit(draft);
}

bool flip_criticality(Draft& draft) {
  std::optional<Spot> spot = pick_any_extension(draft);
  if (!spot) return false;
  const DerTree::Index second = spot->tree[spot->at + 1].end;
  if (spot->tree[second].tag == tags::kBoolean) {
    spot->tree.erase(second);
  } else {
    spot->tree.insert_before(second, Buffer{tags::kBoolean, 1, 0xff});
  }
  return spot->commit(draft);
}

// A verifier compares a name with a constraint, a policy with a mapping, a serial number with an
// entry. This makes two such values the same, or nearly so.
bool echo_value(Draft& draft) {
  std::optional<Spot> spot =
      pick_spot(draft.test, draft.random, [](Role role, const DerTree& tree, DerTree::Index at) {
        if (tree[at].container) return std::size_t{0};
        const bool in_crl = role == Role::kCrl && tree[at].tag == tags::kInteger;
        return std::size_t{in_crl || is_in_extension(tree, at)};
      });
  if (!spot) return false;
  const std::uint8_t tag = spot->tree[spot->at].tag;
  const std::optional<Spot> other = pick_spot(
      draft.test, draft.random, [&](Role /*role*/, const DerTree& tree, DerTree::Index at) {
        return std::size_t{tree[at].tag == tag && tree.whole(at) != spot->whole() &&
                           (tag != tags::kOid || is_in_extension(tree, at))};
      });
  if (!other) return false;
  Buffer content = other->tree.content(other->at).copy();
  if (draft.random.one_in(2)) content = random_content(tag, content, draft.random);
  spot->tree.set_content(spot->at, content);
  return spot->commit(draft);
}

}  // namespace

bool put_extension(Draft& draft, Bytes extension, Role wanted) {
  std::optional<Spot> spot =
      pick_spot(draft.test, draft.random,
                [wanted](Role role, const DerTree& tree, DerTree::Index at) -> std::size_t {
                  if (is_certificate(role) != is_certificate(wanted)) return 0;
                  return !is_extension(tree, at) ? 0 : role == wanted ? 3 : 1;
                });
  if (!spot) return false;
  const Spot given{{}, DerTree(extension), 1};
  DerTree& tree = spot->tree;
  const std::vector<DerTree::Index> list = tree.children(tree[spot->at].parent);
  const auto same = std::ranges::find_if(list, [&](DerTree::Index each) {
    return is_extension(tree, each) && tree.content(each + 1) == given.id();
  });
  if (same == list.end() || draft.random.one_in(16)) {
    tree.insert_after(spot->at, extension);
  } else {
    tree.replace(*same, extension);
  }
  return spot->commit(draft);
}

void add_blind_extension_operators(Operators& all) {
  all.blind("in-extension", 24, edit_in_extension);
  all.blind("borrowed-extension", 14, borrow_extension);
  all.blind("spread-extension", 4, spread_extension);
  all.blind("dropped-extension", 4, drop_extension);
  all.blind("flipped-criticality", 2, flip_criticality);
  all.blind("echoed-value", 8, echo_value);
}

}  // namespace dervish::conformance::mutation
