// A status from OCSP responses: each client's rule as its situation has it, and then at its edges.

#include "conformance/builtin/crossing.h"
#include "conformance/builtin/ocsp.h"
#include "conformance/builtin/subjects.h"
#include "conformance/dervish_only.h"

namespace dervish::conformance::builtin {
namespace {

Der revoked_for(CrlReason reason) { return revoked_status(kNow - 30 * kDay, reason); }

// One more response for the leaf, so many days old.
auto also_saying(const Der& status, int days_old) {
  return [=](Chain& chain) {
    OcspResponse& other = chain.responses.emplace_back(0);
    other.answer().status = status;
    other.produced_at = other.answer().this_update = generalized_time(kNow - days_old * kDay);
  };
}

void add_plain_statuses(CaseList& v) {
  for (const Situation& each : ocsp_situations()) {
    Group group = v.rule(each.rule);
    group.given(each.setup).keeps("plain-" + each.name);
    if (each.rule == kOcspTooOld) group.with({kOcspNextUpdateMissing});
    if (each.rule == kOcspResponderKeyUsage) group.with({kExtEkuNoConsistentPurpose});
    group.breaks("plain-" + each.name, each.fault);
  }
}

void add_several_answers(CaseList& v) {
  const Der hold = revoked_for(CrlReason::kCertificateHold);
  v.rule(kOcspRevoked)
      .given(with_response)
      .only(Strictness::kVerifier)
      .breaks("before-a-newer-good", also_saying(revoked_for(CrlReason::kSuperseded), 2))
      .says("superseded since 2025-12-02")
      .breaks("second-answer", in_response([](OcspResponse& r) {
                r.answers.emplace_back().status = revoked_status(kNow - kDay);
              }))
      .breaks("remove-from-crl", saying(revoked_for(CrlReason::kRemoveFromCrl)))
      .breaks("as-of-later", saying(revoked_status(kNow + 2 * kDay)))
      .breaks("beside-a-crl",
              [](Chain& c) {
                c.crls.emplace_back(0);
                c.responses[0].answer().status = revoked_status(kNow - kDay);
              })
      .keeps("ca-is-not-asked-about", [](Chain& c) {
        c.responses.emplace_back(1).answer().status = revoked_status(kNow - kDay);
      });
  v.rule(kOcspOnHold)
      .given(with_response)
      .only(Strictness::kVerifier)
      .breaks("as-new-as-good", also_saying(hold, 1))
      .keeps("before-a-newer-good", also_saying(hold, 2));
  v.rule(kOcspNonceLength).given(with_response).breaks("in-what-ends-a-hold", [=](Chain& c) {
    c.responses[0].extensions.add(ocsp_nonce(Buffer(33, 1)));
    also_saying(hold, 2)(c);
    also_saying(good_status(), 3)(c);
  });
  v.rule(kOcspCertUnknown)
      .given(with_response)
      .keeps("beside-good", also_saying(unknown_status(), 0))
      .keeps("beside-a-crl", [](Chain& c) {
        c.crls.emplace_back(0);
        c.responses[0].answer().status = unknown_status();
      });
  v.rule(kOcspNoAnswer)
      .given(with_response)
      .only(Strictness::kVerifier)
      .breaks("other-key", in_answer([](OcspAnswer& a) { a.key_hash = octet_string(Der(20, 1)); }))
      .says("another issuer's hashes")
      .breaks("other-name",
              in_answer([](OcspAnswer& a) { a.name_hash = octet_string(Der(20, 1)); }))
      .breaks("for-the-ca", [](Chain& c) { c.options.revocation = path::Revocation::kChain; })
      .keeps("the-ca-has-a-crl", [](Chain& c) {
        c.options.revocation = path::Revocation::kChain;
        c.crls.emplace_back(1);
      });
}

void add_freshness(CaseList& v) {
  v.rule(kOcspExpired)
      .given(with_response)
      .only(Strictness::kVerifier)
      .breaks("this-second", lasting(-kDay, 0))
      .keeps("next-second", lasting(-kDay, 1));
  v.rule(kOcspNotYetValid)
      .given(with_response)
      .only(Strictness::kVerifier)
      .breaks("next-second", lasting(1, kDay))
      .keeps("this-second", lasting(0, kDay));
  v.rule(kOcspTooOld)
      .given(with_response)
      .only(Strictness::kVerifier)
      .keeps("with-next-update", lasting(-30 * kDay, kDay))
      .with({kOcspNextUpdateMissing})
      .breaks("a-week-and-a-second", lasting(-7 * kDay - 1, {}))
      .keeps("a-week", lasting(-7 * kDay, {}))
      .keeps("longer-allowed", [](Chain& c) {
        lasting(-30 * kDay, {})(c);
        c.options.ocsp_max_age = 30 * kDay;
      });
  v.rule(kOcspNonceMismatch)
      .given(with_nonce)
      .only(Strictness::kVerifier)
      .breaks("cut-short",
              in_response([](OcspResponse& r) { r.extensions.set(ocsp_nonce(Buffer(31, 1))); }))
      .keeps("not-asked-for", [](Chain& c) { c.options.ocsp_nonce.reset(); });
  v.rule(kOcspNonceMissing)
      .given(with_nonce)
      .breaks("absent", in_response([](OcspResponse& r) { r.extensions.list.clear(); }))
      .keeps("present");
}

void add_delegation(CaseList& v) {
  v.rule(kOcspResponderOtherIssuer)
      .given(with_delegate)
      .only(Strictness::kVerifier)
      .breaks("the-root", [](Chain& c) { c.responses[0].delegate->issued_by(c.anchor); })
      .in("responseBytes.response.certs[0].tbsCertificate.issuer")
      .breaks("itself", in_delegate([](Certificate& c) { c.issued_by(c); }))
      .breaks("other-name", in_delegate([](Certificate& c) { c.issuer = named("Other CA"); }));
  v.rule(kOcspResponderPurpose)
      .given(with_delegate)
      .only(Strictness::kVerifier)
      .breaks("any-purpose", in_delegate([](Certificate& c) {
                c.extensions.set(extended_key_usage({oid::kAnyExtendedKeyUsage}));
              }))
      .breaks("the-leaf-itself", [](Chain& c) { c.responses[0].delegate = c.leaf; })
      .keeps("second-purpose", in_delegate([](Certificate& c) {
               c.extensions.set(extended_key_usage({oid::kClientAuth, oid::kOcspSigning}));
             }));
  v.rule(kOcspResponderValidity)
      .given(with_delegate)
      .only(Strictness::kVerifier)
      .breaks("not-yet",
              in_delegate([](Certificate& c) { c.not_before = moment(kNow + 3 * kDay); }))
      .keeps("renewed", in_response([](OcspResponse& r) {
               r.other_certs.push_back(*r.delegate);
               expire(*r.delegate);
             }));
  v.rule(kOcspSignature).given(with_delegate).breaks("delegate", in_response(spoil_signature));
  v.rule(kOcspResponderNotFound)
      .given(with_delegate)
      .only(Strictness::kVerifier)
      .breaks("left-out", in_response([](OcspResponse& r) { r.includes_delegate = false; }));
  v.rule(kOcspResponderNotIncluded)
      .given(with_delegate)
      .keeps("included")
      .breaks("in-the-pool",
              [](Chain& c) {
                c.responses[0].includes_delegate = false;
                c.other_intermediates.emplace_back(*c.responses[0].delegate).issued_by(c.ca());
              })
      .breaks("in-the-pool-with-critical-nocheck", [](Chain& c) {
        c.responses[0].includes_delegate = false;
        c.responses[0].delegate->extensions.set(ocsp_no_check().critical());
        c.other_intermediates.emplace_back(*c.responses[0].delegate).issued_by(c.ca());
      });
  v.rule(kPathKeyIdMismatch)
      .given(with_delegate)
      .breaks("ocsp-responder",
              in_delegate([](Certificate& c) { c.extensions.set(authority_key_id(Der(20, 1))); }));
  v.rule(kExtUnknownCritical)
      .given(with_delegate)
      .breaks("ocsp-responder", in_delegate([](Certificate& c) {
                c.extensions.add(extension(kUnknownId, null()).critical());
              }))
      .breaks("ocsp-beside-the-leaf", extension(kUnknownId, null()).critical())
      .keeps("ocsp-responder-nocheck",
             in_delegate([](Certificate& c) { c.extensions.set(ocsp_no_check().critical()); }));
}

void add_responder_status(CaseList& v) {
  const auto listed = [](Chain& c) {
    c.crls.emplace_back(0).revoke(c.responses[0].delegate->serial);
  };
  v.rule(kOcspResponderRevoked)
      .given(with_delegate)
      .only(Strictness::kVerifier)
      .keeps("nocheck",
             [](Chain& c) {
               OcspAnswer answer;
               answer.serial = c.responses[0].delegate->serial;
               answer.status = revoked_status(kNow - kDay);
               c.responses.emplace_back(0).answer() = answer;
             })
      .with({kRevocationOutOfScope})
      .breaks("in-a-crl", [&](Chain& c) {
        c.responses[0].delegate->extensions.remove(oid::kOcspNoCheck).add(one_point(http_point()));
        listed(c);
        // It covers the responder alone.
        scoped({.name = http_point()})(c);
      });
  v.rule(kOcspResponderStatusUnknown)
      .given(with_announced_delegate)
      .only(Strictness::kVerifier)
      .breaks("vouches-for-itself",
              [](Chain& c) { c.responses[1].delegate = c.responses[0].delegate; })
      .breaks("the-target-is-the-delegate",
              [](Chain& c) {
                c.leaf = *c.responses[0].delegate;
                c.responses.pop_back();
                c.leaf.extensions.remove(oid::kAuthorityInfoAccess);
                c.responses[0].delegate = c.leaf;
              })
      .keeps("another-vouches", [](Chain& c) { c.responses[1].delegate = ocsp_responder(61); })
      .keeps("names-no-source", [](Chain& c) {
        c.responses.pop_back();
        c.responses[0].delegate->extensions.remove(oid::kAuthorityInfoAccess);
      });
}

// Options::every_crl_counts, which peers are not held to. The first response says "good".
void add_revocations_passed_over(CaseList& v) {
  const auto second = [](const ResponseEdit& edit) {
    return [edit](Chain& chain) {
      chain.options.every_crl_counts = true;
      OcspResponse& other = chain.responses.emplace_back(0);
      other.answer().status = revoked_status(kNow - 30 * kDay);
      edit(other);
    };
  };
  const auto add = [&](Rule rule, std::string_view name, const ResponseEdit& edit) {
    v.rule(rule).given(with_response).only(Strictness::kVerifier).breaks(name, second(edit));
  };
  const std::size_t first = v.all.size();
  add(kOcspRevoked, "stale-but-genuine",
      [](OcspResponse& r) { r.answer().next_update = generalized_time(kNow - 1); });
  add(kOcspSignature, "of-a-revocation", spoil_signature);
  add(kOcspHashUnsupported, "of-a-revocation",
      [](OcspResponse& r) { r.answer().hash_algorithm = algorithm(kUnknownId); });
  add(kOcspHashUnsupported, "cut-short-in-a-revocation",
      [](OcspResponse& r) { r.answer().key_hash = octet_string(Der(19, 1)); });
  add(kOcspTypeUnknown, "beside-good", [](OcspResponse& r) { r.type = object_id(kUnknownId); });
  add(kDerTagUnexpected, "ocsp-beside-good", [](OcspResponse& r) { r.produced_at = null(); });
  v.rule(kOcspRevoked)
      .given(with_response)
      .only(Strictness::kVerifier)
      .keeps("yet-to-come", second([](OcspResponse& r) {
               r.answer().status = revoked_status(kNow + kDay);
               r.answer().this_update = generalized_time(kNow + kDay);
             }))
      .only(Strictness::kStrict)
      .breaks("the-anchor", second([](OcspResponse& r) { r.answer().position = r.position = 2; }));
  for (std::size_t i = first; i < v.all.size(); ++i)
    v.all[i].test.features.emplace_back(kDervishOnly);
}

}  // namespace

void add_ocsp_status(CaseList& v) {
  add_plain_statuses(v);
  add_several_answers(v);
  add_freshness(v);
  add_delegation(v);
  add_responder_status(v);
  add_revocations_passed_over(v);
}

}  // namespace dervish::conformance::builtin
