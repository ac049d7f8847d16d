// One bug is one cause, and two are two.
#include <regex>
#include <set>

#include "conformance/suites/load.h"
#include "differential/diagnosis/tests/library.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::PathFinding;
using testing::ElementsAre;
using testing::HasSubstr;
namespace build = conformance::build;

bool is_about(const PathFinding& finding, Rule rule, std::string_view words) {
  return finding.rule == rule && finding.message.find(words) != std::string::npos;
}

TEST(Probes, EachShowsItsFeatureAndNothingElse) {
  for (const FeatureProbe& probe : feature_table().probes) {
    ASSERT_FALSE(probe.features.empty()) << probe.valid.id;
    EXPECT_TRUE(Look(probe.valid).own().accepted) << probe.valid.id;
    if (probe.invalid) {
      EXPECT_FALSE(Look(*probe.invalid).own().accepted) << probe.valid.id;
    }
  }
  Bench right(able(), [](const Look& /*look*/) { return std::nullopt; });
  EXPECT_TRUE(right.known.broken.empty());
  EXPECT_TRUE(right.known.needs.none());
  for (const Feature& feature : feature_table().features)
    EXPECT_TRUE(right.known.handles(feature.id)) << feature.id;
}

TEST(Causes, ADroppedCheckIsOneCauseAsWideAsItIs) {
  const auto without_check = [](const std::function<bool(const PathFinding&)>& missed) {
    Bench bench(able(), overlooks([&missed](const Look& /*look*/, const PathFinding& each) {
                  return missed(each);
                }));
    return titles(grave_causes(bench, "::path.name."));
  };
  EXPECT_THAT(without_check([](const auto& each) {
                return is_about(each, Rule::kPathNameExcluded, "dNSName");
              }),
              ElementsAre("Ignores excluded dNSName subtrees"));
  EXPECT_THAT(without_check([](const auto& each) { return each.rule == Rule::kPathNameExcluded; }),
              ElementsAre("Ignores excluded subtrees"));
  EXPECT_THAT(without_check([](const auto& each) {
                return info(each.rule).reason == Reason::kNameConstraints;
              }),
              ElementsAre("Ignores name constraints"));
}

TEST(Causes, WhatFollowsFromIgnoringAFeatureIsNoAccusationOfItsOwn) {
  Implementation library = able();
  library.supports.erase(std::string(capability::kDeltaCrls));
  Bench bench(library, [](const Look& look) {
    return Verdict{look.minimal(false).accepted ? Answer::kAccept : Answer::kReject};
  });
  const std::vector<Case> lifted = builtin_cases("::revocation.on-hold::keeps.lifted");
  ASSERT_FALSE(lifted.empty());
  const Examination found = bench.examine(lifted.front());
  ASSERT_EQ(found.divergences.size(), 1U);
  EXPECT_EQ(found.divergences[0].kind, Class::kRestrictive);
  EXPECT_EQ(found.divergences[0].cause.title, "Ignores delta CRLs, and so rejects a valid path");
}

TEST(Causes, ALibraryThatChecksOnlyWholeChainsIsSurveyedToo) {
  const Bench bench(able(), answers(Answer::kUnsupported, [](const Look& look) {
                      return look.test_case.options.revocation == path::Revocation::kLeaf;
                    }));
  EXPECT_TRUE(bench.known.handles("revocation.indirect"));
  EXPECT_TRUE(bench.known.broken.empty());
}

TEST(Causes, ASignatureThatIsNearlyRightDoesNotShowThatNoneIsChecked) {
  const Buffer target = builtin_cases("breaks.pss-other-salt-length").at(0).target;
  Bench bench(able(), overlooks([&target](const Look& look, const PathFinding& each) {
                return each.rule == Rule::kPathSignatureInvalid && look.test_case.target == target;
              }));
  EXPECT_THAT(titles(grave_causes(bench, "breaks.pss-other-salt-length")),
              ElementsAre(HasSubstr("a real signature that does not fit its stated algorithm")));
}

TEST(Causes, ToWantACrlForTheAnchorIsAllowed) {
  build::Chain chain;
  chain.set_intermediates(0);
  chain.add_crls();
  chain.crls[0].extensions.set(build::issuing_distribution_point({.only_users = true}));
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return look.test_case.options.revocation == path::Revocation::kChain &&
                       look.objects().crls.size() == 1 &&
                       look.objects().crls[0].issuing_distribution_point.present();
              }));
  const Examination found = bench.examine(chain.to_case());
  ASSERT_EQ(found.divergences.size(), 1U);
  EXPECT_EQ(found.divergences[0].kind, Class::kRestrictive);
}

