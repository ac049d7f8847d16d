// Reads PEM blocks, and the encoded passages between them.
#include <utility>

#include <fmt/format.h>

#include "input/passages.h"
#include "input/text.h"
#include "input/unread.h"
#include "input/unwrapper.h"

namespace dervish::input {
namespace {

constexpr std::string_view kBegin = "-----BEGIN";

// Removes and returns what stands in `text` before its `part`, and removes the part too.
std::string_view take_up_to(std::string_view& text, std::string_view part) {
  const std::string_view before(text.data(), part.data());
  text.remove_prefix(before.size() + part.size());
  return before;
}

}  // namespace

void Unwrapper::read_text(std::string_view text, Place place) {
  std::string decoded;
  if (has_byte_order_mark(text)) {
    const bool wide = text.substr(0, 8).find('\0') != std::string_view::npos;
    if (wide && text.find(kBegin) != std::string_view::npos) {
      return fail(place, "the text is partly UTF-16 and partly not; save all of it as UTF-8");
    }
    text = decoded = decode_text(std::string(text));
    if (place.binary) place = place.inside();  // Lines are kept, but offsets are not.
  }
  if (looks_binary(as_bytes(text)) && text.find(kBegin) == std::string_view::npos) {
    return leave_unread(text, place, true);
  }
  std::string unescaped;
  text = undo_escapes(text, unescaped);
  for (PemBlock& block : read_pem(text)) {
    const std::string_view own = block.text;
    const std::string_view before = take_up_to(text, own);
    read_passages(before, place, false);
    place = place.after(before);
    has_values_ |= !before.empty() && !before.ends_with('\n') && !before.ends_with('\r');
    read_block(std::move(block), own, place);
    place = place.after(own);
  }
  read_passages(text, place, true);
}

void Unwrapper::read_block(PemBlock block, std::string_view text, const Place& place) {
  const Shape promised = shape_of_label(block.label);
  if (holds_objects(promised)) {
    if (!block.contents) return fail(place, block.contents.error());
    Buffer& der = *block.contents;
    if (der.empty()) return fail(place, fmt::format("the {} block is empty", block.label));
    // Trust settings that are empty could not be told from trailing bytes without the label.
    const std::size_t size = ber::read(der).whole.size();
    const bool no_settings = Bytes(der).drop(size) == Bytes(Buffer{tags::kSequence, 0});
    if (no_settings && block.label == "TRUSTED CERTIFICATE") der.resize(size);
    const bool encoded_again = opens_text(der);
    return read_decoded(std::move(der), place, encoded_again ? Shape::kUnknown : promised);
  }
  const Bytes der = block.contents ? Bytes(*block.contents) : Bytes{};
  Shape shape = shape_of(ber::read(der));
  if (holds_objects(shape)) return read_decoded(der.copy(), place);
  if (promised == Shape::kPrivateKey || may_be_object(shape)) shape = promised;
  if ((shape == Shape::kUnknown || !block.contents) && find_remains(text)) {
    report_remains(place);
  } else if (shape == Shape::kUnknown) {
    others_.push_back({shape, fmt::format("a PEM block labelled {}", block.label), place});
  } else {
    skip(der, shape, place);
  }
}

void Unwrapper::read_passages(std::string_view text, Place place, bool is_last) {
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) return;
  for (Passage& passage : find_passages(text)) {
    const std::string_view before = take_up_to(text, passage.text);
    leave_unread(before, place, false);
    place = place.after(before);
    has_values_ = true;
    read_decoded(std::move(passage.decoded), place);
    place = place.after(passage.text);
  }
  leave_unread(text, place, is_last);
}

void Unwrapper::leave_unread(std::string_view text, const Place& place, bool is_last) {
  constexpr std::size_t kMostSearched = 1 << 20;
  if (text.find_first_not_of(" \t\r\n\v") == std::string_view::npos) return;
  has_prose_ = true;
  const auto place_of = [&](std::size_t at) { return place.after(text.substr(0, at)); };
  // Of a file with no object, only the start is searched. The rest counts as unknown data.
  const std::string_view searched =
      is_last && file_.objects.empty() ? text.substr(0, kMostSearched) : text;
  if (const auto remains = find_remains(searched)) return report_remains(place_of(*remains));
  if (const auto wide = find_wide_text(searched)) {
    return fail(place_of(*wide),
                "there is UTF-16 or UTF-32 that no byte-order mark at the start of the file "
                "announces; save all of the file as UTF-8");
  }
  const std::size_t data = find_data(searched).value_or(searched.size());
  if (data < text.size()) {
    others_.push_back({Shape::kUnknown, std::string(kUnknownData), place_of(data)});
  }
}

}  // namespace dervish::input
