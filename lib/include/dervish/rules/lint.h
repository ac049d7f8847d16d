#pragma once

#include <vector>

#include <dervish/bytes.h>
#include <dervish/catalogue.h>
#include <dervish/crypto/verifier.h>
#include <dervish/diagnostics.h>
#include <dervish/finding.h>
#include <dervish/x509/fields.h>

namespace dervish {

// Every finding that one object shows on its own, in the order of their offsets. Where the
// structure is broken, the rules that would need the unread part are not applied. The verifier is
// asked only whether a certificate is self-signed.
std::vector<Finding> lint(Bytes input, x509::ObjectType type, ProfileSet profiles = {},
                          const crypto::Verifier& verifier = crypto::libcrypto());

// The same rules and places in no set order, without the cost of field names and messages.
void find_faults(Bytes input, x509::ObjectType type, ProfileSet profiles,
                 const crypto::Verifier& verifier, Diagnostics& log);

inline std::vector<Finding> lint(Bytes input, ProfileSet profiles = {}) {
  return lint(input, x509::guess_type(input), profiles);
}

}  // namespace dervish
