#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace dervish::support {

// `word` as one word of a POSIX shell command, quoted only if it has to be.
std::string shell_word(std::string_view word);

enum class Colour { kBold, kFaint, kRed, kGreen, kYellow, kCyan };

// Colours text, or leaves it alone.
class Palette {
 public:
  Palette() = default;
  explicit Palette(bool enabled) : enabled_(enabled) {}
  // Enabled when `stream` is a terminal, TERM is not "dumb" and NO_COLOR is unset or empty.
  static Palette for_stream(std::FILE* stream);

  [[nodiscard]] std::string paint(Colour colour, std::string_view text) const;

 private:
  bool enabled_ = false;
};

}  // namespace dervish::support
