// Of the things that a cure takes out, the one that is named has to be the one that matters.
#include "differential/diagnosis/group.h"
#include "differential/diagnosis/tests/library.h"

namespace dervish::differential {
namespace {

class Triggers : public testing::Test {
 protected:
  Triggers() { chain.options.strictness = Strictness::kVerifier; }

  // As a report has it, for a library that is right but for `bug`.
  Cause cause_under(const MadeUpLibrary::Bug& bug) {
    Bench bench(able(), bug);
    bench.lab.wants_titles = true;
    return diagnose(bench.lab, bench.lab.ask(look_at(chain.to_case())), true).value().cause;
  }
  Cause cause_of_refusing(const std::function<bool(const Look&)>& holds) {
    return cause_under(answers(Answer::kReject, holds));
  }
  Cause cause_of_refusing(Bytes octets) {
    return cause_of_refusing(
        [octets](const Look& look) { return mentions(look, as_text(octets)); });
  }

  conformance::build::Chain chain;
};

TEST_F(Triggers, WhatOnlyGoesWithTheTriggerIsNotNamed) {
  using namespace conformance::build;
  chain.set_intermediates(2);
  chain.at(2).extensions.set(name_constraints({dns_name("example.com")}, {dns_name("b.example")}));
  EXPECT_EQ(cause_of_refusing(dns_name("b.example")).key,
            "nameConstraints.dNSName.excluded-subtree");
}

TEST_F(Triggers, ACertificateIsNotBlamedForBeingSelfIssuedIfAnyOtherWouldDo) {
  using namespace conformance::build;
  chain.set_intermediates(2);
  chain.at(1).subject = chain.at(2).subject;
  chain.at(2).extensions.set(name_constraints({}, {dns_name("example.com")}));
  chain.leaf.extensions.set(subject_alt_name({dns_name("leaf.example.com")}));
  EXPECT_EQ(cause_under(overlooks([](const Look& look, const path::PathFinding& each) {
              return each.rule == Rule::kPathNameExcluded &&
                     !look.objects().path.at(1).name_constraints &&
                     each.source.role == path::Role::kTarget;
            })).key,
            "nameConstraints.from-above");
}

TEST_F(Triggers, AnOldAnchorIsNotBlamedForTheIdentifierThatItLacks) {
  chain.set_intermediates(0);
  chain.anchor.extensions = {};
  chain.anchor.version.clear();
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              return look.objects().path.back().version() == 1;
            }).key,
            "version.old");
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              const auto& path = look.objects().path;
              return path.front().authority_key_identifier && !path.back().subject_key_identifier;
            }).key,
            "authorityKeyIdentifier.unmatched");
}

TEST_F(Triggers, BytesAfterAValueAreNotBlamedWhereTheValueIsNotRead) {
  using namespace conformance::build;
  const Extension counter = inhibit_any_policy(1);
  chain.ca().extensions.set(counter.with_value(join({counter.value.value(), null()})));
  const auto key_if_it_overlooks = [this](const std::function<bool(Rule)>& missed) {
    return cause_under(overlooks([&missed](const Look& /*look*/, const path::PathFinding& each) {
             return missed(each.rule);
           }))
        .key;
  };
  EXPECT_EQ(key_if_it_overlooks([](Rule rule) { return rule == Rule::kDerTrailingData; }),
            "structure.after-extnValue");
  EXPECT_EQ(key_if_it_overlooks([](Rule rule) { return info(rule).kind == Kind::kEncoding; }),
            "structure.inhibitAnyPolicy");
}

TEST_F(Triggers, AnAlgorithmThatWorksIsNotBlamedForAFaultThatGoesWithIt) {
  using namespace conformance::build;
  chain.ca().key.kind = KeyKind::kEd25519;
  const Der with_null = sequence({object_id(oid::kEd25519), null()});
  chain.leaf.tbs_algorithm = with_null;
  chain.leaf.outer_algorithm = with_null;
  Bench bench(able(), answers(Answer::kReject, [&](const Look& look) {
                return mentions(look, as_text(with_null));
              }));
  const std::optional<Diagnosis> found =
      diagnose(bench.lab, bench.lab.ask(look_at(chain.to_case())), true);
  EXPECT_EQ(found.value().cause.key, "refuses-nonconforming");
}

