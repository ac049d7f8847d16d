#include "path/name_constraints.h"

#include <dervish/x509/name_syntax.h>
#include <dervish/x509/oids.h>

#include <algorithm>

#include "x509/ascii.h"

namespace dervish::path {
namespace {

using x509::GeneralName;
using x509::NameForm;
using State = ComparedName::State;

constexpr std::size_t kMostFaults = 8;
constexpr std::size_t kMostShown = 3;

std::size_t index_of(NameForm form) { return static_cast<std::size_t>(form); }

// Looser than the preferred name syntax: an underscore leaves no doubt about where a name lies.
bool has_plain_labels(std::string_view domain) {
  return x509::all_parts(domain, '.', [](std::string_view label) {
    return !label.empty() && std::all_of(label.begin(), label.end(), [](char c) {
      return x509::is_alnum(c) || c == '-' || c == '_';
    });
  });
}

ComparedName with_value(const der::Element& element, std::string value, bool well_formed) {
  return {
      well_formed ? State::kComparable : State::kMalformed, std::move(value), {}, false, element};
}

ComparedName undefined(const der::Element& element) {
  return {State::kUndefined, {}, {}, false, element};
}

ComparedName as_directory(const der::Element& element, const x509::Name& name, std::string form) {
  ComparedName result = with_value(element, std::move(form), true);
  result.outline = {name, x509::NameMatching::kRfc4518};
  return result;
}

ComparedName as_mailbox(const der::Element& element, x509::NameMatching matching) {
  std::optional<x509::Mailbox> mailbox = x509::parse_mailbox(element.text());
  if (!mailbox) return with_value(element, {}, false);
  // RFC 3280 4.2.1.7 ignores case in the whole address.
  if (matching == x509::NameMatching::kLegacy) {
    mailbox->local_part = x509::lower_case(mailbox->local_part);
  }
  return {State::kComparable, x509::lower_case(mailbox->domain), std::move(mailbox->local_part),
          true, element};
}

// RFC 9598 6 compares only the domain, which has to be in ASCII already.
ComparedName as_utf8_mailbox(const GeneralName& name) {
  const der::Element value = name.utf8_mailbox();
  std::optional<x509::Mailbox> mailbox = x509::parse_utf8_mailbox(value.text());
  ComparedName result = with_value(name, {}, false);
  if (value.tag() == der::kUtf8String && mailbox &&
      std::ranges::all_of(mailbox->domain, x509::is_ascii)) {
    result = {State::kComparable, x509::lower_case(mailbox->domain), std::move(mailbox->local_part),
              true, name};
  }
  result.international = true;
  return result;
}

ComparedName as_name(const GeneralName& name, x509::NameMatching matching) {
  const std::string_view text = name.text();
  switch (name.form()) {
    case NameForm::kDirectoryName:
      return as_directory(name, name.directory_name(),
                          comparison_form(name.directory_name(), matching));
    case NameForm::kDnsName:
      return with_value(name, x509::lower_case(text),
                        has_plain_labels(x509::without_wildcard(text)));
    case NameForm::kRfc822Name:
      return as_mailbox(name, matching);
    case NameForm::kIpAddress:
      return with_value(name, std::string(text), text.size() == 4 || text.size() == 16);
    case NameForm::kUri: {
      const std::optional<x509::Uri> uri = x509::parse_uri(text);
      if (!uri) return with_value(name, {}, false);
      std::string host = uri->normal_host();
      if (host.ends_with('.')) host.pop_back();
      // It has to be fully qualified: no address in any spelling, and no single label.
      const std::size_t dot = host.rfind('.');
      if (dot == std::string::npos || host[0] == '[' || x509::is_digit(host[dot + 1])) {
        return undefined(name);
      }
      return with_value(name, host, has_plain_labels(host));
    }
    default:
      return undefined(name);
  }
}

ComparedName as_base(const GeneralName& base, x509::NameMatching matching) {
  const std::string_view text = base.text();
  const NameForm form = base.form();
  if (form == NameForm::kIpAddress) {
    return with_value(base, std::string(text), text.size() == 8 || text.size() == 32);
  }
  const bool domain = form == NameForm::kDnsName || form == NameForm::kUri ||
                      (form == NameForm::kRfc822Name && text.find('@') == std::string_view::npos);
  if (!domain) return as_name(base, matching);
  return with_value(base, x509::lower_case(text),
                    text.empty() || has_plain_labels(text.substr(text[0] == '.' ? 1 : 0)));
}

// A leading period stands for the hosts below a domain. For dNSName the RFC does not define one,
// but that is how it is read wherever it is accepted.
bool host_within(std::string_view host, std::string_view base, bool base_includes_below) {
  if (base.starts_with('.')) return x509::is_below(host, base.substr(1));
  return base.empty() || host == base || (base_includes_below && x509::is_below(host, base));
}

bool address_within(std::string_view address, std::string_view base) {
  if (base.size() != 2 * address.size()) return false;
  for (std::size_t i = 0; i < address.size(); ++i) {
    if (((address[i] ^ base[i]) & base[address.size() + i]) != 0) return false;
  }
  return true;
}

bool within(NameForm form, const ComparedName& name, const ComparedName& base) {
  if (form == NameForm::kDirectoryName) return name.value.starts_with(base.value);
  if (form == NameForm::kIpAddress) return address_within(name.value, base.value);
  if (base.is_mailbox) return name.local_part == base.local_part && name.value == base.value;
  return host_within(name.value, base.value, form == NameForm::kDnsName);
}

// Whether the name is a wildcard that stands for, among others, the host `base`.
bool wildcard_covers(NameForm form, std::string_view name, std::string_view base) {
  const std::size_t dot = base.find('.');
  return form == NameForm::kDnsName && name.starts_with("*.") && dot != 0 &&
         dot != std::string_view::npos && base.substr(dot) == name.substr(1);
}

// RFC 9598 6 can be read as widening a constraint on one mailbox to its host, where the name is an
// SmtpUTF8Mailbox. That reading is taken only where it refuses.
bool shares_mail_host(const ComparedName& name, const ComparedName& base) {
  return name.international && base.is_mailbox && name.value == base.value;
}

Bytes encoded_rdns(const ComparedName& name) {
  if (name.in_subject) return name.element.content();
  return GeneralName{name.element}.directory_name().content();
}

std::string describe(NameForm form, const ComparedName& name) {
  if (!name.in_subject) return to_string(GeneralName{name.element});
  if (form == NameForm::kRfc822Name) return "emailAddress " + quote(name.element.text());
  return "subject " +
         quote(to_string(x509::Name{der::List<x509::RelativeDistinguishedName>(name.element)}));
}

}  // namespace

Names::Names(const x509::Certificate& certificate, const std::string& subject_form,
             ProfileSet profiles) {
  const x509::NameMatching matching = x509::name_matching(profiles);
  const auto add_from_subject = [this](NameForm form, ComparedName name) {
    name.in_subject = true;
    by_form[index_of(form)].push_back(std::move(name));
  };
  if (!certificate.subject.empty()) {
    add_from_subject(NameForm::kDirectoryName,
                     as_directory(certificate.subject, certificate.subject, subject_form));
  }
  for (const GeneralName& name : certificate.subject_alt_name.value_or(x509::GeneralNames{})) {
    by_form[index_of(name.form())].push_back(as_name(name, matching));
    if (profiles.updated() && name.utf8_mailbox()) {
      by_form[index_of(NameForm::kRfc822Name)].push_back(as_utf8_mailbox(name));
    }
  }
  if (certificate.subject_alt_name && !certificate.subject_alt_name->empty()) return;
  certificate.subject.for_each_attribute([&](const x509::AttributeTypeAndValue& attribute) {
    if (attribute.type != oid::kEmailAddress) return;
    add_from_subject(NameForm::kRfc822Name, as_mailbox(attribute.value, matching));
  });
}

Subtrees::Subtrees(const x509::Certificate& ca, x509::NameMatching matching)
    : critical_(ca.name_constraints.critical),
      from_ca_(true),
      by_outline_(matching == x509::NameMatching::kRfc4518) {
  const auto add = [&](const der::List<x509::GeneralSubtree>& subtrees, NamesByForm& to) {
    for (const x509::GeneralSubtree& subtree : subtrees) {
      to[index_of(subtree.base.form())].push_back(subtree.has_distance() && critical_
                                                      ? undefined(subtree.base)
                                                      : as_base(subtree.base, matching));
    }
  };
  add(ca.name_constraints->permitted, permitted_);
  add(ca.name_constraints->excluded, excluded_);
}

Subtrees::Subtrees(std::span<const Buffer> permitted, std::span<const Buffer> excluded,
                   x509::NameMatching matching) {
  const auto add = [&](std::span<const Buffer> bases, NamesByForm& to) {
    for (const Buffer& encoded : bases) {
      Diagnostics log;
      der::Reader in(encoded, &log);
      const GeneralName base = GeneralName::read(in, der::kInner);
      in.finish();
      if (log.losses() == 0) {
        to[index_of(base.form())].push_back(as_base(base, matching));
        continue;
      }
      // Nobody can tell what the caller meant to constrain, so no name passes.
      for (auto& of_form : excluded_) of_form.push_back(with_value({}, {}, false));
    }
  };
  add(permitted, permitted_);
  add(excluded, excluded_);
}

std::size_t Subtrees::comparisons(const Names& names) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < x509::kNameFormCount; ++i) {
    count += names.by_form[i].size() * (permitted_[i].size() + excluded_[i].size());
  }
  return count;
}

