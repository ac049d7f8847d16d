#include "planting/exam/bug.h"

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <sstream>

#include "differential/peers/protocol.h"
#include "planting/or_stop.h"

namespace dervish::planting::exam {
namespace {

constexpr std::string_view kOcspPrefix = "ocsp:";

std::vector<BugKind> joined(std::initializer_list<std::vector<BugKind>> lists) {
  std::vector<BugKind> kinds;
  for (const auto& more : lists) kinds.insert(kinds.end(), more.begin(), more.end());
  return kinds;
}

const std::vector<BugKind>& all_kinds(Scope scope) {
  static const std::vector<BugKind> of_certificates =
      joined({kinds_of_list(), kinds_of_value(), kinds_of_relation(), kinds_of_case()});
  static const std::vector<BugKind> of_ocsp =
      joined({kinds_of_list(), kinds_of_value(), kinds_of_ocsp()});
  return scope == Scope::kOcsp ? of_ocsp : of_certificates;
}

// Nearly all of OCSP's checks have one reason, so they are told apart by their rules.
Rule pick_ocsp_check(Random& random) {
  using enum Rule;
  if (random.one_in(4)) return kOcspRevoked;
  return random.pick({kOcspTypeUnknown,
                      kOcspUnknownCritical,
                      kOcspSingleUnknownCritical,
                      kOcspOnHold,
                      kOcspCertUnknown,
                      kOcspNotSuccessful,
                      kOcspNoAnswer,
                      kOcspHashUnsupported,
                      kOcspSignature,
                      kOcspNotYetValid,
                      kOcspExpired,
                      kOcspTooOld,
                      kOcspNonceMismatch,
                      kOcspResponderNotFound,
                      kOcspResponderOtherIssuer,
                      kOcspResponderPurpose,
                      kOcspResponderKeyUsage,
                      kOcspResponderValidity,
                      kOcspResponderRevoked,
                      kOcspResponderStatusUnknown});
}

Reason pick_check(Random& random) {
  return random.pick({Reason::kSignature, Reason::kExpired, Reason::kNotYetValid, Reason::kNotCa,
                      Reason::kPathLength, Reason::kKeyUsage, Reason::kExtendedKeyUsage,
                      Reason::kNameConstraints, Reason::kPolicy, Reason::kCriticalExtension,
                      Reason::kRevoked, Reason::kRevocationUnknown, Reason::kNameMismatch});
}

differential::Verdict verdict_in(const std::string& answer) {
  thread_local simdjson::dom::parser parser;
  return or_stop(differential::read_response(parser.parse(answer)["id"].get_uint64(), answer));
}

}  // namespace

Bug::Bug(std::uint64_t seed, std::uint64_t number, Scope scope)
    : name_(fmt::format("{}{}:{}", scope == Scope::kOcsp ? kOcspPrefix : "", seed, number)) {
  Random random(Random(seed).next() ^ Random(~number).next());
  random.scope = scope;
  property_ = all_kinds(scope)[number % kind_count(scope)](random);
  if (!property_.is_fault && random.one_in(2)) return;
  if (scope == Scope::kOcsp) {
    dropped_rule_ = pick_ocsp_check(random);
    dropped_ = info(*dropped_rule_).reason;
    return;
  }
  const bool strays = !property_.is_fault && random.one_in(5);
  dropped_ = strays || property_.check == Reason::kNone ? pick_check(random) : property_.check;
}

Bug Bug::parse(const std::string& name) {
  std::uint64_t seed = 0;
  std::uint64_t number = 0;
  char colon = 0;
  const bool of_ocsp = name.starts_with(kOcspPrefix);
  std::istringstream(name.substr(of_ocsp ? kOcspPrefix.size() : 0)) >> seed >> colon >> number;
  Bug bug(seed, number, of_ocsp ? Scope::kOcsp : Scope::kCertificates);
  if (bug.name() != name) throw std::runtime_error(name + ": a bug's name is [ocsp:]SEED:NUMBER");
  return bug;
}

std::size_t Bug::kind_count(Scope scope) { return all_kinds(scope).size(); }

std::string Bug::description() const {
  if (!accepts()) return fmt::format("Rejects where {}.", property_.text);
  return fmt::format("Drops the check \"{}\" where {}.",
                     dropped_rule_ ? info(*dropped_rule_).id : to_string(dropped_), property_.text);
}

bool Bug::may_change(const differential::Verdict& verdict) const {
  if (!accepts()) return verdict.answer == differential::Answer::kAccept;
  return verdict.answer == differential::Answer::kReject && verdict.reason == dropped_;
}

bool Bug::changes(const differential::Verdict& verdict, const Request& request) const {
  if (!may_change(verdict)) return false;
  const auto is_dropped = [this](const Finding& fault) {
    return dropped_rule_ ? fault.rule == *dropped_rule_ : info(fault.rule).reason == dropped_;
  };
  if (accepts() && (request.faults.empty() || !std::ranges::all_of(request.faults, is_dropped))) {
    return false;
  }
  return has_property(request);
}

std::string answer_with(std::span<const Bug> bugs, const std::string& request,
                        const peers::Answerer& worker) {
  std::string answer = worker(request);
  const differential::Verdict verdict = verdict_in(answer);
  if (std::ranges::none_of(bugs, [&](const Bug& bug) { return bug.may_change(verdict); })) {
    return answer;
  }
  const Request read(request);
  if (std::ranges::none_of(bugs, [&](const Bug& bug) { return bug.changes(verdict, read); })) {
    return answer;
  }
  if (verdict.answer == differential::Answer::kReject) return peers::as_acceptance(answer);
  return peers::as_rejection(answer, "other", "certificate verification failed");
}

}  // namespace dervish::planting::exam
