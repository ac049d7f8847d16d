#include "conformance/suites/compress.h"

#include <lzma.h>

#include <new>

#include <dervish/bytes.h>

namespace dervish::conformance {

std::string compress(std::string_view text) {
  constexpr std::uint32_t kPreset = 1;
  Buffer packed(lzma_stream_buffer_bound(text.size()));
  std::size_t size = 0;
  // With this much room, only a lack of memory can stop it.
  if (lzma_easy_buffer_encode(kPreset, LZMA_CHECK_CRC32, nullptr, as_bytes(text).data(),
                              text.size(), packed.data(), &size, packed.size()) != LZMA_OK)
    throw std::bad_alloc();
  return std::string(as_text(Bytes(packed).take(size)));
}

}  // namespace dervish::conformance
