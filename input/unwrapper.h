#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "input/objects.h"
#include "input/pem.h"
#include "input/shape.h"

namespace dervish::input {

// Where something stands in a file: a line of a text, or an offset of a binary file. What comes out
// of a wrapper has the wrapper's place.
struct Place {
  bool binary = false;
  std::size_t number = 0;
  int depth = 0;

  [[nodiscard]] Place after(std::string_view text) const;
  [[nodiscard]] Place inside() const { return {binary, number, depth + 1}; }
  // "line 3" or "offset 512". The start of a binary file needs no words.
  [[nodiscard]] std::string text() const;
};

// Takes a file apart, so that each byte is in an object, in something else that has a name, or in
// what is left unread (unread.h).
class Unwrapper {
 public:
  using Storage = std::shared_ptr<const void>;

  static constexpr std::string_view kUnknownData = "data of no known kind";

  // Something that is neither a certificate nor a CRL.
  struct Other {
    Shape shape;
    std::string description;
    Place place;
  };

  explicit Unwrapper(InputFile& file) : file_(file) {}

  // `storage` keeps `bytes` alive. A label may have `promised` what they start with.
  void read(Bytes bytes, const Storage& storage, Place place, Shape promised = Shape::kUnknown);

  void fail(const Place& place, std::string_view message);
  [[nodiscard]] const std::vector<Other>& others() const { return others_; }
  [[nodiscard]] bool found_in_document() const { return has_values_ && has_prose_; }

 private:
  // unwrapper.cpp
  void read_decoded(Buffer bytes, const Place& wrapper, Shape promised = Shape::kUnknown);
  void report_remains(const Place& place);
  void skip(Bytes bytes, Shape shape, const Place& place);

  // unwrap_text.cpp
  void read_text(std::string_view text, Place place);
  void read_block(PemBlock block, std::string_view text, const Place& place);
  void read_passages(std::string_view text, Place place, bool is_last);
  void leave_unread(std::string_view text, const Place& place, bool is_last);

  // unwrap_binary.cpp
  void read_value(Bytes bytes, const Storage& storage, const Place& place, Shape promised);
  void add(Bytes der, Shape shape, const Storage& storage, const Place& place);
  void read_signed_data(const ber::Element& content_info, const Storage& storage,
                        const Place& place);
  void read_members(const ber::Element& list, Shape promised, const Storage& storage,
                    const Place& place);
  void read_windows_store(Bytes bytes, const Storage& storage, const Place& place);

  InputFile& file_;
  std::vector<Other> others_;
  bool has_values_ = false;  // Passages, or PEM blocks that do not start a line.
  bool has_prose_ = false;
};

}  // namespace dervish::input
