#pragma once

#include <dervish/bytes.h>

namespace dervish::fuzz {

// Has dervish_sign(), if the program has it, sign each signed part of `mutant` that `original` does
// not have. One mutant in eight is left alone, and so is one that would no longer fit.
Buffer signed_again(Buffer mutant, Bytes original, std::size_t max_size, std::uint64_t seed);

}  // namespace dervish::fuzz
