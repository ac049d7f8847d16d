// More or fewer CAs on the path, and other kinds of anchor and target.

#include "conformance/mutation/signing.h"
#include "conformance/mutation/variations/parts.h"

namespace dervish::conformance::mutation {
namespace {

using namespace x509::key_usage;

bool has_path_length(const Certificate* certificate) {
  const Extension* constraints = certificate->extensions.find(oid::kBasicConstraints);
  return constraints != nullptr && constraints->value != basic_constraints(true).value &&
         constraints->value != basic_constraints(false).value;
}

// Whether a CA that is added can be made to leave names, policies and algorithms as they are.
bool has_room_for_ca(Chain& chain) {
  const path::Options& options = chain.options;
  return !options.initial_any_policy_inhibit && options.initial_permitted_subtrees.empty() &&
         options.initial_excluded_subtrees.empty() && options.signature_algorithms.empty() &&
         // Some libraries take seconds over a longer path with CRLs, which the check of cost
         // reports.
         chain.intermediates.size() < (chain.crls.empty() ? 12U : 4U);
}

void let_policies_through(Chain& chain, Certificate& added) {
  if (anyone_has(chain, {oid::kCertificatePolicies})) added.extensions.set(policies({0}));
}

// The anchor becomes an intermediate, so all that it has signed stays as it is.
bool add_root(Chain& chain, bool keeps_name) {
  if (!has_room_for_ca(chain) || !is_stock_authority(chain, chain.anchor) || chain.anchor.issuer ||
      chain.anchor.signer || !chain.other_anchors.empty() ||
      chain.options.revocation == path::Revocation::kGiven ||
      std::ranges::count(chain.other_intermediates, chain.anchor.key, &Certificate::key) != 0 ||
      (keeps_name && chain.options.revocation != path::Revocation::kOff))
    return false;
  Certificate root = new_authority(chain, "Upper CA");
  if (keeps_name) root.subject = chain.anchor.subject;
  let_policies_through(chain, chain.anchor);
  chain.intermediates.push_back(std::exchange(chain.anchor, root));
  if (chain.options.revocation == path::Revocation::kChain)
    chain.crls.push_back(new_crl(chain, chain.intermediates.size()));
  if (chain.options.max_chain_depth && !keeps_name) ++*chain.options.max_chain_depth;
  return true;
}

// The leaf gets a new issuer, which takes over its CRLs. A self-issued one counts for no limit.
bool add_issuer(Chain& chain, bool is_self_issued) {
  const bool is_counted = anyone_has(chain, {oid::kPolicyConstraints, oid::kInhibitAnyPolicy}) ||
                          std::ranges::any_of(certificates_of(chain), has_path_length) ||
                          chain.options.max_chain_depth || mentions_directory_name(chain);
  const Extension* usage = chain.ca().extensions.find(oid::kKeyUsage);
  const bool signs_crls =
      usage != nullptr && usage->value == key_usage(kKeyCertSign | kCrlSign).value;
  if (!has_room_for_ca(chain) || !is_one_line(chain) || chain.leaf.subject == chain.ca().subject ||
      chain.ca().key.kind != KeyKind::kP256 || chain.ca().public_key_info ||
      (is_self_issued ? chain.options.revocation != path::Revocation::kOff : is_counted) ||
      (!chain.crls.empty() && !signs_crls))
    return false;
  Certificate added = new_authority(chain, "Lower CA");
  if (is_self_issued) added.subject = chain.ca().subject;
  let_policies_through(chain, added);
  chain.intermediates.insert(chain.intermediates.begin(), added);
  for (Crl& crl : chain.crls) crl.position += crl.position == 0 ? 0 : 1;
  if (chain.options.revocation == path::Revocation::kChain) chain.crls.push_back(new_crl(chain, 1));
  return true;
}

// The highest CA is trusted itself. It is self-signed, or else by a root that is not given.
bool trust_highest(Chain& chain, bool is_self_signed) {
  const std::size_t top = chain.intermediates.size();
  const auto is_for_it = [top](const Crl& crl) { return crl.position == top; };
  const auto plain_crls = std::ranges::count_if(chain.crls, [&](const Crl& crl) {
    return is_for_it(crl) &&
           tbs_of(crl.encode(chain.anchor)) == tbs_of(new_crl(chain, top).encode(chain.anchor)) &&
           !crl.edit_signature && !crl.outer_algorithm;
  });
  if (top == 0 || !has_room_for_ca(chain) || !is_one_line(chain) ||
      !is_stock_authority(chain, chain.at(top)) || !is_stock_authority(chain, chain.anchor) ||
      chain.options.max_chain_depth || has_policy_inputs(chain.options) ||
      anyone_has(chain, {oid::kCertificatePolicies}) ||
      std::erase_if(chain.crls, is_for_it) != static_cast<std::size_t>(plain_crls) ||
      (plain_crls == 0 && chain.options.revocation == path::Revocation::kChain))
    return false;
  if (!is_self_signed) chain.at(top).issued_by(chain.anchor);
  chain.anchor = chain.at(top);
  chain.intermediates.pop_back();
  return true;
}

void add_lengths(Variations& all) {
  for (const int count : {1, 2, 6}) {
    for (const bool is_above : {true, false}) {
      const std::string name = std::to_string(count) + (is_above ? "-cas-above" : "-cas-below");
      all.add(name, [=](Chain& chain) {
        for (int added = 0; added < count; ++added) {
          if (!(is_above ? add_root(chain, false) : add_issuer(chain, false))) return false;
        }
        return true;
      });
      if (count == 1) all.list.back().demand = Demand::kLittle;
    }
  }
  all.add("root-rollover", [](Chain& chain) { return add_root(chain, true); });
  all.add("issuer-rollover", [](Chain& chain) { return add_issuer(chain, true); });
  all.add_plain("one-ca-fewer", [](Chain& chain) { return trust_highest(chain, true); });
  all.add("intermediate-as-anchor", [](Chain& chain) { return trust_highest(chain, false); });
}

void add_limits(Variations& all) {
  for (const std::int64_t spare : {0, 200}) {
    all.add(spare == 0 ? "exact-path-lengths" : "ample-path-lengths", [spare](Chain& chain) {
      bool applies = false;
      for (std::size_t below = 0; below <= chain.intermediates.size(); ++below) {
        Certificate& ca = chain.at(below + 1);
        if (!has_just(ca, basic_constraints(true)) || !has(ca, oid::kKeyUsage)) continue;
        ca.extensions.set(basic_constraints(true, static_cast<std::int64_t>(below) + spare));
        applies = true;
      }
      return applies && chain.other_intermediates.empty();
    });
  }
  all.add("exact-depth", [](Chain& chain) {
    return chain.other_intermediates.empty() &&
           !std::exchange(chain.options.max_chain_depth, chain.intermediates.size());
  });
}

void add_ends(Variations& all) {
  all.add("version-1-anchor", [](Chain& chain) {
    const bool applies = is_forgiving(chain) && is_stock_authority(chain, chain.anchor);
    make_old(chain.anchor, 1);
    return applies && chain.crls.empty();
  });
  all.add_plain("target-says-no-ca", [](Chain& chain) {
    const bool applies = has_just(chain.leaf, key_usage(kDigitalSignature)) &&
                         !has(chain.leaf, oid::kBasicConstraints);
    chain.leaf.extensions.set(basic_constraints(false));
    return applies;
  });
  all.add("target-is-ca", [](Chain& chain) {
    const bool applies = has_just(chain.leaf, key_usage(kDigitalSignature)) &&
                         has(chain.leaf, oid::kSubjectKeyIdentifier) &&
                         !has(chain.leaf, oid::kBasicConstraints) &&
                         !children_of(chain.leaf.subject).empty() && chain.options.key_usage == 0 &&
                         !anyone_has(chain, {oid::kIssuingDistributionPoint, oid::kNoRevAvail});
    make_authority(chain.leaf, kDigitalSignature | kKeyCertSign);
    return applies;
  });
}

}  // namespace

void vary_path(Variations& all) {
  add_lengths(all);
  add_limits(all);
  add_ends(all);
}

}  // namespace dervish::conformance::mutation
