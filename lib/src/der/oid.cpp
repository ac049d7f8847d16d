#include <dervish/der/oid.h>

#include <algorithm>

namespace dervish::der {
namespace {

// Changing base takes quadratic time, so the size of an arc that is converted has a bound.
constexpr std::size_t kLongestArc = 1024;

// digits = digits * factor + addend, with the least significant digit first.
void multiply_add(Buffer& digits, unsigned base, unsigned factor, unsigned addend) {
  for (std::uint8_t& digit : digits) {
    addend += digit * factor;
    digit = static_cast<std::uint8_t>(addend % base);
    addend /= base;
  }
  for (; addend != 0; addend /= base) digits.push_back(static_cast<std::uint8_t>(addend % base));
}

std::string arc_to_string(Buffer arc, unsigned subtrahend) {
  if (arc.size() > kLongestArc) return "0x" + to_hex(arc);
  for (auto octet = arc.rbegin(); octet != arc.rend(); ++octet) {
    const unsigned digit = *octet & 0x7fU;
    *octet = (digit - subtrahend) & 0x7f;
    subtrahend = digit < subtrahend ? 1 : 0;
  }
  Buffer digits = {0};
  for (const std::uint8_t digit : arc) multiply_add(digits, 10, 128, digit);
  std::string text;
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
    text += static_cast<char>('0' + *digit);
  }
  return text;
}

// The arc in base 128, least significant digit first.
std::optional<Buffer> parse_arc(std::string_view text) {
  if (text.empty() || (text.size() > 1 && text[0] == '0') || text.size() > 3 * kLongestArc) {
    return std::nullopt;
  }
  Buffer digits = {0};
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    multiply_add(digits, 128, 10, static_cast<unsigned>(digit - '0'));
  }
  return digits;
}

}  // namespace

std::string oid_to_string(Bytes content) {
  std::string text;
  Buffer arc;
  for (const std::uint8_t octet : content) {
    if (!arc.empty() || octet != 0x80) arc.push_back(octet);
    if (octet >= 0x80) continue;
    // X.690 8.19.4: the first two arcs share a number.
    unsigned first = 0;
    if (text.empty()) {
      first = std::min(arc[0] / 40U, 2U);
      text = std::to_string(first);
    }
    text += '.' + arc_to_string(arc, 40 * first);
    arc.clear();
  }
  return text;
}

std::optional<Buffer> oid_from_string(std::string_view dotted) {
  if (dotted.size() < 3 || dotted[0] < '0' || dotted[0] > '2' || dotted[1] != '.') {
    return std::nullopt;
  }
  const auto first = static_cast<unsigned>(dotted[0] - '0');
  Buffer content;
  for (std::size_t start = 2; start <= dotted.size();) {
    const std::size_t end = std::min(dotted.find('.', start), dotted.size());
    std::optional<Buffer> arc = parse_arc(dotted.substr(start, end - start));
    if (!arc) return std::nullopt;
    if (content.empty()) {
      if (first < 2 && (arc->size() > 1 || arc->front() >= 40)) return std::nullopt;
      multiply_add(*arc, 128, 1, 40 * first);
    }
    for (std::size_t i = arc->size(); i-- > 0;) {
      content.push_back(static_cast<std::uint8_t>((*arc)[i] | (i > 0 ? 0x80 : 0)));
    }
    start = end + 1;
  }
  return content;
}

}  // namespace dervish::der
