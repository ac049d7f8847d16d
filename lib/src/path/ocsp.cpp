// A certificate's status from OCSP responses (RFC 6960 3.2), and from those and CRLs together.
//
// Every answer for the certificate is consulted, so that no order can hide a revocation. Which are
// usable does not depend on the strictness. Under Options::every_crl_counts, a revocation that is
// not usable still rejects; nothing that is not usable ever clears.

#include <dervish/der/time.h>

#include <algorithm>

#include "path/ocsp_responder.h"
#include "path/session.h"

namespace dervish::path {
namespace {

using x509::CertStatus;
using x509::SingleResponse;

struct OcspStatus {
  enum class Kind : std::uint8_t {
    kOpen,
    kGood,
    kInDoubt,  // Something that cannot be used may revoke it.
    kRevoked,
  };

  Kind kind = Kind::kOpen;
  Objections objections;  // Those of the answer that decides, or else why none does.
};

class OcspCheck {
 public:
  OcspCheck(Session& session, Chain chain, Asker asker)
      : session_(session),
        subject_(*chain.front()),
        // An anchor has no issuer on the path but itself.
        issuers_(chain.size() == 1 && subject_.self_issued ? chain : chain.subspan(1)),
        asker_(asker) {}

  OcspStatus run() {
    const Bytes serial = subject_.certificate.serial_number.minimal();
    for (auto [it, end] = session_.answers.equal_range(serial); it != end; ++it) {
      if (issuers_.empty() || !session_.step()) break;
      der::Reader in(it->second.element, nullptr);
      consult(*it->second.response, SingleResponse::read(in, der::kItem));
    }
    OcspStatus status = gravest_revocation();
    if (status.kind != OcspStatus::Kind::kOpen) return status;
    if (session_.options.every_crl_counts && !session_.unsearchable.empty()) {
      session_.examine(*session_.unsearchable.front(), status.objections);
      return {OcspStatus::Kind::kInDoubt, std::move(status.objections)};
    }
    // Only an answer that is later than every hold can clear.
    std::erase_if(good_, [this](const Good& each) { return each.as_of <= last_hold_; });
    const auto gravity = [](const Good& each) { return each.objections.gravity; };
    if (!good_.empty()) {
      return {OcspStatus::Kind::kGood,
              std::move(std::ranges::min_element(good_, {}, gravity)->objections)};
    }
    if (passed_over_ == 0) explain_absence();
    return {OcspStatus::Kind::kOpen, std::move(unusable_)};
  }

 private:
  // Why so many answers were passed over is explanation enough.
  static constexpr std::size_t kMostPassedOver = 16;

  struct Listing {
    const OcspObject* response;
    SingleResponse single;
    bool is_genuine;
    Objections objections;
  };

  struct Good {
    std::int64_t as_of;
    Objections objections;
  };

  // Why it cannot be told which issuer a CertID means; empty if it can.
  std::string obstacle_in(const x509::CertId& id) {
    if (id.hash() == crypto::Hash::kNone) return "the algorithm is unknown";
    const std::size_t size = subject_.issuer_hash(id.hash()).size();
    return id.issuer_name_hash.content().size() == size &&
                   id.issuer_key_hash.content().size() == size
               ? ""
               : "one has the wrong length";
  }

  // 4.1.1
  bool identifies_issuer(const x509::CertId& id) {
    const crypto::Hash hash = id.hash();
    return subject_.issuer_hash(hash) == id.issuer_name_hash.content() &&
           issuers_.front()->key_hash(hash) == id.issuer_key_hash.content();
  }

  // 3.2 (2) to (4). One response may have many answers for the certificate.
  const Responder& responder_of(OcspObject& object) {
    const auto [at, added] = responders_.try_emplace(&object);
    Responder& responder = at->second;
    if (!added) return responder;
    const bool is_sound =
        !object.examine(session_.options, session_.verifier).rejected(Strictness::kVerifier);
    if (is_sound && object.response.is_successful())
      responder = find_responder(session_, object, issuers_, asker_);
    object_to_response(object, responder.objections);
    return responder;
  }

  void object_to_response(OcspObject& object, Objections& objections) const {
    session_.examine(object, objections);
    const x509::OcspResponse& response = object.response;
    if (response.intact && !response.is_successful()) {
      objections.add(object, Rule::kOcspNotSuccessful, response.status.whole(),
                     std::string(response.status_name()));
    }
  }

  // 3.2 (5) and (6), and 4.4.1.
  [[nodiscard]] Objections check_freshness(const OcspObject& object,
                                           const SingleResponse& single) const {
    Objections found;
    const auto object_to = [&](Rule rule, const der::Time& time) {
      found.add(object, rule, time.whole(), der::format_time(time.seconds));
    };
    const std::int64_t now = session_.now;
    if (now < single.this_update.seconds) {
      object_to(Rule::kOcspNotYetValid, single.this_update);
    } else if (single.next_update) {
      if (now >= single.next_update.seconds) object_to(Rule::kOcspExpired, single.next_update);
    } else if (static_cast<std::uint64_t>(now) -
                   static_cast<std::uint64_t>(single.this_update.seconds) >
               session_.options.ocsp_max_age) {
      object_to(Rule::kOcspTooOld, single.this_update);
    }
    const std::optional<Buffer>& expected = session_.options.ocsp_nonce;
    const auto& nonce = object.response.nonce;
    if (expected && !nonce.present()) {
      found.add(object, Rule::kOcspNonceMissing, object.response.tbs.whole());
    } else if (expected && (!nonce || nonce->content() != *expected)) {
      constexpr std::size_t kLongest = 32;
      found.add(object, Rule::kOcspNonceMismatch, nonce.whole,
                nonce ? "it has " + to_hex(nonce->content().take(kLongest)) : "");
    }
    return found;
  }

