// Each pair of the ways in which purposes stand along a path. RFC 5280 4.2.1.12 binds only the
// target's, so a CA that lists a purpose does not give it to a target that lacks it.

#include "conformance/builtin/combined/crossing.h"

namespace dervish::conformance::builtin::crossing {

void add_purposes_pairs(CaseList& v) {
  const std::array<Bytes, 6> purposes{oid::kServerAuth,      oid::kClientAuth,   oid::kCodeSigning,
                                      oid::kEmailProtection, oid::kTimeStamping, oid::kOcspSigning};
  const Factors factors{{"server", "client", "code", "email", "time", "ocsp"},
                        {"first", "middle", "last", "alone"},
                        {"", "critical"},
                        {"", "ca-same", "ca-any", "ca-other"},
                        {"at-1", "at-2"},
                        {"", "lacking"}};
  const Family t(v, "pairs");
  for (const Choice& row : covering_array(levels_of(factors))) {
    const auto purpose = [&](std::size_t later) {
      return object_id(purposes.at((row[0] + later) % purposes.size()));
    };
    const auto listing = [](const Der& ids) {
      return extension(oid::kExtKeyUsage, sequence({ids}));
    };
    Chain chain = line_of(row[4] + 1);
    chain.options.purposes = {purposes.at(row[0]).copy()};
    const List in_ca{
        {}, join({purpose(1), purpose(0)}), object_id(oid::kAnyExtendedKeyUsage), purpose(1)};
    if (row[3] != 0) chain.at(row[4] + 1).extensions.set(listing(in_ca[row[3]]));
    const bool broken = row[5] == 1;
    const Der own = purpose(broken ? 1 : 0);
    const Der all =
        row[1] == 3 ? own : joined(placed(own, row[1], {object_id(kUnknownId), purpose(2)}));
    chain.leaf.extensions.set(listing(all).critical(row[2] == 1));
    t.open(!broken && row[3] >= 2).add(kTargetPurpose, broken, row_name(factors, row), chain);
  }
}

}  // namespace dervish::conformance::builtin::crossing
