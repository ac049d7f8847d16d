// The features of revocation (RFC 5280 6.3.3), each alone and each pair together: a chain whose
// CRLs cover it, and the same chain with the faults that those CRLs can have.

#include <algorithm>

#include "conformance/builtin/combined/crossing.h"

namespace dervish::conformance::builtin::crossing {
namespace {

class CrlRow {
 public:
  static Factors factors() {
    return {{"leaf", "ca"},
            {"", "uri", "directory", "relative"},
            {"", "kind"},
            {"", "all-reasons", "partitions"},
            {"", "crl-delta", "certificate-delta"},
            {"", "separate-key", "indirect"}};
  }

  CrlRow(CaseList& v, const Choice& row)
      : t_(Family(v, label({"pairs", row_name(factors(), row)}))
               .with({kExtDistributionPointsNoHttpOrLdap, kExtDistributionPointsRelative,
                      kRevocationPointPartial})),
        position_(row[0]),
        point_(row[1]),
        partitioned_(row[3] == 2),
        has_delta_(row[4] != 0),
        has_signer_(row[5] != 0),
        good_(line_of(position_ + 1)) {
    scope_ = {.name = point_ == 0 ? Der{} : point_name("1"),
              .only_users = row[2] == 1 && position_ == 0,
              .only_cas = row[2] == 1 && position_ == 1,
              .indirect = row[5] == 2};
    if (row[3] != 0) scope_.only_reasons = partitioned_ ? kRoutine : x509::kAllReasons;
    good_.add_crls();
    Crl model = good_.crls[position_];
    good_.crls.erase(good_.crls.begin() + static_cast<std::ptrdiff_t>(position_));
    if (has_signer_) model.issued_by(add_own_signer());
    const Der delegate = scope_.indirect ? directory_name(named("CRL Issuer")) : Der{};
    Extensions& own = good_.at(position_).extensions;
    if (point_ != 0 || scope_.indirect) own.set(one_point(scope_.name, {}, delegate));
    const Der deltas = http_point("http://crl.example.com/delta.crl");
    if (row[4] == 2) own.set(freshest_crl({distribution_point(deltas, {}, delegate)}));
    const auto add_series = [&](const CrlScope& scope) {
      complete_ = good_.crls.size();
      good_.crls.push_back(model);
      if (row[4] == 1) good_.crls.back().extensions.add(freshest_crl({distribution_point(deltas)}));
      if (has_delta_) {
        Crl& delta = good_.crls.emplace_back(model);
        delta.this_update = moment(kNow - kDay);
        delta.extensions.set(crl_number(12)).add(delta_crl_indicator(10));
      }
      good_ = with_scope(scope);
    };
    CrlScope other_half = scope_;
    other_half.only_reasons = kCompromised;
    if (partitioned_) add_series(other_half);
    add_series(scope_);
  }

  void add_listings() const {
    t_.keeps(kRevocationRevoked, "", good_);
    t_.breaks(kRevocationRevoked, "listed", listed(good_, complete_, kSuperseded));
    if (!has_delta_) return;
    t_.breaks(kRevocationRevoked, "in-delta", listed(good_, complete_ + 1, kSuperseded));
    t_.keeps(kRevocationOnHold, "lifted",
             listed(listed(good_, complete_, kCertificateHold), complete_ + 1, kRemoveFromCrl));
    Chain chain = good_;
    chain.crls.erase(chain.crls.begin() + static_cast<std::ptrdiff_t>(complete_));
    t_.breaks(uncovered(kRevocationNoCrl), "delta-alone", chain);
  }

  void add_unusable() const {
    Chain chain = good_;
    for (std::size_t i = complete_; i < chain.crls.size(); ++i) {
      chain.crls[i].next_update = moment(kNow - 3600);
    }
    t_.breaks(kRevocationCrlExpired, "", chain);
    chain = good_;
    spoil_signature(chain.crls[complete_]);
    t_.breaks(kRevocationCrlSignature, "", chain);
    if (!has_signer_) return;
    chain = good_;
    chain.other_intermediates[0].extensions.set(key_usage(kDigitalSignature));
    t_.breaks(kRevocationNoCrlSign, "", chain);
    chain = good_;
    // The anchor's CRL, which is the last of those that the path had.
    chain.crls[position_].revoke(chain.other_intermediates[0].serial);
    t_.breaks(kRevocationSignerUntrusted, "revoked", chain);
  }