  void consult(OcspObject& object, const SingleResponse& single) {
    Objections objections;
    bool is_genuine = false;
    bool may_clear = true;
    const x509::CertId& id = single.cert_id;
    if (std::string obstacle = obstacle_in(id); !obstacle.empty()) {
      objections.add(object, Rule::kOcspHashUnsupported, id.element.whole(), std::move(obstacle));
    } else if (identifies_issuer(id)) {
      const Responder& responder = responder_of(object);
      objections = responder.objections;
      is_genuine = responder.is_authorized;
      // A delegate that needs a status cannot vouch for itself, or for another delegate.
      may_clear = responder.revocable_key.empty() ||
                  (asker_ == Asker::kPath &&
                   responder.revocable_key != subject_.certificate.key_info.key.octets());
    } else {
      has_other_issuer_ = true;
      return;
    }
    Objections doubts = check_freshness(object, single);
    if (single.status == CertStatus::kUnknown)
      doubts.add(object, Rule::kOcspCertUnknown, single.cert_status.whole());
    if (is_genuine && single.status == CertStatus::kGood && !may_clear)
      doubts.add(object, Rule::kOcspResponderStatusUnknown, object.response.responder_id());
    const bool is_usable = is_genuine && !doubts.gravity.rejected(Strictness::kVerifier);
    const bool yet_to_come =
        session_.now < single.this_update.seconds && session_.now < single.revocation_time.seconds;
    if (single.status == CertStatus::kRevoked &&
        (is_usable || (session_.options.every_crl_counts && !yet_to_come))) {
      listings_.push_back({&object, single, is_genuine, objections});
    }
    objections.add(doubts);
    if (!is_usable) {
      if (single.status == CertStatus::kRevoked)
        objections.add(object, Rule::kOcspCertUnknown, single.cert_status.whole(),
                       "it says revoked");
      if (passed_over_++ < kMostPassedOver) unusable_.add(objections);
    } else if (single.status == CertStatus::kGood) {
      good_as_of_ = std::max(good_as_of_, std::optional(single.this_update.seconds));
      good_.push_back({single.this_update.seconds, std::move(objections)});
    }
  }

  OcspStatus gravest_revocation() {
    Listing* doubtful = nullptr;
    for (Listing& listing : listings_) {
      const SingleResponse& single = listing.single;
      // Of all revocations, only a hold ends when a later answer is "good".
      const bool hold = single.reason() == x509::CrlReason::kCertificateHold;
      if (hold && good_as_of_ > single.this_update.seconds) {
        last_hold_ = std::max(last_hold_, std::optional(single.this_update.seconds));
        continue;
      }
      if (!listing.is_genuine) {
        if (doubtful == nullptr) doubtful = &listing;
        continue;
      }
      listing.objections.add(subject_, hold ? Rule::kOcspOnHold : Rule::kOcspRevoked,
                             subject_.certificate.serial_number.whole(),
                             std::string(to_string(single.reason())) + " since " +
                                 der::format_time(single.revocation_time.seconds) + ", says " +
                                 listing.response->responder_words());
      return {OcspStatus::Kind::kRevoked, std::move(listing.objections)};
    }
    if (doubtful == nullptr) return {};
    return {OcspStatus::Kind::kInDoubt, std::move(doubtful->objections)};
  }

  // A response that has no answers to search is the cause, rather than the lack of one.
  void explain_absence() {
    for (const auto* list : {&session_.unsearchable, &session_.answerless}) {
      if (!list->empty()) object_to_response(*list->front(), unusable_);
      if (unusable_.gravity.rejected(Strictness::kVerifier)) return;
    }
    unusable_.add(
        subject_, Rule::kOcspNoAnswer, subject_.certificate.serial_number.whole(),
        has_other_issuer_ ? "one has its serial number, but another issuer's hashes" : "");
  }

  Session& session_;
  CertificateObject& subject_;
  Chain issuers_;
  Asker asker_;

  std::map<const OcspObject*, Responder> responders_;
  std::vector<Listing> listings_;
  std::vector<Good> good_;
  std::optional<std::int64_t> good_as_of_;
  std::optional<std::int64_t> last_hold_;
  Objections unusable_;
  std::size_t passed_over_ = 0;
  bool has_other_issuer_ = false;
};

}  // namespace

bool check_status(Session& session, Chain chain, bool required, Objections& objections,
                  Asker asker) {
  if (session.responses.empty()) return check_revocation(session, chain, required, objections);
  using Kind = OcspStatus::Kind;
  const OcspStatus status = OcspCheck(session, chain, asker).run();
  const bool is_open = status.kind == Kind::kOpen;
  // Neither source undoes a revocation by the other.
  const bool by_crls = status.kind != Kind::kRevoked && !session.crls.empty() &&
                       check_revocation(session, chain, required && is_open, objections);
  // A response that the verdict does not need cannot spoil it. Once a limit is reached, one may
  // have been passed over for no fault of its own.
  const bool is_needed = required && !(is_open && (by_crls || session.exhausted));
  if (is_needed || status.kind >= Kind::kInDoubt) objections.add(status.objections);
  return is_open
             ? by_crls
             : status.kind == Kind::kRevoked || (status.kind == Kind::kGood && chain.size() > 1);
}

}  // namespace dervish::path
