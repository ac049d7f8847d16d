// CRL validation (RFC 5280 6.3).
//
// The RFC stops at the first CRLs that cover all reasons, in no given order. Here every usable CRL
// is consulted, so that no order of the input can hide a revocation. Which CRLs are usable does not
// depend on the strictness; their other faults are added to the path's.

#include <dervish/der/time.h>

#include <algorithm>

#include "path/crl_scope.h"
#include "path/session.h"

namespace dervish::path {
namespace {

using x509::CrlReason;
using x509::SignatureCheck;

bool is_valid(const Candidate& candidate, Strictness strictness) {
  return candidate.complete && !candidate.objections.gravity.rejected(strictness);
}

// A path for a separate CRL signer: one that kVerifier accepts, with what kStrict has against it.
// NOLINTNEXTLINE(misc-no-recursion): bounded by Limits::crl_signers
std::optional<Candidate> find_signer_path(Session& session, CertificateObject& signer,
                                          const CertificateObject& anchor) {
  const auto key = std::pair(&signer, &anchor);
  if (const auto known = session.signers.find(key); known != session.signers.end()) {
    return known->second;
  }
  if (session.signers_in_progress.contains(&signer)) {
    ++session.cycles_cut;
    return std::nullopt;
  }
  if (session.signers_in_progress.size() >= session.options.limits.crl_signers) {
    session.exhausted = session.exhausted.value_or(Rule::kLimitCrlSigners);
    return std::nullopt;
  }
  session.signers_in_progress.insert(&signer);
  const std::size_t cycles_before = session.cycles_cut;
  Candidate best =
      std::move(search(session, signer, {session.options.strictness, &anchor}).front());
  session.signers_in_progress.erase(&signer);
  for (const Objections::Placed& placed : best.objections.faults) {
    // A signer that was given up on might have revoked the certificate.
    if (info(placed.fault.rule).reason == Reason::kLimit) session.exhausted = placed.fault.rule;
  }
  std::optional<Candidate> path;
  if (is_valid(best, Strictness::kVerifier)) path = std::move(best);
  // A result that depended on who was asking is not kept.
  if (session.cycles_cut == cycles_before) session.signers.emplace(key, path);
  return path;
}

// The status of one certificate.
class StatusCheck {
 public:
  StatusCheck(Session& session, Chain chain)
      : session_(session),
        chain_(chain),
        subject_(*chain.front()),
        matching_(x509::name_matching(session.options.profiles)) {}

  void run(Objections& objections) {  // NOLINT(misc-no-recursion)
    const std::vector<Point> points = distribution_points(subject_, matching_);
    for (const Scoped& scoped : in_scope(points)) consult(scoped);
    objections.add(used_);
    // Once a limit is reached, a CRL may have been passed over for no fault of its own.
    if (revoked_ || covered_ == x509::kAllReasons || session_.exhausted) return;
    if (unusable_.gravity.verifier != 0) return objections.add(unusable_);
    explain_absence(points, objections);
  }

 private:
  struct Scoped {
    CrlObject* object;
    unsigned reasons;
    bool delegated;  // The certificate names the CRL's issuer as its cRLIssuer.
  };

  static bool is_newer(const CrlObject* a, const CrlObject* b) {
    if (a->crl.this_update.seconds != b->crl.this_update.seconds) {
      return a->crl.this_update.seconds > b->crl.this_update.seconds;
    }
    return a->crl.number.value_or(der::Integer{}) > b->crl.number.value_or(der::Integer{});
  }

  // The complete CRLs that cover the certificate for some reason, newest first.
  std::vector<Scoped> in_scope(const std::vector<Point>& points) {
    std::vector<Scoped> found;
    std::map<const CrlObject*, std::size_t> place;
    for (const Point& point : points) {
      for (const std::string& issuer : point.crl_issuers) {
        for (CrlObject* object : session_.crls.named(issuer)) {
          if (!session_.step()) return {};
          if (object->crl.is_delta()) continue;
          const unsigned reasons = covered_reasons(*object, point, subject_.certificate, matching_);
          if (reasons == 0) {
            out_of_scope_ = object;
            continue;
          }
          const auto [at, added] = place.emplace(object, found.size());
          if (added) found.push_back({object, 0, false});
          found[at->second].reasons |= reasons;
          found[at->second].delegated |= point.indirect;
        }
      }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Scoped& a, const Scoped& b) { return is_newer(a.object, b.object); });
    return found;
  }

  [[nodiscard]] bool is_early(const CrlObject& object) const {
    return session_.now < object.crl.this_update.seconds;
  }
  [[nodiscard]] bool is_stale(const CrlObject& object) const {
    return object.crl.next_update && session_.now > object.crl.next_update.seconds;
  }
  bool is_sound(CrlObject& object) const {
    return !object.examine(session_.options, session_.verifier).rejected(Strictness::kVerifier);
  }

