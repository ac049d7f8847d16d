// Input: a suite in x509-limbo's format.

#include "conformance/suites/limbo.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

void check(Bytes input) {
  const auto cases = conformance::read_limbo(std::string(as_text(input)));
  if (!cases) return require(!cases.error().empty(), "a refusal has a message");
  const auto again = conformance::read_limbo(conformance::write_limbo(*cases));
  require(again.has_value(), "a written suite can be read");
  require(*again == *cases, "a written suite reads back the same");
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
