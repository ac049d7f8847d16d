// Basic path validation (RFC 5280 6.1). It goes on after a failure, so as to name every fault.

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include <algorithm>

#include "path/session.h"
#include "rules/checks.h"

namespace dervish::path {
namespace {

using x509::Certificate;
using x509::SignatureCheck;

class PathChecker {
 public:
  PathChecker(Session& session, Chain chain, const Goal& goal)
      : session_(session),
        options_(session.options),
        goal_(goal),
        chain_(chain),
        anchor_(chain.back()->is_anchor() ? chain.back() : nullptr),
        length_(chain.size() - (anchor_ != nullptr ? 1 : 0)),
        bound_(goal.binds_anchor ? chain.size() : length_),
        result_{{chain.begin(), chain.end()}, true, chain.size(), {}, {}} {}

  Candidate run() {
    for (CertificateObject* object : chain_) session_.examine(*object, result_.objections);
    for (std::size_t i = 0; i < bound_; ++i) {
      check_validity(session_, *chain_[i], result_.objections);
      if (i > 0) check_may_issue(*chain_[i]);
    }
    for (std::size_t i = 0; i + 1 < chain_.size(); ++i) check_link(i);
    check_lengths();
    check_names();
    check_policies();
    if (goal_.signer_anchor == nullptr) {
      check_target(options_, chain_.first(bound_), result_.objections);
    }
    if (result_.complete) check_statuses();
    return std::move(result_);
  }

 private:
  void object(const CertificateObject& to, Rule rule, Bytes where, std::string detail = {}) {
    if (applies(rule, options_.profiles))
      result_.objections.add(to, rule, where, std::move(detail));
  }

  // 6.1.3 (a)(3)
  void check_statuses() {
    const bool has_sources = !session_.crls.empty() || !session_.responses.empty();
    for (std::size_t i = 0; i < bound_; ++i) {
      const bool has_status = anchor_ != nullptr && i < length_ && !has_no_status(*chain_[i]);
      const bool required = has_status && needs_status(i);
      const bool heeded =
          options_.every_crl_counts || (has_status && options_.revocation == Revocation::kGiven);
      if ((required || (heeded && has_sources)) &&
          check_status(session_, chain_.subspan(i), required, result_.objections)) {
        result_.status_known.push_back(chain_[i]->source);
      }
    }
  }

  [[nodiscard]] bool needs_status(std::size_t i) const {
    return options_.revocation == Revocation::kChain ||
           (options_.revocation == Revocation::kLeaf && goal_.signer_anchor == nullptr && i == 0);
  }

  // RFC 9608 4
  [[nodiscard]] bool has_no_status(const CertificateObject& subject) const {
    return options_.profiles.updated() && (subject.certificate.find_extension(oid::kNoRevAvail) ||
                                           subject.certificate.find_extension(oid::kOcspNoCheck));
  }

  // Whether constraints pass over it. RFC 2459 knows no such exception.
  [[nodiscard]] bool is_exempt(const CertificateObject& subject) const {
    return subject.self_issued && !follows_rfc2459(options_);
  }

  // 6.1.3 (a)(1) and (4)
  void check_link(std::size_t i) {
    CertificateObject& child = *chain_[i];
    const Certificate& certificate = child.certificate;
    const Certificate& issuer = chain_[i + 1]->certificate;
    const SignatureCheck signature = session_.check_signature(child, chain_.subspan(i + 1));
    if (signature != SignatureCheck::kValid) {
      object_to_signature(session_, child, *chain_[i + 1], signature, goal_.strictness,
                          result_.objections);
      result_.complete = false;
      result_.linked = std::min(result_.linked, i + 1);
    }
    const x509::AlgorithmIdentifier& algorithm = certificate.signature_algorithm;
    const std::vector<Buffer>& allowed = options_.signature_algorithms;
    if (!allowed.empty() && std::none_of(allowed.begin(), allowed.end(),
                                         [&](Bytes id) { return algorithm.algorithm == id; })) {
      object(child, Rule::kPathSignatureNotAllowed, algorithm.element.whole(),
             oid::describe(algorithm.algorithm.content()));
    }
    // Only a self-issued certificate can be on one path with another from its issuer.
    if (chain_[i + 1]->self_issued && certificate.serial_number == issuer.serial_number) {
      object(child, Rule::kPathSerialReused, certificate.serial_number.whole());
    }
    check_issuer_references(child, issuer, options_.profiles, result_.objections);
    if (certificate.issuer_unique_id && issuer.subject_unique_id &&
        certificate.issuer_unique_id.content() != issuer.subject_unique_id.content()) {
      object(child, Rule::kPathUniqueIdMismatch, certificate.issuer_unique_id.whole());
    }
  }

