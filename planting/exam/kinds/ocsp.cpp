#include <dervish/der/time.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "planting/exam/property.h"

namespace dervish::planting::exam {
namespace {

// `test` takes an object of the role, and the request.
Property role_where(const Role& role, const std::string& what, auto test) {
  return {role.name + " " + what, Reason::kNone, [role, test](const Request& request) {
            return std::ranges::any_of(role.objects(request),
                                       [&](const Object& object) { return test(object, request); });
          }};
}

// How one time lies to another.
struct Gap {
  std::int64_t sign;  // 0 if they are the same.
  std::int64_t most;

  [[nodiscard]] std::string words() const {
    if (sign == 0) return "equal to";
    const char* side = sign > 0 ? "after" : "before";
    return most == 0 ? side : fmt::format("more than {} s {}", most, side);
  }
  bool operator()(const der::Element& a, const der::Element& b) const {
    const std::int64_t later = seconds_of(a) - seconds_of(b);
    return sign == 0 ? later == 0 : sign * later > most;
  }
};

Gap pick_gap(Random& random) {
  constexpr std::int64_t kDay = der::kSecondsPerDay;
  const std::int64_t sign = random.pick({-1, -1, 0, 1, 1});
  return {sign, random.pick<std::int64_t>({0, 0, 0, 3'600, kDay, 10 * kDay, 366 * kDay})};
}

Property times_of_answer(Random& random) {
  const Field& field = pick_field_of(random, Holder::kAnswer, {Type::kTime});
  const Field& other = pick_field_of(random, Holder::kAnswer, {Type::kTime});
  const bool to_produced = &other == &field;  // A field is not compared with itself.
  const Gap gap = pick_gap(random);
  return role_where(pick_role(random, Holder::kAnswer),
                    fmt::format("has {} {} its {}", with_article(field.name), gap.words(),
                                to_produced ? "response's producedAt" : other.name),
                    [=, &field, &other](const Object& object, const Request& request) {
                      const der::Time& produced =
                          request.responses[object.source.index].response.produced_at;
                      return any_pair(field.read(object),
                                      to_produced ? Values{produced} : other.read(object), gap);
                    });
}

Property time_against_certificate(Random& random) {
  const Field& field = pick_field(random, {Type::kTime});
  const Field& other = pick_certificate_field(random, {Type::kTime});
  const bool to_included = field.holder != Holder::kIncluded && random.one_in(3);
  const Role role = pick_role(random, to_included ? Holder::kIncluded : Holder::kCertificate);
  const Gap gap = pick_gap(random);
  return in_some_object(random, field,
                        fmt::format("{} {} the {} of {}", with_article(field.name), gap.words(),
                                    other.name, role.name),
                        [=, &other](const Values& values, const Request& request) {
                          return std::ranges::any_of(
                              role.objects(request), [&](const Object& object) {
                                return any_pair(values, other.read(object), gap);
                              });
                        });
}

Property included_against_path(Random& random) {
  const Field& field = pick_field_of(random, Holder::kIncluded);
  const Role role = pick_role(random, Holder::kCertificate);
  const bool is_shared = random.one_in(2);
  return in_some_object(
      random, field,
      fmt::format("{}, as {} has, and they share {}", with_article(field.name), role.name,
                  is_shared ? "one" : "none"),
      [=, &field](const Values& values, const Request& request) {
        return std::ranges::any_of(role.objects(request), [&](const Object& object) {
          const Values others = field.read(object);
          const auto same = [](auto a, auto b) { return a.whole() == b.whole(); };
          return !values.empty() && !others.empty() && any_pair(values, others, same) == is_shared;
        });
      });
}

// `test` takes an object of the holder and a certificate. `what` has a place for the latter's role.
Property refers_to_certificate(Random& random, Holder holder, const char* what, auto test) {
  const Role role = pick_role(random, random.one_in(3) ? Holder::kIncluded : Holder::kCertificate);
  const bool does = !random.one_in(3);
  return role_where(
      pick_role(random, holder),
      fmt::format(fmt::runtime(what), does ? role.name : "something other than " + role.name),
      [=](const Object& object, const Request& request) {
        return does == std::ranges::any_of(role.objects(request), [&](const Object& other) {
                 return test(object, other.certificate);
               });
      });
}

Property who_responds(Random& random) {
  return refers_to_certificate(random, Holder::kResponse, "names {} as its responder",
                               [](const Object& object, const x509::Certificate& certificate) {
                                 return names_as_responder(object.response, certificate);
                               });
}

Property who_is_answered_for(Random& random) {
  return refers_to_certificate(random, Holder::kAnswer, "has the serial number of {}",
                               [](const Object& object, const x509::Certificate& certificate) {
                                 return object.answer.cert_id.serial_number ==
                                        certificate.serial_number;
                               });
}

Property late_answer(Random& random) {
  const auto skipped = random.pick<std::size_t>({1, 1, 2, 4, 16});
  return role_where(
      pick_role(random, Holder::kResponse),
      fmt::format("has the target's serial number after its first {} answers", skipped),
      [skipped](const Object& object, const Request& request) {
        std::size_t place = 0;
        return object.response.responses.any_of([&](const x509::SingleResponse& answer) {
          return ++place > skipped &&
                 answer.cert_id.serial_number == request.target().serial_number;
        });
      });
}

Property rival_answers(Random& random) {
  const Field& field = pick_field_of(random, Holder::kAnswer);
  return {fmt::format("two OCSP answers have the same serial number, and differ in {}", field.name),
          Reason::kNone, [&field](const Request& request) {
            std::map<Bytes, Values> first;
            return std::ranges::any_of(request.answers, [&](const Object& object) {
              const Values values = field.read(object);
              const Bytes serial = object.answer.cert_id.serial_number.minimal();
              return !std::ranges::equal(first.try_emplace(serial, values).first->second, values,
                                         [](auto a, auto b) { return a.whole() == b.whole(); });
            });
          }};
}

Property many_of_role(Random& random) {
  const Role role = pick_role(random, pick_field(random).holder);
  const auto most = random.pick<std::size_t>({1, 1, 2, 3, 8});
  return {fmt::format("more than {} objects are each {}", most, role.name), Reason::kNone,
          [=](const Request& request) { return role.objects(request).size() > most; }};
}

Property nonce_against_input(Random& random) {
  using Nonce = std::optional<Bytes>;
  struct Relation {
    const char* name;
    bool (*holds)(Nonce has, Nonce expected);
  };
  const auto relation = random.pick<Relation>(
      {{"has the nonce that is expected", [](Nonce a, Nonce b) { return a && a == b; }},
       {"has a nonce, and none is expected", [](Nonce a, Nonce b) { return a && !b; }},
       {"has no nonce, and one is expected", [](Nonce a, Nonce b) { return !a && b; }},
       {"has a nonce of another length than the expected one",
        [](Nonce a, Nonce b) { return a && b && a->size() != b->size(); }},
       {"has a nonce that starts with the same octet as the expected one",
        [](Nonce a, Nonce b) { return a && b && !a->empty() && a->take(1) == b->take(1); }}});
  return role_where(pick_role(random, Holder::kResponse), relation.name,
                    [relation](const Object& object, const Request& request) {
                      const auto& nonce = object.response.nonce;
                      return relation.holds(nonce ? Nonce(nonce->content()) : Nonce(),
                                            request.given.options.ocsp_nonce);
                    });
}

Property beside_input(Random& random) {
  struct Input {
    const char* name;
    bool (*holds)(const Request&);
  };
  const auto input = random.pick<Input>(
      {{"every certificate's revocation is checked",
        [](const Request& r) { return r.given.options.revocation == path::Revocation::kChain; }},
       {"so is a CRL", [](const Request& r) { return !r.crls.empty(); }},
       {"a nonce is expected",
        [](const Request& r) { return r.given.options.ocsp_nonce.has_value(); }},
       {"the maximum age is not the default",
        [](const Request& r) {
          return r.given.options.ocsp_max_age != path::Options().ocsp_max_age;
        }},
       {"the path has no intermediate", [](const Request& r) { return r.path.size() <= 2; }},
       {"the path has several intermediates", [](const Request& r) { return r.path.size() > 3; }}});
  return role_where(
      pick_role(random, pick_field(random).holder), fmt::format("is given, and {}", input.name),
      [input](const Object&, const Request& request) { return input.holds(request); });
}

Property any_fault(Random& /*random*/) {
  return {
      "that is the only fault", Reason::kNone,
      [](const Request& request) { return !request.responses.empty() && !request.faults.empty(); },
      true};
}

}  // namespace

std::vector<BugKind> kinds_of_ocsp() {
  return {times_of_answer,
          time_against_certificate,
          included_against_path,
          who_responds,
          who_is_answered_for,
          late_answer,
          rival_answers,
          many_of_role,
          nonce_against_input,
          beside_input,
          any_fault};
}

}  // namespace dervish::planting::exam
