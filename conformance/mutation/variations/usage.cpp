// Policies, purposes and key usage that are beside the point, or that the chain satisfies.

#include "conformance/mutation/variations/parts.h"

namespace dervish::conformance::mutation {
namespace {

bool has_no_policies(Chain& chain) {
  return !has_policy_inputs(chain.options) &&
         !anyone_has(chain, {oid::kCertificatePolicies, oid::kPolicyMappings,
                             oid::kPolicyConstraints, oid::kInhibitAnyPolicy});
}

// Gives a chain that has nothing to do with policies one throughout.
bool give_policy(Chain& chain, const Extension& asserted = policies({1})) {
  const bool applies = has_no_policies(chain);
  return std::ranges::all_of(certificates_below_anchors(chain), [&](Certificate* each) {
    return !each->extensions.list.empty() && (each->extensions.add(asserted), applies);
  });
}

// Each certificate gets policies of its own, which lead nowhere unless anyPolicy takes them up.
bool add_idle_policies(Chain& chain, std::size_t count, Side side) {
  if (mentions(chain,
               [any = object_id(oid::kAnyPolicy)](Bytes each) { return each == Bytes(any); }) ||
      mentions(chain,
               [idle = object_id(idle_id(1'000))](Bytes each) { return each == Bytes(idle); }) ||
      chain.intermediates.empty() || !chain.other_intermediates.empty())
    return false;
  std::size_t number = 1'000;
  return 0 != std::ranges::count_if(certificates_below_anchors(chain), [&](Certificate* each) {
           if (!has(*each, oid::kCertificatePolicies)) return false;
           const Der added =
               many(count, [&number](std::size_t /*index*/) { return policy(idle_id(number++)); });
           return add_items(*each, oid::kCertificatePolicies, added, side);
         });
}

// `more` is then given to the leaf's issuer.
void add_with_policy(Variations& all, const std::string& name, const std::vector<Extension>& more,
                     const Extension& in_leaf = policies({1})) {
  all.add(name, [=](Chain& chain) {
    if (chain.intermediates.empty() || !chain.other_intermediates.empty() ||
        !has_just(chain.ca(), basic_constraints(true)) || !give_policy(chain))
      return false;
    for (const Extension& each : more) chain.ca().extensions.set(each);
    chain.leaf.extensions.set(in_leaf);
    return true;
  });
}

void add_policies(Variations& all) {
  all.add_on_either_side(
      "policy", [](Chain& chain, Side side) { return add_idle_policies(chain, 1, side); },
      Demand::kLittle);
  all.add_large("60-policies",
                [](Chain& chain) { return add_idle_policies(chain, 60, Side::kBefore); });
  all.add_plain("policy-with-qualifiers", [](Chain& chain) {
    return give_policy(chain, certificate_policies(
                                  {policy(test_policy(1), {cps_qualifier("http://example.com/cps"),
                                                           notice_qualifier({utf8("Notice")})})}));
  });
  all.add("critical-policy",
          [](Chain& chain) { return give_policy(chain, policies({1}).critical()); });
  all.add("policy-asked", [](Chain& chain) {
    const bool applies = give_policy(chain);
    chain.options.initial_policy_set = {test_policy(1)};
    chain.options.initial_explicit_policy = true;
    return applies;
  });
  all.add("idle-policy-inputs", [](Chain& chain) {
    path::Options& options = chain.options;
    const bool applies =
        !has_policy_inputs(options) && !anyone_has(chain, {oid::kPolicyMappings}) &&
        !mentions(chain,
                  [any = object_id(oid::kAnyPolicy)](Bytes each) { return each == Bytes(any); });
    options.initial_any_policy_inhibit = options.initial_policy_mapping_inhibit = true;
    options.initial_policy_set = {test_policy(0)};
    return applies;
  });
  add_with_policy(all, "policy-required", {policy_constraints(0)});
  add_with_policy(all, "policy-mapped", {mappings({{1, 2}})}, policies({2}));
}

void add_purposes(Variations& all) {
  using namespace x509::key_usage;
  all.add_on_either_side(
      "purpose",
      [](Chain& chain, Side side) {
        return add_items(chain.leaf, oid::kExtKeyUsage, object_id(idle_id(5)), side);
      },
      Demand::kLittle);
  all.add_large("30-purposes", [](Chain& chain) {
    const Der added = many(30, [](std::size_t number) { return object_id(idle_id(200 + number)); });
    return add_items(chain.leaf, oid::kExtKeyUsage, added, Side::kBefore);
  });
  all.add("cas-have-purposes", [](Chain& chain) {
    if (chain.options.purposes.empty() || chain.intermediates.empty()) return false;
    const Der asked = many(chain.options.purposes.size(), [&chain](std::size_t index) {
      return object_id(chain.options.purposes[index]);
    });
    return std::ranges::all_of(chain.intermediates, [&asked](Certificate& ca) {
      if (ca.extensions.list.empty() || has(ca, oid::kExtKeyUsage)) return false;
      ca.extensions.add(extension(oid::kExtKeyUsage, sequence({object_id(idle_id(5)), asked})));
      return true;
    });
  });
  for (const auto& [name, purpose, is_critical] :
       {std::tuple("server-asked", oid::kServerAuth.bytes(), false),
        {"critical-client-asked", oid::kClientAuth.bytes(), true},
        {"any-purpose-asked", oid::kAnyExtendedKeyUsage.bytes(), false},
        {"email-purpose-asked", oid::kEmailProtection.bytes(), false}}) {
    all.add(name, [id = purpose, critical = is_critical](Chain& chain) {
      const bool applies = chain.options.purposes.empty() &&
                           !anyone_has(chain, {oid::kExtKeyUsage}) &&
                           has_just(chain.leaf, key_usage(kDigitalSignature));
      chain.leaf.extensions.add(extended_key_usage({id}).critical(critical));
      chain.options.purposes = {id.copy()};
      return applies;
    });
  }
  all.add("usage-asked", [](Chain& chain) {
    return has_just(chain.leaf, key_usage(kDigitalSignature)) &&
           std::exchange(chain.options.key_usage, kDigitalSignature) == 0;
  });
  all.add("target-has-no-usage", [](Chain& chain) {
    const bool applies = has_just(chain.leaf, key_usage(kDigitalSignature)) &&
                         chain.options.key_usage == 0 && chain.options.purposes.empty() &&
                         !has(chain.leaf, oid::kBasicConstraints) &&
                         !has(chain.leaf, oid::kExtKeyUsage);
    chain.leaf.extensions.remove(oid::kKeyUsage);
    return applies;
  });
  all.add("cas-have-no-usage", [](Chain& chain) {
    const bool applies =
        is_forgiving(chain) && (chain.crls.empty() || !chain.options.profiles.updated());
    return 0 != std::ranges::count_if(chain.intermediates, [applies](Certificate& ca) {
             if (!has_just(ca, key_usage(kKeyCertSign | kCrlSign))) return false;
             ca.extensions.remove(oid::kKeyUsage);
             return applies;
           });
  });
}

// RFC 5280 4.2 has every verifier recognise these, and lets them be critical or not.
void add_criticality(Variations& all) {
  all.add("known-extensions-critical", [](Chain& chain) {
    bool applies = false;
    for (Certificate* each : certificates_below_anchors(chain)) {
      for (const Bytes id : {oid::kSubjectAltName.bytes(), oid::kExtKeyUsage.bytes(),
                             oid::kBasicConstraints.bytes()}) {
        if (has(*each, id) && std::exchange(each->extensions.at(id).flag, boolean(true)).empty())
          applies = true;
      }
    }
    return applies;
  });
  // That is a fault of the issuer's, and excuses no verifier that knows them.
  all.add("known-extensions-not-critical", [](Chain& chain) {
    // But constraints that cannot be applied matter only if they are critical.
    const Extension* names = chain.leaf.extensions.find(oid::kSubjectAltName);
    const auto is_host = [](const Der& name) { return name[0] == dns_name("")[0]; };
    if (names == nullptr || !std::ranges::all_of(children_of(*names->value), is_host) ||
        std::ranges::any_of(chain.intermediates,
                            [](const Certificate& ca) { return has(ca, oid::kSubjectAltName); }))
      return false;
    for (Certificate* each : certificates_below_anchors(chain)) {
      for (const Bytes id :
           {oid::kKeyUsage.bytes(), oid::kBasicConstraints.bytes(), oid::kNameConstraints.bytes(),
            oid::kPolicyConstraints.bytes(), oid::kInhibitAnyPolicy.bytes()}) {
        if (has(*each, id)) each->extensions.at(id).flag.clear();
      }
    }
    return is_forgiving(chain);
  });
}

}  // namespace

void vary_usage(Variations& all) {
  add_policies(all);
  add_purposes(all);
  add_criticality(all);
}

}  // namespace dervish::conformance::mutation
