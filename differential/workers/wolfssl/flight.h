#pragma once

#include <span>

#include <dervish/bytes.h>

namespace dervish::worker {

// What a TLS 1.2 server sends up to and including its certificates, as records (RFC 5246 7.4). No
// private key has been needed by then. An OCSP response, if there is one, is stapled (RFC 6066 8).
Buffer server_flight(std::span<const Bytes> certificates, const Buffer* staple);

}  // namespace dervish::worker
