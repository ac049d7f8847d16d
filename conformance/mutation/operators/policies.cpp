// Policy processing (RFC 5280 6.1) on either side of each counter, and faulty policy extensions.
#include "conformance/mutation/operators/vocabulary.h"

namespace dervish::conformance::mutation {
namespace {

constexpr unsigned kWanted = 1;
constexpr unsigned kForeign = 9;

Extension asserting(Bytes id) { return certificate_policies({policy(id)}); }

// Every certificate asserts the one policy that the caller accepts, and requires.
void require_policy(const Site& at) {
  at.reset_policies();
  for (std::size_t position = 0; position < at.anchor_position(); ++position) {
    at.chain.at(position).extensions.set(asserting(test_policy(kWanted)));
  }
  at.chain.options.initial_policy_set = {test_policy(kWanted)};
  at.chain.options.initial_explicit_policy = true;
}

// The CA at `position` maps the policy, and those below it assert the new one.
void map_policy(const Site& at, std::size_t position) {
  const Buffer mapped = unknown_id(at.random);
  at.chain.at(position).extensions.set(policy_mappings({mapping(test_policy(kWanted), mapped)}));
  for (std::size_t below = 0; below < position; ++below) {
    at.chain.at(below).extensions.set(asserting(mapped));
  }
}

void add_processing(Operators& all) {
  all.twins("policy-asserted", kIssued, [](Site& at, bool broken) {
    require_policy(at);
    const Der foreign = policy(test_policy(kForeign));
    const Der good = policy(at.random.one_in(2) ? test_policy(kWanted) : Bytes(oid::kAnyPolicy));
    at.extensions().set(
        certificate_policies({foreign, broken ? Der{} : good}).critical(at.random.one_in(4)));
    if (broken && at.random.one_in(3)) at.extensions().remove(oid::kCertificatePolicies);
    return kPathPolicyNoneAcceptable;
  });
  all.twins("policy-mapped", kIntermediate, [](Site& at, bool broken) {
    require_policy(at);
    map_policy(at, at.position);
    if (at.random.one_in(3)) at.extensions().set(asserting(oid::kAnyPolicy));
    if (broken && at.random.one_in(2)) {
      at.chain.options.initial_policy_mapping_inhibit = true;
    } else if (broken) {
      at.chain.leaf.extensions.set(asserting(test_policy(kForeign)));
    }
    return kPathPolicyNoneAcceptable;
  });
  // Each certificate below the CA, the leaf included, takes one from the counter.
  all.twins("require-explicit-policy", kIntermediate, [](Site& at, bool broken) {
    at.reset_policies();
    const std::size_t enough = at.position + 1;
    at.extensions().set(
        policy_constraints(broken ? less_than(enough, at.random) : at_least(enough, at.random)));
    return kPathPolicyNoneAcceptable;
  });
  // Only the intermediates between the CA and the certificate that needs these two do.
  all.twins("inhibit-any-policy", kIntermediate, [](Site& at, bool broken) {
    require_policy(at);
    at.chain.leaf.extensions.set(asserting(oid::kAnyPolicy));
    at.extensions().set(inhibit_any_policy(broken ? less_than(at.position, at.random)
                                                  : at_least(at.position, at.random)));
    return kPathPolicyNoneAcceptable;
  });
  all.twins("inhibit-policy-mapping", kIntermediate, [](Site& at, bool broken) -> Effect {
    if (at.position < 2) return false;
    require_policy(at);
    map_policy(at, 1);
    const std::size_t enough = at.position - 1;
    at.extensions().set(policy_constraints(
        {}, broken ? less_than(enough, at.random) : at_least(enough, at.random)));
    return kPathPolicyNoneAcceptable;
  });
  all.twins("initial-any-policy-inhibit", kIssued, [](Site& at, bool broken) {
    require_policy(at);
    at.extensions().set(certificate_policies(
        {policy(oid::kAnyPolicy), broken ? Der{} : policy(test_policy(kWanted))}));
    at.chain.options.initial_any_policy_inhibit = true;
    return kPathPolicyNoneAcceptable;
  });
  all.breaks("any-policy-mapped", kIntermediate, [](Site& at) {
    at.reset_policies();
    const Buffer other = test_policy(kWanted);
    if (at.random.one_in(2)) require_policy(at);
    at.extensions().set(policy_mappings(
        {at.random.one_in(2) ? mapping(oid::kAnyPolicy, other) : mapping(other, oid::kAnyPolicy)}));
    return kPathPolicyAnyPolicyMapped;
  });
}

void add_extensions(Operators& all) {
  all.keeps("policy-qualifiers", kIssued, [](Site& at) {
    at.reset_policies();
    const std::string text(at.random.pick<std::size_t>({1, 40, 200}), 'n');
    const Der qualifier = at.random.pick<Der>(
        {cps_qualifier("https://" + host(at.random) + "/cps"), notice_qualifier({utf8(text)})});
    at.extensions().set(certificate_policies({policy(unknown_id(at.random), {qualifier})}));
  });
  all.breaks("faulty-policies", kCertificates, [](Site& at) {
    at.reset_policies();
    const Buffer id = unknown_id(at.random);
    const auto with = [&id](Bytes qualifier) {
      return certificate_policies({policy(id, {qualifier})});
    };
    const Der unknown = sequence({object_id(id), null()});
    const std::string text(at.random.pick<std::size_t>({0, 201, 400}), 'n');
    const auto [rule, policies] = at.random.pick<Wrong<Extension>>({
        {kExtPoliciesListEmpty, certificate_policies({})},
        {kExtPoliciesDuplicate, certificate_policies({policy(id), policy(id)})},
        {kExtPoliciesAnyPolicyQualifier,
         certificate_policies({policy(oid::kAnyPolicy, {unknown})})},
        {kExtPoliciesCriticalUnknownQualifier, with(unknown).critical()},
        {kExtPoliciesCpsNotUri, with(cps_qualifier(label(at.random)))},
        {kExtPoliciesTextSize, with(notice_qualifier({utf8(text)}))},
        {kExtPoliciesTextType, with(notice_qualifier({bmp(U"notice")}))},
    });
    at.extensions().set(policies);
    return rule;
  });
  all.breaks("faulty-policy-controls", kIssuers, [](Site& at) {
    at.reset_policies();
    const std::int64_t count = at_least(5, at.random);
    const auto [rule, control] = at.random.pick<Wrong<Extension>>({
        {kExtPolicyMappingsListEmpty, policy_mappings({})},
        {kExtPolicyConstraintsEmpty, policy_constraints({})},
        {kExtPolicyConstraintsNotCritical, policy_constraints(count).noncritical()},
        {kExtInhibitAnyPolicyNotCritical, inhibit_any_policy(count).noncritical()},
        {kAsn1IntegerNegative, policy_constraints(-count)},
        {kAsn1IntegerNegative, policy_constraints({}, -count)},
        {kAsn1IntegerNegative, inhibit_any_policy(-count)},
    });
    at.extensions().set(control);
    return rule;
  });
}

}  // namespace

void add_policy_operators(Operators& all) {
  add_processing(all);
  add_extensions(all);
}

}  // namespace dervish::conformance::mutation
