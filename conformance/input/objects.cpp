#include "conformance/input/objects.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "conformance/input/bare.h"
#include "conformance/input/ber.h"
#include "conformance/input/pem.h"
#include "conformance/input/shape.h"
#include "conformance/input/text.h"

namespace dervish::conformance {
namespace {

using namespace std::string_view_literals;
using Storage = std::shared_ptr<const void>;

// Base64 of PEM, URL-encoded, is as deep as real files go.
constexpr int kMaxWrappers = 3;

// Text may well begin with "0", a SEQUENCE's tag, but lacks the tags of INTEGER and OID.
bool looks_binary(Bytes bytes) {
  const Bytes head = bytes.take(256);
  return std::any_of(head.begin(), head.end(), [](std::uint8_t b) { return b > 0 && b < '\t'; });
}

// A SEQUENCE whose first length octet no text would have, or with bytes that no text has.
bool looks_like_sequence(Bytes bytes) {
  return bytes.size() > 1 && bytes[0] == tags::kSequence &&
         (bytes[1] == 0 || (bytes[1] >= 0x80 && bytes[1] <= 0x88) || looks_binary(bytes));
}

// Foreign bytes fit the looser shapes by chance, so those count only under a SEQUENCE's tag.
Shape shape_at_start(Bytes bytes) {
  if (!looks_binary(bytes)) return Shape::kUnknown;
  const ber::Element element = ber::read(bytes);
  const Shape shape = shape_of(element);
  const bool sure = shape == Shape::kCertificate || shape == Shape::kCrl;
  return sure || element.tag == tags::kSequence ? shape : Shape::kUnknown;
}

// When all three parts of a signed object are there, it is the length that is wrong, not the file.
bool is_cut_off(const ber::Element& element) {
  return !element.complete && !element.children(3).back().complete;
}

std::string cut_off(const ber::Element& element, Shape shape) {
  if (!element.declared_size) return fmt::format("{} is cut off (truncated)", describe(shape));
  return fmt::format("{} is cut off (truncated): it declares {} bytes and {} are there",
                     describe(shape), *element.declared_size, element.whole.size());
}

// Windows PowerShell's >> appends UTF-16 to a file, whatever the file's own encoding is.
bool has_narrow_and_wide_pem(std::string_view text) {
  return text.find('\0') != std::string_view::npos &&
         text.find("-\0B\0E\0G\0I\0N\0"sv) != std::string_view::npos &&
         text.find("-BEGIN") != std::string_view::npos;
}

std::string_view describe_foreign(std::string_view contents) {
  constexpr auto kSignatures = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"\xfe\xed\xfe\xed", "a Java key store (`keytool -list -rfc` prints its certificates)"},
      {"\x1f\x8b", "gzip-compressed data"},
      {"\xfd\x37zXZ", "xz-compressed data"},
      {"PK\x03\x04", "a ZIP archive"},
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

class Unwrapper {
 public:
  explicit Unwrapper(InputFile& file) : file_(file) {}

  // These two return whether the contents were in a form that we know.
  template <typename Container>
  bool read(Container contents, int depth) {
    const auto storage = std::make_shared<const Container>(std::move(contents));
    return read(Bytes(reinterpret_cast<const std::uint8_t*>(storage->data()), storage->size()),
                storage, depth);
  }

  bool read(Bytes bytes, const Storage& storage, int depth) {
    if (shape_at_start(bytes) == Shape::kUnknown) {
      if (depth < kMaxWrappers && read_encoded_text(bytes, depth + 1)) return true;
      if (!looks_like_sequence(bytes)) return false;
    }
    read_der(bytes, storage, depth);
    return true;
  }

  // What was found besides certificates and CRLs.
  [[nodiscard]] const std::vector<std::string>& others() const { return others_; }

 private:
  bool read_encoded_text(Bytes bytes, int depth) {
    const std::string_view text = as_text(bytes);
    if (has_narrow_and_wide_pem(text)) {
      std::string narrow(text);
      std::erase(narrow, '\0');
      return read_text(narrow, depth);
    }
    if (!needs_decoding(bytes)) return read_text(text, depth);
    return read_text(decode_text(std::string(text)), depth);
  }