  void add_other_scopes() const {
    const auto out_of_scope = [&](const char* name, const CrlScope& scope) {
      t_.breaks(uncovered(kRevocationOutOfScope), name, with_scope(scope));
    };
    CrlScope scope = scope_;
    scope.name = point_name("2");
    if (point_ != 0) out_of_scope("other-point", scope);
    scope = scope_;
    std::swap(scope.only_users, scope.only_cas);
    if (scope.only_users || scope.only_cas) out_of_scope("other-kind", scope);
    scope = scope_;
    scope.indirect = false;
    if (scope_.indirect) out_of_scope("not-marked", scope);
    if (!scope_.only_reasons) return;
    scope = scope_;
    scope.only_reasons = *scope_.only_reasons & ~(1U << 4);
    t_.breaks(kRevocationReasonsUncovered, "one-reason-short", with_scope(scope));
  }

 private:
  [[nodiscard]] Der point_name(const std::string& part) const {
    if (point_ == 1) return http_point("http://crl.example.com/" + part + ".crl");
    if (point_ == 2) return full_name({directory_name(named("Part " + part))});
    return relative_name({attribute(oid::kCommonName, utf8("Part " + part))});
  }

  const Certificate& add_own_signer() {
    Certificate& signer = add_authority(good_, "CRL Issuer", 30, good_.anchor);
    if (!scope_.indirect) signer.subject = good_.at(position_ + 1).subject;
    signer.extensions.set(key_usage(kCrlSign)).remove(oid::kBasicConstraints);
    return signer;
  }

  // The chain with this scope in the last complete CRL and its delta.
  [[nodiscard]] Chain with_scope(const CrlScope& scope) const {
    Chain chain = good_;
    const Extension wanted = issuing_distribution_point(scope);
    for (std::size_t i = complete_; i < chain.crls.size(); ++i) {
      chain.crls[i].extensions.remove(oid::kIssuingDistributionPoint);
      if (wanted.value != sequence({})) chain.crls[i].extensions.add(wanted);
    }
    return chain;
  }

  [[nodiscard]] Chain listed(Chain chain, std::size_t index, CrlReason reason) const {
    CrlEntry& entry = chain.crls[index].revoke(chain.at(position_).serial, reason);
    if (scope_.indirect) {
      entry.extensions.add(certificate_issuer({directory_name(chain.at(position_ + 1).subject)}));
    }
    return chain;
  }

  // The other partition still covers some reasons.
  [[nodiscard]] Rule uncovered(Rule if_alone) const {
    return partitioned_ ? kRevocationReasonsUncovered : if_alone;
  }

  Family t_;
  std::size_t position_;
  std::size_t point_;
  bool partitioned_;
  bool has_delta_;
  bool has_signer_;
  Chain good_;
  CrlScope scope_;
  std::size_t complete_ = 0;  // The CRL that gets the faults. Its delta follows it.
};

}  // namespace

void add_revocation_pairs(CaseList& v) {
  const std::vector<std::size_t> levels = levels_of(CrlRow::factors());
  const std::vector<Choice> singles = one_at_a_time(levels);
  for (const Choice& choice : singles) {
    const CrlRow row(v, choice);
    row.add_listings();
    row.add_unusable();
    row.add_other_scopes();
  }
  // Where features meet, the two groups of faults take turns.
  bool turn = false;
  for (const Choice& choice : covering_array(levels)) {
    if (std::ranges::count(singles, choice) != 0) continue;
    const CrlRow row(v, choice);
    row.add_listings();
    turn = !turn;
    turn ? row.add_other_scopes() : row.add_unusable();
  }
}

}  // namespace dervish::conformance::builtin::crossing
