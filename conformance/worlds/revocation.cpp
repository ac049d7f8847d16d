// Up to two distribution points and two CRLs for one certificate: RFC 5280 6.3.3.

#include <algorithm>

#include "conformance/builder/edits.h"
#include "conformance/worlds/world.h"

namespace dervish::conformance::worlds {
namespace {

// A letter is a general name: a and b are URIs, d is a directory name, r is that name relative to
// the CRL's issuer, i is the certificate's issuer and s is the delegate.
const std::vector<std::string> kPointNames{"", "a", "b", "ba", "d", "r"};
const std::vector<std::string> kScopeNames{"", "a", "b", "ab", "d", "r", "i", "s"};
constexpr std::array kReasonSets{x509::kAllReasons, build::kCompromised, build::kRoutine};

enum PointField : std::uint8_t { kPointName, kPointReasons, kPointIssuer, kPointFields };
enum CrlField : std::uint8_t {
  kScopeName,
  kKind,
  kScopeReasons,
  kSigner,
  kEntry,
  kState,
  kCrlFields
};
enum Signer : std::uint8_t { kIssuer, kIssuerIndirect, kOtherKey, kDelegate, kDelegateUnmarked };
enum Entry : std::uint8_t { kNone, kRevoked, kOnHold, kOfOtherIssuer, kInDelta, kLifted };
enum State : std::uint8_t { kSound, kExpired, kBadlySigned };
constexpr std::size_t kFirstCrl = 2 * kPointFields;
constexpr std::size_t kHasSecondCrl = kFirstCrl + 2 * kCrlFields;
constexpr std::size_t kIsOfCa = kHasSecondCrl + 1;

using Fields = std::span<const std::uint8_t>;

bool is_blank(Fields fields) { return std::ranges::none_of(fields, std::identity()); }

std::vector<Fields> points_in(const Choice& choice) {
  std::vector<Fields> points{Fields(choice).first(kPointFields),
                             Fields(choice).subspan(kPointFields, kPointFields)};
  std::erase_if(points, is_blank);
  return points;
}

std::vector<Fields> crls_in(const Choice& choice) {
  std::vector<Fields> crls{Fields(choice).subspan(kFirstCrl, kCrlFields)};
  if (choice[kHasSecondCrl] != 0)
    crls.push_back(Fields(choice).subspan(kFirstCrl + kCrlFields, kCrlFields));
  return crls;
}

bool is_delegates(Fields crl) { return crl[kSigner] >= kDelegate; }

// (b) and (d): the reasons for which the CRL covers the certificate under this point.
unsigned reasons_covered(std::string names, unsigned reasons, bool names_delegate, Fields crl,
                         bool is_ca) {
  if (names_delegate ? crl[kSigner] != kDelegate : is_delegates(crl)) return 0;
  std::string scope = kScopeNames[crl[kScopeName]];
  if (names.empty()) names = "s";
  // The directory name is one below the certificate's issuer.
  if (!is_delegates(crl)) {
    std::ranges::replace(names, 'r', 'd');
    std::ranges::replace(scope, 'r', 'd');
  }
  if (!scope.empty() && scope.find_first_of(names) == std::string::npos) return 0;
  return crl[kKind] == (is_ca ? 1 : 2) ? 0 : reasons & kReasonSets.at(crl[kScopeReasons]);
}

bool makes_sense(const Choice& choice) {
  const auto is_whole = [](Fields point) {
    return point[kPointName] != 0 || point[kPointIssuer] != 0;
  };
  const auto has_fit_entry = [](Fields crl) {
    return crl[kSigner] == kDelegateUnmarked
               ? crl[kEntry] == kNone
               : crl[kEntry] != kOfOtherIssuer || crl[kSigner] == kDelegate ||
                     crl[kSigner] == kIssuerIndirect;
  };
  // One scope is enough for the rarer signers, unless something else is at stake.
  const bool is_idle = choice[kHasSecondCrl] == 0 && choice[kFirstCrl + kEntry] == kNone &&
                       choice[kFirstCrl + kScopeName] > 1 &&
                       choice[kFirstCrl + kSigner] != kIssuer &&
                       choice[kFirstCrl + kSigner] != kDelegate;
  return !is_idle && std::ranges::all_of(points_in(choice), is_whole) &&
         std::ranges::all_of(crls_in(choice), has_fit_entry) &&
         (choice[kHasSecondCrl] != 0 ||
          is_blank(Fields(choice).subspan(kFirstCrl + kCrlFields, kCrlFields)));
}

std::optional<Ruling> judge_status(const Choice& choice) {
  if (!makes_sense(choice)) return std::nullopt;
  unsigned reasons_mask = 0;
  std::vector<unsigned> masks;
  std::optional<Rule> listed;
  for (const Fields crl : crls_in(choice)) {
    // Last comes the point that every certificate has: its issuer's name.
    unsigned covered = reasons_covered("i", x509::kAllReasons, false, crl, choice[kIsOfCa] != 0);
    for (const Fields point : points_in(choice))
      covered |=
          reasons_covered(kPointNames[point[kPointName]], kReasonSets.at(point[kPointReasons]),
                          point[kPointIssuer] != 0, crl, choice[kIsOfCa] != 0);
    if (crl[kState] != kSound) covered = 0;
    const bool lists = crl[kEntry] == kRevoked || crl[kEntry] == kOnHold || crl[kEntry] == kInDelta;
    // Nobody can be blamed for heeding an entry in a CRL that is not the one to use.
    if (covered == 0 && (lists || crl[kEntry] == kLifted)) return std::nullopt;
    if (lists) listed = crl[kEntry] == kOnHold ? Rule::kRevocationOnHold : Rule::kRevocationRevoked;
    masks.push_back(covered);
    reasons_mask |= covered;
  }
  // The later of two with one scope replaces the other. Otherwise an entry in either counts, though
  // 6.3.3 may stop before it comes to that CRL.
  const std::vector<Fields> crls = crls_in(choice);
  const auto has_entry = [](Fields crl) {
    return crl[kEntry] != kNone && crl[kEntry] != kOfOtherIssuer;
  };
  if (crls.size() == 2 && (masks[0] & masks[1]) != 0 && std::ranges::any_of(crls, has_entry) &&
      (crls[0][kScopeName] == crls[1][kScopeName] || std::ranges::all_of(crls, has_entry) ||
       listed != Rule::kRevocationRevoked))
    return std::nullopt;
  // A hold in a CRL for compromises may count as lifted by a later CRL for holds.
  if (crls.size() == 2 && crls[0][kEntry] == kOnHold && crls[0][kScopeReasons] == 1)
    return std::nullopt;
  if (listed)
    return Ruling{Rule::kRevocationRevoked, reasons_mask == x509::kAllReasons ? 1 : 2, false};
  return Ruling{Rule::kRevocationOutOfScope, reasons_mask == x509::kAllReasons ? 0 : 1, false};
}

class StatusBuilder {
 public:
  explicit StatusBuilder(const Choice& choice) : position_(choice[kIsOfCa]) {
    chain.options.strictness = Strictness::kVerifier;
    chain.set_intermediates(position_ + 1);
    chain.add_crls();
    chain.crls.erase(chain.crls.begin() + static_cast<std::ptrdiff_t>(position_));
    Buffer points;
    for (const Fields point : points_in(choice))
      append(points, build::distribution_point(
                         name_of(kPointNames[point[kPointName]]), limit(point[kPointReasons]),
                         point[kPointIssuer] != 0 ? general_name('s') : Buffer()));
    if (!points.empty())
      chain.at(position_).extensions.set(build::crl_distribution_points({points}));
    for (std::int64_t number = 10; const Fields crl : crls_in(choice))
      add_series(crl, number += 10);
  }

