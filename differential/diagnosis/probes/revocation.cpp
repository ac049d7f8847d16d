// CRLs.
#include "differential/diagnosis/probes/table.h"

namespace dervish::differential::probes {
namespace {

using namespace x509::key_usage;
using x509::CrlReason;

// The edit is given the CRL for the target. Only that one is asked for.
void probe_crl(Table& table, const std::string& id,
               const std::function<void(Chain&, Crl&, bool)>& edit) {
  table.probe({id}, [&edit](Chain& chain, bool broken) {
    chain.add_crls();
    chain.options.revocation = path::Revocation::kLeaf;
    edit(chain, chain.crls[0], broken);
  });
}

Der point_at(std::string_view uri) { return full_name({uri_name(uri)}); }
constexpr std::string_view kHere = "http://crl.example.com/ca.crl";

void add_complete_crls(Table& table) {
  table.row("revocation", "CRLs", "crls", owed("6.3"), kRevocationRevoked);
  table.features.back().listed = false;
  table.part("revocation.intermediates", "the revocation of intermediates");
  table.part("revocation.nextUpdate", "a CRL's nextUpdate", "nextUpdate", kRevocationCrlExpired);
  table.part("revocation.thisUpdate", "a CRL's thisUpdate", "thisUpdate",
             kRevocationCrlNotYetValid);
  table.part("revocation.signature", "the signature of a CRL", "signatureValue",
             kRevocationCrlSignature);
  table.part("revocation.cRLSign", "cRLSign in the keyUsage of a CRL's signer", "keyUsage.cRLSign",
             kRevocationNoCrlSign);
  table.part("revocation.critical", "unknown critical extensions in CRLs",
             "unknownExtension.critical", kCrlUnknownCritical);
  table.part("revocation.critical.crl", "unknown critical extensions of a CRL",
             "unknownExtension.critical", kCrlUnknownCritical);
  table.part("revocation.critical.entry", "unknown critical extensions of a CRL's entries",
             "unknownExtension.critical", kCrlEntryUnknownCritical);
  table.foundation("revocation.plain", "a complete CRL that lists nothing", "crls", owed("6.3"),
                   kRevocationNoCrl);
  table.accepts("revocation.plain", [](Chain& chain) {
    chain.add_crls();
    chain.options.revocation = path::Revocation::kLeaf;
  });
  table.row("revocation.entries", "the entries of CRLs", "revokedCertificates", owed("6.3.3"),
            kRevocationRevoked);
  table.row("revocation.required", "that a certificate has no CRL", "crls", owed("6.3.3"),
            kRevocationNoCrl);
  probe_crl(table, "revocation.entries", [](Chain& chain, Crl& crl, bool broken) {
    crl.revoke(broken ? chain.leaf.serial : integer(7));
  });
  table.probe({"revocation.intermediates", "revocation.entries"}, [](Chain& chain, bool broken) {
    chain.add_crls();
    chain.crls[1].revoke(broken ? chain.ca().serial : integer(7));
  });
  probe_crl(table, "revocation.required", [](Chain& chain, Crl& /*crl*/, bool broken) {
    if (broken) chain.crls.erase(chain.crls.begin());
  });
  probe_crl(table, "revocation.nextUpdate", [](Chain& /*chain*/, Crl& crl, bool broken) {
    if (broken) crl.next_update = moment(kNow - 2 * kDay);
  });
  probe_crl(table, "revocation.thisUpdate", [](Chain& /*chain*/, Crl& crl, bool broken) {
    if (broken) crl.this_update = moment(kNow + 2 * kDay);
  });
  probe_crl(table, "revocation.signature", [](Chain& /*chain*/, Crl& crl, bool broken) {
    if (broken) crl.edit_signature = [](Der& value) { value.at(value.size() - 2) ^= 1; };
  });
  probe_crl(table, "revocation.cRLSign", [](Chain& chain, Crl& /*crl*/, bool broken) {
    if (broken) chain.ca().extensions.set(key_usage(kKeyCertSign));
  });
  const Extension unknown = extension(dotted("2.999.2"), null());
  probe_crl(table, "revocation.critical.crl", [&](Chain& /*chain*/, Crl& crl, bool broken) {
    crl.extensions.add(unknown.critical(broken));
  });
  probe_crl(table, "revocation.critical.entry", [&](Chain& /*chain*/, Crl& crl, bool broken) {
    crl.revoke(integer(7)).extensions.add(unknown.critical(broken));
  });
}

void add_scopes(Table& table) {
  table.row("revocation.scope", "the issuingDistributionPoint of a CRL", "issuingDistributionPoint",
            owed("5.2.5", "revocation.scope"), kRevocationOutOfScope);
  table.part("revocation.scope.name", "the distribution point that a CRL names",
             "issuingDistributionPoint.distributionPoint");
  table.part("revocation.scope.users", "onlyContainsUserCerts",
             "issuingDistributionPoint.onlyContainsUserCerts");
  table.part("revocation.scope.cas", "onlyContainsCACerts",
             "issuingDistributionPoint.onlyContainsCACerts");
  table.part("revocation.scope.relative", "distribution points named relative to the CRL's issuer",
             "distributionPoint.nameRelativeToCRLIssuer");
  probe_crl(table, "revocation.scope.name", [](Chain& chain, Crl& crl, bool broken) {
    chain.leaf.extensions.set(crl_distribution_points({distribution_point(point_at(kHere))}));
    crl.extensions.set(issuing_distribution_point(
        {.name = point_at(broken ? "http://crl.example.com/xy.crl" : kHere)}));
  });
  probe_crl(table, "revocation.scope.relative", [](Chain& chain, Crl& crl, bool broken) {
    const auto relative = [](const char* name) {
      return relative_name({attribute(oid::kCommonName, utf8(name))});
    };
    chain.leaf.extensions.set(crl_distribution_points({distribution_point(relative("CRL 1"))}));
    crl.extensions.set(issuing_distribution_point({.name = relative(broken ? "CRL 2" : "CRL 1")}));
  });
  for (const bool users : {true, false}) {
    table.probe({users ? "revocation.scope.users" : "revocation.scope.cas"},
                [users](Chain& chain, bool broken) {
                  chain.add_crls();
                  chain.crls[users == broken ? 1 : 0].extensions.set(
                      issuing_distribution_point({.only_users = users, .only_cas = !users}));
                });
  }
  table.row("revocation.reasons", "the limit of a CRL to some reasons",
            "issuingDistributionPoint.onlySomeReasons", unowed("5"), kRevocationReasonsUncovered);
  probe_crl(table, "revocation.reasons", [](Chain& chain, Crl& crl, bool broken) {
    constexpr unsigned kCompromises = 0x6;
    Crl rest = crl;
    crl.extensions.set(issuing_distribution_point({.only_reasons = kCompromises}));
    rest.extensions.set(
        issuing_distribution_point({.only_reasons = (x509::kAllReasons | 1) & ~kCompromises}));
    if (!broken) chain.crls.push_back(rest);
  });
}

// Announces a delta on the target's CRL, and gives that delta, with no entry yet.
Crl& add_delta(Chain& chain) {
  Crl delta = chain.crls[0];
  chain.crls[0].extensions.set(freshest_crl({distribution_point(point_at(kHere))}));
  delta.this_update = moment(kNow - 2 * kDay);
  delta.extensions.set(crl_number(11)).set(delta_crl_indicator(10));
  return chain.crls.emplace_back(std::move(delta));
}

void add_other_sources(Table& table) {
  table.row("revocation.delta", "delta CRLs", "deltaCRLIndicator", unowed("5"), kRevocationRevoked);
  probe_crl(table, "revocation.delta", [](Chain& chain, Crl& /*crl*/, bool broken) {
    add_delta(chain).revoke(broken ? chain.leaf.serial : integer(7), CrlReason::kKeyCompromise);
  });
  const auto delta_alone = [](bool lists_target) {
    Chain chain = plainest_chain();
    chain.add_crls();
    add_delta(chain).revoke(lists_target ? chain.leaf.serial : integer(7));
    chain.crls.erase(chain.crls.begin());
    return chain.to_case();
  };
  table.features.back().mistake = {"Takes a delta CRL for a complete one", delta_alone(false),
                                   delta_alone(true)};
  table.part("revocation.delta.release", "a hold that a delta CRL lifts", "reasonCode",
             kRevocationOnHold);
  table.features.back().duty = owed("6.3.3", "revocation.delta");
  table.accepts("revocation.delta.release", [](Chain& chain) {
    chain.add_crls();
    add_delta(chain).revoke(chain.leaf.serial, CrlReason::kRemoveFromCrl);
    chain.crls[0].revoke(chain.leaf.serial, CrlReason::kCertificateHold);
  });
  const auto add_signer = [](Chain& chain, Crl& crl, const char* name) {
    Certificate& signer = chain.other_intermediates.emplace_back(Certificate::end_entity(name, 9));
    signer.extensions.set(key_usage(kCrlSign));
    signer.issued_by(chain.anchor);
    crl.issued_by(signer);
  };
  table.row("revocation.signer", "CRLs signed with a separate key", "authorityKeyIdentifier",
            unowed("6.3.3"), kRevocationCrlSignature);
  probe_crl(table, "revocation.signer", [&](Chain& chain, Crl& crl, bool broken) {
    add_signer(chain, crl, "Test CA 1");
    crl.revoke(broken ? chain.leaf.serial : integer(7));
  });
  table.part("revocation.signer-path", "whether a CRL's separate signer has a valid path", "crls",
             kRevocationSignerUntrusted);
  probe_crl(table, "revocation.signer-path", [&](Chain& chain, Crl& crl, bool broken) {
    add_signer(chain, crl, "Test CA 1");
    if (broken) chain.other_intermediates.back().issued_by(Certificate::authority("Nobody", 8));
  });
  table.row("revocation.indirect", "indirect CRLs from a separate cRLIssuer",
            "issuingDistributionPoint.indirectCRL", unowed("5"), kRevocationSignerUntrusted);
  probe_crl(table, "revocation.indirect", [&](Chain& chain, Crl& crl, bool broken) {
    add_signer(chain, crl, "Test CRL Issuer");
    chain.leaf.extensions.set(crl_distribution_points(
        {distribution_point(point_at(kHere), {}, directory_name(*crl.issuer))}));
    crl.extensions.set(issuing_distribution_point({.name = point_at(kHere), .indirect = true}));
    crl.revoke(broken ? chain.leaf.serial : integer(7))
        .extensions.add(certificate_issuer({directory_name(chain.ca().subject)}));
  });
}

}  // namespace

void add_revocation_features(Table& table) {
  add_complete_crls(table);
  add_scopes(table);
  add_other_sources(table);
}

}  // namespace dervish::differential::probes
