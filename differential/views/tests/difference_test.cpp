#include "differential/views/difference.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using conformance::build::Chain;
using testing::ElementsAre;
using testing::HasSubstr;

// "WHERE: REPRODUCER | CONTROL" for each marked line.
std::vector<std::string> marked(const Case& reproducer, const Case& control) {
  std::vector<std::string> lines;
  for (const Difference& each : differences_between(reproducer, control)) {
    for (const DifferenceLine& line : each.lines) {
      if (line.marked) lines.push_back(each.where + ": " + line.reproducer + " | " + line.control);
    }
  }
  return lines;
}

TEST(Difference, LeavesOutTheSignatureThatFollows) {
  Chain chain;
  const Case control = chain.to_case();
  EXPECT_THAT(marked(control, control), ElementsAre());
  chain.leaf.extensions.at(oid::kSubjectAltName).flag = conformance::build::boolean(true);
  EXPECT_THAT(marked(chain.to_case(), control),
              ElementsAre(testing::EndsWith("critical: BOOLEAN TRUE (ff) | ")));
}

TEST(Difference, MarksASignatureIfNothingElseDiffers) {
  const Case control = Chain().to_case();
  Case reproducer = control;
  reproducer.target.back() ^= 1U;
  const std::vector<std::string> lines = marked(reproducer, control);
  ASSERT_EQ(lines.size(), 1U);
  EXPECT_THAT(lines[0], testing::StartsWith("target"));
  const std::size_t middle = lines[0].find(" | ");
  EXPECT_FALSE(lines[0].substr(0, middle).ends_with(lines[0].substr(middle + 3))) << lines[0];
}

TEST(Difference, MarksASignatureThatHasTheFault) {
  Chain chain;
  const Case control = chain.to_case();
  chain.leaf.serial = conformance::build::integer(7);
  chain.leaf.edit_signature = [](Buffer& bits) { bits = conformance::build::bit_string({}); };
  EXPECT_THAT(marked(chain.to_case(), control), testing::Contains(HasSubstr("signatureValue")));
}

TEST(Difference, ShowsALengthThatReadsTheSame) {
  const Case control = Chain().to_case();
  Case reproducer = control;
  reproducer.target[1] = 0x83;
  reproducer.target.insert(reproducer.target.begin() + 2, 0);
  EXPECT_THAT(marked(reproducer, control), ElementsAre(HasSubstr("encoded as 308300")));
}

TEST(Difference, CoversInputsAndWholeObjects) {
  const Case control = Chain().to_case();
  Case reproducer = control;
  reproducer.options.initial_explicit_policy = true;
  EXPECT_THAT(marked(reproducer, control), ElementsAre("inputs: initial-explicit-policy: set | "));
  reproducer = control;
  reproducer.anchors.insert(reproducer.anchors.begin(), control.target);
  EXPECT_THAT(marked(reproducer, control), ElementsAre(HasSubstr("the whole object | ")));
  reproducer = control;
  reproducer.target.clear();
  EXPECT_FALSE(marked(reproducer, control).empty());
}

}  // namespace
}  // namespace dervish::differential