  build::Chain chain;

 private:
  static std::optional<unsigned> limit(std::size_t reasons) {
    return reasons == 0 ? std::nullopt : std::optional(kReasonSets.at(reasons));
  }

  [[nodiscard]] Buffer general_name(char letter) const {
    using namespace build;
    if (letter == 'a' || letter == 'b')
      return uri_name(std::string("http://crl.example.com/") + letter + ".crl");
    if (letter == 's') return directory_name(named("CRL Issuer"));
    const Der below = letter == 'd' ? rdn(oid::kCommonName, utf8("Part")) : Der();
    return directory_name(sequence({joined(children_of(chain.at(position_ + 1).subject)), below}));
  }

  [[nodiscard]] Buffer name_of(const std::string& letters) const {
    if (letters == "r")
      return build::relative_name({build::attribute(oid::kCommonName, build::utf8("Part"))});
    Buffer names;
    for (const char letter : letters) append(names, general_name(letter));
    return names.empty() ? names : build::full_name({names});
  }

  const build::Certificate& signer(bool is_delegate) {
    const Buffer subject =
        is_delegate ? build::named("CRL Issuer") : chain.at(position_ + 1).subject;
    const auto found =
        std::ranges::find(chain.other_intermediates, subject, &build::Certificate::subject);
    if (found != chain.other_intermediates.end()) return *found;
    build::Certificate& made = add_authority(chain, "", is_delegate ? 30 : 31, chain.anchor);
    made.subject = subject;
    made.extensions.set(build::key_usage(x509::key_usage::kCrlSign)).remove(oid::kBasicConstraints);
    return made;
  }

