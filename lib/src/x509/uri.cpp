#include <dervish/x509/name_syntax.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <vector>

#include "x509/ascii.h"
#include "x509/unicode.h"

namespace dervish::x509 {
namespace {

bool is_unreserved(char c) { return is_alnum(c) || is_one_of(c, "-._~"); }

// The octet that `text` starts by percent-encoding.
std::optional<unsigned char> percent_encoded(std::string_view text) {
  unsigned char octet = 0;
  if (text.size() < 3 || text[0] != '%') return std::nullopt;
  const char* end = text.data() + 3;
  if (std::from_chars(text.data() + 1, end, octet, 16).ptr != end) return std::nullopt;
  return octet;
}

// Unreserved characters, sub-delimiters, percent-encodings and `extra`.
bool is_component(std::string_view text, std::string_view extra) {
  for (; !text.empty(); text.remove_prefix(1)) {
    if (!is_unreserved(text[0]) && !is_one_of(text[0], extra) &&
        !is_one_of(text[0], "!$&'()*+,;=") && !percent_encoded(text)) {
      return false;
    }
  }
  return true;
}

// Removes from `text`, and returns, all from the first of `delimiters` on.
std::string_view cut_from(std::string_view& text, std::string_view delimiters) {
  const std::size_t at = std::min(text.find_first_of(delimiters), text.size());
  const std::string_view tail = text.substr(at);
  text = text.substr(0, at);
  return tail;
}

bool parse_authority(std::string_view text, Uri& uri) {
  uri.user_info = text.substr(0, text.find('@') + 1);
  text.remove_prefix(uri.user_info.size());
  if (text.starts_with('[')) {
    uri.host = text.substr(0, text.find(']') + 1);
    if (!uri.host_is_address()) return false;
  } else {
    uri.host = text.substr(0, text.find(':'));
    if (!is_component(uri.host, "")) return false;
  }
  text.remove_prefix(uri.host.size());
  if (!text.empty() && text[0] != ':') return false;
  uri.port = text.substr(text.empty() ? 0 : 1);
  return is_component(uri.user_info, ":@") &&
         std::all_of(uri.port.begin(), uri.port.end(), is_digit);
}

// RFC 3986 6.2.2.2
std::string normalize_percents(std::string_view text) {
  std::string normal;
  while (!text.empty()) {
    const std::optional<unsigned char> octet = percent_encoded(text);
    const char character = octet ? static_cast<char>(*octet) : text[0];
    normal += octet && !is_unreserved(character) ? fmt::format("%{:02X}", *octet)
                                                 : std::string(1, character);
    text.remove_prefix(octet ? 3 : 1);
  }
  return normal;
}

// RFC 3986 5.2.4
std::string remove_dot_segments(std::string_view path) {
  if (!path.starts_with('/')) return std::string(path);
  std::vector<std::string_view> segments;
  bool ends_in_dots = false;
  all_parts(path.substr(1), '/', [&](std::string_view segment) {
    ends_in_dots = segment == "." || segment == "..";
    if (segment == ".." && !segments.empty()) segments.pop_back();
    if (!ends_in_dots) segments.push_back(segment);
    return true;
  });
  std::string result;
  for (const std::string_view segment : segments) result.append("/").append(segment);
  return ends_in_dots ? result + '/' : result;
}

// For the schemes that RFC 5280 7.4 requires; empty for others.
std::string_view default_port(const Uri& uri) {
  if (uri.has_scheme("http")) return "80";
  if (uri.has_scheme("https")) return "443";
  if (uri.has_scheme("ftp")) return "21";
  return uri.has_scheme("ldap") ? "389" : "";
}

}  // namespace

bool Uri::host_is_address() const {
  const bool bracketed = host.starts_with('[');
  const auto address = parse_ip_address(bracketed ? host.substr(1, host.size() - 2) : host);
  return address && address->size() == (bracketed ? 16U : 4U);
}

std::string Uri::normal_host() const {
  std::string normal = lower_case(normalize_percents(host));
  if (normal.find('%') == std::string::npos) return normal;
  std::string decoded;
  for (std::string_view rest = host; !rest.empty();) {
    const std::optional<unsigned char> octet = percent_encoded(rest);
    decoded += octet ? static_cast<char>(*octet) : rest[0];
    rest.remove_prefix(octet ? 3 : 1);
  }
  const std::optional<std::string> ascii = to_ace(decoded);
  return ascii && is_host_name(*ascii) ? *ascii : normal;
}

std::optional<Uri> parse_uri(std::string_view text) {
  Uri uri;
  uri.scheme = text;
  text = cut_from(uri.scheme, ":");
  if (text.empty() || uri.scheme.empty() || !is_letter(uri.scheme[0]) ||
      !std::all_of(uri.scheme.begin(), uri.scheme.end(),
                   [](char c) { return is_alnum(c) || is_one_of(c, "+-."); })) {
    return std::nullopt;
  }
  text.remove_prefix(1);
  uri.fragment = cut_from(text, "#");
  uri.query = cut_from(text, "?");
  uri.path = text;
  uri.has_authority = text.starts_with("//");
  if (uri.has_authority) {
    text.remove_prefix(2);
    uri.path = cut_from(text, "/");
    if (!parse_authority(text, uri)) return std::nullopt;
  }
  if (!is_component(uri.path, ":@/") || !is_component(uri.query, ":@/?") ||
      !is_component(uri.fragment.substr(uri.fragment.empty() ? 0 : 1), ":@/?")) {
    return std::nullopt;
  }
  return uri;
}

std::string normalize_uri(std::string_view text) {
  const std::optional<Uri> uri = parse_uri(text);
  if (!uri) return std::string(text);
  std::string normal = lower_case(uri->scheme) + ':';
  if (uri->has_authority) {
    normal += "//" + normalize_percents(uri->user_info) + uri->normal_host();
    if (!uri->port.empty() && uri->port != default_port(*uri)) normal.append(":").append(uri->port);
    if (uri->path.empty() && !default_port(*uri).empty()) normal += '/';
  }
  const std::string path = remove_dot_segments(normalize_percents(uri->path));
  // RFC 3986 3.3: without its dot segment, the start of this path would pass for an authority.
  if (!uri->has_authority && path.starts_with("//")) normal += "/.";
  return normal + path + normalize_percents(uri->query) + normalize_percents(uri->fragment);
}

}  // namespace dervish::x509