TEST(Causes, TwoBugsUnderOneRuleAreTwo) {
  Bench bench(able(), overlooks([](const Look& /*look*/, const PathFinding& each) {
                return is_about(each, Rule::kPathNameNotPermitted, "iPAddress") ||
                       (is_about(each, Rule::kPathNameNotPermitted, "uniformResourceIdentifier") &&
                        std::regex_search(each.message, std::regex("//[^/?#]*@")));
              }));
  const auto causes = grave_causes(bench, "::path.name.not-permitted");
  ASSERT_THAT(titles(causes), ElementsAre("Ignores permitted iPAddress subtrees",
                                          HasSubstr("with user information")));
  EXPECT_EQ(causes.rbegin()->second.trigger.value(),
            (Trigger{"target", "subjectAltName.uniformResourceIdentifier",
                     "the target has a URI in subjectAltName with user information"}));
}

TEST(Causes, OneRuleHasACauseForEachCheckUnderIt) {
  Bench bench(able(), [](const Look& look) -> std::optional<Verdict> {
    if (!look.test_case.options.initial_any_policy_inhibit) return std::nullopt;
    Case ignoring = look.test_case;
    ignoring.options.initial_any_policy_inhibit = false;
    return verdict_of(Look(ignoring).minimal(true));
  });
  EXPECT_THAT(titles(grave_causes(bench, "::path.policy.")),
              ElementsAre(testing::StartsWith("Ignores the input initial-any-policy-inhibit")));
}

TEST(Causes, AFaultThatOnlyStandsNearbyIsNotBlamed) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(build::moment(build::kNow)));
              }));
  build::Chain chain;
  chain.options.strictness = Strictness::kVerifier;
  chain.set_intermediates(2);
  chain.leaf.serial = build::integer(-5);
  chain.leaf.extensions.add(build::certificate_policies({build::policy(build::test_policy(1))}));
  chain.ca().not_after = build::moment(build::kNow);
  const Cause cause = bench.examine(chain.to_case()).divergences.at(0).cause;
  EXPECT_EQ(cause.key, "notAfter.boundary");
  EXPECT_EQ(cause.kind, Class::kRejectsValid);
  const SharedBehaviour found = bench.casebook.behaviours_of(cause.key).at(0);
  EXPECT_TRUE(found->reproducer->strict().accepted);
  EXPECT_EQ(bench.lab.ask(found->reproducer).verdict.answer, Answer::kReject);
  EXPECT_EQ(bench.lab.ask(found->control).verdict.answer, Answer::kAccept);
}

TEST(Causes, OneValueOfOneFieldIsNamed) {
  build::Chain chain;
  chain.leaf.serial = build::integer(4242);
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(build::integer(4242)));
              }));
  const Cause cause = bench.examine(chain.to_case()).divergences.at(0).cause;
  EXPECT_EQ(cause.kind, Class::kRejectsValid);
  EXPECT_THAT(cause.title, testing::ContainsRegex("serialNumber.*4242"));
}

TEST(Causes, OneIdentifierIsNamed) {
  build::Chain chain;
  chain.leaf.extensions.set(build::key_usage(x509::key_usage::kKeyAgreement))
      .set(build::extended_key_usage({oid::kCodeSigning}));
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(build::object_id(oid::kCodeSigning)));
              }));
  EXPECT_THAT(bench.examine(chain.to_case()).divergences.at(0).cause.title,
              HasSubstr("codeSigning"));
}

TEST(Causes, ALibraryThatAcceptsNoPlainChainIsShownTheNearestThatItDoes) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(oid::kEcPublicKey));
              }));
  EXPECT_THAT(titles(grave_causes(bench, "::path.")),
              ElementsAre("Rejects even the plainest valid chain, yet accepts one with RSA keys "
                          "and signatures in place of ECDSA"));
}

TEST(Causes, IssuersRulesAreOneCause) {
  Bench bench(able(), [](const Look& /*look*/) { return std::nullopt; });
  std::set<std::string> keys;
  std::set<Rule> rules;
  for (const Case& test_case : builtin_cases("::ext.")) {
    for (const Divergence& each : bench.examine(test_case).divergences) {
      if (!each.rule || info(*each.rule).kind != Kind::kIssuer ||
          !applies(*each.rule, Profile::kRfc5280))
        continue;
      keys.insert(each.cause.key);
      rules.insert(*each.rule);
    }
  }
  EXPECT_THAT(keys, ElementsAre("issuers-rules"));
  EXPECT_GT(rules.size(), 30U);
}