TEST_F(Triggers, AnRsaKeyIsNotBlamedForItsUsage) {
  chain.leaf.key = {conformance::build::KeyKind::kRsa2048};
  chain.options.purposes = {oid::kServerAuth.bytes().copy()};
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              const HeldCertificate& target = look.objects().path.front();
              return !look.test_case.options.purposes.empty() &&
                     target.key_info.algorithm.algorithm == oid::kRsaEncryption &&
                     !target.asserts(x509::key_usage::kKeyEncipherment);
            }).key,
            "keyUsage.rsa-without-keyEncipherment");
}

TEST_F(Triggers, ARivalIsNotBlamedForItsNameWhereItsSerialNumberMatters) {
  conformance::build::Certificate& rival = chain.other_intermediates.emplace_back(chain.ca());
  rival.key.index = 9;
  rival.issued_by(chain.anchor);
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              return std::ranges::any_of(
                  look.objects().others, [&look](const HeldCertificate& each) {
                    const auto& path = look.objects().path;
                    return path.size() > 1 && each.serial_number == path[1].serial_number;
                  });
            }).key,
            "path.same-serial");
}

TEST_F(Triggers, AnUnfitCrlIsNotBlamedIfNoCrlWouldDo) {
  using namespace conformance::build;
  chain.add_crls();
  chain.crls[0].extensions.set(
      issuing_distribution_point({.name = full_name({uri_name("http://example.org/")})})
          .critical(false));
  Implementation library = able();
  library.supports.erase(std::string(capability::kCrlsRequired));
  // It rejects every critical scope, and needs no CRL.
  Bench bench(library, [](const Look& look) -> std::optional<Verdict> {
    for (const HeldCrl& crl : look.objects().crls) {
      if (crl.issuing_distribution_point.critical) return Verdict{Answer::kReject, Reason::kOther};
    }
    return overlooks([](const Look& /*look*/, const path::PathFinding& each) {
      return info(each.rule).reason == Reason::kRevocationUnknown;
    })(look);
  });
  EXPECT_EQ(bench.examine(chain.to_case()).divergences.at(0).cause.key, "revocation.required");
}

TEST(Loops, AreNotBlamedOnWhatOnlyTheyMakeValid) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                const auto& path = look.objects().path;
                return path.size() == 5 && path[1].subject.whole() == path[3].subject.whole();
              }));
  EXPECT_EQ(
      bench.examine(builtin_cases("keeps.mapped-on-a-loop").at(0)).divergences.at(0).cause.key,
      "path.loop");
}

TEST_F(Triggers, ARivalCrlExcusesOnlyIfItCoversTheCertificate) {
  using namespace conformance::build;
  chain.add_crls();
  const Crl empty = chain.crls[0];
  chain.crls[0].revoke(chain.leaf.serial);
  Crl& rival = chain.crls.emplace_back(empty);
  rival.extensions.set(crl_number(9));
  rival.this_update = moment(kNow - 20 * kDay);
  const auto takes_the_last =
      answers(Answer::kAccept, [](const Look& look) { return look.test_case.crls.size() > 2; });
  EXPECT_EQ(cause_under(takes_the_last).kind, Class::kLenient);
  rival.extensions.set(issuing_distribution_point({.only_cas = true}));
  EXPECT_EQ(cause_under(takes_the_last).kind, Class::kAcceptsInvalid);
}

TEST(Titles, KeepTheirClausesWhole) {
  Trait trait{.what = "a notAfter that is exactly the validation time", .source = path::Source()};
  EXPECT_EQ(circumstance(trait, "with"),
            "with a notAfter in the target that is exactly the validation time");
  trait.what = "a subtree, with no name of that form below it";
  EXPECT_EQ(circumstance(trait, "with"),
            "with a subtree in the target, with no name of that form below it");
}

