#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "planting/exam/property.h"

namespace dervish::planting::exam {
namespace {

using conformance::Case;

Property several_holders(Random& random) {
  const Field& field = pick_field(random);
  const bool of_crls = field.holder == Holder::kCrl;
  const auto least = random.pick<std::ptrdiff_t>({2, 2, 3});
  return {fmt::format("at least {} {} have {}", least,
                      of_crls ? "CRLs" : "certificates of the path", with_article(field.name)),
          field.check, [=, &field](const Request& request) {
            const auto has = [&](const Object& object) { return !field.read(object).empty(); };
            return std::ranges::count_if(of_crls ? request.crls : request.path, has) >= least;
          }};
}

Property path_size(Random& random) {
  const auto size = random.pick<std::size_t>({2, 4, 5, 6, 8, 10});
  const bool or_more = size > 2 && !random.one_in(3);
  return {fmt::format("the path has {} {} certificates", or_more ? "at least" : "exactly", size),
          Reason::kNone, [=](const Request& request) {
            return or_more ? request.path.size() >= size : request.path.size() == size;
          }};
}

Property unused_intermediate(Random& /*random*/) {
  return {"an intermediate is given that is not on the path", Reason::kNone,
          [](const Request& request) {
            const auto used = std::ranges::count_if(request.path, [](const Object& object) {
              return object.source.role == path::Role::kIntermediate;
            });
            return std::ssize(request.given.intermediates) > used;
          }};
}

Property many_inputs(Random& random) {
  struct Input {
    const char* name;
    Reason check;
    std::size_t (*count)(const Case&);
  };
  const auto input = random.pick<Input>(
      {{"anchors", Reason::kNone, [](const Case& c) { return c.anchors.size(); }},
       {"intermediates", Reason::kNone, [](const Case& c) { return c.intermediates.size(); }},
       {"CRLs", Reason::kRevoked, [](const Case& c) { return c.crls.size(); }},
       {"names to check", Reason::kNameMismatch,
        [](const Case& c) { return c.options.peer_names.size(); }},
       {"initial policies", Reason::kPolicy,
        [](const Case& c) { return c.options.initial_policy_set.size(); }},
       {"purposes", Reason::kExtendedKeyUsage,
        [](const Case& c) { return c.options.purposes.size(); }},
       {"key usages", Reason::kKeyUsage,
        [](const Case& c) -> std::size_t { return std::popcount(c.options.key_usage); }}});
  const std::size_t most = random.below(4);
  return {fmt::format("more than {} {} are given", most, input.name), input.check,
          [=](const Request& request) { return input.count(request.given) > most; }};
}

Property setting(Random& random) {
  return random.pick<Property>(
      {{"initial-explicit-policy is set", Reason::kPolicy,
        [](const Request& r) { return r.given.options.initial_explicit_policy; }},
       {"initial-policy-mapping-inhibit is set", Reason::kPolicy,
        [](const Request& r) { return r.given.options.initial_policy_mapping_inhibit; }},
       {"initial-any-policy-inhibit is set", Reason::kPolicy,
        [](const Request& r) { return r.given.options.initial_any_policy_inhibit; }},
       {"only the target's revocation is checked", Reason::kRevoked,
        [](const Request& r) { return r.given.options.revocation == path::Revocation::kLeaf; }},
       {"the maximum depth is 0", Reason::kPathLength,
        [](const Request& r) { return r.given.options.max_chain_depth == 0U; }},
       {"the validation time is past 2^31", Reason::kExpired,
        [](const Request& r) { return r.time >= 1LL << 31; }}});
}

Property form_asked_for(Random& random) {
  const auto form = random.pick(
      {x509::NameForm::kDnsName, x509::NameForm::kIpAddress, x509::NameForm::kRfc822Name});
  return {fmt::format("a name of the form {} is asked for", to_string(form)), Reason::kNameMismatch,
          [form](const Request& request) {
            return std::ranges::count(request.given.options.peer_names, form,
                                      &path::PeerName::form) != 0;
          }};
}

Property faults_where(std::string text, Reason check, auto test) {
  const auto holds = [test](const Request& request) {
    return !request.faults.empty() &&
           std::ranges::all_of(request.faults, [&](const path::PathFinding& fault) {
             return test(fault, request);
           });
  };
  return {std::move(text), check, holds, true};
}

Property one_rule(Random& random) {
  // OCSP's rules have a scope of their own, and here would change the bugs that seeds name.
  static const std::vector<RuleInfo> rules = [] {
    std::vector<RuleInfo> all(catalogue().begin(), catalogue().end());
    std::erase_if(all, [](const RuleInfo& each) { return each.id.starts_with("ocsp."); });
    return all;
  }();
  const RuleInfo* rule = nullptr;
  while (rule == nullptr || rule->kind != Kind::kVerifier) rule = &random.pick(rules);
  return faults_where(
      fmt::format("the only fault is {}", rule->id), rule->reason,
      [rule](const path::PathFinding& fault, const Request&) { return fault.rule == rule->rule; });
}

Property fault_in_role(Random& random) {
  const Role role = pick_role(random, Holder::kCertificate);
  return faults_where("each fault is in " + role.name, Reason::kNone,
                      [role](const path::PathFinding& fault, const Request& request) {
                        return std::ranges::count(role.objects(request), fault.source,
                                                  &Object::source) != 0;
                      });
}

Property fault_high_up(Random& random) {
  const auto least = random.pick<std::ptrdiff_t>({2, 3});
  return faults_where(
      fmt::format("each fault is at least {} certificates above the target", least), Reason::kNone,
      [least](const path::PathFinding& fault, const Request& request) {
        const auto at = std::ranges::find(request.path, fault.source, &Object::source);
        return at != request.path.end() && at - request.path.begin() >= least;
      });
}

}  // namespace

std::vector<BugKind> kinds_of_case() {
  return {several_holders, path_size, unused_intermediate, many_inputs,  setting,
          form_asked_for,  one_rule,  fault_in_role,       fault_high_up};
}

}  // namespace dervish::planting::exam