  void add_series(Fields fields, std::int64_t number) {
    using namespace build;
    using enum x509::CrlReason;
    Crl crl(position_);
    crl.extensions.set(crl_number(number));
    crl.this_update = moment(kNow - 7 * kDay + number);
    if (fields[kSigner] >= kOtherKey) crl.issued_by(signer(is_delegates(fields)));
    const Extension scope = issuing_distribution_point(
        {.name = name_of(kScopeNames[fields[kScopeName]]),
         .only_users = fields[kKind] == 1,
         .only_cas = fields[kKind] == 2,
         .only_reasons = limit(fields[kScopeReasons]),
         .indirect = fields[kSigner] == kIssuerIndirect || fields[kSigner] == kDelegate});
    if (scope.value != sequence({})) crl.extensions.add(scope);
    if (fields[kState] == kExpired) crl.next_update = moment(kNow - kDay);
    if (fields[kState] == kBadlySigned) spoil_signature(crl);
    const auto list = [&](Crl& in, x509::CrlReason reason) {
      CrlEntry& entry = in.revoke(chain.at(position_).serial, reason);
      if (fields[kEntry] == kOfOtherIssuer || is_delegates(fields))
        entry.extensions.add(
            certificate_issuer({fields[kEntry] == kOfOtherIssuer ? directory_name(named("Other CA"))
                                                                 : general_name('i')}));
    };
    const x509::CrlReason reason = fields[kScopeReasons] == 2 ? kSuperseded : kKeyCompromise;
    if (fields[kEntry] >= kInDelta) {
      Crl& delta = chain.crls.emplace_back(crl);
      delta.rank = 1;
      delta.this_update = moment(kNow - 2 * kDay);
      delta.extensions.set(crl_number(number + 2)).add(delta_crl_indicator(number));
      list(delta, fields[kEntry] == kInDelta ? reason : kRemoveFromCrl);
      crl.extensions.add(
          freshest_crl({distribution_point(http_point("http://crl.example.com/delta.crl"))}));
    }
    if (fields[kEntry] != kNone && fields[kEntry] != kInDelta)
      list(crl, fields[kEntry] == kOnHold || fields[kEntry] == kLifted ? kCertificateHold : reason);
    chain.crls.push_back(std::move(crl));
  }

  std::size_t position_;
};

}  // namespace

World revocation_world() {
  const std::vector<std::string> reasons{"", "compromises", "the other reasons"};
  std::vector<Factor> factors;
  for (const std::string which : {"point 1 ", "point 2 "})
    factors.insert(factors.end(), {{which + "has the names", kPointNames},
                                   {which + "is for", reasons},
                                   {which + "has a cRLIssuer", {"", "yes"}}});
  for (const std::string which : {"CRL 1 ", "CRL 2 "}) {
    factors.insert(factors.end(), {{which + "has the names", kScopeNames},
                                   {which + "covers", {"", "end entities", "CAs"}},
                                   {which + "is for", reasons},
                                   {which + "is from",
                                    {"", "the issuer, indirect", "the issuer's other key",
                                     "the delegate", "the delegate, not indirect"}},
                                   {which + "has the serial number",
                                    {"", "revoked", "on hold", "of another issuer", "in its delta",
                                     "on hold, and lifted in its delta"}},
                                   {which + "is", {"", "expired", "badly signed"}}});
  }
  factors.insert(factors.end(),
                 {{"CRL 2 is there", {"", "yes"}}, {"the certificate", {"", "is a CA's"}}});
  return {"crls",
          factors,
          judge_status,
          [](const Choice& choice) { return StatusBuilder(choice).chain; },
          {kPointName, kPointIssuer, kFirstCrl + kScopeName, kFirstCrl + kSigner},
          200};
}

}  // namespace dervish::conformance::worlds
