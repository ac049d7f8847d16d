#pragma once

// The valid_policy_tree of RFC 5280 6.1, step by step as written there, to check the library's
// graph against. It can grow exponentially, so it is for tests only.

#include <optional>
#include <set>
#include <span>
#include <vector>

#include <dervish/path/policy.h>

namespace dervish::fuzz {

// The valid policies from depth 0 down to a leaf. The set of branches describes a tree or a graph.
using PolicyBranch = std::vector<Bytes>;

struct PolicyTreeResult {
  path::PolicyResult::Status status = path::PolicyResult::Status::kValid;
  std::size_t failed_at = 0;
  std::set<PolicyBranch> branches;
  std::set<Bytes> authority_constrained;
  std::set<Bytes> user_constrained;
};

// As path::process_policies(). Nothing if the tree grows past a few thousand nodes.
std::optional<PolicyTreeResult> process_policy_tree(std::span<const path::PolicyStep> path,
                                                    const x509::Certificate* anchor,
                                                    const path::Options& options);

std::set<PolicyBranch> branches_of(const path::PolicyResult& result);

}  // namespace dervish::fuzz
