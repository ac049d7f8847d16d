// Made-up libraries with bugs in OCSP.
#include "differential/diagnosis/tests/library.h"

namespace dervish::differential {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

MadeUpLibrary::Bug ignoring(std::vector<Rule> rules) {
  return overlooks([missed = std::move(rules)](const Look& /*look*/, const auto& finding) {
    return std::ranges::count(missed, finding.rule) != 0;
  });
}

TEST(OcspCauses, TwoDroppedChecksAreTwoCauses) {
  Bench bench(able(), ignoring({Rule::kOcspResponderPurpose, Rule::kOcspResponderValidity}));
  EXPECT_THAT(titles(grave_causes(bench, "breaks.plain-delegate")),
              ElementsAre(StartsWith("Accepts an OCSP responder without OCSPSigning"),
                          StartsWith("Accepts an OCSP responder outside its validity")));
}

TEST(OcspCauses, WhatIsLeftToAClientIsNoAccusation) {
  Bench lax(able(), ignoring({Rule::kOcspTooOld, Rule::kOcspNotYetValid,
                              Rule::kOcspResponderRevoked, Rule::kOcspUnknownCritical}));
  EXPECT_THAT(titles(grave_causes(lax, "breaks.plain-")), IsEmpty());
  Implementation soft = able();
  soft.supports.erase(std::string(capability::kOcspRequired));
  Bench failing_softly(soft, ignoring({Rule::kOcspSignature, Rule::kOcspRevoked}));
  EXPECT_THAT(titles(grave_causes(failing_softly, "breaks.plain-leaf")),
              ElementsAre(StartsWith("Accepts a certificate that an OCSP response revokes")));
}

TEST(OcspCauses, AFieldOfAResponseIsNamedLikeAnyOther) {
  Bench bench(able(), answers(Answer::kReject, [](const Look& look) {
                return std::ranges::any_of(look.objects().responses, [](const HeldResponse& each) {
                  return bool{each.responder_key_hash};
                });
              }));
  EXPECT_THAT(
      titles(grave_causes(bench, "world.ocsp::keeps.0")),
      ElementsAre(AllOf(StartsWith("Rejects a valid chain"), HasSubstr("OCSP response has"))));
}

}  // namespace
}  // namespace dervish::differential
