#include "fuzz/harness/policy_tree.h"

#include <algorithm>
#include <map>

#include <dervish/x509/oids.h>

namespace dervish::fuzz {
namespace {

using Status = path::PolicyResult::Status;
using Policies = std::set<Bytes>;

constexpr Bytes kAny = oid::kAnyPolicy;
constexpr std::size_t kMaxNodes = 2'000;

struct Node {
  Bytes valid_policy;
  Policies expected_policy_set;
  std::vector<Node> children;

  void add_child(Bytes policy) { children.push_back({policy, {policy}, {}}); }
  [[nodiscard]] bool has_child(Bytes policy) const {
    return std::any_of(children.begin(), children.end(),
                       [&](const Node& child) { return child.valid_policy == policy; });
  }
};

// The root is the only entry; NULL is the empty list.
using Tree = std::vector<Node>;

std::vector<Node*> at_depth(Tree& tree, std::size_t depth) {
  std::vector<Node*> found;
  for (Node& node : tree) {
    const std::vector<Node*> below =
        depth == 0 ? std::vector{&node} : at_depth(node.children, depth - 1);
    found.insert(found.end(), below.begin(), below.end());
  }
  return found;
}

Node* any_policy_at(Tree& tree, std::size_t depth) {
  for (Node* node : at_depth(tree, depth)) {
    if (node->valid_policy == kAny) return node;
  }
  return nullptr;
}

// Deletes the childless nodes above `depth`.
void prune(Tree& tree, std::size_t depth) {
  if (depth == 0) return;
  for (Node& node : tree) prune(node.children, depth - 1);
  std::erase_if(tree, [](const Node& node) { return node.children.empty(); });
}

// 6.1.3 (d)
void add_policies(Tree& tree, std::size_t i, const Policies& policies, bool any_counts) {
  const std::vector<Node*> parents = at_depth(tree, i - 1);
  for (const Bytes policy : policies) {
    if (policy == kAny) continue;
    bool matched = false;
    for (Node* parent : parents) {  // (1)(i)
      if (!parent->expected_policy_set.contains(policy)) continue;
      parent->add_child(policy);
      matched = true;
    }
    Node* any = matched ? nullptr : any_policy_at(tree, i - 1);
    if (any != nullptr) any->add_child(policy);  // (1)(ii)
  }
  if (policies.contains(kAny) && any_counts) {  // (2)
    for (Node* parent : parents) {
      for (const Bytes expected : parent->expected_policy_set) {
        if (!parent->has_child(expected)) parent->add_child(expected);
      }
    }
  }
  prune(tree, i);  // (3)
}

// 6.1.4 (b)
void map_policy(Tree& tree, std::size_t i, Bytes from, const Policies& to, bool allowed) {
  if (!allowed) {  // (2)
    for (Node* parent : at_depth(tree, i - 1)) {
      std::erase_if(parent->children, [&](const Node& node) { return node.valid_policy == from; });
    }
    prune(tree, i);
    return;
  }
  bool matched = false;  // (1)
  for (Node* node : at_depth(tree, i)) {
    if (node->valid_policy != from) continue;
    node->expected_policy_set = to;
    matched = true;
  }
  if (!matched && any_policy_at(tree, i) != nullptr) {
    any_policy_at(tree, i - 1)->children.push_back({from, to, {}});
  }
}

// The policies of 6.1.5 (g)(iii)1's node set, with anyPolicy only if it reaches depth n.
Policies constrained_set(Tree& tree, std::size_t n) {
  Policies found;
  for (std::size_t depth = 0; Node* any = any_policy_at(tree, depth); ++depth) {
    if (depth == n) found.insert(kAny);
    for (const Node& child : any->children) {
      if (child.valid_policy != kAny) found.insert(child.valid_policy);
    }
  }
  return found;
}

// 6.1.5 (g)
void intersect(Tree& tree, std::size_t n, const Policies& user) {
  if (user.empty() || user.contains(kAny)) return;                                // (ii)
  const Policies node_set = constrained_set(tree, n);                             // (iii)1
  for (std::size_t depth = 0; Node* any = any_policy_at(tree, depth); ++depth) {  // 2
    std::erase_if(any->children, [&](const Node& node) {
      return node.valid_policy != kAny && !user.contains(node.valid_policy);
    });
  }
  if (any_policy_at(tree, n) != nullptr) {  // 3
    Node* parent = any_policy_at(tree, n - 1);
    for (const Bytes policy : user) {
      if (!node_set.contains(policy)) parent->add_child(policy);
    }
    std::erase_if(parent->children, [](const Node& node) { return node.valid_policy == kAny; });
  }
  prune(tree, n);  // 4
}

void collect_branches(const Tree& tree, const PolicyBranch& above, std::set<PolicyBranch>& out) {
  for (const Node& node : tree) {
    PolicyBranch branch = above;
    branch.push_back(node.valid_policy);
    if (node.children.empty()) out.insert(branch);
    collect_branches(node.children, branch, out);
  }
}

// 6.1.2 (d) to (f)
struct Counters {
  std::int64_t explicit_policy;
  std::int64_t inhibit_any_policy;
  std::int64_t policy_mapping;

