#pragma once

#include <cstddef>
#include <optional>

#include "conformance/input/objects.h"

namespace dervish::conformance {

// Which certificate of a chain file is its end: the first, unless that is a CA which issued another
// one there, as in a chain that is written from the root down. Nothing if there is no certificate.
std::optional<std::size_t> find_target(const InputFile& file);

}  // namespace dervish::conformance
