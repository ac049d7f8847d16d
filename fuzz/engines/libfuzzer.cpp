// The tree mutator as libFuzzer's custom mutator and crossover.

#include <algorithm>

#include "conformance/der_tree/mutator.h"
#include "fuzz/engines/sizes.h"
#include "fuzz/harness/target.h"
#include "fuzz/mutator/signing.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace dervish::fuzz {
namespace {

using conformance::DerTree;

// The engine knows the dictionary, and the strings that the target has compared its input with.
void mutate_octets(Buffer& content) {
  constexpr std::size_t kRoom = 32;
  const std::size_t size = content.size();
  content.resize(size + kRoom);
  content.resize(LLVMFuzzerMutate(content.data(), size, content.size()));
}

// Text, such as PEM, has no tree to edit.
bool looks_like_der(Bytes input) {
  return !input.empty() &&
         (input[0] == 0x30 || (input.size() > 1 && input[1] < 0x20) || input[0] >= 0x80);
}

std::size_t hand_over(Buffer mutant, Bytes input, std::uint8_t* out, std::size_t max_size,
                      unsigned seed) {
  const Buffer result = signed_again(std::move(mutant), input, max_size, seed);
  const Bytes fitting = Bytes(result).take(max_size);
  std::copy(fitting.begin(), fitting.end(), out);
  return fitting.size();
}

// The engine stacks several calls before it goes back to the corpus, so each call edits little.
Buffer mutate(Bytes input, Bytes donor, std::size_t max_size, unsigned seed) {
  return conformance::mutate_der(input, seed,
                                 {.donor = donor,
                                  .max_size = max_size,
                                  .usual_size = usual_size(max_size),
                                  .max_edits = 1,
                                  .mutate_octets = mutate_octets})
      .bytes;
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t max_size, unsigned seed) {
  sampling = true;
  const Bytes input(data, size);
  if (conformance::Random(~seed).below(16) < (looks_like_der(input) ? 1 : 14)) {
    return LLVMFuzzerMutate(data, size, max_size);
  }
  return hand_over(mutate(input, {}, max_size, seed), input, data, max_size, seed);
}

extern "C" std::size_t LLVMFuzzerCustomCrossOver(const std::uint8_t* data, std::size_t size,
                                                 const std::uint8_t* other, std::size_t other_size,
                                                 std::uint8_t* out, std::size_t max_size,
                                                 unsigned seed) {
  const Bytes input(data, size);
  const Bytes donor(other, other_size);
  conformance::Random random(~seed);
  // With nothing from us, the engine draws again.
  if (!looks_like_der(input)) return 0;
  if (random.one_in(2))
    return hand_over(mutate(input, donor, max_size, seed), input, out, max_size, seed);
  DerTree tree(input);
  apply_edit(conformance::TreeEdit::kSplice, tree, random, {.donor = donor, .max_size = max_size});
  return hand_over(std::move(tree).take(), input, out, max_size, seed);
}

}  // namespace dervish::fuzz
