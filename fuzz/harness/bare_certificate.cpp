#include "fuzz/harness/bare_certificate.h"

#include <array>

#include <dervish/der/time.h>
#include <dervish/der/writer.h>
#include <dervish/x509/oids.h>

namespace dervish::fuzz {

Buffer bare_certificate(std::string_view issuer, std::string_view subject, Bytes extensions) {
  std::array<std::uint8_t, 64> filler{};
  filler.fill(1);
  der::Writer out;
  const auto algorithm = [&] { out.sequence([&] { out.oid(oid::kEd25519); }); };
  const auto name = [&](std::string_view common_name) {
    out.sequence([&] {
      if (common_name.empty()) return;
      out.nested(der::kSet, [&] {
        out.sequence([&] {
          out.oid(oid::kCommonName);
          out.element(der::kUtf8String, as_bytes(common_name));
        });
      });
    });
  };
  out.sequence([&] {
    out.sequence([&] {
      out.nested(der::context_constructed(0), [&] { out.integer(2); });
      out.integer(1);
      algorithm();
      name(issuer);
      out.sequence([&] {
        out.element(der::kUtcTime, as_bytes("500101000000Z"));
        out.element(der::kGeneralizedTime, as_bytes("99991231235959Z"));
      });
      name(subject);
      out.sequence([&] {
        algorithm();
        out.bit_string(Bytes(filler).take(32));
      });
      if (extensions.empty()) return;
      out.nested(der::context_constructed(3), [&] { out.element(der::kSequence, extensions); });
    });
    algorithm();
    out.bit_string(filler);
  });
  return out.take();
}

}  // namespace dervish::fuzz