  // 6.3.3 (f) and (g). Gives the signer's path, or says in `why_not` why there is none.
  // NOLINTNEXTLINE(misc-no-recursion)
  std::optional<Candidate> find_signer(const Scoped& scoped, Objections& why_not) {
    CrlObject& crl = *scoped.object;
    const auto signs = [&](Chain path) {
      if (session_.check_signature(crl, path) != SignatureCheck::kValid) return false;
      const CertificateObject& signer = *path.front();
      if (signer.certificate.allows(x509::key_usage::kCrlSign) ||
          (signer.is_anchor() && !anchor_is_bound(session_.options))) {
        return true;
      }
      why_not.add(signer, Rule::kRevocationNoCrlSign, signer.certificate.key_usage.whole);
      return false;
    };
    // The path's own certificates are being validated already. A certificate speaks for itself
    // only where its issuer said so, by naming it as the cRLIssuer.
    for (std::size_t i = scoped.delegated ? 0 : 1; i < chain_.size(); ++i) {
      const Chain path = chain_.subspan(i);
      if (path.front()->subject == crl.issuer && signs(path)) {
        return Candidate{{path.begin(), path.end()}, true, path.size(), {}, {}};
      }
    }
    for (CertificateObject* signer : session_.intermediates.named(crl.issuer)) {
      if (!session_.step()) break;
      if (std::find(chain_.begin() + 1, chain_.end(), signer) != chain_.end() ||
          (!signer->key.inherits_parameters() && !signs({&signer, 1}))) {
        continue;
      }
      std::optional<Candidate> path = find_signer_path(session_, *signer, *chain_.back());
      if (path && signs(path->chain)) return path;
      if (!path) {
        why_not.add(crl, Rule::kRevocationSignerUntrusted, crl.crl.issuer.whole(),
                    quoted_name(crl.crl.issuer));
      }
    }
    if (why_not.faults.empty()) object_to_unsigned(crl, why_not);
    return std::nullopt;
  }

  // No key that is known for the CRL's issuer verifies it.
  void object_to_unsigned(const CrlObject& crl, Objections& why_not) const {
    const bool no_key = crl.checked.empty();
    why_not.add(crl, no_key ? Rule::kRevocationSignerUntrusted : Rule::kRevocationCrlSignature,
                no_key ? crl.crl.issuer.whole() : crl.crl.signature.whole(),
                quoted_name(crl.crl.issuer));
  }

  // The newest current delta for `complete` that its signer signed: 6.3.3 (c) and (h).
  CrlObject* find_delta(const CrlObject& complete, Chain signer) {
    CrlObject* newest = nullptr;
    if (!session_.options.use_deltas) return newest;
    for (CrlObject* delta : session_.crls.named(complete.issuer)) {
      if (!session_.step() || is_early(*delta) || is_stale(*delta)) continue;
      const auto is_genuine = [&] {
        return is_sound(*delta) &&
               session_.check_signature(*delta, signer) == SignatureCheck::kValid;
      };
      if (updates(delta->crl, complete.crl)) {
        if ((newest == nullptr || is_newer(delta, newest)) && is_genuine()) newest = delta;
      } else if (updates_nothing(delta->crl) && same_series(delta->crl, complete.crl) &&
                 is_genuine()) {
        used_.add(*delta);
      }
    }
    return newest;
  }

  const std::optional<x509::CrlEntry>& listing(const CrlObject& object) {
    const auto [at, added] = session_.listings.try_emplace({&object, &subject_});
    if (added) {
      at->second = object.crl.find(subject_.certificate.issuer, subject_.certificate.serial_number,
                                   matching_);
    }
    return at->second;
  }

