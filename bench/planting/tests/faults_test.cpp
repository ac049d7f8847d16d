#include "bench/planting/faults.h"

#include <gmock/gmock.h>

namespace dervish::planting {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> planted(const std::string& source) {
  std::vector<std::string> results;
  for (const Fault& fault : possible_faults(source)) results.push_back(fault.planted_in(source));
  return results;
}

TEST(Planting, FlipsShiftsAndDrops) {
  EXPECT_THAT(
      planted("  if (f(a) < 1'000) g();"),
      ElementsAre("  if (f(a) >= 1'000) g();", "  if (f(a) <= 1'000) g();", "  if (false) g();"));
  EXPECT_THAT(planted("{\n  check_it(x == ')');"),
              ElementsAre("{\n  check_it(x != ')');", "{\n  if (false) check_it(x == ')');"));
}

TEST(Planting, LeavesAllButCodeAlone) {
  EXPECT_THAT(planted("#if a < b\n// if (a == b)\nList<T> x = a << b->c(\"\\\" == \");"),
              IsEmpty());
  EXPECT_THAT(planted("  if (auto x = f()) g(a,\n    check);"), IsEmpty());
}

}  // namespace
}  // namespace dervish::planting
