#include "differential/views/difference.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "differential/claims/look.h"
#include "differential/views/inputs.h"
#include "input/text.h"
#include "printing/tree.h"
#include "printing/words.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::Role;

constexpr std::size_t kMostLines = 40;
constexpr std::size_t kMostComparisons = 250'000;
constexpr std::size_t kShownOctets = 12;

// Each can follow from a change in one before it.
enum class Tier : std::uint8_t { kContent, kKey, kKeyIdentifier, kSignature };

// An element, or a whole object.
struct Node {
  std::string text;
  std::string identity;  // Nodes with the same one stand for the same thing.
  std::string oid;       // Its value if it is an identifier, or else that of its first child.
  Bytes der;
  bool shown = true;  // Whether its octets may be printed.
  Tier tier = Tier::kContent;
  std::vector<Node> children;
};

Tier tier_of(const printing::TreeRow& row, const Node& parent) {
  if (row.name == "signatureValue" || (row.name == "signature" && row.type == "BIT STRING"))
    return Tier::kSignature;
  if (row.name == "subjectPublicKey") return Tier::kKey;
  const bool identifies = row.name == "keyIdentifier" ||
                          (row.name == "extnValue" && !parent.children.empty() &&
                           parent.children.front().oid.starts_with("subjectKeyIdentifier"));
  return identifies ? Tier::kKeyIdentifier : parent.tier;
}

void identify(Node& node) {
  for (Node& child : node.children) identify(child);
  if (node.children.empty()) return;
  node.oid = node.children.front().oid;
  if (node.identity.empty()) node.identity = node.oid;
}

Node tree_of(Bytes der, Role role) {
  Node root{.der = der};
  const std::size_t shown = printing::public_size(der);
  std::vector<Node*> open{&root};
  const auto add = [&](const printing::TreeRow& row) {
    open.resize(std::min(open.size(), row.depth + 1));
    // A place in a list says nothing of what is there.
    const std::string name = row.name.starts_with('[') ? "" : row.name;
    Node node{fmt::format("{}{}{}{}{}", name, name.empty() ? "" : ": ", row.type,
                          row.value.empty() ? "" : " ", row.value),
              name,
              row.type == "OBJECT IDENTIFIER" ? row.value : "",
              der.drop(row.offset).take(row.length),
              row.offset + row.length <= shown,
              tier_of(row, *open.back())};
    open.push_back(&open.back()->children.emplace_back(std::move(node)));
  };
  printing::for_each_row(der, conformance::object_type(role), {}, {}, add);
  identify(root);
  return root;
}

// Either may be null.
using Pair = std::pair<const Node*, const Node*>;

// The pairing in order that has most in common. What is left between two pairs is paired as it
// comes if `loosely`, and otherwise stands alone.
std::vector<Pair> align(std::span<const Node> left, std::span<const Node> right, bool loosely) {
  const auto likeness = [&](std::size_t i, std::size_t j) -> std::size_t {
    return left[i].der == right[j].der ? 3 : left[i].identity == right[j].identity ? 2 : 0;
  };
  const bool affordable = left.size() * right.size() <= kMostComparisons;
  std::vector best(affordable ? left.size() + 1 : 0, std::vector<std::size_t>(right.size() + 1));
  for (std::size_t i = affordable ? left.size() : 0; i-- > 0;) {
    for (std::size_t j = right.size(); j-- > 0;)
      best[i][j] = std::max({best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + likeness(i, j)});
  }
  std::vector<Pair> pairs;
  for (std::size_t i = 0, j = 0; i < left.size() || j < right.size();) {
    const bool both = i < left.size() && j < right.size();
    if (both && (!affordable || (best[i][j] == best[i + 1][j + 1] + likeness(i, j) &&
                                 (loosely || likeness(i, j) != 0)))) {
      pairs.emplace_back(&left[i++], &right[j++]);
    } else if (both ? best[i][j] == best[i + 1][j] : i < left.size()) {
      pairs.emplace_back(&left[i++], nullptr);
    } else {
      pairs.emplace_back(nullptr, &right[j++]);
    }
  }
  return pairs;
}

// How many more octets it has around its children than DER needs.
std::size_t excess_of(const Node& node) {
  if (node.children.empty()) return 0;
  std::size_t contents = 0;
  for (const Node& child : node.children) contents += child.der.size();
  std::size_t needed = 2 + contents;
  for (std::size_t rest = contents < 0x80 ? 0 : contents; rest != 0; rest >>= 8U) ++needed;
  return node.der.size() - std::min(needed, node.der.size());
}

// For two elements that read the same: the octets from just before where they part.
std::string with_octets(const Node& node, const Node& other) {
  if (!node.shown) return node.text;
  const auto same = static_cast<std::size_t>(
      std::mismatch(node.der.begin(), node.der.end(), other.der.begin(), other.der.end()).first -
      node.der.begin());
  const std::size_t from = same < kShownOctets ? 0 : same - kShownOctets / 2;
  return fmt::format("{}, encoded as {}{}{}", node.text, from == 0 ? "" : "...",
                     to_hex(node.der.drop(from).take(kShownOctets)),
                     from + kShownOctets < node.der.size() ? "..." : "");
}

class Comparison {
 public:
  explicit Comparison(Tier last) : last_(last) {}

