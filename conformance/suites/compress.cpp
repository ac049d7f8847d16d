#include "conformance/suites/compress.h"

#include <lzma.h>

#include <new>

#include <dervish/bytes.h>
#define ZLIB_CONST
#include <zlib.h>

namespace dervish::conformance {

std::string compress(std::string_view text, Packing packing) {
  Buffer packed(lzma_stream_buffer_bound(text.size()));
  std::size_t size = 0;
  // With this much room, only a lack of memory can stop it.
  if (lzma_easy_buffer_encode(static_cast<std::uint32_t>(packing), LZMA_CHECK_CRC32, nullptr,
                              as_bytes(text).data(), text.size(), packed.data(), &size,
                              packed.size()) != LZMA_OK)
    throw std::bad_alloc();
  return std::string(as_text(Bytes(packed).take(size)));
}

Buffer deflate(std::string_view text) {
  constexpr int kLevel = 4;
  uLongf size = compressBound(text.size());
  Buffer packed(size);
  if (compress2(packed.data(), &size, as_bytes(text).data(), text.size(), kLevel) != Z_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

}  // namespace dervish::conformance
