#include "path/ocsp_responder.h"

#include <dervish/x509/oids.h>

#include <algorithm>
#include <map>

namespace dervish::path {
namespace {

// Whether its CA has said how the certificate is to be checked (4.2.2.2.1).
bool names_source_of_status(const x509::Certificate& certificate) {
  return certificate.crl_distribution_points.present() ||
         (certificate.authority_info_access &&
          certificate.authority_info_access->any_of(
              [](const x509::AccessDescription& each) { return each.method == oid::kOcsp; }));
}

class ResponderSearch {
 public:
  ResponderSearch(Session& session, OcspObject& response, Chain issuers, Asker asker)
      : session_(session), response_(response), issuers_(issuers), asker_(asker) {}

  Responder run() {
    if (is_named(*issuers_.front())) {
      Responder authority;
      if (has_signed(issuers_, authority.objections)) return {true};
      best_ = std::move(authority);
    }
    for (const auto& included : response_.certificates(session_.options, session_.verifier)) {
      if (!session_.step()) return {};
      // A certificate that cannot be read may be the responder's.
      if (!included->certificate.intact && unreadable_ == nullptr) unreadable_ = included.get();
      if (included->certificate.intact) consider(*included);
    }
    if (best_ && best_->is_authorized) return std::move(*best_);
    for (CertificateObject* given : session_.responders) {
      if (!session_.step()) return {};
      consider(*given);
    }
    if (!best_) return explain_absence();
    if (best_->is_authorized)
      best_->objections.add(response_, Rule::kOcspResponderNotIncluded, responder_id());
    return std::move(*best_);
  }

 private:
  [[nodiscard]] Bytes responder_id() const { return response_.response.responder_id(); }

  [[nodiscard]] bool is_named(CertificateObject& candidate) const {
    if (response_.response.responder_name) return candidate.subject == response_.issuer;
    return candidate.key_hash(crypto::Hash::kSha1) ==
           response_.response.responder_key_hash.content();
  }

  bool has_signed(Chain signer, Objections& why_not) {
    const x509::SignatureCheck result = session_.check_signature(response_, signer);
    if (result == x509::SignatureCheck::kValid) return true;
    const CertificateObject& holder = *signer.front();
    if (result == x509::SignatureCheck::kKeyTooLarge) {
      why_not.add(holder, key_size_fault(holder.certificate));
    } else {
      why_not.add(
          response_, Rule::kOcspSignature, response_.response.signature.whole(),
          quoted_name(holder.certificate.subject) + missing_arithmetic(session_, holder.key));
    }
    return false;
  }

  void consider(CertificateObject& candidate) {
    // A copy of the CA's own certificate has been tried as the CA.
    const CertificateObject& authority = *issuers_.front();
    const bool is_authority = candidate.subject == authority.subject &&
                              candidate.certificate.key_info.element.whole() ==
                                  authority.certificate.key_info.element.whole();
    if (is_authority || !is_named(candidate)) return;
    Responder found = examine(candidate);
    const auto rank = [](const Responder& each) {
      return std::tuple(!each.is_authorized, !each.revocable_key.empty(), each.objections.gravity);
    };
    if (!best_ || rank(found) < rank(*best_)) best_ = std::move(found);
  }

  Responder examine(CertificateObject& delegate) {
    std::vector<CertificateObject*> path{&delegate};
    path.insert(path.end(), issuers_.begin(), issuers_.end());
    Responder found;
    Objections& objections = found.objections;
    if (!has_signed(path, objections)) return found;
    session_.examine(delegate, objections);
    check_delegation(delegate, objections);
    if (objections.gravity.rejected(Strictness::kVerifier)) return found;
    if (!delegate.certificate.find_extension(oid::kOcspNoCheck)) {
      found.revocable_key = delegate.certificate.key_info.key.octets();
      if (asker_ == Asker::kPath) {
        // Anyone can add copies of it to `certs`, which are not signed.
        const auto [at, added] = statuses_.try_emplace(delegate.certificate.tbs.whole());
        if (added) check_own_status(path, at->second);
        objections.add(at->second);
      }
    }
    found.is_authorized = !objections.gravity.rejected(Strictness::kVerifier);
    return found;
  }

  void check_delegation(CertificateObject& delegate, Objections& objections) {
    const x509::Certificate& certificate = delegate.certificate;
    if (delegate.issuer != issuers_.front()->subject ||
        session_.check_signature(delegate, issuers_) != x509::SignatureCheck::kValid) {
      objections.add(delegate, Rule::kOcspResponderOtherIssuer, certificate.issuer.whole(),
                     "it needs " + quoted_name(issuers_.front()->certificate.subject));
    } else {
      check_issuer_references(delegate, issuers_.front()->certificate, session_.options.profiles,
                              objections);
    }
    // anyExtendedKeyUsage does not delegate.
    if (!certificate.lists_purpose(oid::kOcspSigning)) {
      const auto& purposes = certificate.extended_key_usage;
      objections.add(delegate, Rule::kOcspResponderPurpose,
                     purposes.present() ? purposes.whole : certificate.tbs.whole());
    }
    if (usage_forbids(certificate, x509::key_usage::suited_to(oid::kOcspSigning), session_.options))
      objections.add(delegate, Rule::kOcspResponderKeyUsage, certificate.key_usage.whole);
    Objections dates;
    check_validity(session_, delegate, dates);
    for (const Objections::Placed& placed : dates.faults)
      objections.add(delegate, Rule::kOcspResponderValidity, placed.fault.where,
                     placed.fault.detail);
  }

  // 4.2.2.2.1. Where the CA has not said how, the check is the client's choice: here, whatever is
  // given is heeded.
  void check_own_status(Chain path, Objections& objections) {
    const CertificateObject& delegate = *path.front();
    const bool required = session_.options.revocation == Revocation::kChain &&
                          names_source_of_status(delegate.certificate);
    Objections status;
    check_status(session_, path, required, status, Asker::kResponder);
    if (!status.gravity.rejected(Strictness::kVerifier)) return objections.add(status);
    const auto revocation = std::ranges::find_if(status.faults, [](const auto& placed) {
      return info(placed.fault.rule).reason == Reason::kRevoked;
    });
    const bool revoked = revocation != status.faults.end();
    objections.add(
        delegate, revoked ? Rule::kOcspResponderRevoked : Rule::kOcspResponderStatusUnknown,
        delegate.certificate.serial_number.whole(), revoked ? revocation->fault.detail : "");
  }

  Responder explain_absence() {
    Responder nobody;
    if (unreadable_ != nullptr) session_.examine(*unreadable_, nobody.objections);
    nobody.objections.add(response_, Rule::kOcspResponderNotFound, responder_id(),
                          response_.responder_words());
    return nobody;
  }

  Session& session_;
  OcspObject& response_;
  Chain issuers_;
  Asker asker_;
  std::optional<Responder> best_;
  std::map<Bytes, Objections> statuses_;  // Of delegates, by their signed parts.
  CertificateObject* unreadable_ = nullptr;
};

}  // namespace

Responder find_responder(Session& session, OcspObject& response, Chain issuers, Asker asker) {
  return ResponderSearch(session, response, issuers, asker).run();
}

}  // namespace dervish::path
