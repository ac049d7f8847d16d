#include "conformance/mutation/flawless.h"

#include <algorithm>

#include <dervish/der/time.h>
#include <dervish/x509/certificate.h>

#include "conformance/builder/names.h"
#include "conformance/builder/objects.h"
#include "conformance/der_tree/tree.h"
#include "conformance/mutation/signing.h"
#include "conformance/mutation/variations/parts.h"
#include "input/ber.h"
#include "support/der_tags.h"

namespace dervish::conformance::mutation {
namespace {

using namespace build;
using path::Role;
using path::Source;

// What the objects that a certificate issues say of it.
struct Identity {
  Der subject = named("Test Subject");
  Buffer key_id;
  Key key = kStranger;

  Identity() = default;
  explicit Identity(Bytes encoded) : key(key_of(encoded).value_or(kStranger)) {
    const Buffer framed = reframed(encoded);
    Diagnostics ignored;
    const x509::Certificate certificate = x509::decode_certificate(framed, ignored);
    if (!certificate.subject.empty()) subject = certificate.subject.whole().copy();
    const auto& own_id = certificate.subject_key_identifier;
    key_id = own_id ? own_id->content().copy() : key.identifier();
  }
};

// Shrinking asks again after each step, and a step leaves most objects as they were.
Identity identity_of(const Buffer& certificate) {
  constexpr std::size_t kMostKept = 32;
  thread_local std::vector<std::pair<Buffer, Identity>> recent;
  for (const auto& [encoded, identity] : recent) {
    if (encoded == certificate) return identity;
  }
  if (recent.size() == kMostKept) recent.clear();
  return recent.emplace_back(certificate, Identity(certificate)).second;
}

Identity issuer_of(const Case& test_case, Source source) {
  const std::optional<Signer> signer = signer_of(test_case, source);
  // With a bad signature, an object is taken to be from the next certificate up.
  std::optional<Source> found;
  for (const Source each : test_case.sources()) {
    if (!is_certificate(each.role) || (each == source && source.role != Role::kAnchor)) continue;
    if (signer && key_of(test_case.object(each)) == signer->key) {
      return identity_of(test_case.object(each));
    }
    if (!found && each.role > Role::kTarget &&
        (each.role > source.role || source.role > Role::kIntermediate)) {
      found = each;
    }
  }
  return identity_of(
      test_case.object(source.role == Role::kAnchor ? source : found.value_or(source)));
}

// It says "good" of the certificate that the old one is about. Without a chain it stays as it is.
Buffer flawless_response(const Case& test_case, Source source, bool is_delegated) {
  Case bare = test_case;
  bare.ocsp_responses.clear();
  const std::optional<Chain> chain = chain_of(bare);
  const Buffer& old = test_case.object(source);
  if (!chain) return old;
  std::size_t position = chain->intermediates.size();
  while (position > 0 &&
         as_text(old).find(as_text(chain->at(position).serial)) == std::string::npos)
    --position;
  OcspResponse made = new_response(*chain, position);
  if (is_delegated) made.delegate = new_responder(*chain, 60);
  return made.encode(*chain);
}

Buffer framed_as_der(const input::ber::Element& element, unsigned depth) {
  std::uint8_t tag = element.tag;
  if ((tag & tags::kNumberMask) == tags::kNumberMask) {
    Bytes number = element.whole.drop(1);
    while (!number.empty() && number[0] == 0x80) number = number.drop(1);
    if (number.empty() || number[0] >= tags::kNumberMask) return element.whole.copy();
    tag = static_cast<std::uint8_t>((tag & ~tags::kNumberMask) | number[0]);
  }
  if ((tag & tags::kConstructed) == 0 || depth == DerTree::kMaxDepth) {
    return encode_element(tag, element.contents);
  }
  const bool string = tag < 0x40 && tag != tags::kSequence && tag != tags::kSet;
  // Each piece of a BIT STRING opens with a count of unused bits, and the last one's is the
  // whole's.
  const bool bits = tag == (tags::kBitString | tags::kConstructed);
  Buffer content(bits ? 1 : 0);
  for (Bytes rest = element.contents; !rest.empty();) {
    const input::ber::Element child = input::ber::read(rest);
    if (!child.present() || child.tag == 0) break;
    const Buffer framed = framed_as_der(child, depth + 1);
    const Bytes piece = string ? input::ber::read(framed).contents : Bytes(framed);
    if (bits && !piece.empty()) content[0] = piece[0];
    append(content, piece.drop(bits ? 1 : 0));
    rest = rest.drop(child.whole.size());
  }
  return encode_element(string ? static_cast<std::uint8_t>(tag ^ tags::kConstructed) : tag,
                        content);
}

}  // namespace

Buffer flawless_object(const Case& test_case, Source source, std::size_t form) {
  if (source.role == Role::kOcspResponse) return flawless_response(test_case, source, form != 0);
  const Identity issuer = issuer_of(test_case, source);
  constexpr std::int64_t kYear = 365 * kDay;
  constexpr std::int64_t kFarAhead = der::kYear2050 * 100;  // Still a year of four digits.
  const std::int64_t now =
      std::clamp<std::int64_t>(*test_case.options.time, der::kYear1950 + kYear, kFarAhead);
  const auto issue = [&issuer](auto object) {
    object.issuer = issuer.subject;
    object.signer = issuer.key;
    object.extensions.set(authority_key_id(issuer.key_id));
    return object.encode({});
  };
  if (source.role == Role::kCrl) {
    Crl crl;
    crl.this_update = moment(now - 7 * kDay);
    crl.next_update = moment(now + 7 * kDay);
    return issue(crl);
  }
  const Identity own = identity_of(test_case.object(source));
  Certificate made = source.role == Role::kTarget ? Certificate::end_entity({}, own.key.index)
                                                  : Certificate::authority({}, own.key.index);
  made.subject = own.subject;
  // The target signs nothing, so it can have the plainest kind of key.
  if (source.role != Role::kTarget) made.key = own.key;
  made.not_before = moment(now - kYear);
  made.not_after = moment(now + kYear);
  made.extensions.set(subject_key_id(own.key_id));
  if (source.role == Role::kTarget)
    made.extensions.add(subject_alt_name({dns_name("leaf.example.com")}));
  return issue(made);
}

Buffer reframed(Bytes element) { return framed_as_der(input::ber::read(element), 0); }

Buffer plain_element(std::uint8_t tag, std::int64_t time) {
  using namespace tags;
  switch (tag) {
    case kBoolean:
      return boolean(true);
    case kInteger:
    case kEnumerated:
      return encode_element(tag, hex("01"));
    case kUtcTime:
    case kGeneralizedTime:
      return moment(std::clamp<std::int64_t>(time - kDay, 0, der::kYear2050));
    case kIa5String:
      return ia5("a");
    case kContext | 2:
      return dns_name("a.example");
    case kUtf8String:
    case kPrintableString:
    case kTeletexString:
    case kBmpString:
    case kUniversalString:
    case kNumericString:
    case kVisibleString:
      return printable("ZZ");
    default:
      return {};
  }
}

}  // namespace dervish::conformance::mutation
