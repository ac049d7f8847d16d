#include "input/objects.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "input/text.h"
#include "input/unwrapper.h"

namespace dervish::input {
namespace {

using Others = std::vector<Unwrapper::Other>;

std::string_view describe_foreign(std::string_view contents) {
  constexpr auto kSignatures = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"%PDF", "a PDF document"},
      {"ssh-", "an SSH key"},
      {"ecdsa-sha2-", "an SSH key"},
      {"<!DOCTYPE html", "a web page"},
      {"<!doctype html", "a web page"},
      {"<html", "a web page"},
      {"Certificate:", "the text of `openssl x509 -noout`"},
  });
  for (const auto& [start, description] : kSignatures) {
    if (contents.starts_with(start)) return description;
  }
  return {};
}

bool is_compressed(Shape shape) {
  return shape == Shape::kGzip || shape == Shape::kZip || shape == Shape::kOtherCompressed;
}

std::string with_place(const Unwrapper::Other& other) {
  const std::string where = other.place.text();
  return where.empty() ? other.description : fmt::format("{} ({})", other.description, where);
}

// "a private key and a certificate request", each named once.
std::string list_distinct(const Others& others, bool with_places) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string_view> named;
  std::string list;
  for (const Unwrapper::Other& other : others) {
    if (std::find(named.begin(), named.end(), other.description) != named.end()) continue;
    if (named.size() == kMostNamed) return list + " and more";
    list += (named.empty() ? "" : " and ") + (with_places ? with_place(other) : other.description);
    named.push_back(other.description);
  }
  return list;
}

// Beside other objects, some things could be the very certificate that the user means.
void account_for(Unwrapper& unwrapper, InputFile& file) {
  Others skipped;
  for (const Unwrapper::Other& other : unwrapper.others()) {
    if (is_compressed(other.shape)) {
      unwrapper.fail(other.place, other.description + " may hold a certificate; unpack it first");
    } else if (other.shape == Shape::kUnsignedCertificate || other.shape == Shape::kUnsignedCrl) {
      unwrapper.fail(other.place, other.description + " cannot be checked");
    } else {
      skipped.push_back(other);
    }
  }
  if (!skipped.empty()) file.notes.push_back("skipped " + list_distinct(skipped, true));
}

std::string explain_nothing(std::string_view contents, const Others& others) {
  if (const std::string_view what = describe_foreign(contents); !what.empty()) {
    return fmt::format("is {}, not a certificate or CRL", what);
  }
  const auto is_named = [](const Unwrapper::Other& other) {
    return other.description != Unwrapper::kUnknownData;
  };
  if (const auto first = std::ranges::find_if(others, is_named); first != others.end()) {
    if (first->shape == Shape::kPkcs12) {
      return "is a PKCS #12 key store; `openssl pkcs12 -nokeys -in FILE` extracts its certificates";
    }
    if (first->shape == Shape::kJavaKeyStore) {
      return "is a Java key store; `keytool -list -rfc` prints its certificates";
    }
    if (is_compressed(first->shape) && first->place.depth == 0) {
      return fmt::format("is {}, not a certificate or CRL", first->description);
    }
    return fmt::format("holds {}, but no certificate, CRL or OCSP response",
                       list_distinct(others, false));
  }
  constexpr std::size_t kMostBlank = 4096;
  if (contents.size() < kMostBlank &&
      decode_text(std::string(contents)).find_first_not_of(" \t\r\n") == std::string::npos) {
    return "is empty";
  }
  return "holds no certificate, CRL or OCSP response as DER, PEM, PKCS #7, base64 or hex";
}

}  // namespace

std::string InputFile::name_of(std::size_t index) const {
  return objects.size() == 1 ? name : fmt::format("{}#{}", name, index + 1);
}

InputFile read_objects(std::string name, std::string contents, OtherFiles others) {
  InputFile file{std::move(name), {}, {}, {}};
  const auto storage = std::make_shared<std::string>(std::move(contents));
  Unwrapper unwrapper(file);
  const bool binary = looks_binary(as_bytes(*storage)) && !has_byte_order_mark(*storage);
  unwrapper.read(as_bytes(*storage), storage, {.binary = binary, .number = binary ? 0U : 1U});
  file.is_document = unwrapper.found_in_document();
  for (const Unwrapper::Other& other : unwrapper.others()) {
    if (!is_harmless(other.shape)) file.unopened.push_back(with_place(other));
    if (is_compressed(other.shape)) file.may_revoke.push_back(with_place(other));
  }
  if (file.objects.empty() && file.errors.empty()) {
    std::string message = explain_nothing(*storage, unwrapper.others());
    if (others == OtherFiles::kAreErrors) {
      file.errors.push_back(std::move(message));
    } else {
      file.notes.push_back("skipped: it " + message);
    }
  } else {
    account_for(unwrapper, file);
  }
  return file;
}

}  // namespace dervish::input
