#include "path/crl_scope.h"

#include <dervish/x509/name_syntax.h>

#include <algorithm>

namespace dervish::path {
namespace {

using x509::GeneralName;
using x509::NameForm;
using x509::NameMatching;

std::string with_form(NameForm form, std::string_view value) {
  return static_cast<char>(form) + std::string(value);
}

// Section 7's rules for when two names are the same.
std::string comparable(const GeneralName& name, NameMatching matching) {
  std::string value(name.text());
  if (name.form() == NameForm::kDirectoryName) {
    value = comparison_form(name.directory_name(), matching);
  } else if (name.form() == NameForm::kUri) {
    value = x509::normalize_uri(value);
  } else if (name.form() == NameForm::kDnsName || name.form() == NameForm::kRfc822Name) {
    const std::size_t host = value.rfind('@') + 1;
    value = value.substr(0, host) + x509::lower_case(value.substr(host));
  }
  return with_form(name.form(), value);
}

void add_names(const x509::GeneralNames& names, NameMatching matching, std::set<std::string>& to) {
  for (const GeneralName& name : names) to.insert(comparable(name, matching));
}

void add_names(const x509::DistributionPointName& name, const std::string& crl_issuer,
               NameMatching matching, std::set<std::string>& to) {
  add_names(name.full_name, matching, to);
  if (name.relative_name) {
    to.insert(with_form(NameForm::kDirectoryName,
                        crl_issuer + comparison_form(name.relative_name, matching)));
  }
}

Point to_point(const x509::DistributionPoint& field, const std::string& issuer,
               NameMatching matching) {
  Point point;
  point.indirect = bool{field.crl_issuer};
  for (const GeneralName& name : field.crl_issuer) {
    if (name.form() != NameForm::kDirectoryName) continue;
    point.crl_issuers.push_back(comparison_form(name.directory_name(), matching));
  }
  if (!point.indirect) point.crl_issuers.push_back(issuer);
  if (!field.name) {
    add_names(field.crl_issuer, matching, point.names);
  } else if (!point.crl_issuers.empty()) {
    add_names(field.name, point.crl_issuers.front(), matching, point.names);
  }
  if (field.reasons) point.reasons &= field.reasons.mask();
  return point;
}

bool share_an_encoding(const x509::DistributionPointName& a, const x509::DistributionPointName& b) {
  if (a.relative_name) return a.relative_name.whole() == b.relative_name.whole();
  std::set<Bytes> names;
  for (const GeneralName& name : a.full_name) names.insert(name.whole());
  return b.full_name.any_of([&](const GeneralName& name) { return names.contains(name.whole()); });
}

template <class T>
Bytes value_of(const x509::Typed<T>& extension) {
  der::Reader in(extension.whole, nullptr);
  return x509::Extension::read(in, der::kInner).value.content();
}

}  // namespace

std::vector<Point> distribution_points(const CertificateObject& object, NameMatching matching) {
  const x509::Certificate& certificate = object.certificate;
  std::vector<Point> points;
  for (const auto& field :
       certificate.crl_distribution_points.value_or(x509::DistributionPoints{})) {
    points.push_back(to_point(field, object.issuer, matching));
  }
  Point& assumed = points.emplace_back();
  assumed.crl_issuers.push_back(object.issuer);
  assumed.names.insert(with_form(NameForm::kDirectoryName, object.issuer));
  if (certificate.issuer_alt_name) add_names(*certificate.issuer_alt_name, matching, assumed.names);
  return points;
}

unsigned covered_reasons(const CrlObject& crl, const Point& point,
                         const x509::Certificate& certificate, NameMatching matching) {
  // A scope that cannot be read is left for that fault to explain.
  if (crl.crl.issuing_distribution_point.unreadable()) return point.reasons;
  if (point.indirect && !crl.crl.is_indirect()) return 0;
  if (!crl.crl.issuing_distribution_point) return point.reasons;
  const x509::IssuingDistributionPoint& scope = *crl.crl.issuing_distribution_point;
  if (scope.name) {
    std::set<std::string> names;
    add_names(scope.name, crl.issuer, matching, names);
    if (std::none_of(names.begin(), names.end(),
                     [&](const std::string& name) { return point.names.contains(name); })) {
      return 0;
    }
  }
  if (scope.only_attribute_certs ||
      (certificate.is_ca() ? scope.only_user_certs : scope.only_ca_certs)) {
    return 0;
  }
  return scope.only_some_reasons ? point.reasons & scope.only_some_reasons.mask() : point.reasons;
}

bool has_encoding_of(const x509::GeneralNames& names, const x509::Name& wanted) {
  return names.any_of([&](const GeneralName& name) {
    return name.form() == NameForm::kDirectoryName && name.content() == wanted.whole();
  });
}

void check_agreement(const CrlObject& crl, const CertificateObject& object, ProfileSet profiles,
                     Objections& objections) {
  const NameMatching matching = x509::name_matching(profiles);
  const auto report = [&](const Object& in, Rule rule, Bytes where) {
    if (applies(rule, profiles)) objections.add(in, rule, where);
  };
  const x509::Certificate& certificate = object.certificate;
  if (!crl.crl.issuing_distribution_point) return;
  const x509::IssuingDistributionPoint& scope = *crl.crl.issuing_distribution_point;
  if (scope.only_user_certs && (certificate.version() == 1 || certificate.version() == 2)) {
    report(crl, Rule::kRevocationScopeOldVersion, scope.element.whole());
  }
  // One of the points that lead to the CRL has to spell it as it spells itself.
  Bytes reaching;
  bool same_name = false;
  for (const auto& field :
       certificate.crl_distribution_points.value_or(x509::DistributionPoints{})) {
    const Point point = to_point(field, object.issuer, matching);
    if (std::count(point.crl_issuers.begin(), point.crl_issuers.end(), crl.issuer) == 0 ||
        covered_reasons(crl, point, certificate, matching) == 0) {
      continue;
    }
    if (field.crl_issuer && !has_encoding_of(field.crl_issuer, crl.crl.issuer)) {
      report(object, Rule::kRevocationCrlIssuerEncodingDiffers, field.crl_issuer.whole());
    }
    same_name =
        same_name || !field.name || !scope.name || share_an_encoding(field.name, scope.name);
    reaching = field.element.whole();
    if (!field.reasons && scope.only_some_reasons &&
        (scope.only_some_reasons.mask() & x509::kAllReasons) != x509::kAllReasons) {
      report(object, Rule::kRevocationPointPartial, reaching);
    }
  }
  if (!reaching.empty() && !same_name) {
    report(object, Rule::kRevocationPointEncodingDiffers, reaching);
  }
}

bool updates(const x509::Crl& delta, const x509::Crl& complete) {
  return delta.base_number && delta.number && complete.number &&
         *complete.number >= *delta.base_number && *complete.number < *delta.number &&
         same_series(delta, complete);
}

bool updates_nothing(const x509::Crl& delta) {
  return delta.base_number && delta.number && *delta.number <= *delta.base_number;
}

bool same_scope(const x509::Crl& a, const x509::Crl& b) {
  return value_of(a.issuing_distribution_point) == value_of(b.issuing_distribution_point);
}

bool same_series(const x509::Crl& delta, const x509::Crl& complete) {
  return same_scope(delta, complete) &&
         value_of(delta.authority_key_identifier) == value_of(complete.authority_key_identifier);
}

}  // namespace dervish::path