TEST(Titles, QuoteTheLibraryOnlyWhereNoExperimentHelpsAndItsWordsTell) {
  const auto title = [](const char* of_garbage) {
    const Bench bench(able(), [of_garbage](const Look& look) {
      return Verdict{Answer::kReject, Reason::kOther,
                     look.test_case.target.size() > 2 ? "no Suite B" : of_garbage};
    });
    return bench.known.accepts_nothing.value().title;
  };
  EXPECT_EQ(title("cannot parse"), "Rejects even the plainest valid chain, saying \"no Suite B\"");
  EXPECT_EQ(title("no Suite B"), "Rejects even the plainest valid chain");
}

TEST(Titles, TellIgnoringADeltaFromTakingItForACompleteCrl) {
  const auto title = [](bool takes_first) {
    const Bench bench(able(), [takes_first](const Look& look) -> std::optional<Verdict> {
      const std::vector<HeldCrl>& crls = look.objects().crls;
      if (takes_first && crls.size() == 1 && crls[0].is_delta()) {
        const bool listed = crls[0].entries.any_of([&look](const x509::CrlEntry& each) {
          return each.serial_number == look.objects().path[0].serial_number;
        });
        return Verdict{listed ? Answer::kReject : Answer::kAccept};
      }
      return Verdict{look.minimal(false).accepted ? Answer::kAccept : Answer::kReject};
    });
    return bench.known.broken.at(0).cause.title;
  };
  EXPECT_THAT(title(false), testing::HasSubstr("delta CRLs"));
  EXPECT_EQ(title(true), "Takes a delta CRL for a complete one");
}

TEST_F(Triggers, AnOrdinaryThingIsNotBlamedForAnUnusualFormOfIt) {
  using namespace conformance::build;
  const Chain plain = chain;
  const Buffer filler(5000, 'a');
  chain.leaf.extensions.add(extension(dotted("2.999.1"), octet_string(filler)));
  EXPECT_EQ(cause_of_refusing(filler).key, "unknownExtension.large");

  chain = plain;
  chain.set_intermediates(2);
  chain.at(1).key = chain.at(2).key;
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              const auto& path = look.objects().path;
              return path.size() == 4 &&
                     path[1].key_info.element.whole() == path[2].key_info.element.whole();
            }).key,
            "path.shared-key");

  chain = plain;
  auto& list = chain.ca().extensions.list;
  list.insert(list.begin(), name_constraints({dns_name("example.com")}));
  EXPECT_EQ(cause_of_refusing([](const Look& look) {
              return std::ranges::any_of(look.objects().path, [](const HeldCertificate& each) {
                return each.name_constraints &&
                       each.name_constraints.whole.data() < each.basic_constraints.whole.data();
              });
            }).key,
            "extensions.order");
}

TEST_F(Triggers, ADeltaThatIsTakenForACompleteCrlHasOneCauseWhateverItHides) {
  Bench bench(able(), overlooks([](const Look& look, const path::PathFinding& each) {
                return each.rule != Rule::kRevocationCrlExpired &&
                       std::ranges::any_of(look.objects().crls, [](const HeldCrl& crl) {
                         return crl.is_delta() && crl.issuing_distribution_point &&
                                crl.issuing_distribution_point->only_some_reasons;
                       });
              }));
  EXPECT_THAT(grave_causes(bench, "::breaks.pairs-"),
              testing::ElementsAre(testing::Key("delta.reasons")));
}

TEST_F(Triggers, AnEmptyKeyUsageIsNamedThoughItIsTheFault) {
  Bench bench(able(), overlooks([](const Look& look, const path::PathFinding& each) {
                return each.rule == Rule::kPathNoCertSign &&
                       has_finding(look.strict(), Rule::kExtKeyUsageNoBits);
              }));
  EXPECT_THAT(titles(grave_causes(bench, "::path.no-cert-sign")),
              testing::ElementsAre(testing::EndsWith("where keyUsage has no bit set")));
}

TEST_F(Triggers, TwoThingsTogetherAreNamedOnlyIfEachIsNeeded) {
  using namespace conformance::build;
  chain.set_intermediates(2);
  chain.at(2).extensions.set(name_constraints({dns_name("example.com")}));
  chain.at(1).extensions.set(
      name_constraints({dns_name("b.example.com"), dns_name("leaf.example.com")}));
  const auto constraining = [](const Look& look) {
    return std::ranges::count_if(look.objects().path, [](const HeldCertificate& each) {
      return each.name_constraints.present();
    });
  };
  EXPECT_EQ(cause_of_refusing([&](const Look& look) {
              return mentions(look, "b.example.com") && constraining(look) == 2;
            }).key,
            "nameConstraints.narrowed-to-several");
  EXPECT_EQ(cause_of_refusing([](const Look& look) { return mentions(look, "b.example.com"); }).key,
            "nameConstraints.several-subtrees");
}

