#include "path/crl_signer.h"

#include <algorithm>

#include "rules/checks.h"

namespace dervish::path {
namespace {

bool passes_verifier(const Candidate& candidate) {
  return candidate.complete && !candidate.objections.gravity.rejected(Strictness::kVerifier);
}

Candidate search_for_signer(Session& session, CertificateObject& signer, const Goal& goal) {
  Candidate best = std::move(search(session, signer, goal).front());
  for (const Objections::Placed& placed : best.objections.faults) {
    // A signer that was given up on might have revoked the certificate.
    if (info(placed.fault.rule).reason == Reason::kLimit) session.exhausted = placed.fault.rule;
  }
  return best;
}

// The recursion through search() is bounded by Limits::crl_signers.
std::optional<Candidate> separate_path(Session& session, CertificateObject& signer,
                                       const CertificateObject& anchor) {
  const auto key = std::pair(&signer, &anchor);
  if (const auto known = session.signers.find(key); known != session.signers.end()) {
    return known->second;
  }
  if (session.signers_in_progress.contains(&signer)) {
    ++session.cycles_cut;
    return std::nullopt;
  }
  const Options& options = session.options;
  if (session.signers_in_progress.size() >= options.limits.crl_signers) {
    session.exhausted = session.exhausted.value_or(Rule::kLimitCrlSigners);
    return std::nullopt;
  }
  session.signers_in_progress.insert(&signer);
  const std::size_t cycles_before = session.cycles_cut;
  std::optional<Candidate> path =
      search_for_signer(session, signer, {options.strictness, &anchor, anchor_is_bound(options)});
  // What only kStrict takes from the anchor must not make a CRL disappear that kVerifier heeds.
  const auto passes_unbound = [&] {
    return path->complete && anchor_is_bound(options) && !anchor_is_always_bound(options) &&
           passes_verifier(
               search_for_signer(session, signer, {Strictness::kVerifier, &anchor, false}));
  };
  if (!passes_verifier(*path) && !passes_unbound()) path.reset();
  session.signers_in_progress.erase(&signer);
  // A result that depended on who was asking is not kept.
  if (session.cycles_cut == cycles_before) session.signers.emplace(key, path);
  return path;
}

// 6.3.3 (f), which since RFC 10007 is no longer met by leaving keyUsage out.
std::optional<Fault> usage_fault(const x509::Certificate& signer, const Options& options) {
  if (usage_forbids(signer, x509::key_usage::kCrlSign, options)) {
    return Fault{Rule::kRevocationNoCrlSign, signer.key_usage.whole};
  }
  if (!signer.key_usage.present() && signer.version() == 3 &&
      applies(Rule::kRevocationSignerNotCertified, options.profiles)) {
    return Fault{Rule::kRevocationSignerNotCertified, signer.tbs.whole()};
  }
  return std::nullopt;
}

// What is wrong between a CRL and the certificate whose key verifies it.
Candidate with_own_faults(Candidate path, const CrlObject& object, const Options& options) {
  const CertificateObject& signer = *path.chain.front();
  const x509::Certificate& certificate = signer.certificate;
  const x509::Crl& crl = object.crl;
  const auto object_to = [&](const Object& to, Rule rule, Bytes where) {
    if (applies(rule, options.profiles)) path.objections.add(to, rule, where);
  };
  if (auto fault = usage_fault(certificate, options); fault && anchor_is_bound(options)) {
    path.objections.add(signer, std::move(*fault));
  }
  // A CA's certificate shows this fault by itself.
  if (!certificate.key_usage.present() && !certificate.is_ca() && !signer.is_anchor()) {
    object_to(signer, Rule::kRevocationSignerNoKeyUsage, certificate.tbs.whole());
  }
  if (key_ids_differ(crl.authority_key_identifier, certificate)) {
    object_to(object, Rule::kRevocationKeyIdMismatch, crl.authority_key_identifier.whole);
  }
  if (const char* how = rules::names_other_certificate(crl.authority_key_identifier, certificate,
                                                       options.profiles)) {
    path.objections.add(object, Rule::kPathKeyIdOtherCertificate,
                        crl.authority_key_identifier.whole, how);
  }
  if (crl.issuer.content() != certificate.subject.content()) {
    object_to(object, Rule::kPathIssuerEncodingDiffers, crl.issuer.whole());
  }
  return path;
}

}  // namespace

std::optional<Candidate> find_crl_signer(Session& session, CrlObject& crl, Chain chain,
                                         bool delegated, Objections& why_not) {
  const Options& options = session.options;
  Objections unfit_keys;
  std::string lacking;
  const auto signs = [&](Chain path) {
    const CertificateObject& signer = *path.front();
    const x509::SignatureCheck result = session.check_signature(crl, path);
    if (result == x509::SignatureCheck::kUnsupported)
      lacking = missing_arithmetic(session, signer.key);
    if (result == x509::SignatureCheck::kKeyTooLarge && unfit_keys.faults.empty())
      unfit_keys.add(signer, key_size_fault(signer.certificate));
    if (result != x509::SignatureCheck::kValid) return false;
    std::optional<Fault> fault = usage_fault(signer.certificate, options);
    if (!fault || (signer.is_anchor() && !anchor_is_always_bound(options))) return true;
    if (unfit_keys.faults.empty()) unfit_keys.add(signer, std::move(*fault));
    return false;
  };
  // The path's own certificates are being validated already. A certificate speaks for itself only
  // where its issuer said so, by naming it as the cRLIssuer.
  for (std::size_t i = delegated ? 0 : 1; i < chain.size(); ++i) {
    const Chain path = chain.subspan(i);
    if (path.front()->subject == crl.issuer && signs(path)) {
      return with_own_faults({{path.begin(), path.end()}, true, path.size(), {}, {}}, crl, options);
    }
  }
  bool untrusted = false;
  for (CertificateObject* signer : session.intermediates.named(crl.issuer)) {
    if (!session.step()) break;
    if (std::find(chain.begin() + 1, chain.end(), signer) != chain.end() ||
        (!signer->key.inherits_parameters() && !signs({&signer, 1}))) {
      continue;
    }
    std::optional<Candidate> path = separate_path(session, *signer, *chain.back());
    if (path && signs(path->chain)) return with_own_faults(std::move(*path), crl, options);
    untrusted = untrusted || !path;
  }
  why_not.add(unfit_keys);
  const bool no_key = crl.checked.empty();
  if (untrusted || no_key) {
    why_not.add(crl, Rule::kRevocationSignerUntrusted, crl.crl.issuer.whole(),
                quoted_name(crl.crl.issuer));
  } else if (unfit_keys.faults.empty()) {
    why_not.add(crl, Rule::kRevocationCrlSignature, crl.crl.signature.whole(),
                quoted_name(crl.crl.issuer) + lacking);
  }
  return std::nullopt;
}

}  // namespace dervish::path
