#include "differential/workers/wolfssl/flight.h"

#include <algorithm>

namespace dervish::worker {
namespace {

void add_sized(Buffer& out, int length_octets, Bytes contents) {
  while (length_octets-- > 0) {
    out.push_back(static_cast<std::uint8_t>(contents.size() >> (8 * length_octets)));
  }
  out.insert(out.end(), contents.begin(), contents.end());
}

void add_message(Buffer& records, std::uint8_t type, Bytes body) {
  constexpr std::size_t kLargestRecord = 1 << 14;
  Buffer message{type};
  add_sized(message, 3, body);
  for (std::size_t at = 0; at < message.size(); at += kLargestRecord) {
    records.insert(records.end(), {22, 3, 3});  // A handshake record of TLS 1.2.
    add_sized(records, 2,
              Bytes(message).subspan(at, std::min(kLargestRecord, message.size() - at)));
  }
}

}  // namespace

Buffer server_flight(std::span<const Bytes> certificates, const Buffer* staple) {
  constexpr std::uint8_t kServerHello = 2;
  constexpr std::uint8_t kCertificate = 11;
  constexpr std::uint8_t kCertificateStatus = 22;
  Buffer hello{3, 3};
  hello.resize(hello.size() + 32, 1);             // The random.
  hello.insert(hello.end(), {0, 0xc0, 0x2b, 0});  // No session, ECDHE, no compression.
  if (staple != nullptr) add_sized(hello, 2, Buffer{0, 5, 0, 0});  // An empty status_request.
  Buffer entries;
  for (const Bytes der : certificates) add_sized(entries, 3, der);
  Buffer list;
  add_sized(list, 3, entries);

  Buffer records;
  add_message(records, kServerHello, hello);
  add_message(records, kCertificate, list);
  if (staple != nullptr) {
    Buffer status{1};  // Of the type ocsp.
    add_sized(status, 3, *staple);
    add_message(records, kCertificateStatus, status);
  }
  return records;
}

}  // namespace dervish::worker