  // 6.1.4 (k) and (n). Being an anchor is how an older certificate is known to be a CA's.
  void check_may_issue(const CertificateObject& ca) {
    const Certificate& certificate = ca.certificate;
    const auto& constraints = certificate.basic_constraints;
    const bool old = certificate.version() == 1 || certificate.version() == 2;
    // RFC 2459 6.1 (i) takes that for any version, unless more is asked of the anchor.
    const bool vouched_for = old || (ca.is_anchor() && goal_.strictness == Strictness::kVerifier &&
                                     follows_rfc2459(options_) && !options_.anchor_constraints);
    if (old && !ca.is_anchor()) {
      object(ca, Rule::kPathCaNotV3, certificate.tbs.whole());
    } else if (constraints.present() ? constraints && !constraints->ca : !vouched_for) {
      object(ca, Rule::kPathNotCa, constraints ? constraints.whole : certificate.tbs.whole());
    }
    if (certificate.key_usage &&
        usage_forbids(certificate, x509::key_usage::kKeyCertSign, options_)) {
      object(ca, Rule::kPathNoCertSign, certificate.key_usage->whole());
    }
  }

  // 6.1.4 (l) and (m), counted from below.
  void check_lengths() {
    std::size_t below = 0;  // Intermediates that are not exempt.
    std::size_t depth = 0;  // Those that are not self-issued.
    for (std::size_t i = 1; i < bound_; ++i) {
      const auto& constraints = chain_[i]->certificate.basic_constraints;
      if (constraints && constraints->path_length && !constraints->path_length.negative() &&
          static_cast<std::int64_t>(below) > constraints->path_length.clamped()) {
        object(*chain_[i], Rule::kPathLengthExceeded, constraints->path_length.whole(),
               std::to_string(below) + " where it allows " +
                   std::to_string(constraints->path_length.clamped()));
      }
      if (i < length_ && !is_exempt(*chain_[i])) ++below;
      if (i < length_ && !chain_[i]->self_issued) ++depth;
    }
    if (goal_.signer_anchor == nullptr && depth > options_.max_chain_depth.value_or(depth)) {
      object(*chain_[0], Rule::kPathDepthExceeded, chain_[0]->certificate.encoded,
             std::to_string(depth) + " where the limit is " +
                 std::to_string(*options_.max_chain_depth));
    }
  }

  // Applies `subtrees` to the first `count` certificates. `ca` is null for the initial subtrees.
  void constrain(const Subtrees& subtrees, std::size_t count, const CertificateObject* ca) {
    for (std::size_t i = 0; i < count; ++i) {
      CertificateObject& subject = *chain_[i];
      if (i > 0 && is_exempt(subject)) continue;
      if (!subject.names) {
        subject.names.emplace(subject.certificate, subject.subject, options_.profiles);
      }
      const std::size_t comparisons = subtrees.comparisons(*subject.names);
      if (comparisons > session_.left.name_comparisons) {
        object(subject, Rule::kLimitNameComparisons, subject.certificate.encoded,
               std::to_string(options_.limits.name_comparisons));
        continue;
      }
      session_.left.name_comparisons -= comparisons;
      for (auto& [fault, subtree] : subtrees.check(*subject.names)) {
        fault.detail +=
            ", constrained by " +
            (ca != nullptr ? quoted_name(ca->certificate.subject) : "the initial subtrees") +
            subtree;
        result_.objections.add(subject, std::move(fault));
      }
    }
  }

