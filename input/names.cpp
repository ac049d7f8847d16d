#include "input/names.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include <fmt/format.h>

#include <dervish/der/strings.h>
#include <dervish/der/writer.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include "input/ber.h"
#include "input/hex.h"

namespace dervish::input {
namespace {

using support::failure;
using support::Fallible;
using x509::NameForm;

// Removes `prefix`, in any case, from the front of `text`.
bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!x509::equal_ignoring_case(text.substr(0, prefix.size()), prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool is_visible_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c > ' ' && c < 0x7f; });
}

// A certificate has an international name in its ASCII form (RFC 5280 7.2), and so does the domain
// of a mailbox. A name that has no such form is returned as it is, for the caller to refuse.
std::string with_ascii_domain(std::string_view name) {
  const std::size_t at = name.rfind('@');
  const std::size_t start = at != std::string_view::npos ? at + 1 : name.starts_with('.') ? 1 : 0;
  const std::string_view domain = name.substr(start);
  if (is_visible_ascii(domain)) return std::string(name);
  return std::string(name.substr(0, start)) +
         x509::to_ascii_domain(domain).value_or(std::string(domain));
}

// An IPv6 address as URLs write it.
std::string_view without_brackets(std::string_view text) {
  const bool bracketed = text.starts_with('[') && text.ends_with(']');
  return bracketed ? text.substr(1, text.size() - 2) : text;
}

Buffer general_name(NameForm form, Bytes content) {
  der::Writer out;
  out.element(
      {der::TagClass::kContext, form == NameForm::kDirectoryName, static_cast<std::uint64_t>(form)},
      content);
  return out.take();
}

Fallible<Buffer> address_range(std::string_view text) {
  const std::size_t slash = text.find('/');
  std::optional<Buffer> range = x509::parse_ip_address(without_brackets(text.substr(0, slash)));
  if (!range) return failure("is not an IP address");
  const std::size_t size = range->size();
  std::size_t bits = size * 8;
  if (slash != std::string_view::npos) {
    const char* end = std::to_address(text.end());
    const auto parsed = std::from_chars(text.substr(slash + 1).data(), end, bits);
    if (parsed.ec != std::errc{} || parsed.ptr != end || bits > size * 8) {
      return failure(fmt::format("needs a prefix length from 0 to {}", size * 8));
    }
  }
  for (std::size_t i = 0; i < size; ++i, bits -= std::min<std::size_t>(bits, 8)) {
    const auto mask = static_cast<std::uint8_t>(0xff00U >> std::min<std::size_t>(bits, 8));
    (*range)[i] &= mask;
    range->push_back(mask);
  }
  return general_name(NameForm::kIpAddress, *range);
}

std::optional<Buffer> attribute_type(std::string_view name) {
  constexpr auto kShortNames = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"C", "countryName"},
      {"ST", "stateOrProvinceName"},
      {"L", "localityName"},
      {"O", "organizationName"},
      {"OU", "organizationalUnitName"},
      {"CN", "commonName"},
      {"DC", "domainComponent"},
      {"UID", "userId"},
      {"STREET", "streetAddress"},
  });
  for (const auto& [short_name, long_name] : kShortNames) {
    if (x509::equal_ignoring_case(name, short_name)) return oid::parse(long_name);
  }
  return oid::parse(name);
}

der::Tag string_type(Bytes type, Bytes value) {
  if (type == oid::kDomainComponent.bytes() || type == oid::kEmailAddress.bytes()) {
    return der::kIa5String;
  }
  Diagnostics log;
  const std::uint8_t* end = std::to_address(value.end());
  der::check_alphabet({der::kPrintableString, value.data(), value.data(), end},
                      der::kPrintableString, log);
  return log.faults().empty() ? der::kPrintableString : der::kUtf8String;
}

std::string_view without_outer_spaces(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

// Removes the text up to the next of `stops` that is neither after a backslash nor between quotes.
std::string_view take_until(std::string_view& text, std::string_view stops) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  std::size_t end = 0;
  for (bool quoted = false; end < text.size(); ++end) {
    if (!quoted && stops.find(text[end]) != std::string_view::npos) break;
    if (text[end] == '"') quoted = end == 0;
    if (text[end] == '\\' && end + 1 < text.size()) ++end;
  }
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(end);
  return taken;
}

// A backslash stands before a character that is to be taken as it is, or before an octet in hex:
// \C3 in RFC 4514, and \xC3 in OpenSSL's form with slashes.
std::string without_backslashes(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    if (text.size() > 1 && take_prefix(text, "\\")) {
      const std::size_t mark = text.starts_with('x') ? 1 : 0;
      const std::string_view digits = text.substr(mark, 2);
      const char* end = std::to_address(digits.end());
      std::uint8_t octet = 0;
      if (digits.size() == 2 && std::from_chars(digits.data(), end, octet, 16).ptr == end) {
        plain += static_cast<char>(octet);
        text.remove_prefix(mark + 2);
        continue;
      }
    }
    plain += text.front();
    text.remove_prefix(1);
  }
  return plain;
}