  bool read_text(std::string_view text, int depth) {
    std::vector<PemBlock> blocks = read_pem(text);
    for (PemBlock& block : blocks) read_block(std::move(block));
    if (!blocks.empty()) return true;
    if (text.find("BEGIN%20") != std::string_view::npos ||
        text.find("-BEGIN+") != std::string_view::npos) {
      return read(undo_url_encoding(text), depth);
    }
    const bool has_percent = text.find('%') != std::string_view::npos;
    const std::string plain =
        has_percent ? undo_escapes(undo_url_encoding(text)) : undo_escapes(text);
    if (auto bytes = decode_hex(plain); bytes && read(std::move(*bytes), depth)) return true;
    if (auto bytes = decode_bare_base64(plain); bytes && is_wanted(*bytes)) {
      if (read(std::move(*bytes), depth)) return true;
    }
    bool known = false;
    for (Buffer& bytes : find_base64(plain)) {
      // Any long stretch of base64 has lines that begin as DER does.
      if (bytes[0] == tags::kSequence && shape_at_start(bytes) == Shape::kUnknown) continue;
      known = read(std::move(bytes), depth) || known;
    }
    return known;
  }

  // Plain words are base64 too, and may decode to something that begins as a SEQUENCE does.
  static bool is_wanted(Bytes decoded) {
    return !looks_like_sequence(decoded) || shape_at_start(decoded) != Shape::kUnknown ||
           ber::read(decoded).whole.size() == ber::read(decoded).declared_size;
  }

  // Objects end to end. Bytes that open nothing known stay on the object before them, where the
  // library reports them.
  void read_der(Bytes rest, const Storage& storage, int depth) {
    while (!rest.empty()) {
      const ber::Element element = ber::read(rest);
      const Shape shape = shape_of(element);
      if (is_cut_off(element) && shape != Shape::kSignedData) {
        file_.errors.push_back(cut_off(element, shape));
        return;
      }
      const Bytes after = rest.drop(element.whole.size());
      if (shape_at_start(after) != Shape::kUnknown) {
        add(element.whole, shape, storage);
        rest = after;
        continue;
      }
      const bool pem_follows = depth < kMaxWrappers && as_text(after).starts_with("-----BEGIN ");
      const bool trust_follows = shape == Shape::kCertificate && is_trust_settings(after);
      add(pem_follows || trust_follows ? element.whole : rest, shape, storage);
      if (pem_follows) read_text(as_text(after), depth + 1);
      return;
    }
  }

  // What `openssl x509 -trustout` appends: a SEQUENCE that opens with a list of purposes.
  static bool is_trust_settings(Bytes bytes) {
    const ber::Element settings = ber::read(bytes);
    const ber::Element purposes = settings.first_child();
    return settings.tag == tags::kSequence && settings.declared_size == bytes.size() &&
           (purposes.tag == tags::kSequence || purposes.tag == ber::kContext0) &&
           purposes.first_child().tag == tags::kOid;
  }

  void read_block(PemBlock block) {
    const Shape promised = shape_of_label(block.label);
    const bool wanted = promised == Shape::kCertificate || promised == Shape::kCrl ||
                        promised == Shape::kSignedData;
    if (wanted && (!block.contents || block.contents->empty())) {
      file_.errors.push_back(fmt::format("line {}: {}", block.line,
                                         block.contents
                                             ? fmt::format("the {} block is empty", block.label)
                                             : block.contents.error()));
      return;
    }
    const auto storage =
        std::make_shared<const Buffer>(std::move(block.contents).value_or(Buffer{}));
    const ber::Element element = ber::read(*storage);
    Shape shape = promised == Shape::kPrivateKey ? promised : shape_of(element);
    if (shape == Shape::kUnknown || shape == Shape::kLikeCertificate || shape == Shape::kLikeCrl) {
      shape = promised;
    }
    if (shape == Shape::kUnknown) {
      others_.push_back(fmt::format("a PEM block labelled {}", block.label));
      return;
    }
    const bool trusted =
        block.label == "TRUSTED CERTIFICATE" &&
        ber::read(Bytes(*storage).drop(element.whole.size())).tag == tags::kSequence;
    add(trusted ? element.whole : Bytes(*storage), shape, storage);
  }

