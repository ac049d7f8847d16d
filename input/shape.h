#pragma once

#include <optional>
#include <string_view>

#include "input/ber.h"

namespace dervish::input {

// No value of fewer bytes is taken for part of a key.
inline constexpr std::size_t kShortestSecret = 16;

// What an encoding is meant to be, however faulty or short it is.
enum class Shape {
  kUnknown,
  kCertificate,
  kCrl,
  kLikeCertificate,  // These two are too damaged to be sure of, and give way to a PEM label.
  kLikeCrl,
  kSignedData,
  kCertificateList,  // A PkiPath or a cross-certificate pair.
  kWindowsStore,
  kUnsignedCertificate,
  kUnsignedCrl,
  kOtherPkcs7,
  kRequest,
  kAttributeCertificate,
  kOcspRequest,
  kOcspResponse,
  kPkcs12,
  kJavaKeyStore,
  kGzip,
  kZip,
  kOtherCompressed,
  kPrivateKey,
  kPublicKey,
  kParameters,
};

Shape shape_of(const ber::Element& element);

// The same for bytes that may not be ASN.1 at all.
Shape shape_at_start(Bytes bytes);

// Of the files that are not ASN.1, by their signatures.
Shape shape_of_file(Bytes bytes);

// What a PEM label promises.
Shape shape_of_label(std::string_view label);

constexpr bool is_doubtful(Shape shape) {
  return shape == Shape::kLikeCertificate || shape == Shape::kLikeCrl;
}

// Whether it is handed to the library.
constexpr bool may_be_object(Shape shape) {
  return shape == Shape::kCertificate || shape == Shape::kCrl || is_doubtful(shape) ||
         shape == Shape::kUnknown;
}

// Whether it is surely a certificate, CRL or OCSP response, or a bundle of them.
constexpr bool holds_objects(Shape shape) {
  return shape == Shape::kCertificate || shape == Shape::kCrl || shape == Shape::kSignedData ||
         shape == Shape::kCertificateList || shape == Shape::kOcspResponse;
}

// Whether it can be passed over with no fear that it holds a certificate or a revocation.
constexpr bool is_harmless(Shape shape) {
  return shape == Shape::kPrivateKey || shape == Shape::kPublicKey || shape == Shape::kParameters ||
         shape == Shape::kRequest || shape == Shape::kOcspRequest;
}

// Text may well begin with "0", a SEQUENCE's tag, but lacks the tags of INTEGER and OID.
bool looks_binary(Bytes bytes);

// A SEQUENCE whose first length octet no text would have, or with bytes that no text has.
bool looks_like_sequence(Bytes bytes);

// Whether all that a signed object has is there, down to its signature.
bool has_three_parts(const ber::Element& element);

// A certificate in [0] or [1], as a cross-certificate pair has them.
bool is_tagged_certificate(const ber::Element& element);

// Where the first certificate or CRL starts among other bytes; their size if none does.
std::size_t find_signed_object(Bytes bytes);

// Where the first UTCTime or GeneralizedTime stands. Certificates and CRLs have them; keys do not.
std::optional<std::size_t> find_time(Bytes bytes);

// With its article: "a certificate request (PKCS #10)".
std::string_view describe(Shape shape);

}  // namespace dervish::input
