// How libraries are judged where RFC 5280 and its updates disagree.
#include "differential/claims/places.h"
#include "differential/diagnosis/tests/library.h"

namespace dervish::differential {
namespace {

using namespace conformance::build;

// What is said of a library that validates by `edition`, given the chain under the other one.
std::string said_of(Profile edition, Chain chain) {
  const Implementation library{.name = "p",
                               .supports = {"crls", "crls-required", "crl-scopes", "policies",
                                            "dns-name", "ip-name", "purposes"}};
  Bench bench(library, [edition](const Look& look) {
    conformance::Case own = look.test_case;
    own.options.profiles = edition;
    return Look(own).minimal(true).accepted ? Verdict{Answer::kAccept}
                                            : Verdict{Answer::kReject, Reason::kOther};
  });
  chain.options.profiles =
      edition == Profile::kRfc5280 ? Profile::kRfc5280Updated : Profile::kRfc5280;
  chain.options.strictness = Strictness::kVerifier;
  const conformance::Case test_case = chain.to_case();
  std::string words;
  for (const Divergence& each : bench.examine(test_case).divergences) {
    EXPECT_EQ(each.kind, each.cause.kind);
    words += each.cause.key + ", " + std::string(to_string(each.kind)) + ", " +
             clause_of(each.cause, test_case.options.profiles).text();
  }
  return words;
}

TEST(Editions, AMailboxThatEscapesItsConstraint) {
  Chain chain;
  chain.ca().extensions.set(name_constraints({email_name("example.com")}));
  chain.leaf.extensions.set(subject_alt_name({utf8_mailbox("\u00e9@example.net")}));
  EXPECT_EQ(said_of(Profile::kRfc5280, chain),
            "against.rfc9598, accepts-invalid, RFC 9598 6 (2024)");
  EXPECT_EQ(said_of(Profile::kRfc5280Updated, chain),
            "follows.rfc9598, restrictive, RFC 9598 6 (2024)");
}

TEST(Editions, ALibraryThatFollowsAnUpdateButForACornerIsNotSaidToIgnoreIt) {
  Bench bench(able(), overlooks([](const Look& look, const path::PathFinding& each) {
                const auto starts_with_period = [](const Place& place) {
                  return place.field.ends_with("Subtrees.rfc822Name") &&
                         as_text(place.content).starts_with('.');
                };
                return each.clause.year_of_update() &&
                       std::ranges::any_of(look.test_case.sources(), [&](path::Source source) {
                         return std::ranges::any_of(
                             places_in(look.test_case.object(source), source.role),
                             starts_with_period);
                       });
              }));
  Chain chain;
  chain.options.profiles = Profile::kRfc5280Updated;
  chain.options.strictness = Strictness::kVerifier;
  chain.ca().extensions.set(name_constraints({}, {email_name(".example.com")}));
  chain.leaf.extensions.set(subject_alt_name({utf8_mailbox("\u00e9@a.example.com")}));
  std::vector<Question> run{{bench.lab.ask(look_at(chain.to_case()))}};
  chain.ca().extensions.set(name_constraints({}, {email_name("a.example.com")}));
  run.push_back({bench.lab.ask(look_at(chain.to_case()))});
  EXPECT_THAT(bench.examine_all(run).front().divergences.at(0).cause.title,
              testing::ContainsRegex("in some chains.*against RFC 9598"));
}

TEST(Editions, ARefusalThatNeedsNoCrlDoesNotFollowAnUpdateOnCrls) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return !look.objects().path.back().key_usage.present();
              }));
  const auto cases = builtin_cases("revocation.no-crl-sign::keeps.no-key-usage.anchor");
  EXPECT_THAT(bench.examine(cases.at(0)).divergences.at(0).cause.key,
              testing::Not(testing::HasSubstr("rfc10007")));
}

TEST(Editions, ACertificateThatNeedsNoCrl) {
  Chain chain;
  chain.leaf.extensions.set(no_rev_avail());
  chain.options.revocation = path::Revocation::kLeaf;
  EXPECT_EQ(said_of(Profile::kRfc5280, chain), "predates.rfc9608, restrictive, RFC 9608 4 (2024)");
  EXPECT_EQ(said_of(Profile::kRfc5280Updated, chain),
            "follows.rfc9608, lenient, RFC 9608 4 (2024)");
}

TEST(Editions, NoRevAvailBesideADistributionPoint) {
  Chain chain;
  chain.leaf.extensions.set(no_rev_avail());
  chain.leaf.extensions.set(
      crl_distribution_points({distribution_point(full_name({uri_name("http://example.com/")}))}));
  EXPECT_EQ(said_of(Profile::kRfc5280, chain), "against.rfc9608, lenient, RFC 9608 3 (2024)");
  EXPECT_EQ(said_of(Profile::kRfc5280Updated, chain),
            "follows.rfc9608, restrictive, RFC 9608 3 (2024)");
}

TEST(Editions, ACrlSignerWithoutKeyUsage) {
  Chain chain;
  chain.add_crls();
  chain.ca().extensions.remove(oid::kKeyUsage);
  EXPECT_EQ(said_of(Profile::kRfc5280, chain),
            "against.rfc10007, accepts-invalid, RFC 10007 4 (2026)");
  EXPECT_EQ(said_of(Profile::kRfc5280Updated, chain),
            "follows.rfc10007, restrictive, RFC 10007 4 (2026)");
}

}  // namespace
}  // namespace dervish::differential