TEST_F(Triggers, AFaultAroundTheValueOfAnExtensionIsNotThatExtensions) {
  Bench bench(able(), overlooks([](const Look& /*look*/, const path::PathFinding& each) {
                return each.rule == Rule::kDerTrailingData;
              }));
  const auto key_of = [&bench](const conformance::Case& test_case) {
    return bench.examine(test_case).divergences.at(0).cause.key;
  };
  EXPECT_EQ(key_of(builtin_cases("structure-certificate.extension-extended").at(0)),
            "structure.Extension");
  using namespace conformance::build;
  chain.leaf.extensions.set(key_usage(1).with_value(hex("03020780 0500")));
  EXPECT_EQ(key_of(chain.to_case()), "structure.after-extnValue");
}

TEST_F(Triggers, GarbageInACriticalExtensionIsNotExcused) {
  using namespace conformance::build;
  chain.add_crls();
  chain.crls[0].extensions.set(issuing_distribution_point({}).with_value(hex("ff ff ff")));
  EXPECT_EQ(cause_under(answers(Answer::kAccept,
                                [](const Look& look) { return mentions(look, "\xff\xff\xff"); }))
                .kind,
            Class::kAcceptsMalformed);
}

TEST_F(Triggers, AnIntermediateIsNotBlamedForSomethingInItThatHasNoName) {
  chain.ca().serial = conformance::build::integer(0x7a7b7c);
  const Cause cause = cause_of_refusing(conformance::build::integer(0x7a7b7c));
  EXPECT_EQ(cause.kind, Class::kUnexplained);
  EXPECT_EQ(cause.title, "Rejects some valid paths with an intermediate");
}

TEST_F(Triggers, AnIdentifierThatIsTakenForAnotherIsNamed) {
  using namespace conformance::build;
  chain.leaf.extensions.add(extension(dotted("2.999.8.17"), null()));
  EXPECT_EQ(cause_of_refusing(object_id(dotted("2.999.8.17"))).key, "unknownExtension.identifier");
}

TEST_F(Triggers, ACrlUnderTheOldKeyOfARolloverHasASeparateSigner) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                const auto& crls = look.objects().crls;
                const auto& wanted = look.objects().path.front().authority_key_identifier;
                return !crls.empty() && wanted &&
                       std::ranges::none_of(crls, [&](const HeldCrl& crl) {
                         return !crl.authority_key_identifier ||
                                crl.authority_key_identifier->key_identifier.content() ==
                                    wanted->key_identifier.content();
                       });
              }));
  using namespace conformance::build;
  chain.set_intermediates(2);
  chain.at(1).subject = chain.at(2).subject;
  chain.add_crls();
  chain.crls.erase(chain.crls.begin());
  EXPECT_EQ(bench.examine(chain.to_case()).divergences.at(0).cause.kind, Class::kRestrictive);
}

TEST_F(Triggers, ANameInAnotherOrderIsNotPutDownToOneOfItsAttributes) {
  Bench bench(able(), overlooks([](const Look& look, const path::PathFinding& each) {
                return each.rule == Rule::kPathNameNotPermitted &&
                       std::ranges::count(traits_of(look),
                                          "nameConstraints.directoryName.rearranged",
                                          &Trait::key) != 0;
              }));
  EXPECT_THAT(titles(grave_causes(bench, "breaks.near-subject-re")),
              testing::ElementsAre(testing::HasSubstr("in another order or grouping")));
}

