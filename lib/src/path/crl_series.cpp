#include "path/crl_series.h"

#include "path/crl_scope.h"

namespace dervish::path {
namespace {

using x509::CrlReason;

// Every pair is compared, so only the newest few are.
constexpr std::size_t kMostCompared = 8;

std::int64_t date_of(const CrlObject* object) { return object->crl.this_update.seconds; }

// Within a scope, CRLs have one number exactly if they have one date.
bool misnumbered(const CrlObject* a, const CrlObject* b) {
  return a->issuer == b->issuer && same_scope(a->crl, b->crl) && a->crl.number && b->crl.number &&
         (*a->crl.number == *b->crl.number) != (date_of(a) == date_of(b));
}

// Whether `silent` should have the entry that `other` has.
bool omits(const UsableCrl& silent, const UsableCrl& other) {
  if (silent.listing != nullptr || other.listing == nullptr ||
      (other.reasons & ~silent.reasons) != 0) {
    return false;
  }
  const std::int64_t later_by = date_of(silent.latest) - date_of(other.latest);
  return other.reason == CrlReason::kCertificateHold ? later_by == 0 : later_by >= 0;
}

}  // namespace

void check_series(std::span<const UsableCrl> crls, ProfileSet profiles, Objections& objections) {
  crls = crls.first(std::min(crls.size(), kMostCompared));
  const auto report = [&](const UsableCrl& crl, Rule rule, Bytes where, auto shown_by) {
    if (applies(rule, profiles) && std::any_of(crls.begin(), crls.end(), shown_by)) {
      objections.add(*crl.latest, rule, where);
    }
  };
  for (const UsableCrl& crl : crls) {
    report(crl, Rule::kRevocationSeriesNumber, crl.latest->crl.number.whole,
           [&](const UsableCrl& other) { return misnumbered(crl.latest, other.complete); });
    report(crl, Rule::kRevocationSeriesOmission, crl.latest->crl.tbs.whole(),
           [&](const UsableCrl& other) { return omits(crl, other); });
  }
}

}  // namespace dervish::path
