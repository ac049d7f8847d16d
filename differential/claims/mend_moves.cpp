// Moves that take a finding away, and the search among all moves for a valid twin.

#include <algorithm>
#include <map>

#include "conformance/mutation/flawless.h"
#include "conformance/mutation/objects.h"
#include "differential/claims/moves.h"
#include "input/ber.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::DerTree;
namespace build = conformance::build;
namespace mutation = conformance::mutation;

void sort_set(DerTree& tree, DerTree::Index node) {
  if (tree[node].tag != tags::kSet) node = tree[node].parent;
  if (tree[node].tag != tags::kSet) return;
  std::vector<Bytes> items;
  for (const DerTree::Index child : tree.children(node)) items.push_back(tree.whole(child));
  std::ranges::sort(items);
  Buffer content;
  for (const Bytes item : items) append(content, item);
  tree.set_content(node, content);
}

class Mendings {
 public:
  Mendings(const Editor& editor, const path::PathFinding& finding)
      : editor_(editor), source_(finding.source), offset_(finding.offset) {}

  // These go by the tree of elements, since what is badly framed may have no place.
  void add_framing() {
    add(1, [source = source_](Case& made) {
      mutation::replace_object(made, source, mutation::reframed(made.object(source)));
    });
    at_node([](DerTree& tree, DerTree::Index node) {
      tree.replace(node, mutation::reframed(tree.whole(node)));
    });
    at_node(sort_set);
  }

  void add_flag(Spot spot) {
    const Place* extension = editor_.extension_around(spot);
    if (extension == nullptr) return;
    const std::vector<const Place*> parts = editor_.children({spot.object, extension});
    if (parts.size() == 3) add(3, {{{spot.object, parts[1]}}});
    if (parts.size() == 2)
      add(3, {{{spot.object, parts[0]}, build::join({parts[0]->element, build::boolean(true)})}});
  }

  // Others may refer to the value, and the algorithm stands twice.
  void add_value(Spot spot) {
    const Place& place = *spot.place;
    const bool ends = place.last_step() == "notAfter" || place.last_step() == "nextUpdate";
    const Buffer plain = mutation::plain_element(
        place.tag, editor_.test_case.options.time.value_or(0) + (ends ? 2 * build::kDay : 0));
    if (plain.empty()) return;
    add(place.element.size(), editor_.everywhere(place.element, plain));
    add(place.element.size(), {{spot, plain}});
  }

  // From the place outwards, each gives way to the builder's own, or goes.
  void add_replacements(Spot spot) {
    at_node([](DerTree& tree, DerTree::Index node) { tree.erase(node); });
    for (; spot.place != nullptr && !spot.place->field.empty(); spot.place = editor_.parent(spot)) {
      const Place& place = *spot.place;
      moves.push_back({place.field, place.element.size(),
                       [&editor = editor_, spot] { return as_in_model(editor, spot); }});
      if (place.follows_keys()) add(place.element.size(), editor_.everywhere(place.element, {}));
    }
  }

  void add_signing() {
    add(kSignature, mutation::sign_by_names);
    add(kSignature, [source = source_](Case& made) { mutation::sign_plainly(made, source); });
  }

  std::vector<Move> moves;

 private:
  static constexpr std::size_t kSignature = 70;

  static Case as_in_model(const Editor& editor, Spot spot) {
    const path::Source source = editor.sources[spot.object];
    const Place& place = *spot.place;
    const Buffer model = mutation::flawless_object(editor.test_case, source,
                                                   mutation::flawless_forms(source.role) - 1);
    for (const Place& each : places_in(model, source.role)) {
      if (each.field != place.field || each.is_inner != place.is_inner) continue;
      return editor.changed(place.follows_keys()
                                ? editor.everywhere(place.element, each.element.copy())
                                : std::vector<Change>{{spot, each.element.copy()}});
    }
    return editor.changed({{spot}});
  }

  void at_node(const std::function<void(DerTree&, DerTree::Index)>& mend) {
    add(4, [source = source_, offset = offset_, mend](Case& made) {
      DerTree tree(made.object(source));
      const DerTree::Index node = mutation::node_at(tree, offset);
      if (node == DerTree::kRoot) return;
      mend(tree, node);
      mutation::replace_object(made, source, std::move(tree).take());
    });
  }

