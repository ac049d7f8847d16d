// Distinguished names and general names.

#include <dervish/der/strings.h>
#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include <array>
#include <limits>
#include <set>

#include "rules/checks.h"

namespace dervish::rules {
namespace {

using x509::NameForm;

constexpr der::Tag kDirectoryString{};
constexpr std::size_t kUnbounded = std::numeric_limits<std::size_t>::max();

// The attribute types of appendix A.1.
struct Syntax {
  Bytes type;
  der::Tag tag;
  std::size_t least;
  std::size_t most;
};

constexpr std::array<Syntax, 17> kSyntaxes = {{
    {oid::kCommonName, kDirectoryString, 1, 64},
    {oid::kCountryName, der::kPrintableString, 2, 2},
    {oid::kOrganizationName, kDirectoryString, 1, 64},
    {oid::kOrganizationalUnitName, kDirectoryString, 1, 64},
    {oid::kLocalityName, kDirectoryString, 1, 128},
    {oid::kStateOrProvinceName, kDirectoryString, 1, 128},
    {oid::kTitle, kDirectoryString, 1, 64},
    {oid::kName, kDirectoryString, 1, 32'768},
    {oid::kSurname, kDirectoryString, 1, 32'768},
    {oid::kGivenName, kDirectoryString, 1, 32'768},
    {oid::kInitials, kDirectoryString, 1, 32'768},
    {oid::kGenerationQualifier, kDirectoryString, 1, 32'768},
    {oid::kPseudonym, kDirectoryString, 1, 128},
    {oid::kSerialNumber, der::kPrintableString, 1, 64},
    {oid::kDnQualifier, der::kPrintableString, 0, kUnbounded},
    {oid::kDomainComponent, der::kIa5String, 0, kUnbounded},
    {oid::kEmailAddress, der::kIa5String, 1, 255},
}};

std::optional<Syntax> syntax_of(const der::Oid& type, ProfileSet profiles) {
  for (Syntax syntax : kSyntaxes) {
    if (type != syntax.type) continue;
    if (profiles.legacy() && type == oid::kEmailAddress) syntax.most = 128;
    if (profiles.base() == Profile::kRfc2459) {
      // Its module lacks these two. RFC 3039 adds them, with no bound on a pseudonym.
      if (type == oid::kPseudonym) syntax.most = kUnbounded;
      if ((type == oid::kPseudonym || type == oid::kSerialNumber) && !profiles.qualified()) break;
    }
    return syntax;
  }
  return std::nullopt;
}

void check_string_choice(const Checker& check, const der::Element& value, Utf8Deadline deadline) {
  const der::Tag tag = value.tag();
  if (tag == der::kUtf8String) return;
  const bool legacy = check.profiles().legacy();
  if (deadline != Utf8Deadline::kNone) {
    const Rule rule = deadline == Utf8Deadline::kCaName ? Rule::kNameDirectoryStringCaNotUtf8
                                                        : Rule::kNameDirectoryStringNotUtf8;
    check.report(rule, value, der::to_string(tag));
    if (legacy) return;
  }
  // Until the deadline, the older profiles also offered BMPString.
  if (tag != der::kPrintableString && !(legacy && tag == der::kBmpString)) {
    check.report(Rule::kNameDirectoryStringLegacy, value, der::to_string(tag));
  }
}

void check_attribute(const Checker& check, const x509::AttributeTypeAndValue& attribute,
                     Utf8Deadline deadline) {
  const std::optional<Syntax> syntax = syntax_of(attribute.type, check.profiles());
  if (!syntax) return;
  const der::Element& value = attribute.value;
  const auto name = [&] { return oid::describe(attribute.type.content()); };
  const bool choice = syntax->tag == kDirectoryString;
  if (choice ? !x509::is_directory_string(value.tag()) : value.tag() != syntax->tag) {
    check.report(Rule::kNameAttributeWrongType, value,
                 name() + " takes " + (choice ? "DirectoryString" : der::to_string(syntax->tag)) +
                     ", not " + der::to_string(value.tag()));
    return;
  }
  if (choice) check_string_choice(check, value, deadline);
  const std::size_t octets = value.content().size();
  if (attribute.type == oid::kCountryName) {
    if (octets != 2) check.report(Rule::kNameCountryLength, value, quote(value.text()));
  } else if (octets < syntax->least) {
    check.report(Rule::kNameAttributeEmpty, value, name());
  } else if (octets > syntax->most) {
    const std::size_t count = der::character_count(value.tag(), value.content());
    if (count <= syntax->most) return;
    check.report(Rule::kNameAttributeTooLong, value,
                 name() + " has " + std::to_string(count) + " characters and may have " +
                     std::to_string(syntax->most));
  } else if (attribute.type == oid::kDomainComponent &&
             (octets == 0 || octets > 63 || value.text().find('.') != std::string_view::npos ||
              !x509::has_valid_ace_labels(value.text()))) {
    check.report(Rule::kNameDomainComponentNotALabel, value, quote(value.text()));
  } else if (attribute.type == oid::kDomainComponent) {
    check_ace(check, value, value.text());
  }
}

std::optional<x509::Uri> parse_whole_uri(const x509::GeneralName& name) {
  const std::optional<x509::Uri> uri = x509::parse_uri(name.text());
  // A scheme alone is not enough: a scheme-specific part has to follow.
  return uri && name.text().size() > uri->scheme.size() + 1 ? uri : std::nullopt;
}

}  // namespace

void check_rdn(const Checker& check, const x509::RelativeDistinguishedName& rdn,
               Utf8Deadline deadline) {
  for (const auto& attribute : rdn) check_attribute(check, attribute, deadline);
}

void check_name(const Checker& check, const x509::Name& name, Utf8Deadline deadline) {
  for (const auto& rdn : name) check_rdn(check, rdn, deadline);
}

void check_general_name(const Checker& check, const x509::GeneralName& name) {
  const NameForm form = name.form();
  const std::string_view text = name.text();
  if (form == NameForm::kDirectoryName ? name.directory_name().empty() : text.empty()) {
    check.report(Rule::kGeneralNameEmpty, name, std::string(to_string(form)));
  } else if (form == NameForm::kDnsName) {
    // The RFC leaves wildcards to applications, and those agree on a whole first label.
    if (text.size() <= 253 && x509::is_host_name(x509::without_wildcard(text))) {
      check_ace(check, name, text);
    } else {
      check.report(Rule::kGeneralNameDnsSyntax, name, quote(text));
    }
  } else if (form == NameForm::kRfc822Name) {
    if (const auto mailbox = x509::parse_mailbox(text)) {
      check_ace(check, name, mailbox->domain);
    } else {
      check.report(Rule::kGeneralNameEmailSyntax, name, quote(text));
    }
  } else if (form == NameForm::kUri) {
    if (!parse_whole_uri(name)) check.report(Rule::kGeneralNameUriSyntax, name, quote(text));
  } else if (form == NameForm::kIpAddress) {
    if (text.size() == 4 || text.size() == 16) return;
    check.report(Rule::kGeneralNameIpLength, name, std::to_string(text.size()) + " octets");
  } else if (form == NameForm::kDirectoryName) {
    check_name(check, name.directory_name());
  }
}

void check_email_attributes(const Checker& check, const x509::Name& name,
                            const x509::Typed<x509::GeneralNames>& alternatives, Rule rule) {
  if (!name.has(oid::kEmailAddress) || alternatives.unreadable()) return;
  std::set<std::string> mailboxes;
  for (const x509::GeneralName& other : alternatives.value_or(x509::GeneralNames{})) {
    if (other.form() == NameForm::kRfc822Name) mailboxes.insert(x509::lower_case(other.text()));
  }
  name.for_each_attribute([&](const x509::AttributeTypeAndValue& attribute) {
    if (attribute.type == oid::kEmailAddress &&
        !mailboxes.contains(x509::lower_case(attribute.value.text()))) {
      check.report(rule, attribute.value, quote(attribute.value.text()));
    }
  });
}

void check_ace(const Checker& check, const der::Element& name, std::string_view domain) {
  if (!x509::has_valid_ace_labels(domain)) {
    check.report(Rule::kGeneralNameDnsBadAce, name, quote(domain));
  } else if (x509::has_late_characters(domain)) {
    check.report(Rule::kGeneralNameDnsUnassigned, name, quote(domain));
  }
}

void check_general_names(const Checker& check, const x509::GeneralNames& names) {
  for (const x509::GeneralName& name : names) check_general_name(check, name);
}

void check_alternative_names(const Checker& check, const x509::GeneralNames& names) {
  for (const x509::GeneralName& name : names) {
    check_general_name(check, name);
    const auto uri = name.form() == NameForm::kUri ? parse_whole_uri(name) : std::nullopt;
    if (!uri) continue;
    if (!uri->has_authority) {
      check.report(Rule::kGeneralNameUriNoAuthority, name, quote(name.text()));
      continue;
    }
    std::string host = uri->normal_host();
    if (host.ends_with('.')) host.pop_back();
    if (!uri->host_is_address() &&
        (!x509::is_host_name(host) || host.find('.') == std::string::npos)) {
      check.report(Rule::kGeneralNameUriHost, name, quote(uri->host));
    }
  }
}

}  // namespace dervish::rules
