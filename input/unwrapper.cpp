// Divides bytes into ASN.1 values and the text between them.
#include "input/unwrapper.h"

#include <algorithm>

#include <fmt/format.h>

#include "input/passages.h"
#include "input/trust.h"

namespace dervish::input {
namespace {

constexpr int kMostWrappers = 16;

bool has_pem(Bytes bytes) { return as_text(bytes).find("-----BEGIN ") != std::string_view::npos; }

// How much of `bytes` belongs to the value that they start with. Bytes that are nothing by
// themselves stay on the object before them, where the library reports them.
std::size_t size_of_value(Bytes bytes, bool keeps_trailing_bytes) {
  const ber::Element element = ber::read(bytes);
  const std::size_t size = element.whole.size();
  const Bytes after = bytes.drop(size);
  const Shape shape = shape_of(element);
  if (after.empty() || !keeps_trailing_bytes ||
      !(may_be_object(shape) || shape == Shape::kOcspResponse) ||
      shape_at_start(after) != Shape::kUnknown || shape_of_file(after) != Shape::kUnknown) {
    return size;
  }
  const Bytes between = after.take(find_signed_object(after));
  if (has_pem(between)) return size;
  // Then it is the length that is wrong, and what follows is the rest of the same object.
  if (!has_three_parts(element)) return size + between.size();
  return opens_text(after) || find_time(after) ? size : bytes.size();
}

}  // namespace

Place Place::after(std::string_view text) const {
  if (depth != 0) return *this;
  if (binary) return {binary, number + text.size()};
  const char line_end = text.find('\n') != std::string_view::npos ? '\n' : '\r';
  return {binary, number + static_cast<std::size_t>(std::ranges::count(text, line_end))};
}

std::string Place::text() const {
  return number == 0 ? "" : fmt::format("{} {}", binary ? "offset" : "line", number);
}

void Unwrapper::read(Bytes bytes, const Storage& storage, Place place, Shape promised) {
  if (place.depth > kMostWrappers) {
    return fail(place, fmt::format("there are more than {} layers of wrapping", kMostWrappers));
  }
  bool among_other_data = false;
  for (bool first = true; !bytes.empty(); first = false, promised = Shape::kUnknown) {
    if (const Shape file = shape_of_file(bytes); file != Shape::kUnknown) {
      return file == Shape::kWindowsStore ? read_windows_store(bytes, storage, place)
                                          : skip(bytes, file, place);
    }
    const bool is_value = promised != Shape::kUnknown || shape_at_start(bytes) != Shape::kUnknown ||
                          (first && looks_like_sequence(bytes) && !has_pem(bytes));
    Bytes part = bytes.take(is_value ? ber::read(bytes).whole.size()
                                     : 1 + find_signed_object(bytes.drop(1)));
    const Bytes after = bytes.drop(part.size());
    if (!is_value) {
      read_text(as_text(part), place);
      among_other_data = true;
    } else if (are_trust_settings(after) && shape_at_start(part) == Shape::kCertificate) {
      return file_.objects.push_back({ObjectKind::kCertificate, part, storage, after});
    } else {
      part = bytes.take(size_of_value(bytes, !among_other_data));
      read_value(part, storage, place, promised);
    }
    bytes = bytes.drop(part.size());
    if (!bytes.empty()) place = place.after(as_text(part));
  }
}

void Unwrapper::read_decoded(Buffer bytes, const Place& wrapper, Shape promised) {
  const auto storage = std::make_shared<const Buffer>(std::move(bytes));
  read(*storage, storage, wrapper.inside(), promised);
}

void Unwrapper::fail(const Place& place, std::string_view message) {
  const std::string where = place.text();
  std::string error = fmt::format("{}{}{}", where, where.empty() ? "" : ": ", message);
  if (file_.errors.empty() || file_.errors.back() != error) {
    file_.errors.push_back(std::move(error));
  }
}

void Unwrapper::report_remains(const Place& place) {
  fail(place,
       "what looks like a certificate or CRL cannot be read: it is damaged, or in a form that "
       "Dervish does not decode");
}

// Keys and requests have no times, so one that has is a damaged certificate, or has swallowed one.
void Unwrapper::skip(Bytes bytes, Shape shape, const Place& place) {
  if (is_harmless(shape) && find_time(bytes)) return report_remains(place);
  others_.push_back({shape, std::string(describe(shape)), place});
}

}  // namespace dervish::input
