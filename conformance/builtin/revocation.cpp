// CRL validation (RFC 5280 6.3). crls[0] is for the leaf and crls[1] for the CA.

#include "conformance/builtin/group.h"

namespace dervish::conformance::builtin {
namespace {

using enum CrlReason;

constexpr unsigned kCompromised = 0x106;  // keyCompromise, cACompromise and aACompromise.
constexpr unsigned kRoutine = x509::kAllReasons & ~kCompromised;

void with_crls(Chain& chain) { chain.add_crls(); }

auto leaf_listed(std::optional<CrlReason> reason = {}, std::size_t crl = 0) {
  return [=](Chain& chain) { chain.crls.at(crl).revoke(chain.leaf.serial, reason); };
}

// Sets the scope of the CRL for the certificate at `position`.
auto scoped(const CrlScope& scope, std::size_t position = 0) {
  return [extension = issuing_distribution_point(scope), position](Chain& chain) {
    chain.crls.at(position).extensions.set(extension);
  };
}

// Adds crls[2], a later CRL for the leaf.
Crl& add_later(Chain& chain, std::int64_t number = 11) {
  Crl& later = chain.crls.emplace_back();
  later.this_update = moment(kNow - kDay + number);
  later.extensions.set(crl_number(number));
  return later;
}

void add_listings(Vectors& v) {
  const auto serials = [](std::string_view own, std::string_view listed) {
    return [=](Chain& c) {
      c.leaf.serial = element(der::kInteger, hex(own));
      c.crls[0].revoke(element(der::kInteger, hex(listed)));
    };
  };
  const auto ca_listed = [](Chain& c) { c.crls[1].revoke(c.ca().serial); };
  const std::string long_serial = repeat("7f", 19);
  Group g = v.rule(kRevocationRevoked);
  g.given(with_crls).breaks("no-reason", leaf_listed()).breaks("ca", ca_listed).keeps("empty");
  for (const CrlReason reason : {kKeyCompromise, kCaCompromise, kAffiliationChanged, kSuperseded,
                                 kCessationOfOperation, kPrivilegeWithdrawn, kAaCompromise}) {
    g.breaks("reason-" + std::to_string(static_cast<int>(reason)), leaf_listed(reason));
  }
  g.breaks("among-others",
           [](Chain& c) {
             for (const int serial : {2000, 5, 1000, 999}) c.crls[0].revoke(integer(serial));
           })
      .breaks("20-octets", serials(long_serial + "01", long_serial + "01"))
      .keeps("last-of-20-octets-differs", serials(long_serial + "01", long_serial + "02"))
      .keeps("first-of-20-octets-differs", serials("01" + long_serial, "02" + long_serial))
      .keeps("prefix", serials("0102", "01"))
      .keeps("in-another-issuers-crl", leaf_listed({}, 1))
      .keeps("anchor", [](Chain& c) { c.crls[1].revoke(c.anchor.serial); })
      .breaks("only-in-later-crl", [](Chain& c) { add_later(c).revoke(c.leaf.serial); })
      .keeps("checking-off",
             [](Chain& c) {
               leaf_listed()(c);
               c.options.revocation = path::Revocation::kOff;
             })
      .given([](Chain& c) {
        c.add_crls();
        c.options.revocation = path::Revocation::kLeaf;
      })
      .breaks("leaf-only", leaf_listed())
      .keeps("ca-with-leaf-only", ca_listed)
      .given(with_crls)
      .only(Strictness::kVerifier)
      .with({kCertSerialNegative})
      .breaks("negative", serials("ff", "ff"))
      .keeps("sign-differs", serials("ff", "00ff"))
      .with({kDerIntegerNotMinimal})
      .breaks("padded", serials("05", "0005"))
      .with({kCrlEntryReasonUnspecified})
      .breaks("reason-0", leaf_listed(kUnspecified))
      .with({kCrlVersionNotV2, kCrlAkiMissing, kCrlNumberMissing})
      .breaks("version-1", [](Chain& c) {
        c.crls[0].version = {};
        c.crls[0].extensions = {};
        leaf_listed()(c);
      });
  v.rule(kRevocationOnHold)
      .given(with_crls)
      .breaks("leaf", leaf_listed(kCertificateHold))
      .breaks("ca", [](Chain& c) { c.crls[1].revoke(c.ca().serial, kCertificateHold); })
      .breaks("in-later-crl",
              [](Chain& c) { add_later(c).revoke(c.leaf.serial, kCertificateHold); })
      .keeps("gone-from-later-crl",
             [](Chain& c) {
               leaf_listed(kCertificateHold)(c);
               add_later(c);
             })
      .under(kRfc3280)
      .into([](const Spot& s, Bytes code) {
        s.crl()
            .revoke(s.chain.leaf.serial, kCertificateHold)
            .extensions.add(extension(oid::kHoldInstructionCode, code));
      })
      .breaks({{"call-issuer", object_id(oid::kHoldInstructionCallIssuer)},
               {"reject", object_id(oid::kHoldInstructionReject)}});
}

void add_availability(Vectors& v) {
  v.rule(kRevocationNoCrl)
      .given(with_crls)
      .breaks("for-leaf", [](Chain& c) { c.crls.erase(c.crls.begin()); })
      .breaks("for-ca", [](Chain& c) { c.crls.pop_back(); })
      .breaks("other-issuer-name", [](Chain& c) { c.crls[0].issuer = named("Other CA"); })
      .breaks("delta-alone", [](Chain& c) { c.crls[0].extensions.add(delta_crl_indicator(9)); })
      .keeps("for-ca-with-leaf-only", [](Chain& c) {
        c.crls.pop_back();
        c.options.revocation = path::Revocation::kLeaf;
      });
  v.rule(kRevocationCrlExpired)
      .at(kCrl)
      .breaks("a-second-ago", [](Crl& crl) { crl.next_update = moment(kNow - 1); })
      .breaks("for-ca", [](Chain& c) { c.crls[1].next_update = moment(kNow - 1); })
      .keeps("this-second", [](Crl& crl) { crl.next_update = moment(kNow); })
      .keeps("later-crl-is-current", [](Chain& c) {
        c.crls[0].next_update = moment(kNow - 1);
        add_later(c);
      });
  v.rule(kRevocationCrlNotYetValid)
      .at(kCrl)
      .breaks("next-second", [](Crl& crl) { crl.this_update = moment(kNow + 1); })
      .keeps("this-second", [](Crl& crl) { crl.this_update = moment(kNow); })
      .keeps("earlier-crl-is-current",
             [](Chain& c) { add_later(c).this_update = moment(kNow + 1); });
  v.rule(kRevocationCrlSignature)
      .at(kCrl)
      .breaks("bit-flipped", spoil_signature)
      .breaks("for-ca", [](Chain& c) { spoil_signature(c.crls[1]); })
      .breaks("anchors-key",
              [](Chain& c) {
                c.crls[0].signer = c.anchor.key;
                c.crls[0].extensions.set(authority_key_id(c.ca().key.identifier()));
              })
      .keeps("inherited-dsa-parameters", [](Chain& c) {
        c.anchor.key = {KeyKind::kDsa};
        c.ca().key = {KeyKind::kDsa, 1};
        c.ca().public_key_info =
            sequence({algorithm(oid::kDsa), bit_string(c.ca().key.public_key())});
      });
  v.rule(kRevocationNoCrlSign)
      .given(with_crls)
      .at(kIssuers)
      .breaks("cert-sign-alone", key_usage(kKeyCertSign))
      .at(kAnchor)
      .keeps("no-key-usage", without(oid::kKeyUsage));
}

void add_coverage(Vectors& v) {
  const auto points = [](Der in_certificate, Der in_crl) {
    return [own = std::move(in_certificate), scope = scoped({std::move(in_crl)})](Chain& c) {
      if (!own.empty()) c.leaf.extensions.set(one_point(own));
      scope(c);
    };
  };
  const auto uris = [&](std::string_view own, std::string_view in_crl) {
    return points(http_point(own), http_point(in_crl));
  };
  const Der here = uri_name(kCrlUri);
  const Der there = uri_name("http://crl.example.net/ca.crl");
  const Der issuer = directory_name(named("Test CA 1"));
  const Der part = attribute(oid::kCommonName, utf8("Part 1"));
  const Der whole = full_name(
      {directory_name(test_name({rdn(oid::kCommonName, utf8("Test CA 1")), set_of({part})}))});
  Group g = v.rule(kRevocationOutOfScope);
  g.given(with_crls)
      .breaks("other-point", points(full_name({here}), full_name({there})))
      .breaks("no-point-in-certificate", points({}, full_name({here})))
      .breaks("path-case", uris("http://example.com/a", "http://example.com/A"))
      .breaks("other-port", uris("http://example.com/a", "http://example.com:443/a"))
      .breaks("other-query", uris("http://example.com/a?1", "http://example.com/a?2"))
      .breaks("encoded-slash", uris("http://example.com/a/b", "http://example.com/a%2Fb"))
      .breaks("only-cas-for-leaf", scoped({.only_cas = true}))
      .breaks("only-users-for-ca", scoped({.only_users = true}, 1))
      .keeps("same-point", points(full_name({here}), full_name({here})))
      .keeps("second-name-in-certificate", points(full_name({there, here}), full_name({here})))
      .keeps("second-name-in-crl", points(full_name({here}), full_name({there, here})))
      .keeps("only-users-for-leaf", scoped({.only_users = true}))
      .keeps("only-cas-for-ca", scoped({.only_cas = true}, 1))
      .keeps(
          "second-point",
          [&](Chain& c) {
            c.leaf.extensions.set(crl_distribution_points(
                {distribution_point(full_name({there})), distribution_point(full_name({here}))}));
            scoped({full_name({here})})(c);
          })
      .keeps("point-is-issuer-alt-name",
             [&](Chain& c) {
               c.leaf.extensions.set(issuer_alt_name({here}));
               scoped({full_name({here})})(c);
             })
      .keeps("listed-only-out-of-scope",
             [&](Chain& c) {
               add_later(c).extensions.set(issuing_distribution_point({full_name({there})}));
               leaf_listed({}, 2)(c);
             })
      .with({kExtDistributionPointsNoHttpOrLdap, kExtDistributionPointsRelative})
      .keeps("point-is-issuer-name", points({}, full_name({issuer})))
      .keeps("both-relative", points(relative_name({part}), relative_name({part})))
      .breaks("other-relative", points(relative_name({attribute(oid::kCommonName, utf8("Part 2"))}),
                                       relative_name({part})))
      .breaks("other-form", points(full_name({dns_name("example.com")}),
                                   full_name({element(der::context(8), as_bytes("example.com"))})))
      // The issuer had to spell the two alike (5.2.5), but a verifier compares as section 7 says.
      .only(Strictness::kVerifier)
      .with({kRevocationPointEncodingDiffers, kExtDistributionPointsNoHttpOrLdap,
             kExtDistributionPointsRelative})
      .keeps("relative-in-certificate", points(relative_name({part}), whole))
      .keeps("relative-in-crl", points(whole, relative_name({part})))
      .keeps("scheme-and-host-case", uris("HTTP://EXAMPLE.com/a", "http://example.com/a"))
      .keeps("percent-encoding", uris("http://example.com/%61%2f", "http://example.com/a%2F"))
      .keeps("dot-segments", uris("http://example.com/a/./b/../c/..", "http://example.com/a/"))
      .keeps("empty-path-and-port", uris("http://example.com:", "http://example.com/"))
      .keeps("http-port", uris("http://example.com:80/a", "http://example.com/a"))
      .keeps("https-port", uris("https://example.com:443/a", "https://example.com/a"))
      .keeps("ftp-port", uris("ftp://example.com:21/a", "ftp://example.com/a"))
      .keeps("ldap-port", uris("ldap://example.com:389/cn=a?b", "ldap://example.com/cn=a?b"))
      .keeps("dns-case",
             points(full_name({dns_name("EXAMPLE.com")}), full_name({dns_name("example.com")})))
      .keeps("mail-host-case", points(full_name({email_name("a@EXAMPLE.com")}),
                                      full_name({email_name("a@example.com")})))
      .with({kExtDistributionPointsNoHttpOrLdap})
      .breaks("local-part-case", points(full_name({email_name("A@example.com")}),
                                        full_name({email_name("a@example.com")})));
  v.rule(kRevocationPointEncodingDiffers)
      .given(with_crls)
      .not_under({kRfc3280})
      .breaks("point", uris("http://EXAMPLE.com/a", "http://example.com/a"))
      .keeps(
          "one-name-is-the-same",
          points(full_name({uri_name("HTTP://crl.example.com/ca.crl"), here}), full_name({here})));
  v.rule(kPathIssuerEncodingDiffers).at(kCrl).breaks("case", [](Crl& crl) {
    crl.issuer = named("TEST CA 1");
  });
  v.rule(kRevocationScopeOldVersion)
      .given([](Chain& c) {
        c.add_crls();
        make_old(c.leaf, 1);
      })
      .with({kExtAkiMissing, kExtSkiMissingInEndEntity})
      .breaks("only-users", scoped({.only_users = true}))
      .only(Strictness::kVerifier)
      .keeps("no-scope");
}

void add_partitions(Vectors& v) {
  const auto split = [](unsigned first, unsigned second) {
    return [=](Chain& c) {
      c.add_crls();
      scoped({.only_reasons = first})(c);
      add_later(c).extensions.set(issuing_distribution_point({.only_reasons = second}));
    };
  };
  Group g = v.rule(kRevocationReasonsUncovered);
  g.keeps("two-halves", split(kCompromised, kRoutine)).keeps("overlapping", split(0x0fe, 0x1fc));
  for (unsigned bit = 1; bit <= 8; ++bit) {
    g.breaks("all-but-" + std::to_string(bit),
             split(kCompromised & ~(1U << bit), kRoutine & ~(1U << bit)));
  }
  const Der other = http_point("http://crl.example.com/all.crl");
  const auto some_reasons = [&](unsigned in_point, std::optional<unsigned> in_crl) {
    return [=](Chain& c) {
      c.add_crls();
      c.leaf.extensions.set(crl_distribution_points(
          {distribution_point(http_point(), in_point), distribution_point(other)}));
      scoped({.name = http_point(), .only_reasons = in_crl})(c);
    };
  };
  g.breaks("limited-by-point", some_reasons(kCompromised, {}))
      .breaks("point-and-crl-intersect", some_reasons(0x0fe, 0x1fc))
      .keeps("point-lists-all", some_reasons(x509::kAllReasons, x509::kAllReasons));
  v.rule(kRevocationRevoked)
      .given(split(kCompromised, kRoutine))
      .breaks("in-first-half", leaf_listed(kKeyCompromise))
      .breaks("in-second-half", leaf_listed(kSuperseded, 2));
  v.rule(kRevocationReasonsUncovered)
      .given(split(0x06, 0x78))
      .breaks("only-the-reasons-of-rfc2459")
      .under(kRfc2459)
      .keeps("all-the-reasons-of-rfc2459");
  v.rule(kRevocationOnHold)
      .given(split(kRoutine, kCompromised))
      .breaks("later-crl-is-for-other-reasons", leaf_listed(kCertificateHold));
}

// Has crls[0] signed by a new key of this name, which the root certifies and does not revoke.
Certificate& add_signer(Chain& chain, std::string_view name) {
  chain.add_crls();
  Certificate& signer = add_authority(chain, name, 30, chain.anchor);
  signer.extensions.set(key_usage(kCrlSign));
  chain.crls[0].issued_by(signer);
  return signer;
}

// Several CRLs that each speak for the leaf.
void add_rivals(Vectors& v) {
  // crls[0] is for the leaf's distribution point alone, and crls[2] is later and for everything.
  const auto two_scopes = [](Chain& c) {
    c.add_crls();
    c.leaf.extensions.set(one_point(http_point()));
    scoped({.name = http_point()})(c);
    add_later(c, 20);
  };
  v.rule(kRevocationOnHold)
      .given(two_scopes)
      .breaks("in-delta-after-later-crl",
              [](Chain& c) {
                c.crls[0].extensions.set(freshest_crl({distribution_point(http_point())}));
                Crl& delta = add_later(c, 30);
                delta.extensions.set(delta_crl_indicator(1))
                    .set(issuing_distribution_point({.name = http_point()}));
                delta.revoke(c.leaf.serial, kCertificateHold);
              })
      .with({kRevocationSeriesOmission})
      .breaks("higher-number-in-other-scope", [](Chain& c) {
        leaf_listed(kCertificateHold)(c);
        c.crls[2].this_update = c.crls[0].this_update;
      });
  v.rule(kRevocationRevoked)
      .only(Strictness::kStrict)
      .with({kPathNameExcluded, kRevocationSeriesOmission})
      .breaks("by-signer-that-the-anchor-excludes", [](Chain& c) {
        add_signer(c, "Test CA 1")
            .extensions.set(subject_alt_name({dns_name("signer.example.net")}));
        c.anchor.extensions.set(name_constraints({}, {dns_name("example.net")}));
        leaf_listed()(c);
        add_later(c);
      });
}

void add_series(Vectors& v) {
  v.rule(kRevocationSeriesNumber)
      .given(with_crls)
      .breaks("reused",
              [](Chain& c) {
                add_later(c);
                c.crls[2].extensions = c.crls[0].extensions;
              })
      .breaks("two-for-one-moment",
              [](Chain& c) {
                add_later(c);
                c.crls[2].this_update = c.crls[0].this_update;
              })
      .keeps("rising", [](Chain& c) { add_later(c); });
  v.rule(kRevocationSeriesOmission)
      .given(with_crls)
      .keeps("in-neither", [](Chain& c) { add_later(c); })
      .with({kRevocationRevoked})
      .breaks("gone-from-later-crl", [](Chain& c) {
        leaf_listed(kKeyCompromise)(c);
        add_later(c);
      });
  // crls[0] and crls[2] share the reasons between them, at the leaf's one point.
  const auto shared_point = [](Chain& c) {
    c.add_crls();
    c.leaf.extensions.set(one_point(http_point()));
    add_later(c);
    scoped({.name = http_point(), .only_reasons = kRoutine})(c);
    scoped({.name = http_point(), .only_reasons = kCompromised}, 2)(c);
  };
  v.rule(kRevocationPointPartial)
      .given(shared_point)
      .breaks("two-partitions")
      .keeps("all-reasons-listed",
             scoped({.name = http_point(), .only_reasons = x509::kAllReasons}, 2));
  v.rule(kRevocationOutOfScope)
      .only(Strictness::kVerifier)
      .with({kRevocationPointEncodingDiffers})
      .keeps("international-host", [](Chain& c) {
        c.add_crls();
        c.leaf.extensions.set(one_point(http_point("http://b%C3%BCcher.example/ca.crl")));
        scoped({.name = http_point("http://xn--bcher-kva.example/ca.crl")})(c);
      });
}

void add_separate_signers(Vectors& v) {
  const auto separate = [](Chain& c) {
    add_signer(c, "Test CA 1");
    c.ca().extensions.set(key_usage(kKeyCertSign));
  };
  const auto signer = [](Chain& c) -> Certificate& { return c.other_intermediates[0]; };
  v.rule(kRevocationSignerUntrusted)
      .given(separate)
      .keeps("separate-key")
      .keeps("signer-not-a-ca",
             [&](Chain& c) { signer(c).extensions.remove(oid::kBasicConstraints); })
      .breaks("expired", [&](Chain& c) { signer(c).not_after = moment(kNow - 1); })
      .breaks("revoked", [&](Chain& c) { c.crls[1].revoke(signer(c).serial); })
      .breaks("bad-signature", [&](Chain& c) { spoil_signature(signer(c)); })
      .breaks("vouches-for-itself", [&](Chain& c) { signer(c).issued_by(c.ca()); })
      .breaks("other-anchor", [&](Chain& c) {
        const Certificate root = Certificate::authority("Other Root", 31);
        c.other_anchors.push_back(root);
        signer(c).issued_by(root);
        c.crls.emplace_back().issued_by(root);
      });
  v.rule(kRevocationRevoked).given(separate).breaks("by-separate-key", leaf_listed());
  v.rule(kRevocationNoCrlSign).given(separate).breaks("separate-key", [&](Chain& c) {
    signer(c).extensions.set(key_usage(kKeyCertSign));
  });
  v.rule(kRevocationSignerNoKeyUsage)
      .given([&](Chain& c) {
        separate(c);
        signer(c).extensions.remove(oid::kBasicConstraints);
      })
      .not_under({kRfc2459})
      .breaks("absent", [&](Chain& c) { signer(c).extensions.remove(oid::kKeyUsage); });
  v.rule(kCertSerialZero).given(separate).breaks("in-crl-signer", [&](Chain& c) {
    signer(c).serial = integer(0);
  });
  v.rule(kRevocationCrlSignature).given(with_crls).keeps("older-key-after-rollover", [](Chain& c) {
    self_issue(c, 2, 1);
    c.crls = {Crl(1), Crl(2)};
  });
}

void add_indirect(Vectors& v) {
  const Der delegate = directory_name(named("CRL Issuer"));
  const Der ca = directory_name(named("Test CA 1"));
  const Der other = directory_name(named("Other CA"));
  const auto indirect = [&](Chain& c) {
    add_signer(c, "CRL Issuer");
    c.leaf.extensions.set(one_point(http_point(), {}, delegate));
    scoped({.name = http_point(), .indirect = true})(c);
  };
  // Entries for serial numbers, each with the certificateIssuer given unless that is empty.
  const auto entries = [](std::vector<std::pair<int, Der>> all) {
    return [list = std::move(all)](Chain& c) {
      for (const auto& [serial, issuer] : list) {
        CrlEntry& entry = c.crls[0].revoke(integer(serial));
        if (!issuer.empty()) entry.extensions.add(certificate_issuer({issuer}));
      }
    };
  };
  constexpr int kOwn = 1000;
  v.rule(kRevocationRevoked)
      .given(indirect)
      .breaks("indirect", entries({{kOwn, ca}}))
      .breaks("indirect-issuer-carried-on", entries({{5, ca}, {6, {}}, {kOwn, {}}}))
      .breaks("indirect-after-namesake", entries({{kOwn, other}, {kOwn, ca}}))
      .keeps("indirect-empty")
      .keeps("indirect-default-issuer", entries({{kOwn, {}}, {5, ca}}))
      .keeps("indirect-other-issuer", entries({{5, ca}, {kOwn, other}}))
      .keeps("indirect-other-issuer-carried-on", entries({{5, ca}, {6, other}, {kOwn, {}}}));
  v.rule(kRevocationOutOfScope)
      .given(indirect)
      .breaks("not-marked-indirect", scoped({http_point()}))
      .breaks("indirect-without-scope",
              [](Chain& c) { c.crls[0].extensions.remove(oid::kIssuingDistributionPoint); })
      .given([&](Chain& c) {
        indirect(c);
        c.leaf.extensions.set(one_point({}, {}, delegate));
      })
      .breaks("point-is-not-crl-issuer")
      .with({kExtDistributionPointsNoHttpOrLdap})
      .keeps("point-is-crl-issuer", scoped({.name = full_name({delegate}), .indirect = true}));
  v.rule(kRevocationNoCrl)
      .given(indirect)
      .breaks("indirect-not-named", one_point(http_point()))
      .breaks("indirect-other-named", one_point(http_point(), {}, other));
  v.rule(kRevocationSignerUntrusted).given(indirect).breaks("no-certificate", [](Chain& c) {
    c.other_intermediates.clear();
  });
  v.rule(kRevocationCrlIssuerEncodingDiffers)
      .given(indirect)
      .breaks("crl-issuer", one_point(http_point(), {}, directory_name(named("crl issuer"))))
      .keeps("same");
  v.rule(kRevocationEntryIssuerEncodingDiffers)
      .given(indirect)
      .keeps("same", entries({{5, ca}}))
      .with({kRevocationRevoked})
      .breaks("certificate-issuer", entries({{kOwn, directory_name(named("test ca 1"))}}));
}

void add_deltas(Vectors& v) {
  // crls[2] is delta 12 on base 10. `first` is what crls[0] says of the leaf.
  const auto delta = [](std::optional<CrlReason> first, std::optional<CrlReason> then) {
    return [=](Chain& c) {
      c.add_crls();
      c.crls[0].extensions.add(
          freshest_crl({distribution_point(http_point("http://crl.example.com/delta.crl"))}));
      add_later(c, 12).extensions.add(delta_crl_indicator(10));
      if (first) leaf_listed(first)(c);
      if (then) leaf_listed(then, 2)(c);
    };
  };
  const auto complete_number = [](std::int64_t number) {
    return [=](Chain& c) { c.crls[0].extensions.set(crl_number(number)); };
  };
  v.rule(kRevocationRevoked)
      .breaks("in-delta", delta({}, kKeyCompromise))
      .breaks("in-base", delta(kKeyCompromise, {}))
      .breaks("held-then-revoked", delta(kCertificateHold, kKeyCompromise))
      .keeps("in-neither", delta({}, {}))
      .keeps("removed-but-never-listed", delta({}, kRemoveFromCrl))
      .given(delta({}, kKeyCompromise))
      .breaks("complete-after-base", complete_number(11))
      .breaks("delta-with-same-scope",
              [](Chain& c) {
                scoped({.only_users = true})(c);
                scoped({.only_users = true}, 2)(c);
              })
      .breaks("delta-from-this-second", [](Chain& c) { c.crls[2].this_update = moment(kNow); })
      .keeps("deltas-off", [](Chain& c) { c.options.use_deltas = false; });
  // A delta that does not go with the complete CRL cannot lift a hold.
  v.rule(kRevocationOnHold)
      .breaks("in-delta", delta({}, kCertificateHold))
      .breaks("in-base", delta(kCertificateHold, {}))
      .given(delta(kCertificateHold, kRemoveFromCrl))
      .keeps("lifted")
      .breaks("complete-before-base", complete_number(9))
      .breaks("complete-as-new-as-delta", complete_number(12))
      .breaks("delta-with-other-scope", scoped({.only_users = true}, 2))
      .breaks("delta-with-other-key-identifier",
              [](Chain& c) { c.crls[2].extensions.set(authority_key_id(hex("01"))); })
      .breaks("delta-badly-signed", [](Chain& c) { spoil_signature(c.crls[2]); })
      .breaks("delta-expired", [](Chain& c) { c.crls[2].next_update = moment(kNow - 1); })
      .breaks("delta-not-yet-valid", [](Chain& c) { c.crls[2].this_update = moment(kNow + 1); })
      .breaks("delta-with-unknown-critical",
              [](Chain& c) { c.crls[2].extensions.add(extension(kUnknownId, null()).critical()); })
      .breaks("held-again-in-later-delta", [](Chain& c) {
        add_later(c, 13).extensions.add(delta_crl_indicator(10));
        leaf_listed(kCertificateHold, 3)(c);
      });
  v.rule(kRevocationCrlExpired)
      .given([&](Chain& c) {
        delta({}, {})(c);
        c.crls[0].next_update = moment(kNow - 1);
      })
      .keeps("delta-is-current")
      .breaks("delta-too", [](Chain& c) { c.crls[2].next_update = moment(kNow - 1); });
}

}  // namespace

void add_revocation(Vectors& v) {
  add_listings(v);
  add_availability(v);
  add_coverage(v);
  add_partitions(v);
  add_rivals(v);
  add_series(v);
  add_separate_signers(v);
  add_indirect(v);
  add_deltas(v);
}

}  // namespace dervish::conformance::builtin
