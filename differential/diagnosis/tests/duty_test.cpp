// Which class an answer gets.
#include "differential/diagnosis/own.h"
#include "differential/diagnosis/tests/library.h"
#include "differential/own/own_reading.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;
using conformance::Case;
using conformance::Expected;

class Duties : public testing::Test {
 protected:
  // The ids of the divergences, if the peer gives `verdict` wherever `holds`, and is otherwise
  // right.
  std::string ids(const Case& test_case, const Verdict& verdict,
                  const std::function<bool(const Look&)>& holds = {}) {
    Bench bench(peer, [&](const Look& look) -> std::optional<Verdict> {
      const bool is_it = holds ? holds(look)
                               : look.test_case.target == test_case.target &&
                                     look.test_case.intermediates == test_case.intermediates &&
                                     look.test_case.crls == test_case.crls &&
                                     look.test_case.anchors == test_case.anchors &&
                                     look.test_case.id.empty();
      if (is_it) return verdict;
      return otherwise ? otherwise(look) : std::nullopt;
    });
    const SharedLook look = look_at(test_case);

    std::string all;
    if (const auto own = judge_dervish(*look)) all = divergence_id(kDervish, own->class_and_rule());
    for (const Divergence& each : bench.examine(Question{bench.lab.ask(look), true}).divergences) {
      all += (all.empty() ? "" : " ") + divergence_id("p", each.class_and_rule());
    }
    return all;
  }
  Case expecting(Expected expected) {
    Case test_case = chain.to_case();
    test_case.expected.verdict = expected;
    return test_case;
  }
  std::string accepts() { return ids(expecting(Expected::kReject), {Answer::kAccept}); }
  // It rejects wherever an object has these octets.
  std::string rejects(Bytes octets, Expected expected = Expected::kAccept) {
    return ids(expecting(expected), {Answer::kReject, Reason::kOther},
               [octets](const Look& look) { return mentions(look, as_text(octets)); });
  }
  // Makes the peer one that does not have a feature.
  void lack(Reason reason) {
    otherwise = overlooks([reason](const Look& /*look*/, const auto& finding) {
      return info(finding.rule).reason == reason;
    });
  }
  void constrain(const Der& permitted, const Der& name) {
    chain.ca().extensions.set(name_constraints({permitted}));
    chain.leaf.extensions.set(subject_alt_name({name}));
  }

  Chain chain;
  Implementation peer{.name = "p",
                      .supports = {"crls", "crls-required", "crl-scopes", "policies", "dns-name",
                                   "ip-name", "purposes"}};
  MadeUpLibrary::Bug otherwise;
};

TEST_F(Duties, AgreementAndUnsupportedAreNoDivergence) {
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kAccept}), "");
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kUnsupported}), "");
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kCrash}), "p_crash");
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kTimeout}), "p_timeout");
}

TEST_F(Duties, DervishIsHeldToTheExpectedFindings) {
  chain.leaf.not_after = moment(kNow - 1);
  const auto with = [&](std::vector<conformance::ExpectedFinding> findings) {
    Case test_case = expecting(Expected::kReject);
    test_case.expected.findings = std::move(findings);
    return ids(test_case, {Answer::kUnsupported});
  };
  constexpr Rule kRule = Rule::kPathExpired;
  const std::string wrong = "dervish_wrong-reason_path.expired";
  EXPECT_EQ(with({{kRule, false, "tbsCertificate.validity.notAfter", "2025-12-31", 1}}), "");
  EXPECT_EQ(with({{kRule}, {Rule::kPathNotCa, true}}), "");
  EXPECT_EQ(with({{kRule}, {Rule::kPathNotYetValid}}), "dervish_wrong-reason_path.not-yet-valid");
  EXPECT_EQ(with({}), wrong);
  EXPECT_EQ(with({{.rule = kRule, .field = "tbsCertificate.validity"}}), wrong);
  EXPECT_EQ(with({{.rule = kRule, .words = "2026"}}), wrong);
  EXPECT_EQ(with({{.rule = kRule, .count = 2}}), wrong);
}

TEST_F(Duties, AFinalPeriodInAUriMayBeTakenLiterally) {
  chain.ca().extensions.set(name_constraints({}, {uri_name("example.net")}));
  chain.leaf.extensions.set(subject_alt_name({uri_name("http://example.net./")}));
  EXPECT_EQ(accepts(), "p_lenient_path.name.excluded");
  chain.leaf.extensions.set(subject_alt_name({uri_name("http://example.net/a.")}));
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.name.excluded");
}

TEST_F(Duties, ToReadAnUnusedBitIsAFaultOfTheDecoder) {
  chain.ca().extensions.set(extension(oid::kKeyUsage, hex("03 02 07 86")).critical());
  EXPECT_EQ(accepts(), "p_accepts-malformed_der.bit-string.padding-not-zero");
  chain.ca().extensions.set(extension(oid::kKeyUsage, hex("03 02 07 80")).critical());
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.no-cert-sign");
}