  // 6.1.4 (h)
  void step() {
    for (std::int64_t* counter : {&explicit_policy, &inhibit_any_policy, &policy_mapping}) {
      if (*counter != 0) --*counter;
    }
  }
  // 6.1.4 (i) and (j)
  void constrain(const x509::Certificate& certificate) {
    const auto lower = [](std::int64_t& counter, const der::Integer& value) {
      if (value && value.clamped() < counter) counter = value.clamped();
    };
    if (certificate.policy_constraints) {
      lower(explicit_policy, certificate.policy_constraints->require_explicit_policy);
      lower(policy_mapping, certificate.policy_constraints->inhibit_policy_mapping);
    }
    if (certificate.inhibit_any_policy) lower(inhibit_any_policy, *certificate.inhibit_any_policy);
  }
};

std::map<Bytes, Policies> mappings_of(const x509::Certificate& certificate) {
  std::map<Bytes, Policies> mappings;
  if (!certificate.policy_mappings) return mappings;
  for (const x509::PolicyMapping& pair : *certificate.policy_mappings) {
    mappings[pair.issuer_domain_policy.content()].insert(pair.subject_domain_policy.content());
  }
  return mappings;
}

}  // namespace

std::optional<PolicyTreeResult> process_policy_tree(std::span<const path::PolicyStep> path,
                                                    const x509::Certificate* anchor,
                                                    const path::Options& options) {
  const std::size_t n = path.size();
  const auto initial = [n](bool set) { return set ? 0 : static_cast<std::int64_t>(n) + 1; };
  Counters counters{initial(options.initial_explicit_policy),
                    initial(options.initial_any_policy_inhibit),
                    initial(options.initial_policy_mapping_inhibit)};
  if (anchor != nullptr) counters.constrain(*anchor);
  Tree tree{{kAny, {kAny}, {}}};  // 6.1.2 (a)

  for (std::size_t i = 1; i <= n; ++i) {
    const x509::Certificate& certificate = *path[i - 1].certificate;
    const bool self_issued = path[i - 1].self_issued;
    if (certificate.policies) {
      Policies policies;
      for (const auto& entry : *certificate.policies) policies.insert(entry.policy.content());
      add_policies(tree, i, policies, counters.inhibit_any_policy > 0 || (i < n && self_issued));
    } else {
      tree.clear();  // 6.1.3 (e)
    }
    if (at_depth(tree, i).size() * i > kMaxNodes) return std::nullopt;
    if (counters.explicit_policy == 0 && tree.empty()) {  // 6.1.3 (f)
      return PolicyTreeResult{Status::kNoneAcceptable, i - 1};
    }
    if (i == n) break;

    const std::map<Bytes, Policies> mappings = mappings_of(certificate);
    for (const auto& [from, to] : mappings) {  // 6.1.4 (a)
      if (from == kAny || to.contains(kAny))
        return PolicyTreeResult{Status::kAnyPolicyMapped, i - 1};
    }
    for (const auto& [from, to] : mappings)
      map_policy(tree, i, from, to, counters.policy_mapping > 0);
    if (!self_issued) counters.step();
    counters.constrain(certificate);
  }

  // 6.1.5 (a), which in RFC 3280 passes over a self-issued target.
  if (counters.explicit_policy != 0 && !(options.profiles.legacy() && path.back().self_issued))
    --counters.explicit_policy;
  const auto& last = path.back().certificate->policy_constraints;
  if (last && last->require_explicit_policy && last->require_explicit_policy.clamped() == 0) {
    counters.explicit_policy = 0;  // 6.1.5 (b)
  }
  PolicyTreeResult result;
  result.authority_constrained = constrained_set(tree, n);
  intersect(tree, n, {options.initial_policy_set.begin(), options.initial_policy_set.end()});
  if (counters.explicit_policy == 0 && tree.empty()) {
    return PolicyTreeResult{Status::kNoneAcceptable, n - 1};
  }
  result.user_constrained = constrained_set(tree, n);
  collect_branches(tree, {}, result.branches);
  return result;
}

std::set<PolicyBranch> branches_of(const path::PolicyResult& result) {
  std::vector<std::set<PolicyBranch>> above;
  for (const std::vector<path::PolicyNode>& level : result.graph) {
    std::vector<std::set<PolicyBranch>> here;
    for (const path::PolicyNode& node : level) {
      std::set<PolicyBranch>& ending_here = here.emplace_back();
      if (node.parents.empty()) ending_here.insert({node.valid_policy});
      for (const std::size_t parent : node.parents) {
        for (PolicyBranch branch : above.at(parent)) {
          branch.push_back(node.valid_policy);
          ending_here.insert(branch);
        }
      }
    }
    above = std::move(here);
  }
  std::set<PolicyBranch> all;
  for (std::set<PolicyBranch>& branches : above) all.merge(branches);
  return all;
}

}  // namespace dervish::fuzz
