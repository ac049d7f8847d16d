#include "planting/exam/marks.h"

#include <gmock/gmock.h>

#include "planting/exam/tests/chains.h"
#include "planting/exam/tests/described.h"

namespace dervish::planting::exam {
namespace {

// In this report a file's name lists the pathLenConstraints of its cases.
constexpr const char* kReport = R"({
  "causes": [
    {"id": "good", "implementation": "mine", "class": "rejects-valid", "title": "Rejects 2",
     "claim": {}, "reproducer": "2", "control": "3"},
    {"id": "swapped", "implementation": "mine", "reproducer": "3", "control": "2"},
    {"id": "bare", "implementation": "mine", "claim": null, "reproducer": "2", "control": null},
    {"id": "own", "implementation": "dervish"}],
  "cases": [
    {"id": "a", "causes": [{"id": "good"}, {"id": "own"}]}, {"id": "b", "causes": [{"id": "good"}]},
    {"id": "c", "causes": [{"id": "swapped"}]}, {"id": "d", "causes": [{"id": "bare"}]},
    {"id": "e", "causes": [{"id": "own"}]}]})";

std::vector<Answered> accepted_with(const std::string& path_lengths) {
  std::vector<Answered> cases;
  for (const char digit : path_lengths) {
    cases.push_back({"", Request(with_path_length(digit - '0')), {differential::Answer::kAccept}});
  }
  return cases;
}

Marks marks_for(std::set<std::string> lost, const std::string& fresh = {}) {
  static const Bug bug = described("Rejects where an intermediate has a pathLenConstraint of 2.");
  return mark({bug, std::move(lost)},
              {support::Json::parse(kReport), accepted_with,
               [&fresh](const std::string& /*cause*/) { return accepted_with(fresh); }});
}

TEST(Marks, OneCauseHasToHaveEveryCase) {
  EXPECT_TRUE(marks_for({"a", "b"}).is_one_cause());
  const Marks split = marks_for({"a", "b", "d"});
  EXPECT_FALSE(split.is_one_cause());
  EXPECT_EQ(split.title, "Rejects 2");
  EXPECT_FALSE(marks_for({"a", "e"}).is_one_cause());
  EXPECT_FALSE(marks_for({"a", "not in the report"}).is_one_cause());
  EXPECT_EQ(marks_for({"e"}).cause, "");
}

TEST(Marks, ThePairHasToDifferByTheBug) {
  EXPECT_TRUE(marks_for({"a"}).has_true_pair());
  EXPECT_THAT(to_line(marks_for({"c"})),
              testing::HasSubstr("reproducer LACKS BUG, control HAS BUG"));
  EXPECT_THAT(to_line(marks_for({"d"})), testing::HasSubstr("reproducer ok, control NONE"));
}

TEST(Marks, TotalsCountWhatPasses) {
  const std::vector all{marks_for({"a"}, std::string(19, '2') + "3"),
                        marks_for({"a"}, std::string(18, '2') + "33"), marks_for({"c"}, "2"),
                        marks_for({"d", "e"})};
  EXPECT_EQ(to_json(all).at("totals").dump(),
            R"({"bugs":4,"one_cause":3,"pair":2,"claim":2,"fresh":2,"pair_and_fresh":1})");
}

}  // namespace
}  // namespace dervish::planting::exam
