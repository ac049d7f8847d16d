// Policy processing.
#include <algorithm>

#include "differential/diagnosis/probes/table.h"

namespace dervish::differential::probes {
namespace {

// Numbers are test_policy()'s, with 0 for anyPolicy. They go from the target up.
void assert_policies(Chain& chain, std::initializer_list<unsigned> numbers) {
  chain.set_intermediates(numbers.size() - 1);
  std::size_t position = 0;
  for (const unsigned number : numbers) {
    chain.at(position++).extensions.set(certificate_policies({policy(test_policy(number))}));
  }
}

Certificate& top_intermediate(Chain& chain) { return chain.intermediates.back(); }

void map_policy(Certificate& authority, unsigned from, unsigned to) {
  authority.extensions.set(policy_mappings({mapping(test_policy(from), test_policy(to))}));
}

// A policy is required by the extension wherever it can be, since not every library has the input.
void probe_required(Table& table, const std::string& id,
                    const std::function<void(Chain&, bool)>& edit) {
  table.probe({id, "policies.requireExplicitPolicy"}, [&edit](Chain& chain, bool broken) {
    edit(chain, broken);
    Extensions& extensions = top_intermediate(chain).extensions;
    if (std::ranges::count(extensions.list, oid::kPolicyConstraints.bytes().copy(),
                           &Extension::id) == 0) {
      extensions.set(policy_constraints(0));
    }
  });
}

void add_inhibitions(Table& table) {
  table.row("policies.inhibit-mapping", "the inhibiting of policy mappings",
            "policyConstraints.inhibitPolicyMapping", owed("6.1.4", "policies.mappings"),
            kPathPolicyNoneAcceptable);
  table.part("policies.inhibit-mapping.extension", "inhibitPolicyMapping");
  table.part("policies.inhibit-mapping.counted", "the count of inhibitPolicyMapping");
  table.part("policies.inhibit-mapping.input", "the input initial-policy-mapping-inhibit",
             "initial_policy_mapping_inhibit");
  probe_required(table, "policies.inhibit-mapping.extension", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 2U : 1U, 1, 1});
    if (broken) map_policy(chain.ca(), 1, 2);
    top_intermediate(chain).extensions.set(policy_constraints(0, 0));
  });
  table.probe({"policies.inhibit-mapping.counted", "policies.inhibit-mapping.extension",
               "policies.requireExplicitPolicy"},
              [](Chain& chain, bool broken) {
                assert_policies(chain, {2, broken ? 1U : 2U, 1, 1});
                map_policy(chain.at(broken ? 1 : 2), 1, 2);
                top_intermediate(chain).extensions.set(policy_constraints(0, 1));
              });
  probe_required(table, "policies.inhibit-mapping.input", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 2U : 1U, 1});
    if (broken) map_policy(chain.ca(), 1, 2);
    chain.options.initial_policy_mapping_inhibit = true;
  });

  table.row("policies.inhibit-any", "the inhibiting of anyPolicy", "inhibitAnyPolicy",
            owed("4.2.1.14"), kPathPolicyNoneAcceptable);
  table.part("policies.inhibit-any.extension", "inhibitAnyPolicy");
  table.part("policies.inhibit-any.counted", "the count of inhibitAnyPolicy");
  table.part("policies.inhibit-any.input", "the input initial-any-policy-inhibit",
             "initial_any_policy_inhibit");
  probe_required(table, "policies.inhibit-any.extension", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 0U : 1U, 1});
    chain.ca().extensions.set(inhibit_any_policy(0));
  });
  table.probe(
      {"policies.inhibit-any.counted", "policies.inhibit-any.extension",
       "policies.requireExplicitPolicy"},
      [](Chain& chain, bool broken) {
        assert_policies(chain, {broken ? 0U : 1U, broken ? 1U : 0U, 1});
        top_intermediate(chain).extensions.set(inhibit_any_policy(1)).set(policy_constraints(0));
      });
  probe_required(table, "policies.inhibit-any.input", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 0U : 1U, 1});
    chain.options.initial_any_policy_inhibit = true;
  });
}

}  // namespace

void add_policy_features(Table& table) {
  table.row("policies", "policy constraints", "policyConstraints", owed("6.1"),
            kPathPolicyNoneAcceptable);
  table.features.back().listed = false;
  table.row("policies.requireExplicitPolicy", "requireExplicitPolicy",
            "policyConstraints.requireExplicitPolicy", owed("4.2.1.11"), kPathPolicyNoneAcceptable);
  table.part("policies.requireExplicitPolicy.counted", "the count of requireExplicitPolicy");
  table.foundation("policies.matching", "required certificatePolicies", "certificatePolicies",
                   owed("6.1.3"), kPathPolicyNoneAcceptable);
  probe_required(table, "policies.matching", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 2U : 1U, 1});
  });
  table.probe({"policies.requireExplicitPolicy.counted"}, [](Chain& chain, bool broken) {
    chain.set_intermediates(2);
    top_intermediate(chain).extensions.set(policy_constraints(broken ? 2 : 3));
  });
  table.row("policies.explicit", "the input initial-explicit-policy", "initial_explicit_policy",
            owed("6.1.1"), kPathPolicyNoneAcceptable);
  table.probe({"policies.explicit", "policies.matching"}, [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 2U : 1U, 1});
    chain.options.initial_explicit_policy = true;
  });
  table.row("policies.initial-set", "the initial policy set", "initial_policy_set", owed("6.1.1"),
            kPathPolicyNoneAcceptable);
  probe_required(table, "policies.initial-set", [](Chain& chain, bool broken) {
    assert_policies(chain, {1, 1});
    chain.options.initial_policy_set = {test_policy(broken ? 2 : 1)};
  });
  table.row("policies.anyPolicy", "anyPolicy", "certificatePolicies.anyPolicy", owed("6.1.3"),
            kPathPolicyNoneAcceptable);
  for (const bool in_target : {false, true}) {
    table.accepts("policies.anyPolicy", [in_target](Chain& chain) {
      assert_policies(chain, {in_target ? 0U : 1U, in_target ? 1U : 0U});
      chain.ca().extensions.set(policy_constraints(0));
    });
  }
  table.row("policies.mappings", "policy mappings", "policyMappings", unowed("6.1"),
            kPathPolicyNoneAcceptable);
  probe_required(table, "policies.mappings", [](Chain& chain, bool broken) {
    assert_policies(chain, {broken ? 1U : 2U, 1});
    map_policy(chain.ca(), 1, 2);
  });
  table.part("policies.anyPolicy-mapped", "the ban on policyMappings to or from anyPolicy",
             "policyMappings", kPathPolicyAnyPolicyMapped);
  table.probe({"policies.anyPolicy-mapped"}, [](Chain& chain, bool broken) {
    assert_policies(chain, {1, 1});
    map_policy(chain.ca(), 1, broken ? 0 : 2);
  });
  add_inhibitions(table);
}

}  // namespace dervish::differential::probes
