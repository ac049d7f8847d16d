#include "conformance/suites/decompress.h"

#define ZLIB_CONST
#include <lzma.h>
#include <zlib.h>

#include <array>

#include <dervish/bytes.h>

#include "support/owned.h"

namespace dervish::conformance {
namespace {

using Block = std::array<std::uint8_t, 1 << 16>;
constexpr const char* kTooLarge = "unpacks to more than 1 GiB";

support::Fallible<std::string> unpack_xz(Bytes packed) {
  lzma_stream stream{};
  const support::Owned<lzma_stream, lzma_end> guard(&stream);
  lzma_ret status = lzma_stream_decoder(&stream, kLargestSuite, LZMA_CONCATENATED);
  stream.next_in = packed.data();
  stream.avail_in = packed.size();
  std::string text;
  Block block;
  while (status == LZMA_OK) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    status = lzma_code(&stream, LZMA_FINISH);
    text += as_text(Bytes(block).take(block.size() - stream.avail_out));
    if (text.size() > kLargestSuite) return support::failure(kTooLarge);
  }
  if (status != LZMA_STREAM_END) return support::failure("the xz stream is damaged or cut off");
  return text;
}

support::Fallible<std::string> unpack_gzip(Bytes packed) {
  constexpr int kWithGzipHeader = 16;
  if (packed.size() > kLargestSuite) return support::failure(kTooLarge);
  z_stream stream{};
  const support::Owned<z_stream, inflateEnd> guard(&stream);
  int status = inflateInit2(&stream, kWithGzipHeader + MAX_WBITS);
  stream.next_in = packed.data();
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string text;
  Block block;
  while (status == Z_OK) {
    stream.next_out = block.data();
    stream.avail_out = static_cast<uInt>(block.size());
    status = inflate(&stream, Z_NO_FLUSH);
    text += as_text(Bytes(block).take(block.size() - stream.avail_out));
    if (text.size() > kLargestSuite) return support::failure(kTooLarge);
    // A file may have several members, end to end (RFC 1952 section 2.2).
    if (status == Z_STREAM_END && stream.avail_in != 0) status = inflateReset(&stream);
  }
  if (status != Z_STREAM_END) return support::failure("the gzip stream is damaged or cut off");
  return text;
}

}  // namespace

support::Fallible<std::string> decompress(std::string contents) {
  if (contents.starts_with("\3757zXZ")) return unpack_xz(as_bytes(contents));
  if (contents.starts_with("\x1f\x8b")) return unpack_gzip(as_bytes(contents));
  return contents;
}

}  // namespace dervish::conformance