TEST_F(Duties, EitherOfTwoEntriesForACertificateMayCount) {
  chain.add_crls();
  chain.crls[0].extensions.add(
      freshest_crl({distribution_point(full_name({uri_name("http://example.com/")}))}));
  Crl& delta = chain.crls.emplace_back();
  delta.this_update = moment(kNow - 1);
  delta.extensions.set(crl_number(12)).set(delta_crl_indicator(10));
  delta.revoke(chain.leaf.serial, x509::CrlReason::kKeyCompromise);
  EXPECT_EQ(accepts(), "p_accepts-invalid_revocation.revoked");
  delta.revoke(chain.leaf.serial, x509::CrlReason::kRemoveFromCrl);
  EXPECT_EQ(accepts(), "p_lenient_revocation.revoked");
}

TEST_F(Duties, ACertificateThatServesNoPurposeMayBeRefused) {
  chain.leaf.extensions.set(key_usage(x509::key_usage::kKeyAgreement))
      .set(extended_key_usage({oid::kCodeSigning}));
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kReject},
                [](const Look& look) {
                  return has_finding(look.strict(), Rule::kExtEkuNoConsistentPurpose);
                }),
            "p_restrictive_ext.eku.no-consistent-purpose");
}

TEST_F(Duties, AVerifierRuleIsAnAccusationEvenBesideAnIssuerRule) {
  chain.leaf.not_after = moment(kNow - 1);
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.expired");
  chain.leaf.serial = integer(-5);
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.expired");
}

TEST_F(Duties, IssuerAndEncodingRulesAreNot) {
  chain.leaf.serial = integer(-5);
  EXPECT_EQ(accepts(), "p_lenient_cert.serial.negative");
  chain.leaf.serial = hex("02 02 00 05");
  EXPECT_EQ(accepts(), "p_accepts-malformed_der.integer.not-minimal");
}

TEST_F(Duties, WhatOnlyTheAnchorSaysIsFreeEitherWay) {
  chain.anchor.not_after = moment(kNow - 1);
  EXPECT_EQ(accepts(), "p_lenient_path.expired");
  chain.options.strictness = Strictness::kVerifier;
  EXPECT_EQ(rejects(moment(kNow - 1)), "p_restrictive_path.expired");

  chain = Chain();
  chain.add_crls();
  chain.crls[1].revoke(chain.anchor.serial);
  EXPECT_EQ(rejects(join({chain.anchor.serial, moment(kNow - 30 * kDay)})),
            "p_restrictive_revocation.revoked");

  chain = Chain();
  chain.anchor.extensions.set(name_constraints({dns_name("other.example")}));
  EXPECT_EQ(accepts(), "p_lenient_path.name.not-permitted");
  chain.anchor.extensions.set(name_constraints({dns_name("example.com")}));
  EXPECT_EQ(rejects(sequence({dns_name("example.com")})), "p_restrictive_path.name.not-permitted");
}

TEST_F(Duties, AWebPolicyIsNoAccusation) {
  chain = Chain(Profile::kWebpki);
  chain.leaf.key = {KeyKind::kRsa1024};
  EXPECT_EQ(accepts(), "p_lenient_webpki.key.rsa-too-small");
}

TEST_F(Duties, AnotherPathWithALesserFaultClearsThePeer) {
  Certificate twin = chain.ca();
  twin.issued_by(chain.anchor);
  twin.serial = integer(-5);
  chain.other_intermediates = {twin};
  chain.ca().not_after = moment(kNow - 1);
  EXPECT_EQ(accepts(), "p_lenient_cert.serial.negative");
}

TEST_F(Duties, NameConstraintsAccuseOnlyWhereTheRfcDefinesTheAnswer) {
  constrain(dns_name("example.org"), dns_name("leaf.example.com"));
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.name.not-permitted");
  chain.ca().extensions.set(name_constraints({dns_name("example.org")}).noncritical());
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.name.not-permitted");
  lack(Reason::kNameConstraints);
  EXPECT_EQ(accepts(), "p_lenient_ext.name-constraints.not-critical");
  otherwise = {};
  constrain(uri_name("example.com"), uri_name("http://192.0.2.1/"));
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.name.unprocessable");
  chain.ca().extensions.set(name_constraints({}, {dns_name("a.example.com")}));
  chain.leaf.extensions.set(subject_alt_name({dns_name("*.example.com")}));
  EXPECT_EQ(accepts(), "p_lenient_path.name.excluded");
}

