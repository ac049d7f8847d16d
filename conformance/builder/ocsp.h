#pragma once

// OCSP responses before they are signed. As in objects.h, each field is DER and is written as it
// is. What is left out follows the chain, so a change to a CA's name or key leaves a response
// whole.

#include <cstddef>
#include <optional>
#include <vector>

#include "conformance/builder/objects.h"

namespace dervish::conformance::build {

struct Chain;

// The alternatives of CertStatus.
Der good_status();
Der revoked_status(std::int64_t since, std::optional<x509::CrlReason> reason = {});
Der unknown_status();

Extension ocsp_nonce(Bytes nonce);

// A flawless delegated responder, with ocsp-nocheck.
Certificate ocsp_responder(unsigned number = 60);

// A SingleResponse: "good" at first, from a day before kNow to six days after it.
struct OcspAnswer {
  explicit OcspAnswer(std::size_t subject_position = 0);

  std::size_t position;  // Of the certificate that it is about; 0 is the leaf.
  crypto::Hash hash = crypto::Hash::kSha1;
  std::optional<Der> hash_algorithm;
  std::optional<Der> name_hash;
  std::optional<Der> key_hash;
  std::optional<Der> serial;
  Der status;
  Der this_update;
  Der next_update;  // Without its [0].
  Extensions extensions;

  [[nodiscard]] Der cert_id(const Chain& chain) const;
};

// Flawless at first: the CA says that one certificate is good. Signed::issuer is the responder's
// name, and Signed::tbs_algorithm has no place in it.
struct OcspResponse : Signed {
  explicit OcspResponse(std::size_t subject_position = 0);

  // The CA is whoever issues the certificate at this position.
  std::size_t position;
  Der status;
  Der type;  // Empty leaves out responseBytes.
  // It signs in the CA's place, and the CA issues it.
  std::optional<Certificate> delegate;
  bool includes_delegate = true;
  bool by_key = false;
  std::optional<Der> responder_id;
  Der produced_at;
  std::vector<OcspAnswer> answers;
  std::vector<Certificate> other_certs;  // After the delegate. The CA issues these too.
  std::optional<Der> raw_certs;          // Replaces the whole [0].

  OcspAnswer& answer() { return answers.at(0); }
  [[nodiscard]] Der responder(const Chain& chain) const;
  [[nodiscard]] Der encode(const Chain& chain) const;
};

}  // namespace dervish::conformance::build
