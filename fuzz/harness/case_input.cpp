#include "fuzz/harness/case_input.h"

#include <algorithm>
#include <array>

#include <dervish/der/reader.h>
#include <dervish/der/writer.h>

#include "fuzz/harness/properties.h"

namespace dervish::fuzz {
namespace {

using conformance::Case;
using path::Limits;
using path::Options;

// The numbers are in the corpus: add at the end.
enum Option : std::uint8_t {
  kTime,
  kProfileBits,
  kSwitchBits,
  kKeyUsage,
  kPeerName,
  kDepth,
  kFirstList,
  kFirstLimit = kFirstList + 5,
  kLaterProfileBits = 100,  // Inputs have stray bits in kProfileBits, which have to stay unused.
  kOcspMaxAge,
  kOcspNonce,
  kEveryCrlCounts,
};

constexpr auto kObjects = conformance::kObjectLists;
constexpr std::array kSwitches{
    &Options::anchor_constraints, &Options::initial_policy_mapping_inhibit,
    &Options::initial_explicit_policy, &Options::initial_any_policy_inhibit, &Options::use_deltas};
constexpr unsigned kVerifierBit = 1U << kSwitches.size();
constexpr unsigned kLeafBit = kVerifierBit << 1;
constexpr unsigned kChainBit = kVerifierBit << 2;

struct List {
  std::vector<Buffer> Options::*entries;
  bool of_oids;
};
constexpr std::array<List, kFirstLimit - kFirstList> kLists{{
    {&Options::initial_policy_set, true},
    {&Options::purposes, true},
    {&Options::signature_algorithms, true},
    {&Options::initial_permitted_subtrees, false},
    {&Options::initial_excluded_subtrees, false},
}};
constexpr std::array kLimits{&Limits::pool_size,        &Limits::path_length,
                             &Limits::search_steps,     &Limits::signature_checks,
                             &Limits::name_comparisons, &Limits::policy_work,
                             &Limits::crl_signers};

constexpr std::int64_t kDefaultTime = 1'700'000'000;

std::size_t count_of(const der::Element& value) {
  return static_cast<std::size_t>(std::max<std::int64_t>(der::Integer{value}.clamped(), 0));
}

void read_switches(unsigned bits, Options& options) {
  for (std::size_t i = 0; i < kSwitches.size(); ++i) options.*kSwitches[i] = (bits >> i & 1) != 0;
  options.strictness = (bits & kVerifierBit) != 0 ? Strictness::kVerifier : Strictness::kStrict;
  options.revocation = (bits & kChainBit) != 0  ? path::Revocation::kChain
                       : (bits & kLeafBit) != 0 ? path::Revocation::kLeaf
                                                : path::Revocation::kOff;
}

unsigned switches_of(const Options& options) {
  unsigned bits = 0;
  for (std::size_t i = 0; i < kSwitches.size(); ++i) bits |= options.*kSwitches[i] ? 1U << i : 0;
  if (options.strictness == Strictness::kVerifier) bits |= kVerifierBit;
  if (options.revocation == path::Revocation::kLeaf) bits |= kLeafBit;
  if (options.revocation == path::Revocation::kChain) bits |= kChainBit;
  return bits;
}

void read_option(std::uint64_t number, const der::Element& value, Options& options) {
  if (number == kTime) {
    options.time = der::Integer{value}.clamped();
  } else if (number == kProfileBits || number == kLaterProfileBits) {
    for (std::size_t i = 0; i < kProfiles.size(); ++i) {
      if ((i < kFirstProfiles) != (number == kProfileBits)) continue;
      if (der::BitString{value}.test(i)) options.profiles.add(kProfiles[i]);
    }
  } else if (number == kSwitchBits) {
    read_switches(der::BitString{value}.mask(), options);
  } else if (number == kKeyUsage) {
    options.key_usage = der::BitString{value}.mask();
  } else if (number == kPeerName) {
    const auto form = static_cast<x509::NameForm>(value.tag().number() % x509::kNameFormCount);
    options.peer_names.push_back({form, std::string(value.text())});
  } else if (number == kDepth) {
    options.max_chain_depth = count_of(value);
  } else if (number == kOcspMaxAge) {
    options.ocsp_max_age = count_of(value);
  } else if (number == kOcspNonce) {
    options.ocsp_nonce = value.content().copy();
  } else if (number == kEveryCrlCounts) {
    options.every_crl_counts = true;
  } else if (number < kFirstLimit) {
    const List& list = kLists[number - kFirstList];
    (options.*list.entries).push_back((list.of_oids ? value.content() : value.whole()).copy());
  } else if (number < kFirstLimit + kLimits.size()) {
    // Only ever lowered: the limits are what bounds an input's running time.
    std::size_t& limit = options.limits.*kLimits[number - kFirstLimit];
    limit = std::min(limit, count_of(value));
  }
}

void write_options(const Options& options, der::Writer& out) {
  const auto option = [&out](std::size_t number, auto write_value) {
    out.nested({der::TagClass::kApplication, true, number}, write_value);
  };
  const auto count = [&](std::size_t number, std::size_t value) {
    option(number, [&] { out.integer(static_cast<std::int64_t>(value)); });
  };
  unsigned profiles = 0;
  for (std::size_t i = 0; i < kProfiles.size(); ++i) {
    profiles |= options.profiles.has(kProfiles[i]) ? 1U << i : 0;
  }
  option(kTime, [&] { out.integer(options.time.value_or(kDefaultTime)); });
  const unsigned later = profiles >> kFirstProfiles << kFirstProfiles;
  option(kProfileBits, [&] { out.named_bits(profiles - later); });
  if (later != 0) option(kLaterProfileBits, [&] { out.named_bits(later); });
  option(kSwitchBits, [&] { out.named_bits(switches_of(options)); });
  if (options.key_usage != 0) option(kKeyUsage, [&] { out.named_bits(options.key_usage); });
  for (const path::PeerName& name : options.peer_names) {
    const der::Tag tag = der::context(static_cast<std::uint64_t>(name.form));
    option(kPeerName, [&] { out.element(tag, as_bytes(name.value)); });
  }
  if (options.max_chain_depth) count(kDepth, *options.max_chain_depth);
  if (options.ocsp_max_age != Options{}.ocsp_max_age) count(kOcspMaxAge, options.ocsp_max_age);
  if (options.ocsp_nonce)
    option(kOcspNonce, [&] { out.element(der::kOctetString, *options.ocsp_nonce); });
  if (options.every_crl_counts) count(kEveryCrlCounts, 1);
  for (std::size_t i = 0; i < kLists.size(); ++i) {
    for (const Buffer& entry : options.*kLists[i].entries) {
      option(kFirstList + i, [&] { kLists[i].of_oids ? out.oid(entry) : out.raw(entry); });
    }
  }
  for (std::size_t i = 0; i < kLimits.size(); ++i) {
    const std::size_t limit = options.limits.*kLimits[i];
    if (limit != Limits{}.*kLimits[i]) count(kFirstLimit + i, limit);
  }
}

}  // namespace

Case read_case(Bytes input) {
  Case test_case;
  test_case.options.time = kDefaultTime;
  for (der::Reader in(input, nullptr); !in.done();) {
    const der::Element part = in.element(der::kItem);
    if (!part) break;
    const std::uint64_t number = part.tag().number();
    if (part.tag().tag_class() == der::TagClass::kApplication) {
      const der::Element value = der::Reader(part.content(), nullptr).element(der::kInner);
      if (value) read_option(number, value, test_case.options);
    } else if (number == 0) {
      test_case.target = part.content().copy();
    } else if (number <= kObjects.size()) {
      // Each in an allocation of its own, so that a sanitizer sees a read past its end.
      (test_case.*kObjects[number - 1]).push_back(part.content().copy());
    }
  }
  return test_case;
}

Buffer write_case(const Case& test_case) {
  der::Writer out;
  write_options(test_case.options, out);
  if (!test_case.target.empty()) out.element(der::context_constructed(0), test_case.target);
  for (std::size_t i = 0; i < kObjects.size(); ++i) {
    for (const Buffer& object : test_case.*kObjects[i]) {
      out.element(der::context_constructed(i + 1), object);
    }
  }
  return out.take();
}

}  // namespace dervish::fuzz
