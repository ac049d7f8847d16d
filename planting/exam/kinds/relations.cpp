#include <dervish/der/time.h>
#include <dervish/x509/name_syntax.h>
#include <fmt/format.h>

#include <algorithm>

#include "planting/exam/property.h"

namespace dervish::planting::exam {
namespace {

// `test` takes a certificate of the path and its issuer.
Property link_where(std::string text, Reason check, auto test) {
  return {std::move(text), check, [test](const Request& request) {
            return std::ranges::adjacent_find(request.path, test) != request.path.end();
          }};
}

// `test` takes a value of a certificate and one of its issuer.
Property link_with(const Field& field, const char* relation, auto test) {
  return link_where(
      fmt::format("a certificate has {} {} one of its issuer", with_article(field.name), relation),
      field.check, [&field, test](const Object& child, const Object& issuer) {
        return any_pair(field.read(child), field.read(issuer), test);
      });
}

Property same_as_issuer(Random& random) {
  return link_with(
      pick_certificate_field(random), "equal to",
      [](const der::Element& a, const der::Element& b) { return a.whole() == b.whole(); });
}

Property other_than_issuer(Random& random) {
  const Field& field = pick_certificate_field(random, {Type::kIdentifier, Type::kNumber});
  return link_where(fmt::format("a certificate and its issuer both have {}, and share none",
                                with_article(field.name)),
                    field.check, [&field](const Object& child, const Object& issuer) {
                      const Values below = field.read(child);
                      const Values above = field.read(issuer);
                      return !below.empty() && !above.empty() &&
                             !any_pair(below, above,
                                       [](auto a, auto b) { return a.whole() == b.whole(); });
                    });
}

Property number_against_issuer(Random& random) {
  const Field& field = pick_certificate_field(random, {Type::kNumber});
  const bool above = random.one_in(2);
  return link_with(
      field, above ? "above" : "below", [above](const der::Element& a, const der::Element& b) {
        return above ? der::Integer{a} > der::Integer{b} : der::Integer{a} < der::Integer{b};
      });
}

Property date_against_issuer(Random& random) {
  const Field& field = pick_certificate_field(random, {Type::kTime});
  const std::int64_t sign = random.pick({-1, 1});
  return link_with(field, sign > 0 ? "after" : "before",
                   [sign](const der::Element& a, const der::Element& b) {
                     return sign * (seconds_of(a) - seconds_of(b)) > 0;
                   });
}

Property issuer_spelt_otherwise(Random& /*random*/) {
  return link_where("a certificate's issuer is not encoded as its issuer's subject is",
                    Reason::kNone, [](const Object& child, const Object& issuer) {
                      return child.certificate.issuer.whole() != issuer.certificate.subject.whole();
                    });
}

Property self_issued(Random& random) {
  const auto role = random.pick({path::Role::kTarget, path::Role::kIntermediate});
  return {fmt::format("the path has a self-issued {}", to_string(role)),
          random.pick({Reason::kPathLength, Reason::kNameConstraints, Reason::kSignature}),
          [role](const Request& request) {
            return std::ranges::any_of(request.path, [role](const Object& object) {
              return object.source.role == role &&
                     object.certificate.issuer.whole() == object.certificate.subject.whole();
            });
          }};
}

struct TextRelation {
  const char* name;
  bool (*holds)(std::string_view, std::string_view);
};

TextRelation pick_text_relation(Random& random) {
  using Text = std::string_view;
  return random.pick<TextRelation>(
      {{"is equal to", [](Text a, Text b) { return a == b; }},
       {"differs only in case from",
        [](Text a, Text b) { return a != b && x509::equal_ignoring_case(a, b); }},
       {"is longer than and ends with", [](Text a, Text b) { return a != b && a.ends_with(b); }},
       {"is longer than and starts with",
        [](Text a, Text b) { return a != b && a.starts_with(b); }},
       {"is a shorter end of", [](Text a, Text b) { return a != b && b.ends_with(a); }}});
}

Property name_against_ca(Random& random) {
  const Field& name = pick_certificate_field(random, {Type::kText});
  const Field& other = pick_certificate_field(random, {Type::kText});
  const TextRelation relation = pick_text_relation(random);
  const Role role = pick_role(random, Holder::kCa);
  return {fmt::format("{} of the target {} {} of {}", with_article(name.name), relation.name,
                      with_article(other.name), role.name),
          other.check, [=, &name, &other](const Request& request) {
            return std::ranges::any_of(role.objects(request), [&](const Object& ca) {
              return any_pair(name.read(request.path.front()), other.read(ca),
                              [&](auto a, auto b) { return relation.holds(a.text(), b.text()); });
            });
          }};
}

Property name_against_input(Random& random) {
  const Field& field = pick_certificate_field(random, {Type::kText, Type::kAttribute});
  const TextRelation relation = pick_text_relation(random);
  return {fmt::format("{} of the target {} a name that is asked for", with_article(field.name),
                      relation.name),
          Reason::kNameMismatch, [relation, &field](const Request& request) {
            return any_pair(field.read(request.path.front()), request.given.options.peer_names,
                            [&](const der::Element& has, const path::PeerName& asked) {
                              return relation.holds(has.text(), asked.value);
                            });
          }};
}

Property crl_date_against_target(Random& random) {
  const Field& field = pick_crl_field(random, {Type::kTime});
  const Field& other = pick_certificate_field(random, {Type::kTime});
  const std::int64_t sign = random.pick({-1, 1});
  return in_some_object(
      random, field,
      fmt::format("{} {} the target's {}", with_article(field.name), sign > 0 ? "after" : "before",
                  other.name),
      [sign, &other](const Values& values, const Request& request) {
        return any_pair(values, other.read(request.path.front()),
                        [&](auto a, auto b) { return sign * (seconds_of(a) - seconds_of(b)) > 0; });
      });
}

Property late_entry(Random& random) {
  const auto skipped = random.pick<std::size_t>({1, 2, 4, 16});
  return {fmt::format("a CRL has the target's serial number after its first {} entries", skipped),
          Reason::kRevoked, [skipped](const Request& request) {
            return std::ranges::any_of(request.crls, [&](const Object& object) {
              std::size_t place = 0;
              return object.crl.entries.any_of([&](const x509::CrlEntry& entry) {
                return ++place > skipped && entry.serial_number == request.target().serial_number;
              });
            });
          }};
}

Property rival_crls(Random& random) {
  return {"two CRLs have the same issuer",
          random.pick({Reason::kRevoked, Reason::kRevocationUnknown}), [](const Request& request) {
            return any_pair(request.crls, request.crls, [](const Object& a, const Object& b) {
              return &a != &b && a.crl.issuer.whole() == b.crl.issuer.whole();
            });
          }};
}

Property long_life(Random& random) {
  const Role role = pick_role(random, random.pick({Holder::kCertificate, Holder::kCrl}));
  const auto days = random.pick<std::int64_t>({31, 398, 825, 3'653, 24'855});
  return {fmt::format("{} is valid for more than {} days", role.name, days), Reason::kNone,
          [=](const Request& request) {
            return std::ranges::any_of(role.objects(request), [&](const Object& object) {
              const x509::Certificate& certificate = object.certificate;
              const x509::Crl& crl = object.crl;
              const der::Time& from = crl.this_update ? crl.this_update : certificate.not_before;
              const der::Time& until = crl.this_update ? crl.next_update : certificate.not_after;
              return until && until.seconds - from.seconds > days * der::kSecondsPerDay;
            });
          }};
}

}  // namespace

std::vector<BugKind> kinds_of_relation() {
  return {same_as_issuer,
          other_than_issuer,
          number_against_issuer,
          date_against_issuer,
          issuer_spelt_otherwise,
          self_issued,
          name_against_ca,
          name_against_input,
          crl_date_against_target,
          late_entry,
          rival_crls,
          long_life};
}

}  // namespace dervish::planting::exam