// The DER of an AttributeValue, from text, from text in quotes, or from "#" and the DER in hex.
Fallible<Buffer> attribute_value(Bytes type, std::string_view text) {
  const std::string_view trimmed = without_outer_spaces(text);
  if (trimmed.starts_with('#')) {
    Buffer encoded = decode_hex(trimmed.substr(1)).value_or(Buffer{});
    if (ber::read(encoded).declared_size == encoded.size()) return encoded;
  }
  if (trimmed.starts_with('"')) {
    if (trimmed.size() < 2 || !trimmed.ends_with('"')) {
      return failure("has a value that is only partly in quotes");
    }
    text = trimmed.substr(1, trimmed.size() - 2);
  }
  const std::string value(without_outer_spaces(without_backslashes(text)));
  const der::Tag tag = string_type(type, as_bytes(value));
  if (!der::decode_string(tag, as_bytes(value))) {
    return failure(tag == der::kIa5String ? "needs DC and emailAddress in ASCII"
                                          : "has a value that is not UTF-8");
  }
  der::Writer out;
  out.element(tag, as_bytes(value));
  return out.take();
}

Fallible<Buffer> directory_name(std::string_view text) {
  const std::string_view stops = take_prefix(text, "/") ? "/+" : ",+";
  std::vector<std::vector<Buffer>> rdns;
  for (bool same_rdn = false; !text.empty(); text.remove_prefix(text.empty() ? 0 : 1)) {
    const std::string_view name = without_outer_spaces(take_until(text, "="));
    const std::optional<Buffer> type = attribute_type(name);
    if (!type || !take_prefix(text, "=")) {
      return failure(fmt::format("has '{}' where a TYPE=value such as O=Example belongs", name));
    }
    const Fallible<Buffer> value = attribute_value(*type, take_until(text, stops));
    if (!value) return failure(value.error());
    der::Writer attribute;
    attribute.sequence([&] {
      attribute.oid(*type);
      attribute.raw(*value);
    });
    (same_rdn ? rdns.back() : rdns.emplace_back()).push_back(attribute.take());
    same_rdn = text.starts_with('+');
  }
  der::Writer out;
  out.sequence([&] {
    for (const std::vector<Buffer>& rdn : rdns) {
      out.set_of([&] {
        for (const Buffer& attribute : rdn) out.raw(attribute);
      });
    }
  });
  return general_name(NameForm::kDirectoryName, out.bytes());
}

Fallible<Buffer> encoded_name(std::string_view hex) {
  Buffer name = decode_hex(hex).value_or(Buffer{});
  Diagnostics log;
  der::Reader in(name, &log);
  x509::GeneralName::read(in, "base");
  in.finish();
  if (!log.faults().empty()) return failure("is not the DER of a GeneralName in hex");
  return name;
}

// An exclusion that matched nothing would fail silently, so the form is checked here.
Fallible<Buffer> domain_subtree(NameForm form, std::string_view typed) {
  const std::string ascii = with_ascii_domain(typed);
  const std::string_view text = ascii;
  const bool dotted = form != NameForm::kDnsName && text.starts_with('.');
  const bool mailbox = form == NameForm::kRfc822Name && x509::parse_mailbox(text);
  if (!text.empty() && !mailbox && !x509::is_host_name(text.substr(dotted ? 1 : 0))) {
    return failure("needs a domain, such as example.com");
  }
  return general_name(form, as_bytes(text));
}

}  // namespace

Fallible<path::PeerName> parse_peer_name(std::string_view text) {
  NameForm form = NameForm::kDnsName;
  if (take_prefix(text, "dns:")) {
    form = NameForm::kDnsName;
  } else if (take_prefix(text, "ip:") || text.starts_with('[') || x509::parse_ip_address(text)) {
    form = NameForm::kIpAddress;
  } else if (take_prefix(text, "email:") || text.find('@') != std::string_view::npos) {
    form = NameForm::kRfc822Name;
  }
  if (form == NameForm::kIpAddress) {
    text = without_brackets(text);
    if (!x509::parse_ip_address(text)) return failure("is not an IP address, with no port or zone");
    return path::PeerName{form, std::string(text)};
  }
  std::string name = with_ascii_domain(text);
  if (form == NameForm::kDnsName &&
      (!is_visible_ascii(name) || name.find_first_of(":/") != std::string::npos)) {
    return failure("is not a host name, with no scheme or port");
  }
  if (name.empty()) return failure("is empty");
  return path::PeerName{form, std::move(name)};
}

Fallible<Buffer> parse_subtree(std::string_view text) {
  if (take_prefix(text, "dns:")) return domain_subtree(NameForm::kDnsName, text);
  if (take_prefix(text, "email:")) return domain_subtree(NameForm::kRfc822Name, text);
  if (take_prefix(text, "uri:")) return domain_subtree(NameForm::kUri, text);
  if (take_prefix(text, "ip:")) return address_range(text);
  if (take_prefix(text, "dn:")) return directory_name(text);
  if (take_prefix(text, "der:")) return encoded_name(text);
  return failure("does not start with dns:, email:, uri:, ip:, dn: or der:");
}

}  // namespace dervish::input