std::optional<Subtrees::Verdict> Subtrees::check(NameForm form, const ComparedName& name) const {
  const std::vector<ComparedName>& permitted = permitted_[index_of(form)];
  const std::vector<ComparedName>& excluded = excluded_[index_of(form)];
  const auto first = [](const std::vector<ComparedName>& bases, State state) {
    const auto found = std::ranges::find(bases, state, &ComparedName::state);
    return found == bases.end() ? nullptr : &*found;
  };
  const ComparedName* undefined_base = first(permitted, State::kUndefined);
  if (undefined_base == nullptr) undefined_base = first(excluded, State::kUndefined);
  if (name.state == State::kUndefined || undefined_base != nullptr) {
    // A URI without a host name is refused even by an extension that is not critical.
    if (!critical_ && form != NameForm::kUri) return std::nullopt;
    return Verdict{Rule::kPathNameUnprocessable, undefined_base};
  }
  if (name.state == State::kMalformed) return Verdict{Rule::kPathNameMalformed};
  for (const ComparedName& base : excluded) {
    if (base.state == State::kComparable &&
        (within(form, name, base) || wildcard_covers(form, name.value, base.value) ||
         shares_mail_host(name, base))) {
      return Verdict{Rule::kPathNameExcluded, &base};
    }
  }
  const auto permitting = std::ranges::find_if(permitted, [&](const auto& base) {
    return base.state == State::kComparable && within(form, name, base);
  });
  const bool allowed = permitted.empty() || permitting != permitted.end();
  if (const ComparedName* malformed = first(allowed ? excluded : permitted, State::kMalformed)) {
    return Verdict{Rule::kPathNameMalformed, malformed};
  }
  if (!allowed) return Verdict{Rule::kPathNameNotPermitted};
  if (form == NameForm::kDirectoryName && by_outline_) {
    const auto undecided = std::ranges::find_if(
        excluded, [&](const auto& base) { return name.outline.might_be_within(base.outline); });
    if (undecided != excluded.end()) return Verdict{Rule::kPathNameMalformed, &*undecided};
  }
  if (from_ca_ && form == NameForm::kDirectoryName && !permitted.empty() &&
      std::none_of(permitted.begin(), permitted.end(), [&](const auto& base) {
        return encoded_rdns(name).starts_with(encoded_rdns(base));
      })) {
    return Verdict{Rule::kPathNameEncodingDiffers, &*permitting};
  }
  return std::nullopt;
}

