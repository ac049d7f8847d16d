#include "input/chain.h"

#include <algorithm>
#include <set>
#include <utility>

#include <dervish/x509/certificate.h>
#include <dervish/x509/crl.h>

namespace dervish::input {

Targets find_targets(const InputFile& file) {
  struct Candidate {
    std::size_t index;
    bool is_ca;
    std::string subject;
  };
  std::vector<Candidate> candidates;
  std::set<std::string> issuers;
  for (std::size_t index = 0; index < file.objects.size(); ++index) {
    if (file.objects[index].kind == ObjectKind::kOcspResponse) continue;
    Diagnostics log;
    if (file.objects[index].kind == ObjectKind::kCrl) {
      const x509::Crl crl = x509::decode_crl(file.objects[index].der, log);
      if (crl.intact) issuers.insert(comparison_form(crl.issuer, x509::NameMatching::kRfc4518));
      continue;
    }
    const x509::Certificate certificate = x509::decode_certificate(file.objects[index].der, log);
    std::string subject = comparison_form(certificate.subject, x509::NameMatching::kRfc4518);
    std::string issuer = comparison_form(certificate.issuer, x509::NameMatching::kRfc4518);
    // A root of version 1 has no other way to show that it is one.
    const bool is_ca = certificate.is_ca() ||
                       (certificate.version() == 1 && issuer == subject && !subject.empty());
    if (issuer != subject && !issuer.empty()) issuers.insert(std::move(issuer));
    // A damaged certificate could be the leaf, or have swallowed it.
    candidates.push_back({index, is_ca && certificate.intact, std::move(subject)});
  }
  if (candidates.empty()) return {};
  const auto rank = [&issuers](const Candidate& candidate) {
    return std::pair(candidate.is_ca, issuers.contains(candidate.subject));
  };
  const Candidate& best = *std::ranges::min_element(candidates, {}, rank);
  Targets targets{.are_cas = best.is_ca};
  std::set<Bytes> seen;
  for (const Candidate& candidate : candidates) {
    // Other tools verify the first certificate, and a server's own may well say that it is a CA.
    const bool leads = &candidate == &candidates.front() && !issuers.contains(candidate.subject);
    if ((leads || rank(candidate) == rank(best)) &&
        seen.insert(file.objects[candidate.index].der).second) {
      targets.indexes.push_back(candidate.index);
    }
  }
  return targets;
}

}  // namespace dervish::input