  // 6.1.3 (b) and (c), 6.1.4 (g)
  void check_names() {
    const x509::NameMatching matching = x509::name_matching(options_.profiles);
    if (!options_.initial_permitted_subtrees.empty() ||
        !options_.initial_excluded_subtrees.empty()) {
      constrain({options_.initial_permitted_subtrees, options_.initial_excluded_subtrees, matching},
                length_, nullptr);
    }
    for (std::size_t i = 1; i < bound_; ++i) {
      CertificateObject& ca = *chain_[i];
      if (!ca.certificate.name_constraints) continue;
      if (!ca.subtrees) ca.subtrees.emplace(ca.certificate, matching);
      constrain(*ca.subtrees, i, &ca);
    }
  }

  void check_policies() {
    std::vector<PolicyStep> steps;
    for (std::size_t i = length_; i-- > 0;) {
      // An unreadable extension rejects the path already, and what it meant is unknown.
      const Certificate& certificate = chain_[i]->certificate;
      if (certificate.policies.unreadable() || certificate.policy_mappings.unreadable()) return;
      steps.push_back({&certificate, chain_[i]->self_issued});
    }
    // The caller's policy inputs are about the target, not about whoever signs its CRLs.
    const Options no_policy_inputs{.profiles = options_.profiles};
    result_.policies = process_policies(
        steps, bound_ > length_ ? &anchor_->certificate : nullptr,
        goal_.signer_anchor == nullptr ? options_ : no_policy_inputs, session_.left.policy_work);
    const CertificateObject& at = *chain_[length_ - 1 - result_.policies.failed_at];
    const Certificate& certificate = at.certificate;
    switch (result_.policies.status) {
      case PolicyResult::Status::kValid:
        return;
      case PolicyResult::Status::kAnyPolicyMapped:
        return object(at, Rule::kPathPolicyAnyPolicyMapped, certificate.policy_mappings.whole);
      case PolicyResult::Status::kNoneAcceptable:
        return object(at, Rule::kPathPolicyNoneAcceptable,
                      certificate.policies ? certificate.policies.whole : certificate.tbs.whole());
      case PolicyResult::Status::kCriticalUnacceptable: {
        // The anchor has no index, so a failure there is given as one at the first step.
        const CertificateObject& critical = certificate.policies.critical ? at : *chain_.back();
        return object(critical, Rule::kPathPolicyCriticalUnacceptable,
                      critical.certificate.policies.whole);
      }
      case PolicyResult::Status::kTooMuchWork:
        return object(at, Rule::kLimitPolicyWork, certificate.encoded,
                      std::to_string(options_.limits.policy_work));
    }
  }

