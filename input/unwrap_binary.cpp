// Reads one ASN.1 value, and the bundles that hold several.
#include <fmt/format.h>

#include "input/unwrapper.h"

namespace dervish::input {
namespace {

// When all three parts of a signed object are there, it is the length that is wrong, not the file.
bool is_cut_off(const ber::Element& element) {
  return !element.complete && !element.children(3).back().complete;
}

std::string cut_off(const ber::Element& element, Shape shape) {
  if (!element.declared_size) return fmt::format("{} is cut off (truncated)", describe(shape));
  return fmt::format("{} is cut off (truncated): it declares {} bytes and {} are there",
                     describe(shape), *element.declared_size, element.whole.size());
}

// The structure decides. A label or a bundle has its say only where that is too damaged to tell.
// The end of a certificate whose start is lost can pass for something else, but for its tag.
Shape shape_given(const ber::Element& element, Shape promised) {
  const Shape shape = shape_of(element);
  if (promised == Shape::kUnknown || holds_objects(shape)) return shape;
  return may_be_object(shape) || element.tag != tags::kSequence ? promised : shape;
}

std::uint32_t little_endian(Bytes bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = bytes.take(4).size(); i-- > 0;) value = value << 8 | bytes[i];
  return value;
}

}  // namespace

void Unwrapper::read_value(Bytes bytes, const Storage& storage, const Place& place,
                           Shape promised) {
  const ber::Element element = ber::read(bytes);
  const Shape shape = shape_given(element, promised);
  const bool labelled = promised != Shape::kUnknown;
  if (shape == Shape::kSignedData) return read_signed_data(element, storage, place);
  if (shape == Shape::kCertificateList) {
    read_members(element, Shape::kCertificate, storage, place);
    if (!element.complete) fail(place, cut_off(element, shape));
  } else if (may_be_object(shape) ? !labelled && is_cut_off(element) : !element.complete) {
    fail(place, cut_off(element, shape));
  } else {
    add(bytes, shape, storage, place);
  }
}

void Unwrapper::add(Bytes der, Shape shape, const Storage& storage, const Place& place) {
  if (shape == Shape::kCertificate || shape == Shape::kLikeCertificate) {
    file_.objects.push_back({ObjectKind::kCertificate, der, storage});
  } else if (shape == Shape::kCrl || shape == Shape::kLikeCrl) {
    file_.objects.push_back({ObjectKind::kCrl, der, storage});
    if (shape == Shape::kLikeCrl) file_.unopened.emplace_back("an object that is badly damaged");
  } else if (shape == Shape::kOcspResponse) {
    file_.objects.push_back({ObjectKind::kOcspResponse, der, storage});
    // A certificate whose first field is damaged can have this shape.
    if (ber::read(der).children(3).back().present())
      file_.unopened.emplace_back("an object that is badly damaged");
  } else if (shape == Shape::kUnknown) {
    file_.objects.push_back({ObjectKind::kUnknown, der, storage});
  } else {
    skip(der, shape, place);
  }
}

// RFC 5652 section 5.1: a version, digests and a message, [0] certificates, [1] CRLs, and signers.
void Unwrapper::read_signed_data(const ber::Element& content_info, const Storage& storage,
                                 const Place& place) {
  const std::size_t before = file_.objects.size();
  const ber::Element signed_data = content_info.children(2)[1].first_child();
  Bytes rest = signed_data.contents;
  bool sound = signed_data.complete;
  const auto take = [&](std::uint8_t tag) {
    const ber::Element field = ber::read(rest);
    if (field.tag != tag) return ber::Element{};
    rest = rest.drop(field.whole.size());
    sound = sound && field.complete;
    return field;
  };
  const bool opens_well = take(tags::kInteger).present() && take(tags::kSet).present() &&
                          take(tags::kSequence).present();
  read_members(take(ber::kContext0), Shape::kCertificate, storage, place);
  read_members(take(ber::kContext1), Shape::kCrl, storage, place);
  const bool signers_are_objects = holds_objects(shape_of(take(tags::kSet).first_child()));
  if (!content_info.complete) {
    fail(place, cut_off(content_info, Shape::kSignedData));
  } else if (!opens_well || !sound || !rest.empty() || signers_are_objects) {
    fail(place, "a PKCS #7 bundle is damaged: its fields are not those of signed data");
  } else if (file_.objects.size() == before) {
    others_.push_back({Shape::kSignedData, "a PKCS #7 bundle with nothing in it", place});
  }
}

void Unwrapper::read_members(const ber::Element& list, Shape promised, const Storage& storage,
                             const Place& place) {
  for (Bytes rest = list.contents; !rest.empty();) {
    ber::Element member = ber::read(rest);
    rest = rest.drop(member.whole.size());
    if (!member.complete && !list.complete) return;
    if (is_tagged_certificate(member)) member = ber::read(member.contents);
    // RFC 5652 section 10.2.2: what is not of X.509 is tagged [0] to [3].
    const bool tagged = member.tag >= ber::kContext0 && member.tag <= ber::kContext0 + 3;
    if (tagged && !holds_objects(shape_of(member))) {
      others_.push_back({Shape::kUnknown, "a bundle's member in another format", place});
    } else {
      add(member.whole, shape_given(member, promised), storage, place);
    }
  }
}

// A header, and then entries of a type, an encoding, a size and a value. Most are properties of the
// object that follows them.
void Unwrapper::read_windows_store(Bytes bytes, const Storage& storage, const Place& place) {
  constexpr std::size_t kFileHeader = 8;
  constexpr std::size_t kEntryHeader = 12;
  constexpr std::uint32_t kEndType = 0;
  constexpr std::uint32_t kCertificateType = 32;
  constexpr std::uint32_t kCrlType = 33;
  const std::size_t before = file_.objects.size();
  Place entry = place.after(as_text(bytes.take(kFileHeader)));
  for (Bytes rest = bytes.drop(kFileHeader);;) {
    const std::uint32_t type = little_endian(rest);
    const std::size_t size = little_endian(rest.drop(8));
    if (rest.size() < kEntryHeader || size > rest.size() - kEntryHeader) {
      return fail(entry, "a Windows certificate store is cut off (truncated)");
    }
    const Bytes value = rest.drop(kEntryHeader).take(size);
    if (type == kCertificateType || type == kCrlType) {
      const Shape promised = type == kCrlType ? Shape::kCrl : Shape::kCertificate;
      add(value, shape_given(ber::read(value), promised), storage, entry);
    } else if (find_time(value)) {
      report_remains(entry);
    }
    entry = entry.after(as_text(rest.take(kEntryHeader + size)));
    rest = rest.drop(kEntryHeader + size);
    if (type != kEndType) continue;
    if (file_.objects.size() == before) {
      others_.push_back({Shape::kWindowsStore, "an empty Windows certificate store", place});
    }
    if (!rest.empty()) read(rest, storage, entry.inside());
    return;
  }
}

}  // namespace dervish::input
