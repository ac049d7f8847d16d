#include "input/trust.h"

#include <algorithm>

#include <dervish/x509/oids.h>

#include "input/ber.h"

namespace dervish::input {
namespace {

bool names(const ber::Element& list, Bytes purpose) {
  for (Bytes rest = list.contents; !rest.empty();) {
    const ber::Element item = ber::read(rest);
    if (item.contents == purpose || item.contents == oid::kAnyExtendedKeyUsage.bytes()) return true;
    rest = rest.drop(item.whole.size());
  }
  return false;
}

}  // namespace

bool are_trust_settings(Bytes bytes) {
  const ber::Element settings = ber::read(bytes);
  const ber::Element first = settings.first_child();
  const bool is_list = (first.tag == tags::kSequence || first.tag == ber::kContext0) &&
                       (first.contents.empty() || first.first_child().tag == tags::kOid);
  return settings.tag == tags::kSequence && settings.declared_size == bytes.size() &&
         (is_list || first.tag == tags::kUtf8String);
}

bool allow_purposes(Bytes settings, std::span<const Buffer> purposes) {
  ber::Element trusted;
  ber::Element rejected;
  for (const ber::Element& field : ber::read(settings).children(2)) {
    if (field.tag == tags::kSequence) trusted = field;
    if (field.tag == ber::kContext0) rejected = field;
  }
  if (purposes.empty()) {
    return rejected.contents.empty() ||
           (!trusted.contents.empty() && !names(rejected, oid::kAnyExtendedKeyUsage));
  }
  return std::ranges::all_of(purposes, [&](Bytes purpose) {
    return !names(rejected, purpose) && (!trusted.present() || names(trusted, purpose));
  });
}

}  // namespace dervish::input