  Session& session_;
  const Options& options_;
  const Goal& goal_;
  Chain chain_;
  CertificateObject* anchor_;  // Null when the target is trusted directly.
  std::size_t length_;         // The RFC's n.
  std::size_t bound_;          // How many certificates' validity and constraints apply.
  Candidate result_;
};

}  // namespace

std::string missing_arithmetic(const Session& session, const x509::PublicKey& key) {
  // No version would help with a key that is malformed or cannot sign.
  if (!key.well_formed || key.type == crypto::KeyType::kMlKem || session.verifier.supports(key)) {
    return {};
  }
  return "; " + std::string(key.parameter_set) + " needs libcrypto 3.5 or later";
}

bool key_ids_differ(const x509::Typed<x509::AuthorityKeyIdentifier>& wanted,
                    const Certificate& issuer) {
  return wanted && wanted->key_identifier && issuer.subject_key_identifier &&
         wanted->key_identifier.content() != issuer.subject_key_identifier->content();
}

void check_issuer_references(const CertificateObject& child, const Certificate& issuer,
                             ProfileSet profiles, Objections& objections) {
  const Certificate& certificate = child.certificate;
  const auto& key_id = certificate.authority_key_identifier;
  const auto object = [&](Rule rule, Bytes where, std::string detail = {}) {
    if (applies(rule, profiles)) objections.add(child, rule, where, std::move(detail));
  };
  if (certificate.issuer.content() != issuer.subject.content())
    object(Rule::kPathIssuerEncodingDiffers, certificate.issuer.whole());
  if (key_ids_differ(key_id, issuer)) object(Rule::kPathKeyIdMismatch, key_id.whole);
  if (const char* how = rules::names_other_certificate(key_id, issuer, profiles))
    object(Rule::kPathKeyIdOtherCertificate, key_id.whole, how);
}

// 6.1.3 (a)(2). Both ends belong to the period.
void check_validity(const Session& session, const CertificateObject& object,
                    Objections& objections) {
  const der::Time& not_before = object.certificate.not_before;
  const der::Time& not_after = object.certificate.not_after;
  if (not_before.valid && session.now < not_before.seconds) {
    objections.add(object, Rule::kPathNotYetValid, not_before.whole(),
                   der::format_time(not_before.seconds));
  }
  if (not_after.valid && session.now > not_after.seconds) {
    objections.add(object, Rule::kPathExpired, not_after.whole(),
                   der::format_time(not_after.seconds));
  }
}

Fault key_size_fault(const Certificate& issuer) {
  using x509::IssuerKey;
  return {Rule::kLimitKeySize, issuer.key_info.key.whole(),
          "RSA " + std::to_string(IssuerKey::kMaxRsaBits) + " bits with an exponent of " +
              std::to_string(IssuerKey::kMaxRsaExponentBits) + ", DSA " +
              std::to_string(IssuerKey::kMaxDsaBits)};
}

void object_to_signature(const Session& session, const CertificateObject& object,
                         const CertificateObject& issuer, SignatureCheck result,
                         Strictness strictness, Objections& objections) {
  if (object.certificate.is_unsigned() &&
      applies(Rule::kPathSignatureUnsigned, session.options.profiles)) {
    return objections.add(object, Rule::kPathSignatureUnsigned,
                          object.certificate.signature_algorithm.element.whole());
  }
  // A malformed key or signature has a finding of its own, which is the cause. Unused bits are
  // different: they make it another value, and not one that verifies.
  const bool bad_key = !issuer.key.well_formed && issuer.key.type != crypto::KeyType::kUnknown;
  const bool bad_signature = !object.signature.well_formed &&
                             object.signature.scheme != crypto::Scheme::kUnknown &&
                             object.certificate.signature.unused_bits() == 0;
  if ((bad_key || bad_signature) && objections.gravity.rejected(strictness)) return;
  const Certificate& certificate = object.certificate;
  if (result == SignatureCheck::kKeyTooLarge) {
    objections.add(issuer, key_size_fault(issuer.certificate));
  } else if (result == SignatureCheck::kUnsupported || bad_key) {
    objections.add(object, Rule::kPathSignatureUnsupported,
                   certificate.signature_algorithm.element.whole(),
                   oid::describe(certificate.signature_algorithm.algorithm.content()) +
                       " under a key of type " +
                       oid::describe(issuer.certificate.key_info.algorithm.algorithm.content()) +
                       missing_arithmetic(session, issuer.key));
  } else {
    objections.add(object, Rule::kPathSignatureInvalid, certificate.signature.whole(),
                   "issuer " + quoted_name(issuer.certificate.subject));
  }
}

Candidate check_path(Session& session, Chain chain, const Goal& goal) {
  return PathChecker(session, chain, goal).run();
}

}  // namespace dervish::path
