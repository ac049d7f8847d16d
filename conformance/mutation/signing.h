#pragma once

// Signing edited objects again. Test keys are known by their public halves and sign
// deterministically, so a case needs no record of who signed what.

#include <optional>

#include "conformance/builder/keys.h"
#include "conformance/case.h"

namespace dervish::conformance::mutation {

using build::Signer;

// A key that no certificate has, for signatures that must not verify.
inline constexpr build::Key kStranger{build::KeyKind::kP256, 99};

// The TBSCertificate, TBSCertList or ResponseData, however it is framed.
Bytes tbs_of(Bytes object);

// The test key that a certificate is for.
std::optional<build::Key> key_of(Bytes certificate);

// The test key, of those in the case's certificates, whose signature the object bears.
std::optional<Signer> signer_of(const Case& test_case, path::Source source);

// The same for a certificate that a response includes.
std::optional<Signer> signer_of_included(const Case& test_case, Bytes certificate);

// The object with a good signature value. Nothing else in it changes but enclosing lengths.
Buffer signed_by(Bytes object, const Signer& signer);

// `edited`, in which each included certificate that has changed is signed by whoever signed the one
// in its place. Other objects than responses include none.
Buffer with_certs_signed(const Case& test_case, path::Source source, Buffer edited);

// Has the responses follow the certificates that were edited in their places: the hashes of names
// and keys, and the signatures of keys that were replaced.
void update_responses(const Case& before, Case& after);

// Puts `edited` in the object's place. If its signed part has changed, whoever signed the old one
// signs it; a signature that was bad stays bad.
void replace_object(Case& test_case, path::Source source, Buffer edited);

// Replaces an element wherever a signed part has it, and signs again in the same way.
void replace_everywhere(Case& test_case, Bytes element, Bytes replacement);

// Has each object signed by the certificate that it names as its issuer, where that has a test key.
void sign_by_names(Case& test_case);

// Has whoever signed the object, or else the issuer that it names, sign it with the key's usual
// algorithm, and say so in both places.
void sign_plainly(Case& test_case, path::Source source);

// Makes a certificate that has a test key its own issuer and signer.
void sign_by_itself(Case& test_case, path::Source source);

// Gives the certificate, and those with the same key, a P-256 test key that the case does not have
// yet. That key signs what the old one had signed.
void replace_key(Case& test_case, path::Source source);

// Whether some certificate cannot be signed again, since its issuer's key is not a test key.
bool has_foreign_issuer(const Case& test_case);

// The case under P-256 test keys, one for each key that it had. What a key had signed, its
// replacement signs; kStranger signs the rest. Objects that cannot be read stay as they are.
Case rekey(const Case& test_case);

}  // namespace dervish::conformance::mutation
