#pragma once

// Certificates and CRLs before they are signed. Each field is DER and is written as it is, so any
// can be replaced by something wrong; an empty one is left out.

#include <dervish/der/time.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "conformance/builder/der.h"
#include "conformance/builder/extensions.h"
#include "conformance/builder/keys.h"

namespace dervish::conformance::build {

// The time at which everything that is built here is validated: 2026-01-01T00:00:00Z.
inline constexpr std::int64_t kNow = 1'767'225'600;
inline constexpr std::int64_t kDay = der::kSecondsPerDay;

struct Certificate;

// What the two, and an OCSP response, have in common.
struct Signed {
  Der version;  // For a certificate, with its [0].
  // Left out, these two follow the issuing certificate.
  std::optional<Der> issuer;
  std::optional<Key> signer;
  Signing signing;
  // The signed copy, and the other. Left out, both say how the object is really signed.
  std::optional<Der> tbs_algorithm;
  std::optional<Der> outer_algorithm;
  Extensions extensions;
  // In a Chain's case, the objects of a list stand in the order of this, and then as they are
  // given.
  int rank = 0;

  // Hooks, in the order in which they run.
  std::function<void(Der& tbs)> edit_tbs;  // Before signing, so the signature covers the edit.
  std::function<void(Der& bit_string)> edit_signature;
  std::function<void(Der& object)> edit_encoded;

  // Takes the name and key that `authority` has now.
  void issued_by(const Certificate& authority);
  void claim_algorithm(Bytes identifier) { tbs_algorithm = outer_algorithm = identifier.copy(); }
  // Gives it the algorithm and the empty signature of RFC 9925, and no authority key identifier.
  void leave_unsigned();

 protected:
  // The signed part, the algorithm, the signature and then `more`, after the hooks.
  [[nodiscard]] Der sign(Der tbs, Key by, Bytes more = {}) const;
};

struct Certificate : Signed {
  Der serial;
  Der not_before;
  Der not_after;
  Der subject;
  Key key;
  std::optional<Der> public_key_info;  // Left out, that of `key`.
  Der issuer_unique_id;
  Der subject_unique_id;

  // Flawless and valid for a year on either side of kNow. `number` picks a P-256 key and the
  // serial number, so give each certificate of a case its own.
  static Certificate end_entity(std::string_view common_name, unsigned number);
  static Certificate authority(std::string_view common_name, unsigned number);

  // `by` is the issuing certificate, which may be this one.
  [[nodiscard]] Der encode(const Certificate& by) const;
};

struct CrlEntry {
  Der serial;
  Der date;
  Extensions extensions;
};

// Flawless and empty at first, and current for a week on either side of kNow.
struct Crl : Signed {
  explicit Crl(std::size_t covered_position = 0);

  // In a Chain, it is issued by whoever issues the certificate at this position; 0 is the leaf.
  std::size_t position;
  Der this_update;
  Der next_update;
  std::vector<CrlEntry> entries;
  std::optional<Der> raw_entries;  // Replaces the whole list.

  // Adds an entry. The reference is valid until the next one is added.
  CrlEntry& revoke(Bytes serial, std::optional<x509::CrlReason> reason = {});

  [[nodiscard]] Der encode(const Certificate& by) const;
};

}  // namespace dervish::conformance::build
