// The form of the nameConstraints extension. Applying it is path/name_constraints.cpp's job.

#include <dervish/x509/name_syntax.h>

#include <bit>

#include "rules/checks.h"

namespace dervish::rules {
namespace {

using x509::NameForm;

bool is_host_or_domain(std::string_view text) {
  return x509::is_host_name(text.substr(text.starts_with('.') ? 1 : 0));
}

bool is_prefix_mask(Bytes mask) {
  while (!mask.empty() && mask[0] == 0xff) mask = mask.drop(1);
  int ones = 0;
  for (const std::uint8_t octet : mask) ones += std::popcount(octet);
  return mask.empty() || ones == std::countl_one(mask[0]);
}

void check_base(const Checker& check, const x509::GeneralName& base) {
  const std::string_view text = base.text();
  const auto require = [&](bool holds, Rule rule) {
    if (!holds) check.report(rule, base, to_string(base));
  };
  if (base.form() == NameForm::kDnsName || base.form() == NameForm::kRfc822Name) {
    check_ace(check, base, text.substr(text.rfind('@') + 1));
  }
  // The empty domain is the root of the DNS, under which every name lies.
  switch (base.form()) {
    case NameForm::kDnsName:
      return require(text.empty() || x509::is_host_name(text), Rule::kExtNameConstraintsDnsSyntax);
    case NameForm::kRfc822Name:
      return require(text.empty() || is_host_or_domain(text) || x509::parse_mailbox(text),
                     Rule::kExtNameConstraintsEmailSyntax);
    case NameForm::kUri:
      return require(is_host_or_domain(text) && text.find('.') != std::string_view::npos,
                     Rule::kExtNameConstraintsUriSyntax);
    case NameForm::kIpAddress:
      if (text.size() != 8 && text.size() != 32) {
        return check.report(Rule::kExtNameConstraintsIpLength, base,
                            std::to_string(text.size()) + " octets");
      }
      return require(is_prefix_mask(base.content().drop(text.size() / 2)),
                     Rule::kExtNameConstraintsIpMask);
    case NameForm::kDirectoryName:
      return check_name(check, base.directory_name());
    default:
      return require(base.form() == NameForm::kOtherName, Rule::kExtNameConstraintsRareForm);
  }
}

}  // namespace

void check_name_constraints(const Checker& check, const Subject& subject) {
  const auto& constraints = subject.certificate.name_constraints;
  if (!constraints.present()) return;
  if (subject.end_entity()) check.report(Rule::kExtNameConstraintsNotCa, constraints.whole);
  check.if_not_critical(constraints, Rule::kExtNameConstraintsNotCritical);
  if (!constraints) return;
  if (!constraints->permitted && !constraints->excluded) {
    check.report(Rule::kExtNameConstraintsEmpty, constraints.whole);
  }
  for (const auto& subtrees : {constraints->permitted, constraints->excluded}) {
    for (const x509::GeneralSubtree& subtree : subtrees) {
      check_base(check, subtree.base);
      if (subtree.has_distance()) {
        check.report(Rule::kExtNameConstraintsDistance,
                     subtree.maximum ? subtree.maximum : subtree.minimum);
      }
    }
  }
}

}  // namespace dervish::rules