  void add(Bytes der, Shape shape, const Storage& storage) {
    if (shape == Shape::kCertificate || shape == Shape::kLikeCertificate) {
      file_.objects.push_back({ObjectKind::kCertificate, der, storage});
    } else if (shape == Shape::kCrl || shape == Shape::kLikeCrl) {
      file_.objects.push_back({ObjectKind::kCrl, der, storage});
    } else if (shape == Shape::kUnknown) {
      file_.objects.push_back({ObjectKind::kUnknown, der, storage});
    } else if (shape == Shape::kSignedData) {
      read_signed_data(ber::read(der), storage);
    } else {
      others_.emplace_back(describe(shape));
    }
  }

  // RFC 5652 section 5.1: the certificates are [0] and the CRLs [1], after three other fields.
  void read_signed_data(const ber::Element& content_info, const Storage& storage) {
    const std::size_t before = file_.objects.size();
    const std::vector<ber::Element> fields = content_info.children(2)[1].first_child().children(5);
    for (const ber::Element& field : std::span(fields).subspan(3)) {
      if (field.tag != ber::kContext0 && field.tag != ber::kContext1) continue;
      for (Bytes rest = field.contents; !rest.empty();) {
        const ber::Element member = ber::read(rest);
        rest = rest.drop(member.whole.size());
        if (member.complete || field.complete) add_member(member, field.tag, storage);
      }
    }
    if (!content_info.complete) {
      file_.errors.push_back(cut_off(content_info, Shape::kSignedData));
    } else if (file_.objects.size() == before) {
      others_.emplace_back("a PKCS #7 bundle with nothing in it");
    }
  }

  void add_member(const ber::Element& member, std::uint8_t set, const Storage& storage) {
    const Shape shape = shape_of(member);
    const bool other_choice = member.tag >= ber::kContext0 && member.tag <= ber::kContext0 + 3 &&
                              shape != Shape::kCertificate && shape != Shape::kCrl;
    if (other_choice || shape == Shape::kPrivateKey) {
      others_.emplace_back("a PKCS #7 member in another format");
    } else {
      add(member.whole, set == ber::kContext0 ? Shape::kCertificate : Shape::kCrl, storage);
    }
  }

  InputFile& file_;
  std::vector<std::string> others_;
};

// "a private key and a certificate request", each named once.
std::string list_distinct(const std::vector<std::string>& things) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string_view> named;
  std::string list;
  for (const std::string& thing : things) {
    if (std::find(named.begin(), named.end(), thing) != named.end()) continue;
    if (named.size() == kMostNamed) return list + " and more";
    list += (named.empty() ? "" : " and ") + thing;
    named.push_back(thing);
  }
  return list;
}

std::string explain_nothing(std::string contents, const std::vector<std::string>& others) {
  if (!others.empty()) {
    if (others.front() == describe(Shape::kPkcs12)) {
      return "is a PKCS #12 key store; `openssl pkcs12 -nokeys -in FILE` extracts its certificates";
    }
    return fmt::format("holds {}, but no certificate or CRL", list_distinct(others));
  }
  if (const std::string_view what = describe_foreign(contents); !what.empty()) {
    return fmt::format("is {}, not a certificate or CRL", what);
  }
  if (decode_text(std::move(contents)).find_first_not_of(" \t\r\n") == std::string::npos) {
    return "is empty";
  }
  return "holds no certificate or CRL as DER, PEM, PKCS #7, base64 or hex";
}

}  // namespace

std::string InputFile::name_of(std::size_t index) const {
  return objects.size() == 1 ? name : fmt::format("{}#{}", name, index + 1);
}

InputFile read_objects(std::string name, std::string contents, OtherFiles others) {
  InputFile file{std::move(name), {}, {}, {}};
  const auto storage = std::make_shared<std::string>(std::move(contents));
  Unwrapper unwrapper(file);
  unwrapper.read(as_bytes(*storage), storage, 0);
  if (file.objects.empty() && file.errors.empty()) {
    std::string message = explain_nothing(std::move(*storage), unwrapper.others());
    if (others == OtherFiles::kAreErrors) {
      file.errors.push_back(std::move(message));
    } else {
      file.notes.push_back("skipped: it " + message);
    }
  } else if (!unwrapper.others().empty()) {
    file.notes.push_back("skipped " + list_distinct(unwrapper.others()));
  }
  return file;
}

}  // namespace dervish::conformance