  void consult(const Scoped& scoped) {  // NOLINT(misc-no-recursion)
    CrlObject& complete = *scoped.object;
    const x509::Crl& crl = complete.crl;
    if (!is_sound(complete)) return unusable_.add(complete);
    if (is_early(complete)) {
      return unusable_.add(complete, Rule::kRevocationCrlNotYetValid, crl.this_update.whole(),
                           der::format_time(crl.this_update.seconds));
    }
    Objections why_not;
    const std::optional<Candidate> signer = find_signer(scoped, why_not);
    if (!signer) return unusable_.add(why_not);
    // 6.3.3 (a)(1)(i): a current delta brings a complete CRL up to date.
    const CrlObject* delta = find_delta(complete, signer->chain);
    if (delta == nullptr && is_stale(complete)) {
      return unusable_.add(complete, Rule::kRevocationCrlExpired, crl.next_update.whole(),
                           der::format_time(crl.next_update.seconds));
    }
    const bool adds_reasons = (scoped.reasons & ~covered_) != 0;
    const bool revokes = look_up(delta != nullptr && listing(*delta) ? *delta : complete, scoped);
    covered_ |= scoped.reasons;
    if (!adds_reasons && !revokes) return;
    used_.add(complete);
    if (delta != nullptr) used_.add(*delta);
    used_.add(signer->objections);
    if (key_ids_differ(crl.authority_key_identifier, signer->chain.front()->certificate)) {
      used_.add(complete, Rule::kPathKeyIdMismatch, crl.authority_key_identifier.whole);
    }
    const CertificateObject& by = *signer->chain.front();
    // A CA's certificate shows this fault by itself.
    if (!by.certificate.key_usage.present() && !by.certificate.is_ca() && !by.is_anchor() &&
        applies(Rule::kRevocationSignerNoKeyUsage, session_.options.profiles)) {
      used_.add(by, Rule::kRevocationSignerNoKeyUsage, by.certificate.tbs.whole());
    }
    // The rest is what RFC 5280 added.
    if (session_.options.profiles.legacy()) return;
    if (crl.issuer.content() != by.certificate.subject.content()) {
      used_.add(complete, Rule::kPathIssuerEncodingDiffers, crl.issuer.whole());
    }
    check_agreement(complete, subject_, matching_, used_);
  }

  // 6.3.3 (i) to (k). Says whether `object` is the first to revoke the certificate.
  bool look_up(const CrlObject& object, const Scoped& scoped) {
    constexpr unsigned kHoldFlag = 1U << 6;
    const std::optional<x509::CrlEntry>& entry = listing(object);
    const CrlReason reason =
        entry ? entry->decode_extensions().reason() : CrlReason::kRemoveFromCrl;
    if (reason == CrlReason::kRemoveFromCrl) {
      if ((scoped.reasons & kHoldFlag) != 0 && released_by_ == nullptr)
        released_by_ = scoped.object;
      return false;
    }
    // Of all entries, only a hold ends when a later CRL no longer has it.
    const bool hold = reason == CrlReason::kCertificateHold;
    if (revoked_ || (hold && released_by_ != nullptr && is_newer(released_by_, scoped.object)))
      return false;
    revoked_ = true;
    if (const auto names = entry->decode_extensions().certificate_issuer;
        names && applies(Rule::kRevocationEntryIssuerEncodingDiffers, session_.options.profiles) &&
        !has_encoding_of(*names, subject_.certificate.issuer)) {
      used_.add(object, Rule::kRevocationEntryIssuerEncodingDiffers, names.whole);
    }
    used_.add(subject_, hold ? Rule::kRevocationOnHold : Rule::kRevocationRevoked,
              subject_.certificate.serial_number.whole(),
              std::string(to_string(reason)) + " since " +
                  der::format_time(entry->revocation_date.seconds) + ", in the CRL of " +
                  quoted_name(object.crl.issuer));
    return true;
  }

  void explain_absence(const std::vector<Point>& points, Objections& objections) {
    // An unreadable CRL that may be the missing one is the cause, rather than its absence.
    for (CrlObject* broken : session_.crls.broken()) {
      for (const Point& point : points) {
        for (const std::string& issuer : point.crl_issuers) {
          if (!session_.step()) break;
          if (broken->might_be_named(broken->crl.issuer, broken->issuer, issuer)) {
            return session_.examine(*broken, objections);
          }
        }
      }
    }
    const x509::Certificate& certificate = subject_.certificate;
    if (certificate.crl_distribution_points.unreadable()) return;
    if (covered_ != 0) {
      objections.add(subject_, Rule::kRevocationReasonsUncovered,
                     certificate.serial_number.whole());
    } else if (out_of_scope_ != nullptr) {
      const x509::Crl& crl = out_of_scope_->crl;
      session_.examine(*out_of_scope_, objections);
      objections.add(
          *out_of_scope_, Rule::kRevocationOutOfScope,
          crl.issuing_distribution_point ? crl.issuing_distribution_point.whole : crl.tbs.whole(),
          "certificate " + quoted_name(certificate.subject));
    } else {
      objections.add(subject_, Rule::kRevocationNoCrl, certificate.issuer.whole(),
                     quoted_name(certificate.issuer));
    }
  }

  Session& session_;
  Chain chain_;
  const CertificateObject& subject_;
  x509::NameMatching matching_;

  unsigned covered_ = 0;  // reasons_mask
  bool revoked_ = false;
  const CrlObject* released_by_ = nullptr;  // The newest CRL for holds that has none.
  CrlObject* out_of_scope_ = nullptr;
  Objections used_;      // From the CRLs that decided the status.
  Objections unusable_;  // Why other CRLs were passed over.
};

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion)
void check_revocation(Session& session, Chain chain, Objections& objections) {
  StatusCheck(session, chain).run(objections);
}

}  // namespace dervish::path
