// The tree mutator as a library for AFL_CUSTOM_MUTATOR_LIBRARY. AFL++ runs it as a stage of its
// own, beside havoc and CmpLog.

#include <algorithm>
#include <cstdlib>
#include <string>

#include "conformance/der_tree/mutator.h"
#include "fuzz/engines/sizes.h"
#include "fuzz/mutator/signing.h"

namespace dervish::fuzz {

struct AflMutator {
  conformance::Random random;
  std::size_t max_size;      // The engine tells us a constant, and cuts mutants to its real limit.
  conformance::Mutant last;  // The engine reads these until the next call.
  std::string description;
};

extern "C" {

AflMutator* afl_custom_init(void* /*afl*/, unsigned seed) {
  const char* limit = std::getenv("AFL_INPUT_LEN_MAX");
  return new AflMutator{conformance::Random(seed),
                        limit != nullptr ? std::strtoul(limit, nullptr, 10) : SIZE_MAX};
}

void afl_custom_deinit(AflMutator* mutator) { delete mutator; }

std::size_t afl_custom_fuzz(AflMutator* mutator, std::uint8_t* data, std::size_t size,
                            std::uint8_t** out, std::uint8_t* donor, std::size_t donor_size,
                            std::size_t max_size) {
  max_size = std::min(max_size, mutator->max_size);
  mutator->last = conformance::mutate_der(
      {data, size}, mutator->random.next(),
      {.donor = {donor, donor_size}, .max_size = max_size, .usual_size = usual_size(max_size)});
  mutator->last.bytes =
      signed_again(std::move(mutator->last.bytes), {data, size}, max_size, mutator->random.next());
  // The engine takes a null buffer for an error.
  *out = mutator->last.bytes.empty() ? data : mutator->last.bytes.data();
  return std::min(mutator->last.bytes.size(), max_size);
}

// For the names of the queue's files.
const char* afl_custom_describe(AflMutator* mutator, std::size_t max_length) {
  mutator->description = "der";
  for (const auto edit : mutator->last.edits) (mutator->description += '-') += to_string(edit);
  mutator->description.resize(std::min(mutator->description.size(), max_length));
  return mutator->description.c_str();
}

}  // extern "C"
}  // namespace dervish::fuzz