  // An identifier that stays the same says what its siblings are, so it comes with them.
  void add_children(const Node& left, const Node& right, std::size_t depth) {
    const std::size_t start = lines.size();
    const bool only_children = left.children.size() == 1 && right.children.size() == 1;
    for (const auto& [one, other] : align(left.children, right.children, only_children)) {
      if (one != nullptr && other != nullptr) {
        add_pair(*one, *other, depth);
      } else {
        add_alone(one != nullptr ? *one : *other, one != nullptr, depth);
      }
    }
    if (lines.size() == start || left.children.empty() || right.children.empty()) return;
    const Node& first = left.children.front();
    if (first.children.empty() && !first.oid.empty() && first.der == right.children.front().der) {
      lines.insert(lines.begin() + static_cast<std::ptrdiff_t>(start),
                   {depth, first.text, first.text});
    }
  }

  std::vector<DifferenceLine> lines;

 private:
  void add_alone(const Node& node, bool on_left, std::size_t depth) {
    lines.push_back({depth, on_left ? node.text : "", on_left ? "" : node.text, true});
    for (const Node& child : node.children) add_alone(child, on_left, depth + 1);
  }

  void add_pair(const Node& left, const Node& right, std::size_t depth) {
    if (left.der == right.der || left.tier > last_) return;
    const bool is_leaf = left.children.empty() && right.children.empty();
    const std::size_t start = lines.size();
    if (left.text != right.text) {
      lines.push_back({depth, left.text, right.text, true});
    } else if (is_leaf || excess_of(left) != excess_of(right)) {
      lines.push_back({depth, with_octets(left, right), with_octets(right, left), true});
    } else {
      lines.push_back({depth, left.text, right.text});
    }
    add_children(left, right, depth + 1);
    if (lines.size() == start + 1 && !lines.back().marked) lines.pop_back();
  }

  Tier last_;
};

std::vector<Node> objects_of(const Case& test_case, Role role) {
  std::vector<Node> objects;
  for (const path::Source source : test_case.sources()) {
    if (source.role != role) continue;
    Node& object = objects.emplace_back(tree_of(test_case.object(source), role));
    object.identity = printing::name_in(object.der, conformance::object_type(role));
    object.text = fmt::format("{} {}", to_string(role), object.identity);
  }
  return objects;
}

Difference compare_objects(const Pair& pair, Tier last) {
  const auto [left, right] = pair;
  if (left == nullptr) return {right->text, {{0, "", "the whole object", true}}};
  if (right == nullptr) return {left->text, {{0, "the whole object", "", true}}};
  Comparison comparison(last);
  comparison.add_children(*left, *right, 0);
  if (comparison.lines.empty() && last == Tier::kSignature && left->der != right->der)
    comparison.lines.push_back({0, "octets outside its elements", "other octets", true});
  const std::size_t kept = std::min(comparison.lines.size(), kMostLines);
  const std::size_t left_out = comparison.lines.size() - kept;
  comparison.lines.resize(kept);
  return {left->text, std::move(comparison.lines), left_out};
}

// A fault of encoding that the control mends is the change itself, and follows from no other.
Tier tier_of_mended_fault(const Case& reproducer, const Case& control) {
  const Look wrong(reproducer);
  const Look right(control);
  const auto is_mended = [&](std::string_view field) {
    const auto is_there = [field](const Finding& each) {
      return each.kind == Kind::kEncoding && each.field.find(field) != std::string::npos;
    };
    return std::ranges::any_of(wrong.own().findings, is_there) &&
           std::ranges::none_of(right.own().findings, is_there);
  };
  if (is_mended("signatureValue")) return Tier::kSignature;
  return is_mended("subjectPublicKeyInfo.subjectPublicKey") ? Tier::kKey : Tier::kContent;
}

Difference compare_inputs(const Case& reproducer, const Case& control) {
  const std::vector<Input> left = inputs_of(reproducer);
  const std::vector<Input> right = inputs_of(control);
  const auto text = [](const Input& input) {
    return input.value.empty() ? "" : input.name + ": " + input::escape_controls(input.value);
  };
  Difference difference{"inputs"};
  for (std::size_t index = 0; index < left.size(); ++index) {
    if (left[index].value != right[index].value)
      difference.lines.push_back({0, text(left[index]), text(right[index]), true});
  }
  return difference;
}

}  // namespace

std::vector<Difference> differences_between(const Case& reproducer, const Case& control) {
  constexpr std::array kRoles{Role::kTarget, Role::kIntermediate, Role::kAnchor, Role::kCrl,
                              Role::kOcspResponse};
  std::array<std::pair<std::vector<Node>, std::vector<Node>>, kRoles.size()> trees;
  std::vector<Pair> pairs;
  for (std::size_t index = 0; index < kRoles.size(); ++index) {
    auto& [left, right] = trees.at(index);
    left = objects_of(reproducer, kRoles.at(index));
    right = objects_of(control, kRoles.at(index));
    std::ranges::copy(align(left, right, true), std::back_inserter(pairs));
  }
  const Tier tier_of_fault = tier_of_mended_fault(reproducer, control);
  std::vector<Difference> found;
  for (const Tier last : {Tier::kContent, Tier::kKey, Tier::kKeyIdentifier, Tier::kSignature}) {
    if (last < tier_of_fault) continue;
    for (const Pair& pair : pairs) found.push_back(compare_objects(pair, last));
    found.push_back(compare_inputs(reproducer, control));
    std::erase_if(found, [](const Difference& each) { return each.lines.empty(); });
    if (!found.empty()) break;
  }
  return found;
}

}  // namespace dervish::differential
