#pragma once

#include <dervish/bytes.h>
#include <string>
#include <string_view>

namespace dervish::conformance {

// The values are xz's presets.
enum class Packing : std::uint8_t { kQuick = 1, kTight = 6 };

// As xz. decompress() undoes it.
std::string compress(std::string_view text, Packing packing = Packing::kQuick);

// In zlib's format, which browsers can unpack.
Buffer deflate(std::string_view text);

}  // namespace dervish::conformance
