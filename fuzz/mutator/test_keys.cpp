// dervish_sign() for the seeds that `dervish export` writes, nearly all of which a P-256 test key
// has signed.

#include <algorithm>
#include <map>

#include "conformance/builder/keys.h"
#include "fuzz/mutator/dervish-mutator.h"

namespace {

using dervish::conformance::build::Key;
using dervish::conformance::build::KeyKind;

// The one that its authorityKeyIdentifier names, or else that of the usual intermediate.
Key signer_of(dervish::Bytes signed_part) {
  static const auto kSigners = [] {
    std::map<std::string_view, Key> all;
    for (unsigned index = 0; index < dervish::conformance::build::kKnownP256Keys; ++index) {
      const Key key{KeyKind::kP256, index};
      all.emplace(as_text(dervish::Bytes(key.identifier())), key);
    }
    return all;
  }();
  constexpr std::string_view kKeyIdentifier = "\x80\x14";
  const std::string_view text = as_text(signed_part);
  for (std::size_t at = 0; (at = text.find(kKeyIdentifier, at)) != std::string_view::npos;) {
    at += kKeyIdentifier.size();
    const auto found = kSigners.find(text.substr(at, kSigners.begin()->first.size()));
    if (found != kSigners.end()) return found->second;
  }
  return {KeyKind::kP256, 2};
}

}  // namespace

size_t dervish_sign(const uint8_t* signed_part, size_t size, uint8_t* signature, size_t room) {
  const dervish::Bytes message(signed_part, size);
  const dervish::Buffer made = signer_of(message).sign(message, {.is_quick = true});
  if (made.size() > room) return 0;
  std::ranges::copy(made, signature);
  return made.size();
}