TEST(Causes, AnIgnoredSignatureComesBeforeAnIgnoredQualifier) {
  Bench bench(able(), overlooks([](const Look& /*look*/, const PathFinding& each) {
                return each.rule != Rule::kPathNoIssuer;
              }));
  const auto harm = [&bench](std::string_view text) {
    return harm_of(grave_causes(bench, text).begin()->second);
  };
  EXPECT_LT(harm("path.signature.invalid::breaks"), harm("path.expired::breaks"));
  EXPECT_LT(harm("path.expired::breaks"), harm("critical-unknown-qualifier::breaks"));
}

TEST(Causes, ALibraryThatNeedsNoPathHasOne) {
  Bench bench(able(), overlooks([](const Look& /*look*/, const path::PathFinding& each) {
                return each.source.role != path::Role::kTarget ||
                       each.rule == Rule::kPathNoIssuer || each.rule == Rule::kPathSignatureInvalid;
              }));
  for (const char* text : {"::path.not-ca", "::path.no-issuer", "::path.signature.invalid"})
    EXPECT_THAT(grave_causes(bench, text), ElementsAre(testing::Key(kPathFeature))) << text;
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

std::optional<Verdict> wants_a_tls_server(const Look& look) {
  if (look.test_case.options.peer_names.empty()) return Verdict{Answer::kUnsupported};
  if (!look.objects().path.front().lists_purpose(oid::kServerAuth))
    return Verdict{Answer::kReject, Reason::kOther};
  return std::nullopt;
}

TEST(Fit, CasesAreGivenWhatTheLibraryNeedsAndItsFaultsStillShow) {
  const MadeUpLibrary::Bug bug = overlooks([](const Look& /*look*/, const PathFinding& each) {
    return each.rule == Rule::kPathLengthExceeded;
  });
  Bench bench(able(), [&bug](const Look& look) {
    return wants_a_tls_server(look) ? wants_a_tls_server(look) : bug(look);
  });
  EXPECT_EQ(bench.known.needs, Needs().set(kHostName).set(kUsageInTarget));
  EXPECT_THAT(titles(grave_causes(bench, "::path.")), ElementsAre("Ignores pathLenConstraint"));
  std::size_t answered = 0;
  const std::vector<Case> cases = conformance::load_suite("pkits").value().cases;
  for (const Case& test_case : cases) {
    const Reply reply = bench.lab.ask(look_at(test_case));
    answered += reply.verdict.decided() && reply.sent.unmet.none() ? 1 : 0;
    EXPECT_EQ(reply.sent.look->own().accepted, Look(test_case).own().accepted) << test_case.id;
  }
  EXPECT_GT(answered, cases.size() * 9 / 10);
}

TEST(Fit, ARejectionShowsNothingUnlessItsControlIsAccepted) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(oid::kNameConstraints));
              }));
  build::Chain chain;
  chain.leaf.not_after = build::moment(build::kNow - 2 * build::kDay);
  EXPECT_EQ(bench.examine(chain.to_case()).shows_nothing, "");
  chain.ca().extensions.set(build::name_constraints({build::dns_name("example.com")}));
  EXPECT_EQ(bench.examine(chain.to_case()).shows_nothing, "Rejects the case without its fault too");
}

TEST(Budget, AKnownCaseNeedsNoExperimentAndNoneIsMadePastTheBudget) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return mentions(look, as_text(build::moment(build::kNow)));
              }));
  build::Chain chain;
  chain.leaf.not_after = build::moment(build::kNow);
  const Reply reply = bench.lab.ask(look_at(chain.to_case()));
  const std::size_t asked = bench.peer.asked;
  const Precedent precedent{
      Answer::kReject, {Class::kRejectsValid, Rule::kPathExpired}, {{}, "as-before"}};
  EXPECT_EQ(bench.examine(Question{reply, false, &precedent}).divergences.at(0).cause.key,
            "as-before");
  bench.budget.take(std::chrono::hours(2));
  EXPECT_EQ(bench.examine(Question{reply}).divergences.at(0).cause.key, "unexplained.over-budget");
  EXPECT_EQ(bench.peer.asked, asked);
}

}  // namespace
}  // namespace dervish::differential
