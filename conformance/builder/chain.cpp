#include "conformance/builder/chain.h"

#include <dervish/x509/oids.h>
#include <map>

#include <string>
#include <utility>

namespace dervish::conformance::build {

Chain::Chain(ProfileSet profiles)
    : leaf(Certificate::end_entity("Test Leaf", 0)),
      anchor(Certificate::authority("Test Root", 1)) {
  options.profiles = profiles;
  options.time = kNow;
  set_intermediates(1);
  leaf.extensions.add(subject_alt_name({dns_name("leaf.example.com")}));
  if (profiles.has(Profile::kWebpki)) {
    // A commonName would have to repeat a subjectAltName.
    leaf.subject = test_name({profiles.qualified() ? rdn(oid::kGivenName, utf8("Test")) : Der{}});
    leaf.extensions.add(extended_key_usage({oid::kServerAuth}));
  }
  if (profiles.qualified()) leaf.extensions.add(certificate_policies({policy(test_policy(1))}));
}

const Certificate& Chain::at(std::size_t position) const {
  if (position == 0) return leaf;
  return position <= intermediates.size() ? intermediates[position - 1] : anchor;
}

Certificate& Chain::at(std::size_t position) {
  return const_cast<Certificate&>(std::as_const(*this).at(position));
}

void Chain::set_intermediates(std::size_t count) {
  while (intermediates.size() < count) {
    const auto number = static_cast<unsigned>(intermediates.size()) + 1;
    intermediates.push_back(
        Certificate::authority("Test CA " + std::to_string(number), number + 1));
  }
  intermediates.resize(count);
}

void Chain::add_crls() {
  crls.clear();
  for (std::size_t position = 0; position <= intermediates.size(); ++position) {
    crls.emplace_back(position);
  }
  options.revocation = path::Revocation::kChain;
}

void Chain::add_responses(path::Revocation depth) {
  using namespace x509::key_usage;
  responses.clear();
  const std::size_t last = depth == path::Revocation::kLeaf ? 0 : intermediates.size();
  for (std::size_t position = 0; position <= last; ++position) {
    responses.emplace_back(position);
    at(position).extensions.set(authority_info_access(
        {access_description(oid::kOcsp, uri_name("http://ocsp.example.com/"))}));
    at(position + 1).extensions.set(key_usage(kDigitalSignature | kKeyCertSign | kCrlSign));
  }
  options.revocation = depth;
}

Chain& Chain::quickly() {
  leaf.signing.is_quick = anchor.signing.is_quick = true;
  for (auto* list : {&intermediates, &other_intermediates, &other_anchors}) {
    for (Certificate& each : *list) each.signing.is_quick = true;
  }
  for (Crl& each : crls) each.signing.is_quick = true;
  for (OcspResponse& each : responses) {
    each.signing.is_quick = true;
    if (each.delegate) each.delegate->signing.is_quick = true;
  }
  return *this;
}

Case Chain::to_case() const {
  Case made{.target = leaf.encode(at(1)), .options = options};
  std::multimap<int, std::pair<std::vector<Buffer>*, Buffer>> ranked;
  const auto add = [&ranked](std::vector<Buffer>& list, const auto& object, const auto& by) {
    ranked.emplace(object.rank, std::pair(&list, object.encode(by)));
  };
  for (std::size_t position = 1; position <= intermediates.size(); ++position)
    add(made.intermediates, at(position), at(position + 1));
  for (const Certificate& other : other_intermediates) add(made.intermediates, other, other);
  add(made.anchors, anchor, anchor);
  for (const Certificate& other : other_anchors) add(made.anchors, other, other);
  for (const Crl& crl : crls) add(made.crls, crl, at(crl.position + 1));
  for (const OcspResponse& response : responses) add(made.ocsp_responses, response, *this);
  for (auto& [rank, each] : ranked) each.first->push_back(std::move(each.second));
  return made;
}

}  // namespace dervish::conformance::build
