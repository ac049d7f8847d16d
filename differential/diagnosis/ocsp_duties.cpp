#include "differential/diagnosis/ocsp_duties.h"

#include <algorithm>
#include <map>

#include <dervish/x509/oids.h>

namespace dervish::differential {
namespace {

using x509::SingleResponse;

bool any_response(const Look& look, const std::function<bool(const x509::OcspResponse&)>& holds) {
  return std::ranges::any_of(look.objects().responses, holds);
}

bool any_answer(const Look& look, const std::function<bool(const SingleResponse&)>& holds) {
  return any_response(
      look, [&holds](const x509::OcspResponse& each) { return each.responses.any_of(holds); });
}

bool any_included(const Look& look, const std::function<bool(const x509::Certificate&)>& holds) {
  return any_response(look, [&holds](const x509::OcspResponse& response) {
    return response.certs.any_of([&holds](const der::Element& each) {
      Diagnostics ignored;
      return holds(x509::decode_certificate(each.whole(), ignored));
    });
  });
}

std::int64_t seconds_ahead(const Look& look, const der::Time& time) {
  return time.seconds - look.test_case.options.time.value_or(0);
}

bool has_several_answers(const Look& look) {
  return any_response(look, [](const auto& each) { return each.responses.count() > 1; });
}

// RFC 5019 4 allows a tolerance, and gives no size for it.
bool is_just_stale(const Look& look) {
  return any_answer(look, [&look](const SingleResponse& each) {
    const std::int64_t ahead = seconds_ahead(look, each.next_update);
    return each.next_update && ahead <= 0 && ahead >= -der::kSecondsPerDay;
  });
}

bool is_revoked_later(const Look& look) {
  return any_answer(look, [&look](const SingleResponse& each) {
    return each.revocation_time && seconds_ahead(look, each.revocation_time) > 0;
  });
}

bool is_signed_by(const Look& look, const x509::Certificate& holder) {
  namespace mutation = conformance::mutation;
  return std::ranges::any_of(look.objects().responses, [&](const HeldResponse& each) {
    const auto signer = mutation::signer_of(look.test_case, each.source);
    return signer && signer->key == mutation::key_of(holder.encoded);
  });
}

bool any_given(const Look& look, const std::function<bool(const HeldCertificate&)>& holds) {
  return std::ranges::any_of(look.objects().path, holds) ||
         std::ranges::any_of(look.objects().others, holds);
}

bool is_signed_by_an_anchor(const Look& look) {
  return any_given(look, [&look](const HeldCertificate& each) {
    return each.source.role == path::Role::kAnchor && is_signed_by(look, each);
  });
}

// The issuer, or a responder that could be its delegate.
bool is_signed_by_one_who_may(const Look& look) {
  const std::vector<HeldCertificate>& path = look.objects().path;
  const auto may = [&](const x509::Certificate& each) {
    return (same_name(each.subject, path.front().issuer) ||
            each.lists_purpose(oid::kOcspSigning)) &&
           is_signed_by(look, each);
  };
  return any_given(look, may) || any_included(look, may);
}

// 4.2.2.2 lets a client take a delegate that the same CA has certified with another key.
bool has_issuer_with_two_keys(const Look& look) {
  const std::vector<HeldCertificate>& path = look.objects().path;
  const auto is_other = [&path](const x509::Certificate& each) {
    return same_name(each.subject, path[1].subject) &&
           each.key_info.key.octets() != path[1].key_info.key.octets();
  };
  return path.size() > 1 && (any_given(look, is_other) || any_included(look, is_other));
}

// 4.2.2.2 speaks of the key that signed the two certificates, and not of names.
bool is_signed_by_issuers_key(const Look& look) {
  namespace mutation = conformance::mutation;
  const std::vector<HeldCertificate>& path = look.objects().path;
  return path.size() > 1 && any_included(look, [&](const x509::Certificate& each) {
           const auto signer = mutation::signer_of_included(look.test_case, each.encoded);
           return signer && signer->key == mutation::key_of(path[1].encoded);
         });
}

struct Allowance {
  std::vector<Rule> rules;
  std::string_view why;
  bool (*applies)(const Look&) = nullptr;  // Null for always.
};

const std::vector<Allowance>& allowances() {
  using enum Rule;
  static const std::vector<Allowance> kAll{
      {{kOcspNotYetValid},
       "It uses an answer from the future, which RFC 6960 only advises against."},
      {{kOcspTooOld}, "How recent an answer has to be is the client's choice (RFC 6960 3.2)."},
      {{kOcspExpired}, "It has a tolerance after nextUpdate, as RFC 5019 4 allows.", is_just_stale},
      {{kOcspHashUnsupported}, "It may know a hash algorithm that Dervish does not."},
      {{kOcspUnknownCritical, kOcspSingleUnknownCritical},
       "RFC 6960 does not say what a client does with a critical extension that it does not know."},
      {{kOcspResponderKeyUsage}, "RFC 6960 4.2.2.2 asks a responder for a purpose, and no more."},
      {{kOcspResponderRevoked, kOcspResponderStatusUnknown},
       "A responder's own status is left to the application (RFC 6960 4.2.2.2.1)."},
      {{kOcspResponderNotFound, kOcspResponderOtherIssuer, kOcspResponderPurpose},
       "It may take an anchor for a responder that is trusted by configuration (RFC 6960 4.2.2.2).",
       is_signed_by_an_anchor},
      {{kOcspResponderNotFound},
       "It may find the signer in another way than by responderID.",
       is_signed_by_one_who_may},
      {{kOcspResponderOtherIssuer},
       "It may know the responder through another key of the CA (RFC 6960 4.2.2.2).",
       has_issuer_with_two_keys},
      {{kOcspResponderOtherIssuer},
       "It goes by the key that signed the responder's certificate (RFC 6960 4.2.2.2).",
       is_signed_by_issuers_key},
      {{kOcspRevoked, kOcspOnHold},
       "It takes a certificate to be good until its revocationTime.",
       is_revoked_later}};
  return kAll;
}

// Libraries that look for a key's hash among the identifiers of keys miss such a certificate.
bool has_unusual_key_id(const x509::Certificate& certificate) {
  return !certificate.subject_key_identifier ||
         certificate.subject_key_identifier->content() !=
             Bytes(crypto::digest(crypto::Hash::kSha1, certificate.key_info.key.octets()));
}

bool is_unlike_stock_responder(const x509::Certificate& certificate) {
  const conformance::build::Key usual;
  return certificate.extensions.count() !=
             conformance::build::ocsp_responder().extensions.list.size() ||
         !certificate.find_extension(oid::kOcspNoCheck) || !certificate.extended_key_usage ||
         certificate.extended_key_usage->count() != 1 || !certificate.key_usage ||
         has_unusual_key_id(certificate) ||
         certificate.key_usage->mask() != x509::key_usage::kDigitalSignature ||
         (certificate.key_info.algorithm.element.whole() != Bytes(usual.public_key_algorithm()) &&
          certificate.key_info.algorithm.algorithm != oid::kRsaEncryption) ||
         certificate.signature_algorithm.element.whole() != Bytes(usual.signature_algorithm());
}

bool has_unusual_times(const Look& look) {
  constexpr std::int64_t kDay = der::kSecondsPerDay;
  return any_response(look, [&look](const x509::OcspResponse& response) {
    return response.responses.any_of([&](const SingleResponse& each) {
      const std::int64_t start = seconds_ahead(look, each.this_update);
      const std::int64_t end = seconds_ahead(look, each.next_update);
      return !each.next_update || start < -2 * kDay || start >= 0 || end < kDay || end > 8 * kDay ||
             response.produced_at.seconds != each.this_update.seconds;
    });
  });
}

// Some libraries validate the signer, or the target, as of producedAt.
bool predates_a_certificate(const Look& look) {
  return any_response(look, [&look](const x509::OcspResponse& response) {
    const auto is_later = [&response](const x509::Certificate& each) {
      return each.not_before.seconds > response.produced_at.seconds;
    };
    return std::ranges::any_of(look.objects().path, is_later) || any_included(look, is_later);
  });
}

bool has_spare_sources(const Look& look) {
  const Objects& objects = look.objects();
  const bool of_chain = look.test_case.options.revocation == path::Revocation::kChain;
  return !objects.crls.empty() || has_several_answers(look) ||
         objects.responses.size() != (of_chain ? objects.path.size() - 1 : 1);
}

bool names_no_responder(const Look& look) {
  const auto& access = look.objects().path.front().authority_info_access;
  return !access || !access->any_of([](const auto& each) { return each.method == oid::kOcsp; });
}

}  // namespace

bool is_of_ocsp(Rule rule) {
  constexpr std::array kRules{
#define DERVISH_RULE(name, ...) Rule::name,
#include <dervish/catalogue/ocsp.def>
#undef DERVISH_RULE
  };
  return std::ranges::count(kRules, rule) != 0;
}

bool has_rival_source(const Look& look, const Survey& survey, const path::Attempt& attempt) {
  if (!look.objects().crls.empty()) return true;
  std::map<Bytes, std::pair<int, bool>> by_serial;
  const auto is_repeated_and_good = [&by_serial](const SingleResponse& each) {
    auto& [count, has_good] = by_serial[each.cert_id.serial_number.minimal()];
    has_good = has_good || each.status == x509::CertStatus::kGood;
    return ++count > 1 && has_good;
  };
  // Without a revocation, Dervish has said what is wrong with each answer. Only if that is one
  // thing, and is never allowed, has the library surely overlooked it.
  const auto leaves_one = [&](const path::PathFinding& each) {
    return each.rejects &&
           (info(each.rule).reason == Reason::kRevoked ||
            each.rule != attempt.findings.front().rule || why_status_may_pass(look, survey, each));
  };
  return any_answer(look, is_repeated_and_good) && find_finding(attempt, leaves_one) != nullptr;
}

std::optional<std::string_view> why_status_may_pass(const Look& look, const Survey& survey,
                                                    const path::PathFinding& finding) {
  if (info(finding.rule).reason != Reason::kRevoked &&
      !survey.library.can(capability::kOcspRequired))
    return "It does not reject a certificate whose status is unknown, and does not claim to.";
  for (const Allowance& each : allowances()) {
    if (std::ranges::count(each.rules, finding.rule) != 0 &&
        (each.applies == nullptr || each.applies(look)))
      return each.why;
  }
  return std::nullopt;
}

void add_ocsp_leeways(std::vector<Leeway>& all) {
  const auto add = [&all](const char* id, const char* what, std::string_view clause,
                          std::function<bool(const Look&)> holds) {
    all.push_back({id, what, unowed(clause),
                   [test = std::move(holds)](const Look& look, const Editor& /*editor*/) {
                     return !look.objects().responses.empty() && test(look);
                   }});
  };
  add("ocsp.several", "with more answers or sources of a status than they need", "RFC 6960 4.2.2.3",
      has_spare_sources);
  add("ocsp.hash", "whose CertID has another hash than SHA-1", "RFC 5019 2.1.1",
      [](const Look& look) {
        const Buffer usual = conformance::build::hash_algorithm(crypto::Hash::kSha1);
        return any_answer(look, [&usual](const SingleResponse& each) {
          return each.cert_id.hash_algorithm.element.whole() != Bytes(usual);
        });
      });
  add("ocsp.times", "whose OCSP answer is old, new, open-ended or long-lived", "RFC 6960 3.2",
      has_unusual_times);
  add("ocsp.produced-at", "whose OCSP response is older than one of the certificates",
      "RFC 6960 4.2.2.2", predates_a_certificate);
  add("ocsp.nonce", "whose response lacks the nonce that was asked for", "RFC 5019 4",
      [](const Look& look) {
        return look.test_case.options.ocsp_nonce &&
               any_response(look, [](const auto& each) { return !each.nonce.present(); });
      });
  add("ocsp.responder",
      "whose OCSP response includes an unusual certificate, or one that is not needed",
      "RFC 6960 4.2.2.2", [](const Look& look) {
        return any_included(look,
                            [&look](const x509::Certificate& each) {
                              return is_unlike_stock_responder(each) || !is_signed_by(look, each);
                            }) ||
               any_response(look, [](const auto& each) { return each.certs.count() > 1; });
      });
  // Some libraries validate a delegate as the target of a path of its own.
  add("ocsp.responder-path", "whose OCSP responder is below constraints on names or policies",
      "RFC 6960 4.2.2.2", [](const Look& look) {
        return any_response(look, [](const auto& each) { return !each.certs.empty(); }) &&
               any_given(look, [](const HeldCertificate& each) {
                 return each.name_constraints.present() || each.policy_constraints.present();
               });
      });
  // A CertID has the hash of the octets, so no preparation of names can help.
  add("ocsp.issuer-encoding", "with OCSP, in which an issuer's name is encoded in two ways",
      "RFC 6960 4.1.1", [](const Look& look) {
        return has_finding(look.strict(), Rule::kPathIssuerEncodingDiffers);
      });
  add("ocsp.key-identifier",
      "with OCSP, in which a CA's key identifier is not the SHA-1 hash of its key",
      "RFC 6960 4.2.2.2", [](const Look& look) {
        const std::vector<HeldCertificate>& path = look.objects().path;
        return any_response(look, [](const auto& each) { return !each.responder_name; }) &&
               std::any_of(path.begin() + 1, path.end(), has_unusual_key_id);
      });
  add("ocsp.unannounced", "whose target names no OCSP responder", "RFC 6960 3.1",
      names_no_responder);
}

}  // namespace dervish::differential