  void add(std::size_t size, std::vector<Change> changes) {
    moves.push_back(
        {"", size, [&editor = editor_, all = std::move(changes)] { return editor.changed(all); }});
  }

  void add(std::size_t size, const std::function<void(Case&)>& edit) {
    moves.push_back(move_by(editor_, "", size, edit));
  }

  const Editor& editor_;
  path::Source source_;
  std::size_t offset_;
};

// Where else than at the finding a small edit is likely to mend the fault.
bool bears_on(Reason reason, std::string_view field) {
  static const std::map<Reason, std::vector<std::string_view>> kStarts{
      {Reason::kNameConstraints, {"nameConstraints", "subjectAltName", "initial_"}},
      {Reason::kPolicy, {"policy", "certificatePolicies", "inhibit", "initial_"}},
      {Reason::kRevoked, {"revoked", "responses.revoked"}},
      {Reason::kRevocationUnknown,
       {"issuingDist", "cRLDist", "keyUsage", "delta", "responses.unknown"}},
      {Reason::kPathLength, {"basicConstraints.pathLen", "max_depth"}},
      {Reason::kNameMismatch, {"names"}},
      {Reason::kNoPath, {"issuer"}}};
  const auto found = kStarts.find(reason);
  return found != kStarts.end() &&
         std::ranges::any_of(found->second,
                             [field](std::string_view start) { return field.starts_with(start); });
}

std::ptrdiff_t rejections_in(const Look& look) {
  return std::ranges::count_if(look.own().findings, &path::PathFinding::rejects);
}

std::vector<Move> smallest_moves(const Editor& editor, const FieldFilter& wanted, bool with_aside) {
  constexpr std::size_t kMostTried = 60;
  std::vector<Move> moves = moves_to_plain(editor, false, wanted);
  if (with_aside) std::ranges::move(moves_aside(editor, wanted), std::back_inserter(moves));
  std::ranges::stable_sort(moves, {}, &Move::size);
  // The boldest are the surest.
  if (moves.size() > kMostTried)
    moves.erase(moves.begin() + kMostTried / 2, moves.end() - kMostTried / 2);
  return moves;
}

// The case with fewer faults; null if no one move gives that.
SharedLook mended_once(const Look& look) {
  const Editor editor(look.test_case);
  const auto first_of = [&look](const std::vector<Move>& moves) -> SharedLook {
    for (const Move& move : moves) {
      Case made = move.make();
      if (!made.has_subject() || made == look.test_case) continue;
      SharedLook next = look_at(std::move(made));
      if (rejections_in(*next) < rejections_in(look)) return next;
    }
    return nullptr;
  };
  const path::PathFinding& fault = look.own().findings.front();
  const FieldFilter is_near = [reason = info(fault.rule).reason](std::string_view field) {
    return bears_on(reason, field);
  };
  // These would only have Dervish overlook the fault.
  const FieldFilter is_fair = [](std::string_view field) {
    return field != "strict" && field != "webpki";
  };
  SharedLook next;
  if (fault.kind == Kind::kVerifier) next = first_of(smallest_moves(editor, is_near, true));
  if (!next) next = first_of(moves_to_mend(editor, fault));
  return next ? next : first_of(smallest_moves(editor, is_fair, false));
}

}  // namespace

std::vector<Move> moves_to_mend(const Editor& editor, const path::PathFinding& finding) {
  Mendings all(editor, finding);
  const Spot spot = editor.spot_of(finding);
  if (finding.kind == Kind::kEncoding) all.add_framing();
  if (spot.place == nullptr || spot.place->field.empty() || spot.place->follows_keys())
    all.add_signing();
  if (spot.place != nullptr) {
    if (finding.kind != Kind::kEncoding) all.add_flag(spot);
    all.add_value(spot);
  }
  all.add_replacements(spot);
  return std::move(all.moves);
}

SharedLook find_valid_twin(const Look& look) {
  constexpr int kMostFaults = 6;
  if (look.own().accepted) return nullptr;
  SharedLook current;
  if (mutation::has_foreign_issuer(look.test_case)) {
    Case made = mutation::rekey(look.test_case);
    made.expected = {};
    current = look_at(std::move(made));
  } else {
    current = mended_once(look);
  }
  for (int mended = 0; current && !current->own().accepted; ++mended)
    current = mended == kMostFaults ? nullptr : mended_once(*current);
  return current;
}

}  // namespace dervish::differential
