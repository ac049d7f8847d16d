#include "input/shape.h"

#include <algorithm>
#include <array>
#include <utility>

namespace dervish::input {
namespace {

using namespace std::string_view_literals;
using ber::Element;

// 1.2.840.113549.1.7, the arc of PKCS #7's content types.
constexpr std::string_view kPkcs7Arc = "\x2a\x86\x48\x86\xf7\x0d\x01\x07";

bool is_content_type(const Element& element) {
  return element.tag == tags::kOid && as_text(element.contents).starts_with(kPkcs7Arc);
}

bool is_time(const Element& element) {
  const int tag = element.tag & ~tags::kConstructed;
  return tag == tags::kUtcTime || tag == tags::kGeneralizedTime;
}

bool is_algorithm(const Element& element) {
  return element.tag == tags::kSequence && element.first_child().tag == tags::kOid;
}

bool is_validity(const Element& element) {
  return element.tag == tags::kSequence && is_time(element.first_child());
}

bool is_public_key(const Element& element) {
  const std::vector<Element> parts = element.children(3);
  return is_algorithm(parts[0]) && parts[1].tag == tags::kBitString && !parts[2].present();
}

// Private keys (PKCS #1, PKCS #8, SEC 1, DSA) and PKCS #12 all open with a version.
Shape shape_after_integer(const std::vector<Element>& parts) {
  const Element& second = parts[1];
  const std::size_t second_size = second.declared_size.value_or(0);
  if (parts[0].contents.size() >= kShortestSecret && second.tag == tags::kInteger) {
    const bool rsa = as_text(second.contents) == std::string_view("\x01\x00\x01", 3);
    return rsa ? Shape::kPublicKey : Shape::kParameters;
  }
  if (second.tag == tags::kSequence && is_content_type(second.first_child())) return Shape::kPkcs12;
  const bool bare = (second.tag == tags::kInteger || second.tag == tags::kOctetString) &&
                    second_size >= kShortestSecret;
  const bool wrapped = is_algorithm(second) && parts[2].tag == tags::kOctetString;
  return bare || wrapped ? Shape::kPrivateKey : Shape::kUnknown;
}

bool are_certificate_fields(const std::vector<Element>& fields) {
  return is_validity(fields[3]) || is_validity(fields[4]);
}

bool are_crl_fields(const std::vector<Element>& fields) {
  const std::size_t first = fields[0].tag == tags::kInteger ? 1 : 0;
  return is_algorithm(fields[first]) && is_time(fields[first + 2]) &&
         std::none_of(fields.begin(), fields.end(), is_public_key);
}

bool is_certificate(const Element& element) {
  return are_certificate_fields(element.first_child().children(5));
}

// RFC 6960 section 4.1.1: a list whose first request opens with a hash algorithm and two hashes.
bool is_request_list(const Element& element) {
  const std::vector<Element> id = element.first_child().first_child().children(3);
  return element.tag == tags::kSequence && is_algorithm(id[0]) && id[1].tag == tags::kOctetString &&
         id[2].tag == tags::kOctetString;
}

Shape shape_of_signed(const std::vector<Element>& parts) {
  const std::vector<Element> fields = parts[0].children(7);
  if (are_certificate_fields(fields)) return Shape::kCertificate;
  if (are_crl_fields(fields)) return Shape::kCrl;
  if (is_certificate(parts[0]) || is_tagged_certificate(parts[0])) return Shape::kCertificateList;
  if (std::any_of(fields.begin(), fields.begin() + 3, is_request_list)) return Shape::kOcspRequest;
  if (parts[0].tag != tags::kSequence || is_algorithm(parts[0])) {
    if (are_certificate_fields(parts)) return Shape::kUnsignedCertificate;
    if (are_crl_fields(parts)) return Shape::kUnsignedCrl;
  }
  const bool tagged_version = fields[0].tag == ber::kContext0;
  if (fields[0].tag == tags::kInteger && !is_algorithm(fields[1])) {
    if (is_public_key(fields[2]) && !fields[4].present()) return Shape::kRequest;
    if (is_algorithm(fields[3]) && is_validity(fields[5])) return Shape::kAttributeCertificate;
  }
  const bool opens_well = tagged_version ? fields[1].tag == tags::kInteger
                                         : is_algorithm(fields[0]) || is_algorithm(fields[1]);
  if (!opens_well && !(is_algorithm(parts[1]) && parts[2].present())) return Shape::kUnknown;
  const bool has_time = std::any_of(fields.begin(), fields.end(), is_time);
  const bool has_key = std::any_of(fields.begin(), fields.end(), is_public_key);
  return has_time && !has_key ? Shape::kLikeCrl : Shape::kLikeCertificate;
}

}  // namespace

Shape shape_of(const Element& element) {
  const std::vector<Element> parts = element.children(5);
  const Element& first = parts[0];
  if (is_content_type(first)) {
    const bool is_signed = as_text(first.contents.drop(kPkcs7Arc.size())) == "\x02";
    return is_signed ? Shape::kSignedData : Shape::kOtherPkcs7;
  }
  if (is_public_key(element)) return Shape::kPublicKey;
  if (is_algorithm(first) && parts[1].tag == tags::kOctetString) return Shape::kPrivateKey;
  if (first.tag == tags::kEnumerated && first.contents.size() == 1) return Shape::kOcspResponse;
  const Shape keyed = first.tag == tags::kInteger ? shape_after_integer(parts) : Shape::kUnknown;
  return keyed != Shape::kUnknown ? keyed : shape_of_signed(parts);
}

// Foreign bytes fit the looser shapes by chance, so those count only under a SEQUENCE's tag.
Shape shape_at_start(Bytes bytes) {
  if (!looks_binary(bytes)) return Shape::kUnknown;
  const Element element = ber::read(bytes);
  const Shape shape = shape_of(element);
  const bool sure = shape == Shape::kCertificate || shape == Shape::kCrl;
  if (element.tag == tags::kSequence) return shape;
  return sure && has_three_parts(element) ? shape : Shape::kUnknown;
}

Shape shape_of_file(Bytes bytes) {
  constexpr auto kSignatures = std::to_array<std::pair<std::string_view, Shape>>({
      {"\0\0\0\0CERT"sv, Shape::kWindowsStore},
      {"\xfe\xed\xfe\xed", Shape::kJavaKeyStore},
      {"\xce\xce\xce\xce\0\0\0"sv, Shape::kJavaKeyStore},
      {"\x1f\x8b\x08", Shape::kGzip},
      {"\xfd\x37zXZ", Shape::kOtherCompressed},
      {"\x28\xb5\x2f\xfd", Shape::kOtherCompressed},
      {"BZh91AY&SY", Shape::kOtherCompressed},
      {"PK\x03\x04", Shape::kZip},
  });
  for (const auto& [start, shape] : kSignatures) {
    if (as_text(bytes).starts_with(start)) return shape;
  }
  return Shape::kUnknown;
}

bool looks_binary(Bytes bytes) {
  const Bytes head = bytes.take(256);
  return std::any_of(head.begin(), head.end(), [](std::uint8_t b) { return b > 0 && b < '\t'; });
}

bool looks_like_sequence(Bytes bytes) {
  return bytes.size() > 1 && bytes[0] == tags::kSequence &&
         (bytes[1] == 0 || (bytes[1] >= 0x80 && bytes[1] <= 0x88) || looks_binary(bytes));
}

bool has_three_parts(const Element& element) {
  const Element signature = element.children(3).back();
  return signature.complete && (signature.tag & ~tags::kConstructed) == tags::kBitString;
}

bool is_tagged_certificate(const Element& element) {
  return (element.tag == ber::kContext0 || element.tag == ber::kContext1) &&
         is_certificate(element.first_child());
}

std::size_t find_signed_object(Bytes bytes) {
  // Both bound the work on nested indefinite lengths. What is not found stays unread.
  constexpr std::size_t kAsFarAsTheTimes = 1 << 16;
  constexpr int kMostTries = 1000;
  const std::string_view text = as_text(bytes);
  int tries = 0;
  for (std::size_t at = 0; (at = text.find('0', at)) < text.size() - 1; ++at) {
    if (bytes[at + 1] < 0x81 || bytes[at + 1] > 0x84) continue;
    const Bytes contents = ber::read(bytes.drop(at).take(kAsFarAsTheTimes)).contents;
    // A successful OCSP response, and the [0] of its responseBytes.
    if (as_text(contents).starts_with("\x0a\x01\x00\xa0"sv)) return at;
    if (contents.empty() || contents[0] != tags::kSequence) continue;
    const std::vector<Element> fields = ber::read(contents).children(5);
    if (are_certificate_fields(fields) || are_crl_fields(fields)) return at;
    if (++tries == kMostTries) break;
  }
  return bytes.size();
}

std::optional<std::size_t> find_time(Bytes bytes) {
  const std::string_view text = as_text(bytes);
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  for (std::size_t end = 0; (end = text.find('Z', end)) != std::string_view::npos; ++end) {
    for (const std::string_view header : {"\x17\x0d", "\x18\x0f"}) {
      const std::size_t digits = static_cast<std::size_t>(header[1]) - 1;
      if (end >= digits + 2 && text.substr(end - digits - 2).starts_with(header) &&
          std::ranges::all_of(text.substr(end - digits, digits), is_digit)) {
        return end - digits - 2;
      }
    }
  }
  return std::nullopt;
}

Shape shape_of_label(std::string_view label) {
  const auto has = [&](std::string_view part) {
    return label.find(part) != std::string_view::npos;
  };
  if (has("PRIVATE KEY")) return Shape::kPrivateKey;
  if (has("PUBLIC KEY")) return Shape::kPublicKey;
  if (has("PARAMETERS")) return Shape::kParameters;
  if (has("CERTIFICATE REQUEST")) return Shape::kRequest;
  if (label == "ATTRIBUTE CERTIFICATE") return Shape::kAttributeCertificate;
  if (label == "CERTIFICATE PAIR" || label == "PKIPATH") return Shape::kCertificateList;
  if (label.ends_with("CERTIFICATE")) return Shape::kCertificate;
  if (label == "OCSP RESPONSE") return Shape::kOcspResponse;
  if (label.ends_with("CRL")) return Shape::kCrl;
  if (label == "PKCS7" || label == "CMS" || has("PKCS #7") || label == "CERTIFICATE CHAIN") {
    return Shape::kSignedData;
  }
  return label == "PKCS12" ? Shape::kPkcs12 : Shape::kUnknown;
}

std::string_view describe(Shape shape) {
  static constexpr auto kWords = std::to_array<std::pair<Shape, std::string_view>>({
      {Shape::kCertificate, "a certificate"},
      {Shape::kLikeCertificate, "a certificate"},
      {Shape::kCrl, "a CRL"},
      {Shape::kLikeCrl, "a CRL"},
      {Shape::kSignedData, "a PKCS #7 bundle"},
      {Shape::kCertificateList, "a PkiPath or cross-certificate pair"},
      {Shape::kWindowsStore, "a Windows certificate store"},
      {Shape::kUnsignedCertificate, "a bare TBSCertificate (a certificate without its signature)"},
      {Shape::kUnsignedCrl, "a bare TBSCertList (a CRL without its signature)"},
      {Shape::kOtherPkcs7, "a PKCS #7 message that is not signed data"},
      {Shape::kRequest, "a certificate request (PKCS #10 CSR)"},
      {Shape::kAttributeCertificate, "an attribute certificate"},
      {Shape::kOcspRequest, "an OCSP request"},
      {Shape::kOcspResponse, "an OCSP response"},
      {Shape::kPkcs12, "a PKCS #12 key store"},
      {Shape::kJavaKeyStore, "a Java key store"},
      {Shape::kGzip, "gzip-compressed data"},
      {Shape::kZip, "a ZIP archive"},
      {Shape::kOtherCompressed, "compressed data (xz, zstd or bzip2)"},
      {Shape::kPrivateKey, "a private key"},
      {Shape::kPublicKey, "a public key"},
      {Shape::kParameters, "a set of key parameters"},
  });
  for (const auto& [each, words] : kWords) {
    if (each == shape) return words;
  }
  return "an ASN.1 value";
}

}  // namespace dervish::input