TEST_F(Duties, ChainingAccusesOnlyForNamesThatPlainlyDiffer) {
  chain.ca().subject = named("A\ue000");
  chain.leaf.issuer = named("a\ue000");
  EXPECT_EQ(accepts(), "p_lenient_path.no-issuer");
  chain.leaf.issuer = named("b");
  EXPECT_EQ(accepts(), "p_accepts-invalid_path.no-issuer");
}

TEST_F(Duties, HostMatchingAccusesOnlyAPlainMismatch) {
  chain.options.peer_names = {{x509::NameForm::kDnsName, "www.example.org"}};
  EXPECT_EQ(accepts(), "p_accepts-invalid_target.name-mismatch");
  chain.leaf.extensions.remove(oid::kSubjectAltName);
  chain.leaf.subject = named("www.example.org");
  EXPECT_EQ(accepts(), "p_lenient_target.name-mismatch");
  chain.leaf.extensions.set(subject_alt_name({ip_name("::ffff:192.0.2.1")}));
  chain.options.peer_names = {{x509::NameForm::kIpAddress, "192.0.2.1"}};
  EXPECT_EQ(accepts(), "p_lenient_target.name-mismatch");
  chain.options.peer_names = {{x509::NameForm::kIpAddress, "192.0.2.2"}};
  EXPECT_EQ(accepts(), "p_accepts-invalid_target.name-mismatch");
}

TEST_F(Duties, ACriticalExtensionMayBeKnownToThePeer) {
  chain.leaf.extensions.add(extension(dotted("2.16.840.1.113730.1.1"), named_bits(2)).critical());
  EXPECT_EQ(accepts(), "p_lenient_ext.unknown-critical");
  chain.leaf.extensions.add(extension(dotted("2.999.5"), null()).critical());
  EXPECT_EQ(accepts(), "p_accepts-invalid_ext.unknown-critical");
}

TEST_F(Duties, APeerIsNotAccusedOfWhatLiesInADeadEnd) {
  Certificate& cross = chain.other_intermediates.emplace_back(chain.anchor);
  cross.issued_by(Certificate::authority("Retired Root", 9));
  cross.not_after = moment(kNow - 1);
  chain.ca().issued_by(chain.anchor);
  chain.anchor.subject = test_name({rdn(oid::kCommonName, ia5("Test Root"))});
  EXPECT_EQ(accepts(), "p_lenient_path.no-issuer");
}

TEST_F(Duties, RefusingACrlAtExactlyNextUpdateIsNoFault) {
  chain.add_crls();
  chain.crls[0].next_update = moment(kNow);
  EXPECT_EQ(rejects(moment(kNow)), "p_restrictive_revocation.crl-expired");
}

TEST_F(Duties, APeerIsHeldToTheRevocationThatItHasOrDeclares) {
  chain.add_crls();
  chain.crls[0].next_update = moment(kNow - 1);
  EXPECT_EQ(accepts(), "p_accepts-invalid_revocation.crl-expired");
  peer.supports = {"crls"};
  EXPECT_EQ(accepts(), "p_accepts-invalid_revocation.crl-expired");
  lack(Reason::kRevocationUnknown);
  EXPECT_EQ(accepts(), "p_lenient_revocation.crl-expired");

  chain.add_crls();
  Crl& delta = chain.crls.emplace_back(0);
  delta.extensions.set(crl_number(1000)).set(delta_crl_indicator(1));
  delta.revoke(chain.leaf.serial);
  chain.crls[0].extensions.set(crl_number(1));
  chain.leaf.extensions.set(
      freshest_crl({distribution_point(full_name({uri_name("http://example.com/d")}))}));
  otherwise =
      answers(Answer::kAccept, [](const Look& look) { return look.minimal(false).accepted; });
  EXPECT_EQ(accepts(), "p_lenient_revocation.revoked");
  peer.supports = {"crls", "crls-required", "delta-crls"};
  EXPECT_EQ(accepts(), "p_accepts-invalid_revocation.revoked");
}

TEST_F(Duties, RejectingWhatIsOwedIsAnAccusation) {
  EXPECT_EQ(rejects(oid::kEcdsaWithSha256), "p_rejects-valid_everything");
  chain.leaf.not_after = moment(kNow);
  EXPECT_EQ(rejects(moment(kNow)), "p_rejects-valid_path.expired");

  // 7.1, as PKITS 4.3.3 to 4.3.5 have it.
  chain = Chain();
  chain.options.strictness = Strictness::kVerifier;
  chain.leaf.issuer = named("TEST CA 1");
  EXPECT_EQ(rejects(utf8("TEST CA 1")), "p_rejects-valid_path.issuer.encoding-differs");
  chain.leaf.issuer = test_name({rdn(oid::kCommonName, bmp(U"Test CA 1"))});
  EXPECT_THAT(rejects(bmp(U"Test CA 1")), testing::StartsWith("p_restrictive_"));
}