TEST_F(Triggers, ATitleSaysWhatElseTheRejectionNeeds) {
  using namespace conformance::build;
  chain.options.strictness = Strictness::kStrict;
  chain.options.purposes = {oid::kServerAuth.bytes().copy()};
  chain.leaf.key = {KeyKind::kP521};
  const Cause cause = cause_of_refusing([](const Look& look) {
    const path::Options& options = look.test_case.options;
    return mentions(look, as_text(oid::kSecp521r1)) && !options.purposes.empty() &&
           options.strictness == Strictness::kStrict;
  });
  EXPECT_EQ(cause.key, "algorithm.secp521r1");
  EXPECT_THAT(
      cause.title,
      testing::EndsWith("together with a purpose that the caller asks for, in its strict mode"));
}

TEST_F(Triggers, AKeyIsNamedThoughAnotherCouldNotHaveItsUsage) {
  for (const char* text : {"key.ml-kem.usage::keeps.suited", "key.ml-kem.length::keeps.rfc9935"}) {
    Bench bench(
        able(), answers(Answer::kReject, [](const Look& look) {
          return oid::describe(look.objects().path.front().key_info.algorithm.algorithm.content())
              .starts_with("ml-kem");
        }));
    const std::vector<conformance::Case> cases = builtin_cases(text);
    ASSERT_FALSE(cases.empty());
    for (const conformance::Case& each : cases)
      EXPECT_EQ(bench.examine(each).divergences.at(0).cause.key, "algorithm.ml-kem") << each.id;
  }
}

TEST_F(Triggers, AStepThatGetsNoAnswerIsTriedAgainLater) {
  using namespace conformance::build;
  chain.leaf.not_after = moment(kNow);
  chain.leaf.serial = integer(0x0102'0304'0506);
  const Cause cause = cause_under([](const Look& look) -> std::optional<Verdict> {
    if (mentions(look, as_text(moment(kNow)))) return Verdict{Answer::kReject, Reason::kOther};
    if (mentions(look, as_text(integer(0x0102'0304'0506)))) return Verdict{Answer::kUnsupported};
    return std::nullopt;
  });
  EXPECT_EQ(cause.key, "notAfter.boundary");
}

TEST_F(Triggers, AnInputThatDoesNotConformIsNotCalledValid) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                const HeldCertificate& target = look.objects().path.front();
                return target.subject.empty() && !target.subject_alt_name.present();
              }));
  const auto cases = builtin_cases("cert.subject.empty-without-san::breaks.neither.verifier");
  EXPECT_EQ(bench.examine(cases.at(0)).divergences.at(0).cause.key, "refuses-nonconforming");
}

TEST_F(Triggers, ALibraryThatNeedsNoPathHasOneCause) {
  Bench bench(able(), overlooks([](const Look& /*look*/, const path::PathFinding& each) {
                return each.source.role != path::Role::kTarget ||
                       each.rule == Rule::kPathNoIssuer || each.rule == Rule::kPathSignatureInvalid;
              }));
  for (const char* text : {"::path.not-ca", "::path.no-issuer", "::path.signature.invalid"}) {
    const auto causes = grave_causes(bench, text);
    ASSERT_EQ(causes.size(), 1U) << text;
    EXPECT_EQ(causes.begin()->first, kPathFeature);
  }
}

TEST_F(Triggers, AWholeFeatureThatIsRefusedIsShownTheChainThatItTakes) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return std::ranges::any_of(look.objects().crls, [](const HeldCrl& crl) {
                  return crl.authority_key_identifier.present();
                });
              }));
  ASSERT_EQ(bench.known.broken.size(), 1U);
  EXPECT_THAT(bench.known.broken[0].cause.title, testing::HasSubstr("authorityKeyIdentifier"));
  EXPECT_EQ(bench.lab.ask(look_at(bench.known.broken[0].control.value())).verdict.answer,
            Answer::kAccept);
}

TEST_F(Triggers, CasesThatAreNoLongerAnsweredHaveOneToo) {
  using namespace conformance::build;
  chain.leaf.extensions.add(certificate_policies({policy(test_policy(1))}));
  Bench bench(able(), answers(Answer::kUnsupported, [](const Look& look) {
                return mentions(look, as_text(oid::kCertificatePolicies));
              }));
  EXPECT_EQ(explain_silence(bench.lab, look_at(chain.to_case())).cause.trigger.value().field,
            "certificatePolicies");
}

}  // namespace
}  // namespace dervish::differential
