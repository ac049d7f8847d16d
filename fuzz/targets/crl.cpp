// Input: a CRL.

#include <dervish/x509/crl.h>

#include "fuzz/harness/properties.h"
#include "fuzz/harness/target.h"

namespace dervish::fuzz {
namespace {

void check_entries(const x509::Crl& crl) {
  for (const x509::CrlEntry& entry : crl.entries) {
    const x509::CrlEntryExtensions extensions = entry.decode_extensions();
    require(!x509::to_string(extensions.reason()).empty(), "every reason has a name");
    // From here on the entries may be another issuer's (RFC 5280 5.3.3).
    if (extensions.certificate_issuer.present()) return;
    const std::optional<x509::CrlEntry> found = crl.find(crl.issuer, entry.serial_number);
    require(found && found->serial_number == entry.serial_number,
            "a listed serial number is found");
  }
}

void check(Bytes input) {
  if (check_lint(input, x509::ObjectType::kCrl, Choices(input))) check_reencodes(input);

  const x509::ObjectType guess = x509::guess_type(input);
  const Result<x509::Crl> crl = x509::parse_crl(input);
  if (!crl) return check_finding(crl.error(), input);
  require(crl->intact, "a parsed CRL has all its fields");
  require(guess == x509::ObjectType::kCrl, "a CRL is told from a certificate");
  check_entries(*crl);
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