TEST_F(Duties, RejectingWhatIsOptionalOrNonconformingIsRestrictive) {
  chain.ca().key = {KeyKind::kEd448};
  EXPECT_EQ(rejects(oid::kEd448), "p_restrictive_signature.Ed448");

  chain = Chain();
  chain.options.strictness = Strictness::kVerifier;
  chain.leaf.serial = integer(-5);
  EXPECT_EQ(rejects(integer(-5)), "p_restrictive_cert.serial.negative");

  chain = Chain();
  chain.other_intermediates = {chain.ca()};
  chain.other_intermediates[0].not_after = moment(kNow - 1);
  EXPECT_EQ(rejects(moment(kNow - 1)), "p_restrictive_path.expired");
}

TEST_F(Duties, AnOptionalFeatureExcusesOnlyALibraryThatLacksIt) {
  constrain(dns_name("EXAMPLE.com"), dns_name("leaf.example.com"));
  EXPECT_EQ(rejects(dns_name("EXAMPLE.com")), "p_rejects-valid_path.name.not-permitted");
  EXPECT_EQ(ids(expecting(Expected::kAccept), {Answer::kReject},
                [](const Look& look) {
                  return mentions(look, as_text(sequence({dns_name("EXAMPLE.com")}))) ||
                         mentions(look, as_text(sequence({dns_name("example.com")})));
                }),
            "p_restrictive_path.name.not-permitted");

  chain = Chain();
  chain.add_crls();
  const Der own_name = full_name({directory_name(chain.ca().subject)});
  chain.crls[0].extensions.set(issuing_distribution_point({.name = own_name}));
  EXPECT_EQ(rejects(own_name), "p_rejects-valid_revocation.out-of-scope");
  peer.supports.erase("crl-scopes");
  EXPECT_EQ(rejects(oid::kIssuingDistributionPoint), "p_restrictive_revocation.out-of-scope");
}

TEST_F(Duties, AReasonIsWrongOnlyIfItIsDefiniteAndAbsent) {
  chain.leaf.not_after = moment(kNow - 1);
  const auto with = [&](Reason reason) {
    return ids(expecting(Expected::kReject), {Answer::kReject, reason});
  };
  EXPECT_EQ(with(Reason::kExpired), "");
  EXPECT_EQ(with(Reason::kNoPath), "");
  EXPECT_EQ(with(Reason::kRevoked), "p_wrong-reason_revocation.revoked");
}

TEST_F(Duties, ADecoderIsNotAtFaultWhereItNeverComes) {
  const auto in_other_name = [](const Der& value) {
    return subject_alt_name({other_name(dotted("2.999.2"), value)});
  };
  chain.leaf.extensions.set(in_other_name(hex("01 02 ff ff")));
  EXPECT_EQ(accepts(), "p_accepts-malformed_der.boolean.length");
  otherwise = overlooks([](const Look& /*look*/, const auto& finding) {
    return finding.field.find("].value") != std::string::npos;
  });
  EXPECT_EQ(accepts(), "p_lenient_der.boolean.length");
}

TEST_F(Duties, TheSameBytesReadInTwoWaysDiverge) {
  const Case test_case = expecting(Expected::kAccept);
  Verdict verdict{.answer = Answer::kAccept};
  for (const path::Source source : test_case.sources())
    verdict.readings.push_back(own_reading(test_case, source));
  EXPECT_EQ(ids(test_case, verdict), "");
  verdict.readings[1].fields = {{"ca", "false"}};
  EXPECT_EQ(ids(test_case, verdict), "p_misreads_ca");
}

TEST_F(Duties, DervishIsHeldToAllThatTheCaseSays) {
  const Verdict silent{Answer::kUnsupported};
  Case test_case = expecting(Expected::kReject);
  EXPECT_EQ(ids(test_case, silent), "dervish_unexplained_accepts");
  test_case.expected = {.verdict = Expected::kAccept,
                        .policy_set = std::vector<Buffer>{test_policy(9)}};
  EXPECT_EQ(ids(test_case, silent), "dervish_unexplained_policy-set");
  test_case.expected = {.verdict = Expected::kAccept,
                        .path = std::vector<Buffer>{test_case.target}};
  EXPECT_EQ(ids(test_case, silent), "dervish_unexplained_path");

  chain.leaf.not_after = moment(kNow - 1);
  EXPECT_EQ(ids(expecting(Expected::kAccept), silent), "dervish_rejects-valid_path.expired");
  EXPECT_EQ(ids(expecting(Expected::kUnknown), silent), "");
  test_case = expecting(Expected::kReject);
  test_case.expected.rule = Rule::kPathNotCa;
  EXPECT_EQ(ids(test_case, silent), "dervish_wrong-reason_path.not-ca");
}

}  // namespace
}  // namespace dervish::differential
