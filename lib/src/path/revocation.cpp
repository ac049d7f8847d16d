// CRL validation (RFC 5280 6.3).
//
// The RFC stops at the first CRLs that cover all reasons, in no given order. Here every usable CRL
// is consulted, so that no order of the input can hide a revocation. Which CRLs are usable does not
// depend on the strictness; their other faults are added to the path's. Under
// Options::every_crl_counts, the CRLs that are not usable can still reject, but never clear.

#include <dervish/der/time.h>

#include <algorithm>

#include "path/crl_scope.h"
#include "path/crl_series.h"
#include "path/crl_signer.h"
#include "path/session.h"

namespace dervish::path {
namespace {

using x509::CrlReason;

constexpr unsigned kHoldFlag = 1U << 6;
constexpr unsigned kRfc2459Reasons = 0x7e;  // Its ReasonFlags ends at certificateHold.

// Preparing so many octets of names counts as a step of the search.
constexpr std::size_t kOctetsPerStep = 256;
// Why so many CRLs were passed over is explanation enough.
constexpr std::size_t kMostExplained = 16;

bool is_newer(const CrlObject& a, const CrlObject& b) {
  if (a.crl.this_update.seconds != b.crl.this_update.seconds) {
    return a.crl.this_update.seconds > b.crl.this_update.seconds;
  }
  // Numbers count within one scope only (5.2.3).
  return a.issuer == b.issuer && same_scope(a.crl, b.crl) && a.crl.number && b.crl.number &&
         *a.crl.number > *b.crl.number;
}

// The status of one certificate.
class StatusCheck {
 public:
  StatusCheck(Session& session, Chain chain, bool required)
      : session_(session),
        chain_(chain),
        required_(required),
        subject_(*chain.front()),
        matching_(x509::name_matching(session.options.profiles)),
        wanted_(session.options.profiles.base() == Profile::kRfc2459 ? kRfc2459Reasons
                                                                     : x509::kAllReasons) {}

  bool run(Objections& objections) {
    const auto& listed = subject_.certificate.crl_distribution_points;
    const std::size_t octets =
        listed ? listed.whole.size() + listed->count() * subject_.issuer.size() : 0;
    if (!session_.step(octets / kOctetsPerStep)) return false;
    const std::vector<Point> points = distribution_points(subject_, matching_);
    // An anchor, or a target that is trusted as one, has no issuer on the path.
    if (chain_.size() > 1) {
      for (const Scoped& scoped : in_scope(points)) consult(scoped);
    }
    if (decide(objections)) return true;
    if (session_.options.every_crl_counts) {
      if (object_to_broken(points, objections)) return false;
      if (CrlObject* listing = listing_passed_over(points)) return heed(*listing, objections);
    }
    if ((covered_ & wanted_) == wanted_) return true;
    // Once a limit is reached, a CRL may have been passed over for no fault of its own.
    if (!required_ || session_.exhausted) return false;
    if (unusable_.gravity.verifier != 0) {
      objections.add(unusable_);
    } else if (!object_to_broken(points, objections)) {
      explain_absence(objections);
    }
    return false;
  }

 private:
  struct Scoped {
    CrlObject* complete;
    unsigned reasons;
    bool delegated;  // The certificate names the CRL's issuer as its cRLIssuer.
  };

