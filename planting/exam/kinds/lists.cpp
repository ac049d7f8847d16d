#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "planting/exam/property.h"

namespace dervish::planting::exam {
namespace {

Property list_where(Random& random, const Field& field, const std::string& what, auto test) {
  return in_some_object(random, field, what,
                        [test](const Values& values, const Request&) { return test(values); });
}

Property present(Random& random) {
  const Field& field = pick_field(random);
  return list_where(random, field, with_article(field.name),
                    [](const Values& values) { return !values.empty(); });
}

Property absent(Random& random) {
  const Field& field = pick_field(random);
  return list_where(random, field, "no " + field.name,
                    [](const Values& values) { return values.empty(); });
}

Property too_many(Random& random) {
  const Field& field = pick_field(random);
  const auto most = random.pick<std::size_t>({1, 2, 3, 4, 5, 8, 10, 16, 32, 100});
  return list_where(random, field, fmt::format("more than {} of {}", most, field.name),
                    [most](const Values& values) { return values.size() > most; });
}

Property exactly_so_many(Random& random) {
  const Field& field = pick_field(random);
  const std::size_t count = 2 + random.below(3);
  return list_where(random, field, fmt::format("exactly {} of {}", count, field.name),
                    [count](const Values& values) { return values.size() == count; });
}

Property repeated(Random& random) {
  const Field& field = pick_field(random);
  return list_where(random, field, "the same " + field.name + " twice", [](const Values& values) {
    std::set<Bytes> seen;
    return !std::ranges::all_of(values,
                                [&](auto value) { return seen.insert(value.whole()).second; });
  });
}

Property mixed_types(Random& random) {
  const Field& field = pick_field(random, {Type::kName, Type::kAttribute});
  return list_where(random, field, fmt::format("two of {} whose tags differ", field.name),
                    [](const Values& values) {
                      return std::ranges::adjacent_find(values, std::not_equal_to(),
                                                        &der::Element::tag) != values.end();
                    });
}

// `is_it` tells the item that is meant from the others.
Property placed(Random& random, const Field& field, const std::string& item, auto is_it) {
  struct Place {
    const char* name;
    bool (*is)(std::size_t index, std::size_t count);
  };
  const auto place = random.pick<Place>(
      {{"first of several", [](std::size_t i, std::size_t n) { return i == 0 && n > 1; }},
       {"last of several", [](std::size_t i, std::size_t n) { return i > 0 && i + 1 == n; }},
       {"not first", [](std::size_t i, std::size_t) { return i > 0; }},
       {"not last", [](std::size_t i, std::size_t n) { return i + 1 < n; }}});
  return list_where(
      random, field,
      fmt::format("{} that is {} and is {}", with_article(field.name), item, place.name),
      [is_it, place](const Values& values) {
        for (std::size_t index = 0; index < values.size(); ++index) {
          if (is_it(values[index]) && place.is(index, values.size())) return true;
        }
        return false;
      });
}

Property identifier_placed(Random& random) {
  const Field& field = pick_field(random, {Type::kIdentifier});
  const Bytes id = random.pick(field.usual);
  return placed(random, field, oid::describe(id),
                [id](const der::Element& value) { return value.content() == id; });
}

Property form_placed(Random& random) {
  const Field& field = pick_field(random, {Type::kName});
  const auto form = static_cast<x509::NameForm>(random.below(x509::kNameFormCount));
  return placed(
      random, field, with_article(std::string(to_string(form))),
      [form](const der::Element& value) { return x509::GeneralName{value}.form() == form; });
}

Property two_fields(Random& random) {
  const bool of_ocsp = random.scope == Scope::kOcsp;
  const Field& first = of_ocsp ? pick_field(random) : pick_certificate_field(random);
  const Field& second =
      of_ocsp ? pick_field_of(random, first.holder) : pick_certificate_field(random);
  const bool has_second = random.one_in(2);
  const Role role = pick_role(random, first.holder);
  return {fmt::format("{} has {} and {}", role.name, with_article(first.name),
                      has_second ? with_article(second.name) : "no " + second.name),
          first.check, [=, &first, &second](const Request& request) {
            return std::ranges::any_of(role.objects(request), [&](const Object& object) {
              return !first.read(object).empty() && second.read(object).empty() != has_second;
            });
          }};
}

Bytes pick_extension(Random& random, Holder holder) {
  switch (holder) {
    case Holder::kCrl:
      return random.pick<Bytes>({oid::kIssuingDistributionPoint, oid::kIssuerAltName});
    case Holder::kResponse:
      return random.pick<Bytes>({oid::kOcspNonce, oid::kOcspExtendedRevoke});
    case Holder::kAnswer:
      return random.pick<Bytes>({oid::kOcspCrlId, oid::kOcspArchiveCutoff, oid::kInvalidityDate});
    case Holder::kIncluded:
      return random.pick<Bytes>(
          {oid::kBasicConstraints, oid::kKeyUsage, oid::kExtKeyUsage, oid::kOcspNoCheck});
    default:
      return random.pick<Bytes>({oid::kBasicConstraints, oid::kKeyUsage, oid::kExtKeyUsage,
                                 oid::kSubjectAltName, oid::kNameConstraints, oid::kPolicyMappings,
                                 oid::kCertificatePolicies, oid::kCrlDistributionPoints});
  }
}

Property criticality(Random& random) {
  const Holder holder = random.scope == Scope::kOcsp ? pick_field(random).holder
                        : random.one_in(5)           ? Holder::kCrl
                                                     : Holder::kCertificate;
  const Bytes id = pick_extension(random, holder);
  const bool critical = random.one_in(2);
  const Role role = pick_role(random, holder);
  const auto is_it = [=](const x509::Extension& e) { return e.id == id && e.critical == critical; };
  return {
      fmt::format("{} has a {}critical {}", role.name, critical ? "" : "non-", oid::describe(id)),
      Reason::kNone, [role, is_it](const Request& request) {
        return std::ranges::any_of(role.objects(request), [&](const Object& object) {
          return object.certificate.extensions.any_of(is_it) ||
                 object.crl.extensions.any_of(is_it) || object.response.extensions.any_of(is_it) ||
                 object.answer.extensions.any_of(is_it);
        });
      }};
}

}  // namespace

std::vector<BugKind> kinds_of_list() {
  return {present,     absent,      too_many,          exactly_so_many, repeated,
          mixed_types, form_placed, identifier_placed, two_fields,      criticality};
}

}  // namespace dervish::planting::exam
