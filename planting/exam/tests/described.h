#pragma once

#include <stdexcept>
#include <string>

#include "planting/exam/bug.h"

namespace dervish::planting::exam {

// The first bug of seed 1 that has this description.
inline Bug described(const std::string& description, Scope scope = Scope::kCertificates) {
  for (std::uint64_t number = 0; number < 2'000'000; ++number) {
    Bug bug(1, number, scope);
    if (bug.description() == description) return bug;
  }
  throw std::runtime_error("no bug is described as: " + description);
}

}  // namespace dervish::planting::exam