  // The complete CRLs that cover the certificate for some reason.
  std::vector<Scoped> in_scope(const std::vector<Point>& points) {
    std::vector<Scoped> found;
    std::map<const CrlObject*, std::size_t> place;
    for (const Point& point : points) {
      for (const std::string& issuer : point.crl_issuers) {
        for (CrlObject* object : session_.crls.named(issuer)) {
          const std::size_t octets =
              object->crl.issuing_distribution_point.whole.size() + issuer.size();
          if (!session_.step(1 + octets / kOctetsPerStep)) return {};
          if (object->crl.is_delta()) {
            if (session_.options.use_deltas && !is_early(*object) && !is_stale(*object) &&
                place.emplace(object, 0).second) {
              current_deltas_.push_back(object);
            }
            continue;
          }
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
    return found;
  }

  [[nodiscard]] bool is_early(const CrlObject& object) const {
    return session_.now < object.crl.this_update.seconds;
  }
  [[nodiscard]] bool is_stale(const CrlObject& object) const {
    return object.crl.next_update.valid && session_.now > object.crl.next_update.seconds;
  }
  bool is_sound(CrlObject& object) const {
    return !object.examine(session_.options, session_.verifier).rejected(Strictness::kVerifier);
  }

  // 6.3.3 (c). A delta whose own numbers are wrong is included, so that its fault is reported.
  std::vector<CrlObject*> deltas_for(const CrlObject& complete) {
    std::vector<CrlObject*> deltas;
    if (!session_.step(current_deltas_.size())) return deltas;
    for (CrlObject* delta : current_deltas_) {
      if (delta->issuer == complete.issuer && same_series(delta->crl, complete.crl) &&
          (updates(delta->crl, complete.crl) || updates_nothing(delta->crl))) {
        deltas.push_back(delta);
      }
    }
    return deltas;
  }

  // 6.3.3 (h): of the deltas that the same key signed, the newest.
  const CrlObject* choose_delta(const std::vector<CrlObject*>& deltas, Candidate& signer) {
    const CrlObject* newest = nullptr;
    for (CrlObject* delta : deltas) {
      if (!is_sound(*delta) ||
          session_.check_signature(*delta, signer.chain) != x509::SignatureCheck::kValid) {
        continue;
      }
      if (updates_nothing(delta->crl)) {
        signer.objections.add(*delta);
      } else if (newest == nullptr || is_newer(*delta, *newest)) {
        newest = delta;
      }
    }
    return newest;
  }

  const std::optional<x509::CrlEntry>& entry_in(const CrlObject& object) {
    const auto [at, added] = session_.listings.try_emplace({&object, &subject_});
    if (added) {
      at->second = object.crl.find(subject_.certificate.issuer, subject_.certificate.serial_number,
                                   matching_);
      // RFC 2459 6.1 (a)(3) asks what the status was at the time, and its successors what it is.
      if (at->second && follows_rfc2459(session_.options) &&
          at->second->revocation_date.seconds > session_.now) {
        at->second.reset();
      }
    }
    return at->second;
  }

  void consult(const Scoped& scoped) {
    Objections why_not;
    if (std::optional<UsableCrl> usable = examine(scoped, why_not)) {
      usable_.push_back(std::move(*usable));
    } else if (unusable_.faults.size() + unusable_.examined.size() < kMostExplained) {
      unusable_.add(why_not);
    }
  }

  std::optional<UsableCrl> examine(const Scoped& scoped, Objections& why_not) {
    CrlObject& complete = *scoped.complete;
    const auto refuse = [&](Rule rule, const der::Time& time) {
      why_not.add(complete, rule, time.whole(), der::format_time(time.seconds));
      return std::nullopt;
    };
    if (!is_sound(complete)) {
      why_not.add(complete);
      return std::nullopt;
    }
    if (is_early(complete))
      return refuse(Rule::kRevocationCrlNotYetValid, complete.crl.this_update);
    // 6.3.3 (a)(1)(i): only a current delta brings a stale CRL up to date. Without one, it is not
    // worth a signature check.
    const std::vector<CrlObject*> deltas = deltas_for(complete);
    const bool stale = is_stale(complete);
    if (stale && deltas.empty())
      return refuse(Rule::kRevocationCrlExpired, complete.crl.next_update);
    std::optional<Candidate> signer =
        find_crl_signer(session_, complete, chain_, scoped.delegated, why_not);
    if (!signer) return std::nullopt;
    const CrlObject* delta = choose_delta(deltas, *signer);
    if (stale && delta == nullptr)
      return refuse(Rule::kRevocationCrlExpired, complete.crl.next_update);

    // 6.3.3 (i) to (k)
    const CrlObject* latest = delta != nullptr ? delta : &complete;
    const CrlObject* listing = entry_in(*latest) ? latest : &complete;
    const std::optional<x509::CrlEntry>& entry = entry_in(*listing);
    const CrlReason reason =
        entry ? entry->decode_extensions().reason() : CrlReason::kRemoveFromCrl;
    signer->objections.add(complete);
    signer->objections.add(*latest);
    return UsableCrl{
        &complete, latest,         reason == CrlReason::kRemoveFromCrl ? nullptr : listing,
        reason,    scoped.reasons, std::move(signer->objections)};
  }

  // Of all entries, only a hold ends when a later CRL no longer has it.
  [[nodiscard]] bool still_stands(CrlReason reason, const CrlObject& as_of) const {
    return reason != CrlReason::kCertificateHold ||
           std::none_of(usable_.begin(), usable_.end(), [&](const UsableCrl& other) {
             return other.listing == nullptr && (other.reasons & kHoldFlag) != 0 &&
                    is_newer(*other.latest, as_of);
           });
  }

  // Adds the faults of the CRLs that decide the status, newest first. Says whether it is revoked.
  bool decide(Objections& objections) {
    const auto age = [](const UsableCrl& crl) {
      return std::pair(crl.latest->crl.this_update.seconds, crl.complete->crl.this_update.seconds);
    };
    std::stable_sort(usable_.begin(), usable_.end(),
                     [&](const UsableCrl& a, const UsableCrl& b) { return age(a) > age(b); });
    check_series(usable_, session_.options.profiles, objections);
    bool revoked = false;
    for (const UsableCrl& crl : usable_) {
      const bool first_to_revoke =
          !revoked && crl.listing != nullptr && still_stands(crl.reason, *crl.latest);
      if (!first_to_revoke && (crl.reasons & ~covered_) == 0) continue;
      covered_ |= crl.reasons;
      // A CRL that the verdict does not need cannot spoil it.
      if (!first_to_revoke && !required_) continue;
      objections.add(crl.objections);
      check_agreement(*crl.complete, subject_, session_.options.profiles, objections);
      if (first_to_revoke) report_revocation(*crl.listing, objections);
      revoked = revoked || first_to_revoke;
    }
    return revoked;
  }

  void report_revocation(const CrlObject& listing, Objections& objections) {
    const x509::CrlEntry& entry = *entry_in(listing);
    const CrlReason reason = entry.decode_extensions().reason();
    if (const auto names = entry.decode_extensions().certificate_issuer;
        names && applies(Rule::kRevocationEntryIssuerEncodingDiffers, session_.options.profiles) &&
        !has_encoding_of(*names, subject_.certificate.issuer)) {
      objections.add(listing, Rule::kRevocationEntryIssuerEncodingDiffers, names.whole);
    }
    const bool hold = reason == CrlReason::kCertificateHold;
    objections.add(subject_, hold ? Rule::kRevocationOnHold : Rule::kRevocationRevoked,
                   subject_.certificate.serial_number.whole(),
                   std::string(to_string(reason)) + " since " +
                       der::format_time(entry.revocation_date.seconds) + ", in the CRL of " +
                       quoted_name(listing.crl.issuer));
  }

  // All that list the certificate and might be its issuer's or cRLIssuer's, whatever their scope.
  const std::vector<CrlObject*>& listed_in(const std::vector<Point>& points) {
    const auto [known, added] = session_.listed_in.try_emplace(&subject_);
    if (!added) return known->second;
    const x509::NameOutline issuer(subject_.certificate.issuer, matching_);
    const bool delegates = std::ranges::any_of(points, &Point::indirect);
    for (CrlObject* object : session_.crls.intact()) {
      const bool may_speak =
          object->issuer_outline.might_match(issuer) || (delegates && object->crl.is_indirect());
      if (may_speak && entry_in(*object)) known->second.push_back(object);
    }
    return known->second;
  }

  // Where the CRL's issuer cannot be compared with the certificate's, the key decides.
  [[nodiscard]] bool has_doubtful_name(const CrlObject& object) const {
    return object.issuer != subject_.issuer && !object.crl.is_indirect();
  }
  bool is_from_another_ca(CrlObject& object) {
    return has_doubtful_name(object) &&
           (chain_.size() == 1 ||
            session_.check_signature(object, chain_.subspan(1)) != x509::SignatureCheck::kValid);
  }

  // A CRL that was of no use for the status, and has an entry that nothing has undone.
  CrlObject* listing_passed_over(const std::vector<Point>& points) {
    for (CrlObject* object : listed_in(points)) {
      if (!session_.step()) break;
      const x509::CrlEntry& entry = *entry_in(*object);
      const CrlReason reason = entry.decode_extensions().reason();
      const bool used = std::ranges::count(usable_, object, &UsableCrl::complete) != 0;
      const bool left_aside = object->crl.is_delta() && !session_.options.use_deltas;
      const bool yet_to_come = is_early(*object) && entry.revocation_date.seconds > session_.now;
      if (!used && !left_aside && !yet_to_come && reason != CrlReason::kRemoveFromCrl &&
          still_stands(reason, *object) && !is_from_another_ca(*object)) {
        return object;
      }
    }
    return nullptr;
  }

  // The certificate is revoked if such a CRL is genuine. If not, its status is unknown.
  bool heed(CrlObject& listing, Objections& objections) {
    if (!is_sound(listing)) {
      objections.add(listing);
      return false;
    }
    Objections why_not;
    if (has_doubtful_name(listing) ||
        find_crl_signer(session_, listing, chain_, chain_.size() == 1, why_not)) {
      report_revocation(listing, objections);
      return true;
    }
    for (Objections::Placed& placed : why_not.faults) {
      std::string& detail = placed.fault.detail;
      detail += (detail.empty() ? "the CRL lists " : "; the CRL lists ") +
                quoted_name(subject_.certificate.subject);
    }
    objections.add(why_not);
    return false;
  }

  // Adds the faults of an unreadable CRL that may be for the certificate, if there is one.
  bool object_to_broken(const std::vector<Point>& points, Objections& objections) {
    for (CrlObject* broken : session_.crls.broken()) {
      for (const Point& point : points) {
        for (const std::string& issuer : point.crl_issuers) {
          if (!session_.step()) return false;
          if (!broken->might_be_named(broken->crl.issuer, broken->issuer, issuer)) continue;
          session_.examine(*broken, objections);
          return true;
        }
      }
    }
    return false;
  }

  void explain_absence(Objections& objections) {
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
  bool required_;
  const CertificateObject& subject_;
  x509::NameMatching matching_;
  unsigned wanted_;  // all-reasons

  unsigned covered_ = 0;  // reasons_mask
  std::vector<CrlObject*> current_deltas_;
  std::vector<UsableCrl> usable_;
  Objections unusable_;  // Why other CRLs were passed over.
  CrlObject* out_of_scope_ = nullptr;
};

}  // namespace

bool check_revocation(Session& session, Chain chain, bool required, Objections& objections) {
  return StatusCheck(session, chain, required).run(objections);
}

}  // namespace dervish::path
