#include "conformance/input/names.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include <fmt/core.h>

#include <dervish/der/strings.h>
#include <dervish/der/writer.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include "conformance/input/bare.h"

namespace dervish::conformance {
namespace {

using support::failure;
using support::Fallible;
using x509::NameForm;

// Removes "form:" from the front of `text`, in any case.
bool take_form(std::string_view& text, std::string_view form) {
  if (!x509::equal_ignoring_case(text.substr(0, form.size()), form)) return false;
  text.remove_prefix(form.size());
  return true;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c > ' ' && c < 0x7f; });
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
  std::optional<Buffer> range = x509::parse_ip_address(text.substr(0, slash));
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

// Removes the text up to the next of `stops` that has no backslash before it, and returns it
// without the backslashes and the spaces around it.
std::string take_until(std::string_view& text, std::string_view stops) {
  std::string taken;
  for (; !text.empty() && stops.find(text.front()) == std::string_view::npos;
       text.remove_prefix(1)) {
    if (text.front() == '\\' && text.size() > 1) text.remove_prefix(1);
    if (!taken.empty() || text.front() != ' ') taken += text.front();
  }
  taken.erase(taken.find_last_not_of(' ') + 1);
  return taken;
}

Fallible<Buffer> directory_name(std::string_view text) {
  const std::string_view stops = take_form(text, "/") ? "/+" : ",+";
  std::vector<std::vector<Buffer>> rdns;
  for (bool same_rdn = false; !text.empty(); text.remove_prefix(text.empty() ? 0 : 1)) {
    const std::string name = take_until(text, "=");
    const std::optional<Buffer> type = attribute_type(name);
    if (!type || !take_form(text, "=")) {
      return failure(fmt::format("has '{}' where a TYPE=value such as O=Example belongs", name));
    }
    const std::string value = take_until(text, stops);
    der::Writer attribute;
    attribute.sequence([&] {
      attribute.oid(*type);
      attribute.element(string_type(*type, as_bytes(value)), as_bytes(value));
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
Fallible<Buffer> domain_subtree(NameForm form, std::string_view text) {
  const bool dotted = form != NameForm::kDnsName && text.starts_with('.');
  const bool mailbox = form == NameForm::kRfc822Name && x509::parse_mailbox(text);
  if (!text.empty() && !mailbox && !x509::is_host_name(text.substr(dotted ? 1 : 0))) {
    return failure("needs a domain in ASCII, such as example.com");
  }
  return general_name(form, as_bytes(text));
}

}  // namespace

Fallible<path::PeerName> parse_peer_name(std::string_view text) {
  NameForm form = NameForm::kDnsName;
  if (take_form(text, "dns:")) {
    form = NameForm::kDnsName;
  } else if (take_form(text, "ip:") || x509::parse_ip_address(text)) {
    form = NameForm::kIpAddress;
  } else if (take_form(text, "email:") || text.find('@') != std::string_view::npos) {
    form = NameForm::kRfc822Name;
  }
  if (form == NameForm::kIpAddress && !x509::parse_ip_address(text)) {
    return failure("is not an IP address");
  }
  if (form == NameForm::kDnsName &&
      (!is_ascii(text) || text.find_first_of(":/") != std::string_view::npos)) {
    return failure("is not a host name: give it in ASCII (xn--), with no scheme or port");
  }
  if (text.empty()) return failure("is empty");
  return path::PeerName{form, std::string(text)};
}

Fallible<Buffer> parse_subtree(std::string_view text) {
  if (take_form(text, "dns:")) return domain_subtree(NameForm::kDnsName, text);
  if (take_form(text, "email:")) return domain_subtree(NameForm::kRfc822Name, text);
  if (take_form(text, "uri:")) return domain_subtree(NameForm::kUri, text);
  if (take_form(text, "ip:")) return address_range(text);
  if (take_form(text, "dn:")) return directory_name(text);
  if (take_form(text, "der:")) return encoded_name(text);
  return failure("does not start with dns:, email:, uri:, ip:, dn: or der:");
}

}  // namespace dervish::conformance