std::string Subtrees::blame(NameForm form, const Verdict& verdict) const {
  const auto show = [form](const ComparedName& base) {
    return base.element ? describe(form, base) : "that cannot be read";
  };
  if (verdict.rule == Rule::kPathNameMalformed && form == NameForm::kDirectoryName &&
      verdict.base != nullptr && verdict.base->element) {
    return " to be outside " + show(*verdict.base) + "; RFC 4518 cannot compare the two";
  }
  if (verdict.base != nullptr) {
    return (verdict.rule == Rule::kPathNameExcluded ? " to be outside " : " with the subtree ") +
           show(*verdict.base);
  }
  const std::vector<ComparedName>& permitted = permitted_[index_of(form)];
  const std::vector<ComparedName>& bases =
      permitted.empty() ? excluded_[index_of(form)] : permitted;
  std::string words = permitted.empty() ? " to be outside " : " to be within ";
  for (std::size_t i = 0; i < std::min(bases.size(), kMostShown); ++i) {
    words += (i == 0 ? "" : " or ") + show(bases[i]);
  }
  if (bases.size() > kMostShown)
    words += " or " + std::to_string(bases.size() - kMostShown) + " more";
  return words;
}

std::vector<Subtrees::Breach> Subtrees::check(const Names& names) const {
  std::vector<Breach> breaches;
  for (std::size_t i = 0; i < x509::kNameFormCount; ++i) {
    if (permitted_[i].empty() && excluded_[i].empty()) continue;
    const auto form = static_cast<NameForm>(i);
    for (const ComparedName& name : names.by_form[i]) {
      const std::optional<Verdict> verdict = check(form, name);
      // A fault that a verifier passes must not crowd out those that it does not.
      if (!verdict || (verdict->rule == Rule::kPathNameEncodingDiffers && !breaches.empty()))
        continue;
      const Clause clause = name.international ? Clause{"RFC 9598", "6"} : Clause{};
      breaches.push_back({{verdict->rule, name.element.whole(), describe(form, name), clause},
                          blame(form, *verdict)});
      if (breaches.size() == kMostFaults) return breaches;
    }
  }
  return breaches;
}

}  // namespace dervish::path
