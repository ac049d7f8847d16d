#include "printing/words.h"

#include <array>

#include <fmt/format.h>

#include <dervish/x509/certificate.h>
#include <dervish/x509/ocsp.h>

#include "input/ber.h"

namespace dervish::printing {

std::string name_in(Bytes der, x509::ObjectType type) {
  Diagnostics ignored;
  if (type == x509::ObjectType::kOcspResponse) {
    const x509::OcspResponse response = x509::decode_ocsp_response(der, ignored);
    const Bytes key = response.responder_key_hash.content().take(20);
    return key.empty() ? to_string(response.responder_name) : "the key " + to_hex(key);
  }
  if (type != x509::ObjectType::kCrl) {
    return to_string(x509::decode_certificate(der, ignored).subject);
  }
  // Decoding the CRL would read all of its entries.
  const std::vector<input::ber::Element> fields = input::ber::read(der).first_child().children(3);
  der::Reader in(fields[fields[0].tag == tags::kInteger ? 2 : 1].whole, &ignored);
  return to_string(x509::Name::read(in, "issuer"));
}

std::string_view noun_of(x509::ObjectType type) {
  constexpr std::array kNouns{"certificate", "CRL", "ASN.1 value", "OCSP response"};
  return kNouns.at(static_cast<std::size_t>(type));
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace dervish::printing
